"""The three commands' arguments. The work is imported only once they parse, so help is quick."""

import os
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated

import typer

from .. import __version__
from ..base.errors import InputError
from . import flags as f
from .flags import DETECTORS, FILES, OUTPUT, flag

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"antimode {__version__}")
        raise typer.Exit


@app.callback()
def antimode(
    version: Annotated[
        bool, flag("--version", help="Print the version.", callback=_print_version)
    ] = False,
) -> None:
    """Is this mode, peak, flat or streak real? Try: antimode modes --example faithful"""


@app.command()
def modes(
    file: f.File = None,
    columns: Annotated[
        list[str] | None,
        flag(
            "--column",
            "-c",
            metavar="COLUMN",
            help="A column's name or number. Repeatable; by default every numeric one.",
        ),
    ] = None,
    by: Annotated[
        list[str] | None,
        flag("--by", metavar="COLUMN", help="Test each group of rows on its own. Repeatable."),
    ] = None,
    counts: Annotated[
        str | None, flag("--counts", metavar="COLUMN", help="How often each row occurs.")
    ] = None,
    log: Annotated[bool, flag("--log", help="Test on the log scale.")] = False,
    resolution: Annotated[
        float | None,
        flag(
            "--resolution",
            metavar="STEP",
            help="The step that values were rounded to; inferred by default.",
        ),
    ] = None,
    example: f.Example = None,
    alpha: f.Alpha = 0.05,
    resamples: Annotated[
        int, flag("--resamples", min=19, help="Replicates behind the verdict.")
    ] = 999,
    seed: f.Seed = 0,
    workers: f.Workers = None,
    scheduler: Annotated[
        str | None, flag("--scheduler", metavar="ADDRESS", help="Screen on this Dask cluster.")
    ] = None,
    as_json: f.Json = False,
    plot: f.Plot = None,
    report: f.Report = None,
    labels: Annotated[
        Path | None,
        flag(
            "--labels",
            metavar="OUT",
            help="Save the table with each row's mode: .csv, .tsv, .xlsx, .jsonl or .parquet.",
            panel=OUTPUT,
        ),
    ] = None,
    everything: f.Everything = False,
    no_spacing: Annotated[
        bool, flag("--no-spacing", help="Leave out the spacing's peaks and flats.", panel=OUTPUT)
    ] = False,
    track: Annotated[
        bool, flag("--track", help="Follow the spacing's features across widths.", panel=OUTPUT)
    ] = False,
    sheet: f.Sheet = None,
    header: f.Header = None,
    delimiter: f.Delimiter = None,
    decimal: f.Decimal = None,
    encoding: f.Encoding = None,
    missing: f.Missing = None,
    skip_rows: f.SkipRows = None,
    keep_totals: f.KeepTotals = False,
    at_limit: f.AtLimit = False,
    interval_width: Annotated[
        float, flag("--interval-width", help="A share of the sample, or a count.", panel=DETECTORS)
    ] = 0.10,
    lowpass_width: Annotated[
        float, flag("--lowpass-width", help="A share of the sample, or a count.", panel=DETECTORS)
    ] = 0.15,
    kernel: f.Kernel = "kaiser",
    min_height: f.MinHeight = 0.05,
    min_relative_height: Annotated[
        float,
        flag(
            "--min-relative-height",
            help="Least depth of a dip, as a share of its level.",
            panel=DETECTORS,
        ),
    ] = 0.15,
    tie_tolerance: Annotated[
        float,
        flag(
            "--tie-tolerance",
            help="Relative difference that still makes a plateau.",
            panel=DETECTORS,
        ),
    ] = 0.001,
    support: f.Support = 0.9,
    ripple: f.Ripple = 0.05,
    outliers: f.Outliers = 1,
    min_length: f.MinLength = 30,
    min_fraction: f.MinFraction = 0.05,
) -> None:
    """Is this column one population or several, and where do I cut it?"""
    given = SimpleNamespace(**locals())
    from .modes import run

    run(given)


@app.command()
def signal(
    file: f.File = None,
    column: f.Column = None,
    x: Annotated[
        str | None,
        flag("--x", metavar="COLUMN", help="Numbers or dates at which to locate features."),
    ] = None,
    smooth: Annotated[
        float | None,
        flag(
            "--smooth", metavar="WIDTH", help="Smooth first, over a count or a share of the points."
        ),
    ] = None,
    dips: Annotated[bool, flag("--dips", help="Look for dips too.")] = False,
    cumulative: Annotated[
        bool, flag("--cumulative", help="Search the cumulative signed difference.")
    ] = False,
    skip_missing: f.SkipMissing = False,
    example: f.Example = None,
    alpha: f.Alpha = 0.05,
    resamples: Annotated[
        int, flag("--resamples", min=19, help="Surrogate signals behind the verdict.")
    ] = 999,
    seed: f.Seed = 0,
    workers: f.Workers = None,
    as_json: f.Json = False,
    plot: f.Plot = None,
    report: f.Report = None,
    everything: f.Everything = False,
    sheet: f.Sheet = None,
    header: f.Header = None,
    delimiter: f.Delimiter = None,
    decimal: f.Decimal = None,
    encoding: f.Encoding = None,
    dates: Annotated[
        str | None,
        flag(
            "--dates",
            metavar="ORDER",
            help="dmy or mdy for 01/02/2024; serial for day numbers.",
            panel=FILES,
        ),
    ] = None,
    missing: f.Missing = None,
    skip_rows: f.SkipRows = None,
    keep_totals: f.KeepTotals = False,
    at_limit: f.AtLimit = False,
    kernel: f.Kernel = "kaiser",
    min_height: f.MinHeight = 0.05,
    support: f.Support = 0.9,
    ripple: f.Ripple = 0.05,
    outliers: f.Outliers = 1,
    min_length: f.MinLength = 30,
    min_fraction: f.MinFraction = 0.05,
) -> None:
    """Is this peak, or this quiet stretch, more than noise?"""
    given = SimpleNamespace(**locals())
    from .sequences import run_signal

    run_signal(given)


@app.command()
def runs(
    file: f.File = None,
    column: f.Column = None,
    cutoff: Annotated[
        str | None,
        flag("--cutoff", metavar="VALUE", help="Split numbers at a value, the median or the mean."),
    ] = None,
    equal: Annotated[
        str,
        flag(
            "--equal",
            metavar="SIDE",
            help="Where values equal to the cutoff go: above, below or drop.",
        ),
    ] = "above",
    bins: Annotated[
        int | None, flag("--bins", min=2, help="Split numbers into so many bins of equal share.")
    ] = None,
    symbol: Annotated[
        str | None, flag("--symbol", metavar="TEXT", help="Judge the streaks of this symbol only.")
    ] = None,
    order: Annotated[
        str,
        flag(
            "--order",
            metavar="ORDER",
            help="Order of the chain behind the streak's test: a number, aic, bic or edc.",
        ),
    ] = "0",
    skip_missing: f.SkipMissing = False,
    example: f.Example = None,
    alpha: f.Alpha = 0.05,
    seed: f.Seed = 0,
    as_json: f.Json = False,
    plot: f.Plot = None,
    report: f.Report = None,
    sheet: f.Sheet = None,
    header: f.Header = None,
    delimiter: f.Delimiter = None,
    decimal: f.Decimal = None,
    encoding: f.Encoding = None,
    missing: f.Missing = None,
    skip_rows: f.SkipRows = None,
    keep_totals: f.KeepTotals = False,
    at_limit: f.AtLimit = False,
) -> None:
    """Is this streak, or this order, more than chance?"""
    given = SimpleNamespace(**locals())
    from .sequences import run_runs

    run_runs(given)


def main() -> None:
    try:
        app(prog_name="antimode")
    except (InputError, MemoryError) as error:
        from .messages import in_flags, tell

        cause = (
            in_flags(str(error))
            if isinstance(error, InputError)
            else "out of memory; use less data."
        )
        tell(f"Error: {cause}")
        sys.exit(2)
    except SystemExit as stop:
        if stop.code == 130:  # Ctrl-C: leave without waiting for the threads' current work
            sys.stdout.flush()
            os._exit(130)
        raise
