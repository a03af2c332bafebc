"""Screenings of series: how many true findings they make, and how many false ones.

Usage: many_series.py [TABLES]
"""

import sys
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np
from joblib import parallel_config
from numpy.random import Generator
from series import g, noise
from shapes import Floats
from study import print_table

import antimode as am

N = 500  # points

Draw = Callable[[Generator], Floats]


def peaks(kind: str, deviations: tuple[float, float] = (2, 8)) -> tuple[Any, Draw, Draw]:
    """Of a height of 10, which in white noise is their snr."""

    def with_peak(rng: Generator) -> Floats:
        bell = g(rng.integers(N // 10, N - N // 10), 10, rng.uniform(*deviations), N)
        return noise(kind, bell, N)(rng)

    return am.screen_signals, noise(kind, n=N), with_peak


def builds(rng: Generator, streak: int = 0) -> Floats:
    failed, start = rng.random(N) < 0.1, rng.integers(N - streak)
    failed[start : start + streak] = True
    return failed.astype(float)


QUESTIONS: dict[str, tuple[Any, Draw, Draw]] = {
    "a bell of deviation 2 to 8 in white noise": peaks("white"),
    "a bell of deviation 1": peaks("white", (1, 1)),
    "a spike of one point": peaks("white", (0.1, 0.1)),
    "a bell in Student 3 noise": peaks("Student 3"),
    "a bell in AR(1), 0.9": peaks("AR(1), 0.9"),
    "8 failures in a row, where a tenth fail": (am.screen_runs, builds, lambda r: builds(r, 8)),
}


def discoveries(name: str, table: int, n_blank: int = 500, n_real: int = 50) -> tuple[int, int]:
    """The true findings and the false ones. The name and the table's number seed it."""
    screen, blank, real = QUESTIONS[name]
    rng = np.random.default_rng([zlib.crc32(name.encode()), table])
    columns = [draw(rng) for draw in [real] * n_real + [blank] * n_blank]
    found = [row.column for row in screen(np.transpose(columns), rng=rng).findings]
    true = sum(column < n_real for column in found)
    return true, len(found) - true


if __name__ == "__main__":
    tables, rows = int(sys.argv[1]) if sys.argv[1:] else 4, []
    with parallel_config(backend="loky"):
        for name in QUESTIONS:
            true, false = np.transpose([discoveries(name, table) for table in range(tables)])
            rate = np.mean(false / np.maximum(true + false, 1))
            found = " to ".join(map(str, sorted({true.min(), true.max()})))
            rows.append([name, found, f"{false.sum()}", rate])
    print_table(["50 of 550 series have", "found", "false, in all", "false discovery rate"], rows)
