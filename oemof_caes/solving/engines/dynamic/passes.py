"""Runs the kernels over the horizon, a stretch at a time and within a limit on memory."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from oemof_caes import journal
from oemof_caes.algebra.expression import Floats, Integers, Mask
from oemof_caes.solving.engines.dynamic import records
from oemof_caes.solving.engines.dynamic.records import SLACK, Records, zeros
from oemof_caes.solving.engines.dynamic.recursion import Workspace, backward, forward

KEPT_BYTES = 200e6  # value functions beyond this are computed again on the way forwards
MOST_PIECES = 600
_FUNCTIONS_PER_STRETCH = 1500
_FIRST_POOL = 100_000  # pieces; it doubles when it runs full


def new_workspace(
    plant: Records,
    steps: Records,
    successors: Integers,
    opens_product: Mask,
    opens_span: Mask,
    offers: Records,
    eligible: Mask,
) -> Workspace:
    """The arrays of a pass, with room for the kernels to work in."""
    products = np.flatnonzero(np.append(opens_product, True))
    spans = np.flatnonzero(np.append(opens_span[opens_product], True))
    states, rows = successors.shape[1], 4 * np.diff(products).max() + 6
    plant.most_pieces = MOST_PIECES
    return Workspace(
        plant=plant,
        steps=steps,
        offers=offers,
        eligible=np.ascontiguousarray(eligible),
        successors=successors,
        products=products,
        spans=spans,
        schedule=zeros(len(steps), records.DECISION),
        pool=zeros(_FIRST_POOL, records.PIECE),
        move=zeros(1, records.MOVE),
        rows=zeros(rows, records.ROW),
        edges=zeros((2, rows), records.EDGE),
        known=np.zeros((4, states, 2), dtype=np.int64),
        inner=np.zeros((np.diff(spans).max() + 1, states, 2), dtype=np.int64),
    )


def line(low: float, high: float, slope: float) -> Records:
    """The function `slope * level` between two levels."""
    piece = zeros(1, records.PIECE)
    piece.left, piece.right, piece.slope = max(0, low - SLACK), min(1, high + SLACK), slope
    return piece


def evaluate(function: Records, levels: Floats) -> Floats:
    """A function's values; minus infinity where it has none."""
    at = levels[:, None]
    inside = (function.left - SLACK <= at) & (at <= function.right + SLACK)
    values = np.where(inside, function.intercept + function.slope * at, -np.inf)
    return values.max(axis=1, initial=-np.inf)


def greatest_difference(minuend: Records, subtrahend: Records) -> tuple[float, float]:
    """The most by which one function exceeds another where both exist, and the level there."""
    left = np.maximum.outer(minuend.left, subtrahend.left)
    right = np.minimum.outer(minuend.right, subtrahend.right)
    slope = np.subtract.outer(minuend.slope, subtrahend.slope)
    level = np.where(slope > 0, right, left)
    difference = np.subtract.outer(minuend.intercept, subtrahend.intercept) + slope * level
    difference[left >= right] = -np.inf
    if not difference.size:
        return -np.inf, 0.0
    return float(difference.max()), float(level.flat[difference.argmax()])


@dataclass(frozen=True, eq=False)
class _Functions:
    """Value functions outside the pool: `tables[span, state]` is a range of `pieces`."""

    pieces: Records
    tables: Integers

    def earliest(self) -> _Functions:
        first, stop = self.tables[0].min(), self.tables[0].max()
        return _Functions(self.pieces[first:stop].copy(), self.tables[:1] - first)


class Pass:
    """The value functions for a last level that is worth `final`, and the walk through them.

    Attributes:
        initial: What the whole horizon can earn at most, by the level at its start.
        by_state: The same for each state of the machines; `initial` has both off.

    Raises:
        TimeoutError: The `deadline`, a reading of `time.monotonic`, has passed.
    """

    def __init__(
        self,
        work: Workspace,
        final: Records,
        deadline: float = np.inf,
        recursion: Callable[[Workspace, int, Integers, int], int] = backward,
        effort: int = 0,
    ) -> None:
        """`effort` shortens the stretches where a span takes longer than its offers suggest."""
        self._work, self._recursion = work, recursion
        states, spans = work.successors.shape[1], len(work.spans) - 1
        stride = max(8, _FUNCTIONS_PER_STRETCH // (states * (effort or work.offers.shape[1])))
        self._stretches = list(pairwise([*range(0, spans, stride), spans]))
        self._after: dict[int, _Functions] = {}
        self._kept: dict[int, _Functions] = {}
        later = _Functions(final, np.tile([0, len(final)], (1, states, 1)).astype(np.int64))
        kept_bytes = 0
        with journal.stage("Valuing the stored energy", len(self._stretches)) as advance:
            for first, stop in reversed(self._stretches):
                if time.monotonic() > deadline:
                    raise TimeoutError
                self._after[first] = later
                functions = self._backward(first, stop)
                kept_bytes += functions.pieces.nbytes
                if kept_bytes <= KEPT_BYTES:
                    self._kept[first] = functions
                later = functions.earliest()
                advance()
        self.by_state = [later.pieces[first:stop] for first, stop in later.tables[0]]
        self.initial = self.by_state[0]

    def walk(self, level: float) -> tuple[Records, float] | None:
        """The best schedule from a level, and its last level. None at a dead end."""
        state = 0
        for first, stop in self._stretches:
            functions = self._kept.get(first) or self._backward(first, stop)
            while True:
                top = self._load(functions.pieces)
                with compiling(forward):
                    reached = forward(self._work, first, functions.tables, top, level, state)
                if not self._ran_full():
                    break
            level, state = reached
            if state < 0:
                return None
        return self._work.schedule.copy(), level

    def _backward(self, first: int, stop: int) -> _Functions:
        after = self._after[first]
        tables = np.repeat(after.tables, stop - first + 1, axis=0)
        while True:
            top = self._load(after.pieces)
            with compiling(self._recursion):
                top = self._recursion(self._work, first, tables, top)
            if not self._ran_full():
                pieces = self._work.pool[:top].view(np.uint8).copy()  # records copy field by field
                return _Functions(pieces.view(self._work.pool.dtype), tables)

    def _load(self, pieces: Records) -> int:
        if len(pieces) >= len(self._work.pool):
            self._work = self._work._replace(pool=zeros(2 * len(pieces), records.PIECE))
        self._work.pool[: len(pieces)].view(np.uint8)[:] = pieces.view(np.uint8)
        return len(pieces)

    def _ran_full(self) -> bool:
        pool = self._work.pool
        if full := bool(pool[-1].offer):
            self._work = self._work._replace(pool=zeros(2 * len(pool), records.PIECE))
        return full


def compiling(kernel: object) -> AbstractContextManager[object]:
    if getattr(kernel, "signatures", True):  # plain Python has none
        return nullcontext()
    return journal.stage("Loading the dynamic engine (the first run compiles it)")
