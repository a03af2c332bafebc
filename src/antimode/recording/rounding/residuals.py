"""Each cell's count less what its neighbours predict: the mark of recording, not of shape.

A slope, a cliff, a hole of several cells and a top or valley with shoulders are all shape, and
leave no residual. Heaps, combs, piles and repeated rows are one cell wide, and do.
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Floats, Ints

# Of three Poisson counts with one mean and the sum s, the middle one's distance from their
# median has about this mean square, times s. It is exactly s / 3 for sums of 1 and 2.
MEAN_SQUARE = 0.27
# The variance of that square over its mean squared, with its neighbours' covariance.
SQUARE_VARIANCE = 5.0
SHOULDERS = 3  # times the copies of the cells beyond them


@dataclass(frozen=True)
class Residuals:
    """Each cell's `excess` in copies, negative for a shortfall, and its `variance` by chance."""

    excess: Floats
    variance: Floats

    @classmethod
    def of(cls, counts: Floats) -> "Residuals":
        """The counts are those of consecutive cells. The first and last have no residual."""
        padded = np.concatenate([[0, counts[0]], counts, [counts[-1], 0]])
        far_left, left, right, far_right = (padded[at : at + len(counts)] for at in (0, 1, 3, 4))
        # Where the neighbours' own slopes lead.
        top = np.sqrt(left * right * _rise(far_left, left) * _rise(far_right, right))
        bottom = np.sqrt(left * right / _rise(left, far_left) / _rise(right, far_right))
        top, bottom = top.clip(np.maximum(left, right)), bottom.clip(max=np.minimum(left, right))
        total = left + counts + right
        total[[0, -1]] = 0
        excess = counts - counts.clip(bottom, top)
        variance = total * np.where(total < 2.5, 1 / 3, MEAN_SQUARE)
        excess[_narrow_modes(counts, np.flatnonzero(excess > 2 * np.sqrt(variance)))] = 0
        return cls(excess, variance)

    @property
    def scores(self) -> Floats:
        return self.excess / np.sqrt(self.variance + 1e-9)

    @property
    def dispersion(self) -> float:
        """How many times more the counts vary than independent draws would."""
        return float(self.excess @ self.excess / (self.variance.sum() + 1e-9))

    @property
    def evidence(self) -> float:
        """That dispersion as a normal score, by Wilson and Hilferty's cube root."""
        total = self.variance.sum()
        # Small counts are skewed, which the second term allows for.
        noise = SQUARE_VARIANCE * self.variance @ self.variance + total / 2 + 1e-9
        return float(3 * (np.cbrt(self.dispersion) - 1) * total / np.sqrt(noise))


def has_shoulders(counts: Floats) -> Bools:
    """Which cells the counts plainly rise towards from both sides."""
    padded = np.pad(counts, 2)
    return (_rise(padded[:-4], padded[1:-3]) > 1) & (_rise(padded[4:], padded[3:-1]) > 1)


def is_valley(counts: Floats) -> Bools:
    """Which cells have neighbours plainly lower than the curve of the four beyond leads to."""
    padded = np.pad(counts, 3)
    near, middle, far = (padded[3 - k : -3 - k] + padded[3 + k :][: len(counts)] for k in (1, 2, 3))
    expected = (middle + far) / 2 * _rise(far, middle)
    return expected - near > 2 * np.sqrt(expected / 2 + near)


def _narrow_modes(counts: Floats, tall: Ints) -> Ints:
    """Of the `tall` cells, those whose shoulders show once all are pooled."""
    far, near = (
        np.where(tall >= away, counts[tall - away], 0)
        + np.where(tall + away < len(counts), counts.take(tall + away, mode="clip"), 0)
        for away in (2, 1)
    )
    are_modes = _rise(far.sum(), near.sum()) > SHOULDERS and np.mean(near > 2 * far) > 0.66
    return tall[(near >= 2 * far) & are_modes]


def _rise(low: Floats, high: Floats) -> Floats:
    """The ratio of two counts, less what chance could have added, and at least 1."""
    return np.maximum((high - 1.5 * np.sqrt(high)) / (low + 1.5 * np.sqrt(low) + 0.5), 1)
