"""Splitting a table into the samples that a screening tests."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import is_missing
from ..base.errors import InputError, InputTypeError
from ..base.wording import listed


@dataclass(frozen=True)
class Job:
    """One column of one group: its values and their counts, or why they could not be read."""

    column: Hashable
    group: Any
    values: Any
    counts: Any = None
    error: str | None = None


def _as_frame(table: Any) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    if hasattr(table, "get_columns"):  # polars
        return pd.DataFrame({column.name: column.to_numpy() for column in table.get_columns()})
    if isinstance(table, Mapping):
        return pd.DataFrame(
            {
                name: pd.Series(np.asarray(v) if hasattr(v, "shape") else v)
                for name, v in table.items()
            }
        )
    if isinstance(table, np.ndarray) and (table.ndim == 2 or table.dtype.names):
        return pd.DataFrame(table)
    raise InputTypeError(
        f"table is a {type(table).__name__} without columns; give a DataFrame, a mapping of "
        "columns or a two-dimensional array, or use find_modes for one column."
    )


def jobs_of(table: Any, columns: Any, by: Any, counts: Hashable) -> list[Job]:
    frame = _as_frame(table)

    def known(names: Any) -> list[Hashable]:
        many = isinstance(names, list | tuple | range) or np.ndim(names) == 1
        names = list(names) if many else [] if names is None else [names]
        for name in names:
            if name not in frame.columns:
                there = listed([repr(column) for column in frame.columns], 20)
                raise InputError(f"there is no column {name!r}; the columns are {there}.")
        return names

    if not frame.columns.is_unique:
        repeated = frame.columns[frame.columns.duplicated()][0]
        raise InputError(f"two columns are named {repeated!r}; rename one.")
    keys, weights = known(by), known(counts)
    names = known(columns) or [
        name
        for name, column in frame.items()
        if name not in [*keys, *weights] and _is_mostly_numbers(column)
    ]
    if not names or not len(frame):
        raise InputError("the table has no rows or no numeric column; give some numbers.")
    groups = group_rows([frame[key] for key in keys])
    tallies = frame[counts].to_numpy() if weights else None
    return [
        Job(name, group, frame[name].to_numpy()[rows], None if tallies is None else tallies[rows])
        for name in names
        for group, rows in groups.items()
    ]


def _is_mostly_numbers(column: pd.Series) -> bool:
    """Numbers with a stray word among them get a row, which names the word."""
    if column.dtype.kind != "O":
        return column.dtype.kind in "iuf"
    cells = column.dropna().iloc[:1000].astype(object)
    return bool(len(cells) and pd.to_numeric(cells, errors="coerce").notna().mean() > 0.5)


def group_rows(keys: list[pd.Series]) -> dict[Any, Any]:
    """The rows of each group, in order of appearance. Rows with a missing key form one too."""
    if not keys:
        return {None: slice(None)}
    frame = pd.DataFrame({index: key.to_numpy() for index, key in enumerate(keys)})
    codes = frame.groupby(list(frame.columns), sort=False, dropna=False).ngroup().to_numpy()
    groups = {}
    for rows in np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1]):
        cells = [key.iloc[rows[:1]].tolist()[0] for key in keys]
        label = tuple("(missing)" if is_missing(cell) else cell for cell in cells)
        groups[label if len(keys) > 1 else label[0]] = rows
    return groups
