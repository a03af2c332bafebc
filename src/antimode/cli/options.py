"""What each command can be told, with the help of each flag."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from ..features.detectors import FOR_SERIES, FOR_SPACING, Detectors
from ..tables.reading import Reading
from .flags import Group, flag

FILES, OUTPUT, FEATURES = "Reading the file", "Output", "Peaks and flats"

READING_FLAGS = {
    name: flag(spelling, metavar=value, help=text, panel=FILES)
    for name, spelling, value, text in (
        ("sheet", "--sheet", "NAME", "A sheet, a zipped file, an array or a path in JSON."),
        ("header", "--header", "ROW", "The row of column names; 0 for none."),
        ("delimiter", "--delimiter", "MARK", "One character, tab, space, aligned or none."),
        ("decimal", "--decimal", "MARK", "The decimal mark: . or ,"),
        ("encoding", "--encoding", "NAME", "Such as cp1251 or shift_jis."),
        ("dates", "--dates", "ORDER", "dmy or mdy for 01/02/2024; serial for day numbers."),
        ("missing", "--missing", "TEXT", "A cell that means missing. Repeatable."),
        ("skip_rows", "--skip-row", "ROW", "Leave a row out. Repeatable."),
        ("keep_totals", "--keep-totals", None, "Keep rows that look like totals or summaries."),
        ("keep_notes", "--keep-notes", None, "Keep rows that look like comments or footnotes."),
        (
            "row_names",
            "--row-names/--no-row-names",
            None,
            "Whether a short header skips the first column.",
        ),
        ("fill_down", "--fill-down", None, "A blank group or subject is the one above."),
        ("clock", "--clock", "FORM", "h:m or m:s, for 8:46."),
        ("time_unit", "--time-unit", "UNIT", "s, min or h, for durations and times of day."),
        ("orient", "--orient", "KEYS", "columns or index: the outer keys of a JSON table."),
        ("at_limit", "--at-limit", None, "Read <0.5 and >9 as 0.5 and 9."),
    )
}
DETECTOR_FLAGS = {
    name: flag(f"--{name.replace('_', '-')}", help=text, panel=FEATURES)
    for name, text in {
        "kernel": "kaiser, bartlett, hann, hamming, gaussian or blackman.",
        "min_height": "Least depth of a dip between peaks, as a share of the range.",
        "min_relative_height": "Least depth of a dip, as a share of its level.",
        "tie_tolerance": "Relative difference that still makes a plateau.",
        "support": "How far down its sides a peak is measured.",
        "ripple": "Height of a flat's band, as a share of the range.",
        "outliers": "Points per side that may leave a flat's band.",
        "min_length": "Least points in a flat.",
        "min_fraction": "Least share of the points in a flat.",
    }.items()
}


@dataclass(frozen=True, kw_only=True)
class CommonOptions:
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="FILE",
            help="CSV or other text, xlsx, xls, ods, Parquet, JSON, .npy or .npz, zipped or not; "
            "- for standard input.",
        ),
    ] = None
    example: Annotated[
        str | None,
        flag("--example", metavar="NAME", help="Use a bundled data set: faithful or meuse."),
    ] = None
    alpha: Annotated[float, flag("--alpha", help="The chance of a false finding.")] = 0.05
    seed: Annotated[int, flag("--seed", min=0, help="Seed of the random numbers.")] = 0
    as_json: Annotated[bool, flag("--json", help="Print JSON instead of text.", panel=OUTPUT)] = (
        False
    )
    plot: Annotated[
        Path | None,
        flag("--plot", metavar="OUT", help="Save a picture: .png, .svg or .pdf.", panel=OUTPUT),
    ] = None
    report: Annotated[
        Path | None,
        flag("--report", metavar="OUT", help="Save a self-contained .html page.", panel=OUTPUT),
    ] = None
    reading: Annotated[Reading, Group(READING_FLAGS, without=("dates", "fill_down"))] = Reading()


@dataclass(frozen=True, kw_only=True)
class SearchOptions(CommonOptions):
    resamples: Annotated[
        int, flag("--resamples", min=19, help="Replicates behind the verdict; at most 10 million.")
    ] = 999
    workers: Annotated[
        int | None, flag("--workers", min=1, help="Threads; all cores by default.")
    ] = None
    everything: Annotated[
        bool, flag("--all", help="List every row, not just the strongest.", panel=OUTPUT)
    ] = False


Column = Annotated[
    str | None, flag("--column", "-c", metavar="COLUMN", help="The column's name or number.")
]
SkipMissing = Annotated[
    bool, flag("--skip-missing", help="Close up missing values instead of stopping at them.")
]
_WIDTH = "A share of the sample, or a count."


@dataclass(frozen=True, kw_only=True)
class ModesOptions(SearchOptions):
    """Is this column one population or several, and where do I cut it?"""

    columns: Annotated[
        tuple[str, ...],
        flag(
            "--column",
            "-c",
            metavar="COLUMN",
            help="A column's name or number. Repeatable; by default all that hold measurements.",
        ),
    ] = ()
    by: Annotated[
        tuple[str, ...],
        flag("--by", metavar="COLUMN", help="Test each group of rows on its own. Repeatable."),
    ] = ()
    counts: Annotated[
        str | None, flag("--counts", metavar="COLUMN", help="How often each row occurs.")
    ] = None
    edges: Annotated[
        str | None,
        flag(
            "--edges",
            metavar="SIDE",
            help="With --counts: the column holds each bucket's upper or lower edge, or none.",
        ),
    ] = None
    cumulative: Annotated[
        bool, flag("--cumulative", help="With --edges: the counts are running totals.")
    ] = False
    weights: Annotated[
        str | None, flag("--weights", metavar="COLUMN", help="Each row's sampling weight.")
    ] = None
    scale: Annotated[
        str | None,
        flag(
            "--scale",
            metavar="SCALE",
            help="Test on this scale: linear, log, log1p (takes zeros) or asinh (takes negatives).",
        ),
    ] = None
    log: Annotated[bool, flag("--log", help="The same as --scale log.")] = False
    cofactor: Annotated[
        float | None,
        flag("--cofactor", metavar="SIZE", help="Of asinh; chosen from the data by default."),
    ] = None
    period: Annotated[
        float | None,
        flag("--period", metavar="LENGTH", help="Values lie on a circle, such as of 360 or 24."),
    ] = None
    resolution: Annotated[
        float | None,
        flag(
            "--resolution",
            metavar="STEP",
            help="The step that values were rounded to; inferred by default.",
        ),
    ] = None
    series: Annotated[
        bool, flag("--series", help="Rows are in time order, and may depend on their neighbours.")
    ] = False
    subjects: Annotated[
        str | None,
        flag("--subjects", metavar="COLUMN", help="Whose row each is, for repeated measures."),
    ] = None
    min_depth: Annotated[
        float | None,
        flag(
            "--min-depth",
            metavar="DEPTH",
            help="Least depth of a main gap, from 0 to 1; by default it must show in a histogram.",
        ),
    ] = None
    min_share: Annotated[
        float | None,
        flag("--min-share", metavar="SHARE", help="Least share of a main mode; 0.015 by default."),
    ] = None
    scheduler: Annotated[
        str | None, flag("--scheduler", metavar="ADDRESS", help="Screen on this Dask cluster.")
    ] = None
    labels: Annotated[
        Path | None,
        flag(
            "--labels",
            metavar="OUT",
            help="Save the table with each row's mode: .csv, .tsv, .xlsx, .jsonl or .parquet.",
            panel=OUTPUT,
        ),
    ] = None
    main: Annotated[
        bool, flag("--main", help="Make --labels use the main modes only.", panel=OUTPUT)
    ] = False
    force: Annotated[
        bool,
        flag("--force", help="Let --labels replace a workbook of several sheets.", panel=OUTPUT),
    ] = False
    details: Annotated[
        bool,
        flag("--details", help="Show each column in full, with the paper's tables.", panel=OUTPUT),
    ] = False
    no_spacing: Annotated[
        bool, flag("--no-spacing", help="Leave the spacing out of every output.", panel=OUTPUT)
    ] = False
    track: Annotated[
        bool, flag("--track", help="Follow the spacing's features across widths.", panel=OUTPUT)
    ] = False
    interval_width: Annotated[float, flag("--interval-width", help=_WIDTH, panel=FEATURES)] = 0.10
    lowpass_width: Annotated[float, flag("--lowpass-width", help=_WIDTH, panel=FEATURES)] = 0.15
    reading: Annotated[Reading, Group(READING_FLAGS, without=("dates",))] = Reading()
    detectors: Annotated[Detectors, Group(DETECTOR_FLAGS)] = FOR_SPACING

    @property
    def shows_details(self) -> bool:
        """A setting of the spacing asks to see it."""
        settings = ("interval_width", "lowpass_width", "detectors")
        return self.details or any(getattr(self, s) != getattr(ModesOptions, s) for s in settings)


@dataclass(frozen=True, kw_only=True)
class SignalOptions(SearchOptions):
    """Is this peak, or this quiet stretch, more than noise?"""

    column: Column = None
    x: Annotated[
        str | None,
        flag("--x", metavar="COLUMN", help="Numbers or dates at which to locate features."),
    ] = None
    period: Annotated[
        str | None,
        flag(
            "--period",
            metavar="LENGTH",
            help="Take out a cycle: a number of points, a duration such as 7d, or auto.",
        ),
    ] = None
    noise: Annotated[
        str, flag("--noise", metavar="KIND", help="white or counts, if you know; auto learns it.")
    ] = "auto"
    smooth: Annotated[
        float | None,
        flag(
            "--smooth",
            metavar="WIDTH",
            help="Show features smoothed, over a count or a share of the points.",
        ),
    ] = None
    min_rise: Annotated[
        float | None,
        flag("--min-rise", metavar="HEIGHT", help="Leave out peaks that rise less, in y's units."),
    ] = None
    min_distance: Annotated[
        str | None,
        flag(
            "--min-distance",
            metavar="LENGTH",
            help="Of two peaks that are nearer, keep the taller: in x's units, or such as 5min.",
        ),
    ] = None
    dips: Annotated[bool, flag("--dips", help="Look for dips too.")] = False
    cumulative: Annotated[
        bool, flag("--cumulative", help="Search the cumulative signed difference.")
    ] = False
    skip_missing: SkipMissing = False
    reading: Annotated[Reading, Group(READING_FLAGS, without=("fill_down",))] = Reading()
    detectors: Annotated[
        Detectors, Group(DETECTOR_FLAGS, without=("min_relative_height", "tie_tolerance"))
    ] = FOR_SERIES


@dataclass(frozen=True, kw_only=True)
class RunsOptions(CommonOptions):
    """Is this streak, or this order, more than chance?"""

    column: Column = None
    cutoff: Annotated[
        str | None,
        flag("--cutoff", metavar="VALUE", help="Split numbers at a value, the median or the mean."),
    ] = None
    equal: Annotated[
        str,
        flag(
            "--equal",
            metavar="SIDE",
            help="Where values equal to the cutoff go: above, below or drop.",
        ),
    ] = "above"
    bins: Annotated[
        int | None, flag("--bins", min=2, help="Split numbers into so many bins of equal share.")
    ] = None
    symbol: Annotated[
        str | None, flag("--symbol", metavar="TEXT", help="Judge the streaks of this symbol only.")
    ] = None
    order: Annotated[
        str,
        flag(
            "--order",
            metavar="ORDER",
            help="Order of the chain behind the streak's test: a number, aic, bic or edc.",
        ),
    ] = "0"
    skip_missing: SkipMissing = False
