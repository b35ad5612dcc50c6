"""EPEX SPOT's matrix with a row per day and a column per hour, and tables like it."""

import re
from dataclasses import replace

import numpy as np

from oemof_caes.io.series.layout import Layout
from oemof_caes.io.series.options import SeriesOptions
from oemof_caes.io.series.units import parse_unit
from oemof_caes.io.tables.header import key, looks_like_date
from oemof_caes.io.tables.table import InputTable
from oemof_caes.io.time.axis import HOUR
from oemof_caes.io.time.dates import parse_stamps
from oemof_caes.io.time.zones import CENTRAL_EUROPE

_HOUR = re.compile(r"(?:hour|stunde|he|h)?(\d\d?)(?:00){0,2}([ab])?(?:q([1-4]))?")


def recognise(table: InputTable, options: SeriesOptions) -> Layout | None:
    """'Hour 1' starts at midnight. 'Hour 3B' is the hour that the autumn change repeats."""
    hours = {c: match for c in table.columns if (match := _HOUR.fullmatch(key(c)))}
    numbers = sorted({int(match[1]) for match in hours.values()})
    if numbers not in (list(range(24)), list(range(1, 25))) or not looks_like_date(
        table.text(0)[0]
    ):
        return None
    epex = key(table.columns[0]) == "deliveryday"
    days = parse_stamps(
        table.text(0).tolist(),
        lambda row: table.where(row, 0),
        options.date_order,
        "day-first" if epex else None,
    ).wall
    order = np.argsort(days, kind="stable")
    since_midnight = [
        (int(match[1]) - numbers[0]) * HOUR + (int(match[3] or 1) - 1) * HOUR // 4
        for match in hours.values()
    ]
    values = np.column_stack([table.numbers(column) for column in hours])[order]
    keep = ~(np.isnan(values) & [match[2] == "b" for match in hours.values()])
    wall = (days[order, None] + since_midnight)[keep]
    cells = np.empty((keep.sum(), 2), dtype=object)
    cells[:, 0] = np.datetime_as_string(wall.view("M8[ns]"), unit="m").tolist()
    cells[:, 1] = values[keep].tolist()
    remark = " ".join(cell for row in table.preamble for cell in row)
    name = "volume" if "volume" in remark.lower() else "price" if epex else "value"
    lines = np.repeat(table.lines[order], keep.sum(axis=1))
    long = replace(table, header=["time", name], cells=cells, lines=lines, units={})
    unit = parse_unit(remark)
    if currency := re.search(r"(?i)currency\W+([A-Z]{3})", remark):
        unit = parse_unit(f"{currency[1]}/MWh")
    units = {name: unit.text} if unit else {}
    if epex:
        return Layout("EPEX SPOT day-by-hour matrix", long, CENTRAL_EUROPE, units=units)
    return Layout("day-by-hour matrix", long, units=units)
