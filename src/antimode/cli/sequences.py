"""`antimode signal` and `antimode runs`: the commands for which order matters."""

import re
import unicodedata
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.results import Analysis
from ..base.wording import counted, listed
from ..features.axis import turning_point
from ..features.signal import analyze_signal
from ..report.terminal import Terminal
from ..runs.analysis import analyze_runs
from ..tables.numbers import read_number
from ..tables.table import Table
from .common import DETECTORS, naming, open_table, pick, print_json, save_pictures
from .messages import compilation_notice, tell

# Among symbols, "-", "?" and "none" may well be meant.
MISSING_SYMBOLS = ("", "na", "n/a", "nan", "null", "#n/a")


def run_signal(given: SimpleNamespace) -> None:
    table = open_table(given)
    x = None if given.x is None else table.find(given.x)
    numeric = [c for c in range(len(table.names)) if c != x and table.is_numeric(c)]
    column = _only_column(table, given.column, numeric)
    values = table.numbers(column)
    _check_holes(table, column, np.isnan(values), given.skip_missing)
    axis: Any = None if x is None else table.axis(x)
    if x is not None and (turn := turning_point(axis)) is not None:
        raise InputError(f"{table.where(x, turn)} is out of order; sort the rows by that column.")
    is_dated = x is not None and re.search("(?i)dat|day", table.names[x])
    if is_dated and axis.dtype.kind in "iuf" and 20_000 < axis.min() <= axis.max() < 70_000:
        tell("Note: If the axis holds a spreadsheet's day numbers, add --dates serial.")
    settings = pick(given, "smooth", "alpha", "dips", "cumulative", "workers", *DETECTORS)
    with compilation_notice(), naming(table.names[column]):
        result = analyze_signal(
            values,
            x=axis,
            n_surrogates=given.resamples,
            rng=given.seed,
            nan_policy="omit",
            **settings,
        )
        _deliver(given, table, column, result, None if x is None else table.names[x])


def run_runs(given: SimpleNamespace) -> None:
    table = open_table(given)
    column = _only_column(table, given.column, table.filled_columns())
    splits = given.cutoff is not None or given.bins is not None
    symbols: Any = _letters(table, column)
    symbol = given.symbol
    if symbols is None and (splits or table.is_numeric(column)):
        symbols = table.numbers(column)
        missing = np.isnan(symbols)
        if not missing.any() and np.abs(symbols).max() < 2**53 and (symbols % 1 == 0).all():
            symbols = symbols.astype(np.int64)
        _check_holes(table, column, missing, given.skip_missing)
        symbol = _number_or_word(symbol)
    elif symbols is None:
        symbols = _words(table, column)
        _check_holes(table, column, np.array([s is None for s in symbols]), given.skip_missing)
    order = int(given.order) if given.order.isdecimal() else given.order
    with compilation_notice(), naming(table.names[column]):
        result = analyze_runs(
            symbols, cutoff=_number_or_word(given.cutoff), order=order, symbol=symbol,
            rng=given.seed, nan_policy="omit", **pick(given, "bins", "equal", "alpha"),
        )  # fmt: skip
        _deliver(given, table, column, result, None)


def _only_column(table: Table, name: str | None, candidates: list[int]) -> int:
    if name is not None:
        return table.find(name)
    if len(candidates) > 1:
        names = listed([repr(table.names[column]) for column in candidates], 40)
        raise InputError(f"the file has several columns ({names}); choose one with -c.")
    return candidates[0] if candidates else 0


def _letters(table: Table, column: int) -> str | None:
    """The letters of a file that is one unbroken string, such as ACGT…, on one line or many."""
    if len(table.names) > 1 or (table.delimiter is None and table.n_rows > 1):
        return None
    opening = table.originals[column].iloc[0] if table.n_rows == 1 else table.cells[column].iloc[0]
    if not isinstance(opening, str) or not opening.strip().isalnum():
        return None
    if table.n_rows > 1 and len(opening) < 30:
        return None
    return "".join(table.texts(column))


def _words(table: Table, column: int) -> list[str | None]:
    texts = table.texts(column)
    absent = {t for t in set(texts) if t.lower() in MISSING_SYMBOLS or t in table.reading.missing}
    spellings: dict[str, str] = {}
    for text in dict.fromkeys(texts):
        if text not in absent and (first := spellings.setdefault(_folded(text), text)) != text:
            tell(f"Note: {first!r} and {text!r} count as different symbols.")
            break
    return [None if text in absent else text for text in texts]


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().rstrip(".") or text


def _number_or_word(text: str | None) -> Any:
    number = read_number(text)
    if number is None:
        return text
    return number.with_comma if number.with_point is None else number.with_point


def _check_holes(table: Table, column: int, missing: Any, skip: bool) -> None:
    rows = [table.row_number(index) for index in np.flatnonzero(missing)[:1]]
    # In a file of one column, an empty row may well be a missing value.
    rows += table.inner_empty_rows() if len(table.names) == 1 else []
    if rows and not skip and not missing.all():
        raise InputError(
            f"row {min(rows)} of {table.names[column]!r} is missing, and order matters here; fill "
            "it, or close the hole with --skip-missing."
        )
    if missing.any() and skip:
        tell(f"Note: {counted(int(missing.sum()), 'missing value')} skipped.")


def _deliver(
    given: SimpleNamespace, table: Table, column: int, result: Analysis, x_name: str | None
) -> None:
    name = table.names[column]
    if given.plot or given.report:
        from ..report.plots import Subject

        save_pictures(given, table, [Subject(result, name, x_name)])
    if given.as_json:
        print_json([{"column": name, "group": None, **result.to_dict()}])
    else:
        Terminal().show(result, name, getattr(given, "everything", False))
