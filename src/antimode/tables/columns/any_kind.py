"""A column as whatever it holds: numbers, times or text. No cell is a reason to refuse it."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ..cells.dates import DateReader
from ..cells.kinds import cell_text
from ..cells.numbers import means_missing
from ..table import Table
from .contents import holds_dates, is_measured, sample_of
from .numeric import numbers_of
from .ordered import date_reader
from .text import keys_of

# A longer file is not read a second time just to see how a word for missing was spelt.
MOST_REREAD = 200_000  # rows
FEW_DECIMALS = 12  # different ones may be names, as the releases 1.1 and 1.10 are


def as_it_holds(table: Table, column: int) -> Any:
    """An array of numbers or times, or a Series of text. ISO dates are left as text."""
    cells, quiet = table.column(column), replace(table, notes=[])
    is_small = table.n_rows <= MOST_REREAD
    if cells.dtype.kind in "Mmb":
        return cells
    with suppress(InputError):
        if cells.dtype.kind in "iuf" or is_measured(table, column):
            numbers = numbers_of(
                replace(quiet, reading=replace(table.reading, keep_totals=True)), column
            )
            some = np.unique(numbers[numbers == numbers]) if is_small else np.zeros(0)
            if len(some) > FEW_DECIMALS or (some == np.floor(some)).all():
                return numbers
    is_parsed_alike = isinstance(cells.dtype, pd.StringDtype) and not table.reading.missing
    if is_small or not is_parsed_alike or table.origin.merged or table.reading.fill_down:
        cells = as_words(quiet, column)
    if holds_dates(table, column) and not re.match(
        r"\d{4}-", cell_text(sample_of(table, column)[0])
    ):
        with suppress(InputError):
            return dates_among(cells, date_reader(quiet, column))
    return cells


def as_words(table: Table, column: int) -> pd.Series:
    """As `--by` reads a column."""
    words = pd.Series(keys_of(table, column), dtype=object)
    return words.mask(words.isin(["", *table.reading.missing]))


def dates_among(words: pd.Series, reader: DateReader) -> Any:
    """Missing ones stay missing."""
    codes, distinct = pd.factorize(words)
    is_known = np.array([not means_missing(text) for text in distinct])
    firsts = np.flatnonzero(~words.duplicated().to_numpy() & (codes >= 0))[is_known]
    known = replace(reader, where=lambda at: reader.where(firsts[at])).read([*distinct[is_known]])
    times = np.full(len(distinct) + 1, None, known.dtype)
    times[:-1][is_known] = known
    return times[codes]
