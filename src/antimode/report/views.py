"""What to say about each kind of result. The terminal and the page both lay this out."""

from dataclasses import dataclass, field
from functools import singledispatch
from typing import Any

import numpy as np

from ..base.wording import counted, extent, listed, number, pvalue_digits
from ..modes.analysis import ModeAnalysis
from ..modes.gaps import Gap
from ..modes.screening import Screening
from ..runs.analysis import RunsAnalysis
from ..signal.results import SignalAnalysis
from ..spacing.analysis import SpacingAnalysis
from ..spacing.tracking import FeatureTrack

TESTS = {
    "run_count": "run count",
    "longest_run": "longest run",
    "permutation": "permutation",
    "bootstrap": "bootstrap",
}
STRONGEST = 8
MOST_FEATURES = 30  # of each kind in a series


@dataclass(frozen=True)
class Listing:
    caption: str
    header: list[str]
    rows: list[list[str]]
    words: tuple[int, ...] = (0,)  # columns that are set flush left


@dataclass(frozen=True)
class View:
    answer: str
    notes: list[str] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)


@singledispatch
def view_of(result: Any, everything: bool = False) -> View:
    """Without `everything`, long lists keep only what is significant and the next best."""
    raise NotImplementedError(type(result))


def _pvalue(test: Any) -> str:
    return "" if test is None else pvalue_digits(test.pvalue, getattr(test, "n_resamples", None))


def _shortened(caption: str, shown: int, total: int) -> str:
    return caption if shown == total else f"{caption} ({shown:,} of {total:,} shown)"


@view_of.register
def _modes(result: ModeAnalysis, everything: bool = False) -> View:
    show, main, finer = result.format, result.main, result.finer_gaps
    facts = [counted(result.n, "value")]
    facts += [f"{result.n_missing:,} missing"] if result.n_missing else []
    facts += [f"resolution {result.resolution:.3g}"] if result.resolution else []
    facts += ["tested on the log scale"] if result.log else []
    facts += [f"from {counted(result.n_subjects, 'subject')}"] if result.n_subjects else []
    facts += ["as a series"] if result.series else []

    def modes(caption: str, found: ModeAnalysis) -> Listing:
        rows = [
            [str(index), *map(show, (m.location, m.low, m.high)), f"{m.count:,}", f"{m.share:.1%}"]
            for index, m in enumerate(found.modes)
        ]
        return Listing(caption, ["mode", "densest at", "from", "to", "values", "share"], rows)

    def gaps(caption: str, named: list[tuple[str, Gap]]) -> Listing:
        rows = [
            [
                name,
                *map(show, (g.location, g.low, g.high)),
                f"{g.depth:.2f}",
                pvalue_digits(g.pvalue, result.n_resamples),
            ]
            for name, g in named
        ]
        return Listing(caption, ["gap", "cut at", "from", "to", "depth", "adjusted p"], rows)

    listings = [modes(f"{'Main modes' if finer else 'Modes'} ({', '.join(facts)})", main)]
    if main.gaps:
        named = [(f"{index} | {index + 1}", gap) for index, gap in enumerate(main.gaps)]
        listings.append(gaps("Main gaps" if finer else "Gaps", named))
    if finer:
        strongest = sorted(finer, key=lambda gap: (gap.pvalue, -gap.depth))
        shown = finer if everything else [g for g in finer if g in strongest[: STRONGEST // 2]]
        caption = "Finer gaps: significant, but narrow, shallow or beside few values"
        named = [(f"in {main.label(gap.location)}", gap) for gap in shown]
        listings.append(gaps(_shortened(caption, len(shown), len(finer)), named))
    elif result.candidate_gap and not main.gaps:
        listings.append(gaps("Best candidate gap", [("not passed", result.candidate_gap)]))
    if everything and result.n_modes > main.n_modes:
        listings.append(modes("All modes", result))
    return View(result.summary, result.notes, listings)


@view_of.register
def _spacing(result: SpacingAnalysis, everything: bool = False) -> View:
    listings = []
    for title, found in (("Interval", result.interval), ("Low-pass", result.lowpass)):
        scale = float(np.ptp(found.locate(np.array([0.25, 0.75]) * len(found.signal))))
        features = [*(("peak", p) for p in found.peaks), *(("flat", f) for f in found.flats)]
        tests = [name for name in TESTS if any(name in f.tests for _, f in features)]
        rows = [
            [kind, *(number(place, scale) for place in (f.location, f.low, f.high))]
            + [_pvalue(f.tests.get(name)) for name in tests]
            for kind, f in features
        ]
        caption = f"{title} spacing, width {found.width:,}: " + (
            "p-values of features, each tested alone" if rows else "no peak and no flat"
        )
        listings.append(
            Listing(caption, ["", "at", "from", "to", *(TESTS[t] for t in tests)], rows)
        )
    answer = (
        "In the spacing, a peak is a candidate gap and a low flat a candidate mode. Their "
        "p-values do not allow for the search, so they are no verdict on modes."
    )
    return View(answer, [], listings)


@view_of.register
def _signal(result: SignalAnalysis, everything: bool = False) -> View:
    bumps, flats, alone = [], [], []
    for kind in result.features:
        ranked = result.ranked(kind)
        real = [feature for feature in ranked if feature.significant]
        doubtful = [f for f in ranked[len(real) :] if f.adjusted_pvalue < 1][:2]
        for rank, f in enumerate(ranked if everything else real[:MOST_FEATURES] + doubtful):
            at, verdict = (
                result.format(f.location),
                [result.evidence(f, bare=True), "yes" if f.significant else "no"],
            )
            if kind == "flat":
                flats.append(
                    [
                        result.format(f.low),
                        result.format(f.high),
                        f"{f.stop - f.start:,}",
                        extent(f.height),
                        *verdict,
                    ]
                )
            else:
                bumps.append([kind, at, extent(f.rise), extent(f.width), f"{f.snr:.1f}", *verdict])
            if everything or rank < STRONGEST // 2:
                alone.append([kind, at, *(_pvalue(f.tests.get(name)) for name in TESTS)])
    facts = [counted(result.n, "point")]
    facts += [f"{result.n_missing:,} missing"] if result.n_missing else []
    facts += [f"smoothed over {result.smooth}"] if result.smooth else []
    facts += [f"a cycle of {number(result.period)} points"] if result.period else []
    hidden = sum(bool(f.significant) for f in result.peaks + result.dips) - sum(
        row[-1] == "yes" for row in bumps
    )
    caption = f"{', '.join(facts)}, judged against {result.noise}."
    caption += f" The strongest are listed; {hidden:,} more are significant." if hidden else ""
    listings = [Listing(caption, ["", "at", "rise", "width", "snr", "adjusted p", "real"], bumps)]
    if flats:
        listings.append(
            Listing("Flats", ["from", "to", "points", "range", "adjusted p", "real"], flats)
        )
    if alone:
        caption = "The paper's p-values, which test each feature alone and are no verdict"
        listings.append(Listing(caption, ["", "at", *TESTS.values()], alone))
    return View(result.summary, result.notes, listings)


@view_of.register
def _runs(result: RunsAnalysis, everything: bool = False) -> View:
    rows = []
    for name, test in result.tests.items():
        usual = test.law.median() if hasattr(test, "law") else getattr(test, "expected", None)
        rows.append(
            [
                "About the median" if name == "median_run_count" else test.title,
                f"{test.statistic_name} {number(test.statistic)}",
                number(usual) if isinstance(usual, float) else "",
                _pvalue(test),
                getattr(test, "method", None) or f"chain of order {result.longest_run.order}",
            ]
        )
    counts = listed(
        [
            f"{count:,} {symbol}" if result.cutoff is not None else f"{count:,} × {symbol}"
            for symbol, count in result.counts.items()
        ],
        6,
    )
    cutoff = "" if result.cutoff is None else f" {number(result.cutoff)}"
    header = ["test", "observed", "by chance", "p", "method"]
    caption = f"Tests of {counted(result.n, 'value')}: {counts}{cutoff}"
    return View(result.summary, result.notes, [Listing(caption, header, rows, (0, 1, 4))])


@view_of.register
def _screening(result: Screening, everything: bool = False) -> View:
    tested = [row for row in result.rows if row.analysis]
    shown = tested if everything else tested[: max(50, len(result.findings) + STRONGEST)]
    rows = [
        [
            row.name,
            f"{found.n:,}",
            _pvalue(found),
            pvalue_digits(row.qvalue or 1),
            str(found.main.n_modes),
            listed([found.format(gap.location) for gap in found.main.gaps], 4),
            str(len(found.finer_gaps) or ""),
        ]
        for row in shown
        if (found := row.analysis)
    ]
    header, order = ["column", "n", "p", "q", "modes", "cut at"], "Strongest evidence first"
    if any(row[-1] for row in rows):
        header[4:] = "main modes", "cut at", "finer gaps"
        order = "Main modes first, then by evidence"
    caption = _shortened(f"{order}; q allows for all rows", len(rows), len(tested))
    listings = [Listing(caption, header, [row[: len(header)] for row in rows], (0, 5))]
    if failed := [[row.name, row.error] for row in result.rows if row.error]:
        listings.append(Listing("Not tested", ["column", "reason"], failed, (0, 1)))
    return View(result.summary, result.notes, listings)


@view_of.register
def _track(result: FeatureTrack, everything: bool = False) -> View:
    shown = (
        result.tracks if everything else result.tracks[: len(result.persistent) + STRONGEST // 2]
    )
    rows = [
        [
            t.kind,
            number(t.location),
            f"{t.sightings[0].width} to {t.sightings[-1].width}",
            f"{t.persistence:.0%}",
        ]
        for t in shown
    ]
    caption = _shortened("Features across widths", len(rows), len(result.tracks))
    return View(result.summary, [], [Listing(caption, ["", "at", "widths", "persistence"], rows)])
