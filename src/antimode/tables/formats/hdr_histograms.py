"""HdrHistogram's table of percentiles, as wrk2 prints it too: edges, with running totals."""

import re
from itertools import takewhile

import pandas as pd

from ...base.roles import Roles
from ..layout.assembly import table_of_format
from ..reading import MOST_LINES, choose_part, cut_short
from ..sources import Source
from ..table import Table

KIND = "HdrHistogram"
_HEADER = r"[^\w\n]*Value[^\w\n]+Percentile[^\w\n]+TotalCount\b"
_ROW = re.compile(r"\s*(\d+\.?\d*)([,;]|\s)\s*([01]\.?\d*)(?:\2|\s)\s*(\d+)(?:(?:\2|\s).*)?")


def matches(source: Source) -> bool:
    """Its other columns can be asked for by name."""
    is_meant = {*source.asked} <= {"Value", "TotalCount"}
    return is_meant and bool(re.search(f"\n{_HEADER}".encode(), source.opening))


def read(source: Source) -> Table:
    lines = [line for line in source.lines(MOST_LINES, KIND) if line.strip(" \t,;")]
    starts = [at + 1 for at, line in enumerate(lines) if re.match(_HEADER, line)]
    titles = [f"table {number}" for number in range(1, len(starts) + 1)]
    start = starts[choose_part(titles, source.reading.sheet, "histogram")]
    rows = [row for row in takewhile(bool, map(_ROW.fullmatch, lines[start:])) if row]
    counts = [int(row[4]) for row in rows]
    if not rows or float(rows[-1][3]) != 1 or counts != sorted(counts):
        raise cut_short(KIND, "its counts do not rise to the percentile 1")
    if float(rows[0][3]) == 0:  # the least value is the lower edge of the next bucket
        counts[0] = 0
    # Where few values lie far out, one of them stands for several percentiles.
    totals = {float(row[1]): count for row, count in zip(rows, counts, strict=True)}
    frame = pd.DataFrame({"Value": [*totals], "TotalCount": [*totals.values()]})
    source.notes.append(f"The {KIND}'s percentiles were read as the edges of buckets.")
    roles = Roles(edges="Value", counts="TotalCount", unordered=(*frame,))
    return table_of_format(frame, source, roles)
