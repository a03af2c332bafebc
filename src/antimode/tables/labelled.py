"""Writing a table back with extra columns, and every original cell unchanged in meaning."""

import csv
import json
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Ints
from ..base.errors import InputError
from ..base.results import plain
from .layout import cell_text
from .numbers import is_blank, read_number
from .outputs import whole_file
from .table import Table

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)([.,][0-9]+)?([eE][-+]?[0-9]{1,2})?")
_TIME_FORMATS = {
    datetime: "yyyy-mm-dd hh:mm:ss",
    date: "yyyy-mm-dd",
    time: "hh:mm:ss",
    timedelta: "[h]:mm:ss",
}


def write_labelled(table: Table, labels: dict[int, Ints], path: Path) -> None:
    """`labels` gives, for some columns, each used row's mode; -1 becomes an empty cell."""
    names, added = list(table.names), {}
    for column, modes in labels.items():
        name = f"{table.names[column]}_mode"
        while name in names:
            name += "_"
        names.append(name)
        cells = np.full(len(table.cells), -1)
        cells[table.used] = modes
        added[len(names) - 1] = pd.Series(cells, dtype="Int64").mask(cells < 0)
    frame = pd.concat([table.originals, pd.DataFrame(added)], axis=1)
    with whole_file(path) as draft:
        _WRITERS[draft.suffix](table, frame, names, draft)


def _all_rows(table: Table, frame: pd.DataFrame, names: list[str]) -> Iterator[list[Any]]:
    width = len(table.names)
    if table.preamble is None:
        yield names
    for index, row in enumerate(table.preamble or []):
        yield (row + [""] * width)[:width] + names[width:] if index == table.header_index else row
    for start in range(0, len(frame), 50_000):
        yield from _cells(frame.iloc[start : start + 50_000])


def _cells(frame: pd.DataFrame) -> list[list[Any]]:
    # Through text, so that a single-precision 0.1 does not grow nine more digits.
    narrow = {name: str for name, column in frame.items() if column.dtype == np.float32}
    frame = frame.astype(narrow).astype(dict.fromkeys(narrow, float))
    return frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def _as_text(cell: Any) -> str:
    """A cell for a text file. What a spreadsheet would run gets the apostrophe that marks text."""
    if not isinstance(cell, str):
        return cell_text(cell)
    if cell.lstrip()[:1] in ("=", "+", "-", "@") and cell.strip("-+ "):
        number = read_number(cell)
        if number is None or any(letter.isalpha() for letter in number.unit):
            return f"'{cell}"
    return cell


def _write_text(table: Table, frame: pd.DataFrame, names: list[str], path: Path) -> None:
    own = table.delimiter if table.delimiter in (",", ";") else ";" if table.decimal == "," else ","
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t" if path.suffix == ".tsv" else own)
        writer.writerows(map(_as_text, row) for row in _all_rows(table, frame, names))
    content = path.read_bytes()
    if not content.isascii():  # without the mark, Excel takes UTF-8 for a legacy code page
        path.write_bytes("\ufeff".encode() + content)


def _typed(cell: Any, table: Table) -> Any:
    """A text file's cell as a number, if that loses nothing, such as a leading zero."""
    if table.delimiter is None or not isinstance(cell, str):
        return cell
    text = cell.strip()
    other_mark = "." if table.decimal == "," else ","
    if not _PLAIN_NUMBER.fullmatch(text) or other_mark in text:
        return cell if text else None
    if text.lstrip("-").isdigit():
        return int(text) if len(text) <= 15 else cell
    return float(text.replace(",", "."))


def _write_xlsx(table: Table, frame: pd.DataFrame, names: list[str], path: Path) -> None:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    path.touch()
    try:
        with Workbook(path, {"remove_timezone": True}) as book:
            sheet = book.add_worksheet()
            formats = {
                kind: book.add_format({"num_format": f}) for kind, f in _TIME_FORMATS.items()
            }
            for row, cells in enumerate(_all_rows(table, frame, names)):
                for column, cell in enumerate(cells):
                    if _write_cell(sheet, row, column, _typed(cell, table), formats):
                        raise InputError(
                            f"row {row + 1} does not fit in an xlsx sheet; write .csv."
                        )
    except FileCreateError as error:
        raise OSError(str(error)) from None


def _write_cell(sheet: Any, row: int, column: int, cell: Any, formats: dict[type, Any]) -> int:
    """Returns 0, or XlsxWriter's code for a cell that is out of bounds or too long."""
    if not isinstance(cell, str) and is_blank(cell):
        return 0
    for kind, style in formats.items():
        if isinstance(cell, kind) and getattr(cell, "year", 1900) >= 1900:
            return sheet.write_datetime(row, column, cell, style)
    if isinstance(cell, bool) or (isinstance(cell, float) and np.isfinite(cell)):
        return sheet.write(row, column, cell)
    if isinstance(cell, int) and abs(cell) < 1e15:
        return sheet.write_number(row, column, cell)
    return sheet.write_string(row, column, str(cell)) if cell != "" else 0


def _named(table: Table, frame: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """For formats with named, typed columns and no room for titles or empty rows."""
    if len(set(names)) < len(names):
        raise InputError(
            "two columns share a name, which this format forbids; write .csv or .xlsx."
        )
    frame = frame.drop(index=table.empty).reset_index(drop=True)
    for column in frame.columns[frame.dtypes == "O"]:
        frame[column] = pd.Series([_typed(cell, table) for cell in frame[column]], dtype=object)
    return frame.set_axis(names, axis=1)


def _write_json_lines(table: Table, frame: pd.DataFrame, names: list[str], path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        for row in _cells(_named(table, frame, names)):
            file.write(json.dumps(plain(dict(zip(names, row, strict=True)))) + "\n")


def _write_parquet(table: Table, frame: pd.DataFrame, names: list[str], path: Path) -> None:
    try:
        import pyarrow
    except ImportError:
        raise InputError("writing Parquet needs pyarrow; run: pip install pyarrow") from None
    frame = _named(table, frame, names)
    for name in frame.columns[frame.dtypes == "O"]:
        try:
            pyarrow.array(frame[name], from_pandas=True)
        except (pyarrow.ArrowException, OverflowError):  # a Parquet column has one type
            frame[name] = [cell_text(cell) or None for cell in frame[name]]
    frame.to_parquet(path, index=False)


_WRITERS = {
    ".csv": _write_text,
    ".tsv": _write_text,
    ".txt": _write_text,
    ".xlsx": _write_xlsx,
    ".jsonl": _write_json_lines,
    ".parquet": _write_parquet,
}
ENDINGS = tuple(_WRITERS)
