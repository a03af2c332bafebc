"""`antimode modes --cuts`: saved cuts on a new file, with no new test."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..base.arrays import Ints
from ..base.errors import InputError
from ..base.messages import Terms
from ..base.results import plain
from ..base.wording import listed
from ..explaining.documents import SavedSample
from ..explaining.recount import Recount, recount
from ..explaining.saved import Placement, SavedCuts, load_cuts
from ..report.explanation_views import recounts_view
from ..report.terminal import Terminal
from ..screening.jobs import known_names
from ..tables.columns.numeric import bucket_edges, numbers_of
from ..tables.table import Table
from .common import open_table, print_json, told_in
from .flags import given_flags
from .jobs import key_column, row_number, with_bucket_counts
from .labels import finer_gaps_note, lone_findings_note, save_labels
from .messages import tell
from .options import READING_FLAGS, ModesOptions

# The options that mean something when nothing is tested, besides those of reading.
OPEN = (
    "file", "example", "cuts", "columns", "by", "counts", "weights", "labels", "main", "force",
    "findings_only", "as_json", "everything", "seed", "workers",
)  # fmt: skip


def run_saved(options: ModesOptions) -> None:
    _refuse_flags_of_a_test(options)
    whole = load_cuts(options.cuts)
    options = _with_saved_reading(options, whole._settings)
    with open_table(options, options.labels, also_read=options.cuts) as table:
        columns = _columns(table, whole, options)
        saved = whole._for_columns(columns)
        saved = saved.findings if options.findings_only else saved
        saved = saved.main if options.main else saved
        placement = saved._place(
            [key_column(table, c) for c in _by(table, whole, options, columns)]
        )
        labelled = {*saved._names}
        values = {
            name: (bucket_edges if whole._has_edges(name) else numbers_of)(table, column)
            for name, column in columns.items()
            if name in labelled
        }
        labels = saved._label_columns(values, placement)
        recounts = [*_recounts(table, saved, options, columns, placement, values, labels)]
    if placement.unknown and options.as_json:
        tell(f"Note: {placement.note}")
    if options.labels:
        _tell_what_is_labelled(saved)
        save_labels(table, {columns[name]: own for name, own in labels.items()}, options.labels)
    if options.as_json:
        unknown = [{"group": g, "n": len(rows)} for g, rows in placement.unknown.items()]
        print_json([own.to_dict() for own in recounts], options, unknown_groups=plain(unknown))
    else:
        Terminal().add(recounts_view(recounts, placement, options.everything))


def _refuse_flags_of_a_test(options: ModesOptions) -> None:
    implied = ("scale",) if options.settings.log else ()
    for given in given_flags(options):
        if given.value != given.default and given.name not in (*OPEN, *READING_FLAGS, *implied):
            cause = f"--cuts makes no new test, so {given.flag} has no use"
            raise InputError(cause, "leave one out")


def _with_saved_reading(options: ModesOptions, settings: Any) -> ModesOptions:
    """What decides the numbers that cells stand for carries over, unless it is given anew."""
    kept: dict[str, Any] = {}
    for name, kind in (
        ("time_unit", str),
        ("clock", str),
        ("at_limit", bool),
        ("missing", list),
        ("transpose", bool),
        ("stack", bool),
    ):
        value = settings.get(name)
        if value and isinstance(value, kind) and not getattr(options.reading, name):
            kept[name] = tuple(map(str, value)) if isinstance(value, list) else value
    if kept:
        flags = listed([f"--{name.replace('_', '-')}" for name in kept])
        tell(f"Note: the file is read with the saved {flags}.")
    return replace(options, reading=replace(options.reading, **kept))


def _find(table: Table, saved: Hashable) -> int:
    """By name alone, since a column that is called 2 need not be the second."""
    titles, name = table.titles, str(plain(saved))
    with suppress(ValueError):
        return titles.index(name)
    if name.isdecimal():
        known_names([name], titles)  # which says that it is missing
    return table.find(name)


def _columns(table: Table, saved: SavedCuts, options: ModesOptions) -> dict[Hashable, int]:
    """The table's column for each saved one. With one saved column, -c may name any."""
    names = saved._names
    asked = [table.find(name) for name in options.columns]
    if len(names) == 1 == len(asked):
        return {names[0]: asked[0]}
    if names == [None]:
        if len(table.free) > 1:
            raise InputError(f"{options.cuts} names no column", "choose one with -c")
        return {None: 0}
    if not asked:
        return {name: _find(table, name) for name in names}
    by_title = {str(plain(name)): name for name in names}
    for title in (titles := [table.titles[column] for column in asked]):
        if title not in by_title:
            raise InputError(
                f"{options.cuts} has no cuts for {title!r}", f"it has {listed([*by_title])}"
            )
    return {by_title[title]: column for title, column in zip(titles, asked, strict=True)}


def _by(
    table: Table, saved: SavedCuts, options: ModesOptions, columns: dict[Any, int]
) -> list[int]:
    if options.by:
        return [table.find(name) for name in options.by]
    if saved.by is not None:
        return [_find(table, name) for name in saved.by]
    titles = table.titles
    free = {title: c for c, title in enumerate(titles) if c not in columns.values()}
    names = saved._guess_by({title: key_column(table, c) for title, c in free.items()})
    table.tell(f"The saved groups are taken from {listed([*map(repr, names)])}; --by changes that.")
    return [free[str(name)] for name in names]


def _recounts(
    table: Table,
    saved: SavedCuts,
    options: ModesOptions,
    columns: dict[Hashable, int],
    placement: Placement,
    values: dict[Hashable, Any],
    labels: dict[Hashable, Ints],
) -> Iterator[Recount]:
    role, column = _mass_column(table, saved, options)
    masses = None if column is None else numbers_of(table, column)
    for sample in saved._labelled:
        rows = placement.known.get(sample.keys, np.zeros(0, np.int64))
        beside = {} if masses is None else {role: masses[rows]}
        title = table.titles[columns[sample.column]]
        names = {"x": title} | ({} if column is None else {role: table.names[column]})
        with told_in(Terms(flags=True, columns=names, row_of=partial(row_number, table, rows))):
            own = values[sample.column][rows], labels[sample.column][rows]
            yield recount(replace(sample, column=title), *own, **beside)


def _mass_column(table: Table, saved: SavedCuts, options: ModesOptions) -> tuple[str, int | None]:
    """Any counts or weights: those that are named now, or else those that the saved shares had."""
    if options.counts and options.weights:
        raise InputError("--weights cannot go with --counts", "leave one out")
    for role in ("counts", "weights"):
        if name := getattr(options, role):
            return role, table.find(name)
    for role in ("counts", "weights"):
        if isinstance(name := saved._settings.get(role), str):
            try:
                return role, table.find(name)
            except InputError:
                table.tell(f"The shares then had {role} from {name!r}; those now have none.")
                return role, None
    if (known := table.origin.roles).counted(saved.columns):
        return "counts", table.find(str(known.counts))
    with suppress(InputError):  # several columns could be the counts
        if any(map(saved._has_edges, saved.columns)) and (
            name := with_bucket_counts(table, options).counts
        ):
            return "counts", table.find(name)
    if role := next(filter(None, (sample.masses for sample in saved._labelled)), ""):
        table.tell(f"The shares then had {role}; for those now, name their column with --{role}.")
    return role, None


def _tell_what_is_labelled(saved: SavedCuts) -> None:
    samples: list[SavedSample] = saved._labelled
    if len(saved._tested) > 1:
        cut = [(s.name, s.is_finding) for s in samples if s.modes and len(s.modes.shares) > 1]
        lone_findings_note(len(samples), cut, is_grouped=saved.by != ())
    if any(sample.modes != sample.main for sample in samples):
        finer_gaps_note()
