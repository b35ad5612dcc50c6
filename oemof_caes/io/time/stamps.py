"""The interval of each row of a table, as instants."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from operator import ne

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.tables.input_table import Column, InputTable
from oemof_caes.io.time import words, zones
from oemof_caes.io.time.axis import DAY, HOUR, SECOND, from_nanoseconds
from oemof_caes.io.time.clock import Clock, ClockSigns
from oemof_caes.io.time.columns import TimeColumns, stamp_texts
from oemof_caes.io.time.counters import Slots
from oemof_caes.io.time.dates import DateOrder, Stamps, parse_stamps
from oemof_caes.io.time.stamp_repairs import repair, unwrap_days
from oemof_caes.io.time.zones import SKIPPED, Zone


@dataclass(frozen=True)
class TimeRules:
    """What the user set, and what the publisher of a file usually does."""

    timezone: str | None = None
    date_order: DateOrder | None = None
    stamps: str | None = None
    step: float | None = None  # hours of a numbered period
    usual_zone: Zone | None = None
    usual_order: DateOrder | None = None


@dataclass
class RowTimes:
    """For each row, in the order of the table."""

    starts: np.ndarray  # UTC nanoseconds; SKIPPED where the clock jumps over the stamp
    lengths: np.ndarray  # nanoseconds; 0 where the table does not say
    zone: Zone  # in which the series is handed on
    texts: list[str]
    clock: Clock


def read_times(table: InputTable, column: Column, timezone: str | None = None) -> pd.DatetimeIndex:
    """One column of time stamps as a zone-aware index, in the order of the rows."""
    if not len(table):
        raise InputError(f"{table.name} has no rows below its header.")
    found = TimeColumns(table.columns[table.position(column)])
    times = row_times(table, found, TimeRules(timezone))
    if (skipped := times.starts == SKIPPED).any():
        raise InputError(skipped_message(table, times, int(skipped.argmax())))
    return from_nanoseconds(times.starts, times.zone)


def skipped_message(table: InputTable, times: RowTimes, row: int, or_drop: bool = False) -> str:
    """What to tell of a row whose time does not exist."""
    zone = times.clock.zone
    winter = zones.offset_name(zones.winter_time(zone))
    remedy = times.clock.advice() or (
        f"If the file ignores summer time, set `timezone` to {winter}."
        + " If it only fills that hour in, set `skipped_hour` to drop." * or_drop
    )
    return (
        f"{table.where(row)}: {times.texts[row]} does not exist in {zone}, where the clock skips "
        f"that hour. {remedy}"
    )


def row_times(
    table: InputTable, found: TimeColumns, rules: TimeRules, values: Sequence[str] = ()
) -> RowTimes:
    """Read the time columns. A row with nothing in the columns `values` may stand for no time."""
    texts, end_texts = stamp_texts(table, found)
    place = partial(table.where, column=found.date)
    stamps = parse_stamps(texts, place, rules.date_order, rules.usual_order, bool(found.counters))
    if found.counters:
        return _numbered_times(table, found, rules, values, stamps, texts)
    order = _oldest_first(stamps.wall)
    lengths = _stated_lengths(stamps, texts, end_texts)[order] if end_texts else 0 * stamps.wall
    stamps = replace(stamps, wall=stamps.wall[order], offset=stamps.offset[order])
    _mend(table, stamps, lengths, order, texts)
    closing = not end_texts and _marks_ends(table, found, stamps, rules)
    unmarked = np.isnan(stamps.offset)
    blank = table.blank(values, (unmarked & _on_sundays(stamps.wall))[order])[order]

    def fitting() -> list[Zone]:
        # The hour before a clock change is said to end at 02:00 in some files, at 03:00 in others.
        walls = [stamps.wall, stamps.wall - _first_step(stamps.wall)] if closing else [stamps.wall]
        return list(dict.fromkeys(zone for w in walls for zone in zones.fitting(w, blank)))

    clock = _clock(table, found, rules, stamps, blank, fitting)
    starts = _instants(stamps, clock.zone, closing, _flagged(table, found, stamps.wall, order))
    if not found.flag:
        _check_order(table, stamps, starts)
    if end_texts:
        # Near a clock change, files often state the end wrongly.
        near = np.where(starts == SKIPPED, stamps.wall, starts)
        before, after = (zones.offsets(t, clock.zone) for t in (near - HOUR, near + lengths + HOUR))
        lengths[before != after] = 0
    shown = _shown_zone(table, found, rules, starts[order], clock.zone)
    return RowTimes(starts[order], lengths[order], shown, texts, clock)


def _numbered_times(
    table: InputTable,
    found: TimeColumns,
    rules: TimeRules,
    values: Sequence[str],
    days: Stamps,
    dates: list[str],
) -> RowTimes:
    slots = Slots.read(table, found.counters, days.wall, rules.step)
    order = _oldest_first(slots.days + slots.since)
    blank = table.blank(values, _on_sundays(slots.days) | (slots.since >= DAY))[order]
    slots = slots[order]
    # An offset beside a date is that of its midnight, and says nothing of the later hours.
    stamps = replace(days, wall=slots.days + slots.since, offset=np.full(len(table), np.nan))
    if not np.isnan(days.offset).any():
        midnights = days.wall - (days.offset * HOUR).astype("int64")
        rules = replace(rules, usual_zone=zones.zone_from_offsets(midnights, days.offset))
    clock = _clock(table, found, rules, stamps, blank, lambda: slots.fitting_zones(blank))
    starts = slots.instants(clock.zone, blank, _flagged(table, found, stamps.wall, order))
    texts = [f"{a}, {b}" for a, b in zip(dates, table.text(found.counters[0]), strict=True)]
    if (surplus := (starts == SKIPPED) & (slots.since >= DAY) & ~blank).any():
        row = int(surplus[order].argmax())
        remedy = f"set `timezone` to {rival}" if (rival := clock.rival()) else "remove the row"
        raise InputError(
            f"{table.where(row)}: {texts[row]} lies past the end of that day in {clock.zone}. "
            f"Check the date, or {remedy}."
        )
    shown = zones.parse_zone(rules.timezone) if rules.timezone else clock.zone
    whole_hours = (HOUR % slots.step == 0) & (len(np.unique(slots.since)) > 1)
    lengths = np.where(whole_hours, slots.step, 0)
    return RowTimes(starts[order], lengths[order], shown, texts, clock)


def _oldest_first(wall: np.ndarray) -> slice:
    steps = np.diff(wall)
    return slice(None, None, -1 if (steps < 0).sum() > (steps > 0).sum() else 1)


def _on_sundays(wall: np.ndarray) -> np.ndarray:
    """When clocks change."""
    return (wall // DAY) % 7 == 3


def _mend(
    table: InputTable, stamps: Stamps, lengths: np.ndarray, order: slice, texts: list[str]
) -> None:
    if (moved := unwrap_days(stamps)).any():
        row = int((moved[order] != 0).argmax())
        day = "next day" if moved.max() > 0 else "day before"
        journal.assume(f"{table.where(row)}: {texts[row]} and its like are read as the {day}.")
        stamps.closes_days |= bool(moved.max() > 0 and not (stamps.wall[moved > 0] % DAY).any())
    if slips := np.arange(len(table))[order][repair(stamps, lengths)].tolist():
        more = f" and {len(slips) - 1} more stamps do" if slips[1:] else " does"
        journal.assume(
            f"{table.where(slips[0])}: {texts[slips[0]]}{more} not fit in; the rows around give "
            "the time."
        )


def _marks_ends(table: InputTable, found: TimeColumns, stamps: Stamps, rules: TimeRules) -> bool:
    if rules.stamps:
        return rules.stamps == "end"
    first, last, step = stamps.wall.min(), stamps.wall.max(), _first_step(stamps.wall)
    to_midnight = first % DAY == step and last % DAY == 0 and last > first
    # From 01:00 to 00:00 may also be the days of UTC on a Central European clock.
    if found.ends_only or stamps.closes_days or (to_midnight and step < HOUR):
        journal.assume(
            f"{table.name}: each time stamp is read as the end of its interval. Set `stamps` to "
            "start to change that."
        )
        return True
    if to_midnight and step == HOUR and np.isnan(stamps.offset).all():
        journal.warn(
            f"{table.name} runs from 01:00 to midnight, and its stamps are read as starts. If they "
            "mark the ends of the hours, set `stamps` to end."
        )
    return False


def _clock(
    table: InputTable,
    found: TimeColumns,
    rules: TimeRules,
    stamps: Stamps,
    blank: np.ndarray,
    fitting: Callable[[], list[Zone]],
) -> Clock:
    title = found.titles(table)
    chosen = zones.parse_zone(rules.timezone) if rules.timezone else None
    # Numbered hours are those of a local market, so the whole header may tell which.
    spoken = words.zone_of_language(" ".join(table.header) if found.counters else title)
    signs = ClockSigns(
        table.name,
        stamps,
        title,
        blank,
        fitting,
        chosen,
        rules.usual_zone,
        spoken,
        bool(found.counters),
    )
    return signs.clock()


def _flagged(table: InputTable, found: TimeColumns, wall: np.ndarray, order: slice) -> np.ndarray:
    """The rows whose flag differs from that of their day's first row.

    So it does not matter whether the flag marks the repeated hour or summer time.
    """
    if not found.flag:
        return np.zeros(len(wall), dtype=bool)
    flags, _ = pd.factorize(table.text(found.flag)[order])
    first = pd.Series(wall).groupby(wall // DAY).transform("idxmin").to_numpy()
    return flags != flags[first]


def _check_order(table: InputTable, stamps: Stamps, starts: np.ndarray) -> None:
    """Only the order of the rows tells the two passes of a doubled hour apart."""
    unmarked = np.isnan(stamps.offset) & (starts != SKIPPED)
    wall, instants = stamps.wall[unmarked], starts[unmarked]
    if (np.diff(wall) < -HOUR).any() and len(np.unique(wall)) < len(np.unique(instants)):
        journal.warn(
            f"{table.name}: the rows are not in order of time. Of the hour that a clock change "
            "doubles, the two values may be swapped."
        )


def _first_step(times: np.ndarray) -> int:
    steps = np.diff(np.unique(times))
    return int(np.median(steps[:5])) if steps.size else HOUR


def _instants(stamps: Stamps, zone: Zone, closing: bool, flagged: np.ndarray) -> np.ndarray:
    marked = ~np.isnan(stamps.offset)
    instants = stamps.wall.copy() if marked.all() else zones.localise(stamps.wall, zone, flagged)
    instants[marked] = stamps.wall[marked] - (stamps.offset[marked] * HOUR).astype("int64")
    if not closing:
        return instants
    shifted = zones.localise(stamps.wall - _first_step(stamps.wall), zone, flagged)
    if not marked.all() and zones.unevenness(shifted) < zones.unevenness(instants):
        return shifted
    real = instants != SKIPPED
    ends = np.unique(instants[real])
    step = _first_step(ends)
    lengths = np.append(step, np.diff(ends))
    # After missing rows an interval is no longer than its neighbours.
    longest = np.maximum(np.append(step, lengths[:-1]), np.append(lengths[1:], 0))
    instants[real] -= np.minimum(lengths, longest)[np.searchsorted(ends, instants[real])]
    return instants


def _shown_zone(
    table: InputTable, found: TimeColumns, rules: TimeRules, starts: np.ndarray, zone: Zone
) -> Zone:
    """The zone in which the series is handed on, and in which its days begin."""
    local = _zone_of_second_column(table, found, rules, starts)
    if rules.timezone:
        return zones.parse_zone(rules.timezone)
    return table.timezone or (local if local and zone == "UTC" else zone)


def _zone_of_second_column(
    table: InputTable, found: TimeColumns, rules: TimeRules, starts: np.ndarray
) -> Zone | None:
    if not found.local or ":" not in table.take([0]).text(found.local)[0]:
        return None
    try:
        local = parse_stamps(table.text(found.local).tolist(), str, rules.date_order)
    except InputError:  # the column only adds comfort, so its faults are not the user's problem
        return None
    local.wall, starts = local.wall[starts != SKIPPED], starts[starts != SKIPPED]
    ahead = (local.wall - starts) / HOUR
    if np.abs(ahead).max(initial=0) > 14:
        journal.warn(
            f"{table.name}: the times are those of column '{found.date}'; '{found.local}' has "
            "others. If two tables stand side by side, give each a file or sheet."
        )
        return None
    usual = rules.usual_zone
    if usual and np.array_equal(zones.offsets(starts, usual), ahead):
        return usual
    return zones.zone_from_offsets(starts, ahead)


def _stated_lengths(starts: Stamps, texts: list[str], end_texts: list[str]) -> np.ndarray:
    """The length of each interval by the clock; 0 where the stated end is of no use."""
    # Most ends are written as the next start is, and need not be parsed again.
    ends = np.roll(starts.wall, -1)
    own = np.flatnonzero(list(map(ne, end_texts, [*texts[1:], None])))
    try:
        ends[own] = parse_stamps([end_texts[row] for row in own], str, starts.order).wall
    except InputError:  # the starts alone then give the lengths
        return np.zeros(len(texts), dtype="int64")
    lengths = ends - starts.wall
    lengths[(lengths < 0) & (lengths > -DAY)] += DAY  # 23:45 to 00:00 on one date
    lengths[(lengths < 0) | (lengths > DAY)] = 0
    grid = 300 * SECOND  # an end such as 00:59 or 00:14:59 includes its last minute or second
    return np.where(lengths % grid >= 0.8 * grid, -(-lengths // grid) * grid, lengths)
