"""From a sample to its modes, its cuts and the main ones among them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.options import level
from ..base.pvalues import Resampling, sampled_pvalue
from ..base.seeds import Seed
from ..recording.spreading import spread_ties
from ..recording.tally import Tally
from .analysis import ModeAnalysis
from .gaps import describe_gaps, describe_modes, find_valleys, next_valley
from .importance import Bar, main_gaps
from .order import rows_clump
from .rows import Rows
from .verdict import RESAMPLES, Scan


@dataclass(frozen=True, kw_only=True)
class Question:
    """The settings that all the samples of a screening share."""

    alpha: float
    log: bool
    resolution: float | str
    bar: Bar


def find_modes(
    x: Any,
    *,
    counts: Any = None,
    alpha: float = 0.05,
    log: bool = False,
    resolution: float | str = "auto",
    series: bool = False,
    subjects: Any = None,
    min_depth: float | None = None,
    min_share: float | None = None,
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    workers: int | None = None,
) -> ModeAnalysis:
    """Say how many modes a sample has, and where to cut it.

    Parameters
    ----------
    x : array-like
        At least 10 numbers in any order, unless `series`. Missing values are left out and counted.
    counts : array-like, optional
        How often each of `x` occurs. If `x` is one longer, it holds bin edges.
    alpha : float
        The chance of reporting more modes than there are.
    log : bool
        Test on the log scale. Results stay in the original units.
    resolution : "auto" or float
        The step to which the values were rounded; 0 means that they are exact.
    series : bool
        The rows are in time order, and may depend on their neighbours.
    subjects : array-like, optional
        A label for each row. Rows of one subject may resemble each other.
    min_depth : float, optional
        The least `depth` of a gap in `main`. By default a gap must show in a histogram.
    min_share : float, optional
        The least share of the values in a mode of `main`; 0.015 by default.
    n_resamples : int
        Replicates of the null. Drawing stops early once p is plainly above 0.05.
    rng : seed or numpy.random.Generator, optional
    workers : int, optional
        Threads; all cores by default. The result does not depend on it.

    Examples
    --------
    >>> import antimode as am
    >>> found = am.find_modes(am.load_example("faithful")["eruptions"], rng=0)
    >>> found.label([1.8, 4.4, None]).tolist()
    [0, 1, -1]
    """
    resampling = Resampling.of(n_resamples, rng, workers)
    bar = Bar.of(min_depth, min_share)
    question = Question(alpha=level(alpha, n_resamples), log=log, resolution=resolution, bar=bar)
    return judge_sample(Rows.of(x, counts, series=series, subjects=subjects), question, resampling)


def judge_sample(
    rows: Rows, question: Question, resampling: Resampling, enough: int | None = None
) -> ModeAnalysis:
    tally, spread = rows.tally, spread_ties(rows.tally, question.resolution, question.log)
    scan, recording = Scan.of(spread), spread.recording
    null = scan.simulate_null(rows, resampling, enough)
    threshold = _critical_score(null, question.alpha)
    valleys = find_valleys(scan, threshold)
    gaps = describe_gaps(scan, valleys, tally, null)
    modes = describe_modes(scan, gaps, tally)
    runner_up = next_valley(scan, valleys, threshold) if len(tally.values) > 2 else None
    candidates = describe_gaps(scan, [runner_up], tally, null, gaps) if runner_up else []
    main = main_gaps(gaps, modes, spread, tally, question.bar)
    if not gaps and recording.is_guessed:
        plain = _score_as_written(tally, recording.resolution, question.log)
        recording = replace(recording, hides_modes=plain > threshold)
    is_clumped = False
    if gaps and rows.values is not None and not rows.are_dependent:
        is_clumped = rows_clump(rows.values, [gap.location for gap in main])
    return ModeAnalysis(
        n=tally.n,
        n_missing=tally.n_missing,
        statistic=scan.statistic,
        pvalue=sampled_pvalue(null, scan.statistic),
        alpha=question.alpha,
        n_resamples=len(null),
        modes=modes,
        gaps=tuple(gaps),
        candidate_gap=candidates[0] if candidates else None,
        piles=recording.piles,
        resolution=recording.resolution,
        favoured=recording.favoured,
        n_effective=recording.n_effective,
        log=bool(question.log),
        tally=tally,
        resampling=resampling,
        recording=recording,
        series=rows.series,
        n_subjects=rows.n_subjects,
        finer_gaps=tuple(gap for gap in gaps if gap not in main),
        main_modes=describe_modes(scan, main, tally) if len(main) < len(gaps) else (),
        rows_clump=is_clumped,
    )


def _critical_score(null: Floats, alpha: float) -> float:
    """A score has p <= alpha just if it is above this one."""
    allowed = np.count_nonzero((1 + np.arange(len(null))) / (1 + len(null)) <= alpha) - 1
    return float(np.sort(null)[::-1][allowed]) if allowed >= 0 else np.inf


def _score_as_written(tally: Tally, step: float, log: bool) -> float:
    try:
        return Scan.of(spread_ties(tally, step, log)).statistic
    except InputError:  # the step is too fine for floating point
        return -np.inf
