"""Progress on standard error: live in a terminal, plain lines in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from oemof_caes import journal

if TYPE_CHECKING:
    from rich.progress import Progress

_LOG_SECONDS = 5.0


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show the stages of the work inside the block."""
    if not sys.stderr.isatty():
        with journal.showing(_logged):
            yield
        return
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    live = progress.Progress(
        progress.SpinnerColumn("dots" if console.encoding.startswith("utf") else "line"),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(24),
        progress.TaskProgressColumn("{task.completed}/{task.total}"),
        progress.TimeElapsedColumn(),
        console=console,
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
    )
    with live, journal.showing(partial(_live, live)):
        yield


@contextmanager
def _live(live: "Progress", text: str, total: int | None) -> Iterator[journal.Advance]:
    outermost, started = not live.tasks, time.monotonic()
    task = live.add_task(text, total=total)
    try:
        yield partial(live.advance, task)
    finally:
        live.remove_task(task)
    if outermost and (seconds := time.monotonic() - started) >= 1:
        live.console.print(f"{text}: {seconds:.0f} s", style="dim", markup=False, highlight=False)


@contextmanager
def _logged(text: str, total: int | None) -> Iterator[journal.Advance]:
    print(f"{text} ...", file=sys.stderr, flush=True)
    done, last = 0, time.monotonic()

    def advance() -> None:
        nonlocal done, last
        done += 1
        if time.monotonic() - last >= _LOG_SECONDS:
            print(f"{text}: {done} of {total or '?'}", file=sys.stderr, flush=True)
            last = time.monotonic()

    if total is None:
        yield advance
    else:
        with journal.showing(None):  # the stages of each part would flood the log
            yield advance
