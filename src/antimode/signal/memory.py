"""How long the noise remembers, from white noise through 1/f noise and walks to smooth swings.

A memory is the filter ((1 - phi B) / (1 - theta B)) ** d that makes the noise white, where B
steps back by one point.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.fft import irfft, rfft

from ..base.arrays import Floats
from ..base.compiling import kernel
from ..base.laziness import cached_property

# 1 - phi and 1 - theta. Steps of half an octave miss no deviation by more than a fifth.
_FADINGS = 2 ** (-np.arange(-1, 12) / 2)
# Rows of phi, theta and d, white noise first. Noise is never taken to be calmer than white.
MEMORIES = np.array(
    [
        (0, 0, 1),
        *((1 - a, 1 - b, 1) for a in [*_FADINGS[1:], 0] for b in _FADINGS if b > a),
        *((1, 1 - b, d) for d in (0.15, 0.3, 0.45, 0.6, 0.8, 2) for b in _FADINGS[1::2]),
    ]
)
FIRST_ORDER = int(np.count_nonzero(MEMORIES[:, 2] == 1))


@dataclass(frozen=True)
class Memory:
    """A row of `MEMORIES`, for noise whose innovations have these `sizes`."""

    row: int
    sizes: Floats

    @classmethod
    def fitted(cls, values: Floats, sizes: Floats, least: float) -> "Memory":
        """By restricted likelihood about a line. `least` is added to the sum of squares."""
        n, weights = len(values), sizes**-2
        filters = _filters(_padded(n))
        own = np.empty((n, len(MEMORIES)))
        phi, theta = MEMORIES[:FIRST_ORDER, :2].T.copy()
        _first_order(values.copy(), phi, theta, own)
        spectrum = rfft(values, _padded(n))
        own[:, FIRST_ORDER:] = irfft(filters.spectra[FIRST_ORDER:] * spectrum)[:, :n].T
        ll, ls, ss, lo, so, oo = sums = np.zeros((6, len(MEMORIES)))
        _weighted_products(filters.steps, filters.slopes, own, weights, sums)
        ss, so = ss - ls**2 / ll, so - ls * lo / ll
        misfits = np.maximum(oo - lo**2 / ll - so**2 / ss, 0) + least
        return cls(int(np.argmin((n - 2) * np.log(misfits) + np.log(ll * ss))), sizes)

    def whiten(self, rows: Floats) -> Floats:
        return self._filtered(rows, self._spectrum) / self.sizes

    def unwhiten_weights(self, rows: Floats) -> Floats:
        """The weights on a series that give what `rows` give on its whitened form."""
        return self._filtered(rows / self.sizes, self._spectrum.conj())

    @cached_property
    def step(self) -> Floats:
        """What the filter makes of a step, from its first point on."""
        return _filters(_padded(len(self.sizes))).steps[: len(self.sizes), self.row].copy()

    @cached_property
    def _spectrum(self) -> Floats:
        return _filters(_padded(len(self.sizes))).spectra[self.row]

    def _filtered(self, rows: Floats, spectrum: Floats) -> Floats:
        n = len(self.sizes)
        return irfft(rfft(rows, _padded(n)) * spectrum)[..., :n] if self.row else rows


@dataclass(frozen=True)
class _Filters:
    spectra: Floats  # a row for each memory, where the others have a column
    steps: Floats
    slopes: Floats


def _padded(n: int) -> int:
    """A length at which no filter wraps around."""
    return 2 ** (2 * n - 1).bit_length()


@cache
def _filters(size: int) -> _Filters:
    lags, (phi, theta, d) = np.arange(size // 2), MEMORIES.T[..., None]
    powers = np.cumprod(np.where(lags, (lags - 1 - d) / np.maximum(lags, 1) * phi, 1), axis=1)
    roots = np.cumprod(np.where(lags, (lags - 1 + d) / np.maximum(lags, 1) * theta, 1), axis=1)
    weights = irfft(rfft(powers, size) * rfft(roots, size))[:, : size // 2]
    steps = np.cumsum(weights.T.copy(), axis=0)
    return _Filters(rfft(weights, size), steps, np.cumsum(steps, axis=0))


@kernel
def _first_order(values: Floats, phi: Floats, theta: Floats, columns: Floats) -> None:
    """The values under each filter whose d is 1, which is a recursion and needs no transform."""
    for memory in range(len(phi)):
        columns[0, memory] = values[0]
    for at in range(1, len(values)):
        now, before, last, own = values[at], values[at - 1], columns[at - 1], columns[at]
        for memory in range(len(phi)):
            own[memory] = now - phi[memory] * before + theta[memory] * last[memory]


@kernel
def _weighted_products(
    levels: Floats, slopes: Floats, owns: Floats, weights: Floats, sums: Floats
) -> None:
    for at in range(len(weights)):
        for memory in range(sums.shape[1]):
            level, slope, own = levels[at, memory], slopes[at, memory], owns[at, memory]
            sums[0, memory] += weights[at] * level * level
            sums[1, memory] += weights[at] * level * slope
            sums[2, memory] += weights[at] * slope * slope
            sums[3, memory] += weights[at] * level * own
            sums[4, memory] += weights[at] * slope * own
            sums[5, memory] += weights[at] * own * own
