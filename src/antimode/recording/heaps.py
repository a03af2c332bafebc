"""Heaps: extra copies at evenly spaced values, from round numbers or mixed precision."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import scipy

from ..base.arrays import Floats, Ints

TALLEST = 7  # spikes whose distances are tried as the period
EVIDENCE = 2.6  # normal score that a lattice needs without its two best members


@dataclass(frozen=True)
class Heaps:
    """Counts that were rounded to multiples of `period`."""

    values: Floats
    counts: Floats
    period: float
    is_plain: bool  # beyond doubt, and so worth telling the user


def split_heaps(values: Floats, counts: Floats) -> tuple[Floats, list[Heaps]]:
    """The counts that remain once each heap's excess is set aside, and the heaps."""
    counts, found = counts.copy(), []
    for _ in range(4):
        if len(values) < 7 or np.count_nonzero(counts > 1) < 3:
            break
        background = _background(values, counts)
        lattice = _best_lattice(values, counts, background)
        if lattice is None:
            break
        members, period, score = lattice
        if _stand_apart(values, counts, members, period):
            break
        # Shortfalls stay where they are, so that no count turns negative.
        excess = np.maximum(counts[members] - background[members], 0)
        counts[members] -= excess
        # Multiples of 10 are often favoured over multiples of 5.
        excess, coarser = split_heaps(values[members], excess + 1)
        found += [Heaps(values[members], excess - 1, period, score > 2 * EVIDENCE), *coarser]
    return counts, found


def leaves_comb(values: Floats, counts: Floats, period: float, step: float) -> bool:
    """Whether counts still rise and fall with the period, as when heaps drain their neighbours."""
    cells = round(period / step) if step else 0
    if not 3 <= cells <= 12:
        return False
    grid = _on_grid(values, counts, step)
    window = np.ones(cells) if cells % 2 else np.convolve(np.ones(cells), [0.5, 0.5])
    if len(grid) < 2 * len(window):
        return False
    expected = np.convolve(grid, window / cells, "valid")
    phases = np.arange(len(expected)) % cells
    observed = np.bincount(phases, grid[len(window) // 2 :][: len(expected)])
    level = np.bincount(phases, expected) + 1e-9
    return bool(((observed - level) ** 2 / level).sum() > scipy.special.chdtri(cells - 1, 0.1))


def thin_cell_periods(values: Floats, counts: Floats, step: float) -> list[float]:
    """Periods at which single cells hold about half their neighbours' count.

    Whole degrees Fahrenheit, rounded again in Celsius, fill every fifth cell from one source
    value and the others from two.
    """
    if not step or len(values) < 12 or counts.sum() < 3 * len(values):
        return []
    grid = _on_grid(values, counts, step)
    own, near, far = grid[2:-2], (grid[1:-3] + grid[3:-1]) / 2, (grid[:-4] + grid[4:]) / 2
    periods = []
    for cells in (4, 5, 6) if len(own) >= 12 else ():
        for phase in range(cells):
            thin, beside, beyond = (part[phase::cells] for part in (own, near, far))
            # A gap between modes is deeper, or has sloping sides.
            if not 0.25 * beside.sum() < thin.sum() < 0.75 * beside.sum() > 0.65 * beyond.sum():
                continue
            rest = np.argsort(beside - thin, kind="stable")[:-1]
            if (beside - thin)[rest].sum() > 2 * np.sqrt((thin / 2 + beside)[rest].sum()):
                periods.append(cells * step)
    return periods


def _on_grid(values: Floats, counts: Floats, step: float) -> Floats:
    """The count in each cell around the fullest, empty cells included."""
    places = np.rint((values - values[counts.argmax()]) / step + 1e-6)
    near = np.abs(places) < 10_000
    return np.bincount((places[near] - places[near][0]).astype(np.int64), counts[near]).astype(
        float
    )


def _background(values: Floats, counts: Floats) -> Floats:
    """The count that each value's neighbours lead one to expect."""
    padded = np.pad(counts, 2, mode="reflect")
    near, far = (padded[1:-3] + padded[3:-1]) / 2, (padded[:-4] + padded[4:]) / 2
    # Neighbours that already rise towards a value make it the top of a mode, not a heap.
    rise = near - far
    return near + np.where(rise > 1.5 * np.sqrt(near + far), rise, 0)


def _best_lattice(
    values: Floats, counts: Floats, background: Floats
) -> tuple[Ints, float, float] | None:
    excess, variance = counts - background, np.maximum(counts / 2 + background - 1.25, 0.25)
    scores = excess / np.sqrt(variance)
    tall = np.flatnonzero(scores > 0.7)
    tall = tall[np.argsort(-scores[tall], kind="stable")[:TALLEST]]
    if len(tall) < 3:
        return None
    best, lattice = EVIDENCE, None
    for first, second in combinations(tall.tolist(), 2):
        period = abs(values[second] - values[first])
        if abs(second - first) < 2:
            continue
        members = _members(values, values[first], period)
        # One or two spikes are piles or modes. Heaping shows in the rest as well.
        rest = members[np.argsort(scores[members], kind="stable")[:-2]]
        if not len(rest):
            continue
        if (score := excess[rest].sum() / np.sqrt(variance[rest].sum())) > best * (1 + 1e-9):
            best, lattice = score, (members, float(period), float(score))
    return lattice


def _stand_apart(values: Floats, counts: Floats, members: Ints, period: float) -> bool:
    """Whether the other values hug the lattice too. Heaps stand on a floor; modes do not."""
    others = counts.copy()
    others[members] = 0
    phases = (values - values[members[counts[members].argmax()]]) / period
    between = others @ (np.abs(phases - np.rint(phases)) > 0.24)
    return bool(between < 0.2 * others.sum() - np.sqrt(others.sum()) / 2)


def _members(values: Floats, anchor: float, period: float) -> Ints:
    """The values nearest to the lattice's points."""
    ends = np.clip((values[[0, -1]] - anchor) / period, -2000, 2000)
    points = anchor + period * (np.arange(np.floor(ends[0]), np.ceil(ends[1]) + 1) + 1e-7)
    above = np.searchsorted(values, points).clip(1, len(values) - 1)
    nearest = above - (points - values[above - 1] < values[above] - points)
    return nearest[np.abs(values[nearest] - points) < 0.13 * period]
