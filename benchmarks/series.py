"""The series of the signal studies: noises with no peak, and noises with planted ones."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter, welch
from shapes import NOISE, Floats

N = 2000
T = np.arange(N)
Draw = Callable[[Generator], Floats]


@dataclass(frozen=True)
class Case:
    """A peak counts as found within `slack` of one of `places`; any other is a stray."""

    draw: Draw
    places: tuple[float, ...] = ()
    slack: float = 10
    options: dict[str, Any] = field(default_factory=dict)


def g(centre: float, height: float, deviation: float = 5, n: int = N) -> Floats:
    return height * np.exp(-0.5 * ((np.arange(n) - centre) / deviation) ** 2)


def lorentzian(centre: float, height: float, half_width: float) -> Floats:
    return height / (1 + ((T - centre) / half_width) ** 2)


def tailing(centre: float, height: float, rise: float, tail: float) -> Floats:
    """A chromatogram's peak or a star's flare: a Gaussian that trails off exponentially."""
    shape = lfilter([1], [1, -np.exp(-1 / tail)], g(centre, 1, rise))
    return height * np.roll(shape, int(centre) - shape.argmax()) / shape.max()


def white(mean: Any = 0, size: Any = 1) -> Draw:
    return lambda rng: rng.normal(mean, size, np.shape(mean + size) or N)


def stuck(draw: Draw, start: int, stop: int, share: float = 0) -> Draw:
    """For a while the series keeps its last value, and only this `share` of its changes."""

    def held(rng: Generator) -> Floats:
        y = draw(rng)
        y[start:stop] = y[start] + share * (y[start:stop] - y[start])
        return y

    return held


def counts(mean: Any) -> Draw:
    return lambda rng: rng.poisson(mean * np.ones(N)).astype(float)


def noise(name: str, mean: Any = 0, n: int = N) -> Draw:
    return lambda rng: NOISE[name](rng, n) + mean


def pink(rng: Generator, n: int = N) -> Floats:
    bins = n // 2 + 1
    values = np.fft.irfft(
        rng.normal(size=(bins, 2)) @ [1, 1j] / np.maximum(np.arange(bins), 1) ** 0.5, n
    )
    return values / values.std()


def spectrum(segments: int, line: float = 1) -> Draw:
    def draw(rng: Generator) -> Floats:
        power = welch(pink(rng, 1024 * (segments + 1)), nperseg=2048)[1]
        power[300] *= line
        return power

    return draw


def periodogram(padding: int = 1, window: Any = np.ones, line: float = 0) -> Draw:
    """Of 1,000 normal values, with a line of so many times their level at 0.2 cycles a point."""
    tone = np.sqrt(4 * line / 1000) * np.cos(0.4 * np.pi * T[:1000])

    def draw(rng: Generator) -> Floats:
        values = window(1000) * (rng.normal(size=1000) + tone)
        return np.abs(np.fft.rfft(values, 1000 * padding))[1:-1] ** 2

    return draw


def autoregression(rng: Generator) -> Floats:
    return lfilter([1], [1, -0.8], rng.normal(size=N + 50))[50:]


DECAY, RATE = 100 * np.exp(-T / 500), 200 * np.exp(-T / 400) + 2
TWENTY, QUARTET = tuple(range(50, N, 100)), (900, 910, 920, 930)

# Noise that is skewed and correlated at once.
SKEWED: dict[str, Case] = {
    "a padded periodogram": Case(periodogram(padding=4)),
    "a Hann periodogram": Case(periodogram(window=np.hanning)),
    "exp of an AR(1), 0.8": Case(lambda rng: np.exp(autoregression(rng))),
    "the same with deviation 1": Case(lambda rng: np.exp(0.6 * autoregression(rng))),
    "a moving average of exponentials": Case(
        lambda rng: np.convolve(rng.exponential(size=N + 4), np.ones(5) / 5, "valid")
    ),
}
NO_PEAK: dict[str, Case] = {
    **{name: Case(noise(name)) for name in NOISE},
    "Poisson decay": Case(counts(RATE)),
    "a burst of noise": Case(white(size=np.where(abs(T - 1000) < 100, 4, 1))),
    "a brief, loud burst": Case(white(size=np.where(abs(T - 1000) < 50, 10, 1))),
    "noise that triples": Case(white(size=np.where(T < 1000, 1, 3))),
    "noise that grows": Case(white(size=1 + T / 500)),
    "noise that swells and fades": Case(white(size=2 + np.sin(T / 40))),
    "a late shift": Case(white(2 * (T > 1800))),
    "a decay": Case(white(DECAY)),
    "lognormal": Case(lambda rng: rng.lognormal(size=N)),
    "an early shift": Case(white(5 * (T < 60))),
    "five large steps": Case(white(20 * (T // 350))),
    "a quick decay": Case(white(100 * np.exp(-T / 40))),
    "a ramp that levels off": Case(white(np.minimum(T, 900) / 10)),
    "a smooth step": Case(white(50 * np.tanh((T - 1000) / 40))),
    "a bowl": Case(white(30 * (T / 1000 - 1) ** 2)),
    "1/f noise": Case(pink),
    "a walk under white noise": Case(
        lambda rng: rng.normal(size=N) + rng.normal(0, 0.1, N).cumsum()
    ),
    "exponential": Case(lambda rng: rng.exponential(size=N)),
    "lognormal on a trend": Case(lambda rng: rng.lognormal(size=N) + T / 100 - 10),
    "counts that die out": Case(counts(500 * np.exp(-T / 150))),
    "noise that follows a cycle": Case(
        white(10 * np.sin(T * np.pi / 12), 2 + 1.5 * np.sin(T * np.pi / 12)), options={"period": 24}
    ),
    "sparse counts": Case(counts(0.05)),
    "overdispersed counts": Case(lambda rng: rng.negative_binomial(2, 0.2, N).astype(float)),
    "overdispersed, 80 points": Case(lambda rng: rng.negative_binomial(5, 0.5, 80).astype(float)),
    "coarse rounding": Case(lambda rng: rng.normal(20.2, 0.3, N).round()),
    "a Welch spectrum": Case(spectrum(30)),
    "dropouts": Case(lambda rng: rng.normal(50, 1, N) * (rng.random(N) > 0.01)),
    "absorption lines": Case(white(-sum(g(c, 20) for c in (500, 540, 1200, 1225, 1300)))),
    "white, 30 points": Case(noise("white", n=30)),
    "white, 100 points": Case(noise("white", n=100)),
    "smoothed, 150 points": Case(noise("smoothed", n=150)),
    "random walk, 200 points": Case(noise("random walk", n=200)),
    "Student 3, 200 points": Case(noise("Student 3", n=200)),
    **SKEWED,
}

PLANTED: dict[str, Case] = {
    **{
        f"twenty of height {h}": Case(white(sum(g(c, h) for c in TWENTY)), TWENTY)
        for h in (5, 10, 50)
    },
    "broad": Case(white(g(1000, 50, 50)), (1000,), 25),
    "at the edge": Case(white(g(0, 30)), (0,)),
    "broad and faint": Case(white(g(1000, 1.5, 42)), (1000,), 42),
    "small beside large": Case(white(g(600, 100) + g(1400, 10)), (600, 1400)),
    "on a decay": Case(white(DECAY + g(700, 10)), (700,)),
    "in a bowl": Case(white(30 * (T / 1000 - 1) ** 2 + g(700, 10)), (700,)),
    "in Student 3 noise": Case(noise("Student 3", g(700, 10)), (700,)),
    "in counts": Case(counts(RATE + g(1500, 20)), (1500,)),
    "a line in a Welch spectrum": Case(spectrum(30, 15), (300,), 2),
    "two spikes": Case(white(100 * np.isin(T, (500, 1500))), (500, 1500), 0),
    "a spike on a cycle": Case(
        white(10 * np.sin(T * np.pi / 50) + 10 * (T == 1075)), (1075,), 0, {"period": 100}
    ),
    "a close pair": Case(white(g(1000, 50) + g(1017, 40)), (1000, 1017), 4),
    "at the foot of a giant": Case(white(g(1000, 1000) + g(1030, 8)), (1000, 1030)),
    "narrow on broad": Case(white(g(1000, 10, 80) + g(1040, 20, 2)), (990, 1040), 30),
    "Lorentzian lines": Case(
        white(lorentzian(500, 1000, 4) + lorentzian(620, 20, 4) + lorentzian(1400, 30, 25)),
        (500, 620, 1400),
    ),
    "tailing peaks": Case(
        white(
            T / 50 + tailing(400, 2000, 4, 20) + tailing(600, 30, 5, 20) + tailing(1300, 200, 8, 60)
        ),
        (400, 600, 1300),
    ),
    "flares on a walk": Case(
        lambda rng: (
            rng.normal(size=N)
            + rng.normal(0, 0.2, N).cumsum()
            + tailing(500, 15, 1, 15)
            + tailing(1500, 40, 1, 8)
        ),
        (500, 1500),
    ),
    "a square pulse": Case(white(5 * (abs(T - 1000) < 40)), (1000,), 40),
    "peaks that fill the series": Case(
        white(sum(g(c, 20 + c % 83, 6) for c in range(25, N, 50))), tuple(range(25, N, 50))
    ),
    "a quartet": Case(
        white(sum(lorentzian(c, h, 2) for c, h in zip(QUARTET, (50, 150, 150, 50), strict=True))),
        QUARTET,
        2,
    ),
    "broad, on a decay": Case(white(DECAY + g(900, 4, 30)), (900,), 30),
    "just after a step": Case(white(20 * (T > 1000) + g(1030, 10)), (1030,)),
    "on a steep slope": Case(white(T + g(1000, 10)), (1000,)),
    "a sixth of the series": Case(white(g(1000, 10, 140)), (1000,), 70),
    "twenty spikes": Case(white(30 * np.isin(T, TWENTY)), TWENTY, 0),
    "a spike at the last point": Case(white(12 * (T == N - 1)), (N - 1,), 0),
    "in lognormal noise": Case(lambda rng: rng.lognormal(size=N) + g(700, 10), (700,)),
    "in sparse counts": Case(counts(0.05 + g(700, 2)), (700,)),
    "a line in 8 Welch segments": Case(spectrum(8, 15), (300,), 2),
    "a spike in 60 points": Case(white(12 * (np.arange(60) == 20)), (20,), 0),
    "a bump in 100 points": Case(white(g(40, 6, 4, 100)), (40,)),
    **{
        f"6 deviations in 500 points, {name}": Case(noise(name, g(250, 6, n=500), 500), (250,), 15)
        for name in ("white", "AR(1), 0.9", "smoothed", "moving average")
    },
    "an arch": Case(white(30 * np.sin(np.pi * T / N)), (1000,), 200),
    "one slow swing": Case(white(10 * np.sin(2 * np.pi * T / N)), (500,), 150),
    "a line in a padded periodogram": Case(periodogram(padding=4, line=30), (799,), 4),
    "a line in a Hann periodogram": Case(periodogram(window=np.hanning, line=30), (199,), 1),
}

STUCK: dict[str, Case] = {
    "60 equal points in white noise": Case(stuck(white(), 700, 760)),
    "150 equal points on a decay": Case(stuck(white(DECAY), 700, 850)),
    "100 equal counts": Case(stuck(counts(20), 700, 800)),
    "a random walk that stops to the end": Case(stuck(noise("random walk"), 1800, N)),
    "200 points with a tenth of the noise": Case(stuck(white(), 700, 900, 0.1)),
}
NEAR_THE_LIMIT = [name for name in PLANTED if re.search("points|Welch|periodogram|faint", name)]
