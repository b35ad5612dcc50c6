"""A budget that several flows share, such as a cap on CO2."""

import math
from collections.abc import Mapping
from typing import Any

from oemof_caes.algebra.component import Component
from oemof_caes.algebra.expression import add
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.errors import InputError


class FlowLimit(Component):
    """Keeps a weighted sum of energies over the horizon at or below `limit`.

    Args:
        weights: By `(source, target)`, what one MWh of that flow uses up, such as t CO2: a number
            or a series. A negative weight is a credit.
        limit: The budget for the whole horizon.
    """

    def __init__(self, label: Any, *, weights: Mapping[tuple[Any, Any], Any], limit: float) -> None:
        super().__init__(label)
        if not math.isfinite(limit):
            raise InputError(f"The limit of '{label}' must be a finite number, not {limit}.")
        for source, target in weights:
            if target not in source.outputs:
                raise InputError(
                    f"'{label}' limits a flow from '{source}' to '{target}', but "
                    "there is none. Name each flow as (source, target)."
                )
        self.weights = dict(weights)
        self.limit = limit

    def formulate(self, problem: Formulation) -> None:
        if problem.length < len(problem.steps):
            raise InputError(
                f"'{self}' limits a total over the horizon, which rolling operation cannot "
                "honour. Solve the horizon at once, or price the flows instead."
            )
        used = add(
            problem.flow(source, target)
            * (problem.hours * problem.steps.series(weight, self._name_of(source, target)))
            for (source, target), weight in self.weights.items()
        )
        problem.report(self, "used", used)
        problem.constrain(self, "flow_limit", used.total() <= self.limit, priced=True)

    def shadow_price(self, solution: Any) -> float | None:
        """EUR that one more unit of budget would save; None where the solver gave no duals."""
        dual = solution.duals.get((str(self), "flow_limit"))
        return None if dual is None else max(0.0, -float(dual))

    def _name_of(self, source: Any, target: Any) -> str:
        return f"the weight in '{self}' of the flow from '{source}' to '{target}'"
