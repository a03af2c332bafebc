"""How far the noise throws single points, learnt from the series itself.

Each tail is a weighted mean of candidate laws, from the normal to very heavy ones. Each law
may leave a few points unexplained, so that real spikes do not pass for a heavy tail.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtri, ndtri_exp

from ..base.arrays import Bools, Floats

# The points in each tail, and the limits on their share of the series.
TAIL_POINTS, LEAST_TAIL, MOST_TAIL = 300, 0.03, 0.15
REACH = 3  # neighbours on each side
# A point's distance from its neighbours' median is this much larger than its own noise.
MEDIAN_NOISE = 1.1
_SHAPES = np.array([-0.1, 0.001, 0.1, 0.2, 0.3, 0.4, 0.55, 0.7, 0.9])  # of Pareto laws
_SHAPE_WEIGHTS = np.array(
    [0.5, 0.1, 0.08, 0.07, 0.07, 0.06, 0.05, 0.03, 0.02, 0.02]
)  # normal first
_SCALES = np.geomspace(0.3, 3, 31)
_STRAY_SHARES, _STRAY_WEIGHTS = np.array([1e-3, 0.03, 0.3]), np.array([0.96, 0.03, 0.01])
_EXCESSES = np.append(0, [*np.geomspace(0.15, 1e4, 60), 1e5, 1e6, 1e8])


@dataclass(frozen=True)
class Tails:
    distances: Floats
    scores: Floats

    @classmethod
    def of(cls, values: Floats, sizes: Floats, free: Bools | None = None) -> "Tails":
        """From all points, or only from the `free` ones."""
        step = 1 + len(values) // 200_000
        padded = np.pad(values, REACH, mode="reflect")
        windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * REACH + 1)[::step]
        distances = values[::step] - np.median(np.delete(windows, REACH, axis=1), axis=1)
        distances = (distances / sizes[::step])[... if free is None else free[::step]]
        (highs, ups), (lows, downs) = _upper_tail(distances), _upper_tail(-distances)
        return cls(
            np.concatenate([-lows[::-1], [0], highs]), np.concatenate([-downs[::-1], [0], ups])
        )

    def normal_scores(self, distances: Floats) -> Floats:
        """The normal values that are as rare as these distances, given in noise sizes."""
        return np.interp(distances, self.distances, self.scores)


def _upper_tail(distances: Floats) -> tuple[Floats, Floats]:
    """Rising distances, and their normal scores."""
    share = float(np.clip(TAIL_POINTS / len(distances), LEAST_TAIL, MOST_TAIL))
    shares = np.unique([share, MOST_TAIL])[::-1]
    starts = -ndtri(shares)
    # Where most points tie, or noise is smooth, the tail is still taken as no shorter than this.
    thresholds = np.maximum(np.quantile(distances, 1 - shares), 0.5 * starts)
    excesses, scores = _beyond(distances, float(thresholds[-1]), share)
    return np.append(thresholds[:-1], thresholds[-1] + excesses), np.append(starts[:-1], scores)


def _beyond(distances: Floats, threshold: float, share: float) -> tuple[Floats, Floats]:
    start, halfway = -ndtri([share, share / 2])
    # Without the largest, which must not be judged by a law that it helped to shape.
    excesses = np.sort(distances[distances > threshold])[:-1] - threshold
    usual = threshold * (halfway / start - 1)  # the median excess of normal noise
    unit = float(np.clip(np.median(excesses) / usual, 0.4, 5) if len(excesses) >= 10 else 1) * usual
    counts = np.histogram(np.minimum(excesses / unit, _EXCESSES[-1]), _EXCESSES)[0]
    # Axes: law, scale, excess. At scale 1, every law has its median at 1.
    steps = _EXCESSES / _SCALES[:, None]
    normal = log_ndtr(-start + steps * (start - halfway)) - np.log(share)
    shapes = _SHAPES[:, None, None]
    pareto = -np.log(np.maximum(1 + steps * (2**shapes - 1), 1e-30)) / shapes
    survivals = np.concatenate([normal[None], pareto])
    chances = -np.diff(np.exp(survivals))
    strays = (_EXCESSES[1:] > 5) / np.count_nonzero(_EXCESSES[1:] > 5)
    shares = _STRAY_SHARES[:, None, None, None]
    fits = np.log((1 - shares) * chances + shares * strays + 1e-300) @ counts
    weights = logsumexp(fits + np.log(_STRAY_WEIGHTS)[:, None, None], axis=0)
    weights += np.log(_SHAPE_WEIGHTS)[:, None]
    # With few points, the scale leans on the one that normal noise would have.
    weights -= np.log(_SCALES * unit / usual) ** 2 / (2 * 0.6**2)
    tail = logsumexp(survivals + (weights - logsumexp(weights))[..., None], axis=(0, 1))
    return unit * _EXCESSES, -ndtri_exp(tail + np.log(share))
