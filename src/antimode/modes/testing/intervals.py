"""The intervals of ranks that the scan compares, and what each comparison is charged."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Floats, Ints

Singles = NDArray[np.float32]

# Large samples are read at about this many ranks, and at every rank near the two ends.
MOST_RANKS = 2100
END_INTERVALS = 24
NARROWEST_DENSE = 2  # the rung of width 3: fewer than four values make no mode

# These share the false alarms out among the widths. They move power from one kind of gap to
# another; the simulated null keeps the level whatever they are.
SPARSE_CHARGE = 2.0
DENSE_CHARGE = 1.7
TAIL_DISCOUNT = 1.1
NARROW_CHARGE = 0.7


@dataclass(frozen=True)
class Side:
    """What a sweep from one end needs. Positions count from that end."""

    starts: Ints
    stops: Ints
    by_start: Ints
    by_stop: Ints
    charges: Singles  # for each sparse interval and each rung of the dense one


@dataclass(frozen=True)
class Ladder:
    """Intervals from `ranks[starts]` to `ranks[stops]`, with widths 1, 2, 3, 4, 6, 8, 12 …"""

    ranks: Ints
    starts: Ints
    stops: Ints
    rungs: Ints
    widths: Floats  # of each rung
    sides: tuple[Side, Side]


@lru_cache(maxsize=16)
def ladder_for(n: int) -> Ladder:
    spacings = n - 1
    powers = 2 ** np.arange(spacings.bit_length())
    widths = np.unique(np.append(powers, 3 * powers))
    widths = widths[widths <= spacings // 2]
    finest = 1 << ((spacings - 1) // MOST_RANKS).bit_length()
    firsts = [_first_ranks(width, spacings, finest) for width in widths.tolist()]
    rungs = np.repeat(np.arange(len(widths)), [len(first) for first in firsts])
    low = np.concatenate(firsts)
    high = low + widths[rungs]
    ranks, places = np.unique(np.append(low, high), return_inverse=True)
    starts, stops = np.split(places, 2)

    sparse, dense = widths[rungs, None].astype(float), widths.astype(float)
    overall = _multiplicity(n / sparse)
    # A narrow gap in a tail has few rivals there, so it is charged less.
    in_tail = _multiplicity(2 * np.minimum(high, spacings - low)[:, None] / sparse)
    charge = SPARSE_CHARGE * overall - TAIL_DISCOUNT / np.sqrt(sparse) * (overall - in_tail)
    # Narrow gaps are seldom found at any price, unless they are one empty stretch.
    charge += NARROW_CHARGE * np.clip((overall - 2.7) / 0.4, 0, 1) * np.where(sparse == 1, 0.5, 1)
    weight = DENSE_CHARGE * np.sqrt(sparse / (sparse + dense))

    def side(starts: Ints, stops: Ints, room: Ints) -> Side:
        charges = charge + weight * _multiplicity((room[:, None] + 1) / dense)
        return Side(
            starts, stops, np.argsort(starts), np.argsort(stops), charges.astype(np.float32)
        )

    sides = side(starts, stops, high), side(-stops, -starts, spacings - low)
    return Ladder(ranks, starts, stops, rungs, dense, sides)


def _first_ranks(width: int, spacings: int, finest: int) -> Ints:
    """Where one rung's intervals begin. The set is its own mirror image."""
    stride, middle = 1 << max(0, (width // 3).bit_length() - 1), (spacings - width) // 2
    if width % finest:
        middle = min(middle, END_INTERVALS * stride)
    else:
        stride = max(stride, finest)
    firsts = np.arange(0, middle + 1, stride)
    return np.unique(np.append(firsts, spacings - width - firsts))


def _multiplicity(rivals: Floats) -> Floats:
    """About the largest of so many normal scores. Past 300 rivals it grows at half the rate."""
    largest = np.sqrt(2 + 2 * np.log(np.maximum(rivals, 1)))
    return np.minimum(largest, (largest + 3.66) / 2)
