"""Telling a file's format by its content, and reading the formats that are not plain text."""

import io
import json
import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.wording import listed
from .delimited import read_delimited
from .grids import table_from_rows
from .reading import MOST_BYTES, MOST_COLUMNS, MOST_SHEET_CELLS, Reading, check_limit
from .sources import as_utf8, load_bytes
from .table import Table

_FENCE = re.compile(rb"\A\s*```[^\n]*(\n.*\n)\s*```\s*\Z", re.S)
_JSON = re.compile(rb'\s*(\{\s*["}]|\[\s*[\[{"]|\[[-0-9.eE\s]+,)')


def read_table(path: str, reading: Reading) -> Table:
    """Read any supported file, or standard input for "-"."""
    data = load_bytes(path)
    notes: list[str] = []
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _read_workbook(data, reading, notes)
    if reading.sheet is not None:
        raise InputError("--sheet was given, but the file is not a workbook; leave it out.")
    if data.startswith(b"PAR1") and b"\0" in data:
        return _from_frame(_read_parquet(data), reading)
    if data.startswith(b"\x93NUMPY"):
        return _from_frame(_read_npy(data), reading)
    text = as_utf8(data, reading.encoding, notes)
    if fenced := _FENCE.match(text):  # pasted from Markdown
        text = fenced[1]
    is_as_stored = text is data and os.path.isfile(path) and os.path.getsize(path) == len(data)
    data = text
    if _JSON.match(data):
        return _from_frame(_read_json(data.decode()), reading)
    return read_delimited(data, reading, notes, Path(path).resolve() if is_as_stored else None)


@contextmanager
def _damage(kind: str) -> Iterator[None]:
    """Readers of binary formats raise all sorts of errors on a damaged file."""
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        reason = " ".join(str(error).split())[:80]
        raise InputError(f"the file is not a sound {kind} ({reason}); save it again.") from None


def _from_frame(frame: pd.DataFrame, reading: Reading) -> Table:
    check_limit(frame.shape[1], MOST_COLUMNS, "columns")
    names = [str(name).strip() for name in frame.columns]
    return Table(frame.set_axis(range(len(names)), axis=1), names, reading, [])


def _read_workbook(data: bytes, reading: Reading, notes: list[str]) -> Table:
    from python_calamine import CalamineWorkbook

    with _damage("xlsx, xls or ods workbook"):
        if data.startswith(b"PK"):
            _check_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        wanted = names if reading.sheet is None else [_find_sheet(names, reading.sheet)]
        # The first sheet that can hold a sample, which a cover sheet cannot; else the longest.
        name = (
            max(wanted, key=lambda name: min(book.get_sheet_by_name(name).height, 11))
            if len(wanted) > 1
            else wanted[0]
        )
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    if reading.sheet is None and len(names) > 1:
        others = listed([repr(other) for other in names if other != name])
        notes.append(f"Sheet {name!r} was read; --sheet picks another: {others}.")
    return table_from_rows(rows, reading, notes)


def _find_sheet(names: list[str], wanted: str) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    known = listed([repr(name) for name in names], 40)
    raise InputError(f"there is no sheet {wanted!r}; the sheets are {known}.")


def _check_archive(data: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell can need all memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_limit(
            sum(item.file_size for item in archive.infolist()), MOST_BYTES, "unpacked bytes"
        )
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                xml = archive.read(name)
                letters = set(re.findall(rb'c r="([A-Z]+)', xml))
                columns = max((_column_number(column) for column in letters), default=0)
                rows = max(map(int, re.findall(rb'row r="([0-9]+)', xml)), default=0)
                check_limit(rows * columns, MOST_SHEET_CELLS, "cells in a sheet")


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _read_parquet(data: bytes) -> pd.DataFrame:
    try:
        from pyarrow import parquet
    except ImportError:
        raise InputError("reading Parquet needs pyarrow; run: pip install pyarrow") from None
    with _damage("Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        stored = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        check_limit(
            max(stored, 8 * about.num_rows * about.num_columns), MOST_BYTES, "unpacked bytes"
        )
        frame = file.read().to_pandas(ignore_metadata=True, integer_object_nulls=True)
    return frame.drop(columns=[name for name in frame if name.startswith("__index_level_")])


def _read_npy(data: bytes) -> pd.DataFrame:
    with _damage(".npy array of numbers or text"):
        array = np.load(io.BytesIO(data), allow_pickle=False)
    if array.ndim not in (1, 2):
        raise InputError(f"the array has shape {array.shape}; save one of 1 or 2 dimensions.")
    array = array.astype(array.dtype.newbyteorder("="), copy=False)
    if array.dtype.names:
        return pd.DataFrame({name: array[name].ravel() for name in array.dtype.names})
    frame = pd.DataFrame(array.reshape(-1, 1) if 1 in array.shape else array)
    return frame.set_axis([""] * frame.shape[1], axis=1)


def _read_json(text: str) -> pd.DataFrame:
    """JSON lines, or one array of records or values, or one object of columns."""
    records: Any = []
    try:
        records = json.loads(text)
    except (ValueError, RecursionError):
        for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
            try:
                records += [json.loads(line)] if line.strip() else []
            except (ValueError, RecursionError):
                raise InputError(
                    f"line {number} is not valid JSON; correct or remove it."
                ) from None
    if isinstance(records, dict):
        is_columns = all(isinstance(cells, list) for cells in records.values())
        columns = {name: cells if is_columns else [cells] for name, cells in records.items()}
    else:
        rows = [
            item
            if isinstance(item, dict)
            else {
                f"column {i}": cell
                for i, cell in enumerate(item if isinstance(item, list) else [item], 1)
            }
            for item in records
        ]
        names = dict.fromkeys(name for row in rows for name in row)
        check_limit(8 * len(names) * len(rows), MOST_BYTES, "unpacked bytes")
        columns = {name: [row.get(name) for row in rows] for name in names}

    def flat(cell: Any) -> Any:
        return json.dumps(cell, ensure_ascii=False) if isinstance(cell, dict | list) else cell

    return pd.DataFrame(
        {name: pd.Series(map(flat, cells), dtype=object) for name, cells in columns.items()}
    )
