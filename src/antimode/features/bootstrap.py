"""The step bootstrap of a peak's or a flat's height: the paper's Listing 2."""

from collections import defaultdict
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.options import one_of
from ..base.pvalues import TIE_WEIGHTS, Resampling
from ..base.rounding import Trace, as_trace
from ..base.seeds import Seed
from .heights import HeightResult, NullHeights, peak_height, trace_and_span
from .peaks import Peak
from .walks import walk

BOOTSTRAPS = 15_000
Span = tuple[int, int]


def peak_bootstrap_test(
    y: Any,
    start: Any,
    stop: int | None = None,
    *,
    pool: Any = None,
    n_resamples: int = BOOTSTRAPS,
    ties: str = "half",
    rng: Seed = None,
    workers: int | None = None,
    nan_policy: str = "raise",
) -> HeightResult:
    """Test whether a peak is higher than random walks of as many of the signal's steps.

    Parameters
    ----------
    y : array-like
        The signal, in order.
    start, stop : int, or a found feature alone
        The peak is `y[start:stop]`. A found peak is measured over its support, or over its whole
        span if the support has under 4 points.
    pool : array-like, optional
        The steps to draw from; by default all steps of `y`.
    n_resamples : int
        The number of walks.
    ties : {"half", "full"}
        How much a simulated height that equals the observed one counts.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random numbers.
    workers : int, optional
        Threads; all cores by default. The result does not depend on it.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out. Indices still refer to the input.

    Returns
    -------
    HeightResult
        The peak's height, and the share of the walks that are as high.

    References
    ----------
    .. [1] G. Kreider, "Runs and Bootstrap Tests For Signal Feature Significance", Listing 2.

    Examples
    --------
    >>> y = [0, 1] * 20 + [2, 3, 4, 5, 6, 5, 4, 3, 2] + [1, 0] * 20
    >>> peak_bootstrap_test(y, 38, 51, rng=0).pvalue < 0.15
    True
    """
    if isinstance(start, Peak) and stop is None:
        start, stop = measured_span(start)
    resampling = Resampling.of(n_resamples, rng, workers, least=1)
    trace, span = trace_and_span(y, start, stop, nan_policy)
    return bootstrap(trace, _pool(trace, pool), [span], [], resampling, ties)[0]


def flat_bootstrap_test(
    y: Any,
    start: Any,
    stop: int | None = None,
    *,
    pool: Any = None,
    n_resamples: int = BOOTSTRAPS,
    ties: str = "half",
    rng: Seed = None,
    workers: int | None = None,
    nan_policy: str = "raise",
) -> HeightResult:
    """Test whether a stretch is flatter than random walks of as many of the signal's steps.

    Parameters
    ----------
    y : array-like
        The signal, in order.
    start, stop : int, or a found feature alone
        The stretch is `y[start:stop]`, and its height is its range.
    pool, n_resamples, ties, rng, workers, nan_policy : optional
        As in `peak_bootstrap_test`.

    Returns
    -------
    HeightResult
        The stretch's height, and the share of the walks that are as flat.

    References
    ----------
    .. [1] G. Kreider, "Runs and Bootstrap Tests For Signal Feature Significance", Listing 2.

    Examples
    --------
    >>> y = [0, 5, 1, 7, 2, 9, 3] * 5 + [4] * 10
    >>> flat_bootstrap_test(y, 35, 45, rng=0).pvalue < 0.001
    True
    """
    resampling = Resampling.of(n_resamples, rng, workers, least=1)
    trace, span = trace_and_span(y, start, stop, nan_policy)
    return bootstrap(trace, _pool(trace, pool), [], [span], resampling, ties)[0]


def measured_span(peak: Peak) -> Span:
    if peak.support_stop - peak.support_start < 4:
        return peak.start, peak.stop
    return peak.support_start, peak.support_stop


def _pool(trace: Trace, pool: Any) -> Floats:
    if pool is None:
        return np.diff(trace.values)
    return as_trace(pool, minimum=1, name="pool").values


def bootstrap(
    trace: Trace,
    pool: Floats,
    peaks: list[Span],
    flats: list[Span],
    resampling: Resampling,
    ties: str,
) -> list[HeightResult]:
    """The tests of all peaks, then of all flats, from one set of walks."""
    one_of("ties", ties, TIE_WEIGHTS)
    spans = [*peaks, *flats]
    if not spans:
        return []
    by_steps = defaultdict(list)
    for index, (start, stop) in enumerate(spans):
        by_steps[stop - start - 1].append(index)
    # The median, so that one huge value does not blur every comparison.
    step_error = 2 * float(np.median(trace.errors[:: 1 + len(trace.errors) // 10_000]))
    results = {}
    for steps, walks in walk(pool, by_steps, resampling, lows=bool(flats)):
        nulls: dict[bool, NullHeights] = {}
        for index in by_steps[steps]:
            is_peak, span = index < len(peaks), slice(*spans[index])
            if is_peak not in nulls:
                heights = walks.peak_heights() if is_peak else walks.ranges()
                nulls[is_peak] = NullHeights(heights, "bootstrap", "greater" if is_peak else "less")
            path, errors = trace.values[span], trace.errors[span]
            height = peak_height(path) if is_peak else np.ptp(path)
            tolerance = 2 * errors.max() + step_error * steps**0.5
            results[index] = nulls[is_peak].judge(height, path[-1] - path[0], tolerance, ties)
    return [results[index] for index in range(len(spans))]
