"""The design choices of a compressed-air cycle.

Defaults: Boysen et al. (2017), Druckluftspeicherkraftwerk Schleswig-Holstein, Table 22.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from oemof_caes.schema import Efficiency, Schema

Temperature = Annotated[float, Field(ge=220, le=1900)]
Pressure = Annotated[float, Field(gt=0, le=300)]
Approach = Annotated[float, Field(ge=0, le=200)]
Loss = Annotated[float, Field(ge=0, lt=0.5)]


class AirCycle(Schema):
    """A compressed-air plant, described by its pressures, temperatures and machines."""

    concept: Literal["recuperated", "adiabatic", "hybrid", "hybrid-steam"]
    """How the air is heated: by exhaust and fuel, by stored heat, by stored heat and fuel, or by
    those with reheat and a steam cycle on the exhaust."""
    min_pressure: Pressure = 42.0
    """Pressure of the empty cavern, bar. Default of the adiabatic concept: 25."""
    max_pressure: Pressure = 72.0
    """Pressure of the full cavern, bar. Default of the adiabatic concept: 50."""
    cavern_temperature: Temperature = 323.15
    """K."""
    ambient_pressure: Pressure = 1.0135
    """bar."""
    ambient_temperature: Temperature = 288.15
    """K."""
    machine_efficiency: Efficiency = 0.98
    """Of the motor, and of each generator."""
    pressure_loss: Loss = 0.03
    """Share of the pressure lost in each cooler, heat exchanger and combustor."""
    compressor_stages: int = Field(3, ge=1, le=10)
    """Stages of equal pressure ratio."""
    compressor_efficiency: Efficiency = 0.85
    """Isentropic, of each stage."""
    intercooling_temperature: Temperature = 323.15
    """Lowest temperature that an intercooler reaches, K."""
    heat_store_temperature: Temperature = 800.0
    """Highest temperature of the air that charges the heat store, K."""
    heat_store_approach: Approach = 20.0
    """How much colder the air leaves the heat store than it charged it, K."""
    recuperator_approach: Approach = 5.0
    """How much colder the air leaves the recuperator than the exhaust enters it, K."""
    turbine_efficiency: Efficiency = 0.925
    """Isentropic, of both turbines."""
    control_stage_ratio: Efficiency = 0.8
    """Outlet over inlet pressure of the control stage before the first turbine."""
    control_stage_efficiency: Efficiency = 0.70
    """Isentropic."""
    inlet_temperature: Temperature = 873.15
    """Inlet of the first turbine where the air is fired, K."""
    reheat_temperature: Temperature = 1473.15
    """Inlet of the second turbine where the air is reheated, K."""
    steam_pressure: float = Field(80.0, ge=2, le=200)
    """Live steam, bar."""
    steam_temperature: float = Field(900.0, ge=400, le=1100)
    """Highest temperature of the live steam, K."""
    boiler_pinch: Approach = 20.0
    """Smallest difference between exhaust and water or steam, K."""
    boiler_loss: Loss = 0.167
    """Share of the exhaust's heat that does not reach the steam."""
    steam_turbine_efficiency: Efficiency = 0.85
    """Isentropic."""
    pump_efficiency: Efficiency = 0.75
    """Isentropic, of the feed pump."""
    condenser_pressure: float = Field(0.1, ge=0.01, lt=2)
    """bar."""

    @model_validator(mode="after")
    def _pressures_in_order(self) -> Self:
        if self.concept == "adiabatic":  # these stay defaults, which a sheet's own values beat
            defaults = {"min_pressure": 25.0, "max_pressure": 50.0}
            vars(self).update({key: defaults[key] for key in set(defaults) - self.model_fields_set})
        if self.min_pressure >= self.max_pressure:
            raise ValueError(
                f"min_pressure ({self.min_pressure:g} bar) must be below max_pressure "
                f"({self.max_pressure:g} bar)"
            )
        return self

    @property
    def stores_heat(self) -> bool:
        return self.concept != "recuperated"

    @property
    def reheats(self) -> bool:
        return self.concept in ("recuperated", "hybrid-steam")
