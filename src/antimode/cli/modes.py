"""`antimode modes`."""

from collections import Counter
from collections.abc import Callable
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Ints
from ..base.errors import InputError
from ..modes.analysis import ModeAnalysis, find_modes
from ..modes.jobs import Job, group_rows
from ..modes.screening import Screened, Screening, screen_jobs
from ..report.terminal import Terminal
from ..spacing.analysis import SpacingAnalysis
from ..spacing.tracking import FeatureTrack, track_features
from ..tables.labelled import write_labelled
from ..tables.table import Table
from .common import DETECTORS, naming, open_table, pick, print_json, save_pictures
from .messages import about, compilation_notice, in_flags, progress_bar, tell

DETAILED = 5  # a screening of up to this many rows also shows each in full
SPACING = ("interval_width", "lowpass_width", "min_relative_height", "tie_tolerance", *DETECTORS)


def run(given: SimpleNamespace) -> None:
    table = open_table(given)
    by = [table.find(name) for name in given.by or []]
    counts = None if given.counts is None else table.find(given.counts)
    chosen = [table.find(name) for name in given.columns or []]
    columns = _by_name(table, chosen or _numeric_columns(table, [*by, counts]))
    groups = group_rows([pd.Series([text or None for text in table.texts(key)]) for key in by])
    jobs = _jobs(table, columns, groups, counts)
    with compilation_notice():
        screening, rows = _analyze(given, jobs, many=len(columns) > 1 or bool(by))
        detailed = [
            _Details(row, row.analysis, given)
            for row in rows
            if row.analysis and len(rows) <= DETAILED
        ]
        # Files first: a reader such as `head` may close the output before it is all printed.
        if given.labels:
            write_labelled(table, _labels(table, columns, jobs, groups, rows), given.labels)
            tell(f"Saved {given.labels}")
        if given.plot or given.report:
            _draw(given, table, screening, detailed)
        _print(given, screening, rows, detailed)


def _numeric_columns(table: Table, reserved: list[int | None]) -> list[int]:
    free = [column for column in range(len(table.names)) if column not in reserved]
    # With no numeric column, trying the first gives an error that says what it holds.
    columns = [column for column in free if table.is_numeric(column)] or free[:1]
    if not columns:
        raise InputError("no column is left to test; name one with -c.")
    return columns


def _by_name(table: Table, columns: list[int]) -> dict[str, int]:
    """Columns that share a name get their number as well."""
    copies = Counter(table.names)
    names = [f"{n} (column {i})" if copies[n] > 1 else n for i, n in enumerate(table.names, 1)]
    return {names[column]: column for column in columns}


def _jobs(
    table: Table, columns: dict[str, int], groups: dict[Any, Any], counts: int | None
) -> list[Job]:
    weights = None if counts is None else table.numbers(counts)
    jobs = []
    for label, column in columns.items():
        try:
            values = table.numbers(column)
        except InputError as error:
            jobs.append(Job(label, None, None, error=str(error)))
            continue
        for group, rows in groups.items():
            jobs.append(Job(label, group, values[rows], None if weights is None else weights[rows]))
    return jobs


def _analyze(
    given: SimpleNamespace, jobs: list[Job], *, many: bool
) -> tuple[Screening | None, list[Screened]]:
    settings: dict[str, Any] = pick(given, "alpha", "log", "workers") | {
        "resolution": "auto" if given.resolution is None else given.resolution,
        "n_resamples": given.resamples,
        "rng": given.seed,
    }
    if not many:
        [job] = jobs
        if job.error:
            raise InputError(job.error)
        with naming(str(job.column)):
            found = find_modes(job.values, counts=job.counts, **settings)
        return None, [Screened(job.column, None, None, found, None)]
    with progress_bar("Screening") as advance:
        screening = screen_jobs(jobs, scheduler=given.scheduler, progress=advance, **settings)
    rows = [
        Screened(row.column, row.group, None, None, in_flags(about(row.error, str(row.column))))
        if row.error
        else row
        for row in screening
    ]
    if rows[0].error:  # failures come last, so nothing could be tested
        raise InputError(rows[0].error)
    return Screening(screening.alpha, tuple(rows)), rows


class _Details:
    """The slower analyses of one sample, each run when first needed."""

    def __init__(self, row: Screened, found: ModeAnalysis, given: SimpleNamespace) -> None:
        self.row, self.found = row, found
        effort = {"rng": given.seed, "workers": given.workers}

        def spacing() -> SpacingAnalysis | None:
            if given.no_spacing:
                return None
            return found.analyze_spacing(**pick(given, *SPACING), **effort)

        def track() -> FeatureTrack | None:
            if not given.track or not found.can_expand:
                return None
            settings = pick(given, "kernel", "min_height", "ripple", "min_length", "log")
            return track_features(found.tally.sample(), **settings, **effort)

        self.spacing: Callable[[], SpacingAnalysis | None] = cache(spacing)
        self.track: Callable[[], FeatureTrack | None] = cache(track)


def _print(
    given: SimpleNamespace,
    screening: Screening | None,
    rows: list[Screened],
    detailed: list[_Details],
) -> None:
    if given.as_json:
        results = [row.to_dict() for row in rows]
        for result, details in zip(results, detailed, strict=False):
            for name, extra in (("spacing", details.spacing()), ("track", details.track())):
                result[name] = extra and extra.to_dict()
        print_json(results)
        return
    # A wrong detector setting should stop the command before it prints, where that is quick.
    for details in detailed:
        if details.found.n <= 100_000:
            details.spacing()
    terminal = Terminal()
    if screening is not None:
        terminal.show(screening, "", given.everything)
    for details in detailed:
        terminal.show(details.found, details.row.name)
        for analyze in (details.spacing, details.track):
            if extra := analyze():
                terminal.show(extra, everything=given.everything)


def _labels(
    table: Table,
    columns: dict[Any, int],
    jobs: list[Job],
    groups: dict[Any, Any],
    rows: list[Screened],
) -> dict[int, Ints]:
    analyses = {(row.column, row.group): row.analysis for row in rows}
    labels: dict[int, Ints] = {}
    for job in jobs:
        if found := analyses[job.column, job.group]:
            modes = labels.setdefault(columns[job.column], np.full(table.n_rows, -1))
            modes[groups[job.group]] = found.label(job.values)
    return labels


def _draw(
    given: SimpleNamespace, table: Table, screening: Screening | None, detailed: list[_Details]
) -> None:
    from ..report.plots import Subject

    subjects = [] if screening is None else [Subject(screening)]
    for details in detailed:
        subjects.append(Subject(details.found, details.row.name, spacing=details.spacing))
        if track := details.track():
            subjects.append(Subject(track, details.row.name))
    if screening is not None and not detailed:
        subjects += [
            Subject(row.analysis, row.name, spacing=lambda: None) for row in screening.findings[:20]
        ]
    save_pictures(given, table, subjects)
