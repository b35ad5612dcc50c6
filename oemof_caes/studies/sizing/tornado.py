"""How far uncertain costs and other assumptions move the NPV of the best size."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from oemof_caes import journal
from oemof_caes.economics.appraisal import Appraisal
from oemof_caes.studies.shared.plant.conditions import Conditions, conditions_of
from oemof_caes.studies.sizing.schema import Sizing
from oemof_caes.studies.sizing.trials import appraise, resized

Case = tuple[str, Any, Appraisal]  # what is varied, its value, and the outcome
_ENDS = ("low", "high")


def tornado(
    scenario: Sizing, periods: Sequence[Conditions], sizes: Mapping[str, float], base: Appraisal
) -> pd.DataFrame:
    """Two rows for each cost and for each of the scenario's `tornado` keys."""
    cases = [*_costs(scenario, periods, sizes, base), *_variants(scenario, sizes)]
    rows = [(name, str(value), case.npv, case.irr) for name, value, case in cases]
    return pd.DataFrame(rows, columns=["varied", "value", "npv_eur", "irr"]).astype({"irr": float})


def _costs(
    scenario: Sizing, periods: Sequence[Conditions], sizes: Mapping[str, float], base: Appraisal
) -> Iterator[Case]:
    design = resized(scenario.plant.design(scenario.economics.cost_level), sizes)
    ends = {level: resized(scenario.plant.design(level), sizes) for level in _ENDS}
    if ends["low"] == ends["high"]:
        return
    for level, end in ends.items():
        yield "all costs", level, appraise(periods, base.terms, end)

    def priced(**changes: Any) -> Appraisal:
        costs = design.costs.model_copy(update=changes)
        return replace(base, budget=design.model_copy(update={"costs": costs}).budget)

    for name in design.costs.parts:
        parts = {level: end.costs.parts[name] for level, end in ends.items()}
        if name in base.budget.items and parts["low"] != parts["high"]:
            for level, part in parts.items():
                cost = f"{name.replace('_', ' ')} cost"
                yield cost, level, priced(parts=design.costs.parts | {name: part})
    shares = {level: end.costs.balance_of_plant for level, end in ends.items()}
    if shares["low"] != shares["high"]:
        for level, share in shares.items():
            yield "balance of plant", level, priced(balance_of_plant=share)


def _variants(scenario: Sizing, sizes: Mapping[str, float]) -> Iterator[Case]:
    for (key, end), valuations in scenario.variants.items():
        value, first = scenario.tornado[key][end], valuations[0]
        with journal.stage(f"Trying {key} = {value}"):
            # What a variant assumes is not true of the result, so only its inputs are kept.
            with journal.recording() as entries:
                periods = [conditions_of(each, each.prices.load()) for each in valuations]
            for path in entries.inputs:
                journal.used_file(Path(path))
            design = resized(first.plant.design(first.economics.cost_level), sizes)
            appraisal = appraise(periods, first.economics, design)
        yield key, value, appraisal
