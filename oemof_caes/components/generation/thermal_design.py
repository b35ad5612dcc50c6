"""A switchable unit that burns fuel for power, heat or both, after Büchele (2013), chapter 3."""

from typing import Literal, Self

from pydantic import Field, model_validator

from oemof_caes.schema import Efficiency, NonNegative, Positive, Schema

UnitType = Literal["backpressure", "extraction", "gas-turbine", "combined-cycle", "heat-only"]


class ThermalDesign(Schema):
    """The operating region of a unit. Fuel is measured on its lower heating value."""

    type: UnitType
    """Back-pressure units tie power to heat; the other power plants trade one for the other."""
    max_heat: Positive
    """Highest heat output, MW."""
    min_heat: NonNegative = 0.0
    """Lowest heat output while on, MW."""
    max_power: NonNegative = 0.0
    """Highest electric output, MW."""
    power_at_max_heat: Positive | None = None
    """Highest electric output at full heat, MW; not for back-pressure and heat-only units."""
    min_power: NonNegative = 0.0
    """Lowest electric output while on, MW; for an extraction unit, without heat."""
    efficiency: Efficiency
    """At full load: thermal for heat-only, total for back-pressure, else electric without heat."""
    part_load_loss: float = Field(0.0, ge=0, lt=1)
    """Share of the efficiency that is lost at minimum load."""
    start_time: NonNegative = 0.0
    """Hours that a start takes, during which it burns half the full-load fuel."""
    start_wear: NonNegative = 10.0
    """Wear of a start, EUR per MW of full-load fuel."""
    min_up_time: NonNegative = 0.0
    """Hours for which the unit stays on once started."""
    min_down_time: NonNegative = 0.0
    """Hours for which the unit stays off once stopped."""

    @property
    def condensing(self) -> bool:
        """Whether the unit can make power without heat."""
        return self.type not in ("backpressure", "heat-only")

    @property
    def power_loss(self) -> float:
        """MW of power that a condensing unit gives up per MW of heat."""
        return (self.max_power - (self.power_at_max_heat or self.max_power)) / self.max_heat

    @property
    def power_to_heat(self) -> float:
        """The least power per MW of heat; for a back-pressure unit, the only ratio."""
        return (self.power_at_max_heat or self.max_power) / self.max_heat

    @property
    def rated_outputs(self) -> tuple[float, float]:
        """The lowest and highest of the output that `efficiency` refers to, MW."""
        if self.condensing:
            return self.min_power, self.max_power
        return self.min_heat * (1 + self.power_to_heat), self.max_heat + self.max_power

    @property
    def max_fuel(self) -> float:
        """MW."""
        return self.rated_outputs[1] / self.efficiency

    @property
    def min_efficiency(self) -> float:
        return self.efficiency * (1 - self.part_load_loss)

    def offset_cost(self, fuel_cost: float) -> float:
        """EUR per hour on at zero load, falling to nothing at full load (equations 26, 27)."""
        lowest = self.rated_outputs[0]
        return (lowest / self.min_efficiency - lowest / self.efficiency) * fuel_cost

    def start_cost(self, fuel_cost: float) -> float:
        """EUR per start, for a start-up fuel that costs `fuel_cost` EUR/MWh with its CO2."""
        return self.max_fuel * (self.start_wear + fuel_cost * self.start_time / 2)

    @model_validator(mode="after")
    def _region_is_not_empty(self) -> Self:
        if self.min_heat > self.max_heat:
            raise ValueError("min_heat is above max_heat")
        if (self.type == "heat-only") != (self.max_power == 0):
            raise ValueError("give max_power for every type but heat-only, and only for those")
        if not self.condensing:
            if self.power_at_max_heat or self.min_power:
                raise ValueError(
                    f"a {self.type} unit takes no power_at_max_heat or min_power; set min_heat"
                )
        elif self.power_at_max_heat is None:
            raise ValueError(f"a {self.type} unit needs power_at_max_heat")
        elif max(self.power_at_max_heat, self.min_power) > self.max_power:
            raise ValueError("power_at_max_heat and min_power must not be above max_power")
        return self
