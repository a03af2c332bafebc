"""A column as numbers."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from ...base.arrays import LARGEST, Floats, as_floats
from ...base.columns import EXACT_INTEGERS
from ...base.errors import InputError
from ...base.wording import counted, listed
from ..cells.kinds import cell_text
from ..cells.missing_codes import coded_values, suspected_codes
from ..cells.numbers import SheetError, exact_integer, means_missing
from ..cells.parsing import BadCell, Parser, may_have_thousands, refuse_thousands
from ..table import NonData, Table
from .text import texts_of

_INFINITE = re.compile(r"\s*([-+−]?)(inf(inity)?|∞)\s*", re.IGNORECASE)


def numbers_of(table: Table, column: int) -> Any:
    """A column's values, NaN where missing. Any other cell is an error that names its row."""
    values = exact_numbers_of(table, column)
    return as_floats(values, repr(table.names[column]))[0] if values.dtype == object else values


def exact_numbers_of(table: Table, column: int) -> Any:
    """`numbers_of`, but as Python objects if some are integers too long for floating point."""
    cells, origin = table.cells[column], table.origin
    with _naming_cells(table, column):
        if cells.dtype.kind in "iuf":
            values = cells.to_numpy()[table.used]
            for code in coded_values(table.reading.missing, origin.decimal):
                # Single precision stores a code a little off, as it does any number.
                is_code = np.isclose(values, code, 2**-23 * (values.itemsize == 4), 0)
                values = np.where(is_code, np.nan, values)
        else:
            parser = Parser(
                table.names[column], table.reading, origin.decimal, origin.delimiter, []
            )
            values = parser.parse(objects := table.column(column).to_numpy(object, na_value=None))
            if errors := sum(isinstance(cell, SheetError) for cell in objects):
                parser.notes.append(
                    f"{counted(errors, 'error cell')} of {parser.name!r} counted as missing."
                )
            for note in parser.notes:
                table.tell(note)
        if origin.decimal is None and origin.preamble is not None and may_have_thousands(values):
            refuse_thousands(np.where(values == values, table.written(column), None))
    low, high = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
    largest = max(high, -low)
    if largest > LARGEST:
        index = int(np.nanargmax(np.abs(values)))
        raise InputError(
            f"{table.where(column, index)} is infinite or too large ({values[index]:g})",
            f"correct it, or leave it out with --skip-row {table.row_number(index)}",
        )
    _refuse_totals(table, column, values)
    _suspect_codes(table, column, values, low, high)
    if largest >= EXACT_INTEGERS and values.dtype.kind == "f":
        pairs = zip(texts_of(table, column), values.tolist(), strict=True)
        exact = [value if value != value else exact_integer(text, value) for text, value in pairs]
        if any(isinstance(value, int) for value in exact):
            return np.array(exact, dtype=object)
    return values


@contextmanager
def _naming_cells(table: Table, column: int) -> Iterator[None]:
    try:
        yield
    except BadCell as bad:
        shown = cell_text(table.originals[column].iloc[table.rows_of(bad.index)])
        cause = f"{table.where(column, bad.index)} holds {shown!r:.40}, {bad.cause}"
        remedy = bad.remedy.replace("{row}", str(table.row_number(bad.index)))
        raise InputError(cause, remedy) from None


def _suspect_codes(table: Table, column: int, values: Floats, low: float, high: float) -> None:
    if codes := [f"{code:.10g}" for code in suspected_codes(values, low, high)]:
        flags = " ".join(f"--missing {code}" for code in codes)
        holds = f"{table.names[column]!r} holds {listed(codes)}, far from its other values"
        table.tell(f"{holds}; if that means missing, add {flags}.")


def _refuse_totals(table: Table, column: int, values: Floats) -> None:
    if table.reading.keep_totals or len(values) < 10:
        return
    suspect = table.non_data.doubtful_total
    last, others = abs(float(values[-1])), values[:-1]
    opening = np.abs(np.nan_to_num(others[:1000]))
    if suspect is None and last / 3 > opening.max() and np.count_nonzero(opening) > 5:
        total = np.nansum(others, dtype=float)
        is_sum = abs(total - values[-1]) <= 1e-6 * last
        suspect = table.row_number(len(others)) if is_sum else None
    if suspect is not None and not means_missing(
        table.cells[column].iloc[suspect - table.first_row]
    ):
        remedy = f"leave it out with --skip-row {suspect}, or keep it with --keep-totals"
        raise InputError(f"row {suspect} of {table.names[column]!r} looks like a total", remedy)


def is_infinite(cell: Any) -> bool:
    if isinstance(cell, float):
        return abs(cell) > LARGEST
    return isinstance(cell, str) and bool(_INFINITE.fullmatch(cell))


def bucket_edges(table: Table, column: int) -> Floats:
    """Edges alone may be infinite. The others are numbers, none taken for a total or a code."""
    cells = table.column(column).tolist()
    is_open = np.array([is_infinite(cell) for cell in cells])
    edges = np.array([-np.inf if str(cell).strip()[:1] in "-−" else np.inf for cell in cells])
    unread = NonData(np.union1d(table.left_out, table.rows_of(np.flatnonzero(is_open))))
    reading = replace(table.reading, keep_totals=True)
    edges[~is_open] = numbers_of(replace(table, non_data=unread, reading=reading, notes=[]), column)
    return edges
