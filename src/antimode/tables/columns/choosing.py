"""Which of a table's columns to analyse, where the user names none or some."""

import re
from itertools import permutations

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.wording import listed
from ..cells.clocks import read_clock
from ..cells.identifiers import Numbering, are_whole, names_count, names_identifier, numbering_of
from ..cells.numbers import read_number
from ..cells.parsing import numbers_among
from ..table import Table
from .contents import filled_columns, holds_dates, is_measured, is_numeric, opening_cells, sample_of

JUDGED = 100_000  # rows
LEAST_NAMES = 10  # fewer rows may all differ, or be in order, by chance


def samples(
    table: Table, names: list[str], reserved: list[int | None], uses_others: bool = False
) -> dict[str, int]:
    """The named columns, or all that measure something."""
    free = [column for column in table.free if column not in reserved]
    columns = [table.find(name) for name in names] or _measurements(table, free, uses_others)
    # With no numeric column, trying the first gives an error that says what it holds.
    columns = columns or free[:1]
    if not columns:
        raise InputError("no column is left to test", "name one with -c")
    return {table.titles[column]: column for column in columns}


def _measurements(table: Table, free: list[int], uses_others: bool) -> list[int]:
    numeric = [column for column in free if is_measured(table, column)]
    labels = [column for column in numeric if len(numeric) > 1 and _is_identifier(table, column)]
    if labels == numeric or (len(numeric) == 2 and names_count(table.names[numeric[1]])):
        labels = []
    others = [
        c for c in sorted({*free} - {*numeric}) if table.layout.names[c] or sample_of(table, c)
    ]
    reasons = [
        f"{listed([repr(table.names[column]) for column in columns], 6)} ({reason})"
        for columns, reason in ((labels, "taken for identifiers"), (others, "no numbers"))
        if columns and not (uses_others and columns is others)
    ]
    if reasons and numeric:
        table.tell(f"Not tested: {'; '.join(reasons)}. -c picks any column.")
    return sorted({*numeric} - {*labels})


def _opening(table: Table, column: int) -> Floats:
    values = numbers_among(table.column(column).iloc[:JUDGED], table.origin.decimal)
    return values[np.isfinite(values)]


def _is_identifier(table: Table, column: int) -> bool:
    """Whole numbers that are named as labels, number the rows, or are padded with zeros."""
    values = _opening(table, column)
    if not values.size:  # times, which may be those of a logger's rows
        clocks = map(read_clock, table.column(column).iloc[:1000].tolist())
        return numbering_of([clock.seconds for clock in clocks if clock]) >= Numbering.REGULAR
    sample = sample_of(table, column)
    if not are_whole(values) or not all(map(read_number, sample)):
        return False
    is_unnamed_key = column == 0 and not table.layout.names[0] and any(table.layout.names)
    if names_identifier(table.names[column]) or numbering_of(values) >= Numbering.REGULAR:
        return True
    if is_unnamed_key and len(np.unique(values)) == len(values):
        return True
    return is_padded(table, column)


def is_padded(table: Table, column: int) -> bool:
    """Whether whole numbers are filled with zeros to one length, as postcodes are."""
    if table.origin.opening is None and table.cells[column].dtype.kind != "O":
        return False
    written = [str(cell).strip() for cell in opening_cells(table, column)]
    has_zeros = any(re.fullmatch(r"0\d{3,}", text) for text in written)
    return has_zeros and len({len(text) for text in written if text.isdecimal()}) == 1


def hint_at_counts(table: Table, tested: list[int]) -> None:
    """Say so if the table looks like different values, each with how often it occurs."""
    if len(table.names) > 6:
        return
    numeric = [column for column in table.free if is_numeric(table, column)]
    for column, counts in permutations(numeric, 2):
        if {column, counts} & {*tested} and _is_tally(table, column, counts):
            value, count = (_as_argument(table, c) for c in (column, counts))
            table.tell(
                f"If {table.names[counts]!r} says how often each value of {table.names[column]!r} "
                f"occurs, use -c {value} --counts {count}."
            )
            return


def _is_tally(table: Table, column: int, counts: int) -> bool:
    """With no header to say so, the values must be in order."""
    is_named = names_count(table.names[counts]) and not names_identifier(table.names[column])
    if not is_named and (len(table.names) > 2 or any(table.layout.names)):
        return False
    values, times = _opening(table, column), _opening(table, counts)
    are_different = (np.diff(np.sort(values) if is_named else values) > 0).all()
    return bool(times.size and are_whole(times) and times.min() >= 0 and are_different)


def _as_argument(table: Table, column: int) -> str:
    name = table.names[column]
    return name if re.fullmatch(r"\w+", name) else str(column + 1)


def series_columns(table: Table, reserved: list[int | None], has_axis: bool) -> list[int]:
    """Times count only where there are no numbers, since they are more often the axis."""
    free = [column for column in table.free if column not in reserved]
    found = [c for c in free if is_numeric(table, c)] or [c for c in free if is_measured(table, c)]
    dated = (c for c in free if c not in found and holds_dates(table, c))
    if len(found) > 1 and not has_axis and (column := next(dated, None)) is not None:
        table.tell(f"Places count rows from 0; --x {_as_argument(table, column)} gives dates.")
    return _without_places(table, found, has_axis) or free[:1] or [0]


def sequence_columns(table: Table, reserved: list[int | None], has_axis: bool) -> list[int]:
    free = sorted({*filled_columns(table)} & {*table.free} - {*reserved})
    return _without_places(table, free, has_axis) or [0]


def _without_places(table: Table, columns: list[int], has_axis: bool) -> list[int]:
    """Of several columns, those that only name or number the rows are not meant."""
    places = [c for c in columns if len(columns) > 1 and _names_rows(table, c)]
    if not has_axis and len(columns) > 1 and _is_sorted(_opening(table, columns[0])):
        places = sorted({columns[0], *places})
    if len(places) in (0, len(columns)):
        return columns
    names = listed([repr(table.names[column]) for column in places], 6)
    hint = "" if has_axis else f", and --x {_as_argument(table, places[0])} locates the findings"
    table.tell(f"Not tested: {names} (taken for the rows' places). -c picks any column{hint}.")
    return [column for column in columns if column not in places]


def _names_rows(table: Table, column: int) -> bool:
    if is_measured(table, column):
        return _is_identifier(table, column)
    sample = [str(cell) for cell in sample_of(table, column)]
    return holds_dates(table, column) or len(set(sample)) == len(sample) >= LEAST_NAMES


def _is_sorted(values: Floats) -> bool:
    steps = np.diff(values)
    return len(values) >= LEAST_NAMES and bool((steps > 0).all() or (steps < 0).all())
