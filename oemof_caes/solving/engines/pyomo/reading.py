"""The values of a solved solph model, read directly: a hundred times faster than its Results."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from oemof import solph
from oemof.network import Node
from oemof.solph.components import GenericStorage
from pyomo.core.base.constraint import ConstraintData

from oemof_caes.algebra.component import ComponentBlock
from oemof_caes.algebra.expression import Floats, Key, Numbers
from oemof_caes.algebra.steps import Steps
from oemof_caes.solving.compile.sequences import unwrapped
from oemof_caes.solving.engines.pyomo.families import Family
from oemof_caes.solving.engines.pyomo.flattening import Flattened
from oemof_caes.solving.solution import BALANCE, MODEL, Values


def steps_of(model: solph.Model) -> Steps:
    """A model's steps. Their weights count typical periods and discount later ones."""
    count, system = len(model.TIMESTEPS), model.es
    weights = np.array([model.objective_weighting[t] for t in range(count)], dtype=float)
    weights *= _per_step(model.tsam_weighting, count)
    if system.periods is not None:
        years = np.array([system.periods_years[period] for period, _ in model.TIMEINDEX])
        weights *= (1.0 + model.discount_rate) ** -years
    return Steps.as_given(system, _per_step(model.timeincrement, count), weights)


def read_values(
    model: solph.Model, steps: Steps, families: list[Family], x: Floats, duals: dict[int, float]
) -> Values:
    """The variables and the costs that the graph states. `x` is NaN for unused variables."""
    values = Values()
    for family in families:
        if not isinstance(family.component.parent_block(), ComponentBlock):
            values.variables.update(_variables(family, x))
    if (block := model.component("ComponentBlock")) is not None:
        own_x = np.array([var.value or 0.0 for var in block.columns], dtype=float)
        own = Values.read(block.problem, own_x, _duals(block.rows, duals) if duals else None)
        values.variables.update(own.variables)
        values.costs.update(own.costs)
        values.duals.update(own.duals)
    for (source, target), flow in model.flows.items():
        key = Key(str(source), "flow", str(target))
        # The model's own copy of a flow also holds what our components charge for it.
        stated = source.outputs.get(target, flow).variable_costs
        if (price := _per_step(stated, len(steps))).any():
            values.costs[key] = values.variables[key] * price * steps.weights
    values.costs.update(_further_costs(model, values.variables))
    if model.es.periods is None:
        values.costs.update(_lump_costs(model, values.variables))
    return values


def read_duals(flat: Flattened, duals: Floats, count: int) -> Iterator[tuple[Key, Numbers]]:
    """The duals of the buses, and of constraints that were added to solph's own."""
    for family in flat.constraint_families:
        block = family.component.parent_block()
        stock = type(block).__module__.startswith(("oemof.solph", "oemof_caes"))
        for key, rows in family.groups.items():
            if key.name == BALANCE:
                # pyomo turns `0 == outflows` round, and with it the sign of the dual.
                bus = family.indices[rows[0] - family.first][0]
                prices = np.full(count, np.nan)  # where a balance has been switched off
                prices[flat.programme.row_step[rows]] = duals[rows]
                yield key, prices if getattr(bus, "inputs", None) else -prices
            elif (block is family.model or not stock) and len(rows) in (1, count):
                key = key._replace(node=key.node or MODEL)
                yield key, float(duals[rows[0]]) if len(rows) == 1 else duals[rows]


def is_regular(family: Family) -> bool:
    """Whether each index is one or two nodes and then a time, so that a Solution has them all."""
    if isinstance(family.component.parent_block(), ComponentBlock):
        return True
    if not family.component.is_indexed():  # solph's readers fail on such a variable
        return True
    model, (*owner, last) = family.model, family.indices[0]
    if not any(family.last_set is t for t in (model.TIMESTEPS, model.TIMEPOINTS, model.PERIODS)):
        owner.append(last)
    whole = all(len(columns) == _length(family) for columns in family.groups.values())
    return whole and len(owner) in (1, 2) and all(isinstance(node, Node) for node in owner)


def _length(family: Family) -> int:
    """How many values one owner has."""
    model, last = family.model, family.last_set
    times = (model.TIMESTEPS, model.TIMEPOINTS, model.TIMEINDEX, model.PERIODS)
    return len(last) if last is not None and any(last is time for time in times) else 1


def _variables(family: Family, x: Floats) -> Iterator[tuple[Key, Numbers]]:
    model, last = family.model, family.last_set
    for key, columns in family.groups.items():
        if len(columns) != _length(family) or np.isnan(x[columns]).all():
            continue
        numbers = np.nan_to_num(x[columns])
        name = {"storage_content": "level"}.get(key.name, key.name)
        key = Key(key.node or MODEL, name, key.target)
        if last is model.TIMEPOINTS:
            yield key._replace(name=f"initial_{name}"), float(numbers[0])
            yield key, numbers[1:]
        elif last is model.TIMESTEPS or last is model.TIMEINDEX:
            yield key, numbers
        elif last is model.PERIODS and model.es.periods is not None:
            for period, number in zip(model.es.periods, numbers.tolist(), strict=True):
                yield key._replace(name=f"{name}[{period.min().year}]"), number
            if name == "invest":
                yield key, float(numbers.sum())
        else:
            yield key, float(numbers[0])


def _further_costs(
    model: solph.Model, variables: dict[Key, Numbers]
) -> Iterator[tuple[Key, Numbers]]:
    """What solph charges for stored energy and for on/off decisions: per step, not per hour."""
    count = len(model.TIMESTEPS)
    for node in model.es.nodes:
        key = Key(str(node), "level")
        if isinstance(node, GenericStorage) and node.storage_costs is not None and key in variables:
            yield Key(str(node), "storage"), variables[key] * _per_step(node.storage_costs, count)
    for (source, target), flow in model.flows.items():
        key = Key(str(source), "status", str(target))
        if flow.nonconvex is None or (on := variables.get(key)) is None:
            continue
        amounts = {item: variables.get(key._replace(name=item)) for item in ("startup", "shutdown")}
        for item, amount in (amounts | {"activity": on, "inactivity": 1 - on}).items():
            price = _per_step(getattr(flow.nonconvex, f"{item}_costs"), count)
            if amount is not None and price.any():
                repeats = 1 if item == "startup" else _per_step(model.tsam_weighting, count)
                yield key._replace(name=item), price * amount * repeats


def _lump_costs(model: solph.Model, variables: dict[Key, Numbers]) -> Iterator[tuple[Key, Numbers]]:
    """What solph charges once: for investments, and for the capacity of a storage."""
    owners = {(str(source), str(target)): flow for (source, target), flow in model.flows.items()}
    owners |= {(str(n), ""): n for n in model.es.nodes if isinstance(n, GenericStorage)}
    for (node, target), owner in owners.items():
        key = Key(node, "invest", target)
        if owner.investment is not None and key in variables:
            yield key, variables[key] * float(owner.investment.ep_costs[0])
            if (built := variables.get(key._replace(name="invest_status"))) is not None:
                yield key._replace(name="invest_offset"), built * float(owner.investment.offset[0])
        elif not target and owner.fixed_costs is not None and owner.fixed_costs[0]:
            yield Key(node, "fixed"), owner.nominal_storage_capacity * float(owner.fixed_costs[0])


def _per_step(sequence: object, count: int) -> Floats:
    values = np.nan_to_num(unwrapped(sequence))  # None stands for no costs
    return values[:count] if values.ndim else np.full(count, values)


def _duals(rows: Sequence[ConstraintData], duals: dict[int, float]) -> Floats:
    return np.array([duals.get(id(row), 0.0) for row in rows])
