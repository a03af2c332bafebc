"""Single points that have nothing to do with their neighbours, such as a dropped reading."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..base.arrays import Floats
from .boxes import robust_size

WILD = 5  # times the misfit of other points; normal noise reaches it once in a million
NARROWEST = 50  # times its neighbours' climb, for the tip of a peak: a bell of deviation 0.36
# How one point's excess shows in the misfits around it.
_ECHO = np.array([0, 1, -4, 6, -4, 1, 0]) / 6


def mend_wild_points(values: Floats, least: float) -> Floats:
    """The series with each wild point put on the cubic through its four neighbours.

    A point is wild if it alone explains the misfits around it, which a narrow peak's top does
    not. `least` is the size of the rounding error.
    """
    reach = len(_ECHO) // 2
    padded = np.pad(values, reach + 2, mode="median", stat_length=5)
    fitted = (4 * (padded[1:-3] + padded[3:-1]) - padded[:-4] - padded[4:]) / 6
    misfits = padded[2:-2] - fitted
    own = misfits[reach:-reach]
    usual = max(robust_size(own), least)
    at = np.flatnonzero(np.abs(own) > WILD * usual)
    rest = sliding_window_view(misfits, len(_ECHO))[at] - own[at, None] * _ECHO
    outer_left, left, point, right, outer_right = (
        np.sign(own[at]) * padded[at + reach + np.arange(5)[:, None]]
    )
    climbs = np.array([left - outer_left, right - outer_right])
    climbs[0, at < 2] = climbs[1, at >= len(values) - 2] = np.inf  # unknown beyond an end
    bar = np.maximum(WILD * rest.std(axis=1), NARROWEST * (climbs.min(axis=0) - WILD * usual))
    is_apart = point - np.maximum(left, right) > np.abs(own[at]) / 4  # unlike a step's corner
    at = at[is_apart & (np.abs(own[at]) > bar)]
    mended = values.copy()
    mended[at] = fitted[at + reach]
    return mended
