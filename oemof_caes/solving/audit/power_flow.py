"""Checks of linear power flow: voltage angles must exist that explain every flow."""

import numpy as np

from oemof_caes.components.constraints.power_flow import PowerFlow
from oemof_caes.solving.audit.inspection import Inspection, checks


@checks(PowerFlow)
def check_power_flow(node: PowerFlow, inspection: Inspection) -> None:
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
