"""`study: screening`."""

import pandas as pd

from oemof_caes.scenario.templates import template
from oemof_caes.studies.contract import Outcome, Study
from oemof_caes.studies.screening.ranking import lead_ranges, ranks, ranks_under_random_weights
from oemof_caes.studies.screening.schema import Screening
from oemof_caes.studies.screening.sections import answer, sections


def run(scenario: Screening) -> Outcome:
    scores, weights = scenario.score_table(), pd.Series(scenario.weights, dtype=float)
    totals = (scores @ weights).round(9)
    varied = ranks_under_random_weights(
        scores, weights, seed=scenario.seed, **dict(scenario.stability)
    )
    ranking = pd.DataFrame({"rank": ranks(totals.to_numpy()), "total": totals}).join(varied)
    ranking = ranking.sort_values("rank", kind="stable")
    best, second = ranking.iloc[0], ranking.iloc[1]
    summary = {
        "options": len(ranking),
        "best": best.name,
        "best_total": best["total"],
        "second": second.name,
        "lead": round(best["total"] - second["total"], 9),
        "first_place_share": best["first_place_share"],
        "weight_spread_share": scenario.stability.spread,
    }
    tables = {
        "ranking": ranking,
        "scores": scores.loc[ranking.index],
        "weights": lead_ranges(scores, weights),
    }
    return Outcome({"screening": summary}, tables)


STUDY = Study(
    schema=Screening,
    run=run,
    check=Screening.score_table,
    answer=answer,
    sections=sections,
    headline=tuple(
        f"screening.{key}" for key in ("best", "best_total", "lead", "first_place_share")
    ),
    templates={"screening": lambda: template("screening")},
)
