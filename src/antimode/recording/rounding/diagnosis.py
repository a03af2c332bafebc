"""Working out how a tied sample was recorded: its layers, and the piles at its ends."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats
from ..samples.curves import Curve, nearest_knots
from ..samples.scales import Scale
from ..samples.tally import Tally
from .cells import SIDES, Cells
from .excerpt import Excerpt
from .heaps import LEAST_CELLS, Layer, split_layers
from .piles import Pile, end_curve, end_piles, name_piles
from .resolution import reaches
from .spread_layers import SpreadLayer, spread_as_given, spread_as_inferred

NEAR_AN_END = 20  # values among which an end pile may have heaps for peers
STICKS_OUT = 0.2  # the least share of the heaps' copies that must show as residuals


@dataclass(frozen=True, kw_only=True)
class Diagnosis:
    """The `tails` stand in for the end piles in the test, and `ends` are those piles in place."""

    excerpt: Excerpt
    base: list[SpreadLayer]  # none if the heaps hold every value
    heaps: list[SpreadLayer]
    tails: list[Curve]
    ends: list[Curve]
    piles: tuple[Pile, ...]
    favoured: tuple[float, ...]

    @property
    def parts(self) -> list[SpreadLayer]:
        return [*self.base, *self.heaps]

    @property
    def finest(self) -> SpreadLayer:
        """The first layer that holds a good share of the copies."""
        copies = np.array([part.cells.counts.sum() for part in self.parts])
        copies[0] += self.excerpt.n_unread
        return self.parts[int(np.argmax(copies >= 0.15 * copies.sum()))]


def diagnose(excerpt: Excerpt, scale: Scale, step: float, given: float | None) -> Diagnosis:
    """With a `given` resolution, only piles are looked for."""
    tally, n = excerpt.tally, excerpt.n
    values, counts = scale.shift(tally.values), tally.counts.copy()
    ends = {end: 1 if end == 0 else -1 for end in end_piles(counts)}
    for end, inward in ends.items():
        counts[end] = min(counts[end], counts[end + inward :: inward][:NEAR_AN_END].max())
    plain = _cells(values, counts, step, tally)
    base, *layers = _layers(plain) if given is None else [Layer(values, counts)]
    rest, tails, in_place = base.counts.copy(), [], []
    for end, inward in ends.items():
        # What stays of an end pile is a share like its neighbour's, in its own cell.
        rest[end] = min(rest[end], counts[end + inward])
        excess = (tally.counts[end] - counts[end]) + (base.counts[end] - rest[end])
        # Where the scale widens that cell, it keeps more, or it would be a gap.
        more = min(excess, np.floor(rest[end] * (_widening(plain, end, inward, scale) - 1)))
        rest[end], excess = rest[end] + more, excess - more
        if not excess:
            continue
        tails.append(end_curve(values, tally.counts, end, excess, step, scale))
        cell = np.array([plain.lows[end], plain.highs[end]])
        in_place.append((scale.warp(cell), np.array([0, excess])))
    cells = replace(plain, counts=rest) if ends or layers else plain
    if layers:
        cells = cells.take(rest > 0)
        if len(cells.values) > 1:
            cells = _cells(cells.values, cells.counts, step, tally)
    if given is not None:
        bases = [spread_as_given(cells, given, excerpt, scale)]
    else:
        bases = (
            [spread_as_inferred(cells, base, excerpt, scale, is_heaped=False)] if rest.any() else []
        )
    heaps = [
        spread_as_inferred(_heap_cells(layer, plain), layer, excerpt, scale, is_heaped=True)
        for layer in layers
    ]
    inner = np.concatenate([part.piles for part in (*bases, *heaps)])
    suspects = {*ends, *nearest_knots(values, inner).tolist()}
    pairs = zip(heaps, layers, strict=True)
    steps = [h.cells.step for h, layer in pairs if layer.is_plain and _is_notable(h.cells, n)]
    return Diagnosis(
        excerpt=excerpt,
        base=bases,
        heaps=heaps,
        tails=tails,
        ends=in_place,
        piles=name_piles(tally.values, tally.counts, list(suspects), n),
        favoured=tuple(sorted({float(f"{step:.4g}") for step in steps})),
    )


def _widening(cells: Cells, end: int, inward: int, scale: Scale) -> float:
    """How many times more the scale stretches an end's cell than the next one, or 1."""
    lows, highs = cells.lows[[end, end + inward]], cells.highs[[end, end + inward]]
    if scale.transform.is_linear or (highs <= lows).any():
        return 1.0
    own, other = (scale.warp(highs) - scale.warp(lows)) / (highs - lows)
    return max(1.0, float(own / other)) if other else 1.0


def _is_notable(heaps: Cells, n: int) -> bool:
    is_even = np.ptp(heaps.highs - heaps.lows) < 0.3 * heaps.step
    return bool(is_even and heaps.counts.sum() >= 0.02 * n)


def _cells(values: Floats, counts: Floats, step: float, tally: Tally) -> Cells:
    down, up = reaches(values, counts, tally.epsilon, tally.step)
    return Cells(values, counts, values - down, values + up, step)


def _layers(plain: Cells) -> list[Layer]:
    if len(plain.values) < LEAST_CELLS:
        return [Layer(plain.values, plain.counts)]
    whole = Layer(plain.places, plain.counts)
    layers = split_layers(whole)
    lifted, row = plain.counts - layers[0].counts, plain.row
    # A lattice also fits the upper part of a grid that coarsens, where nothing sticks out.
    if lifted.any():
        standing_out = row.residuals.excess[row.occupied] @ (lifted > 0)
        if standing_out < STICKS_OUT * lifted.sum():
            return [whole]
    return [layers[0], *(layer for layer in layers[1:] if layer.counts.any())]


def _heap_cells(layer: Layer, plain: Cells) -> Cells:
    lows, values, highs = (plain.values_at(layer.points + side * layer.step) for side in SIDES)
    step = float(np.median(np.diff(values) / np.diff(layer.places)))
    # Where the grid coarsens, a heap is no narrower than the cell that it was lifted from.
    own = nearest_knots(plain.values, values)
    is_coarser = (plain.highs - plain.lows)[own] > 1.23 * (highs - lows)
    lows, highs = np.where(is_coarser, [plain.lows[own], plain.highs[own]], [lows, highs])
    return Cells(values, layer.counts, lows, highs, step).take(layer.counts > 0)
