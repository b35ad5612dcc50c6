"""What a check needs: the solution's numbers, the graph's inputs, and a place for findings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from oemof_caes.io.time.axis import align
from oemof_caes.solving.solution import Solution

Check = TypeVar("Check", bound=Callable[[Any, "Inspection"], None])

CHECKS: dict[type, list[Callable[[Any, Inspection], None]]] = defaultdict(list)


def checks(node_type: type) -> Callable[[Check], Check]:
    """Register a function `(node, inspection)` for the nodes of a class and its subclasses."""

    def register(check: Check) -> Check:
        CHECKS[node_type].append(check)
        return check

    return register


class Inspection:
    """One audit in progress. `findings` lists each rule that the solution breaks."""

    def __init__(self, energy_system: Any, solution: Solution) -> None:
        self.solution = solution
        self.nodes = list(energy_system.nodes)
        self.boundaries = pd.Index(energy_system.timeindex)
        self.hours = np.asarray(energy_system.timeincrement, dtype=float)
        self.findings: list[str] = []
        self.total_cost = 0.0
        self.turnover = 0.0
        self.knows_all_costs = True
        self._flows = dict(zip(solution.flows.columns, solution.flows.to_numpy().T, strict=True))

    def flow(self, source: Any, target: Any) -> Any:
        return self._flows[str(source), str(target)]

    def detail(self, node: Any, name: str) -> Any:
        """A node's own series, or None where the solution has none of that name."""
        table = self.solution.details.get(str(node))
        return table[name].to_numpy() if table is not None and name in table else None

    def series(self, values: Any) -> Any:
        """An input as one number per step."""
        stamped = isinstance(getattr(values, "index", None), pd.DatetimeIndex)
        if stamped and isinstance(self.boundaries, pd.DatetimeIndex):
            return align(values, self.boundaries, "an audited series")
        numbers = np.asarray(getattr(values, "value", values), dtype=float)
        return numbers[: len(self.hours)] if numbers.ndim else np.full(len(self.hours), numbers)

    def opens_block(self, hours: float, timezone: Any) -> Any:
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

    def at_most(self, node: Any, rule: str, value: Any, limit: Any, scale: Any = None) -> None:
        """Note a finding where `value` exceeds `limit` by more than a solver's tolerance."""
        value, limit = np.broadcast_arrays(value, limit)
        size = np.maximum(np.abs(value), np.abs(limit)) if scale is None else scale
        broken = ~(value <= limit + 1e-4 + 1e-6 * size)  # NaN breaks every rule
        if broken.any():
            step = int(broken.argmax())
            when = f" at {self.boundaries[step]}" if broken.shape == self.hours.shape else ""
            self.findings.append(
                f"'{node}' breaks the rule '{rule}'{when}: "
                f"{value.flat[step]:.6g} against {limit.flat[step]:.6g}"
            )

    def equal(self, node: Any, rule: str, value: Any, expected: Any, scale: Any = None) -> None:
        size = np.maximum(np.abs(value), np.abs(expected)) if scale is None else scale
        self.at_most(node, rule, np.abs(value - expected), 0.0, size)

    def within(self, node: Any, rule: str, value: Any, lowest: Any, highest: Any) -> None:
        self.at_most(node, rule, lowest, value)
        self.at_most(node, rule, value, highest)

    def constant_in_blocks(self, node: Any, rule: str, value: Any, opens: Any) -> None:
        self.equal(node, rule, value, np.where(opens, value, np.roll(value, 1)))

    def cash(self, node: Any, item: str, euros: Any) -> None:
        """Book a recomputed cost, EUR per step or in all, and compare it with the solution's."""
        self.total_cost += float(np.sum(euros))
        self.turnover += float(np.abs(euros).sum())
        if np.ndim(euros):
            costs, column = self.solution.costs, (str(node), item)
            booked = costs[column].to_numpy() if column in costs else 0.0
            self.equal(node, f"cash flow of {item}", booked, euros, np.abs(euros).max() + 1e3)
