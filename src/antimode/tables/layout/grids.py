"""A text file or sheet as rows, and which of them are looked at to find its blocks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import Ints
from ..cells.rows import Rows
from ..columns.contents import is_measured
from ..reading import Reading
from ..table import Merge, Table
from .assembly import table_from_rows
from .delimiters import NO_DELIMITER, SPACES
from .header import LOOKED_AT
from .outline import Line, outline
from .profile import MOST_JUDGED

# A long table is looked at only so far around the rows that lack values, and at so many places.
REACH, MOST_PLACES = 20, 200
MOST_UNREAD = 100_000  # rows that are looked at in a file that could not be read as one table


@dataclass(frozen=True)
class Grid:
    """`read` makes a table of the rows from a start to a stop, numbered as in the whole."""

    opening: Sequence[list[Any]]
    rows: Callable[[], Sequence[list[Any]]]
    read: Callable[[int, int | None, Reading, list[str]], Table]
    delimiter: str | None = None
    sheet: str | None = None  # its name, if --sheet must give that too

    @classmethod
    def of_sheet(cls, rows: Rows, merged: Sequence[Merge], sheet: str | None) -> "Grid":
        def read(start: int, stop: int | None, reading: Reading, notes: list[str]) -> Table:
            blank: Rows = [[]] * start
            return table_from_rows(blank + rows[start:stop], reading, notes, merged=merged)

        return cls(rows[:LOOKED_AT], lambda: rows, read, sheet=sheet)

    @property
    def is_marked(self) -> bool:
        """Whether a separator gives each row its true number of cells."""
        return self.delimiter not in (None, SPACES, NO_DELIMITER)

    def as_written(self, start: int, stop: int | None) -> Rows:
        """Spaces part no cells outside the data."""
        rows = self.rows()
        own = (rows[at] for at in range(len(rows))[start:stop])
        return [[" ".join(row)] if self.delimiter == SPACES and row else row for row in own]

    def outline(self, whole: Table | None, reading: Reading) -> list[Line]:
        """`whole` is all rows as one table. What lies above the user's header does not count."""
        skipped = {row - 1 for row in reading.skip_rows}
        if whole is None:
            size = len(self.rows())
            places = np.r_[:MOST_UNREAD, size - LOOKED_AT : size]
        else:
            skipped |= {whole.layout.first + row for row in whole.non_data.totals}
            size = whole.layout.first + len(whole.cells)
            places, is_long = np.arange(len(self.opening)), size > len(self.opening)
            if is_long and _is_unbroken(whole):
                places = places[: 2 * REACH]
            elif is_long and (bare := _without_values(whole)).size:
                around = np.r_[whole.layout.first, bare, size][:, None] + np.arange(-REACH, REACH)
                places = np.r_[places, around.ravel()]
        rows = self.opening if places.max(initial=0) < len(self.opening) else self.rows()
        is_kept = (places >= (reading.header or 1) - 1) & (places < len(rows))
        seen = {at: rows[at] for at in np.unique(places[is_kept]).tolist() if at not in skipped}
        return outline(seen, reading.missing, is_padded=self.delimiter is None)


def _is_full(cells: pd.Series) -> bool:
    return cells.dtype.kind in "iuf" and not np.isnan(cells.to_numpy().min())


def _is_unbroken(table: Table) -> bool:
    """Whether each row below the first has a number in its first and last cells."""
    ends = {0, len(table.names) - 1}
    return table.layout.first < 2 and all(_is_full(table.cells[column]) for column in ends)


def _without_values(table: Table) -> Ints:
    """Where each run of rows starts that has a word in the first column of values, or no value."""
    judged = range(min(len(table.names), MOST_JUDGED))
    ends = [next((c for c in way if is_measured(table, c)), None) for way in (judged, judged[::-1])]
    if ends[0] is None:
        return np.zeros(0, np.int64)
    first, last = (table.cells[column] for column in ends)
    found = np.flatnonzero([] if _is_full(first) else first.isna().to_numpy())
    found = found[last.iloc[found].isna().to_numpy()]
    if first.dtype.kind == "O":
        found = np.union1d(found, np.flatnonzero([*map(_is_wordy, first.to_numpy(object))]))
    starts = np.flatnonzero(np.diff(found, prepend=-2) > 1)
    # A heading takes more rows than a missing value does, or is known to be no data.
    order = np.lexsort(
        (-np.diff(starts, append=len(found)), ~np.isin(found[starts], table.left_out))
    )
    return table.layout.first + found[starts[order[:MOST_PLACES]]]


def _is_wordy(cell: Any) -> bool:
    return isinstance(cell, str) and (not cell or cell[0].isalpha() or cell[0] in "#%/![>*=")
