"""A table's rows as validated objects."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, get_args, get_origin

import numpy as np
from pydantic import ValidationError

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.io.tables.header import REMARKS, key
from oemof_caes.io.tables.numerals import is_missing
from oemof_caes.schema import S, Schema

if TYPE_CHECKING:
    from oemof_caes.io.tables.input_table import InputTable

_SHOWN_PROBLEMS = 30
# A header may state the unit that its field has anyway. Any other unit would need converting.
_OWN_UNITS = re.compile(
    r"|h|hours|share|years|(eur|t|tco2|mw|mwh)((per)?(mw|mwh|h|t|tco2|a|year))*|percent|m|m3|m3(per)?s"
)
_TRUTH = {"wahr": True, "ja": True, "x": True, "falsch": False, "nein": False}


def read_records(table: "InputTable", schema: type[S], folder: Path | None) -> list[S]:
    """One `schema` per row of `table`, or one error that lists every problem."""
    columns = _match_columns(table, schema)
    values = {name: _values(table, column, schema, name) for name, column in columns.items()}
    records, problems = [], []
    for row in range(len(table)):
        given = {name: cells[row] for name, cells in values.items() if cells[row] is not None}
        try:
            records.append(schema.model_validate(given, context={"folder": folder or Path()}))
        except ValidationError as error:
            for problem in error.errors():
                column = columns.get(str(problem["loc"][0])) if problem["loc"] else None
                text = problem["msg"].removeprefix("Value error, ")
                if problem["type"] == "missing":
                    text = "no value"
                elif column and is_missing(cell := table.text(column)[row]):
                    text = f"'{cell}' is no value. Give one, or leave it empty for the default"
                elif column:
                    text += f" (got '{table.text(column)[row][:60]}')"
                place = table.where(row, column).removeprefix(f"{table.name}, ")
                problems.append(f"{place}: {text}")
    _report(table, problems)
    return records


def _report(table: "InputTable", problems: list[str]) -> None:
    if hidden := problems[_SHOWN_PROBLEMS:]:
        problems = [*problems[:_SHOWN_PROBLEMS], f"and {len(hidden)} more"]
    if problems:
        raise InputError("\n  ".join([f"{table.name}:", *problems]))


def _match_columns(table: "InputTable", schema: type[Schema]) -> dict[str, str]:
    """The column for each field, by the name under which the schema takes it."""
    fields = {info.alias or name: info for name, info in schema.model_fields.items()}
    by_length = sorted(fields, key=len, reverse=True)
    columns: dict[str, str] = {}
    problems = []
    for column, title in zip(table.columns, table.header, strict=True):
        name = next((n for n in by_length if _is_named(title, n)), None)
        unit = table.units.get(column, "")
        if name is None:
            if key(title) not in {*REMARKS, "source"} and (
                title or not _counts_rows(table, column)
            ):
                problems.append(f"unknown column '{column}'. {suggest(column, fields)}")
        elif name in columns:
            problems.append(f"the columns '{columns[name]}' and '{column}' both give {name}")
        elif not _OWN_UNITS.fullmatch(key(unit)) and key(unit) not in ("unit", "einheit"):
            problems.append(f"column '{column}' is in {unit}. Convert it to MW, MWh, EUR or hours")
        if name:
            columns.setdefault(name, column)
    problems += [
        f"the column '{name}' is missing"
        for name, info in fields.items()
        if info.is_required() and name not in columns
    ]
    _report(table, problems)
    return columns


def _is_named(title: str, name: str) -> bool:
    rest = key(title).removeprefix(key(name))
    return key(title).startswith(key(name)) and bool(_OWN_UNITS.fullmatch(rest))


def _counts_rows(table: "InputTable", column: str) -> bool:
    """Whether a column is the index that pandas writes."""
    return all(cell.isdigit() for cell in table.text(column))


def _values(table: "InputTable", column: str, schema: type[Schema], name: str) -> list[object]:
    """The cells as the field expects them: None if empty, and text where no number is found."""
    info = next(f for n, f in schema.model_fields.items() if (f.alias or n) == name)
    kinds = _kinds(info.annotation)
    text = table.text(column).tolist()
    if float in kinds or int in kinds:
        numbers, invalid = table.try_numbers(column)
        if "%" in column + table.units.get(column, "") or key(column).endswith("percent"):
            numbers = np.where([cell.endswith("%") for cell in text], numbers, numbers / 100)
        values: list[object] = [None if np.isnan(number) else float(number) for number in numbers]
        unknown = [row for row, cell in enumerate(text) if values[row] is None and key(cell)]
        if info.default not in (None, 0):  # 'n/a' must not pass for an efficiency of 1
            invalid = invalid + unknown
        elif info.default == 0 and (unknown := [row for row in unknown if row not in invalid]):
            journal.warn(f"{table.where(unknown[0], column)}: '{text[unknown[0]]}' counts as 0.")
        for row in invalid:
            values[row] = text[row]
        return values
    known: dict[str, object] = {key(kind): kind for kind in kinds if isinstance(kind, str)}
    if bool in kinds:
        known |= _TRUTH
    return [known.get(key(cell), cell) if cell else None for cell in text]


def _kinds(annotation: object) -> list[object]:
    """The plain types and literal values in an annotation."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return list(parts)
    if origin is Annotated:
        return _kinds(parts[0])
    return [kind for part in parts for kind in _kinds(part)] if parts else [annotation]
