"""The variance-stabilising transform: a Box-Cox power, measured from the series' own lower end."""

from dataclasses import dataclass

import numpy as np
from scipy.special import boxcox1p, inv_boxcox1p

from ..base.arrays import Bools, Floats
from .boxes import robust_size

TRIM = 0.01  # of the points at each extreme, which have no say in the fit
MOST_TRIPLES = 4000
LEAST_GAIN = 6.0  # in log-likelihood; normal noise gains as much in under one series in 100
POWERS = (0, 1 / 3, 1 / 2)  # which suit lognormal, gamma and Poisson noise
KNEES = np.geomspace(0.003, 10, 15)  # in distances from the origin to the median
STUCK = 30  # equal values in a row, which tell of the sensor and not of the noise at that level
LAGS = (1, 2, 4, 8)
LEVELLED = 1.2  # the growth of differences, as the lag doubles, under which noise has forgotten


@dataclass(frozen=True)
class Transform:
    """((1 + u)^power - 1) / power of u = (y - origin) / knee, and u itself where that is negative.

    A negative `knee` puts the origin at the upper end, for noise that is skewed downwards.
    """

    origin: float
    knee: float
    power: float = 1.0

    @classmethod
    def for_counts(cls) -> "Transform":
        """Anscombe's root."""
        return cls(0.0, 3 / 8, 0.5)

    @classmethod
    def fitted(
        cls, values: Floats, free: Bools, least: float, lag: int | None
    ) -> "Transform | None":
        """The one under which second differences of the `free` points are likeliest, as normal.

        Differences see no trend. Taken over a `lag` at which the noise has forgotten itself,
        they show its skew as well as its growth with the level.
        """
        if not free.any():
            return None
        shares = [TRIM / 5, TRIM, 0.5, 1 - TRIM, 1 - TRIM / 5]
        lowest, low, middle, high, highest = np.quantile(values[free], shares).tolist()
        usable = free & (low < values) & (values < high) & ~_stuck(values)
        memory = _memory(values, usable)
        triples = _triples(values, usable, lag or memory or 1)
        if not low < middle < high or not len(triples):
            return None

        def likelihood(transform: Transform) -> float:
            bends = np.abs(np.diff(transform.forward(triples), 2)).ravel()
            size = np.sqrt(np.mean(np.minimum(bends, 6 * np.median(bends)) ** 2))
            return float(transform._log_slopes(triples).mean() - np.log(size + 1e-300))

        straight = cls(middle, high - low)
        origin, outer = (low, lowest) if _grows_upwards(triples) else (high, highest)
        least = max(least, abs(origin - outer))
        knees = [knee for knee in (KNEES * (middle - origin)).tolist() if abs(knee) > least]
        bent = [cls(origin, knee, power) for knee in knees for power in POWERS]
        best = max(bent, key=likelihood, default=straight)
        gain = (likelihood(best) - likelihood(straight)) * len(triples) / (memory or LAGS[-1])
        return best if gain > LEAST_GAIN else None

    def forward(self, values: Floats) -> Floats:
        heights = (values - self.origin) / self.knee
        if self.power != 1:
            heights = boxcox1p(np.maximum(heights, 0), self.power) + np.minimum(heights, 0)
        return heights * np.sign(self.knee)

    def back(self, stabilised: Floats) -> Floats:
        heights = stabilised * np.sign(self.knee)
        if self.power != 1:
            heights = inv_boxcox1p(heights.clip(0, 700), self.power) + np.minimum(heights, 0)
        return heights * self.knee + self.origin

    def _log_slopes(self, values: Floats) -> Floats:
        heights = np.maximum((values - self.origin) / self.knee, 0)
        return (self.power - 1) * np.log1p(heights) - np.log(abs(self.knee))


def _stuck(values: Floats) -> Bools:
    runs = np.cumsum(np.diff(values, prepend=values[0]) != 0)
    return np.bincount(runs)[runs] >= STUCK


def _triples(values: Floats, usable: Bools, lag: int) -> Floats:
    firsts = np.flatnonzero(usable[: -2 * lag] & usable[lag:-lag] & usable[2 * lag :])
    return values[firsts[:: 1 + len(firsts) // MOST_TRIPLES, None] + lag * np.arange(3)]


def _memory(values: Floats, usable: Bools) -> int | None:
    """The lag at which differences stop growing. Noise that never forgets has no skew to show."""
    bends = [np.diff(_triples(values, usable, lag), 2).ravel() for lag in (*LAGS, 2 * LAGS[-1])]
    sizes = [robust_size(part) for part in bends if len(part)]
    pairs = zip(LAGS, sizes, sizes[1:], strict=False)
    return next((lag for lag, size, wider in pairs if wider < LEVELLED * size), None)


def _grows_upwards(triples: Floats) -> bool:
    levels, bends = triples.mean(axis=1), np.abs(np.diff(triples, 2).ravel())
    return bool(np.mean(np.where(levels > np.median(levels), bends, -bends)) >= 0)
