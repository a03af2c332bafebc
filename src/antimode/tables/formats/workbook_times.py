"""Durations under a format such as mm:ss.0, which the reader takes for times of day or dates."""

import io
import zipfile
from collections.abc import Callable
from datetime import date, time, timedelta
from functools import cache

from ..cells.rows import Rows
from ..reading import damage
from .workbook_xml import xlsx_numbers

EPOCH_YEARS = (1899, 1900, 1903, 1904)  # a workbook counts days from 1900 or from 1904
MOST_DAYS = 60  # of durations that have none under a day beside them; others may be real dates
Lookup = Callable[[int, int], object]  # the number that a row and column store


def restore_durations(rows: Rows, data: bytes, archive: zipfile.ZipFile | None, sheet: str) -> None:
    """Minus 19 seconds comes as 23:59:41, and 30 hours as a date. The stored days tell."""
    suspects: dict[int, list[int]] = {}
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if type(cell) is time or (isinstance(cell, date) and cell.year in EPOCH_YEARS):
                suspects.setdefault(column, []).append(row)
    stored = cache(lambda: _stored_numbers(data, archive, sheet))
    for column, places in suspects.items():
        found = {row: stored()(row, column) for row in places}
        days = {row: own for row, own in found.items() if isinstance(own, float)}
        has_times = any(type(rows[row][column]) is time for row in places)
        are_short = all(own < MOST_DAYS for own in days.values())
        are_durations = has_times or (are_short and any(own % 1 for own in days.values()))
        if are_durations and not all(0 <= own < 1 for own in days.values()):
            for row, own in days.items():
                rows[row][column] = timedelta(milliseconds=round(max(own, -1e8) * 86_400_000))


def _stored_numbers(data: bytes, archive: zipfile.ZipFile | None, sheet: str) -> Lookup:
    if archive:
        numbers = xlsx_numbers(archive, sheet)  # ods has none, and writes its durations out
        return lambda row, column: numbers.get((row, column))
    import xlrd

    with damage("xls workbook", Exception):  # xlrd reports damage by any error, even an assertion
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), ignore_workbook_corruption=True
        )
        cells = book.sheet_by_name(sheet)
    return lambda row, column: (
        cells.cell_value(row, column) if row < cells.nrows and column < cells.ncols else None
    )
