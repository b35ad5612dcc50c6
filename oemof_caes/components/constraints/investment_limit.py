"""A limit that several investments share, such as the roofs that PV and solar heat compete for."""

from collections.abc import Hashable, Iterable

from oemof.network import Node

from oemof_caes.algebra.component import Component
from oemof_caes.algebra.expression import add
from oemof_caes.algebra.formulation import Formulation


class InvestmentLimit(Component):
    """The capacity added to `flows`, each `(source, target)`, is at most or `exactly` `limit`."""

    def __init__(
        self,
        label: Hashable,
        *,
        flows: Iterable[tuple[Node, Node]],
        limit: float,
        exactly: bool = False,
    ) -> None:
        super().__init__(label)
        self.flows = list(flows)
        self.limit = limit
        self.exactly = exactly

    def formulate(self, problem: Formulation) -> None:
        added = add(problem.invest(source, target) for source, target in self.flows)
        relation = added == self.limit if self.exactly else added <= self.limit
        problem.constrain(self, "investment_limit", relation, keep_duals=True)
