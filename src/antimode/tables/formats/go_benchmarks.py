"""What `go test -bench` prints: a name, a count of iterations, and values with their units."""

import re
from collections import defaultdict

from ...base.errors import InputError
from ..cells.clocks import converted
from ..reading import MOST_LINES, choose_part, cut_short
from ..sources import Source
from ..table import Table
from .harnesses import side_by_side

KIND, TIME = "Go benchmark result", "ns/op"
_VALUE = r"[ \t]+(\d+\.?\d*(?:e[-+]?\d+)?)[ \t]+([^\s\d]\S*)"
_START = r"(?a:(Benchmark[^\sa-z]\S*))[ \t]+\d+"
_RESULT = re.compile(rf"{_START}((?:{_VALUE})+)\s*")


def matches(source: Source) -> bool:
    """Columns that are asked for by number are those of the file as a table."""
    if any(re.fullmatch(r"(column )?\d+", name) for name in source.asked):
        return False
    return bool(re.search(rf"\n{_START}[ \t]+[\d.,]+[ \t]+{TIME}".encode(), source.opening))


def read(source: Source) -> Table:
    lines, package = source.lines(MOST_LINES, "benchmarks"), ""
    if lines[-1].startswith("Benchmark"):
        raise cut_short(KIND, f"line {len(lines)} has no line feed")
    by_unit: dict[str, dict[tuple[str, str], list[float]]] = defaultdict(lambda: defaultdict(list))
    for number, line in enumerate(lines, 1):
        package = line.strip() if line.startswith("pkg:") else package
        if result := _RESULT.fullmatch(line):
            for value, unit in re.findall(_VALUE, result[2]):
                by_unit[unit][result[1], package].append(float(value))
        elif re.match(rf"{_START}\b", line):
            raise cut_short(KIND, f"line {number} is not a name, a count and values with units")
    units = [*by_unit]
    unit = units[choose_part(units, source.reading.sheet or TIME, "unit")]
    samples = [(name, values) for (name, _), values in by_unit[unit].items()]
    if max(len(values) for _, values in samples) == 1:
        raise InputError(f"the {KIND} has one timing of each benchmark", "run it with -count 30")
    if unit == TIME and (wanted := source.reading.time_unit):
        samples = [(name, [converted(v, "ns", wanted) for v in own]) for name, own in samples]
        unit = f"{wanted}/op"
    source.notes.append(f"Each benchmark was read in {unit}; --sheet and --time-unit change that.")
    return side_by_side(samples, source)
