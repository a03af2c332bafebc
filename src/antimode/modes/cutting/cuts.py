"""Where each valley is cut, and the gap that the cut lies in."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...base.arrays import Floats
from ...recording.spreading import Spread
from ..testing.replicates import Reference
from ..testing.scan import Scan
from .confidence import GapCounts
from .densities import floor_density, top_densities
from .gaps import Gap
from .valleys import Stretch, Valley, best_valley, sparse_stretch


def best_cut_of(scan: Scan) -> float:
    """Where the best valley of all is cut, significant or not."""
    stretch = sparse_stretch(scan, best_valley(scan, 0, 0, len(scan.points) - 1))
    return gap_across(stretch, scan.spread, 1.0).location


def describe_gaps(
    scan: Scan, valleys: list[Valley], null: Reference, others: Sequence[Gap] = ()
) -> list[Gap]:
    """A gap for each new cut, left to right. The `others` bound the modes beside them too."""
    by_cut = {}
    for valley in sorted(valleys, key=lambda valley: valley.score):
        stretch = sparse_stretch(scan, valley)
        gap = gap_across(stretch, scan.spread, null.pvalue(valley.score))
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
    floor = GapCounts.of(spread, low, high, values[above - 1 : above + 1], location)
    if tally.buckets:  # the outer two are mostly outside the stretch
        first, last = min(first + 1, above), max(last - 1, above - 1)
    low, high = tally.extent(first, last)
    low, high = min(low, tally.extent(0, above - 1)[1]), max(high, tally.extent(above, above)[0])
    return Gap(location=location, low=low, high=high, pvalue=pvalue, floor=floor)


def partition_at(above: int, spread: Spread) -> Gap:
    """A cut with no evidence, below one of the tally's values."""
    tally = spread.tally
    low, high = tally.extent(above - 1, above - 1)[1], tally.extent(above, above)[0]
    return Gap(_cut_below(above, spread), low, high, pvalue=1.0, depth=0.0, kind="partition")


def _cut_below(above: int, spread: Spread) -> float:
    """Midway between a value and the one before it, or at the nearest edge of a bucket."""
    tally, scale = spread.tally, spread.scale
    low, high = tally.extent(above - 1, above - 1)[1], tally.extent(above, above)[0]
    middle = float(scale.back((scale.forward(np.array([low, high])) / 2).sum()))
    if tally.buckets:
        return float(tally.buckets.bounds[np.abs(tally.buckets.bounds - middle).argmin()])
    are_neighbours = high - low < 1.01 * spread.recording.resolution
    if tally.is_binned or (are_neighbours and scale.transform.name != "log"):
        middle = tally.midway(low, high)  # where cells meet
    # Between neighbouring floats there is no middle, and a value on a cut goes up.
    return max(middle, float(np.nextafter(low, np.inf)))


def _nearest(values: Floats, target: float) -> int:
    above = int(np.clip(np.searchsorted(values, target), 1, len(values) - 1))
    return above - int(target - values[above - 1] < values[above] - target)
