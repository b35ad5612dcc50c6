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
    return _stray_offsets(stamps) + _stray_starts(stamps, lengths)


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
