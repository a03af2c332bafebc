"""The statistic: how much sparser an interval is than some interval on each side of it.

Where the density is level, the ratio of two intervals' mean spacings follows an F law, which
Paulson's cube-root formula turns into a normal score. A gap's score is that of its weaker side,
less the scale penalty. Samples are columns, so that the inner loops use vector instructions.
The kernels are handed their outputs: making arrays in them would double the time to compile.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from ...base.arrays import Bools, Floats, Ints
from ...base.compiling import approximate_kernel, instruction, vector_kernel
from ...base.laziness import cached_property
from ...recording.spreading import Spread
from .intervals import NARROWEST_DENSE, Intervals, Singles, intervals_for

NO_SCORE = np.float32(-1e30)
NEVER_DENSE = np.float32(1e15)
# What a sweep does with one side's scores: write them, lower those of the other side to them, or
# raise each sample's best to the lesser of the two.
WRITE, LOWER, CONFIRM = range(3)


@dataclass(frozen=True)
class Scan:
    """A sample read at the intervals' ranks, with the score of each interval as a gap."""

    spread: Spread
    intervals: Intervals
    points: Floats
    unit: float  # a typical spacing
    lengths: Floats  # between the points, in that unit
    roots: Singles
    scores: Singles

    @classmethod
    def of(cls, spread: Spread) -> "Scan":
        intervals = intervals_for(spread.tested.n)
        points = spread.tested.at_ranks(intervals.ranks)
        spacings = (points[1:] - points[:-1]) / intervals.counts
        spacings = np.sort(spacings[spacings > 0])
        median = spacings[len(spacings) // 2] / 2 + spacings[(len(spacings) - 1) // 2] / 2
        # A power of two, so that scaling costs no digits.
        unit = math.ldexp(0.5, math.frexp(median)[1])
        with np.errstate(over="ignore"):
            scaled = (points / unit).clip(-1e200, 1e200)
        roots = interval_roots(intervals, scaled[:, None].copy())
        lengths = (scaled[1:] - scaled[:-1]).clip(1e-25, 1e25)
        return cls(
            spread, intervals, points, unit, lengths, roots, gap_scores(intervals, roots)[:, 0]
        )

    @cached_property
    def statistic(self) -> float:
        return float(self.scores.max())


def interval_roots(intervals: Intervals, points: Floats) -> Singles:
    """The cube root of each interval's mean spacing, from samples read at the intervals' ranks."""
    roots = np.empty((len(intervals.starts), points.shape[1]), dtype=np.float32)
    _roots(points, intervals.starts, intervals.stops, intervals.per_width, roots)
    return roots


def gap_scores(
    intervals: Intervals,
    roots: Singles,
    dense: Singles | None = None,
    among: Bools | None = None,
    sides: tuple[int, ...] = (0, 1),
) -> Singles:
    """Each interval's score against the best one on its weaker side; 0 is the left one.

    `dense` is `roots` with NEVER_DENSE for intervals that may not serve as the dense one. Only the
    intervals `among` some are scored, if those are given.
    """
    scores = np.empty_like(roots) if among is None else np.full(roots.shape, NO_SCORE)
    rivals, best = roots if dense is None else dense, np.empty(roots.shape[1], np.float32)
    for side in sides:
        task = WRITE if side == sides[0] else LOWER
        _sweeper(intervals, side, among, len(best))(roots, rivals, task, best, scores)
    return scores


def best_scores(intervals: Intervals, roots: Singles, top: int) -> Singles:
    """Each sample's statistic. They are all densest near the point `top`.

    An interval's side away from there is nearly always its weaker one. So that side is scored
    first, and the other only where the interval could still be a sample's best.
    """
    scores, best = np.empty_like(roots), np.empty(roots.shape[1], np.float32)
    is_left = intervals.starts + intervals.stops < 2 * top
    for task, halves in ((WRITE, (is_left, ~is_left)), (CONFIRM, (~is_left, is_left))):
        best[:] = NO_SCORE
        for side, among in enumerate(halves):
            _sweeper(intervals, side, among, len(best))(roots, roots, task, best, scores)
    return best


def _sweeper(intervals: Intervals, side: int, among: Bools | None, samples: int) -> partial[None]:
    sweep = intervals.sides[side]
    gaps = sweep.by_start if among is None else sweep.by_start[among[sweep.by_start]]
    order = sweep.starts, sweep.stops, gaps, sweep.by_stop
    by_scale = intervals.scales, intervals.variances, sweep.penalties
    densest = np.full((len(intervals.widths), samples), NEVER_DENSE)
    return partial(_sweep, order, by_scale, NARROWEST_DENSE, densest)


def paulson(sparse: Any, dense: Any, sparse_variance: Any, dense_variance: Any) -> Any:
    """The normal score of one cube root's lead over another. A variance is 1 / (9 * width)."""
    one = np.float32(1)
    lead = (one - dense_variance) * sparse - (one - sparse_variance) * dense
    return lead / np.sqrt(dense_variance * sparse * sparse + sparse_variance * dense * dense)


_paulson = approximate_kernel(paulson)


@instruction(max)
def _larger(context: Any, a: Any, b: Any) -> Any:
    """`max`. LLVM turns the plain one into a masked store, which is very slow on AMD chips."""

    def emit(target: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        single = arguments[0].type
        function = builder.module.declare_intrinsic(
            "llvm.maxnum", [single], ir.FunctionType(single, [single, single])
        )
        return builder.call(function, arguments, fastmath=("nnan", "nsz"))

    return types.float32(types.float32, types.float32), emit


@vector_kernel
def _roots(points: Floats, starts: Ints, stops: Ints, per_width: Floats, roots: Singles) -> None:
    third = np.float32(1 / 3)
    for i in range(len(starts)):
        low, high, row, scale = points[starts[i]], points[stops[i]], roots[i], per_width[i]
        for j in range(len(row)):
            mean = np.float32(min(max((high[j] - low[j]) * scale, 1e-30), 1e30))
            # A third of the exponent is a first guess; two Newton steps give six digits.
            guess = np.int32(
                np.float32(np.float32(mean).view(np.int32)) * third + np.float32(709_921_077)
            )
            root = np.int32(guess).view(np.float32)
            root = (root + root + mean / (root * root)) * third
            row[j] = (root + root + mean / (root * root)) * third


@approximate_kernel
def _sweep(
    order: tuple[Ints, Ints, Ints, Ints],
    by_scale: tuple[Ints, Singles, Singles],
    first_scale: int,
    densest: Singles,
    roots: Singles,
    dense: Singles,
    task: int,
    best: Singles,
    scores: Singles,
) -> None:
    (starts, stops, by_start, by_stop), (scales, variances, penalties) = order, by_scale
    samples = roots.shape[1]
    passed = 0
    # Rows are indexed in place: a view of each would cost more than the arithmetic.
    for place in range(len(by_start)):
        gap = np.uint64(by_start[place])
        while stops[by_stop[passed]] <= starts[gap]:
            other = np.uint64(by_stop[passed])
            own = np.uint64(scales[other])
            for j in range(samples):
                densest[own, j] = -_larger(-densest[own, j], -dense[other, j])
            passed += 1
        sparse_variance = variances[scales[gap]]
        rival_scales = range(np.uint64(first_scale), np.uint64(len(variances)))
        if task == CONFIRM:
            is_hopeful = False
            for j in range(samples):
                is_hopeful |= scores[gap, j] > best[j]
            for j in range(samples if is_hopeful else 0):
                if scores[gap, j] > best[j]:
                    for scale in rival_scales:
                        rival, variance = densest[scale, j], variances[scale]
                        if rival < NEVER_DENSE:
                            score = _paulson(roots[gap, j], rival, sparse_variance, variance)
                            best[j] = _larger(best[j], score - penalties[gap, scale])
                    best[j] = -_larger(-best[j], -scores[gap, j])
            continue
        for j in range(samples):
            best[j] = NO_SCORE
        for scale in rival_scales:
            if densest[scale, 0] < NEVER_DENSE:
                variance, penalty = variances[scale], penalties[gap, scale]
                for j in range(samples):
                    score = _paulson(roots[gap, j], densest[scale, j], sparse_variance, variance)
                    best[j] = _larger(best[j], score - penalty)
        for j in range(samples):
            scores[gap, j] = -_larger(-best[j], -scores[gap, j]) if task == LOWER else best[j]
