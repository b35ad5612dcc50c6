"""The bound on a store with reserve that the recursion over intervals of bids gives."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from oemof_caes.algebra.expression import Floats
from oemof_caes.solving.engines.dynamic import records
from oemof_caes.solving.engines.dynamic.bids import market_records, opens_block
from oemof_caes.solving.engines.dynamic.case import Bids, StoreCase
from oemof_caes.solving.engines.dynamic.intervals import Boxes, bound_backward
from oemof_caes.solving.engines.dynamic.passes import Pass, evaluate, line, new_workspace
from oemof_caes.solving.engines.dynamic.records import DISCHARGE, zeros
from oemof_caes.solving.engines.dynamic.scheduler import Scheduler

# Tuned on benchmarks/plant.py. The bound is valid at any of these values.
MOST_PRODUCTS = 6  # each one doubles the boxes that a span starts with
_MOST_BOXES = 160
_GROWTH = 20.0  # a box that only matters a whole store away may overstate so many times more
_ROUNDING = 0.5  # of what a span may overstate: the rounding up of its value functions


@dataclass(frozen=True, eq=False)
class BidBound:
    """A lower bound on the cost, and what it says about the schedule it was computed around."""

    bound: float
    left: Floats
    """EUR by which the schedule misses the bound, in each step."""
    bids: Bids
    """The bids that promise most at the schedule's levels."""


def bound_bids(
    case: StoreCase, scheduler: Scheduler, x: Floats, overstatement: float, deadline: float
) -> BidBound:
    """Bound all schedules that the scheduler's products allow, most tightly around `x`.

    The bound overstates the margin by less than about `overstatement` EUR.
    """
    opens = np.logical_or.reduce([opens_block(case, offered) for offered in case.products])
    firsts, store = np.flatnonzero(opens), case.store
    plant, steps, allowed = case.plant(), scheduler.priced_steps(), overstatement / len(firsts)
    plant.tolerance = _ROUNDING * allowed * len(firsts) / scheduler.opens_product.sum()
    offers, eligible = zeros((2, 1, len(steps)), records.OFFER), np.ones((2, 1, 1), dtype=bool)
    assert scheduler.successors is not None
    work = new_workspace(
        plant, steps, scheduler.successors, scheduler.opens_product, opens, offers, eligible
    )
    states, count = work.successors.shape[1], len(case.products)
    room = _MOST_BOXES + 2 ** (count + 1)
    boxes = Boxes(
        *market_records(case),
        focus=case.levels_before(x)[firsts],
        allowed=allowed,
        growth=_GROWTH * allowed,
        rounding=_ROUNDING,
        most=_MOST_BOXES,
        ends=np.zeros((room, count, 2)),
        tables=np.zeros((room, states, 2), dtype=np.int64),
        tree=zeros(room, records.BOX),
        later=np.zeros((states, 2), dtype=np.int64),
        best_bids=np.zeros((len(firsts), count)),
        best_value=np.zeros(len(firsts)),
    )
    # A cyclic store may buy its first level, and sell its last, at any one price.
    cyclic = store.initial_level is None
    worth = store.final_value * case.design.capacity
    if cyclic:
        worth = float(np.median(steps.reward[:, DISCHARGE] / steps.rate[:, DISCHARGE]))
    final = line(store.min_final_level, 1, worth)
    recursion = partial(bound_backward, boxes=boxes)
    initial = Pass(work, final, deadline, recursion, effort=_MOST_BOXES // 4).initial
    if store.initial_level is None:
        levels = np.concatenate([initial.left, initial.right])
        most = (evaluate(initial, levels) - worth * levels).max(initial=-np.inf)
    else:
        most = evaluate(initial, np.array([store.initial_level]))[0]
    bound = -float(most) - scheduler.multiplier * scheduler.cycle_limit
    spent = case.costs_by_step(x) + scheduler.multiplier * scheduler.cycles_by_step(x)
    promised = -np.diff(boxes.best_value, append=worth * case.levels(x)[-1])
    left = np.zeros(len(steps))
    left[firsts] = np.nan_to_num(promised + np.add.reduceat(spent, firsts), posinf=0, neginf=0)
    in_steps = boxes.best_bids[np.cumsum(opens) - 1].T
    return BidBound(bound, left, dict(zip(case.products, in_steps, strict=True)))
