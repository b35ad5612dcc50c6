"""The variables or constraints of a pyomo model, sorted by what they belong to and by step."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from oemof import solph
from oemof.network import Node
from pyomo import environ as pyo
from pyomo.core.base.component import ComponentData

from oemof_caes.algebra.expression import Integers, Key
from oemof_caes.solving.solution import BALANCE

NO_STEP = -2  # the index does not tell the step


@dataclass(frozen=True, eq=False)
class Family:
    """One pyomo component. Its entries are numbered from `first` among those of all families.

    In solph, an index is one or two nodes and then a step, a time point or a period.
    """

    model: solph.Model
    component: pyo.Var | pyo.Constraint
    indices: list[tuple[object, ...]]
    first: int

    @property
    def numbers(self) -> slice:
        return slice(self.first, self.first + len(self.indices))

    @cached_property
    def last_set(self) -> pyo.Set | None:
        indexed = self.component.is_indexed()
        return list(self.component.index_set().subsets())[-1] if indexed else None

    @property
    def counted(self) -> bool:
        """Whether the indices end on a whole number, which may stand for a time."""
        return all(index and type(index[-1]) is int for index in self.indices)

    def steps(self) -> Integers:
        """The step of each entry. The level at a point belongs to the step that ends there."""
        model, last = self.model, self.last_set
        times = (model.TIMESTEPS, model.TIMEINDEX, model.TIMEPOINTS, pyo.Any)
        if any(last is time for time in times) and (last is not pyo.Any or self.counted):
            steps = np.array([index[-1] for index in self.indices], dtype=np.int64)
            steps -= last is model.TIMEPOINTS
            if -1 <= steps.min() <= steps.max() < len(model.TIMESTEPS):
                return steps
        return np.full(len(self.indices), NO_STEP)

    @cached_property
    def groups(self) -> dict[Key, Integers]:
        """The entries' numbers, by the nodes that their indices begin with."""
        if len({len(index) for index in self.indices}) == 1:
            width = sum(isinstance(entry, Node) for entry in self.indices[0][:2])
        else:
            width = 2
        # By identity, because a node takes long to compute its hash.
        members = defaultdict(list)
        for position, index in enumerate(self.indices):
            members[tuple(map(id, index[:width]))].append(position)
        balance = self.component.parent_block() is self.model.component("BusBlock")
        name = self.component.local_name
        name = BALANCE if balance and name == "balance" else name
        groups: dict[Key, list[int]] = defaultdict(list)
        for positions in members.values():
            nodes = [str(n) for n in self.indices[positions[0]][:width] if isinstance(n, Node)]
            node, target, *_ = *nodes, "", ""
            groups[Key(node, name, target)] += positions
        return {key: np.sort(positions) + self.first for key, positions in groups.items()}


def families_of(model: solph.Model, kind: type) -> tuple[list[Family], list[ComponentData]]:
    """All variables, or all active constraints, and their entries in the order of their numbers."""
    families: list[Family] = []
    entries: list[ComponentData] = []
    constraints = kind is pyo.Constraint
    components = model.component_objects(kind, active=constraints or None)
    # solph fills its blocks from sets, whose order changes between runs and would break ties.
    ranks = {id(node): rank for rank, node in enumerate(sorted(model.es.nodes, key=str))}

    def nodes_of(item: tuple[object, ComponentData]) -> list[int]:
        index = item[0] if type(item[0]) is tuple else item[:1]
        return [ranks.get(id(entry), -1) for entry in index]

    for component in sorted(components, key=lambda each: (each.is_reference(), each.name)):
        found = sorted(component._data.items(), key=nodes_of)  # `items()` would look each up again
        if constraints:
            found = [item for item in found if item[1].active]
        if component.is_reference():  # most of its entries are another component's
            known = set(map(id, entries))
            found = [item for item in found if id(item[1]) not in known]
        indices = [i if type(i) is tuple else () if i is None else (i,) for i, _ in found]
        if found:
            families.append(Family(model, component, indices, len(entries)))
            entries += [entry for _, entry in found]
    return families, entries
