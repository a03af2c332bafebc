"""Tables whose samples are not their columns: genes in rows, or the wells of a plate."""

import re
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.roles import Roles
from ...base.wording import listed
from ..cells.identifiers import are_whole, names_identifier
from ..cells.kinds import cell_text
from ..cells.parsing import numbers_among
from ..cells.rows import LEAST_ROWS
from ..columns.choosing import samples
from ..columns.contents import is_measured, sample_of
from ..columns.numeric import numbers_of
from ..columns.text import texts_of
from ..reading import MOST_COLUMNS, check_limit
from ..table import Layout, NonData, Origin, Table
from .non_data_rows import without_non_data
from .plates import as_plate, refuse_times_among_wells, wells_of

MOST_TO_A_LINE = 20
_WHOLE_NUMBER = re.compile(r"(?<![\w.])(\d{2,9})(?:\.0*)?(?![\w.])")
_GENES = re.compile(r"(?i)(gene|probe|transcript|protein|feature)(s|.?(id|name|symbol|set))*")


def reshaped(table: Table) -> Table:
    """As --transpose and --stack ask; or else as it is, with a hint if it seems to need one."""
    reading = table.reading
    if (reading.transpose or reading.stack) and table.origin.roles.unordered:
        raise InputError("a histogram cannot be transposed or stacked", "leave the flag out")
    if reading.transpose:
        table = _transposed(table)
    else:
        refuse_times_among_wells(table)
        _refuse_wrapped_series(table)
        table = as_plate(table)
    if reading.transpose or reading.stack:
        return _stacked(table) if reading.stack else table
    if len(table.names) > LEAST_ROWS and _GENES.fullmatch(table.names[0]):
        table.tell(f"Each column is tested; --transpose tests each {table.names[0]!r} instead.")
    return table


def _refuse_wrapped_series(table: Table) -> None:
    """A spectrum may be written several values to a line, below a setting that counts them all."""
    reading, header, width = table.reading, table.layout.header, len(table.names)
    if reading.stack or reading.header is not None or not 2 < width <= MOST_TO_A_LINE:
        return
    n_wrapped = cache(partial(_n_wrapped, table))  # reads every cell, and is seldom needed
    for at, row in enumerate(table.origin.preamble or []):
        text = " ".join(filter(None, map(cell_text, row)))
        counts = {int(own) for own in _WHOLE_NUMBER.findall(text) if header in (None, at)}
        if any(count > 2 * table.n_rows for count in counts) and n_wrapped() in counts:
            raise InputError(
                f"row {at + 1} holds {text!r:.40}, which may count the values of all columns",
                "read them row by row as one series with --stack, or as columns with --header "
                f"{0 if header is None else header + 1}",
            )


def _n_wrapped(table: Table) -> int:
    """How many values fill the rows; or 0 if a column is an axis, or has holes before its end."""
    columns = (table.column(column) for column in range(len(table.names)))
    grid = np.column_stack([numbers_among(cells, table.origin.decimal) for cells in columns])
    grid = grid[:, ~np.isnan(grid).all(axis=0)]
    if len(grid) < LEAST_ROWS or not grid.size or np.isnan(grid[:-1]).any():
        return 0
    steps = np.diff(grid[:-1, 0])
    return 0 if (steps > 0).all() or (steps < 0).all() else int((~np.isnan(grid)).sum())


def _labels_and_values(table: Table) -> tuple[list[int], list[int]]:
    """The columns that label the rows, and those that hold values. Empty ones are neither."""
    filled = {c for c in range(len(table.names)) if sample_of(table, c)}
    values = [c for c in table.free if c in filled and is_measured(table, c)]
    if len(values) > 2 and values[0] == 0 and _numbers_rows(table):
        values = values[1:]
    return sorted(filled - {*values}), values


def _numbers_rows(table: Table) -> bool:
    """Whether the first column has different whole numbers, under a name unlike the next two."""
    first, *others = (re.sub(r"\d+", "#", name) for name in table.layout.names[:3])
    numbers = numbers_among(table.column(0), table.origin.decimal)
    is_apart = first not in others and not (first and len({*others}) > 1 and not _is_key(first))
    return is_apart and are_whole(numbers) and len(np.unique(numbers)) == len(numbers)


def _is_key(name: str) -> bool:
    return bool(_GENES.fullmatch(name)) or names_identifier(name)


def _transposed(table: Table) -> Table:
    check_limit(table.n_rows, MOST_COLUMNS, "rows to turn into columns")
    labels, values = _labels_and_values(table)
    if not values:  # rows of symbols
        labels, values = labels[:1], labels[1:]
    if not values:
        raise InputError("--transpose found only one column, of names", "leave it out")
    rows = [f"row {table.row_number(index)}" for index in range(table.n_rows)]
    names, *aliases = [texts_of(table, column) for column in labels] or [rows]
    columns = [table.column(column) for column in values]
    if all(cells.dtype.kind in "iuf" for cells in columns):
        body = pd.DataFrame(np.array(columns))
    else:
        body = pd.DataFrame(np.array([cells.to_numpy(object) for cells in columns]), dtype=object)
    heads = _heads(table, labels, values)
    if others := [repr(table.names[column]) for column in labels[1:]]:
        table.tell(f"{listed(others)} became other names for the columns, which -c takes.")
    cells = pd.concat([pd.DataFrame(heads, dtype=object), body], axis=1)
    aliases = [[""] * len(heads) + own for own in aliases]
    roles = Roles(aside=("column",) * ("column" in heads))
    return _with_cells(table, cells, [*heads, *names], aliases, roles)


def _heads(table: Table, labels: list[int], values: list[int]) -> dict[str, list[str]]:
    """The names, and any rows between them and the data, such as each sample's group."""
    header, names = table.layout.header, table.layout.names
    rows = {"column": names}
    for at, row in enumerate(table.origin.preamble or []):
        if header is not None and at > header and len(row) == len(names):
            texts = [*map(cell_text, row)]
            rows.setdefault((texts[labels[0]] if labels else "") or f"row {at + 1}", texts)
    heads = {name: [row[column] for column in values] for name, row in rows.items()}
    return {name: texts for name, texts in heads.items() if any(texts)}


def _stacked(table: Table) -> Table:
    """The columns that would be tested, row by row, as a plate is read."""
    values = wells_of(table) or [*samples(table, [], [], uses_others=True).values()]
    labels = [c for c in range(len(table.names)) if c not in values and sample_of(table, c)]
    cells: list[Any] = [np.repeat(table.column(c).to_numpy(object), len(values)) for c in labels]
    cells.append(np.tile(np.array([table.names[c] for c in values], object), table.n_rows))
    cells.append(np.column_stack([numbers_of(table, column) for column in values]).ravel())
    names = [table.names[column] for column in labels]
    if labels and labels[0] < values[0]:
        names[0] = table.layout.names[labels[0]] or "row"
    names = [f"{name} (before)" if name in ("column", "value") else name for name in names]
    # The last line of a series need not be full.
    filled = np.flatnonzero(~np.isnan(cells[-1]))
    body = pd.DataFrame(dict(enumerate(cells))).iloc[: filled[-1] + 1 if filled.size else None]
    roles = Roles(groups=table.origin.roles.groups, aside=(*names, "column"))
    return _with_cells(table, body, [*names, "column", "value"], [], roles)


def _with_cells(
    table: Table, cells: pd.DataFrame, names: list[str], aliases: list[list[str]], roles: Roles
) -> Table:
    origin = Origin(decimal=table.origin.decimal, encoding=table.origin.encoding, roles=roles)
    cells = cells.set_axis(range(len(names)), axis=1)
    reading = replace(table.reading, skip_rows=())
    none = NonData(np.zeros(0, np.int64))
    turned = Table(cells, Layout(0, None, names, aliases), none, origin, reading, table.notes)
    return without_non_data(turned)
