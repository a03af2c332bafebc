"""Populations that anyone can see, splits, and shares. Usage: populations.py [SAMPLES]"""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from cuts import VALLEYS, draw, lowest_point
from numpy import r_, repeat
from numpy.random import Generator
from shapes import ONE_MODE, Floats
from study import print_table
from study import repeat as mean_of

import antimode as am

Draw = Callable[[Generator], Floats]
Check = Callable[[am.ModeAnalysis], bool]


def has_main(count: int) -> Check:
    return lambda found: found.main.n_modes == count


def kmers(r: Generator) -> Floats:
    peaks = r_[r.normal(41, 10, 45_000), r.normal(83, 17, 55_000)]
    return r_[r.exponential(3, 880_000), peaks, r.exponential(200, 20_000)].round()


def jittered_grid(r: Generator) -> Floats:
    return r.normal(repeat([0, 14], 2000), 2).round() + r.normal(0, 0.06, 4000)


def floored(r: Generator) -> Floats:
    return np.maximum(r.normal(1, 1, 5000), 0).round(2)


CASES: dict[str, tuple[Draw, Check]] = {
    "40 far from 9,960: two": (
        lambda r: r_[r.normal(0, 1, 9000), r.normal(2, 2, 960), r.normal(30, 2, 40)],
        lambda found: found.main.n_modes == 2 and 8 < found.best_cut.location < 28,
    ),
    "k-mer counts, 88 % of them errors: three": (kmers, has_main(3)),
    "a shallow valley in 110,000: two": (
        lambda r: r_[r.normal(0, 1, 50_000), r.normal(3, 1.3, 60_000)],
        has_main(2),
    ),
    "two humps on a jittered grid: two": (jittered_grid, has_main(2)),
    "five narrow modes, three of them close: five": (
        lambda r: r.normal(repeat([1400, 2100, 2800, 7500, 32_000], [200, 200, 175, 25, 24]), 5),
        has_main(5),
    ),
    "a ladder of twelve: twelve": (
        lambda r: r.normal(repeat(20 * np.arange(12), 50)),
        has_main(12),
    ),
    "three spikes: said to be taken for rounding": (
        lambda r: r_[
            r.choice([150, 160, 170], 650, p=[0.33, 0.58, 0.09]), r.normal(160, 7, 350).round()
        ],
        lambda found: "taken for rounding" in found.summary,
    ),
    "3 far from 97: two": (lambda r: r.normal([1e4] * 97 + [60] * 3, 3), has_main(2)),
    "3 far from 7: two": (lambda r: r.normal([160] * 7 + [60] * 3, 1), has_main(2)),
    "10 at 6 deviations from 190: a gap, or named": (
        lambda r: r.normal(repeat([0, 6], [190, 10])),
        lambda found: (
            (found.main.n_modes == 2 or "values lie apart, above" in found.summary)
            and 1.5 < found.best_cut.location < 5.5
        ),
    ),
    "skewed, with a long valley: a hint": (
        lambda r: r_[
            r.lognormal(1.8, 0.6, 1050), r.lognormal(4.6, 0.6, 600), r.normal(150, 12, 300)
        ],
        lambda found: found.better_scale == "log",
    ),
    "a floor at 0: no hint": (floored, lambda found: found.better_scale is None),
    "the same times 100: no hint": (
        lambda r: 100 * floored(r),
        lambda found: found.better_scale is None,
    ),
    "five groups of 5: split without error": (
        lambda r: r.normal(repeat(20 * np.arange(5), 5), 1.5),
        lambda found: [mode.count for mode in found.split(5).modes] == [5] * 5,
    ),
    "two of 100, 2 apart: split within 0.5 of the middle": (
        lambda r: r.normal(repeat([0, 2], 100)),
        lambda found: abs(found.split(2).gaps[0].location - 1) < 0.5,
    ),
}
ONE_POPULATION = ("normal", "exponential", "lognormal", "Student 3")


def right_share(name: str, samples: int, jobs: int = -1) -> float:
    make, check = CASES[name]
    return mean_of(lambda r: check(am.find_modes(make(r), rng=r, workers=1)), name, samples, jobs)


def said_apart(name: str, n: int, rng: Generator) -> bool:
    x = ONE_MODE[name](rng, n)
    return "apart" in am.find_modes(x, n_resamples=199, rng=rng, workers=1).summary


def share_is_covered(name: str, rng: Generator) -> bool:
    """The truth is the share below the density's lowest point."""
    mixture, low, high = VALLEYS[name]
    truth = sum(part * law.cdf(lowest_point(mixture, low, high)) for part, law in mixture)
    found = am.find_modes(draw(mixture, 1000, rng), n_resamples=199, rng=rng, workers=1)
    ends = found.split(2).modes[0].share_interval()
    return ends.low <= truth <= ends.high


def unequal_rows(kind: str, rng: Generator) -> dict[str, Any]:
    """Of 1,000 rows, 30 % by weight are of a kind that lies 10 deviations below the rest."""
    is_low, options = rng.random(1000) < 0.3, {}
    if kind == "weights":
        options = {"weights": rng.lognormal(0, 0.8, 1000)}
    elif kind == "subjects":
        is_low, options = repeat(is_low[:40], 25), {"subjects": np.arange(1000) // 25}
    elif kind == "series":
        is_low, options = is_low[np.cumsum(rng.random(1000) < 0.1)], {"series": True}
    return {"x": rng.normal(10.0 * ~is_low), **options}


def weighted_share_is_covered(kind: str, rng: Generator) -> bool:
    found = am.find_modes(**unequal_rows(kind, rng), n_resamples=99, rng=rng, workers=1)
    ends = found.split(2).modes[0].share_interval()
    return ends.low <= 0.3 <= ends.high


def main(samples: int) -> None:
    print_table(["sample: answer", "right"], ([k, right_share(k, samples)] for k in CASES))
    sizes = (50, 300, 3000)
    print_table(
        ["said to lie apart", *(f"{n:,}" for n in sizes)],
        (
            [k, *(mean_of(partial(said_apart, k, n), f"{k} {n}", 2 * samples) for n in sizes)]
            for k in ONE_POPULATION
        ),
    )
    trials = {name: partial(share_is_covered, name) for name in VALLEYS}
    trials |= {k: partial(weighted_share_is_covered, k) for k in ("weights", "subjects", "series")}
    rows = ([name, mean_of(trial, f"share {name}", 2 * samples)] for name, trial in trials.items())
    print_table(["1,000 values", "the share is covered"], rows)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
