"""Solves a power system, or finds the answer in the cache."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path

import numpy as np
from oemof.network import Node

import oemof_caes
from oemof_caes import journal
from oemof_caes.cache import cache_folder
from oemof_caes.economics.accounts import accounts
from oemof_caes.errors import NoSolutionError
from oemof_caes.power_system.expansion import with_additions
from oemof_caes.power_system.graph import Graph, build_graph
from oemof_caes.power_system.results import Dispatch
from oemof_caes.power_system.stored import Solved, load_solved, save_solved
from oemof_caes.power_system.system import Part, PowerSystem, follows_weather
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solution import Solution

_CACHE_FORMAT = 1
# At a price of zero, wasting a surplus in lines and stores costs as little as curtailing it. This
# nudge (EUR/MWh) settles such ties, so that curtailment means something. No cost includes it.
_TIE_BREAK = 1e-5
_PRICE_DECIMALS = 4


@dataclass(frozen=True)
class Addition:
    """More nodes for the graph, such as a store on a zone's bus."""

    key: str
    """Differs whenever the nodes would; it becomes part of the cache key."""
    nodes: Callable[[Graph], Iterable[Node]]


def dispatch(
    system: PowerSystem, solver: SolverSettings | None = None, addition: Addition | None = None
) -> Dispatch:
    """The cheapest operation of the system, and its prices."""
    solver = solver or SolverSettings(time_limit=None)
    path = _file(system, solver, addition)
    solved = load_solved(path)
    if solved is None:
        solved, _ = _solve(system, solver, addition)
        if solved.solver["status"] == "optimal":
            save_solved(path, solved)
    return _announced(system, solved)


def dispatch_in_full(
    system: PowerSystem, solver: SolverSettings | None = None, addition: Addition | None = None
) -> tuple[Dispatch, Solution]:
    """As `dispatch`, but never cached, and with the levels, details and duals of every node."""
    solved, solution = _solve(system, solver or SolverSettings(time_limit=None), addition)
    return _announced(system, solved), solution


def cache_file(system: PowerSystem, solver: SolverSettings | None = None) -> Path:
    """Where `dispatch` keeps its result. The name depends on the system's content alone."""
    return _file(system, solver or SolverSettings(), None)


def _announced(system: PowerSystem, solved: Solved) -> Dispatch:
    for text in solved.warnings:
        journal.warn(text)
    for text in solved.assumptions:
        journal.assume(text)
    return Dispatch(with_additions(system, solved.added), solved)


def _file(system: PowerSystem, solver: SolverSettings, addition: Addition | None) -> Path:
    facts = [_CACHE_FORMAT, oemof_caes.__version__, version("oemof.solph"), system.fingerprint()]
    facts += [solver.engine, solver.name, *([addition.key, solver.gap] if addition else [])]
    return cache_folder("regional") / f"{hashlib.sha256(repr(facts).encode()).hexdigest()}.npz"


def _nudged(part: Part) -> Part:
    free_unit = (
        part.role == "unit"
        and not (part.inputs or follows_weather(part.technology))
        and part.outputs[0].fix is None
        and not np.any(part.outputs[0].cost + part.fuel_cost)
    )
    if free_unit or part.role in ("line", "store"):
        return replace(part, bid=part.bid + _TIE_BREAK)
    return part


def _solve(
    system: PowerSystem, solver: SolverSettings, addition: Addition | None
) -> tuple[Solved, Solution]:
    from oemof_caes.solving.solve import solve_with

    nudged = system.changing(_nudged)
    graph = build_graph(nudged)
    if addition:
        graph.energy_system.add(*addition.nodes(graph))
    text = f"Dispatching the power system over {len(system.time):,} steps"
    with journal.stage(text), journal.recording() as entries:
        solution = solve_with(graph.energy_system, solver)
    accounts(solution)  # they must add up to the objective
    if solution.price_kind == "none":
        raise NoSolutionError(
            f"The solver {solver.name} gave no prices (status: {solution.status}). "
            "Raise solver.time_limit, or use the solver highs."
        )
    prices = solution.prices[list(system.zones.values())].to_numpy()
    flows = {key: values.to_numpy() for key, values in solution.flows.items()}
    bids = sum(np.sum(part.bid * flows.get(part.main_flow, 0.0)) for part in nudged.parts)
    solved = Solved(
        cost=float(solution.objective - bids * system.step_hours),
        prices=prices.round(_PRICE_DECIMALS) + 0.0,
        flows=flows,
        co2_shadow_price=graph.co2_cap.shadow_price(solution) if graph.co2_cap else None,
        solver=solution.summary(),
        warnings=entries.warnings,
        assumptions=entries.assumptions,
        added={
            part.label: round(float(solution.investments[part.main_flow]), 6) + 0.0
            for part in system.parts
            if part.expandable
        },
    )
    return solved, solution
