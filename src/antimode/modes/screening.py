"""Many columns and groups at once, with the false discovery rate held."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.options import MOST_RESAMPLES, resample_count
from ..base.pvalues import Resampling
from ..base.results import Analysis, Result, plain
from ..base.seeds import Seed, draw_key
from ..base.threads import chunks, worker_count
from ..base.wording import counted, listed
from ..recording.samples.transforms import SCALES
from ..screening.jobs import Job, jobs_of
from .observations import Rows
from .pipeline import judge_sample
from .results import CLUMPED, ModeAnalysis
from .settings import Question
from .testing.calibration import RESAMPLES

# Replicates that must reach a column's score before its p-value is settled, to about a fifth.
ENOUGH = 25
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Screened(Result):
    """One row of a screening: an `analysis` and its q-value, or else an `error`."""

    column: Hashable
    group: Any
    qvalue: float | None
    analysis: ModeAnalysis | None
    error: str | None

    @property
    def name(self) -> str:
        return str(self.column) if self.group is None else f"{self.column} [{self.group}]"

    @property
    def has_main_gaps(self) -> bool:
        return self.analysis is not None and self.analysis.main.n_modes > 1

    def to_dict(self) -> dict[str, Any]:
        own = plain({name: getattr(self, name) for name in ("column", "group", "qvalue", "error")})
        return own | (self.analysis.to_dict() if self.analysis else {})


@dataclass(frozen=True)
class Screening(Analysis):
    """A row per column and group, findings with main gaps first, and then by evidence.

    Each row's modes are those of its own analysis at level `alpha`. Its `qvalue` allows for
    the other rows, and decides whether it is among the `findings`.
    """

    alpha: float
    rows: tuple[Screened, ...]

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Screened]:
        return iter(self.rows)

    def __getitem__(self, key: Any) -> Any:
        """A row by its number; anything else indexes `to_frame()`."""
        return self.rows[key] if isinstance(key, int | slice) else self.to_frame()[key]

    @property
    def findings(self) -> tuple[Screened, ...]:
        return tuple(row for row in self.rows if row.qvalue and row.qvalue <= self.alpha)

    @property
    def summary(self) -> str:
        tested = sum(row.analysis is not None for row in self.rows)
        main = [row.name for row in self.findings if row.has_main_gaps]
        finer = [row.name for row in self.findings if not row.has_main_gaps]
        unit = "column" if all(row.group is None for row in self.rows) else "sample"
        whole, bar = counted(tested, unit), f"(q ≤ {self.alpha:g})"
        rest = f"{listed(finer, 3)} {'has' if len(finer) == 1 else 'have'}"
        text = f"No evidence of more than one mode in any of {whole}"
        if main:
            text = (
                f"{len(main):,} of {whole} {'has' if len(main) == 1 else 'have'} more than one "
                f"{'main mode' if finer else 'mode'} {bar}: {listed(main, 5)}"
            )
            text += f"; {rest} only finer gaps" if finer else ""
        elif finer:
            text = f"None of {whole} has more than one main mode; {rest} finer gaps {bar}"
        failed = len(self.rows) - tested
        return f"{text}." + (f" {failed:,} more could not be tested." if failed else "")

    @property
    def notes(self) -> list[str]:
        """What bears on several rows, said once. Each row has its own notes too."""
        tested = [(row.name, row.analysis) for row in self.rows if row.analysis]
        notes = []
        for scale in SCALES:
            if names := [name for name, found in tested if found.better_scale == scale]:
                notes.append(
                    f"The {scale} scale shows more modes in {listed(names, 5)}; to count them, "
                    f'use scale="{scale}" (--scale {scale}).'
                )
        if names := [row.name for row in self.findings if row.analysis and row.analysis.rows_clump]:
            notes.append(f"In {listed(names, 5)}, neighbouring {CLUMPED}")
        shared = Counter(remark for _, found in tested for remark in found.remarks)
        return notes + [remark for remark, count in shared.items() if count == len(tested) > 1]

    def records(self) -> list[dict[str, Any]]:
        return [
            {
                "column": row.column,
                "group": row.group,
                **{
                    name: getattr(row.analysis, name, np.nan)
                    for name in ("n", "n_missing", "statistic", "pvalue")
                },
                "qvalue": np.nan if row.qvalue is None else row.qvalue,
                "n_modes": getattr(row.analysis, "n_modes", np.nan),
                "cuts": _cuts(row.analysis),
                "error": row.error,
                "n_main_modes": row.analysis.main.n_modes if row.analysis else np.nan,
                "main_cuts": _cuts(row.analysis and row.analysis.main),
                "best_cut": row.analysis.best_cut.location if row.analysis else np.nan,
                "best_cut_kind": row.analysis and row.analysis.best_cut.kind,
            }
            for row in self.rows
        ]


def _cuts(analysis: ModeAnalysis | None) -> tuple[float, ...]:
    return tuple(gap.location for gap in analysis.gaps) if analysis else ()


def screen(
    table: Any,
    *,
    columns: Sequence[Hashable] | str | None = None,
    by: Sequence[Hashable] | str | None = None,
    counts: Hashable = None,
    alpha: float = 0.05,
    log: bool = False,
    resolution: float | str = "auto",
    series: bool = False,
    subjects: Hashable = None,
    weights: Hashable = None,
    scale: str | None = None,
    cofactor: float | None = None,
    period: float | None = None,
    edges: str | None = None,
    cumulative: bool = False,
    min_depth: float | None = None,
    min_share: float | None = None,
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Screening:
    """Test many columns, or groups of rows, for more than one mode.

    Parameters
    ----------
    table : DataFrame (pandas or polars), mapping of columns, or two-dimensional array
    columns : optional
        The columns to test; by default every numeric one.
    by : optional
        One or more columns whose values define the groups.
    counts : optional
        A column that says how often each row occurs.
    subjects : optional
        A column that says whose row each is.
    weights : optional
        A column of sampling weights.
    n_resamples : int
        Replicates at first. A row that few of them reach gets more, until its p-value could
        survive the Benjamini–Hochberg correction.
    scheduler : str, optional
        The address of a Dask scheduler. Otherwise the work runs on threads, or on the back end
        of an enclosing `joblib.parallel_config`. The result is the same on all of them.
    progress : callable, optional
        Called with the number of analyses done and the number planned.
    alpha, scale, log, cofactor, period, edges, cumulative, resolution, series
        As in `find_modes`.
    min_depth, min_share, rng, workers
        As in `find_modes`.

    Examples
    --------
    >>> import antimode as am
    >>> print(am.screen(am.load_example("faithful"), rng=0))
    2 of 2 columns have more than one mode (q ≤ 0.05): eruptions and waiting.
    """
    question = Question.among(locals(), MOST_RESAMPLES)
    return screen_jobs(
        jobs_of(table, columns, by, counts=counts, subjects=subjects, weights=weights),
        question,
        n_resamples=n_resamples,
        rng=rng,
        workers=workers,
        scheduler=scheduler,
        progress=progress,
    )


def screen_jobs(
    jobs: list[Job],
    question: Question,
    *,
    n_resamples: int,
    rng: Seed,
    workers: int | None,
    scheduler: str | None,
    progress: Progress | None,
) -> Screening:
    from joblib import delayed
    from scipy.stats import false_discovery_control

    alpha, workers = question.alpha, worker_count(workers)
    size = max(resample_count("n_resamples", n_resamples, 19), math.ceil(1 / alpha))
    # One key for all rows: a row's result then depends on neither its place nor its company.
    key, enough = draw_key(rng), None
    rows: dict[int, Screened] = {}
    pending, done = list(range(len(jobs))), 0
    with _backend(scheduler):
        while pending:
            per_task = max(1, min(16, len(pending) // (4 * workers), 16_000 // size))
            parts = [pending[part] for part in chunks(len(pending), per_task)]
            tasks = (
                delayed(_analyze)(
                    [jobs[i] for i in part], question, Resampling(size, key, 1), enough
                )
                for part in parts
            )
            planned = done + len(pending)
            for part, outcomes in zip(parts, _run(tasks, workers, scheduler), strict=True):
                rows.update(zip(part, outcomes, strict=True))
                done += len(part)
                if progress:
                    progress(done, planned)
            tested = {index: row.analysis for index, row in rows.items() if row.analysis}
            pvalues = np.array([analysis.pvalue for analysis in tested.values()])
            qvalues: Floats = false_discovery_control(pvalues) if tested else pvalues
            for index, qvalue in zip(tested, qvalues.tolist(), strict=True):
                rows[index] = replace(rows[index], qvalue=qvalue)
            # A p-value near its floor may be far smaller. Refine it while that could matter.
            pending = [
                index
                for (index, analysis), qvalue in zip(tested.items(), qvalues, strict=True)
                if analysis.n_resamples == size
                and analysis.pvalue * (size + 1) < 3.5
                and qvalue > alpha / 2
                and size < min(4 * len(tested) / alpha, MOST_RESAMPLES)
            ]
            size, enough = min(4 * size + 3, MOST_RESAMPLES), ENOUGH
    return Screening(alpha=alpha, rows=tuple(sorted(rows.values(), key=_strength)))


def _strength(row: Screened) -> tuple[bool, float, float]:
    if row.analysis is None:
        return True, np.inf, 0
    leads = row.has_main_gaps and (row.qvalue or 1) <= row.analysis.alpha
    return not leads, row.analysis.pvalue, -row.analysis.statistic


def _analyze(
    jobs: list[Job], question: Question, resampling: Resampling, enough: int | None
) -> list[Screened]:
    rows = []
    for job in jobs:
        analysis, error = None, job.error
        if error is None:
            try:
                sample = Rows.of(job.values, question, name=job.column, **job.beside)
                analysis = judge_sample(sample, question, resampling, enough)
            except InputError as problem:
                error = str(problem)
        rows.append(
            Screened(
                column=job.column, group=job.group, qvalue=None, analysis=analysis, error=error
            )
        )
    return rows


def _run(tasks: Any, workers: int, scheduler: str | None) -> Any:
    from joblib import Parallel

    jobs = -1 if scheduler else workers
    try:
        parallel = Parallel(jobs, prefer="threads", return_as="generator", batch_size=1)
    except ValueError:  # this back end cannot hand results over as they come
        parallel = Parallel(jobs, batch_size=1)
    return parallel(tasks)


@contextmanager
def _backend(scheduler: str | None) -> Iterator[None]:
    with ExitStack() as stack:
        if scheduler is not None:
            try:
                from distributed import Client
            except ImportError:
                raise InputError("a scheduler needs Dask; install antimode's dask extra.") from None
            try:
                stack.enter_context(Client(scheduler, timeout=10))
            except (OSError, ValueError):
                raise InputError(
                    f"no Dask scheduler answers at {scheduler!r}; check the address."
                ) from None
            from joblib import parallel_config

            stack.enter_context(parallel_config(backend="dask"))
        yield
