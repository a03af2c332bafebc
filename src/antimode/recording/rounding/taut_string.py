"""The taut string: the smoothest place for values whose cells may be a little off."""

from collections import deque

import numpy as np

from ...base.arrays import Floats
from ..samples.curves import Curve

Point = tuple[float, float]


def pull_taut(curve: Curve, radius: Floats) -> Curve:
    """The running total as a taut string, in a tube of this sideways `radius` at each corner.

    No other curve within the tube has fewer modes (Davies and Kovac 2001).
    """
    is_new = np.append(True, (np.diff(curve[0]) > 0) | (np.diff(curve[1]) > 0))
    positions, totals, radius = curve[0][is_new], curve[1][is_new], radius[is_new]
    radius[[0, -1]] = 0
    # The corners at the two sides of a hole have one total, so each gets a trace more.
    levels = totals + np.linspace(0, 1e-9 * totals[-1], len(totals))
    corners = _shortest_path(levels, positions - radius, positions + radius)
    at, moved = np.array(corners).T
    return np.maximum.accumulate(moved), np.interp(at, levels, totals)


def _shortest_path(xs: Floats, lows: Floats, highs: Floats) -> list[Point]:
    """Through a row of gates, by a funnel whose two walls fan out from the last fixed corner."""
    gates = zip(xs.tolist(), lows.tolist(), highs.tolist(), strict=True)
    path, lower, upper = [next(gates)[:2]], deque[Point](), deque[Point]()
    for x, low, high in gates:
        for end, own, other, way in (((x, low), lower, upper, 1), ((x, high), upper, lower, -1)):
            while own and _is_past(own[-2] if len(own) > 1 else path[-1], own[-1], end, way):
                own.pop()
            while not own and other and other[0][0] < x and _is_past(path[-1], other[0], end, way):
                path.append(other.popleft())
            own.append(end)
    return [*path, *lower]


def _is_past(origin: Point, corner: Point, point: Point, way: int) -> bool:
    """Whether a point is on the line through the other two, or above it (below for `way` -1)."""
    run, rise = corner[0] - origin[0], corner[1] - origin[1]
    return way * (run * (point[1] - origin[1]) - rise * (point[0] - origin[0])) >= 0
