"""Checks of limits that span several nodes."""

import numpy as np

from oemof_caes.components.constraints.flow_limit import FlowLimit
from oemof_caes.components.constraints.investment_limit import InvestmentLimit
from oemof_caes.components.constraints.load_limit import LoadLimit
from oemof_caes.components.constraints.power_flow import PowerFlow
from oemof_caes.solving.audit.inspection import Inspection, checks


@checks(FlowLimit)
def check_flow_limit(node: FlowLimit, inspection: Inspection) -> None:
    uses = [
        float(inspection.flow(source, target) @ (inspection.series(weight) * inspection.hours))
        for (source, target), weight in node.weights.items()
    ]
    inspection.at_most(node, "flow limit", sum(uses), node.limit, sum(map(abs, uses)))


@checks(InvestmentLimit)
def check_investment_limit(node: InvestmentLimit, inspection: Inspection) -> None:
    added = sum(inspection.solution.investments[str(a), str(b)] for a, b in node.flows)
    inspection.within(node, "shared limit", added, node.limit if node.exactly else 0, node.limit)


@checks(LoadLimit)
def check_load_limit(node: LoadLimit, inspection: Inspection) -> None:
    store, feed_in = node.store, inspection.series(node.feed_in)
    residual = inspection.series(node.load) - feed_in
    charge = inspection.flow(store.bus, store)
    remaining = residual + charge - inspection.flow(store, store.bus)
    bands = np.array(
        [inspection.detail(node, f"excess_{number}") for number in range(len(node.excess_costs))]
    )
    widest = np.where(residual > node.limit, (residual.max() - node.limit) / len(bands), 0.0)
    for band in bands:
        inspection.within(node, "width of a band of excess", band, 0.0, widest)
    inspection.at_most(node, "upper limit", remaining, node.limit + bands.sum(axis=0))
    inspection.cash(node, "excess", np.array(node.excess_costs) @ bands * inspection.hours)
    if node.renewable_credit:
        covered = inspection.detail(node, "renewable_charge")
        inspection.within(node, "renewable charging", covered, 0.0, np.minimum(charge, feed_in))
        inspection.cash(node, "renewable", -node.renewable_credit * covered * inspection.hours)
    if node.valley_credit:
        lowest = inspection.solution.scalars[str(node), "lowest_load", ""]
        inspection.at_most(node, "lower limit", lowest, remaining)
        inspection.cash(node, "valley", -node.valley_credit * lowest)


@checks(PowerFlow)
def check_power_flow(node: PowerFlow, inspection: Inspection) -> None:
    """Voltage angles must exist that explain every flow."""
    if not node.branches:
        return
    buses = sorted({str(bus) for branch in node.branches for bus in (branch.start, branch.end)})
    flow_per_angle = np.zeros((len(node.branches), len(buses)))
    flows = np.zeros((len(node.branches), len(inspection.hours)))
    for row, branch in enumerate(node.branches):
        flow_per_angle[row, buses.index(str(branch.start))] += 1 / branch.reactance
        flow_per_angle[row, buses.index(str(branch.end))] -= 1 / branch.reactance
        flows[row] = inspection.flow(branch.start, branch.forward)
        flows[row] -= inspection.flow(branch.end, branch.backward)
    explained = flow_per_angle @ np.linalg.lstsq(flow_per_angle, flows, rcond=None)[0]
    for branch, flow, physical in zip(node.branches, flows, explained, strict=True):
        inspection.equal(branch.forward, "voltage law", flow, physical, np.abs(flows).max(axis=0))
