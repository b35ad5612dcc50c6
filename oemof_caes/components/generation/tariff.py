"""A feed-in tariff for a wind farm, after Völler (2009), sections 4.3.3 and 4.3.8."""

from collections.abc import Hashable
from typing import Unpack

from oemof import solph

from oemof_caes.algebra.component import Component, NodeOptions
from oemof_caes.algebra.expression import TimeSeries
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.components import arguments
from oemof_caes.components.generation.wind_farm import WindFarm
from oemof_caes.errors import InputError


class FeedInTariff(Component):
    """Takes any amount from a wind farm's bus at a tariff.

    Wind that backs downward reserve flows here too, so it cannot be sold or stored as well.

    Args:
        label: The node's solph label.
        farm: The wind farm that is entitled to the tariff.
        price: EUR/MWh: a number, or a series for a tariff that changes with the time of day.
        bonus: EUR per MWh of available wind for which the tariff is not claimed.
        direct_only: Pay for no more than the farm delivers in the same step. Turn it off to let
            stored wind earn the tariff, but only where the bus cannot buy electricity.
        during_reserve: Whether wind that backs downward reserve earns the tariff until called.
    """

    def __init__(
        self,
        label: Hashable,
        *,
        farm: WindFarm,
        price: TimeSeries,
        bonus: float = 0.0,
        direct_only: bool = True,
        during_reserve: bool = True,
        **node: Unpack[NodeOptions],
    ) -> None:
        arguments.instance(label, "farm", farm, WindFarm)
        if farm.tariff is not None:
            raise InputError(f"'{farm}' has a tariff already, so '{label}' would pay it twice.")
        self.farm, self.bus, self.price = farm, farm.bus, price
        self.bonus = arguments.number(label, "bonus", bonus)
        self.direct_only, self.during_reserve = bool(direct_only), bool(during_reserve)
        super().__init__(label, inputs={self.bus: solph.Flow()}, **node)

    def formulate(self, problem: Formulation) -> None:
        problem.report(self, "price", problem.series(self, "price"))

    def couple(self, problem: Formulation) -> None:
        down = self.farm.duties(problem, "down")
        sold = problem.flow(self.bus, self) - down.held
        if down:
            problem.constrain(self, "takes_reserve_wind", sold >= 0)
        if self.direct_only:
            problem.constrain(self, "direct_only", sold <= self.farm.free_output(problem))
        paid = sold + down.held - down.delivered if self.during_reserve else sold
        problem.report(self, "paid", paid)
        problem.cost(self, "tariff", paid * (-problem.series(self, "price") * problem.weights))
        if self.bonus:
            unclaimed = self.farm.available(problem) - paid
            problem.cost(self, "bonus", unclaimed * (-self.bonus * problem.weights))
