"""The sheets of xlsx, xls and OpenDocument workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from xml.etree.ElementTree import Element

from oemof_caes.errors import InputError
from oemof_caes.io import limits
from oemof_caes.io.archives import unpacking
from oemof_caes.io.files import check_size
from oemof_caes.io.tables.grid import Grid, GridSheet, check_shape, typed_grid
from oemof_caes.io.tables.markup import parse_xml

_ABSOLUTE_REFERENCE = re.compile(rb' r="\$([A-Z]+)\$?(\d+)"')


@contextmanager
def _reading(name: str) -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # damage can raise anything, calamine's panics included
            raise InputError(
                f"{name} cannot be read as a workbook ({error}). Save it again as .xlsx or .csv, "
                "without a password."
            ) from None


def zipped_sheets(data: bytes, name: str) -> list[GridSheet]:
    """The sheets of an xlsx or OpenDocument file."""
    with unpacking(name), zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        check_size(size, limits.UNPACKED_BYTES, f"{name}, once unpacked,")
        parts = {part: archive.read(part) for part in archive.namelist()}
    if any(b"<!ENTITY" in content.replace(b"\0", b"") for content in parts.values()):
        raise InputError(f"{name} declares XML entities, which are not read. Save it again.")
    if "mimetype" in parts:
        _check_extents(parse_xml(parts.get("content.xml", b""), name), name)
        return calamine_sheets(data, name)
    if any(b' r="$' in content for content in parts.values()):
        data = _with_plain_references(parts)
    return _xlsx_sheets(data, name)


def _with_plain_references(parts: dict[str, bytes]) -> bytes:
    """EPEX SPOT's exporter addresses cells as $A$2, which Excel takes and no library does."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for part, content in parts.items():
            archive.writestr(part, _ABSOLUTE_REFERENCE.sub(rb' r="\1\2"', content))
    return data.getvalue()


def _xlsx_sheets(data: bytes, name: str) -> list[GridSheet]:
    # Unlike calamine, openpyxl streams the rows and tells #REF! from an empty cell.
    import openpyxl

    with _reading(name):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)

    def grid(title: str, most: int | None) -> Grid:
        with _reading(name):
            book[title].reset_dimensions()  # some exporters state A1:A1 whatever the sheet holds
            return typed_grid(book[title].iter_rows(max_row=most, values_only=True), name)

    return [
        GridSheet(page.title, partial(grid, page.title), page.sheet_state != "visible")
        for page in book.worksheets
    ]


def calamine_sheets(data: bytes, name: str) -> list[GridSheet]:
    """The sheets of an xls or OpenDocument file."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _reading(name):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def grid(title: str, most: int | None) -> Grid:
        with _reading(name):
            page = book.get_sheet_by_name(title)
            check_shape(page.total_height, page.total_width, name)
            return typed_grid(page.to_python(skip_empty_area=False, nrows=most), name)

    return [
        GridSheet(page.name, partial(grid, page.name), page.visible != SheetVisibleEnum.Visible)
        for page in book.sheets_metadata
        if page.typ == SheetTypeEnum.WorkSheet
    ]


def _check_extents(content: Element, name: str) -> None:
    """calamine lays out every repeated cell, and ends the process if memory runs out."""
    cells = 0
    for table in content.iter("table"):
        rows = list(table.iter("table-row"))
        widths = [
            _extent(row, "number-columns-repeated", [len(c) or c.get("value-type") for c in row])
            for row in rows
        ]
        height = _extent(rows, "number-rows-repeated", widths)
        check_shape(height, max(widths, default=0), name)
        cells += height * max(widths, default=0)
    check_shape(1, 1, name, cells)


def _extent(items: Iterable[Element], repeat: str, filled: Sequence[object]) -> int:
    """The position of the last filled one of items that each stand for several."""
    position = last = 0
    for item, holds in zip(items, filled, strict=True):
        count = item.get(repeat, "1")
        position += int(count[:12]) if count.isdecimal() else 1
        last = position if holds else last
    return last


def xml_spreadsheet_sheets(root: Element, name: str) -> list[GridSheet]:
    """The sheets of Excel 2003's XML format, which web sites serve as .xls."""

    def rows(page: Element) -> Iterator[list[object]]:
        for row in page.iter("Row"):
            cells: list[object] = []
            for cell in row.iter("Cell"):
                position = int(cell.get("Index", len(cells) + 1))
                span = int(cell.get("MergeAcross", 0))
                check_shape(1, position + span, name)
                text = "".join(t for data in cell.iterfind("Data") for t in data.itertext())
                number = cell.find("Data[@Type='Number']") is not None
                cells += [""] * (position - 1 - len(cells))
                cells += [float(text) if number else text, *[""] * span]
            yield cells

    def grid(page: Element, most: int | None) -> Grid:
        with _reading(name):
            return typed_grid(rows(page), name)

    return [GridSheet(page.get("Name", ""), partial(grid, page)) for page in root.iter("Worksheet")]
