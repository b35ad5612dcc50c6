"""Wrong time stamps in publishers' own files, mended only where the file proves the right one."""

from itertools import pairwise

import numpy as np

from oemof_caes.io.time.axis import DAY, HOUR
from oemof_caes.io.time.dates import Stamps

_MOST_SLIPS = 20  # more than this is a layout that we do not understand


def repair(stamps: Stamps, lengths: np.ndarray) -> list[int]:
    """Mend stamps (oldest first) and their stated lengths in place; return the rows changed."""
    if len(lengths) < 5:
        return []
    return _stray_offsets(stamps) + _stray_starts(stamps, lengths) + _stray_ends(stamps, lengths)


def unwrap_days(stamps: Stamps) -> np.ndarray:
    """Where the rows of one date run past midnight, give the smaller part its true date.

    Such are a trading day that starts at 23:00, and 00:00 written for 24:00. Mends the stamps
    (oldest first) in place, and returns the days by which each has moved.
    """
    steps = np.diff(stamps.wall)
    step = int(np.median(steps)) if steps.size else 0
    back, forth = steps == step - DAY, steps == step + DAY
    if not (0 < step < DAY and back.any()):
        return np.zeros(len(stamps.wall), dtype="int64")
    shift = np.append(0, np.cumsum(back) - np.cumsum(forth))
    shift -= int(np.median(shift))
    moved = stamps.wall + shift * DAY
    # A day that is listed twice jumps back as well, but then repeats its stamps.
    if np.ptp(shift) > 1 or len(np.unique(moved)) > len(np.unique(stamps.wall)):
        return 0 * shift
    stamps.wall[:] = moved
    return shift


def _stray_offsets(stamps: Stamps) -> list[int]:
    """Energy-Charts has a row or two with a wrong offset, while the clock runs on evenly."""
    offset = stamps.offset
    if np.isnan(offset).any():
        return []
    changes = np.flatnonzero(np.diff(offset)) + 1
    if len(changes) > 100 * _MOST_SLIPS:
        return []
    rows: list[int] = []
    for first, after in pairwise(changes.tolist()):
        steps = np.diff(stamps.wall[first - 1 : after + 1])
        brief = (steps == steps[0]).all() and 0 < steps.sum() <= 4 * HOUR
        if brief and offset[first - 1] == offset[after] != offset[first]:
            offset[first:after] = offset[after]
            rows += range(first, after)
    return rows


def _stray_starts(stamps: Stamps, lengths: np.ndarray) -> list[int]:
    """TransnetBW has rows whose start is off by hours, while their ends run on evenly."""
    step = int(np.median(lengths))
    if not step:
        return []
    ends = (stamps.wall + lengths) % DAY
    uneven = (lengths[1:] != step) & (lengths[1:] > 0)
    rows = np.flatnonzero(uneven & (np.diff(ends) % DAY == step)) + 1
    if len(rows) > _MOST_SLIPS:
        return []
    for row in rows:
        stamps.wall[row], lengths[row] = stamps.wall[row - 1] + step, step
    return rows.tolist()


def _stray_ends(stamps: Stamps, lengths: np.ndarray) -> list[int]:
    """netztransparenz.de has single rows whose end is off, while the starts run on evenly."""
    step = int(np.median(lengths))
    follows = np.concatenate([[True], np.diff(stamps.wall) == step, [True]])
    usual = np.concatenate([[True], lengths == step, [True]])
    amid_usual = usual[:-2] & usual[2:] & follows[:-1] & follows[1:]
    rows = np.flatnonzero(amid_usual & (lengths != step) & (lengths > 0))
    if not step or len(rows) > _MOST_SLIPS + np.ptp(stamps.wall) // (90 * DAY):
        return []
    lengths[rows] = step
    return rows.tolist()
