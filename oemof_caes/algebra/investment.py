"""A solph Investment as equations, for one period."""

from oemof import solph

from oemof_caes.algebra.expression import Expression, Key
from oemof_caes.algebra.formulation import Formulation


def add_investment(
    problem: Formulation, key: Key, investment: solph.Investment, existing: float | None = None
) -> Expression:
    """Declare and pay for the capacity added under `key`. Returns it with what exists.

    `existing` replaces the investment's own, and no `total` is then reported.
    """
    node, _, target = key
    owner = f"The flow from '{node}' to '{target}'" if target else f"'{node}'"
    problem.require_whole_horizon(f"{owner} has an Investment")
    before = investment.existing if existing is None else existing
    least, most = max(0.0, investment.minimum[0], -before), investment.maximum[0]
    added = problem.declare(key, 0.0 if investment.nonconvex else least, most, single=True)
    problem.cost(node, "invest", added * float(investment.ep_costs[0]), target=target)
    if investment.nonconvex:
        status = key._replace(name="invest_status")
        built = problem.declare(status, upper=1.0, integer=True, single=True)
        problem.constrain(node, "min_invest", added >= built * least, target=target)
        problem.constrain(node, "max_invest", added <= built * most, target=target)
        problem.cost(node, "invest_offset", built * float(investment.offset[0]), target=target)
    if existing is None:
        problem.reported[key._replace(name="total")] = added + before
    return added + before
