"""What each command can be told, with the help of each flag."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import typer

from ..features.detectors import FOR_SERIES, FOR_SPACING, Detectors
from ..modes.settings import MOST_GROUPS, Settings
from ..tables.reading import Reading
from .flags import flag, flags_of, option

FILES, OUTPUT, FEATURES = "Reading the file", "Output", "Peaks and flats"
READING_FLAGS = {
    name: option(usage, text, FILES)
    for name, usage, text in (
        ("sheet", "--sheet NAME", "A sheet, a block, a zipped file, an array or a path in JSON."),
        ("header", "--header ROW", "The row of column names; 0 for none."),
        ("delimiter", "--delimiter MARK", "One character, tab, space, aligned or none."),
        ("decimal", "--decimal MARK", "The decimal mark: . or ,"),
        ("encoding", "--encoding NAME", "Such as cp1251 or shift_jis."),
        ("dates", "--dates ORDER", "dmy, mdy, ymd, my (Mar-01), or serial for day numbers."),
        ("year", "--year YEAR", "Of the first row, for dates that have none."),
        ("missing", "--missing TEXT", "A cell that means missing. Repeatable."),
        ("skip_rows", "--skip-row ROW", "Leave a row out. Repeatable."),
        ("keep_totals", "--keep-totals", "Keep rows that look like totals or summaries."),
        ("keep_notes", "--keep-notes", "Keep rows that look like comments or footnotes."),
        ("row_names", "--row-names/--no-row-names", "Whether a short header skips column 1."),
        ("fill_down", "--fill-down", "A blank group or subject is the one above."),
        ("clock", "--clock FORM", "h:m or m:s, for 8:46."),
        (
            "time_unit",
            "--time-unit UNIT",
            "ns, us, ms, s, min or h, for durations and times of day.",
        ),
        ("orient", "--orient KEYS", "columns or index: the outer keys of a JSON table."),
        ("at_limit", "--at-limit", "Read <0.5 and >9 as 0.5 and 9."),
        ("transpose", "--transpose", "Take the rows for columns, as for genes in rows."),
        ("stack", "--stack", "Pool all columns of numbers, as for a plate's wells."),
    )
}


def _by_field(helps: dict[str, str], panel: str | None = None) -> dict[str, Any]:
    """Flags by the names of the fields that they set."""
    return {
        usage.split()[0][2:].replace("-", "_"): option(usage, text, panel)
        for usage, text in helps.items()
    }


DETECTOR_HELP = {
    "--kernel NAME": "kaiser, bartlett, hann, hamming, gaussian or blackman.",
    "--min-height SHARE": "Least depth of a dip between peaks, as a share of the range.",
    "--min-relative-height SHARE": "Least depth of a dip, as a share of its level.",
    "--tie-tolerance SHARE": "Relative difference that still makes a plateau.",
    "--support SHARE": "How far down its sides a peak is measured.",
    "--ripple SHARE": "Height of a flat's band, as a share of the range.",
    "--outliers COUNT": "Points per side that may leave a flat's band.",
    "--min-length COUNT": "Least points in a flat.",
    "--min-fraction SHARE": "Least share of the points in a flat.",
}
SETTING_HELP = {
    "--edges SIDE": "With --counts: the column holds each bucket's upper or lower edge, or none.",
    "--cumulative": "With --edges: the counts are running totals.",
    "--scale SCALE": "Test on this scale: linear, log, log1p (takes 0) or asinh (takes negatives).",
    "--log": "The same as --scale log.",
    "--cofactor SIZE": "Of asinh; chosen from the data by default.",
    "--period LENGTH": "Values lie on a circle, such as of 360 or 24.",
    "--resolution STEP": "The step that values were rounded to; inferred by default.",
    "--series": "Rows are in time order, and may depend on their neighbours.",
    "--min-depth DEPTH": "Least depth of a main gap, 0 to 1; else it must be wide for its modes.",
    "--min-share SHARE": "Least share of a main mode; else 0.03, or less if it lies far.",
}
DETECTOR_FLAGS, SETTING_FLAGS = _by_field(DETECTOR_HELP, FEATURES), _by_field(SETTING_HELP)
_FORMATS = (
    "CSV or other text, a workbook, Parquet, JSON, NumPy, Prometheus, JCAMP-DX, .Spe or .fcs, "
    "zipped or not"
)
_FILE = typer.Argument(metavar="FILE", help=f"{_FORMATS}; - for standard input.")
_COLUMNS = "--column -c COLUMN", "A name or number. Repeatable; by default all that could be meant."
_BY = "--by COLUMN", "Test each group of rows on its own. Repeatable."
_SORT = "--sort", "Put the rows in the order of --x first."
_SKIP_MISSING = "--skip-missing", "Close up missing values instead of stopping at them."
_TABLES = ".csv, .tsv, .xlsx, .jsonl or .parquet"
_WIDTH = "A share of the sample, or a count."


@dataclass(frozen=True, kw_only=True)
class CommonOptions:
    file: str | None = field(default=None, metadata={"flag": _FILE})
    example: str | None = flag(
        "--example NAME", "Bundled data: faithful, meuse, requests, server or builds."
    )
    alpha: float = flag("--alpha LEVEL", "The chance of a false finding.", 0.05)
    seed: int = flag("--seed NUMBER", "Seed of the random numbers.", 0, min=0)
    as_json: bool = flag("--json", "Print JSON instead of text.", False, OUTPUT)
    plot: Path | None = flag("--plot OUT", "Save a picture: .png, .svg or .pdf.", panel=OUTPUT)
    report: Path | None = flag("--report OUT", "Save a self-contained .html page.", panel=OUTPUT)
    table: Path | None = flag(
        "--table OUT", f"Save a row for each finding: {_TABLES}; - prints CSV.", panel=OUTPUT
    )
    force: bool = flag("--force", "Let a table replace a workbook of many sheets.", False, OUTPUT)
    everything: bool = flag("--all", "List every row, not just the strongest.", False, OUTPUT)
    workers: int | None = flag("--workers COUNT", "Threads; all cores by default.", min=1)
    scheduler: str | None = flag("--scheduler ADDRESS", "Screen on this Dask cluster.")
    reading: Reading = flags_of(Reading(), READING_FLAGS)

    @property
    def prints_table(self) -> bool:
        return str(self.table) == "-"

    @property
    def tested_columns(self) -> tuple[str, ...]:
        return getattr(self, "columns", ())

    @property
    def named_columns(self) -> tuple[str, ...]:
        """All that any flag names."""
        several = (*self.tested_columns, *getattr(self, "by", ()))
        single = ("x", "counts", "weights", "subjects", "compare")
        return (*several, *filter(None, (getattr(self, field, None) for field in single)))


@dataclass(frozen=True, kw_only=True)
class SearchOptions(CommonOptions):
    resamples: int = flag(
        "--resamples COUNT", "Replicates behind the verdict; at most 10 million.", 999, min=19
    )


@dataclass(frozen=True, kw_only=True)
class ModesOptions(SearchOptions):
    """Is this column one population or several, and where do I cut it?"""

    columns: tuple[str, ...] = flag(*_COLUMNS, ())
    by: tuple[str, ...] = flag(*_BY, ())
    counts: str | None = flag("--counts COLUMN", "How often each row occurs.")
    weights: str | None = flag("--weights COLUMN", "Each row's sampling weight.")
    subjects: str | None = flag("--subjects COLUMN", "Whose row each is, for repeated measures.")
    groups: int | None = flag(
        "--groups K", "Cut into K groups, by the best evidence there is.", min=1, max=MOST_GROUPS
    )
    explain: bool = flag("--explain", "Say which other columns go with the modes.", False)
    compare: str | None = flag(
        "--compare COLUMN", "Compare the modes' shares across this column's levels, at one cut."
    )
    cuts: Path | None = flag("--cuts FILE", "Use the cuts that --json saved, with no new test.")
    settings: Settings = flags_of(Settings(), SETTING_FLAGS)
    labels: Path | None = flag("--labels OUT", f"Save rows with modes: {_TABLES}.", panel=OUTPUT)
    main: bool = flag("--main", "Make --labels and --table use the main modes.", False, OUTPUT)
    findings_only: bool = flag(
        "--findings-only", "Make --labels skip what is no finding of the screening.", False, OUTPUT
    )
    details: bool = flag("--details", "Show each column with the paper's tables.", False, OUTPUT)
    no_spacing: bool = flag("--no-spacing", "Leave the spacing out of every output.", False, OUTPUT)
    track: bool = flag("--track", "Follow the spacing's features across widths.", False, OUTPUT)
    interval_width: float = flag("--interval-width WIDTH", _WIDTH, 0.10, FEATURES)
    lowpass_width: float = flag("--lowpass-width WIDTH", _WIDTH, 0.15, FEATURES)
    reading: Reading = flags_of(Reading(), READING_FLAGS, without=("dates", "year"))
    detectors: Detectors = flags_of(FOR_SPACING, DETECTOR_FLAGS)

    @property
    def shows_details(self) -> bool:
        """A setting of the spacing asks to see it."""
        settings = ("interval_width", "lowpass_width", "detectors")
        return self.details or any(getattr(self, s) != getattr(ModesOptions, s) for s in settings)


@dataclass(frozen=True, kw_only=True)
class SignalOptions(SearchOptions):
    """Is this peak, shift of level or quiet stretch more than noise?"""

    columns: tuple[str, ...] = flag(*_COLUMNS, ())
    by: tuple[str, ...] = flag(*_BY, ())
    x: str | None = flag("--x COLUMN", "Numbers or dates at which to locate features.")
    sort: bool = flag(*_SORT, False)
    period: str | None = flag(
        "--period LENGTH", "Take out a cycle: a number of points, a duration such as 7d, or auto."
    )
    noise: str = flag("--noise KIND", "white or counts, if you know; auto learns it.", "auto")
    smooth: float | None = flag(
        "--smooth WIDTH", "Show features smoothed, over a count or a share of the points."
    )
    min_rise: float | None = flag("--min-rise HEIGHT", "Leave out peaks that rise less than this.")
    min_distance: str | None = flag(
        "--min-distance LENGTH",
        "Of two peaks that are nearer, keep the taller: in x's units, or such as 5min.",
    )
    dips: bool = flag("--dips", "Look for dips too.", False)
    cumulative: bool = flag("--cumulative", "Search the cumulative signed difference.", False)
    skip_missing: bool = flag(*_SKIP_MISSING, False)
    details: bool = flag(
        "--details", "Show each series in full, with the paper's p-values.", False, OUTPUT
    )
    detectors: Detectors = flags_of(
        FOR_SERIES, DETECTOR_FLAGS, without=("min_relative_height", "tie_tolerance")
    )


@dataclass(frozen=True, kw_only=True)
class RunsOptions(CommonOptions):
    """Is this streak, or this order, more than chance?"""

    columns: tuple[str, ...] = flag(*_COLUMNS, ())
    by: tuple[str, ...] = flag(*_BY, ())
    x: str | None = flag("--x COLUMN", "Dates, builds or other names for the places.")
    sort: bool = flag(*_SORT, False)
    probabilities: str | None = flag(
        "--probabilities ODDS", "Known odds: equal, or such as pass=0.98,fail=0.02."
    )
    cutoff: str | None = flag("--cutoff VALUE", "Split numbers at a value, the median or the mean.")
    equal: str = flag(
        "--equal SIDE", "Where values equal to the cutoff go: above, below or drop.", "above"
    )
    bins: int | None = flag("--bins COUNT", "Split numbers into bins of equal share.", min=2)
    symbol: str | None = flag("--symbol TEXT", "Judge the streaks of this symbol only.")
    order: str = flag(
        "--order ORDER", "Of the chain behind the streak's test: a number, aic, bic or edc.", "0"
    )
    details: bool = flag("--details", "Show each of several sequences in full.", False, OUTPUT)
    skip_missing: bool = flag(*_SKIP_MISSING, False)
