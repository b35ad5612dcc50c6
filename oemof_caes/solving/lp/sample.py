"""A sample of the pieces, solved as one programme to estimate what ties all pieces together.

That is the sizes, and the duals of the couplings.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from oemof_caes.algebra.expression import Floats, Integers
from oemof_caes.algebra.programme import ALL, WHOLE_HORIZON
from oemof_caes.solving.lp.pieces import Pieces, magnitudes
from oemof_caes.solving.lp.pricing import candidate_columns, unlimited
from oemof_caes.solving.lp.simplex import Simplex, Vertex

_CANDIDATES = 2.0  # columns per row that may move
_REACH = 0.25  # the share by which a correction may change a size


class Sample:
    """`wanted` evenly spread pieces, with their share of each coupling and of each size's cost."""

    def __init__(self, pieces: Pieces, wanted: int, deadline: float) -> None:
        self.pieces, self.deadline = pieces, deadline
        whole, wanted = pieces.programme, min(wanted, max(1, pieces.count // 3))
        chosen = np.zeros(pieces.count + 1, dtype=bool)
        chosen[_spread(np.arange(pieces.count), wanted)] = True
        # A piece that the sizes cannot serve has no duals to say so, and has to take part itself.
        chosen[_spread(np.flatnonzero(pieces.unsolved), -(-wanted // 3))] = True
        self.share = chosen.sum() / pieces.count
        chosen[WHOLE_HORIZON] = True
        self.rows = chosen[whole.row_step // pieces.length]
        self.columns = chosen[whole.column_step // pieces.length]
        # Couplings and sizes come first, so they keep their numbers.
        self.programme = whole.part(self.rows, self.columns)
        matrix = self.programme.matrix
        for row in pieces.couplings:
            entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
            matrix.data[entries][np.isin(matrix.indices[entries], pieces.sizes)] *= self.share

    def estimate(self, vertex: Vertex) -> None:
        """Give the vertex the sample's own sizes and duals."""
        for limit in (self.programme.row_lower, self.programme.row_upper):
            limit[self.pieces.couplings] *= self.share
        self.programme.cost[self.pieces.sizes] *= self.share
        with Simplex(self.programme, self.deadline) as simplex:
            if self.pieces.run_leniently(simplex, self.rows, self.columns):
                self._hand_over(simplex.vertex(), vertex)

    def correct(self, vertex: Vertex, perturbation: Floats) -> Floats:
        """Improve the estimates of a vertex that has all pieces solved.

        The sample has to make up its share of what the pieces are missing, so its own bias
        cancels. The last digits of the new duals tip as many ties as needed against `perturbation`.
        Returns the couplings' duals without these digits.
        """
        whole, couplings, sizes = self.pieces.programme, self.pieces.couplings, self.pieces.sizes
        sample, start = self.programme, vertex.part(self.rows, self.columns)
        used, used_by_all = sample.matrix[couplings] @ start.x, whole.matrix[couplings] @ vertex.x
        for limit in (sample.row_lower, sample.row_upper):
            limit[couplings] = used + self.share * (limit[couplings] - used_by_all)
        if len(sizes):
            earned = (start.duals @ sample.matrix)[sizes]
            earned_by_all = (vertex.duals @ whole.matrix)[sizes]
            sample.cost[sizes] = earned + self.share * (sample.cost[sizes] - earned_by_all)
            # The sample may value a size at more than it costs, however large it grows.
            reach = _REACH * magnitudes(sample, sizes, start.x)
            sample.lower[sizes] = np.maximum(sample.lower[sizes], start.x[sizes] - reach)
            sample.upper[sizes] = np.minimum(sample.upper[sizes], start.x[sizes] + reach)
        core = candidate_columns(sample, start, _CANDIDATES) | unlimited(sample)
        core[: sizes.max(initial=-1) + 1] = True
        small = sample.part(ALL, core, start.x)
        perturbed = replace(small, cost=small.cost + perturbation[self.columns][core])
        with Simplex(perturbed, self.deadline) as simplex:
            simplex.start_from(start.part(ALL, core))
            if self.pieces.run_leniently(simplex, self.rows, np.flatnonzero(self.columns)[core]):
                self._hand_over(simplex.vertex(), vertex)
                simplex.restore_costs(small.cost)
                if simplex.run() == "optimal":
                    return simplex.vertex().duals[couplings]
        return vertex.duals[couplings]

    def _hand_over(self, found: Vertex, vertex: Vertex) -> None:
        vertex.duals[self.pieces.couplings] = found.duals[self.pieces.couplings]
        vertex.x[self.pieces.sizes] = found.x[self.pieces.sizes]


def _spread(numbers: Integers, wanted: int) -> Integers:
    count = min(wanted, len(numbers))
    return numbers[((np.arange(count) + 0.5) * len(numbers) / max(count, 1)).astype(int)]
