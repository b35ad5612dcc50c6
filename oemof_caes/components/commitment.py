"""On/off decisions of a machine, in hours rather than steps. Every switchable unit uses these."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from oemof.network import Node

from oemof_caes.algebra.expression import Expression, Numbers
from oemof_caes.algebra.formulation import Formulation, Variable

InitialStatus = Literal["off", "on", "cyclic"]


@dataclass(frozen=True)
class Commitment:
    """Starts in EUR and times in hours. A machine starts out as if it had long been `initial`."""

    start_cost: float = 0.0
    min_up_time: float = 0.0
    min_down_time: float = 0.0
    initial: InitialStatus = "off"

    @property
    def links_steps(self) -> bool:
        return bool(self.start_cost or self.min_up_time or self.min_down_time)


def commit(problem: Formulation, node: Node, commitment: Commitment, mode: str = "") -> Variable:
    """Add the binary `on` with its starts and minimum times, and return it.

    A node with several machines gives each a `mode`, which ends the names: `on_charge`.
    """
    suffix = f"_{mode}" if mode else ""
    on = problem.binary(node, f"on{suffix}")
    if not commitment.links_steps:
        return on
    cyclic = commitment.initial == "cyclic"
    before = problem.previous(on, None if cyclic else float(commitment.initial == "on"))
    start = problem.variable(node, f"start{suffix}", upper=1.0)
    stop = problem.variable(node, f"stop{suffix}", upper=1.0)
    problem.constrain(node, f"switching{suffix}", start - stop == on - before)
    # With no minimum time these two still say: a start needs `on`, a stop needs `off`.
    started = problem.recent(start, commitment.min_up_time, cyclic=cyclic)
    stopped = problem.recent(stop, commitment.min_down_time, cyclic=cyclic)
    problem.constrain(node, f"min_up_time{suffix}", started <= on)
    problem.constrain(node, f"min_down_time{suffix}", stopped <= 1 - on)
    if commitment.start_cost:
        problem.cost(node, "starts", start * commitment.start_cost)
    return on


def limit_load(
    problem: Formulation,
    node: Node,
    name: str,
    load: Expression,
    on: Expression,
    minimum: Numbers,
    maximum: Numbers,
) -> None:
    """`minimum * on <= load <= maximum * on`, MW."""
    problem.constrain(node, f"max_{name}", load <= on * maximum)
    if np.any(minimum):
        problem.constrain(node, f"min_{name}", load >= on * minimum)


def limit_ramp(
    problem: Formulation,
    node: Node,
    name: str,
    load: Variable,
    on: Variable | None,
    ramp: float,
    minimum: float,
) -> None:
    """Limit the change of a load that starts at zero to `ramp` MW per hour.

    Where a step's ramp is below the minimum load, a start or stop may jump to or from that load.
    """
    allowed = ramp * problem.hours
    change = load - problem.previous(load, 0.0)
    rise: Expression | Numbers = allowed
    fall: Expression | Numbers = allowed
    if on is not None and minimum:
        jump = np.maximum(minimum - allowed, 0.0)
        rise = (1 - problem.previous(on, 0.0)) * jump + allowed
        fall = (1 - on) * jump + allowed
    problem.constrain(node, f"ramp_up_{name}", change <= rise)
    problem.constrain(node, f"ramp_down_{name}", -change <= fall)
