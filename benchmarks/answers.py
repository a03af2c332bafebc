"""The time up to the answer that is printed, beside a peer's: warm, on one thread, in turns.

Usage: answers.py [peers] [threads] [columns] [recorded]
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from shapes import Floats, normals
from signals import PEERS, REAL
from speed import seconds
from study import print_table

import antimode as am

PAIR = normals([1, 1], [0, 5], [1, 1])
Work = Callable[[], Any]


def printed(analyze: Callable[..., Any], data: Any, **options: Any) -> Work:
    return lambda: str(analyze(data, rng=0, **options))


def in_turns(works: list[Work], budget: float = 1) -> Floats:
    """The quickest time of each. A shared machine's speed drifts, so they take turns."""
    return np.array([[seconds(work, budget / 3) for work in works] for _ in range(3)]).min(axis=0)


def pairs_among_normals(rows: int, columns: int) -> Floats:
    """Every tenth column is two normals 5 deviations apart."""
    rng = np.random.default_rng(1)
    table = rng.normal(size=(rows, columns))
    table[:, ::10] += 5 * rng.integers(2, size=table[:, ::10].shape)
    return table


def peers() -> Iterator[tuple[str, str, Work, Work]]:
    import diptest

    rng = np.random.default_rng(0)
    few, many, table = PAIR(rng, 300), PAIR(rng, 10**6), pairs_among_normals(300, 2000)
    dip = partial(diptest.diptest, boot_pval=True, n_boot=999, n_threads=1)
    yield (
        "`modality_test`, 300 values, two normals 5 apart",
        "diptest, 999 resamples",
        printed(am.modality_test, few, workers=1),
        partial(dip, few),
    )
    yield (
        "`find_modes`, a million values of that pair",
        "`diptest.dipstat`",
        printed(am.find_modes, many, workers=1),
        partial(diptest.dipstat, many),
    )
    if REAL.exists():
        y = pd.read_csv(REAL / "series/pottery.csv")["value"].to_numpy()
        yield (
            "`analyze_signal`, a gamma spectrum of 16,384 channels",
            "`find_peaks_cwt`, widths 1 to 30",
            printed(am.analyze_signal, y, workers=1),
            partial(PEERS["find_peaks_cwt"], y),
        )
    exact = rng.normal(size=10**6)
    yield (
        "`analyze_runs`, a million normal values rounded to 0.001",
        "the same values unrounded",
        printed(am.analyze_runs, exact.round(3)),
        printed(am.analyze_runs, exact),
    )
    yield (
        "`screen`, 2,000 columns of 300, a tenth of them such pairs",
        "diptest, 999 resamples, on each",
        printed(am.screen, table, workers=1),
        lambda: [dip(column) for column in table.T],
    )


def beside_peers() -> Iterator[list[str]]:
    for name, peer, *works in peers():
        ours, theirs = in_turns(works)
        yield [name, peer, f"{ours / theirs:.2f}", f"{ours:.3g}"]


if __name__ == "__main__":
    parts = sys.argv[1:] or ["peers", "threads", "columns", "recorded"]
    if "peers" in parts:
        print_table(["work", "peer", "time ÷ the peer's", "seconds"], beside_peers())
