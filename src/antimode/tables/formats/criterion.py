"""Results of Criterion.rs. Each measurement is a total, over a growing count of iterations."""

import math
import re
from collections import defaultdict
from typing import Any

from ..cells.clocks import converted
from ..cells.numbers import read_number
from ..layout.assembly import decimal_of
from ..layout.delimiters import split_each
from ..reading import MOST_LINES, TIME_UNITS, cut_short
from ..sources import Source
from ..table import Table
from .harnesses import side_by_side

KIND = "Criterion result"
Measurement = tuple[str, Any, Any, str]  # the benchmark, a total, its iterations and its unit
_HEADER = r'(?i:(?=.*sample.(?:measured.value|time.nanos))(?=.*iteration.count)[\w "]+([,;\t]))'
_FIELDS = r"sample_\w+|iteration_count|iters|times|measured_values|(column )?\d+"


def matches(source: Source) -> bool:
    """Of raw.csv."""
    return not _asks_for_fields(source) and bool(re.search(f"\n{_HEADER}".encode(), source.opening))


def _asks_for_fields(source: Source) -> bool:
    return any(re.fullmatch(_FIELDS, name) for name in source.asked)


def read(source: Source) -> Table:
    lines = source.lines(MOST_LINES, "benchmarks")
    if lines[-1].strip():
        raise cut_short(KIND, f"line {len(lines)} has no line feed")
    headers = (re.match(_HEADER, line) for line in lines)
    first, delimiter = next((at, found[1]) for at, found in enumerate(headers) if found)
    rows = [[cell.strip() for cell in row] for row in split_each(lines, delimiter)]
    keys = [key.lower().replace(" ", "_") for key in rows[first]]
    measurements = []
    for number, row in enumerate(rows[first:], first + 1):
        if row == rows[first] or not any(row):
            continue
        if len(row) != len(keys):
            raise cut_short(KIND, f"line {number} is no whole record")
        own = dict(zip(keys, row, strict=True))
        total = own.get("sample_measured_value", own.get("sample_time_nanos"))
        name = "/".join(filter(None, map(own.get, ("group", "function", "value")))) or "time"
        measurements.append((name, total, own.get("iteration_count"), own.get("unit", "ns")))
    return _per_iteration(measurements, source, decimal_of(rows[first + 1 :], source.reading))


def read_criterion(document: Any, source: Source) -> Table | None:
    """Of sample.json, and of cargo-criterion's messages. None for other JSON."""
    if source.reading.sheet is not None or _asks_for_fields(source):
        return None
    measurements: list[Measurement] = []
    for own in document if isinstance(document, list) else [document]:
        if not isinstance(own, dict):
            return None
        if own.keys() >= {"sampling_mode", "iters", "times"}:
            name, totals, counts = "time", own["times"], own["iters"]
        elif own.get("reason") == "benchmark-complete":
            name = str(own.get("id"))
            totals, counts = own.get("measured_values"), own.get("iteration_count")
        elif "reason" in own:
            continue
        else:
            return None
        are_lists = isinstance(totals, list) and isinstance(counts, list)
        if not are_lists or len(totals) != len(counts):
            raise cut_short(KIND, f"{name!r} lacks a count of iterations for each measurement")
        unit = str(own.get("unit", "ns"))
        measurements += [(name, *pair, unit) for pair in zip(totals, counts, strict=True)]
    return _per_iteration(measurements, source) if measurements else None


def _per_iteration(
    measurements: list[Measurement], source: Source, decimal: str | None = None
) -> Table:
    source.refuse_sheet()
    samples, units = defaultdict(list), set()
    for name, *cells, unit in measurements:
        numbers = map(read_number, cells)
        total, count = (number.value(decimal or ".") if number else None for number in numbers)
        if total is None or count is None or not 0 < count < math.inf:
            raise cut_short(KIND, f"a measurement of {name!r} lacks its total or its count")
        value = total / count
        if unit in TIME_UNITS and (wanted := source.reading.time_unit):
            value, unit = converted(value, unit, wanted), wanted
        samples[name].append(value)
        units.add(unit)
    if not samples:
        raise cut_short(KIND, "it has no measurement")
    unit = " or ".join(sorted(units))
    source.notes.append(f"Criterion's totals were divided by their iterations; unit: {unit}.")
    return side_by_side([*samples.items()], source)
