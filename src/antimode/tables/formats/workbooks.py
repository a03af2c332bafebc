"""xlsx, xls and ods: which sheet holds the data, and its cells."""

import io
from itertools import zip_longest
from typing import Any

from ..cells.identifiers import Numbering, numbering_of
from ..cells.kinds import ERROR, Kind, cell_text, kind_of
from ..cells.numbers import SheetError
from ..layout.assembly import table_from_rows
from ..reading import damage, find_part, say_part
from ..sources import Source
from ..table import Table
from .workbook_xml import check_sheet_sizes, errors_and_merges

ENOUGH = 10  # values for a sample
LOOKED_AT = 300  # rows of each sheet


def matches(source: Source) -> bool:
    if source.archive:
        return not {"[Content_Types].xml", "content.xml"}.isdisjoint(source.archive.namelist())
    return source.data.startswith(b"\xd0\xcf\x11\xe0")


def read(source: Source) -> Table:
    from python_calamine import CalamineWorkbook

    archive, reading, notes = source.archive, source.reading, source.notes
    with damage("xlsx, xls or ods workbook"):
        if archive:
            check_sheet_sizes(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        if reading.sheet is None:
            name = _sheet_of_data(book)
            notes += say_part(book.sheet_names, name, "Sheet")
        else:
            name = find_part(book.sheet_names, reading.sheet, "sheet")
        sheet = book.get_sheet_by_name(name)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        merged = [(*first, *last) for first, last in sheet.merged_cell_ranges or []]
        errors, more = errors_and_merges(archive, name) if archive else ({}, [])
    for (row, column), text in errors.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    for cells in rows:
        for column, cell in enumerate(cells):
            if type(cell) is str and cell.startswith(("#", "Err:")) and ERROR.fullmatch(cell):
                cells[column] = SheetError(cell)
    return table_from_rows(rows, reading, notes, merged=merged + more)


def _sheet_of_data(book: Any) -> str:
    """The first sheet on show that can hold a sample, which notes cannot; else the next best."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if len(sheets) < 2:
        return sheets[0].name if sheets else book.sheet_names[0]
    ranks = {}
    for sheet in sheets:
        rows = book.get_sheet_by_name(sheet.name).to_python(nrows=LOOKED_AT)
        size = min(ENOUGH, _sample_size([*zip_longest(*(row[:60] for row in rows))]))
        is_shown = sheet.visible == SheetVisibleEnum.Visible
        if is_shown and size == ENOUGH:
            return sheet.name
        ranks[sheet.name] = is_shown and size > 0, size, is_shown, len(rows)
    return max(ranks, key=ranks.__getitem__)


def _sample_size(columns: list[tuple[Any, ...]]) -> int:
    """The most numbers in a column, not counting the numbers of notes; or symbols, if all are."""
    sizes, symbols = [0], []
    for cells in columns:
        numbers = [cell for cell in cells if kind_of(cell) is Kind.NUMBER]
        is_plain = all(type(cell) in (int, float) for cell in numbers)
        if not is_plain or len(numbers) < 5 or numbering_of(numbers) < Numbering.REGULAR:
            sizes.append(len(numbers))
        if texts := [cell_text(cell) for cell in cells if kind_of(cell) is Kind.WORD][1:]:
            is_symbols = 2 * len(set(texts)) <= len(texts) and max(map(len, texts)) < 20
            symbols.append(len(texts) if is_symbols else 0)
    return max(*sizes, min(symbols, default=0))
