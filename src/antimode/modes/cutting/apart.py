"""A few values that lie apart at one end. They can be named, though they prove nothing."""

from dataclasses import replace

import numpy as np

from ...base.pvalues import sampled_pvalue
from .cuts import gap_across
from .gaps import Gap
from .line import Line
from .valleys import Stretch

MOST = 200  # a larger group that lies apart is significant
MOST_SHARE = 0.2
LEAST_WIDTH = 0.5  # of the stretch before them, in interquartile ranges
CHANCE = 0.05


def find_apart(line: Line, fewest: int = 3) -> Gap | None:
    """The empty stretch before the outermost k values, if they are bunched for their distance.

    Were they scattered evenly from where that stretch starts, all would lie as near to the last
    with a chance of (range / (range + stretch)) ** (k - 1). A long, level tail beats that often.
    """
    scan, tested = line.scan, line.scan.spread.tested
    sizes = np.arange(fewest, min(MOST, int(MOST_SHARE * tested.n)) + 1)
    if line.rows.circle or not len(sizes):
        return None
    depths = np.array([0 * sizes, sizes - 1, sizes])
    ranks = np.hstack([depths, tested.n - 1 - depths])
    outer, inner, before = tested.at_ranks(ranks)
    widths, bulk = np.abs(inner - before), np.ptp(tested.at_ranks(np.array([1, 3]) / 4 * tested.n))
    is_wide = widths > LEAST_WIDTH * bulk
    bunching = np.divide(outer - inner, outer - before, where=is_wide, out=np.ones(len(widths)))
    chances = bunching ** np.tile(sizes - 1, 2)
    if chances[best := chances.argmin()] >= CHANCE:
        return None
    low, high = sorted([inner[best], before[best]])
    intervals, rank = scan.intervals, ranks[1:, best].min()
    covers = (intervals.ranks[intervals.starts] <= rank) & (intervals.ranks[intervals.stops] > rank)
    score = float(scan.scores[covers].max())
    if score > line.threshold:  # it is a gap already
        return None
    stretch = Stretch(low, low / 2 + high / 2, high, 1.0)
    gap = gap_across(stretch, scan.spread, sampled_pvalue(line.null, score))
    return line.deflated(replace(gap, kind="candidate"))
