"""How long the noise remembers, from white noise through 1/f noise and walks to smooth swings.

A memory is the filter ((1 - phi B) / (1 - theta B)) ** d that makes the noise white, where B
steps back by one point.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.fft import irfft, rfft

from ..base.arrays import Floats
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
        own = irfft(filters.spectra * rfft(values, _padded(n)))[:, :n]
        level, slope = filters.steps[:, :n], filters.slopes[:, :n]
        ll, ls, ss, lo, so, oo = (
            (a * b) @ weights
            for a, b in (
                (level, level),
                (level, slope),
                (slope, slope),
                (level, own),
                (slope, own),
                (own, own),
            )
        )
        ss, so = ss - ls**2 / ll, so - ls * lo / ll
        misfits = np.maximum(oo - lo**2 / ll - so**2 / ss, 0) + least
        return cls(int(np.argmin((n - 2) * np.log(misfits) + np.log(ll * ss))), sizes)

    def whiten(self, rows: Floats) -> Floats:
        return self._filtered(rows, self._spectrum) / self.sizes

    def unwhiten_weights(self, rows: Floats) -> Floats:
        """The weights on a series that give what `rows` give on its whitened form."""
        return self._filtered(rows / self.sizes, self._spectrum.conj())

    @property
    def step(self) -> Floats:
        """What the filter makes of a step, from its first point on."""
        return _filters(_padded(len(self.sizes))).steps[self.row, : len(self.sizes)]

    @cached_property
    def _spectrum(self) -> Floats:
        return _filters(_padded(len(self.sizes))).spectra[self.row]

    def _filtered(self, rows: Floats, spectrum: Floats) -> Floats:
        n = len(self.sizes)
        return irfft(rfft(rows, _padded(n)) * spectrum)[..., :n] if self.row else rows


@dataclass(frozen=True)
class _Filters:
    spectra: Floats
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
    steps = np.cumsum(weights, axis=1)
    return _Filters(rfft(weights, size), steps, np.cumsum(steps, axis=1))
