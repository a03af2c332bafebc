"""The intervals of ranks that the scan compares, and the scale penalty of each comparison."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Floats, Ints
from ...base.laziness import cached_property

Singles = NDArray[np.float32]

# Large samples are read at about this many ranks, and at every rank near the two ends.
MOST_RANKS = 2100
END_INTERVALS = 24
NARROWEST_DENSE = 1  # the scale of width 2: fewer than three values make no mode

# These share the false alarms out among the widths. They move power from one kind of gap to
# another; the simulated null keeps the level whatever they are.
SPARSE_PENALTY = 2.0
DENSE_PENALTY = 1.7
TAIL_RELIEF = 1.1
NARROW_PENALTY = 0.7
# Paulson's score for three dense values stops at 4, however far away they lie.
TRIO_RELIEF = 0.2


@dataclass(frozen=True)
class Side:
    """What a sweep from one end needs. Positions count from that end."""

    starts: Ints
    stops: Ints
    by_start: Ints
    by_stop: Ints
    penalties: Singles  # for each sparse interval and each scale of the dense one


@dataclass(frozen=True)
class Intervals:
    """From `ranks[starts]` to `ranks[stops]`. Each scale has one width: 1, 2, 3, 4, 6, 8, 12 …"""

    ranks: Ints
    starts: Ints
    stops: Ints
    scales: Ints
    widths: Floats  # of each scale
    sides: tuple[Side, Side]

    @cached_property
    def counts(self) -> Floats:
        """Of the spacings between each two ranks."""
        return np.diff(self.ranks).astype(float)

    @cached_property
    def per_width(self) -> Floats:
        return 1 / self.widths[self.scales]

    @cached_property
    def variances(self) -> Singles:
        """Of each scale's cube root, relative to its square."""
        return (1 / (9 * self.widths)).astype(np.float32)


@lru_cache(maxsize=16)
def intervals_for(n: int) -> Intervals:
    spacings = n - 1
    powers = 2 ** np.arange(spacings.bit_length())
    widths = np.unique(np.append(powers, 3 * powers))
    widths = widths[widths <= spacings // 2]
    finest = 1 << ((spacings - 1) // MOST_RANKS).bit_length()
    firsts = [_first_ranks(width, spacings, finest) for width in widths.tolist()]
    scales = np.repeat(np.arange(len(widths)), [len(first) for first in firsts])
    low = np.concatenate(firsts)
    high = low + widths[scales]
    ranks, places = np.unique(np.append(low, high), return_inverse=True)
    starts, stops = np.split(places, 2)

    sparse, dense = widths[scales, None].astype(float), widths.astype(float)
    overall = _multiplicity(n / sparse)
    # A narrow gap in a tail has few rivals there, so it is penalised less.
    in_tail = _multiplicity(2 * np.minimum(high, spacings - low)[:, None] / sparse)
    penalty = SPARSE_PENALTY * overall - TAIL_RELIEF / np.sqrt(sparse) * (overall - in_tail)
    # Narrow gaps are seldom found at any price, unless they are one empty stretch.
    penalty += NARROW_PENALTY * np.clip((overall - 2.7) / 0.4, 0, 1) * np.where(sparse == 1, 0.5, 1)
    weight = DENSE_PENALTY * np.sqrt(sparse / (sparse + dense))

    def side(starts: Ints, stops: Ints, room: Ints) -> Side:
        penalties = penalty + weight * _multiplicity((room[:, None] + 1) / dense)
        penalties[:, NARROWEST_DENSE] -= TRIO_RELIEF
        return Side(
            starts, stops, np.argsort(starts), np.argsort(stops), penalties.astype(np.float32)
        )

    sides = side(starts, stops, high), side(-stops, -starts, spacings - low)
    return Intervals(ranks, starts, stops, scales, dense, sides)


def _first_ranks(width: int, spacings: int, finest: int) -> Ints:
    """Where one scale's intervals begin. The set is its own mirror image."""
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
