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
_ALMOST_NUMBER = re.compile(
    r"(\W+|(about|approx|ca|circa|under|over|below|above|less than|more than|up to)\.? ?)?"
    r"-?[0-9][0-9.,]*\W*|-?inf(inity)?|#.*[!?]",
    re.I,
)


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
        last, other = _guess_header(rows, filled, notes)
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


def _guess_header(rows: Rows, filled: list[int], notes: list[str]) -> tuple[int | None, int | None]:
    """The last row of names above the data, and a second one just above that."""
    width = min(60, max(filled_width(rows[index]) for index in filled))
    grid = {index: (rows[index] + [None] * width)[:width] for index in filled}
    top = next((index for index in filled if not _is_title(rows, filled, index)), filled[0])
    units = _numeric_columns([grid[index] for index in filled[len(filled) // 4 :]])
    if not units:
        below = [grid[index] for index in filled if index > top]
        return (top if _names_symbols(grid[top], below) else None), None

    def name_count(index: int) -> int:
        return sum(_is_name(grid[index][column]) for column in units)

    header, data_rows = None, 0
    for index in filled[:50]:
        cells = [grid[index][column] for column in units]
        # "Rows exported, 272" looks like data, but an empty row parts it from the table.
        after_details = index - 1 not in grid and data_rows < 12 and 0 not in units
        is_full = name_count(index) >= max(1, len(units) - is_blank(cells[0]))
        is_spoilt = header is not None and any(cell_text(cell)[:1].isdigit() for cell in cells)
        if is_full and not is_spoilt and (not data_rows or after_details):
            header, data_rows = index, 0
        elif any(_is_number(cell) for cell in cells) and not name_count(index):
            data_rows += 1
    if header is None:
        if name_count(top):
            return top, None
        if not _are_numeric_names(grid[top], units):
            return None, None
        notes.append(f"Row {top + 1} was taken for column names; --header 0 makes it data.")
        return top, None
    above = header - 1
    is_pair = above in grid and name_count(above) >= len(units)
    # In a lone column the lower word may be a spoilt value, so the upper must not stand for it.
    return header, above if is_pair and (width > 1 or _looks_like_units(grid[header])) else None


def _is_number(cell: Any) -> bool:
    return not is_blank(cell) and read_number(cell) is not None


def _numeric_columns(body: Rows) -> dict[int, str]:
    """The columns that hold mostly numbers, each with the unit of its last one."""
    units = {}
    for column, cells in enumerate(zip(*body, strict=True)):
        read = [read_number(cell) for cell in cells if not means_missing(cell)]
        numbers = [number for number in read if number]
        if numbers and len(numbers) >= len(read) / 2:
            units[column] = numbers[-1].unit
    return units


def _names_symbols(row: list[Any], below: Rows) -> bool:
    """Symbols repeat, and a name does not."""
    recurs = all(any(other[c] == cell for other in below) for c, cell in enumerate(row))
    return not recurs and bool(below or len(row) > 1) and _is_word(row[-1] or "unnamed")


def _are_numeric_names(row: list[Any], units: dict[int, str]) -> bool:
    """Names such as "5 mg" above plain numbers, or numbers that count up, as years do."""
    read = [number for column in units if (number := read_number(row[column]))]
    if len(read) < len(units):
        return False
    if all(number.unit and not unit for number, unit in zip(read, units.values(), strict=True)):
        return True
    values = [number.with_point or 0 for number in read]
    counts_up = len(values) > 1 and all(b == a + 1 for a, b in pairwise(values))
    # Two columns that count up may be luck, unless they start at 0 or follow a label.
    return counts_up and (len(values) > 2 or values[0] == 0 or 0 not in units)
