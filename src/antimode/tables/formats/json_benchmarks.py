"""Lists of benchmarks, as hyperfine, JMH and pytest-benchmark write them: each is a column."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..reading import MOST_SHEET_CELLS, check_limit

# Where each tool keeps its samples. Other lists count only in records too few to be a sample.
KNOWN = ("times", "primaryMetric.rawData", "primaryMetric.rawDataHistogram", "stats.data")
NAMES = ("command", "benchmark", "name", "fullname", "label", "title", "key", "id")
FEW = 10


class Benchmarks(NamedTuple):
    path: str  # of the samples within each record
    samples: dict[str, list[Any]]  # by the benchmarks' names
    unordered: tuple[str, ...]  # those that were histograms


def benchmark_samples(records: list[Any]) -> Benchmarks | None:
    is_named = all(isinstance(r, dict) and any(key in r for key in NAMES) for r in records)
    if not is_named:
        return None
    lists = [dict(_lists(record, "", len(records) < FEW)) for record in records]
    if not all(lists):
        return None

    def best(found: dict[str, list[Any]]) -> str:
        return max(found, key=lambda path: (path in KNOWN, len(set(found[path]))))

    paths = dict(zip(_names(records), map(best, lists), strict=True))
    samples = {name: found[path] for (name, path), found in zip(paths.items(), lists, strict=True)}
    unordered = tuple(name for name, path in paths.items() if path.endswith("Histogram"))
    return Benchmarks(best(lists[0]), samples, unordered)


def _lists(record: dict[str, Any], above: str, takes_any: bool) -> Iterator[tuple[str, list[Any]]]:
    for key, part in record.items():
        path = above + key
        if isinstance(part, dict) and above.count(".") < 2:
            yield from _lists(part, f"{path}.", takes_any)
        elif isinstance(part, list) and (takes_any or path in KNOWN):
            values = _flat(part)
            is_histogram = key.endswith("Histogram")
            texts = (str,) if path in KNOWN and not is_histogram else ()  # such as "NaN"
            if values and all(type(value) in (int, float, type(None), *texts) for value in values):
                yield path, _repeated(values) if is_histogram else values


def _flat(items: list[Any]) -> list[Any]:
    for _ in range(4):
        if items and all(isinstance(item, list) for item in items):
            items = [cell for item in items for cell in item]
    return items


def _repeated(values: list[Any]) -> list[Any]:
    """From a value and its count, in turns."""
    pairs = [(v, max(0, int(n or 0))) for v, n in zip(values[::2], values[1::2], strict=False)]
    check_limit(sum(count for _, count in pairs), MOST_SHEET_CELLS, "values in a histogram")
    return [value for value, count in pairs for _ in range(count)]


def _names(records: list[dict[str, Any]]) -> list[str]:
    """Benchmarks that share a name are told apart by their parameters, mode, or place."""
    names = [next(str(record[key]) for key in NAMES if key in record) for record in records]

    def parameters(record: dict[str, Any]) -> str:
        given = record.get("params") or record.get("parameters")
        return ", ".join(f"{k}={v}" for k, v in given.items()) if isinstance(given, dict) else ""

    modes = [str(record.get("mode", "")) for record in records]
    for extras in (map(parameters, records), modes, range(1, len(names) + 1)):
        copies = Counter(names)
        pairs = zip(names, extras, strict=True)
        names = [
            f"{name} ({extra})" if extra and copies[name] > 1 else name for name, extra in pairs
        ]
    return names
