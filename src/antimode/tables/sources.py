"""From a path or standard input to bytes, and from bytes to UTF-8."""

import codecs
import gzip
import io
import re
import sys
import zlib
from pathlib import Path
from typing import IO

from ..base.errors import InputError
from .reading import MOST_BYTES, check_limit

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def load_bytes(path: str) -> bytes:
    """The content of a file, or of standard input for "-", unpacked if it is gzip."""
    try:
        if path == "-":
            data = _read_limited(sys.stdin.buffer, "bytes")
        else:
            check_limit(Path(path).stat().st_size, MOST_BYTES, "bytes")
            with open(path, "rb") as file:
                data = file.read() if Path(path).is_file() else _read_limited(file, "bytes")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path.") from None
    if data.startswith(b"\x1f\x8b"):
        try:
            # A sound file ends with its unpacked size, which is enough to refuse it at once.
            claimed = int.from_bytes(data[-4:], "little")
            check_limit(claimed if claimed < 1100 * len(data) else 0, MOST_BYTES, "unpacked bytes")
            data = _read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)), "unpacked bytes")
        except (OSError, EOFError, zlib.error):
            raise InputError("the gzip file is damaged or cut short; fetch it again.") from None
    if not data or data.isspace():
        raise InputError("the file is empty; give one with a column of values.")
    return data


def _read_limited(stream: IO[bytes] | gzip.GzipFile, what: str) -> bytes:
    gathered = io.BytesIO()
    while part := stream.read(2**24):
        gathered.write(part)
        check_limit(gathered.tell(), MOST_BYTES, what)
    return gathered.getvalue()


def as_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """Text in any encoding, as UTF-8."""
    encoding = encoding or _detect_encoding(data, notes)
    if encoding is not None:
        try:
            data = data.decode(encoding).removeprefix("\ufeff").encode()
        except (LookupError, UnicodeError):
            raise InputError(
                f"the file cannot be read as {encoding}; name its encoding with --encoding."
            ) from None
    if b"\0" in data:
        raise InputError(
            "the file is not text, nor a format that antimode knows; save it as CSV, xlsx, "
            "ods, Parquet, JSON lines or .npy."
        )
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
                f"row {row} is not UTF-8, though earlier rows are; correct it, or set --encoding."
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
