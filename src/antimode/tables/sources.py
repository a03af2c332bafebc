"""From a path or standard input to unpacked bytes."""

import bz2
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
from .encodings import Decoded, decode
from .reading import (
    MOST_BYTES,
    MOST_LINE_BYTES,
    Reading,
    check_limit,
    damage,
    find_part,
    part_and_rest,
    say_part,
)

PACKINGS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9]1AY&SY", bz2.open),
    "xz": (rb"\xfd7zXZ\0", lzma.open),
}
OPENING_BYTES = 2**16
READ_AHEAD = 2**18  # bytes that an unpacker may have taken and not yet used
_PAPERWORK = re.compile(
    r"(?i)read.?me|licen[cs]e|copying|citation|\.(md|pdf|html?|docx?|png|jpe?g)$"
)
_FENCE = re.compile(rb"\A\s*```[^\n]*(\n.*\n)\s*```\s*\Z", re.S)
# What the standard library raises for a damaged archive.
ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    NotImplementedError,
)


@dataclass(frozen=True)
class Source:
    """A file's unpacked bytes, as each format gets them. A `path` holds just those bytes.

    `asked` has the columns that the user named, which may settle what the file leaves open.
    """

    data: bytes
    reading: Reading
    notes: list[str]
    path: Path | None = None
    asked: tuple[str, ...] = ()

    @classmethod
    def at(cls, path: str, reading: Reading, asked: tuple[str, ...]) -> "Source":
        data = load_bytes(path)
        is_as_stored = os.path.isfile(path) and os.path.getsize(path) == len(data)
        return cls(data, reading, [], Path(path).resolve() if is_as_stored else None, asked)

    @cached_property
    def decoded(self) -> Decoded:
        return decode(self.data, self.reading.encoding, self.asked, self.notes)

    @cached_property
    def text(self) -> bytes:
        """As UTF-8, and without the fence of a block that was pasted from Markdown."""
        check_lines(text := self.decoded.text)
        return fenced[1] if (fenced := _FENCE.match(text)) else text

    @cached_property
    def opening(self) -> bytes:
        """Where a text format's signature is, with a line feed before each line."""
        return b"\n" + self.text[:OPENING_BYTES].replace(b"\r\n", b"\n").replace(b"\r", b"\n")

    def lines(self, most: int, kind: str) -> list[str]:
        """Of a format that is read line by line. The last is empty unless it was left open."""
        check_limit(max(map(self.text.count, b"\r\n")), most, f"lines of {kind}")
        return re.split(r"\r*\n|\r", self.text.decode())

    @cached_property
    def archive(self) -> zipfile.ZipFile | None:
        return open_zip(self.data) if self.data.startswith((b"PK\3\4", b"PK\5\6")) else None

    def unzipped(self) -> "Source":
        archive = cast(zipfile.ZipFile, self.archive)
        names, sheet = zipped_files(archive), self.reading.sheet
        # With one file to choose from, --sheet is for the sheets of that file.
        wanted, rest = (None, sheet) if len(names) == 1 else part_and_rest(names, sheet)
        reading = replace(self.reading, sheet=None if sheet in names else rest)
        return Source(
            zipped_table(archive, wanted, self.notes), reading, self.notes, None, self.asked
        )

    def refuse_sheet(self) -> None:
        if self.reading.sheet is not None:
            raise InputError("--sheet was given, but the file has one part", "leave it out")


def load_bytes(path: str) -> bytes:
    """The content of a file, or of standard input for "-", unpacked if it is packed."""
    try:
        if path == "-":
            if sys.stdin is None or sys.stdin.closed:
                raise InputError("standard input is closed", "give a file's name")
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
    with damage("zip file or workbook", *ZIP_ERRORS, ValueError):
        archive = zipfile.ZipFile(io.BytesIO(data))
    check_limit(sum(item.file_size for item in archive.infolist()), MOST_BYTES, "unpacked bytes")
    return archive


def refuse_password(members: list[zipfile.ZipInfo]) -> None:
    if any(member.flag_bits & 1 for member in members):
        raise InputError("the zip file has a password", "unpack it first")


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
    refuse_password([archive.getinfo(name)])
    with damage("zip file", *ZIP_ERRORS, ValueError):
        return unpacked(_read_limited(archive.open(name), "unpacked bytes"))


def check_lines(data: bytes) -> None:
    start = 0
    while len(data) - start > MOST_LINE_BYTES:
        stop = start + MOST_LINE_BYTES + 1
        end = data.rfind(b"\n", start, stop)
        end = data.rfind(b"\r", start, stop) if end < 0 else end
        check_limit(stop - start if end < 0 else 0, MOST_LINE_BYTES, "bytes in a line")
        start = end + 1
