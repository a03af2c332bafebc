"""A header with one name too few, as R and pandas write it above row names."""

from dataclasses import replace
from itertools import pairwise

from ...base.errors import InputError
from ..cells.identifiers import Numbering, first_numbers, names_identifier, numbering_of
from ..cells.kinds import is_unit
from ..cells.numbers import read_number
from ..cells.rows import Rows, filled_width
from ..reading import Reading
from ..table import Layout


def settle_short_header(
    layout: Layout,
    body: Rows,
    delimiter: str,
    reading: Reading,
    notes: list[str],
    *,
    is_quoted: bool,
    has_titles: bool,
) -> Layout:
    """`layout` takes the first column for row names. `is_quoted` says that they are in quotes."""
    if reading.row_names is False:
        return replace(layout, names=[*layout.names[1:], ""], is_short=False)
    if reading.row_names:
        return layout
    rows = [row for row in body if filled_width(row) > 1 and len(row) == len(layout.names)]
    is_sure = is_quoted or not (names_identifier(layout.names[1]) or _has_split(rows, delimiter))
    if not (is_sure and are_labels([row[0].strip() for row in rows])):
        # One cell is a title, as are words between spaces, and several cells below others.
        is_prose = (has_titles or delimiter == " ") and not _has_split(rows, delimiter)
        if len(layout.names) == 2 or is_prose:
            return without_header(layout, len(layout.names), notes)
        raise InputError(
            f"row {layout.first + 1} has {len(layout.names)} cells where {len(layout.names) - 1} "
            "belong",
            "give --row-names if the first column has no name, --no-row-names if the last "
            "has none, or set --delimiter or --header",
        )
    taken = "so the first column was taken for row names"
    notes.append(f"The header is one name short, {taken}; --no-row-names changes that.")
    return layout


def without_header(layout: Layout, width: int, notes: list[str]) -> Layout:
    """For a row that fits the columns too badly to name them. The note on it is replaced."""
    notes[:] = [note for note in notes if "--header" not in note]
    notes.append(
        f"No header was found, so row {layout.first + 1} is data, and the rows above it were "
        "taken for titles or settings; --header changes that."
    )
    return Layout(layout.first, None, [""] * width)


def are_labels(cells: list[str]) -> bool:
    """All different, and words or whole numbers."""
    is_plain = all(cell.isdecimal() or read_number(cell) is None for cell in cells)
    return is_plain and len(set(cells)) == len(cells)


def _has_split(rows: Rows, delimiter: str) -> bool:
    """Whether the spare cell may be the decimals, the thousands or the unit of the one before."""
    columns = list(zip(*rows, strict=True))
    is_counted = numbering_of(first_numbers(rows)) is Numbering.COUNTING

    def could_follow(cell: str) -> bool:
        is_group = cell.isdecimal() and (delimiter == "," or len(cell) == 3)
        return is_group or (delimiter == " " and is_unit(cell))

    return delimiter in ", " and any(
        all(map(read_number, before)) and all(map(could_follow, after))
        for before, after in pairwise(columns[is_counted:])
    )
