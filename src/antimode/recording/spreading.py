"""Undoing the way a sample was recorded, so that its ties neither make nor hide a gap."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.options import real_number
from .curves import Curve, add_curves
from .diagnosis import Diagnosis, diagnose
from .findings import Recording
from .resolution import FILLED, grid_step
from .scales import Scale
from .tally import Tally
from .worth import Discount, discount_for

# More values than this add no power that single precision could show.
MOST_VALUES = 10**9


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
    piles set aside, and is on that axis as the `discount` shrinks it.
    """

    scale: Scale
    seen: Quantiles
    tested: Quantiles
    recording: Recording
    discount: Discount | None = None
    filled: Floats | None = None  # ends of the tested cells that hold several values, if most do

    def forward(self, values: Floats) -> Floats:
        """The user's values on the tested axis."""
        points = self.scale.forward(values)
        return self.discount.forward(points) if self.discount else points

    def to_seen(self, points: Any) -> Any:
        return self.discount.back(points) if self.discount else points


def given_resolution(resolution: float | str | None) -> float | None:
    """The user's resolution, or None if it is to be inferred."""
    if isinstance(resolution, str) and resolution != "auto":
        raise InputError(f'resolution={resolution!r} is unknown; give "auto" or a number.')
    return None if resolution in (None, "auto") else real_number("resolution", resolution)


def spread_ties(tally: Tally, resolution: float | str | None, log: bool) -> Spread:
    """Spread each tied value over the stretch that it stands for, on the log scale with `log`."""
    given, scale, n = given_resolution(resolution), Scale.of(tally, log), tally.n

    def as_they_stand(points: Quantiles, step: float) -> Spread:
        recording = Recording(n=n, n_effective=points.n, resolution=step, is_given=given == 0)
        return Spread(scale=scale, seen=points, tested=points, recording=recording)

    if tally.bins is not None and given is None:
        edges, counts = tally.bins
        points = Quantiles.of((scale.forward(edges), np.cumsum(np.append(0, counts))))
        return as_they_stand(points, float(np.median(np.diff(edges))))
    values = scale.shift(tally.values)
    step = (tally.step or grid_step(values, tally.counts)) if given is None else given
    # A few chance pairs among very many values need no spreading.
    if not given and n - len(values) < n / 2000 and tally.counts.max() <= 2:
        return as_they_stand(Quantiles(scale.forward(tally.sample().values), None, n), step)
    return _undo(diagnose(tally, scale, step, given), scale, n, step, given)


def _undo(found: Diagnosis, scale: Scale, n: int, step: float, given: float | None) -> Spread:
    layers = add_curves([curve for part in found.parts for curve in part.curves])
    set_aside = [curve for part in found.parts for curve in part.set_aside]
    curve, cells = add_curves([layers, *found.tails]), found.finest.cells
    counts, ends = cells.counts, scale.warp(np.column_stack([cells.lows, cells.highs]))
    discount = discount_for(found, curve, scale) if given is None else None
    if discount:
        curve, ends = discount.shrink(curve), discount.forward(ends)
        counts = counts * discount.rate_at(scale.warp(cells.values))
    filled, tested = counts >= FILLED, Quantiles.of(curve)
    return Spread(
        scale=scale,
        seen=Quantiles.of(add_curves([layers, *found.ends, *set_aside])),
        tested=tested,
        recording=Recording(
            n=n,
            n_effective=tested.n,
            resolution=step,
            is_given=given is not None,
            favoured=found.favoured,
            comb=found.finest.comb,
            moved=found.finest.moved,
            piles=found.piles,
        ),
        discount=discount,
        filled=ends[filled] if given != 0 and counts @ filled > counts.sum() / 2 else None,
    )
