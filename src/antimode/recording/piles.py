"""Piles: many more copies of one value than its neighbours account for."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.results import Result
from .curves import Curve
from .scales import Scale

LEAST_DISTINCT = 6  # with fewer values, every one of them is a category
RATING_SCALE = 11  # with up to this many, a tall value is an answer rather than an artefact
NEARBY = 16  # values whose spacing gives the density beside a pile


@dataclass(frozen=True)
class Pile(Result):
    """Copies of one value, such as 0 or a detection limit."""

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


def inner_piles(values: Floats, counts: Floats) -> Ints:
    """Which inner values tower over both neighbours, and are not just a narrow mode's top."""
    if len(counts) <= RATING_SCALE:
        return np.zeros(0, dtype=np.int64)
    found = 1 + np.flatnonzero(counts[1:-1] > 2 * np.maximum(counts[:-2], counts[2:]))
    usual = usual_counts(counts, found)
    found = found[counts[found] > 2 * usual + 2.5 * np.sqrt(usual - 1)]
    flanks = []
    for way in (-1, 1):
        near, far = found + way, np.clip(found + 2 * way, 0, len(counts) - 1)
        adjoins = np.abs(values[far] - values[near]) < 1.55 * np.abs(values[near] - values[found])
        outer = np.where(adjoins & (far != near), counts[far], 0)
        flanks.append(counts[near] - outer > 1.5 * np.sqrt(counts[near] + outer))
    return found[~(flanks[0] & flanks[1])]


def usual_counts(counts: Floats, inner: Ints) -> Floats:
    """The count around some inner values: of the next two or the next eight, if that is more."""
    last = len(counts) - 1
    around = np.abs(inner[:, None] + np.array([-4, -3, -2, -1, 1, 2, 3, 4]))
    around = counts[np.clip(np.minimum(around, 2 * last - around), 0, last)]
    # Without the largest, which may be another pile.
    return np.maximum(around[:, 3:5].mean(axis=1), (around.sum(axis=1) - around.max(axis=1)) / 7)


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
    return float(abs(values[last + 1] - values[0]) / between[last])


def end_curve(values: Floats, counts: Floats, end: int, step: float, scale: Scale) -> Curve:
    """An end pile's excess, laid out as the tail that a detection limit would have cut off.

    The tail is a little sparser than the values beside the pile, and no longer than the way
    to the median. So the pile becomes a mode only if a much sparser stretch sets it apart.
    """
    way = 1 if end == 0 else -1
    excess = counts[end] - counts[end + way]
    others = np.cumsum(counts[end + way :: way])
    median = end + way * (1 + int(np.searchsorted(others, others[-1] / 2)))
    nearby = slice(None, 20) if end == 0 else slice(-20, None)
    spacing = spacing_beside(scale.warp(values[nearby]), counts[nearby], 0 if end == 0 else -1, way)
    half = min(step, abs(values[end + way] - values[end])) / 2
    edge, centre = scale.warp(np.array([values[end] - way * half, values[median]]))
    length = min(1.5 * spacing * excess, abs(centre - edge))
    return np.sort([edge, edge - way * length]), np.array([0, excess])


def thin_piles(values: Floats, counts: Floats, piles: Ints, scale: Scale) -> list[Curve]:
    """Cut inner piles down to their neighbours' count, keeping more of one that stands apart."""
    excess = counts[piles] - usual_counts(counts, piles)
    counts[piles] -= excess
    curves = []
    for index in piles[np.argsort(-excess, kind="stable")[:20]].tolist():
        room = min(values[index] - values[index - 1], values[index + 1] - values[index]) / 2
        spacing = min(spacing_beside(values, counts, index, way) for way in (-1, 1))
        kept = min(excess[piles == index][0], np.floor(room / spacing - 1.01 * counts[index]))
        if kept > 0:
            curves.append(
                (scale.warp(values[index] + np.array([-room, room]) / 2), np.array([0, kept]))
            )
    return curves
