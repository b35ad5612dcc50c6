"""The equations of solph's linear stock components, as its own blocks write them."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from oemof import solph
from oemof.network import Node
from oemof.solph import components

from oemof_caes.algebra.expression import Expression, Floats, Key, Numbers, add
from oemof_caes.algebra.formulation import Formulation, Variable
from oemof_caes.errors import InputError
from oemof_caes.solving.solution import BALANCE


def flow_name(source: Node | str, target: Node | str) -> str:
    """A flow, as messages call it."""
    return f"the flow from '{source}' to '{target}'"


def write_flow(problem: Formulation, source: Node, target: Node) -> None:
    """A flow's variable with its bounds, cost, full-load times, gradients and investment."""
    flow, name = source.outputs[target], flow_name(source, target)

    def series(attribute: str) -> Numbers:
        forecast = problem.window.series.get(Key(str(source), attribute, str(target)))
        if forecast is not None:
            return forecast
        return _numbers(problem, getattr(flow, attribute), f"{attribute} of {name}")

    key, capacity = Key(str(source), "flow", str(target)), flow.nominal_capacity
    if capacity is None:
        power = problem.declare(key, lower=-np.inf if flow.bidirectional else 0.0)
    else:
        shares = ("minimum", "maximum") if flow.fix is None else ("fix", "fix")
        lower, upper = (series(share) * capacity for share in shares)
        power = problem.declare(key, lower=lower, upper=upper)
        _limit_gradients(problem, flow, power, series)
    if capacity is None and flow.investment is not None:
        capacity = _invest(problem, key._replace(name="invest"), flow.investment, name)
        _limit_to_investment(problem, flow, power, capacity, series)
    if capacity is not None:
        _limit_full_load_time(problem, flow, power, capacity)
    if flow.variable_costs is not None and np.any(costs := series("variable_costs")):
        problem.cost(source, "flow", power * (costs * problem.weights), target=target)


def _limit_gradients(
    problem: Formulation, flow: solph.Flow, power: Variable, series: Callable[[str], Numbers]
) -> None:
    source, _, target = power.key
    for attribute, sign in (("positive_gradient_limit", 1.0), ("negative_gradient_limit", -1.0)):
        if getattr(flow, attribute) is not None:
            change = (power - problem.previous(power, 0.0)) * sign
            within = change <= series(attribute) * flow.nominal_capacity
            later = np.arange(problem.window.first, problem.window.stop) > 0
            problem.constrain(source, attribute, within, where=later, target=target)


def _limit_to_investment(
    problem: Formulation,
    flow: solph.Flow,
    power: Variable,
    capacity: Expression,
    series: Callable[[str], Numbers],
) -> None:
    source, _, target = power.key
    if flow.fix is not None:
        problem.constrain(source, "fix", power == capacity * series("fix"), target=target)
    else:
        problem.constrain(source, "maximum", power <= capacity * series("maximum"), target=target)
    if flow.minimum.min() != 0:
        problem.constrain(source, "minimum", power >= capacity * series("minimum"), target=target)


def _limit_full_load_time(
    problem: Formulation, flow: solph.Flow, power: Variable, capacity: Expression | float
) -> None:
    source, _, target = power.key
    for attribute, sign in (("full_load_time_max", 1.0), ("full_load_time_min", -1.0)):
        if (hours := getattr(flow, attribute)) is not None:
            _refuse_window(problem, f"{flow_name(source, target)} has a {attribute}")
            excess = (power * problem.hours).total() - capacity * hours
            within = excess <= 0 if sign > 0 else excess >= 0
            problem.constrain(source, attribute, within, target=target)


def _invest(problem: Formulation, key: Key, investment: solph.Investment, name: str) -> Expression:
    """Declare the capacity added, and return it together with what exists."""
    _refuse_window(problem, f"{name} has an Investment")
    lower = max(0.0, investment.minimum[0], -investment.existing)
    added = problem.declare(key, single=True, lower=lower, upper=investment.maximum[0])
    problem.cost(key.node, "invest", added * float(investment.ep_costs[0]), target=key.target)
    return added + investment.existing


def _write_bus(problem: Formulation, bus: solph.Bus) -> None:
    if bus.balanced and (bus.inputs or bus.outputs):
        inflows = [problem.flow(source, bus) for source in bus.inputs]
        outflows = [problem.flow(bus, target) for target in bus.outputs]
        problem.constrain(bus, BALANCE, add(inflows) == add(outflows), keep_duals=True)


def _write_converter(problem: Formulation, node: components.Converter) -> None:
    def factor(bus: solph.Bus) -> Numbers:
        name = f"the conversion factor of '{node}' for '{bus}'"
        return _numbers(problem, node.conversion_factors.get(bus, 1.0), name)

    for source in sorted(node.inputs, key=str):
        for target in sorted(node.outputs, key=str):
            taken, given = problem.flow(source, node), problem.flow(node, target)
            relation = taken * factor(target) == given * factor(source)
            problem.constrain(node, f"conversion from {source}", relation, target=target)


def _write_link(problem: Formulation, node: components.Link) -> None:
    for (source, target), values in node.conversion_factors.items():
        name = f"the conversion factor of '{node}' from '{source}' to '{target}'"
        if source not in node.inputs or target not in node.outputs:
            raise InputError(f"There are no flows for {name}. Connect both buses, or drop it.")
        arriving = problem.flow(source, node) * _numbers(problem, values, name)
        relation = problem.flow(node, target) == arriving
        problem.constrain(node, f"conversion from {source}", relation, target=target)


def _write_storage(problem: Formulation, node: components.GenericStorage) -> None:
    def series(attribute: str) -> Numbers:
        return _numbers(problem, getattr(node, attribute), f"{attribute} of '{node}'")

    capacity = node.nominal_storage_capacity
    if node.investment is not None:
        capacity = _invest(problem, Key(str(node), "invest"), node.investment, f"'{node}'")
    level, initial = _declare_levels(problem, node, capacity)
    (source,), (target,) = node.inputs, node.outputs
    if not np.all(efficiency := series("outflow_conversion_factor")):
        raise InputError(f"outflow_conversion_factor of '{node}' is 0. It must be positive.")
    change = [
        problem.previous(level, initial) * (1 - series("loss_rate")) ** problem.hours,
        problem.flow(source, node) * (series("inflow_conversion_factor") * problem.hours),
        problem.flow(node, target) * (-problem.hours / efficiency),
        capacity * (-series("fixed_losses_relative") * problem.hours),
        -series("fixed_losses_absolute") * problem.hours,
    ]
    problem.constrain(node, "level_balance", level == add(change))
    if node.balanced is True:
        _refuse_window(problem, f"'{node}' is balanced, so its start depends on its end")
        problem.constrain(node, "balanced", level.at(-1) == initial)
    if node.storage_costs is not None:
        problem.cost(node, "storage", level * series("storage_costs"))
    _relate_investments(problem, node, capacity)


def _declare_levels(
    problem: Formulation, node: components.GenericStorage, capacity: Expression | float
) -> tuple[Variable, Expression | float]:
    """The content at the end of each step, and before the first."""
    lowest, highest = (
        _at_boundaries(problem, getattr(node, attribute), f"{attribute} of '{node}'")
        for attribute in ("min_storage_level", "max_storage_level")
    )
    share = node.initial_storage_level
    if not isinstance(capacity, Expression):
        level = problem.variable(
            node, "level", lower=capacity * lowest[1:], upper=capacity * highest[1:]
        )
        if problem.window.first:
            return level, 0.0  # `previous` takes the level that the last window left
        lower, upper = (lowest[0], highest[0]) if share is None else (share, share)
        return level, problem.variable(
            node, "initial_level", single=True, lower=capacity * lower, upper=capacity * upper
        )
    level = problem.variable(node, "level")
    initial = problem.variable(node, "initial_level", single=True)
    problem.constrain(node, "max_level", level <= capacity * highest[1:])
    problem.constrain(node, "max_initial_level", initial <= capacity * min(highest[0], 1.0))
    if lowest[:-1].sum() > 0:
        problem.constrain(node, "min_level", level >= capacity * lowest[1:])
        problem.constrain(node, "min_initial_level", initial >= capacity * lowest[0])
    if share is not None:
        problem.constrain(node, "fixed_initial_level", initial == capacity * share)
    return level, initial


def _relate_investments(
    problem: Formulation, node: components.GenericStorage, content: Expression | float
) -> None:
    def power(source: Node, target: Node) -> Expression:
        return problem.invest(source, target) + source.outputs[target].investment.existing

    (source,), (target,) = node.inputs, node.outputs
    if (ratio := node.invest_relation_input_output) is not None:
        relation = power(source, node) == power(node, target) * ratio[0]
        problem.constrain(node, "invest_relation_input_output", relation)
    if (ratio := node.invest_relation_input_capacity) is not None:
        relation = power(source, node) == content * ratio[0]
        problem.constrain(node, "invest_relation_input_capacity", relation)
    if (ratio := node.invest_relation_output_capacity) is not None:
        relation = power(node, target) == content * ratio[0]
        problem.constrain(node, "invest_relation_output_capacity", relation)


def _numbers(problem: Formulation, values: Any, name: str) -> Numbers:
    """A solph sequence in the steps formulated; a constant stays one number."""
    values = getattr(values, "value", values)
    if np.ndim(values):
        values = values[: len(problem.steps)]
    elif math.isfinite(values):
        return float(values)
    return problem.steps.series(values, name)[problem.span]


def _at_boundaries(problem: Formulation, values: Any, name: str) -> Floats:
    """A solph sequence at the start of the first step formulated, and at the end of each."""
    if hasattr(values, "value"):
        return np.full(problem.length + 1, _numbers(problem, values, name))
    if len(values) <= len(problem.steps) or not np.isfinite(values).all():
        raise InputError(
            f"{name} needs {len(problem.steps) + 1} finite values: one for the start of the "
            "horizon, and one for the end of each step."
        )
    return np.asarray(values[problem.window.first : problem.window.stop + 1], dtype=float)


def _refuse_window(problem: Formulation, cause: str) -> None:
    if problem.length < len(problem.steps):
        raise InputError(
            f"Rolling operation plans one window at a time, but {cause}. That needs the whole "
            "horizon at once: remove it, or solve without windows."
        )


WRITERS: dict[type, Callable[..., None]] = {
    solph.Bus: _write_bus,
    components.Converter: _write_converter,
    components.Link: _write_link,
    components.GenericStorage: _write_storage,
}
