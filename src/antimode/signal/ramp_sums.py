"""The ramps that a level is built from, and their sums of products with any series."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.compiling import approximate_kernel, kernel
from .memory import Memory


@dataclass(frozen=True)
class Ramps:
    """All those to choose from. One leaves its first level at `start`, and may pass an end."""

    n: int
    starts: Ints
    widths: Ints

    @classmethod
    @lru_cache(maxsize=8)
    def of(cls, n: int, widest: int) -> "Ramps":
        widths = [2**power for power in range(widest.bit_length())]
        starts = [np.arange(min(1, 2 - w // 2 - w // 4), n, max(1, w // 8)) for w in widths]
        starts[0] = np.arange(1, n)
        return cls(n, np.concatenate(starts), np.repeat(widths, [len(part) for part in starts]))

    def shapes(self, chosen: list[int]) -> Floats:
        places = np.arange(1.0, self.n + 1) - self.starts[chosen, None]
        places /= self.widths[chosen, None]
        return places.clip(0, 1, out=places)

    def whitened(self, chosen: list[int], memory: Memory) -> Floats:
        """Each is the mean of the steps at its points, and what becomes of a step is known."""
        rows = np.empty((len(chosen), self.n))
        _whitened(self.starts[chosen], self.widths[chosen], memory.step, _slope(memory), rows)
        return np.divide(rows, memory.sizes, out=rows)

    def products(self, rows: Floats) -> Floats:
        """Of each row with each ramp."""
        products = np.empty((len(rows), len(self.starts)))
        own = np.ascontiguousarray(rows)
        _products(self.starts, self.widths, own, np.zeros(self.n + 1), products)
        return products

    def norms(self, memory: Memory) -> Floats:
        """Each whitened ramp's sum of squares."""
        norms, early = np.empty(len(self.starts)), np.flatnonzero(self.starts < 0).tolist()
        _norms(self.starts, self.widths, _slope(memory), memory.sizes**-2, np.empty(self.n), norms)
        norms[early] = np.square(self.whitened(early, memory)).sum(axis=1)
        return norms


def _slope(memory: Memory) -> Floats:
    return np.cumsum(memory.step)


@kernel
def _whitened(starts: Ints, widths: Ints, step: Floats, slope: Floats, rows: Floats) -> None:
    for ramp in range(len(starts)):
        first, stop, row = max(starts[ramp], 0), starts[ramp] + widths[ramp], rows[ramp]
        for at in range(len(row)):
            rise = slope[at - first] if at >= first else 0.0
            rise -= slope[at - stop] if at >= stop else 0.0
            row[at] = (rise + (first - starts[ramp]) * step[at]) / widths[ramp]


@kernel
def _products(starts: Ints, widths: Ints, rows: Floats, later: Floats, products: Floats) -> None:
    n = rows.shape[1]
    for row in range(len(rows)):
        total = 0.0
        for at in range(n - 1, -1, -1):
            total += rows[row, at]
            later[at] = later[at + 1] + total
        for ramp in range(len(starts)):
            first, stop = max(starts[ramp], 0), min(starts[ramp] + widths[ramp], n)
            within = later[np.uint64(first)] - later[np.uint64(stop)]
            products[row, ramp] = (within + (first - starts[ramp]) * total) / widths[ramp]


@approximate_kernel
def _norms(
    starts: Ints, widths: Ints, slope: Floats, weights: Floats, squares: Floats, norms: Floats
) -> None:
    """Of the ramps that start within the series. Those of one width come together."""
    for ramp in range(len(starts)):
        width, first = widths[ramp], max(starts[ramp], 0)
        if ramp == 0 or width != widths[ramp - 1]:
            for at in range(len(squares)):
                squares[at] = ((slope[at] - (slope[at - width] if at >= width else 0)) / width) ** 2
        own, total = weights[first:], 0.0
        for at in range(len(own)):
            total += own[at] * squares[at]
        norms[ramp] = total
