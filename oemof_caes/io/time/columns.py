"""Which columns of a table tell the time, and their cells joined into one stamp per row."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.tables.header import key, looks_like_date
from oemof_caes.io.tables.table import InputTable
from oemof_caes.io.time.dates import ZONE_HOURS
from oemof_caes.io.time.zones import zone_in_title

_END = re.compile(r"\b(?:bis|ende?|ending|to|until|stop|he)\b")
_NOT_DELIVERY = re.compile(r"aenderung|modif|updat|creat|publi|issue|trad|handel|intraday")
_CLOCK = re.compile(r"(?:1899-12-3. |1900-01-01 )?\d{1,2}[AB]?:\d\d")
_HOURS = re.compile(r"([0-2]\d)\s?[-\u2013]\s?([0-2]\d)$")  # 00 - 01, as Nord Pool writes it
_PAST_MIDNIGHT = re.compile(r"[^:]*(?:[1-9]0?:|:0?[1-9])")
_RANGE = re.compile(r" (?:-|\u2013|to|bis) |/(?=\d{4}-)|(?<=^\d\d:\d\d)[-\u2013](?=\d\d:\d\d$)")
_RANGE_OR_OFFSET = re.compile(r" \d\d?:\d\d-(\d\d:\d\d)$")
_COUNTER = re.compile(
    r"(delivery|settlement|liefer)?(hour(ending|ofday|beginning)?|hr|he|h|stunde|period|"
    r"quarter(hour)?|viertelstunde|interval)"
)
_OFFSET = re.compile(r"(?:UTC|GMT)[+-]\d\d?(?::\d\d)?|[+-]\d\d:\d\d")
_ZONE_NAME = re.compile(r"timezone|zeitzone|tz")
_CALENDAR = (("year", "jahr"), ("month", "monat"), ("day", "tag"))


@dataclass
class TimeColumns:
    """The columns that together give each row's interval."""

    date: str  # with or without the time of day
    clock: str | None = None
    counter: str | None = None  # numbers the hours or quarter-hours of a day
    zone: str | None = None  # holds CET or CEST
    end_date: str | None = None
    end_clock: str | None = None
    local: str | None = None  # repeats the time on the local clock
    zone_note: str = ""  # from a column that names a zone such as Europe/Berlin
    ends_only: bool = False
    used: set[str] = field(default_factory=set)

    def titles(self, table: InputTable) -> str:
        """The headers and notes in which a time zone may be named."""
        names = [name for name in (self.date, self.clock) if name]
        notes = [" ".join(row) for row in table.preamble if _ZONE_NAME.match(key(row[0]))]
        units = [table.units.get(name, "") for name in names]
        return " ".join([*names, *units, self.zone_note, *notes])


def sample(table: InputTable, column: str) -> list[str]:
    """Up to 100 cells that are not empty, from all over a column."""
    rows = np.unique(np.linspace(0, len(table) - 1, 100).astype(int))
    cells = [cell for cell in table.take(rows).text(column) if cell]
    return cells or [cell for cell in table.text(column) if cell][:100]


def find_time_columns(table: InputTable) -> TimeColumns | None:
    """The time columns, told by their cells and then by their names."""
    samples = {column: sample(table, column) for column in table.columns}

    def mostly(test: Callable[[str], object]) -> list[str]:
        return [
            c for c, cells in samples.items() if sum(map(bool, map(test, cells))) * 2 > len(cells)
        ]

    offsets = mostly(_OFFSET.fullmatch)
    clocks = mostly(lambda cell: _CLOCK.match(cell) or _HOURS.match(cell))
    dates = [column for column in mostly(looks_like_date) if column not in clocks]
    zones = mostly(lambda cell: cell.upper() in ZONE_HOURS) + offsets
    regions = [c for c in mostly(lambda cell: "/" in cell) if _ZONE_NAME.fullmatch(key(c))]
    used = {*clocks, *dates, *zones, *regions}
    dates = [column for column in dates if not _NOT_DELIVERY.search(key(column))] or dates
    dates = dates or _numeric_dates(table, samples)
    if not dates:
        return None
    starts, start_clocks = ([c for c in found if not _is_end(c)] for found in (dates, clocks))
    # A column in UTC or with offsets leaves no doubt.
    date = max(starts or dates, key=lambda column: _is_exact(column, samples[column]))
    found = TimeColumns(date, zone=next(iter(zones), None), used=used | {*dates})
    found.zone_note = " ".join(samples[column][0] for column in regions)
    found.end_date = next((c for c in dates if _is_end(c) and c != date and starts), None)
    found.local = next((c for c in starts if c != date), None)
    found.ends_only = not starts
    if not any(_PAST_MIDNIGHT.match(cell) for cell in samples[date]):
        counters = [column for column in table.columns if _COUNTER.fullmatch(key(column))]
        found.clock = next(iter(start_clocks or clocks), None)
        found.counter = None if clocks else next(iter(counters), None)
        found.ends_only |= bool(clocks) and not start_clocks
    if start_clocks:
        found.end_clock = next((column for column in clocks if _is_end(column)), None)
    found.used |= {found.counter} if found.counter else set()
    return found


def _is_end(column: str) -> bool:
    return bool(_END.search(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", column).lower()))


def _is_exact(column: str, cells: list[str]) -> bool:
    return zone_in_title(column) == "UTC" or bool(
        re.search(r":\d\d ?(Z|[+-]\d\d:?\d\d)$", cells[0])
    )


def _numeric_dates(table: InputTable, samples: dict[str, list[str]]) -> list[str]:
    """A column of years beside months and days, or those of Unix times or spreadsheet days."""
    if all(table.find(*names) for names in _CALENDAR):
        return [table.column(*_CALENDAR[0])]
    return [
        column
        for column, cells in samples.items()
        if re.search(r"time|date|datum|zeit|unix|epoch", key(column))
        and cells
        and all(re.fullmatch(r"(\d{9,13}|[2-7]\d{4})([.,]\d+)?", cell) for cell in cells)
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
    return starts, ends if ends and ":" in ends[0] and not found.counter else None


def date_texts(table: InputTable, column: str) -> list[str]:
    """A column of dates as text, also where it holds them as numbers."""
    cells = table.text(column).tolist()
    if any(map(looks_like_date, cells[:50])) or not re.fullmatch(r"[\d.,]+", cells[0]):
        return cells
    if key(column) in _CALENDAR[0]:
        parts = [table.text(table.column(*names)) for names in _CALENDAR]
        return ["-".join(part) for part in zip(*parts, strict=True)]
    numbers = table.numbers(column, required=True)
    if numbers.max() < 1e5:
        seconds, zone, kind = (numbers - 25569) * 86400, "", "a spreadsheet's day numbers"
    else:
        seconds, zone, kind = numbers / (1000 if numbers.max() > 1e11 else 1), "Z", "Unix time"
    if np.abs(seconds).max() > 7e9:
        raise InputError(f"{table.where(int(np.abs(seconds).argmax()), column)}: not {kind}.")
    journal.assume(f"{table.name}: column '{column}' is read as {kind}.")
    stamps = np.round(seconds).astype("int64").view("M8[s]")
    return [text + zone for text in np.datetime_as_string(stamps).tolist()]


def _clock_texts(table: InputTable, column: str) -> list[str]:
    """Times of day. A workbook stores 24:00 as the first day of its calendar."""
    codes, distinct = pd.factorize(table.text(column))
    plain = [re.sub(r"^1899-12-3. ", "", c).replace("1900-01-01 00:", "24:") for c in distinct]
    plain = [_HOURS.sub(r"\1:00 - \2:00", c) if _HOURS.match(c) else c for c in plain]
    return np.array([cell or "?" for cell in plain], dtype=object)[codes].tolist()


def _split_ranges(cells: list[str]) -> tuple[list[str], list[str] | None]:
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
