"""From a table to series: rows in order of time, values in standard units, no gaps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io import limits
from oemof_caes.io.providers.recognition import recognise
from oemof_caes.io.series import rows
from oemof_caes.io.series.columns import Columns
from oemof_caes.io.series.gaps import close_gaps
from oemof_caes.io.series.options import SeriesOptions
from oemof_caes.io.series.units import STANDARD, Quantity, StatedUnit, parse_unit
from oemof_caes.io.tables.table import InputTable
from oemof_caes.io.time.axis import HOUR, from_nanoseconds, interval_ends, nanoseconds, show
from oemof_caes.io.time.columns import find_time_columns
from oemof_caes.io.time.stamps import RowTimes, TimeRules, row_times, skipped_error
from oemof_caes.io.time.zones import SKIPPED, parse_zone


@dataclass
class _Axis:
    """The intervals within the chosen period, oldest first, and the table's row for each."""

    index: pd.DatetimeIndex
    ends: np.ndarray
    rows: np.ndarray
    repeats: np.ndarray  # pairs of rows that have the same time


class Reading:
    """A table, understood as series over one time axis."""

    def __init__(
        self, table: InputTable, options: SeriesOptions, activation: pd.Series | None = None
    ) -> None:
        if not len(table):
            raise InputError(f"{table.name} has no rows of data.")
        self.options = options
        self.layout = recognise(table, options, activation)
        table = self.layout.table
        self._time = time = find_time_columns(table)
        if time:
            self.layout.table = table = rows.without_footer(table, time)
        self.columns = Columns(self.layout, time.used if time else set())
        if time and not self.layout.area_chosen:
            if options.area:
                table = rows.one_area(table, time, options.area, self.columns.labels)
            table = rows.one_auction(table, options.auction, self.columns.values)
            table = rows.one_area(table, time, None, self.columns.labels)
        self.table = table

    def series(self, name: str | None = None, quantity: Quantity | None = None) -> pd.Series:
        """The named column, or the obvious one. `attrs['unit']` gives its unit, if known."""
        axis = self._axis
        column = self.columns.default(quantity) if name is None else self.columns.named(name)
        unit = self._unit(column, quantity)
        values = self._values(column) * (unit.factor if unit else 1.0)
        if unit and unit.currency != "EUR":
            values = values * self.options.exchange_rate
        if unit and unit.per_interval:
            values = values / ((axis.ends - nanoseconds(axis.index)) / HOUR)

        def place(row: int | None) -> str:
            if row is None or not self.table.lines[axis.rows[row]]:
                return f"{self.table.name}, column '{column}'"
            return self.table.where(axis.rows[row], column)

        series = pd.Series(values, axis.index, name=column)
        series = close_gaps(series, axis.ends, self.options.fill, place)
        if quantity == "price" and not unit and 0 < series.abs().max() < 2:
            journal.warn(f"{place(None)}: no price reaches 2. If they are in EUR/kWh, set `unit`.")
        series.attrs["unit"] = unit.standard if unit else STANDARD.get(quantity or "")
        return series

    def _values(self, column: str) -> np.ndarray:
        table, axis = self.table, self._axis
        values = table.take(axis.rows).numbers(column)
        for row in np.flatnonzero(self._times.starts == SKIPPED).tolist():
            if not np.isnan(table.take([row]).numbers(column)[0]):
                raise skipped_error(table, self._times, row)
        if len(axis.repeats):
            kept, again = (table.take(part).numbers(column) for part in axis.repeats.T)
            if (differ := (kept != again) & ~np.isnan(kept) & ~np.isnan(again)).any():
                first, second = sorted(axis.repeats[differ.argmax()])
                raise InputError(
                    f"{table.where(second, column)}: {self._times.texts[second]} has another value "
                    f"in line {table.lines[first]}. If a clock change repeats the hour, set "
                    f"`timezone` (it is {self._times.zone} now); otherwise remove one row."
                )
            position = np.searchsorted(
                nanoseconds(axis.index), self._times.starts[axis.repeats[:, 0]]
            )
            values[position[~np.isnan(again)]] = again[~np.isnan(again)]
            journal.assume(f"{table.name}: {len(again)} rows repeat others and are left out.")
        return values

    def _unit(self, column: str, quantity: Quantity | None) -> StatedUnit | None:
        place, chosen = f"{self.table.name}, column '{column}'", self.options.unit
        unit = self.columns.unit(column)
        if chosen:
            stated, unit = unit, parse_unit(chosen)
            if unit is None:
                raise InputError(
                    f"{place}: the unit '{chosen}' is not known. Use one like EUR/MWh, ct/kWh, "
                    "MW, kWh, EUR/MW, EUR/MW/h or %, or leave `unit` out to keep the values."
                )
            if stated and stated != unit:
                journal.assume(f"{place}: read as {unit.text}, though the file says {stated.text}.")
        if quantity == "capacity_price" and unit and unit.quantity == "price":
            unit = StatedUnit(unit.text, quantity, unit.factor, currency=unit.currency)  # MW x h
        if quantity and unit and unit.quantity != quantity:
            raise InputError(
                f"{place} is in {unit.text}, but {STANDARD[quantity]} is needed here. "
                "Choose another `column`, or set `unit` if the file is wrong."
            )
        rate = self.options.exchange_rate
        foreign = unit.currency if unit and unit.currency != "EUR" else None
        if foreign and rate is None:
            raise InputError(
                f"{place} is in {foreign}. Set `exchange_rate` (EUR per {foreign}), or choose a "
                "`column` in euros."
            )
        if rate and not foreign:
            raise InputError(f"{place}: `exchange_rate` needs a foreign `unit`, such as GBP/MWh.")
        if unit and (unit.factor != 1 or unit.per_interval or foreign):
            how = " per interval" if unit.per_interval else ""
            at = f" at {rate:g} EUR per {foreign}" if foreign else ""
            journal.assume(f"{place}: converted from {unit.text}{how} to {unit.standard}{at}.")
        elif quantity and not unit:
            journal.assume(f"{place} names no unit and is read as {STANDARD[quantity]}.")
        return unit

    @cached_property
    def _times(self) -> RowTimes:
        options, layout = self.options, self.layout
        if self._time is None:
            return self._counted_times()
        if options.step:
            raise InputError(f"{self.table.name} has time stamps, so `step` has no use.")
        rules = TimeRules(
            options.timezone, options.date_order, options.stamps, layout.zone, layout.date_order
        )
        return row_times(self.table, self._time, rules)

    def _counted_times(self) -> RowTimes:
        table, options = self.table, self.options
        if not (options.step and options.start):
            raise InputError(
                f"{table.name} has no column of dates; its first row of data is "
                f"'{' | '.join(map(str, table.cells[0][:6]))[:80]}'. Add times such as "
                "2024-01-31 13:00, or set `start` and `step` (hours per row)."
            )
        if not 1 / 3600 <= options.step <= 500_000 / len(table):
            raise InputError(f"{table.name}: a `step` of {options.step:g} hours is out of range.")
        if (blank := np.diff(table.lines) > 1).any():
            raise InputError(
                f"{table.where(int(blank.argmax()) + 1)}: an empty line comes before this one. "
                "With no time column, each line must hold a value."
            )
        if not options.timezone:
            journal.assume(f"{table.name} starts at midnight UTC. Set `timezone` to change that.")
        zone = parse_zone(options.timezone or "UTC")
        lengths = np.full(len(table), round(options.step * 3600) * 10**9)
        starts = _midnight(options.start, zone) + np.arange(len(table)) * lengths
        return RowTimes(starts, lengths, zone, [])

    @cached_property
    def _axis(self) -> _Axis:
        table, times = self.table, self._times
        real = np.flatnonzero(times.starts != SKIPPED)
        if not real.size:
            raise skipped_error(table, times, 0)
        starts, first, inverse = np.unique(times.starts[real], True, True)
        if len(starts) > limits.STEPS:
            raise InputError(f"{table.name} has more than the limit of {limits.STEPS:,} steps.")
        index, order = from_nanoseconds(starts, times.zone), real[first]
        stated = times.lengths[order]
        ends = np.where(stated > 0, starts + stated, interval_ends(index))
        inside = self._period(index, ends)
        if (overlap := inside[:-1] & (ends[:-1] > starts[1:])).any():
            row, other = order[overlap.argmax()], order[overlap.argmax() + 1]
            raise InputError(
                f"{table.where(row)}: this interval overlaps the one in line {table.lines[other]}. "
                "If the file holds hours and quarter-hours for the same time, keep one kind."
            )
        lengths = (ends - starts)[inside]
        if (odd := (lengths != np.median(lengths)) & (lengths % (HOUR // 12) != 0)).any():
            row = order[inside][odd.argmax()]
            journal.warn(
                f"{table.where(row)}: the steps are uneven; this one lasts "
                f"{lengths[odd.argmax()] * 60 / HOUR:.4g} minutes. Check the time stamps."
            )
        repeated = (order[inverse] != real) & inside[inverse]
        repeats = np.column_stack([order[inverse][repeated], real[repeated]])
        return _Axis(index[inside], ends[inside], order[inside], repeats)

    def _period(self, index: pd.DatetimeIndex, ends: np.ndarray) -> np.ndarray:
        """The intervals between `start` and `end`, both of which the table must cover."""
        starts, start, end = nanoseconds(index), self.options.start, self.options.end
        first = _midnight(start, index.tz) if start else starts[0]
        last = _midnight(end, index.tz) if end else ends[-1]
        inside = (ends > first) & (starts < last)
        if not inside.any() or starts[inside][0] > first or ends[inside][-1] < last:
            span = [show(t) for t in from_nanoseconds(np.array([starts[0], ends[-1]]), index.tz)]
            within = starts[0] <= first < last <= ends[-1]
            raise InputError(
                f"{self.table.name} runs from {span[0]} to {span[1]} and "
                f"{'lacks rows at an end of' if within else 'does not cover'} the period from "
                f"{start or 'its start'} to {end or 'its end'}. Change `start` and `end` (which is "
                "not included), or the `timezone` in which days begin."
            )
        return inside


def _midnight(day: object, zone: object) -> int:
    local = pd.DatetimeIndex([day]).tz_localize(zone, np.array([True]), "shift_forward")
    return int(nanoseconds(local)[0])
