"""What a column holds, judged from a sample of its cells."""

import re
from typing import Any

import pandas as pd

from ..cells.clocks import read_clock
from ..cells.numbers import is_blank, means_missing, read_number
from ..table import Table

_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d|\d\d?[-/. ](\d\d?|[A-Za-z]{3,})[-/. ]+\d{4}\b")


def sample_of(table: Table, column: int) -> list[Any]:
    """Some cells from all over a column, none of them missing."""
    cells = table.column(column)
    step = max(1, len(cells) // 300)
    # A stride through long Arrow text would copy all of it.
    rows = range(0, len(cells), step)
    some = cells.iloc[::step] if step < 1000 else pd.Series([cells.array[row] for row in rows])
    some = some.dropna()
    some = some if len(some) > 20 else cells.dropna().iloc[:500]
    if some.dtype.kind in "iuf":
        return some.tolist()
    return [cell for cell in some.tolist() if not means_missing(cell, table.reading.missing)]


def opening_cells(table: Table, column: int) -> list[Any]:
    """A column's first cells as they were written, without reading a large file again."""
    if table.origin.opening is None:
        return table.cells[column].iloc[:1000].tolist()
    return [row[column] for row in table.origin.opening if column < len(row)]


def is_numeric(table: Table, column: int) -> bool:
    """Whether most of what a column holds is numbers."""
    cells = table.cells[column]
    if cells.dtype.kind != "O":
        return cells.dtype.kind in "iuf" and (
            _opens_filled(table, column) or bool(sample_of(table, column))
        )
    sample = sample_of(table, column)
    return sum(read_number(cell) is not None for cell in sample) > len(sample) / 2


def _opens_filled(table: Table, column: int) -> bool:
    """Quicker than a sample, in a table of thousands of columns."""
    return bool(pd.notna(table.cells[column].array[table.rows_of(0)]))


def is_measured(table: Table, column: int) -> bool:
    """Whether a column has numbers or times, and more different ones than it has words."""
    if is_numeric(table, column):
        return True
    sample = {str(cell): cell for cell in sample_of(table, column)}.values()
    values = sum(bool(read_number(cell) or read_clock(cell)) for cell in sample)
    return values > max(2, len(sample) - values)


def holds_dates(table: Table, column: int) -> bool:
    """With a year of four digits, since names such as 1.2.3 must not pass."""
    return all(_DATE.match(str(text)) for text in sample_of(table, column) or [""])


def filled_columns(table: Table) -> list[int]:
    own = range(len(table.names) - table.origin.n_inner)
    return [c for c in own if not all(map(is_blank, table.column(c)))]
