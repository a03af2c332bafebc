"""`antimode modes`."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..base.arrays import Ints
from ..base.columns import Column, as_objects
from ..base.errors import InputError
from ..base.labels import factorize
from ..features.tested import Search
from ..modes.analysis import ModeAnalysis
from ..modes.jobs import Job, group_rows
from ..modes.judging import find_modes
from ..modes.screening import Screened, Screening, screen_jobs
from ..recording.sample import Sample
from ..report.terminal import Terminal
from ..spacing.analysis import SpacingAnalysis, search_spacing
from ..spacing.tracking import WALKS, FeatureTrack, follow_features
from ..tables.choosing import hint_at_counts, samples
from ..tables.labelled import write_labelled
from ..tables.outputs import refuse_other_sheets
from ..tables.table import Table
from .common import naming, open_table, print_json, save_pictures
from .messages import about, compilation_notice, in_flags, progress_bar, tell
from .options import ModesOptions

DETAILED = 5  # a screening of up to this many rows also shows each in full


def run(options: ModesOptions) -> None:
    if options.labels and not options.force:
        refuse_other_sheets(options.labels)
    with open_table(options, options.labels) as table:
        by = [table.find(name) for name in options.by]
        counts = None if options.counts is None else table.find(options.counts)
        subjects = None if options.subjects is None else table.find(options.subjects)
        columns = samples(table, list(options.columns), [*by, counts, subjects])
        if counts is None:
            hint_at_counts(table, list(columns.values()))
        groups = group_rows([_keys(table, key) for key in by])
        jobs = _jobs(table, columns, groups, counts, subjects)
    many = len(columns) > 1 or bool(by)
    if options.scheduler and not many:
        tell("Note: --scheduler is for screenings; one column is tested here.")
    if options.main and not options.labels:
        tell("Note: --main is for --labels; the answer always leads with the main modes.")
    if options.track and len(jobs) > DETAILED:
        tell(f"Note: --track needs at most {DETAILED} columns or groups; choose some with -c.")
    with compilation_notice():
        screening, rows = _analyze(options, jobs, many=many)
        detailed = [
            _Details(row, row.analysis, options)
            for row in rows
            if row.analysis and len(rows) <= DETAILED
        ]
        # Files first: a reader such as `head` may close the output before it is all printed.
        if options.labels:
            labels = _labels(table, columns, jobs, groups, _labellers(rows, main=options.main))
            for note in write_labelled(table, labels, options.labels):
                tell(f"Note: {note}")
            tell(f"Saved {options.labels}")
        if options.plot or options.report:
            _draw(options, table, screening, detailed)
        _print(options, screening, rows, detailed)


def _keys(table: Table, column: int) -> Column:
    return as_objects(text or None for text in table.keys(column))


def _jobs(
    table: Table,
    columns: dict[str, int],
    groups: dict[Any, Any],
    counts: int | None,
    subjects: int | None,
) -> list[Job]:
    weights = None if counts is None else table.numbers(counts)
    codes = None if subjects is None else factorize(_keys(table, subjects), "subjects")[0]
    jobs = []
    for label, column in columns.items():
        try:
            values = table.numbers(column)
        except InputError as error:
            jobs.append(Job(label, None, None, error=str(error)))
            continue
        for group, rows in groups.items():
            rows = slice(table.height(column)) if isinstance(rows, slice) else rows
            times, whose = (None if other is None else other[rows] for other in (weights, codes))
            jobs.append(Job(label, group, values[rows], times, whose))
    return jobs


def _analyze(
    options: ModesOptions, jobs: list[Job], *, many: bool
) -> tuple[Screening | None, list[Screened]]:
    settings: dict[str, Any] = {
        "alpha": options.alpha,
        "log": options.log,
        "workers": options.workers,
        "resolution": "auto" if options.resolution is None else options.resolution,
        "series": options.series,
        "min_depth": options.min_depth,
        "min_share": options.min_share,
        "n_resamples": options.resamples,
        "rng": options.seed,
    }
    if not many:
        [job] = jobs
        if job.error:
            raise InputError(job.error)
        with naming(str(job.column)):
            found = find_modes(job.values, counts=job.counts, subjects=job.subjects, **settings)
        return None, [
            Screened(column=job.column, group=None, qvalue=None, analysis=found, error=None)
        ]
    with progress_bar("Screening") as advance:
        screening = screen_jobs(jobs, scheduler=options.scheduler, progress=advance, **settings)
    rows = [
        replace(row, error=in_flags(about(row.error, str(row.column)))) if row.error else row
        for row in screening
    ]
    if rows[0].error:  # failures come last, so nothing could be tested
        raise InputError(rows[0].error)
    return replace(screening, rows=tuple(rows)), rows


@dataclass
class _Details:
    """The slower analyses of one sample, each run when first needed."""

    row: Screened
    found: ModeAnalysis
    options: ModesOptions

    @cached_property
    def spacing(self) -> SpacingAnalysis | None:
        options = self.options
        if options.no_spacing or not self.found.can_expand:
            return None
        search = Search.of(options.detectors, options.seed, options.workers)
        return search_spacing(self._sample(), search, options.interval_width, options.lowpass_width)

    @cached_property
    def track(self) -> FeatureTrack | None:
        options = self.options
        if not options.track or not self.found.can_expand:
            return None
        search = Search.of(options.detectors, options.seed, options.workers, WALKS)
        return follow_features(self._sample(), search)

    def _sample(self) -> Sample:
        return self.found.tally.sample().on_scale(self.found.log)


def _print(
    options: ModesOptions,
    screening: Screening | None,
    rows: list[Screened],
    detailed: list[_Details],
) -> None:
    if options.as_json:
        results = [row.to_dict() for row in rows]
        for result, details in zip(results, detailed, strict=False):
            for name, extra in (("spacing", details.spacing), ("track", details.track)):
                result[name] = extra and extra.to_dict()
        print_json(results)
        return
    # A wrong width should stop the command before it prints, where that is quick.
    for details in detailed:
        if details.found.n <= 100_000:
            _ = details.spacing
    terminal = Terminal()
    if screening is not None:
        terminal.show(screening, "", options.everything)
    for details in detailed:
        terminal.show(details.found, details.row.name)
        if details.spacing:
            terminal.show(details.spacing, everything=options.everything)
        if details.track:
            terminal.show(details.track, everything=options.everything)


def _labellers(rows: list[Screened], *, main: bool) -> dict[Any, ModeAnalysis]:
    analyses = {(row.column, row.group): row.analysis for row in rows if row.analysis}
    if main:
        return {key: found.main for key, found in analyses.items()}
    if any(found.finer_gaps for found in analyses.values()):
        tell("Note: the labels also change at the finer gaps; add --main for the main modes only.")
    return analyses


def _labels(
    table: Table,
    columns: dict[Any, int],
    jobs: list[Job],
    groups: dict[Any, Any],
    analyses: dict[Any, ModeAnalysis],
) -> dict[int, Ints]:
    labels: dict[int, Ints] = {}
    for job in jobs:
        if found := analyses.get((job.column, job.group)):
            modes = labels.setdefault(columns[job.column], np.full(table.n_rows, -1))
            rows = groups[job.group]
            modes[slice(len(job.values)) if isinstance(rows, slice) else rows] = found.label(
                job.values
            )
    return labels


def _draw(
    options: ModesOptions, table: Table, screening: Screening | None, detailed: list[_Details]
) -> None:
    from ..report.plots import Subject

    subjects = [] if screening is None else [Subject(screening)]
    for details in detailed:
        spacing = partial(getattr, details, "spacing")
        subjects.append(Subject(details.found, details.row.name, spacing=spacing))
        if track := details.track:
            subjects.append(Subject(track, details.row.name))
    if screening is not None and not detailed:
        subjects += [
            Subject(row.analysis, row.name, spacing=lambda: None) for row in screening.findings[:20]
        ]
    save_pictures(options, table, subjects)
