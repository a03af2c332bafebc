"""`antimode modes`."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from ..base.errors import InputError
from ..base.options import level
from ..base.pvalues import Resampling
from ..base.wording import listed
from ..features.tested import Search
from ..modes.results import ModeAnalysis
from ..modes.screening import Screened, Screening, answer_job, screen_modes
from ..modes.settings import Settings
from ..report.terminal import Terminal
from ..screening.engine import Effort
from ..spacing.analysis import SpacingAnalysis, search_spacing
from ..spacing.tracking import WALKS, FeatureTrack, follow_features
from ..tables.table import Table
from ..tables.writing.outputs import refuse_other_sheets
from .common import open_table, print_json, save_pictures, told_in
from .jobs import Work, with_bucket_counts
from .messages import compilation_notice, progress_bar, tell
from .options import ModesOptions

DETAILED = 5  # a screening of up to this many rows has each in full in its JSON and its report


def run(options: ModesOptions) -> None:
    if options.labels and not options.force:
        refuse_other_sheets(options.labels)
    with open_table(options, options.labels) as table:
        options = with_bucket_counts(table, options)
        settings = replace(options.settings, alpha=options.alpha)
        settings.refuse_clashes(
            counts=options.counts, subjects=options.subjects, weights=options.weights
        )
        work = Work.of(table, options)
    resampling = Resampling.of(options.resamples, options.seed, options.workers)
    many = len(work.columns) > 1 or bool(options.by)
    if options.scheduler and not many:
        tell("Note: --scheduler is for screenings; one column is tested here.")
    if options.main and not options.labels:
        tell("Note: --main is for --labels; the answer always leads with the main modes.")
    if options.track and len(work.jobs) > DETAILED:
        tell(f"Note: --track needs at most {DETAILED} columns or groups; choose some with -c.")
    with compilation_notice():
        screening = _screen(work, settings, resampling, options) if many else None
        rows = list(screening) if screening else [_analyze_one(work, settings, resampling, options)]
        detailed = [
            _Details(row, row.analysis, options, is_tracked=options.track and len(rows) <= DETAILED)
            for row in rows
            if row.analysis and (len(rows) <= DETAILED or options.details)
        ]
        if (options.shows_details or options.track) and not all(
            d.found.can_expand for d in detailed
        ):
            tell("Note: there is no spacing for weights, circles, buckets or very large counts.")
        # Files first: a reader such as `head` may close the output before it is all printed.
        if options.labels:
            from ..tables.writing.labelled import write_labelled

            labels = work.labels(_labellers(rows, options))
            for note in write_labelled(table, labels, options.labels):
                tell(f"Note: {note}")
            tell(f"Saved {options.labels}")
        if options.plot or options.report:
            _draw(options, table, screening, detailed)
        if options.as_json:
            _print_json(rows, detailed)
        else:
            _print(options, screening, detailed)


def _analyze_one(
    work: Work, settings: Settings, resampling: Resampling, options: ModesOptions
) -> Screened:
    job = work.jobs[0]
    if job.error:
        raise InputError(job.error)
    level(settings.alpha, resampling.n_resamples)
    with told_in(work.terms(job)):
        found = answer_job(settings, options.groups, job, resampling)
    return Screened(column=job.column, group=None, qvalue=None, analysis=found, error=None)


def _screen(work: Work, settings: Settings, draws: Resampling, options: ModesOptions) -> Screening:
    with progress_bar("Screening") as advance:
        effort = Effort(draws, options.scheduler, advance, work.terms)
        screening = screen_modes(work.jobs, settings, effort, options.groups)
    if error := screening[0].error:  # failures come last, so nothing could be tested
        raise InputError(error)
    return screening


@dataclass
class _Details:
    """The slower analyses of one sample, each run when first needed."""

    row: Screened
    found: ModeAnalysis
    options: ModesOptions
    is_tracked: bool

    @cached_property
    def spacing(self) -> SpacingAnalysis | None:
        options = self.options
        if options.no_spacing or not self.found.can_expand:
            return None
        search = Search.of(options.detectors, options.seed, options.workers)
        return search_spacing(
            self.found.expanded(), search, options.interval_width, options.lowpass_width
        )

    @cached_property
    def track(self) -> FeatureTrack | None:
        options = self.options
        if not self.is_tracked or not self.found.can_expand:
            return None
        search = Search.of(options.detectors, options.seed, options.workers, WALKS)
        return follow_features(self.found.expanded(), search)


def _print_json(rows: list[Screened], detailed: list[_Details]) -> None:
    results = [row.to_dict() for row in rows]
    for result, details in zip(results, detailed, strict=False):
        for name, extra in (("spacing", details.spacing), ("track", details.track)):
            result[name] = extra and extra.to_dict()
    print_json(results)


def _print(options: ModesOptions, screening: Screening | None, detailed: list[_Details]) -> None:
    # A wrong width should stop the command before it prints, where that is quick.
    for details in detailed[:DETAILED]:
        if options.shows_details and details.found.n <= 100_000:
            _ = details.spacing
    terminal = Terminal()
    if screening is not None:
        terminal.show(screening, "", options.everything)
        if not (detailed and (options.shows_details or options.track)):
            said = {*screening.notes}
            noted = [r.name for r in screening if r.analysis and {*r.analysis.notes} - said]
            whose = f", with the notes on {listed(noted, 3)}" if noted else ""
            terminal.hint(f"-c COLUMN or --details shows more{whose}.")
            return
    for details in detailed:
        terminal.show(details.found, details.row.name, options.everything)
        if options.shows_details and details.spacing:
            terminal.show(details.spacing, everything=options.everything)
        if details.track:
            terminal.show(details.track, everything=options.everything)


def _labellers(rows: list[Screened], options: ModesOptions) -> dict[Any, ModeAnalysis]:
    analyses = {(row.column, row.group): row.analysis for row in rows if row.analysis}
    doubted = [row.name for row in rows if row._passes_only_alone]
    if doubted and not options.groups:
        tell(
            f"Note: the labels follow each sample's own test, which cuts {listed(doubted, 3)} too."
        )
    if options.main or options.groups:
        return {key: found.main for key, found in analyses.items()}
    if any(found.finer_gaps for found in analyses.values()):
        tell("Note: the labels also change at the finer gaps; add --main for the main modes only.")
    return analyses


def _draw(
    options: ModesOptions, table: Table, screening: Screening | None, detailed: list[_Details]
) -> None:
    from ..report.plots import Subject

    subjects = [] if screening is None else [Subject(screening)]
    for details in detailed:
        subject = Subject(details.found, details.row.name, has_spacing=not options.no_spacing)
        spacing = partial(getattr, details, "spacing")
        subjects.append(replace(subject, spacing=spacing, detailed=options.shows_details))
        if track := details.track:
            subjects.append(Subject(track, details.row.name))
    if screening is not None and not detailed:
        subjects += [
            Subject(row.analysis, row.name, has_spacing=False) for row in screening.findings[:20]
        ]
    save_pictures(options, table, subjects)
