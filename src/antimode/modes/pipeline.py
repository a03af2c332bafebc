"""The steps from a sample to its answer, in order: undo ties, scan, judge the score, cut."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.laziness import cached_property
from ..base.messages import Phrase
from ..base.pvalues import Resampling, could_cross
from ..recording.results import Recording
from ..recording.samples.sorted import LEAST_VALUES
from ..recording.spreading import spread_ties
from .circular import Openings
from .cutting.division import Division, divide_line, with_lesser_cuts
from .cutting.gaps import Gap, Mode
from .cutting.line import Line
from .cutting.splits import split_line
from .cutting.valleys import count_valleys
from .log_scale import ELSEWHERE, log_like_scale, moved_share
from .observations import Observations
from .settings import Settings
from .testing.replicates import Reference, Simulation
from .testing.scan import Scan
from .wording import on_seeds, scale_hint

# The steps that take much memory. They give the same when they are taken again.
BULKY = ("openings", "scan", "simulation", "line")


@dataclass(frozen=True)
class Hint:
    """A log-like scale that shows what the linear one does not."""

    scale: str
    note: Phrase


@dataclass(frozen=True)
class Pipeline:
    """One sample on one scale. Each step is taken when it is first needed."""

    rows: Observations
    settings: Settings
    resampling: Resampling

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).copy().items() if name not in BULKY}

    def compact(self) -> None:
        """Let go of what can be made again, since a screening has very many samples."""
        vars(self)["rows"] = self.rows.compact()
        for name in BULKY:
            vars(self).pop(name, None)

    @cached_property
    def openings(self) -> Openings | None:
        circle = self.rows.circle
        return Openings(self.rows, circle, self.settings) if circle else None

    @cached_property
    def scan(self) -> Scan:
        if self.openings:
            return self.openings.plainest
        return Scan.of(spread_ties(self.rows.tally, self.settings.resolution, self.rows.transform))

    @cached_property
    def statistic(self) -> float:
        return self.scan.statistic

    @cached_property
    def simulation(self) -> Simulation:
        return Simulation(self.scan, self.rows.along(self.scan.spread.tally), self.resampling)

    @cached_property
    def reference(self) -> Reference:
        """As much of the null as the statistic needs."""
        return self.simulation.reference_for(self.statistic)

    @cached_property
    def pvalue(self) -> float:
        return self.reference.pvalue(self.statistic)

    @property
    def is_significant(self) -> bool:
        return self.pvalue <= self.settings.alpha

    def null_distribution(self) -> Floats:
        return self.simulation.in_full(self.statistic).replicates

    @cached_property
    def gaps_reference(self) -> tuple[Reference, float]:
        """As much of the null as the number of gaps needs, and the score that a gap exceeds."""
        null, alpha = self.reference, self.settings.alpha
        if len(null.replicates):
            return null, null.threshold(alpha)
        count = cache(partial(count_valleys, self.scan))
        for look, ordinary in () if self.openings else self.simulation.looks():
            # Where no gap lies between the plainly ordinary and the clear, the level is moot.
            if look.pvalue(ordinary) > 4 * alpha and count(ordinary) == count(null.clear):
                return look, null.clear
        null = self.simulation.in_full(self.statistic)
        return null, null.threshold(alpha)

    @cached_property
    def line(self) -> Line:
        return Line(self.rows, self.scan, *self.gaps_reference, self.settings)

    @cached_property
    def division(self) -> Division:
        if self.openings:
            return self.openings.divide(*self.gaps_reference)
        return divide_line(self.line)

    @property
    def gaps(self) -> tuple[Gap, ...]:
        return self.division.gaps if self.is_significant else ()

    @property
    def main(self) -> tuple[Gap, ...]:
        return self.division.main if self.is_significant else ()

    @cached_property
    def detailed(self) -> Division:
        """The `division` with its lesser cuts."""
        found = self.division
        found = found if self.rows.circle else with_lesser_cuts(found, self.line)
        return replace(found, is_clear_shoulder=False) if found.fallback and self.hint else found

    @property
    def told(self) -> Division:
        """What the sentence needs, which names a lesser cut only if there is no main one."""
        return self.division if self.main else self.detailed

    def split(self, k: int) -> tuple[tuple[Gap, ...], tuple[Mode, ...]]:
        if self.openings:
            return self.openings.split(self.detailed, *self.gaps_reference, k)
        gaps = split_line(self.line, self.told.ranked, k)
        return gaps, self.line.modes(gaps)

    def undivided(self) -> "Pipeline":
        """As if nothing had been found."""
        whole, other = self.split(1)[1], copy(self)
        found = Division(gaps=(), modes=whole, main=(), main_modes=whole, ranked=())
        vars(other).update(division=found, detailed=found)
        return other

    @cached_property
    def recording(self) -> Recording:
        return self.openings.recording() if self.openings else self.scan.spread.recording

    def judged_recording(self) -> Recording:
        """It says whether the values would show modes if only their grid were allowed for."""
        recording, transform = self.recording, self.rows.transform
        if not recording.is_guessed or self.gaps:
            return recording
        try:
            plain = Scan.of(spread_ties(self.scan.spread.tally, recording.resolution, transform))
        except InputError:  # the step is too fine for floating point
            return recording
        pvalue = self.simulation.reference_for(plain.statistic).pvalue(plain.statistic)
        return replace(recording, hides_modes=pvalue <= self.settings.alpha)

    def could_cross(self, level: float) -> bool:
        """Whether another seed could well put the p-value on the other side of a level."""
        return could_cross(self.pvalue, level, len(self.reference.replicates))

    def on_seeds(self, *, of_gaps: bool) -> Phrase | None:
        """A note, if another seed could change the verdict or the number of gaps."""
        alpha, most = self.settings.alpha, self.resampling.n_resamples
        if self.could_cross(alpha):
            return on_seeds("the verdict", self.pvalue, alpha, most)
        if not (of_gaps and self.gaps) or len(self.gaps_reference[0].replicates) < most:
            return None
        for gap in filter(None, [*self.gaps, self.detailed.candidate]):
            if gap.pvalue >= 1 / (most + 1) and could_cross(gap.pvalue, alpha, most):
                return on_seeds("the number of modes", gap.pvalue, alpha, most)
        return None

    @cached_property
    def hint(self) -> Hint | None:
        if (other := self._on_a_better_scale()) is None:
            return None
        moved = moved_share(self.rows.tally, self.main, other.main) if self.main else None
        name = other.rows.transform.name
        return Hint(name, scale_hint(name, other.division, moved))

    def _on_a_better_scale(self) -> "Pipeline | None":
        """The same on a log-like scale, if the user chose none and that one cuts elsewhere."""
        rows, piles = self.rows, self.recording.piles
        if self.settings.scale or rows.circle or not rows.transform.is_linear:
            return None
        if (transform := log_like_scale(self.scan.spread, is_cut=bool(self.main))) is None:
            return None
        trials = [replace(rows, transform=transform)]
        # Any such scale stretches a gap open above a pile at the floor, so try without that first.
        if piles and piles[0].value == rows.tally.values[0]:
            if rows.tally.n - piles[0].count < LEAST_VALUES:
                return None
            trials.insert(0, trials[0].above_least())
        others = [replace(self, rows=trial) for trial in trials]
        try:
            return others[-1] if all(other._cuts_elsewhere(self) for other in others) else None
        except InputError:
            return None

    def _cuts_elsewhere(self, linear: "Pipeline") -> bool:
        def differ(gaps: Sequence[Gap]) -> bool:
            if not linear.main:
                return bool(gaps)
            return moved_share(self.rows.tally, linear.main, gaps) >= ELSEWHERE

        # Dependent rows have no bound, so their replicates wait for a trial at a low bar.
        if self.rows.are_dependent and linear.main:
            like = linear.reference
            bar = float(np.median(like.replicates))
            rough = Line(self.rows, self.scan, like, bar, self.settings)
            gaps = rough.gaps(rough.valleys)
            if not differ(rough.ranked(gaps, rough.modes(gaps))[0]):
                return False
        return differ(self.main)
