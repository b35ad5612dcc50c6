"""The status of a solph NonConvex flow: starts, stops, minimum times and their costs.

The schedules allowed and their costs are solph's, which counts steps, not hours. Minimum times are
written as the turn-on and turn-off inequalities (Rajan and Takriti 2005), whose relaxation is far
tighter than solph's, and starts and stops need not be integers.
"""

from __future__ import annotations

import math

import numpy as np
from oemof import solph

from oemof_caes.algebra.expression import Expression, Floats, Key, add
from oemof_caes.algebra.formulation import Formulation, Variable
from oemof_caes.solving.compile.sequences import per_step, unwrapped


def unsupported_option(options: solph.NonConvex) -> str | None:
    """What `write_status` cannot write, as a phrase."""
    if options.positive_gradient_limit is not None or options.negative_gradient_limit is not None:
        return "a gradient limit, which solph writes as a product of variables"
    if options.initial_status not in (0, 1):
        return f"the initial_status {options.initial_status}"
    for name in ("startup_costs", "shutdown_costs"):
        # solph then books a start or stop in every step.
        if (costs := getattr(options, name)) is not None and (unwrapped(costs) < 0).any():
            return f"negative {name}"
    for name in ("minimum_uptime", "minimum_downtime"):
        steps = unwrapped(getattr(options, name))
        if not (np.isfinite(steps) & (steps >= 0) & (steps == steps.round())).all():
            return f"a {name} that is no whole number of steps"
    return None


def write_status(problem: Formulation, key: Key, flow: solph.Flow) -> Variable:
    """Declare the status of a flow under `key`, with all rules and costs that involve no power."""
    options, (node, _, target) = flow.nonconvex, key
    # solph holds the first steps at the initial status only where the capacity is given.
    held = np.arange(problem.length) < options.first_flexible_timestep * (flow.investment is None)
    lower, upper = (np.where(held, options.initial_status, bound) for bound in (0, 1))
    on = problem.declare(key, lower, upper, integer=True)
    amounts = {"activity": on, "inactivity": 1 - on} | _write_switches(problem, on, options)
    for item, amount in amounts.items():
        if (costs := getattr(options, f"{item}_costs")) is not None:
            prices = per_step(problem, costs, f"{item}_costs from '{node}' to '{target}'")
            if np.any(prices):
                problem.cost(node, item, amount * prices, target=target)
    return on


def _write_switches(
    problem: Formulation, on: Variable, options: solph.NonConvex
) -> dict[str, Expression]:
    """The starts and the stops, each where solph has a variable for them."""
    node, _, target = on.key
    uptime, downtime = (
        per_step(problem, getattr(options, name), f"{name} from '{node}' to '{target}'")
        + np.zeros(problem.length)
        for name in ("minimum_uptime", "minimum_downtime")
    )
    counted = [
        item
        for item in ("startup", "shutdown")
        if getattr(options, f"{item}_costs") is not None
        or getattr(options, f"maximum_{item}s") is not None
    ]
    if not counted and max(uptime.max(), downtime.max()) <= 1:
        return {}
    fits = np.arange(problem.length) + uptime <= problem.length  # solph forbids a shorter last run
    key = on.key._replace(name="startup" if "startup" in counted else "<startup>")
    start = problem.declare(key, upper=fits * 1.0)
    stop = start - on + problem.previous(on, float(options.initial_status))
    problem.constrain(node, "startup", stop >= 0, target=target)
    problem.constrain(node, "minimum_uptime", _binding(start, uptime) <= on, target=target)
    problem.constrain(node, "minimum_downtime", _binding(stop, downtime) <= 1 - on, target=target)
    if "shutdown" in counted:
        problem.reported[on.key._replace(name="shutdown")] = stop
    switches = {"startup": start, "shutdown": stop}
    for item in counted:
        if (most := getattr(options, f"maximum_{item}s")) is not None and most != math.inf:
            within = switches[item].total() <= math.floor(most)
            problem.constrain(node, f"maximum_{item}s", within, target=target)
    return {item: switches[item] for item in counted}


def _binding(switch: Expression, duration: Floats) -> Expression:
    """In each step, the switches that still bind; each binds for its own step's `duration`."""
    now = np.arange(len(duration))
    earlier = (
        switch.take(now - lag) * ((now >= lag) & (duration[now - lag] > lag))
        for lag in range(1, int(min(duration.max(), len(now))))
    )
    return add([switch, *earlier])
