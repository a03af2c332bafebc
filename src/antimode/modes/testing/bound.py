"""A p-value for a high score that needs no replicates, and holds for every one-mode density.

Under one mode, every interval has a side on which no interval is denser than it is. Its score
there is at most what a uniform sample's would be, which follows an F law. The sum of those tails
over all pairs hardly depends on the sample's size, and this parabola in its logarithm lies above
it at every size. benchmarks/bound.py works out the sum.
"""

import math

DECADES = 6.8, 2.9, 0.17  # of the chance: at a score of 0, and per score and its square
LOWEST, HIGHEST = -1.5, 4.0  # the scores between which the parabola is checked
# Above this p-value the bound is too coarse, and the fitted null is simulated.
CLEAR = 0.001
# Beyond what so many replicates show, a null that is fitted to a slab and a spike has too light a
# tail. A screening leaves such p-values to the bound.
MOST_TRUSTED = 63_999


def tail_bound(score: float) -> float:
    """Rounded up to two digits, so that a change of units cannot move it."""
    if score < LOWEST:
        return 1.0
    at = min(score, HIGHEST)
    exponent, rest = divmod(-(DECADES[0] + DECADES[1] * at + DECADES[2] * at**2), 1)
    return float(f"{math.ceil(10 ** (rest + 1))}e{exponent - 1:.0f}")


def clear_score(n_resamples: int) -> float:
    """The score from which the bound is less than any p-value that so many replicates can give."""
    # A tenth less, since the bound is rounded up.
    decades = -math.log10(min(CLEAR, 1 / (n_resamples + 1)) / 1.1)
    constant, slope, bend = DECADES
    return (math.sqrt(slope**2 + 4 * bend * (decades - constant)) - slope) / (2 * bend)


def as_told(pvalue: float, n_resamples: int) -> tuple[float, int]:
    """A p-value and the replicates to print it by. A reader has no use for a bound's many zeros."""
    return max(pvalue, min(CLEAR, 1 / (n_resamples + 1))), n_resamples
