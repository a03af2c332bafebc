"""Replicates of the null, drawn only as far as they can change an answer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from ...base.arrays import Floats
from ...base.laziness import cached_property
from ...base.pvalues import Resampling, sampled_pvalue
from ..observations import Observations
from .bound import clear_score, tail_bound
from .dependence import fit_dependence, subject_inflation
from .null import ContinuousNull, GriddedNull, draw_dependent
from .scan import Scan, best_scores, interval_roots

BATCH = 64  # replicates that are scanned together
GLANCE = 16  # replicates that come before the first batch
# A score is plainly ordinary if so many replicates of the glance, or of the first batch, reach it.
# One whose p-value is 0.2 does that 2 times in 100, and one at 0.05 as good as never.
GLANCE_REACHED, BATCH_REACHED = 9, 20


@dataclass(frozen=True)
class Reference:
    """What scores are judged by: the statistics of replicates, and above `clear` the bound."""

    replicates: Floats
    clear: float

    def pvalue(self, score: float) -> float:
        return tail_bound(score) if score > self.clear else sampled_pvalue(self.replicates, score)

    def threshold(self, alpha: float) -> float:
        """A score has p <= alpha just if it is above this one."""
        size = len(self.replicates)
        allowed = np.count_nonzero((1 + np.arange(size)) / (1 + size) <= alpha) - 1
        sampled = np.sort(self.replicates)[::-1][allowed] if allowed >= 0 else np.inf
        return float(min(sampled, self.clear))


@dataclass(frozen=True)
class Simulation:
    """What is drawn depends on the key alone, so no answer depends on which came before it."""

    scan: Scan
    rows: Observations
    resampling: Resampling

    @property
    def clear(self) -> float:
        """The bound is for independent rows."""
        return np.inf if self.rows.are_dependent else clear_score(self.resampling.n_resamples)

    def reference_for(self, score: float) -> Reference:
        if score > self.clear:
            return Reference(np.zeros(0), self.clear)
        settled = (look for look, ordinary in self.looks() if score <= ordinary)
        return next(settled, None) or self.in_full(score)

    def looks(self) -> Iterator[tuple[Reference, float]]:
        """A few replicates and then more, each time with the highest plainly ordinary score."""
        for size, reached in ((GLANCE, GLANCE_REACHED), (BATCH, BATCH_REACHED)):
            if size < self.resampling.n_resamples:
                drawn = self._glance if size == GLANCE else self._first_batch
                yield Reference(drawn, self.clear), float(np.sort(drawn)[-reached])

    def in_full(self, score: float) -> Reference:
        """All the replicates, unless enough of them reach the score before that."""
        rows = self.rows.tally.n * self.rows.are_dependent
        drawn = self.resampling.until_decided(
            lambda rng, size: self._simulate(rng, size)[:, None],
            np.array([score]),
            batch=BATCH,
            cost=self.scan.intervals.sides[0].penalties.size + 20 * rows,
            first=self._first_batch[:, None],
        )
        return Reference(drawn[:, 0], self.clear)

    @cached_property
    def _glance(self) -> Floats:
        return self._simulate(np.random.default_rng([self.resampling.key, 0, 3]), GLANCE)

    @cached_property
    def _first_batch(self) -> Floats:
        return self._simulate(self.resampling.stream(0), min(BATCH, self.resampling.n_resamples))

    def _simulate(self, rng: np.random.Generator, size: int) -> Floats:
        intervals, statistic = self.scan.intervals, self.scan.statistic
        points = self._draw(rng, size)
        top = int(np.abs(points[:, 0]).argmin())  # a null is measured from its mode
        scores = best_scores(intervals, interval_roots(intervals, points), top).astype(float)
        # On a grid a replicate can equal the sample, up to single precision.
        return np.where(np.abs(scores - statistic) < 1e-4, statistic, scores)

    @cached_property
    def _draw(self) -> Callable[[np.random.Generator, int], Floats]:
        scan, rows, ranks = self.scan, self.rows, self.scan.intervals.ranks
        inflation = max(1.0, subject_inflation(rows) * scan.spread.tested.n / rows.tally.n)
        continuous = cache(lambda: ContinuousNull.fit(scan.lengths, ranks, inflation))
        null = GriddedNull.fit(scan.spread, ranks, scan.unit, inflation) or continuous()
        key = self.resampling.key
        dependence = fit_dependence(rows, key, lambda at: continuous().shares(scan, at))
        return partial(draw_dependent, null, dependence) if dependence else null.draw
