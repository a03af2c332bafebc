"""How well a cut is placed: the interval of a gap, and the shoulder where there is no gap.

python benchmarks/cuts.py [SAMPLES]
"""

import sys
from functools import partial
from typing import Any

import numpy as np
from scipy import stats
from study import print_table, repeat

import antimode as am

Mixture = list[tuple[float, Any]]
N = stats.norm
QUICKLY: dict[str, Any] = {"n_resamples": 199, "workers": 1}

# Each with a stretch that holds its valley.
VALLEYS: dict[str, tuple[Mixture, float, float]] = {
    "0.5 N(0, 1) + 0.5 N(4, 1)": ([(0.5, N()), (0.5, N(4))], 0, 4),
    "0.8 N(0, 1) + 0.2 N(4.5, 1)": ([(0.8, N()), (0.2, N(4.5))], 0, 4.5),
    "0.5 N(0, 1) + 0.5 N(3, 1)": ([(0.5, N()), (0.5, N(3))], 0, 3),
    "0.7 N(0, 1) + 0.3 N(7, 1)": ([(0.7, N()), (0.3, N(7))], 0, 7),
    "0.5 N(0, 0.5) + 0.5 N(5, 2)": ([(0.5, N(0, 0.5)), (0.5, N(5, 2))], 0, 5),
    "0.7 lognormal(0, 0.6) + 0.3 N(7, 1)": ([(0.7, stats.lognorm(0.6)), (0.3, N(7))], 1, 7),
    "0.6 t(4) + 0.4 (6 + t(4))": ([(0.6, stats.t(4)), (0.4, stats.t(4, 6))], 0, 6),
}
# Each with the stretch in which a cut would serve.
SHOULDERS: dict[str, tuple[Mixture, float, float]] = {
    "0.85 N(0, 1) + 0.15 N(2.5, 1)": ([(0.85, N()), (0.15, N(2.5))], 1.2, 2.8),
    "0.1 N(-2.8, 1) + 0.9 N(0, 1)": ([(0.1, N(-2.8)), (0.9, N())], -3, -1.4),
    "0.7 N(0, 1) + 0.3 N(2.4, 1)": ([(0.7, N()), (0.3, N(2.4))], 0.9, 2.3),
    "0.8 N(0, 1) + 0.2 N(3, 2)": ([(0.8, N()), (0.2, N(3, 2))], 1.3, 3.3),
}
BELLS = {
    "normal": N(),
    "uniform": stats.uniform(),
    "exponential": stats.expon(),
    "lognormal(0, 0.7)": stats.lognorm(0.7),
    "gamma 0.5": stats.gamma(0.5),
    "Pareto 3": stats.pareto(3),
    "t(4)": stats.t(4),
}


def draw(mixture: Mixture, n: int, rng: np.random.Generator) -> Any:
    sizes = rng.multinomial(n, [share for share, _ in mixture])
    parts = [law.rvs(size, random_state=rng) for (_, law), size in zip(mixture, sizes, strict=True)]
    return rng.permutation(np.concatenate(parts))


def lowest_point(mixture: Mixture, low: float, high: float) -> float:
    grid = np.linspace(low, high, 20_001)
    return float(grid[sum(share * law.pdf(grid) for share, law in mixture).argmin()])


def interval(name: str, n: int, rng: np.random.Generator) -> list[float]:
    """Whether the interval covers the lowest point, its width, and that over the gap's."""
    cut = am.find_modes(draw(VALLEYS[name][0], n, rng), rng=rng, **QUICKLY).best_cut
    low, high = cut.confidence_interval()
    covers = low <= lowest_point(*VALLEYS[name]) <= high
    return [covers, high - low, (high - low) / (cut.high - cut.low)]


def shoulder(name: str, n: int, rng: np.random.Generator) -> list[bool]:
    """Whether the best cut is a shoulder in place, is in place at all, and is in the sentence."""
    mixture, low, high = SHOULDERS[name]
    found = am.find_modes(draw(mixture, n, rng), rng=rng, **QUICKLY)
    is_placed = low <= found.best_cut.location <= high
    is_named = "shoulder" in found.summary
    return [is_placed and found.best_cut.kind == "shoulder", is_placed, is_named]


def false_shoulder(name: str, n: int, rng: np.random.Generator) -> bool:
    x = BELLS[name].rvs(n, random_state=rng)
    return "shoulder" in am.find_modes(x, rng=rng, **QUICKLY).summary


def main(samples: int) -> None:
    def rows(trial: Any, names: Any, sizes: tuple[int, ...]) -> Any:
        for name in names:
            means = [repeat(partial(trial, name, n), f"{name} {n}", samples) for n in sizes]
            yield [name, *np.ravel(means)]

    header = ["covers", "width", "of the gap's"]
    print("The 95% interval, at n = 1,000 and then 100,000\n")
    print_table(["density", *header * 2], rows(interval, VALLEYS, (1000, 100_000)))
    header = ["a shoulder in place", "any cut in place", "named"]
    print("Shoulders, at n = 1,000 and then 10,000\n")
    print_table(["density", *header * 2], rows(shoulder, SHOULDERS, (1000, 10_000)))
    print("A shoulder is named where there is one population\n")
    sizes = (300, 10_000, 100_000)
    print_table(["density", *(f"{n:,}" for n in sizes)], rows(false_shoulder, BELLS, sizes))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
