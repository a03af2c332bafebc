"""Writing a table of findings, to a file or as CSV to standard output."""

import io
import sys
from pathlib import Path
from typing import Any

import pandas as pd

from ...base.wording import printable
from .grids import (
    cells_of,
    print_delimited,
    records_of,
    write_delimited,
    write_json_lines,
    write_parquet,
)
from .outputs import whole_file
from .xlsx import write_xlsx


def write_findings(findings: pd.DataFrame, path: Path) -> None:
    frame = _in_seconds(findings)
    with whole_file(path) as draft:
        if draft.suffix == ".parquet":
            write_parquet(frame, draft)
        elif draft.suffix == ".jsonl":
            write_json_lines(records_of(frame), draft)
        elif draft.suffix == ".xlsx":
            write_xlsx(_rows(frame), (), draft)
        else:
            write_delimited(_rows(frame), draft)


def print_findings(findings: pd.DataFrame) -> None:
    """In UTF-8, whatever the locale. Only a terminal gets control characters spelt out."""
    rows, text = _rows(_in_seconds(findings)), io.StringIO()
    if sys.stdout.isatty():
        rows = [[printable(c) if isinstance(c, str) else c for c in row] for row in rows]
    print_delimited(rows, text)
    sys.stdout.flush()
    sys.stdout.buffer.write(text.getvalue().encode())
    sys.stdout.buffer.flush()


def _rows(frame: pd.DataFrame) -> list[list[Any]]:
    return [list(frame.columns), *cells_of(frame)]


def _in_seconds(frame: pd.DataFrame) -> pd.DataFrame:
    """Durations as numbers, which every format holds and every program can add up."""
    timed = [name for name in frame if frame[name].dtype.kind == "m"]
    return frame.assign(**{name: frame[name] / pd.Timedelta(seconds=1) for name in timed})
