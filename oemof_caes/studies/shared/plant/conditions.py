"""All that a store's schedule depends on besides its design, read and laid on one time axis."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.components.arguments import Rules
from oemof_caes.io.time import axis as time_axis
from oemof_caes.power_system.forecast_2016.fuels import FUELS
from oemof_caes.power_system.system import PowerSystem
from oemof_caes.scenario.blocks.markets import LoadedReserve, read
from oemof_caes.scenario.blocks.plant import burns_fuel
from oemof_caes.scenario.blocks.prices import PriceRecord
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.studies.shared.economics import years_covered
from oemof_caes.studies.valuation.schema import Markets, PlantOnMarkets

DEFAULT_FUEL_PRICE = 30.3  # EUR/MWh with CO2: German gas in 2014 (Boysen et al. 2017)


@dataclass(frozen=True, eq=False)
class Conditions:
    """Plain data that can go to a worker. Arrays hold one value per step."""

    boundaries: pd.DatetimeIndex
    price: np.ndarray
    fuel_price: np.ndarray
    emission_factor: float
    product_hours: float | None
    reserves: Mapping[str, LoadedReserve]
    rules: Rules
    operation: Mapping[str, Any]
    """Further arguments of the store: its fees, and its start and end level."""
    solver: SolverSettings
    years: float
    """The length of the horizon."""

    @property
    def hours(self) -> np.ndarray:
        return time_axis.step_hours(self.boundaries)


def conditions_of(scenario: PlantOnMarkets, prices: PriceRecord) -> Conditions:
    """Read the other markets over the horizon of the spot prices."""
    markets, plant, price = scenario.markets, scenario.plant, prices.series
    system = prices.dispatch.system if prices.dispatch else None
    reserves = {name: reserve.load() for name, reserve in markets.reserve.items()}
    reserve_series = {
        f"markets.reserve.{name}.{key}": series
        for name, reserve in reserves.items()
        for key, series in reserve.series()
    }
    if reserves:
        journal.assume("Every reserve bid is accepted at the given price, and moves no price.")
    own = time_axis.boundaries(price)
    boundaries = _refined(own, reserve_series.values())
    for key, series in reserve_series.items():
        time_axis.align(series, boundaries, key)
    fuel_price = _fuel_price(markets, system) if burns_fuel(plant.design()) else 0.0
    if isinstance(fuel_price, pd.Series):
        fuel_price = time_axis.align(fuel_price, boundaries, "markets.fuel_price")
    cyclic = plant.initial_level == "cyclic"
    if not cyclic and float(plant.initial_level) > plant.min_final_level and not plant.final_value:
        journal.warn(
            "The store may end emptier than it starts, so its first filling counts as free income. "
            "Set plant.min_final_level to plant.initial_level to prevent that."
        )
    return Conditions(
        boundaries=boundaries,
        price=time_axis.align(price, boundaries, "prices"),
        fuel_price=np.broadcast_to(fuel_price, len(boundaries) - 1).astype(float),
        emission_factor=markets.emission_factor,
        product_hours=_product_hours(markets.product_hours, own, boundaries),
        reserves=reserves,
        rules=scenario.rules,
        operation={
            "purchase_charges": markets.purchase_charges,
            "initial_level": None if cyclic else plant.initial_level,
            "min_final_level": plant.min_final_level,
            "final_value": plant.final_value,
        },
        solver=scenario.solver,
        years=years_covered(boundaries),
    )


def _refined(boundaries: pd.DatetimeIndex, others: Iterable[pd.Series]) -> pd.DatetimeIndex:
    """The steps, split wherever another series has a stamp: a call is not averaged away."""
    edges = own = time_axis.nanoseconds(boundaries)
    for series in others:
        stamps = time_axis.nanoseconds(series.index)
        edges = np.union1d(edges, stamps[(stamps > own[0]) & (stamps < own[-1])])
    if len(edges) == len(own):
        return boundaries
    return time_axis.from_nanoseconds(edges, boundaries.tz)


def _product_hours(
    wanted: float | None, price_steps: pd.DatetimeIndex, steps: pd.DatetimeIndex
) -> float | None:
    """None where every step is a product of its own."""
    lengths = time_axis.step_hours(price_steps)
    if wanted is None:
        if len(steps) == len(price_steps):
            return None
        wanted = float(lengths.min())
        if wanted < lengths.max():
            journal.warn(
                f"The spot prices change their step, and {wanted:g} h products are traded "
                "throughout, which flatters the period with longer ones. Value each period on its "
                "own, or set markets.product_hours."
            )
    return wanted if wanted > time_axis.step_hours(steps).min() else None


def _fuel_price(markets: Markets, system: PowerSystem | None) -> Any:
    if markets.fuel_price is not None:
        return read(markets.fuel_price, "price")
    if system is not None and (price := _gas_price(system)) is not None:
        journal.assume(f"Fuel costs {price:.2f} EUR/MWh with CO2, like gas in the regional model.")
        return price
    journal.warn(
        f"No fuel price was given, so the plant pays {DEFAULT_FUEL_PRICE} EUR/MWh with CO2, the "
        "German gas price of 2014. Set markets.fuel_price to the price of your period."
    )
    return DEFAULT_FUEL_PRICE


def _gas_price(system: PowerSystem) -> float | None:
    """EUR per MWh of gas with CO2. A unit's emissions tell how much gas it burns."""
    for part in system.parts:
        if part.technology == "gas" and part.emission_factor and np.any(part.fuel_cost):
            per_tonne = np.mean(part.fuel_cost) / part.emission_factor + (system.co2_price or 0.0)
            return float(per_tonne * FUELS["gas"].emission_factor)
    return None
