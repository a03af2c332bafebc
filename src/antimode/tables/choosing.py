"""Which of a table's columns to analyse, where the user names none or some."""

from collections import Counter

from ..base.errors import InputError
from ..base.wording import listed
from .table import Table


def numeric_columns(table: Table, reserved: list[int | None]) -> list[int]:
    free = [column for column in range(len(table.names)) if column not in reserved]
    return [column for column in free if table.is_numeric(column)]


def samples(table: Table, names: list[str], reserved: list[int | None]) -> dict[str, int]:
    """The named columns, or all numeric ones. Those that share a name get their number too."""
    columns = [table.find(name) for name in names] or numeric_columns(table, reserved)
    # With no numeric column, trying the first gives an error that says what it holds.
    columns = columns or [c for c in range(len(table.names)) if c not in reserved][:1]
    if not columns:
        raise InputError("no column is left to test; name one with -c.")
    copies = Counter(table.names)
    titles = [f"{n} (column {i})" if copies[n] > 1 else n for i, n in enumerate(table.names, 1)]
    return {titles[column]: column for column in columns}


def only_column(table: Table, name: str | None, candidates: list[int]) -> int:
    if name is not None:
        return table.find(name)
    if len(candidates) > 1:
        names = listed([repr(table.names[column]) for column in candidates], 40)
        raise InputError(f"the file has several columns ({names}); choose one with -c.")
    return candidates[0] if candidates else 0
