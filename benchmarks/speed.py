"""Speed as ratios to a yardstick and to peers, all timed in one run.

Usage: speed.py [core] [rows] [peers] [scaling] [command] [files] [explain]
"""

import compileall
import os
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from explanations import latencies, unrelated
from shapes import Shape, normals
from study import print_table

import antimode as am

RNG = np.random.default_rng(0)
POOL = RNG.normal(size=5000)
TWO_NORMALS = normals([1, 1], [0, 4], [1, 1])
KINDS: dict[str, Shape] = {
    "two normals": TWO_NORMALS,
    "uniform": lambda rng, n: rng.random(n),
    "heavily tied": lambda rng, n: TWO_NORMALS(rng, n).round(1),
    "sorted": lambda rng, n: np.sort(TWO_NORMALS(rng, n)),
}
LARGE: dict[str, Shape] = {
    "two normals, every digit": TWO_NORMALS,
    "two normals, 6 decimals": lambda rng, n: TWO_NORMALS(rng, n).round(6),
    "two normals, 3 decimals": lambda rng, n: TWO_NORMALS(rng, n).round(3),
    "one normal, 4 decimals": lambda rng, n: rng.normal(size=n).round(4),
    "lognormal, 2 decimals": lambda rng, n: rng.lognormal(4, 1, n).round(2),
    "whole numbers": lambda rng, n: (10 * TWO_NORMALS(rng, n) + 100).astype(int),
    "30 % zeros, 6 decimals": lambda rng, n: (rng.gamma(4, size=n) * (rng.random(n) > 0.3)).round(
        6
    ),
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
    flips = RNG.integers(2, size=10**6)
    yield "`longest_run_test`, a million symbols", partial(am.longest_run_test, flips)


def dependent_rows() -> Iterator[list[Any]]:
    """With two modes they draw every replicate, where independent rows have their bound."""
    for n in (300, 100_000):
        for name, x in (("one mode", RNG.normal(size=n)), ("two", TWO_NORMALS(RNG, n))):
            options = {}, {"series": True}, {"subjects": np.arange(n) // 10}
            plain, *others = (seconds(partial(am.find_modes, x, rng=0, **o)) for o in options)
            yield [f"n = {n:,}, {name}", *(f"{other / plain:.1f}" for other in others)]


def peers() -> Iterator[tuple[str, Callable[[], Any], Callable[[], Any]]]:
    import critband
    from statsmodels.sandbox.stats.runs import runstest_1samp

    x, long = TWO_NORMALS(RNG, 300), RNG.normal(size=10**6)
    yield (
        "critband, 999 resamples, n = 300",
        partial(critband.silverman_test, x, n_resamples=999),
        partial(am.modality_test, x),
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


def run(*arguments: str, **environment: str) -> int:
    """Run Python in a process of its own, and give its peak memory in bytes."""
    quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
    line = [sys.executable, *arguments]
    process = os.posix_spawn(sys.executable, line, os.environ | environment, file_actions=quiet)
    _, status, usage = os.wait4(process, 0)
    assert status == 0, line
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def ratio_in_turns(work: Callable[[], Any], peer: Callable[[], Any]) -> float:
    """In turns, since a machine's speed drifts over so long a measurement."""
    ours, theirs = np.array([[seconds(work, 0), seconds(peer, 0)] for _ in range(3)]).min(axis=0)
    return ours / theirs


def command() -> Iterator[list[Any]]:
    def cold(*arguments: str) -> None:
        with tempfile.TemporaryDirectory() as cache:
            run(*arguments, NUMBA_CACHE_DIR=cache)

    example = ("-m", "antimode", "modes", "--example", "faithful", "-c", "eruptions")
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "floor.py")
        script.write_text("import numba, pandas\nnumba.njit(cache=True)(lambda x: x + 1)(1)\n")
        for name, work in {
            "the example": partial(run, *example),
            "its first run, compiling": partial(cold, *example),
            "the example, with `--details`": partial(run, *example, "--details"),
            "its first run": partial(cold, *example, "--details"),
            "`--help`": partial(run, "-m", "antimode", "--help"),
        }.items():
            yield [name, ratio_in_turns(work, partial(run, str(script)))]


def write_large(path: str, name: str) -> None:
    pd.DataFrame({"x": LARGE[name](np.random.default_rng(0), 10**7)}).to_csv(path, index=False)


def large_files() -> Iterator[list[Any]]:
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "large.csv"))
        ours = partial(run, "-m", "antimode", "modes", path)
        peer = partial(run, "-c", f"import pandas; pandas.read_csv({path!r})")
        for name in LARGE:
            # Elsewhere, since a child's peak memory starts from its parent's.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(write_large, path, name).result()
            ratio = ratio_in_turns(ours, peer)
            yield [name, f"{ratio:.1f}", f"{ours() / 1e6:.0f}", f"{peer() / 1e6:.0f}"]


def explaining() -> Iterator[list[Any]]:
    """Times over `read_csv`'s. The command's are of its process, beside one that only reads."""
    n = 10**6
    tables: dict[str, Callable[[], Any]] = {
        "20 columns of text, numbers and times": partial(unrelated, RNG, n),
        "20 columns of decimals": lambda: RNG.normal(size=(n, 20)).round(4),
        "20 columns of small whole numbers": lambda: RNG.integers(200, size=(n, 20)),
        "20 columns of short words": lambda: RNG.choice(["hit", "miss", "skip"], (n, 20)),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "log.csv"))
        for name, draw in tables.items():
            ms = latencies(RNG, RNG.random(n) < 0.2)
            pd.DataFrame(draw()).add_prefix("c").assign(ms=ms).to_csv(path, index=False)
            table, read = pd.read_csv(path), partial(pd.read_csv, path)
            results = (am.find_modes(table["ms"], rng=0, workers=count) for count in (None, 1))
            ratios = [ratio_in_turns(partial(found.explain, table), read) for found in results]
            plain = partial(run, "-m", "antimode", "modes", path, "-c", "ms")
            peer = partial(run, "-c", f"import pandas; pandas.read_csv({path!r})")
            ratios += [ratio_in_turns(own, peer) for own in (plain, partial(plain, "--explain"))]
            yield [name, *(f"{ratio:.1f}" for ratio in ratios)]


if __name__ == "__main__":
    parts = sys.argv[1:] or ["files", "core", "rows", "peers", "scaling", "command", "explain"]
    # An editable install may lack the bytecode that pip gives every other package.
    compileall.compile_dir(Path(am.__file__).parent, quiet=1)
    if "files" in parts:  # first, while this process is small
        header = ["ten million rows", "time ÷ `read_csv`'s", "MB", "`read_csv`'s MB"]
        print_table(header, large_files())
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
        print_table(["work", "time ÷ the bare script's"], command())
    if "explain" in parts:
        header = ["a million rows", "`explain`", "on one thread", "the command", "with `--explain`"]
        print_table(header, explaining())
