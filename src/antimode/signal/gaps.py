"""The test for a gap in the sorted prominences. The lesser tops show what noise does."""

import numpy as np
from scipy.ndimage import maximum_filter1d, median_filter
from scipy.special import bdtrc, betainc

from ..base.arrays import Floats
from ..features.peaks import prominences
from .boxes import median

# The limits on the tail's index. A random walk's prominences thin out with the power 2.
INDICES = (1.3, 2.0)
FURTHEST = 30  # ranks from a group to its anchor, unless the group is ten times as large
MOST_NOISE = 0.3  # the share of a group of tops that the tail may explain
WIDE_GAP = 0.1  # the ratio across a gap that needs no bound
LOOKS = 14  # the penalty for trying several anchors and smoothings; set by simulation
FEW_TOPS, LONG_SWING = 10, 40  # so few tops, of so many points each, are no sample of noise
AUDIBLE = 9  # deviations of the noise at a top; white noise's own tops seldom reach 8
NEARBY = 15  # valleys, whose scatter shows how loud the noise is around a top
OVER_VALLEYS = 6  # times that scatter; the tops of normal noise average under half as much


def standing_apart(
    curve: Floats, noise: Floats, step: float, alpha: float
) -> list[tuple[int, float, float]]:
    """The index, prominence and p-value of each such top, from left to right.

    `noise` is the size of white noise along the curve, where its valleys may be too few to show it.
    """
    rises = prominences(curve, np.full(len(curve), 1e-4 * step))
    tops = 2 + np.flatnonzero(rises[2:-2] > 0)  # one point at an end makes no valley
    if not len(tops):
        return []
    # Peaks may leave no room for lesser tops. Noise would still scatter the valleys between them.
    changes = np.abs(np.diff(np.minimum.reduceat(curve, np.append(0, tops))))
    if len(tops) <= min(FEW_TOPS, len(curve) / LONG_SWING):
        changes[:] = median(np.abs(np.diff(curve, 3)))
    # A level stretch counts as it would with a trace of white noise: a valley every three points.
    level = np.zeros(np.count_nonzero(np.abs(np.diff(curve)) < step / 2) // 3)
    bound = max(2 * float(np.quantile(np.append(changes, level), 0.75)), step / 10)
    order = np.argsort(-rises[tops], kind="stable")
    # At the edge of a loud stretch half of the valleys are quiet, so the louder side decides.
    nearby = maximum_filter1d(median_filter(changes, NEARBY, mode="reflect"), NEARBY)[order]
    tops = tops[order]

    # The tops of a loud stretch stand apart from a quiet one's, but not from their own valleys.
    totals = np.append(0, np.cumsum(np.log(rises[tops] / (nearby + step / 10))))
    ranks = np.arange(1, len(tops) + 1)
    is_clear = totals[ranks] - totals[ranks // 2] > np.log(OVER_VALLEYS) * (ranks - ranks // 2)
    if not is_clear.any():
        return []
    most = int(np.flatnonzero(is_clear)[-1]) + 1
    pvalues = np.where(is_clear[:most], gap_pvalues(rises[tops], bound, step, most), 1)
    tops = tops[:most]
    # A top belongs to every group that reaches down to it.
    pvalues = np.minimum.accumulate(pvalues[::-1])[::-1]
    at = np.flatnonzero((pvalues <= alpha) & (rises[tops] > AUDIBLE * noise[tops]))
    return sorted(
        zip(tops[at].tolist(), rises[tops[at]].tolist(), pvalues[at].tolist(), strict=True)
    )


def gap_pvalues(falling: Floats, bound: float, step: float, most: int | None = None) -> Floats:
    """For each k to `most`, the chance that noise sets the k largest prominences so far apart.

    Under a Pareto tail, each of the k + j - 1 values above the (k + j)th also passes the kth with
    a known chance, so that the number that do is binomial. The (k + j)th is the anchor. It is
    taken as no less than `bound`, and one `step` larger than it was measured.
    """
    count, padded = len(falling), np.append(falling, np.zeros(4 * (len(falling) + FURTHEST)))
    falling = falling[:most]
    pvalues, ranks = np.ones(len(falling)), np.arange(1, len(falling) + 1)
    for further in 3 ** np.arange(int(np.log(FURTHEST + count / 10) / np.log(3)) + 1):
        # An anchor that is near, for the size of the group, shows a true gap.
        is_near = 10 * further <= ranks
        anchors = ranks + further
        given = padded[anchors - 1]
        raised = np.maximum(given, bound)
        # The index is read from the tops below the anchor, and if possible from their upper half.
        lesser = np.minimum(2 * anchors + 10, np.maximum(count // 2, 3 * anchors // 2 + 1))
        thinning = np.log(raised / np.maximum(padded[lesser - 1], 1e-9 * bound)) + 1e-9
        # Further down, the tops of skewed noise thin out more slowly than in its tail.
        least = np.minimum(INDICES[0], 3 / np.sqrt(anchors))
        indices = np.clip(np.log(lesser / anchors) / thinning, least, INDICES[1])
        ratios = (raised + step) / falling
        is_apart = (anchors * ratios**indices <= MOST_NOISE * ranks) & (further < FURTHEST)
        chances = ratios ** np.where(is_apart, indices, np.minimum(indices, 1))
        at = np.flatnonzero(is_apart | (is_near & (ratios <= 1 - MOST_NOISE)))
        pvalues[at] = np.minimum(pvalues[at], bdtrc(at, at + further, chances[at]))

        # An anchor under the bound counts if the gap is wide and enough tops lie below it. The
        # small prominences of smooth noise are like the cubes of uniform values.
        chances = (given + step) / falling
        at = np.flatnonzero((chances <= WIDE_GAP) & (anchors <= count) & (further < FURTHEST))
        from_below = betainc(count - anchors[at] + 1, further, np.cbrt(chances[at]))
        from_above = bdtrc(at, at + further, chances[at])
        pvalues[at] = np.minimum(pvalues[at], np.maximum(from_above, from_below))
    return (LOOKS * ranks * pvalues).clip(max=1)
