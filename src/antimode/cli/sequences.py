"""`antimode signal` and `antimode runs`: the commands for which order matters."""

from ..base.messages import Terms
from ..base.results import Analysis
from ..report.terminal import Terminal
from ..runs.analysis import analyze_runs
from ..signal.analysis import analyze_signal
from ..tables.cells.numbers import number_or_word
from ..tables.columns.choosing import only_column, series_columns
from ..tables.columns.contents import filled_columns
from ..tables.columns.ordered import read_axis, read_series, read_symbols
from ..tables.table import Table
from .common import open_table, print_json, save_pictures, told_in
from .messages import compilation_notice
from .options import CommonOptions, RunsOptions, SignalOptions


def run_signal(options: SignalOptions) -> None:
    with open_table(options) as table:
        x = None if options.x is None else table.find(options.x)
        column = only_column(table, options.column, series_columns(table, [x]))
        values = read_series(table, column, options.skip_missing)
        axis = None if x is None else read_axis(table, x)[: len(values)]
    name, x_name = table.names[column], None if x is None else table.names[x]
    columns, rules = {"y": name} | ({"x": x_name} if x_name else {}), options.detectors
    with compilation_notice(), told_in(Terms(flags=True, columns=columns, row_of=table.row_number)):
        result = analyze_signal(
            values,
            x=axis,
            kernel=rules.kernel,
            min_height=rules.min_height,
            support=rules.support,
            ripple=rules.ripple,
            outliers=rules.outliers,
            min_length=rules.min_length,
            min_fraction=rules.min_fraction,
            rng=options.seed,
            workers=options.workers,
            period=_length(options.period),
            noise=options.noise,
            smooth=options.smooth,
            alpha=options.alpha,
            dips=options.dips,
            cumulative=options.cumulative,
            n_surrogates=options.resamples,
            nan_policy="omit",
            min_rise=options.min_rise,
            min_distance=_length(options.min_distance),
        )
        _deliver(options, table, result, name, x_name, options.everything)


def _length(text: str | None) -> float | str | None:
    try:
        return float(text or "")
    except ValueError:
        return text


def run_runs(options: RunsOptions) -> None:
    splits = options.cutoff is not None or options.bins is not None
    with open_table(options) as table:
        column = only_column(table, options.column, filled_columns(table))
        symbols = read_symbols(table, column, options.skip_missing, as_numbers=splits)
    name, is_text = table.names[column], isinstance(symbols, str | list)
    terms = Terms(flags=True, columns={"symbols": name, "y": name}, row_of=table.row_number)
    with compilation_notice(), told_in(terms):
        result = analyze_runs(
            symbols,
            cutoff=number_or_word(options.cutoff),
            bins=options.bins,
            equal=options.equal,
            order=int(options.order) if options.order.isdecimal() else options.order,
            symbol=options.symbol if is_text else number_or_word(options.symbol),
            alpha=options.alpha,
            rng=options.seed,
            nan_policy="omit",
        )
        _deliver(options, table, result, name)


def _deliver(
    options: CommonOptions,
    table: Table,
    result: Analysis,
    name: str,
    x_name: str | None = None,
    everything: bool = False,
) -> None:
    if options.plot or options.report:
        from ..report.plots import Subject

        save_pictures(options, table, [Subject(result, name, x_name)])
    if options.as_json:
        print_json([{"column": name, "group": None, **result.to_dict()}])
    else:
        Terminal().show(result, name, everything)
