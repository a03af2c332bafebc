"""Continuous stand-ins for counted values, as running totals."""

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.errors import bad_setting

# Positions, and the number of values up to each, with straight lines between.
Curve = tuple[Floats, Floats]


def boxes(lows: Floats, highs: Floats, counts: Floats) -> Curve:
    edges = np.maximum.accumulate(np.column_stack([lows, highs]).ravel())
    return edges, np.append(0, np.repeat(np.cumsum(counts), 2)[:-1])


def blur(values: Floats, counts: Floats, width: float) -> Curve:
    """Boxes of one width, which may overlap."""
    edges = np.concatenate([values - width / 2, values + width / 2])
    order = np.argsort(edges, kind="stable")
    covering = np.maximum(np.cumsum(np.concatenate([counts, -counts])[order]), 0)
    covering[covering < 1e-6] = 0
    totals = np.cumsum(np.append(0, covering[:-1] * np.diff(edges[order]) / width))
    if not totals[-1] >= counts.sum() / 2:
        raise bad_setting("resolution", width, "is finer than the values' last digit", "raise it")
    return edges[order], totals


def add_curves(curves: list[Curve]) -> Curve:
    if len(curves) == 1:
        return curves[0]
    positions = np.sort(np.concatenate([edges for edges, _ in curves]), kind="stable")
    totals = np.zeros(len(positions))
    for curve in curves:
        totals += np.interp(positions, *curve)
    return positions, totals


def nearest_knots(knots: Floats, points: Floats) -> Ints:
    """For each point, the index of the nearest of the sorted knots."""
    return (knots[1:] / 2 + knots[:-1] / 2).searchsorted(points)


def broken_line(points: Floats, knots: Floats, images: Floats) -> Floats:
    """`np.interp`, but the first and last stretches go on beyond the knots."""
    slopes = (images[[1, -1]] - images[[0, -2]]) / (knots[[1, -1]] - knots[[0, -2]])
    beyond = points - np.clip(points, knots[0], knots[-1])
    return np.interp(points, knots, images) + beyond * np.where(beyond < 0, *slopes)
