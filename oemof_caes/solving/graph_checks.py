"""Faults in a graph that solph or a solver would pass over in silence, or word obscurely."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
from oemof import solph
from oemof.network import Node
from oemof.solph.components import Converter, GenericStorage, Link, Sink, Source

from oemof_caes import journal
from oemof_caes.algebra.steps import Steps
from oemof_caes.errors import InputError
from oemof_caes.solving.compile.flows import flow_name
from oemof_caes.solving.compile.graph import block_of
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
    "conversion_factor_full_condensation",
    "normed_offsets",
    "loss_rate",
    "fixed_losses_relative",
    "fixed_losses_absolute",
    "inflow_conversion_factor",
    "outflow_conversion_factor",
    "min_storage_level",
    "max_storage_level",
    "storage_costs",
)
_NONCONVEX_SERIES = (
    "startup_costs",
    "shutdown_costs",
    "activity_costs",
    "inactivity_costs",
    "minimum_uptime",
    "minimum_downtime",
)
# Where the capacity is given, these values stand for "no limit".
_OPEN_LIMITS = {
    "minimum": -np.inf,
    "maximum": np.inf,
    "full_load_time_min": -np.inf,
    "full_load_time_max": np.inf,
    "positive_gradient_limit": np.inf,
    "negative_gradient_limit": np.inf,
    "max_storage_level": np.inf,
}
_UNITS = (Source, Sink, Converter, Link)
_MOST_SHOWN = 10


def check_graph(energy_system: solph.EnergySystem) -> Steps:
    """The graph's steps. Raises one InputError that lists every fault found."""
    if isinstance(energy_system, solph.Model):
        raise InputError("Only solve() takes a built Model. Pass its graph, model.es.")
    if not isinstance(energy_system, solph.EnergySystem):
        raise InputError(
            f"Expected a solph EnergySystem or Model, not {type(energy_system).__name__}."
        )
    steps = Steps.as_given(energy_system)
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
    faults: dict[str, str] = {}
    for node in nodes.values():
        if isinstance(node, GenericStorage) and _has_stock_block(node):
            if not node.inputs or not node.outputs:
                yield f"'{node}' needs a flow in and a flow out. Connect it, or leave it out."
        elif not (node.inputs or node.outputs or node.subnodes) and isinstance(node, _UNITS):
            journal.warn(f"'{node}' is not connected to anything, and so does nothing.")
        for other in [*node.inputs, *node.outputs]:
            if nodes.get(str(other), other) is not other:
                faults[str(other)] = f"Two nodes have the label '{other}'. Rename one of them."
            elif str(other) not in nodes:
                faults.update(_missing_node(other, node))
        for target, flow in node.outputs.items():
            if not isinstance(flow, solph.Flow):
                yield f"'{node}' is joined to '{target}' by no solph.Flow. Give it one."
    yield from faults.values()


def _missing_node(missing: Node, neighbour: Node) -> Iterator[tuple[str, str]]:
    """solph sees the flows into a node that was not added, but none out of it, nor its rules."""
    text = f"'{missing}' is connected to '{neighbour}', but is not in the energy system"
    if neighbour in missing.outputs:
        yield str(missing), f"{text}. Add it with energy_system.add(...)."
    elif block_of(missing) is not None or missing.outputs:
        journal.warn(f"{text}, so it takes any flow, as in solph. Add it if it should not.")


def _has_stock_block(node: Node) -> bool:
    return getattr(block_of(node), "__module__", "").startswith("oemof.solph.")


def _number_faults(energy_system: solph.EnergySystem, steps: Steps) -> Iterator[str]:
    for (source, target), flow in energy_system.flows().items():
        if isinstance(flow, solph.Flow):
            yield from _flow_faults(flow, flow_name(source, target), steps)
    for node in filter(_has_stock_block, energy_system.nodes):
        # Only what its class declares: a facade may keep a note of its own under such a name.
        for name in sorted({*dir(type(node))} & {*_NODE_SERIES}):
            value, sized = getattr(node, name), getattr(node, "nominal_storage_capacity", None)
            no_limit = _OPEN_LIMITS.get(name) if sized else None
            for series in value.values() if isinstance(value, Mapping) else [value]:
                yield from _series_faults(series, f"{name} of '{node}'", steps, no_limit)
        if isinstance(node, GenericStorage):
            yield from _storage_faults(node, steps)


def _flow_faults(flow: solph.Flow, place: str, steps: Steps) -> Iterator[str]:
    capacity = flow.nominal_capacity or 0
    if capacity < 0:
        yield f"nominal_capacity of {place} is {capacity:g}. Give at least 0."
    for name in (*_FLOW_SERIES, "full_load_time_min", "full_load_time_max"):
        factor = flow.nonconvex is not None and name in ("minimum", "maximum")  # of the status
        sized = capacity or (flow.investment and name.startswith("full_load"))
        no_limit = _OPEN_LIMITS.get(name) if sized and not factor else None
        yield from _series_faults(getattr(flow, name), f"{name} of {place}", steps, no_limit)
    for name in _NONCONVEX_SERIES if flow.nonconvex else ():
        yield from _series_faults(getattr(flow.nonconvex, name), f"{name} of {place}", steps)
    yield from _investment_faults(flow, place)


def _storage_faults(node: GenericStorage, steps: Steps) -> Iterator[str]:
    if not 0 <= (capacity := node.nominal_storage_capacity or 0) < np.inf:
        yield f"nominal_capacity of '{node}' is {capacity:g}. Give a finite number of at least 0."
    for name in ("min_storage_level", "max_storage_level") if steps.chronological else ():
        levels = getattr(node, name)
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


def _series_faults(
    series: object, name: str, steps: Steps, no_limit: float | None = None
) -> Iterator[str]:
    if series is None:
        return
    values = np.asarray(getattr(series, "value", series))  # solph wraps a constant
    if values.dtype.kind not in "fiub":
        if values.ndim and not all(isinstance(v, int | float | np.number) for v in values):
            yield f"{name} holds something that is not a number. Replace it with one."
        return
    if no_limit is not None:
        values = np.where(values == no_limit, 0.0, values)
    if values.ndim and len(values) < len(steps):
        yield f"{name} has {len(values)} values for {len(steps)} steps. Give one per step."
    elif (bad := ~np.isfinite(np.atleast_1d(values)[: len(steps)])).any():
        when = f" at {steps.starts[bad.argmax()]}" if values.ndim else ""
        yield f"{name} is {values.flat[bad.argmax()]}{when}. Replace it with a finite number."
