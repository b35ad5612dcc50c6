"""The equations of a solph Flow and of an Investment, as solph's own blocks write them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from oemof import solph
from oemof.network import Node

from oemof_caes.algebra.expression import Expression, Key, Numbers, Relation
from oemof_caes.algebra.formulation import Formulation, Variable
from oemof_caes.algebra.investment import add_investment
from oemof_caes.solving.compile.nonconvex import write_status
from oemof_caes.solving.compile.sequences import per_step


def flow_name(source: Node | str, target: Node | str) -> str:
    """A flow, as messages call it."""
    return f"the flow from '{source}' to '{target}'"


def write_flow(problem: Formulation, source: Node, target: Node) -> None:
    """A flow's variable with its bounds, cost, full-load times, gradients, size and status."""
    _FlowWriter(problem, source.outputs[target], Key(str(source), "flow", str(target))).write()


def running_capacity(problem: Formulation, source: Node, target: Node) -> Expression:
    """The capacity of a NonConvex flow while it is on, else 0: solph's `status_nominal`."""
    key = Key(str(source), "status_nominal", str(target))
    return problem.variables[key] if key in problem.variables else problem.reported[key]


@dataclass
class _FlowWriter:
    problem: Formulation
    flow: solph.Flow
    key: Key

    def write(self) -> None:
        flow, problem = self.flow, self.problem
        power = problem.declare(self.key, *self._bounds(), integer=bool(flow.integer))
        capacity = flow.nominal_capacity
        if capacity is not None:
            self._limit_gradients(power)
        if flow.nonconvex is not None:
            self._switch(power)
        elif flow.investment is not None:
            capacity = add_investment(problem, self._named("invest"), flow.investment)
            self._limit_to_investment(power, capacity)
        if capacity is not None:
            self._limit_full_load_time(power, capacity)
        if flow.variable_costs is not None and np.any(costs := self._series("variable_costs")):
            euros = power * (costs * problem.weights)
            problem.cost(self.key.node, "flow", euros, target=self.key.target)

    @property
    def _name(self) -> str:
        return flow_name(self.key.node, self.key.target)

    def _named(self, name: str) -> Key:
        return self.key._replace(name=name)

    def _series(self, attribute: str, limit: bool = False) -> Numbers:
        if (forecast := self.problem.window.series.get(self._named(attribute))) is not None:
            return forecast
        name = f"{attribute} of {self._name}"
        return per_step(self.problem, getattr(self.flow, attribute), name, limit)

    def _require(self, name: str, relation: Relation, where: Numbers | None = None) -> None:
        self.problem.constrain(self.key.node, name, relation, where=where, target=self.key.target)

    def _bounds(self) -> tuple[Numbers, Numbers]:
        flow, capacity = self.flow, self.flow.nominal_capacity
        lower: Numbers = -np.inf if flow.bidirectional else 0.0
        upper: Numbers = np.inf
        if capacity is not None and flow.fix is not None:
            lower = upper = self._series("fix") * capacity
        elif capacity is not None:
            upper = self._series("maximum", limit=True) * capacity
            if flow.nonconvex is None:
                lower = self._series("minimum", limit=True) * capacity
        if flow.integer:  # solph's integers are never negative
            return np.ceil(np.maximum(lower, 0.0) - 1e-9), np.floor(upper + 1e-9)
        return lower, upper

    def _limit_gradients(self, power: Variable) -> None:
        later = np.arange(self.problem.window.first, self.problem.window.stop) > 0
        for attribute, sign in (("positive_gradient_limit", 1), ("negative_gradient_limit", -1)):
            if getattr(self.flow, attribute) is not None:
                change = (power - self.problem.previous(power, 0.0)) * sign
                most = self._series(attribute, limit=True) * self.flow.nominal_capacity
                self._require(attribute, change <= most, later & np.isfinite(most))

    def _limit_to_investment(self, power: Variable, capacity: Expression) -> None:
        if self.flow.fix is not None:
            self._require("fix", power == capacity * self._series("fix"))
        else:
            self._require("maximum", power <= capacity * self._series("maximum"))
        if self.flow.minimum.min() != 0:
            self._require("minimum", power >= capacity * self._series("minimum"))

    def _limit_full_load_time(self, power: Variable, capacity: Expression | float) -> None:
        for attribute, sign in (("full_load_time_max", 1), ("full_load_time_min", -1)):
            if (hours := getattr(self.flow, attribute)) is not None and hours != sign * math.inf:
                self.problem.require_whole_horizon(f"There is a {attribute} on {self._name}")
                excess = (power * self.problem.hours).total() - capacity * hours
                self._require(attribute, excess <= 0 if sign > 0 else excess >= 0)

    def _switch(self, power: Variable) -> None:
        flow, problem = self.flow, self.problem
        problem.require_whole_horizon(f"There is a NonConvex on {self._name}")
        on = write_status(problem, self._named("status"), flow)
        if flow.investment is None:
            running = problem.reported[self._named("status_nominal")] = on * flow.nominal_capacity
        else:
            # Here solph leaves out `existing`, `fix` and the full-load times.
            size = add_investment(problem, self._named("invest"), flow.investment, existing=0.0)
            most = float(flow.investment.maximum[0])
            running = problem.declare(self._named("status_nominal"))
            self._require("capacity while off", running <= on * most)
            self._require("capacity at most", running <= size)
            self._require("capacity while on", running >= size - (1 - on) * most)
        self._require("maximum", power <= running * self._series("maximum"))
        least = self._series("minimum")
        self._require("minimum", power >= running * least, (least != 0) | (power.lower < 0))
