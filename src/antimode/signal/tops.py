"""What a peak is: a top of the curve that leaves the baseline, with a foot on each side."""

from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Floats
from .boxes import median

FOOT = 1.7  # widths from the top, where a bell is down to a 3,000th of its height
SURROUNDINGS = 8  # widths on each side
BROADER = 3  # times; tops that differ by less are on one scale
VALLEY = 3  # deviations that a valley is deep
CLEAR = 1 / 3  # of its rise, by which a top must stand above its surroundings
VISIBLE = 1 / 50  # of the picture's height, which is about a marker's size


@dataclass(eq=False, kw_only=True)
class Top:
    """A peak, or with `sign` -1 a dip. `start` and `stop` bound it from foot to foot."""

    sign: int
    centre: int
    width: int
    pvalue: float
    rise: float = 0.0  # on the scale that it was found on
    deviation: float = 0.0  # of that rise, in noise alone
    slope: float = 0.0  # of the trend that it stands on
    start: int = 0
    stop: int = 0
    is_peeled: bool = False
    shape: Floats = field(default_factory=lambda: np.zeros(0))  # without narrower tops
    base: Floats = field(default_factory=lambda: np.zeros(0))  # under it, once it is peeled

    @property
    def smoothing(self) -> int:
        """The widest running mean that leaves its shape alone."""
        return max(1, self.width // 3)

    def holds(self, other: "Top") -> bool:
        return abs(other.centre - self.centre) <= self.width / 2

    def around(self, widths: float, n: int) -> slice:
        reach = round(widths * self.width)
        return slice(max(0, self.centre - reach), min(n, self.centre + reach + 1))


class Cover:
    """At each point, the width of the narrowest known peak, and dip, that reaches over it."""

    def __init__(self, n: int) -> None:
        self.widths = {sign: np.full(n, np.inf, dtype=np.float32) for sign in (1, -1)}

    def add(self, top: Top) -> None:
        widths = self.widths[top.sign]
        span = top.around(FOOT, len(widths))
        widths[span] = np.minimum(widths[span], top.width)

    def height(self, top: Top, span: slice, curve: Floats) -> float:
        """How far a top stands above the median of its surroundings, less tops of like width.

        The stretch between two dips is a top too, but no higher than what lies around it.
        `curve` covers `span`, and is smoothed and turned so that the top points up.
        """
        n, at = len(self.widths[1]), top.centre - span.start
        level = curve[max(0, at - top.smoothing // 2) : at + top.smoothing // 2 + 1].max()
        # As far to each side, so that a trend cancels.
        room = min(top.centre, n - 1 - top.centre) / top.width
        near = top.around(float(np.clip(room, FOOT, SURROUNDINGS)), n)
        first, stop = max(near.start, span.start), min(near.stop, span.stop)
        curve = curve[first - span.start : stop - span.start]
        own, opposite = (self.widths[sign][first:stop] for sign in (top.sign, -top.sign))
        curve = np.where(own < SURROUNDINGS * top.width, curve.min(), curve)
        curve = curve[opposite > BROADER * top.width]
        return float(level - median(curve)) if len(curve) else 0.0


def foot(side: Floats, top: Top, blur: float) -> int:
    """How far one `side` of a top reaches: to a valley, or to where its fall no longer eases.

    `blur` is the deviation that noise gives to a difference along it.
    """
    end = min(round(FOOT * top.width - 0.8), len(side) - 1)
    while (step := max(1, end // 4)) <= end < len(side) - step:
        last_fall, fall = -np.diff(side[[end - step, end, end + step]])
        if not blur / 2 < fall < 0.85 * last_fall:
            break
        end += step
    first = min(top.smoothing, end)
    side = side[first : end + 1]
    climbs = side - np.minimum.accumulate(side) > VALLEY * blur
    return first + int(side[: climbs.argmax()].argmin()) if climbs.any() else end
