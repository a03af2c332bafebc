"""Periodic patterns in the counts of a grid's cells. All lengths here are in cells."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Floats
from .residuals import Residuals

TALLEST = 8  # residuals through which lattices are tried
MOST_BETWEEN = 24  # periods between two of them
FIRST_REACH = 24  # points to each side at which a lattice is first tried
MOST_REACH = 2000
MOST_NUDGED = 150  # of those points to each side, by which it is adjusted
MOST_TIED = 20_000  # values around the fullest that the search sees
SEARCH_EVIDENCE = 1.0  # evidence of overdispersion
EVIDENCE = 3.2  # normal score that a lattice needs

# Shifts and stretches of a lattice, the least first.
_NUDGES = np.mgrid[-4:5, -6:7].reshape(2, -1)
_NUDGES = _NUDGES[:, np.argsort(np.abs(_NUDGES).sum(axis=0), kind="stable")]


@dataclass(frozen=True)
class Lattice:
    """The cells nearest to `origin + k * period`. The period need not be whole."""

    origin: float
    period: float
    score: float

    def turns(self, places: Floats) -> Floats:
        return np.rint((places - self.origin) / self.period)

    def holds(self, places: Floats) -> Bools:
        return np.floor(self.origin + self.turns(places) * self.period + 0.5) == places


def counts_at(cells: Floats, places: Floats, counts: Floats) -> Floats:
    """The copies in any cells, given the rising `places` of the values."""
    totals = np.append(0, np.cumsum(counts))
    # Rounded, since an empty cell must hold exactly none.
    return (totals[places.searchsorted(cells, "right")] - totals[places.searchsorted(cells)]).round(
        4
    )


def find_lattices(places: Floats, counts: Floats) -> tuple[Lattice | None, Lattice | None]:
    """The best lattice of cells with too many copies, and that of cells with too few."""
    tied = np.flatnonzero(counts > 1)
    if len(tied) < 3:
        return None, None
    first = max(0, int(counts[tied].argmax()) - MOST_TIED // 2)
    cells = np.unique(places[tied[first : first + MOST_TIED], None] + np.arange(-2, 3))
    cells = cells[(cells >= places[0]) & (cells <= places[-1])]
    found = counts_at(cells, places, counts)
    residuals = Residuals.of(found)
    if residuals.evidence < SEARCH_EVIDENCE:
        return None, None

    # Small counts are skewed, so by chance too they stick out more upwards than downwards.
    centred = residuals.excess - np.clip(residuals.excess.mean(), 0, 1 / 3)

    def lattice_of(excess: Floats) -> Lattice | None:
        best = _best_lattice(cells, excess, residuals.variance)
        if best is None or best.score < EVIDENCE:
            return None
        # Some lattice fits overdispersed counts by chance, so the other cells are the yardstick.
        others = Residuals.of(found[~best.holds(cells)])
        yardstick = np.sqrt(1 + 2.5 * max(others.dispersion - 1, 0))
        return best if best.score >= EVIDENCE * yardstick else None

    return lattice_of(centred), lattice_of(-residuals.excess)


def _best_lattice(cells: Floats, excess: Floats, variance: Floats) -> Lattice | None:
    """Of the lattices through two of the tallest residuals, the best, finely adjusted."""
    heights = np.round(excess / np.sqrt(variance + 1), 6)
    tallest = np.argsort(-heights, kind="stable")[:TALLEST]
    tall = cells[tallest[heights[tallest] > 0.7]]
    first, second = np.triu_indices(len(tall), 1)
    periods = np.abs(tall[second] - tall[first])[:, None] / np.arange(1, MOST_BETWEEN + 1)
    origins = np.broadcast_to(tall[first, None], periods.shape)[periods >= 2]
    periods = periods[periods >= 2]
    if len(tall) < 3 or not len(periods):
        return None

    def best_of(
        origins: Floats, periods: Floats, turns: Floats, tolerance: float = 0.05
    ) -> Lattice:
        """Of those that fit about equally well, the first."""
        points = np.floor(origins[:, None] + periods[:, None] * turns + 0.5)
        at = cells.searchsorted(points).clip(max=len(cells) - 1)
        is_cell = cells[at] == points
        gains, variances = excess[at] * is_cell, variance[at] * is_cell
        # One or two residuals are piles or modes. A lattice shows in the rest as well.
        rows = np.arange(len(at))
        for _ in range(2):
            top = gains.argmax(axis=1)
            gains[rows, top] = variances[rows, top] = 0
        scores = gains.sum(axis=1) / np.sqrt(variances.sum(axis=1) + 2)
        best = int(np.argmax(scores >= scores.max() - tolerance * abs(scores.max())))
        return Lattice(float(origins[best]), float(periods[best]), float(scores[best]))

    order = np.lexsort((-periods, periods % 1 != 0))  # whole periods first, and long ones
    best, reach = best_of(origins[order], periods[order], _turns(FIRST_REACH)), FIRST_REACH
    while best.score > EVIDENCE / 2:
        needed = int(np.abs(cells[[0, -1]] - best.origin).max() / best.period) + 1
        turns = min(reach, needed)
        for size in (0.2, 0.05):
            shifts, stretches = size * _NUDGES
            nudged = np.maximum(best.period + 2 * stretches / turns, 2)
            best = best_of(best.origin + shifts, nudged, _turns(turns, MOST_NUDGED))
        if reach >= min(needed, MOST_REACH):
            break
        reach *= 3
    # A whole period that fits the tallest residuals holds for the faint ones at the ends too.
    origins, periods = np.append(tall, best.origin), np.full(len(tall) + 1, np.rint(best.period))
    periods[-1] = best.period
    return best_of(origins, periods, _turns(reach), tolerance=0.1)


def _turns(reach: int, most: int = 10**9) -> Floats:
    return np.linspace(-reach, reach, 2 * min(reach, most) + 1).round()
