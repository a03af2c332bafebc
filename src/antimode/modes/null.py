"""The null: the one-mode staircase closest to the sample, and replicates drawn from it.

Level stretches throw up more false gaps than slopes do, so a staircase errs on the safe side.
"""

import math
from collections.abc import Callable

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.compiling import kernel
from ..recording.spreading import Spread

# Draws so many sorted replicates, as columns, at the ladder's ranks.
Sampler = Callable[[np.random.Generator, int], Floats]
MOST_CELLS = 5000

# A step must raise the log-likelihood by this much. Smaller ones are noise, and keeping them
# would tilt a stretch that is really level.
STEP_EVIDENCE = 3.0


def fit_staircase(lengths: Floats, counts: Floats) -> Floats:
    """The mean spacing in each stretch of `counts` spacings: it falls, and then it rises."""
    falling, reach = _falling_fits(lengths, counts)
    rising, back = _falling_fits(lengths[::-1].copy(), counts[::-1].copy())
    fits = falling + rising[::-1]
    turn = int(np.argmax(fits >= fits.max() - 1e-6))
    right = len(lengths) - _block_edges(back, len(lengths) - turn)
    edges = np.unique(np.append(_block_edges(reach, turn), right))
    sums, sizes = np.add.reduceat(lengths, edges[:-1]), np.add.reduceat(counts, edges[:-1])
    _level_weak_steps(sums, sizes, np.arange(1, len(sums) + 1), STEP_EVIDENCE)
    return np.repeat(sums, np.diff(edges))


def continuous_null(lengths: Floats, ranks: Ints) -> Sampler:
    """Sorted replicates from sums of exponential spacings, which need no sort."""
    counts = np.diff(ranks).astype(float)
    means = fit_staircase(lengths, counts)
    mode, single = int(means.argmin()), counts.max() == 1

    def draw(rng: np.random.Generator, size: int) -> Floats:
        shape = (len(means), size)
        drawn = (
            rng.standard_exponential(shape)
            if single
            else rng.standard_gamma(counts[:, None], shape)
        )
        drawn *= means[:, None]
        return _from_mode(drawn, mode)

    return draw


def gridded_null(spread: Spread, ranks: Ints, unit: float) -> Sampler | None:
    """Replicates rounded to the sample's own cells and spread over them, as the sample was.

    Even spreading leaves less noise than continuous draws have, so for coarse grids the
    continuous null would be far too strict. None if the grid is fine or has overlapping cells.
    """
    cells, totals = spread.filled, spread.totals
    if cells is None or totals is None or len(cells) > MOST_CELLS:
        return None
    width = float(np.min(cells[:, 1] - cells[:, 0]))
    if width <= 0 or (cells[1:, 0] < cells[:-1, 1] - 0.01 * width).any():
        return None
    edges = np.sort(np.concatenate([cells.ravel(), spread.positions]))
    inside = np.searchsorted(cells[:, 0] + 0.01 * width, edges) - 1
    edges = edges[(inside < 0) | (edges > cells[inside, 1] - 0.01 * width)]
    edges = edges[np.append(True, np.diff(edges) > 0.02 * width)]
    counts = np.diff(np.interp(edges, spread.positions, totals)) * (spread.n / totals[-1])
    lengths = np.diff(edges)
    scaled = np.clip(lengths / unit, 1e-25, 1e25)
    means = fit_staircase(scaled, np.maximum(counts, 1e-6))
    # The stretches between filled cells are cut into cells too, unless hardly anything lands there.
    middles = edges[:-1] + lengths / 2
    nearest = np.maximum(np.searchsorted(cells[:, 0], middles) - 1, 0)
    is_filled = (middles > cells[nearest, 0]) & (middles < cells[nearest, 1])
    pieces = np.minimum(lengths / width + 0.49, 4 * scaled / means + 1.01).clip(1, MOST_CELLS + 1)
    pieces = np.where(is_filled, 1, pieces).astype(np.int64)
    if pieces.sum() > MOST_CELLS:
        return None
    scaled, means = np.repeat(scaled / pieces, pieces), np.repeat(means, pieces)
    chances = scaled / means
    # Rounded, so that a change of units cannot tip a draw.
    chances = np.maximum(np.round(chances / chances.sum(), 9), 1e-12)
    chances /= chances.sum()
    places, levels = _from_mode(scaled, int(means.argmin())), ranks + 0.5

    def draw(rng: np.random.Generator, size: int) -> Floats:
        points = np.empty((len(ranks), size))
        totals = np.zeros((size, len(places)))
        np.cumsum(rng.multinomial(spread.n, chances, size), axis=1, out=totals[:, 1:])
        for column, row in enumerate(totals):
            points[:, column] = np.interp(levels, row, places)
        return points

    return draw


def _from_mode(lengths: Floats, mode: int) -> Floats:
    """Positions from lengths. Summing outwards keeps a huge tail from swamping the rest."""
    points = np.zeros((len(lengths) + 1, *lengths.shape[1:]))
    np.cumsum(lengths[mode:], axis=0, out=points[mode + 1 :])
    points[:mode] = -np.cumsum(lengths[:mode][::-1], axis=0)[::-1]
    return points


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
