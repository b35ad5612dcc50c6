"""The equations that all our stores share."""

import math
from collections.abc import Hashable
from typing import ClassVar, TypedDict

import numpy as np
from oemof import solph

from oemof_caes.algebra.expression import Expression
from oemof_caes.algebra.formulation import Formulation, Variable
from oemof_caes.algebra.steps import HOURS_PER_YEAR
from oemof_caes.components import arguments
from oemof_caes.components.arguments import RULES, Rules
from oemof_caes.components.commitment import Commitment, commit, limit_load, limit_ramp
from oemof_caes.components.markets.reserve_provider import Direction, Duties, ReserveProvider
from oemof_caes.components.storage.designs import MODES, Mode, StorageDesign


class StorageOptions(TypedDict, total=False):
    """The arguments that say how a store is run."""

    rules: Rules
    purchase_charges: float
    initial_level: float | None
    min_final_level: float
    final_value: float


class Storage(ReserveProvider):
    """A store between a charging and a discharging machine on one bus; see `Store`."""

    design_type: ClassVar[type[StorageDesign]]

    def __init__(
        self,
        label: Hashable,
        *,
        bus: solph.Bus,
        design: StorageDesign,
        rules: Rules = "standard",
        purchase_charges: float = 0.0,
        initial_level: float | None = 0.0,
        min_final_level: float = 0.0,
        final_value: float = 0.0,
    ) -> None:
        advice = "Take one from technology(); only compressed air goes with CompressedAirStorage."
        arguments.instance(label, "design", design, self.design_type, advice)
        self.bus = arguments.bus(label, "bus", bus)
        self.design = design
        self.rules = arguments.choice(label, "rules", rules, RULES)
        self.purchase_charges = arguments.number(
            label, "purchase_charges", purchase_charges, -math.inf
        )
        self.initial_level = arguments.optional_number(label, "initial_level", initial_level, 1)
        self.min_final_level = arguments.number(label, "min_final_level", min_final_level, high=1)
        credit = arguments.number(label, "final_value", final_value, -math.inf)
        self.final_value = 0.0 if initial_level is None else credit
        super().__init__(
            label,
            inputs={bus: solph.Flow(nominal_capacity=design.charge_power)},
            outputs={bus: solph.Flow(nominal_capacity=design.discharge_power)},
        )

    @property
    def exclusive(self) -> bool:
        """Whether charging and discharging rule each other out."""
        return self.rules == "standard" and not self.design.simultaneous

    @property
    def commitment(self) -> Commitment:
        design = self.design
        return Commitment(design.start_cost, design.min_up_time, design.min_down_time)

    @property
    def switched(self) -> bool:
        """Whether the store needs on/off variables."""
        minimum_load = self.design.min_charge_power or self.design.min_discharge_power
        return bool(self.exclusive or minimum_load or self.commitment.links_steps)

    def formulate(self, problem: Formulation) -> None:
        self._balance_level(problem)
        for mode in MODES:
            self._limit_machine(problem, mode)
        if self.exclusive:
            both = problem.own(self, "on_charge") + problem.own(self, "on_discharge")
            problem.constrain(self, "one_mode", both <= 1)
        self._limit_cycles(problem)
        self._pay_operation(problem)

    def reserve_limit(self, direction: Direction) -> float:
        return self.design.discharge_power if direction == "up" else self.design.charge_power

    def provide_reserve(self, problem: Formulation, direction: Direction, duties: Duties) -> None:
        mode: Mode = "discharge" if direction == "up" else "charge"
        power = self._power(problem, mode)
        problem.constrain(self, f"reserve_delivery_{direction}", duties.delivered <= power)
        if not (backed := duties.backed):
            return
        uncalled = power - backed.delivered
        available = self._available_power(problem, mode)
        problem.constrain(self, f"reserve_power_{direction}", uncalled + backed.held <= available)
        before = self._level_before(problem)
        after: Expression = problem.own(self, "level")
        per_mwh = self.design.level_per_discharge
        if direction == "down":
            before, after = self.design.capacity - before, self.design.capacity - after
            per_mwh = self.design.level_per_charge
        self._back_energy(problem, f"energy_{direction}", backed, before, after, per_mwh)

    def _back_energy(
        self,
        problem: Formulation,
        name: str,
        duties: Duties,
        before: Expression,
        after: Expression,
        per_mwh: float,
    ) -> None:
        # Checked at both ends of a step, so that spot trades cannot spend the same energy.
        # What a call has just taken counts towards that call.
        needed = duties.energy * per_mwh
        called = duties.delivered * (problem.hours * per_mwh)
        problem.constrain(self, f"reserve_{name}_before", needed <= before)
        problem.constrain(self, f"reserve_{name}_after", needed <= after + called)

    def _power(self, problem: Formulation, mode: Mode) -> Variable:
        return problem.flow(self.bus, self) if mode == "charge" else problem.flow(self, self.bus)

    def _before(self, problem: Formulation, level: Variable, capacity: float) -> Expression:
        share = self.initial_level
        return problem.previous(level, None if share is None else share * capacity)

    def _level_before(self, problem: Formulation) -> Expression:
        return self._before(problem, problem.own(self, "level"), self.design.capacity)

    def _available_power(self, problem: Formulation, mode: Mode) -> Expression:
        _, rated = self.design.load_range(mode)
        when_empty = self.design.power_shares_when_empty[MODES.index(mode)]
        fill = self._level_before(problem) / self.design.capacity
        return (fill * (1 - when_empty) + when_empty) * rated

    def _balance_level(self, problem: Formulation) -> None:
        design = self.design
        lowest = np.zeros(problem.length)
        if problem.reaches_end:
            lowest[-1] = self.min_final_level * design.capacity
        level = problem.variable(self, "level", lower=lowest, upper=design.capacity)
        kept = self._level_before(problem) * (1 - design.loss_rate) ** problem.hours
        gained = self._power(problem, "charge") * design.level_per_charge
        spent = self._power(problem, "discharge") * design.level_per_discharge
        problem.constrain(self, "level_balance", level == kept + (gained - spent) * problem.hours)
        if self.final_value:
            problem.cost(self, "final_value", level.at(-1) * -self.final_value)

    def _limit_machine(self, problem: Formulation, mode: Mode) -> None:
        design = self.design
        power = self._power(problem, mode)
        minimum, rated = design.load_range(mode)
        problem.report(self, mode, power)
        if design.power_shares_when_empty[MODES.index(mode)] < 1:
            available = self._available_power(problem, mode)
            problem.constrain(self, f"sliding_{mode}", power <= available)
        on = commit(problem, self, self.commitment, mode) if self.switched else None
        self._limit_load(problem, mode, on)
        if design.ramp is not None and design.ramp * problem.hours.min() < rated:
            limit_ramp(problem, self, mode, power, on, design.ramp, minimum)

    def _limit_load(self, problem: Formulation, mode: Mode, on: Variable | None) -> None:
        if on is not None:
            limits = self.design.load_range(mode)
            limit_load(problem, self, mode, self._power(problem, mode), on, *limits)

    def _limit_cycles(self, problem: Formulation) -> None:
        design = self.design
        if design.max_cycles_per_year is None:
            return
        delivered = problem.energy_so_far(self._power(problem, "discharge"))
        years = problem.steps.elapsed[problem.window.stop] / HOURS_PER_YEAR
        cycles = delivered * (design.level_per_discharge / design.capacity)
        problem.constrain(self, "cycle_limit", cycles <= design.max_cycles_per_year * years)

    def _pay_operation(self, problem: Formulation) -> None:
        charged = self._power(problem, "charge") * problem.weights
        discharged = self._power(problem, "discharge") * problem.weights
        if self.purchase_charges:
            problem.cost(self, "purchase_charges", charged * self.purchase_charges)
        if self.design.throughput_cost:
            problem.cost(self, "throughput", (charged + discharged) * self.design.throughput_cost)
        if self.design.variable_cost and self.rules == "standard":
            problem.cost(self, "variable_om", discharged * self.design.variable_cost)
