"""Densities in gaps and at modes, from windows that do not shrink as the sample grows."""

from itertools import pairwise

import numpy as np

from ...recording.spreading import Spread

TOP_SHARE = 0.25  # of a mode's values, in the window that measures its density
FEWEST = 8  # values in that window, if the mode has twice as many
STEPS = 64


def top_densities(spread: Spread, cuts: list[float]) -> list[float]:
    """The density at the top of each mode that the cuts leave."""
    seen = spread.seen
    inner = seen.count_below(spread.scale.forward(np.array(cuts)))
    densities = []
    for first, stop in pairwise([0, *inner, seen.n]):
        first = min(first, seen.n - 1)
        size = max(stop - 1 - first, 0)
        points = seen.at_ranks(first + np.linspace(0, size, STEPS + 1))
        steps = round(STEPS * min(max(TOP_SHARE, FEWEST / (size + 1)), 0.5))
        shortest = (points[steps:] - points[:-steps]).min()
        densities.append(float(size * steps / STEPS / shortest) if shortest > 0 else np.inf)
    return densities


def floor_density(spread: Spread, low: float, high: float) -> float:
    """The density in the sparsest half of a stretch of the scan's axis."""
    low, high = spread.to_seen(np.array([low, high]))
    ranks = spread.seen.count_below(np.linspace(low, high, 17))
    return float(2 * (ranks[8:] - ranks[:-8]).min() / (high - low)) if high > low else 0.0
