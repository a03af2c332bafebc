"""The part of a very large sample that shows how it was recorded.

Its cells are far narrower than any gap that the scan can find, but at the two ends. So only values
that stand out need undoing, and some stretches of the others tell how much their counts vary.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.threads import chunks
from ..samples.curves import Curve, boxes
from ..samples.scales import Scale
from ..samples.sorted import PIECE
from ..samples.tally import Tally

MANY = 100_000  # different values
OUTERMOST = 5000  # values at each end, which the scan reads closely
STRETCHES, STRETCH = 300, 64  # that are read at even steps, and the values in each
BLOCK = 1000  # values that are taken to be equally dense
TALL = 7  # deviations above its block, which chance gives about once in a million
MOST_TALL, AROUND_TALL = 5000, 36_000  # such values, and those that are read with them in all
BOXES = 12_500  # that the other values are spread over: six or more to the scan's finest step
HOLED, MOST_HOLED = 8, 20  # times a neighbour's width, from which a box has a hole; how many


@dataclass(frozen=True)
class Excerpt:
    """The `rest` of the sample's `n` values are as they stand, on the scale's axis."""

    tally: Tally
    n: int
    rest: tuple[Curve, ...] = ()
    middle: tuple[float, float] = (0, 0)  # the shifted values between which some were not read
    most_unread: float = 0  # copies of such a value, where most have one

    def spared(self, values: Floats) -> Floats:
        """The copies that a pile keeps. To thin only those that were read would dig holes."""
        return np.where(
            (self.middle[0] < values) & (values < self.middle[1]), self.most_unread, 0.0
        )

    @property
    def is_partial(self) -> bool:
        return bool(self.rest)

    @property
    def n_unread(self) -> int:
        return self.n - self.tally.n

    @classmethod
    def of(cls, tally: Tally, scale: Scale) -> "Excerpt":
        values, counts, size = tally.values, tally.counts, len(tally.values)
        if size <= MANY:
            return cls(tally, tally.n)
        firsts, tall = np.arange(0, size, size // BOXES), _tallest(counts)
        reach = min(AROUND_TALL // (2 * len(tall) + 1), STRETCH)
        spans = [
            (np.array([0, size - OUTERMOST]), OUTERMOST),
            (np.linspace(OUTERMOST, size - OUTERMOST, STRETCHES).astype(np.int64), STRETCH),
            (tall - reach, 2 * reach + 1),
            (firsts[_holed(values[firsts])], size // BOXES + 1),
        ]
        read = np.concatenate([(at[:, None] + np.arange(length)).ravel() for at, length in spans])
        read = _distinct(read.clip(0, size - 1))
        # The unread values lie in boxes, each from one break to the next.
        breaks = _distinct(np.concatenate([firsts, read, read[:-1] + 1]))
        unread = np.flatnonzero(read[read.searchsorted(breaks)] != breaks)
        first, last = breaks[unread], breaks[unread + 1] - 1
        lows = scale.shift(values[first]) - _half_step(values, first)
        highs = scale.shift(values[last]) + _half_step(values, last)
        edges, totals = boxes(lows, highs, np.add.reduceat(counts, breaks)[unread])
        own = replace(tally, values=values[read], counts=counts[read], buckets=None, weights=None)
        low, high = scale.shift(values[[OUTERMOST, -OUTERMOST]]).tolist()
        most_unread = counts[tall[-1]] if len(tall) == MOST_TALL else 1 + TALL
        return cls(own, tally.n, ((scale.warp(edges), totals),), (low, high), most_unread)


def _tallest(counts: Floats) -> Ints:
    """The values with far more copies than those around them."""
    found = []
    for piece in chunks(len(counts) // BLOCK * BLOCK, PIECE):
        blocks = counts[piece].reshape(-1, BLOCK)
        # Of each two neighbours the lesser, so that no pile raises the level.
        level = np.minimum(blocks[:, 1:], blocks[:, :-1]).mean(axis=1, keepdims=True)
        found.append(piece.start + np.flatnonzero(blocks > level + TALL * np.sqrt(level)))
    tall = np.concatenate(found)
    return tall[np.argsort(-counts[tall], kind="stable")[:MOST_TALL]]


def _holed(edges: Floats) -> Ints:
    """The boxes that are far wider than a neighbour."""
    widths = np.diff(edges)
    is_wide = widths[1:-1] > HOLED * np.minimum(widths[:-2], widths[2:])
    holed = 1 + np.flatnonzero(is_wide)
    return holed[np.argsort(-widths[holed], kind="stable")[:MOST_HOLED]]


def _half_step(values: Floats, at: Ints) -> Floats:
    return np.minimum(values[at] - values[at - 1], values[at + 1] - values[at]) / 2


def _distinct(places: Ints) -> Ints:
    """NumPy's `unique` hashes whole numbers, which takes far longer."""
    places.sort()
    return places[np.append(True, places[1:] > places[:-1])]
