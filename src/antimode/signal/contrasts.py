"""How far a box of points stands above a flank on each side."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d

from ..base.arrays import Floats, Ints
from .boxes import Boxes, robust_size, running_median
from .noise import Noise


def ladder(n: int) -> list[int]:
    """The widths to try: 1, 2, 3, 4, 6, 8, 11 … up to a sixth of the series."""
    widths = np.unique(np.rint(2 ** (np.arange(2 * n.bit_length()) / 2)).astype(int))
    return [*widths[widths < n / 6.5].tolist(), n // 6] if n >= 12 else [1]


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
    def far(cls, width: int) -> "Stencil":
        """For lone peaks on a calm baseline, whose level long flanks know better."""
        return cls(width, width, 4 * width)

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


@dataclass(frozen=True)
class Contrasts:
    stencil: Stencil
    starts: Ints
    above_left: Floats
    above_right: Floats
    rises: Floats  # above the line through the two flanks
    tilts: Floats  # rows: the least and the most that a trend may add to `above_left`
    white: Floats  # the deviation of `rises` in independent noise
    sides: Floats  # and of `above_left` or `above_right`

    @classmethod
    def of(cls, boxes: Boxes, noise: Noise, stencil: Stencil, starts: Ints) -> "Contrasts":
        width, gap, flank = stencil.width, stencil.gap, stencil.flank
        before, after = starts - gap, starts + width + gap
        lengths = np.minimum(flank, before), np.minimum(flank, boxes.n - after)
        # Rows: outer left, left, the box, right, outer right.
        firsts = np.stack([before - 2 * flank, before - flank, starts, after, after + flank])
        stops = firsts + np.array([flank, flank, width, flank, flank])[:, None]
        outer_left, left, own, right, outer_right = noise.level(boxes.mean(firsts, stops), width)
        variances = noise.variances.mean(firsts[1:4], stops[1:4])
        own_variance = variances[1] / width
        left_variance, right_variance = variances[0] / lengths[0], variances[2] / lengths[1]
        to_left, to_right = (gap + (width + length) / 2 for length in lengths)
        share = to_right / (to_left + to_right)
        slopes = np.stack([left - outer_left, outer_right - right, right - left])
        slopes[:2] /= flank
        slopes[2] /= to_left + to_right
        return cls(
            stencil=stencil,
            starts=starts,
            above_left=own - left,
            above_right=own - right,
            rises=own - share * left - (1 - share) * right,
            tilts=np.stack([slopes.min(axis=0), slopes.max(axis=0)]) * (gap + (width + flank) / 2),
            white=np.sqrt(
                own_variance + share**2 * left_variance + (1 - share) ** 2 * right_variance
            ),
            sides=np.sqrt(own_variance + (left_variance + right_variance) / 2),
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
        """At a step or a bend, one side of a box is no lower than the box.

        On a steady slope the sides are measured from the slope, which adds to their noise.
        """
        left, right = sign * self.above_left, sign * self.above_right
        least, most = sign * self.tilts[::sign]
        return np.maximum(np.minimum(left, right), np.minimum(left - most, right + least) / 1.5)

    def scores(self, sign: int, colour: Any) -> Floats:
        """The rise in deviations, held to little more than the weaker side has."""
        deviations = self.sides * colour
        weaker, mean = self.weaker_side(sign) / deviations, sign * self.rises / deviations
        # Sides that differ by more than noise get no credit from each other.
        credit = np.clip(2 - (mean - weaker), 0, 1)
        return np.minimum(sign * self.rises / (self.white * colour), weaker + credit)

    def summits(self, scores: Floats, least: float) -> Ints:
        reach = (self.stencil.width + self.stencil.gap) // self.stencil.stride
        return np.flatnonzero(
            (scores > least) & (scores == maximum_filter1d(scores, 2 * reach + 1))
        )
