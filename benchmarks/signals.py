"""False alarms and power of `analyze_signal` on 500 points. Usage: signals.py [SAMPLES]"""

import sys

import numpy as np
from shapes import NOISE, Shape
from study import print_table, repeat

import antimode as am

N = 500
BUMP = 6 * np.exp(-((np.arange(N) - N / 2) ** 2) / (2 * 5**2))
STATIONARY_GAUSSIAN = ("white", "AR(1), 0.9", "smoothed", "moving average")
# The paper's tests of single features play no part in the verdict, so they are kept short.
QUICK = {"n_resamples": 4, "n_permutations": 1, "n_surrogates": 199, "workers": 1}


def false_alarms(name: str, samples: int, jobs: int = -1, **settings: float) -> list[float]:
    def trial(rng: np.random.Generator) -> list[bool]:
        found = am.analyze_signal(NOISE[name](rng, N), rng=rng, **QUICK, **settings)
        return [any(f.significant for f in features) for features in (found.peaks, found.flats)]

    return repeat(trial, name, samples, jobs).tolist()


def power(noise: Shape, samples: int, jobs: int = -1, **settings: float) -> float:
    def trial(rng: np.random.Generator) -> bool:
        found = am.analyze_signal(noise(rng, N) + BUMP, rng=rng, **QUICK, **settings)
        return any(p.significant and abs(p.index - N / 2) <= 15 for p in found.peaks)

    return repeat(trial, "bump", samples, jobs)


if __name__ == "__main__":
    samples = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    variants = ({}, {"smooth": 15}, {"smooth": 0.1})
    print_table(
        ["noise", "peaks", "flats", "smooth=15: peaks", "flats", "smooth=0.1: peaks", "flats"],
        (
            [name, *(rate for v in variants for rate in false_alarms(name, samples, **v))]
            for name in NOISE
        ),
    )
    print_table(
        ["bump in", "found", "with smooth=15"],
        (
            [name, *(power(NOISE[name], samples, **v) for v in variants[:2])]
            for name in STATIONARY_GAUSSIAN
        ),
    )
