"""A market that buys and sells any amount at given prices."""

from collections.abc import Hashable
from typing import Unpack

from oemof import solph

from oemof_caes.algebra.component import Component, NodeOptions
from oemof_caes.algebra.expression import TimeSeries
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.components import arguments


class SpotMarket(Component):
    """Trade at given prices. Purchases flow from the market to the bus, sales the other way.

    Args:
        label: The node's solph label.
        bus: The bus traded on.
        price: EUR/MWh: a number, one per step, or a series with time stamps, which is aligned
            by instant.
        product_hours: Length of a product, over which purchases and sales stay constant. By
            default each step is a product.
        max_purchase: Highest purchase, MW; unlimited by default.
        max_sale: Highest sale, MW; unlimited by default.
        timezone: Products count from midnight in this zone; by default that of the prices.
    """

    def __init__(
        self,
        label: Hashable,
        *,
        bus: solph.Bus,
        price: TimeSeries,
        product_hours: float | None = None,
        max_purchase: float | None = None,
        max_sale: float | None = None,
        timezone: str | None = None,
        **node: Unpack[NodeOptions],
    ) -> None:
        self.bus = arguments.bus(label, "bus", bus)
        self.price = price
        self.product_hours = product_hours
        if product_hours is not None:
            self.product_hours = arguments.block_length(label, "product_hours", product_hours)
        self.max_purchase = arguments.optional_number(label, "max_purchase", max_purchase)
        self.max_sale = arguments.optional_number(label, "max_sale", max_sale)
        self.timezone = arguments.market_zone(label, timezone, price)
        super().__init__(
            label,
            inputs={bus: solph.Flow(nominal_capacity=self.max_sale)},
            outputs={bus: solph.Flow(nominal_capacity=self.max_purchase)},
            **node,
        )

    def formulate(self, problem: Formulation) -> None:
        price = problem.series(self, "price")
        purchase, sale = problem.flow(self, self.bus), problem.flow(self.bus, self)
        problem.report(self, "price", price)
        problem.cost(self, "purchases", purchase * (price * problem.weights))
        problem.cost(self, "sales", sale * (-price * problem.weights))
        if self.product_hours is not None:
            inside = problem.inside_block(self.product_hours, self.timezone)
            for name, trade in (("purchase", purchase), ("sale", sale)):
                constant = trade == problem.previous(trade, 0.0)
                problem.constrain(self, f"product_{name}", constant, where=inside)
