"""The nodes and sequences files of renpassG!S, in the CSV layout of oemof 0.1.

What that program passed over is passed over here too, with a warning. What it honoured and we
cannot is refused.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.io.tables.header import REMARKS, key
from oemof_caes.io.tables.table import InputTable, read_table
from oemof_caes.io.time.stamps import read_times

CLASSES = ("Source", "Sink", "LinearTransformer", "Storage")
STORAGE_ATTRIBUTES = (
    *("nominal_capacity", "initial_capacity", "capacity_loss", "capacity_min", "capacity_max"),
    *("inflow_conversion_factor", "outflow_conversion_factor"),
)
_FLOW_ATTRIBUTES = (
    *("conversion_factors", "nominal_value", "min", "max", "actual_value", "variable_costs"),
    *("summed_min", "summed_max", "positive_gradient", "negative_gradient"),
)
_IDENTITY = ("class", "label", "source", "target")
_SWITCHES = ("fixed", "balanced")
_WITHOUT_EFFECT = ("fixed_costs", "sort_index")
_NOT_SUPPORTED = ("investment", "binary", "discrete")
_NEED_A_SIZE = ("min", "max", "actual_value", "summed_min", "summed_max")
_ZERO_MEANT_NO_LIMIT = ("nominal_value", "max", "summed_max")
_ONE_NUMBER = ("summed_min", "summed_max", "nominal_capacity", "initial_capacity")
_SHARES = ("initial_capacity", "capacity_loss", "capacity_min", "capacity_max")
_TRUTH = {"true": True, "wahr": True, "1": True, "false": False, "falsch": False, "0": False}
_ZERO = 1e-8  # oemof 0.1 read a zero as an empty cell, so the files write this instead

_Sequences = dict[tuple[str, ...], Callable[[], np.ndarray]]


@dataclass(frozen=True)
class FlowRow:
    """One row of a nodes file: a flow between the node `label` and a bus."""

    kind: str
    label: str
    bus: str
    is_output: bool
    values: dict[str, Any]  # by column: a number, an array over time, or a switch
    where: str


def read_renpass(
    nodes: Path, sequences: Path, timezone: str = "UTC", decimal: str | None = None
) -> tuple[pd.DatetimeIndex, list[FlowRow]]:
    """The time steps, and the flows with their sequences filled in."""
    table = read_table(nodes, expect=_IDENTITY, decimal=decimal)
    table = _flow_rows(table)
    identities = list(zip(*(table.text(table.column(name)) for name in _IDENTITY), strict=True))
    time, series = _read_sequences(sequences, timezone, decimal)
    values: list[dict[str, Any]] = [{} for _ in identities]
    flows = [_node(identity, table.where(row)) for row, identity in enumerate(identities)]
    for column, attribute in _attribute_columns(table).items():
        numbers, _ = table.try_numbers(column)
        for row, cell in enumerate(_effective_cells(table, column, attribute, flows)):
            where = table.where(row, column) if cell else ""
            if cell and attribute in _SWITCHES:
                values[row][attribute] = _switch(cell, where)
            elif cell.lower() == "seq":
                found = _sequence(series, identities[row], attribute, where, sequences)
                values[row][attribute] = _checked(found, attribute, where)
            elif np.isnan(numbers[row]) and cell not in ("", "-"):
                raise InputError(f"{where}: '{cell[:60]}' is neither a number nor 'seq'.")
            elif cell and not np.isnan(numbers[row]):
                number = 0.0 if abs(numbers[row]) <= _ZERO else float(numbers[row])
                values[row][attribute] = _checked(number, attribute, where)
    rows = _last_of_each([replace(row, values=own) for row, own in zip(flows, values, strict=True)])
    _check_connections(rows)
    return time, _without_dead_ends(rows)


def _flow_rows(table: InputTable) -> InputTable:
    """Without headings and explanations: rows with no class, or with no more than a title."""
    classes, *names = (table.text(table.column(name)) for name in _IDENTITY)
    known, kept = set(map(key, CLASSES)), []
    for row, kind in enumerate(classes):
        connects = all(cells[row] for cells in names)
        if key(kind) in known and kind[:1] != "#":
            kept.append(row)
        elif connects and not kind:
            journal.warn(f"{table.where(row)}: '{names[0][row]}' has no class, so it is left out.")
        elif connects and kind[:1] != "#":
            kept.append(row)  # a project's own class, which its script may have defined
    if not kept:
        raise InputError(f"{table.name} lists no flow.")
    return table.take(kept)


def _attribute_columns(table: InputTable) -> dict[str, str]:
    """The attribute in each column that has one."""
    attributes = (*_FLOW_ATTRIBUTES, *STORAGE_ATTRIBUTES, *_SWITCHES)
    known = {key(name): name for name in attributes}
    passed_over = {key(name) for name in (*_IDENTITY, *_WITHOUT_EFFECT, *REMARKS)}
    columns = {}
    for column, title in zip(table.columns, table.header, strict=True):
        cells = table.text(column)
        filled = [row for row, cell in enumerate(cells) if cell and _TRUTH.get(_word(cell), True)]
        if key(column) in known:
            columns[column] = known[key(column)]
        elif filled and key(column) in _NOT_SUPPORTED:
            raise InputError(
                f"{table.where(filled[0], column)}: this attribute is not supported, and leaving "
                "it out would change the model."
            )
        elif filled and key(column) not in passed_over and (title or not "".join(cells).isdigit()):
            like = [f", unlike '{name}'" for name in get_close_matches(column, attributes, 1, 0.8)]
            _pass_over(table, column, filled, f"it is no attribute of these flows{''.join(like)}")
    return columns


def _effective_cells(
    table: InputTable, column: str, attribute: str, flows: list[FlowRow]
) -> np.ndarray:
    """The cells of a column, emptied where its attribute has no effect."""
    cells, size = table.text(column), table.find("nominal_value")
    if attribute in STORAGE_ATTRIBUTES:
        applies, reason = [f.kind == "Storage" for f in flows], "only a Storage has it"
    elif attribute == "conversion_factors":
        applies = [flow.kind == "LinearTransformer" and flow.is_output for flow in flows]
        reason = "only the output of a LinearTransformer has it"
    elif attribute in _NEED_A_SIZE:
        sizes = table.text(size) if size else [""] * len(cells)
        applies, reason = (
            [cell not in ("", "-") for cell in sizes],
            "it is relative to an empty nominal_value",
        )
    else:
        applies, reason = [True] * len(cells), ""
    if idle := [
        row for row, cell in enumerate(cells) if cell not in ("", "-") and not applies[row]
    ]:
        _pass_over(table, column, idle, reason)
        cells[idle] = ""
    if attribute in _ZERO_MEANT_NO_LIMIT and "seq" not in cells:  # else pandas kept '0' as text
        for row in [row for row, cell in enumerate(cells) if _word(cell) == "0"][:1]:
            journal.warn(
                f"{table.where(row, column)}: 0 is read as zero. The original program took it for "
                "an empty cell; empty it to get that program's result."
            )
    return cells


def _pass_over(table: InputTable, column: str, rows: list[int], reason: str) -> None:
    more = f" and {len(rows) - 1} more cells" if rows[1:] else ""
    journal.warn(
        f"{table.where(rows[0], column)}{more}: left out, as in the original program, because "
        f"{reason}."
    )


def _last_of_each(rows: list[FlowRow]) -> list[FlowRow]:
    last = {(row.kind, row.label, row.bus, row.is_output): row for row in rows}
    for row in rows:
        if last[row.kind, row.label, row.bus, row.is_output] is not row:
            journal.warn(
                f"{row.where}: this flow of '{row.label}' is listed twice; the last counts."
            )
    return list(last.values())


def _read_sequences(
    path: Path, timezone: str, decimal: str | None
) -> tuple[pd.DatetimeIndex, _Sequences]:
    table = read_table(path, expect=["class", *CLASSES], decimal=decimal)
    first = table.position(table.find("class") or 0)
    names = [key(table.header[first]), *map(key, table.take(slice(4)).text(first))]
    if names[:4] != list(_IDENTITY) or len(table) < 6 or not names[4].startswith("attribute"):
        raise InputError(
            f"{table.name} is no sequences file: its first five rows must start with class, label, "
            "source, target and attribute, with at least two time steps below them."
        )
    head, body = table.take(slice(4)), table.take(slice(4, None))
    series: _Sequences = {}
    for position in range(first + 1, len(table.columns)):
        label, source, target, attribute = head.text(position)
        if (name := (label, source, target, key(attribute))) in series:
            raise InputError(f"{table.name} has two columns for the {attribute} of '{label}'.")
        series[name] = partial(_numbers, body, first, position, f"{attribute} of '{label}'")
    time = read_times(body, first, timezone).rename("time")
    steps = time[1:] - time[:-1]
    if len(uneven := np.flatnonzero((steps != steps[0]) | (steps <= pd.Timedelta(0)))):
        raise InputError(
            f"{body.where(uneven[0] + 1)}: {time[uneven[0] + 1]} follows {time[uneven[0]]}. "
            "The times must rise in equal steps."
        )
    return time, series


def _numbers(body: InputTable, times: int, position: int, what: str) -> np.ndarray:
    numbers, _ = body.try_numbers(position)
    if len(gaps := np.flatnonzero(np.isnan(numbers))):
        stamp, cell = body.text(times)[gaps[0]], body.text(position)[gaps[0]][:60]
        raise InputError(
            f"{body.where(gaps[0])}: the {what} at {stamp} is '{cell}'. Give a number."
        )
    return numbers


def _sequence(
    series: _Sequences, identity: tuple[str, ...], attribute: str, where: str, path: Path
) -> np.ndarray:
    _, label, source, target = identity
    if attribute in _ONE_NUMBER:
        raise InputError(f"{where}: {attribute} is one number for the horizon, not a sequence.")
    if (name := (label, source, target, key(attribute))) not in series:
        raise InputError(
            f"{where}: {path} has no column with label {label}, source {source}, target {target} "
            f"and attribute {attribute}. Add it, or give a number."
        )
    return series[name]()


def _word(cell: str) -> str:
    return cell.lower().removesuffix(".0")


def _switch(cell: str, where: str) -> bool:
    if (word := _word(cell)) not in _TRUTH:
        raise InputError(f"{where}: '{cell[:60]}' is neither True nor False.")
    return _TRUTH[word]


def _checked(value: float | np.ndarray, attribute: str, where: str) -> float | np.ndarray:
    lowest, highest = np.min(value), np.max(value)
    if "conversion_factor" in attribute and lowest <= 0:
        raise InputError(f"{where}: {lowest:g} must be above zero.")
    if attribute != "variable_costs" and lowest < 0:
        raise InputError(f"{where}: {lowest:g} must not be negative.")
    if attribute in _SHARES and highest > 1:
        raise InputError(f"{where}: {highest:g} is a share of nominal_capacity, so at most 1.")
    return value


def _node(identity: tuple[str, ...], where: str) -> FlowRow:
    given, label, source, target = identity
    kind = next((name for name in CLASSES if key(name) == key(given)), None)
    if kind is None:
        raise InputError(
            f"{where}: the class '{given}' is not supported. {suggest(given, CLASSES)}"
        )
    if not all(identity) or (label == source) == (label == target):
        raise InputError(
            f"{where}: either source or target must be the label '{label}', and the other a bus."
        )
    is_output = label == source
    return FlowRow(kind, label, target if is_output else source, is_output, {}, where)


def _check_connections(rows: list[FlowRow]) -> None:
    kinds: dict[str, str] = {}
    for row in rows:
        if kinds.setdefault(row.label, row.kind) != row.kind:
            raise InputError(f"{row.where}: '{row.label}' is already a {kinds[row.label]}.")
    counts = Counter((row.label, row.is_output) for row in rows)
    for row in rows:
        if row.bus in kinds:
            raise InputError(f"{row.where}: '{row.bus}' is a {kinds[row.bus]}, not a bus.")
        inputs, outputs = counts[row.label, False], counts[row.label, True]
        fits, needs = {
            "Source": (inputs == 0 and outputs == 1, "one output"),
            "Sink": (inputs == 1 and outputs == 0, "one input"),
            "LinearTransformer": (inputs == 1 and outputs > 0, "one input and an output"),
            "Storage": (inputs == 1 and outputs == 1, "one input and one output"),
        }[row.kind]
        if not fits:
            raise InputError(
                f"{row.where}: the {row.kind} '{row.label}' has {inputs} input and {outputs} "
                f"output rows, but needs {needs}."
            )


def _without_dead_ends(rows: list[FlowRow]) -> list[FlowRow]:
    """Leave out the nodes on a bus that nothing feeds, or that nothing draws on."""
    fed = {row.bus for row in rows if row.is_output}
    drawn_on = {row.bus for row in rows if not row.is_output}
    working = (fed & drawn_on) | {row.bus for row in rows if not row.values.get("balanced", True)}
    dead = [row for row in rows if row.bus not in working]
    idle = {row.label for row in dead}
    notes = []
    for row in dead:
        lack = "draws on" if row.is_output else "feeds"
        problem = f"{row.where}: nothing {lack} the bus '{row.bus}'"
        own = [other.values for other in rows if other.label == row.label]
        bound = any(np.any(v.get(n, 0)) for v in own for n in ("actual_value", "min", "summed_min"))
        if bound and all(np.any(values.get("nominal_value", 1)) for values in own):
            hint = suggest(row.bus, sorted((fed | drawn_on) - {row.bus}))
            raise InputError(f"{problem}, but '{row.label}' must run. {hint}")
        notes.append(f"{problem}, so '{row.label}' is left out.")
    for note in notes:
        journal.warn(note)
    return [row for row in rows if row.label not in idle]
