"""Leaves a model as solph's own `solve` does, so that solph's readers work on it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

import numpy as np
from oemof import solph
from pyomo import environ as pyo
from pyomo.core.base.var import VarData

from oemof_caes.algebra.expression import Floats
from oemof_caes.solving.engines.pyomo.flattening import Flattened, objective_of
from oemof_caes.solving.solution import Solution


def load_values(variables: list[VarData], x: Floats) -> None:
    """NaN leaves a variable without a value, as pyomo does where nothing uses it."""
    for var, value in zip(variables, x.tolist(), strict=True):
        var.set_value(None if value != value else value, skip_validation=True)


def values_of(variables: list[VarData]) -> Floats:
    return np.array([var.value for var in variables], dtype=float)


def load_duals(model: solph.Model, flat: Flattened, duals: Floats) -> None:
    """Fill the suffixes that `receive_duals` has made."""
    programme, sense = flat.programme, float(objective_of(model).sense)
    if isinstance(model.dual, pyo.Suffix):
        model.dual.update(zip(flat.constraints, (sense * duals).tolist(), strict=True))
    if isinstance(model.rc, pyo.Suffix):
        reduced = sense * (programme.cost - duals @ programme.matrix)
        model.rc.update(zip(flat.variables, reduced.tolist(), strict=True))


def bus_duals(model: solph.Model) -> dict[str, Floats]:
    """The duals of the balances, if the model has received any."""
    found = defaultdict(list)
    for (bus, _), row in getattr(model.BusBlock, "balance", {}).items() if model.dual else ():
        found[str(bus)].append(model.dual.get(row, np.nan))
    return {bus: np.array(duals) for bus, duals in found.items()}


def record_outcome(model: solph.Model, solution: Solution, solver: str) -> None:
    """What `solph.Results` and `processing.meta_results` read."""
    condition = {"time-limit": "maxTimeLimit"}.get(solution.status, solution.status)
    ends = solution.objective, np.nan if solution.bound is None else solution.bound
    lower, upper = np.sort(ends)
    sections = {
        "Problem": [{"Name": model.name, "Lower bound": lower, "Upper bound": upper}],
        "Solver": [{"Name": solver, "Status": "ok", "Termination condition": condition}],
    }
    model.es.results = model.solver_results = {
        "termination_condition": condition,
        "best_feasible_objective": solution.objective,
        "best_objective_bound": solution.bound,
        **sections,
        **{name.lower(): section for name, section in sections.items()},
    }


def snapshot(
    model: solph.Model, variables: list[VarData]
) -> Callable[[], AbstractContextManager[solph.Model]]:
    """A way to see the model as it is now, even after it has been solved again."""
    x, duals = values_of(variables), list((model.dual or {}).items())

    @contextmanager
    def as_solved() -> Iterator[solph.Model]:
        later, later_duals = values_of(variables), list((model.dual or {}).items())
        try:
            _restore(model, variables, x, duals)
            yield model
        finally:
            _restore(model, variables, later, later_duals)

    return as_solved


def _restore(
    model: solph.Model, variables: list[VarData], x: Floats, duals: list[tuple[object, float]]
) -> None:
    load_values(variables, x)
    if duals:
        model.dual.update(duals)
