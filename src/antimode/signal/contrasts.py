"""How far a box of points stands above a flank on each side."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d

from ..base.arrays import Floats, Ints
from ..base.compiling import kernel
from .boxes import Boxes, robust_size, running_median
from .noise import Noise


@lru_cache(maxsize=8)
def ladder(n: int) -> tuple[int, ...]:
    """The widths to try: 1, 2, 3, 4, 6, 8, 11 … up to a sixth of the series."""
    widths = np.unique(np.rint(2 ** (np.arange(2 * n.bit_length()) / 2)).astype(int))
    return (*widths[widths < n / 6.5].tolist(), n // 6) if n >= 12 else (1,)


@dataclass(frozen=True)
class Stencil:
    width: int
    gap: int
    flank: int

    @classmethod
    def near(cls, width: int) -> "Stencil":
        """For crowded peaks and wandering baselines."""
        return cls(width, (width + 1) // 2, width)

    @classmethod
    def far(cls, width: int, n: int) -> "Stencil":
        """For lone peaks on a calm baseline, whose level long flanks know better."""
        return cls(width, width, max(4 * width, min(32, n // 16)))

    @property
    def stride(self) -> int:
        return max(1, self.width // 6)

    @property
    def margin(self) -> int:
        """The first start that leaves enough of a flank."""
        return self.gap + max(3, self.flank // 3)

    def flanks(self, start: int) -> list[slice]:
        before, after = start - self.gap, start + self.width + self.gap
        return [slice(max(0, before - self.flank), before), slice(after, after + self.flank)]

    def suspect(self, n: int) -> float:
        """About the best score that noise makes among `n` points."""
        return max(2.8, float(np.sqrt(2 * np.log(n / self.width))))

    def starts(self, n: int) -> Ints:
        return np.arange(self.margin, n - self.width - self.margin + 1, self.stride)

    def around(self, boxes: Boxes, reach: int) -> Floats:
        """The mean of each box together with so many points on each side."""
        starts = range(
            self.margin - reach, boxes.n - self.width - self.margin + 1 - reach, self.stride
        )
        return boxes.means(starts, self.width + 2 * reach)


@dataclass(frozen=True)
class Contrasts:
    stencil: Stencil
    starts: Ints
    rises: Floats  # above the line through the two flanks
    white: Floats  # the deviation of `rises` in independent noise
    sides: Floats  # and of the height above one flank
    weaker: Floats  # rows: for a peak, its lesser height above a flank; for a dip, its depth
    slopes: Floats  # of a trend that goes on through the box and beyond both flanks

    @classmethod
    def of(cls, boxes: Boxes, noise: Noise, stencil: Stencil, starts: Ints) -> "Contrasts":
        rows, shape = np.empty((6, len(starts))), (stencil.width, stencil.gap, stencil.flank)
        _compare(boxes.totals, noise.variances.totals, starts, shape, noise.is_counts, rows)
        return cls(
            stencil,
            starts,
            rises=rows[0],
            white=rows[1],
            sides=rows[2],
            weaker=rows[3:5],
            slopes=rows[5],
        )

    def straightened(self) -> "Contrasts":
        """Without what a curving baseline adds to all the boxes of a long stretch."""
        span = 13 * self.stencil.width // self.stencil.stride
        if self.stencil.width < 8 or len(self.rises) < span:
            return self
        rises = self.rises - running_median(self.rises, span)
        is_curved = robust_size(rises / self.white) < 0.75 * robust_size(self.rises / self.white)
        return replace(self, rises=rises) if is_curved else self

    def weaker_side(self, sign: int) -> Floats:
        """At a step or a bend, one side of a box is no lower than the box."""
        return self.weaker[int(sign < 0)]

    def scores(self, sign: int, inflation: Any) -> Floats:
        """The rise in deviations, held to little more than the weaker side has."""
        scores, ratios = np.empty((2, len(self.rises)))
        ratios[:] = inflation
        _score(sign, self.rises, self.weaker_side(sign), self.white, self.sides, ratios, scores)
        return scores

    def summits(self, scores: Floats, least: float) -> Ints:
        reach = (self.stencil.width + self.stencil.gap) // self.stencil.stride
        if not (is_high := scores > least).any():
            return np.arange(0)
        return np.flatnonzero(is_high & (scores == maximum_filter1d(scores, 2 * reach + 1)))


@kernel
def _score(
    sign: int,
    rises: Floats,
    weaker: Floats,
    white: Floats,
    sides: Floats,
    ratios: Floats,
    scores: Floats,
) -> None:
    for i in range(len(scores)):
        deviation = sides[i] * ratios[i]
        lesser, mean = weaker[i] / deviation, sign * rises[i] / deviation
        # Sides that differ by more than noise get no credit from each other.
        credit = min(max(2 - (mean - lesser), 0.0), 1.0)
        scores[i] = min(sign * rises[i] / (white[i] * ratios[i]), lesser + credit)


@kernel
def _mean(totals: Floats, start: int, stop: int) -> float:
    start = min(max(start, 0), len(totals) - 2)
    stop = min(max(stop, start + 1), len(totals) - 1)
    return (totals[stop] - totals[start]) / (stop - start)


@kernel
def _level(totals: Floats, start: int, stop: int, shift: float) -> float:
    """`Noise.level` of a box's mean. Only counts have a `shift`."""
    mean = _mean(totals, start, stop)
    return 2 * math.sqrt(max(mean, 0.0) + shift) if shift else mean


@kernel
def _compare(
    totals: Floats,
    variances: Floats,
    starts: Ints,
    shape: tuple[int, int, int],
    is_counts: bool,
    rows: Floats,
) -> None:
    width, gap, flank = shape
    shift, reach = is_counts * 3 / (8 * width), gap + (width + flank) / 2
    for i in range(len(starts)):
        start = starts[i]
        before, after = start - gap, start + width + gap
        own = _level(totals, start, start + width, shift)
        left = _level(totals, before - flank, before, shift)
        right = _level(totals, after, after + flank, shift)
        n_left, n_right = min(flank, before), min(flank, len(totals) - 1 - after)
        span = 2 * gap + width + (n_left + n_right) / 2
        share = (gap + (width + n_right) / 2) / span
        rows[0, i] = own - share * left - (1 - share) * right

        of_own = _mean(variances, start, start + width) / width
        of_left = _mean(variances, before - flank, before) / n_left
        of_right = _mean(variances, after, after + flank) / n_right
        rows[1, i] = math.sqrt(of_own + share**2 * of_left + (1 - share) ** 2 * of_right)
        rows[2, i] = math.sqrt(of_own + (of_left + of_right) / 2)

        # On a trend each side may be measured from its least helpful slope, which adds noise.
        into = (left - _level(totals, before - 2 * flank, before - flank, shift)) / flank
        out_of = (_level(totals, after + flank, after + 2 * flank, shift) - right) / flank
        across = (right - left) / span
        least, most = min(min(into, out_of), across), max(max(into, out_of), across)
        if not (0 < most < 2.5 * least or 2.5 * most < least < 0):  # no one trend
            least = most = 0.0
        up, down = own - left, own - right
        rows[3, i] = max(min(up, down), min(up - most * reach, down + least * reach) / 1.5)
        rows[4, i] = max(min(-up, -down), min(least * reach - up, -down - most * reach) / 1.5)
        rows[5, i] = min(max(0.0, least), most)
