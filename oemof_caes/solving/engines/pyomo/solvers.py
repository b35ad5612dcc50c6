"""Solvers that pyomo calls: their option names, and what their results mean."""

from __future__ import annotations

import logging
import math
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from pyomo import environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.opt import OptSolver

from oemof_caes import journal
from oemof_caes.algebra.programme import Status
from oemof_caes.errors import InputError, NoSolutionError
from oemof_caes.solving.settings import SolverSettings

# The names of the relative gap and of the time limit.
_OPTIONS = {
    "glpk": ("mipgap", "tmlim"),
    "cbc": ("ratioGap", "seconds"),
    "gurobi": ("MIPGap", "TimeLimit"),
    "cplex": ("mip_tolerances_mipgap", "timelimit"),
    "scip": ("limits/gap", "limits/time"),
    "xpress": ("miprelstop", "timelimit"),
}
_INSTALL = {
    "glpk": "apt install glpk-utils, brew install glpk or conda install -c conda-forge glpk",
    "cbc": "apt install coinor-cbc, brew install cbc or conda install -c conda-forge coincbc",
    "gurobi": "pip install gurobipy",
    "cplex": "pip install cplex",
    "scip": "conda install -c conda-forge scip",
    "xpress": "pip install xpress",
}
# pyomo's `cplex` looks for an executable, which the package of pip does not bring.
_PYTHON_INTERFACES = {"cplex": ("cplex_direct",)}
_STATUS: dict[str, Status] = {
    "optimal": "optimal",
    "globallyOptimal": "optimal",
    "locallyOptimal": "feasible",
    "feasible": "feasible",
    "maxTimeLimit": "time-limit",
    "intermediateNonInteger": "time-limit",
    "infeasible": "infeasible",
    "infeasibleOrUnbounded": "infeasible",
    "unbounded": "unbounded",
}


def find_solver(name: str) -> OptSolver:
    """pyomo's interface to a solver, or an error that says how to install it."""
    for interface in (name, *_PYTHON_INTERFACES.get(name, ())):
        with _pyomo_silent(), suppress(ApplicationError, RuntimeError):
            if (solver := pyo.SolverFactory(interface)).available(exception_flag=False):
                return solver
    # Interfaces such as `gurobi_direct` need the package of pip; `scip_direct` needs another.
    command = _INSTALL.get(_family(name), "")
    command = command if name in _INSTALL or command.startswith("pip") else ""
    remedy = f"Install it with {command}" if command else "Check the name and the PATH"
    raise InputError(
        f"The solver '{name}' was not found. {remedy}; or use 'highs', which is built in."
    )


def call_solver(
    model: pyo.ConcreteModel, settings: SolverSettings
) -> tuple[Status, bool, float | None]:
    """Solve a pyomo model: the status, whether the model now holds a solution, and the bound."""
    solver = find_solver(settings.name)
    solver.options.update(_options(settings))
    with _pyomo_silent():
        try:
            results = solver.solve(model, load_solutions=False)
        except Exception as error:  # each solver has its own, such as for a licence's limit
            raise NoSolutionError(f"The solver '{settings.name}' failed: {error}") from None
        condition = str(results.solver.termination_condition)
        status, bound = _STATUS.get(condition, "failed"), results.problem.lower_bound
        if settings.name == "glpk":
            status, bound = _read_glpk_log(getattr(solver, "_log", "") or "", status, bound)
        # CBC hands out the relaxation's values when it stops before any integer solution.
        solved = condition in ("optimal", "globallyOptimal", "locallyOptimal", "feasible") or (
            condition == "maxTimeLimit" and _finite(results.problem.upper_bound) is not None
        )
        if solved := solved and len(results.solution) > 0:
            results.solver.status = pyo.SolverStatus.ok  # pyomo loads nothing from other states
            model.solutions.load_from(results)
    return status, solved, _finite(bound)


def _family(name: str) -> str:
    return name.removeprefix("appsi_").partition("_")[0]


def _options(settings: SolverSettings) -> dict[str, float]:
    if (names := _OPTIONS.get(_family(settings.name))) is None:
        journal.warn(
            f"The option names of the solver '{settings.name}' are not known, so it runs with "
            "its own gap and time limit."
        )
        return {}
    options = {names[0]: settings.gap}
    if math.isfinite(left := settings.deadline - time.monotonic()):
        options[names[1]] = max(1, math.ceil(left))  # GLPK takes whole seconds only
    return options


def _read_glpk_log(log: str, status: Status, bound: object) -> tuple[Status, object]:
    """pyomo passes on neither why GLPK stopped nor the bound it had reached."""
    if bounds := re.findall(r">=\s+(-?\d\S*|tree is empty)", log):
        bound = bound if bounds[-1] == "tree is empty" else float(bounds[-1])
    elif status != "optimal":
        bound = None
    if "TIME LIMIT EXCEEDED" in log:
        return "time-limit", bound
    if re.search(r"NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", log):
        return "infeasible", None
    if re.search(r"NO DUAL FEASIBLE SOLUTION|UNBOUNDED", log):
        return "unbounded", None
    return ("optimal" if "GAP TOLERANCE REACHED" in log else status), bound


def _finite(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) and abs(value) < 1e30 else None


@contextmanager
def _pyomo_silent() -> Iterator[None]:
    # pyomo logs a traceback for each thing that we report in words.
    logger = logging.getLogger("pyomo")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)
