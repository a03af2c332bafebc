"""From a path or standard input to bytes, and from bytes to UTF-8."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any, cast

from ..base.errors import InputError
from ..base.wording import listed
from .reading import MOST_BYTES, MOST_LINE_BYTES, Reading, check_limit, damage, find_part, say_part

PACKINGS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9]1AY&SY", bz2.open),
    "xz": (rb"\xfd7zXZ\0", lzma.open),
}
READ_AHEAD = 2**18  # bytes that an unpacker may have taken and not yet used
_PAPERWORK = re.compile(
    r"(?i)read.?me|licen[cs]e|copying|citation|\.(md|pdf|html?|docx?|png|jpe?g)$"
)
_FENCE = re.compile(rb"\A\s*```[^\n]*(\n.*\n)\s*```\s*\Z", re.S)
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Source:
    """A file's unpacked bytes, as each format gets them. A `path` holds just those bytes."""

    data: bytes
    reading: Reading
    notes: list[str]
    path: Path | None = None

    @classmethod
    def at(cls, path: str, reading: Reading) -> "Source":
        data = load_bytes(path)
        is_as_stored = os.path.isfile(path) and os.path.getsize(path) == len(data)
        return cls(data, reading, [], Path(path).resolve() if is_as_stored else None)

    @cached_property
    def text(self) -> bytes:
        """As UTF-8, and without the fence of a block that was pasted from Markdown."""
        text = as_utf8(self.data, self.reading.encoding, self.notes)
        return fenced[1] if (fenced := _FENCE.match(text)) else text

    @cached_property
    def archive(self) -> zipfile.ZipFile | None:
        return open_zip(self.data) if self.data.startswith((b"PK\3\4", b"PK\5\6")) else None

    def unzipped(self) -> "Source":
        archive = cast(zipfile.ZipFile, self.archive)
        names, sheet = zipped_files(archive), self.reading.sheet
        # With one file to choose from, --sheet is for the sheets of that file.
        wanted = sheet if len(names) > 1 or sheet in names else None
        reading = self.reading if wanted is None else replace(self.reading, sheet=None)
        return Source(zipped_table(archive, wanted, self.notes), reading, self.notes)

    def refuse_sheet(self) -> None:
        if self.reading.sheet is not None:
            raise InputError("--sheet was given, but the file is not a workbook", "leave it out")


def load_bytes(path: str) -> bytes:
    """The content of a file, or of standard input for "-", unpacked if it is packed."""
    try:
        if path == "-":
            data = _read_limited(sys.stdin.buffer, "bytes")
        else:
            check_limit(Path(path).stat().st_size, MOST_BYTES, "bytes")
            with open(path, "rb") as file:
                data = file.read() if Path(path).is_file() else _read_limited(file, "bytes")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}", "check the path") from None
    return unpacked(data)


def unpacked(data: bytes) -> bytes:
    for name, (mark, opener) in PACKINGS.items():
        if re.match(mark, data):
            # A sound gzip file ends with its unpacked size, which is enough to refuse it at once.
            claimed = int.from_bytes(data[-4:], "little") * (name == "gzip")
            check_limit(claimed if claimed < 1100 * len(data) else 0, MOST_BYTES, "unpacked bytes")
            try:
                _check_unpacked_size(io.BytesIO(data), opener)
                data = _read_limited(opener(io.BytesIO(data)), "unpacked bytes")
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                raise InputError(
                    f"the {name} file is damaged or cut short", "fetch it again"
                ) from None
            break
    if not data or data.isspace():
        raise InputError("the file is empty", "give one with a column of values")
    return data


def _check_unpacked_size(packed: io.BytesIO, opener: Callable[..., Any]) -> None:
    """Measure, without keeping it, a file that unpacks at a rate which would pass the limit."""
    stream, size, length = opener(packed), 0, len(packed.getbuffer())
    while part := stream.read(2**20):
        size += len(part)
        check_limit(size, MOST_BYTES, "unpacked bytes")
        if size * length < MOST_BYTES * (packed.tell() - READ_AHEAD):
            return


def _read_limited(stream: Any, what: str) -> bytes:
    gathered = io.BytesIO()
    while part := stream.read(2**24):
        gathered.write(part)
        check_limit(gathered.tell(), MOST_BYTES, what)
    return gathered.getvalue()


def open_zip(data: bytes) -> zipfile.ZipFile:
    with damage("zip file or workbook"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    check_limit(sum(item.file_size for item in archive.infolist()), MOST_BYTES, "unpacked bytes")
    return archive


def zipped_files(archive: zipfile.ZipFile) -> list[str]:
    """The files that someone put in, without folders and what a system hid among them."""
    paths = (name for name in archive.namelist() if not name.endswith("/"))
    return [
        p for p in paths if not any(re.match(r"\.\w|__MACOSX", q) for q in PurePosixPath(p).parts)
    ]


def zipped_table(archive: zipfile.ZipFile, wanted: str | None, notes: list[str]) -> bytes:
    """The content of the `wanted` file, or of the only one that may be a table."""
    names = zipped_files(archive)
    tables = [name for name in names if not _PAPERWORK.search(PurePosixPath(name).name)] or names
    if not names:
        raise InputError("the zip file is empty", "give one with a table")
    if wanted is None and len(tables) > 1:
        known = listed([repr(name) for name in tables], 40)
        raise InputError(f"the zip file holds several files ({known})", "choose one with --sheet")
    name = tables[0] if wanted is None else find_part(names, wanted, "file")
    notes += say_part(names, name, "File") if wanted is None else []
    if archive.getinfo(name).flag_bits & 1:
        raise InputError("the zip file has a password", "unpack it first")
    with damage("zip file"):
        return unpacked(_read_limited(archive.open(name), "unpacked bytes"))


def check_lines(data: bytes) -> None:
    start = 0
    while len(data) - start > MOST_LINE_BYTES:
        stop = start + MOST_LINE_BYTES + 1
        end = data.rfind(b"\n", start, stop)
        end = data.rfind(b"\r", start, stop) if end < 0 else end
        check_limit(stop - start if end < 0 else 0, MOST_LINE_BYTES, "bytes in a line")
        start = end + 1


def as_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """Text in any encoding, as UTF-8."""
    encoding = encoding or _detect_encoding(data, notes)
    if encoding is not None:
        try:
            data = data.decode(encoding).removeprefix("\ufeff").encode()
        except (LookupError, UnicodeError):
            raise InputError(
                f"the file cannot be read as {encoding}", "name its encoding with --encoding"
            ) from None
    if b"\0" in data:
        cause = "the file is not text, nor a format that antimode knows"
        raise InputError(cause, "save it as CSV, xlsx, ods, Parquet, JSON or .npy")
    check_lines(data)
    return data


def _detect_encoding(data: bytes, notes: list[str]) -> str | None:
    """None for plain UTF-8."""
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    opening = data[:2000]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if opening[offset::2].count(0) > 0.35 * len(opening) and 0 not in opening[1 - offset :: 2]:
            return encoding
    if data.isascii() or b"\0" in opening:
        return None
    try:
        data.decode()
    except UnicodeDecodeError as error:
        if not data[: error.start].isascii():
            row = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"row {row} is not UTF-8, though earlier rows are", "correct it, or set --encoding"
            ) from None
        encoding = "cp1252"
        # Western text has its accented letters singly; other scripts have them in runs.
        if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", data):
            from charset_normalizer import from_bytes

            guess = from_bytes(data[:200_000]).best()
            encoding = guess.encoding if guess else "latin-1"
        notes.append(f"The file is not UTF-8 and was read as {encoding}; --encoding changes that.")
        return encoding
    return None
