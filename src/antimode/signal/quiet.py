"""Whether a flat is quieter, or more level, than the series around it explains."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.pvalues import Resampling, could_cross
from .boxes import Boxes, median
from .scale import BLOCK, NoiseScale

# Noise may well be this many times smaller for a while, or from some point on.
FOR_A_WHILE, FOR_GOOD = 3, 10
NEIGHBOURS = 12  # blocks on each side
SIMULATED_BLOCKS = 512


def quiet_stretches(values: Floats, scale: NoiseScale, shortest: int) -> list[tuple[int, int]]:
    """The stretches whose noise is well below that on each side."""
    spans = list(pairwise(scale.edges))
    sizes = [median(scale.sizes[start:stop]) for start, stop in spans]
    beside, typical = [np.inf, *sizes, np.inf], median(scale.sizes)
    found: list[tuple[int, int]] = []
    for index, size in enumerate(sizes):
        if not size < min(beside[index], beside[index + 2]) < np.inf:
            continue
        # Neighbours that are nearly as quiet, as at the edge of the stretch, belong to it.
        first = last = index
        limit = min(max(2 * size, float(np.sqrt(size * typical)) / 2), typical / 2)
        while beside[first] < limit:
            first -= 1
        while beside[last + 2] < limit:
            last += 1
        start, stop = spans[first][0], spans[last][1]
        start = start and _edge(values, start, 1)
        stop = stop if stop == len(values) else _edge(values, stop, -1)
        if stop - start >= shortest and (not found or found[-1][1] <= start):
            found.append((start, stop))
    return found


def _edge(values: Floats, guess: int, inward: int) -> int:
    """The point near `guess` at which the size of the steps changes."""
    first = max(0, guess - 3 * BLOCK)
    steps = np.abs(np.diff(values[first : guess + 3 * BLOCK]))[::inward]
    if not steps.any():
        return guess
    counts = np.arange(1, len(steps))
    outer = np.cumsum(steps)[:-1]
    inner, least = np.maximum(steps.sum() - outer, 0), 1e-6 * steps.mean()
    costs = counts * np.log(outer / counts + least) + counts[::-1] * np.log(
        inner / counts[::-1] + least
    )
    loud = int(counts[costs.argmin()])
    return first + (loud if inward > 0 else len(steps) - loud + 1)


@dataclass
class Quietness:
    """`busy` marks the peaks and dips, beside which any stretch would look quiet."""

    values: Floats
    busy: Bools
    resampling: Resampling
    alpha: float
    n_drawn: int = 0
    doubtful: list[float] = field(default_factory=list)  # p-values that the seed decides

    def __post_init__(self) -> None:
        self._bends: dict[int, Floats] = {}

    def pvalue(self, start: int, stop: int) -> float:
        """The chance that noise like its neighbours', though smaller, is anywhere as quiet."""
        is_inner = start >= 3 * BLOCK and stop <= len(self.values) - 3 * BLOCK
        widths = [
            int(w) for w in 4 ** np.arange(8 if is_inner else 1) if 4 * BLOCK * w <= stop - start
        ]
        views = [self._compare(start, stop, width, is_inner) for width in widths or [1]]
        if not (quieter := [view for view in views if view[0] < view[1].mean()]):
            return 1.0
        own, pool, length, blocks = min(quieter, key=lambda view: view[0] / view[1].mean())
        size = min(blocks, max(SIMULATED_BLOCKS, 2 * length))

        def quietest(stream: np.random.Generator, count: int) -> Floats:
            totals = np.cumsum(stream.choice(pool, (count, size + 1)), axis=1)
            return -(totals[:, length:] - totals[:, :-length]).min(axis=1, keepdims=True) / length

        if own < pool.min():  # no draw could reach it, however many were made
            self.n_drawn = self.resampling.n_resamples
            return 0.0
        observed = np.array([-own - 1e-9 * pool.mean()])
        null = self.resampling.until_decided(quietest, observed, batch=32, cost=10 * size)
        reached, drawn = int(np.count_nonzero(null >= observed)), len(null)
        self.n_drawn = max(self.n_drawn, drawn)
        weight = len(views) * blocks / size  # of each draw that reaches it
        pvalue = min(1.0, (1 + reached * weight) / (1 + drawn))
        if reached and could_cross(pvalue, self.alpha, drawn / weight):
            self.doubtful.append(pvalue)
        return pvalue

    def _compare(
        self, start: int, stop: int, width: int, is_inner: bool
    ) -> tuple[float, Floats, int, int]:
        """The flat's unrest with its allowance, that of the calmest neighbour, and the blocks."""
        if width not in self._bends:
            self._bends[width] = _bends(self.values, width)
        own, size = self._bends[width], BLOCK * width
        first, last = -(-start // size), stop // size
        if last <= first:
            return 1.0, np.zeros(1), 1, 1
        is_free = self.busy[: len(own) * size].reshape(-1, size).sum(axis=1) == 0
        left, right = (
            own[part][is_free[part]] for part in (slice(start // size), slice(last + 1, None))
        )
        pools = [left[-NEIGHBOURS:], right[:NEIGHBOURS], np.concatenate([left, right])]
        # By medians, since a step or a burst nearby is not the neighbour's noise.
        pool = min((p for p in pools if len(p) >= 2), key=median, default=np.zeros(1))
        unrest = own[first:last].mean() * (FOR_A_WHILE if is_inner else FOR_GOOD)
        return float(unrest), np.minimum(pool, 2 * median(pool)), last - first, len(own)


def _bends(values: Floats, width: int) -> Floats:
    """In each block of boxes, the mean size of the second differences."""
    starts = np.arange(len(values) // (BLOCK * width) * BLOCK) * width
    means = values[: len(starts)] if width == 1 else Boxes(values).mean(starts, starts + width)
    bends = np.abs(np.diff(means.reshape(-1, BLOCK), 2)).mean(axis=1)
    return np.where(bends > 1e-11 * np.ptp(values), bends, 0)
