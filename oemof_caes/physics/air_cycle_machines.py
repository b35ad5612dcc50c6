"""Compression and expansion of one kilogram of air at one cavern pressure.

Dry air and water are real fluids from CoolProp. Units: bar, K and J per kg of air. Fuel counts as
heat added to the air; its own mass is neglected.
"""

from dataclasses import dataclass

import CoolProp
from scipy.optimize import brentq

from oemof_caes.errors import InputError
from oemof_caes.physics.air_cycle_settings import AirCycle

PASCAL_PER_BAR = 1e5


class Fluid:
    """The few state changes that the cycle needs."""

    def __init__(self, name: str) -> None:
        self._state = CoolProp.AbstractState("HEOS", name)

    def enthalpy(self, pressure: float, temperature: float) -> float:
        self._state.update(CoolProp.PT_INPUTS, pressure * PASCAL_PER_BAR, temperature)
        return self._state.hmass()

    def density(self, pressure: float, temperature: float) -> float:
        self._state.update(CoolProp.PT_INPUTS, pressure * PASCAL_PER_BAR, temperature)
        return self._state.rhomass()

    def temperature(self, pressure: float, enthalpy: float) -> float:
        self._state.update(CoolProp.HmassP_INPUTS, enthalpy, pressure * PASCAL_PER_BAR)
        return self._state.T()

    def boiling(self, pressure: float) -> tuple[float, float]:
        """Temperature and enthalpy of the saturated liquid."""
        self._state.update(CoolProp.PQ_INPUTS, pressure * PASCAL_PER_BAR, 0.0)
        return self._state.T(), self._state.hmass()

    def after_machine(
        self, enthalpy: float, inlet: float, outlet: float, efficiency: float
    ) -> float:
        """Enthalpy behind a compressor or turbine of that isentropic efficiency."""
        self._state.update(CoolProp.HmassP_INPUTS, enthalpy, inlet * PASCAL_PER_BAR)
        self._state.update(CoolProp.PSmass_INPUTS, outlet * PASCAL_PER_BAR, self._state.smass())
        ideal = self._state.hmass() - enthalpy
        return enthalpy + (ideal / efficiency if outlet > inlet else ideal * efficiency)


@dataclass(frozen=True)
class Compression:
    """Electricity drawn per kg, and the last stage's outlet temperature."""

    work: float
    outlet_temperature: float


@dataclass(frozen=True)
class AirExpansion:
    """Electricity made and heat moved per kg, and the mass flow on an arbitrary scale."""

    work: float
    steam_work: float
    fuel: float
    stored_heat: float
    recuperated_heat: float
    boiler_heat: float
    flow: float


def compress(cycle: AirCycle, air: Fluid, cavern_pressure: float) -> Compression:
    """Bring ambient air into the cavern.

    Without a heat store the air is cooled behind every stage. With one it is cooled only before
    the last stage, and only so far that this stage's outlet stays at the store's temperature.
    """
    stages, kept = cycle.compressor_stages, 1.0 - cycle.pressure_loss
    # A plant with a heat store has one intercooler, the store and an aftercooler.
    exchangers = 2 + (stages > 1) if cycle.stores_heat else stages
    ratio = (cavern_pressure / cycle.ambient_pressure / kept**exchangers) ** (1 / stages)
    pressure = cycle.ambient_pressure
    enthalpy = air.enthalpy(pressure, cycle.ambient_temperature)
    work = 0.0
    for stage in range(stages):
        if stage > 0 and not cycle.stores_heat:
            pressure *= kept
            enthalpy = min(enthalpy, air.enthalpy(pressure, cycle.intercooling_temperature))
        elif 0 < stage == stages - 1:
            pressure *= kept
            enthalpy = _cooled_for_heat_store(cycle, air, enthalpy, pressure, pressure * ratio)
        outlet = air.after_machine(
            enthalpy, pressure, pressure * ratio, cycle.compressor_efficiency
        )
        work += outlet - enthalpy
        enthalpy, pressure = outlet, pressure * ratio
    return Compression(
        work=work / cycle.machine_efficiency, outlet_temperature=air.temperature(pressure, enthalpy)
    )


def _cooled_for_heat_store(
    cycle: AirCycle, air: Fluid, enthalpy: float, inlet: float, outlet: float
) -> float:
    limit = air.enthalpy(outlet, cycle.heat_store_temperature)

    def excess(at_inlet: float) -> float:
        return air.after_machine(at_inlet, inlet, outlet, cycle.compressor_efficiency) - limit

    if excess(enthalpy) <= 0:
        return enthalpy
    coldest = min(enthalpy, air.enthalpy(inlet, cycle.intercooling_temperature))
    return coldest if excess(coldest) >= 0 else brentq(excess, coldest, enthalpy, xtol=1.0)


def expand(cycle: AirCycle, air: Fluid, cavern_pressure: float, charged_at: float) -> AirExpansion:
    """Heat the cavern's air and expand it. The heat store was charged at `charged_at` K."""
    kept = 1.0 - cycle.pressure_loss
    fired = cycle.concept != "adiabatic"
    inlet = cavern_pressure * kept ** (1 + fired)
    # Exactly the reheated concepts pass their exhaust through a recuperator or boiler.
    between = kept if cycle.reheats else 1.0
    outlet = cycle.ambient_pressure / between
    controlled = inlet * cycle.control_stage_ratio
    middle = (inlet * outlet / between) ** 0.5
    if middle >= controlled or middle * between <= outlet:
        raise InputError(
            f"air_cycle: {cavern_pressure:g} bar is too little to drive both turbines after the "
            "pressure losses and the control stage. Raise min_pressure."
        )

    cold = air.enthalpy(cavern_pressure, cycle.cavern_temperature)
    warm = cold
    if cycle.stores_heat:
        warm = max(cold, air.enthalpy(inlet, charged_at - cycle.heat_store_approach))
    hot = max(warm, air.enthalpy(inlet, cycle.inlet_temperature)) if fired else warm
    first = air.after_machine(hot, inlet, controlled, cycle.control_stage_efficiency)
    first = air.after_machine(first, controlled, middle, cycle.turbine_efficiency)
    reheated = first
    if cycle.reheats:
        reheated = max(first, air.enthalpy(middle * between, cycle.reheat_temperature))
    exhaust = air.after_machine(reheated, middle * between, outlet, cycle.turbine_efficiency)

    recuperated = steam_work = boiler_heat = 0.0
    if cycle.concept == "recuperated":
        reachable = air.temperature(outlet, exhaust) - cycle.recuperator_approach
        recuperated = max(0.0, min(hot, air.enthalpy(inlet, reachable)) - cold)
    elif cycle.concept == "hybrid-steam":
        steam_work, boiler_heat = _raise_steam(cycle, air, exhaust, outlet)
    return AirExpansion(
        work=(hot - first + reheated - exhaust) * cycle.machine_efficiency + steam_work,
        steam_work=steam_work,
        fuel=hot - warm - recuperated + reheated - first,
        stored_heat=warm - cold,
        recuperated_heat=recuperated,
        boiler_heat=boiler_heat,
        # Stodola's law of the ellipse.
        flow=((inlet**2 - outlet**2) / air.temperature(inlet, hot)) ** 0.5,
    )


def _raise_steam(
    cycle: AirCycle, air: Fluid, exhaust: float, pressure: float
) -> tuple[float, float]:
    """Electricity from a single-pressure steam cycle on the exhaust, and the heat it takes in."""
    water = Fluid("Water")
    high, low = cycle.steam_pressure, cycle.condenser_pressure
    boiling_point, boiling = water.boiling(high)
    hottest = min(cycle.steam_temperature, air.temperature(pressure, exhaust) - cycle.boiler_pinch)
    if hottest <= boiling_point + 1.0:
        raise InputError(
            f"air_cycle: steam at {high:g} bar boils at {boiling_point:.0f} K, but the exhaust and "
            f"steam_temperature allow only {hottest:.0f} K. Lower steam_pressure, or raise "
            "reheat_temperature or steam_temperature."
        )
    live = water.enthalpy(high, hottest)
    condensing_point, condensate = water.boiling(low)
    feed = water.after_machine(condensate, low, high, cycle.pump_efficiency)
    spent = water.after_machine(live, high, low, cycle.steam_turbine_efficiency)

    def steam_raised(water_temperature: float, water_enthalpy: float) -> float:
        given = exhaust - air.enthalpy(pressure, water_temperature + cycle.boiler_pinch)
        return given * (1.0 - cycle.boiler_loss) / (live - water_enthalpy)

    # The pinch lies where the water starts to boil, or else at the cold end.
    steam = min(steam_raised(boiling_point, boiling), steam_raised(condensing_point, feed))
    net = (live - spent) * cycle.machine_efficiency - (feed - condensate) / cycle.machine_efficiency
    return steam * net, steam * (live - feed)
