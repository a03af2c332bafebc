"""What to say about a sequence, and about many."""

from ..base.messages import COMMAND, Terms
from ..base.wording import counted, listed, number, pvalue_digits
from ..runs.results import RunsAnalysis
from ..runs.screening import RunsScreening
from ..runs.symbols import spelt
from .listings import MOST_FEATURES, Cell, Listing, View, pvalue_of, shortened
from .screening_views import ON_A_SCREEN, index_view


def runs_view(result: RunsAnalysis, everything: bool = False, terms: Terms = COMMAND) -> View:
    rows = []
    for name, test in result.tests.items():
        usual = test.law.median() if hasattr(test, "law") else getattr(test, "expected", None)
        title = "About the median" if name == "median_run_count" else test.title
        observed = f"{test.statistic_name} {number(test.statistic)}"
        observed += f" at {test.lag:,}" if hasattr(test, "lag") else ""
        by_chance = number(usual) if isinstance(usual, float) else ""
        method = getattr(test, "method", None) or f"chain of order {result.longest_run.order}"
        rows.append([title, observed, by_chance, pvalue_of(test), method])
    times = " × " if result.cutoff is None else " "
    counts = listed([f"{count:,}{times}{symbol}" for symbol, count in result.counts.items()], 6)
    cutoff = "" if result.cutoff is None else f" {spelt(result.cutoff)}"
    header = ["test", "observed", "by chance", "p", "method"]
    caption = f"Tests of {counted(result.n, 'value')}: {counts}{cutoff}"
    listings = [Listing(caption, header, rows, (0, 1, 4))]
    if shown := result.streaks[: None if everything else MOST_FEATURES]:
        rows = [
            [result.describe(s), spelt(s.low), spelt(s.high), pvalue_digits(s.adjusted_pvalue)]
            for s in shown
        ]
        caption = shortened("Surprising streaks", len(shown), len(result.streaks))
        listings.insert(0, Listing(caption, ["streak", "from", "to", "adjusted p"], rows))
    return View(result.summary, result.notes, listings)


def sequences_view(result: RunsScreening, everything: bool = False, terms: Terms = COMMAND) -> View:
    tested = [(row, row.analysis) for row in result.rows if row.analysis]
    rows: list[list[Cell]] = [
        [
            result._title(row),
            found._reason if result._is_finding(row) else "",
            f"{found.n:,}",
            pvalue_digits(found.overall_pvalue),
            pvalue_digits(row.qvalue or 0),
        ]
        for row, found in tested[: None if everything else ON_A_SCREEN]
    ]
    caption = shortened("Strongest evidence first; q allows for all rows", len(rows), len(tested))
    return index_view(result, Listing(caption, ["why", "n", "p", "q"], rows, (0, 1), (2, 3)), terms)
