"""Which rows belong to the series: one auction, one area, and no totals below them."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.options import SeriesOptions
from oemof_caes.io.tables.header import as_text, key
from oemof_caes.io.tables.input_table import InputTable
from oemof_caes.io.time.columns import TimeColumns
from oemof_caes.io.time.counters import number_a_day

_AUCTION = re.compile(r"(auction)?sequence|auction|auktion")
_AREA = re.compile(r"(price|bidding|market)?(area|zone)(code|name)?|country|mapcode|bzn|region")
_SPAN_OF_HOURS = re.compile(
    r"\D*[0-2]?\d\D{1,5}[0-2]?\d\D*|(?i:block|efa|slot|zeitscheibe)\W?\d\d?"
)


def without_footer(table: InputTable, time: TimeColumns) -> InputTable:
    """Leave out the last few rows if they have words, or nothing, in place of a date."""
    tail = table.take(slice(-12, None))
    count = 0
    for cell, row in zip(tail.text(time.date)[::-1], tail.cells[::-1], strict=True):
        worded = any(isinstance(other, str) and re.search(r"[^\W\d]{3}", other) for other in row)
        timed = re.search(r"\d:\d\d", cell) and sum(other != "" for other in row) > 1
        if timed or re.match(r"\W*\d|\w{2,10}\.?,? \d\d?\b.*\d\d", cell) or not (cell or worded):
            break
        count += 1
    if count in (0, len(table)):
        return table
    journal.assume(f"{table.where(len(table) - count)}: from here on, rows are notes or totals.")
    footer = [list(map(as_text, row)) for row in table.cells[-count:]]
    return replace(table.take(slice(-count)), footer=footer)


def one_series(
    table: InputTable,
    time: TimeColumns,
    options: SeriesOptions,
    values: list[str],
    labels: list[str],
) -> InputTable:
    """The rows of one area and one auction, where a table lists several for each time."""
    labels = sorted(labels, key=lambda column: not _AREA.fullmatch(key(column)))
    if area := options.area:
        known = any(_matches(area, set(table.text(column))) for column in labels)
        for wanted in [area] if known else area.split("+"):
            table = _one_area(table, wanted, labels, values)
    table = _one_auction(table, options.auction, values)
    _refuse_several(table, time, labels, f"{area}+" if area else "")
    return table


def _one_auction(table: InputTable, wanted: str | None, values: list[str]) -> InputTable:
    """The rows of one auction. Two auctions are different markets and are never joined."""
    column = next((c for c in table.columns if _AUCTION.fullmatch(key(c))), None)
    if column is None:
        if wanted is not None:
            raise InputError(f"{table.name} has no column that names auctions. Remove `auction`.")
        return table
    labels = table.text(column)
    # ENTSO-E says 'Without Sequence' for times at which a zone has only one auction.
    unnumbered = [label for label in set(labels) if key(label) in ("", "withoutsequence")]
    choices = sorted(set(labels) - set(unnumbered))
    if wanted is None and len(choices) > 1:
        priced = [c for c in choices if _has_values(table.take(labels == c), values)]
        if len(priced) != 1:
            raise InputError(
                f"{table.name} holds several auctions: {', '.join(choices)}. "
                "Set `auction` to one of them; its number is enough."
            )
        wanted = priced[0]
    if wanted is None:
        return table
    chosen = _match(table, wanted, choices + unnumbered, "auction")
    first = key(chosen).endswith("1")
    return table.take(np.isin(labels, [chosen, *unnumbered] if first else [chosen]))


def _has_values(table: InputTable, columns: list[str]) -> bool:
    return any(not np.isnan(table.try_numbers(column)[0]).all() for column in columns)


def _one_area(table: InputTable, wanted: str, labels: list[str], values: list[str]) -> InputTable:
    holding = [column for column in labels if _matches(wanted, set(table.text(column)))]
    if named := holding or [column for column in labels if _AREA.fullmatch(key(column))]:
        cells = table.text(named[0])
        return table.take(cells == _match(table, wanted, sorted(set(cells)), "area"))
    columns = [column for column in values if key(wanted) in key(column)]
    remedy = f", and set `column` to {columns[0]}" if len(columns) == 1 else ""
    raise InputError(f"{table.name} has no rows for the area '{wanted}'. Remove `area`{remedy}.")


def _refuse_several(table: InputTable, time: TimeColumns, labels: list[str], chosen: str) -> None:
    for column in labels:
        cells = table.text(column)
        if len(choices := sorted(set(cells))) < 2:
            continue
        stamps = [table.text(c) for c in time.keys]
        per_time = Counter(zip(*stamps, strict=True))
        apart = len(set(zip(*stamps, cells, strict=True))) - len(per_time)
        if apart <= 12 * (1 + len(per_time) // 8000) and apart < len(per_time) / 2:
            continue  # doubled hours explain that
        numbers = [re.sub(r"\D", "", choice) for choice in choices]
        like_times = all(map(_SPAN_OF_HOURS.fullmatch, choices)) or number_a_day(numbers)
        if like_times and not (time.clock or time.counters or _AREA.fullmatch(key(column))):
            raise InputError(
                f"{table.name}: the column '{column}' seems to tell the time of day, in a form "
                f"that is not known ('{choices[0]}'). Write it like 13:00 or 13:00 - 14:00."
            )
        more = f" and {len(choices) - 60} more" if choices[60:] else ""
        listed = ", ".join(chosen + choice for choice in choices[:60])
        raise InputError(
            f"{table.name} has a series for each '{column}': {listed}{more}. "
            "Set `area` to one of them."
        )


def _matches(wanted: str, choices: set[str]) -> list[str]:
    """The labels that equal `wanted`, or else end in it: 'BZN|DE-LU' for DE-LU."""
    exact = [label for label in choices if key(label) == key(wanted)]
    return exact or [c for c in choices if key(re.split(r"[| ]", c)[-1]) == key(wanted)]


def _match(table: InputTable, wanted: str, choices: list[str], option: str) -> str:
    if len(found := _matches(wanted, set(choices))) != 1:
        raise InputError(
            f"{table.name} has no {option} '{wanted}'. Choose from: {', '.join(choices[:60])}."
        )
    return found[0]
