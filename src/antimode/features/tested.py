"""Running the paper's tests on each of a signal's features."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..base.options import one_of, resample_count
from ..base.pvalues import TIE_WEIGHTS, Resampling
from ..base.results import HypothesisTest
from ..base.rounding import Trace
from ..base.seeds import Seed
from ..runs.counts import count_runs
from ..runs.longest import judge_longest_run
from ..runs.markov import fit_chain
from ..runs.symbols import Symbols
from .bootstrap import BOOTSTRAPS, bootstrap, measured_span
from .detectors import Detectors
from .flats import Flat
from .peaks import Peak
from .permutation import PERMUTATIONS, permute_runs

SIGNS = (-1, 0, 1)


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
        pvalues = {f"p_{name}": test.pvalue for name, test in known.pop("tests").items()}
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
    ) -> tuple[tuple[TestedPeak, ...], tuple[TestedFlat, ...]]:
        """`locate` maps indices to the user's units. Without `runs`, only the bootstrap is run."""
        spans = [measured_span(peak) for peak in peaks], [(f.start, f.stop) for f in levels]
        heights = bootstrap(trace, pool, *spans, self.bootstraps, self.ties)
        tests: list[dict[str, HypothesisTest]] = [{"bootstrap": test} for test in heights]
        if runs and peaks:
            signs = trace.signs()
            judge = self._runs_tests(signs)
            for index, peak in enumerate(peaks):
                tests[index] = judge(signs[peak.start : peak.stop - 1].tobytes()) | tests[index]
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

    def _runs_tests(self, signs: NDArray[np.int8]) -> Callable[[bytes], dict[str, HypothesisTest]]:
        chain = fit_chain(Symbols(signs + 1, SIGNS), min(1, len(signs) - 1))

        # A noisy signal has many short peaks, and most share their signs with another.
        @cache
        def judge(packed: bytes) -> dict[str, HypothesisTest]:
            own = np.frombuffer(packed, dtype=np.int8)
            symbols = Symbols(own + 1, SIGNS)
            return {
                "run_count": count_runs(symbols, method="normal", alternative="less"),
                "longest_run": judge_longest_run(symbols, chain),
                "permutation": permute_runs(own, self.permutations, self.ties),
            }

        return judge
