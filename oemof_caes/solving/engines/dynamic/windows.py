"""Linear programmes over a long horizon, solved a window at a time so that the cost is linear."""

from __future__ import annotations

import time
from dataclasses import replace
from itertools import pairwise

import numpy as np

from oemof_caes import journal
from oemof_caes.algebra.expression import Floats, Integers, Mask
from oemof_caes.algebra.programme import Answer, Programme
from oemof_caes.solving import highs

_DEVEX = 1  # on windows of this size, cheaper pricing than HiGHS's own choice


class Windows:
    """A programme with its columns in the order of time, cut only where `may_cut` allows.

    No window is begun after the `deadline`, a reading of `time.monotonic`.
    """

    def __init__(self, programme: Programme, may_cut: Mask, deadline: float = np.inf) -> None:
        self._programme, self._deadline = programme, deadline
        self._cuts = np.flatnonzero(np.append(may_cut, True))
        self._order = np.argsort(programme.column_step, kind="stable")
        self._step = programme.column_step[self._order]
        self._matrix = programme.matrix.tocsc()[:, self._order]
        self._row_sizes = np.diff(programme.matrix.indptr)

    def polish(self, x: Floats, length: int, shift: int) -> Floats:
        """Re-optimise each window of about `length` steps, with all else and the integers fixed."""
        programme, x = self._programme.committed(x), x.copy()
        activity, edges = programme.matrix @ x, self._edges(length, shift)
        with journal.stage("Polishing the schedule", len(edges) - 1) as advance:
            for first, stop in pairwise(edges):
                if time.monotonic() > self._deadline:
                    break
                columns, rows, part = self._part(programme, first, stop)
                outside = activity[rows] - part.matrix @ x[columns]
                part.row_lower[:] -= outside
                part.row_upper[:] -= outside
                found = _solve(part)
                if found.x is not None:
                    x[columns] = found.x
                    activity[rows] = outside + part.matrix @ found.x
                advance()
        return x

    def relax(self, length: int, ahead: int, duals: Floats) -> Answer:
        """A Lagrangian bound close to that of the linear relaxation, and the windows' solutions.

        Each window looks `ahead` steps beyond its end, and so prices the rows that cross the end
        for the next window. Rows that no window holds whole keep their given `duals`. Whatever the
        prices, the bound is valid; the solutions need not join up.
        """
        programme, duals = self._programme.relaxed(), duals.copy()
        x, edges = np.zeros(len(programme.cost)), self._edges(length, 0)
        with journal.stage("Bounding the margin", len(edges) - 1) as advance:
            for first, stop in pairwise(edges):
                if time.monotonic() > self._deadline:
                    return Answer("time-limit")
                columns, rows, part = self._part(programme, first, self._cut_after(stop + ahead))
                whole = np.diff(part.matrix.indptr) == self._row_sizes[rows]
                found = _solve(_priced(part, whole, duals[rows]))
                if found.x is None or found.duals is None:
                    return Answer(found.status)
                x[columns] = found.x
                due = (part.matrix[whole] != 0) @ (part.column_step < stop)
                duals[rows[whole][due]] = found.duals[due]
                advance()
        return Answer("optimal", x, bound=_lagrangian(programme, duals))

    def _cut_after(self, step: int) -> int:
        return int(self._cuts[np.searchsorted(self._cuts[:-1], step)])

    def _edges(self, length: int, shift: int) -> list[int]:
        end = int(self._cuts[-1])
        inner = range(length + shift, end - length // 2, length)
        return sorted({0, *map(self._cut_after, inner), end})

    def _part(
        self, whole: Programme, first: int, stop: int
    ) -> tuple[Integers, Integers, Programme]:
        """The columns of some steps, the rows that touch them, and the programme of the two."""
        span = slice(*np.searchsorted(self._step, [first, stop]))
        columns, block = self._order[span], self._matrix[:, span]
        rows, numbers = np.unique(block.indices, return_inverse=True)
        block = type(block)((block.data, numbers, block.indptr), (len(rows), len(columns)))
        part = Programme(
            cost=whole.cost[columns],
            offset=0.0,
            lower=whole.lower[columns],
            upper=whole.upper[columns],
            integer=whole.integer[columns],
            matrix=block.tocsr(),
            row_lower=whole.row_lower[rows],
            row_upper=whole.row_upper[rows],
            column_step=whole.column_step[columns],
            row_step=whole.row_step[rows],
        )
        return columns, rows, part


def _solve(part: Programme) -> Answer:
    solver = highs.load(part)
    solver.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)
    highs.run(solver)
    found = highs.answer(solver, integer=False)
    highs.release(solver)
    return found


def _priced(part: Programme, kept: Mask, duals: Floats) -> Programme:
    """The programme with only the `kept` rows; the others enter the cost at their duals."""
    return replace(
        part,
        cost=part.cost - np.where(kept, 0.0, duals) @ part.matrix,
        matrix=part.matrix[kept],
        row_lower=part.row_lower[kept],
        row_upper=part.row_upper[kept],
        row_step=part.row_step[kept],
    )


def _lagrangian(programme: Programme, duals: Floats) -> float | None:
    """The least cost when every row is replaced by its dual: a lower bound for any duals."""
    sides = np.where(duals > 0, programme.row_lower, programme.row_upper)
    duals = np.where(np.isfinite(sides), duals, 0.0)
    reduced = programme.cost - duals @ programme.matrix
    limits = np.where(reduced > 0, programme.lower, programme.upper)
    open_ended = ~np.isfinite(limits)
    if (np.abs(reduced[open_ended]) > 1e-6).any():  # beyond the solver's dual tolerance
        return None
    rows, columns = duals != 0, ~open_ended
    return float(programme.offset + duals[rows] @ sides[rows] + reduced[columns] @ limits[columns])
