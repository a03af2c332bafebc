"""A few values that lie apart at one end. They can be named, though they prove nothing."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Floats, Ints
from .cuts import gap_across
from .gaps import Gap
from .line import Line
from .valleys import Stretch

MOST = 200  # a larger group that lies apart is significant
MOST_SHARE = 0.2
INNER = 20  # the spacings inside a stretch that show what the tail is like
LEAST_WIDTH = 0.5  # of the stretch, in interquartile ranges
CHANCE = 0.02


def find_apart(line: Line, fewest: int = 3) -> Gap | None:
    """The empty stretch before the outermost values, if it is too wide for a tail to have left."""
    scan, tested = line.scan, line.scan.spread.tested
    room = int(MOST_SHARE * tested.n)
    sizes, inner = np.arange(fewest, min(MOST, room) + 1), min(INNER, room)
    if line.rows.circle or not len(sizes):
        return None
    lower, median, upper = tested.at_ranks(np.array([0.25, 0.5, 0.75]) * (tested.n - 1))
    inward = np.arange(sizes[-1] + inner + 1)
    ends = np.array([inward, tested.n - 1 - inward])
    distances = np.abs(tested.at_ranks(ends) - median)
    is_wide = distances[:, sizes - 1] - distances[:, sizes] > LEAST_WIDTH * (upper - lower)
    if not (is_wide.any() and distances.all()):
        return None
    chances = np.where(is_wide, _chances(distances, sizes, inner), 1)
    if chances.min() * is_wide.sum() >= CHANCE:
        return None
    end, best = divmod(int(chances.argmin()), len(sizes))
    ranks = np.sort(ends[end, sizes[best] - 1 : sizes[best] + 1])
    starts, stops = scan.intervals.ranks[[scan.intervals.starts, scan.intervals.stops]]
    score = float(scan.scores[(starts <= ranks[0]) & (stops >= ranks[1])].max())
    if score > line.threshold:  # it is a gap already
        return None
    low, high = tested.at_ranks(ranks)
    stretch = Stretch(low, low / 2 + high / 2, high, 1.0)
    gap = gap_across(stretch, scan.spread, line.null.pvalue(score))
    return line.deflated(replace(gap, kind="candidate"))


def _chances(distances: Floats, sizes: Ints, inner: int) -> Floats:
    """For the outermost k at each end, two chances joined by Fisher's method.

    One is that k values scattered evenly beyond the rest would be as bunched. The other is that a
    power-law tail, in which k times the k-th log spacing is exponential, would leave such a step.
    """
    outermost, first, last_inside = distances[:, :1], distances[:, sizes - 1], distances[:, sizes]
    bunching = (outermost - first) / np.maximum(outermost - last_inside, 1e-300)
    steps = -np.diff(np.log(distances)) * np.arange(1, distances.shape[1])
    totals = steps.cumsum(axis=1)
    within = totals[:, sizes - 1 + inner] - totals[:, sizes - 1] + 1e-12
    both = bunching ** (sizes - 1) * (1 + steps[:, sizes - 1] / within) ** -inner + 1e-300
    return both * (1 - np.log(both))
