"""A given number of groups, cut by the best evidence there is."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .apart import find_apart
from .cuts import partition_at
from .gaps import Gap, cuts_of, in_order
from .line import Line
from .partition import least_variance
from .shoulders import best_shoulder
from .valleys import NO_SCORE, best_valley

# With less support than these, a cut mislabels more of a simulated mixture than a partition does.
SUPPORT = 0.1
FEWEST_APART = 5


def split_line(line: Line, ranked: Sequence[Gap], n_groups: int) -> tuple[Gap, ...]:
    """The cuts that are `ranked` already, then dips and shoulders, then a partition."""
    cuts = [*ranked[: n_groups - 1]]
    while len(cuts) < n_groups - 1 and (cut := _lesser_cut(line, cuts)):
        cuts.append(cut)
    if len(cuts) < n_groups - 1:
        spread, tally = line.scan.spread, line.scan.spread.tally
        fixed = tally.values.searchsorted(cuts_of(cuts))
        firsts = least_variance(spread.scale.forward(tally.values), tally.masses, n_groups, fixed)
        cuts += [partition_at(first, spread) for first in np.setdiff1d(firsts, fixed).tolist()]
    return in_order(cuts)


def _lesser_cut(line: Line, cuts: list[Gap]) -> Gap | None:
    """The best supported one within any of the groups so far."""
    parts = pairwise([-np.inf, *sorted(cuts_of(cuts)), np.inf])
    found = sorted((_bend_within(line, *part, cuts) for part in parts), key=lambda pair: pair[0])
    supported = [cut for chance, cut in found if chance < SUPPORT]
    options = filter(None, [*supported, find_apart(line, FEWEST_APART)])
    return next((cut for cut in options if _is_new(line, cut, cuts)), None)


def _bend_within(line: Line, low: float, high: float, cuts: list[Gap]) -> tuple[float, Gap]:
    """A shoulder or the dip in it, and its chance. A dip where nothing bends is mostly noise."""
    scan, shoulder = line.scan, best_shoulder(line.rows, line.scan, low, high)
    first, stop = scan.spread.back(scan.points).searchsorted([low, high])
    valley = best_valley(scan, first, first, stop - 1)
    dip = line.candidate(valley, cuts) if NO_SCORE < valley.score <= line.threshold else None
    if dip and shoulder.holds(dip):
        return min(dip.pvalue, shoulder.chance), dip
    return shoulder.chance, shoulder.gap


def _is_new(line: Line, cut: Gap, cuts: list[Gap]) -> bool:
    """Whether it parts values that no other cut does, in a stretch of its own."""
    own, *others = line.scan.spread.tally.values.searchsorted(cuts_of([cut, *cuts]))
    return own not in others and not any(gap.low < cut.location < gap.high for gap in cuts)
