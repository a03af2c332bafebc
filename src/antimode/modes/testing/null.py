"""The null: replicates from the sample's unimodal Grenander fit, which is a step function.

Level stretches throw up more false gaps than slopes do, so steps err on the safe side.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from ...base.arrays import Floats, Ints
from ...base.threads import chunks
from ...recording.samples.curves import broken_line
from ...recording.spreading import Spread
from .dependence import Dependence
from .grenander import unimodal_grenander
from .scan import Scan

MOST_CELLS = 5000
MOST_SCORES = 400_000  # drawn at a time


@dataclass(frozen=True)
class ContinuousNull:
    ranks: Ints
    means: Floats  # of the spacings between each two ranks

    @classmethod
    def fit(cls, lengths: Floats, ranks: Ints, inflation: float = 1) -> "ContinuousNull":
        return cls(ranks, unimodal_grenander(lengths, np.diff(ranks).astype(float), inflation))

    def shares(self, scan: Scan, own: Floats) -> Floats:
        """The share of the null below each point that has its `own` share of the sample below."""
        tested, mode = scan.spread.tested, int(self.means.argmin())
        # The fit meets the sample where its steps do, and the mode's step starts at one.
        places = scan.points[mode] + scan.unit * _from_mode(self.means * np.diff(self.ranks), mode)
        points = tested.at_ranks((own * tested.n - 0.5).clip(0, tested.n - 1))
        return (np.interp(points, places, self.ranks) + 0.5) / tested.n

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        """Sorted replicates, as columns, from sums of exponential spacings, which need no sort."""
        shape = len(self.means), size
        if self.ranks[-1] == len(self.means):
            drawn = rng.standard_exponential(shape)
        else:
            drawn = rng.standard_gamma(np.diff(self.ranks).astype(float)[:, None], shape)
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
    def fit(
        cls, spread: Spread, ranks: Ints, unit: float, inflation: float = 1
    ) -> "GriddedNull | None":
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
        counts = np.maximum(np.diff(tested.count_below(edges)), 1e-6)
        means = unimodal_grenander(scaled, counts, inflation)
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
    """Replicates whose rows depend on each other, each of the effective sample size."""
    n, n_effective = len(dependence.observed), int(null.ranks[-1]) + 1
    parts = []
    for part in chunks(size, max(1, MOST_SCORES // n)):
        scores = dependence.draw(rng, part.stop - part.start)
        if n_effective < n:
            scores = scores[:, np.sort(rng.choice(n, n_effective, replace=False, shuffle=False))]
        scores.sort(axis=1)
        parts.append(null.place(scores))
    return np.ascontiguousarray(np.hstack(parts))


def _from_mode(lengths: Floats, mode: int) -> Floats:
    """Positions from lengths. Summing outwards keeps a huge tail from swamping the rest."""
    points = np.zeros((len(lengths) + 1, *lengths.shape[1:]))
    np.cumsum(lengths[mode:], axis=0, out=points[mode + 1 :])
    np.cumsum(-lengths[:mode][::-1], axis=0, out=points[:mode][::-1])
    return points
