"""The price iteration of Schusser (2013), sections 7.2, 7.3 and 7.5.2."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.algebra.expression import Floats, Integers
from oemof_caes.power_system.merit_order import MeritOrder

Update = Literal["plain", "damped"]
Status = Literal["fixed-point", "cycle", "round-cap"]


@dataclass(frozen=True, eq=False)
class Offer:
    """Prices, EUR/MWh, and the MW between which the fleet's net output must stay."""

    price: Floats
    lowest: Floats
    highest: Floats


@dataclass(frozen=True, eq=False)
class Reply:
    """The fleet's most profitable net output, MW, and its margin, EUR."""

    net: Floats
    margin: float


@dataclass(frozen=True, eq=False)
class Round:
    """The steps whose prices the fleet was given, its reply, and the steps that this led to."""

    used: Integers
    reply: Reply
    result: Integers


@dataclass(frozen=True, eq=False)
class Iteration:
    """How the iteration went. `offer` pins the steps of the round `chosen`, counted from 0."""

    status: Status
    rounds: list[Round]
    pinned: dict[int, Reply]
    chosen: int
    offer: Offer
    cycle_length: int | None


@dataclass(frozen=True, eq=False)
class PriceIteration:
    """Feeds a fleet's schedule back into the price until prices repeat."""

    merit_order: MeritOrder
    residual: Floats
    """MW with the fleet idle."""
    lowest: Floats
    """MW of net output that the fleet must give, since the other plants cannot (equation 7.13)."""
    hours: Floats
    respond: Callable[[Offer], Reply]

    def run(self, update: Update, max_rounds: int) -> Iteration:
        """A fixed point, or else the best of the pinned rounds."""
        status, rounds, first = self._rounds(update, max_rounds)
        if status == "fixed-point":
            return Iteration(status, rounds, {}, first, self._pin(rounds[first]), None)
        pinned = self._pinned(rounds, first)
        best = max(pinned, key=lambda number: pinned[number].margin)
        length = len(rounds) - first if status == "cycle" else None
        return Iteration(status, rounds, pinned, best, self._pin(rounds[best]), length)

    def path(self, iteration: Iteration) -> pd.DataFrame:
        """One row per round, counted from 1."""
        rows, hours = [], self.hours
        for number, done in enumerate(iteration.rounds):
            used, result = self.merit_order.costs[[done.used, done.result]]
            pinned = iteration.pinned.get(number)
            rows.append(
                {
                    "periods_changed": np.count_nonzero(done.used != done.result),
                    "mean_price_change_eur_per_mwh": np.average(abs(result - used), weights=hours),
                    "expected_margin_eur": done.reply.margin,
                    "realised_margin_eur": done.reply.margin
                    + (result - used) * hours @ done.reply.net,
                    "pinned_margin_eur": np.nan if pinned is None else pinned.margin,
                }
            )
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="round"))

    def _rounds(self, update: Update, max_rounds: int) -> tuple[Status, list[Round], int]:
        """The status, the rounds, and the first of them that may be the answer."""
        used = self.merit_order.step(self.residual)
        unlimited = np.full(len(used), np.inf)
        rounds: list[Round] = []
        seen: dict[bytes, int] = {}
        with journal.stage("Iterating prices", max_rounds) as advance:
            for number in range(max_rounds):
                seen[used.tobytes()] = number
                reply = self.respond(Offer(self.merit_order.costs[used], self.lowest, unlimited))
                result = self.merit_order.step(self.residual - reply.net)
                rounds.append(Round(used, reply, result))
                advance()
                if np.array_equal(used, result):
                    return "fixed-point", rounds, number
                used = result if update == "plain" else midway(used, result)
                # A repeated result is no cycle while damped prices are still on their way to it.
                if used.tobytes() in seen:
                    return "cycle", rounds, seen[used.tobytes()]
        return "round-cap", rounds, 0

    def _pinned(self, rounds: list[Round], first: int) -> dict[int, Reply]:
        """The pinned replies of all rounds from `first` on that can still be the best."""
        ceilings = {number: self._ceiling(rounds[number]) for number in range(first, len(rounds))}
        pinned: dict[int, Reply] = {}
        best = -np.inf
        with journal.stage("Pinning prices"):
            for number in sorted(ceilings, key=lambda number: -ceilings[number]):
                if ceilings[number] <= best:
                    break
                pinned[number] = self.respond(self._pin(rounds[number]))
                best = max(best, pinned[number].margin)
        return pinned

    def _ceiling(self, done: Round) -> float:
        """The most that a round can earn once pinned.

        No schedule beats the round's own at the prices used, and the change in price adds most
        at one end of the pinned output.
        """
        offer = self._pin(done)
        change = offer.price - self.merit_order.costs[done.used]
        output = np.select([change > 0, change < 0], [offer.highest, offer.lowest])
        return done.reply.margin + float(change * self.hours @ output)

    def _pin(self, done: Round) -> Offer:
        """A round's resulting prices, with the output held to where they apply."""
        start, end = self.merit_order.span(done.result)
        # The round's own schedule stays feasible even if it is a hair beyond an edge.
        lowest = np.minimum(np.maximum(self.residual - end, self.lowest), done.reply.net)
        return Offer(self.merit_order.costs[done.result], lowest, self.residual - start)


def midway(used: Integers, result: Integers) -> Integers:
    """The steps halfway between, rounded towards `result`; the other way stalls one step short."""
    return (used + result + (result > used)) // 2
