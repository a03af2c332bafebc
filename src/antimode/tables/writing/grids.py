"""Cells in each format that is written, with users' text kept as text."""

import csv
import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.results import plain
from ..cells.kinds import cell_text
from ..cells.numbers import read_number
from ..columns.numeric import is_infinite

Rows = Iterable[Iterable[Any]]


def cells_of(frame: pd.DataFrame) -> list[list[Any]]:
    # Through text, so that a single-precision 0.1 does not grow nine more digits.
    narrow = {name: str for name, column in frame.items() if column.dtype == np.float32}
    frame = frame.astype(narrow).astype(dict.fromkeys(narrow, float))
    return frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def flat(cell: Any) -> Any:
    """A nested cell as JSON text, for a format that has no nesting."""
    is_nested = isinstance(cell, dict | list | np.ndarray)
    return json.dumps(plain(cell), ensure_ascii=False) if is_nested else cell


def _as_text(cell: Any) -> str:
    """A cell for a text file. What a spreadsheet would run gets the apostrophe that marks text."""
    if not isinstance(cell, str):
        return cell_text(flat(cell))
    if cell.lstrip()[:1] in ("=", "+", "-", "@") and not re.fullmatch(r"[-+:.\s]*|-[\d:.]+", cell):
        number = read_number(cell)
        is_number = number is not None and not any(letter.isalpha() for letter in number.unit)
        if not (is_number or is_infinite(cell)):
            return f"'{cell}"
    return cell


def print_delimited(rows: Rows, file: TextIO, **form: str) -> None:
    csv.writer(file, **form).writerows(map(_as_text, row) for row in rows)  # type: ignore[arg-type]


def write_delimited(
    rows: Rows, path: Path, delimiter: str = ",", legacy: str | None = None
) -> None:
    """In UTF-8, or in a `legacy` code page."""
    with path.open("w", encoding=legacy or "utf-8", errors="backslashreplace", newline="") as file:
        print_delimited(rows, file, delimiter="\t" if path.suffix == ".tsv" else delimiter)
    content = path.read_bytes()
    if not legacy and not content.isascii():  # without the mark, Excel takes UTF-8 for a code page
        path.write_bytes("\ufeff".encode() + content)


def write_json_lines(records: Iterable[dict[str, Any]], path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(json.dumps(record) + "\n" for record in records)


def records_of(frame: pd.DataFrame) -> Iterable[dict[str, Any]]:
    return (plain(dict(zip(frame.columns, row, strict=True))) for row in cells_of(frame))


def write_parquet(
    frame: pd.DataFrame, path: Path, *, is_from_records: bool = False, index: Sequence[str] = ()
) -> None:
    """The columns in `index` become an unnamed index again."""
    try:
        import pyarrow
    except ImportError:
        raise InputError("writing Parquet needs pyarrow", "run pip install pyarrow") from None
    for name in frame.columns[frame.dtypes == "O"]:
        try:
            cells = pyarrow.array(frame[name], from_pandas=True)
            # A column of records would give each of them the keys of all.
            is_kept = not pyarrow.types.is_nested(cells.type) or not is_from_records
            is_kept = is_kept or cells.to_pylist() == frame[name].tolist()
            is_kept = is_kept and "struct<>" not in str(cells.type)  # which Parquet cannot store
        except (pyarrow.ArrowException, OverflowError):  # a Parquet column has one type
            is_kept = False
        if not is_kept:
            frame[name] = [
                c if isinstance(c, str) else cell_text(flat(c)) or None for c in frame[name]
            ]
    if index:
        frame = frame.set_index(list(index)).rename_axis([None] * len(index))
    frame.to_parquet(path, index=bool(index))
