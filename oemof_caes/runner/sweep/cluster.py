"""Tasks on a Dask cluster whose workers share no disk with us."""

import hashlib
import json
import logging
import threading
import warnings
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import oemof_caes
from oemof_caes.cache import cache_folder
from oemof_caes.errors import CaesError, InputError, import_extra
from oemof_caes.io.archives import as_one_file
from oemof_caes.reporting.folder import SCENARIO, SUMMARY, summary_file, write_file
from oemof_caes.runner.sweep.tasks import Finished, SweepTask, perform
from oemof_caes.workers import WorkerDied

if TYPE_CHECKING:
    from distributed import Client, Future

_CONNECT_SECONDS = 10
_ONE_AT_A_TIME = threading.Lock()  # a Dask worker has threads, and pyomo is not safe in them


class Cluster:
    """Sends each file once, as a task of its own: Dask can then restore it for a new worker."""

    def __init__(self, client: "Client") -> None:
        self._client = client
        self._sent: dict[Path, tuple[str, Future]] = {}

    def each(self, tasks: Sequence[SweepTask]) -> Iterator[tuple[int, Finished | Exception]]:
        """Each task's place with its value or its exception, as they finish."""
        from distributed import KilledWorker, as_completed

        places = {self._submit(task): place for place, task in enumerate(tasks)}
        for future in as_completed(list(places), loop=self._client.loop):
            place = places.pop(future)
            if future.cancelled():
                raise CaesError("The connection to the Dask scheduler was lost.")
            try:
                value, made = future.result()
            except KilledWorker:
                value = WorkerDied()
            except Exception as error:
                value = error
            else:
                _unpack(made)
            yield place, value

    def _submit(self, task: SweepTask) -> "Future":
        contents, names = {}, {}
        for text, path in task.job.files.items():
            checksum, content = self._send(path)
            names[text] = f"sweep-inputs/{checksum}/{path.name}"
            contents[names[text]] = content
        for name in task.cached:
            contents[name] = self._send(cache_folder("") / name)[1]
        # Paths travel as text, because a worker on another system cannot rebuild ours.
        originals = {text: str(path) for text, path in task.job.files.items()}
        bare = replace(task, job=replace(task.job, folder=None, files={}))  # type: ignore[arg-type]
        return self._client.submit(
            _perform_remotely, bare, names, originals, contents, oemof_caes.__version__, pure=False
        )

    def _send(self, path: Path) -> tuple[str, "Future"]:
        if path not in self._sent:
            content = as_one_file(path)
            checksum = hashlib.sha256(content).hexdigest()[:32]
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                future = self._client.submit(bytes, zlib.compress(content, 1), pure=False)
            self._sent[path] = checksum, future
        return self._sent[path]


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    distributed = import_extra("distributed", "dask", "A sweep on a Dask cluster")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Give the address that `dask scheduler` "
            "prints, such as tcp://127.0.0.1:8786."
        ) from error
    try:
        yield Cluster(client)
    finally:
        # Closing a client that has lost its scheduler logs a traceback, which says nothing new.
        logger = logging.getLogger("distributed.client")
        before, logger.disabled = logger.disabled, True
        client.close()
        logger.disabled = before


def _unpack(contents: dict[str, bytes]) -> None:
    for name, content in contents.items():
        if not (cache_folder("") / name).exists():
            write_file(cache_folder("") / name, zlib.decompress(content))


def _perform_remotely(
    task: SweepTask,
    names: dict[str, str],
    originals: dict[str, str],
    contents: dict[str, bytes],
    version: str,
) -> tuple[Finished, dict[str, bytes]]:
    """The outcome, with the compressed content of the files that it left in the cache."""
    if version != oemof_caes.__version__:
        raise CaesError(f"A worker has oemof_caes {oemof_caes.__version__}; install {version}.")
    cache = cache_folder("").resolve()
    files = {text: cache / name for text, name in names.items()}

    def as_at_home(text: str, quote: Callable[[str], str] = str) -> str:
        for written, path in files.items():
            text = text.replace(quote(str(path)), quote(originals[written]))
        return text

    with _ONE_AT_A_TIME:
        _unpack(contents)
        try:
            summary, folder, cached = perform(
                replace(task, job=replace(task.job, folder=cache, files=dict(files)))
            )
        except CaesError as error:
            raise type(error)(as_at_home(str(error))) from None
    made = {name: zlib.compress((cache / name).read_bytes(), 1) for name in cached}
    summary = json.loads(as_at_home(json.dumps(summary), lambda path: json.dumps(path)[1:-1]))
    if folder:
        folder[SCENARIO] = as_at_home(folder[SCENARIO].decode()).encode()
        folder[SUMMARY] = summary_file(summary)
    return Finished(summary, folder, cached), made
