"""xlsx, xls and ods: which sheet holds the data, and its cells."""

import inspect
import io
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from ...base.errors import InputError
from ..cells.identifiers import Numbering, numbering_of
from ..cells.kinds import ERROR, Kind, cell_text, kind_of
from ..cells.numbers import SheetError
from ..layout.choice import read_block
from ..layout.grids import Grid
from ..reading import damage, find_part, part_and_rest, say_part
from ..sources import ZIP_ERRORS, Source, refuse_password
from ..table import Table
from .workbook_times import restore_durations
from .workbook_xml import check_sheet_sizes, errors_and_merges

ENOUGH = 10  # values for a sample
LOOKED_AT = 300  # rows of each sheet


def matches(source: Source) -> bool:
    if source.archive:
        return not {"[Content_Types].xml", "content.xml"}.isdisjoint(source.archive.namelist())
    return source.data.startswith(b"\xd0\xcf\x11\xe0")


def read(source: Source) -> Table:
    from python_calamine import CalamineError, CalamineWorkbook

    archive, reading, notes = source.archive, source.reading, source.notes
    with damage("xlsx, xls or ods workbook", CalamineError, *ZIP_ERRORS):
        if archive:
            refuse_password(archive.infolist())
            check_sheet_sizes(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        name, block = _sheet_and_block(book, reading.sheet, notes)
        is_ods = archive is not None and "content.xml" in archive.namelist()
        sheet = _load_sheet(book, name, with_merges=not is_ods)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        corners = None if is_ods else sheet.merged_cell_ranges
        merged = [(*first, *last) for first, last in corners or []]
        errors, more = errors_and_merges(archive, name) if archive else ({}, [])
    restore_durations(rows, source.data, archive, name)
    for (row, column), text in errors.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    for cells in rows:
        for column, cell in enumerate(cells):
            if type(cell) is str and cell.startswith(("#", "Err:")) and ERROR.fullmatch(cell):
                cells[column] = SheetError(cell)
    grid = Grid.of_sheet(rows, merged + more, name if len(book.sheet_names) > 1 else None)
    return read_block(grid, replace(reading, sheet=block), notes, source.asked)


def _load_sheet(book: Any, name: str, *, with_merges: bool) -> Any:
    """From 0.12 on, python-calamine must be told of merged cells, and refuses those of ods."""
    if "load_merged_cells" in inspect.signature(book.get_sheet_by_name).parameters:
        return book.get_sheet_by_name(name, load_merged_cells=with_merges)
    return book.get_sheet_by_name(name)


def _sheet_and_block(book: Any, wanted: str | None, notes: list[str]) -> tuple[str, str | None]:
    """With one sheet to choose from, --sheet is for the blocks of that sheet."""
    names = book.sheet_names
    if not names:
        raise InputError("the workbook has no sheet", "save it again")
    if wanted is None:
        notes += say_part(names, name := _sheet_of_data(book), "Sheet")
        return name, None
    sheet, block = part_and_rest(names, wanted)
    if len(names) == 1 and str(sheet).strip().casefold() != names[0].strip().casefold():
        return names[0], wanted
    return find_part(names, str(sheet), "sheet"), block


def _sheet_of_data(book: Any) -> str:
    """The first sheet on show that can hold a sample, which notes cannot; else the next best."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if len(sheets) < 2:
        return sheets[0].name if sheets else book.sheet_names[0]
    ranks = {}
    for sheet in sheets:
        rows = _load_sheet(book, sheet.name, with_merges=False).to_python(nrows=LOOKED_AT)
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
