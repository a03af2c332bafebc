"""All the runs tests of one sequence, with the answer in words."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ..base.options import level
from ..base.results import Analysis, HypothesisTest, bulky
from ..base.seeds import Seed, generator
from ..base.wording import counted, number, pvalue_phrase
from .counts import RunCountResult, count_runs
from .longest import LongestRunResult, judge_longest_run
from .markov import fit_chain
from .phases import up_down_test, wallis_moore_test
from .symbols import MOST_LEVELS, Bins, Cutoff, are_measurements, encode, numeric_levels, split_note


@dataclass(frozen=True)
class RunsAnalysis(Analysis):
    """The tests of a sequence's order.

    Attributes
    ----------
    summary : str
        The answer in a sentence or two.
    pvalue : float
        Of the verdict on the order.
    tests : mapping
        Every test by name.
    run_count, longest_run : RunCountResult, LongestRunResult
        The two of them that every sequence gets.
    n, alpha : int, float
        The length of the sequence, and the level.
    cutoff : float or None
        Where numbers were split, if they were.
    counts : mapping
        Each symbol's number of copies.
    codes, streak_start : ndarray, int
        The sequence as places in `counts`, and where its longest run begins.
    notes : list of str
        How the input was taken.
    """

    n: int
    alpha: float
    cutoff: float | None
    counts: Mapping[Hashable, int]
    tests: Mapping[str, HypothesisTest]
    codes: NDArray[np.integer] = bulky()
    streak_start: int = bulky()  # where the longest run begins in `codes`
    notes: list[str] = field(default_factory=list)

    derived = ("summary", "pvalue")

    @property
    def pvalue(self) -> float:
        """Of the verdict on the order. With two counts of runs, twice the smaller of theirs."""
        counts = self._run_counts()
        return min(1.0, len(counts) * min(test.pvalue for test in counts))

    def _run_counts(self) -> list[RunCountResult]:
        names = "median_run_count", "run_count"
        return [cast(RunCountResult, self.tests[name]) for name in names if name in self.tests]

    @property
    def run_count(self) -> RunCountResult:
        return cast(RunCountResult, self.tests["run_count"])

    @property
    def longest_run(self) -> LongestRunResult:
        return cast(LongestRunResult, self.tests["longest_run"])

    @property
    def summary(self) -> str:
        runs, streak = self.run_count, self.longest_run
        what = f"of {streak.symbol!r}"
        if self.cutoff is not None:
            what = f"{streak.symbol} {number(self.cutoff)}"
        if runs.statistic == 1:
            same = "the same" if self.cutoff is None else f"on one side of {number(self.cutoff)}"
            return f"All {self.n:,} values are {same}, so there is no order to test."
        verdict = "No evidence against a random order"
        counts = self._run_counts()
        # A shift in level outranks the way that codes follow each other within it.
        runs = next(
            (test for test in counts if len(counts) * test.pvalue <= self.alpha),
            min(counts, key=lambda test: test.pvalue),
        )
        about = "" if runs is self.run_count else f" about the median, {number(runs.cutoff)},"
        evidence = pvalue_phrase(min(1.0, len(counts) * runs.pvalue))
        if self.pvalue <= self.alpha:
            verdict = "The order does not look random: it " + (
                "clumps" if runs.statistic < runs.expected else "alternates"
            )
        surprise = "surprising" if streak.pvalue <= self.alpha else "not surprising"
        return (
            f"{verdict}, with {counted(int(runs.statistic), 'run')}{about} where chance gives "
            f"about {runs.expected:,.0f} ({evidence}). The longest streak, "
            f"{streak.statistic:,} {what}, is {surprise} ({pvalue_phrase(streak.pvalue)})."
        )

    def records(self) -> list[dict[str, Any]]:
        return [
            {"test": name, "statistic": test.statistic, "pvalue": test.pvalue}
            for name, test in self.tests.items()
        ]


def analyze_runs(
    symbols: Any,
    *,
    cutoff: Cutoff = None,
    bins: Bins = None,
    equal: str = "above",
    order: int | str = 0,
    symbol: Hashable = None,
    alpha: float = 0.05,
    rng: Seed = None,
    nan_policy: str = "raise",
) -> RunsAnalysis:
    """Say whether a sequence's order looks random, and how surprising its longest streak is.

    Measurements, and any numbers with more than ten levels, are split at their median unless
    `cutoff` or `bins` says otherwise. Split numbers also get `up_down_test` and
    `wallis_moore_test`. Numeric codes are tested as symbols and about their median too.

    Parameters
    ----------
    symbols : array-like or str
        Any hashable symbols, or numbers, in order.
    cutoff, bins, equal : optional
        As in `run_count_test`.
    order, symbol : optional
        As in `longest_run_test`.
    alpha : float
        The level at which the sentence calls an order not random, or a streak surprising.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random numbers.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out. Indices still refer to the input.

    Returns
    -------
    RunsAnalysis
        The verdict, and each test.

    References
    ----------
    .. [1] G. Kreider, "Runs and Bootstrap Tests For Signal Feature Significance".
    .. [2] I. Kaplansky and J. Riordan, "Multiple Matching and Runs by the Symbolic Method", Annals
           of Mathematical Statistics 16, 272-277, 1945.

    Examples
    --------
    >>> analyze_runs(("W" * 25 + "L" * 25) * 2).longest_run.statistic
    25
    """
    alpha, stream = level(alpha), generator(rng)
    symbols = list(symbols) if isinstance(symbols, Iterator) else symbols
    levels, size = numeric_levels(symbols if cutoff is None and bins is None else ())
    is_measured = len(levels) > MOST_LEVELS or (
        isinstance(symbol, str | None) and are_measurements(levels, size)
    )
    cutoff = "median" if is_measured else cutoff
    encoded = encode(symbols, cutoff=cutoff, bins=bins, equal=equal, nan_policy=nan_policy)
    n = len(encoded.codes)
    streak = judge_longest_run(encoded, fit_chain(encoded, order), symbol)
    tests: dict[str, HypothesisTest] = {
        "run_count": count_runs(encoded, method="auto", alternative="two-sided"),
        "longest_run": streak,
    }
    notes = [split_note(encoded)] if is_measured else []
    if len(levels) > 2 and not is_measured:
        side = "above" if equal == "drop" else equal  # dropping might leave nothing to test
        halves = encode(symbols, cutoff="median", equal=side, nan_policy=nan_policy)
        tests["median_run_count"] = count_runs(halves, method="auto", alternative="two-sided")
        notes.append(
            "The numbers were tested as codes and about their median; the verdict's p-value "
            "allows for both."
        )
    if (cutoff is not None or bins is not None) and n >= 6:
        shuffles = 9999 if n <= 10_000 else 999
        for name, test in (("up_down", up_down_test), ("wallis_moore", wallis_moore_test)):
            tests[name] = test(symbols, n_resamples=shuffles, rng=stream, nan_policy=nan_policy)
    counts = dict(zip(encoded.alphabet, encoded.counts().tolist(), strict=True))
    start = streak.start or 0
    if encoded.positions is not None:
        start = int(encoded.positions.searchsorted(start))
    return RunsAnalysis(
        n=n,
        alpha=alpha,
        cutoff=encoded.cutoff,
        counts=counts,
        tests=tests,
        codes=encoded.codes,
        streak_start=start,
        notes=notes,
    )
