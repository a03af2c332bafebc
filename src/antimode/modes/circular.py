"""The verdict on a circle, which has one mode if it can be opened into a line that has one."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.laziness import cached_property
from ..recording.results import Recording
from ..recording.samples.circles import Circle
from ..recording.spreading import spread_ties
from .cutting.cuts import best_cut_of
from .cutting.division import Division, deepest, divide_line, with_lesser_cuts
from .cutting.gaps import Gap, Mode, in_order
from .cutting.line import Line
from .cutting.populations import describe_modes
from .cutting.splits import split_line
from .observations import Observations
from .settings import Settings
from .testing.replicates import Reference
from .testing.scan import Scan


@dataclass(frozen=True)
class Openings:
    """The lines that a circle's rows make. None depends on where the user's circle starts."""

    rows: Observations
    circle: Circle
    settings: Settings
    _scans: dict[int, Scan] = field(default_factory=dict)

    def at(self, cut: float | None) -> Scan:
        """The line that starts at a cut, or where the circle is emptiest."""
        tally = self.rows.tally
        first = self._sparsest if cut is None else tally.values.searchsorted(self.circle.wrap(cut))
        first = int(first) % len(tally.values)
        if first not in self._scans:
            line = self.circle.opened(tally, first)
            spread = spread_ties(line, self.settings.resolution, self.rows.transform)
            self._scans[first] = Scan.of(spread)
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

    def _line(self, seam: Gap | None, null: Reference, threshold: float) -> Line:
        """The plainest line, or the one that a significant gap opens, which has one too."""
        scan = self.at(seam.location) if seam else self.plainest
        threshold = min(threshold, scan.statistic - 1e-3) if seam else threshold
        return Line(self.rows.along(scan.spread.tally), scan, null, threshold, self.settings)

    def divide(self, null: Reference, threshold: float) -> Division:
        """One gap is seen from the plainest line, and the others from the line that it opens."""
        first = second = _in_detail(self._line(None, null, threshold))
        ranked: tuple[Gap, ...] = ()
        main = first.main
        if seam := deepest(first.main or first.gaps):
            second = _in_detail(self._line(seam, null, threshold))
            ranked = seam, *(gap for gap in second.ranked if gap.kind == "gap")
            main = (seam,) * bool(first.main) + second.main
        gaps, main = self._in_order(ranked), self._in_order(main if len(main) > 1 else ())
        fallback = second if second.fallback else first
        return Division(
            gaps=gaps,
            modes=self._modes(gaps),
            main=main,
            main_modes=self._modes(main),
            ranked=tuple(map(self._wrapped, ranked)),
            candidate=second.candidate and self._wrapped(second.candidate),
            fallback=fallback.fallback and self._wrapped(fallback.fallback),
            is_clear_shoulder=fallback.is_clear_shoulder,
        )

    def split(
        self, found: Division, null: Reference, threshold: float, k: int
    ) -> tuple[tuple[Gap, ...], tuple[Mode, ...]]:
        """k groups need k cuts. Without a gap to open the circle at, the plainest line's is one."""
        gaps = in_order(found.ranked[:k] if k > 1 else ())
        if k > max(len(gaps), 1):
            line = self._line(found.ranked[0] if gaps else None, null, threshold)
            start, end = line.scan.spread.tally.values[[0, -1]] - [0, self.circle.period]
            seam = Gap(
                self.rows.tally.midway(end, start),
                end,
                start,
                pvalue=1.0,
                depth=0.0,
                kind="partition",
            )
            known = [self._unrolled(gap, start) for gap in found.ranked[1:]]
            added = [gap for gap in split_line(line, known, k) if gap not in known]
            gaps = in_order([*gaps, *map(self._wrapped, added if gaps else [seam, *added])])
        return gaps, self._modes(gaps)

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
        return in_order(map(self._wrapped, gaps))

    def _modes(self, gaps: tuple[Gap, ...]) -> tuple[Mode, ...]:
        """Each mode ends at the cut of its own number, so mode 0 holds the user's seam."""
        seam = deepest(gaps, self.circle.period)
        scan, first = self.at(seam.location if seam else None), gaps.index(seam) + 1 if seam else 0
        line = scan.spread.tally
        inner = [self._unrolled(gap, line.values[0]) for gap in (gaps[first:] + gaps[:first])[:-1]]
        modes = describe_modes(self.rows.along(line), scan, inner, seam)
        return tuple(map(self._wrapped, modes[-first:] + modes[:-first]))

    def _unrolled(self, gap: Gap, start: float) -> Gap:
        return _moved(gap, lambda place: self.circle.unroll(place, start))

    def _wrapped(self, part: Any) -> Any:
        if getattr(part, "floor", None):
            part = replace(part, floor=replace(part.floor, circle=self.circle))
        return _moved(part, self.circle.wrap)


def _in_detail(line: Line) -> Division:
    return with_lesser_cuts(divide_line(line), line)


def _moved(part: Any, move: Callable[[float], Any]) -> Any:
    names = [name for name in ("location", "low", "high", "median") if hasattr(part, name)]
    return replace(part, **{name: float(move(getattr(part, name))) for name in names})
