"""A series as its picture shows it: without spikes, and in at most a thousand means."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import median_filter

from ..base.arrays import Floats, Ints
from .boxes import median, robust_size
from .ramps import Levels
from .tops import VISIBLE

MOST_CELLS = 1000
LASTING = 5  # cells that a level holds; anything briefer is a spike
TAME = 3  # deviations from the running median, beyond which a point has no further say
UNSEEN = 1 / 20  # of what is visible; noise of this size does not show at all


@dataclass(frozen=True, kw_only=True)
class Points:
    """`values` are on a scale that evens out their noise, whose `sizes` are known."""

    values: Floats
    sizes: Floats
    grid: float  # the step to which they were rounded
    height: float  # of their picture
    is_independent: bool

    @classmethod
    def of(cls, values: Floats, sizes: Floats, grid: float, *, is_independent: bool) -> "Points":
        tamed = _tamed(values, sizes)
        height = max(np.ptp(tamed), np.ptp(np.quantile(values, [0.01, 0.99])))
        return cls(
            values=tamed, sizes=sizes, grid=grid, height=height, is_independent=is_independent
        )

    def part(self, span: slice, less: Floats | float = 0.0) -> "Points":
        return replace(self, values=self.values[span] - less, sizes=self.sizes[span])

    def in_cells(self) -> tuple[Ints, Levels]:
        """The edges of stretches of one length, and their means, ready to be fitted."""
        n = len(self.values)
        edges = np.linspace(0, n, n // -(-n // MOST_CELLS) + 1).round().astype(np.int64)
        lengths = np.diff(edges)
        means = np.add.reduceat(self.values, edges[:-1]) / lengths
        sizes = np.sqrt(np.add.reduceat(self.sizes**2, edges[:-1])) / lengths
        means = _tamed(means, sizes) if len(means) < n else means
        # Noise is imagined where there is too little to go by: in quiet cells, where the level
        # may wander no less, in an exact series, and between the steps of a grid.
        raised = np.hypot(np.maximum(sizes, median(sizes)), UNSEEN * VISIBLE * self.height)
        imagined = 1 - (sizes**2 - self.grid**2 / 12 / lengths) / raised**2
        return edges, Levels(means, raised, self.is_independent, float(imagined.sum()) + 1e-9)


def _tamed(values: Floats, sizes: Floats) -> Floats:
    """A running median keeps steps and slopes, but no spike."""
    medians = median_filter(values, 2 * LASTING - 1, mode="nearest")
    limits = TAME * sizes * max(1, robust_size((values - medians) / sizes))
    return values.clip(medians - limits, medians + limits)
