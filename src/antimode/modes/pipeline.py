"""The steps from a sample to its answer, in order: undo ties, scan, simulate the null, cut."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.laziness import cached_property
from ..base.messages import STORED, Phrase, worded
from ..base.pvalues import Resampling, sampled_pvalue
from ..recording.results import Recording
from ..recording.samples.transforms import Transform
from ..recording.spreading import spread_ties
from .circular import Openings
from .cutting.division import Division, cuts_of, divide_line
from .observations import Observations
from .results import ModalityResult, ModeAnalysis, Workings
from .settings import Settings
from .testing.null import critical_value, simulate_null
from .testing.row_order import rows_clump
from .testing.scan import Scan
from .wording import scale_hint

# A logarithm is tried where it stretches one end of the bulk this many times more than the other.
SKEWED = 5


@dataclass(frozen=True)
class Pipeline:
    """One sample on one scale. Each step is taken when it is first needed."""

    rows: Observations
    settings: Settings
    resampling: Resampling

    @cached_property
    def openings(self) -> Openings | None:
        circle = self.rows.circle
        return Openings(self.rows, circle, self.settings.resolution) if circle else None

    @cached_property
    def scan(self) -> Scan:
        if self.openings:
            return self.openings.plainest
        return Scan.of(spread_ties(self.rows.tally, self.settings.resolution, self.rows.transform))

    @cached_property
    def line(self) -> Observations:
        return self.rows.along(self.scan.spread.tally)

    @cached_property
    def null(self) -> Floats:
        return simulate_null(self.scan, self.line, self.resampling)

    @property
    def pvalue(self) -> float:
        return sampled_pvalue(self.null, self.scan.statistic)

    @cached_property
    def threshold(self) -> float:
        return critical_value(self.null, self.settings.alpha)

    @cached_property
    def division(self) -> Division:
        if self.openings:
            return self.openings.divide(self.null, self.threshold, self.settings)
        return divide_line(self.rows, self.scan, self.null, self.threshold, self.settings)

    @cached_property
    def recording(self) -> Recording:
        return self.openings.recording() if self.openings else self.scan.spread.recording

    def modality(self) -> ModalityResult:
        rows = self.rows
        better = self.on_a_better_scale() if self.pvalue > self.settings.alpha else None
        return ModalityResult(
            statistic=self.scan.statistic,
            pvalue=self.pvalue,
            n=rows.tally.n,
            n_missing=rows.tally.n_missing,
            n_resamples=len(self.null),
            resolution=self.recording.resolution,
            piles=self.recording.piles,
            null_distribution=self.null,
            recording=self.recording,
            scale=rows.transform.name,
            cofactor=rows.transform.cofactor,
            notes=tuple(worded(note, STORED) for note in self._notes(better)),
        )

    def analysis(self) -> ModeAnalysis:
        rows, found, recording = self.rows, self.division, self.recording
        if not found.gaps and recording.is_guessed:
            recording = replace(recording, hides_modes=self.hides_modes())
        better = None if found.main else self.on_a_better_scale()
        return ModeAnalysis(
            n=rows.tally.n,
            n_missing=rows.tally.n_missing,
            statistic=self.scan.statistic,
            pvalue=self.pvalue,
            alpha=self.settings.alpha,
            n_resamples=len(self.null),
            modes=found.modes,
            gaps=found.gaps,
            candidate_gap=found.candidate,
            recording=recording,
            rows_clump=bool(found.gaps) and self.rows_clump(),
            scale=rows.transform.name,
            cofactor=rows.transform.cofactor,
            better_scale=better.rows.transform.name if better else None,
            _workings=Workings(
                rows=replace(rows, values=None, subjects=None, notes=self._notes(better)),
                n_subjects=rows.n_subjects,
                settings=self.settings,
                resampling=self.resampling,
                division=replace(found, is_clear_shoulder=False) if better else found,
            ),
        )

    def _notes(self, better: "Pipeline | None") -> tuple[Phrase, ...]:
        if better is None:
            return self.rows.notes
        return scale_hint(better.rows.transform.name, better.division.main_modes), *self.rows.notes

    def hides_modes(self) -> bool:
        """Whether the values would show modes if no more than their grid were allowed for."""
        try:
            plain = spread_ties(self.line.tally, self.recording.resolution, self.rows.transform)
        except InputError:  # the step is too fine for floating point
            return False
        return Scan.of(plain).statistic > self.threshold

    def rows_clump(self) -> bool:
        values, cuts = self.rows.values, cuts_of(self.division.main)
        if values is None or self.rows.are_dependent:
            return False
        if (circle := self.rows.circle) and cuts:
            values = circle.unroll(values, cuts[0])
        return rows_clump(values, cuts)

    def on_a_better_scale(self) -> "Pipeline | None":
        """The same on a log-like scale, if the user chose none and that one shows main modes."""
        rows, tally = self.rows, self.rows.tally
        if self.settings.scale or rows.circle or not rows.transform.is_linear:
            return None
        least = tally.values[0]
        low, high = self.scan.spread.back(self._bulk())
        if least < 0:
            if (
                high < -SKEWED * low
            ):  # both signs are alike, so 0 is no lower limit with noise on it
                return None
            transform = Transform("asinh").fitted(tally.values, tally.masses)
        else:
            transform = Transform("log" if least > 0 else "log1p")
        if high < SKEWED * (max(low, 0) + (transform.cofactor or least == 0)):
            return None
        other = replace(self, rows=replace(rows, transform=transform))
        try:
            return other if other._has_main_gap(like=self.null) else None
        except InputError:
            return None

    def _has_main_gap(self, like: Floats) -> bool:
        """Replicates are drawn only if a gap would be main at a low bar, set by `like` ones."""
        bar = float(np.median(like))
        if self.scan.statistic <= bar:
            return False
        if not divide_line(self.rows, self.scan, like, bar, self.settings).main:
            return False
        return self.pvalue <= self.settings.alpha and bool(self.division.main)

    def _bulk(self) -> Floats:
        tested = self.scan.spread.tested
        return tested.at_ranks(np.array([0.02, 0.98]) * (tested.n - 1))
