"""Columns as checked numbers, and spans of them."""

import math
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .columns import EXACT_INTEGERS, as_column
from .errors import InputError, InputTypeError, bad_data
from .laziness import cached_property
from .messages import Data, Option, Position
from .options import one_of

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# Squares and long sums of values beyond this would overflow.
LARGEST = 1e150


@dataclass(frozen=True)
class Numbers:
    """Finite values as float64, with what is known of the input they came from."""

    values: Floats
    epsilon: float  # relative rounding error of the input's type
    present: Bools | None = None  # which input positions were kept; None for all

    @property
    def n_missing(self) -> int:
        return 0 if self.present is None else len(self.present) - len(self.values)

    @cached_property
    def positions(self) -> Ints | None:
        """Where each value stood in the input, if some were left out."""
        return None if self.present is None else np.flatnonzero(self.present)

    def span(self, start: Any, stop: Any, *, minimum: int) -> tuple[int, int]:
        """A span of the input, as a span of `values`."""
        size = len(self.values) + self.n_missing
        return as_span(start, stop, size, minimum=minimum, positions=self.positions)

    def position(self, index: int) -> int:
        """Where one of `values` stood in the input."""
        return int(index if self.positions is None else self.positions[index])


def as_floats(data: Any, name: str) -> tuple[Floats, float]:
    """`data` as float64 with NaN for missing values, and the rounding error of its type."""
    column = as_column(data, name)
    array = column.values
    if array.dtype.kind in "OUST":
        values = _floats_of(column.items(), name)
    elif array.dtype.kind in "fiub":
        values = array.astype(np.float64, copy=False)
        if column.masked is not None and column.masked.any():
            values = np.where(column.masked, np.nan, values)
    else:
        raise InputTypeError(
            Data(name) + f" is of type {array.dtype}", "convert it to real numbers first"
        )
    if array.dtype.kind != "f" and (np.abs(values) >= EXACT_INTEGERS).any():
        _check_digits(array[np.isfinite(values)], name)
    narrow = array.dtype.kind == "f" and array.itemsize < 8
    return values, float(np.finfo(array.dtype if narrow else np.float64).eps)


def _floats_of(items: list[Any], name: str) -> Floats:
    for position, item in enumerate(items):
        if not isinstance(item, Real | Decimal | np.bool_ | None):
            kind = "text" if isinstance(item, str | bytes) else f"a {type(item).__name__}"
            cause = Data(name) + f" holds {kind} ({item!r:.40} " + Position(position) + ")"
            raise InputTypeError(cause, "convert it to numbers first")
    try:
        return np.array(items, dtype=float)
    except OverflowError:
        raise bad_data(name, f"has a value beyond {LARGEST:g}", "remove it") from None


def _check_digits(exact: NDArray[Any], name: str) -> None:
    """Refuse integers so large and so close together that floating point would blur them."""
    if not exact.size or all(int(float(item)) == int(item) for item in exact):
        return
    ordered = np.sort(exact)
    # The middle half too, since one stray value would widen the whole range.
    for trimmed, needed in ((0, 1e6), (len(ordered) // 4, 1e3)):
        low, high = int(ordered[trimmed]), int(ordered[-1 - trimmed])
        size = max(abs(low), abs(high))
        if size > EXACT_INTEGERS and 0 < high - low < needed * math.ulp(size):
            raise bad_data(
                name,
                "holds integers above 2**53 that differ only in their last digits, so "
                "precision is lost in floating point",
                "subtract their minimum first",
            )


def check_missing(missing: Bools, name: str, nan_policy: str) -> None:
    """Refuse holes in ordered data, unless the caller asked to close them."""
    if one_of("nan_policy", nan_policy, ("raise", "omit")) == "raise" and missing.any():
        count = int(missing.sum())
        where = Position(missing.argmax()) + (f" (and {count - 1} more)" if count > 1 else "")
        raise InputError(
            Data(name) + " has a missing value " + where + ", and order matters here",
            "fill it, or pass " + Option("nan_policy", "omit") + " to close the hole",
        )


def check_size(size: int, minimum: int, name: str) -> None:
    if size == 0:
        raise bad_data(name, "is empty", f"give at least {minimum} values")
    if size < minimum:
        values = "value" if size == 1 else "values"
        raise bad_data(name, f"is too short: it has {size} {values}", f"give at least {minimum}")


def as_numbers(data: Any, name: str, *, minimum: int, nan_policy: str = "raise") -> Numbers:
    """At least `minimum` finite numbers. The result may share memory with `data`: never write."""
    values, epsilon = as_floats(data, name)
    missing = np.isnan(values)
    if values.size and missing.all():
        raise InputError(
            f"all {values.size} values of " + Data(name) + " are missing", "give some numbers"
        )
    check_missing(missing, name, nan_policy)
    wild = (values > LARGEST) | (values < -LARGEST)
    if wild.any():
        position = int(wild.argmax())
        kind = "an infinite value" if np.isinf(values[position]) else f"a value beyond {LARGEST:g}"
        raise bad_data(name, f"has {kind}", "remove it or mark it as missing", at=position)
    present = ~missing if missing.any() else None
    kept = np.ascontiguousarray(values if present is None else values[present])
    check_size(len(kept), minimum, name)
    return Numbers(kept, epsilon, present)


def check_varies(low: float, high: float, epsilon: float, name: str) -> None:
    if high - low <= 2 * epsilon * max(abs(low), abs(high)):
        doubt = "" if low == high else ", or its precision is lost in floating point"
        raise bad_data(
            name, f"is constant (every value is {low:g}){doubt}", "give data that varies"
        )


def as_span(
    start: Any, stop: Any, n: int, *, minimum: int, positions: Ints | None = None
) -> tuple[int, int]:
    """A half-open span of the `n` points, renumbered to count only those at `positions`."""
    if not all(isinstance(end, int | np.integer) for end in (start, stop)):
        cause = f"start={start!r:.40} and stop={stop!r:.40} are no span"
        raise InputTypeError(cause, "give two whole numbers, or a found feature alone")
    if not 0 <= start <= stop <= n:
        cause = f"the span {start}:{stop} is reversed or outside the {n} points"
        raise InputError(cause, f"keep 0 <= start < stop <= {n}")
    first, last = (start, stop) if positions is None else np.searchsorted(positions, [start, stop])
    if last - first < minimum:
        raise InputError(f"the span {start}:{stop} is too short", f"give at least {minimum} points")
    return int(first), int(last)


def turning_point(axis: NDArray[Any]) -> int | None:
    """The first position at which an axis changes direction."""
    rises, falls = axis[1:] > axis[:-1], axis[1:] < axis[:-1]
    return 1 + int(max(rises.argmax(), falls.argmax())) if rises.any() and falls.any() else None
