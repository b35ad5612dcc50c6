"""A year of a system before anyone bids: capacities, hourly load and feed-in, and fuel prices."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from oemof_caes.algebra.expression import Floats
from oemof_caes.power_system.fitted.figures import WEATHER_DRIVEN, YearlyFigures
from oemof_caes.power_system.system import GAS_EMISSIONS, Values

NET_PER_GROSS = 1.11  # gas is quoted by its gross calorific value; efficiencies count the net one
# t CO2 per MWh of fuel
EMISSIONS = {"lignite": 0.38, "hard_coal": 0.336, "gas": GAS_EMISSIONS, "hydrogen": 0.0}
MONTH = 24 * 28  # hours

_COLDEST_DAY = 20
_BRIEF_HOURS, _BRIEF_HEIGHT = 7, 0.08  # a brief peak rises this share of the load above them
_HEAT_SWING = 0.8  # heat pumps draw this much more than their mean in midwinter
# Regressions of the summed series of Germany's neighbours on the German ones, each over its mean
# (ENTSO-E, 2023 and 2024). They correlate at 0.96 for load, 0.88 for wind and 0.98 for solar.
_LOAD_ON_HOME, _LOAD_ON_WINTER = 0.7, 0.09
_LOAD_BY_HOUR = 1e-3 * np.array(
    [27, 12, 2, -19, -36, -41, -37, -19, -8, 0, -4, -6, 2, 7, 6, 3, -2, -4, 3, 18, 24, 14, 22, 35]
)
_WIND_ON_HOUR, _WIND_ON_OFFSHORE, _WIND_ON_DAY = 0.08, 0.10, 0.52
_SOLAR_ON_HOUR, _SOLAR_ON_FORTNIGHT, _SOLAR_AN_HOUR_LATER = 0.37, 0.42, 0.21
_OFFSHORE_SHARE = 0.2  # of the neighbours' wind energy


@dataclass(frozen=True, eq=False)
class ZoneYear:
    """One zone. `zone[figure]` is a capacity in MW, or another yearly figure; 0 if it has none."""

    name: str
    figures: Mapping[str, float]
    load: Floats  # MW
    feed_in: Mapping[str, Floats]  # MW on offer, by technology
    wind_in_step: Values = 0.0  # the neighbours' wind power if it had the home zone's shape

    def __getitem__(self, figure: str) -> float:
        return self.figures.get(figure, 0.0)

    def mean_output(self, technology: str) -> float:
        """MW over the year."""
        return self[technology] * self[f"{technology}_hours"] / 8760


@dataclass(frozen=True, eq=False)
class Seasons:
    """The place of each hour in the year."""

    time: pd.DatetimeIndex  # on the home zone's clock

    @cached_property
    def day(self) -> Floats:
        """Days since the year began."""
        return self.time.day_of_year.to_numpy() - 1 + self.time.hour.to_numpy() / 24

    @cached_property
    def weekend(self) -> Floats:
        return (self.time.day_of_week.to_numpy() >= 5).astype(float)

    @cached_property
    def winter(self) -> Floats:
        """1 in midwinter, -1 in midsummer."""
        return np.cos(2 * np.pi * (self.day - _COLDEST_DAY) / 365.25)

    @cached_property
    def deep_winter(self) -> Floats:
        """Like `winter`, with a narrow peak and a flat summer."""
        return self.winter + (2 * self.winter**2 - 1) / 3

    @cached_property
    def spring(self) -> Floats:
        """1 in late April, -1 in late October."""
        return np.sin(2 * np.pi * (self.day - _COLDEST_DAY) / 365.25)


@dataclass(frozen=True, eq=False)
class SystemYear:
    """The home zone, and its neighbours as one zone if it has any."""

    year: int
    seasons: Seasons
    zones: tuple[ZoneYear, ...]
    fuels: Mapping[str, Floats]  # EUR/MWh, gas by its net calorific value; `co2` in EUR/t
    lignite_factor: float = 1.0  # on the fitted price of lignite, which has no quote

    def heat_cost(self, fuel: str) -> Floats:
        """EUR per MWh of `gas` or `hard_coal`, with its CO2."""
        return self.fuels[fuel.removeprefix("hard_")] + EMISSIONS[fuel] * self.fuels["co2"]

    @cached_property
    def gas_power_cost(self) -> Floats:
        """EUR/MWh from a combined cycle of middling efficiency."""
        return self.heat_cost("gas") / 0.52 + 2

    @cached_property
    def price_level(self) -> Floats:
        """EUR/MWh: the mean of that and of a middling hard coal plant's cost."""
        return (self.gas_power_cost + self.heat_cost("hard_coal") / 0.4 + 4) / 2

    @cached_property
    def brevity(self) -> Floats:
        """Near 1 in a brief peak of the home zone's residual load, near -1 in a brief trough."""
        home = self.zones[0]
        residual = home.load - sum(home.feed_in.values())
        return np.tanh(
            (residual - running_mean(residual, _BRIEF_HOURS)) / (_BRIEF_HEIGHT * home["load"])
        )


def running_mean(values: Floats, hours: int) -> Floats:
    """The mean of the surrounding hours."""
    return uniform_filter1d(values, hours, mode="reflect")


def capacity(figures: YearlyFigures, zone: str, technology: str, year: int, day: Floats) -> Floats:
    """MW of wind or solar power on these days, which grows evenly from 1 January."""
    start = figures.of(zone, year).get(technology, 0.0)
    return start + figures.growth(zone, technology, year) * day / 365.25


def system_year(
    figures: YearlyFigures, year: int, series: pd.DataFrame, fuels: Mapping[str, Floats]
) -> SystemYear:
    """From the home zone's hourly `load` and feed-in in MW, and from fuel prices as quoted.

    New kinds of load (`flat_load`, `heat_load`) are taken to be in the series already.
    """
    seasons, (name, *others) = Seasons(series.index), figures.zones
    feed_in = {technology: series[technology].to_numpy() for technology in WEATHER_DRIVEN}
    zones = [ZoneYear(name, figures.of(name, year), series["load"].to_numpy(), feed_in)]
    zones += [_neighbours(figures, other, year, seasons, zones[0]) for other in others]
    net = {**fuels, "gas": NET_PER_GROSS * fuels["gas"]}
    return SystemYear(year, seasons, tuple(zones), net)


def load_of(figures: Mapping[str, float], shape: Floats, seasons: Seasons) -> Floats:
    """MW, where today's kinds of load have this `shape`, with a yearly mean of 1."""
    flat, heat = figures.get("flat_load", 0.0), figures.get("heat_load", 0.0)
    usual = figures["load"] - flat - heat
    return usual * shape + flat + heat * (1 + _HEAT_SWING * seasons.winter)


def shape_of(figures: Mapping[str, float], load: Floats, seasons: Seasons) -> Floats:
    """The inverse of `load_of`."""
    none, whole = (load_of(figures, np.full(1, share), seasons) for share in (0.0, 1.0))
    return (load - none) / (whole - none)


def _neighbours(
    figures: YearlyFigures, name: str, year: int, seasons: Seasons, home: ZoneYear
) -> ZoneYear:
    """Their series follow from the home zone's, so that nobody needs data of theirs."""

    def over_mean(technology: str) -> Floats:
        installed = capacity(figures, home.name, technology, year, seasons.day)
        usual = installed * home[f"{technology}_hours"] / 8760
        return np.divide(home.feed_in[technology], usual, np.ones_like(usual), where=usual > 0)

    shape = 1 + _LOAD_ON_HOME * (shape_of(home.figures, home.load, seasons) - 1)
    shape += _LOAD_ON_WINTER * seasons.deep_winter + _LOAD_BY_HOUR[seasons.time.hour]
    onshore, offshore, sun = map(over_mean, WEATHER_DRIVEN)
    wind = _WIND_ON_HOUR * onshore + _WIND_ON_OFFSHORE * offshore
    wind += _WIND_ON_DAY * running_mean(onshore, 25)
    wind += (1 - _WIND_ON_HOUR - _WIND_ON_OFFSHORE - _WIND_ON_DAY) * (1 + seasons.winter / 4)
    usual_sun = np.empty_like(sun)
    for hour in range(min(24, len(sun))):
        usual_sun[hour::24] = running_mean(sun[hour::24], 15).clip(min=0)
    solar = _SOLAR_ON_HOUR * sun + _SOLAR_ON_FORTNIGHT * usual_sun
    solar += _SOLAR_AN_HOUR_LATER * np.append(usual_sun[0], usual_sun[:-1])
    own = figures.of(name, year)

    def power(technology: str, shape: Floats) -> Floats:
        share = (shape * own.get(f"{technology}_hours", 0.0) / 8760).clip(0, 1)
        return share * capacity(figures, name, technology, year, seasons.day)

    feed_in = {"wind": power("wind", wind), "solar": power("solar", solar)}
    in_step = power("wind", onshore + _OFFSHORE_SHARE * (offshore - onshore))
    return ZoneYear(name, own, load_of(own, shape, seasons), feed_in, in_step)
