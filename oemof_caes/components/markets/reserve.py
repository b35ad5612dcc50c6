"""Balancing reserve: capacity held in blocks, and the energy called from it."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Unpack

import numpy as np
from oemof import solph

from oemof_caes import journal
from oemof_caes.algebra.component import Component, NodeOptions
from oemof_caes.algebra.expression import Expression, TimeSeries, add
from oemof_caes.algebra.formulation import Formulation, Variable
from oemof_caes.components import arguments
from oemof_caes.components.arguments import RULES, Rules
from oemof_caes.components.markets.reserve_provider import (
    DIRECTIONS,
    Direction,
    Duty,
    ReserveProvider,
)
from oemof_caes.errors import InputError


@dataclass(frozen=True, eq=False, kw_only=True)
class ReserveProduct:
    """One direction of a reserve market. Each value is a number or a series.

    Attributes:
        capacity_price: EUR per MW held and hour.
        energy_price: EUR per MWh delivered; positive when the provider is paid.
        activation: MW that the system operator calls from the whole market; positive both ways.
        awarded: MW held by the whole market. Where given, the `standard` rules share a call in
            proportion to it; otherwise our bid is called first.
    """

    capacity_price: TimeSeries
    energy_price: TimeSeries = 0.0
    activation: TimeSeries = 0.0
    awarded: TimeSeries | None = None


class ReserveMarket(Component):
    """A reserve market after Boysen et al. (2017), equations 6.5 to 6.16.

    Upward energy flows from the bus into the market, downward energy out of it. Several markets
    on one bus compete for the same providers.

    Args:
        label: The node's solph label.
        bus: The electricity bus.
        up: The product for more generation, if there is one.
        down: The product for more consumption, if there is one.
        providers: The nodes that bid as one pool; by default all on the bus that can.
        block_hours: Length of a block, over which the bid stays constant.
        min_bid: Smallest bid above zero, MW.
        max_bid: Largest bid, MW; by default what the providers can hold.
        backing_hours: How long a full call must be deliverable at any time.
        rules: `standard` demands spare power and energy behind each bid. `published` demands
            only that the calls which do come are served.
        timezone: Blocks count from midnight in this zone; by default that of the prices.
    """

    def __init__(
        self,
        label: Hashable,
        *,
        bus: solph.Bus,
        up: ReserveProduct | None = None,
        down: ReserveProduct | None = None,
        providers: Iterable[ReserveProvider] | None = None,
        block_hours: float = 4.0,
        min_bid: float = 0.0,
        max_bid: float | None = None,
        backing_hours: float = 1.0,
        rules: Rules = "standard",
        timezone: str | None = None,
        **node: Unpack[NodeOptions],
    ) -> None:
        offered = [product for product in (up, down) if product is not None]
        if not offered or not all(isinstance(product, ReserveProduct) for product in offered):
            raise InputError(f"'{label}' needs a ReserveProduct as `up`, as `down`, or as both.")
        self.bus = arguments.bus(label, "bus", bus)
        self.up, self.down = up, down
        self._providers = None if providers is None else list(providers)
        self.block_hours = arguments.block_length(label, "block_hours", block_hours)
        self.max_bid = arguments.optional_number(label, "max_bid", max_bid)
        highest = np.inf if self.max_bid is None else self.max_bid
        self.min_bid = arguments.number(label, "min_bid", min_bid, high=highest)
        self.backing_hours = arguments.number(label, "backing_hours", backing_hours)
        self.rules = arguments.choice(label, "rules", rules, RULES)
        self.timezone = arguments.market_zone(label, timezone, offered[0].capacity_price)
        super().__init__(
            label,
            inputs={bus: solph.Flow()} if up else {},
            outputs={bus: solph.Flow()} if down else {},
            **node,
        )

    @property
    def directions(self) -> list[Direction]:
        """The directions for which the market has a product."""
        return [direction for direction in DIRECTIONS if getattr(self, direction) is not None]

    @property
    def providers(self) -> list[ReserveProvider]:
        """The nodes that hold and deliver the market's reserve, sorted by label."""
        neighbours = {*self.bus.inputs, *self.bus.outputs}
        able = {n for n in neighbours if isinstance(n, ReserveProvider) and n.bus is self.bus}
        chosen = able if self._providers is None else set(self._providers)
        if unable := chosen - able:
            raise InputError(
                f"'{min(map(str, unable))}' cannot serve '{self}': a provider is one of our stores "
                f"or units on the bus '{self.bus}'."
            )
        if not chosen:
            raise InputError(f"Nothing on the bus '{self.bus}' can serve '{self}'. Add a store.")
        return sorted(chosen, key=str)

    def largest_bid(self, direction: Direction) -> float:
        """MW."""
        limit = sum(provider.reserve_limit(direction) for provider in self.providers)
        if self.max_bid is None and np.isinf(limit):
            raise InputError(
                f"A provider of '{self}' can be built at any size. Give the market a max_bid, or "
                "the Investment a maximum."
            )
        return limit if self.max_bid is None else min(limit, self.max_bid)

    def shares_calls(self, direction: Direction) -> bool:
        """Whether a call is shared pro rata, rather than going to our bid first."""
        return self.rules == "standard" and getattr(self, direction).awarded is not None

    def formulate(self, problem: Formulation) -> None:
        self._warn_of_mixed_rules()
        for direction in self.directions:
            ends = (self.bus, self) if direction == "up" else (self, self.bus)
            delivered = problem.flow(*ends)
            held, bidding = self._bid(problem, direction)
            if self.shares_calls(direction):
                self._call_pro_rata(problem, direction, held, delivered)
            else:
                self._call_first(problem, direction, held, bidding, delivered)
            self._assign(problem, direction, held, delivered)
            problem.report(self, f"delivered_{direction}", delivered)
            for item, amount in (("capacity", held), ("energy", delivered)):
                price = problem.series(self, f"{direction}.{item}_price")
                problem.cost(self, f"{item}_{direction}", amount * (-price * problem.weights))

    def _warn_of_mixed_rules(self) -> None:
        for provider in self.providers:
            if (rules := getattr(provider, "rules", None)) in RULES and rules != self.rules:
                journal.warn(
                    f"'{provider}' follows the {rules} rules, but '{self}' the {self.rules} "
                    "ones. The market's rules decide what must back a bid and how calls are "
                    "shared, the store's whether it may charge and discharge at once. A mix can "
                    "earn much less than the published rules; give both the same `rules`."
                )

    def _bid(self, problem: Formulation, direction: Direction) -> tuple[Variable, Variable | None]:
        blocks = problem.blocks(self.block_hours, self.timezone)
        opens = np.diff(blocks, prepend=-1) != 0
        largest = self.largest_bid(direction)
        held = problem.variable(self, f"held_{direction}", upper=largest, groups=blocks)
        # A rolling window may open in the middle of a block.
        resumed = opens & problem.inside_block(self.block_hours, self.timezone)
        unchanged = held == problem.previous(held, 0.0)
        problem.constrain(self, f"block_{direction}", unchanged, where=resumed)
        if not self.min_bid:
            return held, None
        bidding = problem.binary(self, f"bidding_{direction}", blocks)
        problem.constrain(self, f"max_bid_{direction}", held <= bidding * largest, where=opens)
        problem.constrain(self, f"min_bid_{direction}", held >= bidding * self.min_bid, where=opens)
        return held, bidding

    def _call_first(
        self,
        problem: Formulation,
        direction: Direction,
        held: Variable,
        bidding: Variable | None,
        delivered: Variable,
    ) -> None:
        """`delivered = min(held, activation)`, with a binary only where either can be less."""
        call = problem.amounts(self, f"{direction}.activation", "MW")
        largest = self.largest_bid(direction)
        whole_bid, whole_call = call >= largest, call <= self.min_bid
        settled = held * whole_bid
        if bidding is not None:
            settled = settled + bidding * (call * (whole_call & ~whole_bid))
        either = ~(whole_bid | whole_call)
        problem.constrain(self, f"call_{direction}", delivered == settled, where=~either)
        if not either.any():
            return
        # Steps of one block with the same activation share the binary.
        groups = np.full(problem.length, -1)
        pairs = problem.blocks(self.block_hours, self.timezone) + 1j * call
        groups[either] = np.unique(pairs[either], return_inverse=True)[1]
        covers = problem.binary(self, f"covers_call_{direction}", groups)
        for name, relation in (
            ("within_bid", delivered <= held),
            ("within_activation", delivered <= call),
            ("whole_activation", delivered >= covers * call),
            ("whole_bid", delivered >= held - covers * (largest - call)),
        ):
            problem.constrain(self, f"call_{name}_{direction}", relation, where=either)

    def _call_pro_rata(
        self, problem: Formulation, direction: Direction, held: Variable, delivered: Variable
    ) -> None:
        call = problem.amounts(self, f"{direction}.activation", "MW")
        awarded = problem.amounts(self, f"{direction}.awarded", "MW")
        share = np.divide(call, np.maximum(call, awarded), out=np.zeros(len(call)), where=call > 0)
        problem.constrain(self, f"call_{direction}", delivered == held * share)

    def _assign(
        self, problem: Formulation, direction: Direction, held: Variable, delivered: Variable
    ) -> None:
        """Split the pool's reserve among its providers, anew in each step."""
        providers = self.providers
        parts: dict[str, list[Expression]] = {}
        for name, total in (("held", held), ("delivered", delivered)):
            part = f"{name}_{direction}_by"
            if len(providers) == 1:
                problem.report(self, part, total, target=providers[0])
                parts[name] = [total]
            else:
                parts[name] = [problem.variable(self, part, target=node) for node in providers]
                problem.constrain(self, f"pool_{name}_{direction}", add(parts[name]) == total)
        backing_hours = self.backing_hours if self.rules == "standard" else None
        for provider, holds, delivers in zip(providers, *parts.values(), strict=True):
            if len(providers) > 1:
                name = f"pool_share_{direction}"
                problem.constrain(self, name, delivers <= holds, target=provider)
            problem.shared(Duty).append(Duty(provider, direction, holds, delivers, backing_hours))
