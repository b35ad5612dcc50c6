"""Which column holds the values that the user means, and in what unit."""

import re
from functools import cached_property

import numpy as np

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.io.series.layout import Layout
from oemof_caes.io.series.units import PRICE_WORD, Quantity, StatedUnit, parse_unit, unit_in_title
from oemof_caes.io.tables.header import key
from oemof_caes.io.tables.numerals import Numerals
from oemof_caes.io.time.columns import sample

_BOOKKEEPING = re.compile(
    r"id|index|nr|no|row|unnamed\d+|year|month|day|hour|minute|weekday|jahr|monat|tag|stunde"
    r"|sequence|auction"
)
_UNIT_NAMES = ("unit", "units", "einheit")


class Columns:
    """The columns of a table other than its time columns: values, and labels such as the area."""

    def __init__(self, layout: Layout, time_columns: set[str]) -> None:
        self._layout, self._table = layout, layout.table
        self.values: list[str] = []
        self.labels: list[str] = []
        self._unusable: list[str] = []
        for column, title in zip(self._table.columns, self._table.header, strict=True):
            if column in time_columns or _BOOKKEEPING.fullmatch(key(title)):
                continue
            cells = sample(self._table, column)
            figures = sum(bool(re.match(r"(?:EUR)?\W{0,3}\d", cell)) for cell in cells)
            words = len(Numerals(cells).invalid_rows(".")) if figures < len(cells) else 0
            if words > 2 * figures or (words and not figures):
                self.labels.append(column)
            elif (figures or self._has_figures(column)) and (title or not self._counts(column)):
                self.values.append(column)
            if column not in self.values[-1:]:
                self._unusable.append(column)

    def _has_figures(self, column: str) -> bool:
        return bool(re.search(r"\d", "".join(self._table.text(column))))

    def _counts(self, column: str) -> bool:
        """Whether an unnamed first column numbers the rows."""
        if self._table.position(column) or len(self._table.columns) < 3:
            return False
        return all(cell.isdigit() for cell in self._table.text(column))

    def named(self, name: str) -> str:
        """The column meant by a full name, a name without its unit, an alias or a part of it."""
        table, aliases = self._table, self._layout.aliases
        if found := table.find(name):
            twins = [title for title in table.header if title and title == found]
            if len(twins) > 1:
                journal.assume(f"{table.name}: of the columns named '{found}', the first is read.")
            return found
        short = [c for c in table.columns if key(re.split(r" ?[\[(]", c)[0]) == key(name)]
        if len(short) == 1:
            return short[0]
        words = {key(word) for word in re.split(r"[\W_]+", name)} - {""}
        close = [column for alias, column in aliases.items() if key(alias) == key(name)] or [
            column
            for column in self.values
            if words and words <= {key(word) for word in re.split(r"[\W_]+", column)}
        ]
        if len(close) == 1:
            journal.assume(f"{table.name}: '{name}' is taken to mean the column '{close[0]}'.")
            return close[0]
        if close:
            raise InputError(f"{table.name}: '{name}' fits several columns. {_choices(close)}")
        hint = suggest(name, [*self.values, *aliases])
        raise InputError(f"{table.name} has no column '{name}'. {hint}")

    def default(self, quantity: Quantity | None) -> str:
        """The only column of values, the publisher's main one, or the only one of its kind."""
        table = self._table
        if not self.values:
            raise InputError(
                f"{table.name} has no column of numbers. Its columns: {', '.join(table.columns)}."
            )
        wanted = quantity or "price"
        # A column of prices that holds no numbers must not pass its role to its neighbour.
        broken = [c for c in self._unusable if re.search("(price|preis)(?!area|zone)", key(c))]
        if (
            broken
            and quantity == "price"
            and not any(self._could_be(c, "price") for c in self.values)
        ):
            return broken[0]
        if len(self.values) == 1:
            return self.values[0]
        fitting = [column for column in self.values if self._could_be(column, wanted)]
        in_euros = [c for c in fitting if (self.unit(c) or StatedUnit("")).currency == "EUR"]
        if self._layout.default and wanted == "price":
            in_euros = [self._layout.default]
        if len(in_euros or fitting) != 1:
            choices = _choices(fitting if quantity and fitting else self.values)
            aliases = ", ".join(self._layout.aliases)
            short = f"\nShort names: {aliases}." if aliases else ""
            raise InputError(f"{table.name} has several columns of values. {choices}{short}")
        column = (in_euros or fitting)[0]
        journal.assume(f"{table.name}: the column '{column}' is read. Set `column` for another.")
        return column

    def _could_be(self, column: str, quantity: Quantity) -> bool:
        if unit := self.unit(column):
            return unit.quantity == quantity
        return quantity == "price" and bool(PRICE_WORD.search(column) or "dayahead" in key(column))

    def unit(self, column: str) -> StatedUnit | None:
        """The unit from the publisher, the row of units, the header or a note on all columns."""
        unit = self._stated_unit(column)
        if self._currency and self._currency != "EUR" and (not unit or unit.quantity == "price"):
            factor = unit.factor if unit else 1.0
            text = f"{self._currency}/{unit.text.rpartition('/')[2] if unit else 'MWh'}"
            return StatedUnit(text, "price", factor, currency=self._currency)
        return unit

    @cached_property
    def _currency(self) -> str | None:
        if not (column := self._table.find("currency", "Währung")):
            return None
        currencies = sorted({c.upper().replace("€", "EUR") for c in self._table.text(column) if c})
        if len(currencies) > 1:
            raise InputError(
                f"{self._table.name} mixes prices in {' and '.join(currencies)}. Keep one currency."
            )
        return next(iter(currencies), None)

    def _stated_unit(self, column: str) -> StatedUnit | None:
        table = self._table
        if text := self._layout.units.get(column):
            return parse_unit(text) or StatedUnit(text)
        if (text := table.units.get(column, "-")) != "-":
            return parse_unit(text) or unit_in_title(f"({text})") or unit_in_title(column)
        return unit_in_title(column) or self._common_unit

    @cached_property
    def _common_unit(self) -> StatedUnit | None:
        table = self._table
        if column := table.find(*_UNIT_NAMES):
            texts = np.unique([text for text in table.text(column) if text])
            if len(texts) > 1:
                raise InputError(f"{table.name} mixes the units {', '.join(texts)}. Keep one.")
            return parse_unit(texts[0]) or StatedUnit(str(texts[0])) if len(texts) else None
        for row in table.preamble:
            text = " ".join(row)
            stated = key(re.split(r"[:= ]", text.lstrip("# "))[0]) in _UNIT_NAMES
            # 'Prices in ct/kWh' is a unit; 'Wind farm, 50 MW' is not.
            titled = len(self.values) == 1 and not re.search(r"\d ?[kMG]W", text)
            if (stated or titled) and (unit := parse_unit(text)):
                return unit
        return None


def _choices(columns: list[str]) -> str:
    more = [f"and {len(columns) - 40} more"] if len(columns) > 40 else []
    return "\n  ".join(["Set `column` to one of:", *columns[:40], *more])
