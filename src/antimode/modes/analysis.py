"""How many modes a sample has, and where to cut it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Ints, as_floats
from ..base.options import level
from ..base.pvalues import Resampling, sampled_pvalue
from ..base.results import Analysis, bulky
from ..base.seeds import Seed
from ..base.wording import listed, number, pvalue_phrase
from ..recording.piles import Pile
from ..recording.spreading import spread_ties
from ..recording.tally import Tally
from ..spacing.analysis import SpacingAnalysis, analyze_spacing
from .gaps import Gap, Mode, describe_gap, describe_modes, find_valleys, next_valley
from .verdict import RESAMPLES, Scan

# Below this, two equal normals four deviations apart are missed about half of the time or more.
SMALL_SAMPLE = 80
MOST_EXPANDED = 20_000_000


@dataclass(frozen=True)
class ModeAnalysis(Analysis):
    """The modes that the data supports at level `alpha`, and the gaps between them.

    `resolution` is the step of the data's grid, or 0 if it has none. `favoured` lists the
    steps of coarser grids that hold extra copies. `n_effective` is the number of independent
    values that the sample is worth. `candidate_gap` is the best gap that did not pass.
    """

    n: int
    n_missing: int
    statistic: float
    pvalue: float
    alpha: float
    n_resamples: int
    modes: tuple[Mode, ...]
    gaps: tuple[Gap, ...]
    candidate_gap: Gap | None
    piles: tuple[Pile, ...]
    resolution: float
    favoured: tuple[float, ...]
    n_effective: int
    log: bool
    tally: Tally = bulky()
    resampling: Resampling = bulky()

    derived = ("summary", "notes", "n_modes")

    @property
    def n_modes(self) -> int:
        return len(self.modes)

    def label(self, values: Any) -> Ints:
        """Each value's mode, counted from 0; -1 for a missing one. A value on a cut goes up."""
        numbers = as_floats([values] if np.isscalar(values) else values, "values")[0]
        labels = np.searchsorted([gap.location for gap in self.gaps], numbers, side="right")
        labels[np.isnan(numbers)] = -1
        return labels[0] if np.isscalar(values) else labels

    @property
    def can_expand(self) -> bool:
        """Whether the sample is small enough to list value by value, as `spacing` needs."""
        return self.n <= max(MOST_EXPANDED, len(self.tally.values))

    @cached_property
    def spacing(self) -> SpacingAnalysis | None:
        """The paper's analysis at its defaults; None where the counts are too many to expand."""
        return self.analyze_spacing(rng=self.resampling.key, workers=self.resampling.workers)

    def analyze_spacing(self, **settings: Any) -> SpacingAnalysis | None:
        """`spacing`, with any of the settings of `antimode.analyze_spacing`."""
        if not self.can_expand:
            return None
        return analyze_spacing(self.tally.sample(), log=self.log, **settings)

    def format(self, value: float) -> str:
        """A value with enough digits to tell the modes apart."""
        values = self.tally.values
        return number(
            value, None if self.log else values[len(values) * 3 // 4] - values[len(values) // 4]
        )

    @property
    def summary(self) -> str:
        evidence = pvalue_phrase(self.pvalue, self.n_resamples)
        if self.gaps:
            places = listed([self.format(mode.location) for mode in self.modes])
            cuts = listed([self.format(gap.location) for gap in self.gaps])
            return f"There are {self.n_modes} modes, near {places} ({evidence}); cut at {cuts}."
        text = f"There is no evidence of more than one mode ({evidence})"
        if self.candidate_gap is None:
            return f"{text}."
        return f"{text}; the best candidate gap is at {self.format(self.candidate_gap.location)}."

    @property
    def notes(self) -> list[str]:
        """What a reader should know about the data before trusting the answer."""
        notes = []
        if not self.gaps and self.n_effective < SMALL_SAMPLE:
            notes.append(
                f"A sample of {min(self.n, self.n_effective)} is too small to tell: it would "
                "often miss even two well-separated modes."
            )
        if not self.gaps and len(self.tally.values) == 2:
            notes.append(
                "There are only two different values, taken for neighbours on a grid. If values "
                "between them were possible, give the resolution."
            )
        for pile in self.piles:
            alone = any(mode.location == pile.value for mode in self.modes) and self.gaps
            effect = "makes a mode" if alone else "does not count as a mode of its own"
            notes.append(
                f"There is a pile of {pile.count:,} values ({pile.share:.0%}) at exactly "
                f"{self.format(pile.value)}; it {effect}."
            )
        if self.favoured:
            steps = listed([number(step) for step in self.favoured])
            notes.append(f"Values in steps of {steps} are favoured; this is treated as rounding.")
        if self.n_effective < 0.8 * min(self.n - sum(pile.count for pile in self.piles), 1e9):
            notes.append(
                "Values repeat more than independent draws would, so the test counts them as "
                f"{self.n_effective:,}."
            )
        return notes

    def records(self) -> list[dict[str, Any]]:
        cuts = [{"cut_above": gap.location, "gap_pvalue": gap.pvalue} for gap in self.gaps]
        last = {"cut_above": np.nan, "gap_pvalue": np.nan}
        return [
            {"mode": index, **mode.to_dict(), **cut}
            for index, (mode, cut) in enumerate(zip(self.modes, [*cuts, last], strict=True))
        ]


def find_modes(
    x: Any,
    *,
    counts: Any = None,
    alpha: float = 0.05,
    log: bool = False,
    resolution: float | str = "auto",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    workers: int | None = None,
) -> ModeAnalysis:
    """Say how many modes a sample has, and where to cut it.

    Parameters
    ----------
    x : array-like
        At least 10 numbers in any order. Missing values are left out and counted.
    counts : array-like, optional
        How often each of `x` occurs. If `x` is one longer, it holds bin edges.
    alpha : float
        The chance of reporting more modes than there are.
    log : bool
        Test on the log scale. Results stay in the original units.
    resolution : "auto" or float
        The step to which the values were rounded; 0 means that they are exact.
    n_resamples : int
        Replicates of the null. Drawing stops early once p is plainly above 0.05.
    rng : seed or numpy.random.Generator, optional
    workers : int, optional
        Threads; all cores by default. The result does not depend on it.

    Examples
    --------
    >>> import antimode as am
    >>> found = am.find_modes(am.load_example("faithful")["eruptions"], rng=0)
    >>> found.label([1.8, 4.4, None]).tolist()
    [0, 1, -1]
    """
    resampling = Resampling.of(n_resamples, rng, workers)
    return judge_sample(x, counts, level(alpha, n_resamples), log, resolution, resampling)


def judge_sample(
    x: Any,
    counts: Any,
    alpha: float,
    log: bool,
    resolution: float | str,
    resampling: Resampling,
    enough: int | None = None,
) -> ModeAnalysis:
    tally = Tally.of(x, counts)
    scan = Scan.of(spread_ties(tally, resolution, log))
    null = scan.simulate_null(resampling, enough)
    # A score has p <= alpha just if it beats all but `allowed` of the replicates.
    reached = np.arange(len(null))
    allowed = np.count_nonzero((1 + reached) / (1 + len(null)) <= alpha) - 1
    threshold = float(np.sort(null)[::-1][allowed]) if allowed >= 0 else np.inf
    valleys = find_valleys(scan, threshold)
    by_cut = {}
    for valley in sorted(valleys, key=lambda valley: valley.score):
        gap = describe_gap(scan, valley, tally, null)
        by_cut[gap.location] = gap
    gaps = [by_cut[cut] for cut in sorted(by_cut)]
    runner_up = next_valley(scan, valleys, threshold)
    candidate = None if runner_up is None else describe_gap(scan, runner_up, tally, null)
    if len(tally.values) < 3 or (candidate and candidate.location in by_cut):
        candidate = None
    spread = scan.spread
    return ModeAnalysis(
        n=tally.n,
        n_missing=tally.n_missing,
        statistic=scan.statistic,
        pvalue=sampled_pvalue(null, scan.statistic),
        alpha=alpha,
        n_resamples=len(null),
        modes=describe_modes(scan, gaps, tally),
        gaps=tuple(gaps),
        candidate_gap=candidate,
        piles=spread.piles,
        resolution=spread.resolution,
        favoured=spread.favoured,
        n_effective=spread.n,
        log=bool(log),
        tally=tally,
        resampling=resampling,
    )
