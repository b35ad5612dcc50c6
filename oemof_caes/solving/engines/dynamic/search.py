"""The order in which the engine works: plan, bound, polish, and stop once the gap is proven."""

from __future__ import annotations

import time
from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np

from oemof_caes import journal
from oemof_caes.algebra.expression import Floats, Mask
from oemof_caes.algebra.programme import Outcome, Status
from oemof_caes.solving.engines.dynamic import bids
from oemof_caes.solving.engines.dynamic.bids import Amounts, Choices, opens_block
from oemof_caes.solving.engines.dynamic.case import StoreCase
from oemof_caes.solving.engines.dynamic.scheduler import SHORT_STEPS, Scheduler
from oemof_caes.solving.engines.dynamic.windows import TimeWindows
from oemof_caes.solving.highs import run_highs
from oemof_caes.solving.lp.linear import solve_linear
from oemof_caes.solving.mip.mixed_integer import solve_mixed_integer
from oemof_caes.solving.settings import SolverSettings
from oemof_caes.solving.solution import within_gap

# Tuned on benchmarks/plant.py.
# By how much a step may round values up, as shares of what a step typically has at stake.
_SPOT_TOLERANCES = (1e-4, 1e-6, 1e-10)
_RESERVE_TOLERANCE = 1e-2
_WORTH_A_ROUND = 0.002  # the share by which a round must raise the margin to earn another
_STEPS_AHEAD = 300  # at least; a store that holds reserve may rest for days
_FEW_INTEGERS = 500  # a day of quarter-hours, or a week of hours
_MOST_NODES = 200  # a limit on work rather than on time, so that every machine finds the same
_UNLIMITED = SolverSettings(time_limit=None)


class Search:
    """Keeps the best schedule `x`, its `cost` and the best `bound` while the stages run."""

    def __init__(self, case: StoreCase, settings: SolverSettings) -> None:
        self._case, self._settings = case, settings
        self._deadline = settings.deadline
        self._scheduler = Scheduler(case, case.opens_product, settings.gap)
        self._partitions = _partitions(case)
        self._ahead = max(_STEPS_AHEAD, _memory_in_steps(case))
        self._window = 7 * self._ahead
        self._short = len(case.steps) <= SHORT_STEPS
        self._exact = (  # whether one pass sees every schedule that its offers allow
            _switches_with_products(case)
            and self._scheduler.cycle_rows is None
            and case.store.initial_level is not None
        )
        self._competing = len(case.products) > len({direction for _, direction in case.products})
        self._infeasible = False
        self.x: Floats | None = None
        self.cost, self.bound = np.inf, -np.inf

    def run(self) -> Outcome:
        """The best schedule, with duals that give the bus prices."""
        self.plan()
        if self._infeasible:
            return Outcome("infeasible")
        if self.x is None:  # none among the bids or levels tried, which proves nothing
            return solve_mixed_integer(self._case.programme, self._settings, solve_linear)
        if not (self._proven or self._late):
            self._close_gap(self.x)
        late = self._late
        duals = self._duals(self.x)
        status: Status = "optimal" if self._proven else "time-limit" if late else "feasible"
        return Outcome(status, self.x, duals, self.bound if self.bound > -np.inf else None)

    def plan(self) -> None:
        """Run the dynamic programme and the linear ones, until nothing more is to be gained."""
        for _ in self._with_reserve() if self._case.products else self._spot_only():
            if self._proven or self._infeasible or (self._late and self.x is not None):
                break

    @property
    def _proven(self) -> bool:
        return within_gap(self.cost, self.bound, self._settings.gap)

    @property
    def _late(self) -> bool:
        return time.monotonic() > self._deadline

    @property
    def _bid_parts(self) -> int:
        """The steps of the grid of bids. A pass costs their square, times states and products."""
        successors = self._scheduler.successors
        assert successors is not None
        return 20 if self._short else 8 if successors.shape[1] <= 12 else 4

    @cached_property
    def _windows(self) -> TimeWindows:
        may_cut = np.logical_and.reduce([self._case.opens_product, *self._partitions])
        return TimeWindows(self._case.programme, may_cut, self._deadline)

    def _keep(self, x: Floats | None) -> None:
        if x is not None and (cost := self._case.programme.objective(x)) < self.cost:
            self.x, self.cost = x, cost

    def _tighten(self, found: Outcome) -> None:
        self._infeasible |= found.status == "infeasible"
        if found.bound is not None:
            self.bound = max(self.bound, found.bound)

    def _spot_only(self) -> Iterator[None]:
        """Yields wherever the search may stop."""
        case, scheduler, choices = self._case, self._scheduler, Choices.none(self._case)
        exact = _switches_with_products(case)
        for tolerance in _SPOT_TOLERANCES if self._exact else _SPOT_TOLERANCES[:2]:
            found = scheduler.plan(choices, tolerance)
            self._keep(found.x)
            if exact:
                self._tighten(found)
            yield
        if self._exact:
            return
        if not exact:
            # Products as short as the steps allow more, and so bound the optimum.
            freer = Scheduler(case, np.ones_like(case.opens_product), self._settings.gap)
            if freer.successors is not None:
                self._tighten(freer.plan(choices, _SPOT_TOLERANCES[1]))
            yield
        self._polish(self.x)
        yield
        if not exact:
            self._relax()

    def _with_reserve(self) -> Iterator[None]:
        """Yields wherever the search may stop."""
        case, scheduler = self._case, self._scheduler
        relaxed = self._relax()
        yield
        if scheduler.cycle_rows is not None:  # the multiplier is found sooner among few offers
            self._plan_bids(bids.shares_of(1), self._partitions[0], relaxed)
        for turn, passes in enumerate(bids.rounds(self._competing, self._bid_parts)):
            before, planned = self.cost, None
            for trial, opens_span in product(passes, self._partitions):
                centre = np.zeros(case.problem.column_count) if trial.alone else relaxed
                planned, relaxed = self._plan_bids(trial.amounts, opens_span, centre), None
                yield
            self._polish(planned, turn)
            yield
            if scheduler.multiplier and not turn:
                self._relax()
            if not self._short and before - self.cost < _WORTH_A_ROUND * abs(self.cost):
                return

    def _plan_bids(
        self, amounts: Amounts, opens_span: Mask, centre: Floats | None
    ) -> Floats | None:
        """One pass over bids around those of the solution `centre`, by default the best so far."""
        case, scheduler = self._case, self._scheduler
        current = case.bids(np.zeros(case.problem.column_count) if self.x is None else self.x)
        middle = current if centre is None else case.bids(centre)
        share = _RESERVE_TOLERANCE / 10 if self._short else _RESERVE_TOLERANCE
        planned = scheduler.plan(
            Choices.around(case, opens_span, current, middle, amounts), share
        ).x
        self._keep(planned)
        return planned

    def _relax(self) -> Floats | None:
        """Tighten the bound by the linear relaxation, and return its solution."""
        duals = np.zeros(len(self._case.programme.row_lower))
        if self._scheduler.cycle_rows is not None:
            duals[self._scheduler.cycle_rows] = -self._scheduler.multiplier
        relaxed = self._windows.relax(self._window, self._ahead, duals)
        self._tighten(relaxed)
        return relaxed.x

    def _polish(self, x: Floats | None, turn: int = 0) -> None:
        """Improve a schedule with its integers fixed. Each `turn` cuts the windows elsewhere."""
        if x is not None:
            self._keep(self._windows.polish(x, self._window, turn % 2 * self._window // 2))
        wasteful = self._scheduler.over_limit
        if wasteful is not None and (self._short or not self._case.products):
            self._keep(
                solve_linear(self._case.programme.with_integers_fixed(wasteful), self._settings).x
            )

    def _close_gap(self, x: Floats) -> None:
        """Hand over to HiGHS where that is quick, or where the plan may be far from the best."""
        integers = np.count_nonzero(self._case.programme.integer)
        if not integers:
            found = solve_linear(self._case.programme, self._settings)
            self._keep(found.x)
            self._tighten(found)
        elif integers <= _FEW_INTEGERS or (self._short and (self._competing or not self._exact)):
            self._branch(x)

    def _branch(self, start: Floats) -> None:
        """Let HiGHS improve a short schedule and its bound."""
        programme, gap = self._case.programme, self._settings.gap
        target = self.bound + gap / (1 + gap) * abs(self.bound) if self.bound > -np.inf else -np.inf
        with journal.stage("Closing the gap"):
            limited = self._settings.until(self._deadline)
            found = run_highs(
                programme, limited, start, mip_max_nodes=_MOST_NODES, objective_target=target
            )
        if found.x is not None and programme.objective(found.x) < self.cost - 1e-6:
            self._keep(solve_linear(programme.with_integers_fixed(found.x), _UNLIMITED).x)
        if found.bound is not None:
            self.bound = max(self.bound, found.bound)

    def _duals(self, x: Floats) -> Floats | None:
        """A bus has its market's price, unless trade may reach a limit."""
        case, spot = self._case, self._case.roles.spot
        if spot.max_purchase is None and spot.max_sale is None:
            return case.market_duals()
        priced = solve_linear(case.programme.with_integers_fixed(x), _UNLIMITED)
        self._keep(priced.x)
        return priced.duals


def _switches_with_products(case: StoreCase) -> bool:
    """Whether nothing is lost by changing the machines' powers and modes only between products."""
    design = case.design
    timed = design.min_up_time or design.min_down_time
    loaded = design.min_charge_power and design.min_discharge_power
    return bool(case.opens_product.all() or (case.store.exclusive and (loaded or not timed)))


def _partitions(case: StoreCase) -> list[Mask]:
    """Where the spans open, once for each kind of block; the longest spans first."""
    kinds = [opens_block(case, offered) & case.opens_product for offered in case.products]
    return sorted({opens.tobytes(): opens for opens in kinds}.values(), key=np.count_nonzero)


def _memory_in_steps(case: StoreCase) -> int:
    """About how far ahead a decision matters: twice the time to fill the store and empty it."""
    design = case.design
    filling = design.capacity / (design.charge_power * design.level_per_charge)
    return int(max(24.0, 2 * (filling + design.duration)) / case.steps.hours.mean()) + 1
