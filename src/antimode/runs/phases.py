"""Rises and falls: runs up and down, and Wallis and Moore's phase lengths."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from ..base.arrays import Floats, as_numbers
from ..base.errors import InputError
from ..base.options import one_of, switch
from ..base.pvalues import TAILS, Resampling, sampled_pvalue
from ..base.results import HypothesisTest
from ..base.rounding import Trace, rounding_errors
from ..base.seeds import Seed, generator
from .counts import RunCountResult, exact_tails, judge_count
from .phase_counts import TiedLaw, tally_phases, tally_shuffles
from .shuffled import shuffle_batch, shuffled_count

# Up to this length the large-sample laws are too coarse to hold their level.
SHORT = 25
CONSTANT = "All values are the same, so there is no order to test."


@dataclass(frozen=True)
class UpDownResult(RunCountResult):
    title = "Runs up and down"


@dataclass(frozen=True)
class WallisMooreResult(HypothesisTest):
    """The lengths of a series' rises and falls, against a random order.

    Attributes
    ----------
    statistic, pvalue : float
        Wallis and Moore's chi-squared, and the chance of one as large.
    observed, expected : tuple
        The counts of completed phases of length 1, 2, and 3 or more.
    n : int
        The number of values.
    method : str
        The law that was used.
    n_resamples : int or None
        The number of shuffles, if there were any.
    note : str or None
        What to know about how the input was taken.
    """

    observed: tuple[int, ...]
    expected: tuple[float, ...]
    n: int
    method: str
    n_resamples: int | None = None
    note: str | None = None

    title = "Wallis–Moore"
    statistic_name = "chi-squared"


def up_down_test(
    y: Any,
    *,
    method: str = "auto",
    alternative: str = "two-sided",
    correction: bool = False,
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
) -> UpDownResult:
    """Test the number of rising and falling stretches. Level steps are skipped.

    Parameters
    ----------
    y : array-like
        The signal, in order.
    method : {"auto", "exact", "normal", "permutation"}
        "auto" is exact up to 25 values and normal beyond. Where there are ties it permutes, or
        from about 30,000 values takes a normal law that allows for them.
    alternative : {"two-sided", "less", "greater"}
        "less" looks for too few runs (clumping), and "greater" for too many (alternation).
    correction : bool
        Apply a continuity correction of half a run to the normal law.
    n_resamples : int
        The most shuffles to draw.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random numbers.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out. Indices still refer to the input.

    Returns
    -------
    RunCountResult
        The number of stretches and its p-value.

    References
    ----------
    .. [1] W. A. Wallis and G. H. Moore, "A Significance Test for Time Series and Other Ordered
           Observations", National Bureau of Economic Research, 1941.

    Examples
    --------
    >>> print(up_down_test([1, 2, 3, 4, 5, 6, 5.5, 4.5, 3.5, 2.5]))
    Runs up and down: runs = 2, p = 0.00056
    """
    one_of("method", method, ("auto", "exact", "normal", "permutation"))
    one_of("alternative", alternative, TAILS)
    correction = switch("correction", correction)
    ranks, tied = _ranks(y, 3, nan_policy)
    resampling = Resampling.of(n_resamples, rng)
    runs = int(tally_phases(ranks[None])[0, 0])
    if runs == 0:
        level = judge_count(0, len(ranks), (0.0, 0.0), "exact", alternative)
        return replace(UpDownResult(**vars(level)), note=CONSTANT)
    if method == "auto" and tied and (law := TiedLaw.of(ranks, resampling.key)):
        own = float(law.means[0]), float(law.covariances[0, 0])
        judged = judge_count(runs, len(ranks), own, "normal", alternative, None, correction)
        return UpDownResult(**vars(judged))
    if method == "permutation" or (method == "auto" and tied):

        def simulate(stream: np.random.Generator, size: int) -> Floats:
            return tally_shuffles(ranks, stream, size)[:, 0]

        shuffled = shuffled_count(runs, simulate, len(ranks), alternative, resampling)
        return UpDownResult(**vars(shuffled))
    n = _points_without_level_steps(ranks)
    if method == "auto":
        method = "exact" if n <= SHORT else "normal"
    tails = exact_tails(_up_down_law(n), runs) if method == "exact" else None
    moments = (2 * n - 1) / 3, (16 * n - 29) / 90
    return UpDownResult(
        **vars(judge_count(runs, n, moments, method, alternative, tails, correction))
    )


def wallis_moore_test(
    y: Any,
    *,
    method: str = "auto",
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
) -> WallisMooreResult:
    """Test the lengths of the completed rises and falls. Level steps are skipped.

    Parameters
    ----------
    y : array-like
        The signal, in order.
    method : {"auto", "chi2", "permutation"}
        "auto" permutes where there are ties or at most 25 values. With ties the expected counts
        come from shuffles too. From about 30,000 tied values, draws from the counts' normal law
        stand in for the shuffles, and the result's method is "normal".
    n_resamples : int
        The most shuffles to draw.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random numbers.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out. Indices still refer to the input.

    Returns
    -------
    WallisMooreResult
        The counts of each length, and their p-value.

    References
    ----------
    .. [1] W. A. Wallis and G. H. Moore, "A Significance Test for Time Series and Other Ordered
           Observations", National Bureau of Economic Research, 1941.

    Examples
    --------
    >>> import numpy as np
    >>> wallis_moore_test(np.sin(np.arange(60))).observed
    (0, 0, 18)
    """
    one_of("method", method, ("auto", "chi2", "permutation"))
    ranks, tied = _ranks(y, 6, nan_policy)
    resampling = Resampling.of(n_resamples, rng)
    if not ranks.any():
        return WallisMooreResult(
            statistic=0,
            pvalue=1.0,
            observed=(0, 0, 0),
            expected=(0, 0, 0),
            n=len(ranks),
            method="exact",
            note=CONSTANT,
        )
    law = TiedLaw.of(ranks, resampling.key + 1) if method == "auto" and tied else None
    if method == "auto":
        method = "normal" if law else "permutation" if tied or len(ranks) <= SHORT else "chi2"
    n = max(6, _points_without_level_steps(ranks)) if method == "chi2" else len(ranks)
    observed = tally_phases(ranks[None])[0, 1:]
    expected = np.array([5 * (n - 3) / 12, 11 * (n - 4) / 60, (4 * n - 21) / 60])
    if law:
        expected = law.means[1:].round(6)
    elif tied and method == "permutation":
        pilot = generator(resampling.key + 1)
        means = [tally_shuffles(ranks, pilot, shuffle_batch(n)).mean(axis=0) for _ in range(8)]
        expected = np.mean(means, axis=0)[1:]

    def chi_squared(counts: Floats) -> Floats:
        # Two-level data never has a phase longer than 1: those terms are 0 / 0.
        return ((counts - expected) ** 2 / np.where(expected > 0, expected, 1)).sum(axis=-1)

    statistic, used = float(chi_squared(observed)), None
    if method == "chi2":
        pvalue = scipy.special.chdtrc(
            *(2.5, statistic) if statistic >= 6.3 else (2, statistic * 6 / 7)
        )
    else:
        draw, size = (law.draw, 4) if law else (partial(tally_shuffles, ranks), n)
        null = resampling.until_decided(
            lambda stream, count: chi_squared(draw(stream, count)[:, None, 1:]),
            np.array([statistic]),
            batch=shuffle_batch(size),
            cost=20 * size,
        )
        pvalue, used = sampled_pvalue(null, statistic), len(null)
    counts = tuple(int(count) for count in observed)
    return WallisMooreResult(
        statistic=statistic,
        pvalue=float(pvalue),
        observed=counts,
        expected=tuple(expected.tolist()),
        n=n,
        method=method,
        n_resamples=used,
    )


def _ranks(y: Any, minimum: int, nan_policy: str) -> tuple[NDArray[np.int64], bool]:
    """Dense ranks, and whether ties are common enough to bias the usual laws."""
    numbers = as_numbers(y, "y", minimum=minimum, nan_policy=nan_policy)
    order = np.argsort(numbers.values)
    ordered = numbers.values[order]
    ranks = np.zeros(len(order), dtype=np.int64)
    ranks[order[1:]] = np.cumsum(Trace(ordered, rounding_errors(ordered, numbers.epsilon)).signs())
    n, copies = len(ranks), np.bincount(ranks)
    tie_chance = (copies * (copies - 1.0)).sum() / (n * (n - 1))
    # The bias is about n * tie_chance runs, against a deviation of 0.42 * sqrt(n).
    return ranks, bool(tie_chance * math.sqrt(n) > 0.01)


def _points_without_level_steps(ranks: NDArray[np.int64]) -> int:
    return 1 + int(np.count_nonzero(np.diff(ranks)))


def _up_down_law(n: int) -> Floats:
    """P(r runs up and down) among `n` distinct values, by André's recurrence."""
    if n > 20_000:
        raise InputError(f"the exact law of {n:,} values takes too long", 'pass method="normal"')
    law = np.array([0.0, 1.0])
    for size in range(3, n + 1):
        runs, padded = np.arange(size), np.concatenate([[0, 0], law, [0]])
        law = (runs * padded[2:] + 2 * padded[1:-1] + (size - runs) * padded[:-2]) / size
    return law
