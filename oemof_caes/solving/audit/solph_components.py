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
    if not flow.bidirectional and (flow.fix is None or flow.investment is not None):
        inspection.at_most(name, "no negative flow", -power, 0.0)
    if flow.integer:
        inspection.equal(name, "whole flow", power, np.round(power))
    capacity = flow.nominal_capacity
    # solph's block for an Investment with NonConvex knows fewer attributes than the others.
    reduced = flow.investment is not None and flow.nonconvex is not None
    if flow.investment is not None:
        capacity = added_capacity(source, target, flow.investment, inspection)
        capacity += 0.0 if reduced else flow.investment.existing
    if capacity is None:
        return
    running = capacity
    if flow.nonconvex is not None:
        running = capacity * _check_status(source, target, flow, inspection)
    fixed = flow.fix is not None and not reduced
    if fixed:
        inspection.equal(name, "fixed flow", power, capacity * inspection.series(flow.fix))
    if not fixed or flow.nonconvex is not None:
        shares = inspection.series(flow.minimum), inspection.series(flow.maximum)
        lowest, highest = (running * np.where(running, share, 0.0) for share in shares)
        inspection.at_most(name, "capacity", lowest, power, max(capacity, abs(power).max()))
        inspection.at_most(name, "capacity", power, highest, max(capacity, abs(power).max()))
    rise, energy = np.diff(power, prepend=power[0]), power @ inspection.hours
    for sign, limit in ((1, flow.positive_gradient_limit), (-1, flow.negative_gradient_limit)):
        if limit is not None:
            most = capacity * inspection.series(limit)
            inspection.at_most(name, "gradient limit", sign * rise, most, capacity)
    if flow.full_load_time_max not in (None, np.inf) and not reduced:
        inspection.at_most(name, "most full-load hours", energy, capacity * flow.full_load_time_max)
    if flow.full_load_time_min not in (None, -np.inf) and not reduced:
        least = capacity * flow.full_load_time_min
        inspection.at_most(name, "least full-load hours", least, energy)


def _check_status(
    source: Node, target: Node, flow: solph.Flow, inspection: Inspection
) -> np.ndarray:
    """A NonConvex flow's rules as solph has them: in steps, not hours. Returns its status."""
    name, rules, series = f"{source} -> {target}", flow.nonconvex, inspection.series
    status = inspection.detail(source, f"status[{target}]")
    inspection.equal(name, "is on or off", status, status > 0.5)
    on, initial = (status > 0.5) * 1.0, rules.initial_status
    if initial is not None and flow.investment is None:
        held = np.arange(len(on)) < rules.first_flexible_timestep
        inspection.equal(name, "initial status", on, np.where(held, initial, on))
    change = np.diff(on, prepend=initial or 0.0)
    count = np.concatenate([[0.0], np.cumsum(on)])

    def on_within(steps: np.ndarray) -> np.ndarray:
        return count[(np.arange(len(on)) + steps.astype(int)).clip(max=len(on))] - count[:-1]

    # A run must fit into the horizon; a rest may be cut short by its end.
    up, down = series(rules.minimum_uptime), series(rules.minimum_downtime)
    inspection.at_most(name, "minimum uptime", up * (change > 0), on_within(up))
    inspection.at_most(name, "minimum downtime", on_within(down) * (change < 0), 0.0)
    for item, amount, price, most in (
        ("startup", change > 0, rules.startup_costs, rules.maximum_startups),
        ("shutdown", change < 0, rules.shutdown_costs, rules.maximum_shutdowns),
        ("activity", on, rules.activity_costs, None),
        ("inactivity", 1 - on, rules.inactivity_costs, None),
    ):
        if inspection.has(source, key := f"{item}[{target}]"):  # solph may count more than happen
            inspection.at_most(name, f"every {item} counts", amount, inspection.detail(source, key))
            amount = inspection.detail(source, key)
        if most is not None:
            inspection.at_most(name, f"maximum {item}s", amount.sum(), most)
        if price is not None:
            inspection.cash(source, key, amount * series(price))
    return status


@checks(solph.Bus)
def check_bus(bus: solph.Bus, inspection: Inspection) -> None:
    if bus.balanced:
        nothing = np.zeros(len(inspection.hours))
        supply = sum((inspection.flow(node, bus) for node in bus.inputs), nothing)
        demand = sum((inspection.flow(bus, node) for node in bus.outputs), nothing)
        inspection.equal(bus, "balance", supply, demand)


@checks(Node)
@checks(components.Source)
@checks(components.Sink)
def check_terminal(node: Node, inspection: Inspection) -> None:
    """Containers, sources and sinks have no rule beyond those of their flows."""


@checks(components.Converter)
def check_converter(node: components.Converter, inspection: Inspection) -> None:
    if isinstance(node, components.ExtractionTurbineCHP):  # whose outputs have no fixed ratio
        return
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


@checks(components.OffsetConverter)
def check_offset_converter(node: components.OffsetConverter, inspection: Inspection) -> None:
    flows = {bus: (bus, node) for bus in node.inputs} | {bus: (node, bus) for bus in node.outputs}
    source, target = next(e for e in flows.values() if e[0].outputs[e[1]].nonconvex is not None)
    capacity = source.outputs[target].nominal_capacity
    if capacity is None:
        capacity = inspection.solution.scalars[str(source), "invest", str(target)]
    running = capacity * inspection.detail(source, f"status[{target}]")
    for bus, ends in flows.items():
        if ends != (source, target):
            due = inspection.flow(source, target) * inspection.series(node.conversion_factors[bus])
            due = due + running * inspection.series(node.normed_offsets[bus])
            inspection.equal(node, "conversion", inspection.flow(*ends), due, capacity)


@checks(components.ExtractionTurbineCHP)
def check_extraction(node: components.ExtractionTurbineCHP, inspection: Inspection) -> None:
    """The fuel is split between condensing and back-pressure operation."""
    main, condensing = next(iter(node.conversion_factor_full_condensation.items()))
    tapped = next(bus for bus in node.outputs if bus != main)
    electric, thermal = (inspection.series(node.conversion_factors[b]) for b in (main, tapped))
    coupled = inspection.flow(node, tapped) / thermal
    rest = inspection.flow(next(iter(node.inputs)), node) - coupled
    power = coupled * electric + rest * inspection.series(condensing)
    inspection.equal(node, "conversion", inspection.flow(node, main), power)
    inspection.at_most(node, "back pressure", coupled * electric, inspection.flow(node, main))


@checks(components.GenericCHP)
def check_generic_chp(node: components.GenericCHP, inspection: Inspection) -> None:
    """Power without heat lies on the line between the least and the most load."""
    ports = node.fuel_input, node.electrical_output, node.heat_output
    (gas, _), (grid, _), (town, _) = connections = [next(iter(port.items())) for port in ports]
    notes = {name: v for _, flow in connections for name, v in flow.custom_properties.items()}

    def given(name: str) -> np.ndarray:
        return inspection.series(notes[name])

    fuel, on = inspection.flow(gas, node), inspection.detail(node, "Y")
    power, heat = inspection.flow(node, grid), inspection.flow(node, town)
    least, most = given("P_min_woDH"), given("P_max_woDH")
    lowest, highest = least / given("Eta_el_min_woDH"), most / given("Eta_el_max_woDH")
    inspection.equal(node, "is on or off", on, on > 0.5)
    inspection.within(node, "fuel limits", fuel, on * lowest, on * highest)
    line = on * least + (fuel - on * lowest) * (most - least) / (highest - lowest)
    inspection.equal(node, "conversion", power + heat * inspection.series(node.beta), line)
    usable = fuel * (1 - given("H_L_FG_share_max")) - on * given("Q_CW_min")
    compare = inspection.equal if node.back_pressure is True else inspection.at_most
    compare(node, "energy balance", power + heat, usable)


@checks(components.GenericStorage)
def check_generic_storage(node: components.GenericStorage, inspection: Inspection) -> None:
    hours, series = inspection.hours, inspection.series
    level = inspection.solution.levels[str(node)].to_numpy()
    capacity = node.nominal_storage_capacity
    if node.investment is not None:
        capacity = added_capacity(node, "", node.investment, inspection) + node.investment.existing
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
    if start is not None and node.balanced is True:  # as solph reads it
        inspection.equal(node, "balanced level", level[-1], start, capacity)
    if start is not None and node.initial_storage_level is not None:
        inspection.equal(node, "initial level", start, capacity * node.initial_storage_level)
    if node.constant_soc_until is not None:
        (flow,), fill = node.inputs.values(), level / (capacity * series(node.max_storage_level))
        fading = (fill - node.constant_soc_until) / (1 - node.constant_soc_until)
        share = series(flow.maximum) * (1 - (1 - node.fraction_saturation_charging) * fading)
        inspection.at_most(node, "charging slows down", gained, flow.nominal_capacity * share)
    relations = (
        node.invest_relation_input_output,
        node.invest_relation_input_capacity,
        node.invest_relation_output_capacity,
    )
    if any(ratio is not None for ratio in relations):
        (source,), (target,) = node.inputs, node.outputs
        charge = flow_capacity(source, node, inspection)
        discharge = flow_capacity(node, target, inspection)
        pairs = (charge, discharge), (charge, capacity), (discharge, capacity)
        for ratio, (one, other) in zip(relations, pairs, strict=True):
            if ratio is not None:
                inspection.equal(node, "invest relation", one, other * ratio[0])


def flow_capacity(source: Node, target: Node, inspection: Inspection) -> float:
    """MW: the flow's nominal capacity, or what exists and what was added."""
    if (investment := source.outputs[target].investment) is None:
        return source.outputs[target].nominal_capacity
    return inspection.solution.scalars[str(source), "invest", str(target)] + investment.existing


def added_capacity(
    node: Node, target: Node | str, investment: solph.Investment, inspection: Inspection
) -> float:
    """Checks an investment's limits and cost, and returns what it adds."""
    scalars, of = inspection.solution.scalars, f"[{target}]" if target else ""
    added, built = float(scalars[str(node), "invest", str(target)]), 1.0
    if investment.nonconvex:
        built = scalars[str(node), "invest_status", str(target)]
        inspection.equal(node, "is built or not", built, built > 0.5)
        inspection.cash(node, f"invest_offset{of}", built * investment.offset[0])
    lowest, highest = built * investment.minimum[0], built * investment.maximum[0]
    inspection.within(node, "investment limits", added, lowest, highest)
    inspection.cash(node, f"invest{of}", added * investment.ep_costs[0])
    return added
