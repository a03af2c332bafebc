"""The tops that stand apart by their prominence, in the series or in a smoothing of it.

No noise is learnt first, so peaks cannot pass for noise, however many or wide they are.
"""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ..base.arrays import Floats
from .boxes import running_mean
from .gaps import standing_apart
from .scale import least_scale
from .tops import BROADER, CLEAR, SURROUNDINGS, Cover, Top

LEAST_POINTS = 30  # of a smoothed curve


def prominent_tops(
    values: Floats, mended: Floats, step: float, alpha: float, wanted: tuple[int, ...]
) -> list[Top]:
    """Peaks and dips alike, since the one must be known to judge the other.

    `mended` has no wild points, and `step` is the resolution of the values.
    """
    noise = least_scale(mended)
    found = [
        top
        for sign in (1, -1)
        for top in _of_one_sign(sign, values, mended, noise, step, alpha / len(wanted))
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


def _of_one_sign(
    sign: int, values: Floats, mended: Floats, noise: Floats, step: float, alpha: float
) -> Iterator[Top]:
    """Each top once, from the least smoothing that shows it."""
    if (is_wild := sign * values > sign * mended).any():
        for index, _, pvalue in standing_apart(sign * values, noise, step, alpha):
            rise = sign * (values[index] - mended[index])
            if is_wild[index]:
                yield Top(sign=sign, centre=index, width=1, rise=rise, pvalue=pvalue)
    areas = np.zeros(len(values))
    for curve, stride, damping in _smoothings(sign * mended):
        apart = standing_apart(curve, damping * noise[::stride], step / stride**0.5, alpha)
        found = []
        ends = [0, *(index for index, _, _ in apart), len(curve) - 1]
        for (index, rise, pvalue), before, after in zip(apart, ends, ends[2:], strict=False):
            width = stride * _width(curve[before : index + 1][::-1], curve[index : after + 1], rise)
            centre, points = index * stride, max(1, round(width))
            top = Top(sign=sign, centre=centre, width=points, rise=rise, pvalue=pvalue)
            # Smoothing keeps an area, so a top that has much more is not the known ones again.
            if rise * width > BROADER * areas[top.around(1, len(areas))].sum():
                found.append(top)
        for top in found:
            areas[top.centre] += top.rise * top.width
        yield from found


def _smoothings(curve: Floats) -> Iterator[tuple[Floats, int, float]]:
    """Ever coarser curves, each with its stride and the share of white noise to allow for."""
    yield curve, 1, 0.0  # its valleys show the noise, whose size crowded peaks would overstate
    curve, stride = gaussian_filter1d(curve, 1), 1
    while True:
        yield curve, stride, (2 * np.pi**0.5 * stride) ** -0.5
        if len(curve) < 2 * LEAST_POINTS:
            return
        curve, stride = gaussian_filter1d(curve, 2)[::2], 2 * stride


def _width(left: Floats, right: Floats, rise: float) -> float:
    """At half of `rise`. A side that meets the next top first is taken to mirror the other."""
    level, halves = left[0] - rise / 2, []
    for side in (left, right):
        if below := int((side < level).argmax()):
            halves.append(below - (level - side[below]) / (side[below - 1] - side[below]))
    return 2 * float(np.mean(halves)) if halves else float(left.argmin() + right.argmin())
