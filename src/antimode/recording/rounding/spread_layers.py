"""One layer of a sample, with its piles set aside and its values spread over their cells."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats
from ..samples.curves import Curve, blur, boxes
from ..samples.scales import Scale
from ..samples.tally import RATING_SCALE
from .cells import Cells
from .excerpt import Excerpt
from .heaps import Layer
from .overdispersion import at_true_width, displacement
from .piles import thin_piles
from .taut_string import pull_taut


@dataclass(frozen=True, kw_only=True)
class SpreadLayer:
    """The curves are on the scale's axis, and all else is in shifted values."""

    cells: Cells
    curves: list[Curve]
    piles: Floats
    set_aside: list[Curve]  # the piles' copies, in their own cells
    comb: float = 0.0  # the period of a pattern that is no heaping
    dispersion: Floats | None = None  # at each value, if there is no comb to explain it
    moved: float = 0.0  # about how far values were allowed to leave their cells


def spread_as_inferred(
    cells: Cells, layer: Layer, excerpt: Excerpt, scale: Scale, *, is_heaped: bool
) -> SpreadLayer:
    """A short row may be a rating scale, where every count is an answer."""
    # Among very many cells, a value in the wrong one makes no difference.
    is_fine = excerpt.is_partial and not is_heaped
    part = _without_piles(cells, excerpt, scale)
    cells, is_long = part.cells, len(cells.counts) > RATING_SCALE
    comb, step, dispersion = layer.comb * (cells.is_grid and not is_fine), cells.step, None
    if is_long and not comb:
        cells, dispersion = at_true_width(cells)
    widths, radius = cells.highs - cells.lows, np.zeros(len(cells.counts))
    if cells.is_grid and not is_fine:
        radius += 0.75 * cells.jitter + layer.drift * (cells.step == step > 0)
        if comb or is_long:
            is_overdispersed = dispersion is not None and not is_heaped
            radius += displacement(cells.row, is_comb=bool(comb), is_overdispersed=is_overdispersed)
    shown = cells.closed() if is_long and not is_fine else cells
    curve = boxes(shown.lows, shown.highs, cells.counts)
    if radius.any():
        curve = pull_taut(curve, np.repeat(radius * widths, 2))
    moves = radius * widths + (shown.highs - cells.highs) + (cells.step - step) / 2
    return replace(
        part,
        cells=cells,
        curves=[_warped(curve, scale), *part.curves],
        comb=comb * float(np.median(widths)),
        dispersion=dispersion,
        moved=float(np.median(moves[moves > 0])) if moves.any() else 0.0,
    )


def spread_as_given(cells: Cells, resolution: float, excerpt: Excerpt, scale: Scale) -> SpreadLayer:
    """Cells of the user's width, which may overlap. A density needs some, so 0 gets slivers."""
    values = cells.values
    reach = resolution / 2 or np.minimum(values - cells.lows, cells.highs - values) * 1e-3
    part = _without_piles(replace(cells, lows=values - reach, highs=values + reach), excerpt, scale)
    cells = part.cells
    lows, highs, counts = cells.lows, cells.highs, cells.counts
    curve = blur(values, counts, resolution) if resolution else boxes(lows, highs, counts)
    return replace(part, curves=[_warped(curve, scale), *part.curves])


def _without_piles(cells: Cells, excerpt: Excerpt, scale: Scale) -> SpreadLayer:
    counts, piles, kept = thin_piles(cells, excerpt.n, excerpt.spared(cells.values))
    if not len(piles):
        return SpreadLayer(cells=cells, curves=[], piles=np.zeros(0), set_aside=[])
    copies = boxes(cells.lows[piles], cells.highs[piles], (cells.counts - counts)[piles])
    return SpreadLayer(
        cells=replace(cells, counts=counts),
        curves=[_warped(curve, scale) for curve in kept],
        piles=cells.values[piles],
        set_aside=[_warped(copies, scale)],
    )


def _warped(curve: Curve, scale: Scale) -> Curve:
    return scale.warp(curve[0]), curve[1]
