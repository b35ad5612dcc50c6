"""What it costs to fall short of a position that an earlier plan has fixed."""

from collections.abc import Hashable
from typing import Unpack

import numpy as np
from oemof import solph

from oemof_caes.algebra.component import Component, NodeOptions
from oemof_caes.algebra.expression import TimeSeries
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.algebra.plan import committed, needs_rescue
from oemof_caes.components import arguments
from oemof_caes.components.markets.reserve_provider import (
    DIRECTIONS,
    Direction,
    Duties,
    ReserveProvider,
)
from oemof_caes.components.markets.spot import SpotMarket


class ImbalanceSettlement(Component):
    """Supplies what was sold but is missing, and takes what was bought but cannot be used.

    The trade is paid in full and the imbalance is charged on top. Only positions that an earlier
    plan of `solve_rolling` has fixed can fall short: no plan may bid on an imbalance.

    Args:
        label: The node's solph label.
        market: The spot market whose trades are settled.
        price: EUR per MWh of imbalance: a number or a series. By default twice the size of the
            market's price, so that a negative price rewards no shortfall.
    """

    def __init__(
        self,
        label: Hashable,
        *,
        market: SpotMarket,
        price: TimeSeries | None = None,
        **node: Unpack[NodeOptions],
    ) -> None:
        arguments.instance(label, "market", market, SpotMarket)
        self.market, self.bus, self.price = market, market.bus, price
        super().__init__(
            label, inputs={self.bus: solph.Flow()}, outputs={self.bus: solph.Flow()}, **node
        )

    def formulate(self, problem: Formulation) -> None:
        if self.price is None:
            price = 2 * np.abs(problem.series(self.market, "price"))
        else:
            price = problem.series(self, "price")
        problem.report(self, "price", price)
        for name, short, trade in (
            ("undelivered", problem.flow(self, self.bus), problem.flow(self.bus, self.market)),
            ("unused", problem.flow(self.bus, self), problem.flow(self.market, self.bus)),
        ):
            problem.constrain(self, name, short <= trade * committed(problem))
            problem.cost(self, name, short * (price * problem.weights))


class ReserveShortfall(ReserveProvider):
    """Stands in for the reserve that a pool has committed but cannot hold, at a penalty.

    Args:
        label: The node's solph label.
        bus: The bus of the reserve market.
        limit: The largest shortfall, MW: at least the largest bid.
        penalty: EUR per MW missing and hour.
    """

    def __init__(self, label: Hashable, *, bus: solph.Bus, limit: float, penalty: float) -> None:
        self.bus = arguments.bus(label, "bus", bus)
        self.limit = arguments.number(label, "limit", limit)
        self.penalty = arguments.number(label, "penalty", penalty)
        super().__init__(label, inputs={bus: solph.Flow()}, outputs={bus: solph.Flow()})

    def reserve_limit(self, direction: Direction) -> float:
        return self.limit

    def formulate(self, problem: Formulation) -> None:
        """Everything depends on the markets' duties."""

    def provide_reserve(self, problem: Formulation, direction: Direction, duties: Duties) -> None:
        allowed = self.limit * committed(problem)
        problem.constrain(self, f"committed_only_{direction}", duties.held <= allowed)
        problem.cost(self, f"penalty_{direction}", duties.held * (self.penalty * problem.weights))

    def couple(self, problem: Formulation) -> None:
        super().couple(problem)
        for direction in DIRECTIONS:
            ends = (self, self.bus) if direction == "up" else (self.bus, self)
            unserved = self.duties(problem, direction).delivered
            problem.constrain(self, f"unserved_{direction}", problem.flow(*ends) == unserved)


class EmergencySupply(Component):
    """Unscheduled electricity, open only to a window that has no solution without it.

    A machine that was started on a forecast must run its minimum time even if the wind fails.

    Args:
        label: The node's solph label.
        bus: The electricity bus.
        limit: Highest power, MW.
        price: EUR/MWh.
    """

    def __init__(self, label: Hashable, *, bus: solph.Bus, limit: float, price: float) -> None:
        self.bus = arguments.bus(label, "bus", bus)
        self.price = arguments.number(label, "price", price)
        limit = arguments.number(label, "limit", limit)
        super().__init__(label, outputs={bus: solph.Flow(nominal_capacity=limit)})

    def formulate(self, problem: Formulation) -> None:
        drawn = problem.flow(self, self.bus)
        if not needs_rescue(problem):
            problem.constrain(self, "closed", drawn <= 0)
        problem.cost(self, "emergency", drawn * (self.price * problem.weights))
