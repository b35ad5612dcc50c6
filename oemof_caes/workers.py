"""Independent cases on worker processes that are started once and used again.

`ProcessPoolExecutor` would fail every pending case when one worker dies, and cannot be stopped at
Ctrl-C, so each worker here has a pipe of its own.
"""

import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeVar

from oemof_caes import journal
from oemof_caes.errors import CaesError, InputError
from oemof_caes.io.memo import replay

Item = TypeVar("Item")
Value = TypeVar("Value")

_ATTEMPTS = 2  # a case that takes down two workers is itself the cause
_WORTH_WORKERS = 12.0  # seconds of remaining work; each worker spends a few on its imports
_processes: ContextVar["Processes | None"] = ContextVar("processes", default=None)


class WorkerDied(CaesError):
    """A case ended the processes that ran it."""

    def __init__(self, *_: object) -> None:
        super().__init__(
            "The worker process died repeatedly on this case, most likely for lack of memory. "
            "Try fewer workers."
        )


class Processes:
    """Up to `count` local workers. With one, the work is done in this process."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._workers: dict[Connection, BaseProcess] = {}

    def each(
        self, function: Callable[[Item], Value], items: Sequence[Item]
    ) -> Iterator[tuple[int, Value | Exception]]:
        """Each item's place with its value or its exception, as they finish."""
        if self.count == 1 or (len(items) == 1 and not self._workers):
            for place, item in enumerate(items):
                yield place, _attempt(function, item)
            return
        waiting = deque((place, 1) for place in range(len(items)))
        busy: dict[Connection, tuple[int, int]] = {}
        try:
            while waiting or busy:
                while len(self._workers) < min(self.count, len(waiting) + len(busy)):
                    self._start()
                for pipe in [pipe for pipe in self._workers if pipe not in busy][: len(waiting)]:
                    busy[pipe] = waiting.popleft()
                    _send(pipe, (function, items[busy[pipe][0]]))
                for pipe in wait(list(busy)):  # type: ignore[assignment]
                    place, attempt = busy.pop(pipe)
                    try:
                        value = pipe.recv()
                    except (EOFError, OSError):
                        self._stop(pipe)
                        if attempt < _ATTEMPTS:
                            waiting.appendleft((place, attempt + 1))
                            continue
                        value = WorkerDied()
                    yield place, value
        finally:
            for pipe in busy:
                self._stop(pipe)

    def close(self) -> None:
        for pipe in list(self._workers):
            self._stop(pipe)

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with _children_ignore_interrupts(), _quiet_resource_tracker():
            process.start()
        theirs.close()
        self._workers[ours] = process

    def _stop(self, pipe: Connection) -> None:
        process = self._workers.pop(pipe)
        process.kill()
        process.join()
        pipe.close()


def default_workers() -> int:
    """One per usable core, but no more than the memory of an ordinary computer can carry."""
    return min(usable_cores(), 8)


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1


@contextmanager
def using_processes(count: int) -> Iterator[None]:
    """Let sweeps and `map_cases` inside the block use `count` processes."""
    if count < 1:
        raise InputError(f"workers must be at least 1, not {count}.")
    with closing(Processes(count)) as processes:
        token = _processes.set(processes)
        try:
            yield
        finally:
            _processes.reset(token)


def local_processes() -> Processes:
    return _processes.get() or Processes(1)


def map_cases(function: Callable[[Item], Value], items: Sequence[Item], text: str) -> list[Value]:
    """`function` of every item, in order, with `text` as progress. The first error is raised.

    The work moves to worker processes once it proves long enough to pay for them. So `function`
    must be defined at module level (or be a `partial` of one), and items and values must pickle.
    """
    values: dict[int, Value] = {}
    processes, started = local_processes(), time.perf_counter()
    with journal.stage(text, len(items)) as advance:
        for place, item in enumerate(items):
            if place == 1:
                started = time.perf_counter()  # the first case also pays for imports
            each = (time.perf_counter() - started) / max(place - 1, 1) if place else 0
            if processes.count > 1 and each * (len(items) - place) > _WORTH_WORKERS:
                break
            with journal.showing(None), using_processes(1):
                values[place] = function(item)
            advance()
        first = len(values)
        for place, answer in processes.each(partial(_recorded, function), items[first:]):
            if isinstance(answer, Exception):
                raise answer
            values[first + place], entries = answer
            replay(entries)
            advance()
    return [values[place] for place in range(len(items))]


def _recorded(function: Callable[[Item], Value], item: Item) -> tuple[Value, journal.Journal]:
    with journal.recording() as entries:
        return function(item), entries


def _attempt(function: Callable[[Item], Value], item: Item) -> Value | Exception:
    try:
        return function(item)
    except Exception as error:
        return error


def _send(pipe: Connection, message: object) -> None:
    with suppress(OSError):  # a dead worker shows when its answer is awaited
        pipe.send(message)


@contextmanager
def _children_ignore_interrupts() -> Iterator[None]:
    """Ctrl-C reaches every process of a terminal. The parent alone should answer it."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def _quiet_resource_tracker() -> Iterator[None]:
    """Python's tracker frees the locks that numba holds in a stopped worker; it need not say so."""
    before = os.environ.get("PYTHONWARNINGS")
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, [before, "ignore:resource_tracker"]))
    try:
        yield
    finally:
        if before is None:
            del os.environ["PYTHONWARNINGS"]
        else:
            os.environ["PYTHONWARNINGS"] = before


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            value = _attempt(*pipe.recv())
            if isinstance(value, Exception) and not isinstance(value, CaesError):
                value.add_note("".join(traceback.format_exception(value)))
            pipe.send(value)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
