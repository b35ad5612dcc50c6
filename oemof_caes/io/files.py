"""The bytes and the text of a user's file, whatever its packing and encoding."""

import codecs
import gzip
import io
import re
import shutil
import tempfile
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from oemof_caes import journal
from oemof_caes.errors import CaesError, InputError
from oemof_caes.io import limits

# UTF-32 comes first, because its mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "gbk", "cp932", "cp949"]
_WESTERN = re.compile("[äöüßÄÖÜéèêàâçîôøØåÅæÆñáíóúÉ€£°²³µ§\xa0\u2013]|(?<!\\w)[„“”]|[“”](?!\\w)")


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of a file of at most `limit` bytes. Its checksum goes to the journal."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not an ordinary file. Save its content to one.")
        check_size(path.stat().st_size, limit, str(path))
        data = path.read_bytes()
        journal.used_file(path)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Close it if another program has it open."
        ) from None
    return data


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` only once the block has succeeded."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".writing-", dir=path.parent))
        try:
            yield staging / path.name
            (staging / path.name).replace(path)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        raise CaesError(f"Cannot write {path}: {error.strerror or error}.") from error


def check_size(size: int, limit: int, name: str) -> None:
    """Refuse `size` bytes if they exceed `limit`."""
    if size > limit:
        raise InputError(
            f"{name} is larger than the limit of {limit / 1e6:g} MB. Keep only what is needed."
        )


def unpack(data: bytes, name: str) -> bytes:
    """The one file inside a gzip or zip archive. Anything else, workbooks too, passes through."""
    try:
        if data.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(data)) as file:
                data = file.read(limits.FILE_BYTES + 1)
        elif data.startswith(b"PK\x03\x04"):
            data = _only_member(data, name)
        if data.startswith(b"PK\x03\x04"):
            size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
            check_size(size, limits.UNPACKED_BYTES, f"{name}, once unpacked,")
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise InputError(f"{name} is damaged ({error}). Download or save it again.") from None
    check_size(len(data), limits.FILE_BYTES, f"{name}, once unpacked,")
    return data


def _only_member(data: bytes, name: str) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
        if "mimetype" in names:
            raise InputError(f"{name} is an OpenDocument file. Save it as .xlsx or .csv.")
        if "[Content_Types].xml" in names:
            return data
        if len(names) != 1:
            raise InputError(f"{name} holds {len(names)} files. Unpack it and name one of them.")
        check_size(archive.getinfo(names[0]).file_size, limits.FILE_BYTES, f"{name}: {names[0]}")
        return archive.read(names[0])


def decode(data: bytes, name: str) -> str:
    """Text with `\\n` line ends from UTF-8, UTF-16, UTF-32 or a legacy code page."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding and encoding != "utf-8-sig":
            raise InputError(
                f"{name} starts as {encoding} text but is damaged at byte {error.start}. "
                "Save it again as UTF-8."
            ) from None
        text = _decode_legacy(data, name)
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{name} is not a text file. Save it as CSV, xlsx or UTF-8 text.")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\u200b", ""))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for zeros, others, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros::2].count(0) > len(head) / 3 and head[others::2].count(0) <= len(head) / 50:
            return encoding
    return None


def _decode_legacy(data: bytes, name: str) -> str:
    text = data.decode("utf-8", errors="surrogateescape")
    letters = re.findall(r"[^\x00-\x7f]", text[:1_000_000])
    strays = sum("\udc80" <= letter <= "\udcff" for letter in letters)
    if strays < len(letters) / 4 or data.startswith(
        codecs.BOM_UTF8
    ):  # UTF-8 into which an old editor has typed
        journal.assume(f"{name}: a few bytes are not UTF-8; they are read as cp1252.")
        return re.sub(
            "[\udc80-\udcff]",
            lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"),
            text,
        )
    encoding = _code_page(data)
    journal.assume(f"{name} is not UTF-8; it is read in the code page {encoding}.")
    return data.decode(encoding, errors="replace")


def _code_page(data: bytes) -> str:
    # Statistics fail on a table with three accented letters, so the usual cases go first.
    lines = [line for line in data[:1_000_000].splitlines() if not line.isascii()]
    sample = b"\n".join(lines)[:20_000]
    for encoding in ("cp1252", "cp850", "mac_roman"):
        if _WESTERN.sub("", sample.decode(encoding, errors="replace")).isascii():
            return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    foreign = re.search(rb"[\x81\x8c-\x90\x9c\x9d\x9f\xa3\xb3\xb9]\w|[\x80-\xff]{4}", sample)
    return best.encoding if best and (foreign or len(sample) > 2000) else "cp1252"
