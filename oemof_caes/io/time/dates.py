"""Dates and times of day in their many spellings.

A cell is cut into its date and its time, and each distinct part is parsed once: ten years of
quarter-hours have only 3653 dates and 96 times.
"""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import repeat
from operator import contains
from typing import Literal

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.time.axis import DAY, HOUR, SECOND

DateOrder = Literal["day-first", "month-first"]
Place = Callable[[int], str]  # names file, line and column of a row

ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1}
ZONE_HOURS |= {"CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3}
_MONTH_NAMES = (
    "jan|jän|ene|gen|sty", "feb|fév|fev|lut", "mar(?!r)|mär|mrz|mae|mrt|maart", "apr|avr|abr|kwi",
    "may|mai|maj|mei|mag", "jun|juin|giu|cze", "jul|juil|lug|lip", "aug|aoû|aou|ago|sie",
    "sep|set|wrz", "oct|okt|ott|out|paź", "nov|lis", "dec|dez|déc|dic|des|gru",
)  # fmt: skip
_WEEKDAY = re.compile(r"^(?:mo|tu|we|th|fr|sa|su|di|mi|do(?!\d)|so)[a-z]*\.?,? +")
_CLOCK = re.compile(
    r"[ T_]?(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([AP])\.?M\.?|UHR|H)? ?"
    r"\(?([A-Z]{1,4})? ?(?:([+-])(\d{1,2}):?(\d\d)?)?\)?(?: ?[\[(]?[A-Z]+(?:/[A-Z_]+)?[\])]?)?"
)
# Months without a day, and times without a colon.
_REWRITES = (
    (r"^(\d{4}-\d\d)$", r"\1-01"),
    (r"^(\d\d)/(\d{4})$", r"\2-\1-01"),
    (r"^(\d{4})(\d\d)(\d\d)[T_ ]?(\d\d):?(\d\d)?(\d\d)?(?=$|[Z+-])", r"\1-\2-\3 \4:\5:\6"),
    (r"(?<=\d[ T])(\d\d)\.(\d\d)(?:\.(\d\d))?$", r"\1:\2:\3"),
    (r"^(\S{8,10}[ T]\d\d)(\d\d)(?=Z?$)", r"\1:\2"),
    (r"^(\S{8,10}[ T]\d\d?)(?: ?(?:h|Uhr)$|(?=(?: ?[AaPp][Mm]|Z)?$))", r"\1:00"),
    (r"::", ":00:"),
    (r":(?=$|[Z+-])", ""),
)


@dataclass
class Stamps:
    """Times as a clock shows them, in nanoseconds, and what the cells say about their zone."""

    wall: np.ndarray
    offset: np.ndarray  # hours ahead of UTC; NaN where the cell does not say
    names: set[str]  # zone abbreviations that occur
    order: DateOrder
    closes_days: bool = False  # there is a 24:00 and no 00:00, so the stamps end their intervals


def parse_stamps(
    cells: list[str],
    place: Place,
    order: DateOrder | None,
    usual: DateOrder | None = None,
    within_days: bool = False,
) -> Stamps:
    """Parse dates with or without a time.

    `usual` is the publisher's order of day and month. `within_days` says that another column
    divides the days.
    """
    written = cells
    joined = "\n".join(cells)
    if joined.count("\n") >= len(cells):
        cells = [cell.replace("\n", " ") for cell in cells]
    lettered = any(f"{letter}:" in joined for letter in "ABab" if letter in joined)
    lettered = lettered or joined.count("DST") + joined.count("*") > 0
    if lettered or not all(map(contains, cells, repeat(":"))):
        # The order of the rows already tells hour 2A from 2B.
        text = re.sub(r"(?m)(?<=\d)[ABab](?=:)|(?: DST|\*)$", "", "\n".join(cells))
        for pattern, replacement in _REWRITES:
            text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
        cells = text.split("\n")
    (day_of, dates), (clock_of, clocks) = map(_distinct, _dates_and_clocks(cells))

    def refuse(rows: np.ndarray, reason: str) -> InputError:
        row = int(rows.argmax())
        problem = f"'{written[row][:60]}' {reason}" if written[row] else "the time is missing"
        return InputError(f"{place(row)}: {problem}.")

    times = [_parse_clock(clock) for clock in clocks]
    parts = [_date_parts(date) for date in dates]
    bad = np.array([t is None for t in times])[clock_of] | np.array([not p for p in parts])[day_of]
    if bad.any():
        raise refuse(bad, "is not a date and time. Write it like 2024-01-31 13:00")
    known = [time for time in times if time]
    dated = [part for part in parts if part]
    if order is None:
        order = _date_order(dated, within_days or len(known) > 1, usual, place)
    days = np.array([_day_number(part, order) for part in dated])
    if np.isnan(days).any():
        how = f" when read {order}" if any(part[3] for part in dated) else ""
        raise refuse(np.isnan(days)[day_of], f"is no date between 1900 and 2200{how}")
    since_midnight = np.array([time[0] for time in known], dtype="int64")
    return Stamps(
        wall=days.astype("int64")[day_of] * DAY + since_midnight[clock_of],
        offset=np.array([time[1] for time in known])[clock_of],
        names={time[2] for time in known if time[2]},
        order=order,
        closes_days=DAY in since_midnight and 0 not in since_midnight,
    )


def _dates_and_clocks(cells: list[str]) -> tuple[list[str], list[str]]:
    """Each cell, cut two characters before its first colon."""
    colons = list(map(str.find, cells, repeat(":")))
    cuts = {i: slice(None if i < 0 else max(i - 2, 0)) for i in set(colons)}
    dates = [cell[cuts[colon]] for cell, colon in zip(cells, colons, strict=True)]
    return dates, list(map(str.removeprefix, cells, dates))


def _distinct(texts: list[str]) -> tuple[np.ndarray, list[str]]:
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    return codes, distinct.tolist()


def _parse_clock(text: str) -> tuple[int, float, str] | None:
    """Nanoseconds since midnight, hours ahead of UTC and the name of the zone."""
    if not text:
        return 0, np.nan, ""
    if not (match := _CLOCK.fullmatch(" ".join(text.upper().split()))):
        return None
    hour, minute, second = int(match[1]), int(match[2]), float((match[3] or "0").replace(",", "."))
    if match[4]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if match[4] == "P" else 0)
    # Spreadsheets keep times as fractions of a day, and so give 00:59:59.999 for 01:00.
    time = hour * HOUR + round(minute * 60 + second) * SECOND
    name = match[5] or ""
    if time > DAY or minute > 59 or second > 60 or (name and name not in ZONE_HOURS):
        return None
    if match[6]:
        offset = int(match[7]) + int(match[8] or 0) / 60
        return (time, offset if match[6] == "+" else -offset, "") if offset <= 14 else None
    return time, ZONE_HOURS.get(name, np.nan), name


def _date_parts(text: str) -> tuple[int, int, int, str] | None:
    """Year, day, month and the separator; with a separator, day and month may be swapped."""
    text = _WEEKDAY.sub("", text.lower().strip(" ',_-\xa0").removesuffix(" at").removesuffix(" um"))
    text = re.sub(r"(?<=\d)t$|(?<=\d)(?:st|nd|rd|th)\b", "", text).strip(" ,")
    if match := re.fullmatch(r"(\d{4})(?:[-./ ](\d\d?)[-./ ](\d\d?)|(\d\d)(\d\d))\.?", text):
        return int(match[1]), int(match[3] or match[5]), int(match[2] or match[4]), ""
    if match := re.fullmatch(r"(\d\d?)([-./]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?", text):
        return _year(match[4]), int(match[1]), int(match[3]), match[2]
    words, numbers = re.findall(r"[^\W\d]+", text), re.findall(r"\d+", text)
    if len(words) == 1 and len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        for month, names in enumerate(_MONTH_NAMES, 1):
            if re.match(names, words[0]) and len(year) in (2, 4):
                return _year(year), int(day[:3]), month, ""
    return None


def _year(text: str) -> int:
    return int(text) if len(text) == 4 else int(text) + (2000 if int(text) < 70 else 1900)


def _day_number(parts: tuple[int, int, int, str], order: DateOrder) -> float:
    year, day, month, separator = parts
    if separator and order == "month-first":
        day, month = month, day
    try:
        days = (dt.date(year, month, day) - dt.date(1970, 1, 1)).days
    except ValueError:
        return np.nan
    return days if 1900 <= year <= 2200 else np.nan


def _date_order(
    dates: list[tuple[int, int, int, str]], within_days: bool, usual: DateOrder | None, place: Place
) -> DateOrder:
    open_dates = [parts for parts in dates if parts[3] and parts[1] != parts[2]]
    above_twelve = sum(p[1] > 12 for p in open_dates), sum(p[2] > 12 for p in open_dates)
    if any(above_twelve) or not open_dates:
        return "day-first" if above_twelve[0] >= above_twelve[1] else "month-first"
    orders: tuple[DateOrder, ...] = ("day-first", "month-first")
    if within_days and len(dates) > 1:
        # Hours do not jump by a month at midnight, so only one order joins the days.
        for order in orders:
            if (np.diff(np.unique([_day_number(parts, order) for parts in dates])) == 1).all():
                if order != usual and (order, open_dates[0][3]) != ("day-first", "."):
                    journal.assume(f"{place(0)}: dates are read {order}, which makes them adjoin.")
                return order
    if usual or open_dates[0][3] == ".":
        return usual or "day-first"
    year, first, second, mark = open_dates[0]
    raise InputError(
        f"{place(0)}: in dates such as {first:02}{mark}{second:02}{mark}{year} the day or the "
        "month may come first. Set `date_order` to day-first or month-first."
    )
