"""Undoing the way a sample was recorded, so that its ties neither make nor hide a gap."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.options import real_number
from .heaps import leaves_comb, split_heaps, thin_cell_periods
from .piles import Pile, end_piles, inner_piles, name_piles, spacing_beside, usual_counts
from .resolution import FILLED, cells, even_out, grid_step, overdispersion
from .signals import check_positive
from .tally import Tally

# Positions, and the number of values up to each, with straight lines between.
Curve = tuple[Floats, Floats]
# An inner pile with this share of the sample is its main mode, and is left as it is.
DOMINANT = 0.25
# More values than this add no power that single precision could show.
MOST_VALUES = 10**9


@dataclass(frozen=True)
class Spread:
    """A continuous stand-in for a sample, worth `n` independent values."""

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
    values, counts, n = tally.values, tally.counts, tally.n
    given = given_resolution(resolution)
    if log:
        check_positive(values)

    def scale(positions: Floats) -> Floats:
        return np.log(np.maximum(positions, tally.values[0] / 2)) if log else positions

    if tally.bins is not None and given is None:
        edges, weights = tally.bins
        typical = float(np.median(np.diff(edges)))
        return Spread(scale(edges), np.cumsum(np.append(0, weights)), min(n, MOST_VALUES), typical)
    step = (tally.step or grid_step(values, counts)) if given is None else given
    # A few chance pairs among very many values need no spreading.
    if not given and n - len(values) < n / 2000 and counts.max() <= 2:
        return Spread(scale(tally.sample().values), None, n, step)

    counts, ends = counts.copy(), end_piles(counts)
    curves = [_end_curve(values, counts, end, step, scale) for end in ends]
    rest = slice(int(0 in ends), len(values) - (len(values) - 1 in ends))
    counts[rest], heaps = (
        split_heaps(values[rest], counts[rest]) if given is None else (counts[rest], [])
    )
    inner = inner_piles(values, counts)
    piles = name_piles(values, counts, [*ends, *inner[counts[inner] >= 5].tolist()], n)
    curves += _thin(values, counts, inner[counts[inner] < DOMINANT * n], scale)
    # What stays of an end pile is a share like its neighbour's, in its own cell.
    for end in ends:
        counts[end] = counts[1 if end == 0 else -2]
    combs = [heap.period for heap in heaps if leaves_comb(values, counts, heap.period, step)]
    if given is None and not heaps:
        combs = thin_cell_periods(values, counts, step)
    if combs:
        # One width cannot serve a grid that coarsens along the axis.
        widths = np.add(*cells(values, counts, tally.epsilon, tally.step))[counts >= FILLED]
        combs = [period for period in combs if widths.max(initial=0) < 0.55 * period]
    width, clumping = given or min(combs, default=0.0), 1.0
    if width:
        down = up = np.full(len(values), width / 2)
        raw = [_blur(values, counts, width)]
    else:
        values = even_out(values, counts) if given is None else values
        down, up = cells(values, counts, tally.epsilon, tally.step)
        if given is None:
            clumping = overdispersion(values, counts, down, up, step)
        else:
            down = up = np.minimum(down, up) * 1e-3
        raw = [_boxes(values - down, values + up, counts)]
    raw += [_blur(heap.values, heap.counts, heap.period) for heap in heaps]
    positions, totals = _add([*curves, *((scale(edges), sums) for edges, sums in raw)])
    worth = max(10, min(round(totals[-1] / clumping), MOST_VALUES))
    favoured = tuple(sorted({float(f"{heap.period:.6g}") for heap in heaps if heap.is_plain}))
    filled = counts >= FILLED * clumping
    cell_ends = None
    if given != 0 and counts @ filled > counts.sum() / 2:
        cell_ends = scale(np.column_stack([values - down, values + up])[filled])
    return Spread(positions, totals, worth, step, piles, favoured, cell_ends)


def _end_curve(
    values: Floats, counts: Floats, end: int, step: float, scale: Callable[[Floats], Floats]
) -> Curve:
    """An end pile's excess, laid out as the tail that a detection limit would have cut off.

    The tail is a little sparser than the values beside the pile, and no longer than the way
    to the median. So the pile becomes a mode only if a much sparser stretch sets it apart.
    """
    way = 1 if end == 0 else -1
    excess = counts[end] - counts[end + way]
    others = np.cumsum(counts[end + way :: way])
    median = end + way * (1 + int(np.searchsorted(others, others[-1] / 2)))
    nearby = slice(None, 20) if end == 0 else slice(-20, None)
    spacing = spacing_beside(scale(values[nearby]), counts[nearby], 0 if end == 0 else -1, way)
    half = min(step, abs(values[end + way] - values[end])) / 2
    edge, centre = scale(np.array([values[end] - way * half, values[median]]))
    length = min(1.5 * spacing * excess, abs(centre - edge))
    return np.sort([edge, edge - way * length]), np.array([0, excess])


def _thin(
    values: Floats, counts: Floats, piles: Any, scale: Callable[[Floats], Floats]
) -> list[Curve]:
    """Cut inner piles down to their neighbours' count, keeping more of one that stands apart."""
    excess = counts[piles] - usual_counts(counts, piles)
    counts[piles] -= excess
    curves = []
    for index in piles[np.argsort(-excess, kind="stable")[:20]].tolist():
        room = min(values[index] - values[index - 1], values[index + 1] - values[index]) / 2
        spacing = min(spacing_beside(values, counts, index, way) for way in (-1, 1))
        kept = min(excess[piles == index][0], np.floor(room / spacing - 1.01 * counts[index]))
        if kept > 0:
            curves.append((scale(values[index] + np.array([-room, room]) / 2), np.array([0, kept])))
    return curves


def _boxes(lows: Floats, highs: Floats, counts: Floats) -> Curve:
    edges = np.maximum.accumulate(np.column_stack([lows, highs]).ravel())
    return edges, np.append(0, np.repeat(np.cumsum(counts), 2)[:-1])


def _blur(values: Floats, counts: Floats, width: float) -> Curve:
    """Boxes of one width, which may overlap."""
    edges = np.concatenate([values - width / 2, values + width / 2])
    order = np.argsort(edges, kind="stable")
    covering = np.maximum(np.cumsum(np.concatenate([counts, -counts])[order]), 0)
    covering[covering < 1e-6] = 0
    totals = np.cumsum(np.append(0, covering[:-1] * np.diff(edges[order]) / width))
    if not totals[-1] >= counts.sum() / 2:
        raise InputError(f"resolution={width:g} is finer than the values' last digit; raise it.")
    return edges[order], totals


def _add(curves: list[Curve]) -> Curve:
    if len(curves) == 1:
        return curves[0]
    positions = np.sort(np.concatenate([edges for edges, _ in curves]), kind="stable")
    totals = np.zeros(len(positions))
    for curve in curves:
        totals += np.interp(positions, *curve)
    return positions, totals
