"""Pricing at a vertex: which columns may enter the basis, and how their ties are settled."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from oemof_caes.algebra.expression import Floats, Integers, Mask
from oemof_caes.algebra.programme import TOLERANCE, WHOLE_HORIZON, Programme
from oemof_caes.solving.lp.simplex import Vertex, at_upper

_NEARLY_ALL = 0.7  # of the columns: with more candidates, leaving out the rest saves nothing
_HOLDING_COST = 100 * TOLERANCE


def reduced_costs(programme: Programme, vertex: Vertex) -> Floats:
    """What it costs to move each column off its bound by one unit."""
    reduced = programme.cost - vertex.duals @ programme.matrix
    np.negative(reduced, out=reduced, where=at_upper(vertex.x, programme.lower, programme.upper))
    return reduced


def candidate_columns(programme: Programme, vertex: Vertex, candidates: float) -> Mask:
    """The basic columns and the cheapest to move, of which there are `candidates` per row.

    Also in are the columns between their bounds, and enough to meet each coupling.
    """
    count = np.count_nonzero(vertex.basic_columns) + int(candidates * max(1, len(vertex.duals)))
    if count >= _NEARLY_ALL * len(vertex.x):
        return np.ones(len(vertex.x), dtype=bool)
    distance = reduced_costs(programme, vertex)
    core = vertex.basic_columns | ((vertex.x != programme.lower) & (vertex.x != programme.upper))
    distance[core] = -np.inf
    core |= distance <= _thresholds(distance, programme.column_step, count / len(distance))
    for row in np.flatnonzero(programme.row_step == WHOLE_HORIZON).tolist():
        _add_remedies(programme, vertex, row, distance, core)
    return core


def unlimited(programme: Programme) -> Mask:
    """Columns such as shortage and excess: dear, but able to balance anything."""
    return np.isinf(programme.upper) | np.isinf(programme.lower)


def _thresholds(distance: Floats, step: Integers, share: float) -> Floats:
    """For each column, the distance that this share of the columns of its step stay within."""
    first = np.flatnonzero(np.diff(step, prepend=WHOLE_HORIZON - 1))
    counts = np.diff(first, append=len(step))
    width = int(np.percentile(counts, 99, method="higher"))
    # Steps with fewer columns borrow from the next, which is near enough.
    padded = np.append(distance, np.full(width, np.inf))
    table = np.lib.stride_tricks.sliding_window_view(padded, width)[first]
    table.partition(rank := int(share * width), axis=1)
    return np.repeat(np.maximum(table[:, rank], TOLERANCE), counts)


def _add_remedies(
    programme: Programme, vertex: Vertex, row: int, distance: Floats, core: Mask
) -> None:
    """Add the cheapest columns that could bring a row to its limit, several times over."""
    matrix, x = programme.matrix, vertex.x
    entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
    columns, factors = matrix.indices[entries], matrix.data[entries]
    activity = factors @ x[columns]
    limits, dual = (programme.row_lower[row], programme.row_upper[row]), vertex.duals[row]
    missing = (limits[int(dual < 0)] if dual else np.clip(activity, *limits)) - activity
    if not missing or np.isinf(missing):
        return
    far_end = np.where(factors * missing > 0, programme.upper[columns], programme.lower[columns])
    room = np.where(np.isinf(distance[columns]), 0.0, np.abs((far_end - x[columns]) * factors))
    columns, factors, room = columns[room > 0], factors[room > 0], room[room > 0]
    order = np.argsort(distance[columns] / np.abs(factors))
    enough = np.searchsorted(np.cumsum(room[order]), 3 * abs(missing)) + 1
    core[columns[order[:enough]]] = True


def with_holding_costs(programme: Programme) -> Programme:
    """The programme with a tiny cost on each step's columns, which settles ties locally.

    A store without losses under a flat price could otherwise carry anything through the whole
    horizon, and each iteration of the simplex method would touch all of it.
    """
    charged = (programme.column_step != WHOLE_HORIZON) & np.isfinite(programme.lower)
    return replace(programme, cost=programme.cost + _HOLDING_COST * charged)


def cost_perturbation(programme: Programme, vertex: Vertex) -> Floats:
    """Tiny costs that settle every tie in favour of the vertex.

    Units of equal cost tie in their thousands. HiGHS's own perturbation would toss a coin for
    each, and then spend most of its iterations on restoring the balances.
    """
    costs = np.random.default_rng(0).uniform(3 * TOLERANCE, 6 * TOLERANCE, len(vertex.x))
    np.negative(costs, out=costs, where=at_upper(vertex.x, programme.lower, programme.upper))
    costs[vertex.basic_columns | (np.isinf(programme.lower) & np.isinf(programme.upper))] = 0.0
    return costs
