"""Mixed-integer programmes: short ones in one piece, long ones in overlapping windows."""

from __future__ import annotations

from dataclasses import replace

from oemof_caes import journal
from oemof_caes.algebra.programme import Programme, SolverResult
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.mip.long_search import LongSearch
from oemof_caes.solving.mip.polishing import Solver, polish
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
) -> SolverResult:
    """The best schedule found, with the duals that result from fixing its integers.

    Where the windows give up, and after them if `one_piece` is set, the whole is searched.
    """
    settings, found = settings.until(settings.deadline), SolverResult("failed")
    if is_long(programme):
        found = LongSearch(programme, settings, solve_linear, search).run()
    open_gap = found.x is not None and not _is_proven(programme, found, settings)
    if found.status == "failed" or (settings.one_piece and open_gap):
        with journal.stage("Searching the whole horizon"):
            if settings.name == "highs" and found.x is not None:
                whole = run_highs(programme, settings, found.x)
            else:
                whole = search(programme, settings)
        found = _better(programme, found, polish(programme, whole, settings, solve_linear) or whole)
    return replace(found, status="optimal") if _is_proven(programme, found, settings) else found


def _is_proven(programme: Programme, found: SolverResult, settings: SolverSettings) -> bool:
    return found.x is not None and within_gap(
        programme.objective(found.x), found.bound, settings.gap
    )


def _better(programme: Programme, earlier: SolverResult, later: SolverResult) -> SolverResult:
    """The cheaper schedule with the higher bound."""
    bound = max((b for b in (earlier.bound, later.bound) if b is not None), default=None)
    if earlier.x is not None and (
        later.x is None or programme.objective(earlier.x) < programme.objective(later.x)
    ):
        late = later.status == "time-limit"
        return replace(earlier, status=later.status if late else earlier.status, bound=bound)
    return replace(later, bound=bound)
