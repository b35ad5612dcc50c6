"""The bytes and the text of a user's file, whatever its packing and encoding."""

import codecs
import re
import secrets
import shutil
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from oemof_caes import journal
from oemof_caes.errors import CaesError, InputError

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
def staging_folder(parent: Path) -> Iterator[Path]:
    """A temporary folder whose files get the same rights as those written to `parent`."""
    # On Windows, a file made in one of tempfile's folders stays its owner's alone when moved.
    staging = parent / f".writing-{secrets.token_hex(6)}"
    staging.mkdir()
    try:
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` only once the block has succeeded."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with staging_folder(path.parent) as staging:
            yield staging / path.name
            (staging / path.name).replace(path)
    except OSError as error:
        raise CaesError(f"Cannot write {path}: {error.strerror or error}.") from error


def check_size(size: int, limit: int, name: str) -> None:
    """Refuse `size` bytes if they exceed `limit`."""
    if size > limit:
        raise InputError(
            f"{name} is larger than the limit of {limit / 1e6:g} MB. Keep only what is needed."
        )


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
