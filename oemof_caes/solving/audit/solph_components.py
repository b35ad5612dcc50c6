"""Checks of solph's own flows and linear components."""

import numpy as np
from oemof import solph
from oemof.network import Node
from oemof.solph import components

from oemof_caes.solving.audit.inspection import Inspection, checks


def check_flow(source: Node, target: Node, flow: solph.Flow, inspection: Inspection) -> None:
    name, power = f"{source} -> {target}", inspection.flow(source, target)
    price = inspection.series(flow.variable_costs if flow.variable_costs is not None else 0.0)
    if price.any():
        inspection.cash(source, f"flow[{target}]", power * price * inspection.hours)
    if not flow.bidirectional and flow.fix is None:
        inspection.at_most(name, "no negative flow", -power, 0.0)
    capacity = flow.nominal_capacity
    if flow.investment is not None:
        capacity = _invested(source, target, flow.investment, inspection)
    if capacity is None:
        return
    if flow.investment is None and flow.nonconvex is None:
        rise = np.diff(power, prepend=power[0])
        for change, limit in (
            (rise, flow.positive_gradient_limit),
            (-rise, flow.negative_gradient_limit),
        ):
            if limit is not None:
                most = capacity * inspection.series(limit)
                inspection.at_most(name, "gradient limit", change, most, capacity)
    if flow.fix is not None:
        inspection.equal(name, "fixed flow", power, capacity * inspection.series(flow.fix))
        return
    lowest = capacity * inspection.series(flow.minimum)
    if flow.nonconvex is not None:
        lowest = np.where(power > 1e-4, lowest, 0.0)
    inspection.within(name, "capacity", power, lowest, capacity * inspection.series(flow.maximum))
    energy = power @ inspection.hours
    if flow.nonconvex is None and flow.full_load_time_max is not None:
        inspection.at_most(name, "most full-load hours", energy, capacity * flow.full_load_time_max)
    if flow.nonconvex is None and flow.full_load_time_min is not None:
        least = capacity * flow.full_load_time_min
        inspection.at_most(name, "least full-load hours", least, energy)


@checks(solph.Bus)
def check_bus(bus: solph.Bus, inspection: Inspection) -> None:
    if bus.balanced:
        nothing = np.zeros(len(inspection.hours))
        supply = sum((inspection.flow(node, bus) for node in bus.inputs), nothing)
        demand = sum((inspection.flow(bus, node) for node in bus.outputs), nothing)
        inspection.equal(bus, "balance", supply, demand)


@checks(components.Source)
@checks(components.Sink)
def check_terminal(node: Node, inspection: Inspection) -> None:
    """Sources and sinks have no rule beyond those of their flows."""


@checks(components.Converter)
def check_converter(node: components.Converter, inspection: Inspection) -> None:
    given = node.conversion_factors  # a flow that was added later has none
    factor = {bus: inspection.series(given.get(bus, 1.0)) for bus in [*node.inputs, *node.outputs]}
    for source in node.inputs:
        for target in node.outputs:
            taken = inspection.flow(source, node) * factor[target]
            inspection.equal(
                node, "conversion", taken, inspection.flow(node, target) * factor[source]
            )


@checks(components.Link)
def check_link(node: components.Link, inspection: Inspection) -> None:
    for (source, target), factor in node.conversion_factors.items():
        arriving = inspection.flow(source, node) * inspection.series(factor)
        inspection.equal(node, "transmission", inspection.flow(node, target), arriving)


@checks(components.GenericStorage)
def check_generic_storage(node: components.GenericStorage, inspection: Inspection) -> None:
    hours, series = inspection.hours, inspection.series
    level = inspection.solution.levels[str(node)].to_numpy()
    capacity = node.nominal_storage_capacity
    if node.investment is not None:
        capacity = _invested(node, "", node.investment, inspection)
    elif node.fixed_costs is not None:
        inspection.cash(node, "fixed", capacity * node.fixed_costs[0])
    if node.storage_costs is not None:
        inspection.cash(node, "storage", level * series(node.storage_costs))
    # These two start with a value for the beginning of the horizon.
    lowest, highest = (
        series(shares[1:] if isinstance(shares, np.ndarray) else shares)
        for shares in (node.min_storage_level, node.max_storage_level)
    )
    if node.investment is not None and not series(node.min_storage_level).any():
        lowest = 0 * level  # solph then drops the minimum at the very end too
    inspection.at_most(node, "lowest level", capacity * lowest, level, capacity)
    inspection.at_most(node, "capacity", level, capacity * highest, capacity)
    gained = sum(inspection.flow(bus, node) for bus in node.inputs)
    spent = sum(inspection.flow(node, bus) for bus in node.outputs)
    change = hours * (
        gained * series(node.inflow_conversion_factor)
        - spent / series(node.outflow_conversion_factor)
        - capacity * series(node.fixed_losses_relative)
        - series(node.fixed_losses_absolute)
    )
    start = inspection.solution.scalars.get((str(node), "initial_level", ""))
    before = np.concatenate([[0.0 if start is None else start], level[:-1]])
    expected = before * (1 - series(node.loss_rate)) ** hours + change
    if start is None:
        expected[0] = level[0]
    inspection.equal(node, "level balance", level, expected, capacity)
    if start is not None and node.balanced:
        inspection.equal(node, "balanced level", level[-1], start, capacity)
    if start is not None and node.initial_storage_level is not None:
        inspection.equal(node, "initial level", start, capacity * node.initial_storage_level)


def _invested(
    node: Node, target: Node | str, investment: solph.Investment, inspection: Inspection
) -> float:
    """Books an investment's cost, and returns the capacity with what existed before."""
    added = float(inspection.solution.scalars[str(node), "invest", str(target)])
    lowest = 0.0 if investment.nonconvex else investment.minimum[0]
    inspection.within(node, "investment limits", added, lowest, investment.maximum[0])
    of = f"[{target}]" if target else ""
    inspection.cash(node, f"invest{of}", added * investment.ep_costs[0])
    if investment.nonconvex:
        built = inspection.solution.scalars.get((str(node), "invest_status", str(target)), 0.0)
        inspection.cash(node, f"invest_offset{of}", built * investment.offset[0])
    return added + investment.existing
