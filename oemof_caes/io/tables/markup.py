"""XML and HTML, within the limits. No entity is expanded and nothing is fetched."""

import re
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from oemof_caes.errors import InputError
from oemof_caes.io import limits
from oemof_caes.io.tables.grid import GridSheet, check_depth, check_shape, typed_grid


def parse_xml(text: str | bytes, name: str) -> Element:
    """The tree of a document, with names freed of their namespace prefixes."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    _check_tags(text.count(b"<") if isinstance(text, bytes) else text.count("<"), name)
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        check_depth(depth, name)
        plain = {_local(k): v for k, v in attributes.items() if not k.startswith("xmlns")}
        builder.start(_local(tag), plain)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(_local(tag))

    def refuse_entity(*_: object) -> None:
        raise InputError(f"{name} uses XML entities, which are not read. Remove its DOCTYPE.")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"{name} is not valid XML ({error}). Download it again.") from None
    return builder.close()


def _check_tags(count: int, name: str) -> None:
    if count > limits.TAGS:
        raise InputError(
            f"{name} has more than the limit of {limits.TAGS:,} tags. Keep only what is needed."
        )


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def html_sheets(text: str, name: str) -> list[GridSheet]:
    """Each table of a page, below the lines of text that stand outside the tables."""
    _check_tags(text.count("<"), name)
    page = _HtmlTables(name)
    page.feed(text)
    page.close()
    if not (tables := [table.rows for table in page.tables if table.rows]):
        raise InputError(
            f"{name} is an HTML page with no table, perhaps that of a failed download. "
            "Download the data again."
        )
    notes = [[f"# {line}"] for line in page.outside[:50]]
    return [
        GridSheet.of(f"table {number}", typed_grid([*notes, *rows], name, 1 - len(notes)))
        for number, rows in enumerate(tables, 1)
    ]


class _HtmlTable:
    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self.cell: int | None = None  # the position of the open one
        self.spans: dict[int, int] = {}  # position -> last row that repeats the cell above

    def continue_spans(self) -> None:
        row = self.rows[-1]
        while self.spans.get(len(row), 0) >= len(self.rows):
            row.append("".join(self.rows[-2][len(row) : len(row) + 1]))


class _HtmlTables(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.tables: list[_HtmlTable] = []
        self.outside: list[str] = []
        self._name, self._cells, self._in_code = name, 0, False
        self._open: list[_HtmlTable] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._in_code = tag in ("script", "style")
        if tag == "table":
            self._open.append(_HtmlTable())
            self.tables.append(self._open[-1])
            check_depth(len(self._open), self._name)
        elif tag == "br":
            self.handle_data(" ")
        elif self._open and tag in ("tr", "td", "th"):
            table = self._open[-1]
            if tag == "tr" or not table.rows:
                table.rows.append([])
                table.cell = None
            if tag != "tr":
                self._start_cell(table, dict(attrs))

    def _start_cell(self, table: _HtmlTable, attributes: dict[str, str | None]) -> None:
        across, down = (
            max(int(match[0]), 1) if (match := re.match(r"\d{1,9}", attributes.get(a) or "")) else 1
            for a in ("colspan", "rowspan")
        )
        row, before = table.rows[-1], len(table.rows[-1])
        table.continue_spans()
        table.cell = len(row)
        self._cells += len(row) - before + across
        check_shape(len(table.rows), len(row) + across, self._name, self._cells)
        row += [""] * across
        if down > 1:
            last = len(table.rows) + down - 1
            table.spans |= dict.fromkeys(range(table.cell, len(row)), last)

    def handle_endtag(self, tag: str) -> None:
        self._in_code = False
        if self._open and tag == "table":
            self._open.pop()
        elif self._open and tag in ("td", "th", "tr"):
            self._open[-1].cell = None

    def handle_data(self, data: str) -> None:
        if self._in_code:
            return
        if self._open and (cell := self._open[-1].cell) is not None:
            self._open[-1].rows[-1][cell] += re.sub(r"\s+", " ", data)
        elif data.strip():
            self.outside.append(" ".join(data.split()))
