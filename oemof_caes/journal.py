"""What a run has to tell its user: warnings, assumptions, inputs read and progress.

Code at any depth reports here. Inside `recording()` the entries end up in the run's summary;
outside it, warnings become Python warnings and assumptions go to the `oemof_caes` logger.
"""

import hashlib
import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from oemof_caes.errors import CaesWarning

Advance = Callable[[], None]
Display = Callable[[str, int | None], AbstractContextManager[Advance]]


@dataclass
class Journal:
    """The entries of one run, each kept once, in the order in which they came."""

    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    synthetic: list[str] = field(default_factory=list)
    inputs: dict[str, str] = field(default_factory=dict)  # path -> SHA-256


_journal: ContextVar[Journal | None] = ContextVar("journal", default=None)
_display: ContextVar[Display | None] = ContextVar("display", default=None)


@contextmanager
def recording() -> Iterator[Journal]:
    """Collect everything reported inside the block."""
    journal = Journal()
    token = _journal.set(journal)
    try:
        yield journal
    finally:
        _journal.reset(token)


def muted() -> AbstractContextManager[object]:
    """Drop everything reported inside the block."""
    return recording()


def warn(text: str) -> None:
    """Report a caveat on the result."""
    if journal := _journal.get():
        _add(journal.warnings, text)
    else:
        warnings.warn(text, CaesWarning, stacklevel=3)


def assume(text: str) -> None:
    """Report a choice made on the user's behalf."""
    if journal := _journal.get():
        _add(journal.assumptions, text)
    else:
        logging.getLogger("oemof_caes").info(text)


def synthetic(what: str) -> None:
    """Report that an input, such as "weather and load", is generated rather than measured."""
    if journal := _journal.get():
        _add(journal.synthetic, what)


def used_file(path: Path) -> None:
    """Record the checksum of an input file."""
    journal = _journal.get()
    if journal and str(path) not in journal.inputs:
        journal.inputs[str(path)] = checksum(path)


def checksum(path: Path) -> str:
    """The SHA-256 of a file; for a folder, of the names and checksums of all in it."""
    if path.is_dir():
        parts = [(inner.name, checksum(inner)) for inner in sorted(path.iterdir())]
        return hashlib.sha256(repr(parts).encode()).hexdigest()
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def showing(display: Display | None) -> Iterator[None]:
    """Send the stages inside the block to `display`; None hides them."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)


@contextmanager
def stage(text: str, total: int | None = None) -> Iterator[Advance]:
    """Mark a stretch of long work. Call the yielded function after each of its `total` parts."""
    if display := _display.get():
        with display(text, total) as advance:
            yield advance
    else:
        yield lambda: None


def _add(entries: list[str], text: str) -> None:
    if text not in entries:
        entries.append(text)
