"""A power system as a solph graph: stock components, plus a CO2 cap and power flow if set."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from oemof import solph
from oemof.network import Node

from oemof_caes.algebra.component import Component
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.algebra.steps import HOURS_PER_YEAR
from oemof_caes.components.constraints.flow_limit import FlowLimit
from oemof_caes.components.constraints.power_flow import Branch, PowerFlow
from oemof_caes.power_system.system import Levels, Part, Port, PowerSystem, Values
from oemof_caes.solving.audit.inspection import Inspection

Buses = dict[str, solph.Bus]
Size = float | solph.Investment | None


@dataclass(frozen=True)
class Graph:
    """The energy system, and each zone's electricity bus, to which more nodes can be joined."""

    energy_system: solph.EnergySystem
    buses: Buses
    co2_cap: FlowLimit | None


class _SameAddition(Component):
    """Makes the two directions of a line grow alike."""

    def __init__(self, label: str, *directions: Node) -> None:
        super().__init__(label)
        self._flows = [(node, *node.outputs) for node in directions]

    def formulate(self, problem: Formulation) -> None:
        there, back = (problem.invest(*flow) for flow in self._flows)
        problem.constrain(self, "same_addition", there == back)

    def audit(self, inspection: Inspection) -> None:
        there, back = (inspection.solution.investments[str(a), str(b)] for a, b in self._flows)
        inspection.equal(self, "same addition", there, back)


def build_graph(system: PowerSystem) -> Graph:
    """Make new solph nodes for every part that can carry a flow."""
    end = system.time[-1] + pd.Timedelta(hours=system.step_hours)
    energy_system = solph.EnergySystem(
        timeindex=system.time.append(pd.DatetimeIndex([end])), infer_last_interval=False
    )
    parts = active_parts(system)
    labels = [*system.zones.values(), *(p.bus for n in parts for p in n.inputs + n.outputs)]
    buses = {
        label: solph.Bus(label, balanced=label not in system.unbalanced_buses)
        for label in dict.fromkeys(labels)
    }
    years = system.hours / HOURS_PER_YEAR
    nodes = {part.label: _node(part, buses, system.co2_price or 0.0, years) for part in parts}
    energy_system.add(*buses.values(), *nodes.values())
    for part in parts:
        if part.expandable and part.expansion and part.expansion.twin:
            pair = nodes[part.label], nodes[part.expansion.twin]
            energy_system.add(_SameAddition(f"{part.label}, both ways", *pair))
    if branches := _branches(parts, nodes, buses):
        energy_system.add(PowerFlow("power_flow", branches=branches))
    cap = None
    if system.co2_cap is not None:
        emitting = [part for part in parts if part.emission_factor]
        weights = {(nodes[p.label], buses[p.outputs[0].bus]): p.emission_factor for p in emitting}
        energy_system.add(cap := FlowLimit("co2_cap", weights=weights, limit=system.co2_cap))
    return Graph(energy_system, {zone: buses[label] for zone, label in system.zones.items()}, cap)


def active_parts(system: PowerSystem) -> list[Part]:
    """The parts without those of no capacity, and without the fuels that only those burn."""
    # An AC line that is closed one way still ties the voltage angles of its ends.
    circuits = [(p.label, p.circuit.backward) for p in system.parts if p.circuit]
    empty = {part.label for part in system.parts if _is_empty(part)}
    empty -= {label for pair in circuits if not empty.issuperset(pair) for label in pair}
    sized = [part for part in system.parts if part.label not in empty]
    drawn_on = {port.bus for part in sized for port in part.inputs}
    return [part for part in sized if part.role != "fuel" or part.outputs[0].bus in drawn_on]


def _branches(parts: list[Part], nodes: dict[str, Node], buses: Buses) -> list[Branch]:
    return [
        Branch(
            buses[part.inputs[0].bus],
            buses[part.outputs[0].bus],
            nodes[part.label],
            nodes[part.circuit.backward],
            part.circuit.reactance,
        )
        for part in parts
        if part.circuit
    ]


def _is_empty(part: Part) -> bool:
    closed = [port.capacity == 0 for port in part.inputs + part.outputs]
    return not part.expandable and (all(closed) if part.storage else any(closed))


def _node(part: Part, buses: Buses, co2_price: float, years: float) -> Node:
    surcharge = part.fuel_cost + co2_price * part.emission_factor + part.bid
    on_input = 0.0 if part.outputs else surcharge
    plan = part.expansion if part.expandable else None
    paid = plan and {"ep_costs": plan.annual_cost * years, "maximum": plan.limit}

    def size(existing: float | None, **terms: float) -> Size:
        fixed = plan is None or existing is None
        return existing if fixed else solph.Investment(existing=existing, **terms)

    inputs = {buses[port.bus]: _flow(port, size(port.capacity), on_input) for port in part.inputs}
    outputs = {
        buses[port.bus]: _flow(
            port, size(port.capacity, **paid or {}), surcharge if port is part.outputs[0] else 0.0
        )
        for port in part.outputs
    }
    if part.storage:
        return _store(part, part.storage, size(part.storage.capacity), inputs, outputs)
    if not inputs:
        return solph.components.Source(part.label, outputs=outputs)
    if not outputs:
        return solph.components.Sink(part.label, inputs=inputs)
    factors = {buses[port.bus]: port.efficiency for port in part.outputs}
    return solph.components.Converter(
        part.label, inputs=inputs, outputs=outputs, conversion_factors=factors
    )


def _flow(port: Port, size: Size, surcharge: Values) -> solph.Flow:
    bounds = {"minimum": port.minimum, "maximum": port.maximum}
    return solph.Flow(
        nominal_capacity=size,
        variable_costs=port.cost + surcharge,
        full_load_time_min=port.min_full_load_hours,
        full_load_time_max=port.max_full_load_hours,
        positive_gradient_limit=port.ramp_up,
        negative_gradient_limit=port.ramp_down,
        **(bounds if port.fix is None else {"fix": port.fix}),
    )


def _store(part: Part, storage: Levels, size: Size, inputs: dict, outputs: dict) -> Node:
    plan = part.expansion if part.expandable else None
    return solph.components.GenericStorage(
        part.label,
        inputs=inputs,
        outputs=outputs,
        nominal_capacity=size,
        invest_relation_input_output=plan and plan.input_share,
        invest_relation_output_capacity=plan and 1 / plan.hours,
        initial_storage_level=storage.start_level,
        balanced=True,
        loss_rate=storage.loss_rate,
        inflow_conversion_factor=part.inputs[0].efficiency,
        outflow_conversion_factor=part.outputs[0].efficiency,
        min_storage_level=_at_points(storage.min_level),
        max_storage_level=_at_points(storage.max_level),
    )


def _at_points(level: Values) -> Values:
    """solph also bounds the level before the first step, which equals the last one."""
    return np.concatenate([level[-1:], level]) if isinstance(level, np.ndarray) else level
