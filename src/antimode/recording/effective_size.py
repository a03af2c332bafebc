"""What the values are worth where they are weighted, or rougher than independent draws."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints
from .rounding.diagnosis import Diagnosis
from .samples.curves import Curve
from .samples.scales import Scale
from .samples.tally import Tally
from .samples.weights import Weights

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
        kept = _some_of(len(places))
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


def roughness_of(found: Diagnosis, curve: Curve, scale: Scale) -> Discount | None:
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


def cost_of_weights(
    weights: Weights, tally: Tally, scale: Scale, rough: Discount | None
) -> tuple[Discount, float]:
    """A discount for the weights and any roughness, and the factor that the weights alone cost."""
    at = _some_of(len(tally.values))
    places, effects = scale.forward(tally.values[at]), weights.effects(tally.counts, at)
    worth = np.add.reduceat(weights.sums, at) @ (1 / effects)
    discount = Discount.of(places, effects / rough.rate_at(places) if rough else effects)
    return discount, max(1.0, float(tally.n / worth))


def _some_of(size: int) -> Ints:
    return np.unique(np.linspace(0, size - 1, MOST_KNOTS).astype(np.int64))


def _through(points: Floats, knots: Floats, images: Floats, rates: Floats) -> Floats:
    """A broken line, read from the nearest knot, since a wild one would swamp the digits."""
    nearest = (knots[1:] / 2 + knots[:-1] / 2).searchsorted(points)
    return images[nearest] + (points - knots[nearest]) * rates[knots.searchsorted(points, "right")]
