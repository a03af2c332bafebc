"""A count of runs judged against shuffles, where ties spoil its usual law."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.pvalues import Resampling, sampled_pvalue
from .counts import RunCountResult, judge_count


def shuffle_batch(n: int) -> int:
    """How many shuffles of `n` values to hold at once."""
    return max(1, min(256, 2**19 // n))


def shuffled_count(
    runs: float,
    simulate: Callable[[np.random.Generator, int], Floats],
    n: int,
    alternative: str,
    resampling: Resampling,
) -> RunCountResult:
    signs = np.array({"less": [-1], "greater": [1], "two-sided": [1, -1]}[alternative])
    both = resampling.until_decided(
        lambda stream, size: simulate(stream, size)[:, None] * signs,
        runs * signs,
        batch=shuffle_batch(n),
        cost=20 * n,
    )
    null = signs[0] * both[:, 0]
    tails = sampled_pvalue(-null, -runs), sampled_pvalue(null, runs)
    # Equal counts leave a variance of rounding error.
    mean, variance = float(null.mean()), float(null.var())
    judged = judge_count(runs, n, (mean, round(variance, 12)), "permutation", alternative, tails)
    return replace(judged, variance=variance, n_resamples=len(null))
