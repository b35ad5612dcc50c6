"""A budget that several flows share, such as a cap on CO2."""

import math
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, TypeVar, Unpack

from oemof.network import Node

from oemof_caes.algebra.component import Component, NodeOptions
from oemof_caes.algebra.expression import TimeSeries, add
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.components import arguments
from oemof_caes.errors import InputError

if TYPE_CHECKING:
    from oemof_caes.solving.solution import Solution

Ends = TypeVar("Ends", bound=tuple[Node, Node])  # as a key, a Bus would not pass for a Node


class FlowLimit(Component):
    """Keeps a weighted sum of energies over the horizon at or below `limit`.

    Args:
        weights: By `(source, target)`, what one MWh of that flow uses up, such as t CO2: a number
            or a series. A negative weight is a credit.
        limit: The budget for the whole horizon.
    """

    def __init__(
        self,
        label: Hashable,
        *,
        weights: Mapping[Ends, TimeSeries],
        limit: float,
        **node: Unpack[NodeOptions],
    ) -> None:
        super().__init__(label, **node)
        self.limit = arguments.number(label, "limit", limit, -math.inf)
        for source, target in weights:
            if target not in source.outputs:
                raise InputError(
                    f"'{label}' limits a flow from '{source}' to '{target}', but "
                    "there is none. Name each flow as (source, target)."
                )
        self.weights: dict[tuple[Node, Node], TimeSeries] = {k: weights[k] for k in weights}

    def formulate(self, problem: Formulation) -> None:
        problem.require_whole_horizon(f"'{self}' limits a total over the horizon")
        used = add(
            problem.flow(source, target)
            * (problem.hours * problem.steps.series(weight, self._name_of(source, target)))
            for (source, target), weight in self.weights.items()
        )
        problem.report(self, "used", used)
        problem.constrain(self, "flow_limit", used.total() <= self.limit, keep_duals=True)

    def shadow_price(self, solution: "Solution") -> float | None:
        """EUR that one more unit of budget would save; None where the solver gave no duals."""
        dual = solution.duals.get((str(self), "flow_limit"))
        return None if dual is None else max(0.0, -float(dual))

    def _name_of(self, source: Node, target: Node) -> str:
        return f"the weight in '{self}' of the flow from '{source}' to '{target}'"
