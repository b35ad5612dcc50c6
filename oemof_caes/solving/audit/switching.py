"""Checks of a machine that is switched on and off."""

import numpy as np
from oemof.network import Node

from oemof_caes.components.commitment import Commitment
from oemof_caes.solving.audit.inspection import Inspection


def check_switching(
    node: Node, machine: str, on: np.ndarray, commitment: Commitment, inspection: Inspection
) -> np.ndarray:
    """Checks minimum times by measuring each run and rest. Returns 1 in steps with a start."""
    inspection.equal(node, f"{machine} is on or off", on, on > 0.5)
    running = on > 0.5
    cyclic = commitment.initial == "cyclic"
    before = np.roll(running, 1)
    if not cyclic:
        before[0] = commitment.initial == "on"
    switches = np.flatnonzero(running != before)
    clock = np.cumsum(inspection.hours) - inspection.hours
    if len(switches):
        # The last spell is cut off by the end of the horizon, unless that wraps round.
        last_end = clock[switches[0]] + inspection.hours.sum() if cyclic else np.inf
        lasted = np.full(len(on), np.inf)
        lasted[switches] = np.diff(clock[switches], append=last_end)
        needed = np.where(running, commitment.min_up_time, commitment.min_down_time)
        inspection.at_most(node, f"minimum run and rest of {machine}", needed, lasted, scale=0.0)
    return (running & ~before).astype(float)
