"""What users compute with: each significant peak's area and centre along the axis."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from .areas import Integrator, area_between
from .centres import Centre, Crown
from .model import Model
from .summits import Limits, Measures, Summit
from .wild import WILD

CROWN = 1.3  # widths to each side of the centre, or three deviations of a bell
CLEAR_OF_VALLEY = 0.7  # of the way to it, where a neighbour's tail has not begun to pull
LEAST_REACH = 2.2  # steps, so that four points or five place the centre
# Points outside the peaks that tell the noise: on a side, and in all.
NEARBY, LEAST_NEARBY = 100, 20
BY_BASELINE = 6  # degrees of freedom that a baseline takes from those


@dataclass(frozen=True)
class Surveyor:
    """`places` rise along the axis, and `sign` is -1 for dips."""

    model: Model
    places: Floats
    sign: int

    def survey(self, summits: list[Summit]) -> tuple[list[Summit], Floats]:
        """Them with their measures, and the change that this made to the baseline under them."""
        model, sign = self.model, self.sign
        swing = model.baseline - model.transform.back(model.trend) + model.stairs
        # A dropped reading takes nothing from the peak that it falls on.
        is_dropped = sign * model.scan.noise.values < sign * model.scan.noise.mended
        values = np.where(is_dropped, model.in_units(model.scan.noise.mended), model.values)
        profiles = {}
        # A rider is skimmed off, as by a chromatographer's tangent, before its host is measured.
        for rider in summits:
            if rider.skim is not None:
                profiles[rider.index] = Limits(rider.start, rider.stop - 1), rider.skim
                values[rider.start : rider.stop] -= sign * rider.skim
        standing = [summit for summit in summits if summit.skim is None]
        integrator = Integrator(
            places=self.places,
            values=sign * (values - swing),
            running=sign * (model.baseline - swing),
            deviations=model.deviations,
            free=np.isinf(model.scan.peeling.cover.widths[-sign]),
        )
        baseline, reaches = integrator.settled(standing)
        heights, is_calm = integrator.values - baseline, integrator.free.copy()
        for summit, limits in zip(standing, reaches, strict=True):
            profiles[summit.index], is_calm[limits.span] = (limits, heights[limits.span]), False
        calm = np.flatnonzero(is_calm)

        def measured(summit: Summit) -> Summit:
            at = calm.searchsorted(summit.index)
            scatter = heights[calm[max(0, at - NEARBY) : at + NEARBY]]
            return replace(summit, measures=self._of(summit, *profiles[summit.index], scatter))

        return [measured(summit) for summit in summits], sign * (baseline - integrator.running)

    def roughly(self, summits: list[Summit], offset: int) -> Iterator[Measures]:
        """Of tops within the noise, which have no shape to follow: from minimum to minimum."""
        places, heights = self.places, self.sign * (self.model.values - self.model.baseline)
        totals = np.append(0, np.cumsum(np.diff(places) * (heights[1:] + heights[:-1]) / 2))
        for summit in summits:
            first, last = summit.start + offset, summit.stop - 1 + offset
            length, top = places[last] - places[first], places[summit.index + offset]
            centre = anywhere_within(float(length), float(top))
            yield Measures(float(totals[last] - totals[first]), Limits(first, last), *centre)

    def _of(self, summit: Summit, limits: Limits, heights: Floats, scatter: Floats) -> Measures:
        places = self.places[limits.span]
        area = area_between(places, heights, limits)
        if area <= 0:  # a wandering series may sink beside a small peak by more than that holds
            area = area_between(places, np.maximum(heights, 0), limits)
        # Further out along a faint peak's tail, only noise reaches half of its rise.
        away = np.abs(np.arange(limits.span.start, limits.span.stop) - summit.index)
        is_high = (away == 0) | ((heights >= summit.rise / 2) & (away <= summit.width + 1))
        step = float(np.gradient(places)[is_high].mean())
        # A flat top or a lone point has no curve to fit, and only the middle of its upper half.
        width, middle = summit.width * step, float(np.median(places[is_high]))
        centre = anywhere_within(width, middle)
        if summit.width > 1 and step:
            size, memory = self._noise(summit, scatter)
            noise = size * self.model.noise_growth(limits.span)
            crown = Crown(places=places, heights=heights, width=width, noise=noise, memory=memory)
            room = min(middle - places[0], places[-1] - middle)
            reach = min(CROWN * width, CLEAR_OF_VALLEY * room)
            fitted = crown.centre(middle, max(reach, min(width / 2, room), LEAST_REACH * step))
            centre = fitted if fitted and fitted.error < centre.error else centre
        return Measures(area, limits, *centre)

    def _noise(self, summit: Summit, scatter: Floats) -> tuple[float, float]:
        """Its size and the correlation of neighbours, from the `scatter` about the baseline."""
        expected = self.model.noise_beside(summit.start, summit.index, summit.stop)
        if len(scatter) < LEAST_NEARBY or self.model.scan.noise.is_counts:
            return expected, 0.0
        scores = (scatter / expected).clip(-WILD, WILD)
        total = max(float(scores @ scores), len(scores) / WILD**2)
        memory = float(scores[1:] @ scores[:-1]) / total
        is_plain = memory > 2 / len(scores) ** 0.5
        return expected * (total / (len(scores) - BY_BASELINE)) ** 0.5, memory * is_plain


def anywhere_within(width: float, top: float) -> Centre:
    """Of a peak with no rounded top to fit, with the deviation of a uniform law."""
    return Centre(top, width / 12**0.5)
