"""Inputs that solph 0.6.5 passes over in silence, or fails on without naming them.

Every engine solves a graph as solph reads it, so the user must hear where that differs from what
the graph seems to say.
"""

from collections import defaultdict
from collections.abc import Iterator
from numbers import Integral

import numpy as np
from oemof import solph
from oemof.network import Node
from oemof.solph.components import Converter, GenericStorage

from oemof_caes import journal
from oemof_caes.errors import InputError

_MOST_NAMED = 3
_NO_PERIODS = "unless the energy system has periods. Leave it out; put yearly costs into ep_costs"
_BOTH = "where an Investment meets NonConvex. Use a flow of its own for it, or drop one of the two"
_FIRST = "beyond its first value, as there is one period. Give one number"
_GRADIENTS = ("positive_gradient_limit", "negative_gradient_limit")

Ignored = Iterator[tuple[str, str]]  # an attribute, and why and what to do


def report_ignored_inputs(energy_system: solph.EnergySystem) -> None:
    """Warn once for each kind of input that has no effect, and refuse what solph fails on."""
    periods = energy_system.periods is not None
    places = defaultdict(list)
    for node in sorted(energy_system.nodes, key=str):
        for found in _in_node(node, periods):
            places[found].append(f"'{node}'")
        for target in sorted(node.outputs, key=str):
            if isinstance(flow := node.outputs[target], solph.Flow):
                place = f"the flow from '{node}' to '{target}'"
                _refuse_unbuildable(flow, place)
                for found in _in_flow(flow, periods):
                    places[found].append(place)
    for (attribute, reason), names in places.items():
        more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        owners = ", ".join(names[:_MOST_NAMED]) + more
        journal.warn(f"solph ignores {attribute} of {owners} {reason}.")


def _refuse_unbuildable(flow: solph.Flow, place: str) -> None:
    for name in _GRADIENTS:
        if getattr(flow, name) is not None and flow.nominal_capacity is None:
            raise InputError(f"{name} of {place} needs a number as nominal_capacity. Give one.")
    if flow.nonconvex is None:
        return
    if flow.nominal_capacity is None and flow.investment is None:
        raise InputError(f"NonConvex on {place} needs a nominal_capacity. Give one.")
    for name in ("minimum_uptime", "minimum_downtime"):
        if not isinstance(steps := getattr(flow.nonconvex, name).max(), Integral):
            raise InputError(f"{name} of {place} is {steps}. solph counts steps: give an int.")


def _in_flow(flow: solph.Flow, periods: bool) -> Ignored:
    if not periods:
        yield from ((name, _NO_PERIODS) for name in _given(flow, "fixed_costs", "lifetime", "age"))
        yield from _in_investment(flow.investment)
    if flow.nominal_capacity is None and flow.investment is None:
        for name in ("minimum", "maximum"):
            if _varies(getattr(flow, name)):
                yield name, "without a nominal_capacity. Give one"
    if flow.integer and flow.bidirectional:
        yield "the negative minimum", "because an integer flow is never negative. Use two flows"
    if flow.nonconvex is None:
        return
    if flow.investment is not None:
        for name in ("fix", "full_load_time_min", "full_load_time_max"):
            if getattr(flow, name) is not None:
                yield name, _BOTH
        yield from ((name, _BOTH) for name in _given(flow.investment, "existing"))
    for name in _GRADIENTS:
        if getattr(flow.nonconvex, name) is not None:
            yield f"NonConvex's {name}", "and never limits that gradient. Put it on the Flow"
    for name in ("startup_costs", "shutdown_costs"):
        if (costs := getattr(flow.nonconvex, name)) is not None and costs.min() < 0:
            yield f"the status in the negative {name}", "and pays them in any step. Give at least 0"


def _in_node(node: Node, periods: bool) -> Ignored:
    if not periods and isinstance(
        investment := getattr(node, "investment", None), solph.Investment
    ):
        yield from _in_investment(investment)
    if isinstance(node, Converter):
        for bus in node.conversion_factors:
            if bus not in node.inputs and bus not in node.outputs:
                yield f"the conversion factor for '{bus}'", "as no flow joins them. Check the bus"
    if not isinstance(node, GenericStorage):
        return
    if node.balanced and node.balanced is not True:
        yield "balanced", "unless it is the object True. Pass bool(value)"
    for name in _given(node, "lifetime_inflow", "lifetime_outflow"):
        yield name, "altogether. Leave it out"
    if node.constant_soc_until is None and node.fraction_saturation_charging is not None:
        yield "fraction_saturation_charging", "without constant_soc_until. Give both"
    if node.investment is not None:
        yield from (
            (n, "with an Investment. Add it to ep_costs") for n in _given(node, "fixed_costs")
        )
        if _varies(lowest := node.min_storage_level) and not lowest[:-1].any():
            yield "min_storage_level", "where only its last value is set. Raise another above 0"
    for name in ("input_output", "input_capacity", "output_capacity"):
        if not periods and _varies(getattr(node, relation := f"invest_relation_{name}")):
            yield relation, _FIRST


def _in_investment(investment: solph.Investment | None) -> Ignored:
    if investment is None:
        return
    names = ("overall_minimum", "overall_maximum", "lifetime", "age", "fixed_costs")
    yield from ((f"the Investment's {name}", _NO_PERIODS) for name in _given(investment, *names))
    if investment.overall_maximum == 0:
        yield "the Investment's overall_maximum", _NO_PERIODS
    for name in ("ep_costs", "minimum", "maximum", "offset"):
        if _varies(getattr(investment, name)):
            yield f"the Investment's {name}", _FIRST


def _given(owner: object, *names: str) -> Iterator[str]:
    """The attributes that are neither None nor zero."""
    for name in names:
        value = getattr(owner, name)
        if value is not None and np.any(getattr(value, "value", value)):
            yield name


def _varies(values: object) -> bool:
    return isinstance(values, np.ndarray) and bool((values != values[:1]).any())
