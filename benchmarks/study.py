"""What the studies share: seeded repetition over all cores, and Markdown tables."""

import zlib
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from scipy.stats import binom


def repeat(
    trial: Callable[[np.random.Generator], Any], name: str, samples: int, jobs: int = -1
) -> Any:
    """The mean outcome of `trial`. The row's name seeds it, so that no seed is picked."""

    def run(indices: range) -> list[Any]:
        return [trial(np.random.default_rng([zlib.crc32(name.encode()), i])) for i in indices]

    parts = Parallel(jobs)(delayed(run)(range(first, samples, 4)) for first in range(4))
    return np.mean([outcome for part in parts for outcome in part], axis=0)


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        cells = (cell if isinstance(cell, str) else f"{cell:.3f}" for cell in row)
        print("| " + " | ".join(cells) + " |", flush=True)
    print()


def most(rate: float, samples: int) -> float:
    """The share that a true `rate` stays under 999 times in 1,000, so that no seed is picked."""
    return binom.ppf(0.999, samples, rate) / samples


def least(rate: float, samples: int) -> float:
    return binom.ppf(0.001, samples, rate) / samples
