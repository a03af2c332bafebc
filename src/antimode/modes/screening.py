"""`screen`: the test for modes over many columns and groups."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any, cast

import numpy as np

from ..base.laziness import changed
from ..base.messages import STORED, Option, Phrase, worded
from ..base.options import MOST_RESAMPLES
from ..base.pvalues import Resampling, more_replicates
from ..base.results import notes_in
from ..base.roles import Roles
from ..base.seeds import Seed
from ..base.wording import counted, listed, pvalue_digits
from ..screening.engine import Effort, Progress, screen_jobs
from ..screening.jobs import Job, Plan, Question, is_mostly_numbers, known_names, plan_of
from ..screening.results import Record, ScreenedRow, ScreenedRows
from .answers import analysis_of
from .cutting.gaps import cuts_of
from .listing import Listings
from .observations import Observations
from .results import ModeAnalysis
from .settings import RESAMPLES, SCALES, Settings, given_resolution
from .testing.bound import MOST_TRUSTED
from .wording import on_order


@dataclass(frozen=True)
class Screened(ScreenedRow[ModeAnalysis]):
    """One row of a screening, with `column`, `group`, `by`, `qvalue`, `analysis` and `error`."""

    @property
    def has_main_gaps(self) -> bool:
        return self.analysis is not None and bool(self.analysis._workings.main)

    @property
    def _is_finding(self) -> bool:
        found = self.analysis
        return found is not None and (self.qvalue or found.pvalue) <= found.alpha

    @property
    def _passes_only_alone(self) -> bool:
        """Whether its own test finds modes, which the correction for the other rows undoes."""
        found = self.analysis
        return found is not None and found.pvalue <= found.alpha < (self.qvalue or 0)


@dataclass(frozen=True)
class Screening(ScreenedRows[Screened]):
    """A row for each column and group. It can be indexed and iterated as its `rows` can.

    Attributes
    ----------
    alpha : float
        The false discovery rate that `findings` holds.
    rows : tuple
        Findings with main gaps first, and then by evidence. Each row has `column`, `group`,
        `by`, `qvalue`, `analysis` and `error`. Its modes are those of its own analysis at level
        `alpha`.
    findings : tuple
        The rows whose `qvalue` is at most `alpha`.
    summary : str
        The answer in a sentence or two.
    notes : list of str
        What bears on several rows.
    """

    _TABLE = (
        "mode", "location", "median", "spread", "low", "high", "count", "share", "share_low",
        "share_high", "cut_below", "cut_above", "pvalue",
    )  # fmt: skip

    def _as_shown(self, row: Screened) -> ModeAnalysis:
        """A tested row's main modes or groups; it has no modes to show unless it is a finding."""
        found = cast(ModeAnalysis, row.analysis)
        if found.is_split or self._is_finding(row) or not found.gaps:
            return found.main
        whole = found._workings.undivided()
        return changed(found, modes=whole.division.modes, gaps=(), _workings=whole)

    def _features(self, row: Screened) -> Iterator[Record]:
        found = cast(ModeAnalysis, row.analysis)
        if found.is_split or row._passes_only_alone:
            found = self._as_shown(row)
        cuts = dict(enumerate(cuts_of(found.gaps)))
        for index, mode in enumerate(found.modes):
            low, high = mode.share_interval()
            # On a circle, the last cut lies below the first mode.
            below, above = cuts.get((index - 1) % found.n_modes), cuts.get(index)
            own = {"mode": index, "share_low": low, "share_high": high, "pvalue": found.pvalue}
            yield vars(mode) | own | {"cut_below": below, "cut_above": above}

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
        return f"{text}.{self._untested}"

    @property
    def notes(self) -> list[str]:
        """What bears on several rows, said once. Each row has its own notes too."""
        return notes_in(self, STORED)

    @property
    def _notes(self) -> list[Phrase]:
        tested = [(row.name, row.analysis) for row in self.rows if row.analysis]
        notes: list[Phrase] = []
        for scale, is_cut in product(SCALES, (False, True)):
            hinted = [row for row in self.rows if getattr(row.analysis, "better_scale", 0) == scale]
            if own := listed([row.name for row in hinted if row.has_main_gaps == is_cut], 5):
                shows = f"shows more modes in {own}; to count them"
                shows = f"would cut {own} elsewhere; to see where" if is_cut else shows
                notes.append(f"The {scale} scale {shows}, use " + Option("scale", scale) + ".")
        clumped = defaultdict(list)
        for row in self.findings:
            if row.analysis and row.analysis.rows_clump:
                clumped[row.analysis.listed_by].append(row.name)
        notes += [on_order(column, listed(names, 5)) for column, names in clumped.items()]
        notes += self._on_seeds()
        copies = Counter(remark for _, found in tested for remark in found.remarks)
        first = tested[0][1]._notes if len(tested) > 1 else []
        return notes + [note for note in first if copies[worded(note, STORED)] == len(tested)]

    def _on_seeds(self) -> list[Phrase]:
        tested = [(row.name, row.analysis) for row in self.rows if row.analysis]
        bar = self.alpha * max(1, len(self.findings)) / max(1, len(tested))  # of a p-value
        near = [(name, found) for name, found in tested if found._workings.could_cross(bar)]
        if not near:
            return []
        names, most = listed([name for name, _ in near], 3), max(f.n_resamples for _, f in near)
        doubt = f"Another seed or more replicates could change the verdict on {names}. "
        return [doubt + more_replicates(most)]

    def records(self) -> list[dict[str, Any]]:
        return [_record(row) for row in self.rows]


def _record(row: Screened) -> dict[str, Any]:
    found, main = row.analysis, row.analysis and row.analysis.main
    record: dict[Any, Any] = {
        "column": row.column,
        "group": row.group,
        **{key: getattr(found, key, np.nan) for key in ("n", "n_missing", "statistic", "pvalue")},
        "qvalue": np.nan if row.qvalue is None else row.qvalue,
        "n_modes": found.n_modes if found else np.nan,
        "cuts": tuple(cuts_of(found.gaps if found else ())),
        "error": row.error,
        "n_main_modes": main.n_modes if main else np.nan,
        "main_cuts": tuple(cuts_of(main.gaps if main else ())),
        "best_cut": found.best_cut.location if found else np.nan,
        "best_cut_kind": found and found.best_cut.kind,
    }
    for prefix, own in (("", found), ("main_", main)):
        record[f"{prefix}locations"] = tuple(mode.location for mode in own.modes) if own else ()
        record[f"{prefix}shares"] = tuple(mode.share for mode in own.modes) if own else ()
    return row._with_keys(record)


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

    A column that fails gets the reason in its row's `error`, and stops nothing.

    Parameters
    ----------
    table : DataFrame, mapping or two-dimensional array
        The columns. A DataFrame may be of pandas or of polars.
    columns : name or list of names, optional
        The columns to test; by default every numeric one.
    by : name or list of names, optional
        The columns whose values define the groups.
    counts : name, optional
        A column that says how often each row occurs.
    alpha : float
        The false discovery rate, and the level of each row's own analysis.
    log, resolution, series : optional
        As in `find_modes`.
    subjects, weights : name, optional
        A column that says whose row each is, and one of sampling weights.
    scale, cofactor, period, edges, cumulative, min_depth, min_share : optional
        As in `find_modes`.
    n_resamples : int
        The most replicates at first. A row that few of them reach gets more, until its p-value
        could survive the correction or it has 63,999. A clear score survives by its bound.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random numbers.
    workers : int, optional
        Cores; all by default. The result does not depend on it. A screening that takes over half a
        second gets helper processes, which end after half a minute without work.
    scheduler : str, optional
        The address of a Dask scheduler. Otherwise the work runs on threads, or on the back end of
        an enclosing `joblib.parallel_config`. The result is the same on all of them.
    progress : callable, optional
        Called with the number of analyses done and the number planned.

    Returns
    -------
    Screening
        A row for each column and group, with its analysis and q-value.

    References
    ----------
    .. [1] Y. Benjamini and Y. Hochberg, "Controlling the False Discovery Rate", Journal of the
           Royal Statistical Society B 57, 289-300, 1995.
    .. [2] J. Besag and P. Clifford, "Sequential Monte Carlo p-values", Biometrika 78, 301-304,
           1991.

    Examples
    --------
    >>> import antimode as am
    >>> print(am.screen(am.load_example("faithful"), rng=0))
    2 of 2 columns have more than one mode (q ≤ 0.05): eruptions and waiting.
    """
    told = Roles.of(table)
    if told.counts and counts is None and (counted := told.counted(known_names(columns, table))):
        columns, counts = counted, told.counts
        edges, cumulative = ("upper", True) if told.edges else (edges, cumulative)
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
    question = Question("find_modes", is_mostly_numbers)
    plan = plan_of(table, question, columns, by, counts=counts, subjects=subjects, weights=weights)
    effort = Effort(Resampling.of(n_resamples, rng, workers), scheduler, progress)
    return screen_modes(plan, settings, effort)


def screen_modes(
    plan: Plan,
    settings: Settings,
    effort: Effort,
    n_groups: int | None = None,
    *,
    in_full: bool = False,
) -> Screening:
    """`in_full` says that every row's details will be read, so the workers should find them."""
    test = partial(_screened_job, settings, n_groups, in_full)
    rows: list[Screened] = []
    listings = Listings(plan.others)
    is_dependent = settings.series or any("subjects" in job.beside for job in plan.jobs)
    most = MOST_RESAMPLES if is_dependent else MOST_TRUSTED
    outcomes = screen_jobs(plan.jobs, test, settings.alpha, effort, most_resamples=most)
    for job, outcome in zip(plan.jobs, outcomes, strict=True):
        found = outcome.result and listings.named_in(outcome.result, job.rows)
        row = Screened(
            job.column, job.group, outcome.qvalue, found, outcome.error, plan.by, len(rows)
        )
        rows.append(_noted(row))
    return Screening(alpha=settings.alpha, rows=tuple(sorted(rows, key=_strength)))


def analyze_job(settings: Settings, job: Job, resampling: Resampling) -> ModeAnalysis:
    rows = Observations.of(job.values, job.column, settings, job.beside)
    rows = replace(rows, entries=replace(rows.entries, is_private=job.is_private))
    return analysis_of(rows, settings, resampling)


def answer_job(
    settings: Settings, n_groups: int | None, job: Job, resampling: Resampling
) -> ModeAnalysis:
    found = analyze_job(settings, job, resampling)
    return found if n_groups is None else found.split(n_groups)


def _screened_job(
    settings: Settings, n_groups: int | None, in_full: bool, job: Job, resampling: Resampling
) -> ModeAnalysis:
    """With the hint at a scale, which a screening's notes show for every row."""
    found = answer_job(settings, n_groups, job, resampling)
    _ = found.better_scale, in_full and found.to_dict()
    found._workings.compact()
    return found


def _noted(row: Screened) -> Screened:
    """With a warning if it passes alone, but not among the others."""
    found = row.analysis
    if found is None or not row._passes_only_alone:
        return row
    note = (
        "That is this sample alone. Among all that were screened, chance could have made its "
        f"modes (q = {pvalue_digits(row.qvalue or 1)})."
    )
    return replace(row, analysis=changed(found, _screening_note=note))


def _strength(row: Screened) -> tuple[bool, float, float]:
    if row.analysis is None:
        return True, np.inf, 0
    leads = row.has_main_gaps and (row.qvalue or 1) <= row.analysis.alpha
    return not leads, row.analysis.pvalue, -row.analysis.statistic
