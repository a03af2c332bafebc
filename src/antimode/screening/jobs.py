"""Splitting a table into the samples that a screening tests."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.columns import Column, as_column, as_objects
from ..base.errors import InputError, InputTypeError
from ..base.labels import factorize
from ..base.messages import Data, Option, Phrase
from ..base.roles import Roles
from ..base.wording import listed

MISSING = "(missing)"  # the group, or the level, of rows with an empty cell


@dataclass(frozen=True)
class Job:
    """One column of one group: its values and what goes with them, or why they are unreadable."""

    column: Hashable
    group: Any
    values: Any
    beside: Mapping[str, Any] = field(default_factory=dict)  # counts, subjects, weights or x
    error: Phrase | None = None
    rows: Any = None  # its place in the table: a slice, or the rows' numbers
    is_private: bool = False  # no caller has its arrays, so a result need not copy them


class Plan(NamedTuple):
    """The jobs, the names of the columns that group them, and a way to those with no role."""

    jobs: list[Job]
    by: tuple[Hashable, ...]
    others: Callable[[], Mapping[Hashable, Any]]


def group_title(group: Any) -> str:
    return ", ".join(map(str, group if isinstance(group, tuple) else [group]))


def sample_name(column: Hashable, group: Any) -> str:
    return str(column) if group is None else f"{column} [{group_title(group)}]"


def reason_for(problem: Exception) -> Phrase:
    """Why one sample failed. No failure, foreseen or not, may stop the others."""
    if isinstance(problem, InputError):
        return problem.message
    return f"it failed unexpectedly, with {problem!r:.200}."


def named_columns(table: Any, remedy: str = "") -> dict[Hashable, Any]:
    """Each column of any kind of table, as it was given."""
    if isinstance(table, Mapping) and any(isinstance(cells, Mapping) for cells in table.values()):
        table = pd.DataFrame({name: pd.Series(cells) for name, cells in table.items()})
    if isinstance(table, pd.DataFrame | Mapping):
        named = list(table.items())
    elif hasattr(table, "get_columns"):  # polars
        named = [(cells.name, cells) for cells in table.get_columns()]
    elif isinstance(table, np.ndarray) and table.dtype.names:
        named = [(name, table[name]) for name in table.dtype.names]
    elif isinstance(table, np.ndarray) and table.ndim == 2:
        named = list(enumerate(np.ma.masked_array(table.T, subok=False)))
    else:
        raise InputTypeError(
            Data("table") + f" is a {type(table).__name__} without columns",
            f"give a DataFrame, a mapping of columns or a two-dimensional array{remedy}",
        )
    for name, copies in Counter(name for name, _ in named).items():
        if copies > 1:
            raise InputError(f"two columns are named {name!r}", "rename one")
    return dict(named)


def known_names(names: Any, columns: Collection[Hashable]) -> list[Hashable]:
    """None, a name or several, as a list of names that the table has."""
    many = isinstance(names, list | tuple | range) or np.ndim(names) == 1
    names = list(names) if many else [] if names is None else [names]
    for name in names:
        if not isinstance(name, Hashable) or name not in columns:
            there = listed([repr(column) for column in columns], 20)
            raise InputError(f"there is no column {name!r:.80}", f"the columns are {there}")
    return names


def _as_columns(table: Any, alone: str) -> tuple[dict[Hashable, Column], dict[Hashable, Phrase]]:
    """Columns of one length, padded with missing values, and why any could not be read."""
    columns, failures = {}, {}
    for name, cells in named_columns(table, f", or use {alone} for one column").items():
        try:
            columns[name] = any_column(cells, name)
        except Exception as problem:
            columns[name], failures[name] = as_objects([None]), reason_for(problem)
    length = max(map(len, columns.values()), default=0)
    return {name: column.padded(length) for name, column in columns.items()}, failures


def any_column(cells: Any, name: Hashable) -> Column:
    """A lone item, or a column of lists, is no reason to refuse the rest of a table."""
    try:
        return as_column(cells, repr(name))
    except InputError:
        return as_objects(cells if pd.api.types.is_list_like(cells) else [cells])


class Question(NamedTuple):
    """The function that asks it of one column, and the columns that it is asked of by default."""

    alone: str
    suits: Callable[[Column], bool]


def plan_of(table: Any, question: Question, columns: Any, by: Any, **roles: Hashable) -> Plan:
    """`roles` names the columns, if any, of the counts, subjects, weights and x."""
    given, failures = _as_columns(table, question.alone)
    known = partial(known_names, columns=given)
    for option, name in roles.items():
        if not isinstance(name, Hashable):
            raise InputTypeError(
                Option(option) + " is an array", "in a screening, give its column's name"
            )
    told = Roles.of(table)
    keys = [*told.grouping(known(by))] or known(by)
    reserved = [name for role in roles.values() for name in known(role)]
    for name in failures.keys() & {*keys, *reserved}:
        raise InputError(f"{name!r} cannot be read: " + failures[name])
    free = [name for name in given if name not in [*keys, *reserved]]
    meant = (name for name in free if name not in (*told.aside, told.x))
    names = known(columns) or [n for n in meant if n in failures or question.suits(given[n])]
    if not names or not len(given[names[0]]):
        raise InputError("the table has no rows or no numeric column", "give some numbers")
    groups = group_rows([given[key] for key in keys])

    def beside(rows: Any) -> dict[str, Column]:
        return {role: given[name].take(rows) for role, name in roles.items() if name in reserved}

    jobs = [
        Job(name, group, given[name].take(rows), beside(rows), failures.get(name), rows)
        for name in names
        for group, rows in groups.items()
    ]
    return Plan(jobs, tuple(keys), lambda: {name: given[name].values for name in free})


def is_mostly_numbers(column: Column) -> bool:
    """Numbers with a stray word among them get a row, which names the word."""
    if column.values.dtype.kind not in "OUST":
        return column.values.dtype.kind in "iuf"
    with suppress(Exception):  # the test will fail too, and say why
        cells = column.values[~column.missing][:1000].astype(object)
        return bool(len(cells) and pd.notna(pd.to_numeric(cells, errors="coerce")).mean() > 0.5)
    return True


def group_rows(keys: list[Column]) -> dict[Any, Any]:
    """The rows of each group, in order of appearance. Rows with a missing key form one too."""
    if not keys:
        return {None: slice(None)}
    factors = [factorize(key, "by") for key in keys]
    codes = np.zeros(len(keys[0]), dtype=np.int64)
    for own, labels in factors:
        codes = pd.factorize(codes * (len(labels) + 1) + own + 1)[0]
    groups = {}
    for rows in np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1]):
        firsts = ((own[rows[0]], labels) for own, labels in factors)
        label = tuple(MISSING if code < 0 else _as_key(known[code]) for code, known in firsts)
        groups[label if len(keys) > 1 else label[0]] = rows
    return groups


def _as_key(label: Any) -> Any:
    """Times as pandas' own `groupby` gives them."""
    if isinstance(label, datetime):
        return pd.Timestamp(label)
    return pd.Timedelta(label) if isinstance(label, timedelta) else label
