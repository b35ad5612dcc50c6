"""Which columns of a table tell the time, and their cells joined into one stamp per row."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.tables.header import is_unix_time, key, looks_like_date
from oemof_caes.io.tables.input_table import InputTable
from oemof_caes.io.time import words
from oemof_caes.io.time.counters import find_counters, names_a_counter, number_a_day, parse_label
from oemof_caes.io.time.dates import ZONE_HOURS
from oemof_caes.io.time.zones import zone_in_title

NOT_DELIVERY = re.compile(
    r"aenderung|modif|changed|updat|creat|publi|issue|emision|trad|handel|intraday"
)
_CLOCK = re.compile(r"(?:1899-12-3. |1900-01-01 )?\d{1,2}[ABab]?[:h]\d\d")
# 00 - 01 as Nord Pool writes it, also 0h-1h, 00.00-00.15 and the block NEGPOS_00_04.
_HOUR = r"([01]?\d|2[0-4])[ABab]?(?:h|\.([0-5]\d))?"
_HOURS = re.compile(rf"(?:[A-Za-z]+[_ ])?{_HOUR}[\sÂÊ]*[-\u2013_][\sÂÊ]*{_HOUR}(?: ?h| Uhr)?$")
_PAST_MIDNIGHT = re.compile(r"[^:]*(?:[1-9]0?:|:0?[1-9])")
_RANGE = re.compile(r" (?:-|\u2013|to|bis) |/(?=\d{4}-)")
_BARE_RANGE = re.compile(r"^(\d\d?[ABab]?:\d\d)\s*[-\u2013]\s*(?=\d\d?[ABab]?:\d\d\*?$)")
_RANGE_OR_OFFSET = re.compile(r" \d\d?:\d\d-(\d\d:\d\d)$")
_DAY_AND_HOURS = re.compile(r"(?<=\d) (?:[Kk]l\.? )?([0-2]\d)\s?[-\u2013]\s?([0-2]\d)$")
_FOUR_DIGITS = re.compile(r"^([01]\d|2[0-4])([0-5][05])$")
_OFFSET = re.compile(r"(?:UTC|GMT)[+-]\d\d?(?::\d\d)?|[+-]\d\d:\d\d")
_ZONE_NAME = re.compile(r"timezone|zeitzone|tz")
_ZONE_NOTE = re.compile(r"(?i)\b(hours|times|time ?stamps|zeiten|zeitangaben)\b(?!.*\d:\d\d\b)")
_FLAG = re.compile(r".*(repeat|dst|daylight|summertime|sommerzeit).*|fold")


@dataclass
class TimeColumns:
    """The columns that together give each row's interval."""

    date: str  # with or without the time of day
    clock: str | None = None
    counters: list[str] = field(default_factory=list)  # number the parts of a day, and of an hour
    flag: str | None = None  # marks the hour that a clock change repeats
    zone: str | None = None  # holds CET or CEST
    end_date: str | None = None
    end_clock: str | None = None
    local: str | None = None  # repeats the time on the local clock
    zone_note: str = ""  # from a column that names a zone such as Europe/Berlin
    ends_only: bool = False
    calendar: list[str] = field(default_factory=list)  # year, month and day
    used: set[str] = field(default_factory=set)

    @property
    def keys(self) -> list[str]:
        """The columns whose cells together name an interval."""
        return [*(self.calendar or [self.date]), *filter(None, [self.clock, *self.counters])]

    def titles(self, table: InputTable) -> str:
        """The headers and notes in which a time zone may be named."""
        names = [name for name in (self.date, self.clock, *self.counters) if name]
        notes = [" ".join(row) for row in table.preamble + table.footer]
        notes = [note for note in notes if _ZONE_NAME.match(key(note)) or _ZONE_NOTE.search(note)]
        units = [table.units.get(name, "") for name in names]
        return " ".join([*names, *units, self.zone_note, *notes])


def tells_time_of_day(cell: str) -> bool:
    """Whether a cell is a time of day, or a range of them."""
    return bool(_CLOCK.match(cell) or _HOURS.match(cell))


def find_time_columns(table: InputTable) -> TimeColumns | None:
    """The time columns, told by their cells and then by their names."""
    samples = {column: table.sample(column) for column in table.columns}

    def mostly(test: Callable[[str], object]) -> list[str]:
        return [
            c for c, cells in samples.items() if sum(map(bool, map(test, cells))) * 2 > len(cells)
        ]

    clocks = mostly(tells_time_of_day) + list(filter(names_a_counter, mostly(_FOUR_DIGITS.match)))
    dates = [column for column in mostly(looks_like_date) if column not in clocks]
    zones = mostly(lambda cell: cell.upper() in ZONE_HOURS) + mostly(_OFFSET.fullmatch)
    regions = [c for c in mostly(lambda cell: "/" in cell) if _ZONE_NAME.fullmatch(key(c))]
    flags = [c for c in samples if _FLAG.fullmatch(key(c)) and len(set(samples[c])) < 3]
    used = {*clocks, *dates, *zones, *regions, *flags}
    delivery = [column for column in dates if not NOT_DELIVERY.search(key(column))]
    numeric = _numeric_dates(table, samples)
    unix = [column for column in numeric if all(map(is_unix_time, samples[column]))]
    if dates:  # then large amounts, which rise and fall, must not pass for more of them
        unix = [c for c in unix if sorted(samples[c]) in (samples[c], samples[c][::-1])]
    dates = (delivery or dates) + unix or numeric
    if not dates:
        return None
    found = _date_columns(table, sorted(dates, key=table.position), samples)
    found.calendar = _calendar(table) if found.date in _calendar(table) else []
    found.zone, found.flag = next(iter(zones), None), next(iter(flags), None)
    found.zone_note = " ".join(samples[column][0] for column in regions)
    start_clocks = [column for column in clocks if not words.marks_end(column)]
    if not _has_time_of_day(samples[found.date]):
        if clocks:
            found.clock = max(start_clocks or clocks, key=lambda c: bool(zone_in_title(c)))
            found.ends_only |= not start_clocks
        else:
            labels = [c for c in mostly(parse_label) if c not in {*dates, *_calendar(table)}]
            found.counters = find_counters(table, found.keys, labels)
        if not (clocks or found.counters):
            found = _prefer_finer(table, found, dates, samples)
    if start_clocks:
        found.end_clock = next((column for column in clocks if words.marks_end(column)), None)
    found.used = {*used, *dates, *found.counters, *_calendar(table)}
    found.used |= {
        c for c in mostly(parse_label) if names_a_counter(c) and number_a_day(table.text(c))
    }
    found.used |= {table.find(*words.MINUTES) or ""} if found.counters else set()
    return found


def _date_columns(
    table: InputTable, dates: list[str], samples: dict[str, list[str]]
) -> TimeColumns:
    ends = [column for column in dates if words.marks_end(column)]
    if len(dates) == 2 and not any(table.header[table.position(column)] for column in dates):
        ends = [column for column in dates if _follows(table, column, dates)]
    starts = [column for column in dates if column not in ends]
    # A column in UTC or with offsets leaves no doubt.
    date = max(starts or dates, key=lambda column: _is_exact(column, samples[column]))
    found = TimeColumns(date, ends_only=not starts)
    if starts and ends:
        exact = _is_exact(date, samples[date])
        found.end_date = max(ends, key=lambda column: _is_exact(column, samples[column]) == exact)
    found.local = next((column for column in starts if column != date), None)
    return found


def _follows(table: InputTable, column: str, pair: list[str]) -> bool:
    """Whether, of two columns with no names, this one ends the intervals that the other starts."""
    head = table.take(slice(3))
    own, other = head.text(column), head.text(pair[pair[0] == column])
    joined = (own[:-1] == other[1:]).all() or (own[1:] == other[:-1]).all()
    return bool(joined and (own > other).sum() * 2 > len(own))


def _prefer_finer(
    table: InputTable, found: TimeColumns, dates: list[str], samples: dict[str, list[str]]
) -> TimeColumns:
    """Beside a trading day, the column that has the time of day."""
    for column in dates:
        timed = _has_time_of_day(samples[column])
        if timed and len(set(table.text(column))) > len(set(table.text(found.date))):
            return replace(
                found, date=column, ends_only=words.marks_end(column), end_date=None, local=None
            )
    return found


def _has_time_of_day(cells: list[str]) -> bool:
    timed = any(_PAST_MIDNIGHT.match(cell) or _DAY_AND_HOURS.search(cell) for cell in cells)
    return timed or all(map(is_unix_time, cells))


def _is_exact(column: str, cells: list[str]) -> bool:
    marked = re.search(r":\d\d(\.\d+)? ?(Z|[+-]\d\d:?\d\d)$", cells[0])
    return zone_in_title(column) == "UTC" or bool(marked) or is_unix_time(cells[0])


def _calendar(table: InputTable) -> list[str]:
    """The columns of years, months and days, if there are all three."""
    columns = [column for names in words.CALENDAR if (column := table.find(*names))]
    numbered = len(columns) == 3 and all(cell.isdigit() for cell in table.sample(columns[2]))
    return columns if numbered else []


def _numeric_dates(table: InputTable, samples: dict[str, list[str]]) -> list[str]:
    """A column of years beside months and days, or those of Unix times or spreadsheet days."""

    def holds_times(column: str, cells: list[str]) -> bool:
        if all(map(is_unix_time, cells)) and (len(set(cells)) > 1 or len(table) == 1):
            return True
        named = re.search(r"time|date|datum|zeit|unix|epoch|fecha|^data$", key(column))
        return bool(named) and all(
            re.fullmatch(r"(\d{9,13}|[2-7]\d{4})([.,]\d+)?", cell) for cell in cells
        )

    return _calendar(table)[:1] or [
        column
        for column, cells in samples.items()
        if cells and holds_times(column, cells) and not NOT_DELIVERY.search(key(column))
    ]


def stamp_texts(table: InputTable, found: TimeColumns) -> tuple[list[str], list[str] | None]:
    """The text of each row's stamp, and of its end where the table gives one."""
    starts, ends = _split_ranges(date_texts(table, found.date))
    if found.end_date:
        ends = date_texts(table, found.end_date)
    if found.clock:
        clocks, end_clocks = _split_ranges(_clock_texts(table, found.clock))
        end_clocks = _clock_texts(table, found.end_clock) if found.end_clock else end_clocks
        ends = _join(ends or starts, end_clocks) if end_clocks else None
        starts = _join(starts, clocks)
    elif ends and _CLOCK.match(ends[0]):
        ends = _join(starts, ends)
    if found.zone:
        starts = [f"{a} {b}".strip() for a, b in zip(starts, table.text(found.zone), strict=True)]
    return starts, ends if ends and ":" in ends[0] and not found.counters else None


def date_texts(table: InputTable, column: str) -> list[str]:
    """A column of dates as text, also where it holds them as numbers."""
    cells = table.text(column).tolist()
    if any(map(looks_like_date, cells[:50])) or not re.fullmatch(r"[\d.,e+]+", cells[0]):
        return cells
    if column in (calendar := _calendar(table)):
        parts = [table.text(part) for part in calendar]
        return ["-".join(part) for part in zip(*parts, strict=True)]
    numbers = table.numbers(column, required=True)
    if numbers.max() < 1e5:
        seconds, zone, kind = (numbers - 25569) * 86400, "", "a spreadsheet's day numbers"
    else:
        per_second = 1000 ** sum(numbers.max() > limit for limit in (1e11, 1e14, 1e17))
        seconds, zone, kind = numbers / per_second, "Z", "Unix time"
    if np.abs(seconds).max() > 7e9:
        raise InputError(f"{table.where(int(np.abs(seconds).argmax()), column)}: not {kind}.")
    journal.assume(f"{table.name}: column '{column}' is read as {kind}.")
    stamps = np.round(seconds).astype("int64").view("M8[s]")
    return [text + zone for text in np.datetime_as_string(stamps).tolist()]


def _clock_texts(table: InputTable, column: str) -> list[str]:
    """Times of day. A workbook stores 24:00 as the first day of its calendar."""
    codes, distinct = pd.factorize(table.text(column))
    plain = [re.sub(r"^1899-12-3. ", "", c).replace("1900-01-01 00:", "24:") for c in distinct]
    plain = [re.sub(r"(?<=\d)h(?=\d\d)", ":", _FOUR_DIGITS.sub(r"\1:\2", cell)) for cell in plain]
    plain = [_BARE_RANGE.sub(r"\1 - ", cell).removesuffix("*") for cell in plain]
    plain = [
        f"{m[1]}:{m[2] or '00'} - {m[3]}:{m[4] or '00'}" if (m := _HOURS.match(cell)) else cell
        for cell in plain
    ]
    return np.array([cell or "?" for cell in plain], dtype=object)[codes].tolist()


def _split_ranges(cells: list[str]) -> tuple[list[str], list[str] | None]:
    if _DAY_AND_HOURS.search(cells[0]):
        cells = [_DAY_AND_HOURS.sub(r" \1:00 - \2:00", cell) for cell in cells]
    # 13:00-14:00 looks like an offset from UTC, but an offset does not change in every row.
    tails = {match[1] for cell in cells[:20] if (match := _RANGE_OR_OFFSET.search(cell))}
    if len(tails) > 2 or any(tail > "12" for tail in tails) or (len(tails) == len(cells) == 2):
        cells = [" - ".join(cell.rsplit("-", 1)) for cell in cells]
    for cell in cells[:20]:
        if (mark := _RANGE.search(cell)) and (
            ":" in cell[: mark.start()] or looks_like_date(cell[mark.end() :])
        ):
            dash = mark[0].replace("\u2013", "-")
            parts = [cell.replace("\u2013", "-").partition(dash) for cell in cells]
            return [part[0].strip() for part in parts], [part[2].strip() for part in parts]
    return cells, None


def _join(dates: list[str], clocks: list[str]) -> list[str]:
    days = {date: re.sub(r"[ T]*\d\d?:\d\d.*", "", date) for date in set(dates)}
    return [f"{days[date]} {clock}" for date, clock in zip(dates, clocks, strict=True)]
