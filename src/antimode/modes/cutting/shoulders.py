"""Where a second population leans on the first without a dip between them.

The logarithm of one bell is concave throughout. Where two overlap it bends the other way, and
does so most where a value is as likely to come from one as from the other.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bools, Floats
from ...recording.spreading import Spread
from ..observations import Observations
from ..testing.dependence import design_effect
from ..testing.scan import Scan
from .cuts import gap_across
from .gaps import Gap
from .valleys import Stretch

OUTERMOST = 0.002  # the share of the values at each end that is not searched
BINS = 160
WIDTHS = 2 * 2 ** (np.arange(7) / 2)  # of the Gaussian windows, in bins
# A population is wide, and narrow windows see the most noise, so they must score more.
PENALTIES = np.maximum(0, np.log2(8 / WIDTHS))
HUMP_PENALTY = 1.0  # a few stray values in a long tail look like a hump
COARSEST = 1.7  # the widest cell that a window smooths over, in its own widths
MARGIN = 64  # bins on each side, which the widest window needs
# A window's variance varies by this much, relatively, over the sum of its weights.
NOISE = 3 / 4 / math.sqrt(2)
RIVALS = 5  # the search amounts to about so many independent tries
# A candidate gap that chance outdoes more often than this is not worth naming.
NAMED_PVALUE = 0.5
CRACK = 0.05  # a dip this much narrower than a shoulder does not part populations


@dataclass(frozen=True)
class Shoulder:
    """`chance` is roughly how often one bell shows as much. It ranks cuts, and is no verdict."""

    gap: Gap
    chance: float

    def dwarfs(self, dip: Gap) -> bool:
        return dip.high - dip.low < CRACK * (self.gap.high - self.gap.low)

    def holds(self, dip: Gap) -> bool:
        """Whether the two are one feature. Only a significant gap's ends are known well."""
        outer, inner = (dip, self.gap) if dip.kind == "gap" else (self.gap, dip)
        is_within = outer.low <= inner.location <= outer.high
        return is_within and dip.pvalue < NAMED_PVALUE and not self.dwarfs(dip)


def best_shoulder(
    rows: Observations, scan: Scan, low: float = -np.inf, high: float = np.inf
) -> Shoulder:
    """Among the values between two cuts."""
    spread = scan.spread
    ranks = np.array([0.0, spread.tested.n - 1])
    cuts = np.array([low, high])
    is_cut = np.isfinite(cuts)
    ranks[is_cut] = spread.tested.count_below(spread.forward(cuts[is_cut])).clip(max=ranks[1])
    stretch, score = _sharpest_bend(scan, ranks, is_circle=rows.circle is not None)
    gap = replace(gap_across(stretch, spread, 1.0), depth=0.0, kind="shoulder", floor=None)
    score /= math.sqrt(design_effect(rows, gap.low, gap.high))
    chance = -math.expm1(-RIVALS * math.erfc(score / math.sqrt(2)) / 2)
    return Shoulder(gap, chance)


def _sharpest_bend(scan: Scan, ranks: Floats, *, is_circle: bool) -> tuple[Stretch, float]:
    """Its stretch, and the least normal score among the bend and a hump on each side of it."""
    spread, tested = scan.spread, scan.spread.tested
    low, high = tested.at_ranks(ranks[0] + np.array([OUTERMOST, 1 - OUTERMOST]) * np.ptp(ranks))
    if not high > low:
        low, high = scan.points[[0, -1]]
    edges = low + (high - low) / BINS * np.arange(-MARGIN, BINS + MARGIN + 1)
    counts = np.diff(tested.count_below(edges))
    centres, bends, scores = np.stack([_bends(counts, width) for width in WIDTHS], axis=1)
    is_blind = _are_blind(spread, edges, is_circle=is_circle)
    scores[is_blind] = 0
    humps = -scores - PENALTIES[:, None] - HUMP_PENALTY
    # Beyond a cut lies another mode's hump.
    middles = tested.count_below(np.interp(centres, np.arange(len(edges)), edges))
    humps[(middles < ranks[0]) | (middles > ranks[1] + 1)] = -1e6
    # A hump that flattens on the way out is the flank of a mode on the other side of the bend.
    change = np.gradient(bends, axis=1)
    beside = np.minimum(
        _best_below(centres, np.where(change >= 0, humps, np.minimum(humps, 0))),
        _best_below(len(counts) - centres, np.where(change <= 0, humps, np.minimum(humps, 0))),
    )
    merits = np.minimum(scores - PENALTIES[:, None], beside)
    merits = np.where(is_blind, WIDTHS[:, None] - 1e6, merits)  # a last resort, the widest first
    merits[:, :MARGIN] = merits[:, -MARGIN:] = -np.inf
    scale, at = divmod(int((merits + 1e-3 * bends).round(6).argmax()), len(counts))
    # The stretch is where the bend is at least half as sharp, and the cut is its middle.
    bend = bends[scale]
    is_outside = (bend < bend[at] - abs(bend[at]) / 2) | np.isinf(merits[scale])
    first, last = at - int(is_outside[at::-1].argmax()), at + int(is_outside[at:].argmax())
    low, high = np.interp(np.sort(centres[scale, [first, last]]), np.arange(len(edges)), edges)
    return Stretch(low, low / 2 + high / 2, high, 0.0), float(merits[scale, at])


def _best_below(centres: Floats, humps: Floats) -> Floats:
    """For each window, the best hump among those that lie clear below it.

    A window in a tail may still see the bulk, so each speaks for where its values centre.
    """
    size, widths = centres.shape[1], WIDTHS[:, None]
    best = np.full(size, -np.inf)
    np.maximum.at(best, (centres + widths).astype(int).clip(0, size - 1), humps)
    return np.maximum.accumulate(best).take((centres - widths / 2).astype(int), mode="clip")


def _are_blind(spread: Spread, edges: Floats, *, is_circle: bool) -> Bools:
    """Which windows see a shape that the population lacks.

    That is the steps between wide cells, the tail that stands in for an end pile or an open
    bucket, and the ends of an opened circle.
    """
    tally, middles = spread.tally, edges[1:] / 2 + edges[:-1] / 2
    widths = np.zeros(len(middles))
    if (cells := spread.filled) is not None:
        owners = cells[:, 0].searchsorted(middles) - 1
        is_within = (owners >= 0) & (middles < cells[owners, 1])
        widths = is_within * np.diff(cells)[owners, 0] / (edges[1] - edges[0])
    piles = [pile.value for pile in spread.recording.piles]
    is_false = np.isin(tally.values[[0, -1]], piles) | is_circle
    is_false |= tally.buckets.open_shares > 0 if tally.buckets else False
    first, last = spread.places[[0, -1]]
    widths[(is_false[0] & (middles < first)) | (is_false[1] & (middles > last))] = np.inf
    return np.array(
        [np.convolve(widths > COARSEST * w, np.ones(int(5 * w) + 1), "same") > 0 for w in WIDTHS]
    )


def _bends(counts: Floats, width: float) -> Floats:
    """Around each bin: where the values centre, the log-density's curvature, and its normal score.

    Values under a Gaussian window vary as much as the window where the log-density is straight,
    more where it is convex, and less where it is concave.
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
