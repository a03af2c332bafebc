"""The effective sample size, stretch by stretch, of weighted or overdispersed values."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints
from .rounding.diagnosis import Diagnosis
from .samples.curves import Curve, nearest_knots
from .samples.scales import Scale
from .samples.tally import Tally
from .samples.weights import Weights

MOST_KNOTS = 2000
# Heaps are undone to within about a twentieth, which is the noise in so many values.
MOST_PER_HEAP = 400
FAINT_HEAPS = 0.01  # of a very large sample; undoing so few can do no such harm


@dataclass(frozen=True)
class Deflation:
    """Shrinks each stretch of the axis and the number of values in it by one factor.

    Densities stay as they are, so no gap is made or filled; only the evidence is less. Between
    the `knots` the factors are `rates`, which have one more entry, for the two ends.
    """

    knots: Floats
    images: Floats
    rates: Floats

    @classmethod
    def of(cls, places: Floats, dispersion: Floats) -> "Deflation":
        kept = _some_of(len(places))
        inner = np.add.reduceat(np.minimum(dispersion[1:], dispersion[:-1]), kept[:-1])
        rates = 1 / np.concatenate([dispersion[:1], inner / np.diff(kept), dispersion[-1:]])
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


def deflation_for_dispersion(found: Diagnosis, curve: Curve, scale: Scale) -> Deflation | None:
    """The finest layer's dispersion holds for all."""
    cells, dispersion = found.finest.cells, found.finest.dispersion
    values = cells.values
    heaped = sum(part.cells.counts.sum() for part in found.heaps)
    if heaped > FAINT_HEAPS * found.excerpt.n * found.excerpt.is_partial:
        values = np.unique(np.concatenate([part.cells.values for part in found.parts]))
        reach = max(part.cells.step for part in found.heaps) / 2
        below, above = (np.interp(scale.warp(values + way * reach), *curve) for way in (-1, 1))
        own = 1 if dispersion is None else np.interp(values, cells.values, dispersion)
        dispersion = np.maximum(own, (above - below) / MOST_PER_HEAP)
    if dispersion is None or dispersion.max() <= 1:
        return None
    return Deflation.of(scale.warp(values), dispersion)


def deflation_for_weights(
    weights: Weights, tally: Tally, scale: Scale, known: Deflation | None
) -> tuple[Deflation, float]:
    """The deflation for the weights on top of a `known` one, and the weights' own design effect."""
    at = _some_of(len(tally.values))
    places, effects = scale.forward(tally.values[at]), weights.effects(tally.counts, at)
    n_effective = np.add.reduceat(weights.sums, at) @ (1 / effects)
    deflation = Deflation.of(places, effects / known.rate_at(places) if known else effects)
    return deflation, max(1.0, float(tally.n / n_effective))


def _some_of(size: int) -> Ints:
    return np.unique(np.linspace(0, size - 1, MOST_KNOTS).astype(np.int64))


def _through(points: Floats, knots: Floats, images: Floats, rates: Floats) -> Floats:
    """A broken line, read from the nearest knot, since a wild one would swamp the digits."""
    nearest = nearest_knots(knots, points)
    return images[nearest] + (points - knots[nearest]) * rates[knots.searchsorted(points, "right")]
