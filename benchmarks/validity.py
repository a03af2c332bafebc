"""How often antimode and the dip test call a sample multimodal at level 0.05.

Usage: validity.py [SAMPLES] [power] [level] [count] [hard] [recorded]
"""

import sys
from typing import Any

import numpy as np
from shapes import HARD_ONE_MODE, ONE_MODE, RECORDED_TWINS, SEVERAL_MODES, Floats, Shape
from study import print_table, repeat

import antimode as am

SIZES = (50, 300, 3000)
RESAMPLES = 199


def spread_evenly(x: Floats) -> Floats:
    """Tied values spread over the smallest step, without which the dip rejects any grid."""
    values, counts = np.unique(x, return_counts=True)
    step = np.diff(values).min()
    places = np.arange(len(x)) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.repeat(values, counts) + step * ((places + 0.5) / np.repeat(counts, counts) - 0.5)


def rejection_rate(
    name: str, shape: Shape, n: int, samples: int, jobs: int = -1, level: Any = 0.05
) -> Any:
    def trial(rng: np.random.Generator) -> Any:
        x = shape(rng, n)
        return am.modality_test(x, n_resamples=RESAMPLES, rng=rng, workers=1).pvalue <= level

    return repeat(trial, f"{name} {n}", samples, jobs)


def dip_rate(name: str, shape: Shape, n: int, samples: int, spread: bool) -> float:
    """On the very samples that `rejection_rate` sees."""

    def trial(rng: np.random.Generator) -> bool:
        from diptest import diptest

        x = shape(rng, n)
        return diptest(spread_evenly(x) if spread and len(set(x)) < n else x)[1] <= 0.05

    return repeat(trial, f"{name} {n}", samples)


def compare(
    title: str, shapes: dict[str, Shape], samples: list[int], *, spread: bool
) -> list[list]:
    rows = []

    def row(name: str, shape: Shape) -> list:
        plan = list(zip(SIZES, samples, strict=True))
        ours = [rejection_rate(name, shape, *effort) for effort in plan]
        rows.append([*ours, *(dip_rate(name, shape, *effort, spread) for effort in plan)])
        return [name, *rows[-1]]

    header = [title, *(f"{who}, {n:,}" for who in ("ours", "dip") for n in SIZES)]
    print_table(header, (row(*item) for item in shapes.items()))
    return rows


def count_rates(modes: int, samples: int, jobs: int = -1) -> list[float]:
    """How often the count is right, and too high, for normals 6 deviations apart."""

    def trial(rng: np.random.Generator) -> list[bool]:
        x = rng.normal(np.repeat(6 * np.arange(modes), 200))
        found = am.find_modes(x, n_resamples=RESAMPLES, rng=rng, workers=1).n_modes
        return [found == modes, found > modes]

    return repeat(trial, f"{modes} normals", samples, jobs).tolist()


if __name__ == "__main__":
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    parts = sys.argv[2:] or ["power", "level", "count", "hard", "recorded"]
    if "power" in parts:
        rates = compare("several modes", SEVERAL_MODES, [samples] * 3, spread=True)
        print("Means:", np.mean(rates, axis=0).round(3), "\n")
    if "level" in parts:
        compare("one mode", ONE_MODE, [samples] * 3, spread=False)
    if "count" in parts:
        counted = ([str(modes), *count_rates(modes, samples)] for modes in range(1, 7))
        print_table(["normals", "count right", "too high"], counted)
    if "hard" in parts:
        compare("one mode, harder", HARD_ONE_MODE, [samples, samples, samples // 2], spread=True)
    if "recorded" in parts:
        found = ([k, rejection_rate(k, shape, 300, samples)] for k, shape in RECORDED_TWINS.items())
        print_table(["two modes, as recorded", "found at n = 300"], found)
