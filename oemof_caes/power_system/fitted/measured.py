"""A home zone's hourly series, measured or synthetic, and the fuel prices of each hour."""

from collections.abc import Mapping
from copy import copy

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.algebra.expression import Floats
from oemof_caes.errors import InputError
from oemof_caes.io.series.reading import Reading
from oemof_caes.io.series.source import SeriesSource
from oemof_caes.io.time.axis import align, boundaries, show, step_hours
from oemof_caes.io.time.zones import CENTRAL_EUROPE
from oemof_caes.io.units import Quantity
from oemof_caes.power_system.fitted.figures import FUELS, WEATHER_DRIVEN, YearlyFigures
from oemof_caes.power_system.fitted.year import Seasons, capacity, load_of, shape_of
from oemof_caes.synthetic.germany import german_weather, with_full_load_hours
from oemof_caes.synthetic.weather import year_index

_STRAY_HOURS = 24  # a year cut on another clock reaches this far into the next at most
_PLAUSIBLE_LOAD = (0.5, 2.0)  # of the figures' mean load
_MOST_WIND_HOURS = 6000.0
_CLOSED = pd.Timedelta(days=4)  # exchanges close this long around the turn of the year
_WEEK = pd.Timedelta(days=7)


def with_options(reading: Reading, **options: object) -> Reading:
    """The same table and times, for a column that is to be read otherwise than the rest."""
    other = copy(reading)
    other.options = reading.options.model_copy(update=options)
    return other


def column(reading: Reading, name: str, quantity: Quantity) -> pd.Series:
    """A column whose unit the manual states, so that a header without one needs no note."""
    stated = reading.options.unit or reading.columns.unit(reading.columns.named(name))
    return reading.series(name, quantity if stated else None)


def hourly(series: pd.Series, name: str, clock: str = CENTRAL_EUROPE) -> pd.Series:
    """The means of the whole hours that a series covers."""
    edges = boundaries(series).tz_convert("UTC")
    hours = pd.date_range(edges[0].ceil("h"), edges[-1].floor("h"), freq="h", name="time")
    if step_hours(edges).max() > 1 or len(hours) <= 24:
        raise InputError(f"{name} needs at least a day of values, each for an hour or less.")
    if step_hours(edges).min() < 1:
        journal.assume(f"{name}: the values are averaged over hours, the step of this system.")
    return pd.Series(align(series, hours, name), hours[:-1].tz_convert(clock))


def read_measured(reading: Reading, figures: YearlyFigures) -> pd.DataFrame:
    """Hourly `load`, `wind_onshore`, `wind_offshore` and `solar` in MW."""
    name, listed = reading.table.name, figures.table.loc[figures.zones[0]].index
    clock = CENTRAL_EUROPE if figures.bundled else reading.options.timezone or CENTRAL_EUROPE
    columns = ["load", *(t for t in WEATHER_DRIVEN if t in listed or reading.table.find(t))]
    frame = pd.DataFrame({c: hourly(column(reading, c, "power"), name, clock) for c in columns})
    # Idle turbines and inverters draw a little power, which some operators report.
    negative = frame < -0.01 * frame.max().clip(lower=0)
    negative["load"] = frame["load"] <= 0
    for title in frame.columns[negative.any()]:
        when = negative[title].idxmax()
        raise InputError(
            f"{name}: '{title}' is {frame.loc[when, title]:g} MW at {show(when)}. Correct it, or "
            "empty the cell and set `fill`."
        )
    return frame.clip(lower=0).reindex(columns=["load", *WEATHER_DRIVEN], fill_value=0.0)


def weather_year(measured: pd.DataFrame, year: int, chosen: int | None) -> tuple[int, pd.DataFrame]:
    """The year of the series that a system of `year` runs on, and its hours."""
    hours = measured.index.year.value_counts()
    held = sorted(hours.index[hours > _STRAY_HOURS]) or [hours.idxmax()]
    if chosen is None and (year in held or len(held) == 1):
        chosen = year if year in held else int(held[0])
    if chosen is None or chosen not in held:
        years = ", ".join(map(str, held))
        raise InputError(f"measured: the series cover {years}. Set weather_year to one of these.")
    return chosen, measured if len(held) == 1 else measured[measured.index.year == chosen]


def check_load(series: pd.DataFrame, figures: YearlyFigures, year: int) -> None:
    """Refuse a load that cannot be the zone's, as one in another unit."""
    zone, mean = figures.zones[0], series["load"].mean()
    usual = figures.of(zone, year)["load"]
    if not _PLAUSIBLE_LOAD[0] < mean / usual < _PLAUSIBLE_LOAD[1]:
        raise InputError(
            f"The measured load averages {mean:,.6g} MW, but that of {zone} in {year} is "
            f"{usual:,.0f} MW. Set `unit` if the file is not in MW, or use `scale.load`."
        )


def measured_series(
    series: pd.DataFrame, measured_in: int, figures: YearlyFigures, year: int
) -> pd.DataFrame:
    """The series as the system of `year` would see the weather of `measured_in`."""
    fleet_year = min(figures.years, key=lambda known: abs(known - measured_in))
    check_load(series, figures, fleet_year)
    zone = figures.zones[0]
    if fleet_year != measured_in:
        journal.warn(
            f"There are no figures for {measured_in}, so the measured series count as those of "
            f"the plants of {fleet_year}."
        )
    if fleet_year == year:
        return series
    journal.assume(
        f"The load and weather measured in {measured_in} are scaled to the load, capacities and "
        f"yields of {year}, and moved there by whole weeks."
    )
    then, now, seasons = figures.of(zone, fleet_year), figures.of(zone, year), Seasons(series.index)
    shares = pd.DataFrame(
        {"load": shape_of(then, series["load"].to_numpy(), seasons)}, series.index
    )
    for name in WEATHER_DRIVEN:
        if name not in now:
            continue
        if name not in then:
            raise InputError(f"measured: {zone} had no {name} in {fleet_year} to scale to {year}.")
        share = series[name] / capacity(figures, zone, name, fleet_year, seasons.day)
        # Solar yields have fallen with own consumption; wind's vary by weather, which is kept.
        usual = (
            then["solar_hours"] if name == "solar" else figures.usual(f"{name}_hours", fleet_year)
        )
        gain = now[f"{name}_hours"] / usual
        if name == "solar" or not share.any():
            shares[name] = (gain * share).clip(upper=1)
        else:
            hours = min(gain * 8760 * share.mean(), _MOST_WIND_HOURS)
            shares[name] = with_full_load_hours(share, name, hours)
    return _in_megawatts(_moved(shares, measured_in, year), figures, year)


def synthetic_series(figures: YearlyFigures, year: int, seed: int) -> pd.DataFrame:
    """Synthetic German weather, which has the year's yields in the long run."""
    own = figures.of(figures.zones[0], year)
    hours = {name: own[f"{name}_hours"] for name in WEATHER_DRIVEN if name in own}
    shares = german_weather(year, seed, hours).tz_convert(CENTRAL_EUROPE)
    return _in_megawatts(shares, figures, year)


def _in_megawatts(shares: pd.DataFrame, figures: YearlyFigures, year: int) -> pd.DataFrame:
    zone, seasons = figures.zones[0], Seasons(shares.index)
    series = {"load": load_of(figures.of(zone, year), shares["load"].to_numpy(), seasons)}
    for name in WEATHER_DRIVEN:
        series[name] = shares.get(name, 0.0) * capacity(figures, zone, name, year, seasons.day)
    return pd.DataFrame(series, shares.index)


def _moved(series: pd.DataFrame, origin: int, year: int) -> pd.DataFrame:
    """Weekdays stay weekdays. A whole year takes the days that it then lacks from a week away."""
    hours = year_index(year, timezone=str(series.index.tz))
    weeks = round((hours[0].replace(tzinfo=None) - pd.Timestamp(origin, 1, 1)) / _WEEK)
    moved = series.set_axis(series.index + weeks * _WEEK)
    if len(series) < 8760 - _STRAY_HOURS:
        inside = moved[moved.index.year == year]
        return inside if len(inside) >= 24 else moved
    moved = moved.reindex(hours)
    return moved.fillna(moved.shift(168)).fillna(moved.shift(-168))


def read_fuels(source: SeriesSource) -> dict[str, pd.Series]:
    """The file's columns among `gas`, `coal`, `co2` and `hydrogen`, without gaps."""
    usual = {"fill": source.fill or "previous", "timezone": source.timezone or "UTC"}
    reading = source.model_copy(update=usual).open()
    titles = " ".join(reading.table.columns).lower()
    fuels = {
        name: column(reading, name, "price") for name in FUELS if name in titles and name != "co2"
    }
    if "co2" in titles:
        fuels["co2"] = with_options(reading, unit=None).series("co2")
    if not fuels:
        raise InputError(f"{reading.table.name} has none of the columns {', '.join(FUELS)}.")
    for name, series in fuels.items():
        if (series < 0).any():
            when = show(series.idxmin())
            raise InputError(f"{reading.table.name}: '{name}' is negative at {when}. Correct it.")
    return fuels


def fuel_prices(
    given: Mapping[str, pd.Series],
    figures: YearlyFigures,
    year: int,
    time: pd.DatetimeIndex,
    co2_price: float | None = None,
) -> dict[str, Floats]:
    """The given prices in each hour. The others come from the yearly figures."""
    own, prices = figures.of(figures.zones[0], year), {}
    for name in FUELS:
        if name == "co2" and co2_price is not None:
            prices[name] = np.full(len(time), co2_price)
        elif name in given:
            prices[name] = _held(given[name], time, f"fuels: '{name}'")
        else:
            prices[name] = _course(own, f"{name}_price", Seasons(time).day)
    others = [n for n in FUELS if n not in given and prices[n].any()]
    if given and others and co2_price is None:
        journal.assume(f"fuels: {' and '.join(others)} keep the system's own prices.")
    for name in ("gas", "coal"):
        if name not in given and not prices[name].any():
            raise InputError(f"{figures.name} has no {name}_price for {year}. Add it, or `fuels`.")
    return prices


def _course(figures: Mapping[str, float], name: str, day: Floats) -> Floats:
    """A price with the year's mean, whose logarithm is a parabola through its start and end."""
    start, end = (figures.get(f"{name}_{edge}", 1.0) for edge in ("start", "end"))
    parabola = np.polyfit([0, 182.5, 365], np.log([start, 1.0, end]), 2)
    mean = np.exp(np.polyval(parabola, np.arange(365) + 0.5)).mean()
    return figures.get(name, 0.0) * np.exp(np.polyval(parabola, day)) / mean


def _held(series: pd.Series, time: pd.DatetimeIndex, name: str) -> Floats:
    edges = boundaries(series)
    if time[0] < edges[0] - _CLOSED or time[-1] > edges[-1] + _CLOSED:
        raise InputError(
            f"{name} runs from {show(edges[0])} to {show(edges[-1])}, but the system from "
            f"{show(time[0])} to {show(time[-1])}. Give prices for all of that time."
        )
    latest = np.searchsorted(series.index.as_unit("s").asi8, time.as_unit("s").asi8, side="right")
    return series.to_numpy()[(latest - 1).clip(min=0)]
