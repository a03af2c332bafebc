"""Every column of a table in the type that the command would read it in."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ..cells.kinds import Kind, kind_of
from ..cells.numbers import is_blank
from ..table import Table
from .any_kind import as_words, dates_among
from .choosing import is_padded
from .contents import holds_dates, is_measured, sample_of
from .numeric import bucket_edges, exact_numbers_of, is_infinite
from .ordered import MISSING_SYMBOLS, axis_of, date_reader, looks_like_days

_YEARLESS = re.compile(r"[A-Z][a-z]{2}[ -]+\d\d?( \d\d?:\d\d.*)?")


def typed_columns(table: Table) -> list[Any]:
    """One that is refused stays text, with a note, as a screening would go on without it."""
    columns, refusals, n_read = [], [], 0
    measured = {column for column in range(len(table.names)) if is_measured(table, column)}
    # Numbers that are padded with zeros are labels, unless the table has no others.
    values = {column for column in measured if not is_padded(table, column)} or measured
    for column in range(len(table.names)):
        is_values = column in values
        try:
            columns.append(_numbers(table, column) if is_values else _others(table, column))
            n_read += is_values
        except InputError as refusal:
            columns.append(_words(table, column))
            refusals += [refusal] if is_values else []
            table.tell(f"{table.names[column]!r} was left as text, since {refusal}")
    if refusals and not n_read:
        raise refusals[0]
    return columns


def _numbers(table: Table, column: int) -> Any:
    name, reading = table.names[column], table.reading
    are_edges = name.lower() == "le" or name == table.origin.roles.edges
    if are_edges and any(map(is_infinite, table.column(column).tolist())):
        return bucket_edges(table, column)
    if reading.dates == "serial" and looks_like_days(table, column):
        return axis_of(table, column)
    return exact_numbers_of(table, column)


def _others(table: Table, column: int) -> Any:
    cells, sample = table.column(column), sample_of(table, column)
    if not sample:
        return np.full(table.n_rows, np.nan)
    if cells.dtype.kind in "Mmb" or isinstance(cells.dtype, pd.CategoricalDtype):
        return cells.array
    if holds_dates(table, column) or all(map(_is_date, sample)):
        return dates_among(as_words(table, column), date_reader(table, column))
    if any(isinstance(cell, dict | list | np.ndarray | bool) for cell in sample):
        return cells.to_numpy(object)
    return _words(table, column)


def _is_date(cell: Any) -> bool:
    is_version = isinstance(cell, str) and re.fullmatch(r"\d+\.\d+\.\d|\d\.\d+\.\d+", cell.strip())
    return (kind_of(cell) is Kind.DATE and not is_version) or bool(_YEARLESS.fullmatch(str(cell)))


def _words(table: Table, column: int) -> Any:
    words = as_words(replace(table, notes=[]), column)
    is_missing = words.map(lambda word: is_blank(word) or word.lower() in MISSING_SYMBOLS)
    return words.mask(is_missing.astype(bool)).infer_objects().array
