"""Undoing the way a sample was recorded, so that its ties neither make nor hide a gap."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.laziness import cached_property
from ..base.threads import chunks
from .effective_size import Deflation, deflation_for_dispersion, deflation_for_weights
from .results import Recording
from .rounding.diagnosis import Diagnosis, diagnose
from .rounding.excerpt import MANY, Excerpt
from .rounding.piles import Pile
from .rounding.resolution import FILLED, grid_step
from .samples.buckets import Buckets
from .samples.curves import Curve, add_curves
from .samples.scales import Scale
from .samples.sorted import PIECE, Sample
from .samples.tally import Tally
from .samples.transforms import Transform

# More values than this add no power that single precision could show.
MOST_VALUES = 10**9
HEAVILY_TIED = 3  # copies of a value, on average


@dataclass(frozen=True)
class Quantiles:
    """`n` ordered points on an axis."""

    positions: Floats
    totals: Floats | None  # None where `positions` are the untied values themselves
    n: int

    @classmethod
    def of(cls, curve: Curve) -> "Quantiles":
        return cls(*curve, max(10, min(round(curve[1][-1]), MOST_VALUES)))

    def at_ranks(self, ranks: Any) -> Floats:
        if self.totals is None:
            return self.positions[np.rint(ranks).astype(np.int64)]
        # The nudge settles which side of a hole a rank falls on, whatever the rounding.
        levels = (ranks + 0.5 + 1e-5) * (self.totals[-1] / self.n)
        return np.interp(levels, self.totals, self.positions)

    def count_below(self, points: Floats) -> Floats:
        if self.totals is None:
            return self.positions.searchsorted(points).astype(float)
        return np.interp(points, self.positions, self.totals) * (self.n / self.totals[-1])


@dataclass(frozen=True, kw_only=True)
class Spread:
    """Continuous stand-ins for a sample: one as a histogram shows it, and one to be tested.

    The one `seen` is on the scale's axis, with its piles in place. The one `tested` has its
    piles set aside, and is on that axis as the `deflation` shrinks it.
    """

    tally: Tally
    scale: Scale
    seen: Quantiles
    tested: Quantiles
    recording: Recording
    deflation: Deflation | None = None
    filled: Floats | None = None  # ends of the tested cells that hold several values, if most do

    @cached_property
    def places(self) -> Floats:
        """The tally's values on the tested axis."""
        values = self.tally.values
        if self.deflation is None:
            return self.forward(values)
        places = np.empty(len(values))
        for piece in chunks(len(values), PIECE):
            places[piece] = self.forward(values[piece])
        return places

    def forward(self, values: Floats) -> Floats:
        """The user's values on the tested axis."""
        points = self.scale.forward(values)
        return self.deflation.forward(points) if self.deflation else points

    def to_seen(self, points: Any) -> Any:
        return self.deflation.back(points) if self.deflation else points

    def back(self, points: Any) -> Any:
        return self.scale.back(self.to_seen(points))


def spread_ties(tally: Tally, given: float | None, transform: Transform) -> Spread:
    """Spread each tied value over the stretch that it stands for, on the transform's axis.

    Without a `given` resolution, the rounding is inferred.
    """
    n = tally.n
    if tally.buckets and tally.step is None and given is None:
        return _over_buckets(tally, tally.buckets, transform)
    scale = Scale.of(tally, transform)
    values = scale.shift(tally.values)
    step = (tally.step or grid_step(values, tally.counts)) if given is None else given
    # A few chance pairs among very many values need no spreading.
    if not given and n - len(values) < n / 2000 and tally.counts.max() <= 2:
        return _as_they_stand(tally, scale, step, is_given=given == 0)
    # A coarse resolution moves every value, so none can be left as it stands.
    is_coarse = given and len(values) > MANY and given > 2 * grid_step(values, tally.counts)
    excerpt = Excerpt(tally, n) if is_coarse else Excerpt.of(tally, scale)
    return _undo(diagnose(excerpt, scale, step, given), tally, scale, step, given)


def untied_sample(
    tally: Tally, resolution: float | None, transform: Transform, rng: np.random.Generator
) -> Sample:
    """A sample with its copies scattered over what they stand for, if it has many of them."""
    if tally.n < HEAVILY_TIED * len(tally.values) or resolution == 0:
        return tally.sample()
    spread, copies = spread_ties(tally, resolution, transform), tally.counts.astype(np.int64)
    ranks = np.repeat(np.cumsum(copies), copies) - np.repeat(copies, copies) * rng.random(tally.n)
    ranks.sort()
    values = spread.scale.back(spread.seen.at_ranks(ranks * (spread.seen.n / tally.n) - 0.5))
    return Sample(values, tally.epsilon, tally.n_missing)


def _over_buckets(tally: Tally, buckets: Buckets, transform: Transform) -> Spread:
    drawn, tested = map(Quantiles.of, buckets.curves(transform))
    step = float(np.median(np.diff(buckets.edges)))
    return Spread(
        tally=tally,
        scale=Scale(transform, least=float(tally.values[0])),
        seen=drawn,
        tested=tested,
        recording=Recording(n=tally.n, n_effective=tested.n, resolution=step),
        filled=np.column_stack([tested.positions[:-1], tested.positions[1:]]),
    )


def _as_they_stand(tally: Tally, scale: Scale, step: float, *, is_given: bool) -> Spread:
    deflation, effect = None, 1.0
    if tally.weights is None:
        seen = tested = Quantiles(scale.forward(tally.sample().values), None, tally.n)
    else:
        totals = np.cumsum(tally.masses) - tally.masses / 2
        curve = scale.forward(tally.values), totals - totals[0]
        deflation, effect = deflation_for_weights(tally.weights, tally, scale, None)
        seen, tested = Quantiles.of(curve), Quantiles.of(deflation.shrink(curve))
    n_effective = min(tested.n, tally.n)
    recording = Recording(
        n=tally.n, n_effective=n_effective, resolution=step, is_given=is_given, weight_effect=effect
    )
    return Spread(
        tally=tally, scale=scale, seen=seen, tested=tested, recording=recording, deflation=deflation
    )


def _undo(found: Diagnosis, tally: Tally, scale: Scale, step: float, given: float | None) -> Spread:
    layers = add_curves(
        [*found.excerpt.rest, *(own for part in found.parts for own in part.curves)]
    )
    set_aside = [curve for part in found.parts for curve in part.set_aside]
    seen = add_curves([layers, *found.ends, *set_aside])
    curve, cells = add_curves([layers, *found.tails]), found.finest.cells
    counts, ends = cells.counts, scale.warp(np.column_stack([cells.lows, cells.highs]))
    deflation = deflation_for_dispersion(found, curve, scale) if given is None else None
    effect = 1.0
    if weights := tally.weights:
        curve, seen = (weights.applied(own, seen, tally.counts) for own in (curve, seen))
        deflation, effect = deflation_for_weights(weights, tally, scale, deflation)
        means = weights.sums / tally.counts
        counts = counts * np.interp(cells.values, scale.shift(tally.values), means)
    if deflation:
        curve, ends = deflation.shrink(curve), deflation.forward(ends)
        counts = counts * deflation.rate_at(scale.warp(cells.values))
    filled, tested = counts >= FILLED, Quantiles.of(curve)
    is_partial = found.excerpt.is_partial and not any(found.finest is heap for heap in found.heaps)
    is_filled = given != 0 and not is_partial and counts @ filled > counts.sum() / 2
    return Spread(
        tally=tally,
        scale=scale,
        seen=Quantiles.of(seen),
        tested=tested,
        recording=Recording(
            n=tally.n,
            n_effective=min(tested.n, tally.n),
            resolution=step,
            is_given=given is not None,
            favoured=found.favoured,
            comb=found.finest.comb,
            moved=found.finest.moved,
            piles=_weighted(found.piles, tally),
            weight_effect=effect,
        ),
        deflation=deflation,
        filled=ends[filled] if is_filled else None,
    )


def _weighted(piles: tuple[Pile, ...], tally: Tally) -> tuple[Pile, ...]:
    masses = tally.masses[tally.values.searchsorted([pile.value for pile in piles])].tolist()
    return tuple(replace(p, share=mass / tally.n) for p, mass in zip(piles, masses, strict=True))
