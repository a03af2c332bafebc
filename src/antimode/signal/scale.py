"""How large the noise is at each point: steady within stretches, with jumps between them."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import maximum_filter1d, median_filter
from scipy.special import ndtri

from ..base.arrays import Bools, Floats
from ..base.compiling import kernel
from .boxes import robust_size, running_mean

BLOCK = 8  # points
LEAST_BLOCKS = 3  # in a stretch; anything briefer is a feature, not a change in the noise
BLOCK_SCATTER = 0.38  # of the log of a block's size, in normal noise
SLIGHT_SWELL = 0.45  # of that scatter: what chance often makes over a few blocks


@dataclass(frozen=True)
class NoiseScale:
    sizes: Floats
    edges: list[int]  # of the stretches

    @classmethod
    def of(
        cls, values: Floats, least: float, free: Bools | None = None, pattern: Any = 1.0
    ) -> "NoiseScale":
        """From all points or the `free` ones. Rounding alone makes noise of size `least`.

        `pattern` is how the size is known to vary, as with the phase of a cycle.
        """
        differences = third_differences(values) / pattern
        n, count = len(values), max(1, len(values) // BLOCK)
        starts = np.arange(count) * BLOCK
        squares = np.add.reduceat(differences**2, starts) / np.diff(starts, append=n)
        logs = np.log(np.maximum(squares, least**2)) / 2
        free = np.ones(n, dtype=bool) if free is None else free
        if len(heard := np.flatnonzero(np.logical_and.reduceat(free, starts))):
            around = median_filter(logs[heard], 2 * LEAST_BLOCKS + 1, mode="mirror")
            # A spike or a step makes a block or two loud, and is no change in the noise.
            tamed = logs[heard].clip(around - 2 * BLOCK_SCATTER, around + 2 * BLOCK_SCATTER)
            logs = np.interp(np.arange(count), heard, around)
            logs[heard] = tamed
        scatter = max(BLOCK_SCATTER, robust_size(logs[2:] - logs[:-2]) / 2**0.5 if count > 9 else 0)
        edges = _changes(logs, scatter**2 * (12 + 3 * np.log(count)))
        fitted = np.concatenate([_line(logs[a:b], scatter) for a, b in pairwise(edges)])
        # The louder reading gets the doubt: of a swell too slight to be a stretch of its own,
        # and of a jump, whose place is known to a block or so.
        swell = running_mean(median_filter(logs - fitted, 5, mode="mirror"), 5)
        # Smooth noise swells by chance far more. White noise has a correlation of -0.75 here.
        swell *= differences[1:] @ differences[:-1] < -differences @ differences / 2
        raised = fitted + swell * np.clip(swell / (SLIGHT_SWELL * scatter) - 1, 0, 1)
        blocks = np.minimum(np.arange(n) // BLOCK, count - 1)
        sizes = np.exp(maximum_filter1d(raised, 3))[blocks]
        audible = free & (sizes > 1.01 * least)
        if audible.any():
            sizes *= robust_size((differences / np.exp(fitted)[blocks])[audible])
        return cls(np.maximum(sizes * pattern, least), [*(edge * BLOCK for edge in edges[:-1]), n])

    def freedom(self, index: int) -> float:
        """The degrees behind the size at a point, beside the sizes of the other stretches."""
        if len(self.edges) == 2:
            return np.inf
        stretch = bisect_right(self.edges, index)
        return max(0.2 * (self.edges[stretch] - self.edges[stretch - 1]), 12)


def third_differences(values: Floats) -> Floats:
    """Third differences, which smooth shapes hardly reach, scaled to the size of white noise."""
    return np.pad(np.diff(values, 3), (1, 2), mode="symmetric") / 20**0.5


def least_scale(values: Floats) -> Floats:
    """The size of the noise at each point, from the lower quartile of the differences around it.

    It is rougher than `NoiseScale`, but needs no peaks left out, however crowded they are.
    """
    length, sizes = min(4 * BLOCK, len(values) - 3), []
    for differences in (np.diff(values) / 2**0.5, third_differences(values)[:-1]):
        stretches = sliding_window_view(np.abs(differences), length)[::BLOCK]
        sizes.append(np.quantile(stretches, 0.25, axis=1) / ndtri(0.625))
    local = maximum_filter1d(np.minimum(*sizes), 3)  # the louder side of a jump gets the doubt
    return np.interp(np.arange(len(values)), BLOCK * np.arange(len(local)) + length / 2, local)


def _changes(logs: Floats, penalty: float) -> list[int]:
    """Circular binary segmentation: cut out the stretch that differs most from its surroundings."""
    edges, pending = {0, len(logs)}, [(0, len(logs))]
    while pending:
        first, stop = pending.pop()
        cuts = sorted({0, *_best_stretch(logs[first:stop], penalty), stop - first})
        if len(cuts) > 2:
            edges |= {first + cut for cut in cuts}
            pending += [(first + a, first + b) for a, b in pairwise(cuts)]
    return sorted(edges)


def _best_stretch(logs: Floats, penalty: float) -> tuple[int, ...]:
    n = len(logs)
    if n < 2 * LEAST_BLOCKS:
        return ()
    totals = np.concatenate([[0], np.cumsum(logs - logs.mean())])
    cuts = np.arange(LEAST_BLOCKS, n - LEAST_BLOCKS + 1)
    gains = totals[cuts] ** 2 * n / (cuts * (n - cuts))
    # One cut has fewer rivals than a pair.
    best: tuple[float, tuple[int, ...]] = gains.max() - 0.6 * penalty, (int(cuts[gains.argmax()]),)
    gain, start, length = _best_inner(totals)
    if length:
        best = max(best, (gain - penalty, (start, start + length)))
    return best[1] if best[0] > 0 else ()


@kernel
def _best_inner(totals: Floats) -> tuple[float, int, int]:
    """The gain, start and length of the best stretch between two cuts. Lengths grow by eighths."""
    n, length, best, best_start, best_length = len(totals) - 1, LEAST_BLOCKS, -1.0, 0, 0
    while length <= n - 2 * LEAST_BLOCKS:
        most, place = -1.0, 0
        for start in range(LEAST_BLOCKS, n - LEAST_BLOCKS - length + 1):
            size = math.fabs(totals[start + length] - totals[start])
            if size > most:
                most, place = size, start
        gain = most * most * n / (length * (n - length))
        if gain >= best:
            best, best_start, best_length = gain, place, length
        length += 1 + length // 8
    return best, best_start, best_length


def _line(logs: Floats, scatter: float) -> Floats:
    """A stretch's level, with its slope if that is clear."""
    places = np.arange(len(logs)) - (len(logs) - 1) / 2
    lean, spread = places @ logs, max(float(places @ places), 1)
    return logs.mean() + places * lean / spread * (lean**2 > 4 * scatter**2 * spread)
