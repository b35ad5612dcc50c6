"""From a scenario to its units and its hourly demand, prices and yields."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.algebra.expression import Floats
from oemof_caes.errors import InputError
from oemof_caes.io.tables.table import read_table
from oemof_caes.io.time.axis import align
from oemof_caes.io.time.zones import parse_zone
from oemof_caes.physics.heat_pump import coefficient_of_performance
from oemof_caes.physics.irradiance import irradiance_on_plane
from oemof_caes.physics.wind import output_share, synthetic_speed
from oemof_caes.scenario.blocks.price_record import PriceRecord
from oemof_caes.studies.energy_park.schema import MOST_UNITS, EnergyPark, Photovoltaics, ParkUnit
from oemof_caes.synthetic import load_profiles
from oemof_caes.synthetic.weather import synthetic_weather

_ROUGHNESS = 0.1  # m
_INERTIA_HOURS = 2
_PRICE_SPREAD = 14.0  # EUR/MWh; the standard deviation of synthetic prices
_PLAUSIBLE = {"temperature": (-70, 60), "irradiance": (-10, 1500), "wind_speed": (0, 75)}


class _FleetRow(ParkUnit):
    name: str


@dataclass(frozen=True, eq=False)
class ParkInputs:
    """What the graph is built from. `series` has one row per step.

    Its columns are `electricity` and `heat` (demand, MW), `price` (EUR/MWh), and for the options
    in use `heat_pump` (coefficient of performance) and `pv`, `solar_thermal`, `wind` (MW per unit).
    """

    boundaries: pd.DatetimeIndex
    units: dict[str, ParkUnit]
    series: pd.DataFrame
    prices: PriceRecord


def read_inputs(park: EnergyPark, with_prices: bool = True) -> ParkInputs:
    """Read or synthesise all series. Without `with_prices`, those are only checked."""
    units = read_units(park)
    site = _Site(park)
    series = {"electricity": site.demand("electricity"), "heat": site.demand("heat")}
    if park.has(pump := park.heat_pump):
        air = site.weather("temperature", site.horizon)
        series["heat_pump"] = coefficient_of_performance(air, pump.supply_temperature, pump.quality)
    for name in ("pv", "solar_thermal"):
        if park.has(getattr(park, name)):
            series[name] = site.solar_yield(getattr(park, name))
    if park.has(park.wind):
        series["wind"] = site.wind_yield()
    if mean := park.prices.synthetic_mean:
        prices = PriceRecord(site.synthetic_prices(mean), synthetic=True)
    elif with_prices:
        prices = park.prices.load()
    else:
        park.prices.check()
        prices = PriceRecord(pd.Series(0.0, site.all_hours))
    series["price"] = align(prices.series, site.horizon, "prices")
    return ParkInputs(site.horizon, units, pd.DataFrame(series, site.horizon[:-1]), prices)


def hub_speed_ratio(hub_height: float) -> float:
    """Wind speed at the hub over that at 10 m, by the logarithmic profile."""
    return math.log(hub_height / _ROUGHNESS) / math.log(10 / _ROUGHNESS)


def read_units(park: EnergyPark) -> dict[str, ParkUnit]:
    """The units of the scenario and of its fleet table."""
    units = dict(park.units)
    for row in read_table(park.fleet, expect=["name"]).records(_FleetRow) if park.fleet else []:
        if row.name in units:
            raise InputError(f"{park.fleet}: the unit '{row.name}' is given twice. Rename one.")
        units[row.name] = row
    if len(units) > MOST_UNITS:
        raise InputError(f"{len(units)} units are more than {MOST_UNITS}. Merge similar ones.")
    faults = [
        fault
        for name, unit in units.items()
        for fuel in (unit.fuel, unit.start_fuel)
        if (fault := park.unknown_fuel(fuel, f"The unit '{name}'"))
    ]
    if faults:
        raise InputError("\n".join(faults))
    return units


class _Site:
    """Profiles and synthetic series are made for whole calendar years, then cut to the horizon."""

    def __init__(self, park: EnergyPark) -> None:
        self.park = park
        self.horizon = self._hours(park.start, park.end)
        years = range(park.start.year, (park.end - dt.timedelta(days=1)).year + 1)
        self.years = [self._hours(dt.date(y, 1, 1), dt.date(y + 1, 1, 1)) for y in years]
        self.all_hours = self._hours(dt.date(years[0], 1, 1), dt.date(years.stop, 1, 1))[:-1]

    def demand(self, carrier: str) -> Floats:
        demand, name = getattr(self.park, f"{carrier}_demand"), f"{carrier}_demand"
        if demand.series is not None:
            values = align(demand.series.read("power"), self.horizon, name)
        else:
            by_year = [self._profile(carrier, demand, year) for year in self.years]
            values = self._cut(np.concatenate(by_year), self.horizon)
        if values.min() < 0:
            raise InputError(
                f"{name} is {values.min():g} MW at {self.horizon[values.argmin()]}. "
                "Give demand as a positive amount."
            )
        return values

    def weather(self, name: str, boundaries: pd.DatetimeIndex) -> Floats:
        if (source := getattr(self.park.weather, name)) is None:
            return self._cut(self._synthetic[name].to_numpy(), boundaries)
        values = align(source.read(), boundaries, f"weather.{name}")
        lowest, highest = _PLAUSIBLE[name]
        if (odd := (values < lowest) | (values > highest)).any():
            raise InputError(
                f"weather.{name} is {values[odd][0]:g} at {boundaries[odd.argmax()]}, outside "
                f"{lowest} to {highest}. Give degrees C, W/m2 and m/s."
            )
        return values

    def solar_yield(self, panels: Photovoltaics) -> Floats:
        site = self.park.weather
        on_plane = irradiance_on_plane(
            self.weather("irradiance", self.horizon).clip(min=0),
            self.horizon,
            site.latitude,
            site.longitude,
            panels.tilt,
            azimuth=180.0 if site.latitude >= 0 else 0.0,
        )
        return on_plane * panels.efficiency / 1e6

    def wind_yield(self) -> Floats:
        wind, site = self.park.wind, self.park.weather
        if site.wind_speed is None:
            windiness, hours = self._synthetic["wind"], wind.full_load_hours
            try:
                whole = synthetic_speed(windiness, 1.0, hours, wind.power_curve, site.seed)
            except ValueError as error:
                raise InputError(f"wind.full_load_hours: {error}") from None
            speed = self._cut(whole, self.horizon)
        else:
            lift = wind.speed_factor * hub_speed_ratio(wind.hub_height)
            speed = self.weather("wind_speed", self.horizon) * lift
        return wind.power * output_share(speed, wind.power_curve)

    def synthetic_prices(self, mean: float) -> pd.Series:
        """Prices that rise with the load that wind and sun leave over."""
        journal.synthetic("spot prices")
        weather = self._synthetic
        residual = weather["load"] - 0.3 * weather["wind"] - 0.15 * weather["solar"]
        swing = (residual - residual.mean()) / residual.std() * _PRICE_SPREAD
        return (mean + swing).loc[self.horizon[:-1]].rename("price")

    @cached_property
    def _synthetic(self) -> pd.DataFrame:
        return synthetic_weather(self.all_hours, self.park.weather.country, self.park.weather.seed)

    def _profile(self, carrier: str, demand: Any, year: pd.DatetimeIndex) -> Floats:
        journal.synthetic(f"{carrier} demand (standard profiles)")
        if carrier == "heat":
            air = self.weather("temperature", year)
            raw = load_profiles.heat_demand(demand.profiles, year[:-1], air)
            values = load_profiles.smoothed(raw, _INERTIA_HOURS)
        else:
            values = load_profiles.electricity_demand(demand.profiles, year[:-1])
        if demand.peak is None:
            return values
        try:
            return load_profiles.with_peak(values, demand.peak)
        except ValueError:
            raise InputError(
                f"{carrier}_demand.peak of {demand.peak:g} MW is too far from the profiles' own "
                f"{values.max():,.1f} MW. Move it closer, or leave it out."
            ) from None

    def _cut(self, values: Floats, boundaries: pd.DatetimeIndex) -> Floats:
        return values[self.all_hours.get_indexer(boundaries[:-1])]

    def _hours(self, start: dt.date, end: dt.date) -> pd.DatetimeIndex:
        return pd.date_range(start, end, freq="h", tz=parse_zone(self.park.timezone), name="time")
