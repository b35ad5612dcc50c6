"""What solph's own readers of parameters and results expect of a node."""

from collections.abc import Iterable
from dataclasses import is_dataclass
from itertools import islice
from numbers import Number

import numpy as np
import pandas as pd
from oemof import solph
from oemof.network import Node
from pydantic import BaseModel

from oemof_caes.algebra.expression import Floats, Key
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.errors import InputError


def parameter_names(node: Node, attributes: Iterable[str]) -> list[str]:
    """The attributes that fit into solph's tables; a `design` gives way to `design_duration`..."""
    names = []
    for name in attributes:
        try:
            value = None if name.startswith("_") or hasattr(Node, name) else getattr(node, name)
        except (AttributeError, InputError):  # such as the providers of a market that has none
            continue
        if _has_fields(value) and name in vars(node) and "_" not in name:
            names += [f"{name}_{field}" for field, entry in vars(value).items() if _fits(entry)]
        elif name == "custom_properties" or not isinstance(value, Iterable) or _fits(value):
            names.append(name)
    return names


def flattened_parameter(node: Node, name: str) -> object:
    """The value of a name such as `design_duration`. Series go by position, as solph's do."""
    owner, _, field = name.partition("_")
    if _has_fields(group := vars(node).get(owner)) and field in vars(group):
        value = vars(group)[field]
        return pd.Series(np.asarray(value)) if _fits(value) and np.ndim(value) else value
    return object.__getattribute__(node, name)  # raises the usual error


def _has_fields(value: object) -> bool:
    return isinstance(value, BaseModel) or (is_dataclass(value) and hasattr(value, "__dict__"))


def _fits(value: object) -> bool:
    if isinstance(value, list | tuple | pd.Series) or (
        isinstance(value, np.ndarray) and value.ndim
    ):
        return all(isinstance(entry, Number | np.bool_) for entry in islice(value, 1))
    return isinstance(value, str | Number | None)


def move_costs_to_flows(model: solph.Model, problem: Formulation, cost: Floats) -> Floats:
    """Make our costs on flows their `variable_costs`, and return the costs of the other columns.

    solph then charges them, and shows them in its results. The model gets copies of those flows,
    so the graph stays as it is.
    """
    if not problem.weights.all():
        return cost
    remaining = cost.copy()
    for (source, target), flow in model.flows.items():
        variable = problem.variables.get(Key(str(source), "flow", str(target)))
        if variable is not None and cost[variable.own].any():
            stated = 0.0 if flow.variable_costs is None else flow.variable_costs[: problem.length]
            model.flows[source, target] = priced = _copy(flow)
            priced.variable_costs = stated + cost[variable.own] / problem.weights
            remaining[variable.own] = 0.0
    return remaining


def _copy(flow: solph.Flow) -> solph.Flow:
    """solph keeps a flow's series in descriptors of its class, which `copy` passes over."""
    twin = object.__new__(type(flow))
    vars(twin).update(vars(flow))
    for kind in type(flow).__mro__:
        for name, descriptor in vars(kind).items():
            if hasattr(descriptor, "converter"):
                setattr(twin, name, getattr(flow, name))
    return twin
