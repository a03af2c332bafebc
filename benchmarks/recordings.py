"""The verdict on values that were converted, rounded twice or heaped.

Usage: recordings.py [SAMPLES] [coarse] [fine]
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from shapes import Floats, Shape, normal, normals, uniform
from study import print_table, repeat

import antimode as am

Recorder = Callable[[Generator, Floats], Floats]
SIZES = (300, 3000, 30_000)


def converted(factor: float, digits: int = 0) -> Recorder:
    return lambda _, x: (x.round() * factor).round(digits)


def heaped(shares: dict[float, float], fine: float = 1) -> Recorder:
    """Each share of the values is rounded to its step, and the rest to the `fine` one."""

    def record(rng: Generator, x: Floats) -> Floats:
        steps = rng.choice([*shares, fine], len(x), p=[*shares.values(), 1 - sum(shares.values())])
        return (x / steps).round() * steps

    return record


def shunned(rng: Generator, x: Floats) -> Floats:
    """Half of the values that would end in 1 or 9 end in 0."""
    whole, tens = x.round(), x.round(-1)
    return np.where((np.abs(whole - tens) == 1) & (rng.random(len(x)) < 0.5), tens, whole)


RECORDERS: dict[str, Recorder] = {
    "metres as whole yards": converted(1.0936),
    "times 0.75": converted(0.75),
    "kilometres as whole miles": converted(0.6214),
    "knots as whole mph": converted(1.1508),
    "times 0.9": converted(0.9),
    "a factor drawn from 0.3 to 4": lambda rng, x: converted(0.3 * 13 ** rng.random())(rng, x),
    "kilograms as whole pounds": converted(2.2046),
    "mg/dl as mmol/l, to 0.1": converted(0.0555, 1),
    "there and back, by 0.7": lambda _, x: ((x.round() * 0.7).round() / 0.7).round(),
    "to 0.5, then half to even": lambda _, x: ((2 * x).round() / 2).round(),
    "30 % to 7": heaped({7: 0.3}),
    "15 % to 12, 15 % to 6": heaped({12: 0.15, 6: 0.15}),
    "40 % to 5, 20 % to 10": heaped({5: 0.4, 10: 0.2}),
    "85 % to 5": heaped({5: 0.85}),
    "a third each to 2, 5 and 1": heaped({2: 1 / 3, 5: 1 / 3}),
    "half to 2.5, the rest to 0.1": heaped({2.5: 0.5}, 0.1),
    "a fifth to 10, the rest exact": heaped({10: 0.2}, 1e-9),
    "heaped at 5, then times 0.4536": lambda rng, x: converted(0.4536, 1)(
        rng, heaped({5: 0.4})(rng, x)
    ),
    "last digits 1 and 9 shunned": shunned,
}
# For samples with over 100,000 different values, of which only an excerpt is diagnosed.
FINE_RECORDERS: dict[str, Recorder] = {
    "to 0.0001": heaped({}, 1e-4),
    "a tenth to 1": heaped({1: 0.1}, 1e-5),
    "a tenth to 0.01": heaped({0.01: 0.1}, 1e-5),
    "half to 0.001, the rest exact": heaped({0.001: 0.5}, 1e-12),
    "a pile of a tenth": lambda rng, x: np.where(rng.random(len(x)) < 0.1, 35.0, x),
    "every row twice": lambda _, x: np.tile(x[: len(x) // 2], 2).round(5),
    "rows drawn with replacement": lambda rng, x: rng.choice(x, len(x)),
}
ONE_MODE: list[Shape] = [normal(50, 12), lambda rng, n: rng.gamma(4, 6, n), uniform(0, 80)]
TWO_MODES = normals([3, 2], [30, 70], [7, 7])
CLOSE_MODES = normals([1, 1], [40, 66], [10, 10])


def called_multimodal(
    name: str,
    record: Recorder,
    shapes: list[Shape],
    n: int,
    samples: int,
    jobs: int = -1,
    level: Any = 0.05,
) -> Any:
    def trial(rng: Generator) -> Any:
        x = record(rng, shapes[rng.integers(len(shapes))](rng, n))
        return am.modality_test(x, n_resamples=199, rng=rng, workers=1).pvalue <= level

    return repeat(trial, f"{name} {len(shapes)} {n}", samples, jobs)


if __name__ == "__main__":
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 300
    parts = sys.argv[2:] or ["coarse", "fine"]
    tables = {
        "coarse": (RECORDERS, SIZES, TWO_MODES, 300),
        "fine": (FINE_RECORDERS, (500_000,), CLOSE_MODES, 500_000),
    }
    for recorders, sizes, shape, size in map(tables.__getitem__, parts):
        plan = [*((ONE_MODE, n) for n in sizes), ([shape], size)]
        print_table(
            ["recorded as", *(f"one mode, {n:,}" for n in sizes), f"two modes, {size:,}"],
            (
                [name, *(called_multimodal(name, record, *cell, samples) for cell in plan)]
                for name, record in recorders.items()
            ),
        )
