"""The verdict and the streaks of `analyze_runs`. Usage: sequences.py [SAMPLES]"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from study import print_table, repeat

import antimode as am

LENGTHS = (30, 100, 1000)
RANDOM: dict[str, tuple[Callable[[Generator, int], Any], dict[str, Any]]] = {
    "fair": (lambda rng, n: rng.integers(2, size=n), {}),
    "95 to 5": (lambda rng, n: rng.random(n) < 0.05, {}),
    "five symbols": (lambda rng, n: rng.choice(list("ABCDE"), n), {}),
    "a 6-sided die": (lambda rng, n: rng.integers(1, 7, n), {}),
    "a 20-sided die": (lambda rng, n: rng.integers(1, 21, n), {}),
    "measurements": (lambda rng, n: rng.normal(size=n), {}),
    "rounded measurements": (lambda rng, n: rng.lognormal(size=n).round(1), {}),
    "fair, with known odds": (lambda rng, n: rng.integers(2, size=n), {"probabilities": "equal"}),
    "95 to 5, with known odds": (
        lambda rng, n: rng.random(n) < 0.05,
        {"probabilities": {True: 0.05, False: 0.95}},
    ),
}


def false_rates(name: str, n: int, samples: int, jobs: int = -1) -> list[float]:
    """The shares with a verdict against a random order, and with some streak named."""
    draw, options = RANDOM[name]

    def trial(rng: Generator) -> list[bool]:
        found = am.analyze_runs(draw(rng, n), rng=rng, **options)
        return [found.overall_pvalue <= 0.05, bool(found.streaks)]

    return repeat(trial, f"runs: {name} {n}", samples, jobs).tolist()


def leads(found: am.RunsAnalysis, kind: str, symbol: Any, start: int, stop: int) -> bool:
    """Whether the first streak is this one, to within a point at each end."""
    return any(
        (s.kind, s.symbol) == (kind, symbol) and s.start <= start + 1 and s.stop >= stop - 1
        for s in found.streaks[:1]
    )


def nine_failures(rng: Generator) -> bool:
    fails = rng.random(300) < 0.06
    fails[180:189] = True
    return leads(am.analyze_runs(np.where(fails, "fail", "pass")), "same", "fail", 180, 189)


def six_twenties(rng: Generator) -> bool:
    rolls = rng.integers(1, 21, 100)
    rolls[40:46] = 20
    return leads(am.analyze_runs(rolls, rng=rng), "same", 20, 40, 46)


def raised_stretch(rng: Generator) -> bool:
    values = rng.normal(size=200)
    values[90:110] += 3
    return leads(am.analyze_runs(values, rng=rng), "same", "above", 90, 110)


def rise(rng: Generator) -> bool:
    values = rng.normal(size=200)
    values[90:102].sort()
    return leads(am.analyze_runs(values, rng=rng), "rise", None, 90, 102)


def repeats_every(period: int, symbols: Any) -> bool:
    return f"every {period} values" in am.analyze_runs(symbols).summary


PLANTED: dict[str, Callable[[Generator], bool]] = {
    "nine failures in a row among 300 builds": nine_failures,
    "six 20s among 100 rolls": six_twenties,
    "20 of 200 values raised by 3 deviations": raised_stretch,
    "a rise of 12 among 200 values": rise,
    "0011 again and again, 200 symbols with a tenth flipped": lambda rng: repeats_every(
        4, np.tile([0, 0, 1, 1], 50) ^ (rng.random(200) < 0.1)
    ),
    "a year of days that fail at 0.05, and at 0.6 on one weekday": lambda rng: repeats_every(
        7, rng.random(365) < np.where(np.arange(365) % 7, 0.05, 0.6)
    ),
}


def found_rate(name: str, samples: int, jobs: int = -1) -> float:
    return float(repeat(PLANTED[name], name, samples, jobs))


if __name__ == "__main__":
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 2000
    print_table(
        ["random sequence", *(f"{n:,} values" for n in LENGTHS)],
        (
            [name, *("{:.3f} / {:.3f}".format(*false_rates(name, n, samples)) for n in LENGTHS)]
            for name in RANDOM
        ),
    )
    print_table(["planted", "named"], ([name, found_rate(name, samples // 2)] for name in PLANTED))
