"""The rows of one or more tables on one time axis."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

import numpy as np

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io import limits
from oemof_caes.io.archives import counted
from oemof_caes.io.series.table_reading import TableReading
from oemof_caes.io.time.axis import HOUR, from_nanoseconds, interval_ends, midnight, show
from oemof_caes.io.time.columns import stamp_texts
from oemof_caes.io.time.dates import DateOrder, parse_stamps
from oemof_caes.io.time.stamps import RowTimes, skipped_message
from oemof_caes.io.time.zones import SKIPPED


class Timeline:
    """The intervals from `start` to `end`, oldest first. Rows count on through all tables."""

    def __init__(
        self, parts: Sequence[TableReading], name: str, start: date | None, end: date | None
    ) -> None:
        self._parts, self._name = parts, name
        self.times = _times_of_all(parts)
        self._firsts = np.cumsum([0, *(len(part.table) for part in parts)])
        self.all_starts = np.concatenate([times.starts for times in self.times])
        real = np.flatnonzero(self.all_starts != SKIPPED)
        if not real.size:
            raise InputError(skipped_message(parts[0].table, self.times[0], 0))
        starts, first, inverse = np.unique(self.all_starts[real], True, True)
        if len(starts) > limits.STEPS:
            raise InputError(f"{name} has more than the limit of {limits.STEPS:,} steps.")
        zone = next((times.zone for times in self.times if times.zone != "UTC"), "UTC")
        index, order = from_nanoseconds(starts, zone), real[first]
        stated = np.concatenate([times.lengths for times in self.times])[order]
        ends = np.where(stated > 0, starts + stated, interval_ends(index))
        inside = self._period(starts, ends, zone, start, end)
        self.index, self.ends, self.rows = index[inside], ends[inside], order[inside]
        self._check_steps(starts[inside])
        repeated = (order[inverse] != real) & inside[inverse]
        self.repeats = np.column_stack([order[inverse][repeated], real[repeated]])
        """Pairs of rows that have the same time."""

    def locate(self, row: int) -> tuple[int, int]:
        """The table of a row, and the row within it."""
        part = int(np.searchsorted(self._firsts, row, side="right")) - 1
        return part, int(row - self._firsts[part])

    def by_table(self, rows: np.ndarray) -> list[tuple[int, np.ndarray, np.ndarray]]:
        """For each table among the rows: its number, their positions, and its own rows."""
        parts = np.searchsorted(self._firsts, rows, side="right") - 1
        order = np.argsort(parts, kind="stable")
        present, firsts = np.unique(parts[order], return_index=True)
        groups = zip(present.tolist(), np.split(order, firsts[1:]), strict=False)
        return [(part, at, rows[at] - self._firsts[part]) for part, at in groups]

    def where(self, row: int, column: str | None = None) -> str:
        """File, line and column, to start a message."""
        part, own = self.locate(row)
        return self._parts[part].table.where(own, column)

    def where_else(self, row: int, beside: int) -> str:
        """The line of a row, and its file unless that is the one of the row `beside`."""
        part, own = self.locate(row)
        table = self._parts[part].table
        return f"line {table.lines[own]}" if part == self.locate(beside)[0] else table.where(own)

    def advice_on_zone(self) -> str:
        """What to do if the stamps fit another zone than the one given; else nothing."""
        return next(filter(None, (times.clock.advice() for times in self.times)), "")

    def _check_steps(self, starts: np.ndarray) -> None:
        if (overlap := self.ends[:-1] > starts[1:]).any():
            row, other = self.rows[overlap.argmax() :][:2]
            raise InputError(
                f"{self.where(row)}: this interval overlaps the one in "
                f"{self.where_else(other, row)}. If the file holds hours and quarter-hours for the "
                "same time, keep one kind."
            )
        lengths = self.ends - starts
        if (odd := (lengths != np.median(lengths)) & (lengths % (HOUR // 12) != 0)).any():
            journal.warn(
                f"{self.where(self.rows[odd.argmax()])}: the steps are uneven; this one lasts "
                f"{lengths[odd.argmax()] * 60 / HOUR:.4g} minutes. Check the time stamps."
            )

    def _period(
        self,
        starts: np.ndarray,
        ends: np.ndarray,
        zone: object,
        start: date | None,
        end: date | None,
    ) -> np.ndarray:
        """The intervals between `start` and `end`, both of which the tables must cover."""
        first = midnight(start, zone) if start else starts[0]
        last = midnight(end, zone) if end else ends[-1]
        inside = (ends > first) & (starts < last)
        if not inside.any() or starts[inside][0] > first or ends[inside][-1] < last:
            span = [show(t) for t in from_nanoseconds(np.array([starts[0], ends[-1]]), zone)]
            within = starts[0] <= first < last <= ends[-1]
            raise InputError(
                f"{self._name} runs from {span[0]} to {span[1]} and "
                f"{'lacks rows at an end of' if within else 'does not cover'} the period from "
                f"{start or 'its start'} to {end or 'its end'}. Change `start` and `end` (which is "
                "not included), or the `timezone` in which days begin."
            )
        return inside


def _times_of_all(parts: Sequence[TableReading]) -> list[RowTimes]:
    """What one file shows, such as a clock change or a day above 12, holds for the others too."""
    if len(parts) == 1:
        return [parts[0].times()]
    with journal.muted():
        order = _common_date_order(parts)
        clocks = (part.times(order=order).clock for part in parts)
        zone = next((c.zone for c in clocks if not c.guessed and c.zone != "UTC"), None)
    return [part.times(zone, order) for part in counted(parts, "Reading the times")]


def _common_date_order(parts: Sequence[TableReading]) -> DateOrder | None:
    with suppress(InputError):  # then each file that leaves it open asks for itself
        texts = [
            text
            for part in parts
            if part.time
            for text in stamp_texts(part.table.take([0, -1]), part.time)[0]
        ]
        if texts:
            return parse_stamps(texts, str, None, within_days=True).order
    return None
