"""The three questions: the store for a limit, the limit for a store, and both given."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from oemof_caes.errors import NoSolutionError
from oemof_caes.reporting.summary import Summary
from oemof_caes.reporting.words import quantity
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.studies.firm_capacity import sizing
from oemof_caes.studies.firm_capacity.inputs import FirmInputs
from oemof_caes.studies.firm_capacity.rules import (
    ROUNDING,
    PowerBounds,
    Rule,
    StoreSchedule,
    power_bounds,
)
from oemof_caes.studies.firm_capacity.sizing import Size
from oemof_caes.workers import map_cases

_LIMIT_STEPS = 400  # the inverse problem is answered in quarters of a percentage point


@dataclass(frozen=True, eq=False)
class LimitCase:
    """A store under a limit in MW, and how it runs in each year."""

    rule: Rule
    limit: float
    size: Size
    bounds_by_year: Sequence[PowerBounds]
    schedules: Sequence[StoreSchedule]
    solver_runs: Sequence[Summary] = ()


def store_for_limit(inputs: FirmInputs, rule: Rule, limit: float) -> LimitCase:
    """The smallest store that holds `limit` MW in every year."""
    bounds_by_year = feasible_bounds(inputs, rule, limit)
    return _held(rule, limit, sizing.least_size(bounds_by_year, inputs.units), bounds_by_year)


def limit_for_store(inputs: FirmInputs, rule: Rule, given: Size) -> LimitCase:
    """The lowest limit that the store holds in every year. Powers not given are sized."""
    floor = sizing.lowest_limit(inputs.residuals, rule)
    limits = [inputs.peak * step / _LIMIT_STEPS for step in range(_LIMIT_STEPS + 1)]
    limits = [limit for limit in limits if limit >= floor]
    limit = sizing.first_limit_held(inputs.residuals, limits, rule, given)
    if limit is None:
        raise _too_small(inputs, rule)
    bounds_by_year = feasible_bounds(inputs, rule, limit)
    least = sizing.least_size([y.capped(*given.powers) for y in bounds_by_year], inputs.units)
    powers = np.where(np.isfinite(given.powers), given.powers, least.powers).tolist()
    return _held(rule, limit, Size(given.capacity, *powers), bounds_by_year)


def _held(rule: Rule, limit: float, size: Size, bounds_by_year: list[PowerBounds]) -> LimitCase:
    schedules = [year.capped(*size.powers).schedule(size.capacity) for year in bounds_by_year]
    return LimitCase(rule, limit, size, bounds_by_year, schedules)


def store_under_limit(
    inputs: FirmInputs, rule: Rule, size: Size, limit: float, solver: SolverSettings
) -> LimitCase:
    """A given store, which may be too small for the limit."""
    from oemof_caes.studies.firm_capacity.graphs import soft_limit_schedule

    solve = partial(soft_limit_schedule, limit, rule, size, inputs.units, solver)
    schedules, runs = zip(*map_cases(solve, inputs.years, "Dispatching the years"), strict=True)
    bounds_by_year = [power_bounds(residual, limit, rule) for residual in inputs.residuals]
    return LimitCase(rule, limit, size, bounds_by_year, schedules, runs)


def lowest_limit_words(inputs: FirmInputs, rule: Rule) -> str:
    """The lowest limit, rounded up so that it can be typed in as it is shown."""
    floor = sizing.lowest_limit(inputs.residuals, rule)
    share = math.ceil(floor / inputs.peak * 1e4 * (1 - ROUNDING)) / 1e4
    return f"The lowest limit that a store can hold is {share:g} ({quantity(floor, 'MW')})"


def _check_limit(inputs: FirmInputs, rule: Rule, limit: float) -> None:
    """Refuse a limit that no store can hold, and name the lowest that one can."""
    floor = sizing.lowest_limit(inputs.residuals, rule)
    if limit >= floor * (1 - ROUNDING):
        return
    capacity = max(power_bounds(year, floor, rule).least_capacity() for year in inputs.residuals)
    takes = f", which takes {quantity(capacity, 'MWh')}" if math.isfinite(capacity) else ""
    raise NoSolutionError(
        f"No store with these efficiencies can hold a limit of {limit / inputs.peak:g} "
        f"({quantity(limit, 'MW')}): too little is left below it to charge from. "
        f"{lowest_limit_words(inputs, rule)}{takes}. Raise `limit`, or add renewables."
    )


def feasible_bounds(inputs: FirmInputs, rule: Rule, limit: float) -> list[PowerBounds]:
    _check_limit(inputs, rule, limit)
    bounds_by_year = [power_bounds(residual, limit, rule) for residual in inputs.residuals]
    for year, allowed in zip(inputs.years, bounds_by_year, strict=True):
        if math.isinf(allowed.least_capacity()):
            raise NoSolutionError(
                f"In the year {year.name} the feed-in exceeds the load and the store's losses "
                "together, so no store can take all of it. Set `curtailment: true`."
            )
    return bounds_by_year


def _too_small(inputs: FirmInputs, rule: Rule) -> NoSolutionError:
    bounds_by_year = feasible_bounds(inputs, rule, inputs.peak)
    capacity = max(year.least_capacity() for year in bounds_by_year)
    power = -np.concatenate(inputs.residuals).min()
    return NoSolutionError(
        "The store is too small for any limit, because it must take all feed-in above the load. "
        f"Even with no limit, that takes {quantity(capacity, 'MWh')} and a charging power of "
        f"{quantity(power, 'MW')}. Enlarge it, or set `curtailment: true`."
    )
