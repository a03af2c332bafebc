"""Main modes and the depth of gaps. Usage: main_modes.py [SAMPLES] [FOLDER OF LABELLED COLUMNS]"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import stats
from shapes import SEVERAL_MODES, normals
from study import print_table, repeat

import antimode as am

PLAIN_TO_SEE = ("twins", "lopsided", "small and far", "triplets")
SIZES = (300, 3000, 100_000)
# The weights, means and deviations of two normals.
PAIRS = {
    "equal, 2.5 apart": ([0.5, 0.5], [0, 2.5], [1, 1]),
    "equal, 3 apart": ([0.5, 0.5], [0, 3], [1, 1]),
    "equal, 4 apart": ([0.5, 0.5], [0, 4], [1, 1]),
    "a fifth, 5 apart": ([0.8, 0.2], [0, 5], [1, 1]),
}


def kept_share(name: str, n: int, samples: int, jobs: int = -1) -> float:
    """Of the samples that the verdict rejects, the share that has a main gap."""

    def trial(rng: Generator) -> list[bool]:
        found = am.find_modes(SEVERAL_MODES[name](rng, n), n_resamples=199, rng=rng, workers=1)
        return [found.n_modes > 1, found.main.n_modes > 1]

    rejected, kept = repeat(trial, f"main {name} {n}", samples, jobs)
    return kept / rejected


def true_depth(name: str) -> float:
    weights, means, scales = PAIRS[name]
    density = stats.norm.pdf(np.linspace(*means, 2001)[:, None], means, scales) @ weights
    slopes = np.diff(density)
    floor = 1 + int(np.argmax((slopes[:-1] < 0) & (slopes[1:] >= 0)))
    return 1 - density[floor] / min(density[:floor].max(), density[floor:].max())


def mean_depth(name: str, n: int, samples: int, jobs: int = -1) -> float:
    """Of the best gap, whether or not it passes."""

    def trial(rng: Generator) -> float:
        found = am.find_modes(normals(*PAIRS[name])(rng, n), n_resamples=99, rng=rng, workers=1)
        return min(found.gaps or [found.candidate_gap], key=lambda gap: gap.pvalue).depth

    return repeat(trial, f"depth {name} {n}", samples, jobs)


def column_results(folder: Path) -> Iterator[tuple[str, bool, bool]]:
    """Whether all the modes, and the main ones, agree with each column's label."""
    for label in json.loads((folder / "labels.json").read_text("utf-8")):
        found = am.find_modes(pd.read_csv(folder / label["file"])[label["column"]], rng=0)
        whole, main = (
            result.n_modes <= label["most_modes"]
            and all(any(a <= gap.location <= b for gap in result.gaps) for a, b in label["cuts"])
            for result in (found, found.main)
        )
        yield label["source"], whole, main


if __name__ == "__main__":
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    plan = list(zip(SIZES, (samples, samples // 4, samples // 20), strict=True))
    sizes = [f"{n:,}" for n in SIZES]
    rows = ([name, *(kept_share(name, *cell) for cell in plan)] for name in PLAIN_TO_SEE)
    print_table(["kept as main", *sizes], rows)
    rows = ([k, true_depth(k), *(mean_depth(k, *cell) for cell in plan)] for k in PAIRS)
    print_table(["depth", "true", *sizes], rows)
    for folder in sys.argv[2:]:
        names, whole, main = zip(*column_results(Path(folder)), strict=True)
        missed = [name for name, is_right in zip(names, main, strict=True) if not is_right]
        print(f"Right of {len(names)}: all modes {sum(whole)}, main {sum(main)}; missed {missed}")
