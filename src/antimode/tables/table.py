"""A table that was read from a file: a grid of cells, its names, and which rows are data."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Ints
from ..base.errors import InputError
from ..base.roles import Roles
from ..base.wording import listed
from .cells.rows import Rows
from .reading import Reading

Merge = tuple[int, int, int, int]  # the first row and column, and the last, counted from 0


@dataclass(frozen=True)
class Layout:
    """Where the names and the data are among a file's rows."""

    first: int  # index of the first row of data
    header: int | None
    names: list[str]
    aliases: list[list[str]] = field(default_factory=list)  # the header's rows, as written
    is_short: bool = False  # the header has no cell above the first column


@dataclass(frozen=True, kw_only=True)
class Origin:
    """What a format knows beyond the grid. Each gives only the parts that it has."""

    preamble: Rows | None = None  # the rows above the data, header included
    delimiter: str | None = None
    decimal: str | None = None  # what the file as a whole suggests
    read_text: Callable[[], pd.DataFrame] | None = None  # where a parser has made numbers of it
    opening: Rows | None = None  # the first rows of that text
    postamble: Sequence[list[Any]] = ()  # the rows below the block that was read
    encoding: str | None = None  # a guess that may have changed letters
    roles: Roles = field(default_factory=Roles)
    index: Sequence[int] = ()  # the columns that were a frame's unnamed index
    merged: Sequence[Merge] = ()
    heights: Sequence[int] = ()  # of columns that are lists of their own length
    records: Sequence[dict[str, Any]] = ()  # the rows of JSON, as they were
    n_inner: int = 0  # the last columns, which hold fields from within the others

    @cached_property
    def text(self) -> pd.DataFrame | None:
        return self.read_text() if self.read_text else None


@dataclass(frozen=True)
class NonData:
    """Rows of the grid that hold no data, each kind in rising order."""

    empty: Ints
    notes: Sequence[int] = ()
    totals: Sequence[int] = ()
    doubtful_total: int | None = None  # the number of a row in use that is labelled as one


@dataclass(frozen=True)
class Table:
    """`cells` has one row for each row of the file from `first_row` on, and numbered columns.

    Columns past those that have `names` hold the ends of long notes. `notes` gathers what is
    assumed while the table and its columns are read.
    """

    cells: pd.DataFrame
    layout: Layout
    non_data: NonData
    origin: Origin
    reading: Reading
    notes: list[str]
    chosen: Ints | None = None  # the only rows of `cells` in use, in their order

    def __post_init__(self) -> None:
        # A row of units may be skipped by its number too.
        least = self.first_row if self.layout.header is None else self.layout.header + 2
        last = self.layout.first + len(self.cells)
        for row in self.reading.skip_rows:
            if not least <= row <= last:
                remedy = f"give one from {self.first_row} to {last}"
                raise InputError(f"--skip-row {row} is no row of data", remedy)
        if not self.n_rows:
            raise InputError("the file has a header but no rows of data", "give one with values")

    @cached_property
    def names(self) -> list[str]:
        return [name.strip() or f"column {i}" for i, name in enumerate(self.layout.names, 1)]

    @cached_property
    def titles(self) -> list[str]:
        """The names, with its number added to each that several columns share."""
        copies = Counter(self.names)
        return [f"{n} (column {i})" if copies[n] > 1 else n for i, n in enumerate(self.names, 1)]

    @cached_property
    def free(self) -> list[int]:
        """The columns that may be chosen without being named."""
        aside = {*self.origin.roles.aside, self.origin.roles.x}
        return [column for column, name in enumerate(self.names) if name not in aside]

    @property
    def first_row(self) -> int:
        return self.layout.first + 1

    @cached_property
    def left_out(self) -> Ints:
        skipped = [row - self.first_row for row in self.reading.skip_rows if row >= self.first_row]
        others = np.array([*skipped, *self.non_data.notes, *self.non_data.totals], np.int64)
        return np.union1d(self.non_data.empty, others)

    @property
    def n_rows(self) -> int:
        return len(self.cells) - len(self.left_out) if self.chosen is None else len(self.chosen)

    def only(self, indices: Any) -> "Table":
        """The same table with just these of its rows in use, in this order."""
        return self if isinstance(indices, slice) else replace(self, chosen=self.rows_of(indices))

    def without_notes(self, rows: Sequence[int]) -> "Table":
        """The same table with these rows of `cells` left out too, as notes."""
        notes = sorted({*self.non_data.notes, *rows})
        return replace(self, non_data=replace(self.non_data, notes=notes))

    @cached_property
    def used(self) -> Any:
        """An index of the rows in use: a slice, where that will do."""
        if self.chosen is not None:
            return self.chosen
        if self.left_out.size and self.left_out[0] < self.n_rows:
            return np.delete(np.arange(len(self.cells)), self.left_out)
        return slice(self.n_rows)

    @property
    def originals(self) -> pd.DataFrame:
        """`cells` as they were written."""
        return self.cells if self.origin.text is None else self.origin.text

    def column(self, column: int) -> pd.Series:
        return self.cells[column].iloc[self.used]

    def written(self, column: int) -> Any:
        return self.originals[column].iloc[self.used].to_numpy(dtype=object, na_value=None)

    def in_use(self, rows: Ints) -> Ints:
        return np.setdiff1d(rows, self.left_out)

    def rows_of(self, indices: Any) -> Any:
        """The rows of `cells` that are the so-manieth in use."""
        return indices if isinstance(self.used, slice) else self.used[indices]

    def height(self, column: int) -> int:
        """How many of the rows in use a column reaches."""
        rows = self.origin.heights[column] if self.origin.heights else len(self.cells)
        return rows - int(self.left_out.searchsorted(rows))

    def tell(self, note: str) -> None:
        self.notes.extend([] if note in self.notes else [note])

    def row_number(self, index: int) -> int:
        """The number that a spreadsheet shows for the `index`-th row in use."""
        return self.first_row + int(self.rows_of(index))

    def inner_empty_rows(self) -> list[int]:
        rows = (self.non_data.empty + self.first_row).tolist()
        first, last = self.row_number(0), self.row_number(self.n_rows - 1)
        return [row for row in rows if first < row < last and row not in self.reading.skip_rows]

    def where(self, column: int, index: int) -> str:
        return f"row {self.row_number(index)} of {self.names[column]!r}"

    def find(self, name: str) -> int:
        """A column by its name, in any case or padding, or else by its number from 1."""

        def loose(text: str) -> str:
            return " ".join(unicodedata.normalize("NFKC", text).casefold().split())

        for place, names in enumerate([self.names, self.names, *self.layout.aliases]):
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
