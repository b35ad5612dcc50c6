"""Tables in other shapes, brought into one with a row per interval and one header."""

import re
from dataclasses import replace

import numpy as np

from oemof_caes import journal
from oemof_caes.io.money import names_amount, names_price
from oemof_caes.io.tables.header import as_text, looks_like_date, looks_like_time
from oemof_caes.io.tables.input_table import InputTable
from oemof_caes.io.tables.numerals import is_missing, is_number
from oemof_caes.io.time.columns import NOT_DELIVERY, find_time_columns, tells_time_of_day
from oemof_caes.io.time.counters import names_a_counter, number_a_day, parse_label

_DATE_IN_TEXT = re.compile(r"(?<!\d)(?:\d{4}-\d\d-\d\d|\d\d?([-./]) ?\d\d?\1 ?\d{4})(?!\d)")
_SHORTEST_DAY = 22


def one_header(table: InputTable) -> InputTable:
    """Join a second header row, above or below, where the first leaves names empty or equal."""
    header, width = table.header, len(table.header)
    above = (table.preamble[-1] if table.preamble else [""]) + [""] * width
    below = ["" if is_missing(text := as_text(cell)) else text for cell in table.cells[0]]
    worded = not any(
        is_number(cell) or looks_like_date(cell) or tells_time_of_day(cell) for cell in below
    )
    if len(table) > 1 and worded and any(below[1:]):
        upper, lower, rest = header, below, table.take(slice(1, None))
    elif any(above[1:width]) and not any(above[width:]) and _names_columns(above, header):
        upper, lower, rest = above[:width], header, replace(table, preamble=table.preamble[:-1])
    else:
        return table
    groups = list(upper)
    for position in range(2, width):
        groups[position] = groups[position] or groups[position - 1]  # merged cells
    names = [f"{group} {name}".strip() for group, name in zip(groups, lower, strict=True)]
    names[0] = lower[0] or upper[0]
    joined = replace(rest, header=names, units={})
    for old, new in zip(table.columns, joined.columns, strict=True):
        joined.units.update({new: table.units[old]} if old in table.units else {})
    return joined


def _names_columns(above: list[str], header: list[str]) -> bool:
    """Whether the row above a header is one too, rather than a note such as 'Source: X'."""
    named = [name for name in header if name]
    if above[0].endswith(":") or not named or any(map(looks_like_date, above)):
        return False
    return len(set(named)) < len(named) or (
        not header[0] and bool(above[0]) and sum(map(bool, above)) > 2
    )


def long_table(table: InputTable) -> InputTable | None:
    """A table with hours or days across the columns, or with its day in the title, unfolded."""
    across = _hours_across(table)
    others = [column for column in table.columns if column not in across]
    dated = [column for column in others if _mostly_times(table.sample(column))]
    beside = table.with_columns({column: column for column in others}) if across else None
    if beside and others and (time := find_time_columns(beside)):
        if dated:
            table = _down_to_last(table, list(map(looks_like_time, table.text(time.date))))
        return _unfolded(table, across, "hour", time.calendar or [time.date])
    if across:
        return _with_title_day(_transposed(table, across, others))
    if dated or not (hours := [c for c in others if _tells_hours(c, table.sample(c))]):
        return None
    if days := [column for column in others if looks_like_date(column)]:
        timed = [
            bool(tells_time_of_day(cell) or parse_label(cell)) for cell in table.text(hours[0])
        ]
        return _unfolded(_down_to_last(table, timed), days, "date", hours)
    return _with_title_day(table)


def _hours_across(table: InputTable) -> list[str]:
    """The columns whose titles are the times or numbers of a whole day."""
    titles = dict(zip(table.columns, table.header, strict=True))
    clocks = [column for column, title in titles.items() if tells_time_of_day(title)]
    if len(clocks) >= _SHORTEST_DAY:
        return clocks
    numbered = {column: title for column, title in titles.items() if parse_label(title)}
    return list(numbered) if number_a_day(numbered.values()) else []


def _down_to_last(table: InputTable, timed: list[bool]) -> InputTable:
    """Without the rows below the last that has a time: totals, Min, Max and the like."""
    rest = len(table) - int(np.argmax(timed[::-1]))
    first_cells = [as_text(cell) for cell in table.cells[rest:, 0]]
    return table if any(cell[:1].isdigit() for cell in first_cells) else table.take(slice(rest))


def _titles(table: InputTable, columns: list[str]) -> list[str]:
    return [table.header[table.position(column)] for column in columns]


def _mostly_times(cells: list[str]) -> bool:
    return sum(map(looks_like_time, cells)) * 2 > len(cells)


def _tells_hours(column: str, cells: list[str]) -> bool:
    clocks = sum(map(tells_time_of_day, cells)) * 2 > len(cells)
    return clocks or names_a_counter(column) or number_a_day(cells)


def _unfolded(table: InputTable, across: list[str], name: str, keys: list[str]) -> InputTable:
    """A row for each cell of the columns `across`, whose titles go to the column `name`."""
    texts = [c for c in table.columns if not any(map(is_number, table.sample(c)))]
    kept = table.with_columns(
        {c: c for c in table.columns if c in keys or (c in texts and c not in across)}
    )
    titles = np.array(_titles(table, across), dtype=object)
    values = table.with_columns({column: column for column in across}).cells
    # Day by day, so that the rows stay in order of time.
    rows, columns = np.indices(values.shape).reshape(2, -1, order="C" if name == "hour" else "F")
    if name == "hour":  # a column for the repeated hour is empty on all other days
        spare = [
            t in titles[:i] or bool(re.search(r"\d ?[Bb]\b|\dB", t)) for i, t in enumerate(titles)
        ]
        empty = np.array([not re.search(r"\d", as_text(cell)) for cell in values[rows, columns]])
        rows, columns = (index[~(np.array(spare)[columns] & empty)] for index in (rows, columns))
    cells = np.column_stack([kept.cells[rows], titles[columns], values[rows, columns]])
    notes = " ".join(cell for row in table.preamble for cell in row)
    value = "volume" if names_amount(notes) else "price" if names_price(notes) else "value"
    units = {value: unit} if (unit := table.units.get(across[0])) else {}
    header = [*kept.header, name, value]
    return replace(table, header=header, cells=cells, lines=table.lines[rows], units=units)


def _transposed(table: InputTable, across: list[str], others: list[str]) -> InputTable:
    """One day with a row for each series, as OMIE has it."""
    names = [" ".join(cells).strip() for cells in zip(*map(table.text, others), strict=True)]
    values = table.with_columns({column: column for column in across}).cells
    cells = np.column_stack([np.array(_titles(table, across), dtype=object), values.T])
    header = ["hour", *(names or [""] * len(table))]
    return replace(table, header=header, cells=cells, lines=np.zeros(len(cells), int), units={})


def _with_title_day(table: InputTable) -> InputTable | None:
    cells = [cell for row in table.preamble for cell in row]
    days = {
        match[0]
        for before, cell in zip(["", *cells], cells, strict=False)
        if not NOT_DELIVERY.search(cell.lower() if re.search(r"[^\W\d]", cell) else before.lower())
        and not re.search(r"\d:\d\d", cell)
        for match in _DATE_IN_TEXT.finditer(cell)
    }
    if len(days) != 1:
        return None
    journal.assume(f"{table.name}: the day is the one in the title.")
    dates = np.full(len(table), days.pop(), dtype=object)
    return replace(
        table, header=["date", *table.header], cells=np.column_stack([dates, table.cells])
    )
