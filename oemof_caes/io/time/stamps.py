"""The interval of each row of a table, as instants."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.tables.table import Column, InputTable
from oemof_caes.io.time import zones
from oemof_caes.io.time.axis import DAY, HOUR, SECOND, first_instants, from_nanoseconds
from oemof_caes.io.time.columns import TimeColumns, stamp_texts
from oemof_caes.io.time.dates import DateOrder, Stamps, parse_stamps
from oemof_caes.io.time.stamp_repairs import repair
from oemof_caes.io.time.zones import CENTRAL_EUROPE, SKIPPED, Zone


@dataclass(frozen=True)
class TimeRules:
    """What the user set, and what the publisher of a file usually does."""

    timezone: str | None = None
    date_order: DateOrder | None = None
    stamps: str | None = None
    usual_zone: Zone | None = None
    usual_order: DateOrder | None = None


@dataclass
class RowTimes:
    """For each row, in the order of the table."""

    starts: np.ndarray  # UTC nanoseconds; SKIPPED where the clock jumps over the stamp
    lengths: np.ndarray  # nanoseconds; 0 where the table does not say
    zone: Zone
    texts: list[str]


def read_times(table: InputTable, column: Column, timezone: str | None = None) -> pd.DatetimeIndex:
    """One column of time stamps as a zone-aware index, in the order of the rows."""
    if not len(table):
        raise InputError(f"{table.name} has no rows below its header.")
    found = TimeColumns(table.columns[table.position(column)])
    times = row_times(table, found, TimeRules(timezone))
    if (skipped := times.starts == SKIPPED).any():
        raise skipped_error(table, times, int(skipped.argmax()))
    return from_nanoseconds(times.starts, times.zone)


def skipped_error(table: InputTable, times: RowTimes, row: int) -> InputError:
    """The error for a row whose time does not exist."""
    return InputError(
        f"{table.where(row)}: {times.texts[row]} does not exist in {times.zone}, where the clock "
        "skips that hour. If the file ignores summer time, set `timezone` to a constant offset "
        "such as UTC+1."
    )


def row_times(table: InputTable, found: TimeColumns, rules: TimeRules) -> RowTimes:
    """Read the time columns."""
    texts, end_texts = stamp_texts(table, found)
    stamps = parse_stamps(
        texts, lambda row: table.where(row, found.date), rules.date_order, rules.usual_order
    )
    elapsed = None
    if found.counter:
        stamps.wall, elapsed = _count_from_midnight(table, found.counter, stamps.wall)
    steps = np.diff(stamps.wall)
    order = slice(None, None, -1 if (steps < 0).sum() > (steps > 0).sum() else 1)  # oldest first
    lengths = np.zeros(len(table), dtype="int64")
    if end_texts:
        lengths = _stated_lengths(stamps, end_texts)[order]
    stamps = replace(stamps, wall=stamps.wall[order], offset=stamps.offset[order])
    if slips := np.arange(len(table))[order][repair(stamps, lengths)].tolist():
        more = f" and {len(slips) - 1} more stamps do" if slips[1:] else " does"
        journal.assume(
            f"{table.where(slips[0])}: {texts[slips[0]]}{more} not fit in; the rows around give "
            "the time."
        )
    closing = found.ends_only or stamps.closes_days if not rules.stamps else rules.stamps == "end"
    closing = closing and not end_texts and not found.counter
    if closing and not rules.stamps:
        journal.assume(f"{table.name}: each time stamp is read as the end of its interval.")
    if elapsed is not None:
        rules = replace(rules, usual_zone=rules.usual_zone or CENTRAL_EUROPE)
    zone = _clock_zone(table, found, stamps, rules, closing)
    if elapsed is None:
        starts = _instants(stamps, zone, closing)
    else:
        starts = first_instants(stamps.wall - elapsed[order], zone) + elapsed[order]
    _check_order(table, stamps, starts)
    if end_texts:
        # Near a clock change, files often state the end wrongly.
        near = np.where(starts == SKIPPED, stamps.wall, starts)
        lengths[zones.offsets(near - HOUR, zone) != zones.offsets(near + lengths + HOUR, zone)] = 0
    shown = _shown_zone(table, found, rules, starts[order], zone)
    return RowTimes(starts[order], lengths[order], shown, texts)


def _check_order(table: InputTable, stamps: Stamps, starts: np.ndarray) -> None:
    """Only the order of the rows tells the two passes of a doubled hour apart."""
    unmarked = np.isnan(stamps.offset) & (starts != SKIPPED)
    wall, instants = stamps.wall[unmarked], starts[unmarked]
    if (np.diff(wall) < -HOUR).any() and len(np.unique(wall)) < len(np.unique(instants)):
        journal.warn(
            f"{table.name}: the rows are not in order of time. Of the hour that a clock change "
            "doubles, the two values may be swapped."
        )


def _count_from_midnight(
    table: InputTable, column: str, days: np.ndarray
) -> tuple[np.ndarray, np.ndarray | None]:
    """Clock times from numbered hours; also the time since midnight, if that is what they count."""
    number = table.numbers(column, required=True)
    first = 0 if number.min() == 0 else 1
    most = number.max() - first + 1
    if most > 100 or (wrong := number != np.round(np.abs(number))).any():
        row = int(number.argmax() if most > 100 else wrong.argmax())
        raise InputError(f"{table.where(row, column)}: not an hour or quarter-hour of a day.")
    step = HOUR // (1 if most <= 25 else 2 if most <= 50 else 4)
    journal.assume(
        f"{table.name}: in column '{column}', {first} is read as the {step // (60 * SECOND)} "
        "minutes from midnight."
    )
    since = (number - first).astype("int64") * step
    if minute := table.find("minute", "min"):
        since += table.numbers(minute, required=True).astype("int64") * 60 * SECOND
    # Days of 23 or 25 hours that are numbered without a break count elapsed time.
    last = pd.Series(since).groupby(days).max().to_numpy()[:-1] + step
    counts_on = since.max() >= DAY or (last == DAY - HOUR).any()
    return days + since, since if counts_on else None


def _clock_zone(
    table: InputTable, found: TimeColumns, stamps: Stamps, rules: TimeRules, closing: bool
) -> Zone:
    """The zone of the file's clock: as the file states it, as the user set it, or assumed."""
    chosen = zones.parse_zone(rules.timezone) if rules.timezone else None
    marked = ~np.isnan(stamps.offset)
    if len(stamps.names) == 1 and (name := next(iter(stamps.names))) in zones.ABBREVIATIONS:
        # Some files write CET all year round for a clock that does change.
        zone = zones.ABBREVIATIONS[name]
        if marked.all() and zones.explains(stamps.wall, zone) > 0:
            stamps.offset[:] = np.nan
            return zone
    if marked.all():
        instants = stamps.wall - (stamps.offset * HOUR).astype("int64")
        return zones.zone_from_offsets(instants, stamps.offset)
    title = found.titles(table)
    named = [zones.ABBREVIATIONS[name] for name in stamps.names if name in zones.ABBREVIATIONS]
    if stated := zones.zone_in_title(title) or next(iter(named), None):
        return _stated_zone(table, title, stamps, stated, chosen)
    if chosen or rules.usual_zone:
        if not chosen:
            journal.assume(f"{table.name}: times are read as {rules.usual_zone}.")
        return chosen or rules.usual_zone or "UTC"
    shown = zones.zone_from_changes(stamps.wall)
    if closing and not shown:
        shown = zones.zone_from_changes(stamps.wall - _first_step(stamps.wall))
    german = re.search(r"(?i)datum|zeit", title) and not zones.explains(stamps.wall, CENTRAL_EUROPE)
    assumed = shown or (CENTRAL_EUROPE if german else "UTC")
    reason = ", whose clock changes they show" if shown else ""
    journal.assume(
        f"{table.name} names no time zone, so its times are read as {assumed}{reason}. "
        "Set `timezone` to change that."
    )
    return assumed


def _stated_zone(
    table: InputTable, title: str, stamps: Stamps, stated: Zone, chosen: Zone | None
) -> Zone:
    """'CET' alone in a header may mean the local clock, or winter time all year."""
    if not isinstance(stated, str) or stated == "UTC" or re.search(r"(?i)EST|MESZ|BST|/", title):
        return stated
    winter = zones.fixed_zone(zones.offsets(np.array([1_700_000_000 * SECOND]), stated)[0])
    if chosen == winter:
        return winter
    skipped = zones.localise(stamps.wall, stated) == SKIPPED
    # An empty row in place of the skipped hour still means the local clock.
    if zones.explains(stamps.wall, stated) < 0 and not _rows_are_blank(table, skipped):
        journal.assume(f"{table.name}: the clock never changes, so it is read as {winter}.")
        return winter
    return stated


def _rows_are_blank(table: InputTable, rows: np.ndarray) -> bool:
    def filled(part: InputTable) -> int:
        return max(sum(bool(re.search(r"\d", str(cell))) for cell in row) for row in part.cells)

    if not rows.any():
        return False
    # The table may run from newest to oldest.
    fullest = filled(table.take(slice(200)))
    return min(filled(table.take(rows)), filled(table.take(rows[::-1]))) < fullest


def _first_step(times: np.ndarray) -> int:
    steps = np.diff(np.unique(times))
    return int(np.median(steps[:5])) if steps.size else HOUR


def _instants(stamps: Stamps, zone: Zone, closing: bool) -> np.ndarray:
    marked = ~np.isnan(stamps.offset)
    instants = stamps.wall.copy() if marked.all() else zones.localise(stamps.wall, zone)
    instants[marked] = stamps.wall[marked] - (stamps.offset[marked] * HOUR).astype("int64")
    if not closing:
        return instants
    # The hour before a clock change is said to end at 02:00 in some files, at 03:00 in others.
    shifted = zones.localise(stamps.wall - _first_step(stamps.wall), zone)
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


def _stated_lengths(starts: Stamps, texts: list[str]) -> np.ndarray:
    """The length of each interval by the clock; 0 where the stated end is of no use."""
    try:
        ends = parse_stamps(texts, str, starts.order)
    except InputError:  # the starts alone then give the lengths
        return np.zeros(len(texts), dtype="int64")
    lengths = ends.wall - starts.wall
    lengths[(lengths < 0) & (lengths > -DAY)] += DAY  # 23:45 to 00:00 on one date
    lengths[(lengths < 0) | (lengths > DAY)] = 0
    grid = 300 * SECOND  # an end such as 00:59 or 00:14:59 includes its last minute or second
    return np.where(lengths % grid >= 0.8 * grid, -(-lengths // grid) * grid, lengths)
