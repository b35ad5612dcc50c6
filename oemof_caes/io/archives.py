"""The files inside folders, zip and gzip archives, within one budget of size and number."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import TypeVar

from oemof_caes import journal
from oemof_caes.errors import InputError
from oemof_caes.io import limits
from oemof_caes.io.files import check_size

T = TypeVar("T")
_MANY = 50
ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
_HIDDEN = re.compile(r"(?i)(^|/)(\.[^/.]|~\$|__MACOSX|thumbs\.db|desktop\.ini)")
_DOCUMENT = re.compile(r"(?i)(readme|licen[cs]e|liesmich).*|.*\.(md|pdf|docx?|png|jpe?g|ya?ml|py)")


def files_in(paths: Sequence[Path]) -> list[Path]:
    """The paths, with each folder replaced by the files below it."""
    files: list[Path] = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
            continue
        below = (file for file in path.rglob("*") if file.is_file())
        names = [file.relative_to(path).as_posix() for file in islice(below, limits.FILES + 1)]
        _check_count(len(names), str(path))
        files += [path / name for name in _data_files(names, str(path))]
    if len(files) > 1:
        size = sum(file.stat().st_size for file in files if file.is_file())
        check_size(size, limits.FILE_BYTES, f"{files[0]}, with the files that go with it,")
    return files


def counted(files: Sequence[T], text: str) -> Iterator[T]:
    """The items, with a display of progress if they are many."""
    if len(files) < _MANY:
        yield from files
        return
    with journal.stage(text, len(files)) as advance:
        for file in files:
            yield file
            advance()


def as_one_file(path: Path) -> bytes:
    """The content of a file; for a folder, a zip archive that reads as the folder does."""
    if not path.is_dir():
        return path.read_bytes()
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for file in files_in([path]):
            archive.writestr(zipfile.ZipInfo(file.relative_to(path).as_posix()), file.read_bytes())
    return data.getvalue()


def _data_files(names: list[str], holder: str) -> list[str]:
    names = sorted(name for name in names if not _HIDDEN.search(name))
    documents = [name for name in names if _DOCUMENT.fullmatch(PurePosixPath(name).name)]
    if len(documents) == len(names):
        raise InputError(f"{holder} holds no file of data.")
    if documents:
        journal.assume(f"{holder}: not read, as they hold no data: {', '.join(documents[:10])}.")
    return [name for name in names if name not in documents]


def _check_count(count: int, name: str) -> None:
    if count > limits.FILES:
        raise InputError(
            f"{name} holds more than the limit of {limits.FILES:,} files. Keep only what is needed."
        )


@contextmanager
def unpacking(name: str) -> Iterator[None]:
    """Turn the failures of a damaged archive into a message."""
    try:
        yield
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise InputError(f"{name} is damaged ({error}). Download or save it again.") from None


@dataclass
class Unpacker:
    """Opens archives, and counts all that comes out of them against the limits."""

    size: int = 0
    count: int = 0

    def members(self, data: bytes, name: str, depth: int) -> list[tuple[bytes, str]] | None:
        """The content and name of each file in an archive; None for anything else."""
        with unpacking(name):
            if data.startswith(GZIP):
                with gzip.open(io.BytesIO(data)) as file:
                    content = file.read(limits.FILE_BYTES + 1)
                self._spend([len(content)], name, depth)
                return [(content, name)]
            if not data.startswith(ZIP):
                return None
            archive = zipfile.ZipFile(io.BytesIO(data))
            if {"mimetype", "[Content_Types].xml"} & set(archive.namelist()):  # a workbook
                return None
            names = _data_files([n for n in archive.namelist() if not n.endswith("/")], name)
            self._spend([archive.getinfo(member).file_size for member in names], name, depth)
            return [(archive.read(n), f"{name}/{n}" if names[1:] else name) for n in names]

    def _spend(self, sizes: list[int], name: str, depth: int) -> None:
        if depth >= limits.ARCHIVE_DEPTH:
            raise InputError(
                f"{name}: archives are nested deeper than the limit of {limits.ARCHIVE_DEPTH}. "
                "Unpack it."
            )
        self.size, self.count = self.size + sum(sizes), self.count + len(sizes)
        _check_count(self.count, name)
        check_size(self.size, limits.FILE_BYTES, f"{name}, once unpacked,")
