"""Signals with the same correlated noise as the user's, but none of its features."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.compiling import kernel

MOST_ORDER = 30
# The 1 % point of Dickey and Fuller's statistic with a constant (Fuller 1976). Short of it,
# the signal may be a random walk, and a stationary fit would make its wandering look real.
UNIT_ROOT = -3.43
FITTED = 50_000  # points used to choose the model


@dataclass(frozen=True)
class Noise:
    """An autoregression, of the signal itself or of its steps, with its residuals."""

    coefficients: Floats
    residuals: Floats
    centred: Floats
    mean: float
    integrated: bool

    @classmethod
    def fit(cls, values: Floats) -> "Noise":
        series = (values - values.mean()) / np.ptp(values)
        integrated = _may_wander(series[:: max(1, len(series) // FITTED)])
        series = np.diff(series) if integrated else series
        centred = series - series.mean()
        coefficients = burg(centred)
        residuals = np.convolve(centred, np.append(1, -coefficients), "valid")
        residuals = _tame_extremes(residuals - residuals.mean())
        # Residuals are smaller than the true shocks by the share of the data that the fit used.
        residuals *= np.sqrt(len(residuals) / max(1, len(residuals) - len(coefficients) - 1))
        return cls(coefficients, residuals, centred, float(series.mean()), integrated)

    @property
    def description(self) -> str:
        order = len(self.coefficients)
        if self.integrated:
            return f"a random walk with AR({order}) steps" if order else "a random walk"
        return f"AR({order}) noise" if order else "white noise"

    def draw(self, rng: np.random.Generator) -> Floats:
        order, n = len(self.coefficients), len(self.centred)
        # It starts from a stretch of the signal, and forgets that during a run-in.
        size = order + min(n, 200) + n
        series = self.residuals[rng.integers(len(self.residuals), size=size)]
        if order:
            start = rng.integers(n - order + 1)
            series[:order] = self.centred[start : start + order]
            _recur(series, self.coefficients)
        return np.cumsum(np.append(0, series[-n:] + self.mean)) if self.integrated else series[-n:]


def burg(centred: Floats) -> Floats:
    """Burg's autoregression, which is always stable, at the order that AIC prefers."""
    n = len(centred)
    forward, backward = centred[1:], centred[:-1]
    best = coefficients = np.zeros(0)
    log_variance = least = 0.0
    for order in range(1, min(MOST_ORDER, n // 8) + 1):
        energy = forward @ forward + backward @ backward
        if energy <= 1e-20 * n:  # nothing is left but rounding error
            break
        reflection = np.clip(2 * (forward @ backward) / energy, -1 + 1e-12, 1 - 1e-12)
        coefficients = np.append(coefficients - reflection * coefficients[::-1], reflection)
        forward, backward = (
            (forward - reflection * backward)[1:],
            (backward - reflection * forward)[:-1],
        )
        log_variance += float(np.log1p(-(reflection**2)))
        if (criterion := n * log_variance + 2 * order) < least:
            best, least = coefficients, criterion
    return best


def _may_wander(series: Floats) -> bool:
    """Whether the augmented Dickey–Fuller test, with lags chosen by BIC, leaves a unit root."""
    steps = np.diff(series)
    most = min(MOST_ORDER // 2, len(steps) // 10)
    rows = len(steps) - most
    lagged = [steps[most - lag : len(steps) - lag] for lag in range(1, most + 1)]
    design = np.column_stack([np.ones(rows), series[most:-1], *lagged, steps[most:]])
    triangle: Any = np.linalg.qr(design, mode="r")
    # Entry k is the sum of squares that the first k + 2 columns leave unexplained.
    unexplained = np.cumsum(triangle[::-1, -1] ** 2)[::-1][2:] + 1e-24 * rows
    size = 2 + int(np.argmin(rows * np.log(unexplained) + np.log(rows) * np.arange(most + 1)))
    inverse = np.linalg.pinv(triangle[:size, :size], 1e-10)
    pull = inverse[1] @ triangle[:size, -1]
    error = np.sqrt(unexplained[size - 2] / (rows - size) * (inverse[1] @ inverse[1]))
    return bool(pull >= UNIT_ROOT * error)


def _tame_extremes(residuals: Floats) -> Floats:
    """Pull in a residual that even a power-law tail, fitted to the next largest, cannot explain.

    Otherwise a lone spike would be resampled into the surrogates, and explain itself away.
    """
    sizes = np.abs(residuals)
    count = min(len(sizes) // 4, max(10, len(sizes) // 20))
    top = np.sort(sizes)[::-1][: count + 2]
    if count < 5 or top[-1] <= 1e-9 * top[0]:
        return residuals
    # Hill's estimate of the tail's weight, and the lead that its largest value takes 1 time in 200.
    weight = np.log(top[1:-1] / top[-1]).mean()
    limit = top[1] * 200**weight
    return residuals.clip(-limit, limit)


@kernel
def _recur(series: Floats, coefficients: Floats) -> None:
    for i in range(len(coefficients), len(series)):
        total = series[i]
        for lag in range(len(coefficients) - 1, -1, -1):
            total += coefficients[lag] * series[i - 1 - lag]
        series[i] = total
