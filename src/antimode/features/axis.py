"""The user's own axis for a signal: numbers or dates."""

from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Ints, as_floats, as_vector, is_missing
from ..base.errors import InputError


def as_axis(x: Any, y: Any, n: int) -> NDArray[Any]:
    """`x` as floats, times or durations. Without it, a pandas time index or 0, 1, 2 …"""
    if x is None:
        index = getattr(y, "index", None)
        if type(index).__name__ not in ("DatetimeIndex", "PeriodIndex", "TimedeltaIndex"):
            return np.arange(n)
        x = index
    given = axis = as_vector(x, "x")
    if len(axis) != n:
        raise InputError(f"x has {len(axis)} entries and y has {n}; give one for each point.")
    if axis.dtype.kind == "O" and (isinstance(axis[0], date) or hasattr(axis[0], "start_time")):
        times: list[Any] = [
            None if is_missing(item) else getattr(item, "start_time", item) for item in axis
        ]
        # Zoned times keep their own clock.
        naive = [t.replace(tzinfo=None) if getattr(t, "tzinfo", None) else t for t in times]
        axis = np.array(naive, dtype="datetime64[us]")
    elif axis.dtype.kind not in "Mm":
        given = axis = as_floats(axis, "x")[0]
    missing = ~np.isfinite(axis)
    if missing.any():
        raise InputError(f"x is missing or infinite at position {missing.argmax()}; fill it in.")
    if (turn := turning_point(given)) is not None:
        raise InputError(f"x turns back at position {turn}; sort the points by x first.")
    return axis


def turning_point(axis: NDArray[Any]) -> int | None:
    """The first position at which an axis changes direction."""
    rises, falls = axis[1:] > axis[:-1], axis[1:] < axis[:-1]
    return 1 + int(max(rises.argmax(), falls.argmax())) if rises.any() and falls.any() else None


def on_axis(axis: NDArray[Any], indices: Ints) -> list[Any]:
    """The axis at each index, as plain Python values."""
    picked = axis[indices]
    if picked.dtype.kind in "Mm" and np.datetime_data(picked.dtype)[0] == "ns":
        picked = picked.astype(f"{picked.dtype.kind}8[us]")
    return picked.tolist()
