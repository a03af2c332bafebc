"""`antimode signal` and `antimode runs`: the commands for which order matters."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from ..base.errors import InputError, bad_setting
from ..runs.analysis import analyze_runs
from ..runs.results import RunsAnalysis
from ..runs.screening import RunsScreening
from ..screening.engine import Effort
from ..screening.jobs import Job
from ..screening.results import ScreenedRow
from ..screening.series import Analyze, SeriesScreening, analyzing
from ..signal.analysis import analyze_signal
from ..signal.screening import SignalScreening
from ..tables.cells.numbers import number_or_word
from ..tables.columns.choosing import sequence_columns, series_columns
from ..tables.columns.numeric import numbers_of
from ..tables.columns.ordered import as_symbols, read_axis, read_places, read_symbols
from .common import open_table, told_in
from .messages import compilation_notice, tell
from .options import RunsOptions, SignalOptions
from .progress import progress_bar
from .series_jobs import Readers, Series
from .series_outputs import deliver


def run_signal(options: SignalOptions) -> None:
    with open_table(options) as table:
        series = Series.of(table, options, Readers(series_columns, numbers_of, read_axis, True))
    rules = options.detectors
    settings = {
        "kernel": rules.kernel,
        "min_height": rules.min_height,
        "support": rules.support,
        "ripple": rules.ripple,
        "outliers": rules.outliers,
        "min_length": rules.min_length,
        "min_fraction": rules.min_fraction,
        "workers": options.workers if len(series.jobs) == 1 else 1,
        "period": _length(options.period),
        "noise": options.noise,
        "smooth": options.smooth,
        "alpha": options.alpha,
        "dips": options.dips,
        "cumulative": options.cumulative,
        "n_surrogates": options.resamples,
        "nan_policy": "omit",
        "min_rise": options.min_rise,
        "min_distance": _length(options.min_distance),
    }
    analyze = analyzing(analyze_signal, options.seed, settings)
    if options.as_json or options.details:
        analyze = partial(_with_tests, analyze)
    _answer(options, series, SignalScreening, analyze)


def _with_tests(analyze: Analyze, job: Job) -> Any:
    """The paper's tests will be shown, so the workers run them."""
    found = analyze(job)
    found.records()
    return found


def _length(text: str | None) -> float | str | None:
    try:
        return float(text or "")
    except ValueError:
        return text


def run_runs(options: RunsOptions) -> None:
    read = partial(read_symbols, as_numbers=options.cutoff is not None or options.bins is not None)
    with open_table(options) as table:
        series = Series.of(table, options, Readers(sequence_columns, read, read_places, False))
    first = series.jobs[0]
    name = str(first.column)
    if isinstance(first.values, str) and len(name) > 1 and first.values.startswith(name):
        # What looked like a header was the first line of the sequence.
        series.jobs[0] = replace(first, column="column 1")
    _answer(options, series, RunsScreening, partial(_analyze_runs, options))


def _analyze_runs(options: RunsOptions, job: Job) -> RunsAnalysis:
    as_symbol = str if isinstance(job.values, str | list) else number_or_word
    return analyze_runs(
        as_symbols(job.values),
        cutoff=number_or_word(options.cutoff),
        bins=options.bins,
        equal=options.equal,
        order=int(options.order) if options.order.isdecimal() else options.order,
        symbol=None if options.symbol is None else as_symbol(options.symbol),
        alpha=options.alpha,
        rng=options.seed,
        nan_policy="omit",
        probabilities=_odds(options.probabilities, as_symbol),
        **job.beside,
    )


def _odds(text: str | None, as_symbol: Callable[[str], Any]) -> str | dict[Any, float] | None:
    if text is None or text == "equal":
        return text
    pairs = [part.rpartition("=") for part in text.split(",")]
    try:
        odds = {as_symbol(name.strip()): float(Fraction(chance)) for name, _, chance in pairs}
    except (ValueError, ZeroDivisionError):
        odds = {}
    if len(odds) < len(pairs) or not all(name.strip() for name, _, _ in pairs):
        remedy = "give equal, or each symbol once with its chance, as in pass=0.98,fail=0.02"
        raise bad_setting("probabilities", text, "cannot be read", remedy)
    return odds


def _answer(
    options: SignalOptions | RunsOptions,
    series: Series,
    kind: type[SeriesScreening[Any]],
    analyze: Analyze,
) -> None:
    with compilation_notice():
        if len(series.jobs) > 1 or series.by:
            with progress_bar("Screening") as advance:
                rest = options.scheduler, advance, series.terms
                effort = Effort.without_replicates(options.workers, *rest)
                screening = kind._of(series.plan, analyze, options.alpha, effort, ())
        else:
            screening = kind(options.alpha, (_alone(options, series, analyze),))
        if error := screening[0].error:  # failures come last, so nothing could be tested
            raise InputError(error)
        deliver(options, series, screening)


def _alone(
    options: SignalOptions | RunsOptions, series: Series, analyze: Analyze
) -> ScreenedRow[Any]:
    job = series.jobs[0]
    if job.error:
        raise InputError(job.error)
    if options.scheduler:
        tell("Note: --scheduler is for screenings; one column is tested here.")
    with told_in(series.terms(job)), progress_bar("Testing"):
        return ScreenedRow(job.column, None, None, analyze(job), None)
