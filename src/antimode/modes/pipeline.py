"""From a sample to its verdict, and what its user should know beside it."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.laziness import cached_property
from ..base.pvalues import Resampling, sampled_pvalue
from ..base.wording import listed, number
from ..recording.results import Recording
from ..recording.samples.transforms import Transform
from ..recording.spreading import spread_ties
from .circular import Openings
from .cutting.division import Division, critical_value, cuts_of, divide_line
from .observations import Rows
from .results import ModeAnalysis
from .settings import Question
from .testing.calibration import ModalityResult, Scan
from .testing.row_order import rows_clump

# A logarithm is tried where it stretches one end of the bulk this many times more than the other.
SKEWED = 5


@dataclass(frozen=True)
class Trial:
    """One sample on one scale. Each step is taken when it is first needed."""

    rows: Rows
    question: Question
    resampling: Resampling
    enough: int | None = None

    @cached_property
    def openings(self) -> Openings | None:
        circle = self.rows.circle
        return Openings(self.rows, circle, self.question.resolution) if circle else None

    @cached_property
    def scan(self) -> Scan:
        if self.openings:
            return self.openings.plainest
        return Scan.of(spread_ties(self.rows.tally, self.question.resolution, self.rows.transform))

    @cached_property
    def line(self) -> Rows:
        return self.rows.along(self.scan.spread.tally)

    @cached_property
    def null(self) -> Floats:
        return self.scan.simulate_null(self.line, self.resampling, self.enough)

    @property
    def pvalue(self) -> float:
        return sampled_pvalue(self.null, self.scan.statistic)

    @cached_property
    def threshold(self) -> float:
        return critical_value(self.null, self.question.alpha)

    @cached_property
    def division(self) -> Division:
        if self.openings:
            return self.openings.divide(self.null, self.threshold, self.question.bar)
        return divide_line(self.rows, self.scan, self.null, self.threshold, self.question.bar)

    @cached_property
    def recording(self) -> Recording:
        return self.openings.recording() if self.openings else self.scan.spread.recording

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

    def on_a_better_scale(self) -> "Trial | None":
        """The trial on a log-like scale, if the user chose none and that one shows main modes."""
        rows, tally = self.rows, self.rows.tally
        if self.question.transform or rows.circle or not rows.transform.is_linear:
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
        trial = replace(self, rows=replace(rows, transform=transform))
        try:
            return trial if trial._has_main_gap(like=self.null) else None
        except InputError:
            return None

    def _has_main_gap(self, like: Floats) -> bool:
        """Replicates are drawn only if a gap would be main at a low bar, set by `like` ones."""
        bar = float(np.median(like))
        if self.scan.statistic <= bar:
            return False
        if not divide_line(self.rows, self.scan, like, bar, self.question.bar).main:
            return False
        return self.pvalue <= self.question.alpha and bool(self.division.main)

    def _bulk(self) -> Floats:
        tested = self.scan.spread.tested
        return tested.at_ranks(np.array([0.02, 0.98]) * (tested.n - 1))

    def hint(self) -> str:
        name, found = self.rows.transform.name, self.division
        places = listed([number(mode.location) for mode in found.main_modes], 4)
        count = "two" if len(found.main_modes) == 2 else len(found.main_modes)
        return (
            f"The {name} scale shows {count} modes, near {places}; use "
            f'scale="{name}" (--scale {name}) to cut between them.'
        )


def judge_modality(rows: Rows, question: Question, resampling: Resampling) -> ModalityResult:
    trial = Trial(rows, question, resampling)
    better = trial.on_a_better_scale() if trial.pvalue > question.alpha else None
    return ModalityResult(
        statistic=trial.scan.statistic,
        pvalue=trial.pvalue,
        n=rows.tally.n,
        n_missing=rows.tally.n_missing,
        n_resamples=len(trial.null),
        resolution=trial.recording.resolution,
        piles=trial.recording.piles,
        null_distribution=trial.null,
        recording=trial.recording,
        scale=rows.transform.name,
        cofactor=rows.transform.cofactor,
        notes=(better.hint(), *rows.notes) if better else rows.notes,
    )


def judge_sample(
    rows: Rows, question: Question, resampling: Resampling, enough: int | None = None
) -> ModeAnalysis:
    trial = Trial(rows, question, resampling, enough)
    found, recording = trial.division, trial.recording
    if not found.gaps and recording.is_guessed:
        recording = replace(recording, hides_modes=trial.hides_modes())
    better = None if found.main else trial.on_a_better_scale()
    return ModeAnalysis(
        n=rows.tally.n,
        n_missing=rows.tally.n_missing,
        statistic=trial.scan.statistic,
        pvalue=trial.pvalue,
        alpha=question.alpha,
        n_resamples=len(trial.null),
        modes=found.modes,
        gaps=found.gaps,
        candidate_gap=found.candidate,
        piles=recording.piles,
        resolution=recording.resolution,
        favoured=recording.favoured,
        n_effective=recording.n_effective,
        log=rows.transform.name == "log",
        tally=rows.tally,
        resampling=resampling,
        recording=recording,
        series=rows.series,
        n_subjects=rows.n_subjects,
        finer_gaps=tuple(gap for gap in found.gaps if gap not in found.main),
        main_modes=found.main_modes if found.main != found.gaps else (),
        rows_clump=bool(found.gaps) and trial.rows_clump(),
        scale=rows.transform.name,
        cofactor=rows.transform.cofactor,
        period=question.period,
        edges=rows.edges,
        cumulative=rows.cumulative,
        better_scale=better.rows.transform.name if better else None,
        circle=rows.circle,
        fallback=found.fallback,
        leans=found.leans and not better,
        remarks=(better.hint(), *rows.notes) if better else rows.notes,
    )
