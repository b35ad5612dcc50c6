"""What a check needs: the solution's numbers, the graph's inputs, and a place for findings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from datetime import tzinfo
from typing import TypeAlias, TypeVar

import numpy as np
import pandas as pd
from oemof import solph
from oemof.network import Node

from oemof_caes.errors import InputError, suggest
from oemof_caes.io.time.axis import align
from oemof_caes.solving.solution import Solution

Amounts: TypeAlias = float | np.ndarray
Check = TypeVar("Check", bound=Callable[..., None])
RUNNING = 1e-4  # MW; also what a rule may be missed by, beside a millionth of its size

CHECKS: dict[type, list[Callable[[Node, Inspection], None]]] = defaultdict(list)


def checks(node_type: type) -> Callable[[Check], Check]:
    """Register a function `(node, inspection)` for the nodes of a class and its subclasses."""

    def register(check: Check) -> Check:
        CHECKS[node_type].append(check)
        return check

    return register


class Inspection:
    """What `Component.audit` rechecks a `solution` with. `hours` holds each step's length.

    A rule is named in words. It holds within a solver's tolerance: 1e-4, plus a millionth of
    `scale`, which is by default the size of the numbers compared.
    """

    def __init__(self, energy_system: solph.EnergySystem, solution: Solution) -> None:
        self.solution = solution
        self.nodes: list[Node] = list(energy_system.nodes)
        self.hours = np.asarray(energy_system.timeincrement, dtype=float)
        stamps = energy_system.timeindex
        self.boundaries = pd.Index(range(len(self.hours) + 1) if stamps is None else stamps)
        self._findings: list[str] = []
        self._cash: dict[tuple[str, str], Amounts] = {}
        self._flows = dict(zip(solution.flows.columns, solution.flows.to_numpy().T, strict=True))

    def flow(self, source: Node, target: Node) -> np.ndarray:
        """MW in each step."""
        if (ends := (str(source), str(target))) not in self._flows:
            raise InputError(
                f"An audit asks for a flow from '{source}' to '{target}': there is none."
            )
        return self._flows[ends]

    def has(self, node: Node, name: str) -> bool:
        """Whether the node has a series of that name."""
        return name in self.solution.details.get(str(node), ())

    def detail(self, node: Node, name: str) -> np.ndarray:
        """A variable per step of the node, or a series that it reports."""
        if not self.has(node, name):
            advice = suggest(name, self.solution.details.get(str(node), ()))
            raise InputError(f"An audit asks for the series '{name}' of '{node}'. {advice}")
        return self.solution.details[str(node)][name].to_numpy()

    def series(self, values: object) -> np.ndarray:
        """An input as one number per step."""
        stamped = isinstance(getattr(values, "index", None), pd.DatetimeIndex)
        if stamped and isinstance(self.boundaries, pd.DatetimeIndex):
            return align(values, self.boundaries, "an audited series")
        numbers = np.asarray(getattr(values, "value", values), dtype=float)
        return numbers[: len(self.hours)] if numbers.ndim else np.full(len(self.hours), numbers)

    def opens_block(self, hours: float, timezone: tzinfo | None) -> np.ndarray:
        """Whether each step is the first of a market block."""
        starts = self.boundaries[:-1]
        if not isinstance(starts, pd.DatetimeIndex):
            block = (np.cumsum(self.hours) - self.hours + 1e-9) // hours
            return np.diff(block, prepend=-1) != 0
        if timezone is not None and starts.tz is not None:
            starts = starts.tz_convert(timezone)
        wall = starts.tz_localize(None)
        monday = pd.Timestamp("1970-01-05")
        block = np.asarray((wall - monday) // pd.Timedelta(hours=hours).round("s"))
        opens = np.diff(block, prepend=block[0] - 1) != 0
        if hours <= 1:
            opens[1:] |= np.asarray(wall[1:] <= wall[:-1])  # the clock was set back
        return opens

    def at_most(
        self,
        node: Node | str,
        rule: str,
        value: Amounts,
        limit: Amounts,
        scale: Amounts | None = None,
    ) -> None:
        """Note a finding where `value` exceeds `limit`."""
        value, limit = np.broadcast_arrays(value, limit)
        size = np.maximum(np.abs(value), np.abs(limit)) if scale is None else scale
        broken = ~(value <= limit + RUNNING + 1e-6 * size)  # NaN breaks every rule
        if broken.any():
            step = int(broken.argmax())
            when = f" at {self.boundaries[step]}" if broken.shape == self.hours.shape else ""
            self._findings.append(
                f"'{node}' breaks the rule '{rule}'{when}: "
                f"{value.flat[step]:.6g} against {limit.flat[step]:.6g}"
            )

    def equal(
        self,
        node: Node | str,
        rule: str,
        value: Amounts,
        expected: Amounts,
        scale: Amounts | None = None,
    ) -> None:
        size = np.maximum(np.abs(value), np.abs(expected)) if scale is None else scale
        self.at_most(node, rule, np.abs(np.subtract(value, expected)), 0.0, size)

    def within(
        self, node: Node | str, rule: str, value: Amounts, lowest: Amounts, highest: Amounts
    ) -> None:
        self.at_most(node, rule, lowest, value)
        self.at_most(node, rule, value, highest)

    def constant_in_blocks(
        self, node: Node | str, rule: str, value: Amounts, opens: np.ndarray
    ) -> None:
        self.equal(node, rule, value, np.where(opens, value, np.roll(value, 1)))

    def cash(self, node: Node | str, item: str, euros: Amounts) -> None:
        """Compare a recomputed cost, EUR per step or in all, with the solution's `item`."""
        self._cash[key := (str(node), item)] = euros
        booked = self.solution.costs if np.ndim(euros) else self.solution.lump_costs
        stated = np.asarray(booked[key]) if key in booked else 0.0
        self.equal(node, f"cash flow of {item}", stated, euros, np.abs(euros).max() + 1e3)
