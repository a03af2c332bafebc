"""Values so near 0 that floating point cannot divide by the distances between them."""

from ...base.errors import bad_data
from .tally import Tally

TINY = 1e-290  # leaves room for a count of 1e18 over such a distance
LEAST_SIZE = 1e-306  # below it, even the range of a sample has too few digits
UNSEEN = 1e-20  # of the largest value: far below its last digit


def underflow_limit(tally: Tally) -> float:
    """The size below which some of the values must count as 0 on a linear axis, or 0 if none."""
    size = float(max(-tally.values[0], tally.values[-1]))
    if size < LEAST_SIZE:
        fault = f"has no value further from 0 than {size:.3g}, where floats lose their digits"
        raise bad_data("x", fault, "multiply it by a large number first")
    limit = max(TINY * size, min(TINY, UNSEEN * size))
    near = tally.values[slice(*tally.values.searchsorted([-limit, limit]))]
    return limit if near.any() and not tally.buckets else 0.0
