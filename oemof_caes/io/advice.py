"""Messages that name a key as the user must give it: `prices.area`, where the code says `area`."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from pydantic import BaseModel, PrivateAttr

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io.memo import replay
from oemof_caes.schema import Schema


class Placed(Schema):
    """A block that knows where in a scenario it stands."""

    _place: str = PrivateAttr("")

    def full_key(self, name: str) -> str:
        """The dotted path of one of the block's keys."""
        return f"{self._place}{name}"

    def with_full_keys(self, text: str) -> str:
        """`text`, with the full path for each of the block's keys that it has in backticks."""
        fields = type(self).model_fields
        return re.sub(
            r"`(\w+)`", lambda m: f"`{self.full_key(m[1])}`" if m[1] in fields else m[0], text
        )

    @contextmanager
    def advising(self) -> Iterator[None]:
        """Give the errors raised inside the block full keys."""
        try:
            yield
        except InputError as error:
            error.args = (self.with_full_keys(str(error)),)
            raise


def place_blocks(value: object, place: str = "") -> None:
    """Tell each `Placed` block inside a validated scenario its path."""
    if isinstance(value, Placed):
        value._place = place
    if isinstance(value, BaseModel | Mapping):
        for key, item in dict(value).items():
            place_blocks(item, f"{place}{key}.")
    elif isinstance(value, list | tuple):
        for position, item in enumerate(value):
            place_blocks(item, f"{place}{position}.")


@contextmanager
def reworded_notes(reword: Callable[[list[str]], list[str]]) -> Iterator[None]:
    """Pass the warnings and assumptions of the block through `reword`, unless it fails."""
    with journal.recording() as notes:
        yield
    notes.warnings, notes.assumptions = reword(notes.warnings), reword(notes.assumptions)
    replay(notes)
