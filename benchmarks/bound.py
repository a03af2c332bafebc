"""The bound on a clear score's p-value, beside the sum that proves it and simulated nulls.

Usage: bound.py [sum] [fitted] [inputs]
"""

import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
from inputs import DESIGNS, has_modes
from scipy.special import fdtrc
from shapes import HARD_ONE_MODE, ONE_MODE, Floats
from study import print_table, repeat

import antimode as am
from antimode.modes.testing.bound import CLEAR, HIGHEST, LOWEST, clear_score, tail_bound
from antimode.modes.testing.intervals import NARROWEST_DENSE, intervals_for

SCORES = np.linspace(LOWEST, HIGHEST, 12)


def summed_tails(n: int, scores: Floats) -> Floats:
    """For a uniform sample, the sum over all pairs of intervals of the chance of each score."""
    intervals = intervals_for(n)
    scales = range(NARROWEST_DENSE, len(intervals.widths))
    sparse, dense = intervals.widths[intervals.scales, None], intervals.widths[NARROWEST_DENSE:]
    own, other = 1 / (9 * sparse), 1 / (9 * dense)
    side = intervals.sides[0]  # the other is its mirror image
    stops = (np.sort(side.stops[intervals.scales == scale]) for scale in scales)
    rivals = np.column_stack([ends.searchsorted(side.starts, "right") for ends in stops])
    sums = []
    for score in scores:
        # Paulson's formula, solved for the ratio of the cube roots.
        squared = (score + side.penalties[:, NARROWEST_DENSE:].astype(float)) ** 2
        a, b = (1 - other) ** 2 - squared * other, (1 - own) * (1 - other)
        c, can = (1 - own) ** 2 - squared * own, (a > 0) & (rivals > 0)
        b, a, c = b[can], a[can], c[can]
        ratios = (b + np.sqrt(b**2 - a * c)) / a
        degrees = (2 * np.broadcast_to(width, can.shape)[can] for width in (sparse, dense))
        sums.append(2 * rivals[can] @ fdtrc(*degrees, ratios**3))
    return np.array(sums)


def sizes() -> list[int]:
    """Every small size, and those around each change in the ranks at which a sample is read."""
    steps = [2100 * 2**power + more for power in range(19) for more in (1, 2)]
    return [*range(10, 100), *np.geomspace(100, 10**9, 400).astype(int).tolist(), *steps]


def share_of_bound(n: int, scores: Floats = SCORES) -> Floats:
    return summed_tails(n, scores) / [tail_bound(score) for score in scores]


def fitted_tails(replicates: int) -> Iterator[list[str]]:
    """How often the nulls that are fitted to each shape reach the bound's 0.001 and 0.0001."""
    levels = np.array([clear_score(999), clear_score(9999)])
    for name, shape in (ONE_MODE | HARD_ONE_MODE).items():
        row = [name]
        for n in (50, 300):
            x = shape(np.random.default_rng(n), n)
            simulation = am.find_modes(x, n_resamples=replicates, rng=0)._workings.simulation
            null = simulation.in_full(np.inf).replicates
            shares = (null[:, None] >= levels).mean(axis=0) / [tail_bound(at) for at in levels]
            row += [f"{share:.2f}" for share in shares]
        yield row


def clear_by_chance(samples: int) -> Iterator[list[str]]:
    """Of one-mode samples with weights, on circles, in buckets and on other scales."""
    for name in DESIGNS:
        # Its 199 replicates cannot give so small a p-value; only the bound can.
        share = repeat(partial(has_modes, name, 300, 0, level=CLEAR), name, samples)
        yield [name, f"{share * samples:.0f} of {samples:,}"]


if __name__ == "__main__":
    parts = sys.argv[1:] or ["sum", "fitted", "inputs"]
    if "sum" in parts:
        worst = zip(SCORES, np.max([share_of_bound(n) for n in sizes()], axis=0), strict=True)
        rows = ([f"{at:g}", f"{tail_bound(at):g}", own] for at, own in worst)
        print_table(["score", "bound", "greatest sum ÷ bound"], rows)
    if "fitted" in parts:
        header = [f"{n} values, {level}" for n in (50, 300) for level in ("0.001", "0.0001")]
        print_table(["tail of the fitted null ÷ bound", *header], fitted_tails(100_000))
    if "inputs" in parts:
        print_table(["300 values with one mode", "clear"], clear_by_chance(5000))
