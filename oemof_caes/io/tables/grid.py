"""The raw rows of a text file, a workbook or a Parquet file, before any has a meaning."""

import csv
import datetime as dt
import io
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING

import pandas as pd

from oemof_caes import journal, plugins
from oemof_caes.errors import InputError, import_extra, suggest
from oemof_caes.io import limits

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet.worksheet import Worksheet

Cell = str | float  # a number is a float only where the format itself says so

_DELIMITERS = "\t;|,"  # a comma comes last: it may be a decimal mark between other delimiters


@dataclass
class Grid:
    """The rows that are not empty, each with its line number."""

    rows: list[Sequence[Cell]]
    lines: list[int]
    delimiter: str | None = None
    sheet: str | None = None


def check_shape(rows: int, columns: int, name: str) -> None:
    """Refuse a table past the limits."""
    for size, limit, what in (
        (rows, limits.ROWS, "rows"),
        (columns, limits.COLUMNS, "columns"),
        (rows * columns, limits.CELLS, "cells"),
    ):
        if size > limit:
            raise InputError(
                f"{name} has more than the limit of {limit:,} {what}. Keep only what is needed."
            )


def text_grid(text: str, name: str) -> Grid:
    """Split delimited text. The delimiter is Excel's `sep=` line, or else found from the rows."""
    if re.match(r"\s*(<(!doctype|html|\?xml)|[{\[]\s*[\"{\[])", text[:200], re.IGNORECASE):
        raise InputError(f"{name} holds HTML, XML or JSON. Download the table as CSV or xlsx.")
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
    if not grid.rows or not all(len(row) == 1 and isinstance(row[0], str) for row in grid.rows):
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


@contextmanager
def _opened(data: bytes, name: str) -> Iterator["Workbook"]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
        try:
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            try:
                yield book
            finally:
                book.close()
        except InputError:
            raise
        except Exception as error:  # a damaged workbook can raise nearly anything
            raise InputError(
                f"{name} cannot be read as a workbook ({error}). Save it again as .xlsx or .csv."
            ) from None


def workbook_sheets(data: bytes, name: str) -> list[str]:
    """The names of a workbook's sheets."""
    with _opened(data, name) as book:
        return [sheet.title for sheet in book.worksheets]


def workbook_grid(data: bytes, name: str, sheet: str | None) -> Grid:
    """The named sheet, or else the only visible one that holds a table."""
    with _opened(data, name) as book:
        sheets = {page.title: page for page in book.worksheets}
        if sheet is None:
            sheet = _sheet_with_data(sheets, name)
        titles = [t for t in sheets if t.strip().casefold() == sheet.strip().casefold()]
        if not titles:
            raise InputError(f"{name} has no sheet '{sheet}'. {suggest(sheet, sheets)}")
        grid = _sheet_grid(sheets[titles[0]], name)
    grid = split_single_column(grid, name)
    grid.sheet = titles[0] if len(sheets) > 1 else None
    return grid


def _sheet_with_data(sheets: dict[str, "Worksheet"], name: str) -> str:
    visible = [title for title, page in sheets.items() if page.sheet_state == "visible"]
    if len(visible) < 2:
        return (visible or list(sheets))[0]
    heads = {title: _sheet_grid(sheets[title], name, 100).rows for title in visible}
    tables = [
        title
        for title, rows in heads.items()
        if sum(len(row) > 1 and any(_holds_figure(cell) for cell in row) for row in rows) > 1
    ] or [title for title, rows in heads.items() if rows]
    if len(tables) > 1:
        raise InputError(
            f"{name} has several sheets with data: {', '.join(tables)}. Set `sheet` to one of them."
        )
    chosen = (tables or visible)[0]
    journal.assume(f"{name}: the sheet '{chosen}' is read, as no other holds a table.")
    return chosen


def _holds_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(re.fullmatch(r"[-+\d.,:/ T]+", cell))


def _sheet_grid(page: "Worksheet", name: str, last_row: int | None = None) -> Grid:
    page.reset_dimensions()  # some exporters state A1:A1 whatever the sheet holds
    grid, width = Grid([], []), 0
    for line, values in enumerate(page.iter_rows(max_row=last_row, values_only=True), 1):
        width = max(width, len(values))
        check_shape(line, 1, name)
        check_shape(len(grid.rows), width, name)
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


def parquet_frame(data: bytes, name: str) -> pd.DataFrame:
    """A Parquet file as a frame."""
    parquet = import_extra("pyarrow.parquet", "parquet", f"Reading {name}")
    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        check_shape(file.metadata.num_rows, file.metadata.num_columns, name)
        return file.read().to_pandas()
    except InputError:
        raise
    except Exception as error:  # pyarrow's errors share no base with Python's
        raise InputError(f"{name} cannot be read as Parquet ({error}). Write it again.") from None


def plugin_frame(content: bytes, name: str) -> pd.DataFrame | None:
    """The table of the first reader in the group `oemof_caes.readers` that takes the file."""
    for entry in plugins.names("readers"):
        read: Callable[[bytes, str], object] = plugins.load("readers", entry, Callable)  # type: ignore[arg-type]
        try:
            if (found := read(content, name)) is not None:
                journal.assume(f"{name} is read by the reader '{entry}'.")
                return pd.DataFrame(found)
        except Exception as error:  # another package's code may raise anything
            raise InputError(f"{name}: the reader '{entry}' failed: {error}") from error
    return None
