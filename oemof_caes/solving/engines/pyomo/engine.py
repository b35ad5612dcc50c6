"""Builds the plain solph model of a graph, solves it, and reads it out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from oemof import solph
from oemof.network import Node
from oemof.solph.components import GenericStorage
from pyomo import environ as pyo
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.base.var import VarData

from oemof_caes import journal
from oemof_caes.algebra.component import ComponentBlock
from oemof_caes.algebra.expression import Floats, Key
from oemof_caes.algebra.programme import Outcome
from oemof_caes.algebra.steps import Steps
from oemof_caes.errors import InputError
from oemof_caes.solving.engines.pyomo.programmes import Flattened, NotLinear, flatten, run_solver
from oemof_caes.solving.engines.pyomo.solvers import call_solver, find_solver
from oemof_caes.solving.mip.mixed_integer import solve_mixed_integer
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solution import BALANCE, UNATTRIBUTED, Solution, Unsolved, Values


def build_model(energy_system: solph.EnergySystem) -> solph.Model:
    """The solph model of a graph."""
    with journal.stage("Building the pyomo model"):
        # Without `debug`, solph refuses to work while the root logger is at DEBUG.
        return solph.Model(energy_system, debug=True)


def solve(energy_system: solph.EnergySystem, settings: SolverSettings) -> Solution:
    if settings.name != "highs":
        find_solver(settings.name)
    model = build_model(energy_system)
    integer = any(var.is_integer() for var in model.component_data_objects(pyo.Var))
    with journal.stage(f"Solving with {settings.name}"):
        try:
            found, duals = _solve_linear_model(flatten(model), settings)
        except NotLinear as part:
            found, duals = _solve_nonlinear_model(model, settings, str(part))
    steps = Steps.of(energy_system)
    objective = float(pyo.value(model.objective))
    values = _read(model, steps, duals)
    if not np.isclose(objective, values.total_cost, rtol=1e-9, atol=1e-6):
        values.costs[UNATTRIBUTED] = objective - values.total_cost
    return values.solution(steps, objective, found.status, found.bound, integer)


def _solve_linear_model(
    flat: Flattened, settings: SolverSettings
) -> tuple[Outcome, dict[int, float] | None]:
    """Leaves the solution in the model; the duals are keyed by the id of their constraint."""
    if flat.programme.integer.any():
        found = solve_mixed_integer(flat.programme, settings, run_solver, run_solver)
    else:
        found = run_solver(flat.programme, settings)
    if found.x is None:
        raise Unsolved(found.status)
    for var, value in zip(flat.variables, found.x.tolist(), strict=True):
        var.set_value(value, skip_validation=True)
    if found.duals is None:
        return found, None
    return found, dict(zip(map(id, flat.constraints), found.duals.tolist(), strict=True))


def _solve_nonlinear_model(
    model: solph.Model, settings: SolverSettings, part: str
) -> tuple[Outcome, dict[int, float] | None]:
    if settings.name in ("highs", "glpk"):
        raise InputError(
            f"The constraint {part} is not linear, and {settings.name} solves linear models only. "
            "(solph's NonConvex gradient limits are such a case; put them on the Flow instead.) "
            "Reformulate it, or choose a solver such as gurobi or scip."
        )
    status, solved, bound = call_solver(model, settings)
    if not solved:
        raise Unsolved(status)
    for var in model.component_data_objects(pyo.Var):
        if var.is_integer():
            var.fix(round(var.value or 0))
    try:
        duals = _solve_linear_model(flatten(model), settings)[1]
    except (NotLinear, Unsolved):
        duals = None
    return Outcome(status, bound=bound), duals


def _read(model: solph.Model, steps: Steps, duals: dict[int, float] | None) -> Values:
    """Reads the variables directly, which is a hundred times faster than solph's Results."""
    values = Values()
    for block in model.component_objects(pyo.Block, descend_into=False):
        if isinstance(block, ComponentBlock):
            row_duals = None if duals is None else _duals(block.rows, duals)
            own = Values.read(block.problem, _numbers(block.columns), row_duals)
            values.variables.update(own.variables)
            values.costs.update(own.costs)
            values.duals.update(own.duals)
        else:
            for family in block.component_objects(pyo.Var):
                values.variables.update(_solph_variables(model, family))
    for source, target in model.flows:
        key = Key(str(source), "flow", str(target))
        values.variables[key] = _numbers(model.flow[source, target, t] for t in model.TIMESTEPS)
        if (price := _prices(model, source.outputs[target].variable_costs)).any():
            values.costs[key] = values.variables[key] * price * steps.weights
    values.costs.update(_further_costs(model, values.variables))
    values.costs.update(_lump_costs(model, values.variables))
    for bus in model.es.groups.get(type(model.BusBlock), ()):
        if duals is not None and (bus, 0) in model.BusBlock.balance:
            rows = [model.BusBlock.balance[bus, t] for t in model.TIMESTEPS]
            # pyomo turns `0 == outflows` round, and with it the sign of the dual.
            values.duals[Key(str(bus), BALANCE)] = _duals(rows, duals) * (1 if bus.inputs else -1)
    return values


def _further_costs(model: solph.Model, variables: dict[Key, Any]) -> Iterator[tuple[Key, Floats]]:
    """What solph charges for stored energy and for on/off decisions: per step, not per hour."""
    for node in model.es.nodes:
        if isinstance(node, GenericStorage) and node.storage_costs is not None:
            level = variables[Key(str(node), "level")]
            yield Key(str(node), "storage"), level * _prices(model, node.storage_costs)
    for (source, target), flow in model.flows.items():
        for item in ("startup", "shutdown", "activity", "inactivity") if flow.nonconvex else ():
            if (price := _prices(model, getattr(flow.nonconvex, f"{item}_costs"))).any():
                key = Key(str(source), item, str(target))
                on = variables[key._replace(name="status")]
                amounts = {"activity": on, "inactivity": 1 - on}
                yield key, price * (amounts[item] if item in amounts else variables[key])


def _lump_costs(model: solph.Model, variables: dict[Key, Any]) -> Iterator[tuple[Key, float]]:
    """What solph charges once: for investments, and for the capacity of a storage."""
    owners = {(str(source), str(target)): flow for (source, target), flow in model.flows.items()}
    owners |= {(str(n), ""): n for n in model.es.nodes if isinstance(n, GenericStorage)}
    for (node, target), owner in owners.items():
        if (added := variables.get(key := Key(node, "invest", target))) is not None:
            yield key, added * float(owner.investment.ep_costs[0])
            if (built := variables.get(key._replace(name="invest_status"))) is not None:
                yield key._replace(name="invest_offset"), built * float(owner.investment.offset[0])
        elif not target and owner.fixed_costs is not None and owner.fixed_costs[0]:
            yield Key(node, "fixed"), owner.nominal_storage_capacity * float(owner.fixed_costs[0])


def _prices(model: solph.Model, sequence: Sequence[float] | None) -> Floats:
    if sequence is None:
        return np.zeros(len(model.TIMESTEPS))
    return np.array([sequence[t] or 0.0 for t in model.TIMESTEPS])


def _solph_variables(model: solph.Model, family: pyo.Var) -> dict[Key, Floats | float]:
    """The values of a stock or foreign variable that is indexed by nodes, and perhaps by time."""
    if not family.is_indexed():
        return {}
    last = list(family.index_set().subsets())[-1]
    timed = last is model.TIMESTEPS or last is model.TIMEPOINTS
    series: dict[tuple[str, ...], list[VarData]] = {}
    for index, var in family.items():
        index = index if isinstance(index, tuple) else (index,)
        nodes = index[:-1] if timed or last is model.PERIODS else index
        if 0 < len(nodes) <= 2 and all(isinstance(node, Node) for node in nodes):
            series.setdefault(tuple(map(str, nodes)), []).append(var)
    found: dict[Key, Floats | float] = {}
    name = {"storage_content": "level"}.get(family.local_name, family.local_name)
    for (node, *target), variables in series.items():
        numbers = _numbers(variables)
        if name == "init_content":
            found[Key(node, "initial_level")] = float(numbers[0])
        elif last is model.TIMEPOINTS and len(numbers) == len(last):
            found[Key(node, f"initial_{name}", *target)] = float(numbers[0])
            found[Key(node, name, *target)] = numbers[1:]
        elif not timed or len(numbers) == len(last):
            found[Key(node, name, *target)] = numbers if timed else float(numbers[0])
    return found


def _numbers(variables: Iterable[VarData]) -> Floats:
    return np.array([var.value or 0.0 for var in variables], dtype=float)


def _duals(rows: Sequence[ConstraintData], duals: dict[int, float]) -> Floats:
    return np.array([duals.get(id(row), 0.0) for row in rows])
