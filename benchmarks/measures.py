"""The areas and centres of peaks, against the curves that made them.

Usage: measures.py [SAMPLES] [areas] [centres] [held-out]
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter
from scipy.special import voigt_profile
from scipy.stats import exponnorm, lognorm
from shapes import Floats
from signals import verdict
from study import print_table, repeat

Shape = Callable[[Floats], Floats]  # of a deviation near 1, with its top near 0
TOUCHING = 0.1  # the highest valley, as a share of the lower peak
SNRS = (5, 50, 500)


def bell(u: Floats) -> Floats:
    return np.exp(-(u**2) / 2)


def lorentzian(u: Floats) -> Floats:
    return 1 / (1 + u**2)


def voigt(u: Floats) -> Floats:
    return voigt_profile(u, 1, 0.5)


def tailing(tail: float) -> Shape:
    return lambda u: exponnorm.pdf(u, tail)


def sloping(t: Floats, rng: Generator) -> Floats:
    return 100 + rng.uniform(-100, 100) * t


def decaying(t: Floats, rng: Generator) -> Floats:
    return rng.uniform(50, 150) * np.exp(-3 * t)


def swaying(t: Floats, rng: Generator) -> Floats:
    return 15 * np.sin(2 * np.pi * (t + rng.uniform()))


def even(n: int, rng: Generator) -> Floats:
    return np.arange(n, dtype=float)


def scattered(n: int, rng: Generator) -> Floats:
    return np.sort(rng.uniform(0, n, n))


def widening(n: int, rng: Generator) -> Floats:
    return (np.geomspace(1, 4, n) - 1) * n / 3


def white(curve: Floats, rng: Generator) -> Floats:
    return rng.normal(curve)


def correlated(curve: Floats, rng: Generator) -> Floats:
    return curve + lfilter([0.8], [1, -0.6], rng.normal(size=len(curve)))


def counted(curve: Floats, rng: Generator) -> Floats:
    """Poisson counts, in units of their deviation at a level of 100."""
    return 90 + rng.poisson(np.maximum(10 * (curve - 90), 0)) / 10


def level(t: Floats, rng: Generator) -> Floats:
    return np.full(len(t), 100.0)


@dataclass(frozen=True)
class Run:
    """`groups` of so many peaks that touch. Heights are in deviations of the noise."""

    shape: Shape = bell
    deviations: tuple[float, float] = (4, 12)  # in points
    heights: tuple[float, float] = (50, 500)
    groups: tuple[int, ...] = (1, 1, 1)
    n: int = 2000
    jitter: float = 0.1  # of the spacing of the groups
    baseline: Callable[[Floats, Generator], Floats] = sloping
    axis: Callable[[int, Generator], Floats] = even
    noise: Callable[[Floats, Generator], Floats] = white

    def draw(self, rng: Generator) -> tuple[Floats, Floats, Floats, Floats]:
        """x, y, and each peak's top and its area between the valleys of the noiseless curve."""
        fine = np.linspace(0, self.n, 20 * self.n)
        curve, tops = np.zeros(len(fine)), []
        for place, size in enumerate(self.groups):
            centre = self.n * (place + 0.4 + self.jitter * rng.uniform(-1, 1)) / len(self.groups)
            deviation = rng.uniform(*self.deviations)
            for member in range(size):
                own = self.shape((fine - centre) / deviation)
                own *= np.exp(rng.uniform(*np.log(self.heights))) / own.max()
                own = _beside(curve, tops[-1], own, rng) if member else own
                tops.append(int(own.argmax()))
                curve += own
        valleys = [a + int(curve[a:b].argmin()) for a, b in pairwise(tops)]
        areas = np.add.reduceat(curve, [0, *valleys]) * (fine[1] - fine[0])
        x = self.axis(self.n, rng)
        y = self.noise(np.interp(x, fine, curve) + self.baseline(x / self.n, rng), rng)
        return x, y, np.array([_vertex(fine, curve, top) for top in tops]), areas


def _beside(curve: Floats, top: int, own: Floats, rng: Generator) -> Floats:
    """`own`, moved to the right until the valley before it is low enough."""
    highest = rng.uniform(0.1, 1) * TOUCHING * min(curve[top], own.max())
    while (end := int(own.argmax())) <= top or (curve + own)[top:end].min() > highest:
        own = np.append(np.zeros(7), own[:-7])
    return own


def _vertex(x: Floats, curve: Floats, top: int) -> float:
    left, middle, right = curve[top - 1 : top + 2]
    return x[top] + (x[1] - x[0]) * (left - right) / (2 * (left - 2 * middle + right))


FAINT, PAIRS = (50, 50), (2, 2)
AREAS = {
    "bells": Run(),
    "bells at an snr of 50": Run(heights=FAINT),
    "bells of deviation 2 to 3, snr 50": Run(deviations=(2, 3), heights=FAINT),
    "bells at an snr of 5,000 to 50,000": Run(heights=(5e3, 5e4)),
    "tails of 1 deviation": Run(tailing(1)),
    "tails of 3 deviations": Run(tailing(3)),
    "tails of 3 deviations, snr 50": Run(tailing(3), heights=FAINT),
    "pairs of bells": Run(groups=PAIRS),
    "pairs with tails of 2": Run(tailing(2), groups=PAIRS),
    "pairs with tails of 2, snr 50": Run(tailing(2), groups=PAIRS, heights=FAINT),
    "ten with tails of 2": Run(tailing(2), groups=(1,) * 10),
    "twenty bells at even steps": Run(deviations=(4, 5), groups=(1,) * 20, jitter=0),
    "pairs of bells, x at random": Run(groups=PAIRS, axis=scattered),
    "tails of 2 on a decay": Run(tailing(2), baseline=decaying),
    "one with a tail of 2 in 300 points": Run(tailing(2), (4, 8), groups=(1,), n=300),
    "five with tails of 3 that fill 400 points": Run(tailing(3), (3, 4), groups=(1,) * 5, n=400),
    "Lorentzians": Run(lorentzian),
}
HELD_OUT_AREAS = {
    "bells of deviation 20 to 40": Run(deviations=(20, 40)),
    "tails of 5 deviations": Run(tailing(5), (3, 8)),
    "lognormal peaks": Run(lambda u: lognorm.pdf(u / 2.5 + 1, 0.4)),
    "five bells that touch": Run(groups=(5,)),
    "pairs that front": Run(lambda u: tailing(2)(-u), groups=PAIRS),
    "tails of 2, steps of x that grow fourfold": Run(tailing(2), axis=widening),
    "pairs of bells on a sine": Run(groups=PAIRS, baseline=swaying),
    "two bells in 400 points": Run(deviations=(5, 10), groups=(1, 1), n=400),
}
EIGHT = Run(groups=(1,) * 8)
CENTRES = {
    "bells": EIGHT,
    "bells of deviation 1 to 2": replace(EIGHT, deviations=(1, 2)),
    "Lorentzians": replace(EIGHT, shape=lorentzian),
    "bells, x at random": replace(EIGHT, axis=scattered),
    "bells in correlated noise": replace(EIGHT, noise=correlated),
    "pairs of bells": Run(groups=PAIRS * 2),
    "bells of scaled counts": replace(EIGHT, baseline=level, noise=counted),
}
HELD_OUT_CENTRES = {
    "bells of deviation 15 to 25": Run(deviations=(15, 25), groups=(1,) * 8, n=4000),
    "Voigt lines": replace(EIGHT, shape=voigt),
    "bells on a decay": replace(EIGHT, baseline=decaying),
    "bells, steps of x that grow fourfold": replace(EIGHT, axis=widening),
}


def _matched(run: Run, rng: Generator) -> Iterator[tuple[Any, float, float]]:
    """For each true peak: the tallest significant one near it, if any, its top and its area."""
    x, y, tops, areas = run.draw(rng)
    peaks = [peak for peak in verdict(y, rng, x=x).peaks if peak.significant]
    for top, area in zip(tops, areas, strict=True):
        near = [peak for peak in peaks if abs(peak.location - top) <= 2 * run.deviations[1]]
        yield min(near, key=lambda peak: abs(peak.location - top), default=None), top, area


def area_errors(name: str, run: Run, samples: int, jobs: int = -1) -> list[float]:
    """The share of areas within 3 %, and their mean error. A peak that is not found is a miss."""

    def trial(rng: Generator) -> list[float]:
        errors = [peak.area / area - 1 if peak else -1 for peak, _, area in _matched(run, rng)]
        return [np.mean(np.abs(errors) <= 0.03), np.mean(errors)]

    return repeat(trial, name, samples, jobs).tolist()


def coverage(name: str, run: Run, snr: float, samples: int, jobs: int = -1) -> float:
    """Among the peaks that are found."""

    def trial(rng: Generator) -> list[int]:
        found = [(p, top) for p, top, _ in _matched(replace(run, heights=(snr, snr)), rng) if p]
        return [sum(abs(p.centre - top) <= 1.96 * p.centre_error for p, top in found), len(found)]

    covered, found = repeat(trial, f"{name} {snr}", samples, jobs)
    return float(covered / found)


def main(samples: int, parts: list[str]) -> None:
    is_held_out = "held-out" in parts
    if "centres" not in parts:
        runs = HELD_OUT_AREAS if is_held_out else AREAS
        rows = ([name, *area_errors(name, run, samples)] for name, run in runs.items())
        print_table(["peaks", "within 3 %", "mean error"], rows)
    if "areas" not in parts:
        runs = HELD_OUT_CENTRES if is_held_out else CENTRES
        rows = ([n, *(coverage(n, run, snr, samples) for snr in SNRS)] for n, run in runs.items())
        print_table(["peaks", *(f"snr {snr}" for snr in SNRS)], rows)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100, sys.argv[2:])
