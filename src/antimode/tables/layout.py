"""Finding the header among the first rows of a sheet or a text file."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ..base.errors import InputError
from .numbers import is_blank, means_missing, read_number, tidy

Rows = list[list[Any]]
LOOKED_AT = 200  # rows
_UNIT = re.compile(r"[(\[].*[)\]]|units?|%|°.?|[kmµnc]?[gmsl](/\w+)?|min|sec|h|ppm|au|years?", re.I)
_ALMOST_NUMBER = re.compile(r"(\W+|[a-z.]+ )?-?[0-9][0-9.,]*\W*|-?inf(inity)?|#.*[!?]", re.I)


@dataclass(frozen=True)
class Layout:
    first: int  # index of the first row of data
    header: int | None
    names: list[str]
    aliases: list[str]  # from the other row of a two-row header


def filled_width(row: list[Any]) -> int:
    width = len(row)
    while width and is_blank(row[width - 1]):
        width -= 1
    return width


def find_layout(rows: Rows, header: int | None, notes: list[str]) -> Layout:
    """`header` is the user's row of names, counted from 1, or 0 for none."""
    filled = [index for index, row in enumerate(rows) if filled_width(row)]
    if not filled:
        raise InputError("the file is empty; give one with a column of values.")
    if header is not None and header > len(rows):
        raise InputError(f"--header {header} is past the rows searched; give at most {len(rows)}.")
    if header is None:
        last, other = _guess_header(rows, filled)
    else:
        last, other = (header - 1 if header else None), None
    first = filled[0] if last is None else last + 1
    if last is None and header is None:
        first = next((index for index in filled if not _is_title(rows, filled, index)), first)
    if other is not None and last is not None and _looks_like_units(rows[last]):
        last, other = other, last
    elif header is None and last is not None and _is_units_row(rows, first):
        first += 1
    width = max(filled_width(row) for row in rows[first if last is None else last :])
    skipped = [index + 1 for index in filled if index < first and index != last]
    if header is None and skipped:
        which = (
            f"Row {skipped[0]} was"
            if len(skipped) == 1
            else f"Rows {skipped[0]} to {skipped[-1]} were"
        )
        notes.append(f"{which} taken for titles or units, not data; --header changes that.")
    if header is None and last is None:
        notes.append(f"No header was found, so row {first + 1} is data; --header changes that.")

    def labels(index: int | None) -> list[str]:
        cells = [] if index is None else rows[index][:width]
        return [cell_text(cell) for cell in cells] + [""] * (width - len(cells))

    return Layout(first, last, labels(last), labels(other))


def cell_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    return "" if is_blank(cell) else str(cell).strip()


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and not means_missing(cell) and read_number(cell) is None


def _is_name(cell: Any) -> bool:
    """A word, and not a spoilt number such as "ca. 5" that must be reported as one."""
    return _is_word(cell) and not _ALMOST_NUMBER.fullmatch(tidy(cell))


def _is_title(rows: Rows, filled: list[int], index: int) -> bool:
    usual = Counter(filled_width(rows[i]) for i in filled).most_common(1)[0][0]
    return filled_width(rows[index]) == 1 < usual and _is_name(rows[index][0])


def _looks_like_units(row: list[Any]) -> bool:
    cells = [cell_text(cell) for cell in row if not is_blank(cell)]
    return all(_UNIT.fullmatch(cell) for cell in cells) or len(set(cells)) == 1 < len(cells)


def _is_units_row(rows: Rows, index: int) -> bool:
    """Units for some columns and a dash for the rest, which would pass for missing values."""
    cells = (
        [cell_text(cell) for cell in rows[index] if not is_blank(cell)] if index < len(rows) else []
    )
    return (
        bool(cells)
        and len(rows[index]) > 1
        and all(cell == "-" or _UNIT.fullmatch(cell) for cell in cells)
        and (
            any(read_number(cell) for row in rows[index + 1 : index + 3] for cell in row)
            and not any(map(read_number, cells))
        )
    )


def _guess_header(rows: Rows, filled: list[int]) -> tuple[int | None, int | None]:
    """The last row of names above the data, and a second one just above that."""
    width = min(60, max(filled_width(rows[index]) for index in filled))
    grid = {index: (rows[index] + [None] * width)[:width] for index in filled}
    body = filled[len(filled) // 4 :]

    def is_numeric(column: int) -> bool:
        cells = [grid[index][column] for index in body if not means_missing(grid[index][column])]
        return sum(read_number(cell) is not None for cell in cells) >= max(1, 0.5 * len(cells))

    numeric = [column for column in range(width) if is_numeric(column)]
    top = next((index for index in filled if not _is_title(rows, filled, index)), filled[0])
    if not numeric:
        # Symbols repeat, and a name does not.
        below = [grid[index] for index in filled if index > top]
        recurs = all(any(row[c] == grid[top][c] for row in below) for c in range(width))
        return (
            None
            if recurs or (width == 1 and not below) or not _is_word(grid[top][-1] or "x")
            else top
        ), None

    def name_count(index: int) -> int:
        return sum(_is_name(grid[index][column]) for column in numeric)

    header, data_rows = None, 0
    for index in filled[:50]:
        cells = [grid[index][column] for column in numeric]
        numbers = sum(not is_blank(cell) and read_number(cell) is not None for cell in cells)
        # "Rows exported, 272" looks like data, but an empty row parts it from the table.
        after_details = index - 1 not in grid and data_rows < 12 and 0 not in numeric
        is_full = name_count(index) >= max(1, len(numeric) - is_blank(cells[0]))
        if is_full and (not data_rows or after_details):
            header, data_rows = index, 0
        elif numbers and not name_count(index):
            data_rows += 1
    if header is None:
        # Names that are numbers, such as years, count up one by one.
        counted = [read_number(grid[top][column]) for column in numeric]
        steps = [
            a and b and a.with_point is not None and b.with_point == a.with_point + 1
            for a, b in pairwise(counted)
        ]
        counts_up = (
            len(steps) > 0
            and all(steps)
            and (len(steps) > 1 or cell_text(grid[top][numeric[0]]) == "0" or 0 not in numeric)
        )
        return (top if counts_up or name_count(top) else None), None
    above = header - 1
    paired = above in grid and name_count(above) >= len(numeric)
    return header, above if paired else None
