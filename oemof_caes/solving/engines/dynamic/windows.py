"""Linear programmes over a long horizon, solved a window at a time so that the cost is linear."""

from __future__ import annotations

import time
from itertools import pairwise

import numpy as np

from oemof_caes import journal
from oemof_caes.algebra.expression import Floats, Integers, Mask
from oemof_caes.algebra.programme import TOLERANCE, Outcome, Programme
from oemof_caes.solving.highs import DEVEX, Highs


class TimeWindows:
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
        programme, x = self._programme.with_integers_fixed(x), x.copy()
        edges = self._edges(length, shift)
        with journal.stage("Polishing the schedule", len(edges) - 1) as advance:
            for first, stop in pairwise(edges):
                if time.monotonic() > self._deadline:
                    break
                rows, columns = self._select(first, stop)
                if (found := _solve(programme.part(rows, columns, x))).x is not None:
                    x[columns] = found.x
                advance()
        return x

    def relax(self, length: int, ahead: int, duals: Floats) -> Outcome:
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
                    return Outcome("time-limit")
                rows, columns = self._select(first, self._cut_after(stop + ahead))
                part = programme.part(rows, columns)
                whole = np.diff(part.matrix.indptr) == self._row_sizes[rows]
                found = _solve(part.lagrangian(duals[rows] * ~whole).part(whole))
                if found.x is None or found.duals is None:
                    return Outcome(found.status)
                x[columns] = found.x
                due = (part.matrix[whole] != 0) @ (part.column_step < stop)
                duals[rows[whole][due]] = found.duals[due]
                advance()
        return Outcome("optimal", x, bound=_least_without_rows(programme.lagrangian(duals)))

    def _cut_after(self, step: int) -> int:
        return int(self._cuts[np.searchsorted(self._cuts[:-1], step)])

    def _edges(self, length: int, shift: int) -> list[int]:
        end = int(self._cuts[-1])
        inner = range(length + shift, end - length // 2, length)
        return sorted({0, *map(self._cut_after, inner), end})

    def _select(self, first: int, stop: int) -> tuple[Integers, Integers]:
        """The rows that touch some steps, and the columns of those steps."""
        span = slice(*np.searchsorted(self._step, [first, stop]))
        entries = slice(*self._matrix.indptr[[span.start, span.stop]])
        return np.unique(self._matrix.indices[entries]), self._order[span]


def _solve(part: Programme) -> Outcome:
    with Highs(part, **DEVEX) as highs:
        return highs.solve()


def _least_without_rows(programme: Programme) -> float | None:
    """The least cost within the bounds of the columns alone."""
    limits = np.where(programme.cost > 0, programme.lower, programme.upper)
    open_ended = ~np.isfinite(limits)
    if (np.abs(programme.cost[open_ended]) > 10 * TOLERANCE).any():
        return None
    return programme.objective(np.where(open_ended, 0.0, limits))
