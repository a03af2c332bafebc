"""Tables from rows of cells, as a spreadsheet holds them."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import Ints
from ..cells.kinds import Rows, filled_width, spaced
from ..cells.numbers import decimal_mark, is_blank, read_number
from ..reading import MOST_COLUMNS, Reading, check_limit
from ..table import Table
from .header import Layout, find_layout
from .non_data_rows import set_aside


def empty_rows(cells: pd.DataFrame) -> Ints:
    rows = None
    # Numeric columns first: they are quick, and usually leave no row to look at.
    for _, column in sorted(cells.items(), key=lambda item: item[1].dtype.kind == "O"):
        part = column if rows is None else column.iloc[rows]
        blank = part.isna().to_numpy()
        if part.dtype.kind == "O":
            blank = np.fromiter(map(is_blank, part.to_numpy(dtype=object, na_value=None)), bool)
        rows = np.flatnonzero(blank) if rows is None else rows[blank]
        if not rows.size:
            break
    return np.arange(len(cells)) if rows is None else rows


def table_from_rows(
    rows: Rows, reading: Reading, notes: list[str], *, layout: Layout | None = None, **rest: Any
) -> Table:
    check_limit(max(map(len, rows), default=0), MOST_COLUMNS, "columns")
    layout = layout or find_layout(rows, reading, notes, None)
    body = rows[layout.first :]
    longest = max(map(len, body), default=0)
    cells = pd.DataFrame([row + [None] * (longest - len(row)) for row in body], dtype=object)
    # Cells further down may reach past the columns that the first rows have.
    width = len(layout.names)
    while cells.shape[1] > width and all(map(is_blank, cells.iloc[:, -1])):
        cells = cells.iloc[:, :-1]
    cells = cells.reindex(columns=range(max(width, cells.shape[1])))
    layout = replace(layout, names=layout.names + [""] * (cells.shape[1] - width))
    sample = (read_number(cell) for row in spaced(body, 200) for cell in row[:60])
    decimal = reading.decimal or decimal_mark(sample)
    table = Table.laid_out(
        cells, rows, layout, reading, notes, decimal=decimal, empty=empty_rows(cells), **rest
    )
    set_aside(table)
    return table


def table_from_list(cells: list[str], reading: Reading, notes: list[str]) -> Table:
    rows = [[cell.strip()] for cell in cells[: filled_width(cells)]]
    return table_from_rows(rows, reading, notes, layout=Layout(0, None, [""]))


def table_from_frame(frame: pd.DataFrame, reading: Reading, notes: list[str], **rest: Any) -> Table:
    check_limit(frame.shape[1], MOST_COLUMNS, "columns")
    names = [str(name) for name in frame.columns]
    table = Table(frame.set_axis(range(len(names)), axis=1), names, reading, notes, **rest)
    set_aside(table)
    return table
