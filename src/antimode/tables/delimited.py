"""CSV, TSV and plain lists."""

import csv
import io
import re
import warnings
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError
from .grids import empty_rows, table_from_rows
from .layout import LOOKED_AT, Layout, Rows, filled_width, find_layout
from .numbers import MISSING, decimal_mark, read_number
from .reading import MOST_COLUMNS, Reading, check_limit
from .table import Table

SPACES = " "
NO_DELIMITER = "\x1f"
NAMED = {"tab": "\t", "\\t": "\t", "space": SPACES, "none": NO_DELIMITER}
_PANDAS = tuple(int(part) for part in pd.__version__.split(".")[:2])
# Older pandas may be off in the last bit unless asked, and is then three times slower.
EXACT_FLOATS = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}
LARGE = 2**22  # bytes
_SEP_LINE = re.compile(rb'\A"?sep=(.)"?(?=[\r\n])')
_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n|\Z)")


def read_delimited(data: bytes, reading: Reading, notes: list[str], path: Path | None) -> Table:
    """`path` is a file that holds just `data`. Pandas reads a large one faster from there."""
    size = len(data)
    delimiter = NAMED.get(reading.delimiter or "", reading.delimiter)
    if delimiter is not None and (len(delimiter.encode()) != 1 or delimiter in '"\r\n'):
        raise InputError(
            f"--delimiter {delimiter!r} won't do; give one character, tab, space or none."
        )
    if hint := _SEP_LINE.match(data):
        data, delimiter = data[hint.end() :], delimiter or hint[1].decode()
    lines = [line[0].decode() for line in islice(_LINE.finditer(data), LOOKED_AT + 1) if line[0]]
    is_whole = len(lines) <= LOOKED_AT
    csv.field_size_limit(2**31 - 1)
    delimiter = delimiter or _guess_delimiter(lines, reading)
    rows = _split(lines, delimiter)
    rows = rows if is_whole else rows[:-1]  # the last may be cut inside a quoted cell
    filled = [row for row in rows if filled_width(row)]
    if is_whole and len(filled) == 1 and reading.header is None and _is_list(filled[0]):
        return table_from_rows([[cell] for cell in filled[0]], reading, notes, headerless=True)
    check_limit(max(map(len, rows), default=0), MOST_COLUMNS, "columns")
    layout = find_layout(rows, reading.header, notes)
    body = rows[layout.first :]
    _refuse_overhang(rows, layout)
    sample = (read_number(cell) for row in body for cell in row[:60])
    decimal = reading.decimal or decimal_mark(sample)
    start = _offset(lines, delimiter, layout.first)
    width = max([len(layout.names), *map(len, body)])

    def parse(**options: Any) -> pd.DataFrame:
        if path and size == len(data) >= LARGE and data.count(b"\n", 0, start) == layout.first:
            return _parse(path, delimiter, width, layout, skiprows=layout.first, **options)
        stream = io.BytesIO(data)
        stream.seek(start)
        return _parse(stream, delimiter, width, layout, **options)

    def originals() -> pd.DataFrame:
        return parse(dtype=object, na_filter=False)

    if (decimal is None and delimiter == ";") or decimal == delimiter:
        cells = originals()
    else:
        spellings = {form for text in MISSING for form in (text, text.upper(), text.title())}
        cells = parse(
            decimal=decimal or ".",
            na_values=[*spellings, "NaN"],
            keep_default_na=False,
            **(EXACT_FLOATS if len(data) < LARGE else {}),
        )
    empty = empty_rows(cells)
    if empty.size:
        # Rows of "NA", or a lone quoted "", are missing values rather than empty rows.
        blank_line = re.compile(rb'(?:\r\n?|\n)[ \t,;|]*[\r\n]|[\r\n][ \t,;|]+\Z|""[,;\t]""')
        has_blank = blank_line.search(data, max(0, start - 2))
        empty = empty_rows(originals()) if has_blank else empty[:0]
    return Table.laid_out(
        cells,
        rows,
        layout,
        reading,
        notes,
        delimiter=delimiter,
        decimal=decimal,
        read_originals=originals,
        empty=empty,
    )


def _reader(lines: list[str], delimiter: str) -> Any:
    if delimiter == SPACES:
        lines = [line.replace("\t", " ").strip(" \r\n") + "\n" for line in lines]
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _split(lines: list[str], delimiter: str) -> Rows:
    return list(_reader(lines, delimiter))


def _offset(lines: list[str], delimiter: str, row: int) -> int:
    """The byte at which a row starts."""
    reader = _reader(lines, delimiter)
    for _ in islice(reader, row):
        pass
    return sum(len(line.encode()) for line in lines[: reader.line_num])


def _is_list(cells: list[str]) -> bool:
    """Whether a lone line is values, not a header without data."""
    return len(set(cells)) < len(cells) or any(map(read_number, cells)) or len(cells[0]) > 20


def _guess_delimiter(lines: list[str], reading: Reading) -> str:
    lines = [line for line in lines if line.strip()]
    body = lines[max(1, len(lines) // 4) :] or lines
    for delimiter in ("\t", ";", "|", ",", SPACES):
        rows = _split(body, delimiter)
        width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
        if width < 2:
            continue
        whole = [read_number(line) for line in body] if delimiter in (",", SPACES) else [None]
        if sum(map(bool, whole)) < 0.9 * len(whole):
            if delimiter == SPACES and len(rows) > 1 and not any(map(read_number, rows[-1])):
                break  # words with spaces in them
            return delimiter
        # Each line is also one number, such as 13,6 or 1 200. Only a header tells.
        words = [line for line in lines if not read_number(line)]
        names = _split(words[-1:] if len(words) < 4 else words[:1], delimiter)
        if names and (len(names[0]) == width or (delimiter == "," and len(names[0]) > 1)):
            return delimiter
        units = {number.unit for number in map(read_number, lines) if number}
        if len(units) > 1 and not words:
            return delimiter
        if (
            units == {""}
            and not words
            and all(len(row) == width for row in _split(lines, delimiter))
        ):
            if delimiter == "," and reading.decimal:
                return NO_DELIMITER if reading.decimal == "," else ","
            one, two = ("--decimal ,", ",") if delimiter == "," else ("--delimiter none", "space")
            raise InputError(
                f"row 1 holds {lines[0].strip()!r:.40}, which is one number with {one} but "
                f"{width} cells with --delimiter {two} (say which)."
            )
    # A header with several names still counts where the rows below leave their ends out.
    named = [mark for mark in "\t;" if lines and mark in lines[0]]
    return named[0] if named else NO_DELIMITER


def _refuse_overhang(rows: Rows, layout: Layout) -> None:
    """A row with more cells than the header has names was split in the wrong place."""
    widths = [len(row) for row in rows[layout.first :] if filled_width(row)]
    if not widths:
        return
    allowed = (
        Counter(widths).most_common(1)[0][0] if layout.header is None else len(rows[layout.header])
    )
    for index, row in enumerate(rows[layout.first :], layout.first):
        if filled_width(row) > allowed:
            raise InputError(_overhang(index + 1, filled_width(row), allowed))


def _overhang(row: int, cells: int | str, expected: int | str) -> str:
    return (
        f"row {row} has {cells} cells where {expected} belong; put quotes around cells that hold "
        "the separator, or set --delimiter or --header."
    )


def _parse(
    source: Path | io.BytesIO, delimiter: str, width: int, layout: Layout, **options: Any
) -> pd.DataFrame:
    rows_before = layout.first - options.get("skiprows", 0)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            frame = pd.read_csv(
                source,
                compression=None,
                sep=r"\s+" if delimiter == SPACES else delimiter,
                names=range(width),
                header=None,
                skip_blank_lines=False,
                skipinitialspace=delimiter not in ("\t", SPACES),
                **options,
            )
    except pd.errors.ParserError as error:
        if found := re.search(r"Expected (\d+) fields in line (\d+), saw (\d+)", str(error)):
            raise InputError(_overhang(rows_before + int(found[2]), found[3], found[1])) from None
        if found := re.search(r"EOF inside string starting at row (\d+)", str(error)):
            row = rows_before + int(found[1]) + 1
            raise InputError(f"row {row} opens a quote that is never closed; close it.") from None
        raise InputError("the file is not a table; save it as CSV, or set --delimiter.") from None
    spare = frame.iloc[:, len(layout.names) :]
    if spare.shape[1] and (used := np.delete(np.arange(len(frame)), empty_rows(spare))).size:
        raise InputError(_overhang(layout.first + used[0] + 1, width, len(layout.names)))
    return frame.iloc[:, : len(layout.names)]
