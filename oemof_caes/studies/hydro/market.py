"""The price zone that a hydro fleet trades in."""

from dataclasses import dataclass

from oemof_caes.algebra.expression import Floats
from oemof_caes.power_system.merit_order import MeritOrder


@dataclass(frozen=True, eq=False)
class Market:
    """One price zone without its hydro fleet. Series have one value per period."""

    merit_order: MeritOrder
    residual: Floats
    """MW: load plus net export less renewables."""
    shortage_price: float | None = None
    """EUR/MWh of load not served; None if all of it must be."""

    def reach(self, discharge_power: float, charge_power: float) -> tuple[Floats, Floats]:
        """MW between which a fleet leaves the units' output, and a little more.

        Without that margin a fleet at its limit would leave the price undetermined.
        """
        lowest = (self.residual - discharge_power).clip(max=self.merit_order.capacity)
        return lowest - 1.0, self.residual + charge_power + 1.0
