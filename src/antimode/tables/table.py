"""A table that was read from a file, and its columns as numbers, symbols or an axis."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import LARGEST, Floats, Ints, as_floats
from ..base.columns import EXACT_INTEGERS
from ..base.errors import InputError
from ..base.wording import counted, listed
from .cells.clocks import read_clock
from .cells.dates import read_dates
from .cells.kinds import Rows, cell_text
from .cells.missing_codes import coded_values, suspected_codes
from .cells.numbers import SheetError, exact_integer, is_blank, means_missing, read_number
from .cells.parsing import BadCell, Parser, distinct_cells, may_have_thousands, refuse_thousands
from .layout.header import Layout
from .reading import Reading

Merge = tuple[int, int, int, int]  # the first row and column, and the last, counted from 0


@dataclass
class Table:
    """`cells` has one row for each row of the file from `first_row` on, and numbered columns.

    Where a parser has already turned text into numbers, `read_originals` gives the text. Columns
    past those that have `names` hold the ends of long notes.
    """

    cells: pd.DataFrame
    names: list[str]
    reading: Reading
    notes: list[str]
    first_row: int = 1
    aliases: list[list[str]] = field(default_factory=list)
    preamble: Rows | None = None  # the rows above the data, header included
    header_index: int | None = None
    delimiter: str | None = None
    decimal: str | None = None  # what the file as a whole suggests
    read_originals: Callable[[], pd.DataFrame] | None = None
    opening: Rows | None = None  # the first rows of the originals
    empty: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    merged: Sequence[Merge] = ()
    heights: Sequence[int] = ()  # of columns that are lists of their own length
    records: Sequence[dict[str, Any]] = ()  # the rows of JSON, as they were
    n_inner: int = 0  # the last columns, which hold fields from within the others
    note_rows: list[int] = field(default_factory=list)
    doubtful_total: int | None = None  # the number of a row that is labelled as one

    @classmethod
    def laid_out(
        cls,
        cells: pd.DataFrame,
        rows: Rows,
        layout: Layout,
        reading: Reading,
        notes: list[str],
        **rest: Any,
    ) -> "Table":
        """A table whose `cells` lie below the header that was found among its first `rows`."""
        return cls(
            cells=cells,
            names=layout.names,
            reading=reading,
            notes=notes,
            first_row=layout.first + 1,
            aliases=layout.aliases,
            preamble=rows[: layout.first],
            header_index=layout.header,
            **rest,
        )

    def __post_init__(self) -> None:
        self.written_names = self.names
        self.names = [name.strip() or f"column {i}" for i, name in enumerate(self.names, 1)]
        # A row of units may be skipped by its number too.
        least = self.first_row if self.header_index is None else self.header_index + 2
        last_row = self.first_row + len(self.cells) - 1
        for row in self.reading.skip_rows:
            if not least <= row <= last_row:
                raise InputError(
                    f"--skip-row {row} is no row of data",
                    f"give one from {self.first_row} to {last_row}",
                )
        self.left_out = self.empty
        self.leave_out([row - self.first_row for row in self.reading.skip_rows])
        if not self.n_rows:
            raise InputError("the file has a header but no rows of data", "give one with values")

    def leave_out(self, rows: Sequence[int], *, are_notes: bool = False) -> None:
        """`rows` are those of `cells`."""
        self.left_out = np.union1d(self.left_out, np.array([r for r in rows if r >= 0], np.int64))
        self.n_rows = len(self.cells) - len(self.left_out)
        self.used: Any = slice(self.n_rows)
        if self.left_out.size and self.left_out[0] < self.n_rows:
            self.used = np.delete(np.arange(len(self.cells)), self.left_out)
        self.note_rows += rows if are_notes else []

    def in_use(self, rows: Ints) -> Ints:
        return np.setdiff1d(rows, self.left_out)

    def rows_of(self, indices: Any) -> Any:
        """The rows of `cells` that are the so-manieth in use."""
        return indices if isinstance(self.used, slice) else self.used[indices]

    def height(self, column: int) -> int:
        """How many of the rows in use a column reaches."""
        rows = self.heights[column] if self.heights else len(self.cells)
        return rows - int(self.left_out.searchsorted(rows))

    def tell(self, note: str) -> None:
        self.notes += [] if note in self.notes else [note]

    @cached_property
    def originals(self) -> pd.DataFrame:
        return self.cells if self.read_originals is None else self.read_originals()

    def row_number(self, index: int) -> int:
        """The number that a spreadsheet shows for the `index`-th row in use."""
        return self.first_row + int(self.rows_of(index))

    def inner_empty_rows(self) -> list[int]:
        rows = (self.empty + self.first_row).tolist()
        first, last = self.row_number(0), self.row_number(self.n_rows - 1)
        return [row for row in rows if first < row < last and row not in self.reading.skip_rows]

    def where(self, column: int, index: int) -> str:
        return f"row {self.row_number(index)} of {self.names[column]!r}"

    def find(self, name: str) -> int:
        """A column by its name, in any case or padding, or else by its number from 1."""

        def loose(text: str) -> str:
            return " ".join(unicodedata.normalize("NFKC", text).casefold().split())

        for place, names in enumerate([self.names, self.names, *self.aliases]):
            form = loose if place else str
            found = [index for index, known in enumerate(names) if form(known) == form(name)]
            if len(found) == 1:
                return found[0]
            if found:
                places = listed([str(index + 1) for index in found])
                raise InputError(f"columns {places} are all named {name!r}", "give one's number")
        if name.isdecimal() and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        known = listed([repr(known) for known in self.names], 40)
        raise InputError(f"there is no column {name!r}", f"the columns are {known}")

    def filled_columns(self) -> list[int]:
        own = range(len(self.names) - self.n_inner)
        return [c for c in own if not all(map(is_blank, self.cells[c].iloc[self.used]))]

    def sample(self, column: int) -> list[Any]:
        """Some cells from all over a column, none of them missing."""
        cells = self.cells[column].iloc[self.used]
        step = max(1, len(cells) // 300)
        # A stride through long Arrow text would copy all of it.
        some = (
            cells.iloc[::step]
            if step < 1000
            else pd.Series([*map(cells.array.__getitem__, range(0, len(cells), step))])
        )
        some = some.dropna()
        some = some if len(some) > 20 else cells.dropna().iloc[:500]
        return [cell for cell in some.tolist() if not means_missing(cell, self.reading.missing)]

    def opening_cells(self, column: int) -> list[Any]:
        """A column's first cells as they were written, without reading a large file again."""
        if self.opening is None:
            return self.cells[column].iloc[:1000].tolist()
        return [row[column] for row in self.opening if column < len(row)]

    def is_numeric(self, column: int) -> bool:
        """Whether most of what a column holds is numbers."""
        cells = self.cells[column]
        if cells.dtype.kind != "O":
            return cells.dtype.kind in "iuf" and bool(self.sample(column))
        sample = self.sample(column)
        return sum(read_number(cell) is not None for cell in sample) > len(sample) / 2

    def is_measured(self, column: int) -> bool:
        """Whether a column has numbers or times, and more different ones than it has words."""
        if self.is_numeric(column):
            return True
        sample = {str(cell): cell for cell in self.sample(column)}.values()
        values = sum(bool(read_number(cell) or read_clock(cell)) for cell in sample)
        return values > max(2, len(sample) - values)

    def numbers(self, column: int) -> Any:
        """A column's values, NaN where missing. Any other cell is an error that names its row."""
        values = self.exact_numbers(column)
        return as_floats(values, repr(self.names[column]))[0] if values.dtype == object else values

    def exact_numbers(self, column: int) -> Any:
        """`numbers`, but as Python objects if some are integers too long for floating point."""
        cells = self.cells[column]
        with self._naming_cells(column):
            if cells.dtype.kind in "iuf":
                values = cells.to_numpy()[self.used]
                for code in coded_values(self.reading.missing, self.decimal):
                    # Single precision stores a code a little off, as it does any number.
                    is_code = np.isclose(values, code, 2**-23 * (values.itemsize == 4), 0)
                    values = np.where(is_code, np.nan, values)
            else:
                parser = Parser(self.names[column], self.reading, self.decimal, self.delimiter, [])
                values = parser.parse(objects := self._objects(cells))
                if errors := sum(isinstance(cell, SheetError) for cell in objects):
                    parser.notes.append(
                        f"{counted(errors, 'error cell')} of {parser.name!r} counted as missing."
                    )
                for note in parser.notes:
                    self.tell(note)
            if self.decimal is None and self.preamble is not None and may_have_thousands(values):
                refuse_thousands(np.where(values == values, self._originals(column), None))
        low, high = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
        largest = max(high, -low)
        if largest > LARGEST:
            index = int(np.nanargmax(np.abs(values)))
            raise InputError(
                f"{self.where(column, index)} is infinite or too large ({values[index]:g})",
                f"correct it, or leave it out with --skip-row {self.row_number(index)}",
            )
        self._refuse_totals(column, values)
        self._suspect_codes(column, values, low, high)
        if largest >= EXACT_INTEGERS and values.dtype.kind == "f":
            pairs = zip(self.texts(column), values.tolist(), strict=True)
            exact = [
                value if value != value else exact_integer(text, value) for text, value in pairs
            ]
            if any(isinstance(value, int) for value in exact):
                return np.array(exact, dtype=object)
        return values

    def texts(self, column: int) -> list[str]:
        """A column's cells as trimmed text; "" where empty."""
        codes, distinct = distinct_cells(self._originals(column))
        texts = np.array(
            [*(unicodedata.normalize("NFC", cell_text(cell)) for cell in distinct), ""],
            dtype=object,
        )
        return texts[codes].tolist()

    def keys(self, column: int) -> list[str]:
        """`texts`, with a merged cell's in each of its rows."""
        texts = self.texts(column)
        rows = self.rows_of(np.arange(self.n_rows)) + self.first_row - 1
        for top, left, bottom, right in self.merged:
            if left <= column <= right and top + 1 >= self.first_row:
                start, stop = rows.searchsorted([top, bottom + 1])
                text = cell_text(self.cells[left].iloc[top + 1 - self.first_row])
                texts[start:stop] = [text] * (stop - start)
        if self.reading.fill_down:
            return pd.Series([text or None for text in texts], dtype=object).ffill().tolist()
        if texts[0] and (blank := texts.count("")) > len(texts) / 2:
            self.tell(
                f"{blank:,} cells of {self.names[column]!r} are blank; if each belongs to the "
                "one above, add --fill-down."
            )
        return texts

    def axis(self, column: int) -> Any:
        """A column of numbers or dates, with none missing."""
        cells = self.cells[column]
        if cells.dtype.kind in "Mm" or self.is_numeric(column):
            if cells.dtype.kind == "M":
                values = cells.dt.tz_localize(None).to_numpy()[self.used]
            else:
                values = (
                    cells.to_numpy()[self.used] if cells.dtype.kind == "m" else self.numbers(column)
                )
            missing = pd.isna(values)
            if self.reading.dates == "serial" and values.dtype.kind in "iuf":
                values = np.datetime64("1899-12-30") + np.rint(values * 86400.0).astype("m8[s]")
            if values.dtype.kind in "iuf" and np.all((values > 15e6) & (values < 22e6)):
                compact = pd.to_datetime(self.texts(column), format="%Y%m%d", errors="coerce")
                values = values if compact.isna().any() else compact.to_numpy()
        else:
            texts = self.texts(column)
            missing = np.array([means_missing(text, self.reading.missing) for text in texts])
            if not missing.any():
                values = read_dates(texts, self.reading.dates, lambda i: self.where(column, i))
        if missing.any():
            index = int(missing.argmax())
            raise InputError(
                f"{self.where(column, index)} is missing",
                f"fill it, or leave it out with --skip-row {self.row_number(index)}",
            )
        return values

    def _objects(self, cells: pd.Series) -> Any:
        return cells.to_numpy(dtype=object, na_value=None)[self.used]

    def _originals(self, column: int) -> Any:
        return self._objects(self.originals[column])

    @contextmanager
    def _naming_cells(self, column: int) -> Iterator[None]:
        try:
            yield
        except BadCell as bad:
            cell = self.originals[column].iloc[self.rows_of(bad.index)]
            problem = bad.problem.replace("{row}", str(self.row_number(bad.index)))
            shown = cell_text(cell)
            raise InputError(
                f"{self.where(column, bad.index)} holds {shown!r:.40}, {problem}."
            ) from None

    def _suspect_codes(self, column: int, values: Floats, low: float, high: float) -> None:
        if codes := [f"{code:.10g}" for code in suspected_codes(values, low, high)]:
            flags = " ".join(f"--missing {code}" for code in codes)
            self.tell(
                f"{self.names[column]!r} holds {listed(codes)}, far from its other values; if "
                f"that means missing, add {flags}."
            )

    def _refuse_totals(self, column: int, values: Floats) -> None:
        if self.reading.keep_totals or len(values) < 10:
            return
        suspect = self.doubtful_total
        last, others = abs(float(values[-1])), values[:-1]
        opening = np.abs(np.nan_to_num(others[:1000]))
        if suspect is None and last > 3 * opening.max() and np.count_nonzero(opening) > 5:
            total = np.nansum(others, dtype=float)
            is_sum = abs(total - values[-1]) <= 1e-6 * last
            suspect = self.row_number(len(others)) if is_sum else None
        if suspect is not None and not means_missing(
            self.cells[column].iloc[suspect - self.first_row]
        ):
            raise InputError(
                f"row {suspect} of {self.names[column]!r} looks like a total",
                f"leave it out with --skip-row {suspect}, or keep it with --keep-totals",
            )
