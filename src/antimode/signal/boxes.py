"""Means over stretches of a series, and robust sizes of what is left."""

import math
from typing import Any

import numpy as np
from scipy.ndimage import median_filter

from ..base.arrays import Floats
from ..base.compiling import kernel

MAD_OF_NORMAL = 0.6745
# The root mean square of a standard normal that is clipped at 2.5.
_CLIP, _CLIPPED_SIZE = 2.5, 0.9887


class Boxes:
    """The mean of any stretch, in constant time. A stretch is cut short at the series' ends."""

    def __init__(self, values: Floats) -> None:
        self.n = len(values)
        self.totals = np.zeros(self.n + 1)
        self.totals[1:] = values
        _accumulate(self.totals)

    def mean(self, start: Any, stop: Any) -> Any:
        start = np.minimum(np.maximum(start, 0), self.n - 1)
        stop = np.minimum(np.maximum(stop, start + 1), self.n)
        return (self.totals[stop] - self.totals[start]) / (stop - start)

    def means(self, starts: range, width: int) -> Floats:
        """The same, far sooner, for stretches of one width at even steps."""
        means = np.empty(len(starts))
        _even_means(self.totals, starts.start, starts.step, int(width), means)
        return means


@kernel
def _accumulate(totals: Floats) -> None:
    """Three times as fast as NumPy's."""
    total = 0.0
    for at in range(len(totals)):
        total += totals[at]
        totals[at] = total


@kernel
def _even_means(totals: Floats, first: int, stride: int, width: int, means: Floats) -> None:
    for at in range(len(means)):
        start = min(max(first + at * stride, 0), len(totals) - 2)
        stop = min(max(first + at * stride + width, start + 1), len(totals) - 1)
        means[at] = (totals[np.uint64(stop)] - totals[np.uint64(start)]) / (stop - start)


def running_mean(values: Floats, width: int) -> Floats:
    if width <= 1:
        return values
    return Boxes(values).means(range(-(width // 2), len(values) - width // 2), width)


def quantile(values: Floats, share: float) -> float:
    """As NumPy's, which takes several times as long over its checks and its second selection."""
    place = share * (len(values) - 1)
    ordered = np.partition(values, below := int(place))
    low = float(ordered[below])
    return (
        low + (place - below) * (float(ordered[below + 1 :].min()) - low) if place > below else low
    )


def median(values: Floats) -> float:
    return quantile(values, 0.5)


def without_units(values: Floats) -> Floats:
    """From their median, in shares of their range."""
    return (values - median(values)) / (np.ptp(values) or 1)


def robust_size(values: Floats) -> float:
    """The deviation from 0 of normal values, unmoved by a minority of far larger ones."""
    sizes = np.abs(values[:: 1 + len(values) // 100_000])
    size = median(sizes) / MAD_OF_NORMAL
    for _ in range(2):
        clipped = np.minimum(sizes, _CLIP * size)
        size = math.sqrt(np.square(clipped, out=clipped).sum() / len(sizes)) / _CLIPPED_SIZE
    return size


def running_median(values: Floats, width: int) -> Floats:
    """Of short blocks' means, so any width is quick. A trend is carried on past the ends."""
    n, block = len(values), max(1, width // 25)
    starts = np.arange(0, n, block)
    means = Boxes(values).means(range(0, n, block), block)
    half = min(width // block, len(means)) // 2
    if half < 2:
        return running_mean(values, width)

    def beyond(inward: Floats) -> Floats:
        near, far = median(inward[:half]), median(inward[half : 2 * half])
        return 2 * (near + (near - far) / 2) - inward[:half]

    padded = np.concatenate([beyond(means)[::-1], means, beyond(means[::-1])])
    medians = median_filter(padded, 2 * half + 1)[half:-half]
    return np.interp(np.arange(n), starts + (block - 1) / 2, medians)
