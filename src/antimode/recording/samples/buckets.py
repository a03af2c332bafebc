"""Counts between edges, as monitoring systems and published tables give them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.arrays import LARGEST, Floats, as_floats
from ...base.columns import as_column
from ...base.errors import InputTypeError, bad_data, bad_setting
from ...base.wording import number
from .curves import Curve
from .transforms import LINEAR, LOG, Transform

# An open bucket with more than this share of the values is worth a note.
MUCH_UNSEEN = 0.05


@dataclass(frozen=True)
class Buckets:
    """`counts` between `bounds`, of which the outer two may be infinite."""

    bounds: Floats
    counts: Floats

    @staticmethod
    def bounds_of(edges: Floats, side: str, period: float | None) -> Floats:
        """From each bucket's edge on one `side`, rising."""
        is_upper = side == "upper"
        if np.isinf(edges[0 if is_upper else -1]):
            fault = f"does not fit an edge of {edges[0 if is_upper else -1]:g}"
            remedy = f"the edges must be {'lower' if is_upper else 'upper'} ones"
            raise bad_setting("edges", side, fault, remedy)
        if np.isfinite(edges).sum() < 2:
            raise bad_data("x", "has under two finite edges", "give more buckets")
        if period is not None and edges[-1] - edges[0] >= period:
            fault = f"has no room for buckets whose edges run from {edges[0]:g} to {edges[-1]:g}"
            raise bad_setting("period", period, fault, "give those of one turn")
        if not is_upper:
            return np.append(edges, np.inf if period is None else edges[0] + period)
        if period is not None:
            return np.append(edges[-1] - period, edges)
        from_zero = edges[0] > 0 and (edges[1] >= 1.999 * edges[0] or _grow(edges))
        return np.append(0 if from_zero else -np.inf, edges)

    @property
    def edges(self) -> Floats:
        """The bounds, with an open bucket as wide as its neighbour."""
        return _closed(self.bounds, np.isinf(self.bounds[[0, -1]]))

    @property
    def middles(self) -> Floats:
        return self.edges[1:] / 2 + self.edges[:-1] / 2

    @property
    def filled(self) -> Floats:
        """The two bounds of each bucket that holds anything."""
        return np.column_stack([self.bounds[:-1], self.bounds[1:]])[self.counts > 0]

    @property
    def open_shares(self) -> Floats:
        """The shares of the values in an open first bucket and an open last one."""
        return np.isinf(self.bounds[[0, -1]]) * self.counts[[0, -1]] / self.counts.sum()

    @property
    def natural_scale(self) -> Transform:
        """The scale on which the buckets are about equally wide, as their maker meant them."""
        finite = self.bounds[np.isfinite(self.bounds)]
        if finite[0] < 0 or not _grow(finite):
            return LINEAR
        has_zeros = self.counts[self.bounds[1:] <= 0].any()
        return Transform("asinh", float(finite[finite > 0][0])) if has_zeros else LOG

    @property
    def notes(self) -> list[str]:
        return [
            f"{share:.0%} of the values lie {where} {number(edge)}, in an open bucket; any modes "
            "within it cannot be seen."
            for share, where, edge in zip(
                self.open_shares, ("below", "above"), self.bounds[[1, -2]], strict=True
            )
            if share > MUCH_UNSEEN
        ]

    def curves(self, transform: Transform) -> tuple[Curve, Curve]:
        """The buckets as they are drawn, and as they are tested, with a tail for an open one."""
        first, last = np.flatnonzero(self.counts)[[0, -1]]
        counts, totals = self.counts[first : last + 1], np.cumsum(np.append(0, self.counts))
        totals = totals[first : last + 2]
        with np.errstate(divide="ignore", invalid="ignore"):
            points = transform.forward(self.bounds[first : last + 2])
        is_open = ~np.isfinite(points[[0, -1]])
        drawn = _closed(points, is_open)
        tested = drawn.copy()
        if is_open[0]:
            tested[0] = drawn[1] - _tail_length(drawn, counts)
        if is_open[1]:
            tested[-1] = drawn[-2] + _tail_length(-drawn[::-1], counts[::-1])
        return (drawn, totals), (tested, totals)


def edges_as_floats(data: Any, name: str) -> Floats:
    """Edges may be infinite, and may be text, as the labels of a monitoring system are."""
    column = as_column(data, name)
    try:
        return as_floats(column, name)[0]
    except InputTypeError as refusal:
        try:
            return np.array([np.nan if item is None else float(item) for item in column.items()])
        except (TypeError, ValueError):
            raise refusal from None


def read_edges(x: Any) -> Floats:
    edges = edges_as_floats(x, "x")
    if np.isnan(edges).any():
        remedy = "write inf or -inf for an open bucket"
        raise bad_data("x", "has a missing edge", remedy, at=np.isnan(edges).argmax())
    # Some systems write the largest number that they have for an open bucket.
    return np.where(np.abs(edges) > LARGEST, np.copysign(np.inf, edges), edges)


def by_edge(edges: Floats, counts: Floats) -> tuple[Floats, Floats]:
    distinct, owners = np.unique(edges, return_inverse=True)
    return distinct, np.bincount(owners, counts).astype(float)


def _grow(edges: Floats) -> bool:
    """Whether the positive edges rise by about equal factors, rather than equal steps."""
    edges = edges[(edges > 0) & np.isfinite(edges)]
    if len(edges) < 4:
        return False
    steps, factors = (np.ptp(np.log(np.diff(axis))) for axis in (edges, np.log(edges)))
    return bool(steps > max(np.log(8), 1.5 * factors))


def _closed(points: Floats, is_open: Any) -> Floats:
    points, inner = points.copy(), points[np.isfinite(points)]
    widths = np.diff(inner)[[0, -1]] if len(inner) > 1 else np.ones(2)
    points[[0, -1]] = np.where(is_open, inner[[0, -1]] + widths * [-1, 1], points[[0, -1]])
    return points


def _tail_length(points: Floats, counts: Floats) -> float:
    """How far the first bucket reaches, if it is the tail of the others.

    It is a little sparser than its neighbour, but at most twice as long as an exponential tail
    from the others' median would be. So it is a mode only if it holds more than a tail can.
    """
    totals, width = np.cumsum(counts), points[2] - points[1]
    half = (totals[0] + totals[-1]) / 2
    way = np.interp(half, totals, points[1:]) - points[1]
    longest = max(width, way * max(1, 2 / np.log(half / counts[0])))
    return float(min(1.5 * width * counts[0] / max(counts[1], 1e-9), longest))
