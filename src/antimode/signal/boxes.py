"""Means over stretches of a series, and robust sizes of what is left."""

from typing import Any

import numpy as np
from scipy.ndimage import median_filter

from ..base.arrays import Floats

MAD_OF_NORMAL = 0.6745
# The root mean square of a standard normal that is clipped at 2.5.
_CLIP, _CLIPPED_SIZE = 2.5, 0.9887


class Boxes:
    """The mean of any stretch, in constant time. A stretch is cut short at the series' ends."""

    def __init__(self, values: Floats) -> None:
        self.n = len(values)
        self.totals = np.concatenate([[0], np.cumsum(values)])

    def mean(self, start: Any, stop: Any) -> Any:
        start = np.minimum(np.maximum(start, 0), self.n - 1)
        stop = np.minimum(np.maximum(stop, start + 1), self.n)
        return (self.totals[stop] - self.totals[start]) / (stop - start)


def running_mean(values: Floats, width: int) -> Floats:
    if width <= 1:
        return values
    starts = np.arange(len(values)) - width // 2
    return Boxes(values).mean(starts, starts + width)


def without_units(values: Floats) -> Floats:
    """From their median, in shares of their range."""
    return (values - np.median(values)) / (np.ptp(values) or 1)


def robust_size(values: Floats) -> float:
    """The deviation from 0 of normal values, unmoved by a minority of far larger ones."""
    sizes = np.abs(values[:: 1 + len(values) // 100_000])
    size = float(np.median(sizes)) / MAD_OF_NORMAL
    for _ in range(2):
        size = float(np.sqrt(np.mean(np.minimum(sizes, _CLIP * size) ** 2))) / _CLIPPED_SIZE
    return size


def running_median(values: Floats, width: int) -> Floats:
    """Of short blocks' means, so any width is quick. A trend is carried on past the ends."""
    n, block = len(values), max(1, width // 25)
    starts = np.arange(0, n, block)
    means = Boxes(values).mean(starts, starts + block)
    half = min(width // block, len(means)) // 2
    if half < 2:
        return running_mean(values, width)

    def beyond(inward: Floats) -> Floats:
        near, far = np.median(inward[:half]), np.median(inward[half : 2 * half])
        return 2 * (near + (near - far) / 2) - inward[:half]

    padded = np.concatenate([beyond(means)[::-1], means, beyond(means[::-1])])
    medians = median_filter(padded, 2 * half + 1)[half:-half]
    return np.interp(np.arange(n), starts + (block - 1) / 2, medians)
