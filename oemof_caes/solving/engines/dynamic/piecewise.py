"""Piecewise-linear functions of the level, which may jump and have gaps.

A function is a range `first:stop` of sorted pieces in a pool. Where two pieces touch, the higher
counts; where there is none, the level is infeasible. Operations write their result from `top`
onwards and return its end. The pool's last piece records that it has run full.
"""

import numpy as np

from oemof_caes.compiled import kernel
from oemof_caes.solving.engines.dynamic.records import Record, Records

_TIE = 1e-9  # EUR
_ROUNDING = 1e-14  # of a level
_NARROW = 1e-6  # a chord over less than this would be too steep to compute with


@kernel
def put(
    pool: Records, top: int, left: float, right: float, slope: float, intercept: float, offer: int
) -> int:
    """Append one piece."""
    piece = pool[top]
    if top == len(pool) - 1:
        piece.offer = 1
        return top
    piece.left, piece.right, piece.slope, piece.intercept, piece.offer = (
        left,
        right,
        slope,
        intercept,
        offer,
    )
    return top + 1


@kernel
def move_down(pool: Records, first: int, stop: int, top: int) -> int:
    """Copy pieces to an earlier place in the pool."""
    for index in range(first, stop):
        piece = pool[index]
        top = put(pool, top, piece.left, piece.right, piece.slope, piece.intercept, piece.offer)
    return top


@kernel
def maximum(pool: Records, a: int, a_stop: int, b: int, b_stop: int, lift: float, top: int) -> int:
    """The greater of function `a` and function `b` plus `lift`."""
    x, written = -np.inf, -1
    while a < a_stop or b < b_stop:
        a_left = max(pool[a].left, x) if a < a_stop else np.inf
        b_left = max(pool[b].left, x) if b < b_stop else np.inf
        x = min(a_left, b_left)
        if a_left < b_left:
            end, from_b = min(pool[a].right, b_left), False
        elif b_left < a_left:
            end, from_b = min(pool[b].right, a_left), True
        else:
            end = min(pool[a].right, pool[b].right)
            slope, intercept = (
                pool[b].slope - pool[a].slope,
                pool[b].intercept + lift - pool[a].intercept,
            )
            lead, final_lead = intercept + slope * x, intercept + slope * end
            from_b = max(lead, final_lead) > _TIE
            if from_b and min(lead, final_lead) < -_TIE:
                crossing = -intercept / slope
                if x < crossing < end:
                    end, from_b = crossing, lead > 0
                else:
                    from_b = lead + final_lead > 0
        source = b if from_b else a
        if source == written:
            pool[top - 1].right = end
        else:
            piece = pool[source]
            intercept = piece.intercept + lift if from_b else piece.intercept
            top, written = put(pool, top, x, end, piece.slope, intercept, piece.offer), source
        x = end
        if a < a_stop and pool[a].right <= x:
            a += 1
        if b < b_stop and pool[b].right <= x:
            b += 1
    return top


@kernel
def simplify(pool: Records, first: int, stop: int, tolerance: float, bridge: float) -> int:
    """Join pieces in place, across gaps up to `bridge`. Values rise by at most `tolerance`."""
    top, excess = first, 0.0
    for index in range(first, stop):
        new = pool[index]
        left, right, slope, intercept = new.left, new.right, new.slope, new.intercept
        if right - left < _ROUNDING:
            continue
        if top > first and left - pool[top - 1].right <= bridge + 4 * _ROUNDING:
            old = pool[top - 1]
            if abs(intercept - old.intercept + (slope - old.slope) * left) <= tolerance:
                joint_slope, joint_intercept, over_old, over_new = _cover(old, new)
                if max(excess + over_old, over_new) <= tolerance:
                    old.right, old.slope, old.intercept = right, joint_slope, joint_intercept
                    excess = max(excess + over_old, over_new)
                    continue
        top, excess = put(pool, top, left, right, slope, intercept, new.offer), 0.0
    return top


@kernel
def _cover(old: Record, new: Record) -> tuple[float, float, float, float]:
    """A line on or above two pieces, and how far it rises above each."""
    start, before = old.intercept + old.slope * old.left, old.intercept + old.slope * old.right
    after, end = new.intercept + new.slope * new.left, new.intercept + new.slope * new.right
    wider = old if old.right - old.left > new.right - new.left else new
    slope, width = wider.slope, new.right - old.left
    if new.slope > old.slope and width > _NARROW:
        slope = (end - start) / width
    start, before = start - slope * old.left, before - slope * old.right
    after, end = after - slope * new.left, end - slope * new.right
    intercept = max(max(start, before), max(after, end))
    return slope, intercept, intercept - min(start, before), intercept - min(after, end)


@kernel
def best_reachable(
    pool: Records, first: int, stop: int, move: Record, edges: Records, top: int
) -> tuple[int, int]:
    """For each level x, the most that a move to a level y and the function at y earn together.

    The best y lies on the floor of the move's polygon, on its ceiling, or at a peak between them.
    Returns the range of the result.
    """
    floor = top
    ceiling = _along_side(pool, first, stop, move, edges[0], move.floors, -1.0, floor)
    sides = _along_side(pool, first, stop, move, edges[1], move.ceilings, 1.0, ceiling)
    peaks = maximum(pool, floor, ceiling, ceiling, sides, 0.0, sides)
    result = _at_peaks(pool, first, stop, move, edges, peaks)
    return result, maximum(pool, sides, peaks, peaks, result, 0.0, result)


@kernel
def along_edge(
    pool: Records,
    first: int,
    stop: int,
    move: Record,
    edge: Record,
    low: float,
    high: float,
    side: float,
    top: int,
) -> int:
    """What moving to y = edge(x) earns for `low <= x <= high`.

    On a ceiling (`side` 1) only rising pieces can be best, on a floor (-1) only the others.
    """
    for count in range(stop - first):
        piece = pool[first + count if edge.slope > 0 else stop - 1 - count]
        slope = piece.slope + move.value_y
        bottom, summit = max(piece.left, move.y_low), min(piece.right, move.y_high)
        if bottom >= summit or (side > 0 and slope <= 0) or (side < 0 and slope > 0):
            continue
        one, other = (bottom - edge.intercept) / edge.slope, (summit - edge.intercept) / edge.slope
        left, right = max(min(one, other), low), min(max(one, other), high)
        if left < right:
            intercept = piece.intercept + slope * edge.intercept + move.value
            top = put(pool, top, left, right, slope * edge.slope + move.value_x, intercept, 0)
    return top


@kernel
def _along_side(
    pool: Records,
    first: int,
    stop: int,
    move: Record,
    edges: Records,
    count: int,
    side: float,
    top: int,
) -> int:
    """Follow the innermost of the polygon's ceilings, or of its floors, from left to right."""
    x, active, innermost = move.x_low, -1, np.inf
    for index in range(count):
        height = side * (edges[index].intercept + edges[index].slope * x)
        if height < innermost:
            active, innermost = index, height
    while active >= 0:
        edge, end, active = edges[active], move.x_high, -1
        for index in range(count):
            steeper = edge.slope - edges[index].slope
            if side * steeper > 0 and (edges[index].intercept - edge.intercept) / steeper < end:
                end, active = (edges[index].intercept - edge.intercept) / steeper, index
        if end > x:
            top, x = along_edge(pool, first, stop, move, edge, x, end, side, top), end
    return top


@kernel
def _at_peaks(pool: Records, first: int, stop: int, move: Record, edges: Records, top: int) -> int:
    """What moving to the best local maximum within reach earns."""
    start = top
    for index in range(first, stop):
        y = _peak(pool, index, first, stop, move)
        if y == -np.inf:
            continue
        left, right = move.x_low, move.x_high
        for side in range(2):
            for count in range(move.ceilings if side else move.floors):
                edge = edges[side, count]
                if (edge.slope > 0) == (side == 1):
                    left = max(left, (y - edge.intercept) / edge.slope)
                else:
                    right = min(right, (y - edge.intercept) / edge.slope)
        if left >= right:
            continue
        overlap = top
        while overlap > start and pool[overlap - 1].right > left:
            overlap -= 1
        intercept = pool[index].intercept + (pool[index].slope + move.value_y) * y + move.value
        merged = put(pool, top, left, right, move.value_x, intercept, 0)
        if overlap < top:
            end = maximum(pool, overlap, top, top, merged, 0.0, merged)
            merged = move_down(pool, merged, end, overlap)
        top = merged
    return top


@kernel
def _peak(pool: Records, index: int, first: int, stop: int, move: Record) -> float:
    """The better end of a piece, or minus infinity where a neighbour does at least as well."""
    piece = pool[index]
    if max(piece.left, move.y_low) >= min(piece.right, move.y_high):
        return -np.inf
    rises = piece.slope + move.value_y > 0
    y, beside = (piece.right, index + 1) if rises else (piece.left, index - 1)
    if not move.y_low < y < move.y_high:
        return move.y_high if rises else move.y_low
    if not first <= beside < stop:
        return y
    other = pool[beside]
    if (other.left if rises else other.right) != y:
        return y
    lead = other.intercept - piece.intercept + (other.slope - piece.slope) * y
    # Of a rising and a falling piece that meet at the same height, the second has the peak.
    summit = not rises and other.slope + move.value_y > 0
    return -np.inf if (lead > _TIE if summit else lead >= -_TIE) else y
