"""Checks of a soft limit on the remaining load."""

import numpy as np

from oemof_caes.components.constraints.load_limit import LoadLimit
from oemof_caes.solving.audit.inspection import Inspection, checks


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
