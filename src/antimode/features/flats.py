"""The flat detector."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from ..base.arrays import Floats, Ints, as_numbers
from ..base.compiling import kernel
from ..base.laziness import changed
from ..base.results import Result
from ..base.rounding import Trace, trace_of
from ..base.threads import chunks, run_all
from .detectors import Detectors

BLOCK = 8  # points per leaf of the search tree
SOURCES = 64  # points whose flats are bounded together before any is measured


@dataclass(frozen=True)
class Flat(Result):
    """A level stretch of a signal.

    Attributes
    ----------
    start, stop : int
        The stretch is `y[start:stop]`.
    height : float
        The range of its values.
    """

    start: int
    stop: int
    height: float


AnyFlat = TypeVar("AnyFlat", bound=Flat)


def find_flats(
    y: Any,
    *,
    ripple: float = 0.05,
    outliers: int = 1,
    min_length: int = 30,
    min_fraction: float = 0.05,
    nan_policy: str = "raise",
) -> list[Flat]:
    """Find the level stretches of a signal.

    Parameters
    ----------
    y : array-like
        The signal, in order.
    ripple : float
        The width of the band that a flat stays in, as a fraction of the signal's range.
    outliers : int
        How many points on each side of the flat's source may leave the band.
    min_length, min_fraction : int, float
        A flat needs this many points, and this share of the signal, that no longer flat covers.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out. Indices still refer to the input.

    Returns
    -------
    list of Flat
        From left to right. Two may overlap.

    Examples
    --------
    >>> find_flats([0, 9, 5, 5, 5, 5, 5, 1, 8], min_length=4)
    [Flat(start=2, stop=7, height=0.0)]
    """
    rules = Detectors(
        ripple=ripple, outliers=outliers, min_length=min_length, min_fraction=min_fraction
    )
    numbers = as_numbers(y, "y", minimum=3, nan_policy=nan_policy)
    return [reindex_flat(flat, numbers.position) for flat in detect_flats(trace_of(numbers), rules)]


def reindex_flat(flat: AnyFlat, move: Callable[[int], int]) -> AnyFlat:
    return changed(flat, start=move(flat.start), stop=move(flat.stop - 1) + 1)


def detect_flats(trace: Trace, rules: Detectors, workers: int | None = None) -> list[Flat]:
    n = len(trace.values)
    spans = _candidates(trace, rules, workers)
    if not len(spans):
        return []
    spans = spans[np.argsort(spans[:, 0] - spans[:, 1], kind="stable")]
    kept = spans[: _keep_uncovered(spans, n, rules.shortest_flat(n))]
    return [
        Flat(start=start, stop=stop, height=float(np.ptp(trace.values[start:stop])))
        for start, stop in sorted(kept.tolist())
    ]


def _candidates(trace: Trace, rules: Detectors, workers: int | None) -> Ints:
    """The long enough spans, in the order of their sources."""
    values, n = trace.values, len(trace.values)
    band, tolerance = trace.threshold(rules.ripple / 2)
    tree, outliers, shortest = _range_tree(values), min(rules.outliers, n), rules.shortest_flat(n)

    def measure(part: slice) -> Ints:
        return _spans(
            values, trace.errors, tree, part.start, part.stop, band + tolerance, outliers, shortest
        )

    return np.concatenate(run_all(measure, chunks(n, 2**16), workers, 50 * n))


@kernel
def _range_tree(values: Floats) -> Floats:
    """The least and greatest value under each node of a binary tree over blocks of points."""
    leaves = 1
    while leaves * BLOCK < len(values):
        leaves *= 2
    tree = np.empty((2 * leaves, 2))
    for node in range(2 * leaves - 1, 0, -1):
        low, high = np.inf, -np.inf
        if node < leaves:
            low = min(tree[2 * node, 0], tree[2 * node + 1, 0])
            high = max(tree[2 * node, 1], tree[2 * node + 1, 1])
        else:
            for i in range((node - leaves) * BLOCK, min((node - leaves + 1) * BLOCK, len(values))):
                low, high = min(low, values[i]), max(high, values[i])
        tree[node, 0], tree[node, 1] = low, high
    return tree


@kernel
def _reach(
    values: Floats, tree: Floats, source: int, way: int, low: float, high: float, outliers: int
) -> int:
    """The last point in the band, going one `way` from `source` past so many outliers."""
    n, leaves = len(values), len(tree) // 2
    entry = 0 if way > 0 else BLOCK - 1
    last, i = source, source + way
    while 0 <= i < n:
        if not low <= values[i] <= high:
            outliers -= 1
            if outliers < 0:
                break
        elif i % BLOCK != entry:
            last = i
        else:
            # Skip whole nodes: climb while they lie in the band, then descend to the exit.
            node, last = leaves + i // BLOCK, i
            if low <= tree[node, 0] and tree[node, 1] <= high:
                while low <= tree[node, 0] and tree[node, 1] <= high:
                    while node > 1 and (node & 1) == (way > 0):
                        node >>= 1
                    if node == 1:
                        return n - 1 if way > 0 else 0
                    node += way
                while node < leaves:
                    node = 2 * node + (way < 0)
                    if low <= tree[node, 0] and tree[node, 1] <= high:
                        node += way
                last = i = (node - leaves) * BLOCK + entry - way
        i += way
    return last


@kernel
def _spans(
    values: Floats,
    errors: Floats,
    tree: Floats,
    first: int,
    stop: int,
    band: float,
    outliers: int,
    shortest: int,
) -> Ints:
    spans = np.empty((stop - first, 2), dtype=np.int64)
    count = 0
    for group in range(first, stop, SOURCES):
        end = min(group + SOURCES, stop)
        widest_low, widest_high = np.inf, -np.inf
        for i in range(group, end):
            widest_low = min(widest_low, values[i] - band - 2 * errors[i])
            widest_high = max(widest_high, values[i] + band + 2 * errors[i])
        # The first round uses a band that holds every source's band; it often rules all out.
        for i in range(group - 1, end):
            if i < group:
                low, high, leftmost, rightmost = widest_low, widest_high, group, end - 1
            else:
                low, high = values[i] - band - 2 * errors[i], values[i] + band + 2 * errors[i]
                leftmost = rightmost = i
            left = right = 0
            for way in range(-1, 2, 2):
                source = leftmost if way < 0 else rightmost
                left, right = right, _reach(values, tree, source, way, low, high, outliers)
            if right + 1 - left < shortest:
                if i < group:
                    break
            elif i >= group and not (
                count and spans[count - 1, 0] == left and spans[count - 1, 1] == right + 1
            ):
                spans[count, 0], spans[count, 1] = left, right + 1
                count += 1
    return spans[:count].copy()


@kernel
def _keep_uncovered(spans: Ints, n: int, shortest: int) -> int:
    """Move the spans that add enough new points to the front, and return their number.

    Spans come longest first, so kept ones can only cover a span's two ends. For each covered
    point, `skip` holds shortcuts towards the next free point on either side.
    """
    skip = np.zeros((2, n + 2), dtype=np.int32)
    count = 0
    for start, stop in spans:
        first = last = 0
        for side in range(2):
            way = 1 - 2 * side
            i = start + 1 if side == 0 else stop
            while skip[side, i]:
                skip[side, i] += skip[side, i + way * skip[side, i]]
                i += way * skip[side, i]
            first, last = last, i
        if last + 1 - first >= shortest:
            for i in range(first, last + 1):
                skip[0, i], skip[1, i] = last + 1 - i, i + 1 - first
            spans[count, 0], spans[count, 1] = start, stop
            count += 1
    return count
