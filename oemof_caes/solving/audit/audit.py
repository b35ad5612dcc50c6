"""Runs the checks of every node, and compares their cash flows with the objective."""

from __future__ import annotations

import pkgutil
from functools import cache
from importlib import import_module
from typing import Any

from oemof_caes.errors import AuditError
from oemof_caes.solving.audit.inspection import CHECKS, Inspection
from oemof_caes.solving.audit.solph_components import check_flow
from oemof_caes.solving.solution import Solution

_MOST_SHOWN = 8
_DEFINES_BEHAVIOUR = ("constraint_group", "formulate", "couple", "provide_reserve")


def audit(energy_system: Any, solution: Solution) -> None:
    """Raise an AuditError if the solution breaks a rule of its graph."""
    if found := findings(energy_system, solution):
        raise AuditError(
            "\n".join(
                [
                    "The solver's schedule failed the audit, and is withheld:",
                    *found[:_MOST_SHOWN],
                    "Try another engine or solver, and please report this case.",
                ]
            )
        )


def findings(energy_system: Any, solution: Solution) -> list[str]:
    """Every rule that the solution breaks. Nodes with equations of a user's own are left out."""
    _register_checks()
    inspection = Inspection(energy_system, solution)
    for (source, target), flow in energy_system.flows().items():
        check_flow(source, target, flow, inspection)
    for node in inspection.nodes:
        known = _checks_for(type(node))
        inspection.knows_all_costs &= bool(known)
        for check in known:
            check(node, inspection)
    if inspection.knows_all_costs:
        total, turnover = inspection.total_cost, inspection.turnover + 1e4
        inspection.equal("objective", "sum of cash flows", solution.objective, total, turnover)
    return inspection.findings


def _checks_for(node_type: type) -> list[Any]:
    for ancestor in node_type.__mro__:
        if ancestor not in CHECKS and any(name in vars(ancestor) for name in _DEFINES_BEHAVIOUR):
            return []
        if ancestor in CHECKS:
            return [check for base in ancestor.__mro__ for check in CHECKS.get(base, [])]
    return []


@cache
def _register_checks() -> None:
    """A component's checks are one more module in this package."""
    package = import_module(__name__.rpartition(".")[0])
    for module in pkgutil.iter_modules(package.__path__):
        import_module(f"{package.__name__}.{module.name}")
