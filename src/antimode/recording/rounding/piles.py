"""Piles: many more copies of one value than its neighbours account for."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.results import Result
from ..samples.curves import Curve
from ..samples.scales import Scale
from ..samples.tally import RATING_SCALE
from .cells import Cells
from .overdispersion import is_lone
from .residuals import Residuals

LEAST_DISTINCT = 6  # with fewer values, every one of them is a category
NEARBY = 16  # values whose spacing gives the density beside a pile
# An inner pile with this share of the sample is its main mode, and is left as it is.
DOMINANT = 0.25
MOST_IN_HOLES = 40  # of the largest piles


@dataclass(frozen=True)
class Pile(Result):
    """Many copies of one value, such as 0 or a detection limit.

    Attributes
    ----------
    value : float
        That value.
    count, share : int, float
        The number of copies, and their part of the sample.
    """

    value: float
    count: int
    share: float


def end_piles(counts: Floats) -> list[int]:
    """Which of the first and last values stand above the trend of the next two."""
    ends = []
    for end, way in ((0, 1), (len(counts) - 1, -1)) if len(counts) >= LEAST_DISTINCT else ():
        count, first, second = counts[end], counts[end + way], counts[end + 2 * way]
        if len(counts) <= RATING_SCALE and first >= second:
            continue
        expected = first * max(1, (first + 1) / (second + 1))
        if count >= 3 and count - expected > 1.5 * np.sqrt(count + expected - 2):
            ends.append(end)
    return [] if len(ends) == 2 and len(counts) <= RATING_SCALE else ends


def name_piles(values: Floats, counts: Floats, suspects: list[int], n: int) -> tuple[Pile, ...]:
    """The suspects that are plain enough, and large enough, to tell the user about."""
    piles = []
    for index in sorted(suspects):
        count = counts[index]
        if count < max(5, 0.005 * n):
            continue
        others = np.delete(counts[max(0, index - 3) : index + 4], min(index, 3))
        rival = others.max()
        if count >= 1.5 * rival and count - rival > 3 * np.sqrt(2 * rival - 1):
            piles.append(Pile(value=float(values[index]), count=int(count), share=float(count / n)))
    return tuple(piles)


def spacing_beside(values: Floats, counts: Floats, index: int, way: int) -> float:
    """The mean spacing of the values next to a pile, without the distance to the pile itself."""
    values, counts = values[index + way :: way][: NEARBY + 1], counts[index + way :: way]
    if len(values) < 2:
        return np.inf
    between = np.cumsum((counts[1 : len(values)] + counts[: len(values) - 1]) / 2)
    last = min(int(np.searchsorted(between, NEARBY)), len(between) - 1)
    return float(abs(values[last + 1] - values[0]) / max(between[last], 1e-9))


def end_curve(
    values: Floats, counts: Floats, end: int, excess: float, step: float, scale: Scale
) -> Curve:
    """An end pile's excess, laid out as the tail that a detection limit would have cut off.

    The tail is a little sparser than the values beside the pile, and no longer than the way
    to the median. So the pile becomes a mode only if a much sparser stretch sets it apart.
    """
    way = 1 if end == 0 else -1
    others = np.cumsum(counts[end + way :: way])
    median = end + way * (1 + int(np.searchsorted(others, others[-1] / 2)))
    nearby = slice(None, 20) if end == 0 else slice(-20, None)
    spacing = spacing_beside(scale.warp(values[nearby]), counts[nearby], 0 if end == 0 else -1, way)
    half = min(step, abs(values[end + way] - values[end])) / 2
    edge, centre = scale.warp(np.array([values[end] - way * half, values[median]]))
    length = min(1.5 * spacing * excess, abs(centre - edge))
    return np.sort([edge, edge - way * length]), np.array([0, excess])


def thin_piles(cells: Cells, n: int, spared: Floats) -> tuple[Floats, Ints, list[Curve]]:
    """The counts with inner piles cut to their neighbours' or what is `spared`, and those values.

    The curves are what piles in a hole keep: enough to match the density beside it.
    """
    values, counts, piles = cells.values, cells.counts, _inner_piles(cells)
    piles = piles[counts[piles] > spared[piles]]
    if not len(piles):
        return counts, piles, []
    thinned = piles[counts[piles] < DOMINANT * n]
    usual = np.maximum(_usual_counts(counts, thinned), spared[thinned])
    excess, counts = counts[thinned] - usual, counts.copy()
    counts[thinned] -= excess
    totals, curves = np.cumsum(counts), []
    bulk = np.ptp(values[totals.searchsorted(np.array([0.25, 0.75]) * totals[-1])])
    for place in np.argsort(-excess, kind="stable")[:MOST_IN_HOLES]:
        index = int(thinned[place])
        spacings = np.array([spacing_beside(values, counts, index, way) for way in (-1, 1)])
        low, high = cells.highs[index - 1], cells.lows[index + 1]
        # A pile fills a narrow hole, which it may have drained. In a wide one it stands apart.
        if high - low < 0.25 * bulk:
            lacking = (high - low) * np.mean(1 / spacings) - 1.5 * counts[index]
        else:
            room = np.diff(values[index - 1 : index + 2]).min() / 2
            low, high = values[index] - room / 2, values[index] + room / 2
            lacking = room / spacings.min() - 1.01 * counts[index]
        if (kept := min(excess[place], np.floor(lacking))) > 0 and low < high:
            curves.append((np.array([low, high]), np.array([0, kept])))
    return counts, piles, curves


def _inner_piles(cells: Cells) -> Ints:
    """Which values hold over twice what their neighbours lead one to expect."""
    counts, row = cells.counts, cells.row
    if len(counts) <= RATING_SCALE:
        return np.zeros(0, dtype=np.int64)
    excess = np.minimum(Residuals.of(counts).excess, row.residuals.excess[row.occupied])
    found = np.flatnonzero(2 * excess > counts)
    # On a grid whose counts are overdispersed throughout, the tallest are part of that.
    if len(found) > 3 and cells.is_grid and row.residuals.dispersion > 2:
        found = found[is_lone(row)[row.occupied[found]]]
    usual = _usual_counts(counts, found)
    return found[counts[found] > 2 * usual + 2.5 * np.sqrt(np.maximum(usual - 1, 0))]


def _usual_counts(counts: Floats, inner: Ints) -> Floats:
    """The count around some inner values: of the next two or the next eight, if that is more."""
    last = len(counts) - 1
    around = np.abs(inner[:, None] + np.array([-4, -3, -2, -1, 1, 2, 3, 4]))
    around = counts[np.clip(np.minimum(around, 2 * last - around), 0, last)]
    # Without the largest, which may be another pile.
    return np.maximum(around[:, 3:5].mean(axis=1), (around.sum(axis=1) - around.max(axis=1)) / 7)
