"""The answers of `antimode signal` and `antimode runs` as text, JSON, tables and pictures."""

from typing import Any

from ..report.terminal import Terminal
from ..screening.series import SeriesScreening
from .common import REPORTED, deliver_table, print_json, save_pictures
from .options import RunsOptions, SignalOptions
from .series_jobs import Series

Options = SignalOptions | RunsOptions


def deliver(options: Options, series: Series, screening: SeriesScreening[Any]) -> None:
    """A lone series comes as a screening of one row with no q-value."""
    is_many = screening[0].qvalue is not None
    # Files first: a reader such as `head` may close the output before it is all printed.
    if options.plot or options.report:
        _draw(options, series, screening, is_many)
    if options.table:
        deliver_table(options, screening)
    if options.as_json:
        print_json([row.to_dict() for row in screening], options)
    elif not options.prints_table:
        _print_text(options, screening, is_many)


def _print_text(options: Options, screening: SeriesScreening[Any], is_many: bool) -> None:
    terminal = Terminal()
    if is_many:
        terminal.show(screening, "", options.everything)
    if is_many and not options.details:
        terminal.hint("--details shows each series, and --table FILE saves what was found.")
        return
    for row in (row for row in screening if row.analysis):
        terminal.show(row.analysis, row.name, options.everything, details=options.details)


def _draw(options: Options, series: Series, screening: SeriesScreening[Any], is_many: bool) -> None:
    from ..report.plots import Subject

    rows = [row for row in screening if row.analysis]
    if len(rows) > REPORTED and not options.details:
        rows = [*screening.findings[:REPORTED]]
    more = len(screening.findings) > len(rows)
    remark = f"The first {REPORTED} findings are drawn in full below; --details draws every series."
    overview = Subject(screening, x_name=series.x_name, remark=remark if more else None)
    subjects = [overview] if is_many else []
    subjects += [
        Subject(row.analysis, str(row.column), series.x_name, title=screening._title(row))
        for row in rows
    ]
    save_pictures(options, series.table, subjects)
