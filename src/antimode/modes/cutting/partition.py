"""The partition with the least variance within groups: k-means on a line, solved exactly."""

import numpy as np

from ...base.arrays import Floats, Ints

# More values than this are pooled into about as many bins, between which the cuts may fall.
MOST_BINS = 1000


def least_variance(points: Floats, masses: Floats, n_groups: int, fixed: Ints) -> Ints:
    """The index of the first of the rising `points` in each group but the lowest.

    The `fixed` ones are among them. This is Fisher's (1958) dynamic programme.
    """
    starts = np.union1d(_bin_starts(points, masses, n_groups), fixed).astype(np.int64)
    weights = np.add.reduceat(masses, starts)
    unit = (points - points[len(points) // 2]) / (np.ptp(points) or 1)
    costs = _sums_of_squares(np.add.reduceat(unit * masses, starts) / weights, weights)
    for wall in starts.searchsorted(fixed):
        costs[:wall, wall:] = np.inf
    least, choices = costs[0], []
    for _ in range(n_groups - 1):
        totals = least[:-1, None] + costs[1:]
        least = totals.min(axis=0)
        # Of partitions that are as good but for rounding, the first, whatever the units.
        choices.append(1 + (totals <= least * (1 + 1e-9)).argmax(axis=0))
    firsts = [len(starts)]
    for choice in choices[::-1]:
        firsts.append(choice[firsts[-1] - 1])
    return starts[firsts[:0:-1]]


def _bin_starts(points: Floats, masses: Floats, n_groups: int) -> Ints:
    """Bins of equal mass resolve the bulk, and bins of equal width the tails."""
    if len(points) <= MOST_BINS:
        return np.arange(len(points))
    levels, totals = np.linspace(0, 1, MOST_BINS // 2, endpoint=False), np.cumsum(masses)
    by_mass = totals.searchsorted(levels * totals[-1])
    by_width = points.searchsorted(points[0] + levels * np.ptp(points))
    return np.concatenate([by_mass, by_width, np.arange(n_groups) * len(points) // n_groups])


def _sums_of_squares(means: Floats, weights: Floats) -> Floats:
    """Within the group from each row's bin to each column's; infinite where that is backwards.

    Each row measures from its own bin, so that a wild value does not swamp the others' digits.
    """
    is_member = np.tri(len(means), dtype=bool).T
    offsets, own = means - means[:, None], weights * is_member
    total, first, second = (np.cumsum(own * offsets**power, axis=1) for power in range(3))
    squares = second - first**2 / np.where(is_member, total, 1)
    return np.where(is_member, squares.clip(min=0), np.inf)
