"""The number of runs: Kaplansky and Riordan's normal law, and the exact one."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from ..base.arrays import Floats, Ints
from ..base.errors import InputError
from ..base.options import one_of, switch
from ..base.pvalues import TAILS, choose_tail
from ..base.results import HypothesisTest
from ..base.threads import chunks
from .symbols import Bins, Cutoff, Symbols, encode_or_split

METHODS = ("auto", "exact", "normal")
# Terms of the exact law: as many as "auto" takes on, and as many as are allowed on request.
QUICK_TERMS = 10_000_000
MOST_TERMS = 2_000_000_000


@dataclass(frozen=True)
class RunCountResult(HypothesisTest):
    """A count of runs, against a random order.

    Attributes
    ----------
    statistic, pvalue : float
        The number of runs, and the chance of one as extreme.
    expected, variance : float
        Its mean and variance by chance.
    z : float
        Its distance from `expected`, in deviations.
    n : int
        The length of the sequence.
    method, alternative : str
        The law that was used, and the tail.
    cutoff : float or None
        Where numbers were split, if they were.
    n_resamples : int or None
        The number of shuffles, if there were any.
    note : str or None
        What to know about how the input was taken.
    """

    expected: float
    variance: float
    z: float
    n: int
    method: str
    alternative: str
    cutoff: float | None = None
    n_resamples: int | None = None
    note: str | None = None

    title = "Run count"
    statistic_name = "runs"


def run_count_test(
    symbols: Any,
    *,
    cutoff: Cutoff = None,
    bins: Bins = None,
    equal: str = "above",
    method: str = "auto",
    alternative: str = "two-sided",
    correction: bool = False,
    nan_policy: str = "raise",
) -> RunCountResult:
    """Test whether a sequence has too few or too many runs for a random order.

    Parameters
    ----------
    symbols : array-like or str
        Any hashable symbols, or numbers. Without `cutoff` or `bins`, repeated numeric codes are
        symbols, and measurements are split at their median.
    cutoff : number, "median" or "mean", optional
        Split numbers into "above" and "below".
    bins : int or sequence, optional
        So many bins of equal share, or the edges between bins.
    equal : {"above", "below", "drop"}
        Where values equal to the cutoff go. With "above" they go below if nothing else does.
    method : {"auto", "exact", "normal"}
        The law of the count. "auto" is exact wherever that is quick.
    alternative : {"two-sided", "less", "greater"}
        "less" looks for too few runs (clumping), and "greater" for too many (alternation).
    correction : bool
        Apply a continuity correction of half a run to the normal law.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out. Indices still refer to the input.

    Returns
    -------
    RunCountResult
        The number of runs and its p-value.

    References
    ----------
    .. [1] I. Kaplansky and J. Riordan, "Multiple Matching and Runs by the Symbolic Method", Annals
           of Mathematical Statistics 16, 272-277, 1945.
    .. [2] A. Wald and J. Wolfowitz, "On a Test Whether Two Samples Are from the Same Population",
           Annals of Mathematical Statistics 11, 147-162, 1940.

    Examples
    --------
    >>> print(run_count_test("WWWWWWLLLLLL"))
    Run count: runs = 2, p = 0.0043
    """
    correction = switch("correction", correction)
    encoded, note = encode_or_split(symbols, cutoff, bins, equal, nan_policy)
    result = count_runs(encoded, method=method, alternative=alternative, correction=correction)
    return replace(result, note=result.note or note)


def count_runs(
    symbols: Symbols, *, method: str, alternative: str, correction: bool = False
) -> RunCountResult:
    one_of("method", method, METHODS)
    one_of("alternative", alternative, TAILS)
    codes = symbols.codes
    counts = sorted(filter(None, symbols.counts().tolist()), reverse=True)
    runs = 1 + int(np.count_nonzero(codes[1:] != codes[:-1]))
    expected, variance = run_count_moments(counts)
    if method == "auto":
        method = "exact" if _exact_terms(counts) <= QUICK_TERMS else "normal"
    note, tails = None, None
    if variance == 0:
        note = "Every order of these symbols has the same number of runs."
        if len(counts) == 1:
            note = f"All {len(codes)} symbols are the same, so there is no order to test."
    elif method == "exact":
        tails = exact_tails(run_count_law(counts), runs)
    judged = judge_count(
        runs, len(codes), (expected, variance), method, alternative, tails, correction
    )
    return replace(judged, cutoff=symbols.cutoff, note=note)


def judge_count(
    runs: float,
    n: int,
    moments: tuple[float, float],
    method: str,
    alternative: str,
    tails: tuple[float, float] | None = None,
    correction: bool = False,
) -> RunCountResult:
    """The result of any count of runs. Without `tails`, those of the normal law are used."""
    z, lower, upper = normal_tails(runs, *moments, correction)
    return RunCountResult(
        statistic=runs,
        pvalue=choose_tail(*tails or (lower, upper), alternative),
        expected=moments[0],
        variance=moments[1],
        z=z,
        n=n,
        method=method,
        alternative=alternative,
    )


def exact_tails(law: Floats, runs: int) -> tuple[float, float]:
    return law[: runs + 1].sum(), law[runs:].sum()


def normal_tails(
    count: float, mean: float, variance: float, correction: bool
) -> tuple[float, float, float]:
    """z, and the lower and upper tails."""
    if variance <= 0:
        return 0.0, 1.0, 1.0
    shift, deviation = 0.5 if correction else 0.0, math.sqrt(variance)
    excess = count - mean
    z = math.copysign(max(abs(excess) - shift, 0), excess) / deviation
    lower, upper = scipy.special.ndtr([(excess + shift) / deviation, (shift - excess) / deviation])
    return z, float(lower), float(upper)


def run_count_moments(counts: list[int]) -> tuple[float, float]:
    """Kaplansky and Riordan's mean and variance, from the elementary symmetric sums."""
    e1 = e2 = e3 = 0  # Python integers: the variance is a small difference of huge terms
    for count in counts:
        e1, e2, e3 = e1 + count, e2 + e1 * count, e3 + e2 * count
    if e2 == 0:
        return 1.0, 0.0
    return 1 + 2 * e2 / e1, (2 * e2 * (2 * e2 - e1) - 6 * e1 * e3) / (e1**2 * (e1 - 1))


def _exact_terms(counts: list[int]) -> int:
    terms, most_runs, length = 0, 1, counts[0]
    for count in counts[1:]:
        terms += most_runs * count * (min(count, most_runs + 1) + 1)
        length += count
        most_runs = min(most_runs + 2 * count, length)
    return terms


def log_choose(n: Any, k: Any) -> Floats:
    """log C(n, k), which is -inf for k outside 0..n."""
    inside = (k >= 0) & (k <= n)
    n, k = np.where(inside, n, 0), np.where(inside, k, 0)
    gammaln = scipy.special.gammaln
    return np.where(inside, gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1), -np.inf)


def run_count_law(counts: list[int]) -> Floats:
    """P(r runs), indexed by r, over all arrangements of symbols with these (falling) counts.

    Symbols are inserted one kind at a time, in blocks. A block placed between two runs or at
    an end adds one run; a block placed inside a run adds two. All terms are positive, so small
    tails keep their digits.
    """
    if _exact_terms(counts) > MOST_TERMS:
        raise InputError(
            f"the exact law of {sum(counts):,} symbols of {len(counts)} kinds would take too long",
            'pass method="normal", which is close at this size',
        )
    law, length = np.array([0.0, 1.0]), counts[0]
    for count in counts[1:]:
        possible = np.flatnonzero(law)
        blocks = np.arange(1, count + 1)[:, None]
        between = np.arange(min(count, possible[-1] + 1) + 1)
        inside = blocks - between
        splits = log_choose(count - 1, blocks - 1) - log_choose(length + count, count)
        grown = np.zeros(len(law) + 2 * count)
        for part in chunks(len(possible), 1 + 1_000_000 // inside.size):
            runs: Ints = possible[part, None, None]
            # The extra last column is -inf, and takes the negative values of `inside`.
            within = log_choose(length - runs[:, 0], np.append(np.arange(count + 1), -1))
            ways = splits + log_choose(runs + 1, between) + within[:, np.maximum(inside, -1)]
            totals = runs + blocks + np.maximum(inside, 0)
            grown += np.bincount(totals.ravel(), (law[runs] * np.exp(ways)).ravel(), len(grown))
        length += count
        law = grown[: length + 1]
    return law / law.sum()
