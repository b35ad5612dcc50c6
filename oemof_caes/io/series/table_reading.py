"""One table, understood: its layout, its rows, and which columns hold times and values."""

from dataclasses import replace

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.options import SeriesOptions
from oemof_caes.io.providers.recognition import recognise
from oemof_caes.io.series import rows
from oemof_caes.io.series.columns import Columns, sort_columns
from oemof_caes.io.series.unit_search import UnitSearch, with_units_out_of_cells
from oemof_caes.io.tables.input_table import InputTable
from oemof_caes.io.time.axis import midnight
from oemof_caes.io.time.clock import Clock
from oemof_caes.io.time.columns import find_time_columns
from oemof_caes.io.time.dates import DateOrder
from oemof_caes.io.time.stamps import RowTimes, TimeRules, row_times
from oemof_caes.io.time.zones import Zone, parse_zone
from oemof_caes.io.units import STANDARD, Quantity, StatedUnit, parse_unit


class TableReading:
    """The rows of one area and auction in one table."""

    def __init__(
        self, table: InputTable, options: SeriesOptions, activation: pd.Series | None = None
    ) -> None:
        if not len(table):
            raise InputError(f"{table.name} has no rows of data.")
        self._options = options
        self.layout = layout = recognise(table, options, activation)
        table = layout.table
        self.time = time = find_time_columns(table)
        if time:
            table = rows.without_footer(table, time)
        others = [column for column in table.columns if not time or column not in time.used]
        table = with_units_out_of_cells(table, others)
        values, labels, empty = sort_columns(table, others)
        if time and not layout.area_chosen:
            table = rows.one_series(table, time, options, values, labels)
        self.table = table
        self._units = UnitSearch(layout, table, values, labels)
        self.columns = Columns(layout, table, values, labels + empty, self._units)

    def unit(self, column: str, quantity: Quantity | None) -> StatedUnit | None:
        """The unit that the user or the file gives, if it fits `quantity`."""
        place, chosen = f"{self.table.name}, column '{column}'", self._options.unit
        wanted = quantity or ("price" if self._options.exchange_rate else None)
        if not chosen:
            unit = self._units.unit(column, wanted)
        elif (unit := parse_unit(chosen)) is None:
            raise InputError(
                f"{place}: the unit '{chosen}' is not known. Use one like EUR/MWh, ct/kWh, "
                "MW, kWh, EUR/MW, EUR/MW/h or %, or leave `unit` out to keep the values."
            )
        elif (stated := self.columns.unit(column)) and stated.text != unit.text:
            journal.assume(f"{place}: read as {unit.text}, though the file says {stated.text}.")
        if quantity == "capacity_price" and unit and unit.quantity == "price":
            unit = replace(unit, quantity=quantity)  # MW x h
        if quantity and unit and unit.quantity != quantity:
            raise InputError(
                f"{place} is in {unit.text}, but {STANDARD[quantity]} is needed here. "
                "Choose another `column`, or set `unit` if the file is wrong."
            )
        return unit

    def times(self, zone: Zone | None = None, order: DateOrder | None = None) -> RowTimes:
        """`zone` and `order` are those of the other files of the series."""
        options, layout = self._options, self.layout
        if self.time is None:
            return self._counted_times()
        if options.step and not self.time.counters:
            raise InputError(f"{self.table.name} has time stamps, so `step` has no use.")
        rules = TimeRules(
            options.timezone,
            options.date_order,
            options.stamps,
            options.step,
            layout.zone or zone,
            layout.date_order or order,
        )
        return row_times(self.table, self.time, rules, self.columns.values)

    def _counted_times(self) -> RowTimes:
        table, options = self.table, self._options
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
        starts = midnight(options.start, zone) + np.arange(len(table)) * lengths
        return RowTimes(starts, lengths, zone, [], Clock(zone))
