"""The same programme in longer steps, by aggregation of rows and columns (Rogers et al. 1991)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from oemof_caes.algebra.expression import Floats, Integers
from oemof_caes.algebra.programme import WHOLE_HORIZON, Programme, Selection


@dataclass(frozen=True, eq=False)
class Families:
    """For each row and column, a number that it shares with its likes in the other steps."""

    rows: Integers
    columns: Integers

    @classmethod
    def of(cls, programme: Programme) -> Families:
        """By the programme's names. What has none is a family of its own."""
        return cls(
            _numbered(programme.rows.values(), len(programme.row_step)),
            _numbered(programme.columns.values(), len(programme.column_step)),
        )

    def part(self, rows: Selection, columns: Selection) -> Families:
        return Families(self.rows[rows], self.columns[columns])


def aggregate(
    programme: Programme, families: Families, length: int
) -> tuple[Programme, Families, Integers]:
    """A coarse likeness in which `length` steps are one, and the new column of each old one.

    A family's columns share one value in these steps, and its rows are added up. It is sorted by
    step, and is neither a relaxation nor a restriction.
    """
    first_rows, rows = _groups(programme.row_step, families.rows, length)
    first_columns, columns = _groups(programme.column_step, families.columns, length)
    members = np.bincount(columns)
    entries = programme.matrix.tocoo()
    shape = len(first_rows), len(first_columns)
    matrix = sparse.csr_array((entries.data, (rows[entries.row], columns[entries.col])), shape)
    matrix.data[np.abs(matrix.data) < 1e-9] = 0.0  # a store's levels cancel
    matrix.eliminate_zeros()
    coarse = Programme(
        cost=_sums(columns, programme.cost),
        offset=programme.offset,
        lower=_sums(columns, programme.lower) / members,
        upper=_sums(columns, programme.upper) / members,
        integer=np.zeros(len(members), dtype=bool),
        matrix=matrix,
        row_lower=_sums(rows, programme.row_lower),
        row_upper=_sums(rows, programme.row_upper),
        column_step=programme.column_step[first_columns] // length,
        row_step=programme.row_step[first_rows] // length,
    )
    return coarse, families.part(first_rows, first_columns), columns


def _sums(groups: Integers, values: Floats) -> Floats:
    return np.bincount(groups, values).astype(float)


def _groups(step: Integers, family: Integers, length: int) -> tuple[Integers, Integers]:
    """The first member of each group, and the group of each member."""
    own = np.where(step == WHOLE_HORIZON, np.arange(len(step)), family)
    key = (step // length).astype(np.int64) * (int(own.max(initial=0)) + 1) + own
    return np.unique(key, return_index=True, return_inverse=True)[1:]


def _numbered(named: Iterable[slice | Integers], count: int) -> Integers:
    numbers = np.arange(count)
    for members in named:
        numbers[members] = numbers[members][:1]
    return numbers
