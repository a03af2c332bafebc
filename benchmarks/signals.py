"""`analyze_signal` beside SciPy's peak finders.

Usage: signals.py [SAMPLES] [level] [power] [flats] [real] [speed]
"""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy import signal
from series import MAIN, NO_PEAK, PLANTED, STUCK, Case, g
from shapes import Floats
from speed import peak_memory, seconds
from study import print_table, repeat

import antimode as am

REAL = Path(__file__).parents[2] / "shared" / "data" / "series"
# The paper's tests of single features play no part in the verdict, so they are kept short.
QUICK = {"n_resamples": 4, "n_permutations": 1, "workers": 1}
PEER_SAMPLES = 12


def by_prominence(y: Floats) -> Any:
    """A bar that white noise of 2,000 points seldom passes, with its size from the steps."""
    size = np.median(np.abs(np.diff(y))) / 0.954
    return signal.find_peaks(y, prominence=8 * size)[0]


PEERS: dict[str, Callable[[Floats], Any]] = {
    "find_peaks": by_prominence,
    "find_peaks_cwt": partial(signal.find_peaks_cwt, widths=np.arange(1, 31)),
}


def significant(features: Sequence[Any]) -> list[int]:
    return [feature.index for feature in features if feature.significant]


def match(found: Sequence[int], places: Sequence[float], slack: float) -> tuple[int, int]:
    """How many places have a peak of their own, and how many peaks are left over."""
    left = list(found)
    for place in places:
        nearest = min(left, key=lambda index: abs(index - place), default=None)
        if nearest is not None and abs(nearest - place) <= slack:
            left.remove(nearest)
    return len(found) - len(left), len(left)


def rates(name: str, case: Case, samples: int, jobs: int = -1) -> list[float]:
    """The share of the peaks that are found, and of series with a stray peak and with a flat."""

    def trial(rng: np.random.Generator) -> list[float]:
        with patch("antimode.signal.findings.MOST_CANDIDATES", 0):  # nor do the peaks that fail
            found = am.analyze_signal(case.draw(rng), rng=rng, **QUICK, **case.options)
        hits, strays = match(significant(found.peaks), case.places, case.slack)
        return [
            hits / max(1, len(case.places)),
            strays > 0,
            any(f.significant for f in found.flats),
        ]

    return repeat(trial, name, samples, jobs).tolist()


def peer_rates(name: str, case: Case) -> list[list[float]]:
    def trial(rng: np.random.Generator) -> list[list[float]]:
        y = case.draw(rng)
        tallies = (match(list(peer(y)), case.places, case.slack) for peer in PEERS.values())
        return [[hits / max(1, len(case.places)), strays > 0] for hits, strays in tallies]

    return repeat(trial, name, PEER_SAMPLES).tolist()


def real_series() -> Iterator[list[str]]:
    for name, label in json.loads((REAL / "labels.json").read_text()).items():
        y = pd.read_csv(REAL / f"{name}.csv")["value"].to_numpy(dtype=float)
        found = am.analyze_signal(y, rng=0, **label["options"])
        answers = [significant(found.peaks + found.dips), *(list(p(y)) for p in PEERS.values())]
        tallies = (match(answer, label["places"], label["slack"]) for answer in answers)
        yield [name, str(len(label["places"])), *(f"{hits} + {more:,}" for hits, more in tallies)]


def speeds() -> Iterator[list[str]]:
    rng = np.random.default_rng(0)
    if REAL.exists():
        y = pd.read_csv(REAL / "pottery.csv")["value"].to_numpy()
        ratio = seconds(partial(am.analyze_signal, y)) / seconds(
            partial(PEERS["find_peaks_cwt"], y)
        )
        print(f"The gamma spectrum takes {ratio:.2f} times as long as find_peaks_cwt.\n")
    kinds: dict[str, Callable[[int], Floats]] = {
        "white noise": lambda n: rng.normal(size=n),
        "a random walk": lambda n: rng.normal(size=n).cumsum(),
        "a peak every 1,000 points": lambda n: (
            rng.normal(size=n) + np.tile(g(500, 10, n=1000), n // 1000)
        ),
    }
    for name, draw in kinds.items():
        works = [partial(am.analyze_signal, draw(10**power), rng=0) for power in (3, 4, 5, 6)]
        times = np.array([seconds(work, 1) for work in works])
        steps = (f"{step:.1f}" for step in times[1:] / times[:-1])
        yield [name, *steps, f"{times[-1]:.1f}", f"{peak_memory(works[-1]) / 1e6:.0f}"]


if __name__ == "__main__":
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    parts = sys.argv[2:] or ["level", "power", "flats", "real", "speed"]

    def effort(name: str) -> int:
        return samples if name in MAIN else samples // 3

    if "level" in parts:
        print_table(
            ["no peak here", "peaks", "flats", *PEERS],
            (
                [
                    name,
                    *rates(name, case, effort(name))[1:],
                    *(f"{r[1]:.2f}" for r in peer_rates(name, case)),
                ]
                for name, case in NO_PEAK.items()
            ),
        )
    if "power" in parts:
        print_table(
            ["peaks", "found", "stray", *PEERS],
            (
                [
                    name,
                    *rates(name, case, effort(name))[:2],
                    *("{:.2f} / {:.2f}".format(*r) for r in peer_rates(name, case)),
                ]
                for name, case in PLANTED.items()
            ),
        )
    if "flats" in parts:
        rows = ([name, rates(name, case, effort(name))[2]] for name, case in STUCK.items())
        print_table(["a flat", "found"], rows)
    if "real" in parts and REAL.exists():
        print_table(["series", "labelled", "antimode", *PEERS], real_series())
    if "speed" in parts:
        header = ["series", "10³ to 10⁴", "to 10⁵", "to 10⁶", "seconds at 10⁶", "MB at 10⁶"]
        print_table(header, speeds())
