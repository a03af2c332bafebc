"""The cells of one block of text, parted by a separator or by their position."""

import io
import re
import warnings
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ..cells.numbers import MISSING, read_number
from ..cells.rows import Rows, filled_width, has_value, is_comment
from ..columns.text import texts_of
from ..layout.aligned import ragged_row, read_aligned, split_at_each_space, words_are_cells
from ..layout.assembly import decimal_of, empty_rows, table_from_list, table_from_rows
from ..layout.delimiters import SPACES, row_reader, split_each
from ..layout.header import LOOKED_AT, find_layout
from ..layout.non_data_rows import without_non_data
from ..layout.row_names import settle_short_header, without_header
from ..reading import MOST_COLUMNS, Reading, check_limit
from ..table import Layout, NonData, Origin, Table

ALIGNED = "aligned"
_PANDAS = tuple(int(part) for part in pd.__version__.split(".")[:2])
# Older pandas may be off in the last bit unless asked, and is then three times slower.
EXACT_FLOATS = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}
LARGE = 2**22  # bytes
_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n|\Z)")
_OUTER_BARS = re.compile(rb"(?m)^[ \t]*\||\|[ \t]*(?=\r?$)")


class _Overhang(InputError):
    def __init__(self, row: int, cells: int | str, expected: int | str) -> None:
        super().__init__(
            f"row {row} has {cells} cells where {expected} belong",
            "put quotes around cells that hold the separator, or set --delimiter or --header",
        )


def read_text(
    data: bytes, path: Path | None, delimiter: str, reading: Reading, notes: list[str]
) -> Table:
    """Any `path` holds just the `data`, and pandas reads a large file faster from there."""
    lines, comments = first_lines(data)
    if delimiter == "|" and all(line.lstrip()[0] == "|" for line in lines if "|" in line):
        data, path = _OUTER_BARS.sub(b"", data), None
        lines, comments = first_lines(data)
    text = _Text(data, lines, comments, delimiter, path)
    filled = [row for row in text.rows[comments:] if filled_width(row)]
    is_one_line = text.is_whole and len(filled) == 1 and not reading.transpose
    if is_one_line and reading.header is None and _is_list(filled[0]):
        return table_from_list(filled[0], reading, notes)
    check_limit(max(map(len, text.rows), default=0), MOST_COLUMNS, "columns")
    said: list[str] = []
    layout = find_layout(text.rows, reading, said, delimiter)
    if delimiter == SPACES and reading.delimiter not in ("space", SPACES):
        table = _read_spaced(text, layout, reading, said)
    else:
        table = _read_cells(text, layout, reading, said)
    table.notes[:0] = notes
    return table


def first_lines(data: bytes) -> tuple[list[str], int]:
    """Enough lines to tell the layout, and how many of them are comments or empty at the top."""
    lines: list[str] = []
    comments, start = 0, 0
    for match in _LINE.finditer(data):
        line = match[0].decode()
        is_skipped = not line.strip() or (is_comment(line) and comments < 100 * LOOKED_AT)
        if comments == len(lines) and line and is_skipped:
            comments, start = comments + 1, match.end()
        lines += [line] if line else []
        later = len(lines) - comments
        if later > LOOKED_AT or (later > 100 and match.end() - start > LARGE):
            break
    return lines, comments if comments < len(lines) else 0


def _is_list(cells: list[str]) -> bool:
    """Whether a lone line is values, not a header without data."""
    return len(set(cells)) < len(cells) or any(map(read_number, cells)) or len(cells[0]) > 20


def _pads_quotes(data: bytes) -> bool:
    """Whether spaces come before a quoted cell. If none do, leading spaces can be kept."""
    return b' "' in data and bool(re.search(rb'[,;|] +"', data))


@dataclass(frozen=True)
class _Text:
    """A file's bytes, and its first `lines`, which start with so many `comments`."""

    data: bytes
    lines: list[str]
    comments: int
    delimiter: str
    path: Path | None

    @cached_property
    def is_whole(self) -> bool:
        return sum(len(line.encode()) for line in self.lines) == len(self.data)

    @cached_property
    def pads_quotes(self) -> bool:
        return _pads_quotes("".join(self.lines).encode())

    @cached_property
    def rows(self) -> Rows:
        reader = row_reader(self.lines[self.comments :], self.delimiter, trim=self.pads_quotes)
        # A comment's quotes mean nothing.
        mark = None if self.delimiter == SPACES else self.delimiter
        rows = [line.rstrip("\r\n").split(mark) for line in self.lines[: self.comments]] + [*reader]
        return rows if self.is_whole else rows[:-1]  # the last may be cut inside a quoted cell

    def lines_before(self, row: int) -> list[str]:
        reader = row_reader(self.lines[self.comments :], self.delimiter, trim=self.pads_quotes)
        for _ in islice(reader, max(0, row - self.comments)):
            pass
        return self.lines[: min(row, self.comments) + reader.line_num]

    def widest(self, first: int) -> int:
        """The most cells in a row of the top, the foot or a comment, any of which may be a note."""
        others = [] if self.is_whole else self.data[-4000:].splitlines()[1:]
        if not self.is_whole and b"#" in self.data:
            others += re.findall(rb"\n(#[^\r\n]*)", self.data)[:10_000]
        rows = split_each((line.decode() for line in others), self.delimiter)
        return max(map(len, rows + self.rows[first:]), default=0)


def _read_spaced(text: _Text, layout: Layout, reading: Reading, notes: list[str]) -> Table:
    """Spaces alone do not tell a blank cell, nor a cell of several words. Positions may."""
    is_forced = reading.delimiter == ALIGNED
    refusal: InputError | None = None
    last = len(layout.names) - 1
    if not is_forced and (
        words_are_cells(text.lines, layout) or read_aligned(text.lines, reading, []) is None
    ):
        try:
            table = _read_cells(text, layout, reading, list(notes))
            has_holes = table.column(last).isna().any()
            if not has_holes or "" not in texts_of(table, last):
                return table
        except InputError as error:
            refusal = error
    lines = [line[0].decode() for line in _LINE.finditer(text.data) if line[0]]
    said = [] if is_forced else ["Cells were told by their position; --delimiter changes that."]
    widths = {len(row) for row in text.rows[layout.first :] if has_value(row)}
    unnamed = partial(without_header, layout, max(widths, default=0), notes)
    may_be_titled = bool(widths) and reading.header is None
    singly = cache(lambda: None if is_forced else split_at_each_space(lines, layout))
    # Rows that are short of a word, and yet have one space for each cell, line up only by chance.
    if not (len(widths) > 1 and singly()) and (aligned := read_aligned(lines, reading, said)):
        # A title that lies far above the data, and has more phrases than it has columns.
        own = aligned[1]
        is_far = may_be_titled and own.header is not None and own.first - own.header > 2
        if is_far and len(widths) == 1 and len(own.names) > max(widths):
            return _read_cells(text, unnamed(), reading, notes)
        return _from_lines(*aligned, reading, said)
    if rows := singly():
        return _from_lines(rows, layout, reading, notes)
    if may_be_titled and max(widths) < len(layout.names):
        return _read_spaced(text, unnamed(), reading, notes)
    if refusal := ragged_row(lines, layout) or refusal:
        raise refusal
    return _read_cells(text, layout, reading, notes)


def _from_lines(rows: Rows, layout: Layout, reading: Reading, notes: list[str]) -> Table:
    """A line that could not be split is one cell, and must turn out to be no data."""
    table = table_from_rows(rows, reading, notes, layout=layout, delimiter=SPACES)
    whole = np.flatnonzero([len(row) == 1 for row in rows[layout.first :]])
    for row in table.in_use(whole)[:1] + table.first_row:
        cause = f"row {row} does not line up with the others"
        raise InputError(cause, f"correct it, or leave it out with --skip-row {row}")
    return table


def _read_cells(text: _Text, layout: Layout, reading: Reading, notes: list[str]) -> Table:
    data, delimiter, body = text.data, text.delimiter, text.rows[layout.first :]
    if layout.is_short:
        lines = text.lines[len(text.lines_before(layout.first)) :]
        is_quoted = all(line.startswith('"') for line in lines[:1] + lines[-1:])
        has_titles = sum(map(bool, map(filled_width, text.rows[text.comments : layout.first]))) > 1
        layout = settle_short_header(
            layout, body, delimiter, reading, notes, is_quoted=is_quoted, has_titles=has_titles
        )
    elif layout.header is not None and layout.header >= text.comments:
        # Blank names that the header does have cells for, as above notes beside the data.
        written = min(len(text.rows[layout.header]), max(map(filled_width, body), default=0))
        layout = replace(layout, names=layout.names + [""] * (written - len(layout.names)))
    decimal = decimal_of(body, reading)
    above = "".join(text.lines_before(layout.first)).encode()
    width = max(len(layout.names), text.widest(layout.first))
    check_limit(width, MOST_COLUMNS, "columns")
    is_countable = above.count(b"\n") == layout.first and not (text.comments and b'"' in above)
    # The table keeps `originals`, which need not keep a large file's bytes alive.
    kept = text.path if text.path and len(data) >= LARGE and is_countable else data

    def parse(**options: Any) -> pd.DataFrame:
        if isinstance(kept, Path):
            return _parse(kept, delimiter, width, 0, skiprows=layout.first, **options)
        stream = io.BytesIO(kept)
        stream.seek(len(above))
        return _parse(stream, delimiter, width, layout.first, **options)

    def originals() -> pd.DataFrame:
        pads_quotes = _pads_quotes(kept.read_bytes() if isinstance(kept, Path) else kept)
        return parse(dtype=object, na_filter=False, skipinitialspace=pads_quotes)

    if (decimal is None and delimiter == ";") or decimal == delimiter:
        cells = originals()
    else:
        spellings = {form for word in MISSING for form in (word, word.upper(), word.title())}
        words = [word for word in reading.missing if not re.search(r"\d|(?i:inf)", word)]
        cells = parse(
            decimal=decimal or ".",
            na_values=[*spellings, "NaN", *words],
            keep_default_na=False,
            skipinitialspace=delimiter not in ("\t", SPACES),
            **(EXACT_FLOATS if len(data) < LARGE else {}),
        )
    empty = empty_rows(cells)
    if empty.size:
        # Rows of "NA", or a lone quoted "", are missing values rather than empty rows.
        blank_line = re.compile(rb'(?:\r\n?|\n)[ \t,;|]*[\r\n]|[\r\n][ \t,;|]+\Z|""[,;\t]""')
        has_blank = blank_line.search(data, max(0, len(above) - 2))
        empty = empty_rows(originals()) if has_blank else empty[:0]
    above_data = _titles_whole(text, layout)
    origin = Origin(
        preamble=above_data, delimiter=delimiter, decimal=decimal, read_text=originals, opening=body
    )
    table = without_non_data(Table(cells, layout, NonData(empty), origin, reading, notes))
    _refuse_overhang(table)
    return table


def _titles_whole(text: _Text, layout: Layout) -> Rows:
    """The rows above the data. Spaces part no cells in a title, and each name gets a cell."""
    rows = text.rows[: layout.first]
    if text.delimiter == SPACES:
        rows = [row if len(row) == len(layout.names) else [" ".join(row)] for row in rows]
    if (header := layout.header) is not None:
        is_as_written = len(text.rows[header]) >= len(layout.names) and text.delimiter != SPACES
        rows[header] = text.rows[header] if is_as_written else list(layout.names)
    return rows


def _refuse_overhang(table: Table) -> None:
    """A row of data with more cells than the header has names was split in the wrong place."""
    spare = table.cells.iloc[table.used, len(table.names) :]
    if spare.shape[1] and (rows := np.delete(np.arange(len(spare)), empty_rows(spare))).size:
        cells = len(table.names) + filled_width(spare.iloc[rows[0]].tolist())
        raise _Overhang(table.row_number(rows[0]), cells, len(table.names))


def _parse(
    source: Path | io.BytesIO, delimiter: str, width: int, rows_before: int, **options: Any
) -> pd.DataFrame:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            return pd.read_csv(
                source,
                compression=None,
                sep=r"\s+" if delimiter == SPACES else delimiter,
                names=range(width),
                header=None,
                skip_blank_lines=False,
                **options,
            )
    except pd.errors.ParserError as error:
        if found := re.search(r"Expected (\d+) fields in line (\d+), saw (\d+)", str(error)):
            raise _Overhang(rows_before + int(found[2]), found[3], found[1]) from None
        if found := re.search(r"EOF inside string starting at row (\d+)", str(error)):
            row = rows_before + int(found[1]) + 1
            raise InputError(f"row {row} opens a quote that is never closed", "close it") from None
        raise InputError("the file is not a table", "save it as CSV, or set --delimiter") from None
