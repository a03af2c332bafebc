"""The verdict on a circle, which has one mode if it can be opened into a line that has one."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.laziness import cached_property
from ..recording.results import Recording
from ..recording.samples.circles import Circle
from ..recording.spreading import spread_ties
from .cutting.cuts import best_cut_of, describe_modes
from .cutting.division import Division, cuts_of, deepest, divide_line
from .cutting.gaps import Gap, Mode
from .observations import Observations
from .settings import Settings
from .testing.scan import Scan


@dataclass(frozen=True)
class Openings:
    """The lines that a circle's rows make. None depends on where the user's circle starts."""

    rows: Observations
    circle: Circle
    resolution: float | None
    _scans: dict[int, Scan] = field(default_factory=dict)

    def at(self, cut: float | None) -> Scan:
        """The line that starts at a cut, or where the circle is emptiest."""
        tally = self.rows.tally
        first = self._sparsest if cut is None else tally.values.searchsorted(self.circle.wrap(cut))
        first = int(first) % len(tally.values)
        if first not in self._scans:
            line = self.circle.opened(tally, first)
            self._scans[first] = Scan.of(spread_ties(line, self.resolution, self.rows.transform))
        return self._scans[first]

    @cached_property
    def _sparsest(self) -> int:
        return self.circle.sparsest(self.rows.tally)

    @cached_property
    def plainest(self) -> Scan:
        """Two modes on a circle need two gaps, so the weaker of them is the evidence."""
        scan = self.at(None)
        while (other := self.at(best_cut_of(scan))).statistic < scan.statistic - 1e-3:
            scan = other
        return scan

    def divide(self, null: Floats, threshold: float, settings: Settings) -> Division:
        """One gap is seen from the plainest line, and the others from the line that it opens."""

        def along(scan: Scan, threshold: float) -> Division:
            return divide_line(self.rows.along(scan.spread.tally), scan, null, threshold, settings)

        first = second = along(self.plainest, threshold)
        gaps, main = first.gaps, first.main
        if seam := deepest(first.main or first.gaps):
            scan = self.at(seam.location)
            second = along(scan, min(threshold, scan.statistic - 1e-3))
            gaps, main = (seam, *second.gaps), (seam,) * bool(first.main) + second.main
        gaps, main = self._in_order(gaps), self._in_order(main if len(main) > 1 else ())
        fallback = second if second.fallback else first
        return Division(
            gaps=gaps,
            modes=self._modes(gaps),
            main=main,
            main_modes=self._modes(main),
            candidate=second.candidate and self._wrapped(second.candidate),
            fallback=fallback.fallback and self._wrapped(fallback.fallback),
            is_clear_shoulder=fallback.is_clear_shoulder,
        )

    def recording(self) -> Recording:
        found, values = self.plainest.spread.recording, self.rows.tally.values
        # Adding a turn and taking it away again may have cost a pile its last digit.
        exact = (float(values[self._distances(pile.value).argmin()]) for pile in found.piles)
        piles = [replace(pile, value=at) for pile, at in zip(found.piles, exact, strict=True)]
        return replace(found, piles=tuple(sorted(piles, key=lambda pile: pile.value)))

    def _distances(self, value: float) -> Floats:
        half = self.circle.period / 2
        return np.abs((self.rows.tally.values - value + half) % self.circle.period - half)

    def _in_order(self, gaps: tuple[Gap, ...]) -> tuple[Gap, ...]:
        return tuple(sorted(map(self._wrapped, gaps), key=lambda gap: gap.location))

    def _modes(self, gaps: tuple[Gap, ...]) -> tuple[Mode, ...]:
        """Each mode ends at the cut of its own number, so mode 0 holds the user's seam."""
        seam = deepest(gaps, self.circle.period)
        scan, first = self.at(seam.location if seam else None), gaps.index(seam) + 1 if seam else 0
        cuts = np.array(cuts_of(gaps[first:] + gaps[:first])[:-1])
        modes = describe_modes(scan, self.circle.unroll(cuts, scan.spread.tally.values[0]).tolist())
        return tuple(map(self._wrapped, modes[-first:] + modes[:-first]))

    def _wrapped(self, part: Any) -> Any:
        places = {k: float(self.circle.wrap(getattr(part, k))) for k in ("location", "low", "high")}
        if getattr(part, "floor", None):
            part = replace(part, floor=replace(part.floor, circle=self.circle))
        return replace(part, **places)
