"""The answer and the report of a screening."""

from collections.abc import Iterator

from oemof_caes.reporting.blocks import Answer, KeyFigure, Section, Table
from oemof_caes.reporting.figures.charts import bars
from oemof_caes.reporting.result import Result
from oemof_caes.reporting.words import quantity

_MOST_DRAWN = 25


def answer(result: Result) -> Answer:
    found = result.summary["screening"]
    best, second, total = found["best"], found["second"], quantity(found["best_total"])
    standing = (
        f"{best} ranks first of {found['options']} with {total} points, "
        f"{quantity(found['lead'])} ahead of {second}."
        if found["lead"]
        else f"{best} and {second} share first place of {found['options']} with {total} points."
    )
    stability = (
        f"With every weight up to {quantity(found['weight_spread_share'], '%')} lower or higher, "
        f"{best} comes first in {quantity(found['first_place_share'], '%')} of the draws."
    )
    figures = [
        KeyFigure("First", best),
        KeyFigure("Its total", found["best_total"]),
        KeyFigure("Lead over the second", found["lead"]),
        KeyFigure("First under changed weights", found["first_place_share"], "%"),
    ]
    return Answer(f"{standing} {stability}", figures)


def sections(result: Result) -> Iterator[Section]:
    ranking, scores, weights = (result.tables[name] for name in ("ranking", "scores", "weights"))
    points = (scores * weights["weight"]).head(_MOST_DRAWN)
    chart = bars("Weighted scores by criterion", points, "Points", stacked=True, horizontal=True)
    table = Table(ranking, "Rank with the given weights, and under changed ones")
    yield Section("Ranking", [chart, table])
    winners = ranking["first_place_share"].nlargest(_MOST_DRAWN)
    title = "How often each option comes first when all weights change at once"
    chart = bars(title, winners[winners > 0], "%", horizontal=True)
    text = (
        f"Changing one weight alone, {result.summary['screening']['best']} stays first between "
        "the lowest and the highest weight below. Beyond them, the named option takes over."
    )
    yield Section("Stability", [chart, text, Table(weights)])
    yield Section("Scores", [Table(scores, literal=True)])
