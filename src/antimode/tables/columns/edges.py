"""A column of bucket edges, which alone may be infinite."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...base.arrays import LARGEST, Floats
from ..table import NonData, Table
from .numeric import numbers_of

_INFINITE = re.compile(r"\s*([-+−]?)(inf(inity)?|∞)\s*", re.IGNORECASE)


def is_infinite(cell: Any) -> bool:
    if isinstance(cell, float):
        return abs(cell) > LARGEST
    return isinstance(cell, str) and bool(_INFINITE.fullmatch(cell))


def bucket_edges(table: Table, column: int) -> Floats:
    """The finite ones are read as any numbers are, but none is taken for a total or a code."""
    cells = table.column(column).tolist()
    is_open = np.array([is_infinite(cell) for cell in cells])
    edges = np.array([-np.inf if str(cell).strip()[:1] in "-−" else np.inf for cell in cells])
    unread = NonData(np.union1d(table.left_out, table.rows_of(np.flatnonzero(is_open))))
    reading = replace(table.reading, keep_totals=True)
    edges[~is_open] = numbers_of(replace(table, non_data=unread, reading=reading, notes=[]), column)
    return edges
