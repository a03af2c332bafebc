"""Telling a file's format by its content."""

import os
import re
from dataclasses import replace
from pathlib import Path

from ...base.errors import InputError
from ...base.wording import counted
from ..reading import Reading
from ..sources import as_utf8, load_bytes, open_zip, zipped_files, zipped_table
from ..table import Table
from .delimited import read_delimited
from .json_documents import parse_json, read_document
from .numpy_arrays import read_npy, read_npz, read_parquet
from .workbooks import is_workbook, read_workbook

_FENCE = re.compile(rb"\A\s*```[^\n]*(\n.*\n)\s*```\s*\Z", re.S)
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")


def read_table(path: str, reading: Reading) -> Table:
    """Read any supported file, or standard input for "-"."""
    data = load_bytes(path)
    is_as_stored = os.path.isfile(path) and os.path.getsize(path) == len(data)
    table = _read(data, reading, [], Path(path).resolve() if is_as_stored else None)
    if inner := table.inner_empty_rows():
        table.notes.append(f"{counted(len(inner), 'empty row')} skipped, from row {inner[0]}.")
    return table


def _read(
    data: bytes, reading: Reading, notes: list[str], path: Path | None, *, is_zipped: bool = False
) -> Table:
    """`path` is a file that holds just `data`."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return read_workbook(data, None, reading, notes)
    if data.startswith(_ZIP):
        archive = open_zip(data)
        names = zipped_files(archive)
        if is_workbook(names):
            return read_workbook(data, archive, reading, notes)
        if names and all(name.endswith(".npy") for name in names):
            return read_npz(data, reading, notes)
        if is_zipped:
            raise InputError("the zip file holds another zip file", "unpack it first")
        # With one file to choose from, --sheet is for the sheets of that file.
        wanted = reading.sheet if len(names) > 1 or reading.sheet in names else None
        inner = reading if wanted is None else replace(reading, sheet=None)
        return _read(zipped_table(archive, wanted, notes), inner, notes, None, is_zipped=True)
    is_parquet = data.startswith(b"PAR1") and b"\0" in data
    if is_parquet or data.startswith(b"\x93NUMPY"):
        _refuse_sheet(reading)
        return (read_parquet if is_parquet else read_npy)(data, reading, notes)
    text = as_utf8(data, reading.encoding, notes)
    if fenced := _FENCE.match(text):  # pasted from Markdown
        text = fenced[1]
    if (document := parse_json(text, notes)) is not None:
        return read_document(document, reading, notes)
    _refuse_sheet(reading)
    return read_delimited(text, reading, notes, path if text is data else None)


def _refuse_sheet(reading: Reading) -> None:
    if reading.sheet is not None:
        raise InputError("--sheet was given, but the file is not a workbook", "leave it out")
