"""The states of the two machines: which is on, and for how long it must stay as it is."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from oemof_caes.algebra.expression import Floats, Integers
from oemof_caes.components.commitment import Commitment

MOST_STATES = 400

_TICKS_PER_HOUR = 3_600_000
_Machine = tuple[int, int]  # on or off, and the ticks until it may change


def length_classes(hours: Floats, commitment: Commitment) -> tuple[tuple[int, ...], Integers]:
    """The step lengths that the minimum times can tell apart, and which one each step has."""
    longest = max(commitment.min_up_time, commitment.min_down_time)
    ticks = np.rint(np.minimum(hours, longest) * _TICKS_PER_HOUR).astype(np.int64)
    lengths, classes = np.unique(ticks, return_inverse=True)
    return tuple(lengths.tolist()), classes


@lru_cache(maxsize=16)
def successors(
    lengths: tuple[int, ...], commitment: Commitment, exclusive: bool
) -> Integers | None:
    """`[length, state, mode]`: the state after a step in that mode, or -1 where it is barred.

    A fifth column holds the mode that led into the state. State 0 has long been off. Returns None
    for more than `MOST_STATES`.
    """
    if not commitment.links_steps:
        return np.array([[[0, 0, 0, -1 if exclusive else 0, 0]]], dtype=np.int64)
    locks = [round(h * _TICKS_PER_HOUR) for h in (commitment.min_down_time, commitment.min_up_time)]

    def advanced(machine: _Machine, on: int, length: int) -> _Machine | None:
        was_on, lock = machine
        if on != was_on and lock:
            return None
        return on, max(0, (lock if on == was_on else locks[on]) - length)

    states: list[tuple[_Machine, _Machine]] = [((0, 0), (0, 0))]
    numbers, table = {states[0]: 0}, []
    for charger, discharger in states:
        rows = np.full((len(lengths), 5), -1, dtype=np.int64)
        rows[:, 4] = charger[0] + 2 * discharger[0]
        for index, length in enumerate(lengths):
            for mode in range(3 if exclusive else 4):
                first = advanced(charger, mode & 1, length)
                second = advanced(discharger, mode >> 1, length)
                if first and second:
                    rows[index, mode] = numbers.setdefault((first, second), len(states))
                    if len(numbers) > len(states):
                        states.append((first, second))
        if len(states) > MOST_STATES:
            return None
        table.append(rows)
    return np.stack(table, axis=1)
