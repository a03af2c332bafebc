"""Whether a log-like scale is worth trying on a sample, and what it would change."""

from collections.abc import Sequence

import numpy as np

from ..recording.samples.tally import Tally
from ..recording.samples.transforms import LOG, Transform
from ..recording.spreading import Spread
from .cutting.gaps import Gap, cuts_of

BULK = np.array([0.02, 0.5, 0.98])
STRETCH = 5  # the scale must stretch one end of the bulk so many times more than the other
SKEW = 1.5  # to question a cut, the bulk must reach so much further above its median than below
ELSEWHERE = 0.01  # the share of the values between two cuts that differ


def log_like_scale(spread: Spread, *, is_cut: bool) -> Transform | None:
    """The scale to try on a skewed sample. It is never log1p, which depends on the units."""
    tally, tested = spread.tally, spread.tested
    low, median, high = spread.back(tested.at_ranks(BULK * (tested.n - 1)))
    if is_cut and high - median < SKEW * (median - low):
        return None
    if tally.values[0] < 0 and high < -STRETCH * low:  # so 0 is no lower limit with noise on it
        return None
    scale = LOG if tally.values[0] > 0 else Transform("asinh").fitted(tally.values, tally.masses)
    return scale if high >= STRETCH * (max(low, 0) + (scale.cofactor or 0)) else None


def moved_share(tally: Tally, ours: Sequence[Gap], others: Sequence[Gap]) -> float:
    """The most values that lie between one of the `others` and the nearest of `ours`, or an end."""
    if not others:
        return 0.0
    firsts = tally.values.searchsorted(cuts_of([*others, *ours]))
    below = np.array([tally.masses[:first].sum() for first in firsts]) / tally.n
    known = np.append(below[len(others) :], [0, 1])
    return float(np.abs(below[: len(others), None] - known).min(axis=1).max())
