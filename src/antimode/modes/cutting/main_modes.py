"""Which of the significant gaps a person would point to, each judged by the modes beside it.

A gap is main if it leaves a void that is wide for those modes, and the lesser of them is large
enough for the distance at which it lies. Modes that are narrow for the whole sample must be
parted more plainly.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from ...base.arrays import Floats
from ...base.laziness import cached_property
from ...recording.samples.sorted import LEAST_VALUES
from ...recording.spreading import Spread
from ..settings import Settings
from .gaps import Gap, Mode, cuts_of
from .teeth import tooth_steps

BLUR = 0.25  # of a mode's width
# Two equal normals 2.6 deviations apart just pass these. Less is a slit, or a shelf.
LEAST_VOID = 0.065
LEAST_DEPTH = 0.12
# Of a mode that touches the bulk. Lesser ones are satellites, such as a cytometer's doublets.
LEAST_SHARE = 0.03
STRAY_SHARE = 0.01  # under this, too few values to be tested alone are strays
HALF = 16
LEVELS = np.linspace(0, 1, 2 * HALF + 1)  # the quantiles at which a mode's density is read
BOXES = (np.arange(8) + 0.5) / 8  # whose mean is a triangular window


@dataclass(frozen=True)
class Place:
    """A gap by its number, and the modes on each side of it up to the next main gaps."""

    first: int
    gap: int
    stop: int

    @property
    def sides(self) -> tuple[slice, slice]:
        return slice(self.first, self.gap + 1), slice(self.gap + 1, self.stop)


def rank_gaps(
    gaps: Sequence[Gap], modes: Sequence[Mode], spread: Spread, settings: Settings
) -> tuple[list[Gap], list[Gap]]:
    """The main gaps and the finer ones, each with the boldest first.

    The sample is cut at its boldest main gap, then each part at its own, and so on.
    """
    relief, main, failed = Relief(gaps, modes, spread, settings), list[int](), set[Place]()
    while True:
        bounds = [0, *sorted(gap + 1 for gap in main), len(modes)]
        places = [Place(a, gap, b) for a, b in pairwise(bounds) for gap in range(a, b - 1)]
        places.sort(key=relief.boldness, reverse=True)
        for place in places:
            if place not in failed and relief.is_main(place):
                main.append(place.gap)
                break
            failed.add(place)
        else:
            return [gaps[gap] for gap in main], [gaps[place.gap] for place in places]


@dataclass(frozen=True)
class Relief:
    """The sample as its histogram would show it, on the tested scale."""

    gaps: Sequence[Gap]
    modes: Sequence[Mode]
    spread: Spread
    settings: Settings

    @cached_property
    def _ranks(self) -> Floats:
        cuts = self.spread.scale.forward(np.array(cuts_of(self.gaps)))
        return np.concatenate([[0], self.spread.seen.count_below(cuts), [self.spread.seen.n]])

    @cached_property
    def _stretches(self) -> Floats:
        return self.spread.scale.forward(np.array([(gap.low, gap.high) for gap in self.gaps]))

    @cached_property
    def _teeth(self) -> Floats:
        return tooth_steps(self.gaps, self.modes, self.spread.scale, LEAST_SHARE)

    @cached_property
    def _whole_width(self) -> float:
        """A third of the middle 95 %, which for a normal sample is as wide as its shortest half."""
        low, high = self._quantiles(slice(0, len(self.modes)), np.array([0.025, 0.975]))
        return float(high - low) / 3

    @cached_property
    def _shares_below(self) -> list[float]:
        return [0.0, *accumulate(mode.share for mode in self.modes)]

    def _share(self, side: slice) -> float:
        return round(self._shares_below[side.stop] - self._shares_below[side.start], 12)

    def _quantiles(self, side: slice, levels: Floats) -> Floats:
        first, stop, seen = self._ranks[side.start], self._ranks[side.stop], self.spread.seen
        ranks = np.clip(first + levels * (stop - first) - 0.5, first, max(first, stop - 1))
        return seen.at_ranks(np.minimum(ranks, seen.n - 1))

    def boldness(self, place: Place) -> float:
        low, high = self._stretches[place.gap]
        size = self.gaps[place.gap].depth * (high - low) * min(map(self._share, place.sides))
        return float(f"{size:.6g}")  # so that a change of units keeps the order of equals

    def is_main(self, place: Place) -> bool:
        min_depth, min_share = self.settings.min_depth, self.settings.min_share
        void, width = self._void(place)
        if min_depth is None:
            shows = void >= LEAST_VOID * np.sqrt(width) * np.sqrt(self._whole_width)
        else:
            shows = self.gaps[place.gap].depth >= min_depth
        if min_share is None:
            return shows and min(self._leverage(side, void) for side in place.sides) >= LEAST_SHARE
        return shows and min(map(self._share, place.sides)) >= min_share

    def _leverage(self, side: slice, void: float) -> float:
        """A side's share, times the square of 1 plus the void in widths of the whole sample.

        Distance does not make a population of a few strays, or of one code for "missing".
        """
        modes, share, piles = self.modes[side], self._share(side), self.spread.recording.piles
        piled = sum(pile.count for pile in piles if modes[0].low <= pile.value <= modes[-1].high)
        if share < STRAY_SHARE and sum(mode.count for mode in modes) - piled < LEAST_VALUES:
            return share
        return share * (1 + void / max(self._whole_width, 1e-9 * void, 1e-300)) ** 2

    def _void(self, place: Place) -> tuple[float, float]:
        """A gap's void, and the wider side's width: its shortest half, which no tail stretches.

        Fill the valley up to the lower of its two tops. The void is the width of an empty gap
        that would hold as much.
        """
        sides = [self._quantiles(side, LEVELS) for side in place.sides]
        medians, (low, high) = [own[HALF] for own in sides], self._stretches[place.gap]
        widths = [float((own[HALF:] - own[: HALF + 1]).min()) for own in sides]
        points = np.unique(
            [*np.ravel(sides), *np.linspace(medians[0], medians[1], 65), *np.linspace(low, high)]
        )
        heights = self._density(place, points, BLUR * np.interp(points, medians, widths))
        inside = np.flatnonzero((points >= low) & (points <= high))
        bottom = int(inside[heights[inside].argmin()])
        left, right = int(heights[: bottom + 1].argmax()), bottom + int(heights[bottom:].argmax())
        level = min(heights[left], heights[right])
        if heights[bottom] >= (1 - LEAST_DEPTH) * level:
            return 0.0, max(widths)
        # Within the gap, one stray from a narrow mode could pass for a shore.
        first, last, dry = max(left, inside[0]), min(right, inside[-1]), heights >= level
        pool = slice(first - dry[first::-1].argmax(), last + dry[last:].argmax() + 1)
        void = np.trapezoid(1 - heights[pool].clip(max=level) / level, points[pool])
        return float(void), max(widths)

    def _density(self, place: Place, points: Floats, blurs: Floats) -> Floats:
        """Of both sides' values, under windows that reach at least across any teeth."""
        span, ends = np.ptp(points), self._ranks[[place.first, place.stop]]
        blurs = blurs.clip(min=max(self._teeth[place.first : place.stop].max(), 1e-9 * span))
        below, above = (
            self.spread.seen.count_below((points + way * np.outer(BOXES, blurs)).T).clip(*ends)
            for way in (-1, 1)
        )
        return (above - below).mean(axis=1) * (span / blurs)
