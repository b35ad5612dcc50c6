"""The machines and the reservoir of one hydro plant."""

from typing import Self

from pydantic import model_validator

from oemof_caes.schema import Efficiency, NonNegative, Positive, Schema, Share

SECONDS_PER_HOUR = 3600.0


class ReservoirDesign(Schema):
    """A plant of constant head and efficiency, so that water is proportional to energy."""

    discharge_power: Positive
    """The turbine's rating, MW."""
    design_flow: Positive
    """Water through the turbine at its rating, m3/s."""
    volume: NonNegative
    """The reservoir above the turbine, m3."""
    charge_power: NonNegative = 0.0
    """The pump's rating, MW; 0 for a plant without one."""
    efficiency: Efficiency | None = None
    """MWh generated per MWh pumped. A plant with a pump needs it."""
    min_level: Share = 0.0
    """Share of the volume that must stay in the reservoir."""
    initial_level: Share | None = 0.5
    """Share of the volume at the start; null leaves it to the optimiser."""
    min_discharge_power: NonNegative = 0.0
    """The running turbine's lowest output, MW."""
    min_charge_power: NonNegative = 0.0
    """The running pump's lowest input, MW."""
    start_cost: NonNegative = 0.0
    """EUR per start of either machine."""
    spill: bool = True
    """Whether water may bypass the turbine. A plant that only its own pump fills never spills."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.charge_power and self.efficiency is None:
            raise ValueError("a plant with a pump needs its round-trip `efficiency`, such as 0.75")
        if self.initial_level is not None and self.initial_level < self.min_level:
            raise ValueError(
                f"initial_level ({self.initial_level:g}) is below min_level ({self.min_level:g})"
            )
        for mode, (minimum, rated) in self.load_ranges.items():
            if minimum > rated:
                raise ValueError(f"min_{mode}_power is above {mode}_power")
        return self

    @property
    def load_ranges(self) -> dict[str, tuple[float, float]]:
        """The lowest and the rated power of each running machine, MW."""
        return {
            "charge": (self.min_charge_power, self.charge_power),
            "discharge": (self.min_discharge_power, self.discharge_power),
        }

    @property
    def water_per_mwh(self) -> float:
        """m3 through the turbine per MWh generated (Schusser 2013, equation 7.11)."""
        return SECONDS_PER_HOUR * self.design_flow / self.discharge_power

    @property
    def capacity(self) -> float:
        """MWh that the full reservoir gives in the plant's own turbine."""
        return self.volume / self.water_per_mwh

    @property
    def switched(self) -> bool:
        """Whether the machines need on/off variables of their own."""
        return bool(self.min_charge_power or self.min_discharge_power or self.start_cost)
