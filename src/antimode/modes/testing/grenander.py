"""The unimodal Grenander fit: the likeliest step density that rises and then falls."""

import math

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.compiling import kernel

# A step must raise the log-likelihood by this much. Smaller ones are noise, and keeping them
# would tilt a stretch that is really level.
STEP_EVIDENCE = 3.0


def unimodal_grenander(lengths: Floats, counts: Floats, inflation: float = 1) -> Floats:
    """The mean spacing in each stretch of `counts` spacings: it falls, and then it rises.

    A step needs `inflation` times the evidence, as it must where values come in clusters.
    """
    falling, reach = _falling_fits(lengths, counts)
    rising, back = _falling_fits(lengths[::-1].copy(), counts[::-1].copy())
    fits = falling + rising[::-1]
    turn = int(np.argmax(fits >= fits.max() - 1e-6))
    right = len(lengths) - _block_edges(back, len(lengths) - turn)
    edges = np.unique(np.append(_block_edges(reach, turn), right))
    sums, sizes = np.add.reduceat(lengths, edges[:-1]), np.add.reduceat(counts, edges[:-1])
    _level_weak_steps(sums, sizes, np.arange(1, len(sums) + 1), STEP_EVIDENCE * inflation)
    return np.repeat(sums, np.diff(edges))


def _block_edges(reach: Ints, stop: int) -> Ints:
    edges = [stop]
    while edges[-1]:
        edges.append(int(reach[edges[-1]]))
    return np.array(edges)


def _falling_fits(lengths: Floats, counts: Floats) -> tuple[Floats, Ints]:
    """For every prefix, the best falling fit's log-likelihood and the start of its last block.

    Pooling adjacent violators gives all prefixes in one pass, where SciPy's gives only the last.
    """
    fits, sums, sizes = np.zeros((3, len(lengths) + 1))
    reach = np.zeros(len(lengths) + 1, dtype=np.int64)
    _pool_violators(lengths, counts, fits, sums, sizes, reach)
    return fits, reach


@kernel
def _pool_violators(
    lengths: Floats, counts: Floats, fits: Floats, sums: Floats, sizes: Floats, reach: Ints
) -> None:
    for stop in range(1, len(lengths) + 1):
        start, total, size = stop - 1, lengths[stop - 1], counts[stop - 1]
        while start and sums[start] * size <= total * sizes[start] * (1 + 1e-9):
            total, size, start = total + sums[start], size + sizes[start], reach[start]
        sums[stop], sizes[stop], reach[stop] = total, size, start
        fits[stop] = fits[start] - size * math.log(total / size)


@kernel
def _level_weak_steps(sums: Floats, sizes: Floats, following: Ints, needed: float) -> None:
    """Turn `sums` into means, joining neighbours, weakest step first, until all are strong."""
    n = len(sums)
    while True:
        weakest, least, left = -1, needed, 0
        while following[left] < n:
            right = following[left]
            joined = (sums[left] + sums[right]) / (sizes[left] + sizes[right])
            evidence = sizes[left] * math.log(joined * sizes[left] / sums[left])
            evidence += sizes[right] * math.log(joined * sizes[right] / sums[right])
            if evidence < least - 1e-6:
                weakest, least = left, evidence
            left = right
        if weakest < 0:
            break
        right = following[weakest]
        sums[weakest] += sums[right]
        sizes[weakest] += sizes[right]
        sizes[right], following[weakest] = 0, following[right]
    for block in range(n):
        sums[block] = sums[block] / sizes[block] if sizes[block] else sums[block - 1]
