"""Which of the significant gaps a person would point to in the histogram."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...recording.spreading import Spread
from ..settings import Settings
from .gaps import Gap, Mode

MIN_SHARE = 0.015
# The histogram spans all but the outermost values, which are smoothed over a bin to either side.
OUTERMOST = 0.005
BINS = 20
POINTS = 8  # to a bin
# A dip shows if it is this deep, and this share of the values stands above it on each side.
SHOWN_DEPTH = 0.25
SHOWN_SHARE = 0.01
# Modes too narrow for the histogram count if they are this well parted, and this large.
PARTED_DEPTH = 0.95
PARTED_SHARE = 0.04


def main_gaps(
    gaps: Sequence[Gap], modes: Sequence[Mode], spread: Spread, settings: Settings
) -> list[Gap]:
    """Gaps go one at a time, the weakest first, so that the last in a valley has all its depth."""
    kept = [index for index, gap in enumerate(gaps) if gap.depth >= (settings.min_depth or 0)]
    if not kept:
        return []
    min_share = MIN_SHARE if settings.min_share is None else settings.min_share
    histogram = _Histogram.of(gaps, spread, min_share)
    is_exempt = _are_parted(gaps, modes, spread) | (settings.min_depth is not None)
    below = np.cumsum([mode.share for mode in modes])
    while kept:
        showing = np.where(is_exempt[kept], 1, histogram.showing(kept))
        shares = np.diff([0, *below[kept], below[-1]]).round(12)
        small = int(shares.argmin())
        if showing.min() < 1:
            del kept[np.lexsort((-histogram.floors[kept], showing.round(9)))[0]]
        elif shares[small] < min_share:
            # It joins the neighbour that the higher floor parts it from.
            sides = kept[max(small - 1, 0) : small + 1]
            kept.remove(max(sides, key=lambda side: (histogram.floors[side], -gaps[side].depth)))
        else:
            break
    return [gaps[index] for index in kept]


@dataclass(frozen=True)
class _Histogram:
    """The shares of the values, as coarsely as a histogram shows them, and each gap's bottom."""

    heights: Floats
    bottoms: Ints
    least_share: float

    @classmethod
    def of(cls, gaps: Sequence[Gap], spread: Spread, min_share: float) -> "_Histogram":
        seen, outermost = spread.seen, min(OUTERMOST, min_share / 3)
        low, high = seen.at_ranks(np.array([outermost, 1 - outermost]) * (seen.n - 1))
        edges = low + (high - low) * np.arange(-2 * POINTS, (BINS + 2) * POINTS + 1) / (
            BINS * POINTS
        )
        weights = (POINTS - np.abs(np.arange(1 - POINTS, POINTS))) / (POINTS**2 * seen.n)
        heights = np.convolve(np.diff(seen.count_below(edges)), weights, "same").round(12)
        ends = spread.scale.forward(np.array([(gap.low, gap.high) for gap in gaps]))
        bottoms = [
            first + int(heights[first : last + 1].argmin())
            for first, last in (edges.searchsorted(ends) - 1).clip(0, len(heights) - 1).tolist()
        ]
        return cls(heights, np.maximum.accumulate(bottoms), min(SHOWN_SHARE, min_share * 2 / 3))

    @property
    def floors(self) -> Floats:
        return self.heights[self.bottoms]

    def showing(self, kept: list[int]) -> Floats:
        """How much each of some gaps has of what it needs to show between its neighbours."""
        bounds = [0, *self.bottoms[kept].tolist(), len(self.heights) - 1]
        hills = [self.heights[first : last + 1] for first, last in pairwise(bounds)]
        showing = []
        for floor, sides in zip(self.floors[kept], pairwise(hills), strict=True):
            lower = min(hill.max() for hill in sides)
            raised = min(np.maximum(hill - floor, 0).sum() for hill in sides)
            depth = 1 - floor / lower if lower else 0
            showing.append(min(depth / SHOWN_DEPTH, raised / (self.least_share or 1e-300)))
        return np.array(showing)


def _are_parted(gaps: Sequence[Gap], modes: Sequence[Mode], spread: Spread) -> Bools:
    """Which gaps are all but empty, and wider than the two humps beside them. A spike is none."""
    seen, tally, shares = spread.seen, spread.tally, np.array([mode.share for mode in modes])
    inner = seen.count_below(spread.scale.forward(np.array([gap.location for gap in gaps])))
    bounds = np.concatenate([[0], inner, [seen.n]]).clip(0, seen.n - 1)
    lows, highs = (seen.at_ranks(bounds[:-1] + share * np.diff(bounds)) for share in (0.1, 0.9))
    tallest = np.maximum.reduceat(tally.masses, tally.values.searchsorted([m.low for m in modes]))
    is_hump = (shares >= PARTED_SHARE) & (tallest / tally.n <= 0.8 * shares + 1e-12)
    is_wide = lows[1:] - highs[:-1] > np.maximum((highs - lows)[1:], (highs - lows)[:-1])
    is_deep = np.array([gap.depth for gap in gaps]) >= PARTED_DEPTH
    return is_deep & is_wide & is_hump[1:] & is_hump[:-1]
