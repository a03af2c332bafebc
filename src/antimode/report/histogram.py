"""Bins for showing a sample: aligned with its grid, and not squashed by a wild value."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..modes.analysis import ModeAnalysis


@dataclass(frozen=True)
class Histogram:
    edges: Floats
    counts: Floats
    hidden: int  # values beyond the edges


def shown_range(values: Floats, low: float, high: float) -> tuple[float, float]:
    """The range of sorted `values`, less those far outside the bulk from `low` to `high`."""
    margin = 1.5 * (high - low) or np.inf
    first, stop = values.searchsorted(low - margin), values.searchsorted(high + margin, "right")
    return float(values[first]), float(values[stop - 1])


def histogram_of(result: ModeAnalysis, most_bins: int) -> Histogram:
    tally, forward = result.tally, np.log if result.log else np.asarray
    values, totals = forward(tally.values), np.cumsum(tally.counts)
    if tally.bins is not None and not result.log:
        # Heights are counts per typical bin, so that wide bins do not look dense.
        edges, counts = tally.bins
        even = np.linspace(edges[0], edges[-1], most_bins + 1)
        return Histogram(even, np.diff(np.interp(even, edges, np.cumsum([0, *counts]))), 0)
    bulk = values[totals.searchsorted([0.04 * totals[-1], 0.96 * totals[-1]])]
    marks = [*bulk, *forward([mode.location for mode in result.modes])]
    low, high = shown_range(values, min(marks), max(marks))
    width = (high - low) / (most_bins - 1)
    step = 0 if result.log else result.resolution
    if step > width / 8:
        # A whole number of cells in each bin, or the histogram would show a false comb.
        width, low = step * np.ceil(width / step - 1e-9), low - step / 2
    else:
        width = (high - low) / (most_bins - 0.001)
        low -= 0.0005 * width
    edges = low + width * np.arange(max(1, int((high - low) / width + 1)) + 1)
    counts = np.diff(np.append(0, totals)[values.searchsorted(edges)])
    return Histogram(np.exp(edges) if result.log else edges, counts, int(totals[-1] - counts.sum()))
