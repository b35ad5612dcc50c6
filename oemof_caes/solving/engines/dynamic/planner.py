"""Schedules from the value functions, including the conditions that span the whole horizon."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from oemof_caes.algebra.expression import Floats, Key, Mask
from oemof_caes.algebra.programme import Answer
from oemof_caes.solving.engines.dynamic import modes
from oemof_caes.solving.engines.dynamic.bids import Choices
from oemof_caes.solving.engines.dynamic.case import Case
from oemof_caes.solving.engines.dynamic.passes import Pass, evaluate, line, new_task
from oemof_caes.solving.engines.dynamic.records import DISCHARGE, Records
from oemof_caes.solving.engines.dynamic.recursion import Task

SHORT_STEPS = 800  # a month of hours, or a week of quarter-hours
_MOST_TOLLS = 30


@dataclass(frozen=True, eq=False)
class _Trial:
    """A schedule found under a toll on cycles: its cost, and its cycles beyond the limit."""

    x: Floats
    cost: float
    excess: float


class Planner:
    """Finds the best schedule among given reserve offers.

    The bound of its answers holds for those offers, and for machines that switch only where
    `opens_product` is true.

    Attributes:
        toll: EUR per cycle that last kept the schedule within the store's cycle limit.
        over_limit: The last schedule that exceeded that limit; a polish may bring it within.
    """

    def __init__(self, case: Case, opens_product: Mask, gap: float) -> None:
        self._case, self._opens_product, self._gap = case, opens_product, gap
        store = case.store
        self._steps = case.step_records()
        clock = case.graph.clock(case.steps, opens_product)
        lengths, self._steps.length = modes.length_classes(clock, store.commitment)
        self.successors = modes.successors(lengths, store.commitment, store.exclusive)
        self.cycle_rows = case.programme.rows.get(Key(str(store), "cycle_limit"))
        self.toll = 0.0
        self.over_limit: Floats | None = None

    def plan(self, choices: Choices, tolerance: float) -> Answer:
        """Each step may round values up by `tolerance`, a share of what it has at stake."""
        assert self.successors is not None
        plant = self._case.plant()
        plant.tolerance = tolerance * (np.abs(self._steps.reward) * plant.rated).mean() + 1e-8
        opens_span = self._opens_product & choices.opens_span
        offers, eligible = choices.offers(opens_span)
        task = new_task(
            plant, self._steps, self.successors, self._opens_product, opens_span, offers, eligible
        )
        if self.cycle_rows is None:
            return self._from_start_to_end(task, choices)
        return self._within_cycle_limit(task, choices)

    def _from_start_to_end(self, task: Task, choices: Choices) -> Answer:
        store = self._case.store
        final = line(store.min_final_level, 1, store.final_value * self._case.design.capacity)
        values, start = Pass(task, final), store.initial_level
        if start is None:
            return self._cyclic(task, choices, final, values.initial)
        most = float(evaluate(values.initial, np.array([start]))[0])
        return self._answer(values, start, choices, most)

    def _cyclic(self, task: Task, choices: Choices, final: Records, worth: Records) -> Answer:
        """End where the horizon began.

        Any price for the last level bounds the optimum, if the first level is charged the same.
        `worth`, what a level earns as the first, is a price that brings the two together.
        """
        worth = _widened(worth, final.left[0])
        if not len(worth):
            return Answer("infeasible")
        priced = worth.copy()
        priced.slope += final.slope[0]
        values = Pass(task, priced)
        most, start = _greatest_difference(values.initial, worth)
        if most == -np.inf:
            return Answer("infeasible")
        walked, lowest = values.walk(start), final.left[0]
        levels = [start, lowest] if walked is None else [walked[1], start, lowest]
        if len(task.steps) <= SHORT_STEPS:  # too short for the start to be forgotten by the end
            levels += np.linspace(lowest, 1, 9)[1:].tolist()
        best, found = -np.inf, Answer("failed")
        for level in dict.fromkeys(levels):
            values = Pass(task, line(level, level, final.slope[0]))
            if (earned := evaluate(values.initial, np.array([level]))[0]) > best:
                best, found = earned, self._answer(values, level, choices, most)
            if found.x is not None and most - best <= self._gap * abs(best):
                break
        return found

    def _answer(self, values: Pass, start: float, choices: Choices, most: float) -> Answer:
        if most == -np.inf:
            return Answer("infeasible")
        if (walked := values.walk(start)) is None:
            return Answer("failed")
        schedule = walked[0]
        x = self._case.columns(schedule, start, choices.chosen(schedule.offer))
        return Answer("feasible", x, bound=-most)

    def _within_cycle_limit(self, task: Task, choices: Choices) -> Answer:
        """Charge a toll per cycle, and move it to where a free and a frugal schedule cost alike."""
        programme, toll, gap = self._case.programme, self.toll, self._gap
        row, limit = programme.matrix[self.cycle_rows], programme.row_upper[self.cycle_rows][0]
        free: _Trial | None = None
        frugal: _Trial | None = None
        bound = -np.inf
        for attempt in range(_MOST_TOLLS):
            steps = self._steps.copy()
            steps.reward[:, DISCHARGE] -= toll * steps.rate[:, DISCHARGE]
            found = self._from_start_to_end(task._replace(steps=steps), choices)
            if found.x is None or found.bound is None:
                return found
            if found.bound - toll * limit > bound:
                bound, self.toll = found.bound - toll * limit, toll
            trial = _Trial(found.x, programme.objective(found.x), (row @ found.x)[0] - limit)
            free, frugal = (trial, frugal) if trial.excess > 1e-9 else (free, trial)
            if frugal and (frugal.cost - bound <= gap * abs(frugal.cost) or not toll):
                break
            if free and frugal:
                toll = (frugal.cost - free.cost) / (free.excess - frugal.excess)
                if toll <= 0 or free.cost + toll * free.excess - bound <= 0.1 * gap * abs(bound):
                    break
            elif free:
                toll = 2 * toll or np.std(self._steps.reward / self._steps.rate, axis=0).sum() + 1
            else:
                toll = 0.0 if attempt else toll / 2
        self.over_limit = None if free is None else free.x
        return Answer("failed") if frugal is None else Answer("feasible", frugal.x, bound=bound)


def _widened(function: Records, lowest: float) -> Records:
    """The function from `lowest` upwards, with each jump moved a little towards its lower side.

    Another pass puts the same jumps at levels that differ by rounding, and must not rise above it.
    """
    left, right = function.left - 1e-7, function.right + 1e-7
    edges = np.unique(np.concatenate([left, right]).clip(lowest, 1))
    middles = (edges[:-1, None] + edges[1:, None]) / 2
    covered = (left < middles) & (middles < right)
    values = np.where(covered, function.intercept + function.slope * middles, -np.inf)
    used = covered.any(axis=1)
    widened = function[values[used].argmax(axis=1)] if used.any() else function[:0]
    widened.left, widened.right = edges[:-1][used], edges[1:][used]
    return widened


def _greatest_difference(minuend: Records, subtrahend: Records) -> tuple[float, float]:
    """The most by which one function exceeds another where both exist, and the level there."""
    left = np.maximum.outer(minuend.left, subtrahend.left)
    right = np.minimum.outer(minuend.right, subtrahend.right)
    slope = np.subtract.outer(minuend.slope, subtrahend.slope)
    level = np.where(slope > 0, right, left)
    difference = np.subtract.outer(minuend.intercept, subtrahend.intercept) + slope * level
    difference[left >= right] = -np.inf
    if not difference.size:
        return -np.inf, 0.0
    return float(difference.max()), float(level.flat[difference.argmax()])
