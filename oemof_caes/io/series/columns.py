"""Which column holds the values that the user means."""

import re
from dataclasses import dataclass

from oemof_caes import journal
from oemof_caes.errors import InputError, suggest
from oemof_caes.io.money import names_price
from oemof_caes.io.providers.layout import Layout
from oemof_caes.io.series.unit_search import UnitSearch
from oemof_caes.io.tables.header import key
from oemof_caes.io.tables.input_table import InputTable
from oemof_caes.io.tables.numerals import Numerals, is_missing
from oemof_caes.io.units import Quantity, StatedUnit

_BOOKKEEPING = re.compile(
    r"id|index|nr|no|row|unnamed\d+|year|month|day|hour|minute|weekday|jahr|monat|tag|stunde"
    r"|sequence|auction"
)


def sort_columns(table: InputTable, columns: list[str]) -> tuple[list[str], list[str], list[str]]:
    """The columns of values, those of labels such as the area, and those with nothing in them."""
    values, labels, empty = [], [], []
    for column in columns:
        title, cells = table.header[table.position(column)], table.sample(column)
        if _BOOKKEEPING.fullmatch(key(title)):
            continue
        figures = sum(bool(re.match(r"(?:EUR)?\W{0,3}\d", cell)) for cell in cells)
        codes = bool(cells) and all(re.match(r"\d+[A-Z][\w-]{3}", cell) for cell in cells)
        words = len(Numerals(cells).invalid_rows(".")) if figures < len(cells) or codes else 0
        worded = not figures and not all(map(is_missing, cells))
        if worded or words > 2 * figures or (words and codes):
            labels.append(column)
        elif (figures or re.search(r"\d", "".join(table.text(column)))) and (
            title or not _counts_rows(table, column)
        ):
            values.append(column)
        else:
            empty.append(column)
    return values, labels, empty


def _counts_rows(table: InputTable, column: str) -> bool:
    """Whether an unnamed first column numbers the rows."""
    if table.position(column) or len(table.columns) < 3:
        return False
    return all(cell.isdigit() for cell in table.text(column))


@dataclass
class Columns:
    """The choice among the columns of a table other than its time columns."""

    _layout: Layout
    _table: InputTable
    values: list[str]
    _unusable: list[str]
    _units: UnitSearch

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
        preferred = self._preferred(fitting, quantity)
        if len(preferred or fitting) != 1:
            choices = _choices(fitting if quantity and fitting else self.values)
            aliases = ", ".join(self._layout.aliases)
            short = f"\nShort names: {aliases}." if aliases else ""
            raise InputError(f"{table.name} has several columns of values. {choices}{short}")
        column = (preferred or fitting)[0]
        journal.assume(f"{table.name}: the column '{column}' is read. Set `column` for another.")
        return column

    def _preferred(self, fitting: list[str], quantity: Quantity | None) -> list[str]:
        """The publisher's main column, or the only price in euros among foreign ones."""
        main = self._layout.default
        if main and (quantity in (None, "price") or main in fitting):
            return [main]
        units = {column: self.unit(column) for column in fitting}
        domestic = [c for c, unit in units.items() if not unit or unit.currency == "EUR"]
        return domestic if all(units[column] for column in domestic) else []

    def prices_in_euros(self) -> list[str]:
        """The columns that are stated to be such."""
        units = {column: self.unit(column) or StatedUnit("") for column in self.values}
        return [c for c, u in units.items() if (u.quantity, u.currency) == ("price", "EUR")]

    def _could_be(self, column: str, quantity: Quantity) -> bool:
        if unit := self.unit(column):
            return unit.quantity == quantity
        return quantity == "price" and names_price(column)

    def unit(self, column: str) -> StatedUnit | None:
        """The unit of a column, if the file states one beyond doubt."""
        try:
            return self._units.unit(column)
        except InputError:  # which is raised again if the column is read
            return None


def _choices(columns: list[str]) -> str:
    more = [f"and {len(columns) - 40} more"] if len(columns) > 40 else []
    return "\n  ".join(["Set `column` to one of:", *columns[:40], *more])
