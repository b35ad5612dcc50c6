"""Gives a long schedule the search that a short one gets, where its bound says money is left.

Fix-and-optimise: HiGHS branches in one window, while the rest of the schedule stays as it is.
The same windows tighten a Lagrangian bound, when they are solved with their integers and pay for
the rows that they share. Only the matrix and the steps are read, so any programme will do.

Work is limited by nodes and by gains rather than by time, so that every machine finds the same.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from oemof_caes import journal
from oemof_caes.algebra.expression import Floats, Integers, Mask
from oemof_caes.algebra.programme import Programme, SolverResult, signed
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.mip.polishing import overtime
from oemof_caes.solving.mip.time_windows import TimeWindows, cheapest_corner
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solution import within_gap

# Tuned on benchmarks/plant.py and on the padded cases of the tests.
_WINDOW_INTEGERS = 250  # about a day of quarter-hours of one plant
_SHORTEST_WINDOW = 48  # steps
_NODE_WORK = 100_000  # nodes times integers in one search
_FEWEST_NODES = 100
_PATIENCE = 2  # the search ends when so many windows in a row gain too little
_WORTHWHILE = 0.5  # of the gap asked for: what a window must promise, and on average gain
_WINDOWS_TIMES_GAP = 0.03  # 30 windows at the default gap, and more for a narrower one
_WORTH_BOUNDING = 0.15  # of the open gap: what a window must hold to be solved for the bound
_NOTHING = 1e-5  # EUR


def branch(
    programme: Programme, x: Floats | None, settings: SolverSettings, **options: float
) -> SolverResult:
    """Branch and bound from the solution `x`; with limited work, unless `one_piece` is set.

    The integers of the result are exactly whole.
    """
    if not settings.one_piece:
        nodes = _NODE_WORK // max(1, int(programme.integer.sum()))
        options["mip_max_nodes"] = max(_FEWEST_NODES, nodes)
    found = run_highs(programme, settings, x, **options)
    if found.x is None or not programme.integer.any():
        return found
    if x is not None and programme.objective(found.x) > programme.objective(x) - _NOTHING:
        return replace(found, x=x)
    exact = run_highs(programme.with_integers_fixed(found.x), overtime(settings))
    return replace(found, x=x if exact.x is None else exact.x)


def improve(
    windows: TimeWindows,
    x: Floats,
    bound: float,
    left: Floats,
    settings: SolverSettings,
    least: float = 0.0,
) -> Floats:
    """A schedule at least as good as `x`. `left` is its distance to `bound` in each step.

    Windows that hold less than `least` EUR of it are not searched.
    """
    programme, worthwhile = windows.programme, _worthwhile(windows.programme, x, settings)
    gains: list[float] = []
    with journal.stage("Searching where money is left"):
        for steps in _most_promising(windows, x, left, max(least, worthwhile), overlap=True):
            cost = programme.objective(x)
            stalled = len(gains) >= _PATIENCE and sum(gains[-_PATIENCE:]) < _PATIENCE * worthwhile
            spent = len(gains) * settings.gap >= _WINDOWS_TIMES_GAP
            if stalled or spent or within_gap(cost, bound, settings.gap) or _late(settings):
                break
            rows, columns = windows.select(_with_surroundings(programme, x, steps))
            window = programme.part(rows, columns, x)
            around = window.integer & ~steps[window.column_step]
            window = window.fixed(around, x[columns].round())
            window = replace(window, integer=window.integer & ~around)
            found = branch(window, x[columns], settings, mip_rel_gap=_WORTHWHILE * settings.gap)
            if found.x is not None:
                x = x.copy()
                x[columns] = found.x
            gains.append(cost - programme.objective(x))
    return x


def tighten(
    windows: TimeWindows, x: Floats, duals: Floats, settings: SolverSettings
) -> tuple[float, Floats]:
    """The Lagrangian bound of `duals`, with the integers kept where `x` misses it most.

    Also returns the EUR by which `x` still misses it in each step.
    """
    programme = windows.programme
    duals = signed(duals, programme.row_lower, programme.row_upper)
    priced, cost = programme.lagrangian(duals), programme.objective(x)
    if (cheapest := cheapest_corner(priced)) is None:
        return -np.inf, np.zeros(windows.length)
    # Complementary slackness: each column and row adds its own part to the gap.
    limits = np.where(duals > 0, programme.row_lower, np.where(duals < 0, programme.row_upper, 0))
    euros = np.concatenate([priced.cost * (x - cheapest), duals * (programme.matrix @ x - limits)])
    left = _by_step(programme, np.append(programme.column_step, programme.row_step), euros)
    bound, worthwhile = priced.objective(cheapest), _worthwhile(programme, x, settings)
    least = max(worthwhile, _WORTH_BOUNDING * (cost - bound))
    with journal.stage("Tightening the bound"):
        for steps in _most_promising(windows, x, left, least):
            if within_gap(cost, bound, settings.gap) or _late(settings):
                break
            rows, columns = windows.select(steps)
            window, kept = windows.on_its_own(rows, columns, duals)
            linear = priced.cost[columns] @ cheapest[columns] + (duals * limits)[rows[kept]].sum()
            window = replace(window, offset=-float(linear))
            found = branch(window, x[columns], settings, mip_rel_gap=0.0, mip_abs_gap=worthwhile)
            if found.bound is not None and found.bound > 0:
                bound += found.bound
                left[steps] *= max(0.0, 1 - found.bound / max(left[steps].sum(), found.bound))
    return bound, left


def _by_step(programme: Programme, steps: Integers, amounts: Floats) -> Floats:
    return np.bincount(steps + 1, amounts, programme.step_count + 1)[1:].astype(float)


def _money_flows(programme: Programme, x: Floats) -> Mask:
    return _by_step(programme, programme.column_step, np.abs(programme.cost * x)) > _NOTHING


def _with_surroundings(programme: Programme, x: Floats, steps: Mask) -> Mask:
    """The steps, and those near them, whose flows may adapt so that no level is pinned.

    Steps in which no money flows do not count as distance: a level may rest there for ever.
    """
    position = np.cumsum(_money_flows(programme, x))
    near = np.zeros(position[-1] + 1)
    near[position[steps]] = 1.0
    reach = np.ones(2 * _SHORTEST_WINDOW + 1)
    return np.convolve(near, reach)[_SHORTEST_WINDOW:][position] > 0


def _worthwhile(programme: Programme, x: Floats, settings: SolverSettings) -> float:
    return max(_WORTHWHILE * settings.gap * max(abs(programme.objective(x)), 1.0), _NOTHING)


def _late(settings: SolverSettings) -> bool:
    return time.monotonic() > settings.deadline


def _most_promising(
    windows: TimeWindows, x: Floats, left: Floats, least: float, overlap: bool = False
) -> Iterator[Mask]:
    """The steps of windows around most of what is `left`, as long as they hold `least` EUR.

    With `overlap`, the margins of a window count as not yet searched.
    """
    count, left, programme = windows.length, left.copy(), windows.programme
    eventful = _money_flows(programme, x) | (np.abs(left) > _NOTHING)
    per_step = max(1, int(programme.integer.sum())) / count
    half = min(max(_SHORTEST_WINDOW, int(_WINDOW_INTEGERS / per_step)), count) // 2
    margin = half // 3 if overlap else 0
    free, untried = np.ones((2, count), dtype=bool)
    taper = np.minimum(np.bartlett(2 * half + 3)[1:-1] * 3, 1.0) + np.bartlett(2 * half + 1) * 1e-3
    while True:
        promise = np.convolve(left, taper)[half : half + count] * untried
        if promise[centre := int(promise.argmax())] < least:
            return
        first = max(0, min(centre - half, count - 2 * half))
        events = first + np.flatnonzero(eventful[first : first + 2 * half])
        stop = windows.cut_near(min(first + 2 * half, events.max(initial=centre) + half // 2))
        first = windows.cut_near(max(first, events.min(initial=centre) - half // 2))
        steps = windows.between(first, stop) & free
        if windows.cyclic and overlap:  # the level at one end can only move with the other end
            steps[count - half :] |= first == 0
            steps[:half] |= stop == count
        yield steps
        left[first and first + margin : stop if stop == count else stop - margin] = 0.0
        untried[max(0, centre - half // 2) : centre + half // 2 + 1] = False
        if not overlap:
            free &= ~steps
        if left.sum() < least:
            return
