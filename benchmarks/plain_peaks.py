"""Series whose peaks anyone can see, though they are crowded, wide, or all that there is."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.random import Generator
from series import T, g, lorentzian
from shapes import Floats


@dataclass(frozen=True)
class Plain:
    """Each of the `spans` must hold one peak, or more if `bursts`, and no peak lies elsewhere."""

    y: Floats
    spans: list[tuple[float, float]]
    options: dict[str, Any] = field(default_factory=dict)
    bursts: bool = False

    def is_met_by(self, places: list[float]) -> bool:
        held = [sum(low <= place <= high for place in places) for low, high in self.spans]
        return sum(held) == len(places) and min(held) > 0 and (self.bursts or max(held) == 1)


def _around(centres: Any, slack: float) -> list[tuple[float, float]]:
    return [(centre - slack, centre + slack) for centre in centres]


def _bells(bells: list[tuple[int, float, float]], noise: float, n: int) -> Callable[..., Plain]:
    curve = sum(g(*bell, n=n) for bell in bells)
    spans = [(centre - sd / 2, centre + sd / 2) for centre, _, sd in bells]
    return lambda rng: Plain(curve + noise * rng.normal(size=n), spans)


def quartet(rng: Generator) -> Plain:
    lines = {960: 100, 985: 300, 1010: 300, 1035: 100}
    return Plain(rng.normal(sum(lorentzian(c, h, 3) for c, h in lines.items())), _around(lines, 2))


def twins(rng: Generator) -> Plain:
    centres = np.arange(25, 2000, 50)
    curve = sum(lorentzian(c, 1, 1.5) + lorentzian(c - 4, 0.6, 1.5) for c in centres)
    return Plain(rng.normal(curve, 0.002), _around([*centres, *centres - 4], 1))


def spikes(rng: Generator) -> Plain:
    places = 10 + 6 * rng.choice(97, 30, replace=False)
    return Plain(rng.normal(100.0 * np.isin(T[:600], places)), _around(places, 0))


def bursts(rng: Generator) -> Plain:
    y, spans = rng.normal(1, 0.1, 75), [(47, 51), (57, 61), (67, 71)]
    for first, last in spans:
        y[first : last + 1] += rng.uniform(1, 4, 5)
    return Plain(y, list(spans), bursts=True)


def plateaus(rng: Generator) -> Plain:
    y = rng.poisson(2 + 10 * np.isin(T // 200, [1, 4, 5, 8])).astype(float)
    return Plain(y, [(200, 399), (800, 1199), (1600, 1799)])


def thresholded(rng: Generator) -> Plain:
    centres = np.arange(250, 3000, 500)
    heights = rng.permutation([400, 5000, *rng.uniform(400, 5000, 4)])
    y = rng.normal(sum(g(c, h, 2.5, 3000) for c, h in zip(centres, heights, strict=True)))
    return Plain(y[y > 20], _around(centres, 1), {"x": np.flatnonzero(y > 20)})


CHROMATOGRAM = [
    (817, 66e3, 17.0),
    (1113, 52e3, 32),
    (1210, 76e3, 26),
    (1384, 26e3, 27),
    (1506, 18e3, 29),
    (1595, 20e3, 33),
]
PLAIN: dict[str, Callable[[Generator], Plain]] = {
    "a chromatogram": _bells(CHROMATOGRAM, 1, 3000),
    "four close lines": quartet,
    "forty twins": twins,
    "thirty spikes in 600 points": spikes,
    "three bursts in 75 points": bursts,
    "three plateaus of counts": plateaus,
    "three broad bells": _bells([(550, 5, 70), (920, 5, 70), (1250, 22, 120)], 0.02, 2000),
    "a bell that fills the series": _bells([(300, 100, 80)], 1, 600),
    "a bell with no noise": _bells([(300, 100, 20)], 0, 600),
    "only the points above a threshold": thresholded,
}
# The phase at each point, in cycles.
WAVES = {"a steady wave": T / 50, "a quickening wave": T / 60 + T**2 / 4e5}


def wave(phases: Floats, rng: Generator) -> tuple[Floats, Floats]:
    """A noisy sine, and the places of its crests."""
    crests = np.interp(np.arange(0.25, phases[-1]), phases, T)
    return rng.normal(np.sin(2 * np.pi * phases), 0.1), crests
