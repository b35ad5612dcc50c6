"""Solves one price-taking store on a spot market and any number of reserve markets."""

from __future__ import annotations

from oemof import solph

from oemof_caes.solving.engines.dynamic.case import StoreCase
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solution import Solution, read_solution


def solve(energy_system: solph.EnergySystem, settings: SolverSettings) -> Solution:
    """Solve a graph in which `scope.unsupported_feature` finds nothing."""
    from oemof_caes.solving.engines.dynamic.search import Search  # imports numba

    case = StoreCase(energy_system)
    return read_solution(case.problem, Search(case, settings).run())
