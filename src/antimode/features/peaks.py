"""The peak detector."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from ..base.arrays import Bools, Floats, Ints, as_numbers
from ..base.compiling import kernel
from ..base.laziness import changed
from ..base.results import Result
from ..base.rounding import Trace, trace_of
from .detectors import Detectors


@dataclass(frozen=True)
class Peak(Result):
    """A maximum of a signal, between two minima.

    Attributes
    ----------
    index : int
        Where the maximum is.
    start, stop : int
        The peak is `y[start:stop]`, from the minimum on its left to that on its right.
    support_start, support_stop : int
        The part that stands clear of those minima.
    height : float
        The rise from the lower minimum.
    prominence : float
        How far the signal must fall before it can reach a higher point, or an end, on the easier
        side.
    """

    index: int
    start: int
    stop: int
    support_start: int
    support_stop: int
    height: float
    prominence: float


AnyPeak = TypeVar("AnyPeak", bound=Peak)


def find_peaks(
    y: Any,
    *,
    min_height: float = 0.05,
    min_relative_height: float = 0.0,
    tie_tolerance: float = 0.0,
    support: float = 0.9,
    nan_policy: str = "raise",
) -> list[Peak]:
    """Find the peaks of a signal, merging those that only a shallow dip parts.

    Parameters
    ----------
    y : array-like
        The signal, in order.
    min_height : float
        The least depth of a dip, as a fraction of the signal's range.
    min_relative_height : float
        The least depth, as a fraction of the mean magnitude of the dip and its lower maximum.
    tie_tolerance : float
        Neighbours that differ by at most this fraction of their magnitude form a plateau.
    support : float
        How far down each side the support reaches, as a fraction of that side's height.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out. Indices still refer to the input.

    Returns
    -------
    list of Peak
        From left to right.

    Examples
    --------
    >>> [(p.index, p.start, p.stop) for p in find_peaks([1, 0, 4, 4, 4, 2, 3, 0, 1])]
    [(3, 1, 6), (6, 5, 8)]
    """
    rules = Detectors(
        min_height=min_height,
        min_relative_height=min_relative_height,
        tie_tolerance=tie_tolerance,
        support=support,
    )
    numbers = as_numbers(y, "y", minimum=3, nan_policy=nan_policy)
    peaks = detect_peaks(trace_of(numbers), rules)
    return [reindex_peak(peak, numbers.position) for peak in peaks] if numbers.n_missing else peaks


def reindex_peak(peak: AnyPeak, move: Callable[[int], int]) -> AnyPeak:
    return changed(
        peak,
        index=move(peak.index),
        start=move(peak.start),
        stop=move(peak.stop - 1) + 1,
        support_start=move(peak.support_start),
        support_stop=move(peak.support_stop - 1) + 1,
    )


def detect_peaks(trace: Trace, rules: Detectors, most: int | None = None) -> list[Peak]:
    """With `most`, only so many of the most prominent."""
    places, levels, errors, turns = _extrema(trace, rules)
    if len(turns) < 3:
        return []
    first = 1 if levels[turns[1]] > levels[turns[0]] else 2
    feet = _supports(levels, errors, turns, first, rules.support)
    tops = np.arange(first, len(turns) - 1, 2)
    corners = np.column_stack([turns[tops], turns[tops - 1], turns[tops + 1], feet])
    sizes = prominences(levels[turns], errors[turns])[tops]
    kept = np.sort(np.argsort(-sizes, kind="stable")[:most])
    return _peaks(places[corners[kept]], levels[corners[kept]], sizes[kept])


def peaks_at(trace: Trace, spans: list[tuple[int, int, int]], support: float) -> list[Peak]:
    """Peaks that were found another way, each as an index with the span that holds its minima."""
    if not spans:
        return []
    values, corners = trace.values, []
    for index, start, stop in spans:
        lows, feet = [], []
        for way, side in ((-1, values[start : index + 1][::-1]), (1, values[index:stop])):
            low = int(side[1:].argmin()) + 1 if len(side) > 1 else 0
            fallen = side[1 : low + 1] <= side[0] - support * max(side[0] - side[low], 0)
            lows.append(index + way * low)
            feet.append(index + way * (int(fallen.argmax()) if low else 0))
        corners.append([index, *lows, *feet])
    places = np.array(corners)
    return _peaks(places, values[places], prominences(values, trace.errors)[places[:, 0]])


def prominences(levels: Floats, errors: Floats) -> Floats:
    """Of every point, and so 0 at all but the tops. Of equal tops, the first is the higher."""
    right = _cols(levels[::-1].copy(), -errors[::-1])[::-1]
    return levels - np.maximum(_cols(levels, errors), right)


def _peaks(places: Ints, levels: Floats, prominences: Floats) -> list[Peak]:
    """Columns: the top, the two minima, and the two ends of the support."""
    heights = levels[:, 0] - levels[:, 1:3].min(axis=1)
    return [
        Peak(
            index=index,
            start=start,
            stop=last + 1,
            support_start=low,
            support_stop=high + 1,
            height=height,
            prominence=prominence,
        )
        for (index, start, last, low, high), height, prominence in zip(
            places.tolist(), heights.tolist(), prominences.tolist(), strict=True
        )
    ]


def _extrema(trace: Trace, rules: Detectors) -> tuple[Ints, Floats, Floats, Ints]:
    """Each plateau's place, level and error, and which plateaus are the surviving extrema."""
    edges, turns = _plateaus(trace.values, trace.errors, rules.tie_tolerance)
    places, levels, errors = edges[:-1], trace.values, trace.errors
    if len(places) < len(levels):
        levels, errors = levels[places], errors[places]
        places += np.diff(edges) // 2
    if len(turns) >= 3:
        depth, margin = trace.threshold(rules.least_depth)
        heights, blur = levels[turns], errors[turns]
        _equalize(heights, blur, np.argsort(heights))
        turns = turns[_merge_dips(heights, blur, depth - margin, rules.min_relative_height)]
    return places, levels, errors, turns


@kernel
def _plateaus(values: Floats, errors: Floats, tolerance: float) -> tuple[Ints, Ints]:
    """Where plateaus start (then the signal's length), and which are maxima, minima or ends."""
    edges = np.empty(len(values) + 1, dtype=np.int64)
    turns = np.empty(len(values), dtype=np.int64)
    edges[0] = first = found = direction = 0
    count = 1
    for i in range(1, len(values)):
        step = values[i] - values[first]
        margin = tolerance * (abs(values[i]) + abs(values[first])) / 2 + errors[i] + errors[first]
        if abs(step) > margin:
            sign = 1 if step > 0 else -1
            turns[found] = count - 1
            found += sign != direction
            edges[count] = first = i
            direction = sign
            count += 1
    edges[count] = len(values)
    turns[found] = count - 1
    return edges[: count + 1], turns[: found + 1].copy()


@kernel
def _equalize(levels: Floats, errors: Floats, order: Ints) -> None:
    """Make levels that differ only by rounding exactly equal, so that ties break by position."""
    first = 0
    while first < len(order):
        best, stop = order[first], first + 1
        ceiling = levels[best] + errors[best]
        while stop < len(order) and levels[order[stop]] - errors[order[stop]] <= ceiling:
            ceiling = min(ceiling, levels[order[stop]] + errors[order[stop]])
            if errors[order[stop]] < errors[best]:
                best = order[stop]
            stop += 1
        for i in range(first, stop):
            levels[order[i]] = levels[best]
        first = stop


@kernel
def _merge_dips(levels: Floats, errors: Floats, least_depth: float, relative: float) -> Bools:
    """Which extrema survive removing failing dips, shallowest first, each with its lower top."""
    n = len(levels)
    kept = np.ones(n, dtype=np.bool_)
    left, right = np.arange(-1, n - 1), np.arange(1, n + 1)
    # A tournament over the dips: leaf n + i holds i, and each node its shallower child's dip.
    depths, winners = np.full(n, np.inf), np.zeros(2 * n, dtype=np.int64)
    for dip in range(n):
        winners[n + dip] = dip
        depths[dip] = _failing_depth(levels, errors, left, right, dip, least_depth, relative)
    for node in range(n - 1, 0, -1):
        winners[node] = _shallower(depths, winners[2 * node], winners[2 * node + 1])
    while depths[winners[1]] < np.inf:
        dip = winners[1]
        top = _lower_top(levels, left[dip], right[dip])
        kept[dip] = kept[top] = False
        before, after = left[min(dip, top)], right[max(dip, top)]
        right[before], left[after] = after, before
        neighbour = before if top < dip else after
        depths[dip] = np.inf
        depths[neighbour] = _failing_depth(
            levels, errors, left, right, neighbour, least_depth, relative
        )
        for touched in (dip, neighbour):
            node = (n + touched) // 2
            while node:
                winners[node] = _shallower(depths, winners[2 * node], winners[2 * node + 1])
                node //= 2
    return kept


@kernel
def _shallower(depths: Floats, a: int, b: int) -> int:
    """Of equal dips the right one goes first, so that the left one survives."""
    return a if depths[a] < depths[b] or (depths[a] == depths[b] and a > b) else b


@kernel
def _lower_top(levels: Floats, before: int, after: int) -> int:
    """Of equal maxima the left one survives, except that an end outlives its equal."""
    if levels[before] == levels[after]:
        return before if after == len(levels) - 1 else after
    return before if levels[before] < levels[after] else after


@kernel
def _failing_depth(
    levels: Floats, errors: Floats, left: Ints, right: Ints, dip: int, least: float, relative: float
) -> float:
    """The depth of a dip that must go; infinity for any other extremum."""
    last = len(levels) - 1
    if dip == 0 or dip == last or levels[dip] > min(levels[left[dip]], levels[right[dip]]):
        return np.inf
    top = _lower_top(levels, left[dip], right[dip])
    depth = levels[top] - levels[dip]
    needed = max(least, relative * (abs(levels[top]) + abs(levels[dip])) / 2)
    if top == 0 or top == last or depth + errors[top] + errors[dip] >= needed:
        return np.inf
    return depth


@kernel
def _supports(levels: Floats, errors: Floats, turns: Ints, first: int, support: float) -> Ints:
    """For each peak and side, the last plateau before the signal falls to the support's level."""
    feet = np.empty(((len(turns) - first) // 2, 2), dtype=np.int64)
    for peak in range(len(feet)):
        top = turns[first + 2 * peak]
        for side in range(2):
            way = 2 * side - 1
            bottom = turns[first + 2 * peak + way]
            cutoff = levels[top] - support * (levels[top] - levels[bottom])
            cutoff += (1 - support) * errors[top] + support * errors[bottom]
            foot = top
            while foot + way != bottom and levels[foot + way] - errors[foot + way] > cutoff:
                foot += way
            feet[peak, side] = foot
    return feet


@kernel
def _cols(levels: Floats, margin: Floats) -> Floats:
    """For each level, the lowest one since the last that was higher.

    With positive `margin` an equal level counts as higher, and with negative it does not.
    """
    cols, higher = levels.copy(), np.empty(len(levels), dtype=np.int64)
    for i in range(len(levels)):
        j = i - 1
        while j >= 0 and levels[j] + margin[j] + margin[i] < levels[i]:
            cols[i], j = min(cols[i], cols[j]), higher[j]
        higher[i] = j
    return cols
