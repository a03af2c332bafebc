"""Prometheus and OpenMetrics text: each histogram and set of labels is a bucketed sample."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from ...base.errors import InputError
from ...base.roles import Roles
from ...base.wording import counted, listed
from ..layout.assembly import table_of_format
from ..reading import choose_part, cut_short
from ..sources import Source
from ..table import Table

KIND = "Prometheus text"
MOST_LINES = 500_000  # which the parser takes about ten seconds for
SLACK = 0.02  # by which counters that are read one after another may disagree
_SIGNATURE = re.compile(
    rb'\n[ \t"]*(# *TYPE +\S+ +(counter|gauge|histogram|summary|untyped|unknown)\b'
    rb'|[\w:]+_bucket *\{[^\n]*\ble *= *"[^\n]*\}"?[ \t,;]+\d)'
)
_EXEMPLAR = re.compile(r'(?<=\d) # \{(?:[^"}]|"(?:[^"\\]|\\.)*")*\}[^"{}]*$')


class _Sample(NamedTuple):
    name: str
    labels: dict[str, str]
    value: float
    line: int

    def series(self, suffix: str = "") -> str:
        """As PromQL would select it."""
        own = ",".join(
            f'{key}="{text}"' for key, text in sorted(self.labels.items()) if key != "le"
        )
        return self.name.removesuffix(suffix) + (f"{{{own}}}" if own else "")


def matches(source: Source) -> bool:
    return bool(_SIGNATURE.search(source.opening))


def read(source: Source) -> Table:
    lines = source.lines(MOST_LINES, KIND)
    samples = [*_samples(lines)]
    metrics: dict[str, list[_Sample]] = defaultdict(list)
    for sample in samples:
        metrics[sample.name.removesuffix("_bucket") if _is_bucket(sample) else sample.name] += [
            sample
        ]
    _check_whole(samples, lines)
    histograms = [name for name, own in metrics.items() if _is_bucket(own[0])]
    wanted = source.reading.sheet
    if histograms and wanted is None:
        if len(histograms) > 1:
            source.notes.append(f"The file has {listed(histograms)}; --sheet picks one of them.")
        return _histograms([one for name in histograms for one in metrics[name]], source)
    others = [name for name, own in metrics.items() if _is_measurement(own)]
    if not (names := histograms + others):
        cause = f"the {KIND} has no histogram, nor a metric with many sets of labels"
        raise InputError(cause, "record the values in a histogram; a summary keeps too little")
    chosen = metrics[names[choose_part(names, wanted, "metric")]]
    if _is_bucket(chosen[0]):
        return _histograms(chosen, source)
    frame = pd.DataFrame([(own.series(), own.value) for own in chosen])
    labels = _labels(chosen, {"series", chosen[0].name})
    frame = pd.concat([frame.set_axis(["series", chosen[0].name], axis=1), labels], axis=1)
    return table_of_format(frame, source, Roles(aside=("series", *labels)))


def _samples(lines: list[str]) -> Iterator[_Sample]:
    """A line at a time, so that a bad one can be named."""
    from prometheus_client.parser import text_string_to_metric_families as parse

    for number, line in enumerate(lines, 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        try:
            (family,) = parse(_EXEMPLAR.sub("", line.strip()))
            name, labels, value = family.samples[0][:3]
            sample = _Sample(name, labels, float(value), number)
            is_sound = not _is_bucket(sample) or not math.isnan(float(labels["le"]))
        except (ValueError, IndexError, OverflowError):
            is_sound = False
        if not is_sound:
            raise cut_short(KIND, f"line {number} is not a name, its labels and a number")
        yield sample


def _is_bucket(sample: _Sample) -> bool:
    return sample.name.endswith("_bucket") and "le" in sample.labels


def _is_measurement(samples: list[_Sample]) -> bool:
    """A gauge or counter of many things, such as each host's load, and no part of a summary."""
    is_part = re.search(r"_(g?sum|g?count|created|bucket)$", samples[0].name)
    return len(samples) > 1 and not is_part and "quantile" not in samples[0].labels


def _check_whole(samples: list[_Sample], lines: list[str]) -> None:
    """The parser takes any start of a file for the whole."""
    totals = {
        own.series(own.name[own.name.rfind("_") :]): own
        for own in samples
        if own.name.endswith(("_count", "_gcount"))
    }
    buckets: dict[str, dict[float, float]] = defaultdict(dict)
    for own in filter(_is_bucket, samples):
        series, edge = own.series("_bucket"), float(own.labels["le"])
        if edge in buckets[series]:
            raise InputError(f"line {own.line} repeats a bucket of {series}", "give one scrape")
        buckets[series][edge] = own.value
    for series, counts in buckets.items():
        if math.inf not in counts:
            raise cut_short(KIND, f'{series} has no bucket le="+Inf"')
        most = max(*counts.values(), totals[series].value if series in totals else 0)
        least = min(counts[math.inf], totals[series].value if series in totals else math.inf)
        if least < (1 - SLACK) * most:
            raise cut_short(
                KIND, f"{series} counts {most:.0f} values in one line, but {least:.0f} in all"
            )
    last = lines[-1].strip()
    is_checked = any(totals[s].line == len(lines) for s in totals.keys() & buckets.keys())
    if last and last != "# EOF" and not is_checked:
        raise cut_short(KIND, "its last line has no line feed")


def _histograms(samples: list[_Sample], source: Source) -> Table:
    rows = [(own.series("_bucket"), float(own.labels["le"]), own.value) for own in samples]
    frame = pd.DataFrame(rows, columns=["series", "le", "count"])
    frame["metric"] = [own.name.removesuffix("_bucket") for own in samples]
    labels = _labels(samples, set(frame))
    frame = pd.concat([frame, labels], axis=1)
    order = pd.DataFrame({"series": pd.factorize(frame["series"])[0], "le": frame["le"]})
    frame = frame.iloc[order.sort_values(["series", "le"]).index].reset_index(drop=True)
    n_series = frame["series"].nunique()
    whose = counted(n_series, "histogram") if n_series > 1 else f"the histogram {rows[0][0]}"
    source.notes.append(f"The {KIND} was read as the buckets of {whose}.")
    roles = Roles(
        edges="le",
        counts="count",
        groups=("series",) * (n_series > 1),
        kinds=("metric",) * (frame["metric"].nunique() > 1),
        aside=("series", "metric", *labels),
        unordered=("le", "count"),
    )
    return table_of_format(frame, source, roles)


def _labels(samples: list[_Sample], taken: set[Any]) -> pd.DataFrame:
    labels = pd.DataFrame([own.labels for own in samples], dtype=object)
    labels = labels.drop(columns="le", errors="ignore")
    return labels.rename(columns=lambda name: f"{name} (label)" if name in taken else name)
