"""What a node has to offer to serve a reserve market."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

from oemof import solph

from oemof_caes.algebra.component import Component
from oemof_caes.algebra.expression import Expression, add
from oemof_caes.algebra.formulation import Formulation

Direction = Literal["up", "down"]
DIRECTIONS: tuple[Direction, Direction] = ("up", "down")


@dataclass(frozen=True, eq=False)
class Duty:
    """One provider's part of one product: MW `held`, and MW `delivered` out of that.

    `backing_hours` is how long a full call must be deliverable; None asks for no backing.
    """

    provider: ReserveProvider
    direction: Direction
    held: Expression
    delivered: Expression
    backing_hours: float | None


@dataclass(frozen=True, eq=False)
class Duties:
    """All duties of one provider in one direction, summed over the markets."""

    parts: list[Duty]

    def __bool__(self) -> bool:
        return bool(self.parts)

    @property
    def held(self) -> Expression:
        return add(duty.held for duty in self.parts)

    @property
    def delivered(self) -> Expression:
        return add(duty.delivered for duty in self.parts)

    @property
    def backed(self) -> Duties:
        """Those that need real spare power and energy behind them."""
        return Duties([duty for duty in self.parts if duty.backing_hours is not None])

    @property
    def energy(self) -> Expression:
        """MWh of a full call over the backing time."""
        return add(duty.held * (duty.backing_hours or 0.0) for duty in self.parts)


class ReserveProvider(Component):
    """A component whose flows on `bus` include the reserve energy it delivers."""

    bus: solph.Bus

    def reserve_limit(self, direction: Direction) -> float:
        """The most that the node can ever hold, MW."""
        raise NotImplementedError

    def provide_reserve(self, problem: Formulation, direction: Direction, duties: Duties) -> None:
        """Add the constraints that tie held and delivered reserve to the node's operation."""
        raise NotImplementedError

    def duties(self, problem: Formulation, direction: Direction) -> Duties:
        """What the markets ask of the node; complete once every node has been formulated."""
        own = [duty for duty in problem.shared(Duty) if duty.provider is self]
        return Duties([duty for duty in own if duty.direction == direction])

    def couple(self, problem: Formulation) -> None:
        for direction in DIRECTIONS:
            if duties := self.duties(problem, direction):
                problem.report(self, f"held_{direction}", duties.held)
                problem.report(self, f"delivered_{direction}", duties.delivered)
                if math.isfinite(limit := self.reserve_limit(direction)):
                    problem.constrain(self, f"reserve_limit_{direction}", duties.held <= limit)
                self.provide_reserve(problem, direction, duties)
