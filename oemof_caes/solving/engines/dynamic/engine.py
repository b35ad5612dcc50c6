"""Solves one price-taking store on a spot market and any number of reserve markets."""

from __future__ import annotations

from typing import Any

from oemof_caes.solving.engines.dynamic.case import Case
from oemof_caes.solving.engines.dynamic.scope import obstacle
from oemof_caes.solving.outcome import Unsolved
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solution import Solution, Values

__all__ = ["obstacle", "solve"]


def solve(energy_system: Any, settings: SolverSettings) -> Solution:
    """Solve a graph in which `obstacle` finds nothing."""
    from oemof_caes.solving.engines.dynamic.search import Search  # imports numba

    case = Case(energy_system)
    found = Search(case, settings).run()
    if found.x is None:
        raise Unsolved(found.status)
    programme = case.programme
    values = Values.read(case.problem, found.x, found.duals)
    objective, integer = programme.objective(found.x), bool(programme.integer.any())
    return values.solution(case.steps, objective, found.status, found.bound, integer)
