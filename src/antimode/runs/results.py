"""The answer about a sequence."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints
from ..base.columns import Column
from ..base.results import Analysis, HypothesisTest, Result, bulky
from ..base.wording import counted, pvalue_phrase
from .counts import RunCountResult
from .lags import LagResult
from .laws import RunLaw
from .longest import LongestRunResult
from .symbols import spelt

# Of the false alarms. A pattern that anyone can see passes with the smallest share.
SHARES = {"streak": 0.4, "count": 0.4, "lag": 0.2}
PLAIN = 0.5  # the correlation from which a repeat shows in a picture


@dataclass(frozen=True, kw_only=True)
class Streak(Result):
    """Values in a row that are the same, or that rise or fall.

    Attributes
    ----------
    kind : {"same", "rise", "fall"}
        What the values do.
    symbol : object
        The symbol that they share, which for the side of a cutoff is "above" or "below". None for
        a rise or a fall.
    start, stop, length : int
        It spans `symbols[start:stop]`, and has `length` values that are not missing.
    low, high : object
        Its two ends on `x`.
    adjusted_pvalue : float
        The chance of a streak as rare, anywhere and of any symbol or kind.
    """

    kind: str
    symbol: Hashable
    start: int
    stop: int
    length: int
    low: Any
    high: Any
    adjusted_pvalue: float


@dataclass(frozen=True)
class RunsAnalysis(Analysis):
    """The tests of a sequence's order.

    Attributes
    ----------
    summary : str
        The answer in a sentence or two.
    overall_pvalue : float
        Of the verdict on the order, which joins the run count, the streaks and every lag.
    pvalue : float
        Of the run count alone.
    streaks : tuple of Streak
        The surprising ones, the most surprising first. There are none unless the verdict is that
        the order is not random.
    tests : mapping
        Every test by name.
    run_count, longest_run : RunCountResult, LongestRunResult
        The two of them that every sequence gets.
    n, alpha : int, float
        The length of the sequence, and the level.
    cutoff : float, time or None
        Where numbers or times were split, if they were.
    probabilities : mapping or None
        The odds of each symbol, if they were given.
    counts : mapping
        Each symbol's number of copies.
    codes, streak_start : ndarray, int
        The sequence as places in `counts`, and where its longest run begins.
    notes : list of str
        How the input was taken.
    """

    n: int
    alpha: float
    cutoff: Any
    counts: Mapping[Hashable, int]
    tests: Mapping[str, HypothesisTest]
    codes: NDArray[np.integer] = bulky()
    streak_start: int = bulky()  # where the longest run begins in `codes`
    notes: list[str] = field(default_factory=list)
    streaks: tuple[Streak, ...] = ()
    probabilities: Mapping[Hashable, float] | None = None
    _rarest: Streak | None = bulky(default=None)  # surprising or not
    _rarest_law: RunLaw | None = bulky(default=None)  # of the longest run of that one's symbol
    _values: Floats | None = bulky(default=None)  # beside `codes`, if they stand for numbers
    _positions: Ints | None = bulky(default=None)  # of `codes` in the input, if any is left out
    _places: Column | None = bulky(default=None)

    derived = ("summary", "pvalue", "overall_pvalue")

    @property
    def overall_pvalue(self) -> float:
        """Of the verdict on the order. Each kind of evidence has its share of the false alarms."""
        return min(1.0, *(pvalue / SHARES[kind] for kind, pvalue in self._evidence.items()))

    @property
    def _evidence(self) -> dict[str, float]:
        return {
            "count": self.pvalue,
            "streak": self._rarest.adjusted_pvalue if self._rarest else 1.0,
            "lag": self.tests["lag"].pvalue if "lag" in self.tests else 1.0,
        }

    @property
    def pvalue(self) -> float:
        """Of the run count. With two counts of runs, twice the smaller of theirs."""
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
        if self.overall_pvalue > self.alpha:
            return self._no_evidence()
        words = {
            "count": self._runs_clause,
            "streak": self._streaks_clause,
            "lag": self._lag_clause,
        }
        first, *others = (words[kind]() for kind in self._reasons())
        also = f" Also, {'; and '.join(others)}." if others else ""
        return f"The order does not look random: {first}.{also}"

    @property
    def _reason(self) -> str:
        """In a few words, why the order does not look random."""
        kind = self._reasons()[0]
        if self.streaks and kind != "lag":  # a streak says where, which a count of runs does not
            streak = self.streaks[0]
            return f"{self.describe(streak)} from {spelt(streak.low)}"
        clause = self._lag_clause() if kind == "lag" else self._runs_clause().partition(",")[0]
        return clause.partition(" (")[0].removeprefix("it ")

    def _reasons(self) -> list[str]:
        """The strongest first, and none that only follows from another."""
        ranked = sorted(SHARES, key=lambda kind: self._evidence[kind] / SHARES[kind])
        kinds = [kind for kind in ranked if self._evidence[kind] <= self.alpha]
        if "streak" in kinds and self.streaks[0].length == self.n:
            return ["streak"]
        if "lag" not in kinds:
            return kinds
        lag, others = cast(LagResult, self.tests["lag"]), [k for k in kinds if k != "lag"]
        # Clumps and alternation show at every lag, but runs and streaks say so more simply.
        if lag.lag == 1 or (lag.lag == 2 if lag.repeats else lag.statistic > 0):
            return others if "count" in kinds else [*others, "lag"]
        is_plain = lag.repeats and lag.statistic >= PLAIN
        return [kind for kind in kinds if kind != "count" or not is_plain]

    def _no_evidence(self) -> str:
        if self.run_count.statistic == 1 and not self.probabilities:
            same = "the same" if self.cutoff is None else f"on one side of {spelt(self.cutoff)}"
            return f"All {self.n:,} values are {same}, so there is no order to test."
        text = f"No evidence against a random order ({pvalue_phrase(self.overall_pvalue)})."
        text += f" It has {self._runs(self.run_count)}"
        if (streak := self._rarest) and streak.length > 1:
            text += f", and its least likely streak is {self.describe(streak)}"
        return f"{text}."

    def _runs(self, runs: RunCountResult) -> str:
        about = "" if runs is self.run_count else f" about the median, {spelt(runs.cutoff)},"
        count = counted(int(runs.statistic), "run")
        return f"{count}{about} where chance gives about {runs.expected:,.0f}"

    def _runs_clause(self) -> str:
        counts = self._run_counts()
        # A shift in level outranks the way that codes follow each other within it.
        runs = next(test for test in counts if len(counts) * test.pvalue <= self.alpha)
        way = "clumps" if runs.statistic < runs.expected else "alternates"
        return f"it {way}, with {self._runs(runs)} ({pvalue_phrase(len(counts) * runs.pvalue)})"

    def _streaks_clause(self) -> str:
        streak = cast(Streak, self._rarest)
        evidence = pvalue_phrase(streak.adjusted_pvalue)
        if streak.kind != "same" and streak.length == self.n:
            return f"it {streak.kind}s throughout ({evidence})"
        place = f"from {spelt(streak.low)} to {spelt(streak.high)}"
        if self._places is None:
            place = f"at positions {streak.low} to {streak.high}"
        text = f"the streak {place}, {self.describe(streak)}, is surprising ({evidence})"
        others = len(self.streaks) - 1
        return text + (
            f", as {'is' if others == 1 else 'are'} {others:,} more" if others > 0 else ""
        )

    def _lag_clause(self) -> str:
        test = cast(LagResult, self.tests["lag"])
        evidence = pvalue_phrase(test.pvalue)
        if test.repeats:
            verb = "repeats" if test.statistic >= 0.9 else "tends to repeat"
            return f"it {verb} every {test.lag:,} values ({evidence})"
        pairs = "neighbours" if test.lag == 1 else f"values that lie {test.lag:,} apart"
        return f"{pairs} tend to {'be alike' if test.statistic > 0 else 'differ'} ({evidence})"

    def describe(self, streak: Streak) -> str:
        """A streak in words, such as "9 of 'fail'"."""
        if streak.kind != "same":
            return f"{streak.length:,} {'rising' if streak.kind == 'rise' else 'falling'} values"
        cutoff = self._run_counts()[0].cutoff
        if cutoff is not None and streak.symbol in ("above", "below"):
            return f"{streak.length:,} {streak.symbol} {spelt(cutoff)}"
        name = (
            repr(streak.symbol) if isinstance(streak.symbol, str) else f"the value {streak.symbol}"
        )
        return f"{streak.length:,} of {name}"

    def records(self) -> list[dict[str, Any]]:
        return [
            {"test": name, "statistic": test.statistic, "pvalue": test.pvalue}
            for name, test in self.tests.items()
        ]
