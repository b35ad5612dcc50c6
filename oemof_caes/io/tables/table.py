"""The one table reader. The format is told from the content, never from the file's name."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from oemof_caes import journal, plugins
from oemof_caes.errors import InputError, import_extra, suggest
from oemof_caes.io import limits
from oemof_caes.io.archives import ZIP, Unpacker, counted, files_in
from oemof_caes.io.files import decode, read_bytes
from oemof_caes.io.tables import markup, nested, workbooks
from oemof_caes.io.tables.grid import (
    Cell,
    Grid,
    GridSheet,
    check_shape,
    split_single_column,
    text_grid,
)
from oemof_caes.io.tables.input_table import InputTable, frame_table, grid_table
from oemof_caes.io.tables.market_document import market_frame

_XLS, _PARQUET = b"\xd0\xcf\x11\xe0", b"PAR1"
_JSON = re.compile(r'(?:\s|(?://|#|```).*\n)*+(\{\s*["}]|\[\s*[{\[\]"\d-])')
_XML = re.compile(r"\s*<[?!]?[A-Za-z_-][^<>]*>\s*(<|$)")
_HTML = re.compile(r"(?i)<(!doctype html|html|body)\b|<table\b.*?<tr\b", re.DOTALL)

_Content: TypeAlias = pd.DataFrame | Grid | list[GridSheet]


def read_tables(
    paths: Sequence[Path],
    sheet: str | None = None,
    expect: Sequence[str] = (),
    decimal: str | None = None,
) -> list[InputTable]:
    """A table for each file among `paths`, and for each in their folders and archives."""
    tables, cells = [], 0
    for content, name in _contents(paths):
        if isinstance(content, list):
            table = _sheet_table(content, name, sheet, expect)
        elif sheet is not None:
            raise InputError(f"{name} is not a workbook, so it has no sheet '{sheet}'.")
        elif isinstance(content, Grid):
            table = grid_table(split_single_column(content, name), name, expect)
        else:
            table = frame_table(content, name)
        cells += table.cells.size
        check_shape(1, 1, f"{name}, with the files before it,", cells)
        tables.append(replace(table, decimal=decimal))
    return tables


def read_table(
    path: str | Path,
    sheet: str | None = None,
    expect: Sequence[str] = (),
    decimal: str | None = None,
) -> InputTable:
    """The one table in a file.

    `expect` lists names of the header, which finds it below any title. `decimal` is needed only
    where no number in the file settles the decimal mark.
    """
    if Path(path).is_dir():
        raise InputError(f"{path} is a folder. Name a file in it.")
    first, *others = read_tables([Path(path)], sheet, expect, decimal)
    if others:
        raise InputError(f"{path} holds {len(others) + 1} files. Unpack it and name one of them.")
    return first


def sheet_names(path: str | Path) -> list[str]:
    """The sheets of a workbook; none for a file that is a single table."""
    content, _ = next(_contents([Path(path)]))
    return [sheet.title for sheet in content] if isinstance(content, list) else []


def _contents(paths: Sequence[Path]) -> Iterator[tuple[_Content, str]]:
    unpacker = Unpacker()

    def opened(data: bytes, name: str, depth: int) -> Iterator[tuple[_Content, str]]:
        if (frame := _plugin_frame(data, name)) is not None:
            yield frame, name
        elif (members := unpacker.members(data, name, depth)) is None:
            yield _content(data, name), name
        else:
            for member in members:
                yield from opened(*member, depth + 1)

    for file in counted(files_in(paths), "Reading the files"):
        yield from opened(read_bytes(file, limits.FILE_BYTES), str(file), 0)


def _content(data: bytes, name: str) -> _Content:
    if data.startswith(ZIP):
        return workbooks.zipped_sheets(data, name)
    if data.startswith(_XLS):
        return workbooks.calamine_sheets(data, name)
    if data.startswith(_PARQUET):
        return _parquet_frame(data, name)
    text = decode(data, name)
    if start := _JSON.match(text):
        document = text[start.start(1) :].rstrip().removesuffix("```")
        return nested.nested_sheets(nested.parse_json(document, name), name)
    if _HTML.search(text[:5000]) and "<Workbook" not in text[:5000]:
        return markup.html_sheets(text, name)
    if not _XML.match(text) and not text.lstrip().startswith("<!DOCTYPE"):
        return text_grid(text, name)
    root = markup.parse_xml(text, name)
    if root.tag.endswith("MarketDocument"):
        return market_frame(root, name)
    if root.tag == "Workbook":
        return workbooks.xml_spreadsheet_sheets(root, name)
    return nested.nested_sheets(nested.xml_data(root), name)


def _plugin_frame(content: bytes, name: str) -> pd.DataFrame | None:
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


def _parquet_frame(data: bytes, name: str) -> pd.DataFrame:
    parquet = import_extra("pyarrow.parquet", "parquet", f"Reading {name}")
    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        check_shape(file.metadata.num_rows, file.metadata.num_columns, name)
        return file.read().to_pandas()
    except InputError:
        raise
    except Exception as error:  # pyarrow's errors share no base with Python's
        raise InputError(f"{name} cannot be read as Parquet ({error}). Write it again.") from None


def _sheet_table(
    sheets: list[GridSheet], name: str, wanted: str | None, expect: Sequence[str]
) -> InputTable:
    if not sheets:
        raise InputError(f"{name} is empty.")
    if wanted is None:
        named = [_sheet_with_data(sheets, name)]
    else:
        named = [s for s in sheets if s.title.strip().casefold() == wanted.strip().casefold()]
    if not named:
        titles = [sheet.title for sheet in sheets]
        raise InputError(f"{name} has no sheet '{wanted}'. {suggest(str(wanted), titles)}")
    grid = split_single_column(named[0].grid(None), name)
    return grid_table(grid, f"{name}, sheet '{named[0].title}'" if sheets[1:] else name, expect)


def _sheet_with_data(sheets: list[GridSheet], name: str) -> GridSheet:
    """The only visible sheet that holds a table."""
    visible = [sheet for sheet in sheets if not sheet.hidden]
    if len(visible) < 2:
        return (visible or sheets)[0]
    heads = [(sheet, sheet.grid(100).rows[:100]) for sheet in visible]
    tables = [
        sheet
        for sheet, rows in heads
        if sum(len(row) > 1 and any(map(_holds_figure, row)) for row in rows) > 1
    ] or [sheet for sheet, rows in heads if rows]
    if len(tables) > 1:
        titles = ", ".join(sheet.title for sheet in tables)
        raise InputError(
            f"{name} has several sheets with data: {titles}. Set `sheet` to one of them."
        )
    chosen = (tables or visible)[0]
    journal.assume(f"{name}: the sheet '{chosen.title}' is read, as no other holds a table.")
    return chosen


def _holds_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(re.fullmatch(r"[-+\d.,:/ T]+", cell))
