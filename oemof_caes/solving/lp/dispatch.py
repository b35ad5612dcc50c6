"""A programme at given sizes, in which the rows that a size limits have become column bounds."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from oemof_caes.algebra.expression import Floats, Integers, Mask
from oemof_caes.algebra.programme import ALL, TOLERANCE, Programme
from oemof_caes.solving.lp.simplex import Vertex, at_upper


@dataclass(frozen=True, eq=False)
class CuttingPlane:
    """`value + slope @ (sizes - at)` is never above the cost of any sizes that have a schedule.

    For a feasibility cut, read zero in place of that cost.
    """

    at: Floats
    value: float
    slope: Floats
    feasible: bool = True


class _Side:
    """The lower (`sign` 1) or upper (-1) bounds that rows of one column and some sizes set."""

    def __init__(self, whole: Programme, rows: Integers, sizes: Mask, sign: int) -> None:
        entries = whole.matrix[rows]
        own = entries[:, ~sizes]
        limits = np.where(sign * own.data > 0, whole.row_lower[rows], whole.row_upper[rows])
        exists = np.isfinite(limits)
        self.sign, self.rows = sign, rows[exists]
        self.columns, self.factors = own.indices[exists], own.data[exists]
        self.base = limits[exists] / self.factors
        self.slopes = sparse.diags_array(-1 / self.factors) @ entries[exists][:, sizes]
        self.own = (whole.lower if sign > 0 else whole.upper)[~sizes]

    def at(self, sizes: Floats) -> tuple[Floats, Integers]:
        """Each column's bound, and which of `rows` sets it; -1 where it is the column's own."""
        values, bounds = self.base + self.slopes @ sizes, self.own.copy()
        (np.maximum if self.sign > 0 else np.minimum).at(bounds, self.columns, values)
        setter = np.full(len(bounds), -1)
        setting = np.flatnonzero(values == bounds[self.columns])
        setter[self.columns[setting]] = setting
        return bounds, setter


class Subproblem:
    """Splits a programme at its `sizes`; `place` moves them.

    `programme` keeps all columns, with the sizes fixed. It has neither the rows that became
    bounds, nor those of sizes alone, which are in `of_sizes`.
    """

    def __init__(self, whole: Programme, sizes: Mask) -> None:
        self.whole, self.sizes = whole, sizes
        self._others = np.flatnonzero(~sizes)
        entries = np.diff(whole.matrix[:, ~sizes].indptr)
        bounding = (entries == 1) & (np.diff(whole.matrix.indptr) > 1)
        self._kept = (entries > 0) & ~bounding
        self._sides = [_Side(whole, np.flatnonzero(bounding), sizes, sign) for sign in (1, -1)]
        self._setters: list[Integers] = []
        self.of_sizes = whole.part(entries == 0, sizes)
        self.programme = whole.part(self._kept)

    def place(self, sizes: Floats) -> CuttingPlane | None:
        """Give `programme` the bounds of these sizes. Returns a cut if two of them cross."""
        lower, upper = np.empty((2, len(self.sizes)))
        lower[self.sizes] = upper[self.sizes] = sizes
        self._setters = []
        for side, bounds in zip(self._sides, (lower, upper), strict=True):
            bounds[self._others], setter = side.at(sizes)
            self._setters.append(setter)
        self.programme = replace(self.programme, lower=lower.clip(max=upper), upper=upper)
        excess = lower - upper
        if excess[worst := excess.argmax()] <= TOLERANCE:
            return None
        unit = (np.arange(len(lower)) == worst).astype(float)
        return CuttingPlane(
            sizes, excess[worst], self._slope(unit) + self._slope(-unit), feasible=False
        )

    def optimality_cut(self, cost: float, duals: Floats) -> CuttingPlane:
        """The tangent that the optimal duals of `programme` give."""
        p = self.programme
        return CuttingPlane(p.lower[self.sizes], cost, self._slope(p.cost - duals @ p.matrix))

    def feasibility_cut(self, ray: Floats) -> CuttingPlane | None:
        """The cut that a dual ray of `programme` gives; None if the ray proves nothing."""
        p, value = self.programme, 0.0
        ray = ray / max(np.abs(ray).max(initial=0.0), TOLERANCE)
        reduced = -(ray @ p.matrix)
        for weights, lower, upper in ((ray, p.row_lower, p.row_upper), (reduced, p.lower, p.upper)):
            limits = np.where(weights > 0, lower, upper)
            exists = np.isfinite(limits)
            if np.abs(weights[~exists]).max(initial=0.0) > TOLERANCE:
                return None
            value += float(weights[exists] @ limits[exists])
        return (
            CuttingPlane(p.lower[self.sizes], value, self._slope(reduced), False)
            if value > 0
            else None
        )

    def lifted(self, vertex: Vertex) -> Vertex:
        """A vertex of `programme` as one of the whole, in which the sizes are not basic."""
        p, lifted = self.programme, Vertex.slack(vertex.x, len(self._kept))
        lifted.put(self._kept, ALL, vertex)
        reduced = (p.cost - vertex.duals @ p.matrix)[self._others]
        high = at_upper(vertex.x, p.lower, p.upper)[self._others]
        high = np.where((p.lower == p.upper)[self._others], reduced < 0, high)
        resting = ~vertex.basic_columns[self._others]
        for side, setter, there in zip(self._sides, self._setters, (~high, high), strict=True):
            columns = np.flatnonzero(resting & there & (setter >= 0))
            rows = side.rows[setter[columns]]
            lifted.basic_columns[self._others[columns]], lifted.basic_rows[rows] = True, False
            lifted.duals[rows] = reduced[columns] / side.factors[setter[columns]]
        return lifted

    def _slope(self, reduced: Floats) -> Floats:
        """What each size adds to the sum of the reduced costs times the bounds that they press."""
        slope, others = reduced[self.sizes], reduced[self._others]
        for side, setter in zip(self._sides, self._setters, strict=True):
            pressed = (side.sign * others > 0) & (setter >= 0)
            slope += np.bincount(setter[pressed], others[pressed], len(side.rows)) @ side.slopes
        return slope
