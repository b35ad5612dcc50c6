"""A spot market with the bidding rules of Völler (2009), Table 2.2 and section 5.3."""

from collections.abc import Hashable

import numpy as np
from oemof import solph

from oemof_caes.algebra.expression import TimeSeries
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.components import arguments
from oemof_caes.components.markets.spot import SpotMarket


class SpotAuction(SpotMarket):
    """Each product is either sold or bought, in at least a minimum amount; see `SpotMarket`.

    Args:
        max_purchase: Highest purchase, MW; 0 forbids buying.
        max_sale: Highest sale, MW; 0 forbids selling.
        product_hours: Length of a product.
        min_bid: Smallest trade above zero, MW.
        mark_up: What a purchase costs on top of the price, as a share of its size.
    """

    product_hours: float

    def __init__(
        self,
        label: Hashable,
        *,
        bus: solph.Bus,
        price: TimeSeries,
        max_purchase: float,
        max_sale: float,
        product_hours: float = 1.0,
        min_bid: float = 0.0,
        mark_up: float = 0.0,
        timezone: str | None = None,
    ) -> None:
        self.min_bid = arguments.number(label, "min_bid", min_bid)
        self.mark_up = arguments.number(label, "mark_up", mark_up)
        super().__init__(
            label,
            max_purchase=arguments.number(label, "max_purchase", max_purchase),
            max_sale=arguments.number(label, "max_sale", max_sale),
            product_hours=arguments.block_length(label, "product_hours", product_hours),
            bus=bus,
            price=price,
            timezone=timezone,
        )

    def formulate(self, problem: Formulation) -> None:
        super().formulate(problem)
        purchase, sale = problem.flow(self, self.bus), problem.flow(self.bus, self)
        if self.mark_up:
            extra = np.abs(problem.series(self, "price")) * self.mark_up
            problem.cost(self, "mark_up", purchase * (extra * problem.weights))
        products = problem.blocks(self.product_hours, self.timezone)
        opens = np.diff(products, prepend=-1) != 0
        sides = []
        for name, trade, limit in (
            ("purchase", purchase, self.max_purchase),
            ("sale", sale, self.max_sale),
        ):
            if limit:
                sides.append(on := problem.binary(self, f"on_{name}", products))
                problem.constrain(self, f"max_bid_{name}", trade <= on * limit, where=opens)
                problem.constrain(self, f"min_bid_{name}", trade >= on * self.min_bid, where=opens)
        if len(sides) == 2:
            problem.constrain(self, "one_side", sides[0] + sides[1] <= 1, where=opens)
