"""A soft limit on the load that a store leaves to dispatchable plants."""

from collections.abc import Hashable, Sequence

import numpy as np

from oemof_caes.algebra.component import Component
from oemof_caes.algebra.expression import TimeSeries, add
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.components.storage.base import Storage


class LoadLimit(Component):
    """Charges for `load - feed_in + charge - discharge` above `limit`; Nacht (2014), 6.17-6.32.

    The store never causes an excess in a step that would have none without it.

    Args:
        load: MW.
        feed_in: Renewable feed-in, MW.
        limit: MW.
        excess_costs: EUR/MWh in each of the equal bands between the limit and the highest
            residual load. Rising costs spread an excess thinly.
        renewable_credit: EUR per MWh of charging that the feed-in of its step could cover.
        valley_credit: EUR per MW of the lowest remaining load.
    """

    def __init__(
        self,
        label: Hashable,
        *,
        store: Storage,
        load: TimeSeries,
        feed_in: TimeSeries,
        limit: float,
        excess_costs: Sequence[float],
        renewable_credit: float = 0.0,
        valley_credit: float = 0.0,
    ) -> None:
        super().__init__(label)
        self.store = store
        self.load = load
        self.feed_in = feed_in
        self.limit = limit
        self.excess_costs = tuple(excess_costs)
        self.renewable_credit = renewable_credit
        self.valley_credit = valley_credit

    def formulate(self, problem: Formulation) -> None:
        store, feed_in = self.store, problem.series(self, "feed_in")
        residual = problem.series(self, "load") - feed_in
        charge = problem.flow(store.bus, store)
        remaining = charge - problem.flow(store, store.bus) + residual
        width = (residual > self.limit) * (residual.max() - self.limit) / len(self.excess_costs)
        bands = []
        for number, cost in enumerate(self.excess_costs):
            bands.append(band := problem.variable(self, f"excess_{number}", upper=width))
            problem.cost(self, "excess", band * (cost * problem.weights))
        problem.constrain(self, "upper_limit", remaining - add(bands) <= self.limit)
        if self.renewable_credit:
            covered = problem.variable(self, "renewable_charge", upper=feed_in)
            problem.constrain(self, "renewable_charging", covered <= charge)
            problem.cost(self, "renewable", covered * (-self.renewable_credit * problem.weights))
        if self.valley_credit:
            lowest = problem.variable(self, "lowest_load", lower=-np.inf, single=True)
            problem.constrain(self, "lower_limit", remaining >= lowest)
            problem.cost(self, "valley", lowest * -self.valley_credit)
