"""The shapes of the validity studies. Each draws `n` values with a NumPy generator."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.signal import lfilter

Floats = NDArray[np.float64]
Shape = Callable[[Generator, int], Floats]


def normals(weights: Sequence[float], means: Sequence[float], scales: Sequence[float]) -> Shape:
    def draw(rng: Generator, n: int) -> Floats:
        part = rng.choice(len(weights), n, p=np.divide(weights, sum(weights)))
        return rng.normal(np.take(means, part), np.take(scales, part))

    return draw


def blend(share: float, first: Shape, second: Shape) -> Shape:
    return lambda rng, n: np.where(rng.random(n) < share, first(rng, n), second(rng, n))


def normal(mean: float = 0, scale: float = 1) -> Shape:
    return lambda rng, n: rng.normal(mean, scale, n)


def uniform(low: float = 0, high: float = 1) -> Shape:
    return lambda rng, n: rng.uniform(low, high, n)


def lognormal(mean: float = 0, sigma: float = 1) -> Shape:
    return lambda rng, n: rng.lognormal(mean, sigma, n)


def stairs(steps: int, ratio: float) -> Shape:
    """Steps of equal mass, each `ratio` times as wide as the last."""
    edges = np.cumsum([0, *ratio ** np.arange(steps)])
    return lambda rng, n: np.interp(steps * rng.random(n), np.arange(steps + 1), edges)


def then(shape: Shape, change: Callable[[Floats], Floats]) -> Shape:
    return lambda rng, n: change(shape(rng, n))


def rounded(shape: Shape, step: float) -> Shape:
    return then(shape, lambda x: np.round(x / step) * step)


def converted(shape: Shape, factor: float, step: float = 1) -> Shape:
    """Whole numbers, converted to other units and rounded again."""
    return rounded(then(shape, lambda x: np.round(x) * factor), step)


def figures(shape: Shape, digits: int) -> Shape:
    return then(shape, lambda x: np.array([float(f"{value:.{digits}g}") for value in x]))


def mixed(shape: Shape, share: float, coarse: float, fine: float = 1e-9) -> Shape:
    return blend(share, rounded(shape, coarse), rounded(shape, fine))


def pulled(x: Floats) -> Floats:
    """Half of the values next to a multiple of 5 are reported as that multiple."""
    nearest = 5 * np.round(x / 5)
    return np.where((np.abs(x - nearest) == 1) & (np.arange(len(x)) % 2 == 0), nearest, x)


def poisson(mean: float) -> Shape:
    return lambda rng, n: rng.poisson(mean, n).astype(float)


def screening_table() -> Floats:
    """2,000 columns of 300 values. The first 20 are two normals, 5 deviations apart."""
    table = np.random.default_rng(1).normal(size=(300, 2000))
    table[:150, :20] += 5
    return table


TWINS = normals([1, 1], [0, 3], [1, 1])
AGES = normal(45, 12)

ONE_MODE: dict[str, Shape] = {
    "uniform": uniform(),
    "normal": normal(),
    "exponential": lambda rng, n: rng.exponential(size=n),
    "lognormal": lognormal(),
    "Student 3": lambda rng, n: rng.standard_t(3, n),
    "shoulder": normals([0.6, 0.4], [0, 2.2], [1, 1]),
    "rounded normal": rounded(normal(), 0.25),
    "Poisson": poisson(8),
    "spike on a slab": blend(0.3, normal(0, 0.05), uniform(-1, 1)),
}

HARD_ONE_MODE: dict[str, Shape] = {
    "spike at a slab's edge": blend(0.1, uniform(0, 0.002), uniform()),
    "small spike at the edge": blend(0.04, uniform(0, 0.01), uniform()),
    "low step": blend(0.1, uniform(0, 0.15), uniform()),
    "two stairs": stairs(2, 1.5),
    "four steep stairs": stairs(4, 4),
    "eight gentle stairs": stairs(8, 1.3),
    "normal on a wide shelf": blend(0.85, normal(), uniform(-20, 20)),
    "flat-topped twins": normals([1, 1], [0, 2], [1, 1]),
    "Cauchy": lambda rng, n: rng.standard_cauchy(n),
    "gamma 0.2": lambda rng, n: rng.gamma(0.2, size=n),
    "one wild value": then(normal(1, 0.1), lambda x: np.append(x[1:], 1e9)),
    "die": lambda rng, n: rng.integers(1, 7, n).astype(float),
    "uniform to 0.01": rounded(uniform(), 0.01),
    "uniform to 0.001": rounded(uniform(), 0.001),
    "rounded edge spike": rounded(blend(0.1, uniform(0, 0.05), uniform()), 0.02),
    "rounded spike on a slab": rounded(ONE_MODE["spike on a slab"], 0.05),
    "geometric": lambda rng, n: rng.geometric(0.15, n).astype(float),
    "log of counts": then(poisson(8), np.log1p),
    "seconds as minutes": converted(normal(200, 30), 1 / 60, 0.001),
    "inches as whole cm": converted(normal(67, 4), 2.54),
    "Fahrenheit as whole Celsius": converted(normal(60, 12), 5 / 9),
    "pounds as whole kg": converted(normal(160, 25), 0.4536),
    "level grid times 1.25": converted(uniform(0, 40), 1.25),
    "lognormal to 2 figures": figures(lognormal(2), 2),
    "lognormal to 1 figure": figures(lognormal(), 1),
    "normal at 10 to 2 figures": figures(normal(9.5, 0.7), 2),
    "30 % whole, rest to 0.1": mixed(normal(0, 2), 0.3, 1, 0.1),
    "20 % whole, rest exact": mixed(normal(), 0.2, 1),
    "level, half to 0.1": mixed(uniform(), 0.5, 0.1, 0.01),
    "ages favouring 5 and 10": blend(0.2, rounded(AGES, 10), mixed(AGES, 0.25, 5, 1)),
    "ages slightly favouring 5": mixed(AGES, 0.08, 5, 1),
    "neighbours pulled to 5": then(rounded(AGES, 1), pulled),
    "even digits favoured": mixed(normal(120, 15), 0.5, 2, 1),
    "each row three times": lambda rng, n: np.repeat(rng.normal(size=n // 3 + 1), 3)[:n],
    "floor at a detection limit": then(normal(), lambda x: np.maximum(x, -1)),
    "rounded floor": rounded(then(normal(), lambda x: np.maximum(x, -1)), 0.25),
    "ceiling on a lognormal": then(lognormal(), lambda x: np.minimum(x, 5)),
    "zeros beside an exponential": blend(0.3, uniform(0, 0), lambda r, n: r.exponential(size=n)),
    "zeros beside a slab": blend(0.2, uniform(0, 0), uniform()),
    "zeros inside a normal": blend(0.15, uniform(0, 0), normal(1)),
}

SEVERAL_MODES: dict[str, Shape] = {
    "twins": TWINS,
    "lopsided": normals([0.8, 0.2], [0, 4], [1, 1]),
    "small and far": normals([0.97, 0.03], [0, 5], [1, 0.25]),
    "notch": then(uniform(0, 0.965), lambda x: x + 0.035 * (x > 0.4)),
    "triplets": normals([1, 1, 1], [0, 3.3, 6.6], [1, 1, 1]),
    "claw": normals([5, 1, 1, 1, 1, 1], [0, -1, -0.5, 0, 0.5, 1], [1] + [0.1] * 5),
    "latency": then(normals([0.9, 0.1], [0, 1.6], [0.4, 0.2]), np.exp),
    "rounded twins": rounded(TWINS, 0.5),
}

WIDE_TWINS = normals([1, 1], [30, 55], [5, 5])
RECORDED_TWINS: dict[str, Shape] = {
    "exact": WIDE_TWINS,
    "to 5": rounded(WIDE_TWINS, 5),
    "converted and rounded again": converted(WIDE_TWINS, 5 / 9),
    "to 2 figures": figures(then(WIDE_TWINS, lambda x: x / 4), 2),
    "half favouring 5": mixed(WIDE_TWINS, 0.5, 5, 1),
    "30 % favouring 10": mixed(WIDE_TWINS, 0.3, 10, 1),
    "each row three times": lambda rng, n: np.repeat(WIDE_TWINS(rng, n // 3 + 1), 3)[:n],
    "10 % zeros and one normal": blend(0.1, uniform(0, 0), normal(5)),
    "30 % zeros and Poisson 8": blend(0.3, uniform(0, 0), poisson(8)),
}


def smoothed_noise(rng: Generator, n: int) -> Floats:
    weights = np.hanning(17)
    return np.convolve(rng.normal(size=n + 16), weights / np.linalg.norm(weights), "valid")


# The stationary Gaussian ones have a standard deviation of 1.
NOISE: dict[str, Shape] = {
    "white": normal(),
    "AR(1), 0.9": lambda rng, n: lfilter([0.19**0.5], [1, -0.9], rng.normal(size=n + 200))[200:],
    "smoothed": smoothed_noise,
    "moving average": lambda rng, n: np.convolve(rng.normal(size=n + 9), [0.1**0.5] * 10, "valid"),
    "random walk": then(normal(), np.cumsum),
    "Student 3": ONE_MODE["Student 3"],
    "AR(1), 0.98": lambda rng, n: lfilter([0.2], [1, -0.98], rng.normal(size=n + 500))[500:],
    "counts": poisson(2),
    "white on a trend": then(normal(), lambda y: y + np.linspace(0, 10, len(y))),
}
