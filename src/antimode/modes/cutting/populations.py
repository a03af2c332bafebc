"""The modes that some cuts leave: where each lies, how wide it is, and how much it holds."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...base.arrays import Floats, Ints
from ...recording.samples.sorted import PIECE
from ...recording.samples.tally import Tally
from ...recording.spreading import Spread
from ..observations import Observations
from ..testing.dependence import clustered_inflation
from ..testing.scan import Scan
from .gaps import Gap, Mode, cuts_of
from .shares import ShareSampling

QUARTILES = np.array([0.25, 0.5, 0.75])
NORMAL_IQR = 1.3489795  # in standard deviations


def describe_modes(
    rows: Observations, scan: Scan, gaps: Sequence[Gap], seam: Gap | None = None
) -> tuple[Mode, ...]:
    """The `seam` is the gap at which a circle was opened into the scan's line."""
    spread, tally, cuts = scan.spread, scan.spread.tally, cuts_of(gaps)
    edges = [0, *np.searchsorted(tally.values, cuts).tolist(), len(tally.values)]
    inner = np.interp(spread.forward(np.array(cuts)), scan.points, scan.intervals.ranks)
    bounds = [0, *inner.round(3), spread.tested.n - 1]
    modes, total = [], float(tally.masses.sum())
    for index, (first, stop) in enumerate(pairwise(edges)):
        values, masses = tally.values[first:stop], tally.masses[first:stop]
        densest = spread.back(_densest(scan, *bounds[index : index + 2]))
        location = float(np.clip(densest, values[0], values[-1]))
        if masses.max() > masses.sum() / 2 and (tally.step or not tally.buckets):
            location = float(values[masses.argmax()])
        low, high = tally.extent(first, stop - 1)
        lower, median, upper = _quartiles(spread, first, stop).tolist()
        share = float(masses.sum() / total)
        size, units = _effective_size(rows, tally, slice(first, stop), share)
        floors = [gap.floor for gap in (seam, *gaps, seam)[index : index + 2] if gap and gap.floor]
        modes.append(
            Mode(
                location=location,
                low=low,
                high=high,
                share=share,
                count=int(tally.counts[first:stop].sum()),
                median=median,
                spread=(upper - lower) / NORMAL_IQR,
                sampling=ShareSampling(size, units, tuple(floors)),
            )
        )
    return tuple(modes)


def _densest(scan: Scan, first: float, last: float) -> float:
    """The median of the shortest window. Its share of the values shrinks as they grow many."""
    first, last = np.ceil(first), max(np.ceil(first), np.floor(last))
    points = scan.spread.tested.at_ranks(np.linspace(first, last, 257))
    half = max(4, round(128 * min(0.6, (last - first + 1) ** -0.2)))
    lengths = np.abs(points[2 * half :] - points[: -2 * half])
    shortest = np.flatnonzero(lengths <= lengths.min() * (1 + 1e-6))
    return float(points[shortest[len(shortest) // 2] + half])


def _quartiles(spread: Spread, first: int, stop: int) -> Floats:
    """Of some of the tally's values. One that falls between two of them is their mean."""
    tally, seen = spread.tally, spread.seen
    values, masses = tally.values[first:stop], tally.masses[first:stop]
    if tally.buckets:  # whose values are spread within them
        levels = (tally.masses[:first].sum() + QUARTILES * masses.sum()) / tally.n
        found = spread.scale.back(seen.at_ranks(levels * seen.n - 0.5))
        return found.clip(*tally.extent(first, stop - 1))
    if tally.weights is None and tally.n == len(tally.values):  # spares a large sample's sums
        below, above = np.ceil(QUARTILES * len(values)) - 1, np.floor(QUARTILES * len(values))
    else:
        below, above = _quartile_places(masses)
    return values[np.array([below, above], np.int64).clip(max=len(values) - 1)].mean(axis=0)


def _quartile_places(masses: Floats) -> Ints:
    """Where the running total reaches each quartile, and where it passes each.

    Only their pieces get a running total, since a large sample's would take fresh memory.
    """
    totals = np.append(0, np.cumsum(np.add.reduceat(masses, np.arange(0, len(masses), PIECE))))
    places = []
    for side in ("left", "right"):
        for level in QUARTILES * totals[-1]:
            piece = totals[1:-1].searchsorted(level, side)
            within = np.cumsum(masses[piece * PIECE :][:PIECE])
            places.append(piece * PIECE + within.searchsorted(level - totals[piece], side))
    return np.reshape(places, (2, -1))


def _effective_size(
    rows: Observations, tally: Tally, own: slice, share: float
) -> tuple[float, float]:
    """How many independent rows would give a share as well, and the units that this rests on."""
    if tally.weights is not None:
        inside, squares = tally.weights.squares[own].sum(), tally.weights.squares.sum()
        variance = inside * (1 - share) ** 2 + (squares - inside) * share**2
        return float(tally.n**2 * share * (1 - share) / variance) if variance else tally.n, np.inf
    if rows.values is None or not rows.are_dependent:
        return tally.n, np.inf
    low, high = tally.values[own][[0, -1]]
    inflation, units = clustered_inflation(rows, (rows.values >= low) & (rows.values <= high))
    return tally.n / inflation, units
