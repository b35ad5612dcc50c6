"""A solph graph as a formulation, and what keeps a graph from becoming one."""

from __future__ import annotations

from collections.abc import Iterator

from oemof import solph
from oemof.network import Node
from oemof.solph import components

from oemof_caes.algebra.component import Component, formulate_components
from oemof_caes.algebra.formulation import Formulation, Window
from oemof_caes.algebra.steps import Steps
from oemof_caes.solving.compile import solph_components as stock

_NODE = {"label", "custom_properties", "inputs", "outputs", "in_edges", "parent", "depth"} | {
    "subnodes",
    "energy_system",
}

# By exact class: the attributes that are written into the equations, or that change none.
_UNDERSTOOD: dict[type, set[str]] = {
    Node: _NODE,
    solph.Bus: _NODE | {"balanced"},
    components.Source: _NODE,
    components.Sink: _NODE,
    components.Converter: _NODE | {"conversion_factors"},
    components.Link: _NODE | {"conversion_factors"},
    components.GenericStorage: _NODE
    | {"nominal_storage_capacity", "investment", "invest_group", "initial_storage_level"}
    | {"balanced", "min_storage_level", "max_storage_level", "storage_costs", "fixed_costs"}
    | {"loss_rate", "fixed_losses_relative", "fixed_losses_absolute"}
    | {"inflow_conversion_factor", "outflow_conversion_factor", "invest_relation_input_output"}
    | {"invest_relation_input_capacity", "invest_relation_output_capacity"},
    solph.Flow: {"label", "custom_properties", "nominal_capacity", "investment", "bidirectional"}
    | {"fix", "minimum", "maximum", "variable_costs", "full_load_time_min", "full_load_time_max"}
    | {"positive_gradient_limit", "negative_gradient_limit"},
    solph.Investment: {"custom_properties", "existing", "minimum", "maximum", "ep_costs"},
}

# Attributes that are not compiled, and the value at which solph makes nothing of them.
_UNUSED: dict[str, int | None] = {
    **dict.fromkeys(["values", "lifetime", "lifetime_inflow", "lifetime_outflow"]),
    **dict.fromkeys(["constant_soc_until", "fraction_saturation_charging", "fixed_costs"]),
    **dict.fromkeys(["overall_minimum", "overall_maximum"]),
    **dict.fromkeys(["integer", "nonconvex", "age", "offset"], 0),
}


def unsupported_feature(energy_system: solph.EnergySystem) -> str | None:
    """The first thing in the graph that the engine does not understand, as a phrase."""
    return next(_unsupported_features(energy_system), None)


def formulate(
    energy_system: solph.EnergySystem, steps: Steps, window: Window | None = None
) -> Formulation:
    """The equations of a graph that has no `unsupported_feature`, for all steps or for a window."""
    problem = Formulation(steps, window)
    nodes = sorted(energy_system.nodes, key=str)
    for source in nodes:
        for target in sorted(source.outputs, key=str):
            stock.write_flow(problem, source, target)
    for node in nodes:
        if write := stock.WRITERS.get(type(node)):
            write(problem, node)
    formulate_components((node for node in nodes if isinstance(node, Component)), problem)
    return problem


def _unsupported_features(energy_system: solph.EnergySystem) -> Iterator[str]:
    if energy_system.periods is not None or energy_system.tsa_parameters is not None:
        yield "the energy system has periods"
    if len(energy_system._groupings) > len(solph.GROUPINGS) + 1:  # one more groups by label
        yield "the energy system has groupings of its own"
    for node in sorted(energy_system.nodes, key=str):
        yield from _unsupported_in_node(node)
        for target in sorted(node.outputs, key=str):
            yield from _unsupported_in_flow(node.outputs[target], stock.flow_name(node, target))


def _unsupported_in_node(node: Node) -> Iterator[str]:
    name = f"'{node}'"
    if isinstance(node, Component):
        if getattr(node.constraint_group, "__func__", None) is not Component.constraint_group:
            yield f"{name} has a pyomo block of its own"
        return
    yield from _unsupported_in_attribute(node, name)
    if type(node) is components.GenericStorage:
        if len(node.inputs) != 1 or len(node.outputs) != 1:
            yield f"{name} does not have one input and one output"
        if node.investment is not None:
            yield from _unsupported_in_attribute(node.investment, f"the investment in {name}")
        elif node.nominal_storage_capacity is None:
            yield f"{name} has no nominal_capacity"
        elif node.fixed_costs is not None and node.fixed_costs[0] != 0:
            yield f"{name} has fixed_costs"


def _unsupported_in_flow(flow: solph.Flow, name: str) -> Iterator[str]:
    yield from _unsupported_in_attribute(flow, name)
    if flow.investment is not None:
        yield from _unsupported_in_attribute(flow.investment, f"the investment in {name}")
    for limit in (flow.positive_gradient_limit, flow.negative_gradient_limit):
        if limit is not None and (flow.nominal_capacity is None or limit.min() < 0):
            yield f"{name} has a gradient limit that is negative or lacks a fixed capacity"


def _unsupported_in_attribute(thing: object, name: str) -> Iterator[str]:
    kind = type(thing)
    if kind not in _UNDERSTOOD:
        yield f"{name} is of the class {kind.__name__}"
        return
    # solph keeps series in descriptors of the class, so `vars(thing)` does not show them.
    series = [key for key, value in vars(kind).items() if hasattr(value, "converter")]
    for attribute in [*vars(thing), *series]:
        if attribute.lstrip("_") not in _UNDERSTOOD[kind] and not _unused(thing, attribute):
            yield f"{name} has the attribute {attribute}"


def _unused(thing: object, attribute: str) -> bool:
    if attribute not in _UNUSED:
        return False
    value = getattr(thing, attribute)
    value = getattr(value, "value", value)  # solph wraps a number that stands for a series
    return value is None or (isinstance(value, int | float) and value == _UNUSED[attribute])
