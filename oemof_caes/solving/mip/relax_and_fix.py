"""Relax-and-fix (Pochet and Wolsey 2006): settles a long programme's integers window by window.

The windows start from the linear relaxation of the whole horizon. Each decides its integers with
the past fixed, a relaxed stretch ahead of it, and the rest held at its latest values.
So cyclic levels and sizes hold without any component knowing about windows.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from oemof_caes import journal
from oemof_caes.algebra.expression import Floats, Mask
from oemof_caes.algebra.programme import ALL, WHOLE_HORIZON, Outcome, Programme
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.settings import SolverSettings

Solver = Callable[[Programme, SolverSettings], Outcome]

# Tuned on benchmarks/energy_park.py, as are the lengths of the windows.
_FLEET = 6  # more integers per step than one plant on its markets has
_STEADY_STEPS = 12  # steps to either side

# On a window HiGHS spends three quarters of its time in these, and finds nothing better for it.
SKIPPED_IN_WINDOWS = {
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


@dataclass(frozen=True)
class WindowLengths:
    """Steps that a window decides for good, decides tentatively, and sees relaxed."""

    commit: int = 48
    overlap: int = 24
    relaxed: int = 48


def search_window(programme: Programme, settings: SolverSettings) -> Outcome:
    """`run_highs`, tuned for a small problem with a tight relaxation."""
    seconds = settings.deadline - time.monotonic()
    found = run_highs(programme, settings, None, **SKIPPED_IN_WINDOWS)
    if found.x is None and found.status == "time-limit":  # the skipped searches may find one
        return run_highs(programme, settings.until(time.monotonic() + seconds))
    return found


def solve_in_windows(
    programme: Programme,
    relaxation: Outcome,
    settings: SolverSettings,
    deadline: float = np.inf,
    search: Solver = search_window,
    windows: WindowLengths = WindowLengths(),
) -> Outcome:
    """A schedule with whole integers, found by about `deadline` on the monotonic clock.

    Where the relaxation has duals, limits on the whole horizon are priced at them, not enforced.
    """
    assert relaxation.x is not None
    if relaxation.duals is not None:
        limits = (programme.row_step == WHOLE_HORIZON) & (programme.row_lower < programme.row_upper)
        programme = programme.lagrangian(relaxation.duals * limits)
    x, timed_out = relaxation.x, False
    firsts = range(0, programme.step_count, windows.commit)
    fleet = programme.integer.sum() > _FLEET * programme.column_step.max()
    held = _fixing_steady_units(programme, x) if fleet else programme
    with journal.stage("Scheduling in windows", len(firsts)) as advance:
        for done, first in enumerate(firsts):
            # Most windows finish early, so each may take more than an equal share.
            left = deadline - time.monotonic()
            share = max(1.0, min(left, 3 * left / (len(firsts) - done)))
            for seconds in (share, max(30.0, left)):
                limited = settings.until(time.monotonic() + seconds)
                found = _settle_window(held, programme, x, first, windows, limited, search)
                if found.x is not None or found.status != "time-limit":
                    break
            if found.x is None:
                return found
            x, timed_out = found.x, timed_out or found.status == "time-limit"
            advance()
    return Outcome("time-limit" if timed_out else "feasible", x, bound=relaxation.bound)


def _fixing_steady_units(programme: Programme, x: Floats) -> Programme:
    """Fixes each integer that the relaxation `x` keeps whole and unchanged for a while around it.

    In a fleet that is most of them, and the search among the rest is several times faster.
    """
    steady, numbers = np.zeros(len(x), dtype=bool), np.arange(len(x))
    for family in programme.columns.values():
        columns = numbers[family]
        steps, values = programme.column_step[columns], x[columns]
        if len(columns) > 1 and programme.integer[columns].all() and (np.diff(steps) > 0).all():
            moving = np.abs(values - values.round()) + np.abs(values - np.roll(values, 1)) > 1e-6
            first, last = (
                np.searchsorted(steps[moving], steps + d)
                for d in (-_STEADY_STEPS, _STEADY_STEPS + 1)
            )
            steady[columns[first == last]] = True
    return programme.fixed(steady, x.round())


def _restricted(programme: Programme, x: Floats, free: Mask) -> Programme:
    """The programme over the `free` columns, with all others held at `x`."""
    narrow = programme.part(ALL, free, x)
    binding = np.isfinite(narrow.row_lower) | np.isfinite(narrow.row_upper)
    return narrow.part((np.diff(narrow.matrix.indptr) > 0) & binding)


def _settle_window(
    held: Programme,
    programme: Programme,
    x: Floats,
    first: int,
    windows: WindowLengths,
    settings: SolverSettings,
    search: Solver,
) -> Outcome:
    """`x` with whole values in one window. A window without a solution widens until it has one.

    Only the first try keeps to the narrower bounds of `held`.
    """
    step = programme.column_step
    decided = first + windows.commit + windows.overlap
    in_window = (step == WHOLE_HORIZON) | ((step >= first) & (step < decided))
    due = programme.integer & in_window
    if np.abs(x[due] - np.round(x[due])).max(initial=0.0) < 1e-7:
        return Outcome("optimal", np.where(due, np.round(x), x))
    sizes_open = first == 0 and (programme.integer & (step == WHOLE_HORIZON)).any()
    back, ahead = 0, windows.relaxed
    while True:
        free = (step >= max(0, first - back)) & (step < decided + ahead)
        if decided > step.max():  # a cyclic status ties the last step to the first ones
            free |= (step >= 0) & (step < windows.overlap + back)
        if sizes_open or (first <= back and decided + ahead > step.max()):
            free = np.ones_like(free)
        window = _restricted(programme if back else held, x, free)
        # A window's own objective may be near zero, which would make any relative gap endless.
        # The offset measures the gap against the window's share of the whole objective instead.
        share = abs(programme.objective(x)) * min(1.0, windows.commit / (step.max() + 1))
        integer = window.integer & (window.column_step < decided)
        offset = share - float(window.cost @ x[free])
        found = search(replace(window, integer=integer, offset=offset), settings)
        if found.x is not None:
            x = x.copy()
            x[free] = found.x
            return Outcome(found.status, np.where(due, np.round(x), x))
        if found.status != "infeasible" or (back and free.all()):
            return found
        back, ahead = 2 * back + windows.overlap, 2 * ahead
