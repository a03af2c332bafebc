"""Google Benchmark's CSV and what it prints, which have the same records as its JSON."""

import re
from collections.abc import Iterator

from ..layout.delimiters import split_each
from ..reading import MOST_LINES, cut_short
from ..sources import Source
from ..table import Table
from .harnesses import GOOGLE, Record, read_google

_CSV_HEADER = r"(?i:(?=.*\bname\b)(?=.*real.time)(?=.*cpu.time)(?=.*time.unit)[\w \"]+([,;\t]))"
_PRINTED_HEADER = r"Benchmark +Time +CPU +Iterations\b"
_PRINTED = re.compile(r"(\S.*?) +(\d+\.?\d*) ([num]?s) +(\d+\.?\d*) \3 +\d+\b")


def matches(source: Source) -> bool:
    return bool(re.search(f"\n(?:{_CSV_HEADER}|{_PRINTED_HEADER})".encode(), source.opening))


def read(source: Source) -> Table:
    lines = source.lines(MOST_LINES, "benchmarks")
    for first, line in enumerate(lines):
        if header := re.match(_CSV_HEADER, line):
            return read_google([*_csv_records(lines, first, header[1])], source)
    timed = [*map(_PRINTED.match, lines)]
    if lines[-1].strip() and not timed[-1]:
        raise cut_short(GOOGLE, f"line {len(lines)} is no whole record")
    records = [
        {"name": own[1], "real_time": float(own[2]), "cpu_time": float(own[4]), "time_unit": own[3]}
        for own in timed
        if own
    ]
    return read_google(records, source)


def _csv_records(lines: list[str], first: int, delimiter: str) -> Iterator[Record]:
    """The row of a benchmark that failed lacks the last cells."""
    header, *rows = split_each(lines[first:], delimiter)
    keys = [key.strip().lower().replace(" ", "_") for key in header]
    for number, row in enumerate(rows, first + 2):
        own = {key: text.strip() for key, text in zip(keys, row, strict=False) if text.strip()}
        if own and row != header:
            if len(row) < len(keys) and "error_occurred" not in own:
                raise cut_short(GOOGLE, f"line {number} is no whole record")
            yield own
