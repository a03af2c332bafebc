"""Tops in the series' own units: where each is highest, how tall and wide it is, and its feet."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from .boxes import running_mean
from .model import Model
from .tops import BROADER, Top

# Of the lower one's rise; a narrow peak that stands lower on a broad one touches it.
SKIMMED = 1 / 8


class Limits(NamedTuple):
    """Where a peak's area begins and ends, as indices that may lie between points."""

    first: float
    last: float

    @property
    def span(self) -> slice:
        return slice(math.floor(self.first), math.ceil(self.last) + 1)


class Measures(NamedTuple):
    """In distances along the axis."""

    area: float
    limits: Limits
    centre: float
    centre_error: float


@dataclass(frozen=True, kw_only=True)
class Summit:
    """`start` and `stop` are its feet."""

    index: int
    start: int
    stop: int
    rise: float
    width: float
    pvalue: float
    smoothing: int = 1  # the running mean under which its place was found
    skim: Floats | None = None  # its heights from foot to foot, if it stands clear of the baseline
    measures: Measures | None = None

    def within(self, start: int, stop: int) -> "Summit":
        skim = None if self.skim is None else self.skim[start - self.start : stop - self.start]
        return replace(self, start=start, stop=stop, skim=skim)


def summits_of(model: Model, sign: int) -> list[Summit]:
    """The significant peaks or dips in their order, with a valley between any two."""
    tops = model.scan.peeling.in_order[sign]
    (broadest, host_rises), measured = np.zeros((2, len(model.values))), {}
    for top in sorted(tops, key=lambda top: -top.width):
        rides = broadest[top.centre] >= BROADER * top.width
        measured[top] = _measured(top, model, host_rises[top.centre] if rides else None)
        bare = top.start + np.flatnonzero(broadest[top.start : top.stop] == 0)
        broadest[bare], host_rises[bare] = top.width, measured[top].rise
    found = [measured[top] for top in tops]
    mended = sign * (model.in_units(model.scan.noise.mended) - model.baseline)
    found = _parted([summit for summit in found if summit.rise > 0], mended)
    for i, (left, right) in enumerate(pairwise(found.copy())):
        # A foot stops short of the next summit, unless that only rides on this one.
        if BROADER * right.width > left.width:
            found[i] = found[i].within(found[i].start, min(left.stop, right.index))
        if BROADER * left.width > right.width:
            found[i + 1] = right.within(max(right.start, left.index + 1), right.stop)

    # A wild point takes nothing from the peak that it falls on, unless it is that peak's tip.
    by_index = {summit.index: summit for summit in found}
    profile = sign * (model.values - model.baseline)
    for at, pvalue in ((top.centre, top.pvalue) for top in model.spikes if top.sign == sign):
        rise = profile[at] - mended[at] * (broadest[at] > BROADER**2)
        for near in (at - 1, at, at + 1):
            by_index.pop(near, None)
        span = slice(max(0, at - 1), min(at + 2, len(profile)))
        by_index[at] = Summit(
            index=at,
            start=span.start,
            stop=span.stop,
            rise=float(rise),
            width=1,
            pvalue=pvalue,
            skim=rise * (np.arange(span.start, span.stop) == at),
        )
    return [by_index[index] for index in sorted(by_index) if by_index[index].rise > 0]


def width_at_half(profile: Floats, rise: float) -> float:
    """The length for which the lines between the points lie above half of `rise`; at least 1."""
    lows, highs = np.minimum(profile[1:], profile[:-1]), np.maximum(profile[1:], profile[:-1])
    spans = np.maximum(highs - lows, 1e-12 * abs(rise) + 1e-300)
    return max(1.0, float((np.clip(highs - rise / 2, 0, spans) / spans).sum())) if rise > 0 else 1.0


def _measured(top: Top, model: Model, host_rise: float | None) -> Summit:
    """Smoothed no more than its noise needs. One that rides on a host stands on its own feet."""
    span, centre = slice(top.start, top.stop), top.centre - top.start
    own, base = model.in_units(top.shape, span), model.in_units(top.base, span)
    profile, above = top.sign * (own - base), top.sign * (own - model.baseline[span])
    skim, pedestal = profile, abs(above[centre] - profile[centre])
    if host_rise is None and above[centre] > profile[centre] / 2:
        profile, pedestal = above, 0
    height = running_mean(profile, top.smoothing)[centre]
    snr = float(np.clip(height / model.deviations[top.centre], 0.1, 1e9))
    most = max(1, top.width // 2)
    # A top is level, so its place needs more smoothing than its height does.
    blur = int(most * min(1, (20 / snr / top.width**0.5) ** 0.5)) | 1
    coarse = running_mean(running_mean(profile, blur), blur)
    # It moves halfway to a foot at most, since a neighbour's flank may begin there.
    first = centre - min(most, (centre + 1) // 2)
    last = centre + min(most, (len(own) - centre) // 2)
    at = first + int(coarse[first : last + 1].argmax())
    profile = running_mean(profile, int(np.clip(400 / snr**2, 1, most)) | 1)  # to about 5 %
    rise = float(profile[max(0, at - 2) : at + 3].max())
    return Summit(
        index=top.start + at,
        start=top.start,
        stop=top.stop,
        rise=rise,
        width=width_at_half(profile, rise),
        pvalue=top.pvalue,
        smoothing=blur,
        skim=skim if pedestal > SKIMMED * min(rise, host_rise or rise) else None,
    )


def _parted(summits: list[Summit], profile: Floats) -> list[Summit]:
    """Of two that no valley parts, the lower is only a shoulder of the other."""
    kept: list[Summit] = []
    for summit in sorted(summits, key=lambda summit: summit.index):
        while kept:
            last = kept[-1]
            blur = min(last.smoothing, summit.smoothing)
            first = max(0, last.index - blur)
            between = running_mean(profile[first : summit.index + blur + 1], blur)
            between = between[last.index - first : summit.index - first + 1]
            if between.min() < min(between[0], between[-1]):
                break
            pvalue = min(kept.pop().pvalue, summit.pvalue)
            summit = replace(last if between[0] >= between[-1] else summit, pvalue=pvalue)
        kept.append(summit)
    return kept
