"""What to say about a series, and about many."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.messages import COMMAND, Terms, worded
from ..base.wording import counted, extent, number, pvalue_digits
from ..screening.results import ScreenedRow
from ..signal.results import SignalAnalysis, SignalPeak
from ..signal.screening import SignalScreening
from ..signal.verdict import LEAST_PVALUE
from .listings import (
    MOST_FEATURES,
    STRONGEST,
    TESTS,
    Cell,
    Listing,
    Sparkline,
    View,
    pvalue_of,
    shortened,
)
from .screening_views import ON_A_SCREEN, index_view

SPARKLINE = 64  # bars
DOUBTFUL = 2  # features of each kind that do not pass, among the details


def trace_of(result: SignalAnalysis, n_bars: int) -> Floats:
    """The means of so many stretches, as shares of the range. Real peaks keep their tips."""
    values = np.where(result.searched, result.signal, np.nan)
    low, span = np.nanmin(values), np.nanmax(values) - np.nanmin(values)
    bars = np.arange(len(values)) * min(n_bars, len(values)) // len(values)
    levels = np.bincount(bars, result.signal) / np.bincount(bars)
    real = [bump for bump in result.peaks + result.dips if bump.significant]
    for bump in sorted(real, key=lambda bump: bump.rise):
        levels[bars[bump.index]] = result.signal[bump.index]
    return ((levels - low) / (span or 1)).clip(0, 1)


def signal_view(
    result: SignalAnalysis,
    everything: bool = False,
    terms: Terms = COMMAND,
    *,
    most: int = MOST_FEATURES,
    details: bool = False,
) -> View:
    """`most` rows of each kind. With `details`, also the best that do not pass."""
    shown, hidden = {}, 0
    for kind in result.features:
        ranked = result.ranked(kind)
        real = [feature for feature in ranked if feature.significant]
        doubtful = [f for f in ranked[len(real) :] if details and f.adjusted_pvalue < 1]
        leading = real[: most if details else min(most, len(result._towering(kind)) or most)]
        # A whole list reads best from left to right, and a part of one from the strongest down.
        leading = sorted(real, key=lambda f: f.start) if len(leading) == len(real) else leading
        shown[kind] = ranked if everything else leading + doubtful[:DOUBTFUL]
        hidden += max(0, len(real) - len(shown[kind])) * (kind != "flat")
    facts = [counted(result.n, "point")]
    facts += [f"{result.n_missing:,} missing"] if result.n_missing else []
    facts += [f"smoothed over {result.smooth}"] if result.smooth else []
    facts += [f"a cycle of {number(result.period)} points"] if result.period else []
    caption = f"{', '.join(facts)}, judged against {worded(result._noise or result.noise, terms)}."
    where = "to_frame() has all" if terms.arguments else "--table saves all"
    caption += f" {hidden:,} more are significant; {where}." if hidden else ""
    bumps = [(kind, bump) for kind in ("peak", "dip") for bump in shown[kind]]
    listings = [_bumps(caption, result, bumps)]
    if result.shifts:
        listings.insert(0, _shifts(result, None if everything else most))
    if shown["flat"]:
        listings.append(_flats(result, shown["flat"]))
    return View(result.summary, result.notes, listings)


def _bumps(caption: str, result: SignalAnalysis, bumps: list[tuple[str, SignalPeak]]) -> Listing:
    rows = [
        [
            kind + "?" * (not bump.significant),
            result.format(bump.location),
            *map(extent, (bump.rise, bump.width)),
            number(bump.area),
            f"{bump.area_share:.1%}" * bool(bump.significant),
            f"{bump.snr:.1f}",
            result.evidence(bump, bare=True),
        ]
        for kind, bump in bumps
    ]
    caption += " ? marks what is within noise." * any(row[0].endswith("?") for row in rows)
    header = ["", "at", "rise", "width", _area_title([result]), "share", "snr", "adjusted p"]
    return Listing(caption, header, rows, minor=(6, 5, 3))


def _area_title(results: Iterable[SignalAnalysis]) -> str:
    return "area (× s)" if any(result.x.dtype.kind in "Mm" for result in results) else "area"


def _shifts(result: SignalAnalysis, most: int | None) -> Listing:
    largest = result._largest_shifts()[:most]
    rows = [
        [
            result.format(shift.location),
            "that point"
            if shift.low == shift.high
            else f"{result.format(shift.low)} to {result.format(shift.high)}",
            *result.format_levels(shift),
            result.evidence(shift, bare=True),
        ]
        for shift in result.shifts
        if shift in largest
    ]
    caption = shortened("Shifts of level", len(rows), len(result.shifts))
    return Listing(
        caption, ["at", "95% interval", "before", "after", "adjusted p"], rows, minor=(1,)
    )


def _flats(result: SignalAnalysis, flats: list[Any]) -> Listing:
    rows = [
        [
            "flat" + "?" * (not flat.significant),
            *map(result.format, (flat.low, flat.high)),
            f"{flat.stop - flat.start:,}",
            extent(flat.height),
            result.evidence(flat, bare=True),
        ]
        for flat in flats
    ]
    caption = shortened("Flats", len(rows), max(len(rows), result._counts["flat"]))
    return Listing(caption, ["", "from", "to", "points", "range", "adjusted p"], rows, minor=(4,))


def paper_view(result: SignalAnalysis, everything: bool = False) -> View | None:
    """The paper's tests of the strongest features."""
    rows = [
        [kind, result.format(f.location), *(pvalue_of(f.tests.get(name)) for name in TESTS)]
        for kind in result.features
        for f in result.ranked(kind)[: None if everything else STRONGEST]
        if everything or f.adjusted_pvalue < 1
    ]
    caption = "The paper's p-values, which test each feature alone and are no verdict"
    listing = Listing(caption, ["", "at", *TESTS.values()], rows)
    return View("The paper's tests of each feature", [], [listing]) if rows else None


def signals_view(result: SignalScreening, everything: bool = False, terms: Terms = COMMAND) -> View:
    tested = [(row, row.analysis) for row in result.rows if row.analysis]
    rows = [_screened(result, *pair) for pair in tested[: None if everything else ON_A_SCREEN]]
    caption = "Strongest evidence first, with each one's tallest peak; q allows for all rows"
    header = ["trace", "found", "at", _area_title(found for _, found in tested), "q"]
    index = Listing(shortened(caption, len(rows), len(tested)), header, rows, (0, 1, 2), (3,))
    return index_view(result, index, terms)


def _screened(
    screening: SignalScreening, row: ScreenedRow[SignalAnalysis], found: SignalAnalysis
) -> list[Cell]:
    """Features are shown only where the q-value bears them out."""
    what = place = area = ""
    if screening._is_finding(row):
        kinds = [counted(count, kind) for kind, count in found._counts.items() if count]
        what = ", ".join(kinds + ["a rhythm"] * bool(found.rhythm))
        if leading := found._tallest or next(iter(found._largest_shifts()), None):
            place = found.format(leading.location)
        area = number(found._tallest.area) if found._tallest else ""
    qvalue = "≤ " * (found.overall_pvalue <= LEAST_PVALUE) + pvalue_digits(row.qvalue or 1)
    return [screening._title(row), Sparkline(trace_of(found, SPARKLINE)), what, place, area, qvalue]
