"""The search for a window's plan.

A window's relaxation is tight, and a solver spends its time on finding any good plan. So HiGHS
gets three steps, and stops after the first that proves the gap: round the relaxation; search over
the few binaries on which the two differ; search everything, starting from that plan.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from oemof_caes.algebra.expression import Floats, Mask
from oemof_caes.algebra.programme import Answer, Programme
from oemof_caes.solving.engines.pyomo.programmes import run_solver
from oemof_caes.solving.highs import answer, load, release, run
from oemof_caes.solving.mip.relax_and_fix import SKIPPED_IN_WINDOWS
from oemof_caes.solving.mip.rounding import Relaxation, Rounding
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solution import relative_gap

_NEARBY_GAP = 0.002  # the small search is cheap, so it runs even where a wider gap would do
_NEARBY_NODES = 20


def solve_window(programme: Programme, settings: SolverSettings) -> Answer:
    """A plan within the gap, with exactly whole integers and the duals that go with them."""
    integer = programme.integer
    binary = (programme.lower[integer] >= 0).all() and (programme.upper[integer] <= 1).all()
    if settings.name == "highs" and integer.any() and binary:
        return _Search(programme, settings).run()
    found = run_solver(programme, settings)
    if found.x is None or not integer.any():
        return found
    exact = run_solver(programme.committed(found.x), settings)
    return found if exact.x is None else replace(found, x=exact.x, duals=exact.duals)


class _Search:
    def __init__(self, programme: Programme, settings: SolverSettings) -> None:
        self.programme, self.settings = programme, settings
        self.flows = Relaxation(programme)
        self.best = Answer("failed")

    def run(self) -> Answer:
        relaxed = self.flows.solve()
        if relaxed.x is None:
            return relaxed
        rounding = Rounding(self.programme)
        if rounded := rounding.round(self.flows, relaxed.x):
            whole, disputed = rounded
            self._keep_if_better(whole)
            if not self._within(min(self.settings.gap, _NEARBY_GAP), relaxed.bound):
                self._search_nearby(whole, disputed | rounding.disputed(relaxed.x, whole))
        if self._within(self.settings.gap, relaxed.bound):
            return replace(self.best, status="optimal", bound=relaxed.bound)
        found = self._search(self.programme, mip_rel_gap=self.settings.gap)
        bound = relaxed.bound if found.bound is None else found.bound
        if self.best.x is None or found.status not in ("optimal", "time-limit"):
            return found
        return replace(self.best, status=found.status, bound=bound)

    def _within(self, gap: float, bound: float | None) -> bool:
        if self.best.x is None:
            return False
        reached = relative_gap(self.programme.objective(self.best.x), bound)
        return reached is not None and reached <= gap + 1e-9

    def _keep_if_better(self, whole: Floats) -> None:
        # Positions are handed on, so they must not lean on a solver's tolerance for integers.
        found, value = self.flows.commit(whole), self.programme.objective
        if found.x is not None and (self.best.x is None or value(found.x) < value(self.best.x)):
            self.best = found

    def _search_nearby(self, whole: Floats, free: Mask) -> None:
        lower, upper = self.programme.lower.copy(), self.programme.upper.copy()
        settled = self.flows.columns[~free]
        lower[settled] = upper[settled] = whole[~free]
        nearby = replace(self.programme, lower=lower, upper=upper)
        gap = min(self.settings.gap, _NEARBY_GAP)
        self._search(nearby, mip_rel_gap=gap, mip_max_nodes=_NEARBY_NODES)

    def _search(self, programme: Programme, **options: float) -> Answer:
        highs = load(programme)
        limit = {"time_limit": self.settings.time_limit or np.inf}
        for name, value in (dict.fromkeys(SKIPPED_IN_WINDOWS, False) | limit | options).items():
            highs.setOptionValue(name, value)
        if (start := self.best.x) is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        run(highs, integer=True)
        # Asked for directly, since a search that its node limit stopped has a plan too.
        if (solution := highs.getSolution()).value_valid:
            self._keep_if_better(np.array(solution.col_value)[self.flows.columns].round() + 0.0)
        found = answer(highs, integer=True)
        release(highs)
        return found
