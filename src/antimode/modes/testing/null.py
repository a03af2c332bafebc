"""The null: the one-mode staircase closest to the sample, and replicates drawn from it.

Level stretches throw up more false gaps than slopes do, so a staircase errs on the safe side.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from ...base.arrays import Floats, Ints
from ...base.compiling import kernel
from ...base.threads import chunks
from ...recording.samples.curves import broken_line
from ...recording.spreading import Spread
from .dependence import Dependence

MOST_CELLS = 5000
MOST_SCORES = 400_000  # drawn at a time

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


@dataclass(frozen=True)
class ContinuousNull:
    ranks: Ints
    means: Floats  # of the spacings between each two ranks

    @classmethod
    def fit(cls, lengths: Floats, ranks: Ints) -> "ContinuousNull":
        return cls(ranks, fit_staircase(lengths, np.diff(ranks).astype(float)))

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        """Sorted replicates, as columns, from sums of exponential spacings, which need no sort."""
        counts, shape = np.diff(self.ranks).astype(float), (len(self.means), size)
        drawn = (
            rng.standard_exponential(shape)
            if counts.max() == 1
            else rng.standard_gamma(counts[:, None], shape)
        )
        drawn *= self.means[:, None]
        return _from_mode(drawn, int(self.means.argmin()))

    def place(self, scores: Floats) -> Floats:
        """The replicates, as columns, that have these rows of sorted normal scores."""
        places = _from_mode(self.means * np.diff(self.ranks), int(self.means.argmin()))
        ranks = scipy.special.ndtr(scores[:, self.ranks].T, dtype=float) * (self.ranks[-1] + 2) - 1
        return broken_line(ranks, self.ranks.astype(float), places)


@dataclass(frozen=True)
class GriddedNull:
    """Replicates rounded to the sample's own cells and spread over them, as the sample was.

    Even spreading leaves less noise than continuous draws have, so for coarse grids the
    continuous null would be far too strict.
    """

    ranks: Ints
    edges: Floats
    chances: Floats

    @classmethod
    def fit(cls, spread: Spread, ranks: Ints, unit: float) -> "GriddedNull | None":
        """None if the grid is fine or has overlapping cells."""
        cells, tested = spread.filled, spread.tested
        if cells is None or len(cells) > MOST_CELLS:
            return None
        width = float(np.min(cells[:, 1] - cells[:, 0]))
        if width <= 0 or (cells[1:, 0] < cells[:-1, 1] - 0.01 * width).any():
            return None
        edges = np.sort(np.concatenate([cells.ravel(), tested.positions]))
        inside = np.searchsorted(cells[:, 0] + 0.01 * width, edges) - 1
        edges = edges[(inside < 0) | (edges > cells[inside, 1] - 0.01 * width)]
        edges = edges[np.append(True, np.diff(edges) > 0.02 * width)]
        lengths = np.diff(edges)
        scaled = np.clip(lengths / unit, 1e-25, 1e25)
        means = fit_staircase(scaled, np.maximum(np.diff(tested.count_below(edges)), 1e-6))
        # Stretches between filled cells are cut into cells too, unless hardly anything lands there.
        middles = edges[:-1] + lengths / 2
        nearest = np.maximum(np.searchsorted(cells[:, 0], middles) - 1, 0)
        is_filled = (middles > cells[nearest, 0]) & (middles < cells[nearest, 1])
        pieces = np.minimum(lengths / width + 0.49, 4 * scaled / means + 1.01)
        pieces = np.where(is_filled, 1, pieces.clip(1, MOST_CELLS + 1)).astype(np.int64)
        if pieces.sum() > MOST_CELLS:
            return None
        scaled, means = np.repeat(scaled / pieces, pieces), np.repeat(means, pieces)
        chances = scaled / means
        # Rounded, so that a change of units cannot tip a draw.
        chances = np.maximum(np.round(chances / chances.sum(), 9), 1e-12)
        return cls(ranks, _from_mode(scaled, int(means.argmin())), chances / chances.sum())

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        return self._spread(rng.multinomial(self.ranks[-1] + 1, self.chances, size).cumsum(axis=1))

    def place(self, scores: Floats) -> Floats:
        tops = np.append(scipy.special.ndtri(np.cumsum(self.chances)[:-1].clip(max=1)), np.inf)
        return self._spread(np.array([row.searchsorted(tops.astype(row.dtype)) for row in scores]))

    def _spread(self, totals: Ints) -> Floats:
        points, levels = np.empty((len(self.ranks), len(totals))), self.ranks + 0.5
        for column, row in enumerate(np.pad(totals.astype(float), ((0, 0), (1, 0)))):
            points[:, column] = np.interp(levels, row, self.edges)
        return points


def draw_dependent(
    null: ContinuousNull | GriddedNull, dependence: Dependence, rng: np.random.Generator, size: int
) -> Floats:
    """Replicates whose rows depend on each other, of as many rows as the sample is worth."""
    n, worth = len(dependence.observed), int(null.ranks[-1]) + 1
    parts = []
    for part in chunks(size, max(1, MOST_SCORES // n)):
        scores = dependence.draw(rng, part.stop - part.start)
        if worth < n:
            scores = scores[:, np.sort(rng.choice(n, worth, replace=False, shuffle=False))]
        scores.sort(axis=1)
        parts.append(null.place(scores))
    return np.ascontiguousarray(np.hstack(parts))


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
