"""Shifts of level in the series' own points and units: their places, intervals and levels."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints
from .boxes import median, robust_size
from .cells import LASTING, MOST_CELLS, TAME, Points
from .changes import Change, best_fit, changes_of, horizon
from .memory import Memory
from .ramp_sums import Ramps
from .ramps import LINE, Fit
from .tops import VISIBLE

LASTING_AT_END = 2  # points, where nobody knows yet how long a level will hold
# A shift of under so many deviations is lost in the noise, unless it is this share of the picture.
BAND, IN_BAND = 2, 1 / 12
COVERAGE = 0.95
MOSTLY = 0.6  # of the likelihood of a step's place must lie near it

LevelOf = Callable[[Floats], float]


@dataclass(frozen=True, kw_only=True)
class Step:
    """`index` is the new level's first point, and lies from `first` to `last`."""

    index: int
    first: int
    last: int
    before: float
    after: float
    pvalue: float

    @property
    def jump(self) -> float:
        return self.after - self.before


def find_steps(points: Points, alpha: float, in_units: LevelOf) -> list[Step]:
    """`in_units` gives the level of some points in the series' own units."""
    if not points.height:
        return []
    edges, levels = points.in_cells()
    fit = best_fit(levels, alpha)
    changes = changes_of(fit, levels, alpha, VISIBLE * points.height)
    steps = (_measured(change, fit, points, edges, in_units) for change in changes)
    return [step for step in steps if step]


def _measured(
    change: Change, fit: Fit, points: Points, edges: Ints, in_units: LevelOf
) -> Step | None:
    if (cells := _cells_of(change, fit)) is None:
        return None
    room, jump = change.room, change.jump
    # The cell beside another change may hold a part of it.
    inner = [room.start + (room.start > 0), room.stop - (room.stop < fit.ramps.n)]
    start, stop = edges[inner].tolist()
    trend = fit.unweighted.without(change.terms)
    trend = np.interp(np.arange(start, stop), (edges[1:] + edges[:-1] - 1) / 2, trend)
    own, edges = points.part(slice(start, stop), trend), edges - start
    low, index, high = _refined(own, edges, cells, jump)
    left = right = index
    if change.width > 2:  # a step within a cell makes a ramp of two, but this one takes its time
        ends = edges[[change.start, change.stop - 1]].clip(1, stop - start - 1).tolist()
        left, right = min(ends[0], index), max(ends[1], index)
    if min(start + left, edges[-1] - right) < LASTING_AT_END:
        return None
    before, after = (
        _level(own.values[side], trend[side], _reach(fit) * int(edges[1] - edges[0]), jump)
        for side in (np.s_[left - 1 :: -1], np.s_[right:])
    )
    least = min(BAND * max(before.std(), after.std()), IN_BAND * points.height)
    old, new = in_units(before), in_units(after)
    is_as_fitted = np.sign(jump) * (new - old) > 0
    if not is_as_fitted or abs(after.mean() - before.mean()) <= least:
        return None
    return Step(
        index=start + index,
        first=start + min(low, left),
        last=start + max(high, right),
        before=old,
        after=new,
        pvalue=change.pvalue,
    )


def _cells_of(change: Change, fit: Fit) -> Ints | None:
    """Its interval. None if it only mends the curve, so that a step fits as well elsewhere."""
    others = [ramp for term, ramp in enumerate(fit.chosen, LINE) if term not in change.terms]
    without, reach, room = fit.but(chosen=others), horizon(fit.ramps.n) // 2, change.room
    first, last = max(room.start + 1, change.start - reach), min(room.stop - 1, change.stop + reach)
    likely = _interval(without, room.start + 1, room.stop - 1, change.jump, MOSTLY)
    cells = _interval(without, first, last, change.jump)
    is_near = first <= likely[0] and likely[2] <= last
    return cells if is_near and cells[0] <= change.stop and change.start - 1 <= cells[2] else None


def _reach(fit: Fit) -> int:
    """The cells that tell the level on one side: those until the noise has taken up a step."""
    return max(LASTING, int(np.count_nonzero(np.minimum.accumulate(fit.memory.step) > 0.1)))


def _level(rest: Floats, trend: Floats, reach: int, jump: float) -> Floats:
    """The points that tell the level at the start of one side. `rest` is that side less its trend.

    All of them do, unless they lie visibly elsewhere than the nearest.
    """
    whole, near = _usual(rest + trend), _usual(rest[:reach]) + trend[0]
    return whole if abs(whole.mean() - near.mean()) < max(abs(jump) / 10, near.std() / 3) else near


def _usual(values: Floats) -> Floats:
    """Those that are no part of a peak."""
    distances = np.abs(values - median(values))
    return values[distances <= (TAME * robust_size(distances) or np.inf)]


def _interval(fit: Fit, first: int, last: int, jump: float, coverage: float = COVERAGE) -> Ints:
    """The median cell at which one more step would start, between the ends of its interval.

    Each cell from `first` to `last` has its likelihood as its weight.
    """
    savings = fit.savings(np.sign(jump))[first - 1 : last]
    misfits = np.maximum(fit.misfit - savings, fit.least)
    chances = (misfits.min() / misfits) ** ((fit.ramps.n - LINE) / 2)
    tail = (1 - coverage) / 2
    return first + (np.cumsum(chances) / chances.sum()).searchsorted([tail, 0.5, 1 - tail])


def _refined(points: Points, edges: Ints, cells: Ints, jump: float) -> list[int]:
    """That interval in points, on ever finer cells. A step may lie within the cell beside it."""
    n = len(points.values)
    if np.diff(edges).max() == 1:
        return edges[cells].clip(1, n - 1).tolist()
    low, middle, high = edges[cells + np.array([-1, 0, 1])].clip(1, n - 1).tolist()
    reach = max((MOST_CELLS - high + low) // 2, 2 * (high - low))
    span = slice(max(0, low - reach), min(n, high + reach))
    finer, levels = points.part(span).in_cells()
    finer, count = span.start + finer, len(levels.values)
    if finer[1] - finer[0] > max(1, (edges[1] - edges[0]) / 2) or count < 2 * LASTING:
        return [low, middle, high]
    first, last = finer.searchsorted([low, high]).clip(1, count - 1).tolist()
    fit = Fit(levels.values, Ramps.of(count, 1), [], Memory(0, levels.sizes), levels.least)
    guess = fit.but(chosen=[int(_interval(fit, first, last, jump)[1]) - 1])
    fit = fit.but(memory=levels.refitted(guess, guess.heights).memory)
    return _refined(points, finer, _interval(fit, first, last, jump), jump)
