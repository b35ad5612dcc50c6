"""The tables inside nested data: JSON, and XML that is a list of records.

A table is a list of records, a list of rows, arrays of one length, or a mapping from times.
Text beside or above it, such as a unit or an area, becomes a column.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

import numpy as np

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.tables.grid import Grid, GridSheet, check_depth, check_shape, typed_grid
from oemof_caes.io.tables.header import looks_like_time
from oemof_caes.io.tables.numerals import is_number

Record = dict[str, object]
_Found = Iterator[tuple[str, list[Record], Record]]  # path, rows, and the text around them
_DECIMAL = re.compile(r"-?\d+\.\d+")  # in these formats, a point never groups thousands
_SUMMARY = 6  # a list that is so many times shorter than another sums it up


def parse_json(text: str, name: str) -> object:
    """A document, or one per line."""
    marks = re.sub(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[^"\[\]{},]+', "", text).encode()
    codes = np.frombuffer(marks, np.uint8)
    steps = np.isin(codes, list(b"[{")).astype(np.int8) - np.isin(codes, list(b"]}"))
    check_depth(int(steps.cumsum(dtype=np.int32).max(initial=0)), name)
    check_shape(1, 1, name, marks.count(b","))
    decoder, documents, position = json.JSONDecoder(parse_int=float), [], 0
    try:
        while start := re.compile(r"\S").search(text, position):
            document, position = decoder.raw_decode(text, start.start())
            documents.append(document)
    except ValueError as error:
        raise InputError(f"{name} is not valid JSON ({error}). Download it again.") from None
    return documents if documents[1:] else documents[0]


def xml_data(element: Element) -> object:
    """An element as JSON would give it: children of one name become a list."""
    text = (element.text or "").strip()
    if not len(element) and not element.attrib:
        return text
    children = defaultdict(list)
    for child in element:
        children[child.tag].append(xml_data(child))
    fields = {tag: items if items[1:] else items[0] for tag, items in children.items()}
    return {**element.attrib, **fields, **({"value": text} if text else {})}


def nested_sheets(data: object, name: str) -> list[GridSheet]:
    """A sheet for each set of columns. Where some tables have times, only those count."""
    groups = defaultdict(list)
    for found in _tables(data, "", {}):
        groups[frozenset().union(*found[1])].append(found)
        check_shape(1, len(groups), name)
    sheets = dict(_joined(group, number, name) for number, group in enumerate(groups.values(), 1))
    if not sheets:
        raise InputError(
            f"{name} holds no list of values, so it may be the answer to a failed request: "
            f"{str(data)[:200]}"
        )
    timed = {title: rows for title, rows in sheets.items() if _has_time(rows[0])}
    sheets = timed or sheets
    longest = max(map(len, sheets.values()))
    if short := [title for title, rows in sheets.items() if len(rows) * _SUMMARY <= longest]:
        journal.assume(f"{name}: these short lists are left aside: {', '.join(short)}.")
    return [
        GridSheet(title, partial(_grid, rows, name), title in short)
        for title, rows in sheets.items()
    ]


def _joined(
    tables: list[tuple[str, list[Record], Record]], number: int, name: str
) -> tuple[str, list[Record]]:
    """Tables with equal columns as one; the column `series` tells where each row was."""
    paths = list(dict.fromkeys(path for path, _, _ in tables))
    joined: list[Record] = []
    for path, rows, around in tables:
        if _has_time(rows[0]):  # then a date above them is that of the request
            around = {key: text for key, text in around.items() if not looks_like_time(text)}
        if paths[1:]:
            around = {"series": path, **around}
        check_shape(len(joined) + len(rows), len(rows[0]) + len(around), name)
        joined += [row | {k: v for k, v in around.items() if k not in row} for row in rows]
    return f"{number} {paths[0]}".strip(), joined


def _grid(rows: list[Record], name: str, most: int | None) -> Grid:
    rows = rows[:most]
    keys = list(dict.fromkeys(key for row in rows for key in row))
    check_shape(len(rows), len(keys), name)
    header = ["" if key.startswith("\0") else key for key in keys]
    body = ([_typed(row.get(key)) for key in keys] for row in rows)
    grid = typed_grid([header, *body], name, 0)
    grid.has_header = any(header) and not any(key.startswith("\0") for key in keys)
    return grid


def _typed(value: object) -> object:
    return float(value) if isinstance(value, str) and _DECIMAL.fullmatch(value) else value


def _has_time(row: Record) -> bool:
    return any(map(looks_like_time, row.values()))


def _is_plain(value: object) -> bool:
    return not isinstance(value, dict | list)


def _by_time(node: dict[str, object]) -> bool:
    return bool(node) and all(map(looks_like_time, node))


def _fields(node: object, prefix: str = "") -> Record:
    """The single values of a record, those of the records inside it included."""
    if isinstance(node, list):
        return _fields(node[0], prefix) if len(node) == 1 else {}
    if not isinstance(node, dict):
        return {prefix or "value": node}
    fields: Record = {}
    for key, value in node.items():
        if not looks_like_time(key):
            fields |= _fields(value, f"{prefix} {key}".lstrip())
    return fields


def _tables(node: object, path: str, around: Record) -> _Found:
    if isinstance(node, dict):
        yield from _tables_in_mapping(node, path, around)
    elif not isinstance(node, list) or not node:
        return
    elif all(isinstance(row, list) and all(map(_is_plain, row)) for row in node):
        yield path, [{f"\0{i}": cell for i, cell in enumerate(row)} for row in node], around
    elif all(isinstance(item, dict) for item in node) and not any(map(_wraps_table, node)):
        yield path, list(map(_fields, node)), around
    else:
        for item in node:
            yield from _tables(item, path, around)


def _wraps_table(record: dict[str, object]) -> bool:
    """Whether a record holds rows, rather than being one."""
    return any(
        _wraps_table(value) or _by_time(value)
        if isinstance(value, dict)
        else isinstance(value, list) and any(not isinstance(item, str) for item in value)
        for value in record.values()
    )


def _tables_in_mapping(node: dict[str, object], path: str, around: Record) -> _Found:
    if _by_time(node):
        if not any(isinstance(value, list) for value in node.values()):
            yield path, [{"time": time, **_fields(value)} for time, value in node.items()], around
            return
        for day, value in node.items():
            yield from _tables(value, path, around | {"date": day})
        return
    beside = _fields({k: v for k, v in node.items() if not isinstance(v, list)})
    around = around | {k: v for k, v in beside.items() if isinstance(v, str) and not is_number(v)}
    if rows := _rows_of_columns(node):
        yield path, rows, around
        return
    for key, value in node.items():
        yield from _tables(value, f"{path} {key}".lstrip(), around)


def _rows_of_columns(node: dict[str, object]) -> list[Record]:
    """The rows of a mapping that holds its table column by column, or its header apart."""
    lists = {key: value for key, value in node.items() if isinstance(value, list) and value}
    arrays = {key: value for key, value in lists.items() if all(map(_is_plain, value))}
    names, body = lists.get("columns") or lists.get("fields"), lists.get("data")
    if names and body and all(isinstance(row, list) and len(row) == len(names) for row in body):
        titles = [str(n.get("name") if isinstance(n, dict) else n) for n in names]
        arrays = dict(zip(titles, map(list, zip(*body, strict=True)), strict=True))
        arrays = {"index": lists["index"], **arrays} if "index" in lists else arrays
    for item in (item for value in lists.values() for item in value if isinstance(item, dict)):
        if (
            isinstance(item.get("data"), list)
            and item["data"]
            and isinstance(item.get("name"), str)
        ):
            arrays[item["name"]] = item["data"]  # as Energy-Charts lists its series
    keyed = {k: v for k, v in node.items() if isinstance(v, dict) and v and _by_row(v)}
    if keyed and len(keyed) == len(node):  # as pandas writes a frame
        index = list(dict.fromkeys(row for column in keyed.values() for row in column))
        arrays = {"index": index} | {k: list(map(v.get, index)) for k, v in keyed.items()}
    lengths = [len(array) for array in arrays.values() if looks_like_time(array[0])]
    if not lengths:
        return []
    columns = {key: array for key, array in arrays.items() if len(array) == max(lengths)}
    if short := [k for k, a in arrays.items() if k not in columns and isinstance(a[-1], float)]:
        journal.warn(f"The arrays {', '.join(short)} do not match the times, and are left out.")
    if len(columns) < 2 or not all(all(map(_is_plain, array)) for array in columns.values()):
        return []
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _by_row(column: dict[str, object]) -> bool:
    return all(_is_plain(v) and (k.isdigit() or looks_like_time(k)) for k, v in column.items())
