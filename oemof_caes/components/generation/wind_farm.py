"""A wind farm that can be curtailed and can hold reserve, after Völler (2009), section 4.3."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Unpack

import numpy as np
from oemof import solph
from oemof.network import Node

from oemof_caes.algebra.component import NodeOptions
from oemof_caes.algebra.expression import Expression, Floats, TimeSeries, add
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.algebra.plan import committed
from oemof_caes.components import arguments
from oemof_caes.components.hydrogen.chain import FuelCell
from oemof_caes.components.markets.reserve_provider import Direction, Duties, ReserveProvider
from oemof_caes.components.markets.spot import SpotMarket
from oemof_caes.components.storage.base import Storage
from oemof_caes.errors import InputError
from oemof_caes.physics.wind import POWER_CURVE, checked_curve, output_share


class WindFarm(ReserveProvider):
    """A wind farm, given by its wind `speed` or by its measured `feed_in`.

    Args:
        label: The node's solph label.
        bus: The electricity bus.
        capacity: Rated power, MW.
        speed: Wind speed at hub height, m/s: a number or a series.
        feed_in: What the farm can deliver, MW: a number or a series. Counts up to the capacity.
        power_curve: Share of the capacity by wind speed, as in `{4: 0, 14: 1, 25: 1}`; linear
            between its points and zero outside them. By default Völler (2009), Table 5.2.
        curtailment_cost: EUR per MWh spilled, or given up for downward reserve.
        safety_factor: Share of the expected output that is kept out of bids. Spot sales on the
            bus, plus the reserve held by wind, stay within the rest of what its wind farms, stores
            and fuel cells supply. It does not bind positions that an earlier plan has fixed.
            The share kept back from a store's output may be spilled, as a flow into the farm.
    """

    def __init__(
        self,
        label: Hashable,
        *,
        bus: solph.Bus,
        capacity: float,
        speed: TimeSeries | None = None,
        feed_in: TimeSeries | None = None,
        power_curve: Mapping[float, float] | None = None,
        curtailment_cost: float = 0.0,
        safety_factor: float = 0.0,
        **node: Unpack[NodeOptions],
    ) -> None:
        if (speed is None) == (feed_in is None):
            raise InputError(f"'{label}' needs either a wind speed or a feed_in, and not both.")
        if speed is None and power_curve is not None:
            raise InputError(f"'{label}' has a power_curve but no speed. Give both or neither.")
        self.bus = arguments.bus(label, "bus", bus)
        self.capacity = arguments.number(label, "capacity", capacity)
        self.speed, self.feed_in = speed, feed_in
        try:
            curve = POWER_CURVE if power_curve is None else power_curve
            self.power_curve = checked_curve(curve)
        except ValueError as error:
            raise InputError(f"power_curve of '{label}': {error}.") from None
        self.curtailment_cost = arguments.number(label, "curtailment_cost", curtailment_cost)
        self.safety_factor = arguments.number(label, "safety_factor", safety_factor, high=1)
        super().__init__(
            label,
            inputs={bus: solph.Flow()} if self.safety_factor else {},
            outputs={bus: solph.Flow(nominal_capacity=self.capacity)},
            **node,
        )

    @property
    def tariff(self) -> Node | None:
        """The `FeedInTariff` on the farm's bus that pays for this farm, if there is one."""
        return next((node for node in self.bus.outputs if vars(node).get("farm") is self), None)

    def available(self, problem: Formulation) -> Floats:
        """What the wind allows in each step, MW."""
        if self.speed is None:
            return np.minimum(problem.amounts(self, "feed_in", "MW"), self.capacity)
        speed = problem.amounts(self, "speed", "m/s")
        return self.capacity * output_share(speed, self.power_curve)

    def free_output(self, problem: Formulation) -> Expression:
        """The output that has nothing to do with reserve, MW."""
        up, down = self.duties(problem, "up"), self.duties(problem, "down")
        return problem.flow(self, self.bus) - up.delivered - (down.held - down.delivered)

    def reserve_limit(self, direction: Direction) -> float:
        return self.capacity

    def formulate(self, problem: Formulation) -> None:
        problem.report(self, "available", self.available(problem))

    def provide_reserve(self, problem: Formulation, direction: Direction, duties: Duties) -> None:
        """Both directions draw on the same wind, so `couple` treats them together."""

    def couple(self, problem: Formulation) -> None:
        super().couple(problem)
        up, down = self.duties(problem, "up"), self.duties(problem, "down")
        free, held = self.free_output(problem), up.held + down.held
        curtailed = problem.variable(self, "curtailed")
        problem.constrain(self, "wind_balance", free + held + curtailed == self.available(problem))
        if up or down:
            problem.constrain(self, "reserve_running", free >= 0)
        if self.curtailment_cost:
            lost = (curtailed + down.delivered) * problem.weights
            problem.cost(self, "curtailment", lost * self.curtailment_cost)
        problem.report(self, "committed", committed(problem))
        suppliers = sorted(self.bus.inputs, key=str)
        farms = [node for node in suppliers if isinstance(node, WindFarm)]
        wind = np.sum([farm.available(problem) for farm in farms], axis=0)
        slack = self._keep_margin(problem, farms, wind) if self.safety_factor else None
        if any(flow.bidirectional for flow in self.bus.inputs.values()):
            return  # the cuts below take every inflow to be zero or more
        for store in suppliers:
            if isinstance(store, Storage) and store.exclusive and self.bus.balanced:
                others = [problem.flow(n, self.bus) for n in suppliers if n not in (store, *farms)]
                self._tighten(problem, store, wind, add(others), slack)

    def _keep_margin(self, problem: Formulation, farms: list[WindFarm], wind: Floats) -> Expression:
        """Returns what the safety factor leaves after the bids that cannot also fill a store."""
        nodes = sorted(self.bus.inputs, key=str)
        stored = add(problem.flow(n, self.bus) for n in nodes if isinstance(n, Storage | FuelCell))
        sales = add(problem.flow(self.bus, n) for n in nodes if isinstance(n, SpotMarket))
        offered = sales + add(farm.duties(problem, "up").held for farm in farms)
        down = {farm: farm.duties(problem, "down").held for farm in farms}
        allowed = (stored + wind) * (1 - self.safety_factor)
        within = offered + add(down.values()) <= allowed
        problem.constrain(self, "safety_factor", within, where=~committed(problem))
        # Without this outlet for its withheld share, a store could sell nothing in a calm.
        withheld = problem.flow(self.bus, self)
        problem.constrain(self, "withheld", withheld <= stored * self.safety_factor)
        return allowed - offered - add(held for farm, held in down.items() if farm.tariff)

    def _tighten(
        self,
        problem: Formulation,
        store: Storage,
        wind: Floats,
        others: Expression,
        slack: Expression | None,
    ) -> None:
        """Keep the relaxation from filling a store with its own output. No schedule is cut off."""
        from_wind = problem.flow(self.bus, store) - others
        usable = problem.own(store, "on_charge") * wind
        problem.constrain(self, "charging_source", from_wind <= usable, target=store)
        if slack is not None:
            within = from_wind <= slack + usable * self.safety_factor
            problem.constrain(
                self, "charging_margin", within, where=~committed(problem), target=store
            )
