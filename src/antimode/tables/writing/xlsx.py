"""Writing rows to a workbook, with text as text."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import InputError
from ..cells.numbers import SheetError, is_blank
from ..table import Merge
from .retyping import Padded

_TIME_FORMATS = {
    datetime: "yyyy-mm-dd hh:mm:ss",
    date: "yyyy-mm-dd",
    time: "hh:mm:ss",
    timedelta: "[h]:mm:ss",
}
_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")


def write_xlsx(rows: Iterable[Iterable[Any]], merged: Sequence[Merge], path: Path) -> None:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError, FileSizeError

    path.touch()
    try:
        with Workbook(path, {"remove_timezone": True, "in_memory": True}) as book:
            sheet = book.add_worksheet(worksheet_class=_sheet_class())
            style = cache(lambda form: book.add_format({"num_format": form}))
            for merge in merged:
                sheet.merge_range(*merge, "")
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if _write_cell(sheet, row, column, cell, style):
                        raise InputError(
                            f"row {row + 1} does not fit in an xlsx sheet", "write .csv"
                        )
    except FileCreateError as error:
        raise error.args[0] from None
    except FileSizeError:
        raise InputError("the table is too large for xlsx", "write .csv") from None


def _sheet_class() -> type:
    """XlsxWriter writes an error only as a formula's result, and 16 of a float's 17 digits."""
    from xlsxwriter.worksheet import Worksheet

    class Sheet(Worksheet):
        def _xml_formula_element(self, formula: str, result: str, attributes: Any = ()) -> None:
            self._write_value(result, attributes)

        def _xml_number_element(self, number: float, attributes: Any = ()) -> None:
            self._write_value(repr(float(number)).removesuffix(".0").upper(), attributes)

        def _write_value(self, text: str, attributes: Any) -> None:
            self._xml_start_tag("c", attributes)
            self._xml_data_element("v", text)
            self._xml_end_tag("c")

    return Sheet


def _write_cell(sheet: Any, row: int, column: int, cell: Any, style: Any) -> int:
    """Returns 0, or XlsxWriter's code for a cell that is out of bounds or too long."""
    if not isinstance(cell, str) and is_blank(cell):
        return 0
    if isinstance(cell, timedelta) and cell.microseconds:
        return sheet.write_datetime(row, column, cell, style("[h]:mm:ss.000"))
    for kind, form in _TIME_FORMATS.items():
        if isinstance(cell, kind) and getattr(cell, "year", 1900) >= 1900:
            return sheet.write_datetime(row, column, cell, style(form))
    if isinstance(cell, Padded) and np.isfinite(cell):
        return sheet.write_number(row, column, cell, style("0." + "0" * min(cell.decimals, 30)))
    if isinstance(cell, bool) or (isinstance(cell, float) and np.isfinite(cell)):
        return sheet.write(row, column, cell)
    if isinstance(cell, int) and abs(cell) < 1e15:
        return sheet.write_number(row, column, cell)
    if isinstance(cell, SheetError) and cell in _ERRORS:
        return sheet.write_formula(row, column, f"={cell}", None, str(cell))
    return sheet.write_string(row, column, str(cell)) if cell != "" else 0
