"""False alarms of the paper's tests and of the runs tests. Usage: levels.py [SAMPLES]"""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from shapes import Shape, normal
from study import print_table, repeat

import antimode as am

DATA: dict[str, Shape] = {
    "normal": normal(),
    "95 to 5": lambda rng, n: rng.permutation(np.arange(n) < round(0.05 * n)).astype(float),
    "chance 0.05": lambda rng, n: (rng.random(n) < 0.05).astype(float),
    "five levels": lambda rng, n: rng.integers(5, size=n).astype(float),
}
SHUFFLES = 399


def _cutoff(x: Any) -> str | None:
    return "median" if len(set(x)) > 5 else None


RUNS_TESTS: dict[str, Callable[..., Any]] = {
    "run count": lambda x, rng: am.run_count_test(x, cutoff=_cutoff(x)),
    "at the median": lambda x, rng: am.run_count_test(x, cutoff="median"),
    "longest run": lambda x, rng: am.longest_run_test(x, cutoff=_cutoff(x)),
    "up and down": partial(am.up_down_test, n_resamples=SHUFFLES),
    "Wallis–Moore": partial(am.wallis_moore_test, n_resamples=SHUFFLES),
    "two samples": lambda x, rng: am.wald_wolfowitz_test(
        *np.split(x, 2), n_resamples=SHUFFLES, rng=rng
    ),
}


def runs_levels(name: str, n: int, samples: int, jobs: int = -1, level: Any = 0.05) -> list[Any]:
    def trial(rng: np.random.Generator) -> list[Any]:
        x = DATA[name](rng, n)
        return [test(x, rng=rng).pvalue <= level for test in RUNS_TESTS.values()]

    return repeat(trial, f"{name} {n}", samples, jobs).tolist()


def verdict_level(levels: int, n: int, samples: int, jobs: int = -1, level: Any = 0.05) -> Any:
    """`analyze_runs` on numeric codes, where its `pvalue` rests on two counts of runs."""

    def trial(rng: np.random.Generator) -> Any:
        return am.analyze_runs(rng.integers(levels, size=n)).pvalue <= level

    return repeat(trial, f"{levels} codes {n}", samples, jobs)


def own_steps_pvalue(path: Any, rng: np.random.Generator) -> float:
    """The test that the paper rejects: a peak against shuffles of its own steps."""
    walks = rng.permuted(np.tile(np.diff(path), (500, 1)), axis=1).cumsum(axis=1)
    heights = np.maximum(walks.max(axis=1), 0) - np.minimum(walks[:, -1], 0)
    lead = heights - (path.max() - min(path[0], path[-1]))
    return (1 + (lead > 1e-12).sum() + (np.abs(lead) <= 1e-12).sum() / 2) / 501


def uniform_peaks(n: int, samples: int, jobs: int = -1) -> list[float]:
    """The share of interval-spacing peaks that pass: the bootstrap, then two own-step tests."""

    def trial(rng: np.random.Generator) -> list[int]:
        effort = {"n_resamples": 2000, "n_permutations": 1, "workers": 1}
        found = am.analyze_spacing(rng.random(n), rng=rng, **effort).interval
        pvalues = [
            (
                peak.tests["bootstrap"].pvalue,
                own_steps_pvalue(found.signal[peak.start : peak.stop], rng),
                own_steps_pvalue(found.signal[peak.support_start : peak.support_stop], rng)
                if peak.support_stop - peak.support_start >= 4
                else 1,
            )
            for peak in found.peaks
        ]
        return [len(pvalues), *(np.reshape(pvalues, (-1, 3)) <= 0.05).sum(axis=0)]

    peaks, *passed = repeat(trial, f"uniform {n}", samples, jobs)
    return [count / peaks for count in passed]


if __name__ == "__main__":
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 2000
    print_table(
        ["n", "bootstrap", "own steps, span", "own steps, support"],
        ([f"{n:,}", *uniform_peaks(n, samples // (1 + n // 1000))] for n in (50, 300, 3000)),
    )
    print_table(
        ["data", "n", *RUNS_TESTS],
        ([name, str(n), *runs_levels(name, n, samples)] for name in DATA for n in (30, 100, 500)),
    )
    print_table(
        ["levels", "n", "`analyze_runs`"],
        ([str(k), str(n), verdict_level(k, n, samples)] for k, n in ((3, 30), (8, 2000))),
    )
