"""The peaks and dips found so far, and the series with them taken out."""

from bisect import bisect_left, bisect_right, insort
from operator import attrgetter

import numpy as np

from ..base.arrays import Floats
from .boxes import Boxes, median, running_mean
from .noise import Noise
from .tops import FOOT, SURROUNDINGS, VALLEY, Cover, Top, foot

MOST_BENDS = 30  # of a string
_centre = attrgetter("centre")


class Peeling:
    """`rest` is the series with a taut string in place of each top that has been peeled."""

    def __init__(self, noise: Noise) -> None:
        self.noise, self.n = noise, len(noise.values)
        self.rest = noise.mended.copy()
        self.boxes = Boxes(self.rest)
        self.cover = Cover(self.n)
        self.claimed = np.zeros(self.n, dtype=bool)  # by any top
        self.standing = np.zeros(self.n, dtype=np.int32)  # how many of those are still in `rest`
        self.peeled = {sign: np.zeros(self.n, dtype=bool) for sign in (1, -1)}
        self.in_order: dict[int, list[Top]] = {1: [], -1: []}

    @property
    def tops(self) -> list[Top]:
        return self.in_order[1] + self.in_order[-1]

    def claim(self, top: Top) -> None:
        """Keep a top from being taken for noise or for the baseline."""
        span = top.around(FOOT, self.n)
        top.start, top.stop = span.start, span.stop
        self.claimed[span] = True
        self.standing[span] += 1
        self.cover.add(top)

    def add(self, top: Top) -> None:
        self.claim(top)
        insort(self.in_order[top.sign], top, key=_centre)

    def remove(self, top: Top) -> None:
        """One that was peeled goes back into `rest`."""
        self.in_order[top.sign].remove(top)
        span = slice(top.start, top.stop)
        if top.is_peeled:
            self.rest[span] = top.sign * np.maximum(
                top.sign * self.rest[span], top.sign * top.shape
            )
        else:
            self.standing[span] -= 1

    def neighbours(self, top: Top) -> list[Top]:
        """The nearest of its sign on each side, and any other in its very place."""
        row = self.in_order[top.sign]
        first, last = (find(row, top.centre, key=_centre) for find in (bisect_left, bisect_right))
        return [other for other in row[max(0, first - 1) : last + 1] if other is not top]

    def peel(self, tops: list[Top]) -> None:
        """`tops` are in the order of their widths."""
        for top in tops:
            self.standing[top.start : top.stop] -= 1
            top.start, top.stop = self._foot(top, -1), self._foot(top, 1) + 1
            top.shape = self.rest[top.start : top.stop].copy()
            top.base, top.is_peeled = self._string(top.start, top.stop, top), True
            self.claimed[top.start : top.stop] = self.peeled[top.sign][top.start : top.stop] = True
        for sign in sorted({top.sign for top in tops}):
            # Tops that touch share one string, since the valley between them is not the baseline.
            edges = np.flatnonzero(np.diff(self.peeled[sign], prepend=False, append=False))
            widest = {int(edges.searchsorted(t.start, "right")): t for t in tops if t.sign == sign}
            for run, top in widest.items():
                start, stop = int(edges[run - 1]), int(edges[run])
                self.rest[start:stop] = self._string(start, stop, top)
        if tops:
            self.boxes = Boxes(self.rest)

    def smoothed(self, span: slice, width: int) -> Floats:
        """A part of `rest` under a running mean, on the scale of the noise."""
        starts = range(span.start - width // 2, span.stop - width // 2)
        return self.noise.level(self.boxes.means(starts, width), width)

    def _foot(self, top: Top, way: int) -> int:
        span = top.around(SURROUNDINGS, self.n)
        span = slice(span.start, top.centre + 1) if way < 0 else slice(top.centre, span.stop)
        side = self.smoothed(span, top.smoothing)[::way]
        side = top.sign * (side - way * top.slope * np.arange(len(side)))
        blur = self.noise.scale.sizes[top.centre] * (2 / top.smoothing) ** 0.5
        return top.centre + way * foot(side, top, max(blur, top.deviation))

    def _string(self, start: int, stop: int, top: Top) -> Floats:
        """A line from foot to foot, bent wherever the series plainly lies on its wrong side."""
        reach, rest, noise = max(3, top.smoothing), self.rest, self.noise
        tolerance = VALLEY * noise.scale.sizes[start:stop]

        def overshoot(line: Floats, means: Floats, width: int) -> Floats:
            gaps = noise.level(line, width) - noise.level(means, width)
            return top.sign * gaps - tolerance / width**0.5

        middle = np.mean if noise.is_counts and reach > 3 else median
        parts = rest[max(0, start - reach) : start], rest[stop : stop + reach]
        levels = [middle(part) for part in parts if len(part)] or [middle(rest)]
        knots = {start - (reach + 1) / 2: levels[0], stop + (reach - 1) / 2: levels[-1]}
        places, first = np.arange(start, stop), max(0, start - reach)
        means = running_mean(rest[first : stop + reach], reach)[start - first : stop - first]
        for _ in range(MOST_BENDS):
            line = np.interp(places, *zip(*sorted(knots.items()), strict=True))
            beyond = overshoot(line, means, reach)
            if top.width < reach or beyond[worst := int(beyond.argmax())] <= 0:
                break
            knots[start + worst] = means[worst]
        # Beyond a foot a neighbour's flank may rise, so the feet themselves bound the line too.
        feet = running_mean(rest[start:stop], top.smoothing)
        chord = np.linspace(feet[0], feet[-1], stop - start)
        return np.where(overshoot(line, chord, top.smoothing) > 0, chord, line)
