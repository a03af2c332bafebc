"""The user's own axis for a signal: numbers or dates."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import as_floats, turning_point
from ..base.columns import Column, as_column, as_times
from ..base.errors import InputError


def as_axis(x: Any, y: Column) -> NDArray[Any]:
    """`x` as floats, times or durations. Without it, a pandas time index or 0, 1, 2 …"""
    if x is None:
        if type(y.index).__name__ not in ("DatetimeIndex", "PeriodIndex", "TimedeltaIndex"):
            return np.arange(len(y))
        x = y.index
    column = as_column(x, "x")
    if len(column) != len(y):
        raise InputError(
            f"x has {len(column)} entries and y has {len(y)}; give one for each point."
        )
    # Zoned times keep their own clock, which may turn back in autumn.
    instants, axis = as_times(column) or (as_floats(column, "x")[0],) * 2
    missing = ~np.isfinite(axis)
    if missing.any():
        raise InputError(f"x is missing or infinite at position {missing.argmax()}; fill it in.")
    if (turn := turning_point(instants)) is not None:
        raise InputError(f"x turns back at position {turn}; sort the points by x first.")
    return axis
