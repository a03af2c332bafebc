"""Wald and Wolfowitz's test of whether two samples share a distribution."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats, Ints, as_numbers
from ..base.options import one_of, switch
from ..base.pvalues import TAILS, Resampling
from ..base.rounding import Trace, rounding_errors
from ..base.seeds import Seed
from .counts import METHODS, RunCountResult, count_runs
from .shuffled import shuffled_count
from .symbols import Symbols


@dataclass(frozen=True)
class WaldWolfowitzResult(RunCountResult):
    title = "Wald–Wolfowitz"


def wald_wolfowitz_test(
    a: Any,
    b: Any,
    *,
    method: str = "auto",
    alternative: str = "less",
    correction: bool = False,
    n_resamples: int = 9999,
    rng: Seed = None,
) -> WaldWolfowitzResult:
    """Test whether two samples come from one distribution, by the runs of their pooled order.

    Where a value occurs in both samples, the statistic is the mean number of runs over all orders
    of the tied values, and its law comes from permuting the labels, whatever `method` says.

    Parameters
    ----------
    a, b : array-like
        The two samples. Missing values are left out.
    method : {"auto", "exact", "normal"}
        The law of the count. "auto" is exact wherever that is quick.
    alternative : {"less", "two-sided", "greater"}
        Samples that differ give few runs, hence the default.
    correction : bool
        Apply a continuity correction of half a run to the normal law.
    n_resamples : int
        The most permutations to draw.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random numbers.

    Returns
    -------
    RunCountResult
        The number of runs and its p-value.

    References
    ----------
    .. [1] A. Wald and J. Wolfowitz, "On a Test Whether Two Samples Are from the Same Population",
           Annals of Mathematical Statistics 11, 147-162, 1940.

    Examples
    --------
    >>> print(wald_wolfowitz_test([1, 2, 3, 4, 5], [6, 7, 8, 9, 10]))
    Wald–Wolfowitz: runs = 2, p = 0.0079
    """
    one_of("method", method, METHODS)
    one_of("alternative", alternative, TAILS)
    correction = switch("correction", correction)
    resampling = Resampling.of(n_resamples, rng, workers=1)
    first = as_numbers(a, "a", minimum=2, nan_policy="omit")
    second = as_numbers(b, "b", minimum=2, nan_policy="omit")
    pooled = np.concatenate([first.values, second.values])
    order = np.argsort(pooled)
    pooled, labels = pooled[order], (order < len(first.values)).astype(np.int64)
    signs = Trace(pooled, rounding_errors(pooled, max(first.epsilon, second.epsilon))).signs()
    starts = np.flatnonzero(np.append(1, signs))
    sizes, from_a = np.diff(starts, append=len(pooled)), np.add.reduceat(labels, starts)
    if ((from_a == 0) | (from_a == sizes)).all():
        symbols = Symbols(labels, ("b", "a"))
        untied = count_runs(symbols, method=method, alternative=alternative, correction=correction)
        return WaldWolfowitzResult(**vars(untied))

    def simulate(stream: np.random.Generator, size: int) -> Floats:
        drawn = stream.multivariate_hypergeometric(sizes, len(first.values), size, method="count")
        return _mean_runs(drawn, sizes)

    observed = float(_mean_runs(from_a, sizes))
    tied = shuffled_count(observed, simulate, len(pooled), alternative, resampling)
    return WaldWolfowitzResult(**vars(tied))


def _mean_runs(from_a: Ints, sizes: Ints) -> Floats:
    """Runs averaged over the orders within each group of tied values."""
    share = from_a / sizes
    within = (2 * share * (sizes - from_a)).sum(axis=-1)
    left, right = share[..., :-1], share[..., 1:]
    # Rounded so that equal counts, summed in another order, still tie.
    return np.round(1 + within + (left + right - 2 * left * right).sum(axis=-1), 7)
