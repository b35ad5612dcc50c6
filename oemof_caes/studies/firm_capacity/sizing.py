"""One store for many weather years: its size under a limit, and the limit that a size holds."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from oemof_caes.algebra.expression import Floats
from oemof_caes.power_system.merit_order import MeritOrder
from oemof_caes.studies.firm_capacity.rules import (
    PowerBounds,
    Rule,
    StoreSchedule,
    flat_load,
    power_bounds,
)

_SAME_COST = 1e-9  # the share by which a later stage may worsen an earlier one
_SAME_POWER = 1e-6


@dataclass(frozen=True)
class Size:
    """MWh inside the store, and MW at the grid."""

    capacity: float
    charge_power: float = math.inf
    discharge_power: float = math.inf

    @property
    def powers(self) -> tuple[float, float]:
        return self.charge_power, self.discharge_power


def lowest_limit(residuals: Sequence[Floats], rule: Rule) -> float:
    """MW below which no store can hold the remaining load in every year."""
    return max(0.0, *(flat_load(residual, rule) for residual in residuals))


def least_size(bounds_by_year: Sequence[PowerBounds], units: MeritOrder | None) -> Size:
    """Capacity, then generation cost, then powers are minimised; each is the most of any year."""
    capacities = [year.least_capacity() for year in bounds_by_year]
    charge_power = _least_power("charge", bounds_by_year, capacities, units)
    capped = [year.capped(charge_power) for year in bounds_by_year]
    discharge_power = _least_power("discharge", capped, capacities, units)
    return Size(max(capacities), charge_power, discharge_power)


def first_limit_held(
    residuals: Sequence[Floats], limits: Sequence[float], rule: Rule, size: Size
) -> float | None:
    """The first of `limits` that the store holds in every year.

    A scan, because the capacity needed can fall with the limit where the regime changes.
    """
    years = list(residuals)
    for limit in limits:
        for place, residual in enumerate(years):
            if not power_bounds(residual, limit, rule).capped(*size.powers).fits(size.capacity):
                years.insert(0, years.pop(place))  # likely to fail the next limit too
                break
        else:
            return limit
    return None


def _least_power(
    mode: str,
    bounds_by_year: Sequence[PowerBounds],
    capacities: Sequence[float],
    units: MeritOrder | None,
) -> float:
    """The lowest power at which no year needs more capacity, throughput or generation cost."""
    power = max(float(getattr(year, f"min_{mode}").max()) for year in bounds_by_year)
    candidates = []
    for year, capacity in zip(bounds_by_year, capacities, strict=True):
        if getattr(year, f"max_{mode}").max() > power:
            best = year.schedule(capacity)
            peak = float(getattr(best, mode).max())
            candidates.append((peak, partial(_as_good, year, capacity, best, units, mode)))
    for peak, suffices in sorted(candidates, key=lambda candidate: -candidate[0]):
        if peak > power and not suffices(power):
            power = _bisect(suffices, power, peak)
    return power


def _as_good(
    year: PowerBounds,
    capacity: float,
    best: StoreSchedule,
    units: MeritOrder | None,
    mode: str,
    power: float,
) -> bool:
    capped = year.capped(**{f"{mode}_power": power})
    if not capped.fits(capacity):
        return False
    if units is None and year.rule.strategy != "free" and not year.rule.curtailment:
        return True  # the bounds fix the throughput and the energy generated

    def aims(schedule: StoreSchedule) -> Floats:
        remaining = schedule.remaining(year.residual)
        cost = units.cost(remaining) if units else remaining.clip(min=0)
        return np.array([schedule.charge.sum(), cost.sum()])

    return bool((aims(capped.schedule(capacity)) <= aims(best) * (1 + _SAME_COST)).all())


def _bisect(suffices: Callable[[float], bool], low: float, high: float) -> float:
    precision = _SAME_POWER * high
    while high - low > precision:
        middle = (low + high) / 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return high
