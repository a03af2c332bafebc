"""Which columns of a file `antimode modes` tests, and what goes with each."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..base.arrays import Ints
from ..base.columns import Column, as_objects
from ..base.errors import InputError
from ..base.labels import factorize
from ..base.messages import Terms
from ..modes.observations import names_upper_edges
from ..modes.results import ModeAnalysis
from ..screening.jobs import Job, Plan, group_rows, reason_for
from ..tables.columns.choosing import hint_at_counts, samples
from ..tables.columns.contents import is_numeric
from ..tables.columns.numeric import bucket_edges, is_infinite, numbers_of
from ..tables.columns.text import keys_of
from ..tables.table import Table
from .options import ModesOptions


@dataclass(frozen=True)
class Work:
    table: Table
    columns: dict[Any, int]  # by their titles
    roles: dict[str, int]  # the columns of any counts, subjects and weights
    groups: dict[Any, Any]
    jobs: list[Job]
    by: list[int]
    compared: int | None

    @classmethod
    def of(cls, table: Table, options: ModesOptions) -> "Work":
        by = [table.find(name) for name in options.by]
        asked = {"counts": options.counts, "subjects": options.subjects, "weights": options.weights}
        roles = {role: table.find(name) for role, name in asked.items() if name is not None}
        named = list(options.columns or _edge_columns(table, options))
        compared = None if options.compare is None else table.find(options.compare)
        columns = samples(table, named, [*by, *roles.values(), compared], options.explain)
        if compared in [*by, *columns.values()]:
            use = "makes the groups of --by" if compared in by else "is the one that is tested"
            raise InputError(f"--compare {options.compare!r} {use}", "compare another column")
        if "counts" not in roles:
            hint_at_counts(table, list(columns.values()))
        groups = group_rows([key_column(table, key) for key in by])
        jobs = _jobs(table, columns, groups, roles, options)
        return cls(table, columns, roles, groups, jobs, by, compared)

    @property
    def others(self) -> dict[str, int]:
        """The columns with no role, tested ones among them, by their titles."""
        taken = {*self.by, *self.roles.values()}
        return {title: c for c, title in enumerate(self.table.titles) if c not in taken}

    @property
    def plan(self) -> Plan:
        by = tuple(self.table.titles[column] for column in self.by)
        return Plan(self.jobs, by, self.other_cells)

    def other_cells(self) -> dict[Any, Any]:
        return {title: self.table.column(column).array for title, column in self.others.items()}

    def terms(self, job: Job) -> Terms:
        """The names of a job's columns, and the file's row at each position among its values."""
        rows, table = self.groups.get(job.group, slice(None)), self.table
        names = {role: table.names[column] for role, column in self.roles.items()}
        return Terms(
            flags=True,
            columns={"x": str(job.column), **names},
            row_of=partial(row_number, table, rows),
        )

    def labels(self, analyses: dict[Any, ModeAnalysis]) -> dict[int, Ints]:
        """Each row's mode, for each column that was tested."""
        labels: dict[int, Ints] = {}
        for job in self.jobs:
            if found := analyses.get((job.column, job.group)):
                modes = labels.setdefault(self.columns[job.column], np.full(self.table.n_rows, -1))
                rows = self.groups[job.group]
                rows = slice(len(job.values)) if isinstance(rows, slice) else rows
                modes[rows] = found.label(job.values)
        return labels


def row_number(table: Table, rows: Any, at: int) -> int:
    """The file's row at a position among some of its `rows`."""
    return table.row_number(at if isinstance(rows, slice) else rows[at])


def with_roles(table: Table, options: ModesOptions) -> ModesOptions:
    """What the file's format knows, where no flag says otherwise."""
    roles, named = table.origin.roles, [table.names[table.find(name)] for name in options.columns]
    for name in (named or table.names) if options.settings.series else ():
        roles.refuse_unordered(name)
    options = replace(options, by=groups_of(table, options.by))
    if not (counted := roles.counted(named)) or options.counts not in (None, roles.counts):
        return with_bucket_counts(table, options)
    buckets = {"edges": "upper", "cumulative": True} if roles.edges else {}
    settings = replace(options.settings, **buckets)  # type: ignore[arg-type]
    return replace(options, columns=(counted,), counts=roles.counts, settings=settings)


def groups_of(table: Table, by: tuple[str, ...]) -> tuple[str, ...]:
    return table.origin.roles.grouping([table.names[table.find(name)] for name in by]) or by


def with_bucket_counts(table: Table, options: ModesOptions) -> ModesOptions:
    """Edges named "le" that end in +Inf need no flag, if just one column can be their counts."""
    named = [column for column, name in enumerate(table.names) if names_upper_edges(name)]
    if len(named) != 1 or options.counts or options.settings.edges == "none":
        return options
    if not _is_open_ended(table, named[0]):
        return options
    if {table.find(name) for name in options.columns} - {*named}:
        return options
    taken = [*named, *map(table.find, options.by)]
    others = [c for c in range(len(table.names)) if c not in taken and is_numeric(table, c)]
    if len(others) != 1:
        raise InputError(
            f"{table.names[named[0]]!r} holds bucket edges", "name their counts with --counts"
        )
    table.tell(f"{table.names[others[0]]!r} is taken for the buckets' counts.")
    return replace(options, counts=table.names[others[0]])


def _is_open_ended(table: Table, column: int) -> bool:
    return any(map(is_infinite, table.cells[column].iloc[:1000].tolist()))


def _edge_columns(table: Table, options: ModesOptions) -> list[str]:
    is_open = options.counts is not None and options.settings.edges != "none"
    return [name for name in table.names if is_open and names_upper_edges(name)]


def key_column(table: Table, column: int) -> Column:
    return as_objects(text or None for text in keys_of(table, column))


def _jobs(
    table: Table,
    columns: dict[str, int],
    groups: dict[Any, Any],
    roles: dict[str, int],
    options: ModesOptions,
) -> list[Job]:
    beside = {role: numbers_of(table, c) for role, c in roles.items() if role != "subjects"}
    if "subjects" in roles:
        beside["subjects"] = factorize(key_column(table, roles["subjects"]), "subjects")[0]
    jobs, named_edges = [], _edge_columns(table, options)
    for label, column in columns.items():
        are_edges = options.settings.edges in ("upper", "lower") or label in named_edges
        are_edges |= "counts" in roles and _is_open_ended(table, column)
        try:
            values = bucket_edges(table, column) if are_edges else numbers_of(table, column)
        except Exception as problem:
            jobs.append(Job(label, None, None, error=reason_for(problem)))
            continue
        for group, rows in groups.items():
            rows = slice(table.height(column)) if isinstance(rows, slice) else rows
            own = {role: cells[rows] for role, cells in beside.items()}
            jobs.append(Job(label, group, values[rows], own, rows=rows, is_private=True))
    return jobs
