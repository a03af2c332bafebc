"""Working out how a tied sample was recorded: its piles, its heaps and its cells."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from .curves import Curve
from .heaps import Heaps, leaves_comb, split_heaps, thin_cell_periods
from .piles import Pile, end_curve, end_piles, inner_piles, name_piles, thin_piles
from .resolution import FILLED, cells, even_out, overdispersion
from .scales import Scale
from .tally import Tally

# An inner pile with this share of the sample is its main mode, and is left as it is.
DOMINANT = 0.25


@dataclass(frozen=True, kw_only=True)
class Excess:
    """The copies that piles and heaps account for, and the `counts` that remain."""

    counts: Floats
    piles: tuple[Pile, ...]
    pile_curves: list[Curve]
    heaps: list[Heaps]


@dataclass(frozen=True, kw_only=True)
class Cells:
    """The stretch that each value stands for. Cells of one common `width` may overlap."""

    values: Floats
    down: Floats
    up: Floats
    width: float = 0.0
    clumping: float = 1.0  # how many times more the counts vary than independent draws would


def set_aside(tally: Tally, scale: Scale, step: float, *, find_heaps: bool) -> Excess:
    values, counts, n = scale.shift(tally.values), tally.counts.copy(), tally.n
    ends = end_piles(counts)
    curves = [end_curve(values, counts, end, step, scale) for end in ends]
    heaps: list[Heaps] = []
    if find_heaps:
        rest = slice(int(0 in ends), len(values) - (len(values) - 1 in ends))
        counts[rest], heaps = split_heaps(values[rest], counts[rest])
    inner = inner_piles(values, counts)
    piles = name_piles(tally.values, counts, [*ends, *inner[counts[inner] >= 5].tolist()], n)
    curves += thin_piles(values, counts, inner[counts[inner] < DOMINANT * n], scale)
    # What stays of an end pile is a share like its neighbour's, in its own cell.
    for end in ends:
        counts[end] = counts[1 if end == 0 else -2]
    return Excess(counts=counts, piles=piles, pile_curves=curves, heaps=heaps)


def given_cells(values: Floats, tally: Tally, excess: Excess, resolution: float) -> Cells:
    """The user's resolution. At 0 the cells are slivers, since a density needs some width."""
    if resolution:
        return _of_one_width(values, resolution)
    reach = np.minimum(*cells(values, excess.counts, tally.epsilon, tally.step)) * 1e-3
    return Cells(values=values, down=reach, up=reach)


def inferred_cells(values: Floats, tally: Tally, excess: Excess, step: float) -> Cells:
    counts = excess.counts
    if period := _comb_period(values, tally, excess, step):
        return _of_one_width(values, period)
    values = even_out(values, counts)
    down, up = cells(values, counts, tally.epsilon, tally.step)
    clumping = overdispersion(values, counts, down, up, step)
    return Cells(values=values, down=down, up=up, clumping=clumping)


def _of_one_width(values: Floats, width: float) -> Cells:
    reach = np.full(len(values), width / 2)
    return Cells(values=values, down=reach, up=reach, width=width)


def _comb_period(values: Floats, tally: Tally, excess: Excess, step: float) -> float:
    """The period with which the counts still rise and fall, or 0."""
    counts, heaps = excess.counts, excess.heaps
    periods = [heap.period for heap in heaps if leaves_comb(values, counts, heap.period, step)]
    if not heaps:
        periods = thin_cell_periods(values, counts, step)
    if not periods:
        return 0.0
    # One width cannot serve a grid that coarsens along the axis.
    widths = np.add(*cells(values, counts, tally.epsilon, tally.step))[counts >= FILLED]
    return min((period for period in periods if widths.max(initial=0) < 0.55 * period), default=0.0)
