"""From a window's linear relaxation to whole on/off values, without a tree search.

Most binaries of a relaxation are fractional only because nothing pushes them to an end: a machine
at a tenth of its power is on by a tenth. So two small problems take turns. One picks the whole
values that obey the switching logic and disturb the relaxed flows least. The other moves the flows
towards them, under a penalty that grows wherever the two keep disagreeing.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from oemof_caes.algebra.expression import Floats, Mask
from oemof_caes.algebra.programme import Answer, Programme
from oemof_caes.solving.highs import answer, load
from oemof_caes.solving.mip.relax_and_fix import search_window
from oemof_caes.solving.settings import SolverSettings

_TOLERANCE = 1e-6
_MOST_ROUNDS = 10
_FIRST_PENALTY = 0.2  # of what a typical price pays for the power that a binary switches
_GROWTH = 4.0
_TIE_BREAK = 1e-3  # weight of the distance to the relaxed value, against a disturbance in MW
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4  # values of HiGHS's option simplex_strategy


class Relaxation:
    """A linear relaxation that stays in the solver, so that each solve starts from the last."""

    def __init__(self, programme: Programme) -> None:
        self.highs = load(programme.relaxed())
        self.columns = np.flatnonzero(programme.integer).astype(np.int32)
        self.cost = programme.cost[self.columns]

    def solve(self, surcharge: Floats | None = None) -> Answer:
        """Solve with a surcharge on the costs of the integer columns."""
        if surcharge is not None:
            self.highs.changeColsCost(len(self.columns), self.columns, self.cost + surcharge)
        return self._run(_DUAL_SIMPLEX if surcharge is None else _PRIMAL_SIMPLEX)

    def commit(self, whole: Floats) -> Answer:
        """Fix the integer columns, and solve at the true costs."""
        self.highs.changeColsCost(len(self.columns), self.columns, self.cost)
        self.highs.changeColsBounds(len(self.columns), self.columns, whole, whole)
        return self._run(_DUAL_SIMPLEX)

    def _run(self, strategy: int) -> Answer:
        self.highs.setOptionValue("simplex_strategy", strategy)
        self.highs.run()
        return answer(self.highs, integer=False)


class Rounding:
    """Splits a programme's rows into the switching logic and those that tie it to the flows."""

    def __init__(self, programme: Programme) -> None:
        matrix = programme.matrix
        # Starts and stops are continuous, but belong to the logic.
        logical = programme.integer | ((programme.lower == 0) & (programme.upper == 1))
        pure = abs(matrix) @ (1.0 - logical) == 0
        self._programme = programme
        self._ties = matrix[:, programme.integer].tocoo()
        self._ties.data = self._ties.data * ~pure[self._ties.row]
        self._logic = Programme(
            cost=np.zeros(logical.sum()),
            offset=0.0,
            lower=programme.lower[logical],
            upper=programme.upper[logical],
            integer=programme.integer[logical],
            matrix=matrix[pure][:, logical],
            row_lower=programme.row_lower[pure],
            row_upper=programme.row_upper[pure],
            column_step=programme.column_step[logical],
            row_step=programme.row_step[pure],
        )
        self._relaxed_logic = Relaxation(self._logic)

    def round(self, flows: Relaxation, x: Floats) -> tuple[Floats, Mask] | None:
        """Whole values for the binaries, from the relaxed `x`, and where the flows still differ."""
        binaries = np.arange(len(flows.columns))
        penalty = self._first_penalty()
        weight = np.ones((2, len(binaries)))  # of a disturbance by switching off, and on
        pushed = np.zeros(len(binaries), dtype=bool)
        for _ in range(_MOST_ROUNDS):
            disturbance, relaxed = self._disturbance(x), x[flows.columns]
            harm = (disturbance + _TIE_BREAK * np.array([relaxed, 1 - relaxed])) * weight
            if (cheapest := self._cheapest(harm[1] - harm[0])) is None:
                return None
            whole, chosen = cheapest, (cheapest.astype(int), binaries)
            disputed = disturbance[chosen] > _TOLERANCE
            if not disputed.any():
                break
            pushed |= disputed
            moved = flows.solve(pushed * penalty * weight[chosen] * (1 - 2 * whole)).x
            if moved is None:
                break
            x = moved
            weight[chosen] *= np.where(disputed, _GROWTH, 1.0)
        return whole, disputed

    def disputed(self, x: Floats, whole: Floats) -> Mask:
        """Which of the whole values do not fit the flows of `x`."""
        off, on = self._disturbance(x)
        return np.where(whole > 0.5, on, off) > _TOLERANCE

    def _first_penalty(self) -> Floats:
        switched = np.ones(self._ties.shape[1])
        np.maximum.at(switched, self._ties.col, np.abs(self._ties.data))
        costs = np.abs(self._programme.cost)
        return _FIRST_PENALTY * switched * (np.median(costs[costs > 0]) if costs.any() else 1.0)

    def _disturbance(self, x: Floats) -> Floats:
        """Per binary: by how much its rows would be missed if it alone were 0, and if it were 1."""
        programme, ties = self._programme, self._ties
        when_off = (programme.matrix @ x)[ties.row] - ties.data * x[programme.integer][ties.col]
        lower, upper = programme.row_lower[ties.row], programme.row_upper[ties.row]
        return np.array(
            [
                np.bincount(ties.col, np.abs(row - row.clip(lower, upper)), ties.shape[1])
                for row in (when_off, when_off + ties.data)
            ]
        )

    def _cheapest(self, cost_of_on: Floats) -> Floats | None:
        """The cheapest whole values that the logic allows; its relaxation is mostly whole."""
        columns = self._relaxed_logic.columns
        found = self._relaxed_logic.solve(cost_of_on).x
        if found is not None and np.abs(found - found.round())[columns].max() > _TOLERANCE:
            cost = np.zeros(len(found))
            cost[columns] = cost_of_on
            found = search_window(replace(self._logic, cost=cost), SolverSettings(gap=0.01)).x
        return None if found is None else found[columns].round() + 0.0
