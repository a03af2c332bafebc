"""False alarms and power with weights, circles, buckets and log-like scales.

python benchmarks/inputs.py [SAMPLES] [WORD]

Only the rows whose name has the WORD are run.
"""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from study import print_table, repeat

import antimode as am

Rng = np.random.Generator
# From a generator, a size and the share of a second population, to the arguments of `find_modes`.
Design = Callable[[Rng, int, float], dict[str, Any]]

PLANTED = 0.3
BOUNDS = np.array([0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10])


def normals(rng: Rng, n: int, share: float, apart: float = 4.5) -> Any:
    return rng.normal(size=n) + apart * (rng.random(n) < share)


def weighted(rng: Rng, n: int, share: float, step: float = 0, sigma: float = 0.7) -> dict[str, Any]:
    x = normals(rng, n, share)
    return {"x": step * np.rint(x / step) if step else x, "weights": rng.lognormal(0, sigma, n)}


def weighted_flat(rng: Rng, n: int, share: float, step: float = 0) -> dict[str, Any]:
    x = rng.random(n) + 1.3 * (rng.random(n) < share)
    return {"x": step * np.floor(x / step) if step else x, "weights": rng.lognormal(0, 0.7, n)}


def selected(chance: Callable[[Any], Any], flat: bool = False) -> Design:
    """Rows are drawn with a chance that depends on their value, and weigh its inverse."""

    def design(rng: Rng, n: int, share: float) -> dict[str, Any]:
        x = normals(rng, 40 * n, share)
        if flat:
            x = rng.uniform(-2, 2, 40 * n) + 5.5 * (rng.random(40 * n) < share)
        x = x[rng.random(len(x)) < chance(x)][:n]
        return {"x": x, "weights": 1 / chance(x)}

    return design


def directions(rng: Rng, n: int, share: float, kappa: float, step: float = 0) -> dict[str, Any]:
    turned = rng.vonmises(0, kappa, n)
    if share:
        turned = np.where(rng.random(n) < share, rng.vonmises(np.pi, 6, n), turned)
        # Beside an even circle, one population would be the only mode.
        turned = np.where(rng.random(n) < share * (kappa == 0), rng.vonmises(0, 6, n), turned)
    x = (np.degrees(turned) + rng.uniform(0, 360)) % 360
    return {"x": step * np.rint(x / step) % 360 if step else x, "period": 360}


def latencies(rng: Rng, n: int, share: float, mu: float, sigma: float) -> dict[str, Any]:
    x = rng.lognormal(mu, sigma, n)
    x = np.where(rng.random(n) < share, rng.lognormal(np.log(0.008 if mu > -2 else 3), 0.4, n), x)
    totals = np.cumsum(np.bincount(BOUNDS.searchsorted(x), minlength=len(BOUNDS) + 1))
    return {"x": [*BOUNDS, np.inf], "counts": totals, "edges": "upper", "cumulative": True}


def counts(rng: Rng, n: int, share: float, mean: float) -> dict[str, Any]:
    means = np.where(rng.random(n) < share, 60 * mean, mean)
    return {"x": rng.poisson(rng.gamma(2, means / 2)), "scale": "log1p"}


def intensities(rng: Rng, n: int, share: float) -> dict[str, Any]:
    bright = rng.lognormal(8, 0.7, n) * (rng.random(n) < share)
    return {"x": rng.normal(30, 80, n) + bright, "scale": "asinh"}


DESIGNS: dict[str, Design] = {
    "weights lognormal(0, 0.7), normal": weighted,
    "weights lognormal(0, 0.7), normal rounded to 0.25": partial(weighted, step=0.25),
    "weights lognormal(0, 0.7), uniform": weighted_flat,
    "weights lognormal(0, 0.7), uniform in 50 steps": partial(weighted_flat, step=0.02),
    "weights lognormal(0, 1.5), normal": partial(weighted, sigma=1.5),
    "weights that fall with the value, normal": selected(lambda x: 0.05 + 0.95 / (1 + np.exp(-x))),
    "weights 8 times as large in the middle, normal": selected(
        lambda x: np.where(np.abs(x) < 0.7, 1 / 8, 1)
    ),
    "weights 10 times as large below 0, uniform": selected(
        lambda x: np.where(x < 0, 0.1, 1), flat=True
    ),
    "circle, uniform": partial(directions, kappa=0),
    "circle, uniform in 24 steps": partial(directions, kappa=0, step=15),
    "circle, von Mises 0.5": partial(directions, kappa=0.5),
    "circle, von Mises 2": partial(directions, kappa=2),
    "circle, von Mises 2 in 36 steps": partial(directions, kappa=2, step=10),
    "buckets, lognormal(-1.6, 1.5)": partial(latencies, mu=-1.6, sigma=1.5),
    "buckets, lognormal(-3.5, 1)": partial(latencies, mu=-3.5, sigma=1),
    "buckets, lognormal(1, 1.2)": partial(latencies, mu=1, sigma=1.2),
    "log1p, negative binomial counts of mean 2": partial(counts, mean=2),
    "log1p, negative binomial counts of mean 20": partial(counts, mean=20),
    "asinh, N(30, 80)": intensities,
}


def has_modes(name: str, n: int, share: float, rng: Rng, level: Any = 0.05) -> Any:
    given = DESIGNS[name](rng, n, share)
    return am.find_modes(**given, n_resamples=199, rng=rng, workers=1).pvalue <= level


def main(samples: int, word: str) -> None:
    cases = [(300, 0), (3000, 0), (30_000, 0), (1000, PLANTED)]
    print_table(
        ["input", *(f"{n:,}" + ", planted" * bool(share) for n, share in cases)],
        (
            [name, *(repeat(partial(has_modes, name, *c), f"{name} {c}", samples) for c in cases)]
            for name in DESIGNS
            if word in name
        ),
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000, "".join(sys.argv[2:]))
