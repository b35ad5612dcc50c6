"""Which rows belong to the series: one auction, one area, and no totals below them."""

import re
from collections import Counter

import numpy as np

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.tables.header import key
from oemof_caes.io.tables.table import InputTable
from oemof_caes.io.time.columns import TimeColumns

_AUCTION = re.compile(r"(auction)?sequence|auction|auktion")
_AREA = re.compile(r"(price|bidding|market)?(area|zone)(code|name)?|country|mapcode|bzn|region")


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
    return table.take(slice(-count))


def one_auction(table: InputTable, wanted: str | None, values: list[str]) -> InputTable:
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


def one_area(
    table: InputTable, time: TimeColumns, wanted: str | None, labels: list[str]
) -> InputTable:
    """The rows of one area, where a table lists several for each time."""
    labels = sorted(labels, key=lambda column: not _AREA.fullmatch(key(column)))
    if wanted is not None:
        for column in labels:
            cells = table.text(column)
            if _AREA.fullmatch(key(column)) or _matches(wanted, set(cells)):
                return table.take(cells == _match(table, wanted, sorted(set(cells)), "area"))
        raise InputError(f"{table.name} has no rows for the area '{wanted}'. Try `column`.")
    for column in labels:
        cells = table.text(column)
        if 1 < len(choices := set(cells)) <= 200:
            stamps = [table.text(c) for c in (time.date, time.clock, time.counter) if c]
            per_time = Counter(zip(*stamps, strict=True))
            apart = len(set(zip(*stamps, cells, strict=True))) - len(per_time)
            if apart > 8 or apart >= len(per_time) / 2:  # more than a doubled hour explains
                raise InputError(
                    f"{table.name} has a series for each '{column}': {', '.join(sorted(choices))}. "
                    "Set `area` to one of them."
                )
    return table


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
