"""From a pyomo model to a programme, and from a programme to any solver that pyomo knows."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from oemof import solph
from oemof.network import Node
from pyomo import environ as pyo
from pyomo.core.base.component import ComponentData
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.base.var import VarData
from pyomo.repn import generate_standard_repn
from scipy import sparse

from oemof_caes.algebra.component import linear_sum
from oemof_caes.algebra.expression import Floats, Integers, Key
from oemof_caes.algebra.programme import WHOLE_HORIZON, Outcome, Programme
from oemof_caes.solving.engines.pyomo.solvers import call_solver
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solution import BALANCE


class NotLinear(Exception):
    """Names the part of a pyomo model that is not linear."""


@dataclass(frozen=True, eq=False)
class Flattened:
    """A solph model as a programme, with the pyomo object behind each column and row."""

    programme: Programme
    variables: list[VarData]
    constraints: list[ConstraintData]


def flatten(model: solph.Model) -> Flattened:
    """The programme of a solph model; fixed variables become constants."""
    for special in model.component_objects(pyo.SOSConstraint, active=True):
        raise NotLinear(special.name)
    variables = [var for var in model.component_data_objects(pyo.Var) if not var.fixed]
    position = {id(var): column for column, var in enumerate(variables)}

    def terms(part: ComponentData, expression: object) -> tuple[list[int], list[float], float]:
        linear = generate_standard_repn(expression, quadratic=False)
        if linear.nonlinear_expr is not None:
            raise NotLinear(part.parent_component().name)
        columns = [position[id(var)] for var in linear.linear_vars]
        return columns, linear.linear_coefs, linear.constant

    constraints = list(model.component_data_objects(pyo.Constraint, active=True))
    indices: list[int] = []
    data: list[float] = []
    starts, constants = [0], []
    for constraint in constraints:
        columns, factors, constant = terms(constraint, constraint.body)
        indices += columns
        data += factors
        starts.append(len(indices))
        constants.append(constant)
    paid, prices, offset = terms(model.objective, model.objective.expr)
    cost = np.zeros(len(variables))
    cost[paid] = prices
    column_names, column_step = _names_and_steps(model, variables)
    row_names, row_step = _names_and_steps(model, constraints)
    programme = Programme(
        cost=cost,
        offset=float(offset),
        lower=_limits([var.lb for var in variables], -np.inf),
        upper=_limits([var.ub for var in variables], np.inf),
        integer=np.array([var.is_integer() for var in variables], dtype=bool),
        matrix=sparse.csr_array(
            (np.array(data, dtype=float), np.array(indices, dtype=np.int32), starts),
            (len(constraints), len(variables)),
        ),
        row_lower=_limits([row.lb for row in constraints], -np.inf) - constants,
        row_upper=_limits([row.ub for row in constraints], np.inf) - constants,
        column_step=column_step,
        row_step=row_step,
        rows=row_names,
        columns=column_names,
    )
    return Flattened(programme, variables, constraints)


def run_solver(programme: Programme, settings: SolverSettings) -> Outcome:
    """Solve a programme with the solver that the settings name."""
    if settings.name == "highs":
        return run_highs(programme, settings)
    if programme.plainly_infeasible():
        return Outcome("infeasible")
    model, variables, rows = _pyomo_model(programme)
    linear = not programme.integer.any()
    if linear:
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    status, solved, bound = call_solver(model, settings)
    if not solved:
        return Outcome("failed" if status in ("optimal", "feasible") else status)
    x = np.array([var.value or 0.0 for var in variables]).clip(programme.lower, programme.upper)
    if not linear or status != "optimal":
        return Outcome(status, x, bound=None if linear else bound)
    duals = np.array([0.0 if row is None else model.dual.get(row, 0.0) for row in rows])
    return Outcome(status, x, duals if len(model.dual) else None, programme.objective(x))


def _pyomo_model(
    programme: Programme,
) -> tuple[pyo.ConcreteModel, list[VarData], list[ConstraintData | None]]:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(programme.cost)))
    variables = list(model.x.values())
    bounds = zip(programme.lower.tolist(), programme.upper.tolist(), strict=True)
    for var, bound, integer in zip(variables, bounds, programme.integer, strict=True):
        var.bounds = bound
        if integer:
            var.domain = pyo.Integers
    model.rows = pyo.ConstraintList()
    matrix = programme.matrix
    rows: list[ConstraintData | None] = [None] * matrix.shape[0]
    for row in np.flatnonzero(np.diff(matrix.indptr)):
        part = slice(matrix.indptr[row], matrix.indptr[row + 1])
        body = linear_sum(variables, matrix.indices[part], matrix.data[part])
        lower, upper = float(programme.row_lower[row]), float(programme.row_upper[row])
        rows[row] = model.rows.add(body == upper if lower == upper else (lower, body, upper))
    # The offset rides on a variable, which also keeps the model from ever being empty.
    model.one = pyo.Var()
    model.one_is_one = pyo.Constraint(expr=model.one == 1)
    paid = np.flatnonzero(programme.cost)
    costs = linear_sum(variables, paid, programme.cost[paid])
    model.objective = pyo.Objective(expr=costs + float(programme.offset) * model.one)
    return model, variables, rows


def _limits(values: list[float | None], infinity: float) -> Floats:
    return np.array([infinity if value is None else value for value in values], dtype=float)


def _names_and_steps(
    model: solph.Model, parts: list[ComponentData]
) -> tuple[dict[Key, Any], Integers]:
    """Reads solph's convention that an index is one or two nodes, then the step."""
    groups = defaultdict(list)
    steps = np.full(len(parts), WHOLE_HORIZON)
    shifts: dict[int, int | None] = {}
    for number, part in enumerate(parts):
        family, index = part.parent_component(), part.index()
        index = index if isinstance(index, tuple) else (index,)
        if id(family) not in shifts:
            shifts[id(family)] = _step_shift(model, family)
        if (shift := shifts[id(family)]) is not None and isinstance(index[-1], int):
            steps[number] = index[-1] + shift
        nodes = [str(entry) for entry in index if isinstance(entry, Node)]
        name = BALANCE if family.parent_block() is model.BusBlock else family.local_name
        groups[(nodes[0] if nodes else "", name, *nodes[1:2])].append(number)
    return {Key(*key): np.array(numbers) for key, numbers in groups.items()}, steps


def _step_shift(model: solph.Model, family: pyo.Var | pyo.Constraint) -> int | None:
    """What turns the end of an index into a step; None where it is no time."""
    if not family.is_indexed():
        return None
    last = list(family.index_set().subsets())[-1]
    if last is model.TIMEPOINTS:
        return -1  # the level at a point belongs to the step that ends there
    return 0 if last is model.TIMESTEPS or last is model.TIMEINDEX or last is pyo.Any else None
