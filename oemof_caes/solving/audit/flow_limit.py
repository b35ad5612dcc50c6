"""Checks of a budget that several flows share."""

from oemof_caes.components.constraints.flow_limit import FlowLimit
from oemof_caes.solving.audit.inspection import Inspection, checks


@checks(FlowLimit)
def check_flow_limit(node: FlowLimit, inspection: Inspection) -> None:
    uses = [
        float(inspection.flow(source, target) @ (inspection.series(weight) * inspection.hours))
        for (source, target), weight in node.weights.items()
    ]
    inspection.at_most(node, "flow limit", sum(uses), node.limit, sum(map(abs, uses)))
