"""A buyer of hydrogen, oxygen, heat or any other product."""

from collections.abc import Hashable
from typing import Unpack

from oemof import solph

from oemof_caes.algebra.component import Component, NodeOptions
from oemof_caes.algebra.expression import TimeSeries
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.components import arguments


class CommodityMarket(Component):
    """Takes a product as it comes. Unlike a spot trade, a sale is not fixed in advance.

    Args:
        label: The node's solph label.
        bus: The product's bus, whose flows are amounts per hour.
        price: EUR per amount, such as Nm3, kg or MWh: a number or a series.
        max_sale: Highest amount per hour; unlimited by default.
    """

    def __init__(
        self,
        label: Hashable,
        *,
        bus: solph.Bus,
        price: TimeSeries,
        max_sale: float | None = None,
        **node: Unpack[NodeOptions],
    ) -> None:
        self.bus = arguments.bus(label, "bus", bus)
        self.price = price
        self.max_sale = arguments.optional_number(label, "max_sale", max_sale)
        super().__init__(label, inputs={bus: solph.Flow(nominal_capacity=self.max_sale)}, **node)

    def formulate(self, problem: Formulation) -> None:
        price = problem.series(self, "price")
        problem.report(self, "price", price)
        problem.cost(self, "sales", problem.flow(self.bus, self) * (-price * problem.weights))
