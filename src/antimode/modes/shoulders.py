"""Where a second population leans on the first without a dip between them.

The logarithm of one bell is concave throughout. Where two overlap it bends the other way, and
does so most where a value is as likely to come from one as from the other.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..recording.spreading import Spread
from .gaps import Stretch

OUTERMOST = 0.002  # the share of the values at each end that is not searched
BINS = 160
WIDTHS = 2 * 2 ** (np.arange(7) / 2)  # of the Gaussian windows, in bins
# A population is wide, and narrow windows see the most noise, so they must score more.
CHARGES = np.maximum(0, np.log2(8 / WIDTHS))
HUMP_CHARGE = 1.0  # a few stray values in a long tail look like a hump
MARGIN = 64  # bins on each side, which the widest window needs
# A window's variance varies by this much, relatively, over the sum of its weights.
NOISE = 3 / 4 / math.sqrt(2)
RIVALS = 5  # the search is worth about so many independent tries


@dataclass(frozen=True)
class Shoulder:
    """`score` is the least normal score among the bend and a hump on each side of it."""

    stretch: Stretch
    score: float

    def chance(self, design_effect: float) -> float:
        """Roughly how often one bell shows as much. It ranks and names cuts, and is no verdict."""
        score = self.score / math.sqrt(design_effect)
        return -math.expm1(-RIVALS * math.erfc(score / math.sqrt(2)) / 2)


def find_shoulder(spread: Spread, points: Floats) -> Shoulder:
    tested = spread.tested
    low, high = tested.at_ranks(np.array([OUTERMOST, 1 - OUTERMOST]) * (tested.n - 1))
    if not high > low:
        low, high = points[[0, -1]]
    edges = low + (high - low) / BINS * np.arange(-MARGIN, BINS + MARGIN + 1)
    counts = np.diff(tested.count_below(edges))
    centres, bends, scores = np.stack([_bends(counts, width) for width in WIDTHS], axis=1)
    # A window in a tail may still see the bulk, so each speaks for where its values centre.
    seen_at, humps = centres.astype(int).clip(0, len(counts) - 1), np.full(len(counts), -np.inf)
    np.maximum.at(humps, seen_at, -scores - CHARGES[:, None] - HUMP_CHARGE)
    below, above = np.maximum.accumulate(humps), np.maximum.accumulate(humps[::-1])[::-1]
    apart = (0.7 * WIDTHS[:, None]).astype(int)  # a hump within the window is not beside it
    beside = np.minimum(
        below.take(seen_at - apart, mode="clip"), above.take(seen_at + apart, mode="clip")
    )
    merits = np.minimum(scores - CHARGES[:, None], beside)
    merits[:, :MARGIN] = merits[:, -MARGIN:] = -np.inf
    rung, at = divmod(int((merits + 1e-3 * scores).round(6).argmax()), len(counts))
    # The stretch is where the bend is at least half as sharp, and the cut is its middle.
    bend = bends[rung]
    is_outside = (bend < bend[at] - abs(bend[at]) / 2) | np.isinf(merits[rung])
    first, last = at - int(is_outside[at::-1].argmax()), at + int(is_outside[at:].argmax())
    low, high = np.interp(np.sort(centres[rung, [first, last]]), np.arange(len(edges)), edges)
    return Shoulder(Stretch(low, low / 2 + high / 2, high, 0.0), float(merits[rung, at]))


def _bends(counts: Floats, width: float) -> Floats:
    """Around each bin: where the values centre, the log-density's curvature, and its normal score.

    Values under a Gaussian window vary as much as the window where the log-density is straight,
    more where it is convex, and less where it is concave (Hjort and Jones 1996).
    """
    reach = int(4 * width)
    offsets = np.arange(-reach, reach + 1) / width
    window = np.exp(-(offsets**2) / 2)
    total, first, second = (np.correlate(counts, window * offsets**k, "same") for k in range(3))
    total = np.maximum(total, 1e-9)
    variance = np.maximum(second / total - (first / total) ** 2, 0)
    bends = (variance - 1) / np.maximum(variance, 1)
    bends[:reach] = bends[-reach:] = 0  # the end of the counts would pass for a hump
    centres = np.arange(len(counts)) + 0.5 + width * first / total
    return np.array([centres, bends, bends * np.sqrt(total / NOISE)])
