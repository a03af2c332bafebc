"""The user's own axis for a signal: numbers or dates, and the pace of the points on it."""

import re
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints, as_floats, turning_point
from ..base.columns import Column, as_column, as_times, is_time_index, python_items
from ..base.errors import InputError, bad_data, bad_setting
from ..base.laziness import cached_property
from ..base.messages import Data, Given, Option
from ..base.options import real_number
from ..base.wording import counted, number
from .cycles import LEAST_CYCLES

Duration = str | timedelta | np.timedelta64


def as_axis(x: Any, y: Column) -> tuple[NDArray[Any], NDArray[Any]]:
    """`x` as floats, times or durations. Without it, a pandas time index or 0, 1, 2 …

    It comes twice: as it is shown, and as it elapses, which differ for times with a zone.
    """
    if x is None:
        if not is_time_index(y.index):
            return (np.arange(len(y)),) * 2
        x = y.index
    column = as_column(x, "x")
    if len(column) != len(y):
        raise bad_data(
            "x", f"has {len(column)} entries and y has {len(y)}", "give one for each point"
        )
    # Zoned times keep their own clock, which may turn back in autumn.
    instants, axis = as_times(column) or (as_floats(column, "x")[0],) * 2
    missing = ~np.isfinite(axis)
    if missing.any():
        raise bad_data("x", "is missing or infinite", "fill it in", at=missing.argmax())
    if (turn := turning_point(instants)) is not None:
        raise bad_data("x", "turns back", "sort the points by it first", at=turn)
    return axis, instants


@dataclass(frozen=True)
class Pace:
    """How the points that are not missing lie along the axis."""

    axis: NDArray[Any]  # at those points
    rows: Ints

    @cached_property
    def distances(self) -> Floats:
        """From the first point: in the axis's units, or in seconds."""
        offsets = self.axis - self.axis[0]
        if self.is_time and np.datetime_data(offsets.dtype)[0] in "YM":
            offsets = offsets.astype("m8[s]")
        return np.abs(offsets / (np.timedelta64(1, "s") if self.is_time else 1.0))

    @cached_property
    def step(self) -> float:
        steps = np.abs(np.diff(self.distances))
        return float(np.median(steps[steps > 0])) if steps.any() else 1.0

    def places(self) -> Floats:
        """In usual steps. Calendar months count as equal, and a gap as the steps that it skips."""
        steps = np.diff(self.distances) / self.step
        is_grid = steps.any() and np.mean(np.abs(steps - np.rint(steps)) < 0.15) > 0.95
        if is_grid:
            return np.append(0, np.cumsum(np.rint(steps)))
        return self.distances / self.step if steps.any() else self.rows.astype(float)

    def length(self, points: float, index: int | None = None) -> Any:
        """So many points, around one or anywhere, in the axis's units or as a duration."""
        step = self.step
        if index is not None:
            reach = max(1, round(points / 2))
            first, last = max(0, index - reach), min(len(self.rows) - 1, index + reach)
            step = abs(self.distances[last] - self.distances[first]) / (last - first)
        return self.in_units(float(points * step))

    def cycle(self, period: Any) -> tuple[Floats, float]:
        """Each point's place, and a period of rows or of time in the same units."""
        if isinstance(period, Duration):
            seconds = _seconds("period", period, 'a number of points, "auto", or ')
            if not self.is_time:
                raise bad_setting(
                    "period",
                    period,
                    "is a duration, but the points have no times",
                    "give them as " + Option("x") + ", or give the period as a number of points",
                )
            places, length = np.round(self.distances / self.step, 6), seconds / self.step
        else:
            places, length = self.rows.astype(float), real_number("period", period)
        most = (np.ptp(places) + 1) / LEAST_CYCLES
        if not 2 <= length <= most:
            raise bad_setting(
                "period",
                period,
                f"comes to {length:g} points",
                f"give from 2 to {most:.0f}, so that "
                f"the cycle repeats at least {LEAST_CYCLES} times",
            )
        return places, length

    @property
    def is_time(self) -> bool:
        return self.axis.dtype.kind in "Mm"

    @cached_property
    def skips_steps(self) -> bool:
        """Whether x has gaps that no row stands for, so that rows fall out of step with it."""
        return bool((np.diff(self.distances) / self.step - np.diff(self.rows) > 0.75).any())

    def in_units(self, distance: float) -> Any:
        return timedelta(seconds=distance) if self.is_time else distance

    def distance(self, name: str, length: Any) -> float:
        """A length that the user gave, in the units of `distances`."""
        given, x = Given(name, length), Data("x")
        if self.is_time and not isinstance(length, Duration):
            cause = given + " has no unit, and " + x + " holds times"
            raise InputError(cause, 'give a duration such as "5min"')
        if not self.is_time and isinstance(length, Duration):
            raise InputError(given + " is no number, and " + x + " holds no times", "give a number")
        return real_number(name, _seconds(name, length) if self.is_time else length)

    def note(self) -> str | None:
        steps = np.abs(np.diff(self.distances)) / self.step
        effect = "The points are judged in their order, as if evenly spaced; areas follow x."
        if np.mean(np.abs(steps - 1) > 0.25) > 0.25:
            return f"The steps of x are uneven. {effect}"
        if not (count := int(np.count_nonzero(steps > 1.75))):
            return None
        widest = int(steps.argmax())
        after = number(python_items(self.axis[[widest]])[0])
        return (
            f"The series has {counted(count, 'gap')}; the widest, after {after}, is "
            f"{steps[widest]:.0f} steps long. {effect}"
        )


@dataclass(frozen=True)
class Ruler:
    """Lengths along the axis as they elapse, and the way back to the `shown` axis."""

    shown: NDArray[Any]
    elapsed: Pace

    @property
    def places(self) -> Floats:
        return self.elapsed.distances

    def locate(self, places: Floats) -> list[Any]:
        """The axis at these places, which may lie between its points."""
        axis = self.elapsed.axis
        nearest = self.places.searchsorted(places).clip(max=len(axis) - 1)
        offsets = (places - self.places[nearest]) * (-1 if axis[-1] < axis[0] else 1)
        shown = self.shown[nearest]
        if self.elapsed.is_time:
            unit, ticks = ("ns", 1e9) if self.elapsed.step < 1e-3 else ("us", 1e6)
            shown = shown.astype(f"{shown.dtype.kind}8[{unit}]")
            offsets = np.rint(offsets * ticks).astype(f"m8[{unit}]")
        return python_items(shown + offsets)


def _seconds(name: str, duration: Any, others: str = "") -> float:
    """`others` names what else the setting takes."""
    import pandas as pd

    spelt = duration
    if isinstance(duration, str):
        spelt = re.sub(r"(?<![a-z])d$", "D", re.sub(r"(weeks?|w)$", "W", duration.strip()))
    try:
        return pd.Timedelta(spelt) / pd.Timedelta(seconds=1)
    except (ValueError, OverflowError, TypeError):
        raise bad_setting(
            name, duration, "is unknown", f'give {others}a duration such as "24h" or "365.25 days"'
        ) from None
