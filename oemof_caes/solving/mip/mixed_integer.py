"""Mixed-integer programmes: short ones in one piece, long ones in overlapping windows."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from oemof_caes import journal
from oemof_caes.algebra.programme import Outcome, Programme
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.lp.benders import is_hard_to_size, open_sizes, solve_by_decomposition
from oemof_caes.solving.mip.relax_and_fix import Solver, search_window, solve_in_windows
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solution import within_gap

LONG_STEPS = 800  # more steps than a month of hours ...
LONG_INTEGERS = 1500  # ... and more integers than this make a programme long


def is_long(programme: Programme) -> bool:
    """Whether a search in one piece is unlikely to find a good schedule in time."""
    steps = programme.column_step[programme.integer]
    if len(steps) > 3 * LONG_INTEGERS:  # a fleet is hard over a shorter horizon than one plant
        return bool(steps.max() >= LONG_STEPS / 4)
    return bool(len(steps) > LONG_INTEGERS and steps.max() >= LONG_STEPS)


def solve_mixed_integer(
    programme: Programme,
    settings: SolverSettings,
    solve_linear: Solver = run_highs,
    search: Solver = run_highs,
) -> Outcome:
    """The best schedule found, with the duals that result from fixing its integers."""
    if is_long(programme):
        found = _solve_long(programme, settings, solve_linear, search)
    else:
        found = search(programme, settings)
        found = polish(programme, found, settings, solve_linear) or found
    if found.x is None:
        return found
    proven = within_gap(programme.objective(found.x), found.bound, settings.gap)
    return replace(found, status="optimal") if proven else found


def _solve_long(
    programme: Programme, settings: SolverSettings, solve_linear: Solver, search: Solver
) -> Outcome:
    deadline = settings.deadline
    decomposed = settings.name == "highs" and is_hard_to_size(programme)
    with journal.stage("Solving the relaxation"):
        relax = solve_by_decomposition if decomposed else solve_linear
        relaxation = relax(programme.relaxed(), settings)
    if relaxation.x is None or relaxation.bound is None:
        return Outcome(relaxation.status)
    sized = programme.fixed(open_sizes(programme), relaxation.x) if decomposed else programme
    search = search_window if settings.name == "highs" else search
    # Windows that only pay for an annual limit are far easier. The last linear solve enforces
    # it, with other sizes if need be. Failing that, the windows have to keep it themselves.
    for start in (relaxation, replace(relaxation, duals=None)):
        found = solve_in_windows(sized, start, settings, deadline, search)
        for fixed in dict.fromkeys((sized, programme)):
            if polished := polish(fixed, found, settings, solve_linear):
                return polished
    return found


def polish(
    programme: Programme, found: Outcome, settings: SolverSettings, solve_linear: Solver
) -> Outcome | None:
    """The answer polished with its integers fixed, which gives it duals; None if that fails."""
    if found.x is None:
        return found
    with journal.stage("Pricing the schedule"):
        linear = solve_linear(programme.with_integers_fixed(found.x), settings.until(np.inf))
    return None if linear.x is None else replace(found, x=linear.x, duals=linear.duals)
