"""What to say about a verdict on modes, and about a screening."""

from ..base.messages import COMMAND, Terms
from ..base.results import notes_in
from ..base.wording import counted, listed, number, pvalue_digits
from ..modes.cutting.gaps import Gap
from ..modes.results import ModeAnalysis
from ..modes.screening import Screening
from .histogram import histogram_of
from .listings import STRONGEST, Bars, Cell, Listing, View, pvalue_of, shortened

SMALL_BINS = 16


def modes_view(result: ModeAnalysis, everything: bool = False, terms: Terms = COMMAND) -> View:
    main, finer = result.main, result.finer_gaps
    listings = [_modes(f"{'Main modes' if finer else 'Modes'} ({_facts(result)})", main)]
    if main.gaps:
        named = [(f"{i} | {(i + 1) % main.n_modes}", gap) for i, gap in enumerate(main.gaps)]
        listings.append(_gaps("Main gaps" if finer else "Gaps", named, result))
    elif cut := result.tentative_cut:
        listings.append(_gaps("Best cut, not significant", [(cut.kind, cut)], result))
    if finer:
        strongest = sorted(finer, key=lambda gap: (gap.pvalue, -gap.depth))
        shown = finer if everything else [g for g in finer if g in strongest[: STRONGEST // 2]]
        named = [(f"in {main.label(gap.location)}", gap) for gap in shown]
        listings.append(_gaps(shortened("Finer gaps", len(shown), len(finer)), named, result))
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
        [str(i), *map(found.format, (m.location, m.low, m.high)), f"{m.count:,}", f"{m.share:.1%}"]
        for i, m in enumerate(found.modes)
    ]
    return Listing(caption, ["mode", "densest at", "from", "to", "values", "share"], rows)


def _gaps(caption: str, named: list[tuple[str, Gap]], found: ModeAnalysis) -> Listing:
    rows: list[list[Cell]] = [
        [
            name,
            found.format(gap.location),
            " to ".join(map(found.format, gap.confidence_interval())),
            *map(found.format, (gap.low, gap.high)),
            f"{gap.depth:.2f}",
            pvalue_digits(gap.pvalue, found.n_resamples),
        ]
        for name, gap in named
    ]
    header = ["gap", "cut at", "95% interval", "from", "to", "depth", "adjusted p"]
    if named[0][1].kind == "shoulder":  # which has no dip to measure
        return Listing(caption, [*header[:2], "from", "to"], [row[:2] + row[3:5] for row in rows])
    return Listing(caption, header, rows, minor=(3, 4))


def screening_view(result: Screening, everything: bool = False, terms: Terms = COMMAND) -> View:
    tested = [(row, row.analysis) for row in result.rows if row.analysis]
    shown = tested if everything else tested[: max(50, len(result.findings) + STRONGEST)]
    rows: list[list[Cell]] = [
        [
            row.name,
            Bars(histogram_of(found.main, SMALL_BINS).counts),
            str(found.main.n_modes) + "+" * bool(found.finer_gaps),
            listed([found.format(gap.location) for gap in found.main.gaps], 3),
            f"{found.n:,}",
            pvalue_of(found),
            pvalue_digits(row.qvalue or 1),
        ]
        for row, found in shown
    ]
    caption = "Strongest evidence first; q allows for all rows"
    if any(found.finer_gaps for _, found in shown):
        caption = "Main modes first; q allows for all rows; + marks finer gaps"
    header = ["column", "histogram", "modes", "cut at", "n", "p", "q"]
    caption = shortened(caption, len(rows), len(tested))
    listings = [Listing(caption, header, rows, (0, 1, 3), minor=(4, 5), is_index=True)]
    failed: list[list[Cell]] = [[row.name, row.error] for row in result.rows if row.error]
    if failed:
        listings.append(Listing("Not tested", ["column", "reason"], failed, (0, 1)))
    return View(result.summary, notes_in(result, terms), listings)
