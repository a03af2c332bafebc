"""A repeating pattern: finding its period, and fitting its shape."""

import numpy as np
from scipy.fft import rfft
from scipy.ndimage import median as labelled_median

from ..base.arrays import Floats
from .boxes import median, robust_size, running_mean, running_median

LEAST_CYCLES = 3
STRONG = 0.25  # the share of the variance about the trend that a cycle must explain


class _Folding:
    """Straight lines between knots around the cycle. Whole periods get a knot for each point."""

    def __init__(self, places: Floats, period: float, most_knots: int = 2**62) -> None:
        self.size = int(np.ceil(period - 1e-9))
        if abs(period - self.size) > 1e-9 or (places % 1).any():
            self.size = min(max(self.size, min(32, len(places) // 10)), len(places) // 3)
        self.size = min(self.size, most_knots)
        knots = np.round(places / period % 1 * self.size, 6)
        self.lower, self.share = knots.astype(np.int64) % self.size, knots % 1
        self.upper = (self.lower + 1) % self.size

    def at_points(self, table: Floats) -> Floats:
        return table[self.lower] * (1 - self.share) + table[self.upper] * self.share

    def means(self, values: Floats, weights: Floats) -> Floats:
        def totals(terms: Floats) -> Floats:
            lower = np.bincount(self.lower, terms * (1 - self.share), self.size)
            return np.add(
                lower, np.bincount(self.upper, terms * self.share, self.size), dtype=float
            )

        return totals(values * weights) / (totals(weights) + 1e-9)

    def medians(self, values: Floats) -> Floats:
        nearest, table = np.where(self.share < 0.5, self.lower, self.upper), np.zeros(self.size)
        filled = np.unique(nearest)
        table[filled] = labelled_median(values, nearest, filled)
        return table


def fit_cycle(values: Floats, places: Floats, period: float, most_knots: int = 2**62) -> Floats:
    """The pattern at each point. What departs far from it in one cycle has no say in it."""
    folding, span = _Folding(places, period, most_knots), _points_in(places, period)
    table = folding.medians(values - running_mean(values, span))
    for _ in range(4):
        left = values - folding.at_points(table)
        left -= running_median(left, max(span, 25))
        weights = np.clip(2 - np.abs(left) / (2.5 * robust_size(left) + 1e-100), 0, 1)
        table += folding.means(left, weights)
    cycle = folding.at_points(table)
    return cycle - cycle.mean()


def noise_pattern(differences: Floats, places: Floats, period: float) -> Floats:
    """How the size of the noise varies around the cycle, if it plainly does; else all ones."""
    folding, ones = _Folding(places, period, max(1, len(places) // 150)), np.ones(len(places))
    sizes = np.abs(differences)
    pattern = folding.at_points(folding.means(sizes.clip(max=np.quantile(sizes, 0.98)), ones))
    if not pattern.max() > 2 * pattern.min():
        return ones
    return np.maximum(pattern / pattern.mean(), 0.1)


def find_period(values: Floats, places: Floats) -> float | None:
    """The period of a strong cycle, in the units of `places`."""
    extent = places.max() - places.min()
    if extent < 2 * LEAST_CYCLES:
        return None
    frequency, share = _sharpest_line(values, places, extent)
    if not frequency:
        return None
    period = extent / frequency
    # Long enough to tell a period, and short enough to try many.
    kept = np.abs(places - places[0]) <= max(20_000, 40 * period)
    values, places = values[kept], places[kept]
    cycles = np.ptp(places) / period

    def unexplained(period: float, span: float) -> float:
        folding = _Folding(places, period)
        cycle, ones = np.zeros(len(values)), np.ones(len(values))
        for _ in range(3):  # the trend and the cycle in turn
            swings = values - running_mean(values - cycle, _points_in(places, span))
            cycle += folding.at_points(folding.means(swings - cycle, ones))
        left, total = swings - cycle, swings.var() + 1e-300
        left = left.clip(*np.quantile(left, [0.025, 0.975]))
        return float(left.var() / total / max(1 - folding.size / len(left), 0.1))

    def tuned(period: float, drift: float) -> float:
        tried = (period * (1 + np.linspace(-drift, drift, 11) / cycles)).tolist()
        best = min(tried, key=lambda other: unexplained(other, period))
        whole = float(max(2, round(best)))
        return whole if unexplained(whole, period) < 1.04 * unexplained(best, period) else best

    period = base = tuned(tuned(period, 0.1), 0.02)
    # The strongest line may be a day, where the whole pattern is a week.
    for multiple in range(2, min(12, int(cycles / (LEAST_CYCLES + 1))) + 1):
        longer = multiple * base
        if unexplained(longer, longer) < 0.8 * unexplained(period, longer):
            period = longer
    if period != base:
        period = tuned(period, 0.02)
    # A cycle that drifts does not fold well, and one of sharp pulses is not one line.
    return period if max(share, 1 - unexplained(period, period)) > STRONG else None


def _sharpest_line(values: Floats, places: Floats, extent: float) -> tuple[float, float]:
    """The strongest line that towers over its neighbours: its cycles and its share of the power."""
    order = np.argsort(places, kind="stable")
    grid = np.linspace(places.min(), places.max(), min(round(extent), 4 * len(values)), False)
    even = np.interp(grid, places[order], values[order].clip(*np.quantile(values, [0.005, 0.995])))
    power = np.abs(rfft((even - even.mean()) * np.hanning(len(even)))) ** 2 + 1e-300
    power = np.append(power, power[-2])
    tops = 1 + np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:]))
    tops = tops[tops > LEAST_CYCLES]
    for top in tops[np.argsort(-power[tops] * tops)[:20]].tolist():
        sides = power[max(1, top // 2 - 1) : top - 1], power[top + 2 : 2 * top + 8]
        beside = max(median(side) for side in sides if len(side))
        if power[top] > 1.9 * (4 + np.log(len(even))) * beside:
            before, own, after = np.log(power[top - 1 : top + 2])
            line = power[top - 1 - top // 10 : top + 2 + top // 10]
            share = (line.sum() - len(line) * beside) / power[top // 2 :].sum()
            return top + float((before - after) / (2 * (before - 2 * own + after))), float(share)
    return 0.0, 0.0


def _points_in(places: Floats, period: float) -> int:
    return max(2, round(period * (len(places) - 1) / np.ptp(places)))
