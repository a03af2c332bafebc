"""Results of benchmark harnesses whose lists hold more than timings, such as pyperf's."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

import pandas as pd

from ...base.errors import InputError
from ...base.roles import Roles
from ...base.wording import counted, listed
from ..cells.clocks import converted
from ..cells.numbers import read_number
from ..layout.assembly import decimal_of, table_of_format
from ..reading import MOST_SHEET_CELLS, TIME_UNITS, check_limit, choose_part, cut_short
from ..sources import Source
from ..table import Table

Record = dict[str, Any]
GOOGLE, CLOCKS = "Google Benchmark result", ("real_time", "cpu_time")
_AGGREGATE = re.compile(r"_(mean|median|stddev|cv|BigO|RMS)$")  # where no run_type says so
_DOTNET_FIELD = re.compile(r"(?i)(Nanoseconds|Operations|LaunchIndex)$|(Statistics|Memory)\.")


def read_harness(document: Any, source: Source) -> Table | None:
    """None for other JSON, and where the user asks for fields that the records hold."""
    if isinstance(document, list) and document and all(map(_is_result, document)):
        titles = [f"result {number}" for number in range(1, len(document) + 1)]
        document = document[choose_part(titles, source.reading.sheet, "benchmark result")]
        source = replace(source, reading=replace(source.reading, sheet=None))
    if not isinstance(document, dict):
        return None
    if "HostEnvironmentInfo" in document and source.reading.sheet is None:
        return _read_dotnet(document.get("Benchmarks"), source)
    records = document.get("benchmarks")
    if not isinstance(records, list) or not records:
        return None

    def all_have(*keys: str) -> bool:
        return all(isinstance(own, dict) and not own.keys().isdisjoint(keys) for own in records)

    if all_have("time_unit", "run_type") and any(CLOCKS[0] in own for own in records):
        return read_google(records, source)
    if source.reading.sheet is not None or any(map(_is_field, source.asked)):
        return None
    if all_have("runs") and all(isinstance(own["runs"], list) for own in records):
        return _read_pyperf(document, source) if "version" in document else None
    if all_have("stats") and all(isinstance(own["stats"], dict) for own in records):
        lacking = [
            own for own in records if "rounds" in own["stats"] and "data" not in own["stats"]
        ]
        if lacking:
            raise InputError(
                f"the pytest-benchmark result has no timings of {lacking[0].get('name')!r}, only "
                "their statistics",
                "save it with --benchmark-save-data or --benchmark-json",
            )
    return None


def _is_result(document: Any) -> bool:
    is_known = isinstance(document, dict) and not {"version", "context"}.isdisjoint(document)
    return is_known and isinstance(document.get("benchmarks"), list)


def _is_field(name: str) -> bool:
    return name.startswith(("stats.", "params.", "extra_info.", "metadata."))


def _read_pyperf(suite: Record, source: Source) -> Table:
    """What all benchmarks share is in the suite's metadata. Warm-ups lie apart from the values."""
    samples, units = [], set()
    for number, benchmark in enumerate(suite["benchmarks"], 1):
        try:
            about = suite.get("metadata", {}) | benchmark.get("metadata", {})
            values = [value for run in benchmark["runs"] for value in run.get("values", ())]
        except (TypeError, AttributeError):
            raise cut_short("pyperf result", f"benchmark {number} has no list of runs") from None
        name, unit = str(about.get("name", number)), str(about.get("unit", "second"))
        if not values or not all(type(value) in (int, float) for value in values):
            cause = f"the pyperf result has no timings of {name!r}"
            raise InputError(cause, "run it again, and let it finish")
        if unit == "second" and (wanted := source.reading.time_unit):
            values, unit = [converted(value, "s", wanted) for value in values], wanted
        samples.append((name, values))
        units.add(unit)
    source.notes.append(
        f"pyperf's values were read without warm-ups; unit: {listed(sorted(units))}."
    )
    return side_by_side(samples, source)


def _read_dotnet(records: Any, source: Source) -> Table | None:
    """Its measurements include warm-ups and overheads, while its statistics keep the results."""
    if not isinstance(records, list) or any(map(_DOTNET_FIELD.match, source.asked)):
        return None
    unit, samples = source.reading.time_unit or "ns", []
    for number, own in enumerate(records, 1):
        statistics = own.get("Statistics") if isinstance(own, dict) else None
        values = statistics.get("OriginalValues") if isinstance(statistics, dict) else None
        if isinstance(values, list) and values:
            name = str(own.get("FullName") or own.get("Method") or number)
            samples.append((name, [_timing(value, "ns", unit, ".") for value in values]))
    if not samples:
        remedy = "export it with --exporters fulljson, or pick a path with --sheet"
        raise InputError("the BenchmarkDotNet result has no OriginalValues", remedy)
    if lacking := len(records) - len(samples):
        source.notes.append(f"{counted(lacking, 'benchmark')} skipped, for lack of timings.")
    source.notes.append(
        f"BenchmarkDotNet's results were read, in {unit}. By default it removes high outliers."
    )
    return side_by_side(samples, source)


def read_google(records: list[Record], source: Source) -> Table:
    """A column of each benchmark's repetitions; or their records, if fields are asked for."""
    timed = [own for own in records if _is_repetition(own)]
    if not timed:
        remedy = "run it again without --benchmark_report_aggregates_only"
        raise InputError(f"the {GOOGLE} has no timings, only aggregates or errors", remedy)
    units = {str(own.get("time_unit")) for own in timed}
    if not units <= TIME_UNITS.keys() or not all("name" in own for own in timed):
        raise cut_short(GOOGLE, "a record lacks its name or a known time_unit")
    unit = source.reading.time_unit or (min(units) if len(units) == 1 else "s")
    decimal = decimal_of([[own.get(clock) for clock in CLOCKS] for own in timed], source.reading)
    timed = [_in_unit(own, unit, decimal) for own in timed]
    if left_out := len(records) - len(timed):
        source.notes.append(f"{counted(left_out, 'record')} of aggregates or errors skipped.")
    wanted = source.reading.sheet
    if wanted == "benchmarks" or any(name in timed[0] for name in source.asked):
        source.notes.append(f"The times are in {unit}; --time-unit changes that.")
        frame = pd.DataFrame(timed, dtype=object)
        aside = tuple(name for name in frame if name != CLOCKS[0])
        groups = ("name",) * (frame["name"].nunique() > 1)
        return table_of_format(frame, source, Roles(groups=groups, aside=aside), records=timed)
    clock = CLOCKS[choose_part(CLOCKS, wanted or CLOCKS[0], "clock")]
    samples = defaultdict(list)
    for own in timed:
        samples[str(own["name"]), str(own.get("family_index"))].append(own.get(clock))
    if max(map(len, samples.values())) == 1:
        remedy = "run it with --benchmark_repetitions=30"
        raise InputError(f"the {GOOGLE} has one timing of each benchmark", remedy)
    source.notes.append(
        f"Each benchmark's {clock} was read, in {unit}; --sheet and --time-unit change that."
    )
    return side_by_side([(name, values) for (name, _), values in samples.items()], source)


def _is_repetition(record: Record) -> bool:
    if record.get("error_occurred") or record.get("skipped"):
        return False
    if "run_type" in record:
        return str(record["run_type"]).lower() != "aggregate"
    return not _AGGREGATE.search(str(record.get("name")))


def _in_unit(record: Record, unit: str, decimal: str | None) -> Record:
    clocks = (clock for clock in CLOCKS if clock in record)
    times = {own: _timing(record[own], record["time_unit"], unit, decimal) for own in clocks}
    return record | times | {"time_unit": unit}


def _timing(cell: Any, unit: str, wanted: str, decimal: str | None) -> Any:
    """A cell that is no number is left for the column's reader to name."""
    if (number := read_number(cell)) is None:
        return cell
    value = number.value(decimal or ".")
    if value is None or (decimal is None and "," in str(cell)):
        cause = f"the decimal mark of the timing {cell!r:.40} is in doubt"
        raise InputError(cause, "say which with --decimal . or --decimal ,")
    return converted(value, unit, wanted)


def side_by_side(samples: list[tuple[str, list[Any]]], source: Source) -> Table:
    """A column for each benchmark, as long as it is."""
    heights = [len(values) for _, values in samples]
    check_limit(len(heights) * max(heights), MOST_SHEET_CELLS, "cells of benchmarks")
    copies = Counter(name for name, _ in samples)
    columns = {
        name if copies[name] == 1 else f"{name} ({place})": pd.Series(values, dtype=object)
        for place, (name, values) in enumerate(samples, 1)
    }
    return table_of_format(pd.DataFrame(columns), source, Roles(), heights=heights)
