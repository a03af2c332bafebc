"""The calibrated test of one mode against more."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.pvalues import Resampling, sampled_pvalue
from ..base.results import HypothesisTest, bulky
from ..base.seeds import Seed
from ..recording.piles import Pile
from ..recording.spreading import Spread, spread_ties
from ..recording.tally import Tally
from .ladder import Ladder, Singles, ladder_for
from .null import continuous_null, gridded_null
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

    title = "One mode against more"
    statistic_name = "score"


@dataclass(frozen=True)
class Scan:
    """A sample read at the ladder's ranks, with the score of each interval as a gap."""

    spread: Spread
    ladder: Ladder
    points: Floats
    unit: float  # a typical spacing
    lengths: Floats  # between the points, in that unit
    roots: Singles
    scores: Singles

    @classmethod
    def of(cls, spread: Spread) -> "Scan":
        ladder = ladder_for(spread.n)
        points = spread.at_ranks(ladder.ranks)
        spacings = np.diff(points) / np.diff(ladder.ranks)
        # A power of two, so that scaling costs no digits.
        unit = float(2 ** np.floor(np.log2(np.median(spacings[spacings > 0]))))
        with np.errstate(over="ignore"):
            scaled = np.clip(points / unit, -1e200, 1e200)
        roots = interval_roots(ladder, scaled[:, None].copy())
        lengths = np.clip(np.diff(scaled), 1e-25, 1e25)
        return cls(spread, ladder, points, unit, lengths, roots, gap_scores(ladder, roots)[:, 0])

    @property
    def statistic(self) -> float:
        return float(self.scores.max())

    def simulate_null(self, resampling: Resampling, enough: int | None = None) -> Floats:
        ladder, statistic = self.ladder, self.statistic
        draw = gridded_null(self.spread, ladder.ranks, self.unit)
        draw = draw or continuous_null(self.lengths, ladder.ranks)

        def simulate(rng: np.random.Generator, size: int) -> Floats:
            roots = interval_roots(ladder, draw(rng, size))
            scores = gap_scores(ladder, roots).max(axis=0).astype(float)
            # On a grid a replicate can equal the sample, up to single precision.
            return np.where(np.abs(scores - statistic) < 1e-4, statistic, scores)[:, None]

        cost = ladder.sides[0].charges.size
        return resampling.until_decided(
            simulate, np.array([statistic]), batch=BATCH, cost=cost, enough=enough
        )[:, 0]


def modality_test(
    x: Any,
    *,
    counts: Any = None,
    log: bool = False,
    resolution: float | str = "auto",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    workers: int | None = None,
) -> ModalityResult:
    """Test whether a sample has more than one mode. Arguments are as in `find_modes`.

    Examples
    --------
    >>> import antimode as am
    >>> am.modality_test(am.load_example("faithful")["eruptions"], rng=0).pvalue
    0.001
    """
    resampling = Resampling.of(n_resamples, rng, workers)
    tally = Tally.of(x, counts)
    spread = spread_ties(tally, resolution, log)
    scan = Scan.of(spread)
    null = scan.simulate_null(resampling)
    return ModalityResult(
        statistic=scan.statistic,
        pvalue=sampled_pvalue(null, scan.statistic),
        n=tally.n,
        n_missing=tally.n_missing,
        n_resamples=len(null),
        resolution=spread.resolution,
        piles=spread.piles,
        null_distribution=null,
    )
