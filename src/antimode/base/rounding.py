"""Signals that know their own rounding error, so that equal values compare as equal."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, Numbers, as_numbers

# Float64 input has usually been through some arithmetic, which costs it a few digits.
ARITHMETIC_ERROR = 1e-12


@dataclass(frozen=True)
class Trace:
    """An ordered signal, with a bound on the rounding error of each point."""

    values: Floats
    errors: Floats

    def signs(self) -> NDArray[np.int8]:
        """The sign of each step: 0 where it is within the error of its two ends."""
        steps = np.diff(self.values)
        tolerance = self.errors[1:] + self.errors[:-1]
        rises = steps > tolerance
        return rises.view(np.int8) - (steps < np.negative(tolerance, out=tolerance)).view(np.int8)

    def threshold(self, fraction: float) -> tuple[float, float]:
        """A fraction of the signal's range, and its error."""
        top, bottom = self.values.argmax(), self.values.argmin()
        extent = self.values[top] - self.values[bottom]
        return fraction * extent, fraction * (self.errors[top] + self.errors[bottom])


def rounding_errors(values: Floats, epsilon: float) -> Floats:
    """Each value's error. It is local: one huge value does not blur the rest."""
    sizes = np.abs(values)
    if sizes.max() < 1 / epsilon and np.array_equal(values[:64], np.rint(values[:64])):
        epsilon = 0.0 if np.array_equal(values, np.rint(values)) else epsilon
    return error_bound(sizes, np.ptp(values), epsilon)


def error_bound(sizes: Floats, extent: float, epsilon: float) -> Floats:
    """The errors of values of these sizes, among values of this range. It overwrites `sizes`."""
    inherited = np.minimum(sizes, extent)
    inherited *= ARITHMETIC_ERROR
    sizes *= epsilon
    return np.maximum(sizes, inherited, out=sizes)


def trace_of(numbers: Numbers) -> Trace:
    values = numbers.values
    # Numba compiles a kernel again for read-only arrays, which pandas hands out.
    values = values if values.flags.writeable else values.copy()
    return Trace(values, rounding_errors(values, numbers.epsilon))


def as_trace(y: Any, *, minimum: int, nan_policy: str = "raise", name: str = "y") -> Trace:
    return trace_of(as_numbers(y, name, minimum=minimum, nan_policy=nan_policy))
