"""The wells of a plate reader's export, as against its other readings, times and temperatures."""

import re
from dataclasses import replace

from ...base.errors import InputError
from ...base.roles import Roles
from ..cells.rows import LEAST_ROWS, has_value
from ..columns.text import texts_of
from ..reading import say_rows
from ..table import Table

LETTERS = {6: 4, 8: 6, 12: 8, 24: 16, 48: 32}  # the rows of a plate with so many columns
MOST_LETTERS, MOST_WELLS = 32, 1536
_WELL = re.compile(r"[A-Z]{1,2}[0-4]?\d")
_CONDITION = re.compile(r"(?i)(time|temp|T°)")


def wells_of(table: Table) -> list[int]:
    """The columns of a plate, which are named 1, 2, 3 and so on."""
    numbered = [c for c, name in enumerate(table.layout.names[:60]) if name.strip().isdecimal()]
    numbers = [int(table.names[column]) for column in numbered]
    is_plate = len(numbers) in LETTERS and numbers == [*range(1, len(numbers) + 1)]
    return numbered if is_plate else []


def as_plate(table: Table) -> Table:
    """Where each letter has a row for each reading, such as 450 and 570 nm, those are groups."""
    if not (wells := wells_of(table)) or table.n_rows > MOST_WELLS:
        return table
    n_readings = _rows_per_letter(table, wells)
    if table.n_rows <= MOST_LETTERS * n_readings and not table.reading.stack:
        table.tell("If this is a plate, --stack makes one sample of all its wells.")
    if n_readings == 1:
        return table
    for column in range(wells[-1] + 1, len(table.names)):
        texts = [*texts_of(table, column)]
        if len({*texts}) == n_readings and texts[n_readings:] == texts[:-n_readings]:
            name = table.names[column]
            table.tell(f"Each well has {n_readings} readings, which {name!r} tells apart.")
            roles = Roles(groups=(name,), aside=(name,))
            return _without_names(replace(table, origin=replace(table.origin, roles=roles)), wells)
    raise InputError(
        f"each well has {n_readings} readings, and no column says which is which",
        "name them in a column after the wells, or export one at a time",
    )


def _without_names(table: Table, wells: list[int]) -> Table:
    """One of a letter's rows may name the samples in its wells."""
    rows = zip(*(texts_of(table, column) for column in wells), strict=True)
    is_named = [any(row) and not has_value(row) for row in rows]
    named = [int(table.rows_of(at)) for at, own in enumerate(is_named) if own]
    if not named or table.reading.keep_notes or len(named) == table.n_rows:
        return table
    said = say_rows([table.first_row + row for row in named]).capitalize()
    table.tell(f"{said} taken for the names of samples; --keep-notes changes that.")
    return table.without_notes(named)


def _rows_per_letter(table: Table, wells: list[int]) -> int:
    step, rest = divmod(table.n_rows, LETTERS[len(wells)])
    if step < 2 or rest or not wells[0]:
        return 1
    letters = [*texts_of(table, wells[0] - 1)]
    is_regular = all(text in ("", letters[at - at % step]) for at, text in enumerate(letters))
    return step if is_regular and letters[::step][:4] == [*"ABCD"] else 1


def refuse_times_among_wells(table: Table) -> None:
    """A kinetic run may have a row for each well, below rows for the time and the temperature."""
    if not LEAST_ROWS < table.n_rows <= 2 * MOST_WELLS or len(table.names) < 3:
        return
    first, *others = texts_of(table, 0)
    if _CONDITION.match(first) and all(map(_WELL.fullmatch, others[2:])):
        row = table.row_number(0)
        raise InputError(
            f"row {row} holds {first!r:.40}, but the rows below are wells",
            f"test each well with --transpose, or leave it out with --skip-row {row}",
        )
