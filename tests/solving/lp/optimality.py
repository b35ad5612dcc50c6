"""A proof of optimality that needs no solver: feasible values, feasible duals, and no gap."""

import numpy as np

from oemof_caes.algebra.steps import Steps
from oemof_caes.solving.compile.graph import formulate


def programme_of(system):
    return formulate(system, Steps.of(system)).programme()


def assert_feasible(programme, x, tolerance=1e-6):
    for values, lower, upper in (
        (x, programme.lower, programme.upper),
        (programme.matrix @ x, programme.row_lower, programme.row_upper),
    ):
        slack = tolerance * (1 + np.abs(values))
        assert (values >= lower - slack).all()
        assert (values <= upper + slack).all()


def assert_optimal(programme, found, tolerance=1e-6):
    assert found.status == "optimal"
    x, duals = found.x, found.duals
    assert_feasible(programme, x, tolerance)
    reduced = programme.cost - programme.matrix.T @ duals
    bound = programme.offset
    for values, lower, upper, prices in (
        (x, programme.lower, programme.upper, reduced),
        (programme.matrix @ x, programme.row_lower, programme.row_upper, duals),
    ):
        pressed = np.where(prices > 0, lower, upper)
        assert np.abs(prices[np.isinf(pressed)]).max(initial=0) < tolerance
        bound += prices @ np.where(np.isinf(pressed), values, pressed)
    objective = programme.objective(x)
    assert abs(objective - bound) <= tolerance + 1e-9 * abs(objective)
