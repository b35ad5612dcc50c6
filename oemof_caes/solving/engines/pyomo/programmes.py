"""From a programme to any solver that pyomo knows."""

from __future__ import annotations

import numpy as np
from pyomo import environ as pyo
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.base.var import VarData

from oemof_caes.algebra.component import linear_sum
from oemof_caes.algebra.programme import Programme, SolverResult
from oemof_caes.solving.engines.pyomo.solvers import call_solver
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.settings import SolverSettings


def run_solver(programme: Programme, settings: SolverSettings) -> SolverResult:
    """Solve a programme with the solver that the settings name."""
    if settings.name == "highs":
        return run_highs(programme, settings)
    if programme.plainly_infeasible():
        return SolverResult("infeasible")
    model, variables, rows = _pyomo_model(programme)
    linear = not programme.integer.any()
    if linear:
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    status, solved, bound = call_solver(model, settings)
    if not solved:
        return SolverResult("failed" if status in ("optimal", "feasible") else status)
    x = np.array([var.value or 0.0 for var in variables]).clip(programme.lower, programme.upper)
    if not linear or status != "optimal":
        return SolverResult(status, x, bound=None if linear else bound)
    duals = np.array([0.0 if row is None else model.dual.get(row, 0.0) for row in rows])
    return SolverResult(status, x, duals if len(model.dual) else None, programme.objective(x))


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
