"""Solves a graph without pyomo: compile, solve, read."""

from __future__ import annotations

from typing import Any

from oemof_caes.algebra.steps import Steps
from oemof_caes.solving.compile.graph import formulate
from oemof_caes.solving.lp.linear import solve_linear, solve_reduced
from oemof_caes.solving.lp.reduction import reduce
from oemof_caes.solving.mip.mixed_integer import solve_mixed_integer
from oemof_caes.solving.outcome import Unsolved
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solution import Solution, Values

__all__ = ["solve", "solve_linear"]

_HUGE_COLUMNS = 1_000_000


def solve(energy_system: Any, settings: SolverSettings) -> Solution:
    """Solve a graph in which `compile.obstacle` finds nothing."""
    steps = Steps.of(energy_system)
    problem = formulate(energy_system, steps)
    programme = problem.programme()
    if integer := bool(programme.integer.any()):
        found = solve_mixed_integer(programme, settings, solve_linear)
    elif len(programme.cost) < _HUGE_COLUMNS:
        found = solve_linear(programme, settings)
    else:
        # These two take as much memory as HiGHS, and are written again in a moment.
        del problem
        reduction = reduce(programme)
        del programme
        found = solve_reduced(reduction, settings)
        del reduction
        problem = formulate(energy_system, steps)
    if found.x is None:
        raise Unsolved(found.status)
    values = Values.read(problem, found.x, found.duals)
    return values.solution(steps, values.total_cost, found.status, found.bound, integer)
