"""Tables in which a tool keeps several kinds of measurement in one column, known by their names.

They are read as any table is, so they stay known when they are saved in another format.
"""

import re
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
    stage: str = ""  # the column that says what each row is
    measured: str = ""  # what it says of the rows to be tested


TOOLS = (
    _Tool("k6", "metric_value", ("metric_name",)),
    _Tool("k6", "data.value", ("metric",), "type", "Point"),
    _Tool(
        "BenchmarkDotNet",
        "Measurement_Value",
        ("Target_Method", "Target_Type", "Params", "Job_Id"),
        "Measurement_IterationStage",
        "Result",
    ),
)


def with_samples_apart(table: Table, asked: tuple[str, ...], tested: tuple[str, ...]) -> Table:
    """Any other table is given back as it is, and so is one whose other columns are tested."""
    places = {_loose(name): column for column, name in enumerate(table.names)}
    for tool in TOOLS:
        value, *kinds = (places.get(_loose(name)) for name in (tool.value, *tool.kinds))
        stage = places.get(_loose(tool.stage)) if tool.stage else None
        if value is None or kinds[0] is None or (tool.stage and stage is None):
            continue
        if tested and value not in map(table.find, tested):
            return table
        if stage is not None and not table.reading.keep_notes:
            is_asked = stage in map(table.find, asked)
            table = table if is_asked else _only_measured(table, stage, tool.measured)
        return _grouped(table, tool.name, value, [own for own in kinds if own is not None])
    return table


def _loose(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold()


def _only_measured(table: Table, stage: int, measured: str) -> Table:
    texts = texts_of(table, stage)
    spellings = {text for text in {*texts} if _loose(text) == _loose(measured)}
    others = np.flatnonzero([text not in spellings for text in texts])
    if not spellings or not others.size:
        return table
    rows, name = counted(len(others), "row"), table.names[stage]
    table.tell(f"{rows} skipped, whose {name!r} is not {measured!r}; --keep-notes changes that.")
    return table.without_notes(table.rows_of(others).tolist())


def _grouped(table: Table, tool: str, value: int, kinds: list[int]) -> Table:
    names = tuple(table.names[own] for own in kinds if len({*texts_of(table, own)}) > 1)
    if names:
        table.tell(f"As in {tool}'s results, {listed([*map(repr, names)])} made groups.")
    aside = tuple(name for column, name in enumerate(table.names) if column != value)
    roles = Roles(groups=names, kinds=names, aside=aside)
    return replace(table, origin=replace(table.origin, roles=roles))
