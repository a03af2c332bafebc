"""`read_table`: the command's reader, for programs."""

import os
import re
import warnings
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError, InputTypeError
from ..base.messages import Given
from ..base.options import switch, whole_number
from . import formats
from .columns.typed import typed_columns
from .reading import Reading

_ARGUMENTS = "|".join(
    own.name.replace("_", "-").replace("skip-rows", "skip-row") for own in fields(Reading)
)
# A word after a flag is its value only where it is one of these, or is quoted or a number.
_VALUES = r"dmy|mdy|ymd|my|serial|space|none|all|cp\d+|gb18030"
_FLAG = re.compile(
    rf"--(?P<no>no-)?(?P<name>{_ARGUMENTS})\b"
    rf"(?: (?P<value>'[^']*'|(?:[^\s,]+:)?(?:-?\d+(?:\.\d+)?|{_VALUES})\b|[.,](?=[ .,;]|$)))?"
)


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    header: int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
    year: int | None = None,
    missing: Any = None,
    skip_row: int | Iterable[int] | None = None,
    keep_totals: bool = False,
    keep_notes: bool = False,
    row_names: bool | None = None,
    fill_down: bool = False,
    clock: str | None = None,
    time_unit: str | None = None,
    orient: str | None = None,
    at_limit: bool = False,
    transpose: bool = False,
    stack: bool = False,
) -> pd.DataFrame:
    """Read a file as the command does.

    Each option is the command's flag of the same name. Whatever was skipped or guessed is told
    in a `UserWarning`. A column that the command would refuse stays text, with a warning, unless
    it is the only one of numbers.

    Parameters
    ----------
    path : str or path-like
        A file in any format that the command reads.
    sheet : str or int, optional
        A sheet, block, zipped file, array or path in JSON, by its name or its number from 1.
    header : int, optional
        The row of column names, counted from 1; 0 for none.
    delimiter : str, optional
        One character, "tab", "space", "aligned" or "none".
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        Such as "cp1251".
    dates : {"dmy", "mdy", "ymd", "my", "serial"}, optional
        The order of a date's fields, or "serial" for a spreadsheet's day numbers.
    year : int, optional
        That of the first row, for dates that have none.
    missing : str, number or list of them, optional
        Cells that mean missing.
    skip_row : int or list of int, optional
        Rows to leave out, numbered as a spreadsheet does.
    keep_totals, keep_notes : bool
        Keep rows that look like summaries, or like comments and footnotes.
    row_names : bool, optional
        Whether a header that is one name short skips the first column.
    fill_down : bool
        A blank cell in a column of text is the one above.
    clock : {"h:m", "m:s"}, optional
        What 8:46 means.
    time_unit : {"ns", "us", "ms", "s", "min", "h"}, optional
        The unit of durations and times of day.
    orient : {"columns", "index"}, optional
        What the outer keys of a JSON table are.
    at_limit : bool
        Read a cell such as <0.5 as its limit.
    transpose, stack : bool
        Take the rows for columns, or pool all columns of numbers into one.

    Returns
    -------
    pandas.DataFrame
        The rows of data, with columns of numbers, times and text. Its `attrs` name any columns
        that the format knows as "x", "edges", "counts" or "groups", and the screenings use them.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "masses.csv")).write_text("who;kg\\nA;1,5\\nB;-99\\n")
    ...     read_table(path, missing=-99)["kg"].tolist()
    [1.5, nan]
    """
    for name, text in (("delimiter", delimiter), ("encoding", encoding)):
        if not isinstance(text, str | None):
            raise InputTypeError(Given(name, text) + " is no text", "give a string")
    reading = Reading(
        sheet=None if sheet is None else str(sheet),
        header=header,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        dates=dates,
        year=year,
        missing=tuple(map(str, _several(missing))),
        skip_rows=tuple(whole_number("skip_row", row, 1) for row in _several(skip_row)),
        keep_totals=switch("keep_totals", keep_totals),
        keep_notes=switch("keep_notes", keep_notes),
        row_names=None if row_names is None else switch("row_names", row_names),
        fill_down=switch("fill_down", fill_down),
        clock=clock,
        time_unit=time_unit,
        orient=orient,
        at_limit=switch("at_limit", at_limit),
        transpose=switch("transpose", transpose),
        stack=switch("stack", stack),
    )
    if not isinstance(path, str | os.PathLike):
        raise InputTypeError(Given("path", path) + " is no path", "give a file's name")
    try:
        table = formats.read_table(os.fsdecode(path), reading)
        frame = pd.DataFrame(dict(zip(table.titles, typed_columns(table), strict=True)))
    except InputError as error:
        raise InputError(_in_python(error.cause), _in_python(error.remedy)) from None
    for note in table.notes:
        warnings.warn(_in_python(note), stacklevel=2)
    frame.attrs = table.origin.roles.as_attrs()
    return frame


def _several(given: Any) -> list[Any]:
    is_one = isinstance(given, str) or not np.iterable(given)
    return [] if given is None else [given] if is_one else [*given]


def _in_python(text: str) -> str:
    """The readers' messages name flags. Here each becomes the argument."""

    def argument(flag: re.Match[str]) -> str:
        name, value = flag["name"].replace("-", "_"), flag["value"]
        if value is None:
            is_switch = isinstance(getattr(Reading, name, None), bool) or name == "row_names"
            return f"{name}={not flag['no']}" if is_switch else f"{name}="
        return f"{name}={value}" if re.fullmatch(r"'.*'|-?\d[\d.]*", value) else f'{name}="{value}"'

    return _FLAG.sub(argument, text)
