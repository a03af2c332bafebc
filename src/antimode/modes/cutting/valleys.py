"""Which intervals of the scan are valleys, each with a denser interval on both sides."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools
from ..testing.intervals import NARROWEST_DENSE, Singles
from ..testing.scan import NEVER_DENSE, NO_SCORE, Scan, gap_scores, paulson


@dataclass(frozen=True)
class Valley:
    """A sparse interval of the scan, and the points between which its dense ones lie."""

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


def count_valleys(scan: Scan, threshold: float) -> int:
    return len(_closed_early(scan, threshold)[0]) - 1


def _closed_early(scan: Scan, threshold: float) -> tuple[list[int], list[int]]:
    """From the left, close each valley as early as possible, which leaves most room for more."""
    firsts, closings = [0], [0]
    while (closed := _earliest(scan, firsts[-1], closings[-1], threshold)) is not None:
        firsts.append(int(scan.intervals.stops[closed[0]]))
        closings.append(closed[1])
    return firsts, closings


def find_valleys(scan: Scan, threshold: float) -> list[Valley]:
    """As many valleys scoring above `threshold` as have a dense interval between each two."""
    intervals, end = scan.intervals, len(scan.points) - 1
    firsts, closings = _closed_early(scan, threshold)
    # From the right, swap each for the best interval that its neighbours leave room for.
    valleys: list[Valley] = []
    for first, after in zip(firsts[-2::-1], closings[-2::-1], strict=True):
        valleys.insert(0, best_valley(scan, first, after, end))
        end = int(intervals.starts[valleys[0].interval])
    return valleys


def next_valley(scan: Scan, valleys: list[Valley], threshold: float) -> Valley | None:
    """The best valley that did not pass, within one of the modes that the others leave."""
    taken = [valley.interval for valley in valleys]
    firsts, lasts = scan.intervals.stops[taken].tolist(), scan.intervals.starts[taken].tolist()
    ends = zip([0, *firsts], [*lasts, len(scan.points) - 1], strict=True)
    found = [best_valley(scan, first, first, last) for first, last in ends]
    failing = [valley for valley in found if NO_SCORE < valley.score <= threshold]
    return max(failing, key=lambda valley: valley.score, default=None)


def best_valley(scan: Scan, first: int, after: int, last: int) -> Valley:
    intervals = scan.intervals
    among = (intervals.starts >= after) & (intervals.stops <= last)
    if first == 0 and last == len(scan.points) - 1:
        scores = np.where(among, scan.scores, NO_SCORE)
    else:
        scores = gap_scores(intervals, scan.roots, _dense_within(scan, first, last), among)[:, 0]
    best = int(np.argmax(scores >= scores.max() - 1e-4))
    return Valley(best, float(scores.max()), first, last)


def _dense_within(scan: Scan, first: int, last: int) -> Singles:
    inside = (scan.intervals.starts >= first) & (scan.intervals.stops <= last)
    return np.where(inside[:, None], scan.roots, NEVER_DENSE)


def _earliest(scan: Scan, first: int, after: int, threshold: float) -> tuple[int, int] | None:
    """The valley whose right-hand dense interval ends soonest, and where that ends."""
    intervals, size = scan.intervals, len(scan.points)

    def passing(among: Bools, side: int, last: int) -> Bools:
        dense = _dense_within(scan, first, last)
        return gap_scores(intervals, scan.roots, dense, among, (side,))[:, 0] > threshold

    opened = (scan.scores > threshold) & (intervals.starts >= after)
    if first and opened.any():
        opened = passing(opened, 0, size)
    if not opened.any():
        return None
    # By bisection. Only the valleys that close by one point can close before it.
    low, last = after, size
    while low < last:
        middle = (low + last) // 2
        among = opened & (intervals.stops < middle)
        if among.any() and (closed := passing(among, 1, middle)).any():
            opened, last = closed, middle
        else:
            low = middle + 1
    return int(np.where(opened, intervals.stops, size).argmin()), last


def sparse_stretch(scan: Scan, valley: Valley) -> Stretch:
    """Where the density is nearer the valley's than its lower mode's, and the centre of that."""
    intervals, points = scan.intervals, scan.points
    start, stop = intervals.starts[valley.interval], intervals.stops[valley.interval]
    left = _witness(scan, valley.interval, 0, valley.first, start)
    right = _witness(scan, valley.interval, 1, stop, valley.last)
    first = (intervals.starts[left] + intervals.stops[left]) // 2
    last = (intervals.starts[right] + intervals.stops[right] + 1) // 2

    def spacing(low: int, high: int) -> float:
        return float(points[high] - points[low]) / float(
            intervals.ranks[high] - intervals.ranks[low]
        )

    dense = max(spacing(intervals.starts[side], intervals.stops[side]) for side in (left, right))
    contrast = max(0.0, 1 - dense / (spacing(start, stop) or np.inf))
    # Narrow twice: the second round finds the floor of a valley with long, gentle sides.
    stretches = []
    for _ in range(2):
        sparse = spacing(start, stop)
        level = 2 / (1 / sparse + 1 / dense) if min(sparse, dense) > 0 else 0.0
        shortfall = points[first : last + 1] - points[first]
        shortfall -= level * (intervals.ranks[first : last + 1] - intervals.ranks[first])
        scaled = np.round(shortfall / ((points[last] - points[first]) or 1), 9)
        top = max(1, int(np.argmax(scaled - np.minimum.accumulate(scaled))))
        start, stop = first + int(scaled[:top].argmin()), first + top
        stretches.append((float(points[start]), float(points[stop])))
        first, last, dense = start, stop, max(level, dense)
    lengths = np.diff(points[start : stop + 1])
    middles = points[start:stop] + lengths / 2
    # A cut belongs where values are fewest, so each spacing weighs by its length squared.
    weights = (lengths / (lengths.max() or 1)) ** 2 / np.diff(
        intervals.ranks[start : stop + 1]
    ) + 1e-300
    totals = np.cumsum(weights)
    cut = middles[np.searchsorted(totals, totals[-1] * 0.500001)]
    return Stretch(stretches[0][0], float(cut), stretches[0][1], contrast)


def _witness(scan: Scan, sparse: int, side: int, first: int, last: int) -> int:
    """The dense interval between two points that most outdoes the sparse one."""
    intervals = scan.intervals
    inside = (intervals.starts >= first) & (intervals.stops <= last)
    able = inside & (intervals.scales >= NARROWEST_DENSE)
    rivals, roots = np.flatnonzero(able), scan.roots[:, 0].astype(float)
    variances = 1 / (9 * intervals.widths[intervals.scales])
    scores = paulson(roots[sparse], roots[rivals], variances[sparse], variances[rivals])
    scores -= intervals.sides[side].penalties[sparse, intervals.scales[rivals]]
    return int(rivals[np.argmax(scores >= scores.max() - 1e-4)])
