"""The command's flags, and their help."""

from pathlib import Path
from typing import Annotated, Any

import typer

FILES, OUTPUT, DETECTORS = "Reading the file", "Output", "Peaks and flats"


def flag(*names: str, help: str, panel: str | None = None, **options: Any) -> Any:
    return typer.Option(*names, help=help, rich_help_panel=panel, **options)


File = Annotated[
    str | None,
    typer.Argument(
        metavar="FILE",
        help="CSV, TSV, a list, xlsx, xls, ods, Parquet, JSON lines or .npy, gzipped or not; "
        "- for standard input.",
    ),
]
Example = Annotated[
    str | None, flag("--example", metavar="NAME", help="Use a bundled data set: faithful or meuse.")
]
Column = Annotated[
    str | None, flag("--column", "-c", metavar="COLUMN", help="The column's name or number.")
]
Alpha = Annotated[float, flag("--alpha", help="The chance of a false finding.")]
Seed = Annotated[int, flag("--seed", min=0, help="Seed of the random numbers.")]
Workers = Annotated[int | None, flag("--workers", min=1, help="Threads; all cores by default.")]
SkipMissing = Annotated[
    bool, flag("--skip-missing", help="Close up missing values instead of stopping at them.")
]

Json = Annotated[bool, flag("--json", help="Print JSON instead of text.", panel=OUTPUT)]
Plot = Annotated[
    Path | None,
    flag("--plot", metavar="OUT", help="Save a picture: .png, .svg or .pdf.", panel=OUTPUT),
]
Report = Annotated[
    Path | None,
    flag("--report", metavar="OUT", help="Save a self-contained .html page.", panel=OUTPUT),
]
Everything = Annotated[
    bool, flag("--all", help="List every row, not just the strongest.", panel=OUTPUT)
]

Sheet = Annotated[
    str | None,
    flag("--sheet", metavar="NAME", help="A workbook's sheet, by name or number.", panel=FILES),
]
Header = Annotated[
    int | None,
    flag(
        "--header", metavar="ROW", min=0, help="The row of column names; 0 for none.", panel=FILES
    ),
]
Delimiter = Annotated[
    str | None,
    flag("--delimiter", metavar="MARK", help="One character, tab, space or none.", panel=FILES),
]
Decimal = Annotated[
    str | None, flag("--decimal", metavar="MARK", help="The decimal mark: . or ,", panel=FILES)
]
Encoding = Annotated[
    str | None, flag("--encoding", metavar="NAME", help="Such as cp1251 or shift_jis.", panel=FILES)
]
Missing = Annotated[
    list[str] | None,
    flag("--missing", metavar="TEXT", help="A cell that means missing. Repeatable.", panel=FILES),
]
SkipRows = Annotated[
    list[int] | None,
    flag("--skip-row", metavar="ROW", help="Leave a row out. Repeatable.", panel=FILES),
]
KeepTotals = Annotated[
    bool, flag("--keep-totals", help="Keep a row that looks like a total.", panel=FILES)
]
AtLimit = Annotated[bool, flag("--at-limit", help="Read <0.5 and >9 as 0.5 and 9.", panel=FILES)]

Kernel = Annotated[
    str,
    flag(
        "--kernel",
        metavar="NAME",
        help="kaiser, bartlett, hann, hamming, gaussian or blackman.",
        panel=DETECTORS,
    ),
]
MinHeight = Annotated[
    float,
    flag(
        "--min-height",
        help="Least depth of a dip between peaks, as a share of the range.",
        panel=DETECTORS,
    ),
]
Support = Annotated[
    float, flag("--support", help="How far down its sides a peak is measured.", panel=DETECTORS)
]
Ripple = Annotated[
    float,
    flag("--ripple", help="Height of a flat's band, as a share of the range.", panel=DETECTORS),
]
Outliers = Annotated[
    int, flag("--outliers", help="Points per side that may leave a flat's band.", panel=DETECTORS)
]
MinLength = Annotated[int, flag("--min-length", help="Least points in a flat.", panel=DETECTORS)]
MinFraction = Annotated[
    float, flag("--min-fraction", help="Least share of the points in a flat.", panel=DETECTORS)
]
