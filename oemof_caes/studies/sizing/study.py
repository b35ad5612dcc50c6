"""`study: sizing`."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd

from oemof_caes import journal
from oemof_caes.cache import Prerequisite
from oemof_caes.economics.appraisal import Appraisal
from oemof_caes.errors import InputError
from oemof_caes.studies.contract import Outcome, Study, joined
from oemof_caes.studies.shared.plant import results
from oemof_caes.studies.shared.plant.conditions import Conditions, conditions_of
from oemof_caes.studies.shared.plant.operation import Operation, operate
from oemof_caes.studies.sizing import sections
from oemof_caes.studies.sizing.schema import Sizing
from oemof_caes.studies.sizing.search import Point, grid, refine
from oemof_caes.studies.sizing.template import template
from oemof_caes.studies.sizing.tornado import tornado
from oemof_caes.studies.sizing.trials import appraise, resized
from oemof_caes.studies.valuation import study as valuation
from oemof_caes.workers import map_cases


def run(scenario: Sizing) -> Outcome:
    stated = scenario.plant.design(scenario.economics.cost_level)
    if not stated.budget.investment:
        raise InputError(
            "plant.costs: the plant costs nothing, so no size is best. Give its parts."
        )
    prices = [source.load(for_storage=True) for source in scenario.periods]
    periods = [conditions_of(scenario, each) for each in prices]
    best, appraisal, trials = _best_size(scenario, periods)
    with journal.stage("Scheduling the best size"):
        operations = [operate(resized(stated, best), conditions) for conditions in periods]
    with journal.stage("Varying the assumptions"):
        swings = tornado(scenario, periods, best, appraisal)
    summary = {
        "objective": scenario.objective,
        "sizes_tried": len(trials),
        **{_column(name): size for name, size in best.items()},
        "at_bounds": _at_bounds(scenario, best),
    }
    tables = {"sizes": trials, "tornado": swings, "periods": _periods(operations)}
    return joined(
        Outcome({"sizing": summary}, tables),
        results.of_economics(operations, scenario.economics),
        valuation.describe(scenario, prices[0], operations[0]),
    )


def _best_size(
    scenario: Sizing, periods: Sequence[Conditions]
) -> tuple[dict[str, float], Appraisal, pd.DataFrame]:
    bounds, stated = scenario.sizes.bounds, scenario.plant.design(scenario.economics.cost_level)
    value, limits = partial(appraise, periods, scenario.economics), list(bounds.values())
    tried: dict[Point, Appraisal] = {}

    def score(points: Sequence[Point]) -> list[Any]:
        designs = [resized(stated, dict(zip(bounds, point, strict=True))) for point in points]
        tried.update(zip(points, map_cases(value, designs, "Trying sizes"), strict=True))
        return [_merit(tried[point], scenario.objective) for point in points]

    first = grid(limits)
    known = dict(zip(first, score(first), strict=True))
    with journal.stage("Refining the best size"), journal.showing(None):
        best = refine(limits, known, score)
    rows = [
        {
            **dict(zip(map(_column, bounds), point, strict=True)),
            "npv_eur": appraisal.npv,
            "irr": appraisal.irr,
            "investment_eur": appraisal.budget.investment,
            "margin_eur": appraisal.margin,
            "profit_eur": appraisal.profit,
            "on_grid": point in known,
        }
        for point, appraisal in tried.items()
    ]
    table = pd.DataFrame(rows).astype({"irr": float})
    return dict(zip(bounds, best, strict=True)), tried[best], table


def _merit(appraisal: Appraisal, objective: str) -> tuple[bool, float]:
    if objective == "npv":
        return True, appraisal.npv
    # Sizes without an IRR rank last, by their profit per euro invested. The rounding keeps solver
    # noise from moving the search along sizes that differ only in scale.
    irr = appraisal.irr
    rate = appraisal.profit / appraisal.budget.investment if irr is None else irr
    return irr is not None, round(rate, 6)


def _column(size: str) -> str:
    return "duration_hours" if size == "duration" else f"{size}_mw"


def _at_bounds(scenario: Sizing, best: Mapping[str, float]) -> dict[str, str]:
    return {
        name: end
        for name, bounds in scenario.sizes.bounds.items()
        for end in ("min", "max")
        if best[name] == getattr(bounds, end)
    }


def _periods(operations: Sequence[Operation]) -> pd.DataFrame:
    rows = [
        {
            "start": f"{operation.conditions.boundaries[0]:%Y-%m-%d}",
            "years": operation.conditions.years,
            "mean_price_eur_per_mwh": operation.energy("price_eur_per_mwh")
            / operation.conditions.hours.sum(),
            "margin_eur_per_year": operation.yearly_margin,
        }
        for operation in operations
    ]
    return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="period"))


def check(scenario: Sizing) -> None:
    for source in scenario.periods:
        valuation.check(scenario, source)


def prerequisites(scenario: Sizing) -> Iterator[Prerequisite]:
    varied = [each.prices for variant in scenario.variants.values() for each in variant]
    for source in [*scenario.periods, *varied]:
        yield from source.prerequisites()


STUDY = Study(
    schema=Sizing,
    run=run,
    answer=sections.answer,
    sections=sections.sections,
    headline=(
        "economics.npv_eur",
        "economics.irr",
        "plant.charge_power_mw",
        "plant.discharge_power_mw",
        "plant.duration_hours",
    ),
    templates={"sizing": template},
    check=check,
    prerequisites=prerequisites,
)
