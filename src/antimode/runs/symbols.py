"""Turning data into symbols, and symbols into runs."""

import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints, as_numbers, check_missing, check_size
from ..base.columns import EXACT_INTEGERS, as_column, as_objects, is_missing
from ..base.errors import InputError, bad_data
from ..base.labels import factorize
from ..base.messages import Option
from ..base.options import one_of, real_number, whole_number
from ..base.rounding import as_trace, trace_of
from ..base.wording import number

Cutoff = float | str | None
Bins = int | Sequence[float] | None

SPLIT_NOTE = "The values were split at their median"
# More distinct numbers than this are taken for measurements, not for labels.
MOST_LEVELS = 10


@dataclass(frozen=True)
class Symbols:
    """A sequence as codes into an alphabet."""

    codes: NDArray[np.integer]
    alphabet: tuple[Hashable, ...]
    cutoff: Any = None  # a number, or one of the times that were split
    positions: Ints | None = None  # in the input, if some of it was left out

    def counts(self) -> Ints:
        return np.bincount(self.codes, minlength=len(self.alphabet))

    def position(self, index: int) -> int:
        return index if self.positions is None else int(self.positions[index])


def signed_differences(y: Any, *, nan_policy: str = "raise") -> Ints:
    """Give the sign of each step of a signal.

    Parameters
    ----------
    y : array-like
        The signal, in order.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out. Indices still refer to the input.

    Returns
    -------
    ndarray
        One of -1, 0 and 1 for each step. A step within rounding error is 0.

    Examples
    --------
    >>> signed_differences([0.1, 0.1 + 0.2, 0.3, 0.2]).tolist()
    [1, 0, -1]
    """
    return as_trace(y, minimum=2, nan_policy=nan_policy).signs().astype(np.int64)


def cumulative_signs(y: Any, *, nan_policy: str = "raise") -> Ints:
    """Give the paper's cumulative signed difference.

    Parameters
    ----------
    y : array-like
        The signal, in order.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out. Indices still refer to the input.

    Returns
    -------
    ndarray
        The running sum of `signed_differences`. It starts at 0 and is as long as `y`.

    Examples
    --------
    >>> cumulative_signs([5, 9, 20, 20, 3]).tolist()
    [0, 1, 2, 2, 1]
    """
    return np.cumsum(np.append(0, signed_differences(y, nan_policy=nan_policy)))


def run_edges(codes: NDArray[Any]) -> Ints:
    """Where each run starts, and then the length of the sequence."""
    changes = np.ones(len(codes) + 1, dtype=bool)
    np.not_equal(codes[1:], codes[:-1], out=changes[1:-1])
    return np.flatnonzero(changes)


def encode(
    data: Any,
    *,
    cutoff: Cutoff = None,
    bins: Bins = None,
    equal: str = "above",
    nan_policy: str = "raise",
    minimum: int = 2,
) -> Symbols:
    """Symbols as they are, or numbers split at a cutoff or into bins."""
    one_of("equal", equal, ("above", "below", "drop"))
    data = list(data) if isinstance(data, Iterator) else data
    if cutoff is not None and bins is not None:
        raise InputError(
            Option("cutoff") + " and " + Option("bins") + " were both given", "choose one"
        )
    if cutoff is None and bins is None:
        symbols = _as_given(data, nan_policy)
    elif isinstance(cutoff, str) and cutoff == "median" and (ranks := beyond_floats(data)):
        check_missing(np.isnan(as_ranks(ranks, len(data))), "symbols", nan_policy)
        halves = _split(ranks.codes, 0, cutoff, equal, ranks.positions)
        symbols = replace(halves, cutoff=ranks.alphabet[math.ceil(halves.cutoff)])
    else:
        numbers = as_numbers(data, "symbols", minimum=minimum, nan_policy=nan_policy)
        trace, positions = trace_of(numbers), numbers.positions
        if bins is None:
            symbols = _split(trace.values, trace.errors, cutoff, equal, positions)
        else:
            symbols = _bin(trace.values + 2 * trace.errors, bins, positions)
    check_size(len(symbols.codes), minimum, "symbols")
    return symbols


def beyond_floats(data: Any) -> Symbols | None:
    """Times, durations and huge integers have an order, but no exact float. Their codes do."""
    if isinstance(data, str):
        return None
    try:
        column = as_column(data, "symbols")
    except InputError:
        return None
    values = column.values[~column.missing] if column.values.dtype.kind in "iu" else column.values
    if values.dtype.kind == "O":
        first = next((item for item in values if not is_missing(item)), None)
        is_time = isinstance(first, date | time | timedelta | np.datetime64 | np.timedelta64)
        is_beyond = is_time or hasattr(first, "start_time")  # a period
        is_beyond |= isinstance(first, int) and abs(first) >= EXACT_INTEGERS
    else:
        is_huge = values.dtype.kind in "iu" and (np.abs(values) >= EXACT_INTEGERS).any()
        is_beyond = values.dtype.kind in "Mm" or bool(is_huge)
    if not is_beyond:
        return None
    symbols = _as_given(column, "omit")
    levels: tuple[Any, ...] = symbols.alphabet
    try:
        return symbols if all(low < high for low, high in pairwise(levels)) else None
    except TypeError:
        return None


def as_ranks(symbols: Symbols, size: int) -> Floats:
    """The codes where they stood in the input, with NaN for what was left out."""
    ranks = np.full(size, np.nan)
    ranks[slice(None) if symbols.positions is None else symbols.positions] = symbols.codes
    return ranks


def numeric_levels(data: Any) -> tuple[Floats, int]:
    """The distinct numbers in `data` and the count of its values; none if it is not numbers.

    Many different times count as their ranks. A few are symbols, such as the hours of shifts.
    """
    if ranks := beyond_floats(data):
        levels, size = np.arange(len(ranks.alphabet), dtype=float), len(ranks.codes)
        if len(levels) > MOST_LEVELS or are_measurements(levels, size):
            return levels, size
    try:
        values = as_numbers(data, "symbols", minimum=1, nan_policy="omit").values
    except InputError:
        return np.zeros(0), 0
    # Few levels at the start, and no new ones after, spare a long sequence its sort.
    levels = np.unique(values[:1000])
    is_all = len(levels) <= MOST_LEVELS and np.isin(values, levels).all()
    return levels if is_all else np.unique(values), len(values)


def are_measurements(levels: Floats, n: int) -> bool:
    """Codes repeat, and are whole numbers if there are many kinds of them."""
    if (levels % 1).any():
        return len(levels) > min(MOST_LEVELS, max(2, n / 2))
    return len(levels) > max(MOST_LEVELS, n / 2) or len(levels) == n > 2


def encode_or_split(
    data: Any, cutoff: Cutoff, bins: Bins, equal: str, nan_policy: str
) -> tuple[Symbols, str | None]:
    """`encode`, but measurements with no cutoff are split at their median, with a note."""
    data = list(data) if isinstance(data, Iterator) else data
    is_split = cutoff is None and bins is None and are_measurements(*numeric_levels(data))
    symbols = encode(
        data, cutoff="median" if is_split else cutoff, bins=bins, equal=equal, nan_policy=nan_policy
    )
    return symbols, split_note(symbols) if is_split else None


def spelt(value: Any) -> str:
    """A cutoff or a place. A huge integer keeps its digits, since the last ones may be all."""
    return str(value) if isinstance(value, int) else number(value)


def split_note(symbols: Symbols) -> str:
    return f"{SPLIT_NOTE}, {spelt(symbols.cutoff)}."


def _split(values: Any, errors: Any, cutoff: Cutoff, equal: str, positions: Ints | None) -> Symbols:
    if isinstance(cutoff, str):
        is_median = one_of("cutoff", cutoff, ("median", "mean")) == "median"
        level = float(np.median(values) if is_median else values.mean())
    else:
        level = real_number("cutoff", cutoff, -np.inf)
    above, below = values - level > 2 * errors, level - values > 2 * errors
    if equal == "drop":
        kept = np.flatnonzero(above | below)
        above, positions = above[kept], kept if positions is None else positions[kept]
    elif equal == "above" and (below.any() or not above.any()):
        above = ~below
    return Symbols(above.astype(np.int64), ("below", "above"), level, positions)


def _bin(values: Any, bins: Bins, positions: Ints | None) -> Symbols:
    if np.ndim(bins) == 0:  # type: ignore[arg-type]
        count = whole_number("bins", bins, 2, len(values))
        edges = np.unique(np.quantile(values, np.arange(1, count) / count))
    else:
        edges = as_numbers(bins, "bins", minimum=1).values
        if (np.diff(edges) <= 0).any():
            raise InputError(
                Option("bins") + " must rise strictly", "sort the edges and drop repeats"
            )
    names = [number(edge, np.diff(edges).min() if len(edges) > 1 else None) for edge in edges]
    inner = [f"{low} to {high}" for low, high in pairwise(names)]
    alphabet = (f"under {names[0]}", *inner, f"{names[-1]} or more")
    return Symbols(np.searchsorted(edges, values, side="right"), alphabet, None, positions)


def _as_given(data: Any, nan_policy: str) -> Symbols:
    if isinstance(data, str):
        data = np.frombuffer(data.encode("utf-32-le", "surrogatepass"), dtype="<U1")
    is_plain = isinstance(data, list | tuple)
    column = as_objects(data) if is_plain else as_column(data, "symbols")
    codes, alphabet = factorize(column, "symbols")
    if any(isinstance(symbol, float) and abs(symbol) == np.inf for symbol in alphabet):
        raise bad_data("symbols", "has an infinite value", "remove it or mark it as missing")
    if len(codes) and not alphabet:
        raise InputError(f"all {len(codes)} symbols are missing", "give some values")
    missing = codes < 0
    check_missing(missing, "symbols", nan_policy)
    positions = np.flatnonzero(~missing) if missing.any() else None
    codes = codes if positions is None else codes[positions]
    order = list(range(len(alphabet)))
    with suppress(TypeError):  # symbols of mixed types keep their order of appearance
        order = sorted(order, key=alphabet.__getitem__)
    if order != sorted(order):
        codes = np.argsort(order)[codes]
    if len(order) > max(MOST_LEVELS, len(codes) / 2) and any(
        isinstance(symbol, float) and not symbol.is_integer() for symbol in alphabet
    ):
        fault = f"holds {len(order)} different numbers among {len(codes)}, so they are measurements"
        raise bad_data("symbols", fault, 'pass cutoff="median", a number, or bins')
    return Symbols(codes, tuple(alphabet[index] for index in order), positions=positions)
