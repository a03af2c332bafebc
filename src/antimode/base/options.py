"""Checks of single settings. `--help` imports them, so they need no NumPy."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

from .errors import InputError, InputTypeError

# Every resample is kept, and a bootstrap needs about 50 bytes for each.
MOST_RESAMPLES = 10_000_000


def whole_number(name: str, value: Any, low: int, high: float = math.inf) -> int:
    """`value` as an int from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputTypeError(f"{name}={value!r} is not a whole number; give one of {low} or more.")
    number = int(value)
    if not low <= number <= high:
        allowed = f"of {low} or more" if high == math.inf else f"from {low} to {high:,}"
        raise InputError(f"{name}={number} is out of range; give a whole number {allowed}.")
    return number


def resample_count(name: str, value: Any, least: int) -> int:
    return whole_number(name, value, least, MOST_RESAMPLES)


def real_number(name: str, value: Any, low: float = 0, high: float = math.inf) -> float:
    """`value` as a finite float from `low` to `high`."""
    allowed = f"of {low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputTypeError(f"{name}={value!r} is not a number; give one {allowed}.")
    number = float(value)
    if not (math.isfinite(number) and low <= number <= high):
        raise InputError(f"{name}={number:g} is out of range; give a number {allowed}.")
    return number


def positive_number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputTypeError(f"{name}={value!r:.40} is not a number; give one above 0.")
    if not 0 < float(value) < math.inf:
        raise InputError(f"{name}={float(value):g} is out of range; give a number above 0.")
    return float(value)


def switch(name: str, value: Any) -> bool:
    """A yes or no. A column given in its place would count as a yes, or fail obscurely."""
    if getattr(value, "ndim", 0) or value not in (True, False):
        raise InputTypeError(f"{name}={value!r:.40} is no switch; give True or False.")
    return bool(value)


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name}={value!r} is unknown; choose from {', '.join(choices)}.")
    return value


def level(alpha: Any, n_resamples: float = math.inf, name: str = "n_resamples") -> float:
    """A significance level that `n_resamples` resamples can reach."""
    alpha = real_number("alpha", alpha, 0, 1)
    if alpha in (0, 1):
        raise InputError(f"alpha={alpha:g} decides nothing; give a level such as 0.05.")
    if alpha < 1 / MOST_RESAMPLES and n_resamples < math.inf:
        raise InputError(
            f"alpha={alpha:g} needs more than the limit of {MOST_RESAMPLES:,} resamples; give "
            f"{1 / MOST_RESAMPLES:g} or more."
        )
    if alpha < 1 / (n_resamples + 1):
        raise InputError(
            f"alpha={alpha:g} is below the smallest p-value that {n_resamples} resamples give; "
            f"raise {name} to {math.ceil(1 / alpha)} or more."
        )
    return alpha


def window_width(name: str, width: Any, n: int) -> int:
    """A count of points, from a count or from a fraction (under 1) of `n`."""
    width = real_number(name, width)
    if width == 0 or (width > 1 and not width.is_integer()):
        raise InputError(f"{name}={width:g} is no width; give a fraction under 1 or a whole count.")
    if width > n:
        raise InputError(f"{name}={width:g} is above the {n} points there are; give a smaller one.")
    return max(1, round(width * n)) if width < 1 else int(width)
