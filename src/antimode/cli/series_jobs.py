"""The series that `antimode signal` and `antimode runs` take from a file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..base.messages import Terms
from ..base.wording import counted
from ..examples import ORDERED
from ..screening.jobs import Job, Plan, group_rows, reason_for
from ..screening.series import filled_length
from ..tables.columns.ordered import check_order, read_instants, refuse_holes
from ..tables.table import Table
from .jobs import groups_of, key_column, row_number
from .options import RunsOptions, SignalOptions

Reader = Callable[[Table, int], Any]
Groups = dict[Any, Any]  # the rows of each, or what they hold, or the error in reading that


@dataclass(frozen=True)
class Readers:
    """How one command reads a file. `choose` gives its columns, where the user names none."""

    choose: Callable[[Table, list[int | None], bool], list[int]]
    values: Reader
    places: Reader
    needs_order: bool  # of the places


@dataclass(frozen=True)
class Series:
    table: Table
    jobs: list[Job]
    by: list[int]
    x: int | None

    @classmethod
    def of(cls, table: Table, options: SignalOptions | RunsOptions, readers: Readers) -> "Series":
        named, x = _named(options, table)
        by = [table.find(name) for name in groups_of(table, options.by)]
        if options.sort and x is None:
            raise InputError("--sort has nothing to sort by", "name a column with --x")
        columns = named or readers.choose(table, [x, *by], x is not None)
        groups = group_rows([key_column(table, key) for key in by])
        if x is not None and options.sort:
            groups = _sorted(groups, _read(table, x, read_instants, groups), table.n_rows)
        places = None if x is None else _read(table, x, readers.places, groups)
        series, is_many, skipped = cls(table, [], by, x), len(columns) > 1 or bool(by), 0
        for column in columns:
            for group, values in _read(table, column, readers.values, groups).items():
                name = (table.titles if len(columns) > 1 else table.names)[column]
                job = Job(name, group, values, rows=groups[group])
                try:
                    job = series._trimmed(job, column, places and places[group], is_many)
                    skipped += series._check(job, column, readers, options.skip_missing)
                except InputError as problem:
                    job = replace(job, values=None, error=problem.message)
                series.jobs.append(job)
        if skipped:
            table.tell(f"{counted(skipped, 'missing value')} skipped.")
        return series

    def _trimmed(self, job: Job, column: int, places: Any, is_many: bool) -> Job:
        """With its places. One of many ends at its last value, since they may differ in length."""
        for failure in (own for own in (job.values, places) if isinstance(own, InputError)):
            raise failure
        length = len(job.values)
        if is_many:
            length = filled_length(pd.isna(job.values))
        elif isinstance(job.rows, slice) and not isinstance(job.values, str):
            length = self.table.height(column)
        beside = {} if places is None else {"x": places[:length]}
        return replace(job, values=job.values[:length], beside=beside)

    def _check(self, job: Job, column: int, readers: Readers, skips: bool) -> int:
        """Returns the number of missing values that will be skipped."""
        self.table.origin.roles.refuse_unordered(self.table.names[column])
        own = self.table.only(job.rows)
        missing = np.zeros(0, bool) if isinstance(job.values, str) else pd.isna(job.values)
        if len(missing) and not skips:
            refuse_holes(own, column, missing)
        if self.x is not None and readers.needs_order:
            check_order(own, self.x, job.beside["x"])
        return int(missing.sum()) * skips

    @property
    def x_name(self) -> str | None:
        return None if self.x is None else self.table.names[self.x]

    @property
    def plan(self) -> Plan:
        return Plan(self.jobs, tuple(self.table.titles[column] for column in self.by), dict)

    def terms(self, job: Job) -> Terms:
        names = dict.fromkeys(("y", "symbols"), str(job.column))
        return Terms(
            flags=True,
            columns=names | ({"x": self.x_name} if self.x_name else {}),
            row_of=partial(row_number, self.table, job.rows),
        )


def _named(options: SignalOptions | RunsOptions, table: Table) -> tuple[list[int], int | None]:
    """The columns of the values, and that of x. An example knows its own."""
    own, x = ORDERED.get(options.example or "", (None, None))
    x = options.x or (x if {*options.columns} <= {own} else None) or table.origin.roles.x
    names = options.columns or filter(None, [own])
    return [*dict.fromkeys(map(table.find, names))], None if x is None else table.find(x)


def _sorted(groups: Groups, instants: Groups, n_rows: int) -> Groups:
    """Rows at one place keep their order."""
    everything = np.arange(n_rows)
    return {
        group: own
        if isinstance(own := instants[group], InputError)
        else everything[rows][np.argsort(own, kind="stable")]
        for group, rows in groups.items()
    }


def _read(table: Table, column: int, read: Reader, groups: Groups) -> Groups:
    """A bad cell fails only its own group. The others are read as one, so that units agree."""
    failed = {group: rows for group, rows in groups.items() if isinstance(rows, InputError)}
    try:
        return _read_together(table, column, read, groups, failed)
    except InputError as problem:
        if len(groups) == 1:
            return dict.fromkeys(groups, problem)
    for group, rows in groups.items():
        if group not in failed:
            try:
                read(replace(table.only(rows), notes=[]), column)
            except InputError as problem:
                failed[group] = problem
    try:
        return _read_together(table, column, read, groups, failed)
    except InputError as problem:
        return dict.fromkeys(groups, problem) | failed


def _read_together(
    table: Table, column: int, read: Reader, groups: Groups, failed: Groups
) -> Groups:
    """In the file's own order, in which a row of totals comes last."""
    kept = {group: rows for group, rows in groups.items() if group not in failed}
    if not kept:
        return failed
    used = np.sort(np.concatenate([*kept.values()])) if failed else slice(None)
    try:
        cells = read(table.only(used), column)
    except InputError:
        raise
    except Exception as problem:
        raise InputError(reason_for(problem)) from problem

    def part(rows: Any) -> Any:
        if isinstance(rows, slice):
            return cells
        at = rows if isinstance(used, slice) else used.searchsorted(rows)
        return cells[at] if hasattr(cells, "dtype") else [cells[i] for i in at]

    return {group: failed.get(group) or part(rows) for group, rows in groups.items()}
