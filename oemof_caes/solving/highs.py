"""The one way to HiGHS: it loads a programme, keeps a deadline, obeys Ctrl-C and frees memory."""

from __future__ import annotations

import threading
import time
from typing import Self

import highspy
import numpy as np

from oemof_caes.algebra.expression import Floats, Integers
from oemof_caes.algebra.programme import Programme, SolverResult, Status
from oemof_caes.solving.settings import SolverSettings

Option = bool | int | float | str

# Devex pricing spares the steepest-edge weights, which cost a solve per row before the first
# iteration. That pays on a small programme, and from a good basis.
DEVEX = {"simplex_dual_edge_weight_strategy": 1}

_STATUS: dict[str, Status] = {
    "kOptimal": "optimal",
    "kModelEmpty": "optimal",
    "kInfeasible": "infeasible",
    "kUnboundedOrInfeasible": "infeasible",  # the diagnosis tells the two apart
    "kUnbounded": "unbounded",
    "kTimeLimit": "time-limit",
    "kSolutionLimit": "feasible",  # also the limit on nodes
    "kObjectiveTarget": "feasible",
}
_BRIEF_ENTRIES = 20_000  # a linear programme with fewer is done before anyone presses Ctrl-C


class Highs:
    """A programme in HiGHS, where each run starts from the last. A `with` block frees it.

    No run outlasts `deadline`, a reading of `time.monotonic`. `options` are HiGHS's own.
    """

    def __init__(self, programme: Programme, deadline: float = np.inf, **options: Option) -> None:
        self.programme, self.deadline = programme, deadline
        self._integer = bool(programme.integer.any())
        self.api = highspy.Highs()
        self.set(output_flag=False, **options)
        p, matrix = programme, programme.matrix
        layout = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
        numbers = p.offset, p.cost, p.lower, p.upper, p.row_lower, p.row_upper
        entries = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
        sizes = *matrix.shape[::-1], matrix.nnz
        self.api.passModel(*sizes, *layout, *numbers, *entries, p.integer.astype(np.int32))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if error is None:  # after Ctrl-C, HiGHS may still be at work
            vars(self.api).clear()  # its callbacks refer back to it
            del self.api

    def set(self, **options: Option) -> None:
        for name, value in options.items():
            self.api.setOptionValue(name, value)

    def change_costs(self, columns: Integers, cost: Floats) -> None:
        self.api.changeColsCost(len(columns), columns.astype(np.int32), cost)

    def change_bounds(self, columns: Integers, lower: Floats, upper: Floats) -> None:
        self.api.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def run(self) -> Status:
        """Solve, and say how that ended."""
        if (left := self.deadline - time.monotonic()) <= 0:
            return "time-limit"
        self.set(time_limit=self.api.getRunTime() + left)  # HiGHS counts the time of all runs
        brief = not self._integer and self.api.getNumNz() <= _BRIEF_ENTRIES
        if brief or threading.current_thread() is not threading.main_thread():
            self.api.run()
        else:
            _run_in_thread(self.api)
        return _STATUS.get(self.api.getModelStatus().name, "failed")

    def solve(self, start: Floats | None = None) -> SolverResult:
        """Run, and read the result. `start` is a solution for a mixed-integer search to improve."""
        if time.monotonic() >= self.deadline:
            return SolverResult("time-limit")
        if start is not None:
            self.api.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        status, info = self.run(), self.api.getInfo()
        if status not in ("optimal", "feasible", "time-limit"):
            return SolverResult(status)
        bound = info.mip_dual_bound if self._integer and np.isfinite(info.mip_dual_bound) else None
        if status != "optimal" and info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return SolverResult("failed" if status == "feasible" else status, bound=bound)
        solution = self.api.getSolution()
        x = np.array(solution.col_value)
        if status == "optimal" and not self._integer:
            return SolverResult(
                status, x, np.array(solution.row_dual), info.objective_function_value
            )
        return SolverResult(status, x, bound=bound)


def run_highs(
    programme: Programme, settings: SolverSettings, start: Floats | None = None, **options: Option
) -> SolverResult:
    """Solve once, to the gap and by the deadline of `settings`."""
    if programme.plainly_infeasible():
        return SolverResult("infeasible")
    if not len(programme.cost):  # HiGHS has no duals for such a programme
        return SolverResult(
            "optimal", np.empty(0), np.zeros(len(programme.row_lower)), programme.offset
        )
    with Highs(programme, settings.deadline, **{"mip_rel_gap": settings.gap, **options}) as highs:
        return highs.solve(start)


def _run_in_thread(api: highspy.Highs) -> None:
    """Wait for HiGHS instead of calling it: presolve and searches are long deaf to Ctrl-C."""

    def work() -> None:
        try:
            api.run()
            api.resetThreadScheduler(False)  # or Windows may hang when the thread ends
        finally:
            done.set()

    api.HandleUserInterrupt = True
    done = threading.Event()
    threading.Thread(target=work, daemon=True).start()
    try:
        while not done.wait(0.2):
            pass
    except BaseException:
        api.cancelSolve()
        done.wait(2.0)
        raise
