"""Faults in a graph that solph or a solver would pass over in silence, or word obscurely."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from oemof import solph
from oemof.network import Node

from oemof_caes.algebra.component import Component
from oemof_caes.algebra.steps import Steps
from oemof_caes.errors import InputError
from oemof_caes.solving.solph_quirks import report_ignored_inputs

_FLOW_SERIES = (
    "variable_costs",
    "fix",
    "minimum",
    "maximum",
    "positive_gradient_limit",
    "negative_gradient_limit",
)
_NODE_SERIES = (
    "conversion_factors",
    "loss_rate",
    "fixed_losses_relative",
    "fixed_losses_absolute",
    "inflow_conversion_factor",
    "outflow_conversion_factor",
    "min_storage_level",
    "max_storage_level",
    "storage_costs",
)
_NONCONVEX_SERIES = ("startup_costs", "shutdown_costs", "activity_costs", "inactivity_costs")
_MOST_SHOWN = 10


def check_graph(energy_system: solph.EnergySystem) -> Steps:
    """The graph's steps. Raises one InputError that lists every fault found."""
    if not isinstance(energy_system, solph.EnergySystem):
        raise InputError(f"Expected a solph.EnergySystem, not {type(energy_system).__name__}.")
    steps = Steps.of(energy_system)
    faults = [*_connection_faults(energy_system), *_number_faults(energy_system, steps)]
    if len(faults) > _MOST_SHOWN:
        faults[_MOST_SHOWN:] = [f"... and {len(faults) - _MOST_SHOWN} more."]
    if faults:
        raise InputError("\n".join(faults))
    report_ignored_inputs(energy_system)
    return steps


def _connection_faults(energy_system: solph.EnergySystem) -> Iterator[str]:
    nodes = {str(node): node for node in energy_system.nodes}
    if not nodes:
        yield "The energy system is empty. Add its nodes with energy_system.add(...)."
    strays: dict[str, str] = {}
    for node in nodes.values():
        neighbours = [*node.inputs, *node.outputs]
        # Containers, and graph-wide constraints such as a CO2 cap, have no flows of their own.
        stands_alone = node.subnodes or isinstance(node, Component) or not _is_stock(node)
        if not neighbours and not stands_alone:
            yield f"'{node}' is not connected to anything. Give it a flow, or leave it out."
        for other in neighbours:
            if str(other) not in nodes:
                strays[str(other)] = (
                    f"'{other}' is connected to '{node}', but is not in the energy system. "
                    "Add it with energy_system.add(...)."
                )
            elif nodes[str(other)] is not other:
                strays[str(other)] = f"Two nodes have the label '{other}'. Rename one of them."
    yield from strays.values()


def _is_stock(node: Node) -> bool:
    return type(node).__module__.startswith("oemof.solph")


def _number_faults(energy_system: solph.EnergySystem, steps: Steps) -> Iterator[str]:
    for (source, target), flow in energy_system.flows().items():
        place = f"the flow from '{source}' to '{target}'"
        if (getattr(flow, "nominal_capacity", None) or 0) < 0:
            yield f"nominal_capacity of {place} is {flow.nominal_capacity:g}. Give at least 0."
        for name in (*_FLOW_SERIES, "full_load_time_min", "full_load_time_max"):
            yield from _series_faults(getattr(flow, name, None), f"{name} of {place}", steps)
        for name in _NONCONVEX_SERIES if getattr(flow, "nonconvex", None) else ():
            yield from _series_faults(getattr(flow.nonconvex, name), f"{name} of {place}", steps)
        yield from _investment_faults(flow, place)
    for node in filter(_is_stock, energy_system.nodes):
        capacity = getattr(node, "nominal_storage_capacity", None) or 0
        if not capacity >= 0:
            yield f"nominal_capacity of '{node}' is {capacity:g}. Give at least 0."
        for name in _NODE_SERIES:
            value: Any = getattr(node, name, None)
            for series in value.values() if hasattr(value, "keys") else [value]:
                yield from _series_faults(series, f"{name} of '{node}'", steps)
        for name in ("min_storage_level", "max_storage_level"):
            levels = getattr(node, name, None)
            if isinstance(levels, np.ndarray) and len(levels) == len(steps):
                yield (
                    f"{name} of '{node}' needs {len(steps) + 1} finite values: one for the start "
                    "of the horizon, and one for the end of each step."
                )
        yield from _investment_faults(node, f"'{node}'")


def _investment_faults(owner: Node | solph.Flow, place: str) -> Iterator[str]:
    if (investment := getattr(owner, "investment", None)) is None:
        return
    for name in ("ep_costs", "offset", "existing", "minimum", "maximum"):
        given = getattr(investment, name)
        value = float(np.ravel(getattr(given, "value", given))[0] or 0.0)
        if not np.isfinite(value) and not (name == "maximum" and value > 0):
            yield f"{name} of the investment in {place} is {value}. Give a finite number."


def _series_faults(series: object, name: str, steps: Steps) -> Iterator[str]:
    if series is None:
        return
    values = np.asarray(getattr(series, "value", series))  # solph wraps a constant
    if values.dtype.kind not in "fiub":
        if values.ndim and not all(isinstance(v, int | float | np.number) for v in values):
            yield f"{name} holds something that is not a number. Replace it with one."
        return
    if values.ndim and len(values) < len(steps):
        yield f"{name} has {len(values)} values for {len(steps)} steps. Give one per step."
    elif (bad := ~np.isfinite(np.atleast_1d(values)[: len(steps)])).any():
        when = f" at {steps.starts[bad.argmax()]}" if values.ndim else ""
        yield f"{name} is {values.flat[bad.argmax()]}{when}. Replace it with a finite number."
