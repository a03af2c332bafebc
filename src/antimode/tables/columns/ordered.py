"""Columns whose order matters: a series, its axis, and a sequence of symbols."""

import re
import unicodedata
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import turning_point
from ...base.columns import EXACT_INTEGERS, as_column, as_times
from ...base.errors import InputError
from ..cells.clocks import read_clock
from ..cells.dates import DateReader
from ..cells.numbers import means_missing
from ..cells.parsing import numbers_among
from ..table import Table
from .contents import holds_dates, is_numeric, sample_of
from .letters import letters_of
from .numeric import exact_numbers_of, numbers_of
from .text import texts_of

# Among symbols, "-", "?" and "none" may well be meant.
MISSING_SYMBOLS = ("", "na", "n/a", "nan", "null", "#n/a")
MOST_SYMBOLS = 20  # different times; more are measurements


def read_axis(table: Table, column: int) -> Any:
    axis = axis_of(table, column)
    if axis.dtype.kind in "iuf" and looks_like_days(table, column):
        table.tell("If the axis holds a spreadsheet's day numbers, add --dates serial.")
    return axis


def looks_like_days(table: Table, column: int) -> bool:
    """Named as a date, and counting the days of 1954 to 2091 as a spreadsheet does."""
    if not re.search("(?i)dat|day|time", table.names[column]):
        return False
    days = numbers_among(table.column(column), table.origin.decimal)
    return bool(((days > 20_000) & (days < 70_000)).all())


def check_order(table: Table, column: int, axis: Any) -> None:
    if (turn := turning_point(_instants(axis))) is not None:
        raise InputError(
            f"{table.where(column, turn)} is out of order",
            "add --sort to order the rows by that column, or --by if it holds several series",
        )


def read_instants(table: Table, column: int) -> Any:
    """What the rows are sorted by. A zone's own clock may turn back in autumn."""
    return _instants(axis_of(table, column))


def _instants(axis: Any) -> Any:
    return (as_times(as_column(axis, "x")) or [axis])[0]


def date_reader(table: Table, column: int) -> DateReader:
    return DateReader(table.names[column], table.reading, partial(table.where, column), table.tell)


def _on_own_clock(cells: pd.Series) -> Any:
    """Times keep their zone only if its offset changes, since a plain clock will do otherwise."""
    clock = cells.dt.tz_localize(None)
    is_even = cells.dt.tz is None or (clock - cells.dt.tz_convert(None)).nunique() < 2
    return clock.to_numpy() if is_even else cells.array


def axis_of(table: Table, column: int) -> Any:
    """A column of numbers or dates, with none missing."""
    cells = table.cells[column]
    if cells.dtype.kind in "Mm" or is_numeric(table, column):
        if cells.dtype.kind == "M":
            values = _on_own_clock(table.column(column))
        else:
            is_duration = cells.dtype.kind == "m"
            values = cells.to_numpy()[table.used] if is_duration else numbers_of(table, column)
        missing = pd.isna(values)
        if table.reading.dates == "serial" and values.dtype.kind in "iuf":
            values = np.datetime64("1899-12-30") + np.rint(values * 86400.0).astype("m8[s]")
        if values.dtype.kind in "iuf" and np.all((values > 15e6) & (values < 22e6)):
            compact = pd.to_datetime(texts_of(table, column), format="%Y%m%d", errors="coerce")
            values = values if compact.isna().any() else compact.to_numpy()
    else:
        texts = texts_of(table, column)
        missing = np.array([means_missing(text, table.reading.missing) for text in texts])
        if not missing.any():
            values = date_reader(table, column).read(texts)
    if missing.any():
        index = int(missing.argmax())
        remedy = f"fill it, or leave it out with --skip-row {table.row_number(index)}"
        raise InputError(f"{table.where(column, index)} is missing", remedy)
    return values


def read_places(table: Table, column: int) -> Any:
    """Names for the rows: numbers or dates if all are, and otherwise the text as it is written."""
    texts = texts_of(table, column)
    if is_numeric(table, column) and any(re.match(r"0\d", text) for text in texts):
        return texts  # a number with leading zeros is a name
    if (
        is_numeric(table, column)
        or table.reading.year
        or table.cells[column].dtype.kind in "Mm"
        or holds_dates(table, column)
    ):
        with suppress(InputError):
            axis = axis_of(table, column)
            return _as_integers(axis) if axis.dtype.kind == "f" else axis
    return [text or None for text in texts]


def read_symbols(table: Table, column: int, *, as_numbers: bool) -> Any:
    """An unbroken string, an array of numbers or dates, or words with None for missing ones."""
    if (letters := letters_of(table, column)) is not None:
        return letters
    if holds_dates(table, column) and len(set(sample_of(table, column))) > MOST_SYMBOLS:
        return _instants(axis_of(table, column))
    if not (as_numbers or is_numeric(table, column) or _holds_times(table, column)):
        return _words(table, column)
    return exact_numbers_of(table, column)


def as_symbols(values: Any) -> Any:
    """Whole numbers as integers, if none is missing."""
    is_numbers = isinstance(values, np.ndarray) and values.dtype.kind not in "Mm"
    return _as_integers(values) if is_numbers and (values == values).all() else values


def _as_integers(values: Any) -> Any:
    """If they are all whole, and small enough to be exact."""
    is_small = np.abs(values).max() < EXACT_INTEGERS
    return values.astype(np.int64) if is_small and (values % 1 == 0).all() else values


def _holds_times(table: Table, column: int) -> bool:
    """A few different times are symbols."""
    sample = sample_of(table, column)
    return all(map(read_clock, sample)) and len(set(sample)) > MOST_SYMBOLS


def _words(table: Table, column: int) -> list[str | None]:
    texts = texts_of(table, column)
    absent = {t for t in set(texts) if t.lower() in MISSING_SYMBOLS or t in table.reading.missing}
    spellings: dict[str, str] = {}
    for text in dict.fromkeys(texts):
        if text not in absent and (first := spellings.setdefault(_folded(text), text)) != text:
            table.tell(f"{first!r} and {text!r} count as different symbols.")
            break
    return [None if text in absent else text for text in texts]


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().rstrip(".") or text


def refuse_holes(table: Table, column: int, missing: Any) -> None:
    rows = [table.row_number(index) for index in np.flatnonzero(missing)[:1]]
    # In a file of one column, an empty row may well be a missing value.
    rows += table.inner_empty_rows() if len(table.names) == 1 else []
    if rows and not missing.all():
        cause = f"row {min(rows)} of {table.names[column]!r} is missing, and order matters here"
        raise InputError(cause, "fill it, or close the hole with --skip-missing")
