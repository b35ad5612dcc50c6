"""The equations of solph's GenericStorage, as its own blocks write them."""

from __future__ import annotations

import numpy as np
from oemof.network import Node
from oemof.solph import components

from oemof_caes.algebra.expression import Expression, Key, Numbers, add
from oemof_caes.algebra.formulation import Formulation, Variable
from oemof_caes.algebra.investment import add_investment
from oemof_caes.errors import InputError
from oemof_caes.solving.compile.sequences import at_boundaries, per_step


def write_storage(problem: Formulation, node: components.GenericStorage) -> None:
    def series(attribute: str) -> Numbers:
        return per_step(problem, getattr(node, attribute), f"{attribute} of '{node}'")

    capacity = node.nominal_storage_capacity
    if node.investment is not None:
        capacity = add_investment(problem, Key(str(node), "invest"), node.investment)
    level, initial = _declare_levels(problem, node, capacity)
    (source,), (target,) = node.inputs, node.outputs
    if not np.all(efficiency := series("outflow_conversion_factor")):
        raise InputError(f"outflow_conversion_factor of '{node}' is 0. It must be positive.")
    before = problem.previous(level, initial)
    kept = (1 - series("loss_rate")) ** problem.hours
    fixed_losses = capacity * series("fixed_losses_relative") + series("fixed_losses_absolute")
    change = [
        before * kept,
        problem.flow(source, node) * (series("inflow_conversion_factor") * problem.hours),
        problem.flow(node, target) * (-problem.hours / efficiency),
        -fixed_losses * problem.hours,
    ]
    problem.constrain(node, "level_balance", level == add(change))
    if node.balanced is True:
        problem.require_whole_horizon(f"'{node}' is balanced, so that its start depends on its end")
        problem.constrain(node, "balanced", level.at(-1) == initial)
    if node.storage_costs is not None:
        problem.cost(node, "storage", level * series("storage_costs"))
    if node.investment is None:
        problem.report(node, "storage_losses", before * (1 - kept) + fixed_losses * problem.hours)
        if node.fixed_costs is not None and node.fixed_costs[0] and problem.reaches_end:
            problem.cost(node, "fixed", capacity * float(node.fixed_costs[0]))
    if node.constant_soc_until is not None:
        _taper_charging(problem, node, level)
    _relate_investments(problem, node, capacity)


def _taper_charging(problem: Formulation, node: components.GenericStorage, level: Variable) -> None:
    """Above `constant_soc_until`, the charging power falls to a fraction at the full level."""
    shares = per_step(problem, node.relative_charge_limit, f"the charging limit of '{node}'")
    highest = at_boundaries(problem, node.max_storage_level, f"max_storage_level of '{node}'")
    empty = 1 - level / (node.nominal_storage_capacity * highest[:-1])
    slope = (1 - node.fraction_saturation_charging) / (1 - node.constant_soc_until)
    most = (empty * slope + node.fraction_saturation_charging) * (node.max_charge_capacity * shares)
    problem.constrain(node, "charging limit", problem.flow(next(iter(node.inputs)), node) <= most)


def _declare_levels(
    problem: Formulation, node: components.GenericStorage, capacity: Expression | float
) -> tuple[Variable, Expression | float]:
    """The content at the end of each step, and before the first."""
    lowest, highest = (
        at_boundaries(problem, getattr(node, attribute), f"{attribute} of '{node}'")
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
