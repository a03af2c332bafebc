"""Very many values on a grid so fine that their ties are chance meetings, and need no undoing."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.threads import chunks
from ..samples.curves import Curve, add_curves
from ..samples.scales import Scale
from ..samples.sorted import PIECE
from ..samples.tally import Tally
from .piles import Pile, end_curve, end_piles, name_piles

FINE = 100_000  # cells, which are then far narrower than any gap that can be found
BLOCK = 1000  # values that are taken to be equally dense
OUTERMOST = 5000  # values at each end that all get a corner, since the scan reads each


@dataclass(frozen=True)
class FineGrid:
    """The running total as a histogram shows it, and with a tail in place of any end pile."""

    seen: Curve
    tested: Curve
    piles: tuple[Pile, ...]

    @classmethod
    def of(cls, tally: Tally, scale: Scale, step: float) -> "FineGrid | None":
        if len(tally.values) <= FINE or tally.weights:
            return None
        values, counts, ends = scale.shift(tally.values), tally.counts, end_piles(tally.counts)
        if not _ties_are_chance(values[1:-1], counts[1:-1]):
            return None
        middle = np.arange(OUTERMOST, len(values) - OUTERMOST, 2 * len(values) // FINE)
        outer = np.arange(OUTERMOST)
        firsts = np.concatenate([outer, middle, len(values) - OUTERMOST + outer])
        copies, tails, in_place = np.add.reduceat(counts, firsts), [], []
        for end in ends:
            inward, corner = (1, 0) if end == 0 else (-1, -1)
            excess = counts[end] - counts[end + inward]
            copies[corner] -= excess
            tails.append(end_curve(values, counts, end, excess, step, scale))
            half = (step or abs(values[end + inward] - values[end]) / 1000) / 2
            in_place.append(
                (scale.warp(values[end] + half * np.array([-1, 1])), np.array([0, excess]))
            )
        totals = np.cumsum(copies) - copies + np.minimum(counts[firsts], copies) / 2
        totals[[0, -1]] = 0, copies.sum()
        curve = scale.warp(values[firsts]), totals
        piles = name_piles(tally.values, counts, ends, tally.n)
        return cls(add_curves([curve, *in_place]), add_curves([curve, *tails]), piles)


def _ties_are_chance(values: Floats, counts: Floats) -> bool:
    """Whether the copies are just those of independent draws that share a cell.

    Piles, heaps and repeated rows all make more pairs of equal values than that.
    """
    starts = np.arange(0, len(values) - BLOCK, BLOCK)
    sizes = np.diff(starts, append=len(values))
    least = [np.minimum.reduceat(apart, at) for _, at, apart, _ in _pieces(values, counts, starts)]
    steps = np.pad(np.concatenate(least), 1, "edge")
    steps = np.max([steps[:-2], steps[1:-1], steps[2:]], axis=0)  # the grid may coarsen
    filled, squares = np.empty((2, len(starts)))
    for blocks, at, apart, own in _pieces(values, counts, starts):
        is_next = apart < np.repeat(1.5 * steps[blocks], sizes[blocks])[: len(apart)]
        filled[blocks] = np.add.reduceat(is_next, at, dtype=np.int32) / sizes[blocks]
        squares[blocks] = np.add.reduceat(own**2, at)
    copies = np.add.reduceat(counts, starts)
    extra = squares - copies - filled * copies**2 / sizes
    # Where the grid coarsens within a block, its counts vary, and yet none stands out.
    tallest = np.pad(np.maximum.reduceat(counts, starts), 1)
    is_plain = (extra < 0.3 * copies) | (tallest[1:-1] < 1.5 * np.fmax(tallest[:-2], tallest[2:]))
    return bool(is_plain.all() and extra.sum() < 0.03 * copies.sum())


def _pieces(
    values: Floats, counts: Floats, starts: Ints
) -> Iterator[tuple[slice, Ints, Floats, Floats]]:
    """Some blocks, with their starts, distances and counts. All at once would take fresh memory."""
    bounds = np.append(starts, len(values))
    for blocks in chunks(len(starts), PIECE // BLOCK):
        first, stop = bounds[blocks.start], bounds[blocks.stop]
        yield blocks, starts[blocks] - first, np.diff(values[first : stop + 1]), counts[first:stop]
