"""What the values are worth where their counts are rougher than independent draws would be."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from .curves import Curve
from .diagnosis import Diagnosis
from .scales import Scale

MOST_KNOTS = 2000
# Heaps are undone to within about a twentieth, which is the noise in so many values.
MOST_PER_HEAP = 400


@dataclass(frozen=True)
class Discount:
    """Shrinks each stretch of the axis and the number of values in it by one factor.

    Densities stay as they are, so no gap is made or filled; only the evidence is less. Between
    the `knots` the factors are `rates`, which have one more entry, for the two ends.
    """

    knots: Floats
    images: Floats
    rates: Floats

    @classmethod
    def of(cls, places: Floats, roughness: Floats) -> "Discount":
        kept = np.unique(np.linspace(0, len(places) - 1, MOST_KNOTS).astype(np.int64))
        inner = np.add.reduceat(np.minimum(roughness[1:], roughness[:-1]), kept[:-1])
        rates = 1 / np.concatenate([roughness[:1], inner / np.diff(kept), roughness[-1:]])
        knots, middle = places[kept], len(kept) // 2
        lengths = np.diff(knots) * rates[1:-1]
        # Summing outwards keeps a wild value from swamping the rest.
        below, above = np.cumsum(lengths[:middle][::-1])[::-1], np.cumsum(lengths[middle:])
        return cls(knots, np.concatenate([-below, [0], above]), rates)

    def forward(self, points: Floats) -> Floats:
        return _through(points, self.knots, self.images, self.rates)

    def back(self, points: Floats) -> Floats:
        return _through(points, self.images, self.knots, 1 / self.rates)

    def rate_at(self, points: Floats) -> Floats:
        return self.rates[self.knots.searchsorted(points, "right")]

    def shrink(self, curve: Curve) -> Curve:
        positions = np.sort(np.concatenate([curve[0], self.knots]), kind="stable")
        positions = positions.clip(curve[0][0], curve[0][-1])
        counts = np.diff(np.interp(positions, *curve)) * self.rate_at(positions[:-1])
        return self.forward(positions), np.append(0, np.cumsum(counts))


def discount_for(found: Diagnosis, curve: Curve, scale: Scale) -> Discount | None:
    """The finest layer's roughness holds for all."""
    cells, roughness = found.finest.cells, found.finest.roughness
    values = cells.values
    if found.heaps:
        values = np.unique(np.concatenate([part.cells.values for part in found.parts]))
        reach = max(part.cells.step for part in found.heaps) / 2
        below, above = (np.interp(scale.warp(values + way * reach), *curve) for way in (-1, 1))
        own = 1 if roughness is None else np.interp(values, cells.values, roughness)
        roughness = np.maximum(own, (above - below) / MOST_PER_HEAP)
    if roughness is None or roughness.max() <= 1:
        return None
    return Discount.of(scale.warp(values), roughness)


def _through(points: Floats, knots: Floats, images: Floats, rates: Floats) -> Floats:
    """A broken line, read from the nearest knot, since a wild one would swamp the digits."""
    nearest = (knots[1:] / 2 + knots[:-1] / 2).searchsorted(points)
    return images[nearest] + (points - knots[nearest]) * rates[knots.searchsorted(points, "right")]
