"""Tables in which a tool keeps several kinds of measurement in one column, known by their names.

They are read as any table is, so they stay known when they are saved in another format.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...base.roles import Roles
from ...base.wording import counted, listed
from ..columns.text import texts_of
from ..table import Table


class _Tool(NamedTuple):
    name: str
    value: str
    kinds: tuple[str, ...]  # the columns that tell its samples apart, of which it has the first
    measured: tuple[str, str] | None = None  # a column, and its text in the rows to be tested


TOOLS = (
    _Tool("k6", "metric_value", ("metric_name",)),
    _Tool("k6", "data.value", ("metric",), ("type", "Point")),
    _Tool(
        "BenchmarkDotNet",
        "Measurement_Value",
        ("Target_Method", "Target_Type", "Params", "Job_Id"),
        ("Measurement_IterationStage", "Result"),
    ),
)


def with_samples_apart(table: Table, asked: tuple[str, ...], tested: tuple[str, ...]) -> Table:
    """Any other table is given back as it is, and so is one whose other columns are tested."""
    for tool in TOOLS:
        if not {tool.value, tool.kinds[0], *(tool.measured or ())[:1]} <= {*table.names}:
            continue
        is_meant = not tested or tool.value in _names(table, tested)
        if is_meant and (kept := _measured_rows(table, tool, _names(table, asked))):
            return _grouped(kept, tool)
    return table


def _names(table: Table, given: tuple[str, ...]) -> set[str]:
    return {table.names[table.find(name)] for name in given}


def _measured_rows(table: Table, tool: _Tool, asked: set[str]) -> Table | None:
    """All of them where the user names the column that tells, and None if there are none."""
    if not tool.measured or tool.measured[0] in asked or table.reading.keep_notes:
        return table
    name, text = tool.measured
    others = np.flatnonzero(np.array(texts_of(table, table.names.index(name))) != text)
    if len(others) == table.n_rows:
        return None
    if others.size:
        rows = counted(len(others), "row")
        table.tell(f"{rows} skipped, whose {name!r} is not {text!r}; --keep-notes changes that.")
    notes = sorted([*table.non_data.notes, *table.rows_of(others).tolist()])
    return replace(table, non_data=replace(table.non_data, notes=notes))


def _grouped(table: Table, tool: _Tool) -> Table:
    present = [name for name in tool.kinds if name in table.names]
    kinds = tuple(name for name in present if len({*texts_of(table, table.names.index(name))}) > 1)
    if kinds:
        table.tell(f"As in {tool.name}'s results, {listed([*map(repr, kinds)])} made groups.")
    aside = tuple(name for name in table.names if name != tool.value)
    roles = Roles(groups=kinds, kinds=kinds, aside=aside)
    return replace(table, origin=replace(table.origin, roles=roles))
