"""The two time structures: the steps of a series as they come, or four load blocks a month."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from scipy import sparse

from oemof_caes.algebra.expression import Floats, Mask
from oemof_caes.errors import InputError
from oemof_caes.io.time import axis as time_axis

BLOCKS = ("peak-a", "peak-b", "offpeak-a", "offpeak-b")
PEAK_A_SHARE = 0.3  # of the peak hours (Schusser 2013, section 8.1)
OFFPEAK_A_SHARE = 0.8  # of the other hours
PEAK_SHARE_OF_WORKING_DAY = 0.5


@dataclass(frozen=True, eq=False)
class Periods:
    """The periods of a study, and how they are made from the steps of its input series."""

    steps: pd.DatetimeIndex
    """The boundaries of the input steps."""
    boundaries: pd.DatetimeIndex
    """Those of the periods. Load blocks fill their month one after the other, peak first."""
    shares: sparse.csr_array
    """Periods by steps: the share of each period that each step makes up."""
    blocks: tuple[str, ...] = ()
    """The load block of each period; empty for chronological periods."""

    def __len__(self) -> int:
        return len(self.boundaries) - 1

    @property
    def starts(self) -> pd.DatetimeIndex:
        return self.boundaries[:-1].rename("time")

    @property
    def hours(self) -> Floats:
        return time_axis.step_hours(self.boundaries)

    @property
    def months(self) -> pd.Index:
        """The month of each period, as in "2011-01"."""
        return self.starts.tz_localize(None).to_period("M").astype(str)

    @property
    def bounded(self) -> Mask:
        """Whether a period ends at a real time, at which a reservoir has a level."""
        if not self.blocks:
            return np.ones(len(self), dtype=bool)
        return ~self.months.duplicated(keep="last")

    def name(self, period: int) -> str:
        """A period as messages give it."""
        if self.blocks:
            return f"{self.months[period]} {self.blocks[period]}"
        return time_axis.show(self.starts[period])

    def mean(self, series: pd.Series, name: str) -> Floats:
        """The mean of a series with time stamps over each period."""
        return self.shares @ time_axis.align(series, self.steps, name)

    def monthly(self, values: Collection[float]) -> Floats:
        """Twelve values, January first, as one per period."""
        return np.array(list(values), dtype=float)[self.starts.month - 1]


def chronological(series: pd.Series, steps: pd.DatetimeIndex | None = None) -> Periods:
    """Each step of the series, or each of these finer `steps`, is a period."""
    steps = time_axis.boundaries(series) if steps is None else steps
    return Periods(steps, steps, sparse.eye_array(len(steps) - 1, format="csr"))


def load_blocks(load: pd.Series, holidays: Collection[date] = ()) -> Periods:
    """Each local month's duration curve of `load`, cut into the four `BLOCKS`.

    A month has twelve peak hours for each Monday to Friday that is no holiday. A step that lies
    across a cut counts towards both blocks in proportion.
    """
    steps = time_axis.boundaries(load)
    starts, hours = steps[:-1], time_axis.step_hours(steps)
    if hours.max() > 4:
        raise InputError(
            f"Load blocks are cut from hourly series, but these steps last {hours.max():g} hours. "
            "Give a finer series, or set time_structure to chronological."
        )
    values = time_axis.align(load, steps, "The series that the load blocks are cut from")
    working = (starts.day_of_week < 5) & ~pd.Index(starts.date).isin(list(holidays))
    month = np.asarray(starts.year * 12 + starts.month)
    rows, lengths, names = [], [], []
    for inside in (np.flatnonzero(month == number) for number in np.unique(month)):
        order = inside[np.argsort(-values[inside], kind="stable")]
        reached = np.append(0.0, np.cumsum(hours[order]))
        cuts = _cuts(reached[-1], hours[inside] @ working[inside] * PEAK_SHARE_OF_WORKING_DAY)
        for name, first, stop in zip(BLOCKS, cuts[:-1], cuts[1:], strict=True):
            if stop > first:
                shares = np.diff(reached.clip(first, stop)) / (stop - first)
                rows.append(sparse.coo_array((shares, (0 * order, order)), (1, len(starts))))
                lengths.append(stop - first)
                names.append(name)
    seconds = np.round(3600 * np.append(0.0, np.cumsum(lengths))).astype(np.int64)
    boundaries = steps[0] + pd.to_timedelta(seconds, unit="s")
    return Periods(steps, boundaries, sparse.vstack(rows, format="csr"), tuple(names))


def _cuts(total: float, peak: float) -> list[float]:
    return [0.0, PEAK_A_SHARE * peak, peak, peak + OFFPEAK_A_SHARE * (total - peak), total]
