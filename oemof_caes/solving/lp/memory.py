"""Carries the optimal basis from one solve to the next."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from oemof_caes.algebra.programme import WHOLE_HORIZON, Programme
from oemof_caes.solving.lp.simplex import Vertex, at_upper

# Shares of the columns and rows that may differ for the old optimum to be near the new one.
_FEW_COLUMNS = 0.03
_FEW_ROWS = 0.001


class BasisMemory:
    """Lets a long programme start from the optimum of the last one with the same structure.

    Costs, bounds and coefficients may differ. The cost found is that of a fresh solve, but among
    schedules of equal cost the choice may be another.
    """

    def __init__(self) -> None:
        self._last: tuple[Programme, Vertex] | None = None

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Every solve by the sparse engine inside this block reads and renews the memory."""
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)

    def keep(self, programme: Programme, vertex: Vertex) -> None:
        self._last = programme, vertex

    def recall(self, programme: Programme) -> tuple[Vertex | None, bool]:
        """The last optimum on this programme's bounds, and whether only a few units differ.

        If more do, the vertex is ready to be cut into pieces.
        """
        if (last := self._last) is None or not _same_structure(last[0], programme):
            return None, False
        old, vertex = last[0], last[1].copy()
        bound = np.where(at_upper(vertex.x, old.lower, old.upper), programme.upper, programme.lower)
        moves = ~vertex.basic_columns & np.isfinite(bound)
        vertex.x[:] = np.clip(np.where(moves, bound, vertex.x), programme.lower, programme.upper)
        if not (near := _few_changes(old, programme)):
            vertex.basic_rows[programme.row_step == WHOLE_HORIZON] = True
            vertex.basic_columns[programme.column_step == WHOLE_HORIZON] = False
        return vertex, near


_current: ContextVar[BasisMemory | None] = ContextVar("basis memory", default=None)


def current_memory() -> BasisMemory | None:
    """The memory in use, if any."""
    return _current.get()


def _same_structure(old: Programme, new: Programme) -> bool:
    return (
        np.array_equal(old.column_step, new.column_step)
        and np.array_equal(old.matrix.indptr, new.matrix.indptr)
        and np.array_equal(old.matrix.indices, new.matrix.indices)
    )


def _few_changes(old: Programme, new: Programme) -> bool:
    columns = (old.cost != new.cost) | (old.lower != new.lower) | (old.upper != new.upper)
    columns[new.matrix.indices[old.matrix.data != new.matrix.data]] = True
    rows = (old.row_lower != new.row_lower) | (old.row_upper != new.row_upper)
    couplings = rows[new.row_step == WHOLE_HORIZON].any()
    return bool(columns.mean() <= _FEW_COLUMNS and rows.mean() <= _FEW_ROWS and not couplings)
