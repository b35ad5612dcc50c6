"""`study: backtest`."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.series.source import SeriesSource
from oemof_caes.power_system.fitted import backtest
from oemof_caes.power_system.fitted.backtest import OURS, REAL
from oemof_caes.power_system.fitted.figures import german_figures, read_figures
from oemof_caes.power_system.fitted.fit import ObservedYear
from oemof_caes.power_system.fitted.offers_file import FittedOffers, german_offers, read_offers
from oemof_caes.scenario.templates import template
from oemof_caes.studies.backtest.schema import OffersBacktest
from oemof_caes.studies.backtest.sections import answer, sections
from oemof_caes.studies.contract import Outcome, Study
from oemof_caes.synthetic.germany import german_weather

_YEARS_TO_LEARN = 3


@dataclass(frozen=True, eq=False)
class BacktestInputs:
    """All that is read before the first fit."""

    years: dict[int, ObservedYear]
    first_year: int
    others: pd.DataFrame
    offers: FittedOffers | None


def prepare(scenario: OffersBacktest) -> BacktestInputs:
    figures = read_figures(scenario.figures) if scenario.figures else german_figures()
    years = backtest.read_history(scenario.history, scenario.fuels, figures)
    listed, offers = list(years), None
    if scenario.fit:
        possible, usual = listed[1:], listed[min(_YEARS_TO_LEARN, len(listed) - 1)]
        if not possible:
            raise InputError(
                f"The history holds only {listed[0]}, but a backtest needs one year to fit and one "
                "to predict. Add a year, or set `fit: false` to score offers that exist."
            )
    else:
        offers = read_offers(scenario.offers) if scenario.offers else german_offers()
        if not (possible := [year for year in listed if year >= min(offers.fits)]):
            raise InputError(f"The offers were fitted on these years. Add {min(offers.fits)}.")
        usual = possible[0]
    first = usual if scenario.first_year is None else scenario.first_year
    if first not in possible:
        raise InputError(f"first_year must be one of {', '.join(map(str, possible))}.")
    tested = [year.inputs.seasons.time for number, year in years.items() if number >= first]
    others = _other_models(scenario.other_models, tested[0].append(tested[1:]))
    return BacktestInputs(years, first, others, offers)


def _other_models(source: SeriesSource | None, time: pd.DatetimeIndex) -> pd.DataFrame:
    if source is None:
        return pd.DataFrame(index=time)
    reading = source.open()
    names = [name for name in reading.columns.values if name != reading.table.find("price")]
    if taken := {REAL, OURS} & set(names):
        raise InputError(f"{reading.table.name}: the results use '{taken.pop()}'. Rename it.")
    return pd.DataFrame({name: backtest.with_gaps(reading, name, time) for name in names}, time)


def run(scenario: OffersBacktest) -> Outcome:
    inputs = prepare(scenario)
    offers = inputs.offers or FittedOffers(
        backtest.fit_each_year(inputs.years, inputs.first_year), pd.DataFrame()
    )
    tested, found = [year for year in inputs.years if year >= inputs.first_year], {}
    with journal.stage("Predicting each year", len(tested)) as advance:
        for year in tested:
            found[year] = backtest.predict(inputs.years[year], offers.in_force(year), inputs.others)
            advance()
    scores = pd.concat({year: each.scores for year, each in found.items()}, names=["year"])
    supply = pd.concat({year: each.supply for year, each in found.items()}, names=["year"])
    by_model = {
        name: FittedOffers(offers.fits, scores.xs(name, level="prices"))
        for name in scores.index.unique("prices").drop(REAL)
    }
    ours = by_model.pop(OURS)
    summary = {
        "backtest": {"zone": inputs.years[tested[0]].inputs.zones[0].name, **ours.accuracy()},
        "other_models": {name: model.accuracy() for name, model in by_model.items()},
    }
    prices = pd.concat([each.prices for each in found.values()])
    tables = {
        "scores": scores.reset_index(),
        "generation": supply.add_suffix("_mwh").reset_index(),
        "prices": prices.add_suffix("_eur_per_mwh"),
    }
    return Outcome(summary, tables | ({"offers": ours.table()} if scenario.fit else {}))


def _template() -> dict[str, str]:
    """The last weeks of one year and the first of the next, in an invented zone."""
    weather = pd.concat(
        [german_weather(2023).iloc[-24 * 21 :], german_weather(2024).iloc[: 24 * 21]]
    )
    history = weather[["load", "wind_onshore", "solar"]] * [8000, 5000, 4000]
    residual = (history["load"] - history["wind_onshore"] - history["solar"]) / 8000
    history.insert(0, "price", 85 + 35 * np.sinh(3 * (residual - 0.75)))
    rows = history.round(1).to_csv(date_format="%Y-%m-%dT%H:%MZ", lineterminator="\n")
    return template("backtest") | {"history.csv": f"# Synthetic, in EUR/MWh and MW.\n{rows}"}


STUDY = Study(
    schema=OffersBacktest,
    run=run,
    check=prepare,
    answer=answer,
    sections=sections,
    headline=("backtest.error_eur_per_mwh", "backtest.correlation", "backtest.battery_error_share"),
    templates={"backtest": _template},
)
