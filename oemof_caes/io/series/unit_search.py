"""The unit of a column, wherever the file states it."""

import re
from dataclasses import replace
from functools import cached_property
from pathlib import PurePath

import numpy as np

from oemof_caes.errors import InputError
from oemof_caes.io.money import ANY_MONEY, MONEY, money_in, names_amount, names_price
from oemof_caes.io.providers.layout import Layout
from oemof_caes.io.tables.header import key, words_of
from oemof_caes.io.tables.input_table import InputTable
from oemof_caes.io.tables.numerals import is_number
from oemof_caes.io.units import (
    Quantity,
    StatedUnit,
    money_unit,
    parse_unit,
    per_energy,
    unit_in_title,
)

_UNIT_NAMES = {"unit", "units", "einheit", "unite", "unidad", "unita", "eenheid", "enhet", "enhed"}
_CURRENCY_NAMES = {"currency", "waehrung", "valuta", "waluta", "moneda", "devise"}
_UNIT_TEXT = rf"(?:(?:{ANY_MONEY})\.?(?: ?/ ?[kmg]wh?)?|[kmg]wh?)"
_WITH_UNIT = re.compile(
    rf"(?i)(?P<sign>-?)(?:(?P<before>{ANY_MONEY}) ?)?(?P<number>-?\d[\d.,\s']*?)"
    rf"\s?(?P<after>{_UNIT_TEXT})?"
)
_AMOUNT = re.compile(
    rf"(?i)(?<!\S)(?!(?:19|20)\d\d\b)\d[\d.,]*(?<![.,]\d{{4}}) ?{_UNIT_TEXT}p?(?!\w)"
)
_CLAUSES = r";|, | and | und "


def with_units_out_of_cells(table: InputTable, columns: list[str]) -> InputTable:
    """Cells such as '£37.27' or '8,5 ct/kWh' as numbers, with their unit in the row of units."""

    def unit_of(match: re.Match[str] | None) -> str:
        unit = match["before"] or match["after"] or "" if match else ""
        return "" if match and re.fullmatch("(?i)[cp]|fr|gr", match["before"] or "") else unit

    for column in columns:
        cells = table.sample(column)
        if sum(bool(unit_of(_WITH_UNIT.fullmatch(cell))) for cell in cells) * 2 <= len(cells):
            continue
        matches = [_WITH_UNIT.fullmatch(cell) for cell in table.text(column)]
        units = {unit_of(match) for match in matches} - {""}
        if len({MONEY.get(unit.lower(), unit.lower()) for unit in units}) > 1:
            raise InputError(
                f"{table.name}, column '{column}' mixes {' and '.join(sorted(units))}. Keep one."
            )
        plain = table.cells.copy()
        for row, match in enumerate(matches):
            if match and unit_of(match):
                plain[row, table.position(column)] = match["sign"] + match["number"]
        table = replace(table, cells=plain, units=table.units | {column: min(units)})
    return table


class UnitSearch:
    """Looks at the column itself, then at the columns beside it, the notes, and the publisher."""

    def __init__(self, layout: Layout, table: InputTable, values: list[str], labels: list[str]):
        self._layout, self._table, self._values, self._labels = layout, table, values, labels

    def unit(self, column: str, wanted: Quantity | None = None) -> StatedUnit | None:
        """`wanted` says what the column is needed as."""
        unit = self._own(column)
        if unit and unit.quantity not in ("price", "capacity_price"):
            return unit
        sure = bool(unit) or wanted in ("price", "capacity_price") or names_price(column)
        possible = sure or (wanted is None and not self._another_is_the_price(column))
        if not unit or unit.lacks:
            unit = self._completed(unit, self._shared(column, sure, possible))
        if not possible or (unit and unit.quantity not in ("price", "capacity_price")):
            return unit
        # A column of currencies also overrules a header, which is often a fixed text.
        if (money := self._currency_column) and (not unit or MONEY[money][0] != "EUR"):
            return money_unit(money, unit)
        if unit and unit.lacks != "currency":
            return unit
        if money := money or self._money_elsewhere(column, sure):
            return money_unit(money, unit)
        return unit

    def _another_is_the_price(self, column: str) -> bool:
        return names_amount(column) or any(map(names_price, self._values))

    def _own(self, column: str) -> StatedUnit | None:
        if text := self._layout.units.get(column):
            return parse_unit(text) or StatedUnit(text)
        titled = unit_in_title(column)
        if (text := self._table.units.get(column, "-")) == "-":
            return titled
        if (money := text.lower()) in MONEY:
            return money_unit(money, titled if titled and titled.quantity != "power" else None)
        return parse_unit(text) or unit_in_title(f"({text})") or titled

    @staticmethod
    def _completed(own: StatedUnit | None, shared: StatedUnit | None) -> StatedUnit | None:
        if not own or not shared:
            return own or shared
        if shared.quantity != own.quantity and own.lacks != "energy":
            return own
        if own.lacks == "currency":
            return own if shared.lacks == "currency" else money_unit(shared.money, own)
        if shared.lacks == "currency":
            return money_unit(own.currency.lower(), shared)
        same_money = shared.quantity != "power" and shared.currency in (own.currency, "kroner")
        return shared if same_money else own

    def _shared(self, column: str, sure: bool, possible: bool) -> StatedUnit | None:
        """The unit from a column of units, or else from the notes above and below the table."""
        for units in (self._column_units, self._note_units(column)):
            prices = [unit for unit in units if unit.quantity in ("price", "capacity_price")]
            others = [unit for unit in units if unit not in prices]
            if units is self._column_units and self._values == [column]:
                # A currency in one column and 'kWh' in another make one unit.
                priced = names_price(column) or self._currency_column
                prices += [per_energy(u.text) for u in others if priced and u.per_interval]
                others = [unit for unit in others if not (priced and unit.per_interval)]
            if possible and prices and (sure or not others):
                found = prices
            elif names_price(column) or (possible and (prices or self._money_in_notes)):
                found = []
            else:
                found = others
            if len(found) > 1:
                raise InputError(
                    f"{self._table.name} names the units {' and '.join(u.text for u in found)}. "
                    f"Set `unit` to that of the column '{column}'."
                )
            if found:
                return found[0]
        return None

    @cached_property
    def _column_units(self) -> list[StatedUnit]:
        table = self._table
        units: list[StatedUnit] = []
        for column in self._labels:
            named = key(column) in _UNIT_NAMES
            cells = set(table.sample(column))
            if cells and (named or all(len(cell) < 20 and parse_unit(cell) for cell in cells)):
                texts = sorted(set(table.text(column)) - {""})
                stated = {_plain_unit(text) for text in texts}
                if len(stated) > 1:
                    raise InputError(f"{table.name} mixes the units {', '.join(texts)}. Keep one.")
                units += stated
        return list(dict.fromkeys(units))

    @cached_property
    def _notes(self) -> list[str]:
        """The clauses of titles and footnotes, without amounts such as '50 MW' and totals."""
        table = self._table
        rows = table.preamble + [row for row in table.footer if not any(map(is_number, row))]
        lines = [" ".join(row) if key(row[0]) in _UNIT_NAMES else ";".join(row) for row in rows]
        return [_AMOUNT.sub("", part) for line in lines for part in re.split(_CLAUSES, line)]

    def _note_units(self, column: str) -> list[StatedUnit]:
        others = [set(words_of(other)) for other in self._values if other != column]
        units = []
        for note in self._notes:
            if (unit := parse_unit(note)) and unit.quantity == "power" and others:
                # Above several columns, 'Load in MW' speaks of all unless one is named so.
                words = set(words_of(note))
                declared = _UNIT_NAMES & words or re.search(r"\bin |[\[(]", note)
                of_others = any(other <= words for other in others)
                if not declared or (of_others and not set(words_of(column)) <= words):
                    continue
            units += [unit] if unit else []
        return list(dict.fromkeys(units))

    @cached_property
    def _money_in_notes(self) -> list[str]:
        found = {MONEY[name]: name for note in self._notes for name in money_in(note)}
        return list(found.values())

    @cached_property
    def _currency_column(self) -> str | None:
        table = self._table
        for column in self._labels:
            cells = {cell.lower() for cell in table.sample(column)}
            named = _CURRENCY_NAMES.intersection(words_of(column))
            if not cells or not (named or all(money_in(cell.upper()) == [cell] for cell in cells)):
                continue
            names = sorted({cell.lower() for cell in set(table.text(column))} - {""})
            currencies = sorted({MONEY.get(name, [name.upper()])[0] for name in names})
            if len(currencies) > 1:
                raise InputError(
                    f"{table.name} mixes prices in {' and '.join(currencies)}. Keep one currency."
                )
            if names[0] in MONEY:
                return names[0]
            if not parse_unit(names[0]):
                raise InputError(
                    f"{table.name}: the currency '{currencies[0]}' is not known. Set `unit` to "
                    "USD/MWh, and `exchange_rate` to its rate."
                )
        return None

    def _money_elsewhere(self, column: str, sure: bool) -> str | None:
        if own := money_in(column) if sure else None:
            return own[0]
        if len(noted := self._money_in_notes) > 1:
            raise InputError(
                f"{self._table.name} names the currencies {' and '.join(noted).upper()}. Set "
                f"`unit` to that of the column '{column}', such as {noted[0].upper()}/MWh."
            )
        if noted or not sure:
            return next(iter(noted), None)
        in_name = [m for m in money_in(PurePath(self._table.name).name) if len(m) == 3]
        foreign = [money for money in in_name if MONEY[money][0] != "EUR"]
        named = foreign[0] if len(foreign) == len(in_name) == 1 else None
        return self._money_of_twin(column) or self._layout.currency or named

    def _money_of_twin(self, column: str) -> str | None:
        """The money of another column that holds the same numbers."""
        head = self._table.take(slice(200))
        for other in self._values:
            unit = self._own(other) if other != column else None
            if unit and unit.quantity == "price" and unit.lacks != "currency":
                own, its = (head.text(name) for name in (column, other))
                if np.array_equal(own, its):
                    return next(name for name, value in MONEY.items() if value[0] == unit.currency)
        return None


def _plain_unit(text: str) -> StatedUnit:
    if text.lower() in MONEY:
        return money_unit(text.lower(), None)
    return parse_unit(text) or StatedUnit(text)
