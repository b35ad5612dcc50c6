"""A solph graph as a formulation, and what keeps a graph from becoming one.

solph takes a node's equations from the block that its `constraint_group` returns, and so does this
module. A subclass or facade that returns a stock block, or none, adds no equation.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from functools import cache

from oemof import solph
from oemof.network import Node
from oemof.solph import _groupings as groupings
from oemof.solph import components
from oemof.solph.buses._bus import BusBlock
from oemof.solph.components._converter import ConverterBlock
from oemof.solph.components._extraction_turbine_chp import ExtractionTurbineCHPBlock
from oemof.solph.components._generic_chp import GenericCHPBlock
from oemof.solph.components._generic_storage import (
    GenericInvestmentStorageBlock,
    GenericStorageBlock,
)
from oemof.solph.components._link import LinkBlock
from oemof.solph.components._offset_converter import OffsetConverterBlock

from oemof_caes.algebra.component import Component, ComponentBlock, formulate_components
from oemof_caes.algebra.expression import add
from oemof_caes.algebra.formulation import Formulation, Window
from oemof_caes.algebra.steps import Steps
from oemof_caes.solving.compile import converters
from oemof_caes.solving.compile.flows import flow_name, write_flow
from oemof_caes.solving.compile.nonconvex import unsupported_option
from oemof_caes.solving.compile.storage import write_storage
from oemof_caes.solving.solution import BALANCE


def _write_bus(problem: Formulation, bus: solph.Bus) -> None:
    if bus.inputs or bus.outputs:
        inflows = [problem.flow(source, bus) for source in bus.inputs]
        outflows = [problem.flow(bus, target) for target in bus.outputs]
        problem.constrain(bus, BALANCE, add(inflows) == add(outflows), keep_duals=True)


_WRITERS: dict[object, Callable[..., None]] = {
    BusBlock: _write_bus,
    ConverterBlock: converters.write_converter,
    LinkBlock: converters.write_link,
    OffsetConverterBlock: converters.write_offset_converter,
    ExtractionTurbineCHPBlock: converters.write_extraction_turbine,
    GenericCHPBlock: converters.write_generic_chp,
    GenericStorageBlock: write_storage,
    GenericInvestmentStorageBlock: write_storage,
}

# The arguments of solph 0.6.5's classes: each is written here, or has no effect without `periods`.
# One that a later solph adds may change the equations.
_ARGUMENTS = """
    self label inputs outputs parent_node custom_properties custom_attributes balanced
    nominal_capacity nominal_value min max minimum maximum fix variable_costs integer bidirectional
    positive_gradient_limit negative_gradient_limit full_load_time_max full_load_time_min nonconvex
    lifetime age fixed_costs ep_costs existing offset overall_maximum overall_minimum
    initial_status minimum_uptime minimum_downtime maximum_startups maximum_shutdowns
    startup_costs shutdown_costs activity_costs inactivity_costs
    conversion_factors normed_offsets conversion_factor_full_condensation
    fuel_input electrical_output heat_output beta back_pressure
    nominal_storage_capacity initial_storage_level min_storage_level max_storage_level loss_rate
    invest_relation_input_output invest_relation_input_capacity invest_relation_output_capacity
    fixed_losses_relative fixed_losses_absolute inflow_conversion_factor outflow_conversion_factor
    constant_soc_until fraction_saturation_charging storage_costs lifetime_inflow lifetime_outflow
"""


def block_of(node: Node) -> object:
    """The pyomo block that holds the node's equations in a solph Model; None if it has none."""
    return groupings.constraint_grouping(node)


def unsupported_feature(energy_system: solph.EnergySystem) -> str | None:
    """The first thing in the graph that the engine does not understand, as a phrase."""
    return next(_unsupported_features(energy_system), None)


def has_stock_integers(energy_system: solph.EnergySystem) -> bool:
    """Whether solph's own flows and components bring integer variables."""
    flows = list(energy_system.flows().values())
    stores = [n for n in energy_system.nodes if block_of(n) is GenericInvestmentStorageBlock]
    return (
        any(flow.nonconvex or flow.integer for flow in flows)
        or any(owner.investment and owner.investment.nonconvex for owner in [*flows, *stores])
        or GenericCHPBlock in map(block_of, energy_system.nodes)
    )


def formulate(
    energy_system: solph.EnergySystem, steps: Steps, window: Window | None = None
) -> Formulation:
    """The equations of a graph that has no `unsupported_feature`, for all steps or for a window."""
    problem = Formulation(steps, window)
    nodes = sorted(energy_system.nodes, key=str)
    for source in nodes:
        for target in sorted(source.outputs, key=str):
            write_flow(problem, source, target)
    for node in nodes:
        if write := _WRITERS.get(block_of(node)):
            write(problem, node)
    formulate_components((node for node in nodes if isinstance(node, Component)), problem)
    return problem


def _unsupported_features(energy_system: solph.EnergySystem) -> Iterator[str]:
    if energy_system.periods is not None or energy_system.tsa_parameters is not None:
        yield "the energy system has periods"
    yield from _further_blocks(energy_system)
    for node in sorted(energy_system.nodes, key=str):
        yield from _unsupported_in_node(node)
        for target in sorted(node.outputs, key=str):
            yield from _unsupported_in_flow(node.outputs[target], flow_name(node, target))


def _further_blocks(energy_system: solph.EnergySystem) -> Iterator[str]:
    """Blocks that reach a Model by another way than a node. Groupings that only sort are fine."""
    for block in solph.Model.CONSTRAINT_GROUPS:
        if not _is_solphs(block):
            yield f"solph.Model has been given the block {block.__name__}"
    stock = [value for name, value in vars(groupings).items() if name.endswith("_grouping")]
    groups: dict[object, object] = {}
    for grouping in energy_system._groupings[1:]:  # the first groups by label
        if grouping not in stock and grouping.key not in stock:
            for node in energy_system.nodes:
                grouping(node, groups)
    for key in groups:
        if hasattr(key, "CONSTRAINT_GROUP") or key in solph.Model.CONSTRAINT_GROUPS:
            yield f"a grouping of the energy system adds to the block {_name(key)}"


def _unsupported_in_node(node: Node) -> Iterator[str]:
    name, block = f"'{node}'", block_of(node)
    if isinstance(node, Component):
        if block is not ComponentBlock:
            yield f"{name} has a pyomo block of its own"
        return
    if block is not None and block not in _WRITERS:
        yield f"{name}, a {type(node).__name__}, has a pyomo block of its own: {_name(block)}"
    yield from _unknown_arguments(node, name)
    if block in _LIMITS:
        yield from _LIMITS[block](node, name)


def _unsupported_in_storage(node: components.GenericStorage, name: str) -> Iterator[str]:
    if len(node.inputs) != 1 or len(node.outputs) != 1:
        yield f"{name} does not have one input and one output"
    if (node.investment is not None) != (block_of(node) is GenericInvestmentStorageBlock):
        yield f"{name} got or lost its Investment after it was made"
    if node.investment is None and node.nominal_storage_capacity is None:
        yield f"{name} has no nominal_capacity"
    yield from _unknown_arguments(node.investment, f"the investment in {name}")


def _unsupported_in_turbine(node: components.ExtractionTurbineCHP, name: str) -> Iterator[str]:
    main = node.conversion_factor_full_condensation
    if (len(node.inputs), len(node.outputs), len(main)) != (1, 2, 1):
        yield f"{name} does not have one input, one main output and one tapped output"


def _unsupported_in_chp(node: components.GenericCHP, name: str) -> Iterator[str]:
    if any(hasattr(flow, "H_L_FG_share_min") for flow in node.fuel_input.values()):
        yield f"{name} has a H_L_FG_share_min"


_LIMITS: dict[object, Callable[..., Iterator[str]]] = {
    GenericStorageBlock: _unsupported_in_storage,
    GenericInvestmentStorageBlock: _unsupported_in_storage,
    ExtractionTurbineCHPBlock: _unsupported_in_turbine,
    GenericCHPBlock: _unsupported_in_chp,
}


def _unsupported_in_flow(flow: solph.Flow, name: str) -> Iterator[str]:
    yield from _unknown_arguments(flow, name)
    yield from _unknown_arguments(flow.investment, f"the investment in {name}")
    yield from _unknown_arguments(flow.nonconvex, f"the NonConvex of {name}")
    if flow.investment is not None and flow.nominal_capacity is not None:
        yield f"{name} has both a capacity and an Investment"
    if flow.nonconvex is not None and (option := unsupported_option(flow.nonconvex)):
        yield f"the NonConvex of {name} has {option}"
    for limit in (flow.positive_gradient_limit, flow.negative_gradient_limit):
        if limit is not None and (flow.nominal_capacity is None or limit.min() < 0):
            yield f"{name} has a gradient limit that is negative or lacks a fixed capacity"


def _unknown_arguments(thing: object, name: str) -> Iterator[str]:
    for kind in filter(_is_solphs, type(thing).__mro__):
        for argument, default in _new_arguments(kind.__init__).items():  # type: ignore[misc]
            value = getattr(thing, argument, name)  # where it is kept elsewhere, it counts as set
            if getattr(value, "value", value) is not default:
                yield f"{name} has the attribute {argument}"


@cache
def _new_arguments(constructor: Callable[..., None]) -> dict[str, object]:
    parameters, known = inspect.signature(constructor).parameters, _ARGUMENTS.split()
    return {name: entry.default for name, entry in parameters.items() if name not in known}


def _is_solphs(kind: type) -> bool:
    return kind.__module__.startswith("oemof.solph.")


def _name(block: object) -> str:
    return getattr(block, "__name__", str(block))
