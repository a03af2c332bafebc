"""The histograms that bpftrace and the BCC tools print: a range, a count and a bar on each line."""

import math
import re
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from ...base.roles import Roles
from ..layout.assembly import table_of_format
from ..reading import MOST_LINES, choose_part, cut_short
from ..sources import Source
from ..table import Table

KIND = "tracer's histogram"
PREFIXES = "KMGT"  # each 1,024 times the last
_EDGE = rf"(-?\d{{1,20}}[{PREFIXES}]?|\.\.\.)"
# "[4, 8)" leaves its end out, while "4 -> 7 :" takes it in.
_RANGE = rf"(?:[\[(]{_EDGE}(?:,\s{_EDGE}\)|\])|(\d{{1,20}})(?:\s+->\s+(\d{{1,20}}))?\s+:)"
_ROW = re.compile(rf"{_RANGE} (\d{{1,20}}) \|[@*+ ]*\|")
_HEADER = re.compile(r"(.+) : count distribution")
_SIGNATURE = re.compile(rf'\n[ \t"]*{_RANGE}"?[ \t]+\d+[ \t]+\|[@* \t]'.encode())


class _Bucket(NamedTuple):
    low: float
    high: float
    size: int


def matches(source: Source) -> bool:
    return bool(_SIGNATURE.search(source.opening))


def read(source: Source) -> Table:
    lines = [" ".join(own) for line in source.lines(MOST_LINES, KIND) if (own := line.split())]
    headings: list[list[str]] = []
    histograms: list[list[_Bucket]] = []
    above = [""]
    for is_rows, group in groupby(lines, lambda line: bool(re.match(r'"?[\[(]?-?[\d.]', line))):
        own = [*group]
        if is_rows and any("|" in line for line in own):
            headings.append(above[-2:])
            histograms.append([*map(_bucket, own)])
        else:
            above = own
    if not histograms:
        raise cut_short(KIND, "it has no whole line")
    titles = [own[0] if _HEADER.fullmatch(own[-1]) else own[-1].rstrip(":") for own in headings]
    place = choose_part(titles, source.reading.sheet, "histogram")
    named = _HEADER.fullmatch(last := headings[place][-1]) or re.match(r"@(\w+)", last)
    edges = named[1] if named and named[1] != "count" else "value"
    totals = _running_totals(histograms[place])
    frame = pd.DataFrame({edges: [*totals], "count": [*totals.values()]})
    source.notes.append(f"The {KIND} was read as buckets.")
    return table_of_format(frame, source, Roles(edges=edges, counts="count", unordered=(*frame,)))


def _bucket(line: str) -> _Bucket:
    if not (row := _ROW.fullmatch(line)):
        raise cut_short(KIND, f"{line!r:.40} is not a range, a count and a bar")
    low = _edge(row[1] or row[3], -math.inf)
    high = _edge(row[2], math.inf) if row[2] else float(row[4] or low) + 1
    return _Bucket(low, high, int(row[5]))


def _edge(text: str, open_end: float) -> float:
    if text == "...":
        return open_end
    return float(text.rstrip(PREFIXES)) * 1024 ** (PREFIXES.find(text[-1]) + 1)


def _running_totals(buckets: list[_Bucket]) -> dict[float, int]:
    """How many values lie below each edge. Empty buckets need not have been printed."""
    totals: dict[float, int] = {}
    total, reached = 0, -math.inf
    for low, high, size in buckets:
        if not reached <= low < high:
            raise cut_short(KIND, "its ranges are out of order")
        if low > -math.inf:
            totals[low] = total
        total, reached = total + size, high
        totals[high] = total
    return totals
