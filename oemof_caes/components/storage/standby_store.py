"""A store that holds reserve by the rules of Völler (2009), equations 4.16 to 4.22."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from oemof_caes.algebra.expression import Expression
from oemof_caes.algebra.formulation import Formulation, Variable
from oemof_caes.algebra.plan import committed
from oemof_caes.components import arguments
from oemof_caes.components.markets.reserve_provider import Direction, Duties
from oemof_caes.components.storage.base import MODES
from oemof_caes.components.storage.store import Store


class StandbyStore(Store):
    """A store that treats reserve as if it were called in full, from midnight on.

    A machine must be on to hold reserve, which then counts towards its minimum load. The level
    must allow for every call that has not come that day.

    Args:
        label: The node's solph label.
        safety_factor: Share of the spare power that is kept out of new reserve bids.
        **store: The arguments of `Store`.
    """

    def __init__(self, label: Hashable, *, safety_factor: float = 0.0, **store: Any) -> None:
        self.safety_factor = arguments.number(label, "safety_factor", safety_factor, high=0.99)
        super().__init__(label, **store)

    def couple(self, problem: Formulation) -> None:
        super().couple(problem)
        for mode in MODES:
            self._limit_load_and_reserve(problem, mode)
        problem.report(self, "committed", committed(problem))

    def provide_reserve(self, problem: Formulation, direction: Direction, duties: Duties) -> None:
        design = self.design
        power = self._power(problem, "discharge" if direction == "up" else "charge")
        problem.constrain(self, f"reserve_delivery_{direction}", duties.delivered <= power)
        uncalled = problem.variable(self, f"uncalled_{direction}")
        earlier = problem.previous(uncalled, 0.0) * problem.inside_block(24)
        added = (duties.held - duties.delivered) * problem.hours
        problem.constrain(self, f"reserve_uncalled_{direction}", uncalled == earlier + added)
        level = self._own(problem, "level")
        if direction == "up":
            backed = uncalled * design.level_per_discharge <= level
        else:
            backed = uncalled * design.level_per_charge <= design.capacity - level
        problem.constrain(self, f"reserve_energy_{direction}", backed)

    def _limit_load(self, problem: Formulation, mode: str, on: Variable | None) -> None:
        """The load limits depend on the reserve, so they wait for the markets."""

    def _limit_load_and_reserve(self, problem: Formulation, mode: str) -> None:
        duties = self.duties(problem, "up" if mode == "discharge" else "down")
        design = self.design
        rated, minimum = getattr(design, f"{mode}_power"), getattr(design, f"min_{mode}_power")
        scheduled = self._power(problem, mode) - duties.delivered
        padding = np.where(committed(problem), 1.0, 1 / (1 - self.safety_factor))
        running: Expression | float = self._own(problem, f"on_{mode}") if self.switched else 1.0
        problem.constrain(self, f"max_{mode}", scheduled + duties.held * padding <= running * rated)
        if minimum:
            problem.constrain(self, f"min_{mode}", scheduled + duties.held >= running * minimum)
