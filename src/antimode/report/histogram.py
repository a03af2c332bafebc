"""Bins for showing a sample: aligned with its grid, and not squashed by a wild value."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..base.arrays import Floats
from ..modes.cutting.gaps import Gap
from ..modes.results import ModeAnalysis
from ..recording.samples.buckets import Buckets
from ..recording.samples.circles import Circle
from ..recording.samples.curves import boxes
from ..recording.samples.scales import Scale

PER_GAP = 2.5  # bins, so that one lies wholly inside it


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


def bins_to_show(result: ModeAnalysis, gaps: Sequence[Gap]) -> float:
    """How many bins are each as wide as the narrowest dip among `gaps`. Buckets stay as given."""
    dips = [gap for gap in gaps if gap.kind in ("gap", "candidate")]
    if not dips or (result.tally.buckets and not result.tally.step):
        return 0
    period, step = result.period, result.resolution
    if period:
        return period / min((gap.high - gap.low) % period or step for gap in dips)
    ends = np.array([(gap.low, max(gap.high, gap.low + step)) for gap in dips])
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        widths = np.ptp(result.transform.forward(ends), axis=1)
        return float(np.nan_to_num(np.ptp(_range_of(result)) / widths).max())


def histogram_with_gaps(result: ModeAnalysis, bins: int, most_bins: int) -> Histogram:
    """With more `bins` where a gap needs them; a mere candidate gets them only if they suffice."""
    needed = bins_to_show(result, result.gaps)
    if (cut := result.tentative_cut) and (own := bins_to_show(result, [cut])) <= most_bins:
        needed = max(needed, own)
    return histogram_of(result, max(bins, int(min(PER_GAP * needed, most_bins))))


def _range_of(result: ModeAnalysis) -> tuple[float, float]:
    """On the tested scale. It holds every mode, and any values that are said to lie apart."""
    tally, forward = result.tally, result.transform.forward
    marks = [*tally.quantiles([0.04, 0.96]), *(mode.location for mode in result.modes)]
    if cut := result.tentative_cut:
        marks += np.clip([cut.low, cut.high], *tally.values[[0, -1]]).tolist()
    return shown_range(forward(tally.values), *forward([min(marks), max(marks)]))


def histogram_of(result: ModeAnalysis, most_bins: int) -> Histogram:
    """The bins are equal on the tested scale, and their counts are weighted."""
    tally, transform = result.tally, result.transform
    if tally.buckets and tally.step is None:
        points, totals = tally.buckets.curves(transform)[0]
        even = np.linspace(points[0], points[-1], most_bins + 1)
        return Histogram(transform.back(even), np.diff(np.interp(even, points, totals)), 0)
    if result.circle:
        return _round_a_circle(result, result.circle, most_bins)
    values, step = transform.forward(tally.values), result.resolution
    low, high = _range_of(result)
    if step and not transform.is_linear:
        return _over_cells(result, (values >= low) & (values <= high), most_bins)
    width = (high - low) / (most_bins - 1)
    if step > width / 8:
        # A whole number of cells in each bin, or the histogram would show a false comb.
        width, low = step * max(1, np.ceil(width / step - 1e-9)), low - step / 2
    else:
        width = (high - low) / (most_bins - 0.001)
        low -= 0.0005 * width
    edges = low + width * np.arange(max(1, int((high - low) / width + 1)) + 1)
    places = values.searchsorted(edges)
    counts = np.array([tally.masses[first:stop].sum() for first, stop in pairwise(places)])
    hidden = tally.counts[: places[0]].sum() + tally.counts[places[-1] :].sum()
    return Histogram(transform.back(edges), counts, int(hidden))


def histogram_of_buckets(buckets: Buckets, result: ModeAnalysis) -> Histogram:
    """Heights are counts per typical width, so that wide buckets do not look dense."""
    points, totals = buckets.curves(result.transform)[0]
    widths = np.diff(points)
    return Histogram(result.transform.back(points), np.diff(totals) * np.median(widths) / widths, 0)


def _over_cells(result: ModeAnalysis, shown: np.ndarray, most_bins: int) -> Histogram:
    """No bins fit a grid that the scale stretches, so each count is spread over its cell."""
    tally = result.tally
    values, scale = tally.values[shown], Scale(result.transform, least=float(tally.values[0]))
    halves = np.minimum(np.diff(values), result.resolution) / 2
    lows, highs = values - np.append(halves[0], halves), values + np.append(halves, halves[-1])
    points, totals = boxes(scale.warp(lows), scale.warp(highs), tally.masses[shown])
    edges = np.linspace(points[0], points[-1], most_bins + 1)
    counts = np.diff(np.interp(edges, points, totals))
    return Histogram(scale.back(edges), counts, int(tally.counts[~shown].sum()))


def _round_a_circle(result: ModeAnalysis, circle: Circle, most_bins: int) -> Histogram:
    values, low, bins = result.tally.values, circle.start, most_bins
    cells = circle.period / result.resolution if result.resolution else np.inf
    if cells < 8 * most_bins and abs(cells - round(cells)) < 0.01:
        step, bins = result.resolution, max(1, min(round(cells), most_bins))
        low = values[0] - step / 2 - step * np.floor((values[0] - low) / step + 1e-6)
        low += step * (low + circle.period < values[-1])
        whole = [count for count in range(bins, bins // 2, -1) if round(cells) % count == 0]
        bins = whole[0] if whole else bins
    counts, edges = np.histogram(
        (values - low) % circle.period, bins, (0, circle.period), weights=result.tally.masses
    )
    return Histogram(low + edges, counts, 0)
