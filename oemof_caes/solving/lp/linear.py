"""The exact solution of a linear programme, by the route that suits its size."""

from __future__ import annotations

import ctypes
import sys
import time

import numpy as np

from oemof_caes import journal
from oemof_caes.algebra.programme import Answer, Programme
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.lp.margin import unlimited
from oemof_caes.solving.lp.memory import current_memory
from oemof_caes.solving.lp.pieces import step_count
from oemof_caes.solving.lp.reduction import Reduction, reduce
from oemof_caes.solving.lp.sifting import sift
from oemof_caes.solving.lp.warm_start import warm_start
from oemof_caes.solving.settings import SolverSettings

_SMALL_ROWS = 20_000
_SHORT_STEPS = 240


def solve_linear(programme: Programme, settings: SolverSettings) -> Answer:
    """Solve a programme without integers exactly, with a dual for every row."""
    if is_small(programme):
        return run_highs(programme, settings)
    return solve_reduced(reduce(programme), settings)


def is_small(programme: Programme) -> bool:
    """Whether HiGHS alone is about as fast."""
    return len(programme.row_step) < _SMALL_ROWS


def solve_reduced(reduction: Reduction, settings: SolverSettings) -> Answer:
    """`solve_linear`, for callers who have let go of the original programme to save memory."""
    programme, found = reduction.programme, Answer("failed")
    deadline = time.monotonic() + (settings.time_limit or np.inf)
    if (programme.lower > programme.upper + 1e-7).any():
        return Answer("infeasible")
    if not is_small(programme) and step_count(programme) >= _SHORT_STEPS:
        found = _solve_from_pieces(programme, deadline)
    if found.status == "failed":
        left = None if settings.time_limit is None else max(deadline - time.monotonic(), 1e-9)
        with journal.stage("Solving the whole horizon"):
            found = run_highs(programme, settings.model_copy(update={"time_limit": left}))
    if found.x is None or found.duals is None:
        return Answer(found.status)
    return Answer("optimal", *reduction.restore(found.x, found.duals), programme.objective(found.x))


def _solve_from_pieces(programme: Programme, deadline: float) -> Answer:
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
        return Answer(status)
    if memory:
        memory.keep(programme, vertex)
    return Answer(status, vertex.x, vertex.duals)


def _return_freed_memory() -> None:
    """glibc keeps the pages of freed arrays, though they are too scattered for HiGHS to use."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
