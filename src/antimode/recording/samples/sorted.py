"""A sorted sample, in which rounding error parts no equal values."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.arrays import Floats, Numbers, as_numbers, check_varies
from ...base.errors import InputError
from ...base.messages import Option
from ...base.rounding import ARITHMETIC_ERROR, error_bound, rounding_errors
from .transforms import LINEAR, LOG, Transform

LEAST_VALUES = 10
PIECE = 100_000
BY_CHANCE = 1e-4  # so few of the steps may be tiny just because the values are dense


@dataclass(frozen=True)
class Sample:
    """Sorted values, in which those that differ only by rounding are exactly equal."""

    values: Floats
    epsilon: float
    n_missing: int
    transform: Transform = LINEAR  # which made `values` of the user's

    @classmethod
    def of(cls, x: Any, *, minimum: int = LEAST_VALUES) -> "Sample":
        if isinstance(x, Sample):
            return x
        numbers = (
            x if isinstance(x, Numbers) else as_numbers(x, "x", minimum=minimum, nan_policy="omit")
        )
        values = np.sort(numbers.values)
        check_varies(values[0], values[-1], numbers.epsilon, "x")
        return cls(merge_near_ties(values, numbers.epsilon), numbers.epsilon, numbers.n_missing)

    def on_scale(self, transform: Transform) -> "Sample":
        if transform in (LINEAR, self.transform):
            return self
        if not self.transform.is_linear:
            raise InputError(
                Option("log") + f" contradicts the {self.transform.name} scale", "leave it out"
            )
        transform.check(self.values[0], 'find_modes(x, scale="{}").spacing'.format)
        return Sample(transform.forward(self.values), self.epsilon, self.n_missing, transform)

    @property
    def log(self) -> bool:
        return self.transform == LOG

    def errors(self) -> Floats:
        errors = rounding_errors(self.values, self.epsilon)
        # A value's relative error is its logarithm's absolute one.
        return errors if self.transform.is_linear else errors + self.epsilon

    def at_ranks(self, ranks: Floats) -> Floats:
        """Mid-quantiles: each distinct value sits at its middle rank, with straight lines between.

        Ma, Genton and Parzen (2011).
        """
        values, last = self.values, len(self.values) - 1

        def group(index: Any) -> tuple[Any, Any, Any]:
            value = values[np.clip(index, 0, last)]
            return value, values.searchsorted(value, "left"), values.searchsorted(value, "right")

        value, first, stop = group(np.rint(ranks).astype(np.int64))
        middle = (first + stop - 1) / 2
        other, first, stop = group(np.where(ranks < middle, first - 1, stop))
        apart = (first + stop - 1) / 2 - middle
        located = value + (other - value) * (ranks - middle) / np.where(apart == 0, 1, apart)
        return self.transform.back(located)


def steps_in_pieces(values: Floats) -> Iterator[Floats]:
    """All of a large sample's steps at once would take fresh memory, which is slow."""
    return (np.diff(values[first : first + PIECE + 1]) for first in range(0, len(values), PIECE))


def merge_near_ties(values: Floats, epsilon: float) -> Floats:
    """Give sorted values that differ only by rounding, such as 0.1 + 0.2 and 0.3, one value."""
    ceiling = 4 * max(epsilon, ARITHMETIC_ERROR) * max(abs(values[0]), abs(values[-1]))
    pieces = steps_in_pieces(values)
    found = [(np.count_nonzero((s > 0) & (s <= ceiling)), np.count_nonzero(s)) for s in pieces]
    close, distinct = np.sum(found, axis=0)
    if close == 0 or close < BY_CHANCE * (distinct - close):
        return values
    steps = np.diff(values)
    near = np.flatnonzero((steps > 0) & (steps <= ceiling))
    sizes = np.maximum(np.abs(values[near]), np.abs(values[near + 1]))
    is_whole = (values[near] % 1 == 0) & (values[near + 1] % 1 == 0) & (epsilon * sizes < 1)
    near = near[(steps[near] <= 2 * error_bound(sizes, np.ptp(values), epsilon)) & ~is_whole]
    # Among dense values, or on a grid as fine as the type's last digit, small steps are real.
    others = distinct - near.size
    wide = np.count_nonzero(steps > 100 * np.median(steps[near])) if near.size else 0
    if wide <= others / 2 or near.size < BY_CHANCE * others:
        return values
    starts = np.append(True, steps > 0)
    starts[near + 1] = False
    groups = np.cumsum(starts) - 1
    # Nor does rounding error give one value dozens of forms.
    forms = np.median(np.bincount(groups[near])[groups[near]])
    return values if forms > 50 else values[starts][groups]
