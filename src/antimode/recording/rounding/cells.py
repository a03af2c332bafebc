"""Values with the stretches that they stand for, as a row of cells."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.laziness import cached_property
from ..samples.curves import broken_line
from .residuals import Residuals
from .resolution import FILLED, is_grid

SIDES = (-0.5, 0, 0.5)  # of a cell: its low end, its middle and its high end


@dataclass(frozen=True)
class Row:
    """Consecutive cells, in which a long hole is cut to two. The values' own are `occupied`."""

    counts: Floats
    occupied: Ints

    @cached_property
    def residuals(self) -> Residuals:
        return Residuals.of(self.counts)

    def by_value(self, parts: Floats) -> Floats:
        """Sums over each value's cell and the empty ones after it."""
        return np.add.reduceat(parts, self.occupied)


@dataclass(frozen=True)
class Cells:
    """`step` is that of the even grid which the values lie on, or 0."""

    values: Floats
    counts: Floats
    lows: Floats
    highs: Floats
    step: float

    @cached_property
    def is_grid(self) -> bool:
        return is_grid(self.values, self.counts)

    @cached_property
    def holes(self) -> Floats:
        """The number of empty cells after each value but the last."""
        if self.is_grid:
            cell = 2 * np.maximum((self.highs - self.values)[:-1], (self.values - self.lows)[1:])
            # Far enough out, a cell is narrower than floats can tell.
            finest = np.spacing(np.maximum(-self.values[:-1], self.values[1:]))
            holes = (self.lows[1:] - self.highs[:-1]) / np.maximum(cell, finest)
        elif self.step:
            holes = np.diff(self.values) / self.step - 1
        else:
            holes = np.full(len(self.values) - 1, 2.0)
        return np.floor(holes.clip(0, 1e12) + 0.45)

    @cached_property
    def row(self) -> Row:
        occupied = np.append(0, np.cumsum(1 + self.holes.clip(max=2).astype(np.int64)))
        counts = np.zeros(occupied[-1] + 1)
        counts[occupied] = self.counts
        return Row(counts, occupied)

    @cached_property
    def places(self) -> Floats:
        """Each value's cell on the finest grid. Values on no grid get a very fine one."""
        values, fullest = self.values, self.counts.argmax()
        # Only tied values set it, so that heaps lie a whole number of its cells apart.
        most = np.clip(np.count_nonzero(self.counts > 1), 2, 8)
        tallest = np.sort(np.argsort(-self.counts, kind="stable")[:most])
        unit = self.step or np.diff(values[tallest]).min() / 1000
        with np.errstate(over="ignore"):
            steps = ((values - values[fullest]) / unit).clip(-1e15, 1e15)
        places = np.rint(steps + 1e-6)
        is_even = (
            self.step and self.counts @ (np.abs(steps - places) > 0.3) < 0.1 * self.counts.sum()
        )
        if is_even or not self.is_grid:
            return places
        places = np.append(0, np.cumsum(1 + self.holes))
        return places - places[fullest]

    def values_at(self, places: Floats) -> Floats:
        """Where several values share a place, the fullest stands for it."""
        order = np.lexsort((-self.counts, self.places))
        known, first = np.unique(self.places[order], return_index=True)
        return broken_line(places, known, self.values[order[first]])

    def take(self, kept: Bools) -> "Cells":
        arrays = (self.values, self.counts, self.lows, self.highs)
        values, counts, lows, highs = (array[kept] for array in arrays)
        return Cells(values, counts, lows, highs, self.step)

    def widened(self, size: int) -> "Cells":
        """On a grid so many times coarser. A value is shared between the two nearest points."""
        below, parts = np.divmod((self.places - self.places[0]) / size, 1)
        points, owners = np.unique([below, below + 1], return_inverse=True)
        counts = np.bincount(owners.ravel(), (self.counts * [1 - parts, parts]).ravel()).astype(
            float
        )
        lows, values, highs = (self.values_at((points + s) * size + self.places[0]) for s in SIDES)
        return Cells(values, counts, lows, highs, self.step * size).take(counts > 0)

    def closed(self) -> "Cells":
        """With the neighbours of a single empty cell sharing it."""
        is_single = (self.holes == 1) & (np.minimum(self.counts[1:], self.counts[:-1]) > FILLED)
        middles = (self.highs[:-1] / 2 + self.lows[1:] / 2)[is_single]
        lows, highs = self.lows.copy(), self.highs.copy()
        lows[1:][is_single] = highs[:-1][is_single] = middles
        return replace(self, lows=lows, highs=highs)

    @property
    def jitter(self) -> float:
        """By what share of a step the steps zigzag, as when a grid is rounded to another."""
        steps = np.diff(self.values)
        is_whole = (self.holes == 0) & (np.minimum(self.counts[1:], self.counts[:-1]) >= FILLED)
        changes = 2 * np.diff(steps) / (steps[1:] + steps[:-1])
        changes = changes[is_whole[1:] & is_whole[:-1] & (np.abs(changes) > 0.01)]
        # A grid that coarsens does not take its changes back.
        is_undone = np.abs(changes[1:] + changes[:-1]) < 0.1 * np.abs(changes[1:])
        return float(np.median(np.abs(changes[1:][is_undone]))) if is_undone.any() else 0.0
