"""What the two height tests share: their result, and how a span is given."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats, as_numbers
from ..base.pvalues import tail_pvalue
from ..base.results import Drawable, HypothesisTest, bulky
from ..base.rounding import Trace, trace_of

LEVELS = (0.10, 0.05, 0.01)


@dataclass(frozen=True)
class HeightResult(HypothesisTest, Drawable):
    """A feature's height among simulated ones.

    Attributes
    ----------
    statistic, pvalue : float
        The height, and the chance of one as extreme.
    method : {"bootstrap", "permutation", "exact"}
        Where the simulated heights came from.
    alternative : {"greater", "less"}
        Whether a peak or a flat was tested.
    n_resamples : int or None
        None when every order was enumerated.
    net_height : float
        The rise from start to finish.
    null_range : tuple of float
        The least and the greatest simulated height.
    critical_values : mapping
        The height that reaches each of the levels 0.10, 0.05 and 0.01.
    null_distribution : ndarray
        The simulated heights, in rising order.
    null_weights : ndarray or None
        The chance of each, when every order was enumerated.
    """

    method: str
    alternative: str
    n_resamples: int | None
    net_height: float
    null_range: tuple[float, float]
    critical_values: Mapping[float, float]
    null_distribution: Floats = bulky()
    null_weights: Floats | None = bulky()

    title = "Height test"
    statistic_name = "height"


class NullHeights:
    """Simulated or enumerated heights, ready to judge any number of observed ones."""

    def __init__(
        self, heights: Floats, method: str, alternative: str, weights: Floats | None = None
    ) -> None:
        """With `weights`, the heights are distinct and sorted already."""
        self.heights = np.sort(heights) if weights is None else heights
        self.method, self.alternative, self.weights = method, alternative, weights
        levels = np.array(LEVELS) if alternative == "less" else 1 - np.array(LEVELS)
        if weights is None:
            places = np.ceil(levels * len(heights)).astype(int) - 1
        else:
            places = np.searchsorted(np.cumsum(weights), levels - 1e-12)
        self.critical = dict(zip(LEVELS, self.heights[places].tolist(), strict=True))
        self.range = (float(self.heights[0]), float(self.heights[-1]))

    def judge(self, height: float, net_height: float, tolerance: float, ties: str) -> HeightResult:
        """Heights within `tolerance` of the observed one tie with it."""
        low = int(self.heights.searchsorted(height - tolerance, side="left"))
        high = int(self.heights.searchsorted(height + tolerance, side="right"))
        size = len(self.heights)
        if self.weights is None:
            beyond = low if self.alternative == "less" else size - high
            pvalue = tail_pvalue(beyond, high - low, size, ties=ties, exact=False)
        else:
            tail, tied = self.weights[high:].sum(), self.weights[low:high].sum()
            pvalue = tail_pvalue(tail, tied, 1, ties=ties, exact=True)
        return HeightResult(
            statistic=float(height),
            pvalue=pvalue,
            method=self.method,
            alternative=self.alternative,
            n_resamples=size if self.weights is None else None,
            net_height=float(net_height),
            null_range=self.range,
            critical_values=self.critical,
            null_distribution=self.heights,
            null_weights=self.weights,
        )


def peak_height(path: Any) -> float:
    return float(path.max() - min(path[0], path[-1]))


def trace_and_span(y: Any, start: Any, stop: Any, nan_policy: str) -> tuple[Trace, tuple[int, int]]:
    """The signal, and the span that a found feature or two indices give."""
    numbers = as_numbers(y, "y", minimum=3, nan_policy=nan_policy)
    if stop is None and hasattr(start, "stop"):
        start, stop = start.start, start.stop
    return trace_of(numbers), numbers.span(start, stop, minimum=2)
