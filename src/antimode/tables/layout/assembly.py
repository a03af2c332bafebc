"""From what a format has read, as rows, a list or a frame, to a table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import Ints
from ...base.roles import Roles
from ..cells.numbers import decimal_mark, is_blank, read_number
from ..cells.rows import Rows, filled_width, spaced
from ..reading import MOST_COLUMNS, Reading, check_limit
from ..sources import Source
from ..table import Layout, NonData, Origin, Table
from .header import find_layout
from .non_data_rows import without_non_data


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
    rows: Rows, reading: Reading, notes: list[str], *, layout: Layout | None = None, **known: Any
) -> Table:
    """What else is `known` goes into the table's `Origin`."""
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
    origin = Origin(preamble=rows[: layout.first], decimal=decimal_of(body, reading), **known)
    non_data = NonData(empty_rows(cells))
    return without_non_data(Table(cells, layout, non_data, origin, reading, notes))


def decimal_of(rows: Rows, reading: Reading) -> str | None:
    sample = (read_number(cell) for row in spaced(rows, 200) for cell in row[:60])
    return reading.decimal or decimal_mark(sample)


def table_from_list(cells: list[str], reading: Reading, notes: list[str]) -> Table:
    rows = [[cell.strip()] for cell in cells[: filled_width(cells)]]
    return table_from_rows(rows, reading, notes, layout=Layout(0, None, [""]))


def table_of_format(
    frame: pd.DataFrame, source: Source, roles: Roles, aliases: Sequence[str] = (), **known: Any
) -> Table:
    """For a format whose rules say what each row is, so that none can be a total."""
    source = replace(source, reading=replace(source.reading, keep_totals=True))
    table = table_from_frame(frame, source, roles=roles, **known)
    numbered = [f"column {number}" for number in range(1, frame.shape[1] + 1)]
    return replace(table, layout=replace(table.layout, aliases=[[*aliases], numbered]))


def table_from_frame(frame: pd.DataFrame, source: Source, **known: Any) -> Table:
    """For a format that names its columns itself."""
    check_limit(frame.shape[1], MOST_COLUMNS, "columns")
    layout = Layout(0, None, [str(name) for name in frame.columns])
    cells, none = frame.set_axis(range(frame.shape[1]), axis=1), NonData(np.zeros(0, np.int64))
    table = Table(cells, layout, none, Origin(**known), source.reading, source.notes)
    return without_non_data(table)
