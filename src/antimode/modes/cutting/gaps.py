"""From scores to gaps, cuts and modes."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ...base.arrays import Bools, Floats
from ...base.errors import InputError
from ...base.options import real_number
from ...base.pvalues import sampled_pvalue
from ...base.results import Result, bulky, plain
from ...recording.spreading import Spread
from ..testing.calibration import Scan
from ..testing.intervals import NARROWEST_DENSE, Singles
from ..testing.scan import NEVER_DENSE, NO_SCORE, gap_scores, paulson, side_scores
from .confidence import ConfidenceInterval, Floor
from .densities import floor_density, top_densities


@dataclass(frozen=True)
class Gap(Result):
    """A sparse stretch from `low` to `high`, cut at `location`. `pvalue` allows for the search.

    `depth` is 1 less the density in the gap over that at the lower of the modes beside it.
    `kind` is "gap" if it is significant, "candidate" if not, and "shoulder" for a bend in the
    density with no dip, whose `pvalue` is 1. On a circle, `low` is above `high` across the seam.
    """

    location: float
    low: float
    high: float
    pvalue: float
    depth: float = 1.0
    kind: str = "gap"
    floor: Floor | None = bulky(default=None)

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval:
        """Where the density is lowest, if it dips here. For a shoulder, the stretch that bends."""
        if not 0 < real_number("confidence_level", confidence_level, 0, 1) < 1:
            raise InputError(
                f"confidence_level={confidence_level:g} makes no interval; give one such as 0.95."
            )
        if self.floor is None:
            return ConfidenceInterval(self.low, self.high)
        return self.floor.lowest_point(confidence_level)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"confidence_interval": plain(self.confidence_interval())}


@dataclass(frozen=True)
class Mode(Result):
    """The `count` values from `low` to `high`, densest at `location`. `share` is by weight."""

    location: float
    low: float
    high: float
    share: float
    count: int


@dataclass(frozen=True)
class Valley:
    """A sparse interval of the ladder, and the points between which its dense ones lie."""

    interval: int
    score: float
    first: int
    last: int


@dataclass(frozen=True)
class Stretch:
    """A valley on the scan's axis. `contrast` is its depth against the intervals that prove it."""

    low: float
    cut: float
    high: float
    contrast: float


def find_valleys(scan: Scan, threshold: float) -> list[Valley]:
    """As many valleys scoring above `threshold` as have a dense interval between each two."""
    ladder, end = scan.ladder, len(scan.points) - 1
    # From the left, close each valley as early as possible, which leaves most room for more.
    closings, firsts = [0], [0]
    while (closed := _earliest(scan, firsts[-1], closings[-1], threshold)) is not None:
        firsts.append(int(ladder.stops[closed[0]]))
        closings.append(closed[1])
    # From the right, swap each for the best interval that its neighbours leave room for.
    valleys: list[Valley] = []
    for first, after in zip(firsts[-2::-1], closings[-2::-1], strict=True):
        valleys.insert(0, _best_valley(scan, first, after, end))
        end = int(ladder.starts[valleys[0].interval])
    return valleys


def next_valley(scan: Scan, valleys: list[Valley], threshold: float) -> Valley | None:
    """The best valley that did not pass, within one of the modes that the others leave."""
    taken = [valley.interval for valley in valleys]
    firsts, lasts = scan.ladder.stops[taken].tolist(), scan.ladder.starts[taken].tolist()
    found = [
        _best_valley(scan, first, first, last)
        for first, last in zip([0, *firsts], [*lasts, len(scan.points) - 1], strict=True)
    ]
    failing = [valley for valley in found if NO_SCORE < valley.score <= threshold]
    return max(failing, key=lambda valley: valley.score, default=None)


def best_cut_of(scan: Scan) -> float:
    """Where the best valley of all is cut, significant or not."""
    stretch = _sparse_stretch(scan, _best_valley(scan, 0, 0, len(scan.points) - 1))
    return gap_across(stretch, scan.spread, 1.0).location


def _best_valley(scan: Scan, first: int, after: int, last: int) -> Valley:
    if first == 0 and last == len(scan.points) - 1:
        scores = scan.scores.copy()
    else:
        scores = gap_scores(scan.ladder, scan.roots, _dense_within(scan, first, last))[:, 0]
    scores[scan.ladder.starts < after] = NO_SCORE
    best = int(np.argmax(scores >= scores.max() - 1e-4))
    return Valley(best, float(scores.max()), first, last)


def _dense_within(scan: Scan, first: int, last: int) -> Singles:
    inside = (scan.ladder.starts >= first) & (scan.ladder.stops <= last)
    return np.where(inside[:, None], scan.roots, NEVER_DENSE)


def _earliest(scan: Scan, first: int, after: int, threshold: float) -> tuple[int, int] | None:
    """The valley whose right-hand dense interval ends soonest, and where that ends."""
    ladder, size = scan.ladder, len(scan.points)

    def passing(side: int, last: int) -> Bools:
        scores = side_scores(ladder, scan.roots, side, _dense_within(scan, first, last))
        return scores[:, 0] > threshold

    opened = (scan.scores > threshold) & (ladder.starts >= after)
    if opened.any():
        opened &= passing(0, size)
    if not opened.any():
        return None
    last = bisect_left(range(size), True, after, key=lambda at: bool(opened @ passing(1, at)))
    closed = np.flatnonzero(opened & passing(1, last))
    return int(closed[ladder.stops[closed].argmin()]), last


def describe_gaps(
    scan: Scan, valleys: list[Valley], null: Floats, others: Sequence[Gap] = ()
) -> list[Gap]:
    """A gap for each new cut, left to right. The `others` bound the modes beside them too."""
    by_cut = {}
    for valley in sorted(valleys, key=lambda valley: valley.score):
        stretch = _sparse_stretch(scan, valley)
        gap = gap_across(stretch, scan.spread, sampled_pvalue(null, valley.score))
        by_cut[gap.location] = gap, stretch
    taken = {gap.location for gap in others}
    cuts = sorted(by_cut.keys() | taken)
    tops = top_densities(scan.spread, cuts) if by_cut else []
    gaps = []
    for cut, beside in zip(cuts, pairwise(tops), strict=False):
        if cut not in taken:
            gap, stretch = by_cut[cut]
            depth = 1 - floor_density(scan.spread, stretch.low, stretch.high) / min(beside)
            # A ripple on a slope may be denser than the mode below it is on the whole.
            gaps.append(replace(gap, depth=depth if depth > 0 else stretch.contrast))
    return gaps


def gap_across(stretch: Stretch, spread: Spread, pvalue: float) -> Gap:
    low, cut, high = stretch.low, stretch.cut, stretch.high
    tally, values = spread.tally, spread.places
    # The cut goes midway between two recorded values, so that no value sits on it.
    nudge = 1e-6 * (high - low)
    above = int(np.clip(np.searchsorted(values, cut + nudge), 1, len(values) - 1))
    on = _nearest(values, cut)
    if 0 < on < len(values) - 1:
        rooms = np.diff(values[on - 1 : on + 2])
        if abs(cut - values[on]) < 0.2401 * rooms.min():  # on a value: take its sparser side
            left, right = rooms / (tally.masses[on] + tally.masses[[on - 1, on + 1]])
            above = on + int(right > left * (1 - 1e-6))
    first = min(above - 1, _nearest(values, low - nudge))
    last = max(above, _nearest(values, high + nudge))
    location = _cut_below(above, spread)
    floor = Floor.of(spread, low, high, values[above - 1 : above + 1], location)
    if tally.buckets:  # the outer two are mostly outside the stretch
        first, last = min(first + 1, above), max(last - 1, above - 1)
    low, high = tally.extent(first, last)
    low, high = min(low, tally.extent(0, above - 1)[1]), max(high, tally.extent(above, above)[0])
    return Gap(location=location, low=low, high=high, pvalue=pvalue, floor=floor)


def _cut_below(above: int, spread: Spread) -> float:
    """Midway between a value and the one before it, or at the nearest edge of a bucket."""
    tally, scale = spread.tally, spread.scale
    low, high = tally.extent(above - 1, above - 1)[1], tally.extent(above, above)[0]
    middle = float(scale.back((scale.forward(np.array([low, high])) / 2).sum()))
    if tally.buckets:
        return float(tally.buckets.bounds[np.abs(tally.buckets.bounds - middle).argmin()])
    if high - low < 1.01 * spread.recording.resolution and scale.transform.name != "log":
        middle = low / 2 + high / 2  # where their cells meet
    # Between neighbouring floats there is no middle, and a value on a cut goes up.
    return max(middle, float(np.nextafter(low, np.inf)))


def _nearest(values: Floats, target: float) -> int:
    above = int(np.clip(np.searchsorted(values, target), 1, len(values) - 1))
    return above - int(target - values[above - 1] < values[above] - target)


def _sparse_stretch(scan: Scan, valley: Valley) -> Stretch:
    """Where the density is nearer the valley's than its lower mode's, and the centre of that."""
    ladder, points = scan.ladder, scan.points
    start, stop = ladder.starts[valley.interval], ladder.stops[valley.interval]
    left = _witness(scan, valley.interval, 0, valley.first, start)
    right = _witness(scan, valley.interval, 1, stop, valley.last)
    first = (ladder.starts[left] + ladder.stops[left]) // 2
    last = (ladder.starts[right] + ladder.stops[right] + 1) // 2

    def spacing(low: int, high: int) -> float:
        return float(points[high] - points[low]) / float(ladder.ranks[high] - ladder.ranks[low])

    dense = max(spacing(ladder.starts[side], ladder.stops[side]) for side in (left, right))
    contrast = max(0.0, 1 - dense / (spacing(start, stop) or np.inf))
    # Narrow twice: the second round finds the floor of a valley with long, gentle sides.
    stretches = []
    for _ in range(2):
        sparse = spacing(start, stop)
        level = 2 / (1 / sparse + 1 / dense) if min(sparse, dense) > 0 else 0.0
        shortfall = points[first : last + 1] - points[first]
        shortfall -= level * (ladder.ranks[first : last + 1] - ladder.ranks[first])
        scaled = np.round(shortfall / ((points[last] - points[first]) or 1), 9)
        top = max(1, int(np.argmax(scaled - np.minimum.accumulate(scaled))))
        start, stop = first + int(scaled[:top].argmin()), first + top
        stretches.append((float(points[start]), float(points[stop])))
        first, last, dense = start, stop, max(level, dense)
    lengths = np.diff(points[start : stop + 1])
    middles = points[start:stop] + lengths / 2
    # A cut belongs where values are fewest, so each spacing weighs by its length squared.
    weights = (lengths / (lengths.max() or 1)) ** 2 / np.diff(
        ladder.ranks[start : stop + 1]
    ) + 1e-300
    totals = np.cumsum(weights)
    cut = middles[np.searchsorted(totals, totals[-1] * 0.500001)]
    return Stretch(stretches[0][0], float(cut), stretches[0][1], contrast)


def _witness(scan: Scan, sparse: int, side: int, first: int, last: int) -> int:
    """The dense interval between two points that most outdoes the sparse one."""
    ladder = scan.ladder
    able = (ladder.starts >= first) & (ladder.stops <= last) & (ladder.rungs >= NARROWEST_DENSE)
    rivals, roots = np.flatnonzero(able), scan.roots[:, 0].astype(float)
    variances = 1 / (9 * ladder.widths[ladder.rungs])
    scores = paulson(roots[sparse], roots[rivals], variances[sparse], variances[rivals])
    scores -= ladder.sides[side].charges[sparse, ladder.rungs[rivals]]
    return int(rivals[np.argmax(scores >= scores.max() - 1e-4)])


def describe_modes(scan: Scan, cuts: Sequence[float]) -> tuple[Mode, ...]:
    spread, tally = scan.spread, scan.spread.tally
    edges = [0, *np.searchsorted(tally.values, cuts).tolist(), len(tally.values)]
    inner = np.interp(spread.forward(np.array(cuts)), scan.points, scan.ladder.ranks)
    bounds = [0, *inner.round(3), spread.tested.n - 1]
    modes, total = [], float(tally.masses.sum())
    for (first, stop), ranks in zip(pairwise(edges), pairwise(bounds), strict=True):
        values, masses = tally.values[first:stop], tally.masses[first:stop]
        location = float(np.clip(spread.back(_densest(scan, *ranks)), values[0], values[-1]))
        if masses.max() > masses.sum() / 2 and (tally.step or not tally.buckets):
            location = float(values[masses.argmax()])
        low, high = tally.extent(first, stop - 1)
        share, count = float(masses.sum() / total), int(tally.counts[first:stop].sum())
        modes.append(Mode(location=location, low=low, high=high, share=share, count=count))
    return tuple(modes)


def _densest(scan: Scan, first: float, last: float) -> float:
    """The median of the shortest window. Its share of the values shrinks as they grow many."""
    first, last = np.ceil(first), max(np.ceil(first), np.floor(last))
    points = scan.spread.tested.at_ranks(np.linspace(first, last, 257))
    half = max(4, round(128 * min(0.6, (last - first + 1) ** -0.2)))
    lengths = np.abs(points[2 * half :] - points[: -2 * half])
    shortest = np.flatnonzero(lengths <= lengths.min() * (1 + 1e-6))
    return float(points[shortest[len(shortest) // 2] + half])
