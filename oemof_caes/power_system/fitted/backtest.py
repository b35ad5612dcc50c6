"""Predicts each year from the years before it, by the route that every scenario takes."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.series.reading import Reading
from oemof_caes.io.series.source import SeriesSource
from oemof_caes.power_system.dispatch import dispatch
from oemof_caes.power_system.fitted import measured
from oemof_caes.power_system.fitted.figures import YearlyFigures
from oemof_caes.power_system.fitted.fit import ObservedYear, fit_offers
from oemof_caes.power_system.fitted.linear import fitted_system
from oemof_caes.power_system.fitted.offers_file import STORES
from oemof_caes.power_system.fitted.parameters import OfferParameters
from oemof_caes.power_system.fitted.year import system_year
from oemof_caes.power_system.price_making import reference_margins

REAL, OURS = "real", "model"

_SHORTEST_YEAR = 14 * 24  # hours
_FUEL_COLUMNS = ("lignite", "hard_coal", "gas")
_GERMAN_GAS_COMPLETE = 2020  # earlier reports to ENTSO-E lack many gas plants
_MOSTLY = 0.95  # of a year's hours must be known for it to be scored


def read_history(
    history: SeriesSource, fuels: SeriesSource | None, figures: YearlyFigures
) -> dict[int, ObservedYear]:
    """The years of the file for which there are figures."""
    reading = history.open()
    series, name = measured.read_measured(reading, figures), reading.table.name
    prices = measured.column(measured.with_options(reading, unit=None), "price", "price")
    prices = measured.hourly(prices, name).set_axis(series.index)
    supply = _supply(reading, series.index)
    quotes, years = measured.read_fuels(fuels) if fuels else {}, {}
    for year, hours in series.groupby(series.index.year):
        if len(hours) < _SHORTEST_YEAR:
            continue
        if year not in figures.years:
            journal.warn(f"{name}: {year} is left out, because there are no figures for it.")
            continue
        measured.check_load(hours, figures, year)
        costs = measured.fuel_prices(quotes, figures, year, hours.index)
        known = supply.loc[hours.index]
        if figures.bundled and year < _GERMAN_GAS_COMPLETE:
            known = known.drop(columns="gas", errors="ignore")
        inputs = system_year(figures, year, hours, costs)
        years[int(year)] = ObservedYear(inputs, prices[hours.index].to_numpy(), known)
    if not years:
        raise InputError(f"{name} holds no two weeks of any year for which there are figures.")
    return years


def with_gaps(reading: Reading, column: str, time: pd.DatetimeIndex) -> pd.Series:
    """A column that need not be complete, by hour. A whole day of zeros counts as unknown."""
    lenient = measured.with_options(reading, fill="zero")
    with journal.muted():
        series = measured.hourly(lenient.series(column), reading.table.name)
    series = series.tz_convert(time.tz).reindex(time)
    return series.where(series.abs().groupby(time.date).transform("sum") > 0)


def _supply(reading: Reading, time: pd.DatetimeIndex) -> pd.DataFrame:
    columns = {name: name for name in _FUEL_COLUMNS} | {"net_import": "net_export"}
    supply = pd.DataFrame(index=time)
    for name, title in columns.items():
        if (column := reading.table.find(title, f"{title} MW")) in reading.columns.values:
            supply[name] = with_gaps(reading, column, time) * (1 if name == title else -1)
    return supply


def fit_each_year(years: Mapping[int, ObservedYear], first: int) -> dict[int, OfferParameters]:
    """Offers for each year from `first` on, and for the one after the last."""
    wanted = [*(year for year in years if year >= first), max(years) + 1]
    fits: dict[int, OfferParameters] = {}
    fit = None
    with journal.stage("Fitting the offers of each year on earlier ones", len(wanted)) as advance:
        for year in wanted:
            fits[year] = fit = fit_offers([years[y] for y in years if y < year], start=fit)
            advance()
    return fits


@dataclass(frozen=True, eq=False)
class Prediction:
    """One year, as it was and as it was modelled."""

    prices: pd.DataFrame  # hour x REAL, OURS and other models
    scores: pd.DataFrame  # one row for each of these
    supply: pd.DataFrame  # MWh by technology x REAL, OURS


def predict(year: ObservedYear, fit: OfferParameters, others: pd.DataFrame) -> Prediction:
    """Dispatch the year, and score its duals beside the `others` that cover it."""
    home, time = year.inputs.zones[0], year.inputs.seasons.time
    result = dispatch(fitted_system(year.inputs, fit))
    prices = pd.DataFrame({REAL: year.prices, OURS: result.prices[home.name]}, time)
    for name, series in others.reindex(time).items():
        if series.notna().mean() >= _MOSTLY:
            prices[name] = series.ffill().bfill()
    modelled = result.balance(home.name)
    real = year.supply.loc[:, year.supply.notna().mean() >= _MOSTLY].mean() * len(time)
    names = [name for name in (*_FUEL_COLUMNS, "net_import") if name in modelled]
    supply = pd.DataFrame({REAL: real, OURS: modelled.sum()}).reindex(names)
    return Prediction(prices, _scores(prices, year), supply.rename_axis("technology"))


def _scores(prices: pd.DataFrame, year: ObservedYear) -> pd.DataFrame:
    solar, days = year.inputs.zones[0].feed_in["solar"], prices.groupby(prices.index.date)
    margins = reference_margins(prices, year.inputs.heat_cost("gas"))
    with np.errstate(invalid="ignore", divide="ignore"):
        scores = {
            "correlation": prices.corrwith(prices[REAL]),
            "error_eur_per_mwh": prices.sub(prices[REAL], axis=0).abs().mean(),
            "mean_price_eur_per_mwh": prices.mean(),
            "daily_spread_eur_per_mwh": (days.max() - days.min()).mean(),
            "negative_hours": (prices < 0).sum(),
            "solar_value_factor": prices.mul(solar, axis=0).sum() / solar.sum() / prices.mean(),
        }
    for store in STORES:
        earned = margins.loc[store]
        scores[f"{store}_margin_eur"] = earned
        scores[f"{store}_margin_share"] = earned / (earned[REAL] if earned[REAL] > 1 else np.nan)
    return pd.DataFrame(scores).rename_axis("prices")
