"""Speed as ratios to a yardstick and to peers, all timed in one run.

Usage: speed.py [core] [rows] [peers] [scaling] [command]
"""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from shapes import Floats, Shape, normals
from study import print_table

import antimode as am
from antimode.tables.formats import read_table
from antimode.tables.reading import Reading

RNG = np.random.default_rng(0)
POOL = RNG.normal(size=5000)
TWO_NORMALS = normals([1, 1], [0, 4], [1, 1])
KINDS: dict[str, Shape] = {
    "two normals": TWO_NORMALS,
    "uniform": lambda rng, n: rng.random(n),
    "heavily tied": lambda rng, n: TWO_NORMALS(rng, n).round(1),
    "sorted": lambda rng, n: np.sort(TWO_NORMALS(rng, n)),
}


def seconds(work: Callable[[], Any], budget: float = 2) -> float:
    """The quickest of the runs that fit in the budget, and of at least two."""
    times: list[float] = []
    while len(times) < 2 or (sum(times) < budget and len(times) < 30):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def yardstick() -> None:
    for _ in range(15):
        POOL[RNG.integers(len(POOL), size=(1000, 1000))].cumsum(axis=1).max(axis=1)


def screening_table() -> Floats:
    """2,000 columns of 300 values. The first 20 are two normals, 5 deviations apart."""
    table = np.random.default_rng(1).normal(size=(300, 2000))
    table[:150, :20] += 5
    return table


def core() -> Iterator[tuple[str, Callable[[], Any]]]:
    y = POOL.cumsum()
    for threads in (1, 2):
        walks = partial(am.peak_bootstrap_test, y, 0, 1001, pool=POOL, workers=threads)
        yield f"the same bootstrap, workers={threads}", walks
    yield "`analyze_spacing`, Meuse", partial(am.analyze_spacing, am.load_example("meuse").om)
    for n in (10**4, 10**5, 10**6):
        yield f"`analyze_spacing`, n = {n:,}", partial(am.analyze_spacing, TWO_NORMALS(RNG, n))
    for n in (300, 10**6):
        for name, x in (("one mode", RNG.normal(size=n)), ("two", TWO_NORMALS(RNG, n))):
            yield f"`modality_test`, n = {n:,}, {name}", partial(am.modality_test, x)
    yield "`screen`, 2,000 columns of 300", partial(am.screen, screening_table(), rng=0)
    flips = RNG.integers(2, size=10**6)
    yield "`longest_run_test`, a million symbols", partial(am.longest_run_test, flips)


def dependent_rows() -> Iterator[list[Any]]:
    """Two modes, so that every replicate is drawn, and one, where the drawing stops early."""
    for n in (300, 100_000):
        for name, x in (("one mode", RNG.normal(size=n)), ("two", TWO_NORMALS(RNG, n))):
            options = {}, {"series": True}, {"subjects": np.arange(n) // 10}
            plain, *others = (seconds(partial(am.find_modes, x, rng=0, **o)) for o in options)
            yield [f"n = {n:,}, {name}", *(f"{other / plain:.1f}" for other in others)]


def peers() -> Iterator[tuple[str, Callable[[], Any], Callable[[], Any]]]:
    import critband
    import diptest
    from statsmodels.sandbox.stats.runs import runstest_1samp

    x, long = TWO_NORMALS(RNG, 300), RNG.normal(size=10**6)
    ours = partial(am.modality_test, x)
    yield (
        "diptest, 999 resamples, n = 300",
        partial(diptest.diptest, x, boot_pval=True, n_boot=999),
        ours,
    )
    yield (
        "critband, 999 resamples, n = 300",
        partial(critband.silverman_test, x, n_resamples=999),
        ours,
    )
    yield (
        "statsmodels runs test, n = 1,000,000",
        partial(runstest_1samp, long, "mean"),
        partial(am.run_count_test, long, cutoff="mean", method="normal"),
    )


def peak_memory(work: Callable[[], Any]) -> int:
    """Bytes allocated at the peak, by NumPy and by the kernels."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def scaling(unit: float) -> Iterator[list[Any]]:
    for analyze in (am.find_modes, am.analyze_spacing):
        for kind, shape in KINDS.items():
            samples = [shape(RNG, 10**power) for power in (4, 5, 6, 7)]
            times = np.array([seconds(partial(analyze, x, rng=0), 1) for x in samples])
            memory = peak_memory(partial(analyze, samples[-1], rng=0)) / samples[-1].nbytes
            figures = (*times[1:] / times[:-1], times[-1] / unit, memory)
            yield [f"`{analyze.__name__}`, {kind}", *(f"{figure:.1f}" for figure in figures)]


def command() -> Iterator[list[Any]]:
    def run(*arguments: str, **environment: str) -> None:
        subprocess.run(
            [sys.executable, *arguments],
            env=os.environ | environment,
            check=True,
            capture_output=True,
        )

    def cold(*arguments: str) -> None:
        with tempfile.TemporaryDirectory() as cache:
            run(*arguments, NUMBA_CACHE_DIR=cache)

    example = ("-m", "antimode", "modes", "--example", "faithful", "-c", "eruptions")
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "floor.py")
        script.write_text("import numba, pandas\nnumba.njit(cache=True)(lambda x: x + 1)(1)\n")
        floor = partial(run, str(script))
        for name, work in {
            "the README's example, `--no-spacing`": partial(run, *example, "--no-spacing"),
            "its first run, compiling": partial(cold, *example, "--no-spacing"),
            "the README's example": partial(run, *example),
            "its first run": partial(cold, *example),
            "`--help`": partial(run, "-m", "antimode", "--help"),
        }.items():
            # In turns, since a machine's speed drifts over so long a measurement.
            turns = np.array([[seconds(work, 0), seconds(floor, 0)] for _ in range(3)]).min(axis=0)
            yield [name, "the floor", turns[0] / turns[1]]
        path = str(Path(folder, "large.csv"))
        pd.DataFrame({"x": TWO_NORMALS(RNG, 10**7).round(6)}).to_csv(path, index=False)
        ours = seconds(lambda: read_table(path, Reading()).numbers(0))
        yield ["reading ten million rows", "`read_csv`", ours / seconds(partial(pd.read_csv, path))]


if __name__ == "__main__":
    parts = sys.argv[1:] or ["core", "rows", "peers", "scaling", "command"]
    unit = seconds(yardstick)
    print(f"One unit is {unit:.3f} s.\n")
    if "core" in parts:
        rows = ([name, seconds(work) / unit] for name, work in core())
        print_table(["work", "units"], rows)
    if "rows" in parts:
        print_table(["time over the plain verdict's", "`series`", "`subjects`"], dependent_rows())
    if "peers" in parts:
        rows = ([name, seconds(peer) / unit, seconds(ours) / unit] for name, peer, ours in peers())
        print_table(["peer", "its units", "ours"], rows)
    if "scaling" in parts:
        header = ["work", "10⁴ to 10⁵", "to 10⁶", "to 10⁷", "units at 10⁷", "memory ÷ input"]
        print_table(header, scaling(unit))
    if "command" in parts:
        print_table(["work", "against", "ratio"], command())
