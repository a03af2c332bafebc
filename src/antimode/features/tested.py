"""Running the paper's tests on each of a signal's features."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..base.laziness import cached_property, deferring, later
from ..base.options import one_of, resample_count
from ..base.pvalues import TIE_WEIGHTS, Resampling
from ..base.results import HypothesisTest
from ..base.rounding import Trace
from ..base.seeds import Seed
from ..runs.counts import count_runs
from ..runs.longest import judge_longest_run
from ..runs.markov import MarkovChain, fit_chain
from ..runs.symbols import Symbols
from .bootstrap import BOOTSTRAPS, bootstrap, measured_span
from .detectors import Detectors
from .flats import Flat
from .peaks import Peak
from .permutation import PERMUTATIONS, permute_runs

SIGNS = (-1, 0, 1)


@deferring("tests")
@dataclass(frozen=True)
class Finding:
    """Where a feature lies in the user's units, and its tests.

    Each of `tests` stands alone. `adjusted_pvalue` allows for the search and decides
    `significant`; only `analyze_signal` sets the two.
    """

    location: Any
    low: Any
    high: Any
    tests: Mapping[str, HypothesisTest]
    adjusted_pvalue: float | None = None
    significant: bool | None = None

    def record(self, kind: str) -> dict[str, Any]:
        """A row for a data frame."""
        known = {name: value for name, value in vars(self).items() if value is not None}
        del known["tests"]
        pvalues = {f"p_{name}": test.pvalue for name, test in self.tests.items()}
        return {"kind": kind, **known, **pvalues}


@dataclass(frozen=True)
class TestedPeak(Finding, Peak):
    """A `Peak` with its place and its tests.

    Attributes
    ----------
    location, low, high : float or datetime
        Its centre and its two ends, in the data's units or on `x`.
    tests : mapping
        The paper's tests by name. Each judges the feature alone, with no allowance for the search.
        Those of a series run when they are first read.
    adjusted_pvalue : float or None
        The p-value that allows for the search. Only `analyze_signal` sets it.
    significant : bool or None
        Whether that is at most `alpha`.
    """

    __test__ = False  # not for pytest to collect


@dataclass(frozen=True)
class TestedFlat(Finding, Flat):
    """A `Flat` with its place and its tests.

    Attributes
    ----------
    location, low, high : float or datetime
        Its centre and its two ends, in the data's units or on `x`.
    tests : mapping
        The paper's tests by name. Each judges the feature alone, with no allowance for the search.
        Those of a series run when they are first read.
    adjusted_pvalue : float or None
        The p-value that allows for the search. Only `analyze_signal` sets it.
    significant : bool or None
        Whether that is at most `alpha`.
    """

    __test__ = False


@dataclass(frozen=True)
class Search:
    """The rules for finding features and the effort spent on testing them."""

    detectors: Detectors
    bootstraps: Resampling
    permutations: Resampling
    ties: str

    @classmethod
    def of(
        cls,
        detectors: Detectors,
        rng: Seed,
        workers: int | None,
        n_resamples: int = BOOTSTRAPS,
        n_permutations: int = PERMUTATIONS,
        ties: str = "half",
    ) -> "Search":
        bootstraps = Resampling.of(n_resamples, rng, workers, least=1)
        orders = resample_count("n_permutations", n_permutations, 1)
        permutations = replace(bootstraps, n_resamples=orders)
        return cls(detectors, bootstraps, permutations, one_of("ties", ties, TIE_WEIGHTS))

    def test(
        self,
        trace: Trace,
        pool: Floats,
        peaks: list[Peak],
        levels: list[Flat],
        locate: Callable[[Floats], list[Any]],
        *,
        runs: bool = True,
        deferred: bool = False,
    ) -> tuple[tuple[TestedPeak, ...], tuple[TestedFlat, ...]]:
        """`locate` maps indices to the user's units. Without `runs`, only the bootstrap is run.

        Tests that are `deferred` run when one is first read, so nobody may change the arrays.
        """
        battery = _Battery(self, trace, pool, peaks, levels, runs)
        tests = [
            later(_Battery.of_feature, battery, index) if deferred else battery.of_feature(index)
            for index in range(len(peaks) + len(levels))
        ]
        marks: list[tuple[float, ...]] = [(peak.index, peak.start, peak.stop - 1) for peak in peaks]
        marks += [((flat.start + flat.stop - 1) / 2, flat.start, flat.stop - 1) for flat in levels]
        places = iter(locate(np.array(marks, dtype=float).ravel()))
        findings = (
            {"location": next(places), "low": next(places), "high": next(places), "tests": found}
            for found in tests
        )
        return (
            tuple(TestedPeak(**vars(peak), **next(findings)) for peak in peaks),
            tuple(TestedFlat(**vars(flat), **next(findings)) for flat in levels),
        )


@dataclass(frozen=True)
class _Battery:
    """The tests of one signal's peaks and then its flats, which all share one set of walks."""

    search: Search
    trace: Trace
    pool: Floats
    peaks: list[Peak]
    levels: list[Flat]
    runs: bool
    # A noisy signal has many short peaks, and most share their signs with another.
    _by_signs: dict[bytes, dict[str, HypothesisTest]] = field(default_factory=dict)

    def of_feature(self, index: int) -> dict[str, HypothesisTest]:
        has_runs = self.runs and index < len(self.peaks)
        runs = self._runs_tests(self.peaks[index]) if has_runs else {}
        return runs | {"bootstrap": self._heights[index]}

    @cached_property
    def _heights(self) -> Sequence[HypothesisTest]:
        spans = [*map(measured_span, self.peaks)], [(f.start, f.stop) for f in self.levels]
        return bootstrap(self.trace, self.pool, *spans, self.search.bootstraps, self.search.ties)

    @cached_property
    def _signs(self) -> NDArray[np.int8]:
        return self.trace.signs()

    @cached_property
    def _chain(self) -> MarkovChain:
        return fit_chain(Symbols(self._signs + 1, SIGNS), min(1, len(self._signs) - 1))

    def _runs_tests(self, peak: Peak) -> dict[str, HypothesisTest]:
        own = self._signs[peak.start : peak.stop - 1]
        if (key := own.tobytes()) not in self._by_signs:
            symbols = Symbols(own + 1, SIGNS)
            self._by_signs[key] = {
                "run_count": count_runs(symbols, method="normal", alternative="less"),
                "longest_run": judge_longest_run(symbols, self._chain),
                "permutation": permute_runs(own, self.search.permutations, self.search.ties),
            }
        return self._by_signs[key]
