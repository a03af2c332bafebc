"""What to say about a verdict on modes, and about a screening."""

from ..base.messages import COMMAND, Terms
from ..base.results import notes_in
from ..base.wording import counted, extent, listed, number, percent, pvalue_digits
from ..modes.cutting.gaps import Gap
from ..modes.results import ModeAnalysis
from ..modes.screening import Screened, Screening
from ..modes.testing.bound import as_told
from .histogram import histogram_of
from .listings import SMALL_BINS, STRONGEST, Bars, Cell, Listing, View, pvalue_of, shortened
from .screening_views import index_view

KINDS = {
    "gap": "significant gap",
    "candidate": "dip",
    "shoulder": "shoulder",
    "partition": "partition",
}


def modes_view(result: ModeAnalysis, everything: bool = False, terms: Terms = COMMAND) -> View:
    main, finer = result.main, result.finer_gaps
    title = "Groups" if result.is_split else "Main modes" if finer else "Modes"
    listings = [_modes(f"{title} ({_facts(result)})", main)]
    named = [(f"{i} | {(i + 1) % main.n_modes}", gap) for i, gap in enumerate(main.gaps)]
    if named and result.is_split:
        listings.append(_cuts(named, result))
    elif named:
        listings.append(_gaps("Main gaps" if finer else "Gaps", named, result))
    elif cut := result.tentative_cut:
        listings.append(_gaps("Best cut, not significant", [(cut.kind, cut)], result))
    if finer:
        strongest = sorted(finer, key=lambda gap: (gap.pvalue, -gap.depth))
        shown = finer if everything else [g for g in finer if g in strongest[: STRONGEST // 2]]
        named = [(f"in {main.label(gap.location)}", gap) for gap in shown]
        title = "Other significant gaps" if result.is_split else "Finer gaps"
        listings.append(_gaps(shortened(title, len(shown), len(finer)), named, result))
    if everything and result.n_modes > main.n_modes:
        listings.append(_modes("All modes", result))
    return View(result.summary, notes_in(result, terms), listings)


def _facts(result: ModeAnalysis) -> str:
    facts = [counted(result.n, "value")]
    if result.n_missing:
        facts.append(f"{result.n_missing:,} missing")
    if result.weighted:
        facts.append(f"weighted, worth {result.n_effective:,}")
    if result.tally.buckets:
        facts.append(counted(len(result.tally.buckets.counts), "bucket"))
    elif result.resolution:
        facts.append(f"resolution {result.resolution:.3g}")
    if not result.transform.is_linear:
        facts.append(f"tested on the {result.transform.name} scale")
    if result.cofactor:
        facts.append(f"cofactor {number(result.cofactor)}")
    if result.period:
        facts.append(f"on a circle of {number(result.period)}")
    if result.n_subjects:
        facts.append(f"from {counted(result.n_subjects, 'subject')}")
    return ", ".join(facts + ["as a series"] * result.series)


def _modes(caption: str, found: ModeAnalysis) -> Listing:
    rows: list[list[Cell]] = [
        [
            str(index),
            *map(found.format, (mode.location, mode.median)),
            extent(mode.spread),
            *map(found.format, (mode.low, mode.high)),
            f"{mode.count:,}",
            f"{mode.share:.1%}" if mode.share >= 0.001 else percent(mode.share),
            " to ".join(map(percent, mode.share_interval())),
        ]
        for index, mode in enumerate(found.modes)
    ]
    header = ["group" if found.is_split else "mode", "densest", "median", "spread", "from", "to"]
    header += ["values", "share", "95% range"] if found.gaps else ["values", "share"]
    return Listing(caption, header, [row[: len(header)] for row in rows], minor=(1, 8, 4, 5))


def _cuts(named: list[tuple[str, Gap]], found: ModeAnalysis) -> Listing:
    """Those of a split. Only a dip has a lowest point, a depth and a p-value."""
    rows = [
        [*row[:2], KINDS[gap.kind], *(row[at] if gap.floor else "" for at in (2, 5, 6))]
        for (_, gap), row in zip(named, _gap_rows(named, found), strict=True)
    ]
    header = ["cut", "at", "kind", "95% interval", "depth", "adjusted p"]
    shown = len(header) if any(gap.floor for _, gap in named) else 3
    return Listing("Cuts", header[:shown], [row[:shown] for row in rows], words=(0, 2))


def _gap_rows(named: list[tuple[str, Gap]], found: ModeAnalysis) -> list[list[Cell]]:
    return [
        [
            name,
            found.format(gap.location),
            " to ".join(map(found.format, gap.confidence_interval())),
            *map(found.format, (gap.low, gap.high)),
            f"{gap.depth:.2f}",
            pvalue_digits(*as_told(gap.pvalue, found.resampling.n_resamples)),
        ]
        for name, gap in named
    ]


def _gaps(caption: str, named: list[tuple[str, Gap]], found: ModeAnalysis) -> Listing:
    rows = _gap_rows(named, found)
    header = ["gap", "cut at", "95% interval", "from", "to", "depth", "adjusted p"]
    if named[0][1].kind == "shoulder":  # which has no dip to measure
        return Listing(caption, [*header[:2], "from", "to"], [row[:2] + row[3:5] for row in rows])
    return Listing(caption, header, rows, minor=(3, 4))


def _screened(row: Screened, screening: Screening) -> list[Cell]:
    """Modes and significant cuts are shown only where the q-value bears them out."""
    found, is_finding = screening._as_shown(row), screening._is_finding(row)
    division = found._workings.division
    cuts = [
        found.format(g.location) + "?" * (g.kind != "gap" or not is_finding) for g in found.gaps
    ]
    return [
        screening._title(row),
        Bars(histogram_of(found, SMALL_BINS).counts),
        f"{len(division.main_modes)}{'+' * bool(division.finer)}" if is_finding else "1",
        listed(cuts, 3),
        f"{found.n:,}",
        pvalue_of(found),
        pvalue_digits(row.qvalue or 1),
    ]


def screening_view(result: Screening, everything: bool = False, terms: Terms = COMMAND) -> View:
    tested = [row for row in result.rows if row.analysis]
    shown = tested if everything else tested[: max(50, len(result.findings) + STRONGEST)]
    rows = [_screened(row, result) for row in shown]
    caption = "Strongest evidence first; q allows for all rows"
    if any(str(row[2]).endswith("+") for row in rows):
        caption = "Main modes first; q allows for all rows; + marks finer gaps"
    if any("?" in str(row[3]) for row in rows):
        caption += "; ? marks a cut that is not significant"
    header = ["histogram", "modes", "cut at", "n", "p", "q"]
    index = Listing(shortened(caption, len(rows), len(tested)), header, rows, (0, 1, 3), (4, 5))
    return index_view(result, index, terms)
