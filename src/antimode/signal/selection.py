"""Which peaks to list: those that the user's limits keep, and among them those that tower."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.laziness import changed
from ..base.options import real_number
from .axis import Pace
from .results import SignalPeak
from .tops import VISIBLE

TOWERING = 3  # times the rise that a third of the peaks fall short of
CLEAR_GAP = 6  # k log(ratio) below the kth tallest, which a Pareto tail leaves once in 400
LEAST_SMALL = 5


@dataclass(frozen=True)
class Limits:
    """`rise` is in the units of y, and `distance` in those of `pace.distances`."""

    rise: float | None
    distance: float
    pace: Pace

    @classmethod
    def of(cls, min_rise: Any, min_distance: Any, pace: Pace) -> "Limits":
        rise = None if min_rise is None else real_number("min_rise", min_rise)
        distance = 0.0 if min_distance is None else pace.distance("min_distance", min_distance)
        return cls(rise, distance, pace)

    def keep(self, peaks: Sequence[SignalPeak]) -> tuple[SignalPeak, ...]:
        """Each peak pushes out the lower ones near it. One that is significant goes first."""
        tall = [peak for peak in peaks if self.rise is None or peak.rise >= self.rise]
        if not self.distance:
            return tuple(tall)
        least, taken, kept = self.distance * (1 - 1e-9), [-np.inf, np.inf], []
        for peak in sorted(tall, key=lambda peak: (not peak.significant, -peak.rise)):
            place = self.pace.distances[self.pace.rows.searchsorted(peak.index)]
            at = bisect(taken, place)
            if min(place - taken[at - 1], taken[at] - place) >= least:
                taken.insert(at, place)
                kept.append(peak)
        return tuple(sorted(kept, key=lambda peak: peak.index))


def towering(peaks: Sequence[SignalPeak]) -> tuple[SignalPeak, ...]:
    """The few significant peaks that are far taller than most, if any are."""
    real = [peak for peak in peaks if peak.significant]
    rises = np.sort([peak.rise for peak in real])[::-1]
    if len(real) <= LEAST_SMALL:
        return ()
    least = TOWERING * rises[2 * len(rises) // 3]
    counts = 1 + np.flatnonzero(rises >= least)
    if not len(counts):
        return ()
    ratios = rises[counts - 1] / rises[counts]
    gaps = counts[(ratios >= TOWERING) | (counts * np.log(ratios) >= CLEAR_GAP)]
    # Where the rises thin out with no gap, those that reach half of the tallest lead.
    bar = rises[gaps[-1] - 1] if len(gaps) else max(rises[counts[-1] - 1], rises[0] / 2)
    main = tuple(peak for peak in real if peak.rise >= max(bar, VISIBLE * rises[0]))
    return main if len(real) - len(main) >= LEAST_SMALL else ()


def with_shares(peaks: Sequence[SignalPeak]) -> tuple[SignalPeak, ...]:
    """The significant ones share their total area."""
    total = sum(max(peak.area, 0) for peak in peaks if peak.significant)
    return tuple(
        changed(peak, area_share=peak.area / total) if peak.significant and peak.area > 0 else peak
        for peak in peaks
    )
