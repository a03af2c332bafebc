"""Tops whose prominence stands apart from that of the lesser tops, which show what noise does.

No noise is learnt first, so peaks cannot pass for noise, however many or wide they are.
"""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import gaussian_filter1d
from scipy.special import bdtrc, betainc

from ..base.arrays import Floats, Ints
from ..features.peaks import prominences
from .boxes import running_mean
from .tops import BROADER, CLEAR, SURROUNDINGS, Cover, Top

# The limits on the tail's index. A random walk's prominences thin out with the power 2.
INDICES = (1.3, 2.0)
FURTHEST = 30  # ranks from a group to its anchor, unless the group is ten times as large
MOST_NOISE = 0.3  # the share of a group of tops that the tail may explain
WIDE_GAP = 0.1
LOOKS = 14  # the penalty for trying several anchors and smoothings; set by simulation
LEAST_POINTS = 30  # of a smoothed curve
FEW_TOPS, LONG_SWING = 10, 40  # so few tops, of so many points each, are no sample of noise
LOUD = 6  # times the usual noise; up to this, a loud or quiet stretch's tops blend in with the rest
STRETCH = 32  # points, over which the noise's size is compared


def prominent_tops(
    values: Floats, mended: Floats, step: float, alpha: float, wanted: tuple[int, ...]
) -> list[Top]:
    """Peaks and dips alike, since the one must be known to judge the other.

    `mended` has no wild points, and `step` is the resolution of the values.
    """
    excess = _excess_noise(mended, step)
    found = [
        top
        for sign in (1, -1)
        for top in _of_one_sign(sign, values, mended, excess, step, alpha / len(wanted))
    ]
    cover, kept = Cover(len(values)), []

    def height(top: Top) -> float:
        span = top.around(SURROUNDINGS, len(values))
        curve = running_mean((values if top.width == 1 else mended)[span], top.smoothing)
        return cover.height(top, span, top.sign * curve)

    # Of the two readings of one swing the larger stands, and what was asked for has the doubt.
    for top in sorted(found, key=lambda top: -height(top) * (2 if top.sign == wanted[-1] else 1)):
        if height(top) > CLEAR * top.rise:
            top.pvalue *= len(wanted)
            cover.add(top)
            kept.append(top)
    return kept


def gap_pvalues(falling: Floats, floor: float, step: float) -> Floats:
    """For each prominence, the chance that noise puts it in a group that stands so far apart.

    Under a Pareto tail, each of the k + j - 1 values above the (k + j)th also passes the kth with
    a known chance, so that the number that do is binomial. The (k + j)th is the anchor. It is
    taken as no less than `floor`, and one `step` larger than it was measured.
    """
    count, pvalues = len(falling), np.ones(len(falling))
    padded, ranks = np.append(falling, np.zeros(4 * (count + FURTHEST))), np.arange(1, count + 1)
    for further in 3 ** np.arange(int(np.log(FURTHEST + count / 10) / np.log(3)) + 1):
        # An anchor that is near, for the size of the group, shows a true gap.
        is_near = 10 * further <= ranks
        anchors = ranks + further
        given = padded[anchors - 1]
        raised = np.maximum(given, floor)
        # The index is read from the tops below the anchor, and if possible from their upper half.
        lesser = np.minimum(2 * anchors + 10, np.maximum(count // 2, 3 * anchors // 2 + 1))
        thinning = np.log(raised / np.maximum(padded[lesser - 1], 1e-9 * floor)) + 1e-9
        # Further down, the tops of skewed noise thin out more slowly than in its tail.
        least = np.minimum(INDICES[0], 3 / np.sqrt(anchors))
        indices = np.clip(np.log(lesser / anchors) / thinning, least, INDICES[1])
        ratios = (raised + step) / falling
        is_apart = (anchors * ratios**indices <= MOST_NOISE * ranks) & (further < FURTHEST)
        chances = ratios ** np.where(is_apart, indices, np.minimum(indices, 1))
        at = np.flatnonzero(is_apart | (is_near & (ratios <= 1 - MOST_NOISE)))
        pvalues[at] = np.minimum(pvalues[at], bdtrc(at, at + further, chances[at]))

        # An anchor under the floor counts if the gap is wide and enough tops lie below it. The
        # small prominences of smooth noise are like the cubes of uniform values.
        chances = (given + step) / falling
        at = np.flatnonzero((chances <= WIDE_GAP) & (anchors <= count) & (further < FURTHEST))
        from_below = betainc(count - anchors[at] + 1, further, np.cbrt(chances[at]))
        from_above = bdtrc(at, at + further, chances[at])
        pvalues[at] = np.minimum(pvalues[at], np.maximum(from_above, from_below))
    return np.minimum.accumulate((LOOKS * ranks * pvalues)[::-1])[::-1].clip(max=1)


def _of_one_sign(
    sign: int, values: Floats, mended: Floats, excess: Floats, step: float, alpha: float
) -> Iterator[Top]:
    """Each top once, from the least smoothing that shows it."""
    if (is_wild := sign * values > sign * mended).any():
        for index, _, pvalue in _standing_apart(sign * values, excess, step, alpha):
            if is_wild[index]:
                rise = sign * (values[index] - mended[index])
                yield Top(sign=sign, centre=index, width=1, rise=rise, pvalue=pvalue)
    areas = np.zeros(len(values))
    for curve, stride in _smoothings(sign * mended):
        apart, found = _standing_apart(curve, excess[::stride], step / stride**0.5, alpha), []
        ends = [0, *(index for index, _, _ in apart), len(curve) - 1]
        for (index, rise, pvalue), before, after in zip(apart, ends, ends[2:], strict=False):
            width = stride * _width(curve[before : index + 1][::-1], curve[index : after + 1], rise)
            top = Top(
                sign=sign,
                centre=index * stride,
                width=max(1, round(width)),
                rise=rise,
                pvalue=pvalue,
            )
            # Smoothing keeps an area, so a top that has much more is not the known ones again.
            if rise * width > BROADER * areas[top.around(1, len(areas))].sum():
                found.append(top)
        for top in found:
            areas[top.centre] += top.rise * top.width
        yield from found


def _smoothings(curve: Floats) -> Iterator[tuple[Floats, int]]:
    """The series and ever coarser ones, with the number of points that each point stands for."""
    yield curve, 1
    stride = 1
    yield (curve := gaussian_filter1d(curve, 1)), stride
    while len(curve) >= 2 * LEAST_POINTS:
        curve, stride = gaussian_filter1d(curve, 2)[::2], 2 * stride
        yield curve, stride


def _standing_apart(
    curve: Floats, excess: Floats, step: float, alpha: float
) -> list[tuple[int, float, float]]:
    """The index, prominence and p-value of each such top, from left to right."""
    rises = prominences(curve, np.full(len(curve), 1e-4 * step))
    tops = 2 + np.flatnonzero(rises[2:-2] > 0)  # one point at an end makes no valley
    sizes = rises[tops] / excess[tops]
    order = np.argsort(-sizes, kind="stable")
    # Peaks may leave no room for lesser tops. Noise would still scatter the valleys between them.
    least = max(2 * _valley_scatter(curve, tops, step), step / 10)
    pvalues = gap_pvalues(sizes[order], least, step)
    passed = np.flatnonzero(pvalues <= alpha)
    passed = passed[order[passed].argsort()]
    at = tops[order[passed]]
    return list(zip(at.tolist(), rises[at].tolist(), pvalues[passed].tolist(), strict=True))


def _valley_scatter(curve: Floats, tops: Ints, step: float) -> float:
    """The upper quartile of the changes from one valley to the next."""
    if not len(tops):
        return 0.0
    changes = np.abs(np.diff(np.minimum.reduceat(curve, np.append(0, tops))))
    if len(tops) <= min(FEW_TOPS, len(curve) / LONG_SWING):
        return float(np.median(np.abs(np.diff(curve, 3))))
    # A level stretch counts as it would with a trace of white noise: a valley every three points.
    level = np.count_nonzero(np.abs(np.diff(curve)) < step / 2) // 3
    return float(np.quantile(np.append(changes, np.zeros(level)), 0.75))


def _width(left: Floats, right: Floats, rise: float) -> float:
    """At half of `rise`. A side that meets the next top first is taken to mirror the other."""
    level, halves = left[0] - rise / 2, []
    for side in (left, right):
        if below := int((side < level).argmax()):
            halves.append(below - (level - side[below]) / (side[below - 1] - side[below]))
    return 2 * float(np.mean(halves)) if halves else float(left.argmin() + right.argmin())


def _excess_noise(values: Floats, step: float) -> Floats:
    """The factor by which the noise at each point is over `LOUD` times off the usual, or 1.

    The lower quartile of the differences is taken, so that crowded peaks do not count as noise.
    """
    if len(values) < 2 * STRETCH:
        return np.ones(len(values))
    hop, sizes = STRETCH // 2, []
    for order, deviation in ((1, 2**0.5), (3, 20**0.5)):
        differences = np.abs(np.diff(values, order)) / deviation
        stretches = sliding_window_view(np.pad(differences, (0, order), "edge"), STRETCH)[::hop]
        sizes.append(np.quantile(stretches, 0.25, axis=1))
    local = np.maximum(np.minimum(*sizes), step / 4)
    ratios = local / local.clip(np.median(local) / LOUD, np.median(local) * LOUD)
    return np.interp(np.arange(len(values)), hop * np.arange(1, len(local) + 1), ratios)
