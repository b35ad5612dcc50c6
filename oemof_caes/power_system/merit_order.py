"""The supply curve of units that each offer all their capacity at one price."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from oemof_caes.algebra.expression import Floats, Integers

ON_EDGE = 1e-6  # MW; optima lie on edges, and a solver misses them by its tolerance


@dataclass(frozen=True, eq=False)
class MeritOrder:
    """Rising steps. Step 0 costs nothing: it holds surplus renewables and any free units."""

    costs: Floats
    """EUR/MWh, each higher than the one before, so that equal prices mean equal steps."""
    edges: Floats
    """MW of residual load at which each step ends."""

    @classmethod
    def of(cls, capacities: ArrayLike, costs: ArrayLike, backstop: bool = False) -> Self:
        """From units in any order. A `backstop` makes the dearest one unlimited."""
        distinct, step = np.unique(np.append(0.0, costs), return_inverse=True)
        edges = np.cumsum(np.bincount(step, np.append(0.0, capacities)), dtype=float)
        if backstop:
            edges[-1] = np.inf
        return cls(distinct, edges)

    @property
    def capacity(self) -> float:
        return float(self.edges[-1])

    def step(self, residual: Floats) -> Integers:
        """The step that meets each residual load; the dearest where none does."""
        return np.searchsorted(self.edges[:-1] + ON_EDGE, residual).astype(np.int64)

    def span(self, steps: Integers) -> tuple[Floats, Floats]:
        """The residual loads between which each step sets the price."""
        edges = np.concatenate([[-np.inf], self.edges[:-1], [np.inf]])
        return edges[steps], edges[steps + 1]

    def cost(self, residual: Floats) -> Floats:
        """EUR per hour of meeting each residual load, as far as the units can."""
        starts = np.append(0.0, self.edges[:-1])
        below = np.append(0.0, np.cumsum(np.diff(starts) * self.costs[:-1]))
        steps = self.step(residual)
        return below[steps] + (residual.clip(max=self.capacity) - starts[steps]) * self.costs[steps]

    def within(self, lowest: Floats, highest: Floats) -> Iterator[tuple[Floats, Floats]]:
        """The MW and EUR/MWh of the first step between two loads, then of the second, and so on."""
        first = self.step(lowest)
        starts = np.append(-np.inf, self.edges)
        for ahead in range((self.step(highest) - first).max() + 1):
            steps = (first + ahead).clip(max=len(self.costs) - 1)
            size = np.minimum(self.edges[steps], highest) - np.maximum(starts[steps], lowest)
            yield size.clip(min=0) * (steps == first + ahead), self.costs[steps]
