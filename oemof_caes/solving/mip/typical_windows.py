"""A few windows that stand for the horizon, few enough to search sizes and on/off together.

Windows are grouped by farthest-point clustering (Gonzalez 1985), so that the extreme ones are
seen. Each group's medoid counts once for each member. The result only suggests sizes.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from oemof_caes.algebra.expression import Floats, Integers, Mask
from oemof_caes.algebra.programme import WHOLE_HORIZON, Programme
from oemof_caes.solving.lp.aggregation import Families

_LENGTH = 24  # steps
_INTEGERS = 200  # in all typical windows, beside the first and the last
_FEWEST, _MOST = 4, 8
_ALIKE = 1e-6  # the distance under which two windows count as the same


def typical_windows(programme: Programme, x: Floats, relaxed: Floats, hard: list[int]) -> Programme:
    """The small programme. Its first columns are those of the whole horizon, in their order.

    `x` is the best schedule so far, which the other windows keep, and `relaxed` is that of the
    relaxation. The first and last window, and those of the `hard` steps, stand for themselves.
    Between windows, a store keeps its level in `x`, give or take one amount for all windows.
    """
    families = Families.of(programme).columns
    window, row_window = programme.column_step // _LENGTH, programme.row_step // _LENGTH
    count = -(-programme.step_count // _LENGTH)
    alone = {0, count - 1, *(min(step // _LENGTH, count - 1) for step in hard)}
    wanted = np.clip(_INTEGERS * count // max(1, programme.integer.sum()), _FEWEST, _MOST)
    weights = _weights(_features(window, families, (x, relaxed), count), alone, wanted)
    weights = np.append(weights, 1.0)  # for WHOLE_HORIZON
    carried, loose = _across_cuts(programme, window, row_window, weights == 1)
    single = window == WHOLE_HORIZON
    own = np.concatenate(
        [single.nonzero()[0], ((weights[window] > 0) & ~single & ~carried).nonzero()[0]]
    )
    shifts, shift = np.unique(families[carried], return_inverse=True)
    old, new = np.append(own, carried.nonzero()), np.append(np.arange(len(own)), len(own) + shift)
    width = len(own) + len(shifts)
    spread = sparse.csr_array((np.ones(len(old)), (old, new)), (len(x), width))
    # The small programme's columns are values for `own`, and changes for the `shifts`.
    weighted = sparse.diags_array(np.where(carried, 1.0, weights[window])) @ spread
    start = np.append(x[own], np.zeros(len(shifts)))
    rows = ((weights[row_window] > 0) & ~loose).nonzero()[0]
    couplings = programme.widespread(np.diff(programme.matrix.indptr))[rows]
    rows = np.append(rows[couplings], rows[~couplings])
    entries, split = programme.matrix[rows], np.count_nonzero(couplings)
    matrix = sparse.vstack([entries[:split] @ weighted, entries[split:] @ spread], format="csr")
    matrix.eliminate_zeros()
    taken, cost = entries @ x - matrix @ start, programme.cost @ weighted
    lower, upper = (
        np.append(bounds[own], np.full(len(shifts), side * np.inf))
        for bounds, side in ((programme.lower, -1), (programme.upper, 1))
    )
    np.maximum.at(lower, new[len(own) :], np.minimum((programme.lower - x)[carried], 0.0))
    np.minimum.at(upper, new[len(own) :], np.maximum((programme.upper - x)[carried], 0.0))
    return Programme(
        cost=cost,
        offset=programme.objective(x) - float(cost @ start),
        lower=lower,
        upper=upper,
        integer=np.append(programme.integer[own], np.zeros(len(shifts), dtype=bool)),
        matrix=matrix,
        row_lower=programme.row_lower[rows] - taken,
        row_upper=programme.row_upper[rows] - taken,
        column_step=np.append(programme.column_step[own], np.zeros(len(shifts), dtype=int)),
        row_step=programme.row_step[rows],
    )


def _across_cuts(
    programme: Programme, window: Integers, row_window: Integers, unique: Mask
) -> tuple[Mask, Mask]:
    """The columns that a balance carries into another window, and the other rows that cross.

    Between two windows that stand for themselves, there is no cut.
    """
    entries = programme.matrix.tocoo()
    here, there = row_window[entries.row], window[entries.col]
    crossing = (here != there) & (here != WHOLE_HORIZON) & (there != WHOLE_HORIZON)
    crossing &= ~(unique[here] & unique[there])
    rows, columns = entries.row[crossing], entries.col[crossing]
    loose = np.zeros(len(row_window), dtype=bool)
    loose[rows] = (programme.row_lower < programme.row_upper)[rows]
    loose[rows[programme.integer[columns]]] = True
    carried = np.zeros(len(window), dtype=bool)
    carried[columns[~loose[rows]]] = True
    return carried, loose


def _features(
    window: Integers, families: Integers, schedules: Iterable[Floats], count: int
) -> Floats:
    """Per window, the mean and the spread of each variable, between 0 and 1."""
    timed = window != WHOLE_HORIZON
    kinds, kind = np.unique(families[timed], return_inverse=True)
    cells, shape = window[timed] * len(kinds) + kind, (count, len(kinds))
    members = np.bincount(cells, minlength=count * len(kinds)).clip(min=1)
    features = []
    for x in schedules:
        values = x[timed]
        mean = np.bincount(cells, values, len(members)) / members
        spread = np.bincount(cells, np.abs(values - mean[cells]), len(members)) / members
        largest = (np.abs(mean) + spread).reshape(shape).max(axis=0).clip(min=_ALIKE)
        features += [mean.reshape(shape) / largest, spread.reshape(shape) / largest]
    return np.hstack(features)


def _weights(features: Floats, alone: set[int], wanted: int) -> Floats:
    """How many windows each window stands for."""
    weights = np.zeros(len(features))
    weights[sorted(alone)] = 1.0
    others = np.flatnonzero(weights == 0)
    if not len(others):
        return weights
    points = features[others]
    distances = np.linalg.norm(points - points.mean(axis=0), axis=1)[None]
    for number in range(wanted):
        if number and distances.min(axis=0).max() < _ALIKE:
            break
        to_farthest = np.linalg.norm(points - points[distances.min(axis=0).argmax()], axis=1)
        distances = np.vstack([distances[: number and None], to_farthest])
    group = distances.argmin(axis=0)
    for number in np.unique(group):
        members = points[group == number]
        medoid = np.linalg.norm(members - members.mean(axis=0), axis=1).argmin()
        weights[others[group == number][medoid]] = len(members)
    return weights
