"""The peaks and dips found so far, and the series with them taken out."""

from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Floats
from .boxes import Boxes, running_mean
from .noise import Noise

_SHELF = 256  # points by which bumps are filed, to find those of a stretch quickly


@dataclass(eq=False, kw_only=True)
class Bump:
    """A peak, or with `sign` -1 a dip, that fills a box of `width` around `centre`."""

    sign: int
    centre: int
    width: int
    rise: float
    deviation: float  # of the rise, in noise alone
    pvalue: float
    snr: float
    slope: float = 0.0  # of the trend that it stands on
    start: int = 0  # of the whole bump, from foot to foot
    stop: int = 0
    is_peeled: bool = False
    floor: Floats = field(default_factory=lambda: np.zeros(0))  # under it, once it is peeled


class Peeling:
    """`rest` is the series with a taut string in place of each bump that has been peeled."""

    def __init__(self, noise: Noise) -> None:
        self.noise, self.n = noise, len(noise.values)
        self.rest = noise.values.copy()
        self.boxes = Boxes(self.rest)
        self.bumps: list[Bump] = []
        self.claimed = np.zeros(self.n, dtype=bool)
        self._peeled = {sign: np.zeros(self.n, dtype=bool) for sign in (1, -1)}
        self._shelves: dict[int, list[Bump]] = {}
        self._reaches: dict[Bump, tuple[int, int]] = {}  # with their tails
        self._pending: list[Bump] = []  # tails, and bumps to be peeled again

    def around(self, start: int, stop: int) -> list[Bump]:
        """The bumps that reach into a stretch, if only with their tails."""
        shelves = range(max(start, 0) // _SHELF, stop // _SHELF + 1)
        near = dict.fromkeys(bump for shelf in shelves for bump in self._shelves.get(shelf, ()))
        reaches = ((bump, *self._reaches.get(bump, (0, 0))) for bump in near)
        return [bump for bump, first, last in reaches if first < stop and start < last]

    def add(self, bump: Bump) -> None:
        self.bumps.append(bump)
        self._claim(bump, bump.start, bump.stop)

    def add_tails(self, owner: Bump, tails: Bump) -> None:
        self._claim(owner, tails.start, tails.stop)
        self._pending.append(tails)

    def _claim(self, bump: Bump, start: int, stop: int) -> None:
        self.claimed[start:stop] = True
        first, last = self._reaches.get(bump, (start, stop))
        self._reaches[bump] = min(first, start), max(last, stop)
        for shelf in range(start // _SHELF, stop // _SHELF + 1):
            self._shelves.setdefault(shelf, []).append(bump)

    def withdraw(self, bump: Bump) -> None:
        span = slice(*self._reaches.pop(bump))
        self.bumps.remove(bump)
        self.rest[span], self.claimed[span] = self.noise.values[span], False
        self._peeled[bump.sign][span] = False
        self._pending = [p for p in self._pending if p.stop <= span.start or span.stop <= p.start]
        for other in self.around(span.start, span.stop):
            self.claimed[other.start : other.stop] = True
            self._pending += [other] if other.is_peeled else []
        self.peel(0)
        self.boxes = Boxes(self.rest)

    def peel(self, width: float) -> None:
        """Take out the bumps that are no wider than this, and the tails that have been found."""
        ripe = [bump for bump in self.bumps if not bump.is_peeled and bump.width <= width]
        for bump in ripe:
            bump.floor, bump.is_peeled = self._string(bump.start, bump.stop, bump), True
        due, self._pending = sorted(ripe + self._pending, key=lambda bump: bump.width), []
        for sign, peeled in self._peeled.items():
            if not (own := [bump for bump in due if bump.sign == sign]):
                continue
            for bump in own:
                peeled[bump.start : bump.stop] = True
            # Bumps that touch share one string, since the valley between them is not the baseline.
            edges = np.flatnonzero(np.diff(peeled, prepend=False, append=False))
            widest = {int(np.searchsorted(edges, bump.start, "right")): bump for bump in own}
            for run, bump in widest.items():
                start, stop = int(edges[run - 1]), int(edges[run])
                self.rest[start:stop] = self._string(start, stop, bump)
        if due:
            self.boxes = Boxes(self.rest)

    def smoothed(self, start: int, stop: int, width: int, *, peeled: bool) -> Floats:
        """A part of the series under a box, on the scale of the noise."""
        first, values = max(0, start - width), self.rest if peeled else self.noise.values
        means = running_mean(values[first : stop + width], width)[start - first : stop - first]
        return self.noise.level(means, width)

    def _string(self, start: int, stop: int, bump: Bump) -> Floats:
        """A line from foot to foot, bent wherever the series plainly lies on its wrong side."""
        reach, rest, noise = max(3, bump.width // 3), self.rest, self.noise
        middle = np.mean if noise.is_counts and reach > 3 else np.median
        parts = rest[max(0, start - reach) : start], rest[stop : stop + reach]
        levels = [middle(part) for part in parts if len(part)] or [middle(rest)]
        if bump.width > 5 and len(levels) == 2:  # a step just past a foot is not under the bump
            inside = middle(rest[start : start + reach]), middle(rest[max(0, stop - reach) : stop])
            steps = bump.sign * (
                noise.level(np.array(inside), reach) - noise.level(np.array(levels), reach)
            )
            levels = np.where(steps > bump.rise / 2, inside, levels).tolist()
        knots = {start - (reach + 1) / 2: levels[0], stop + (reach - 1) / 2: levels[-1]}
        places, first = np.arange(start, stop), max(0, start - reach)
        means = running_mean(rest[first : stop + reach], reach)[start - first : stop - first]
        slack = 3 * noise.loudness.sizes[start:stop] / reach**0.5
        for _ in range(30):
            line = np.interp(places, *zip(*sorted(knots.items()), strict=True))
            beyond = bump.sign * (noise.level(line, reach) - noise.level(means, reach)) - slack
            if bump.width < 3 or beyond[worst := int(beyond.argmax())] <= 0:
                break
            knots[start + worst] = means[worst]
        return line
