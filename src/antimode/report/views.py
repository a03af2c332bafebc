"""What to say about each kind of result."""

from functools import singledispatch
from typing import Any

import numpy as np

from ..base.messages import COMMAND, Terms
from ..base.wording import number
from ..explaining.comparison import BestColumns, Comparison
from ..explaining.results import Explanation
from ..modes.results import ModeAnalysis
from ..modes.screening import Screening
from ..runs.results import RunsAnalysis
from ..runs.screening import RunsScreening
from ..signal.results import SignalAnalysis
from ..signal.screening import SignalScreening
from ..spacing.analysis import SpacingAnalysis
from ..spacing.tracking import FeatureTrack
from .explanation_views import best_columns_view, comparison_view, explanation_view
from .listings import STRONGEST, TESTS, Listing, View, pvalue_of, shortened
from .mode_views import modes_view, screening_view
from .runs_views import runs_view, sequences_view
from .signal_views import signal_view, signals_view

ABOUT_SPACING = (
    "In the spacing, a peak is a candidate gap and a low flat a candidate mode. Their p-values "
    "test each alone and do not allow for the search, so they are no verdict on modes."
)


@singledispatch
def view_of(result: Any, everything: bool = False, terms: Terms = COMMAND) -> View:
    """Without `everything`, long lists keep only what is significant and the next best."""
    raise NotImplementedError(type(result))


view_of.register(ModeAnalysis, modes_view)
view_of.register(Screening, screening_view)
view_of.register(SignalAnalysis, signal_view)
view_of.register(SignalScreening, signals_view)
view_of.register(RunsAnalysis, runs_view)
view_of.register(RunsScreening, sequences_view)
view_of.register(Explanation, explanation_view)
view_of.register(BestColumns, best_columns_view)
view_of.register(Comparison, comparison_view)


@view_of.register
def _spacing(result: SpacingAnalysis, everything: bool = False, terms: Terms = COMMAND) -> View:
    listings = []
    for title, found in (("Interval", result.interval), ("Low-pass", result.lowpass)):
        scale = float(np.ptp(found.locate(np.array([0.25, 0.75]) * len(found.signal))))
        features = [*(("peak", p) for p in found.peaks), *(("flat", f) for f in found.flats)]
        tests = [name for name in TESTS if any(name in f.tests for _, f in features)]
        rows = [
            [kind, *(number(place, scale) for place in (f.location, f.low, f.high))]
            + [pvalue_of(f.tests.get(name)) for name in tests]
            for kind, f in features
        ]
        caption = f"{title} spacing, width {found.width:,}" + ": no peak and no flat" * (not rows)
        listings.append(
            Listing(caption, ["", "at", "from", "to", *(TESTS[t] for t in tests)], rows)
        )
    return View(ABOUT_SPACING, [], listings)


@view_of.register
def _track(result: FeatureTrack, everything: bool = False, terms: Terms = COMMAND) -> View:
    shown = (
        result.tracks if everything else result.tracks[: len(result.persistent) + STRONGEST // 2]
    )
    rows = []
    for track in shown:
        widths = f"{track.sightings[0].width} to {track.sightings[-1].width}"
        rows.append([track.kind, number(track.location), widths, f"{track.persistence:.0%}"])
    caption = shortened("Features across widths", len(rows), len(result.tracks))
    return View(result.summary, [], [Listing(caption, ["", "at", "widths", "persistence"], rows)])
