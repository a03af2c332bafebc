"""`analyze_signal` beside SciPy's peak finders.

Usage: signals.py [SAMPLES] [level] [power] [plain] [flats] [real] [speed]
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
from plain_peaks import PLAIN, WAVES, wave
from scipy import signal
from series import NEAR_THE_LIMIT, NO_PEAK, PLANTED, SKEWED, STUCK, Case, g
from shapes import Floats
from speed import peak_memory, seconds
from study import print_table, repeat

import antimode as am

REAL = Path(__file__).parents[2] / "shared" / "data"
# The paper's tests of single features play no part in the verdict, so they are kept short.
QUICK = {"n_resamples": 4, "n_permutations": 1, "workers": 1}
PEER_SAMPLES = 12
CYCLES = (3, 4, 6, 10)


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


def verdict(y: Floats, rng: np.random.Generator, **options: Any) -> am.SignalAnalysis:
    with patch("antimode.signal.findings.MOST_CANDIDATES", 0):  # the peaks that fail play no part
        return am.analyze_signal(y, rng=rng, **QUICK, **options)


def rates(name: str, case: Case, samples: int, jobs: int = -1, level: float = 0.05) -> list[float]:
    """The share of the peaks that are found, and of series with a stray, a flat and a rhythm."""

    def trial(rng: np.random.Generator) -> list[float]:
        found = verdict(case.draw(rng), rng, alpha=level, **case.options)
        hits, strays = match(significant(found.peaks), case.places, case.slack)
        return [
            hits / max(1, len(case.places)),
            strays > 0,
            any(f.significant for f in found.flats),
            found.rhythm is not None,
        ]

    return repeat(trial, name, samples, jobs).tolist()


def few_cycles(samples: int) -> Iterator[list[Any]]:
    """False peaks in white noise on a sine, once so many of its cycles are taken out."""
    for period in (24, 200):
        sines = [5 * np.sin(2 * np.pi * np.arange(k * period) / period) for k in CYCLES]
        cases = [Case(lambda rng, y=y: rng.normal(y), options={"period": period}) for y in sines]
        pairs = zip(CYCLES, cases, strict=True)
        yield [str(period), *(rates(f"{k} x {period}", case, samples)[1] for k, case in pairs)]


def plain_rate(name: str, samples: int, jobs: int = -1) -> float:
    """The share of series with exactly their peaks, or with their number of crests to within 1."""

    def trial(rng: np.random.Generator) -> bool:
        if name in WAVES:
            y, crests = wave(WAVES[name], rng)
            rhythm = verdict(y, rng).rhythm
            hits, strays = match(rhythm.indices if rhythm else [], crests.tolist(), 3)
            return len(crests) - hits + strays <= 1
        plain = PLAIN[name](rng)
        peaks = verdict(plain.y, rng, **plain.options).peaks
        return plain.is_met_by([peak.location for peak in peaks if peak.significant])

    return float(repeat(trial, name, samples, jobs))


def readings(found: am.SignalAnalysis, label: dict[str, Any]) -> dict[str, list[int]]:
    """The lists of places by which a series of shared/data/peaks may be right."""
    kind = "dip" if label["options"].get("dips") else "peak"
    lists = {"peaks": significant(found.features[kind])}
    if label["places"]:
        lists["main"] = significant(found.main.features[kind])
    if label.get("crests") and found.rhythm:
        lists["crests"] = list(found.rhythm.indices)
    return lists


def is_right(places: list[int], label: dict[str, Any]) -> bool:
    regions = label.get("regions_without_peaks", [])
    return (
        match(places, label["places"], label["slack"])[0] >= label["least"]
        and len(places) <= label["most"]
        and not any(low <= place <= high for place in places for low, high in regions)
    )


def field_series() -> Iterator[list[str]]:
    for name, label in json.loads((REAL / "peaks/labels.json").read_text()).items():
        y = pd.read_csv(REAL / f"peaks/{name}.csv")["y"]
        lists = readings(am.analyze_signal(y, rng=0, **label["options"]), label)
        right = [kind for kind, places in lists.items() if is_right(places, label)]
        hits, more = match(lists["peaks"], label["places"], label["slack"])
        yield [name, str(len(label["places"])), f"{hits} + {more}", ", ".join(right) or "none"]


def peer_rates(name: str, case: Case) -> list[list[float]]:
    def trial(rng: np.random.Generator) -> list[list[float]]:
        y = case.draw(rng)
        tallies = (match(list(peer(y)), case.places, case.slack) for peer in PEERS.values())
        return [[hits / max(1, len(case.places)), strays > 0] for hits, strays in tallies]

    return repeat(trial, name, PEER_SAMPLES).tolist()


def real_series() -> Iterator[list[str]]:
    for name, label in json.loads((REAL / "series/labels.json").read_text()).items():
        y = pd.read_csv(REAL / f"series/{name}.csv")["value"].to_numpy(dtype=float)
        found = am.analyze_signal(y, rng=0, **label["options"])
        answers = [significant(found.peaks + found.dips), *(list(p(y)) for p in PEERS.values())]
        tallies = (match(answer, label["places"], label["slack"]) for answer in answers)
        yield [name, str(len(label["places"])), *(f"{hits} + {more:,}" for hits, more in tallies)]


def speeds() -> Iterator[list[str]]:
    rng = np.random.default_rng(0)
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
    parts = sys.argv[2:] or ["level", "power", "plain", "flats", "cycles", "real", "speed"]

    def effort(name: str) -> int:
        return samples if name in SKEWED or name in NEAR_THE_LIMIT else samples // 3

    if "level" in parts:
        print_table(
            ["no peak here", "peaks", "flats", "rhythm", *PEERS],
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
    if "plain" in parts:
        print_table(["series", "exact"], ([n, plain_rate(n, effort(n))] for n in PLAIN | WAVES))
    if "flats" in parts:
        rows = ([name, rates(name, case, effort(name))[2]] for name, case in STUCK.items())
        print_table(["a flat", "found"], rows)
    if "cycles" in parts:
        print_table(["period", *(f"{k} cycles" for k in CYCLES)], few_cycles(samples))
    if "real" in parts and REAL.exists():
        print_table(["series", "labelled", "antimode", *PEERS], real_series())
        print_table(["series", "labelled", "antimode", "right by"], field_series())
    if "speed" in parts:
        header = ["series", "10³ to 10⁴", "to 10⁵", "to 10⁶", "seconds at 10⁶", "MB at 10⁶"]
        print_table(header, speeds())
