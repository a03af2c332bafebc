"""The time up to the answer that is printed, beside a peer's: warm, on one thread, in turns.

Usage: answers.py [peers] [workers] [columns] [recorded]
"""

import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from joblib import parallel_config
from shapes import Floats, normals
from signals import PEERS, REAL
from speed import peak_memory, seconds
from study import print_table

import antimode as am
from antimode.screening.helpers import CREW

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


def two_workers() -> Iterator[list[str]]:
    noise = np.random.default_rng(2).normal(size=(1000, 60))
    bells = noise + 8 * np.exp(-((np.arange(1000)[:, None] - 400) ** 2) / 200) * (noise[0] > 0)
    for name, analyze, table in (
        ("`screen`, 2,000 columns of 300", am.screen, pairs_among_normals(300, 2000)),
        ("`screen_signals`, 60 series of 1,000", am.screen_signals, bells),
    ):
        alone, both = (printed(analyze, table, workers=count) for count in (1, 2))

        def cold(work: Work = both) -> None:
            CREW.dismiss_all()
            work()

        def on_threads(work: Work = both) -> None:
            with parallel_config(backend="threading"):
                work()

        one, *others = in_turns([alone, cold, both, on_threads], 0)
        yield [name, *(f"{one / other:.2f}" for other in others)]


def many_columns() -> Iterator[list[str]]:
    for name, record in (
        ("every digit", np.asarray),
        ("2 decimals", partial(np.round, decimals=2)),
    ):
        tables = [record(pairs_among_normals(500, columns)) for columns in (2000, 20_000)]
        few, many = (printed(am.screen, table, workers=1) for table in tables)
        before, start = seconds(few, 0), time.perf_counter()
        many()
        taken = time.perf_counter() - start
        ratio = 2 * taken / (before + seconds(few, 0))
        yield [name, f"{ratio:.1f}", f"{taken:.0f}", f"{peak_memory(many) / tables[1].nbytes:.1f}"]


def recorded() -> Iterator[list[str]]:
    rng = np.random.default_rng(3)
    for n in (10**6, 10**7):
        x, share = PAIR(rng, n).round(6), rng.random(n)
        plain = printed(am.find_modes, x, workers=1)
        for name, marked in {
            "a tenth rounded to 0.1": np.where(share < 0.1, x.round(1), x),
            "a tenth rounded to 0.001": np.where(share < 0.1, x.round(3), x),
            "a pile of a tenth at 1": np.where(share < 0.1, 1.0, x),
            "every row twice": np.tile(x[: n // 2], 2),
        }.items():
            work = printed(am.find_modes, marked, workers=1)
            ours, theirs = in_turns([work, plain], 0)
            yield [f"{n:,}, {name}", f"{ours / theirs:.1f}", f"{peak_memory(work) / 1e6:.0f}"]


if __name__ == "__main__":
    parts = sys.argv[1:] or ["peers", "workers", "columns", "recorded"]
    if "peers" in parts:
        print_table(["work", "peer", "time ÷ the peer's", "seconds"], beside_peers())
    if "workers" in parts:
        header = ["speed of 2 workers over 1", "the first time", "again", "on threads alone"]
        print_table(header, two_workers())
    if "columns" in parts:
        header = ["20,000 columns of 500", "time ÷ that of 2,000", "seconds", "memory ÷ table"]
        print_table(header, many_columns())
    if "recorded" in parts:
        print_table(["values with 6 decimals", "time ÷ without the marks", "MB"], recorded())
