"""`antimode modes`."""

from dataclasses import replace

from ..base.errors import InputError
from ..base.options import level
from ..base.pvalues import Resampling
from ..modes.listing import Listings
from ..modes.screening import Screened, Screening, answer_job, screen_modes
from ..modes.settings import Settings
from ..screening.engine import Effort
from ..screening.jobs import group_title
from .common import open_table, told_in
from .explaining import follow_up
from .jobs import Work, with_roles
from .labels import labellers, save_labels
from .messages import compilation_notice, tell
from .mode_outputs import DETAILED, Outputs
from .options import ModesOptions
from .progress import progress_bar
from .saved import run_saved


def run(options: ModesOptions) -> None:
    (run_saved if options.cuts else _run_test)(options)


def _run_test(options: ModesOptions) -> None:
    with open_table(options, options.labels) as table:
        options = with_roles(table, options)
        settings = replace(options.settings, alpha=options.alpha)
        settings.refuse_clashes(
            counts=options.counts, subjects=options.subjects, weights=options.weights
        )
        with progress_bar("Reading"):
            work = Work.of(table, options)
    resampling = Resampling.of(options.resamples, options.seed, options.workers)
    many = len(work.columns) > 1 or bool(options.by)
    if options.scheduler and not many:
        tell("Note: --scheduler is for screenings; one column is tested here.")
    if options.main and not (options.labels or options.table):
        tell("Note: --main is for --labels and --table; the answer leads with the main modes.")
    if options.findings_only and not options.labels:
        tell("Note: --findings-only is for --labels.")
    if options.prints_table and (options.explain or options.compare):
        tell("Note: --table - prints only the modes; --report or --json has the rest.")
    if options.track and len(work.jobs) > DETAILED:
        tell(f"Note: --track needs at most {DETAILED} columns or groups; choose some with -c.")
    with compilation_notice():
        screening = _screen(work, settings, resampling, options) if many else None
        rows = list(screening) if screening else [_analyze_one(work, settings, resampling, options)]
        outputs = Outputs(options, rows, screening, follow_up(work, rows, screening, options))
        lacks_spacing = not all(details.found.can_expand for details in outputs.detailed)
        if (options.shows_details or options.track) and lacks_spacing:
            tell("Note: there is no spacing for weights, circles, buckets or very large counts.")
        # Files first: a reader such as `head` may close the output before it is all printed.
        if options.labels:
            save_labels(table, work.labels(labellers(rows, options)), options.labels)
        if options.plot or options.report:
            outputs.draw(table)
        if options.table:
            outputs.deliver_table()
        if options.as_json:
            outputs.print_json()
        elif not options.prints_table:
            outputs.print_text()


def _analyze_one(
    work: Work, settings: Settings, resampling: Resampling, options: ModesOptions
) -> Screened:
    job = work.jobs[0]
    if job.error:
        raise InputError(job.error)
    level(settings.alpha, resampling.n_resamples)
    with told_in(work.terms(job)), progress_bar("Testing"):
        found = answer_job(settings, options.groups, job, resampling)
        str(found)  # now, so that the progress covers the details that the answer needs
    found = Listings(work.other_cells).named_in(found)
    return Screened(column=job.column, group=None, qvalue=None, analysis=found, error=None)


def _screen(work: Work, settings: Settings, draws: Resampling, options: ModesOptions) -> Screening:
    with progress_bar("Screening") as advance:
        effort = Effort(draws, options.scheduler, advance, work.terms)
        in_full = bool(options.as_json or options.table or options.everything)
        screening = screen_modes(work.plan, settings, effort, options.groups, in_full=in_full)
    if error := screening[0].error:  # failures come last, so nothing could be tested
        if (group := screening[0].group) is not None and len(screening) > 1:
            error = f"no group can be tested. In the group {group_title(group)}, {error}"
        raise InputError(error)
    return screening
