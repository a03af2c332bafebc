"""The verdict on rows that are not independent. Usage: dependent.py [SAMPLES] [ROWS]"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import shapes
from numpy.random import Generator
from scipy.signal import lfilter
from shapes import SEVERAL_MODES, WIDE_TWINS, Floats, Shape
from study import print_table, repeat

import antimode as am

# Draws about so many rows, and gives the option that suits them.
Rows = Callable[[Generator, int], tuple[Floats, dict[str, Any]]]


def autoregression(rng: Generator, n: int, weight: float) -> Floats:
    noise = rng.normal(size=n) * np.append(1, np.full(n - 1, np.sqrt(1 - weight**2)))
    return lfilter([1], [1, -weight], noise)


def series(draw: Callable[[Generator, int], Floats]) -> Rows:
    return lambda rng, n: (draw(rng, n), {"series": True})


def regimes(rng: Generator, n: int) -> Floats:
    return 5.0 * (np.cumsum(rng.random(n) < 1 / 20) % 2) + autoregression(rng, n, 0.5)


def subjects(count: int, within: float, kinds: float = 0, groups: float = 0) -> Rows:
    """Subjects from N(0, 1), of two `kinds` so far apart, each with rows in two `groups`."""

    def draw(rng: Generator, n: int) -> tuple[Floats, dict[str, Any]]:
        labels = np.arange(n) * count // n
        means = rng.normal(size=count) + kinds * (np.arange(count) % 2)
        x = means[labels] + rng.normal(0, within, n) + groups * rng.integers(2, size=n)
        return x, {"subjects": labels}

    return draw


def tight_subjects(law: Shape) -> Rows:
    """Ten rows of each subject, within 0.01 of a mean that is drawn from `law`."""

    def draw(rng: Generator, n: int) -> tuple[Floats, dict[str, Any]]:
        labels = np.arange(n) // 10
        return law(rng, labels[-1] + 1)[labels] + rng.normal(0, 0.01, n), {"subjects": labels}

    return draw


def panel(rng: Generator, n: int) -> tuple[Floats, dict[str, Any]]:
    labels = np.arange(n) * 6 // n
    drift = np.concatenate([autoregression(rng, size, 0.97) for size in np.bincount(labels)])
    return rng.normal(0, 0.5, 6)[labels] + drift, {"subjects": labels, "series": True}


ONE_MODE: dict[str, Rows] = {
    "AR(1) with 0.99": series(lambda rng, n: autoregression(rng, n, 0.99)),
    "random walk": series(lambda rng, n: rng.normal(size=n).cumsum()),
    "30 subjects, deviation 0.1 within": subjects(30, 0.1),
    "10 subjects, deviation 0.3 within": subjects(10, 0.3),
    "AR(1) with 0.9, lognormal": series(lambda rng, n: np.exp(autoregression(rng, n, 0.9))),
    "a walk in white noise": series(
        lambda rng, n: rng.normal(size=(2, n)).cumsum(1)[0] + rng.normal(size=n)
    ),
    "a smooth walk": series(lambda rng, n: autoregression(rng, n, 0.9).cumsum()),
    "independent and uniform, as a series": series(lambda rng, n: rng.random(n)),
    "60 subjects, constant within": subjects(60, 0),
    "3 subjects, deviation 1 within": subjects(3, 1),
    "6 subjects who drift, with both options": panel,
    **{
        f"tight subjects, {law} means": tight_subjects(shapes.ONE_MODE[law])
        for law in ("uniform", "exponential", "Student 3")
    },
}
TWO_MODES: dict[str, Rows] = {
    "two regimes 5 apart": series(regimes),
    "60 subjects of two kinds, 6 apart": subjects(60, 0.2, kinds=6),
    "30 subjects, each in two groups 5 apart": subjects(30, 0.3, groups=5),
    "independent twins 5 apart, as a series": series(WIDE_TWINS),
    "100 subjects of two kinds, constant within": subjects(100, 0, kinds=7),
}


def rates(name: str, rows: Rows, n: int, samples: int, jobs: int = -1) -> list[float]:
    """Alarms without the option, the share of them with a note, and alarms with the option.

    The last is again with the option, on values rounded to a fifth of their deviation.
    """

    def trial(rng: Generator) -> list[bool]:
        x, option = rows(rng, n)
        effort = {"n_resamples": 199, "rng": rng, "workers": 1}
        plain = am.find_modes(x, **effort)
        tests = [am.modality_test(y, **option, **effort) for y in (x, np.round(5 * x / x.std()))]
        return [plain.n_modes > 1, plain.rows_clump, *(test.pvalue <= 0.05 for test in tests)]

    plain, noted, *allowed = repeat(trial, f"{name} {n}", samples, jobs)
    return [plain, noted / plain if plain else np.nan, *allowed]


def allowed_rates(name: str, n: int, samples: int, jobs: int = -1, level: Any = 0.05) -> Any:
    """The last two of `rates` for a one-mode row, pooled, at one level or at an array of them."""

    def trial(rng: Generator) -> Any:
        x, option = ONE_MODE[name](rng, n)
        y = np.round(5 * x / x.std()) if rng.random() < 0.5 else x
        return am.modality_test(y, **option, n_resamples=199, rng=rng, workers=1).pvalue <= level

    return repeat(trial, f"{name} {n}", samples, jobs)


def needless_notes(samples: int, jobs: int = -1) -> float:
    """The share of multimodal verdicts on the eight independent mixtures that get the note."""

    def trial(rng: Generator) -> Any:
        drawn = [shape(rng, 300) for shape in SEVERAL_MODES.values()]
        found = [am.find_modes(x, n_resamples=99, rng=rng, workers=1) for x in drawn]
        return np.sum([(each.n_modes > 1, each.rows_clump) for each in found], axis=0)

    alarms, noted = repeat(trial, "needless notes", samples, jobs)
    return noted / alarms


if __name__ == "__main__":
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    n = int(sys.argv[2]) if len(sys.argv) > 2 else 300
    for title, kinds in (("one mode", ONE_MODE), ("two modes", TWO_MODES)):
        print_table(
            [title, "no option", "of those, noted", "with the option", "and rounded"],
            ([name, *rates(name, rows, n, samples)] for name, rows in kinds.items()),
        )
    print(f"Noted among independent multimodal samples: {needless_notes(samples // 4):.3f}")
