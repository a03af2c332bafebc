"""The calibrated test of one mode against more."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...base.arrays import Floats
from ...base.pvalues import Resampling
from ...base.results import HypothesisTest, bulky
from ...recording.results import Recording
from ...recording.rounding.piles import Pile
from ...recording.spreading import Spread
from ..observations import Rows
from .intervals import Intervals, Singles, intervals_for
from .null import ContinuousNull, GriddedNull, draw_dependent
from .scan import gap_scores, interval_roots

RESAMPLES = 999
BATCH = 64


@dataclass(frozen=True)
class ModalityResult(HypothesisTest):
    """`statistic` is the best gap's score, and `n_resamples` the number of replicates drawn."""

    n: int
    n_missing: int
    n_resamples: int
    resolution: float
    piles: tuple[Pile, ...]
    null_distribution: Floats = bulky()
    recording: Recording | None = None
    scale: str = "linear"
    cofactor: float | None = None
    notes: tuple[str, ...] = ()

    title = "One mode against more"
    statistic_name = "score"

    @property
    def note(self) -> str:
        return " ".join(self.notes)


@dataclass(frozen=True)
class Scan:
    """A sample read at the intervals' ranks, with the score of each interval as a gap."""

    spread: Spread
    intervals: Intervals
    points: Floats
    unit: float  # a typical spacing
    lengths: Floats  # between the points, in that unit
    roots: Singles
    scores: Singles

    @classmethod
    def of(cls, spread: Spread) -> "Scan":
        intervals = intervals_for(spread.tested.n)
        points = spread.tested.at_ranks(intervals.ranks)
        spacings = np.diff(points) / np.diff(intervals.ranks)
        # A power of two, so that scaling costs no digits.
        unit = float(2 ** np.floor(np.log2(np.median(spacings[spacings > 0]))))
        with np.errstate(over="ignore"):
            scaled = np.clip(points / unit, -1e200, 1e200)
        roots = interval_roots(intervals, scaled[:, None].copy())
        lengths = np.clip(np.diff(scaled), 1e-25, 1e25)
        return cls(
            spread, intervals, points, unit, lengths, roots, gap_scores(intervals, roots)[:, 0]
        )

    @property
    def statistic(self) -> float:
        return float(self.scores.max())

    def simulate_null(
        self, rows: Rows, resampling: Resampling, enough: int | None = None
    ) -> Floats:
        intervals, statistic = self.intervals, self.statistic
        gridded = GriddedNull.fit(self.spread, intervals.ranks, self.unit)
        null = gridded or ContinuousNull.fit(self.lengths, intervals.ranks)
        dependence = rows.dependence(resampling.key)
        draw = partial(draw_dependent, null, dependence) if dependence else null.draw

        def simulate(rng: np.random.Generator, size: int) -> Floats:
            roots = interval_roots(intervals, draw(rng, size))
            scores = gap_scores(intervals, roots).max(axis=0).astype(float)
            # On a grid a replicate can equal the sample, up to single precision.
            return np.where(np.abs(scores - statistic) < 1e-4, statistic, scores)[:, None]

        cost = intervals.sides[0].penalties.size + (20 * rows.tally.n if dependence else 0)
        return resampling.until_decided(
            simulate, np.array([statistic]), batch=BATCH, cost=cost, enough=enough
        )[:, 0]
