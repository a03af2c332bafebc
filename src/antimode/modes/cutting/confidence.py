"""How well a gap's lowest point is known, from the counts across its floor."""

from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.laziness import cached_property
from ...recording.samples.circles import Circle
from ...recording.spreading import Spread

BINS = 32
MARGIN = 0.25  # of a gap's width, taken in on each side
DRAWS = 2000
# A log-density bends across a gap, so no stiffer fit is tried, however few the values.
STIFFNESSES = np.geomspace(1000, 1, 7)
PULL = 1.5  # the penalty's bias over its estimate, which is itself smoothed; from simulation


class ConfidenceInterval(NamedTuple):
    """An interval, as a named tuple.

    Attributes
    ----------
    low, high : float
        Its ends, in the units of what it is about.
    """

    low: float
    high: float


@dataclass(frozen=True)
class GapCounts:
    """`counts` in equal bins of the tested axis, whose `edges` are in the user's units.

    The data cannot tell one cut from another between the two values `beside` it.
    """

    edges: Floats
    counts: Floats
    beside: tuple[float, float]
    shares: Floats  # of the sample, from the cut up or down to each edge
    circle: Circle | None = None

    @classmethod
    def of(cls, spread: Spread, low: float, high: float, beside: Floats, cut: float) -> "GapCounts":
        tested = spread.tested
        low, high = min(low, beside[0]), max(high, beside[1])
        first, last = tested.at_ranks(np.array([0, tested.n - 1]))
        margin = MARGIN * (high - low)
        edges = np.linspace(
            min(low, max(low - margin, first)), max(high, min(high + margin, last)), BINS + 1
        )
        below, above = spread.back(beside).tolist()
        counts = np.diff(tested.count_below(edges))
        reach = spread.tally.extent(0, len(spread.tally.values) - 1)
        ranks = spread.seen.count_below(spread.to_seen(np.append(edges, beside.mean())))
        shares = (ranks[:-1] - ranks[-1]) / spread.seen.n
        ends = min(below, cut), max(above, cut)
        return cls(spread.back(edges).clip(*reach), counts, ends, shares)

    def deflated(self, factor: float) -> "GapCounts":
        return replace(self, counts=self.counts / factor)

    def lowest_point(self, level: float) -> ConfidenceInterval:
        places = np.quantile(self._lowest_places, [(1 - level) / 2, (1 + level) / 2])
        low, high = np.interp(places, np.arange(BINS + 1), self.edges)
        ends = np.array([min(low, self.beside[0]), max(high, self.beside[1])])
        return ConfidenceInterval(*(self.circle.wrap(ends) if self.circle else ends).tolist())

    @cached_property
    def share_error(self) -> float:
        """The root mean square of the share that lies between the cut and the lowest point."""
        between = np.interp(self._lowest_places, np.arange(BINS + 1), self.shares)
        return float(np.sqrt(np.mean(between**2)))

    @cached_property
    def _lowest_places(self) -> Floats:
        """The lowest point, in bins, of each of many smooth log-densities that fit the counts."""
        fit, root = _smooth_fit(self.counts)
        curves = fit + np.linalg.solve(root.T, _normal_draws()).T
        # Beyond the top of a mode, the density falls into another valley or a tail.
        cut = int(np.clip(self.edges.searchsorted(self.beside[0], "right"), 1, BINS - 1))
        first, last = int(fit[:cut].argmax()), cut + int(fit[cut:].argmax())
        lowest = (first + curves[:, first : last + 1].argmin(axis=1)).clip(1, BINS - 2)
        left, middle, right = (curves[np.arange(DRAWS), lowest + step] for step in (-1, 0, 1))
        bend = np.maximum(left - 2 * middle + right, 1e-12)
        return lowest + 0.5 + ((left - right) / (2 * bend)).clip(-1.5, 1.5)


def _smooth_fit(counts: Floats) -> tuple[Floats, Floats]:
    """A penalised Poisson fit, and the Cholesky root of its precision.

    The penalty is on bends, at the stiffness that the counts make likeliest. It drags a lopsided
    valley's floor to the gentler side, so the fit is moved back against that pull.
    """
    steps = np.diff(np.eye(BINS), 2, axis=0)
    counts = counts + 0.5 / BINS  # so that an empty floor has a lowest point
    fit, fits = np.full(BINS, np.log(counts.mean())), []
    for stiffness in STIFFNESSES:
        penalty = stiffness * steps.T @ steps
        for _ in range(50):
            means = np.exp(fit)
            precision = penalty + np.diag(means + 1e-6)
            step = np.linalg.solve(precision, counts - means - penalty @ fit)
            fit = fit + step / max(1, np.abs(step).max() / 2)
            if np.abs(step).max() < 1e-3:
                break
        root = np.linalg.cholesky(precision)
        evidence = counts @ fit - np.exp(fit).sum() - fit @ penalty @ fit / 2
        evidence += len(steps) * np.log(stiffness) / 2 - np.log(root.diagonal()).sum()
        fits.append((evidence, fit + PULL * np.linalg.solve(precision, penalty @ fit), root))
    return max(fits, key=lambda found: found[0])[1:]


@cache
def _normal_draws() -> Floats:
    """The same for every gap, so that an interval depends on the data alone."""
    half = np.random.default_rng(0).standard_normal((BINS, DRAWS // 2))
    return np.hstack([half, -half])
