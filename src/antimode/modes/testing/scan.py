"""The statistic: how much sparser an interval is than some interval on each side of it.

Where the density is level, the ratio of two intervals' mean spacings follows an F law, which
Paulson's cube-root formula turns into a normal score. A gap's score is that of its weaker side,
less the scale penalty. Samples are columns, so that the inner loops use vector instructions.
The kernels are handed their outputs: making arrays in them would double the time to compile.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from ...base.arrays import Floats, Ints
from ...base.compiling import approximate_kernel, instruction, vector_kernel
from ...recording.spreading import Spread
from .intervals import NARROWEST_DENSE, Intervals, Singles, intervals_for

NO_SCORE = np.float32(-1e30)
NEVER_DENSE = np.float32(1e15)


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
        spacings = np.diff(points) / np.diff(intervals.ranks)
        # A power of two, so that scaling costs no digits.
        unit = float(2 ** np.floor(np.log2(np.median(spacings[spacings > 0]))))
        with np.errstate(over="ignore"):
            scaled = np.clip(points / unit, -1e200, 1e200)
        roots = interval_roots(intervals, scaled[:, None].copy())
        lengths = np.clip(np.diff(scaled), 1e-25, 1e25)
        return cls(
            spread, intervals, points, unit, lengths, roots, gap_scores(intervals, roots)[:, 0]
        )

    @property
    def statistic(self) -> float:
        return float(self.scores.max())


def interval_roots(intervals: Intervals, points: Floats) -> Singles:
    """The cube root of each interval's mean spacing, from samples read at the intervals' ranks."""
    roots = np.empty((len(intervals.starts), points.shape[1]), dtype=np.float32)
    _roots(points, intervals.starts, intervals.stops, 1 / intervals.widths[intervals.scales], roots)
    return roots


def side_scores(
    intervals: Intervals, roots: Singles, side: int, dense: Singles | None = None
) -> Singles:
    """Each interval's score against the best one to its left (side 0) or right (side 1).

    `dense` is `roots` with NEVER_DENSE for intervals that may not serve as the dense one.
    """
    sweep = intervals.sides[side]
    variances = (1 / (9 * intervals.widths)).astype(np.float32)
    scores = np.full(roots.shape, NO_SCORE)
    densest = np.full((len(variances), roots.shape[1]), NEVER_DENSE)
    order = sweep.starts, sweep.stops, sweep.by_start, sweep.by_stop
    rivals = roots if dense is None else dense
    by_scale = intervals.scales, variances, sweep.penalties
    _sweep(roots, rivals, order, by_scale, NARROWEST_DENSE, densest, scores)
    return scores


def gap_scores(intervals: Intervals, roots: Singles, dense: Singles | None = None) -> Singles:
    scores = side_scores(intervals, roots, 0, dense)
    return np.minimum(scores, side_scores(intervals, roots, 1, dense), out=scores)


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
    roots: Singles,
    dense: Singles,
    order: tuple[Ints, Ints, Ints, Ints],
    by_scale: tuple[Ints, Singles, Singles],
    first_scale: int,
    densest: Singles,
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
        for scale in range(np.uint64(first_scale), np.uint64(len(variances))):
            if densest[scale, 0] < NEVER_DENSE:
                variance, penalty = variances[scale], penalties[gap, scale]
                for j in range(samples):
                    score = _paulson(roots[gap, j], densest[scale, j], sparse_variance, variance)
                    scores[gap, j] = _larger(scores[gap, j], score - penalty)
