"""Overdispersion: how many times more the counts of cells vary than Poisson's would."""

import numpy as np

from ...base.arrays import Bools, Floats
from .cells import Cells, Row
from .residuals import Residuals, has_shoulders, is_valley

NEARBY = 10  # values to each side whose dispersion is pooled, or a twentieth of all
LONE = 4.0  # a lone residual's size, in deviations of those nearby
EVIDENCE = 1.6  # normal score that the dispersion of the whole needs
# Dispersion is learnt from few cells, and slopes hide some of it.
CAUTION = 1.6
TYPICAL = 0.7  # the quantile of the local dispersion that holds everywhere
MENDED = 2.5  # times less dispersion, for which a coarser grid is taken
SHARING = 2.5  # times the dispersion that shows once neighbouring cells share their values
FEWEST_WIDE = 40  # cells of that grid


def local_dispersion(cells: Cells) -> Floats | None:
    """How many times more the counts near each value vary than independent draws, if they do.

    One spike or hole says nothing about the cells around it, and is left out with its neighbours.
    """
    row = cells.row
    usual = np.convolve(is_lone(row), [1, 1, 1], "same") == 0
    residuals = Residuals(row.residuals.excess * usual, row.residuals.variance * usual)
    if residuals.evidence < EVIDENCE:
        return None
    counts = row.counts * usual
    squares, chance, pairs, copies = (
        _pooled(row.by_value(part)) + 1e-9
        for part in (residuals.excess**2, residuals.variance, counts**2, counts)
    )
    level, extra = pairs / copies, CAUTION * (squares / chance - 1).clip(0)
    # The scan would find any stretch that seems smooth by luck.
    typical = np.quantile(extra, TYPICAL)
    if cells.is_grid:
        # On a grid, dispersion is in proportion to the counts, unless every value is repeated.
        others = (level - 1).clip(1e-9)  # in the cell of a value picked at random
        near = (_pooled(cells.counts**2, 2) / (_pooled(cells.counts, 2) + 1e-9) - 1).clip(0)
        least = min(typical, cells.counts.min() - 1)
        extra *= np.minimum(near / others, 1)
        typical = np.maximum(typical * np.minimum(near / np.median(others), 1), least)
    # At worst, all the copies of a value are one observation.
    return np.minimum(1 + np.maximum(extra, typical), level).clip(1)


def at_true_width(cells: Cells) -> tuple[Cells, Floats | None]:
    """The cells and their dispersion, on a coarser grid if most of the excess ends there.

    Repeated values are overdispersed on any grid. An uneven comb, of several scales mixed, is not.
    """
    dispersion, overall = local_dispersion(cells), cells.row.residuals.dispersion
    if dispersion is None or not cells.is_grid or overall < MENDED * SHARING:
        return cells, dispersion

    grids = [cells.widened(size) for size in (2, 4, 8, 16)]
    left = [max(grid.row.residuals.dispersion, 1) for grid in grids]
    # A comb may beat against a grid in smooth waves, which the next grid shows.
    fit = [k for k in range(3) if len(grids[k].counts) >= FEWEST_WIDE and left[k + 1] < 2 * left[k]]
    if not fit or MENDED * SHARING * left[best := min(fit, key=left.__getitem__)] > overall:
        return cells, dispersion
    wider = grids[best]
    dispersion = local_dispersion(wider)
    return wider, SHARING * (np.ones(len(wider.counts)) if dispersion is None else dispersion)


def displacement(row: Row, *, is_comb: bool, is_overdispersed: bool) -> Floats:
    """How many cells' widths the recording may have moved each value.

    That is as far, and for as many values, as the worst plain residual takes to undo.
    """
    excess, scores = row.residuals.excess, np.abs(row.residuals.scores)
    by_chance = 1.1 * np.sqrt(2 * np.log(len(scores))) + 0.9
    # Without a comb, a cell with over twice its neighbours' count is a pile, and one with
    # shoulders is a mode's sharp top or a gap's sharp bottom.
    is_other = (2 * excess >= row.counts) | np.where(
        excess > 0, has_shoulders(row.counts), is_valley(row.counts)
    )
    stands_out = is_lone(row) if is_overdispersed else scores > by_chance
    plain = scores > 2 if is_comb else stands_out & ~is_other
    sizes = np.abs(excess[plain])
    shares = sizes / np.maximum(row.counts, row.counts - excess)[plain]
    return 0.85 * np.minimum(shares.max(initial=0), sizes.max(initial=0) / row.counts[row.occupied])


def is_lone(row: Row) -> Bools:
    squares, variance = row.residuals.excess**2, row.residuals.variance
    lone = squares > LONE**2 * variance
    if len(suspects := np.flatnonzero(lone)):
        owners = row.occupied.searchsorted(suspects, "right") - 1
        others, chance = (
            _pooled(row.by_value(part))[owners] - part[suspects] for part in (squares, variance)
        )
        lone[suspects] = squares[suspects] * chance > LONE**2 * variance[suspects] * others
    return lone


def _pooled(parts: Floats, reach: int = 0) -> Floats:
    """Sums over the values within `reach` of each."""
    reach = reach or max(NEARBY, len(parts) // 20)
    totals = np.pad(np.append(0, np.cumsum(parts)), reach, mode="edge")
    return np.maximum(totals[2 * reach + 1 :] - totals[: -2 * reach - 1], 0)
