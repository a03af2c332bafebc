"""A sample as layers: a base of finely recorded values, and heaps rounded to coarser steps.

All lengths here are in cells of the finest grid.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats, Ints
from .lattices import EVIDENCE, Lattice, counts_at, find_lattices

MOST_HEAPS = 4
LEAST_CELLS = 7  # three heaps, and a base around them


@dataclass(frozen=True)
class Layer:
    """`counts` at the `places` of a grid whose cell k lies at `origin + k * step`.

    `comb` is the period, in its own cells, of a pattern that remains and is no heaping, or 0.
    `drift` is how many cells its values must move to undo what remains at the heaps' periods.
    """

    places: Floats
    counts: Floats
    origin: float = 0.0
    step: float = 1.0
    is_plain: bool = False  # beyond doubt, and so worth telling the user
    comb: float = 0.0
    drift: float = 0.0

    @property
    def points(self) -> Floats:
        return self.origin + self.step * self.places


def split_layers(base: Layer, most: int = MOST_HEAPS) -> list[Layer]:
    """What remains once each lattice's heaps are lifted off, and then those layers."""
    layers: list[Layer] = []
    lattices: list[Lattice] = []
    while len(base.places) >= LEAST_CELLS:
        full, thin = find_lattices(base.places, base.counts)
        best = max(filter(None, (full, thin)), key=lambda lattice: lattice.score, default=None)
        if best is None:
            break
        # Where some cells are too thin, the others look too full, though less so.
        is_heaped = full and full.score > 0.8 * best.score and len(layers) < most
        if not (full and is_heaped and (lifted := _lift(base, full))):
            base = replace(base, comb=best.period)
            break
        base, heaps = lifted
        lattices.append(full)
        # Multiples of 10 are often favoured over multiples of 5.
        layers += split_layers(heaps, most - len(layers) - 1)
    drift = max((_drift(base, lattice) for lattice in lattices), default=0.0)
    return [replace(base, drift=drift), *layers]


def _lift(layer: Layer, lattice: Lattice) -> tuple[Layer, Layer] | None:
    """The base and the heaps, unless the lattice's cells are no fuller than the others."""
    members = np.flatnonzero(lattice.holds(layer.places))
    excess = np.maximum(layer.counts[members] - _base_at(layer, members, lattice), 0)
    copies = layer.counts[members].sum()
    if excess.sum() < max(2 * np.sqrt(copies), 0.15 * copies):
        return None
    members, excess = members[excess > 0], excess[excess > 0]
    turns = lattice.turns(layer.places[members])
    places, starts = np.unique(turns, return_index=True)
    if len(places) < 3:
        return None
    period, origin = np.polyfit(turns, layer.places[members], 1, w=np.sqrt(excess)).round(9)
    counts = layer.counts.copy()
    counts[members] = (counts[members] - excess).round(4)
    return replace(layer, counts=counts), Layer(
        places=places,
        counts=np.add.reduceat(excess, starts),
        origin=layer.origin + layer.step * origin,
        step=layer.step * period,
        is_plain=lattice.score > 1.5 * EVIDENCE,
    )


def _base_at(layer: Layer, members: Ints, lattice: Lattice) -> Floats:
    """The mean over both sides of the copies of a value in the next two cells."""
    cells = layer.places[members, None, None] + np.array([[-2, -1], [1, 2]])
    copies, values = (
        (counts_at(cells, layer.places, counts) * ~lattice.holds(cells)).sum(axis=2)
        for counts in (layer.counts, np.sign(layer.counts))
    )
    return (copies / values.clip(1)).mean(axis=1)


def _drift(layer: Layer, lattice: Lattice) -> float:
    """How far, in cells, the base is from even within a period, as when heaps drew on it."""
    phases = (layer.places - lattice.origin + 0.5) % lattice.period
    order = np.argsort(phases, kind="stable")
    evenly = np.cumsum(layer.counts[order]) * lattice.period / max(layer.counts.sum(), 1)
    is_last = np.diff(phases[order], append=np.inf) > 1e-6
    return float(np.ptp((evenly - phases[order])[is_last]) / 2)
