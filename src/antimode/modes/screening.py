"""`screen`: the test for modes over many columns and groups."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ..base.messages import PYTHON, STORED, Option, Phrase, Terms, worded
from ..base.pvalues import Resampling
from ..base.results import Analysis, Result, notes_in, plain
from ..base.seeds import Seed
from ..base.wording import counted, listed
from ..screening.engine import Progress, screen_jobs
from ..screening.jobs import Job, jobs_of
from .observations import Observations
from .pipeline import Pipeline
from .results import ModeAnalysis
from .settings import RESAMPLES, SCALES, Settings, given_resolution
from .wording import CLUMPED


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
        return notes_in(self, STORED)

    @property
    def _notes(self) -> list[Phrase]:
        tested = [(row.name, row.analysis) for row in self.rows if row.analysis]
        notes: list[Phrase] = []
        for scale in SCALES:
            if names := [name for name, found in tested if found.better_scale == scale]:
                shows = f"The {scale} scale shows more modes in {listed(names, 5)}"
                notes.append(f"{shows}; to count them, use " + Option("scale", scale) + ".")
        if names := [row.name for row in self.findings if row.analysis and row.analysis.rows_clump]:
            notes.append(f"In {listed(names, 5)}, neighbouring " + CLUMPED)
        copies = Counter(remark for _, found in tested for remark in found.remarks)
        first = tested[0][1]._notes if len(tested) > 1 else []
        return notes + [note for note in first if copies[worded(note, STORED)] == len(tested)]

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
    settings = Settings(
        alpha=alpha,
        log=log,
        resolution=given_resolution(resolution),
        series=series,
        scale=scale,
        cofactor=cofactor,
        period=period,
        edges=edges,
        cumulative=cumulative,
        min_depth=min_depth,
        min_share=min_share,
    )
    settings.refuse_clashes(counts=counts, subjects=subjects, weights=weights)
    jobs = jobs_of(table, columns, by, counts=counts, subjects=subjects, weights=weights)
    return screen_modes(
        jobs, settings, Resampling.of(n_resamples, rng, workers), scheduler, progress
    )


def screen_modes(
    jobs: list[Job],
    settings: Settings,
    resampling: Resampling,
    scheduler: str | None,
    progress: Progress | None,
    terms_of: Callable[[Job], Terms] = lambda job: PYTHON,
) -> Screening:
    """`terms_of` gives the terms in which a job's failure is told."""
    test = partial(analyze_job, settings)
    outcomes = screen_jobs(jobs, test, resampling, settings.alpha, scheduler, progress)
    rows = (
        Screened(
            column=job.column,
            group=job.group,
            qvalue=outcome.qvalue,
            analysis=outcome.result,
            error=worded(outcome.error, terms_of(job)) if outcome.error else None,
        )
        for job, outcome in zip(jobs, outcomes, strict=True)
    )
    return Screening(alpha=settings.alpha, rows=tuple(sorted(rows, key=_strength)))


def analyze_job(settings: Settings, job: Job, resampling: Resampling) -> ModeAnalysis:
    rows = Observations.of(job.values, settings, name=job.column, **job.beside)
    return Pipeline(rows, settings, resampling).analysis()


def _strength(row: Screened) -> tuple[bool, float, float]:
    if row.analysis is None:
        return True, np.inf, 0
    leads = row.has_main_gaps and (row.qvalue or 1) <= row.analysis.alpha
    return not leads, row.analysis.pvalue, -row.analysis.statistic
