"""Whether values that lie some distance apart depend on each other, at any distance."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from ..base.arrays import Floats, Ints
from ..base.results import HypothesisTest
from .symbols import Symbols

MOST_KINDS = 16  # further symbols share these, which keeps every repeat
LEAST_CYCLES = 3  # for a lag to be called a period
NEARLY = 0.7  # of the strongest correlation, which a period must reach to be named in its place
LUCK = 6  # deviations of a correlation in random order; a repeat makes it vary more


@dataclass(frozen=True)
class LagResult(HypothesisTest):
    """The lag at which a sequence depends most plainly on itself.

    Attributes
    ----------
    statistic, pvalue : float
        The correlation there, and a bound on the chance of one as clear at any lag.
    lag : int
        How far apart the values lie.
    repeats : bool
        Whether the lag is a period: the sequence departs from itself and then agrees again.
    method : str
        What was compared: "symbols" or "ranks".
    """

    lag: int
    repeats: bool
    method: str

    title = "Any lag"
    statistic_name = "correlation"


def lag_test(symbols: Symbols | None, ranks: Symbols | None, alpha: float) -> LagResult | None:
    """By whichever of the two readings are given and vary."""
    readings = [(symbols, _of_symbols), (ranks, _of_ranks)]
    tests = [
        of(own, alpha) for own, of in readings if own and np.ptp(own.codes) and len(own.codes) > 3
    ]
    best = min(tests, key=lambda test: (test.pvalue, not test.repeats), default=None)
    return best and replace(best, pvalue=min(1.0, len(tests) * best.pvalue))


def _of_symbols(symbols: Symbols, alpha: float) -> LagResult:
    """A pair scores 1 if it matches, less what each of its symbols would match by chance."""
    codes = symbols.codes
    if len(symbols.alphabet) > MOST_KINDS:
        codes = (np.cumsum(symbols.counts() > 0) - 1)[codes] % MOST_KINDS
    counts = np.bincount(codes)
    kinds, shares = np.flatnonzero(counts), counts[counts > 0] / len(codes)
    scores = np.eye(len(kinds)) - shares - shares[:, None] + shares @ shares
    # With two symbols, the second says the same as the first.
    parts = list(zip(kinds, shares, strict=True))[len(kinds) == 2 :]
    sums = len(kinds) / len(parts) * _lag_sums(((codes == k) - s for k, s in parts), len(codes))
    variance, itself = float(shares @ scores**2 @ shares), float(1 - shares @ shares)
    return _judged(
        sums, len(codes), (variance, itself), (scores.min(), scores.max()), alpha, "symbols"
    )


def _of_ranks(ranks: Symbols, alpha: float) -> LagResult:
    counts = ranks.counts()
    levels = np.cumsum(counts) - counts / 2 - len(ranks.codes) / 2
    levels = levels / np.sqrt(counts @ levels**2 / len(ranks.codes))
    limits = levels.min() * levels.max(), float(np.abs(levels).max() ** 2)
    n = len(ranks.codes)
    return _judged(_lag_sums([levels[ranks.codes]], n), n, (1, 1), limits, alpha, "ranks")


def _lag_sums(series: Iterable[Floats], n: int) -> Floats:
    """Of the products at lags 1 to half of the length, over all the series."""
    size = scipy.fft.next_fast_len(n + n // 2, real=True)
    powers = np.zeros(size // 2 + 1)
    for values in series:
        spectrum = scipy.fft.rfft(values, size)
        powers += spectrum.real**2
        powers += spectrum.imag**2
    return scipy.fft.irfft(powers, size)[1 : n // 2 + 1]


def _judged(
    sums: Floats,
    n: int,
    moments: tuple[float, float],
    limits: tuple[float, float],
    alpha: float,
    method: str,
) -> LagResult:
    """`moments` are the variance of a pair's score, and the mean score of a value with itself."""
    (variance, itself), lags = moments, np.arange(1, len(sums) + 1)
    pairs = n - lags
    correlations = sums / pairs / itself
    # Short lags are the likelier ones, so lag h has a share of the allowance that falls as 1 / h.
    looks = 2 * lags * (1 / lags).sum()
    pvalues = np.ones(len(lags))
    at = np.flatnonzero(sums**2 > 4 * variance * pairs)  # no smaller sum can pass
    extremes = np.where(sums[at] > 0, limits[1], -limits[0])
    pvalues[at] = np.minimum(looks[at] * _tail(np.abs(sums[at]), pairs[at], variance, extremes), 1)
    best = int(np.lexsort((-(sums**2) / pairs, pvalues))[0])

    # What has not faded in between is no echo.
    echoes = correlations - np.maximum(np.minimum.accumulate(correlations), 0)
    is_period = (pvalues <= alpha) & (lags > 1) & (LEAST_CYCLES * lags <= n)
    lag, top = best, min(float(echoes[is_period].max(initial=0)), 1.0)
    repeats = top > 0 and top >= NEARLY * abs(correlations[best])
    if repeats:
        # Its multiples agree as well as the period does, and by luck somewhat better.
        luck = LUCK * np.sqrt(variance * (1 - top**2) / n) / itself
        lag = first = int((is_period & (echoes >= max(0.9 * top - luck, top / 3))).argmax())
        lag += int(correlations[first : first + first // 2 + 1].argmax())  # to the top of its crest
    return LagResult(
        statistic=float(np.clip(correlations[lag], -1, 1)),
        pvalue=float(pvalues[best]),
        lag=lag + 1,
        repeats=bool(repeats),
        method=method,
    )


def _tail(sums: Floats, pairs: Ints, variance: float, extremes: Floats) -> Floats:
    """As if each score were its extreme or else just under 0, which has the heaviest tail."""
    others = variance / extremes
    hits = np.clip((sums + pairs * others) / (extremes + others), 1e-9, pairs)
    return scipy.special.betainc(hits, pairs - hits + 1, others / (extremes + others))
