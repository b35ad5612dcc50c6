"""The exact optimum of a long linear programme with open sizes, by Benders' decomposition (1962).

A size acts on every step, so each simplex iteration with a size in the basis touches the whole
horizon. Instead, one dispatch at fixed sizes is solved again and again from its last basis, and its
cuts move the sizes. The same search in longer steps says where to start. Only the last few
iterations are those of the whole programme, and they make the cost and the duals exact.
"""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace

import numpy as np
from scipy import sparse

from oemof_caes import journal
from oemof_caes.algebra.expression import Floats, Mask
from oemof_caes.algebra.programme import ALL, WHOLE_HORIZON, Programme, SolverResult, Status
from oemof_caes.solving.highs import DEVEX, run_highs
from oemof_caes.solving.lp.aggregation import Families, aggregate
from oemof_caes.solving.lp.dispatch import Subproblem
from oemof_caes.solving.lp.master import Master
from oemof_caes.solving.lp.pricing import with_holding_costs
from oemof_caes.solving.lp.simplex import Simplex, Vertex
from oemof_caes.solving.lp.warm_start import Cuts, middle, warm_start
from oemof_caes.solving.settings import SolverSettings

# Tuned on benchmarks/sizing.py; they change the time, never the optimum.
_COARSER = 4  # steps that become one
_FEW_ROWS, _FEW_STEPS = 6000, 150  # below either, a coarse programme goes to HiGHS as it is
_ROUGH, _FINE = 3e-4, 1e-6  # the share of the cost left to gain when a search ends
_ROUNDS, _ROUNDS_PER_SIZE = 40, 10
_STEPS_PER_SIZE = 3  # with fewer, the cuts take longer than the simplex method
_FEW_ITERATIONS = 2500
_PRIMAL = 4  # HiGHS's simplex_strategy


def open_sizes(programme: Programme) -> Mask:
    """The columns that are not fixed and act on much of the horizon, such as investments."""
    entries = np.bincount(programme.matrix.indices, minlength=len(programme.cost))
    single = programme.column_step == WHOLE_HORIZON
    return single & programme.widespread(entries) & (programme.lower < programme.upper)


def solve_with_sizes(
    programme: Programme, families: Families, deadline: float, earlier: Floats | None = None
) -> SolverResult:
    """Solve a programme that is sorted by step; `earlier` is the optimum of a similar one.

    At the deadline it returns the best sizes so far with their schedule. `failed` means that the
    programme is better solved in one piece.
    """
    sizes = open_sizes(programme)
    if np.count_nonzero(sizes) * _STEPS_PER_SIZE > programme.step_count:
        return SolverResult("failed")
    with journal.stage("Searching for the sizes"):
        search = _search(with_holding_costs(programme), families, sizes, deadline, _FINE, earlier)
    if search.best is None:
        return SolverResult("infeasible" if search.master.is_infeasible() else search.status)
    with journal.stage("Solving the whole horizon"):
        start = search.best.copy()
        start.x[sizes] = search.master.rounded()
        found = _finish(programme, sizes, start, deadline)
    if found.status == "time-limit":
        return SolverResult("time-limit", search.best.x)
    return found


class _Search:
    """Trials on one programme. `best` is its cheapest vertex with the sizes outside the basis."""

    def __init__(
        self, programme: Programme, sizes: Mask, guess: Floats, curvature: Floats | None
    ) -> None:
        self.dispatch, self.guess = Subproblem(programme, sizes), guess
        cost = programme.objective(guess)
        self.master = Master(self.dispatch.of_sizes, guess[sizes], cost, curvature)
        self.best: Vertex | None = None
        self.status: Status = "failed"

    def run(self, tolerance: float, deadline: float) -> None:
        dispatch, master, simplex = self.dispatch, self.master, None
        with ExitStack() as solvers:
            for _ in range(_ROUNDS + _ROUNDS_PER_SIZE * len(master.centre)):
                if (trial := master.trial(tolerance)) is None:
                    return
                if crossing := dispatch.place(trial):
                    master.add(crossing)
                    continue
                if simplex is None or (status := self._again(simplex)) == "failed":
                    solvers.close()
                    simplex = solvers.enter_context(Simplex(dispatch.programme, deadline, **DEVEX))
                    simplex.start_from(self._first_basis(deadline), perturbed=False)
                    status = simplex.run()
                if not self._learn(simplex, status):
                    self.status = status if status == "time-limit" else "failed"
                    return

    def _again(self, simplex: Simplex) -> Status:
        """Solve from the last basis. It fails where starting from pieces would be quicker."""
        simplex.take_bounds(placed := self.dispatch.programme)
        simplex.set(simplex_iteration_limit=max(_FEW_ITERATIONS, len(placed.row_step) // 8))
        return simplex.run()

    def _first_basis(self, deadline: float) -> Vertex:
        """From pieces, between which the stores keep the levels of the best schedule known."""
        placed, others = self.dispatch.programme, ~self.dispatch.sizes
        guess = self.guess if self.best is None else self.best.x
        start = Vertex.slack(guess.clip(placed.lower, placed.upper), len(placed.row_step))
        if len(placed.row_step) > _FEW_ROWS:
            alone = placed.part(ALL, others, placed.lower)
            start.put(ALL, others, warm_start(alone, deadline, Cuts(rounds=1), start.x[others])[0])
        return start

    def _learn(self, simplex: Simplex, status: Status) -> bool:
        """Hand the last run's cut to the master; False if it has none."""
        dispatch = self.dispatch
        if status == "optimal":
            vertex = simplex.vertex()
            cost = dispatch.programme.objective(vertex.x)
            if self.master.add(dispatch.optimality_cut(cost, vertex.duals)):
                self.best = dispatch.lifted(vertex)
            return True
        if status == "infeasible" and (cut := dispatch.feasibility_cut(simplex.dual_ray())):
            self.master.add(cut)
            return True
        return False


def _search(
    programme: Programme,
    families: Families,
    sizes: Mask,
    deadline: float,
    tolerance: float,
    guess: Floats | None = None,
) -> _Search:
    """Search from `guess`, or else from the best sizes in longer steps."""
    curvature = None
    if guess is None:
        coarse, coarse_families, columns = aggregate(programme, families, _COARSER)
        if len(coarse.row_step) < _FEW_ROWS or coarse.step_count < _FEW_STEPS:
            x = run_highs(coarse, SolverSettings().until(deadline)).x
        else:
            coarse_sizes = np.bincount(columns, sizes) > 0
            rough = _search(coarse, coarse_families, coarse_sizes, deadline, _ROUGH)
            x, curvature = rough.best.x if rough.best else None, rough.master.curvature
        guess = middle(programme) if x is None else x[columns]
    search = _Search(programme, sizes, guess, curvature)
    search.run(tolerance, deadline)
    return search


def _finish(programme: Programme, sizes: Mask, start: Vertex, deadline: float) -> SolverResult:
    """The primal simplex method from `start`, with a column for more and for less of each size."""
    entries, cost, at = programme.matrix[:, sizes], programme.cost[sizes], start.x[sizes]
    room = np.concatenate([programme.upper[sizes] - at, at - programme.lower[sizes]])
    moves = programme.fixed(sizes, start.x).widened(
        sparse.hstack([entries, -entries]),
        np.concatenate([cost, -cost]),
        np.full(len(room), WHOLE_HORIZON),
    )
    moves = replace(moves, upper=np.concatenate([moves.upper[: len(sizes)], room]))
    begin = Vertex.slack(np.zeros(len(moves.cost)), len(moves.row_step))
    begin.put(ALL, slice(len(sizes)), start)
    with Simplex(moves, deadline, simplex_strategy=_PRIMAL) as simplex:
        simplex.start_from(begin, perturbed=False)
        if (status := simplex.run()) != "optimal":
            return SolverResult(status if status in ("time-limit", "unbounded") else "failed")
        found = simplex.vertex()
    x, more, less = np.split(found.x, [len(sizes), len(sizes) + len(at)])
    x[sizes] += more - less
    return SolverResult("optimal", x, found.duals, programme.objective(x))
