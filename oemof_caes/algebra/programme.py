"""A linear or mixed-integer programme as arrays, and a solver's answer to it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import sparse

from oemof_caes.algebra.expression import Floats, Integers, Key, Mask

WHOLE_HORIZON = -1  # the step of a column or row that belongs to no single step
ALL = slice(None)
TOLERANCE = 1e-7  # HiGHS's default for rows and for reduced costs

Selection = slice | Integers | Mask
Status = Literal["optimal", "feasible", "time-limit", "infeasible", "unbounded", "failed"]


@dataclass(frozen=True, eq=False)
class Programme:
    """Minimise `cost @ x + offset` with `row_lower <= matrix @ x <= row_upper` and bounds on x."""

    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Mask
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    column_step: Integers
    row_step: Integers
    rows: dict[Key, Integers] = field(default_factory=dict)
    """The row numbers of each named constraint."""
    columns: dict[Key, slice | Integers] = field(default_factory=dict)
    """The column numbers of each named variable."""

    def objective(self, x: Floats) -> float:
        return float(self.cost @ x + self.offset)

    @cached_property
    def step_count(self) -> int:
        return int(max(self.column_step.max(initial=0), self.row_step.max(initial=0))) + 1

    def widespread(self, entries: Integers) -> Mask:
        """Whether rows or columns with so many entries tie much of the horizon together."""
        return entries > self.step_count / 4

    def plainly_infeasible(self) -> bool:
        """Whether bounds cross or a row of constants fails, which solvers may pass over."""
        broken = (self.row_lower > TOLERANCE) | (self.row_upper < -TOLERANCE)
        empty = np.diff(self.matrix.indptr) == 0
        return bool((empty & broken).any() or (self.lower > self.upper + TOLERANCE).any())

    def part(
        self,
        rows: Selection = ALL,
        columns: Selection = ALL,
        x: Floats | None = None,
        matrix: sparse.csr_array | None = None,
    ) -> Programme:
        """Some rows and columns, with the other columns held at `x`, or at 0.

        `matrix` replaces the part's entries.
        """
        wide = self.matrix if rows is ALL or matrix is not None else self.matrix[rows]
        taken, offset = 0.0, self.offset
        if x is not None:
            x = x.copy()
            x[columns] = 0.0
            taken, offset = (wide @ x)[ALL if matrix is None else rows], self.objective(x)
        return Programme(
            cost=self.cost[columns],
            offset=offset,
            lower=self.lower[columns],
            upper=self.upper[columns],
            integer=self.integer[columns],
            matrix=wide[:, columns] if matrix is None else matrix,
            row_lower=self.row_lower[rows] - taken,
            row_upper=self.row_upper[rows] - taken,
            column_step=self.column_step[columns],
            row_step=self.row_step[rows],
        )

    def relaxed(self) -> Programme:
        """The same programme with every variable continuous."""
        return replace(self, integer=np.zeros_like(self.integer))

    def widened(self, entries: sparse.csr_array, cost: Floats, steps: Integers) -> Programme:
        """The programme with more continuous columns, from zero upwards."""
        zeros = np.zeros(len(cost))
        return replace(
            self,
            cost=np.concatenate([self.cost, cost]),
            lower=np.concatenate([self.lower, zeros]),
            upper=np.concatenate([self.upper, zeros + np.inf]),
            integer=np.concatenate([self.integer, zeros > 0]),
            matrix=sparse.hstack([self.matrix, entries], format="csr"),
            column_step=np.concatenate([self.column_step, steps]),
        )

    def lagrangian(self, duals: Floats) -> Programme:
        """The Lagrangian relaxation: rows with a dual are paid for at it, and no longer bind."""
        prices = signed(duals, self.row_lower, self.row_upper)
        limits = np.where(prices > 0, self.row_lower, np.where(prices < 0, self.row_upper, 0.0))
        return replace(
            self,
            cost=self.cost - prices @ self.matrix,
            offset=self.offset + float(prices @ limits),
            row_lower=np.where(prices == 0, self.row_lower, -np.inf),
            row_upper=np.where(prices == 0, self.row_upper, np.inf),
        )

    def fixed(self, columns: Mask, x: Floats) -> Programme:
        """The programme in which some columns must keep their values in `x`."""
        lower, upper = np.where(columns, x, self.lower), np.where(columns, x, self.upper)
        return replace(self, lower=lower, upper=upper)

    def with_integers_fixed(self, x: Floats) -> Programme:
        """The linear programme that remains when the integers keep their values in `x`."""
        return self.fixed(self.integer, np.round(x)).relaxed()


@dataclass(frozen=True, eq=False)
class SolverResult:
    """What a solver returned. `x` is None where it found no solution."""

    status: Status
    x: Floats | None = None
    duals: Floats | None = None
    """Per row: the change of the objective per unit of its right-hand side."""
    bound: float | None = None
    """A proven lower bound on the objective."""


def signed(duals: Floats, lower: Floats, upper: Floats) -> Floats:
    """Duals that press only against row limits which exist."""
    return duals.clip(np.where(np.isinf(upper), 0, -np.inf), np.where(np.isinf(lower), 0, np.inf))
