"""Which row of a grid is the header, and how names are compared."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from oemof_caes.io.tables.grid import Cell
from oemof_caes.io.tables.numerals import is_number

# Columns that people add to a table for themselves.
REMARKS = {"comment", "comments", "note", "notes", "remark", "remarks", "description"}
REMARKS |= {"kommentar", "bemerkung", "bemerkungen", "anmerkung", "notiz", "quelle"}

_SEARCHED_ROWS = 200
_DATE = re.compile(
    r"\s*'?(?:[A-Za-z]{2,10}\.?,? )?"
    r"(?:\d{1,4}[-./] ?\d{1,2}[-./] ?\d{2,4}|\d{4}[-./]\d{1,2}[-./]\d"
    r"|\d{1,2}(?:st|nd|rd|th)?[-. /]*[^\W\d]{3,10}[-., /]+\d{2,4}"
    r"|[^\W\d]{3,10}\.? \d{1,2}(?:st|nd|rd|th)?,? \d{4}"
    r"|(?:19|20)\d\d-(?:0[1-9]|1[0-2])\s*$|[01]\d/(?:19|20)\d\d\s*$"
    r"|(?:19|20)\d\d[01]\d[0-3]\d(?:[T _]?\d\d:?\d\d|\s*$))"
)
_UNIX_TIME = re.compile(r"\s*(?:\d{10,19}(?:\.0+)?|\d(?:\.\d+)?e\+1[58])\s*")
_UNIT = re.compile(
    r"(?i)\[.*\]|\(.*\)|.*\((?:.*[kMG]Wh?|EUR|€).*\)|-|%|h|t|units?|einheit(?:en)?|°C|m/s|m|m[3³](?:/s)?|p\.?u\.?"
    r"|(?:in )?(?:[kMGT]?Wh?"
    r"|(?:[A-Z]{3}|euro|€|ct|cent|t|\$|£|p|zł|kč|kr|[øö]re) ?(?:/|per ) ?[\w/() ]{1,10}|EUR|€)"
    r"|UTC|CES?T|CET/CEST|MES?Z|local(?: time)?|[dmyhstj]{2,4}(?:[-./: ][dmyhstj]{2,4})+"
)
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "€": "eur", "%": "percent"})


@lru_cache(maxsize=4096, typed=True)
def key(name: object) -> str:
    """A name without case, accents, spaces and punctuation."""
    text = unicodedata.normalize("NFKD", str(name).casefold().translate(_SPELLED_OUT))
    return "".join(character for character in text if character.isalnum())


def words_of(name: str) -> list[str]:
    """The words of a name such as 'HourEnding' or 'hour_ending', each as a key."""
    return [key(word) for word in re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))]


def as_text(cell: Cell) -> str:
    """A cell as trimmed text; a whole number has no decimals."""
    return cell.strip() if isinstance(cell, str) else repr(float(cell)).removesuffix(".0")


def looks_like_date(cell: object) -> bool:
    """Whether a cell starts with a date in one of the known spellings."""
    return isinstance(cell, str) and _DATE.match(cell) is not None


def is_unix_time(cell: object) -> bool:
    """Whether a cell is a whole minute from 2001 to 2065 in seconds, or a thousandfold of them."""
    if isinstance(cell, str):
        if not _UNIX_TIME.fullmatch(cell):
            return False
        cell = float(cell)
    if not isinstance(cell, float) or cell < 1e9:
        return False
    return any(1e9 <= (s := cell / 1000**i) < 3e9 and round(s) % 60 == 0 for i in range(4))


def looks_like_time(cell: object) -> bool:
    """Whether a cell is a date or a Unix time."""
    return looks_like_date(cell) or is_unix_time(cell)


def is_comment(row: Sequence[Cell]) -> bool:
    """Whether a row starts with #, other than in '#1' or a spreadsheet error such as '#N/A'."""
    first = row[0]
    if first == "" and len(filled := [cell for cell in row if cell != ""]) == 1:
        first = filled[0]  # its column has been moved
    return (
        isinstance(first, str)
        and "#" in first
        and re.match(r"\s*#(?!\d|N/A|NV\s*$|[A-Z/0]+[!?]\s*$|#{4,}$)", first) is not None
    )


def is_unit_row(row: Sequence[Cell]) -> bool:
    """Whether a row holds nothing but units."""
    cells = [text for cell in row if (text := as_text(cell))]
    return (
        all(_UNIT.fullmatch(cell) for cell in cells)
        and not any(map(is_number, cells))
        and (len(cells) > 2 or any(cell != "-" for cell in cells))
    )


def counts_through_a_day(row: Sequence[Cell]) -> bool:
    """Whether a row is the header 1, 2, 3 ... of a table with the hours across."""
    numbers = [int(text) for cell in row if re.fullmatch(r"\d{1,3}", text := as_text(cell))]
    rising = numbers == sorted(numbers) and len(set(numbers)) >= 22
    return rising and numbers[:2] in ([0, 1], [1, 2]) and not any(map(looks_like_time, row))


def find_header(rows: Sequence[Sequence[Cell]], expect: Sequence[str]) -> tuple[int, bool]:
    """The position of the table's first row below any titles, and whether that is a header."""
    head = rows[:_SEARCHED_ROWS]
    if wanted := {key(name) for name in expect}:
        hits = [len(wanted & {key(cell) for cell in row}) for row in head]
        if max(hits):
            return hits.index(max(hits)), True
    filled = [sum(bool(as_text(cell)) for cell in row) for row in head]
    enough = max(0.6 * max(filled), min(2, max(filled)))
    first = next(i for i, count in enumerate(filled) if count >= enough)
    if counts_through_a_day(head[first]):
        return first, True
    dates = Counter(i for row in head for i, cell in enumerate(row[:8]) if looks_like_time(cell))
    if dates and (max(dates.values()) >= len(head) / 3 or looks_like_time(head[-1][0])):
        column = min(i for i, count in dates.items() if count >= 0.8 * max(dates.values()))
        return _header_above_dates(head, filled, column)
    if all(is_number(cell) for cell in head[first] if as_text(cell)):
        titled = not first or (filled[first - 1] == 1 and filled[first] > 3)
        return (first, False) if titled else (first - 1, True)
    return first, True


def _header_above_dates(
    head: Sequence[Sequence[Cell]], filled: list[int], at: int
) -> tuple[int, bool]:
    """The fullest row above the dated ones; of several, the last."""
    dated = [len(row) > at and looks_like_time(row[at]) for row in head]
    first = next((i for i in range(len(head)) if all(dated[i : i + 3])), dated.index(True))
    width = max(filled[first:])

    def rank(i: int) -> tuple[bool, bool, int, int]:
        row = head[i]
        unnamed_dates = len(row) > at and not as_text(row[at])
        words = not any(is_number(cell) for cell in row if as_text(cell))
        full = min(filled[i] + unnamed_dates, width)
        return full > 1 and not (i and is_unit_row(row)), words or full > 12, full, i

    best = max((i for i in range(first) if not dated[i]), key=rank, default=None)
    if best is None or (len(head[best]) == 1 < width):  # a title, which names no column
        return (0 if best is None else first), False
    return best, True
