"""Abrupt, lasting changes of level: which ramps make one, and its place, levels and p-value."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.ndimage import median_filter
from scipy.special import chdtrc, chdtri

from ..base.arrays import Floats, Ints
from .boxes import robust_size
from .memory import Memory
from .ramps import LINE, Fit, Levels, Ramps
from .tops import CLEAR, VISIBLE

MOST_CELLS = 1000  # a longer series is judged by so many means, as its picture shows it
LASTING = 5  # cells that a level holds; anything briefer is a spike
LASTING_AT_END = 3  # points, where nobody knows yet how long it will hold
ABRUPT = 1 / 40  # of the series, within which the level changes
HORIZON = 1 / 10  # of the series, over which a level must not drift back
TAME = 3  # deviations from the running median, beyond which a point has no further say
COVERAGE = 0.95
UNSEEN = 1 / 20  # of what is visible
# A shift of under so many deviations is lost in the noise, unless it is this share of the picture.
BAND, IN_BAND = 2, 1 / 15
FEWEST_LOOKS, MOST_LOOKS = 0.3, 5  # for each cell, in white noise and in a random walk
SLOPE_SPAN = 1 / 4  # of the series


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


@dataclass
class Change:
    """Narrow ramps with no level between them. They run over the cells from `start` to `stop`."""

    start: int
    stop: int
    terms: list[int]

    @property
    def width(self) -> int:
        return self.stop - self.start


def find_steps(
    values: Floats,
    sizes: Floats,
    alpha: float,
    in_units: Callable[[Floats], Floats],
    *,
    is_independent: bool,
) -> list[Step]:
    """`values` are on a scale that evens out their noise, whose `sizes` are known."""
    values = _tamed(values, sizes)
    edges, cells, cell_sizes = _cells(values, sizes)
    cells = _tamed(cells, cell_sizes) if len(cells) < len(values) else cells
    count, visible = len(cells), VISIBLE * float(np.ptp(cells))
    if not visible:
        return []
    levels_of = partial(_levels, visible=visible, is_independent=is_independent)
    levels = levels_of(cells, cell_sizes)
    fit = levels.best(float(chdtri(1, alpha / (FEWEST_LOOKS * count))))
    height, steps = np.ptp(in_units(np.array([values.min(), values.max()]))), []
    for change, first, stop in _with_room(_changes(fit), count):
        jump = float(fit.heights[change.terms].sum())
        others = fit.heights @ fit.shapes - fit.heights[change.terms] @ fit.shapes[change.terms]
        if abs(jump) < visible or not _lasts(change, others[first:stop], first, jump, count):
            continue
        if (pvalue := _pvalue(change, fit, levels)) > alpha:
            continue
        start, span = int(edges[first]), slice(edges[first], edges[stop])
        trend = np.interp(np.arange(start, span.stop), (edges[1:] + edges[:-1] - 1) / 2, others)
        near = edges[[max(first, change.start - 1), min(stop, change.stop + 1)]] - start
        low, index, high = _place(values[span] - trend, sizes[span], levels_of, near)
        # A step within a cell makes a ramp of two, but a wider one takes its time.
        left, right = edges[[change.start, change.stop - 1]] - start
        left, right = (min(left, index), max(right, index)) if change.width > 2 else (index, index)
        if min(start + left, len(values) - start - right) < LASTING_AT_END:
            continue
        sides = np.s_[max(left, 1) - 1 :: -1], np.s_[right:]
        reach = _reach(fit) * int(edges[1])
        (before, one), (after, other) = (
            _level(in_units, values[span][side][:reach], trend[side][:reach]) for side in sides
        )
        if np.sign(jump) * (after - before) > min(BAND * max(one, other), IN_BAND * height):
            steps.append(
                Step(
                    index=start + index,
                    first=start + int(min(low, left)),
                    last=start + int(max(high, right)),
                    before=before,
                    after=after,
                    pvalue=pvalue,
                )
            )
    return steps


def _pvalue(change: Change, fit: Fit, levels: Levels) -> float:
    """By the ratio of likelihoods, times the number of places that could have scored as much."""
    ramps = fit.ramps
    # Ramps leave corners in a curve, which a step would help to round. So does one more slope.
    if ramps.widths[fit.chosen].max() > _abrupt(ramps.n):
        fit = fit.with_slope(change.start, SLOPE_SPAN * ramps.n)
    # The more of the evidence lies in one stride, the less neighbouring places say the same.
    variance = fit.covariances[np.ix_(change.terms, change.terms)].sum()
    share = min(1.0, variance / levels.sizes[change.start] ** 2)
    looks = ramps.n * max(FEWEST_LOOKS, MOST_LOOKS * share)
    return float(looks * chdtrc(1, max(levels.evidence(fit, change.terms), 0)))


def _reach(fit: Fit) -> int:
    """The cells that tell the level on one side: those until the noise has taken up a step."""
    step = np.abs(fit.memory.step)
    return max(LASTING, int(np.count_nonzero(np.minimum.accumulate(step) > 0.1)))


def _level(
    in_units: Callable[[Floats], Floats], side: Floats, trend: Floats
) -> tuple[float, float]:
    """At the start of one side, and the deviation around it. A trend counts if it shows."""
    is_level = np.ptp(trend) < np.std(side - trend)
    points = in_units(side if is_level else side - trend + trend[0])
    return float(points.mean()), float(points.std())


def _tamed(values: Floats, sizes: Floats) -> Floats:
    """A running median keeps steps and slopes, but no spike."""
    medians = median_filter(values, 2 * LASTING - 1, mode="nearest")
    limits = TAME * sizes * max(1, robust_size((values - medians) / sizes))
    return values.clip(medians - limits, medians + limits)


def _cells(values: Floats, sizes: Floats) -> tuple[Ints, Floats, Floats]:
    """The edges of stretches of one length, and each one's mean and that mean's white noise."""
    n = len(values)
    edges = np.linspace(0, n, n // -(-n // MOST_CELLS) + 1).round().astype(np.int64)
    lengths = np.diff(edges)
    means = np.add.reduceat(values, edges[:-1]) / lengths
    return edges, means, np.sqrt(np.add.reduceat(sizes**2, edges[:-1])) / lengths


def _levels(cells: Floats, sizes: Floats, visible: float, is_independent: bool) -> Levels:
    """Quiet cells count as if they had the usual noise, since the level may wander no less there.

    Even an exact series is given noise that is too small to show.
    """
    raised = np.hypot(np.maximum(sizes, np.median(sizes)), UNSEEN * visible)
    return Levels(cells, raised, is_independent, float(np.sum(1 - (sizes / raised) ** 2)) + 1e-9)


def _changes(fit: Fit) -> list[Change]:
    ramps, changes = fit.ramps, []
    spans = zip(ramps.starts[fit.chosen].tolist(), ramps.widths[fit.chosen].tolist(), strict=True)
    for start, width, term in sorted((*span, term) for term, span in enumerate(spans, LINE)):
        if width > _abrupt(ramps.n):
            continue
        change = Change(max(start, 0), min(start + width, ramps.n), [term])
        while changes and change.start - changes[-1].stop + 1 < max(
            LASTING, change.width + changes[-1].width
        ):
            last = changes.pop()
            change = Change(last.start, max(last.stop, change.stop), last.terms + change.terms)
        changes.append(change)
    return changes


def _abrupt(count: int) -> float:
    return max(4, ABRUPT * count)


def _with_room(changes: list[Change], count: int) -> Iterator[tuple[Change, int, int]]:
    """Each change, with the cells from the one before it to the one after it."""
    firsts = [0, *(change.stop - 1 for change in changes)]
    stops = [*(change.start for change in changes), count][1:]
    return zip(changes, firsts, stops, strict=False)


def _lasts(change: Change, trend: Floats, first: int, jump: float, count: int) -> bool:
    """Whether it is abrupt, and the `trend` goes on through it, as that under a flare does not."""
    before, after = trend[: change.start - first][::-1], trend[change.stop - 1 - first :]
    if change.width > _abrupt(count) or min(len(before), len(after)) < max(1, 2 * change.width - 3):
        return False
    reach = min(len(before), len(after), max(LASTING, round(HORIZON * count)))
    bend = np.median(before[:reach] + after[:reach]) - before[0] - after[0]
    return bool(abs(bend) < (1 - CLEAR) * abs(jump))


def _place(
    values: Floats, sizes: Floats, levels_of: Callable[[Floats, Floats], Levels], near: Ints
) -> tuple[int, int, int]:
    """The likeliest place of the one step, between the ends of its interval.

    The place is narrowed down on ever finer cells.
    """
    low, high = near
    reach = max(MOST_CELLS // 2 - (high - low) // 2, 4 * (high - low))
    first, stop = max(0, low - reach), min(len(values), high + reach)
    edges, cells, cell_sizes = _cells(values[first:stop], sizes[first:stop])
    edges, count = first + edges, len(cells)
    levels = levels_of(cells, cell_sizes)
    is_near = (low <= edges[1:-1]) & (edges[1:-1] <= high)
    fit = Fit(cells, Ramps.of(count, 1), [], Memory(0, levels.sizes), levels.least)
    guess = fit.but(chosen=[int((fit.savings() * is_near).argmax())])
    fit = fit.but(memory=levels.refitted(guess, guess.heights).memory)
    misfits = np.maximum(fit.misfit - fit.savings(), levels.least)
    chances = (misfits.min() / misfits) ** ((count - LINE) / 2)
    tail, totals = (1 - COVERAGE) / 2, np.cumsum(chances) / chances.sum()
    ends = totals.searchsorted([tail, 0.5, 1 - tail])
    found = edges[1 + ends]
    narrower = edges[[ends[0], ends[2] + 2]]
    if count < stop - first and 2 * np.ptp(narrower) <= high - low:
        return _place(values, sizes, levels_of, narrower)
    return int(found[0]), int(found[1]), int(found[2])
