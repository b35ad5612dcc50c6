"""A search for the best sizes: a grid over the bounds, then ever smaller steps from its best."""

import itertools
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from oemof_caes.studies.sizing.schema import Bounds

Point = tuple[float, ...]
Merit = tuple[bool, float]  # the higher, the better
SMALLEST_STEP = 0.01  # the search ends when no size gains from a change by about this share
MOST_ROUNDS = 60


def grid(limits: Sequence[Bounds]) -> list[Point]:
    """Every combination of sizes that are spaced by equal factors between their bounds."""
    axes = [{_tidy(size, b) for size in np.geomspace(b.min, b.max, b.points)} for b in limits]
    return list(itertools.product(*map(sorted, axes)))


def refine(
    limits: Sequence[Bounds],
    known: Mapping[Point, Merit],
    score: Callable[[Sequence[Point]], Sequence[Merit]],
) -> Point:
    """Climb from the best `known` score to the highest nearby; of equal ones, the first tried.

    `score` rates several points at once, and is never asked twice for one.
    """
    scores = dict(known)
    best = max(scores, key=scores.__getitem__)
    steps = np.array([np.log(b.max / b.min) / (b.points - 1) / 2 for b in limits])
    for _ in range(MOST_ROUNDS):
        if steps.max() < SMALLEST_STEP:
            break
        fresh = [point for point in _neighbours(best, steps, limits) if point not in scores]
        scores.update(zip(fresh, score(fresh), strict=True))
        before, best = best, max(scores, key=scores.__getitem__)
        if best == before:
            steps /= 2
    return best


def _neighbours(point: Point, steps: np.ndarray, limits: Sequence[Bounds]) -> list[Point]:
    moves = list(np.diag(steps))
    # Sizes pay together: a stronger compressor needs a stronger turbine or a larger store.
    for pair in itertools.combinations(range(len(point)), 2):
        moves.append(np.isin(np.arange(len(point)), pair) * steps[list(pair)].min())
    moved = (np.array(point) * np.exp(sign * move) for move in moves for sign in (1, -1))
    return list(dict.fromkeys(tuple(map(_tidy, sizes, limits)) for sizes in moved))


def _tidy(size: float, bounds: Bounds) -> float:
    """Three digits, as one would order a plant, but exactly the bound near either end."""
    if not bounds.min * (1 + 1e-9) < size < bounds.max * (1 - 1e-9):
        return bounds.min if size < np.sqrt(bounds.min * bounds.max) else bounds.max
    return min(max(float(f"{size:.3g}"), bounds.min), bounds.max)
