"""The run permutation test of a peak's height: the paper's Listing 1.

Level runs add no height, so only the order of the rises and falls matters. That order is a
row of alternating groups, each of one sign. Runs within a group must be parted by level runs,
and the spare level runs fill gaps between groups or the two ends. Counting those placements
weights each number of groups, which makes every allowed order equally likely.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints
from ..base.compiling import kernel
from ..base.options import one_of
from ..base.pvalues import TIE_WEIGHTS, Resampling
from ..base.seeds import Seed
from ..base.streams import STEP, random_bits, split, stream_start
from ..base.threads import chunks, run_all
from ..runs.counts import log_choose
from ..runs.symbols import run_edges
from .heights import HeightResult, NullHeights, peak_height, trace_and_span

PERMUTATIONS = 5000
MANY_RUNS = 10_000
# How far a sampled walk's maximum falls short of a continuous one's, in step deviations.
SHORTFALL = 0.5826


def run_height_test(
    y: Any,
    start: Any,
    stop: int | None = None,
    *,
    n_resamples: int = PERMUTATIONS,
    ties: str = "half",
    rng: Seed = None,
    workers: int | None = None,
    nan_policy: str = "raise",
) -> HeightResult:
    """Test a peak's height, in steps, against other orders of its rising and falling runs.

    Parameters
    ----------
    y : array-like
        The signal, in order.
    start, stop : int, or a found feature alone
        The peak is `y[start:stop]`.
    n_resamples : int
        Orders to sample. If there are no more than this, all are enumerated.
    ties : {"half", "full"}
        How much a simulated height that equals the observed one counts.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random numbers.
    workers : int, optional
        Threads; all cores by default. The result does not depend on it.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out. Indices still refer to the input.

    Returns
    -------
    HeightResult
        The peak's height, and the share of the orders that are as high.

    References
    ----------
    .. [1] G. Kreider, "Runs and Bootstrap Tests For Signal Feature Significance", Listing 1.

    Examples
    --------
    >>> print(run_height_test([0, 1, 2, 3, 2, 3, 2, 1, 0], 0, 9))
    Height test: height = 3, p = 0.19
    """
    trace, (start, stop) = trace_and_span(y, start, stop, nan_policy)
    resampling = Resampling.of(n_resamples, rng, workers, least=1)
    signs = trace.signs()[start : stop - 1]
    return permute_runs(signs, resampling, one_of("ties", ties, TIE_WEIGHTS))


def permute_runs(signs: NDArray[np.int8], resampling: Resampling, ties: str) -> HeightResult:
    runs = SignedRuns.of(signs)
    path = np.zeros(len(signs) + 1, dtype=np.int32)
    np.cumsum(signs, out=path[1:])
    if not (len(runs.rises) and len(runs.falls)):
        null = NullHeights(np.array([peak_height(path)]), "exact", "greater", np.ones(1))
    elif runs.log_arrangements() <= math.log(resampling.n_resamples) + 1e-9:
        null = runs.enumerate_heights()
    else:
        null = NullHeights(runs.sample_heights(resampling), "permutation", "greater")
    return null.judge(peak_height(path), path[-1], 0, ties)


@dataclass(frozen=True)
class SignedRuns:
    """Sorted run lengths, and the ways to group them.

    A row of `shapes` gives the groups of rises, the groups of falls, and 1 if a fall leads.
    """

    rises: NDArray[np.int32]
    falls: NDArray[np.int32]
    shapes: Ints
    log_groupings: Floats  # ways to cut the runs into a shape's groups
    log_fillings: Floats  # ways to place the level runs in one such grouping

    @classmethod
    def of(cls, signs: NDArray[np.int8]) -> "SignedRuns":
        edges = run_edges(signs)
        kinds, lengths = signs[edges[:-1]], np.diff(edges).astype(np.int32)
        rises, falls = np.sort(lengths[kinds > 0]), np.sort(lengths[kinds < 0])
        moves, levels = len(rises) + len(falls), int(np.count_nonzero(kinds == 0))
        totals = np.arange(max(2, moves - levels), moves + 1)
        groups, leads = np.repeat(totals, 2), np.tile([0, 1], len(totals))
        ups = (groups + 1 - leads) // 2
        groupings = log_choose(len(rises) - 1, ups - 1) + log_choose(
            len(falls) - 1, groups - ups - 1
        )
        fillings = log_choose(groups + 1, levels - (moves - groups))
        possible = np.isfinite(groupings + fillings)
        shapes = np.column_stack([ups, groups - ups, leads])[possible]
        return cls(rises, falls, shapes, groupings[possible], fillings[possible])

    def log_arrangements(self) -> float:
        """The log of the number of distinct orders of the rises and falls."""
        total = float(np.logaddexp.reduce(self.log_groupings))
        for lengths in (self.rises, self.falls):
            repeats = scipy.special.gammaln(np.bincount(lengths) + 1).sum()
            total += math.lgamma(len(lengths) + 1) - repeats
        return total

    def enumerate_heights(self) -> NullHeights:
        weights = np.exp(self.log_fillings - self.log_fillings.max())
        tally = _enumerate(self.rises.copy(), self.falls.copy(), self.shapes, weights)
        heights = np.flatnonzero(tally)
        return NullHeights(heights.astype(float), "exact", "greater", tally[heights] / tally.sum())

    def sample_heights(self, resampling: Resampling) -> Floats:
        weights = self.log_groupings + self.log_fillings
        ladder = np.cumsum(np.exp(weights - weights.max()))
        rng = np.random.default_rng(resampling.key)
        shapes = self.shapes[ladder.searchsorted(rng.random(resampling.n_resamples) * ladder[-1])]
        moves = len(self.rises) + len(self.falls)
        if moves > MANY_RUNS and (heights := self._bridge_heights(shapes, rng)) is not None:
            return heights

        def sample(part: slice) -> Floats:
            rises, falls = self.rises.copy(), self.falls.copy()
            return _sample(rises, falls, shapes[part], resampling.key, part.start)

        parts = chunks(len(shapes), max(8, min(625, 2**22 // moves)))
        return np.concatenate(run_all(sample, parts, resampling.workers, 3 * moves * len(shapes)))

    def _bridge_heights(self, shapes: Ints, rng: np.random.Generator) -> Floats | None:
        """Heights of Brownian bridges with the shuffled paths' ends and variance.

        None where single steps matter: if a few runs are very long, or the path drifts so
        steeply that its maximum lies within a few steps of an end.
        """
        ups, downs, fall_leads = shapes.T
        variance, cubes = np.zeros(len(shapes)), 0.0
        for lengths, groups in ((self.rises, ups), (self.falls, downs)):
            mean, per_group = lengths.mean(), len(lengths) / groups
            variance += len(lengths) * (lengths.var() + mean**2 * (per_group - 1))
            cubes += (np.abs(lengths - mean) ** 3).sum() + 2.5 * groups[0] * (
                mean * (per_group[0] - 1)
            ) ** 3
        net, step = float(self.rises.sum()) - float(self.falls.sum()), np.sqrt(variance / ups)
        if variance[0] <= 30 * max(1, step[0]) * abs(net) or cubes >= 0.05 * variance[0] ** 1.5:
            return None
        # The path is read at the top of each rise, which is a fall above the foot after it.
        fall = self.falls.sum() / downs
        first, last = fall * (1 - fall_leads), net + fall * (downs - fall_leads == ups)
        reach = np.sqrt((last - first) ** 2 + 2 * variance * rng.standard_exponential(len(shapes)))
        top = np.rint((first + last + reach) / 2 - SHORTFALL * step)
        return np.maximum(top, max(net, 0)) - min(net, 0)


@kernel
def _height(climbed: NDArray[np.int32], dropped: NDArray[np.int32], shape: Ints) -> Any:
    """The peak height, from each sign's running total before its first group and after each."""
    before = dropped[shape[2] :]
    top = np.int32(0)
    for group in range(shape[0]):
        top = max(top, np.int32(climbed[group + 1] - before[group]))
    return top - min(0, climbed[shape[0]] - dropped[shape[1]])


@kernel
def _sample(
    rises: NDArray[np.int32], falls: NDArray[np.int32], shapes: Ints, key: int, first: int
) -> Floats:
    heights = np.empty(len(shapes))
    totals = np.zeros((2, max(len(rises), len(falls)) + 2), dtype=np.int32)
    for row in range(len(shapes)):
        counter = stream_start(key, first + row)
        for side in range(2):
            lengths, sums = rises if side == 0 else falls, totals[side]
            left, cuts = np.uint64(len(lengths)), np.uint64(shapes[row, side] - 1)
            one, group, total = np.uint64(1), np.uint64(1), np.int32(0)
            # Fisher and Yates's shuffle, summing each run as it is drawn.
            is_all_cut = cuts + one == left
            while left:
                counter += STEP
                pick, bits = split(random_bits(counter), left)
                left -= one
                drawn = lengths[pick]
                lengths[pick], lengths[left] = lengths[left], drawn
                sums[group] = total = np.int32(total + drawn)
                # End the group here with chance (cuts to make) / (places left for one).
                cut = one if is_all_cut else np.uint64(split(bits, left)[0] < cuts)
                group += cut
                cuts -= cut
        heights[row] = _height(totals[0], totals[1], shapes[row])
    return heights


@kernel
def _enumerate(
    rises: NDArray[np.int32], falls: NDArray[np.int32], shapes: Ints, weights: Floats
) -> Floats:
    """The weight of each height, over all orders of the lengths and all ways to cut them."""
    size = max(len(rises), len(falls))
    cuts, totals = np.zeros((2, size), dtype=np.int32), np.zeros((2, size + 2), dtype=np.int32)
    tally = np.zeros(rises.sum() + falls.sum() + 1)
    for row in range(len(shapes)):
        dials = (rises, falls, cuts[0][: len(rises) - 1], cuts[1][: len(falls) - 1])
        for side in range(2):
            for i in range(len(dials[side])):
                cuts[side, i] = i >= len(dials[side]) - shapes[row, side]
        turned = True
        while turned:
            for side in range(2):
                group, total = 1, 0
                for i in range(len(dials[side])):
                    total += dials[side][i]
                    totals[side, group] = total
                    group += cuts[side, i]
            tally[_height(totals[0], totals[1], shapes[row])] += weights[row]
            turned = False
            for dial in range(4):
                turned = turned or _next_order(dials[dial])
    return tally


@kernel
def _next_order(items: NDArray[np.int32]) -> bool:
    """Step to the next distinct order. After the last, return to the first and say False."""
    pivot = len(items) - 2
    while pivot >= 0 and items[pivot] >= items[pivot + 1]:
        pivot -= 1
    if pivot >= 0:
        larger = len(items) - 1
        while items[larger] <= items[pivot]:
            larger -= 1
        items[pivot], items[larger] = items[larger], items[pivot]
    low, high = max(pivot + 1, 0), len(items) - 1
    while low < high:
        items[low], items[high] = items[high], items[low]
        low, high = low + 1, high - 1
    return pivot >= 0
