"""The raw rows of a text file or a sheet, before any has a meaning."""

import csv
import datetime as dt
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import pandas as pd

from oemof_caes.errors import InputError
from oemof_caes.io import limits

Cell = str | float  # a number is a float only where the format itself says so

_DELIMITERS = "\t;|,"  # a comma comes last: it may be a decimal mark between other delimiters


@dataclass
class Grid:
    """The rows that are not empty, each with its line number."""

    rows: list[Sequence[Cell]]
    lines: list[int]
    delimiter: str | None = None
    has_header: bool = False  # the format itself says that the first row is one


@dataclass
class GridSheet:
    """One of several tables in a file."""

    title: str
    grid: Callable[[int | None], Grid]  # reads all rows, or at least so many
    hidden: bool = False

    @classmethod
    def of(cls, title: str, grid: Grid) -> "GridSheet":
        """A sheet that has been read already."""
        return cls(title, lambda _: grid)


def check_depth(depth: int, name: str) -> None:
    """Refuse data that are nested past the limit."""
    if depth > limits.DEPTH:
        raise InputError(f"{name} is nested deeper than the limit of {limits.DEPTH} levels.")


def check_shape(rows: int, columns: int, name: str, cells: int | None = None) -> None:
    """Refuse a table past the limits."""
    for size, limit, what in (
        (rows, limits.ROWS, "rows"),
        (columns, limits.COLUMNS, "columns"),
        (rows * columns if cells is None else cells, limits.CELLS, "cells"),
    ):
        if size > limit:
            raise InputError(
                f"{name} has more than the limit of {limit:,} {what}. Keep only what is needed."
            )


def text_grid(text: str, name: str) -> Grid:
    """Split delimited text. The delimiter is Excel's `sep=` line, or else found from the rows."""
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    count = text.count("\n")
    check_shape(count, text.count(delimiter) // (count + 1) + 1, name)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    grid, line = Grid([], [], delimiter), 1
    try:
        for row in reader:
            if reader.line_num > line and any(delimiter in cell for cell in row):
                _check_quotes(text, line, reader.line_num, delimiter)
            if row and (row[0].strip() or "".join(row).strip()):
                grid.rows.append(tuple(row))  # which the garbage collector need not visit
                grid.lines.append(line)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'{name}, line {line}: a cell does not end. Close or remove its quotation mark (").'
        ) from None
    return grid


def split_single_column(grid: Grid, name: str) -> Grid:
    """A CSV file that a spreadsheet opened with the wrong delimiter lies whole in column A."""
    one_column = all(len(row) == 1 and isinstance(row[0], str) for row in grid.rows)
    if grid.has_header or not grid.rows or not one_column:
        return grid
    lines = dict(zip(grid.lines, grid.rows, strict=True))
    text = "\n".join(str(lines.get(line, [""])[0]) for line in range(1, grid.lines[-1] + 1))
    return text_grid(text, name)


def _check_quotes(text: str, first: int, last: int, delimiter: str) -> None:
    """A stray quotation mark swallows the rows below it; the strict reader notices that."""
    lines = text.split("\n", last)[first - 1 : last]
    list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))


def _delimiter(text: str) -> str:
    lines = [line for line in text[:500_000].split("\n")[:300] if line.strip()]
    lines = [re.sub(r'"[^"]*"', "", line) for line in lines if not line.startswith("#")]
    lines = [line.strip(" \t") if line.count("\t") < 2 and ";" in line else line for line in lines]
    split = {mark: sum(mark in line.rstrip("\t") for line in lines) for mark in _DELIMITERS}
    one_column = lines[1:] and "," not in lines[0]
    if one_column and all(re.fullmatch(r"-?[\d.]+(,\d+)?", line) for line in lines[1:]):
        return ";"
    if split["|"] < max(split.values()):  # as in ENTSO-E's BZN|DE-LU
        split["|"] = -1
    return next(mark for mark in _DELIMITERS if split[mark] >= 0.6 * max(split.values()))


def typed_grid(rows: Iterable[Sequence[object]], name: str, first_line: int = 1) -> Grid:
    """Rows of typed values, as a workbook has them."""
    grid, width = Grid([], []), 0
    for line, values in enumerate(rows, first_line):
        width = max(width, len(values))
        check_shape(line, width, name, len(grid.rows) * width)
        row = [to_cell(value) for value in values]
        while row and isinstance(row[-1], str) and not row[-1].strip():
            row.pop()
        if row:
            grid.rows.append(row)
            grid.lines.append(line)
    return grid


def to_cell(value: object) -> Cell:
    """A typed value as a cell: numbers become floats, times become ISO text."""
    if isinstance(value, str):
        return value
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, int | float | Decimal):
        return "" if value != value else float(value)
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
