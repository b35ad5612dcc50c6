"""Who earns and pays what in a solved graph: every euro of the objective, by node and item."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oemof_caes.errors import AuditError

if TYPE_CHECKING:
    from oemof_caes.solving.solution import Solution

Item = tuple[str, str]  # a node, and what it earns or pays for
Euros = NDArray[np.float64]
_TOLERANCE = 1e-6  # of the turnover; ten times HiGHS's default feasibility tolerance


@dataclass(frozen=True, eq=False)
class Accounts:
    """EUR in each step; income is positive. An amount for the horizon falls in its last step."""

    time: pd.Index
    entries: Mapping[Item, Euros]
    outside: frozenset[Item]
    """The entries that are paid although the objective leaves them out."""

    def total(self, *nodes: str) -> Euros:
        """What these nodes earn in each step; by default, all of them."""
        own = (euros for (node, _), euros in self.entries.items() if node in nodes or not nodes)
        return sum(own, np.zeros(len(self.time)))

    def grouped(self, names: Mapping[tuple[str, str | None], str], rest: str) -> pd.DataFrame:
        """A column for each name in use. `(node, None)` takes the node's other items."""
        columns: dict[str, Euros] = defaultdict(lambda: np.zeros(len(self.time)))
        for (node, item), euros in self.entries.items():
            columns[names.get((node, item)) or names.get((node, None), rest)] += euros
        order = dict.fromkeys([*names.values(), rest])
        return pd.DataFrame({name: columns[name] for name in order if name in columns}, self.time)

    def table(self) -> pd.DataFrame:
        """The total of each entry."""
        rows = [(*k, v.sum() + 0.0, k not in self.outside) for k, v in self.entries.items()]
        return pd.DataFrame(rows, columns=["node", "item", "amount_eur", "in_objective"])


def accounts(solution: "Solution", outside: Mapping[Item, Euros | float] | None = None) -> Accounts:
    """The solution's accounts, with the income `outside` its objective as items of their own."""
    time = solution.costs.index

    def per_step(euros: Euros | float) -> Euros:
        return np.asarray(euros) if np.ndim(euros) else np.append(np.zeros(len(time) - 1), euros)

    entries = dict(zip(solution.costs.columns, -solution.costs.to_numpy().T, strict=True))
    for item, cost in solution.lump_costs.items():
        entries[item] = entries.get(item, 0.0) - per_step(cost)
    cost = -sum(euros.sum() for euros in entries.values())
    turnover = sum(np.abs(euros).sum() for euros in entries.values())
    if not abs(cost - solution.objective) <= _TOLERANCE * max(turnover, 1.0):
        raise AuditError(
            f"The accounts add up to a cost of {cost:,.2f} EUR, but the objective is "
            f"{solution.objective:,.2f} EUR. Try another solver.engine, and report this."
        )
    more = {item: per_step(euros) for item, euros in (outside or {}).items() if np.any(euros)}
    return Accounts(time, entries | more, frozenset(more))
