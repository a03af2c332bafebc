"""How far the two inexact shortcuts move a p-value, against the kernels that take every step."""

from collections.abc import Iterator
from typing import Any
from unittest.mock import patch

import numpy as np
from shapes import Floats
from study import print_table

from antimode.base.pvalues import Resampling
from antimode.features import permutation, walks

DRAWS = 100_000
LEVELS = (0.5, 0.05, 0.01)
RNG = np.random.default_rng(0)


def compare(quick: Floats, plain: Floats) -> list[str]:
    """The shortcut's p-value less the plain one, at the heights where the latter has each level."""
    assert not np.array_equal(quick, plain), "the shortcut was not taken, or not turned off"
    heights = np.quantile(plain, 1 - np.array(LEVELS), method="lower")
    return [f"{(quick > height).mean() - (plain > height).mean():+.4f}" for height in heights]


def walk_heights(pool: Floats, steps: int) -> Floats:
    [(_, ends)] = walks.walk(pool, [steps], Resampling(DRAWS, steps, None), lows=False)
    return ends.peak_heights()


def rows() -> Iterator[list[Any]]:
    for name, degrees in (("normal", 1000), ("Student 2", 2)):
        for size, steps in ((3000, 1100), (300_000, 10_000)):
            pool = RNG.standard_t(degrees, size)
            quick = walk_heights(pool, steps)
            with patch.multiple(walks, LONG=steps, MOST_BLOCKS=steps):
                plain = walk_heights(pool, steps)
            yield [f"blocks: {steps:,} of {size:,} {name} steps", *compare(quick, plain)]
    for level in (0, 0.8):
        counts = np.rint(10_500 * np.array([1, 2 * level / (1 - level), 1.01])).astype(int)
        runs = permutation.SignedRuns.of(RNG.permutation(np.repeat(np.int8([-1, 0, 1]), counts)))
        quick = runs.sample_heights(Resampling(DRAWS, 1, None))
        with patch.object(permutation, "MANY_RUNS", np.inf):
            plain = runs.sample_heights(Resampling(DRAWS, 1, None))
        moves = len(runs.rises) + len(runs.falls)
        yield [f"bridge: {moves:,} runs, {level:.0%} level steps", *compare(quick, plain)]


if __name__ == "__main__":
    print_table(["shortcut", *(f"at p = {level}" for level in LEVELS)], rows())
