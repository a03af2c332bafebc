"""The null distribution of the scan's statistic, by a parametric bootstrap."""

from functools import partial

import numpy as np

from ...base.arrays import Floats
from ...base.pvalues import Resampling
from ..observations import Observations
from .dependence import fit_dependence
from .null import ContinuousNull, GriddedNull, draw_dependent
from .scan import Scan, gap_scores, interval_roots

BATCH = 64


def simulate_null(scan: Scan, rows: Observations, resampling: Resampling) -> Floats:
    """The statistic of each replicate."""
    intervals, statistic = scan.intervals, scan.statistic
    gridded = GriddedNull.fit(scan.spread, intervals.ranks, scan.unit)
    null = gridded or ContinuousNull.fit(scan.lengths, intervals.ranks)
    dependence = fit_dependence(rows, resampling.key)
    draw = partial(draw_dependent, null, dependence) if dependence else null.draw

    def simulate(rng: np.random.Generator, size: int) -> Floats:
        roots = interval_roots(intervals, draw(rng, size))
        scores = gap_scores(intervals, roots).max(axis=0).astype(float)
        # On a grid a replicate can equal the sample, up to single precision.
        return np.where(np.abs(scores - statistic) < 1e-4, statistic, scores)[:, None]

    cost = intervals.sides[0].penalties.size + (20 * rows.tally.n if dependence else 0)
    return resampling.until_decided(simulate, np.array([statistic]), batch=BATCH, cost=cost)[:, 0]


def critical_value(null: Floats, alpha: float) -> float:
    """A score has p <= alpha just if it is above this one."""
    allowed = np.count_nonzero((1 + np.arange(len(null))) / (1 + len(null)) <= alpha) - 1
    return float(np.sort(null)[::-1][allowed]) if allowed >= 0 else np.inf
