"""Undoing the way a sample was recorded, so that its ties neither make nor hide a gap."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.options import real_number
from .curves import add_curves, blur, boxes
from .diagnosis import Cells, Excess, given_cells, inferred_cells, set_aside
from .piles import Pile
from .resolution import FILLED, grid_step
from .scales import Scale
from .tally import Tally

# More values than this add no power that single precision could show.
MOST_VALUES = 10**9


@dataclass(frozen=True, kw_only=True)
class Spread:
    """A continuous stand-in for a sample, worth `n` independent values."""

    scale: Scale
    positions: Floats
    totals: Floats | None  # None where `positions` are the untied values themselves
    n: int
    resolution: float
    piles: tuple[Pile, ...] = ()
    favoured: tuple[float, ...] = ()
    filled: Floats | None = None  # ends of the cells that hold several values, if most do

    def at_ranks(self, ranks: Any) -> Floats:
        if self.totals is None:
            return self.positions[np.rint(ranks).astype(np.int64)]
        # The nudge settles which side of a hole a rank falls on, whatever the rounding.
        levels = (ranks + 0.5 + 1e-5) * (self.totals[-1] / self.n)
        return np.interp(levels, self.totals, self.positions)


def given_resolution(resolution: float | str | None) -> float | None:
    """The user's resolution, or None if it is to be inferred."""
    if isinstance(resolution, str) and resolution != "auto":
        raise InputError(f'resolution={resolution!r} is unknown; give "auto" or a number.')
    return None if resolution in (None, "auto") else real_number("resolution", resolution)


def spread_ties(tally: Tally, resolution: float | str | None, log: bool) -> Spread:
    """Spread each tied value evenly over its cell, on the log scale with `log`."""
    given, scale, n = given_resolution(resolution), Scale.of(tally, log), tally.n
    if tally.bins is not None and given is None:
        return _spread_bins(*tally.bins, scale)
    values = scale.shift(tally.values)
    step = (tally.step or grid_step(values, tally.counts)) if given is None else given
    # A few chance pairs among very many values need no spreading.
    if not given and n - len(values) < n / 2000 and tally.counts.max() <= 2:
        positions = scale.forward(tally.sample().values)
        return Spread(scale=scale, positions=positions, totals=None, n=n, resolution=step)
    excess = set_aside(tally, scale, step, find_heaps=given is None)
    if given is None:
        cells = inferred_cells(values, tally, excess, step)
    else:
        cells = given_cells(values, tally, excess, given)
    return _spread_cells(cells, excess, scale, step, is_exact=given == 0)


def _spread_bins(edges: Floats, counts: Floats, scale: Scale) -> Spread:
    return Spread(
        scale=scale,
        positions=scale.forward(edges),
        totals=np.cumsum(np.append(0, counts)),
        n=min(int(counts.sum()), MOST_VALUES),
        resolution=float(np.median(np.diff(edges))),
    )


def _spread_cells(
    cells: Cells, excess: Excess, scale: Scale, step: float, *, is_exact: bool
) -> Spread:
    counts, lows, highs = excess.counts, cells.values - cells.down, cells.values + cells.up
    curves = [
        blur(cells.values, counts, cells.width) if cells.width else boxes(lows, highs, counts)
    ]
    curves += [blur(heap.values, heap.counts, heap.period) for heap in excess.heaps]
    curves = [(scale.warp(edges), totals) for edges, totals in curves]
    positions, totals = add_curves([*excess.pile_curves, *curves])
    filled = counts >= FILLED * cells.clumping
    is_coarse = not is_exact and counts @ filled > counts.sum() / 2
    favoured = {float(f"{heap.period:.6g}") for heap in excess.heaps if heap.is_plain}
    return Spread(
        scale=scale,
        positions=positions,
        totals=totals,
        n=max(10, min(round(totals[-1] / cells.clumping), MOST_VALUES)),
        resolution=step,
        piles=excess.piles,
        favoured=tuple(sorted(favoured)),
        filled=scale.warp(np.column_stack([lows, highs])[filled]) if is_coarse else None,
    )
