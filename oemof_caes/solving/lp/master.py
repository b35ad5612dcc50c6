"""The master problem of Benders' decomposition: which sizes to try next, given the cuts so far.

Plain cutting planes jump from corner to corner. Here they count only inside a box around the best
sizes (the boxstep method, Marsten, Hogan and Blankenship 1975), and a move pays for the curvature
that earlier trials have shown (a variable metric bundle method, Lemaréchal and Sagastizábal 1997).
Short moves also keep each new dispatch near its last basis.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from oemof_caes.algebra.expression import Floats
from oemof_caes.algebra.programme import ALL, Programme, SolverResult
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.lp.dispatch import CuttingPlane
from oemof_caes.solving.settings import SolverSettings

# Tuned on benchmarks/sizing.py; they change the time, never the optimum.
# Half the box's width, as a share of each size's scale:
_REACHES = 0.03, 0.5  # at least, and at most; it doubles where it holds back a gain
_FIRST_REACH, _WIDEST = 0.005, 1e6  # while no sizes have a schedule
_SMALL_SHARE = 0.2  # of an average outlay: what it buys is the scale of a size near zero
_INSIDE = 0.9  # the share of the way to a feasibility cut that a move may go
_FLATTER, _STEEPER = 0.2, 4.0  # the most by which one trial changes the curvature along its move
_LINEARITY = 2.0  # the larger, the better a least distance stands in for cost plus curvature
_MARGIN = 1e-6  # the share of its scale that a trial keeps above a size's lower bound
_PRECISION = 1e-10
_UNLIMITED = SolverSettings(time_limit=None)


class Master:
    """Collects cuts. `sizes` has the sizes' own costs, bounds and rows, and `cost` is typical.

    `curvature` is that of an earlier master over the same sizes.
    """

    def __init__(
        self, sizes: Programme, start: Floats, cost: float, curvature: Floats | None = None
    ) -> None:
        self.sizes, self.centre = sizes, start
        self._money = max(abs(cost), float(np.abs(sizes.cost) @ np.abs(start)), 1.0)
        self._scale = _scales(sizes, start, self._money)
        plain = np.diag(self._money / len(start) / self._scale**2)
        self.curvature = plain if curvature is None else curvature
        self._cuts: list[CuttingPlane] = []
        self._best: CuttingPlane | None = None
        self._reach, self._floor = _FIRST_REACH, self._just_inside()

    def add(self, cut: CuttingPlane) -> bool:
        """Take a trial's cut, and say whether the trial is the best so far."""
        self._cuts.append(cut)
        best = self._best
        if cut.feasible and best is not None:
            self._learn(cut.at - best.at, cut.slope - best.slope)
        if best is None:
            self.centre = cut.at
        if better := cut.feasible and (best is None or cut.value < best.value):
            moved = np.abs((cut.at - self.centre) / self._scale).max()
            self._reach = float(np.clip(max(self._reach, 2 * moved) if best else 0, *_REACHES))
            self.centre, self._best = cut.at, cut
            self._scale = np.maximum(self._scale, np.abs(cut.at))
        return better

    def trial(self, tolerance: float) -> Floats | None:
        """The sizes to try next. None if there are none that gain this share of the cost."""
        move = self._into_the_cuts() if self._best is None else self._downhill(tolerance)
        if move is None:
            return None
        sizes = (self.centre + move * self._scale).clip(self.sizes.lower, self.sizes.upper)
        tried = any(np.abs((sizes - cut.at) / self._scale).max() < _PRECISION for cut in self._cuts)
        return None if tried else sizes

    def is_infeasible(self) -> bool:
        """Whether the cuts prove that no sizes have a schedule."""
        self._floor = self.sizes.lower
        return run_highs(self._model(np.inf), _UNLIMITED, presolve="off").status == "infeasible"

    def rounded(self) -> Floats:
        """The best sizes, with those that keep just inside their lower bound put on it."""
        lower = self.sizes.lower
        return np.where(self.centre - lower < 3 * _MARGIN * self._scale, lower, self.centre)

    def _just_inside(self) -> Floats:
        """Lower bounds a little above the true ones, as far as the rows of the sizes allow.

        At a size of zero any duals are optimal, so the cut says nothing and the basis is no use.
        """
        own = self.sizes
        top = np.minimum(own.upper, np.maximum(own.lower, self.centre) + self._scale)
        inner = run_highs(replace(own, cost=-1 / self._scale, upper=top), _UNLIMITED).x
        floor = own.lower.copy()
        if inner is not None:
            bounded = np.isfinite(floor)
            floor[bounded] += _MARGIN * (inner - floor)[bounded]
        return floor

    def _into_the_cuts(self) -> Floats | None:
        """A short move to well inside the cuts, since each names only one step that falls short."""
        while self._reach < _WIDEST:
            model = self._model(self._reach)
            self._reach *= 2 if self._cuts and len(self._cuts) < 8 else 1
            if (deepest := self._lowest(model).x) is not None:
                nearest = _nearest(
                    model.part(ALL, slice(-1), deepest / 2), np.eye(len(deepest) - 1)
                )
                return deepest[:-1] if nearest is None else nearest
            self._reach *= 2
            if self._reach > 1:
                self._floor = self.sizes.lower
        return None

    def _downhill(self, tolerance: float) -> Floats | None:
        """The move of least cost by the cuts plus curvature."""
        model = self._model(self._reach)
        if (lowest := self._lowest(model).x) is None or (gain := -lowest[-1]) < tolerance:
            return None
        curvature = self.curvature * np.outer(self._scale, self._scale) / self._money
        values, axes = np.linalg.eigh(curvature)
        stretch = np.diag(np.full(len(lowest), gain * _LINEARITY))
        stretch[:-1, :-1] = axes * np.sqrt(gain / values.clip(min=1e-8))
        # Seen from far below, the distance grows about linearly with the cost.
        below = np.append(0 * self.centre, -gain * _LINEARITY**2)
        walls = np.array([False] * len(self.sizes.row_lower) + [not c.feasible for c in self._cuts])
        inner = replace(model, row_upper=model.row_upper * np.where(walls, _INSIDE, 1.0))
        if (nearest := _nearest(inner, stretch, below)) is None:
            return lowest[:-1] / 2
        return None if -nearest[-1] < tolerance / 3 else nearest[:-1]

    def _learn(self, move: Floats, turn: Floats) -> None:
        """The BFGS update, damped both ways, since the cost has kinks and flat stretches."""
        expected = self.curvature @ move
        if (known := move @ expected) <= 0:
            return
        seen = move @ turn / known
        if (kept := np.clip(seen, _FLATTER, _STEEPER)) != seen:
            turn = expected + (turn - expected) * (kept - 1) / (seen - 1)
        change = np.outer(turn, turn) / kept - np.outer(expected, expected)
        self.curvature = self.curvature + change / known

    def _model(self, reach: float) -> Programme:
        """Minimise the last column, which is the change in cost, over scaled moves of the sizes.

        While no sizes have a schedule, it is minus the depth inside the cuts instead.
        """
        own, scale, cuts, best = self.sizes, self._scale, self._cuts, self._best
        slopes = np.array([cut.slope for cut in cuts]).reshape(len(cuts), len(scale))
        values = np.array([cut.value + cut.slope @ (self.centre - cut.at) for cut in cuts])
        priced = np.array([False] * len(own.row_lower) + [cut.feasible for cut in cuts], dtype=bool)
        rows = np.vstack([own.matrix.toarray(), slopes]) * scale
        lengths = np.linalg.norm(rows, axis=1)
        units = np.where(priced, self._money, np.where(lengths > 1e-9, lengths, 1.0))
        taken = np.append(own.matrix @ self.centre, values) - priced * (best.value if best else 0)
        last = priced if best else (np.arange(len(rows)) >= len(own.row_lower)) & (lengths > 1e-9)
        lowest, highest = (-np.inf, np.inf) if best else (-min(reach, 1.0), 0.0)
        return Programme(
            cost=np.append(0 * scale, 1.0),
            offset=0.0,
            lower=np.append(((self._floor - self.centre) / scale).clip(min=-reach), lowest),
            upper=np.append(((own.upper - self.centre) / scale).clip(max=reach), highest),
            integer=np.zeros(len(scale) + 1, dtype=bool),
            matrix=sparse.csr_array(np.column_stack([rows / units[:, None], -1.0 * last])),
            row_lower=(np.append(own.row_lower, values - np.inf) - taken) / units,
            row_upper=(np.append(own.row_upper, 0 * values) - taken) / units,
            column_step=np.zeros(len(scale) + 1, dtype=np.int64),
            row_step=np.zeros(len(rows), dtype=np.int64),
        )

    @staticmethod
    def _lowest(model: Programme) -> SolverResult:
        precise = {f"{side}_feasibility_tolerance": _PRECISION for side in ("primal", "dual")}
        return run_highs(model, _UNLIMITED, None, presolve="off", **precise)


def _nearest(region: Programme, stretch: Floats, origin: Floats | None = None) -> Floats | None:
    """The point `origin + stretch @ z` of a region with the shortest z.

    Least distance programming (Lawson and Hanson 1974, chapter 23).
    """
    from scipy.optimize import nnls

    origin = 0 * region.cost if origin is None else origin
    rows = np.vstack([region.matrix.toarray(), np.eye(len(origin))])
    limits = np.concatenate([region.row_lower, region.lower, -region.row_upper, -region.upper])
    rows, limits = np.vstack([rows, -rows])[np.isfinite(limits)], limits[np.isfinite(limits)]
    system = np.column_stack([rows @ stretch, limits - rows @ origin])
    system /= np.linalg.norm(system[:, :-1], axis=1, keepdims=True).clip(min=1e-12)
    target = np.append(0 * origin, 1.0)
    try:
        residual = system.T @ nnls(system.T, target)[0] - target
    except RuntimeError:  # its limit on iterations
        return None
    if residual[-1] > -1e-12:
        return None
    nearest = origin - stretch @ residual[:-1] / residual[-1]
    return nearest if (rows @ nearest >= limits - _PRECISION).all() else None


def _scales(sizes: Programme, start: Floats, money: float) -> Floats:
    """What counts as a large change in each size, whatever its unit."""
    paid, span = sizes.cost != 0, sizes.upper - sizes.lower
    scale = np.abs(start)
    outlay = _SMALL_SHARE * money / max(1, int(paid.sum()))
    scale[paid] = np.maximum(scale[paid], outlay / np.abs(sizes.cost[paid]))
    scale = np.minimum(scale, span)
    return np.where(scale > 1e-6, scale, max(1.0, float(np.median(scale))))
