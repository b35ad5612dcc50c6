"""A kind of study: the difference between each day's highest and lowest price."""

import oemof_caes as caes


class Spread(caes.Scenario):
    prices: caes.SeriesSource


def run(scenario: Spread) -> caes.Outcome:
    days = scenario.prices.read("price").resample("D")
    spread = (days.max() - days.min()).to_frame("spread_eur_per_mwh")
    summary = {"spread": {"mean_eur_per_mwh": spread["spread_eur_per_mwh"].mean()}}
    return caes.Outcome(summary, {"days": spread})


def answer(result: caes.Result) -> caes.Answer:
    mean = caes.KeyFigure("Mean spread", result.summary["spread"]["mean_eur_per_mwh"], "EUR/MWh")
    return caes.Answer(f"Within a day, prices spread by {mean.text} on average.", [mean])


STUDY = caes.Study(
    schema=Spread,
    run=run,
    check=lambda scenario: scenario.prices.read("price"),
    answer=answer,
    sections=lambda result: [caes.Section("Day by day", [caes.Table(result.tables["days"])])],
    headline=("spread.mean_eur_per_mwh",),
)
