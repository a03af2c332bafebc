"""Which of a fit's ramps are abrupt, lasting and significant changes of level."""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import chdtrc, chdtri

from ..base.arrays import Floats
from .boxes import median, robust_size, running_mean
from .cells import LASTING
from .ramps import LINE, Fit, Levels
from .tops import CLEAR

ABRUPT = 1 / 20  # of the series, within which the level changes
HORIZON = 1 / 6  # of the series, over which it must not drift back
SLIGHT = 1 / 4  # of a change; a smaller one does not end its level
OUTSTANDING = 4  # times the usual change between neighbouring means
CALMED = 2  # times what that is without the other changes, at most
# The independent tries in white noise, and for each cell of a random walk; set by simulation.
FEWEST_LOOKS, LOOKS_A_CELL = 25, 3


@dataclass
class Change:
    """Narrow ramps with no level between them: these `terms` of a fit.

    They run over the cells from `start` to `stop`, and with the levels beside them over `room`.
    """

    start: int
    stop: int
    terms: list[int]
    jump: float
    room: slice = field(default_factory=lambda: slice(None))
    pvalue: float = 1.0

    @property
    def width(self) -> int:
        return self.stop - self.start


def best_fit(levels: Levels, alpha: float) -> Fit:
    """Each step must pay for its choice among all cells."""
    return levels.best(float(chdtri(1, alpha / len(levels.values))))


def changes_of(fit: Fit, levels: Levels, alpha: float, visible: float) -> list[Change]:
    changes, curve = _grouped(fit), fit.unweighted
    calm = fit.values - curve.part([term for change in changes for term in change.terms])
    kept = []
    for change, room in zip(changes, _rooms(changes, len(calm)), strict=True):
        change.room = room
        if abs(change.jump) < visible or change.width > _abrupt(fit):
            continue
        if _stands_out(change, curve, calm):
            change.pvalue = _pvalue(change, fit, levels)
            kept += [change] if change.pvalue <= alpha else []
    # A level lasts up to the next shift, and not only up to a ramp that is none.
    while True:
        pairs = zip(kept, _rooms(kept, len(calm)), strict=True)
        lasting = [change for change, room in pairs if _lasts(change, room, fit.values, calm)]
        if len(lasting) == len(kept):
            return kept
        kept = lasting


def horizon(count: int) -> int:
    return max(3 * LASTING, round(HORIZON * count))


def _abrupt(fit: Fit) -> float:
    return max(4, ABRUPT * fit.ramps.n)


def _grouped(fit: Fit) -> list[Change]:
    ramps, changes = fit.ramps, list[Change]()
    spans = zip(ramps.starts[fit.chosen].tolist(), ramps.widths[fit.chosen].tolist(), strict=True)
    for first, width, term in sorted((*span, term) for term, span in enumerate(spans, LINE)):
        if width > _abrupt(fit):
            continue
        start, stop, terms = max(first, 1), min(first + width, ramps.n), [term]
        while changes and start - changes[-1].stop + 1 < max(
            LASTING, 2 * min(stop - start, changes[-1].width)
        ):
            last = changes.pop()
            start, stop, terms = last.start, max(last.stop, stop), last.terms + terms
        part = fit.part(terms)  # a ramp that passes an end makes only a part of its height
        changes.append(Change(start, stop, terms, float(part[-1] - part[0])))
    return changes


def _rooms(changes: list[Change], count: int) -> list[slice]:
    """For each change, the cells between the nearest others that are not far smaller."""

    def room(change: Change) -> slice:
        rivals = [other for other in changes if abs(other.jump) > SLIGHT * abs(change.jump)]
        first = max((other.stop - 1 for other in rivals if other.start < change.start), default=0)
        return slice(first, min((o.start for o in rivals if o.start > change.start), default=count))

    return [room(change) for change in changes]


def _sides(change: Change, room: slice, values: Floats) -> tuple[Floats, Floats]:
    """Each from the change outwards."""
    before, after = values[room.start : change.start], values[change.stop - 1 : room.stop]
    return before[::-1][: horizon(len(values))], after[: horizon(len(values))]


def _stands_out(change: Change, curve: Fit, calm: Floats) -> bool:
    """Whether means on its two sides differ far more than such means do elsewhere.

    That asks nothing of the noise's law. `calm` is the series without any of its changes.
    """
    sides = _sides(change, change.room, curve.values)
    if min(map(len, sides)) < max(1, 2 * change.width - 3):
        return False
    if _drift(change, curve, sides) > abs(change.jump):
        return False  # it only adds to a steep slope
    rest = curve.values - curve.part(change.terms)
    for width in np.unique(np.geomspace(LASTING, max(LASTING, *map(len, sides)), 6).round()):
        before, after = (side[: int(width)] for side in sides)
        slope, calmest = _usual_change(change, before, after, curve.values, calm)
        # The other changes were chosen to calm the series, and so excuse only part of its unrest.
        usual = min(CALMED * calmest, _usual_change(change, before, after, rest, rest)[1])
        if np.sign(change.jump) * (after.mean() - before.mean() - slope) > OUTSTANDING * usual:
            return True
    return False


def _drift(change: Change, curve: Fit, sides: tuple[Floats, Floats]) -> float:
    """How far the level moves close to a change: in the fit, or the same way in the cells."""
    near = min(LASTING, round(ABRUPT * curve.ramps.n))
    trend = curve.without(change.terms)[max(0, change.start - near) : change.stop + near]
    if min(map(len, sides)) < 3:
        return float(np.ptp(trend))
    before, after = (side[: 4 * LASTING] for side in sides)
    back, onward = (np.polyfit(np.arange(len(side)), side, 1)[0] for side in (before, after))
    weights = np.array([len(before), len(after)]) ** 2
    slope = np.sign(change.jump) * np.average([-back, onward], weights=weights)
    return float(max(np.ptp(trend), 3 * near * slope))


def _lasts(change: Change, room: slice, values: Floats, calm: Floats) -> bool:
    """Whether a fair part of it is still there further on, as it is not around a flare."""
    before, after = _sides(change, room, values)
    slope, usual = _usual_change(change, before, after, values, calm)
    left = np.sign(change.jump) * (median(after) - median(before) - slope)
    return bool(left + usual > CLEAR * abs(change.jump))


def _usual_change(
    change: Change, before: Floats, after: Floats, values: Floats, calm: Floats
) -> tuple[float, float]:
    """Between two such stretches anywhere: what a trend gives, and the robust spread in `calm`.

    Steps can feign a trend in either series, so only what both show is one.
    """
    apart = min((len(before) + len(after)) // 2 + change.width - 1, len(values) - 1)
    means = np.array([running_mean(own, min(len(before), len(after))) for own in (values, calm)])
    changes = means[:, apart:] - means[:, :-apart]
    slopes = [median(own) for own in changes]
    return sorted([0.0, *slopes])[1], robust_size(changes[1] - slopes[1])


def _pvalue(change: Change, fit: Fit, levels: Levels) -> float:
    """By the ratio of likelihoods, times the number of places that could have scored as much."""
    ramps = fit.ramps
    # Many steps may together stand in for wandering noise, though each seems needed by the rest.
    mean_gain = (levels.plain.deviance() - fit.deviance()) / len(fit.chosen)
    # Ramps leave corners in a curve, which a step would help to round. So does one more slope.
    if ramps.widths[fit.chosen].max() > _abrupt(fit):
        fit = fit.with_slope(change.start, min(ramps.n / 4, change.room.stop - change.room.start))
    # The more of the evidence lies in one stride, the less neighbouring places say the same.
    variance = fit.covariances[np.ix_(change.terms, change.terms)].sum()
    share = min(1.0, variance / levels.sizes[change.start] ** 2)
    looks = max(FEWEST_LOOKS, LOOKS_A_CELL * ramps.n * share**2)
    evidence = min(levels.evidence(fit, change.terms), mean_gain)
    return float(looks * chdtrc(1, max(evidence, 0)))
