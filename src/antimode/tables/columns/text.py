"""A column as text."""

import unicodedata

import numpy as np
import pandas as pd

from ..cells.kinds import cell_text
from ..cells.parsing import distinct_cells
from ..table import Table


def texts_of(table: Table, column: int) -> list[str]:
    """A column's cells as trimmed text; "" where empty."""
    codes, distinct = distinct_cells(table.written(column))
    spelt = [unicodedata.normalize("NFC", cell_text(cell)) for cell in distinct]
    texts = np.array([*spelt, ""], dtype=object)
    return texts[codes].tolist()


def keys_of(table: Table, column: int) -> list[str]:
    """`texts_of`, with a merged cell's in each of its rows."""
    texts = texts_of(table, column)
    rows = table.rows_of(np.arange(table.n_rows)) + table.first_row - 1
    for top, left, bottom, right in table.origin.merged:
        if left <= column <= right and top + 1 >= table.first_row:
            start, stop = rows.searchsorted([top, bottom + 1])
            text = cell_text(table.cells[left].iloc[top + 1 - table.first_row])
            texts[start:stop] = [text] * (stop - start)
    if table.reading.fill_down:
        return pd.Series([text or None for text in texts], dtype=object).ffill().tolist()
    if texts[0] and (blank := texts.count("")) > len(texts) / 2:
        found = f"{blank:,} cells of {table.names[column]!r} are blank"
        table.tell(f"{found}; if each belongs to the one above, add --fill-down.")
    return texts
