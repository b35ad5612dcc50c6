"""The operations on value functions, run as plain Python and compared with dense sampling."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oemof_caes.solving.engines.dynamic import piecewise, records
from oemof_caes.solving.engines.dynamic.passes import evaluate

LEVELS = np.linspace(0.0003, 0.9997, 301)
seeds = st.integers(0, 10_000)


def write_function(pool, top, random, pieces=6, roughness=1.0):
    """Pieces that bend, jump, or leave a gap."""
    edges = np.sort(np.r_[0, random.random(pieces - 1), 1])
    value = 0.0
    for left, right in pairwise(edges):
        slope = random.normal(0, 5 * roughness)
        value += random.choice([0, random.normal(0, roughness)])
        if left == 0 or random.random() < 0.85:
            top = piecewise.put(pool, top, left, right, slope, value - slope * left, 0)
        value += slope * (right - left)
    return top


@given(seeds)
def test_maximum_is_the_greater_of_two_functions(seed):
    random, pool = np.random.default_rng(seed), records.zeros(100, records.PIECE)
    middle = write_function(pool, 0, random)
    top = write_function(pool, middle, random)
    end = piecewise.maximum(pool, 0, middle, middle, top, -0.3, top)
    expected = np.maximum(evaluate(pool[:middle], LEVELS), evaluate(pool[middle:top], LEVELS) - 0.3)
    assert evaluate(pool[top:end], LEVELS) == pytest.approx(expected)


@given(seeds)
def test_simplifying_only_raises_a_function_and_keeps_its_gaps(seed):
    pool = records.zeros(100, records.PIECE)
    top = write_function(pool, 0, np.random.default_rng(seed), pieces=30, roughness=0.05)
    before = evaluate(pool[:top], LEVELS)
    end = piecewise.simplify(pool, 0, top, 0.1, 0.0)
    after, exists = evaluate(pool[:end], LEVELS), np.isfinite(before)
    assert end < top
    assert (np.isfinite(after) == exists).all()
    rise = after[exists] - before[exists]
    assert rise.min() >= -1e-12
    assert rise.max() <= 0.1 + 1e-12


@given(seeds)
def test_best_reachable_is_the_best_of_all_targets(seed):
    random, pool = np.random.default_rng(seed), records.zeros(400, records.PIECE)
    top = write_function(pool, 0, random)
    move, edges = records.zeros(1, records.MOVE)[0], records.zeros((2, 2), records.EDGE)
    edges.slope, edges.intercept = [[1.0, -0.2], [1.1, 0.5]], [[-0.3, 0.1], [0.2, 0.4]]
    move.floors = move.ceilings = 2
    move.x_low, move.x_high, move.y_low, move.y_high = 0.0, 1.0, 0.02, 0.8
    move.value_x, move.value_y, move.value = random.normal(0, 3, 3)
    first, stop = piecewise.best_reachable(pool, 0, top, move, edges, top)

    expected = []
    for x in LEVELS[::10]:
        low, high = max(x - 0.3, 0.1 - 0.2 * x, 0.02), min(1.1 * x + 0.2, 0.5 * x + 0.4, 0.8)
        y = np.r_[low, high, pool.left[:top], pool.right[:top]].clip(low, high)
        best = (evaluate(pool[:top], y) + move.value_y * y).max()
        expected.append(best + move.value_x * x + move.value)
    assert evaluate(pool[first:stop], LEVELS[::10]) == pytest.approx(expected)
