"""Linear (DC) power flow: Kirchhoff's voltage law around the loops of a grid."""

import math
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from oemof.network import Node

from oemof_caes.algebra.component import Component
from oemof_caes.algebra.expression import Expression, add
from oemof_caes.algebra.formulation import Formulation
from oemof_caes.errors import InputError


class Branch(NamedTuple):
    """A lossless AC line, made of one node that carries power each way between two buses."""

    start: Node
    end: Node
    forward: Node  # takes power from `start` to `end`
    backward: Node
    reactance: float  # in any unit that all branches share


class PowerFlow(Component):
    """Shares power between parallel paths by their reactances, rather than at will."""

    def __init__(self, label: Hashable, *, branches: Iterable[Branch]) -> None:
        super().__init__(label)
        self.branches = tuple(branches)
        for branch in self.branches:
            if not 0 < branch.reactance < math.inf:
                raise InputError(f"The reactance of '{branch.forward}' must be above zero.")

    def formulate(self, problem: Formulation) -> None:
        for number, loop in enumerate(self._loops()):
            # Reactances in ohms or per unit would otherwise scale the row badly.
            largest = max(branch.reactance for branch, _ in loop)
            drop = add(
                _net_flow(problem, branch) * (sign * branch.reactance / largest)
                for branch, sign in loop
            )
            problem.constrain(self, "voltage_law", drop == 0, target=f"loop {number}")

    def _loops(self) -> Iterator[list[tuple[Branch, int]]]:
        """Independent loops as branches with the sign of their direction."""
        import networkx as nx

        # A node in the middle of each branch lets parallel lines form loops too.
        grid = nx.Graph()
        for number, branch in enumerate(self.branches):
            nx.add_path(grid, [str(branch.start), number, str(branch.end)])
        for cycle in nx.cycle_basis(grid):
            yield [
                (self.branches[node], 1 if cycle[i - 1] == str(self.branches[node].start) else -1)
                for i, node in enumerate(cycle)
                if isinstance(node, int)
            ]


def _net_flow(problem: Formulation, branch: Branch) -> Expression:
    return problem.flow(branch.forward, branch.end) - problem.flow(branch.backward, branch.start)
