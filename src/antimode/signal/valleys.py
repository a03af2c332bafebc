"""The one rule for new peaks: a top that leaves the baseline, with a valley before the next."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from .boxes import median, running_mean
from .contrasts import Contrasts, Stencil, ladder
from .peeling import Peeling
from .tops import BROADER, CLEAR, FOOT, SURROUNDINGS, VALLEY, Top


@dataclass(frozen=True)
class Outline:
    """The surroundings of a top, smoothed for its width and turned so that it points up."""

    top: Top
    span: slice
    curve: Floats

    @classmethod
    def of(cls, seen: Top, peeling: Peeling) -> "Outline":
        """Of the highest point near what was `seen`, at the width that fits it best."""
        top, n = _widened(replace(seen), peeling), peeling.n
        span = top.around(SURROUNDINGS, n)
        outline = cls(top, span, top.sign * peeling.smoothed(span, top.smoothing))
        if top.slope:  # a trend must go on through most of the surroundings, as a step does not
            usual = median(np.diff(outline.curve[outline._within(SURROUNDINGS / 2)]))
            top.slope *= top.sign * usual / top.slope > 0.5
        near = outline._within(0.5)
        top.centre = span.start + near.start + int(outline.levelled[near].argmax())
        return outline

    @property
    def levelled(self) -> Floats:
        return self.curve - self.top.sign * self.top.slope * np.arange(len(self.curve))

    def stands_clear(self, peeling: Peeling) -> bool:
        """Whether it falls to each side that is there, and lies above its surroundings."""
        top, near = self.top, self._within(FOOT)
        if peeling.peeled[-top.sign][top.around(0.5, peeling.n)].mean() > 0.5:
            return False  # a string, and not data
        curve, at = running_mean(self.levelled, top.smoothing | 1), top.centre - self.span.start
        sides = curve[near.start : at + 1], curve[at : near.stop]
        falls = [curve[at] - side.min() for side in sides if len(side) > FOOT * top.width / 2]
        return min([peeling.cover.height(top, self.span, curve), *falls]) > CLEAR * top.rise

    def joined_to(self, peeling: Peeling) -> Top | None:
        """A known top from which no valley parts this one, on its slope or on the level."""
        for other in peeling.neighbours(self.top):
            if not any(self._is_parted(other, curve) for curve in (self.curve, self.levelled)):
                return other
        return None

    def _is_parted(self, other: Top, curve: Floats) -> bool:
        top, end = self.top, other.centre
        apart = max(other.start - top.centre, top.centre + 1 - other.stop)
        if apart > top.width or (not other.is_peeled and other.width > BROADER * top.width):
            return True  # a rider on a broader one is settled when that is peeled
        if other.is_peeled:  # only its feet are left, and the smoothing blurs those
            if apart <= min(top.smoothing // 2 + 1, other.stop - other.start):
                return False
            end = other.start if top.centre < other.centre else other.stop - 1
        at, to = top.centre - self.span.start, end - self.span.start
        between = curve[max(0, min(at, to)) : max(at, to) + 1]
        has_top = not other.is_peeled and 0 <= to < len(curve)
        depth = (min(curve[at], curve[to]) if has_top else curve[at]) - between.min()
        return bool(depth > min(VALLEY * top.deviation, top.rise / 2))

    def _within(self, widths: float) -> slice:
        near = self.top.around(widths, self.span.stop)
        return slice(max(0, near.start - self.span.start), near.stop - self.span.start)


def admit(box: Top, peeling: Peeling) -> None:
    """A significant box is a new peak, or more evidence for a known one, or neither."""
    for known in peeling.neighbours(box):
        if not known.is_peeled and known.width <= BROADER * box.width and box.holds(known):
            known.pvalue = min(known.pvalue, box.pvalue)
            return
    outline = Outline.of(box, peeling)
    if same := outline.joined_to(peeling):
        same.pvalue = min(same.pvalue, box.pvalue)
    elif outline.stands_clear(peeling):
        peeling.add(outline.top)


def ripe_tops(width: float, peeling: Peeling) -> list[Top]:
    """Those to peel at this width. One that carried narrower ones is first seen without them."""
    due = [top for top in peeling.tops if not top.is_peeled and top.width <= width]
    ripe = [_afresh(top, peeling) for top in due]
    return sorted(filter(None, ripe), key=lambda top: top.width)


def _afresh(top: Top, peeling: Peeling) -> Top | None:
    """If no valley parts it from a narrower one, that is its tip, and the taller of them stands."""
    if not any(
        other.is_peeled and BROADER * other.width < top.width and top.holds(other)
        for other in peeling.neighbours(top)
    ):
        return top
    peeling.remove(top)
    outline, noise = Outline.of(replace(top, rise=0), peeling), peeling.noise
    top = outline.top
    top.rise = float(
        outline.curve[top.centre - outline.span.start] - np.quantile(outline.curve, 0.25)
    )
    top.deviation = noise.scale.sizes[top.centre] / top.width**0.5
    if tip := outline.joined_to(peeling):
        heights = top.sign * (noise.level(tip.shape, 1) - noise.level(tip.base, 1))
        if not tip.is_peeled or heights.max() > top.rise:
            return None
        peeling.remove(tip)
        top.centre = tip.centre
    peeling.add(top)
    return top


def _widened(box: Top, peeling: Peeling) -> Top:
    """A strong peak shows at its very top. Widen the box while that makes it rise further."""
    top, best, misses, n = box, -np.inf, 0, peeling.n
    for width in (width for width in ladder(n) if width >= box.width):
        stencil, shift = Stencil.near(width), width // 3
        first = top.centre - width // 2 - shift
        starts = np.arange(
            first, min(first + 2 * shift + 1, n - width - stencil.gap), stencil.stride
        )
        starts = starts if first > stencil.gap else starts[starts > stencil.gap]
        # A box with long flanks may have seen a wider peak, which near flanks still lie on.
        is_short = best < box.rise / 2 and width <= Stencil.far(box.width, n).flank
        if not len(starts) or (misses >= 2 and not is_short):
            break
        contrasts = Contrasts.of(peeling.boxes, peeling.noise, stencil, starts)
        rises = np.minimum(box.sign * contrasts.rises, 1.3 * contrasts.weaker_side(box.sign))
        sure = rises - 2 * contrasts.white  # less what luck adds to a narrow box
        at, misses = int(sure.argmax()), misses + 1
        if sure[at] > 1.05 * best:
            best, misses = sure[at], 0
            centre, rise = int(starts[at]) + width // 2, max(rises[at], box.rise)
            top = replace(box, centre=centre, width=width, rise=rise, slope=contrasts.slopes[at])
    return top
