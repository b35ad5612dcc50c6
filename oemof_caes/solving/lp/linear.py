"""The exact solution of a linear programme, by the route that suits its size."""

from __future__ import annotations

import ctypes
import sys
from dataclasses import replace

import numpy as np

from oemof_caes import journal
from oemof_caes.algebra.programme import Programme, SolverResult
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.lp.memory import current_memory
from oemof_caes.solving.lp.pricing import unlimited
from oemof_caes.solving.lp.reduction import Reduction, reduce
from oemof_caes.solving.lp.sifting import sift
from oemof_caes.solving.lp.simplex import Vertex
from oemof_caes.solving.lp.sizing import open_sizes, solve_with_sizes
from oemof_caes.solving.lp.warm_start import warm_start
from oemof_caes.solving.settings import SolverSettings

# Below either, cutting the horizon saves no time on benchmarks/regional.py.
_SMALL_ROWS = 20_000
_SHORT_STEPS = 240


def solve_linear(programme: Programme, settings: SolverSettings) -> SolverResult:
    """Solve a programme without integers exactly, with a dual for every row."""
    if len(programme.row_step) < _SMALL_ROWS:
        return run_highs(programme, settings)
    return solve_reduced(reduce(programme), settings)


def solve_reduced(reduction: Reduction, settings: SolverSettings) -> SolverResult:
    """`solve_linear`, for callers who have let go of the original programme to save memory."""
    programme, found = reduction.programme, SolverResult("failed")
    deadline = settings.deadline
    if programme.plainly_infeasible():
        return SolverResult("infeasible")
    if len(programme.row_step) >= _SMALL_ROWS and programme.step_count >= _SHORT_STEPS:
        sized = open_sizes(programme).any()
        found = _size(reduction, deadline) if sized else _solve_from_pieces(programme, deadline)
    if found.status == "failed":
        with journal.stage("Solving the whole horizon"):
            found = run_highs(programme, settings.until(deadline))
    if found.x is None:
        return SolverResult(found.status)
    unpriced = found.duals is None
    duals = np.zeros(len(programme.row_step)) if found.duals is None else found.duals
    x, duals = reduction.restore(found.x, duals)
    if unpriced:
        return SolverResult(found.status, x, bound=found.bound)
    return SolverResult("optimal", x, duals, programme.objective(found.x))


def _size(reduction: Reduction, deadline: float) -> SolverResult:
    programme, memory = reduction.programme, current_memory()
    earlier = memory.recall(programme)[0] if memory else None
    start = earlier.x if earlier else None
    found = solve_with_sizes(programme, reduction.families, deadline, start)
    if memory and found.x is not None:
        values = Vertex.slack(found.x, len(programme.row_step))
        memory.keep(programme, replace(values, basic_columns=~values.basic_columns))
    return found


def _solve_from_pieces(programme: Programme, deadline: float) -> SolverResult:
    memory = current_memory()
    _return_freed_memory()
    start, near = memory.recall(programme) if memory else (None, False)
    if start is not None and near:
        doubtful = unlimited(programme)
    else:
        start, doubtful = warm_start(programme, deadline, earlier=start)
    _return_freed_memory()
    with journal.stage("Solving the whole horizon"):
        status, vertex = sift(programme, start, doubtful, deadline)
    if status != "optimal":
        return SolverResult(status)
    if memory:
        memory.keep(programme, vertex)
    return SolverResult(status, vertex.x, vertex.duals)


def _return_freed_memory() -> None:
    """glibc keeps the pages of freed arrays, though they are too scattered for HiGHS to use."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
