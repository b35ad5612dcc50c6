"""The operating strategies of Nacht (2014), chapter 6, for one cyclic year of hours.

Powers are MW at the grid; capacities and levels are MWh inside the store.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from oemof_caes.algebra.expression import Floats

Strategy = Literal["any-hour", "valleys", "flat", "free"]
Regime = Literal["peak", "surplus"]
ROUNDING = 1e-10  # share of an amount that sums over a year may lose


def positive(values: Floats) -> Floats:
    return np.maximum(values, 0.0)


@dataclass(frozen=True)
class Rule:
    """How a store is run, whatever its size."""

    strategy: Strategy
    charge_efficiency: float
    discharge_efficiency: float
    curtailment: bool = False

    def stored(self, charge: Floats, discharge: Floats) -> Floats:
        """Each hour's change of level."""
        return self.charge_efficiency * charge - discharge / self.discharge_efficiency


@dataclass(frozen=True, eq=False)
class StoreSchedule:
    """A store's flows, and its level at the end of each hour."""

    charge: Floats
    discharge: Floats
    level: Floats

    @property
    def start_level(self) -> float:
        return float(self.level[-1])

    def remaining(self, residual: Floats) -> Floats:
        """The load left to dispatchable plants; where negative, feed-in that is curtailed."""
        return residual + self.charge - self.discharge


@dataclass(frozen=True, eq=False)
class PowerBounds:
    """The bounds within which a strategy leaves each hour's flows."""

    residual: Floats
    limit: float
    rule: Rule
    regime: Regime
    min_charge: Floats
    max_charge: Floats
    min_discharge: Floats
    max_discharge: Floats

    def capped(self, charge_power: float = math.inf, discharge_power: float = math.inf) -> Self:
        return replace(
            self,
            max_charge=np.minimum(self.max_charge, charge_power),
            max_discharge=np.minimum(self.max_discharge, discharge_power),
        )

    def least_capacity(self) -> float:
        """The larger of the deepest forced fall and the highest forced rise of the level.

        Infinite if no capacity will do. Bounds on differences of levels can be met unless they
        contradict each other along a stretch of hours or round the year, so this is exact.
        """
        shortfall = np.maximum(
            self.min_charge - self.max_charge, self.min_discharge - self.max_discharge
        )
        falls = -self.rule.stored(self.max_charge, self.min_discharge)
        rises = self.rule.stored(self.min_charge, self.max_discharge)
        rounding = ROUNDING * np.abs(self.residual).sum()
        if max(falls.sum(), rises.sum(), shortfall.max() * len(falls)) > rounding:
            return math.inf
        return max(_largest_run(falls), _largest_run(rises))

    def fits(self, capacity: float) -> bool:
        return self.least_capacity() <= capacity * (1 + ROUNDING)

    def schedule(self, capacity: float) -> StoreSchedule:
        """The least throughput, and with it the most level remaining load, in a store that fits."""
        charge, discharge = self.min_charge, self.min_discharge
        charge_room = positive(self.max_charge - charge)
        discharge_room = positive(self.max_discharge - discharge)
        if charge_room.any() or discharge_room.any():
            from oemof_caes.studies.firm_capacity.levelling import Response, water_line

            remaining = self.residual + charge - discharge
            # All discharging lies below all charging, so that neither is done just for the other.
            response = Response(
                self.rule.stored(charge, discharge),
                remaining,
                charge_room,
                remaining - np.ptp(remaining),
                discharge_room,
                float(self.rule.charge_efficiency),
                1 / self.rule.discharge_efficiency,
            )
            more_charge, more_discharge = response.flows(water_line(response, capacity))
            charge, discharge = charge + more_charge, discharge + more_discharge
        level = np.cumsum(self.rule.stored(charge, discharge))
        return StoreSchedule(charge, discharge, level - level.min())


def power_bounds(residual: Floats, limit: float, rule: Rule) -> PowerBounds:
    """What the rule allows under `limit`. The flat strategy takes the year's own lowest limit."""
    if rule.strategy == "flat":
        limit = max(flat_load(residual, rule), 0.0)
    excess = positive(residual - limit)
    surplus = np.zeros_like(residual) if rule.curtailment else positive(-residual)
    regime: Regime = "surplus" if rule.stored(surplus, excess).sum() > 0 else "peak"
    min_charge, max_charge, max_discharge = surplus, positive(limit - residual), positive(residual)
    if rule.strategy != "free" and regime == "surplus":
        max_charge = surplus
    elif rule.strategy != "free":
        max_discharge = excess
        if rule.strategy != "any-hour":
            lower = min(lower_limit(residual, limit, rule), limit)
            min_charge = max_charge = positive(lower - residual)
    return PowerBounds(residual, limit, rule, regime, min_charge, max_charge, excess, max_discharge)


def lower_limit(residual: Floats, limit: float, rule: Rule) -> float:
    """The load up to which valleys must be filled to make up for all discharging above `limit`."""
    round_trip = rule.charge_efficiency * rule.discharge_efficiency
    needed = positive(residual - limit).sum() / round_trip
    loads, below, _ = _areas(residual)
    beyond = max(needed - below[-1], 0.0) / len(loads)
    return float(np.interp(needed, below, loads) + beyond)


def flat_load(residual: Floats, rule: Rule) -> float:
    """The constant remaining load that a store of any size could reach; negative in a glut."""
    loads, below, above = _areas(residual)
    return float(np.interp(0.0, rule.stored(below, above), loads))


def _areas(residual: Floats) -> tuple[Floats, Floats, Floats]:
    """The loads in rising order, and the MWh by which the year lies below and above each."""
    loads = np.sort(residual)
    below = np.append(0.0, np.cumsum(np.diff(loads) * np.arange(1, len(loads))))
    above = np.append(0.0, np.cumsum(-np.diff(loads[::-1]) * np.arange(1, len(loads))))[::-1]
    return loads, below, above


def _largest_run(changes: Floats) -> float:
    """The largest sum over consecutive hours, which may wrap round the end of the year."""
    total = np.cumsum(np.concatenate([[0.0], changes, changes]))
    return float((total - np.minimum.accumulate(total)).max())
