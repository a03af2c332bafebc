"""One p-value for a whole series, by which a screening corrects for having many."""

from collections.abc import Sequence
from typing import TypeVar

from ..base.laziness import changed
from ..base.options import MOST_RESAMPLES
from ..features.tested import TestedFlat
from .results import Rhythm, Shift, SignalPeak

# Of the false alarms. Peaks get most, since the others are seldom both faint and real.
SHARES = {"peak": 0.7, "shift": 0.1, "rhythm": 0.1, "flat": 0.1}
LEAST_PVALUE = 1 / MOST_RESAMPLES  # the formulas' further digits would mean nothing

Feature = TypeVar("Feature", SignalPeak, Shift, TestedFlat)


def overall_pvalue(
    peaks: Sequence[SignalPeak],
    shifts: Sequence[Shift],
    rhythm: Rhythm | None,
    flats: Sequence[TestedFlat],
) -> float:
    """Bonferroni's, weighted."""
    pvalues: dict[str, list[float | None]] = {
        "peak": [peak.adjusted_pvalue for peak in peaks],
        "shift": [shift.adjusted_pvalue for shift in shifts],
        "rhythm": [rhythm.pvalue] if rhythm else [],
        "flat": [flat.adjusted_pvalue for flat in flats],
    }
    weighted = [(pvalue or 0) / SHARES[kind] for kind, own in pvalues.items() for pvalue in own]
    return float(max(min([1.0, *weighted]), LEAST_PVALUE))


def floored(features: Sequence[Feature], least: float) -> tuple[Feature, ...]:
    return tuple(
        changed(own, adjusted_pvalue=least) if (own.adjusted_pvalue or 0) < least else own
        for own in features
    )
