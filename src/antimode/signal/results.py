"""The answer about a series."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..base.messages import Phrase
from ..base.results import Analysis, Result, bulky
from ..base.wording import counted, extent, listed, number, pvalue_digits, pvalue_phrase
from ..features.tested import TestedFlat, TestedPeak

NAMED = 3  # features of each kind in the sentence


@dataclass(frozen=True, kw_only=True)
class SignalPeak(TestedPeak):
    """A peak or a dip of a series: a `TestedPeak` with its measurements.

    Attributes
    ----------
    rise : float
        Its distance from the baseline.
    width : float or timedelta
        At half of that, in the units of `x`.
    snr : float
        The rise, in deviations of a single point's noise there. A wide peak can be significant with
        a small one.
    area : float
        Between the series and the baseline, in the units of `y` times those of `x`, or times
        seconds. Peaks that touch are parted at their valley. A dip's is positive too.
    area_share : float
        Its part of the area of all significant peaks, or dips; 0 if it is not significant.
    area_low, area_high : float or datetime
        Where on `x` that area begins and ends.
    centre : float or datetime
        The middle of its top on `x`, between the samples.
    centre_error : float or timedelta
        The standard error of that.
    """

    rise: float
    width: Any
    snr: float
    area: float = 0.0
    area_share: float = 0.0
    area_low: Any = None
    area_high: Any = None
    centre: Any = None
    centre_error: Any = None


@dataclass(frozen=True, kw_only=True)
class Rhythm(Result):
    """A series that repeats, with one crest for each cycle.

    Attributes
    ----------
    period : float or timedelta
        The usual interval, in the units of `x`.
    pvalue : float
        The chance that noise agrees as well with itself at any lag.
    indices, locations : tuple
        The crests' places in `y`, and on `x`.
    intervals : tuple
        The distance from each crest to the next.
    """

    period: Any
    pvalue: float
    indices: tuple[int, ...]
    locations: tuple[Any, ...]
    intervals: tuple[Any, ...]


@dataclass(frozen=True, kw_only=True)
class Shift(Result):
    """An abrupt, lasting change of a series' level.

    Attributes
    ----------
    index : int
        The first point of the new level, in `y`.
    location, low, high : float or date
        That point on `x`, and the ends of its 95 % interval.
    before, after : float
        The level on each side, in the units of `y` and without any cycle.
    adjusted_pvalue : float
        The chance that noise alone gives a shift as clear anywhere.
    """

    index: int
    location: Any
    low: Any
    high: Any
    before: float
    after: float
    adjusted_pvalue: float


@dataclass(frozen=True)
class SignalAnalysis(Analysis):
    """The features of a series. Every array and index lines up with `y`.

    Attributes
    ----------
    summary : str
        The answer in a sentence or two.
    notes : list of str
        What to know about the series before trusting the answer.
    peaks, dips, flats : tuple
        All that were found, from left to right. See each one's `significant`.
    main : SignalAnalysis
        The same, with only the peaks and dips that tower over the rest, if any do.
    main_peaks, main_dips : tuple of SignalPeak
        Those; empty if none tower.
    shifts : tuple of Shift
        The significant changes of level, from left to right.
    rhythm : Rhythm or None
        None unless the series repeats and no `period` was taken out.
    overall_pvalue : float
        The chance that noise alone gives any peak, dip, shift, rhythm or flat as clear.
    x, y, signal : ndarray
        The axis, the series, and the series after any smoothing.
    searched : ndarray of bool
        False at missing points and where the smoothing window does not fit. There, `signal` is only
        filled in.
    baseline : ndarray
        The level without the peaks, with any cycle.
    band : ndarray
        The lower and the upper limit that noise stays within.
    noise : str
        What noise was assumed.
    period : float or None
        The length in points of a cycle that was taken out.
    n, n_missing : int
        The numbers of values that were used, and that were missing.
    alpha, smooth, cumulative : float, int or None, bool
        As given, with `smooth` in points.
    n_surrogates, most_surrogates : int
        The simulated series that were drawn, and the most that were allowed.
    """

    n: int
    n_missing: int
    alpha: float
    smooth: int | None
    noise: str
    n_surrogates: int
    peaks: tuple[SignalPeak, ...]
    dips: tuple[SignalPeak, ...]
    flats: tuple[TestedFlat, ...]
    cumulative: bool
    signal: Floats = bulky()
    searched: NDArray[np.bool_] = bulky()
    x: NDArray[Any] = bulky()
    y: Floats = bulky()
    period: float | None = None
    notes: list[str] = field(default_factory=list)
    baseline: Floats = bulky(default=None)
    band: Floats = bulky(default=None)
    most_surrogates: int = bulky(default=999)  # which sets the least p-value
    rhythm: Rhythm | None = None
    # Each is empty unless a few of its kind tower over the rest.
    main_peaks: tuple[SignalPeak, ...] = bulky(default=())
    main_dips: tuple[SignalPeak, ...] = bulky(default=())
    _noise: Phrase = bulky(default="")  # `noise`, before it was worded for Python
    shifts: tuple[Shift, ...] = ()
    overall_pvalue: float = 1.0

    @property
    def main(self) -> "SignalAnalysis":
        """The result with only the peaks and dips that tower over the rest, if any do."""
        if not (self.main_peaks or self.main_dips):
            return self
        peaks, dips = self.main_peaks or self.peaks, self.main_dips or self.dips
        return replace(self, peaks=peaks, dips=dips, main_peaks=(), main_dips=())

    def to_dict(self) -> dict[str, Any]:
        kinds = {"peaks": self.main.peaks, "dips": self.main.dips}
        main = {kind: [f.index for f in found if f.significant] for kind, found in kinds.items()}
        return super().to_dict() | {"main": main}

    @property
    def features(self) -> dict[str, tuple[SignalPeak | TestedFlat, ...]]:
        return {"peak": self.peaks, "dip": self.dips, "flat": self.flats}

    @property
    def _counts(self) -> dict[str, int]:
        """Of the significant features of each kind."""
        real = {kind: sum(bool(f.significant) for f in own) for kind, own in self.features.items()}
        return real | {"shift": len(self.shifts)}

    @property
    def _tallest(self) -> SignalPeak | None:
        """Of the significant peaks and dips."""
        real = (bump for bump in self.peaks + self.dips if bump.significant)
        return max(real, key=lambda bump: bump.rise, default=None)

    def ranked(self, kind: str) -> list[Any]:
        """The features of one kind, strongest first. Main ones lead, the tallest first."""
        rises = {f.index: f.rise for f in self._towering(kind)}
        return sorted(
            self.features[kind],
            key=lambda f: (
                -rises.get(getattr(f, "index", -1), 0),
                f.adjusted_pvalue,
                -getattr(f, "snr", f.stop - f.start),
            ),
        )

    def _towering(self, kind: str) -> tuple[SignalPeak, ...]:
        return {"peak": self.main_peaks, "dip": self.main_dips}.get(kind, ())

    def format(self, place: Any) -> str:
        """A place on the axis, with enough digits to tell neighbours apart."""
        is_number = self.x.dtype.kind == "f"
        return number(place, 100 * abs(self.x[-1] - self.x[0]) / len(self.x) if is_number else None)

    def evidence(self, feature: Any, *, bare: bool = False) -> str:
        return (pvalue_digits if bare else pvalue_phrase)(
            feature.adjusted_pvalue, self.most_surrogates
        )

    @property
    def summary(self) -> str:
        tallest = {
            kind: max((f.rise for f in found if f.significant), default=0)
            for kind, found in (("peak", self.peaks), ("dip", self.dips))
        }
        kinds = [*sorted(tallest, key=lambda kind: -tallest[kind]), "flat"]
        clauses = [clause for kind in kinds if (clause := self._clause(kind))]
        if rhythm := self.rhythm:
            beat = (
                f"a rhythm of {counted(len(rhythm.indices), 'crest')}, about one every "
                f"{extent(rhythm.period)}{' points' * self._counts_points} "
                f"({pvalue_phrase(rhythm.pvalue, self.most_surrogates)})"
            )
            # Peaks that are far fewer than the crests are events, and are told first.
            count = sum(bool(peak.significant) for peak in self.main.features[kinds[0]])
            clauses.insert(int(0 < 2 * count < len(rhythm.indices)), beat)
        apart = "" if self.period is None else ", apart from the cycle"
        findings = f"than noise{apart}: {'; '.join(clauses)}."
        if self.shifts:
            return self._shifts_sentence() + (f" Also more {findings}" if clauses else "")
        if clauses:
            return f"More {findings}"
        if not (self.peaks or self.dips or self.flats):
            return f"The signal has no peak, flat or shift{apart}."
        text = f"No peak, flat or shift is more than noise{apart}"
        if self.peaks and (best := self.ranked("peak")[0]).adjusted_pvalue < 1:
            text += (
                f"; the strongest peak is at {self.format(best.location)} ({self.evidence(best)})"
            )
        return f"{text}."

    def format_levels(self, shift: Shift) -> tuple[str, str]:
        """Its two levels, with enough digits to show the size of the shift to a tenth or better."""
        decimals = 1 - math.floor(math.log10(abs(shift.after - shift.before)))
        before, after = (round(level, decimals) for level in (shift.before, shift.after))
        return number(before, abs(after - before)), number(after, abs(after - before))

    def _largest_shifts(self) -> list[Shift]:
        return sorted(self.shifts, key=lambda shift: -abs(shift.after - shift.before))

    def _shifts_sentence(self) -> str:
        largest = self._largest_shifts()[:NAMED]
        named = [shift for shift in self.shifts if shift in largest]
        changes = [
            f"{'rises' if shift.after > shift.before else 'falls'} from "
            f"{' to '.join(self.format_levels(shift))} at {self.format(shift.location)}"
            for shift in named
        ]
        text = self._with_evidence(changes, named)
        if len(named) == len(self.shifts):
            return f"The level {text}."
        return f"The level shifts {len(self.shifts):,} times. In the largest shifts it {text}."

    def _with_evidence(self, phrases: list[str], features: list[Any]) -> str:
        evidence = [self.evidence(feature) for feature in features]
        if len(features) > 1 and len(set(evidence)) == 1:
            return f"{listed(phrases)} (each {evidence[0]})"
        return listed([f"{phrase} ({p})" for phrase, p in zip(phrases, evidence, strict=True)])

    @property
    def _counts_points(self) -> bool:
        return self.x.dtype.kind == "i"

    def _clause(self, kind: str) -> str | None:
        found = [feature for feature in self.ranked(kind) if feature.significant]
        noun, tail = kind, ""
        if count := len(self._towering(kind)):
            tail = f", and {counted(len(found) - count, 'smaller one')}"
            found, noun = found[:count], f"main {kind}"
        if not found:
            return None
        named = found[:NAMED] if len(found) > NAMED else sorted(found, key=lambda f: f.start)
        places = [
            f"from {self.format(f.low)} to {self.format(f.high)}"
            if kind == "flat"
            else f"at {self.format(f.location)}"
            for f in named
        ]
        text = self._with_evidence(places, named)
        return f"{counted(len(found), noun)}, {'the strongest ' * (len(found) > NAMED)}{text}{tail}"

    def records(self) -> list[dict[str, Any]]:
        rows = [f.record(kind) for kind, features in self.features.items() for f in features]
        return rows + [
            {"kind": "shift", "start": s.index, "stop": s.index + 1, **vars(s), "significant": True}
            for s in self.shifts
        ]
