"""Hours, half-hours or quarter-hours that are numbered within each day.

On the day of a clock change, publishers number on (1 to 23, 1 to 25) or follow the clock, with a
number left out, repeated, lettered or flagged. A complete day is read alike in all these ways: its
rows, once in order, follow each other from midnight.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.tables.header import key, words_of
from oemof_caes.io.tables.input_table import InputTable
from oemof_caes.io.time import words, zones
from oemof_caes.io.time.axis import DAY, HOUR, SECOND, first_instants

_MINUTE = 60 * SECOND
_KNOWN = words.HOURS | words.HALF_HOURS | words.QUARTER_HOURS | words.PERIODS
_IN_LABELS = _KNOWN | {"p", "q"}
_LABEL = re.compile(
    r"(?:(?P<word>[^\W\d]{1,13})[. _]?)?(?P<number>\d{1,3})(?:[.,]0*)? ?(?P<again>[abx*]|bis)?"
    r"[ _]?(?:q(?P<quarter>[1-4]))?(?: ?(?P<after>[^\W\d]{1,13}))?"
)
_PER_DAY = (24, 48, 96, 288)
_NIGHT = 5 * HOUR  # clocks change before this time of day


def parse_label(cell: str) -> tuple[int, int, int] | None:
    """The number, quarter and letter (A is 1, B is 2; 0 for none) of '3', 'Hour 3B' or 'H3Q2'."""
    match = _LABEL.fullmatch(cell.lower())
    if not match or {key(word) for word in match.group("word", "after") if word} - _IN_LABELS:
        return None
    again = match["again"]
    return int(match["number"]), int(match["quarter"] or 0), 1 if again == "a" else 2 * bool(again)


def number_a_day(cells: Iterable[str]) -> bool:
    """Whether labels count through a whole day."""
    labels = [parse_label(cell) for cell in set(cells) if cell]
    numbers = {label[0] for label in labels if label}
    if not numbers or not all(labels) or min(numbers) > 1:
        return False
    count = max(numbers) - min(numbers) + 1
    return any(abs(count - n) <= n // 24 and len(numbers) >= n - n // 24 for n in _PER_DAY)


def names_a_counter(title: str) -> bool:
    """Whether a title says no more than 'hour', 'Settlement Period' or the like."""
    core = set(words_of(re.sub(r"[\[(].*", "", title))) - words.QUALIFIERS
    return key(title) in _KNOWN or (bool(core) and core <= _KNOWN)


def find_counters(table: InputTable, dates: list[str], candidates: list[str]) -> list[str]:
    """The column that numbers the rows of a day, and the one that divides its hours, if any."""

    def rows_told_apart(*columns: str) -> int:
        return len(set(zip(*(table.text(column) for column in (*dates, *columns)), strict=True)))

    named = list(filter(names_a_counter, candidates))
    hours = next((c for c in named if words.HOURS.intersection(words_of(c))), None)
    finer = [c for c in named if c != hours]
    days = rows_told_apart() if candidates else 0
    if hours and (days < len(table) or days < 3):  # beside daily rows, it is a value
        finer = [c for c in finer if rows_told_apart(hours, c) > rows_told_apart(hours)]
        if finer and not number_a_day(table.text(finer[0]).tolist()):
            return [hours, finer[0]]
        return finer[:1] or [hours]
    if finer := [c for c in finer if rows_told_apart(c) > days or len(table) == 1]:
        return [max(finer, key=rows_told_apart)]
    for column in candidates:
        if number_a_day(table.text(column).tolist()) and rows_told_apart(column) > 20 * days:
            return [column]
    return []


@dataclass
class Slots:
    """For each row, oldest first: its place within its day, by the clock of an ordinary day."""

    days: np.ndarray
    since: np.ndarray  # nanoseconds from midnight
    step: np.ndarray
    letter: np.ndarray

    @classmethod
    def read(
        cls, table: InputTable, columns: list[str], days: np.ndarray, step_hours: float | None
    ) -> "Slots":
        """`step_hours` overrides the length that the highest number of a day implies."""
        column, *part = columns
        number, quarter, letter = _labels(table, column).T
        title = set(words_of(column))
        if words.marks_end(column) and number.max() == 23:
            number[number == 0] = 24
        first = 0 if number.min() == 0 or title & {"beginning", "hourbeginning"} else 1
        number = number - first
        if step_hours:
            step = np.full(len(days), round(step_hours * 60) * _MINUTE)
        else:
            step = DAY // _slots_per_day(table, column, days, number)
        since = number * step
        if part:
            quarter = _labels(table, part[0])[:, 0]
            quarter += 1 - min(quarter.min(), 1)
        if quarter.any():
            step = np.where(quarter > 0, step // _parts_of_an_hour(table, part, quarter), step)
            since += np.maximum(quarter - 1, 0) * step
        elif minute := table.find(*words.MINUTES):
            minutes = table.numbers(minute, required=True).astype("int64") * _MINUTE
            since, step = since + minutes, np.gcd(step, np.gcd.reduce(minutes))
        known = title & _KNOWN or key(column) in _KNOWN or not table.text(column)[0].isdigit()
        (journal.assume if known else journal.warn)(
            f"{table.name}: by {' and '.join(map(repr, columns))}, counted from {first}, each day "
            f"starts at midnight and has steps of {step[days.argmin()] // _MINUTE} minutes."
        )
        return cls(days, since, step, letter)

    def __getitem__(self, rows: slice | np.ndarray) -> "Slots":
        return Slots(self.days[rows], self.since[rows], self.step[rows], self.letter[rows])

    def _spare(self, blank: np.ndarray) -> list[np.ndarray]:
        """The blank rows that may stand for no time at all: the fewest, and the most."""
        changing = (self.since >= HOUR) & (self.since < _NIGHT - HOUR)
        return [blank & (self.since >= DAY), blank & (changing | (self.since >= DAY - HOUR))]

    def fitting_zones(self, blank: np.ndarray) -> list[zones.Zone]:
        """The zones whose clock changes the days show."""
        fewest, most = self._spare(blank)
        letters = set(self.letter[~blank].tolist())
        # A lone 2A may repeat hour 2 or the one after it.
        if letters - {0} != {1} and (
            by_clock := zones.fitting((self.days + self.since)[~fewest], blank[~fewest])
        ):
            return by_clock
        frames = (pd.DataFrame(vars(self[~spare])).drop_duplicates() for spare in (fewest, most))
        lengths = pd.concat([frame.groupby("days")["step"].sum() for frame in frames])
        odd = lengths[(lengths - DAY).abs() == HOUR]
        return zones.best_zones(
            lambda zone: (_day_lengths(odd.index.to_numpy(), zone) == odd.to_numpy()).sum()
        )

    def instants(self, zone: zones.Zone, blank: np.ndarray, flagged: np.ndarray) -> np.ndarray:
        """The start of each row; `SKIPPED` for a slot that its day does not have."""
        starts = zones.localise(self.days + self.since, zone, flagged)
        starts[self.since >= DAY] = zones.SKIPPED
        days, spares = np.unique(self.days), self._spare(blank)
        lengths = _day_lengths(days, zone)
        for day, length in zip(days[lengths != DAY], lengths[lengths != DAY], strict=True):
            today = self.days == day
            skips = (today & ~blank & (starts == zones.SKIPPED) & (self.since < DAY)).any()
            for rows in (np.flatnonzero(today & ~spare) for spare in spares):
                if (elapsed := self[rows]._elapsed(length, flagged[rows], skips)) is not None:
                    starts[today] = zones.SKIPPED
                    starts[rows] = first_instants(np.array([day]), zone) + elapsed
                    break
        return starts

    def _elapsed(self, length: int, flagged: np.ndarray, skips: bool) -> np.ndarray | None:
        """On a change day, each row's time since midnight; None if the clock tells it."""
        last = (self.since + self.step).max(initial=0)
        if last <= length and (skips or last > DAY or self.step.sum() == last == length):
            return self.since  # numbered on
        if self.step.sum() != length:
            return None
        repeat = pd.Series(self.since).groupby(self.since).cumcount().to_numpy()
        order = np.lexsort((self.since, repeat, flagged, self.letter, self.since // HOUR))
        elapsed = np.empty_like(self.since)
        elapsed[order] = np.cumsum(self.step[order]) - self.step[order]
        # Otherwise a missing or repeated row later in the day would pass for the clock change.
        settled = (elapsed - self.since)[self.since >= _NIGHT] == length - DAY
        return elapsed if settled.all() else None


def _labels(table: InputTable, column: str) -> np.ndarray:
    codes, cells = pd.factorize(table.text(column))
    labels = [parse_label(cell) for cell in cells]
    if None in labels:
        row = int((codes == labels.index(None)).argmax())
        raise InputError(f"{table.where(row, column)}: not an hour or quarter-hour of a day.")
    return np.array(labels, dtype="int64")[codes]


def _parts_of_an_hour(table: InputTable, part: list[str], numbers: np.ndarray) -> int:
    if numbers.max() > 12:
        raise InputError(f"{table.where(int(numbers.argmax()), part[0])}: not a part of an hour.")
    least = 4 if not part or words.QUARTER_HOURS.intersection(words_of(part[0])) else 2
    return next(count for count in (2, 4, 6, 12) if count >= max(numbers.max(), least))


def _slots_per_day(
    table: InputTable, column: str, days: np.ndarray, number: np.ndarray
) -> np.ndarray:
    """By the highest number so far: hours may turn into quarter-hours, and a last day be cut."""
    limits = np.array(_PER_DAY) * 25 // 24
    if number.max() >= limits[-1]:
        place = table.where(int(number.argmax()), column)
        raise InputError(f"{place}: not an hour or quarter-hour of a day.")
    title = {*words_of(column), key(column)}
    least = 96 if title & words.QUARTER_HOURS else 48 if title & words.HALF_HOURS else 24
    highest = pd.Series(number).groupby(days).max().cummax()
    slots = np.array(_PER_DAY)[np.searchsorted(limits, highest.to_numpy(), side="right")]
    blocks = len(highest) > 1 and highest.min() == number.max() in (1, 2, 3, 5, 7, 11)
    if blocks and least == 24 and not title & words.HOURS:
        raise InputError(
            f"{table.name}: each day has {number.max() + 1} periods in column '{column}'. If they "
            f"divide the day from midnight, set `step` to {24 // (number.max() + 1)}."
        )
    if number.max() in range(22, 25):  # whole days of hours, whatever their name
        least = 24
    return np.maximum(slots, least)[np.searchsorted(highest.index, days)]


def _day_lengths(days: np.ndarray, zone: zones.Zone) -> np.ndarray:
    return first_instants(days + DAY, zone) - first_instants(days, zone)
