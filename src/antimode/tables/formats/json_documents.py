"""JSON and JSON lines: finding the table, wherever in the document it is."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ...base.errors import InputError
from ...base.roles import Roles
from ..cells.kinds import VALUES, Kind, kind_of
from ..cells.rows import spaced
from ..layout.assembly import table_from_frame
from ..reading import MOST_BYTES, MOST_COLUMNS, Reading, check_limit, cut_short, find_part, say_part
from ..sources import OPENING_BYTES, Source
from ..table import Table
from .criterion import read_criterion
from .harnesses import read_harness
from .json_benchmarks import benchmark_samples

ROOT = "."
DEEPEST = 6  # levels searched
_COMMENTS = rb"((?:\s*+(?:#|//)[^\n]*+\n)*+)"
_SURE = re.compile(_COMMENTS + rb'\s*(\{\s*["}]|\[\s*[\[{"]|\[\s*(null|[-0-9.eE+\s]+)\s*,)')
_TITLED = re.compile(rb'((?:(?![ \t]*[\[{])[^\n]*+\n){1,50}+)(?=\s*(?:\[\s*)?\{\s*")')
_SURROGATE = re.compile(rb"(?i)\\ud[89ab]..(?!\\ud[c-f])|(?<!\\ud[89ab]..)\\ud[c-f]")  # a lone one
_BINS = re.compile(r"(^|\.)(bins|histogram)$")  # as fio names its latencies' counts
Columns = dict[str, list[Any]]


def matches(source: Source) -> bool:
    """A table of text may open with a bracket too, so in doubt the whole must parse."""
    text = source.text
    if _SURE.match(text):
        return True
    titled = _TITLED.match(text, 0, OPENING_BYTES)
    rest = text[titled.end() :] if titled else text
    return bool(re.match(rb"\s*[\[{]", rest) and not _parse(rest)[1])


def _parse(data: bytes) -> tuple[Any, int]:
    """The document, or a list of one for each line; and the first line that is no JSON, or 0."""
    text = data.decode()
    try:
        return json.loads(text), 0
    except (ValueError, RecursionError) as error:
        stopped = getattr(error, "lineno", 1)
    records = []
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        try:
            records += [json.loads(line)] if line.strip() else []
        except (ValueError, RecursionError):
            return None, max(number, stopped)
    return records, 0


@dataclass(frozen=True)
class _Found:
    """A table, with the fields of its nested cells in `inner`, and its `records` as they were."""

    columns: Columns
    inner: Columns = field(default_factory=dict)
    records: list[dict[str, Any]] = field(default_factory=list)
    note: str | None = None
    unordered: tuple[str, ...] = ()

    @property
    def size(self) -> tuple[float, float]:
        """About how many numbers the fullest column has, and how many plain cells."""
        sizes = [(0.0, 0.0)]
        for cells in [*self.columns.values(), *self.inner.values()][:200]:
            some = spaced(cells, 50)
            plain = [cell for cell in some if not isinstance(cell, dict | list)]
            numbers = sum(kind_of(cell) is Kind.NUMBER for cell in plain)
            sizes.append((len(cells) * numbers / max(1, len(some)), len(cells) * bool(plain)))
        return max(sizes)


def read(source: Source) -> Table:
    text, reading, notes = source.text, source.reading, source.notes
    if (sure := _SURE.match(text) or _TITLED.match(text, 0, OPENING_BYTES)) and sure[1]:
        notes.append("The titles or comments above the JSON were skipped.")
        text = b"\n" * sure[1].count(b"\n") + text[sure.end(1) :]
    document, bad_line = _parse(text)
    if bad_line:
        if not text.rstrip().endswith((b"}", b"]")) or text.count(b"{") > text.count(b"}"):
            raise cut_short("JSON", f"line {bad_line} is not valid")
        raise InputError(f"line {bad_line} is not valid JSON", "correct or remove it")
    written, document = document, _encodable(document) if _SURROGATE.search(text) else document
    if table := read_harness(document, source) or read_criterion(document, source):
        return table
    tables = dict(_tables(document, ROOT, reading, 0))
    if not tables:
        raise InputError("the JSON holds no list of values", "give a file with one")
    if reading.sheet is None:
        sizes = {path: table.size for path, table in tables.items()}
        path = max(sizes, key=lambda path: max(sizes[path][0], sizes[path][1] / 100))
        if path != ROOT:
            rivals = [other for other in tables if other == path or sizes[other][1] > 1]
            notes += say_part(rivals, path, "Path") or [f"The JSON was read at {path!r}."]
    else:
        path = find_part(list(tables), reading.sheet, "path")
    found = tables[path]
    notes += [found.note] if found.note else []
    columns = found.columns | found.inner
    heights = [len(cells) for cells in columns.values()]
    check_limit(8 * len(heights) * max(heights, default=0), MOST_BYTES, "unpacked bytes")
    frame = pd.DataFrame({name: pd.Series(cells, dtype=object) for name, cells in columns.items()})
    n_inner = len(columns) - len(found.columns)
    # A list of records at the top is written back as it was, lone surrogates and all.
    is_root = written is not document and path == ROOT and len(found.records) == len(written)
    is_root = is_root and all(isinstance(record, dict) for record in written)
    known = {"records": written if is_root else found.records, "n_inner": n_inner}
    if found.unordered:
        notes.append("JMH's histograms keep no order, so the rows of their columns have none.")
    roles = Roles(unordered=found.unordered)
    if _BINS.search(path) and [*columns] == ["value", "index"] and _are_row_keys(columns["index"]):
        notes.append(
            "Its keys were read as values, each with its count; -c value tests the counts."
        )
        roles = Roles(x="index", counts="value")
    return table_from_frame(frame, source, heights=heights, roles=roles, **known)


def _encodable(node: Any) -> Any:
    """JSON may hold half of a surrogate pair, which is no letter. It is spelt out."""
    text = json.dumps(node, ensure_ascii=False)
    return json.loads(re.sub("[\ud800-\udfff]", lambda half: rf"\\u{ord(half[0]):x}", text))


def _tables(node: Any, path: str, reading: Reading, depth: int) -> Iterator[tuple[str, _Found]]:
    """Each way to read a part of the document as a table, by its path."""

    def below(key: str) -> str:
        return key if path == ROOT else f"{path}.{key}"

    if depth > DEEPEST or not node or not isinstance(node, dict | list):
        return
    if isinstance(node, list):
        if found := benchmark_samples(node):
            yield below(found.path), _Found(found.samples, unordered=found.unordered)
        yield path, _from_list(node)
        if len(node) == 1 and isinstance(node[0], dict):  # a lone record may wrap the table
            yield from _tables(node[0], below("0"), reading, depth + 1)
    elif table := _from_split(node) or _from_keyed(node, reading.orient):
        yield path, table
    else:
        lists = {key: cells for key, cells in node.items() if _is_column(cells)}
        if lists:
            yield path, _Found(lists, note=_say_left_out(node, lists))
        elif not any(isinstance(cell, dict | list) for cell in node.values()):
            is_series = len(node) > 1 and (_are_row_keys(node) or len(node) >= 10)
            series = _with_index(_Found({"value": [*node.values()]}), [*node])
            yield path, series if is_series else _from_list([node])
        for key, part in [*node.items()][:1000]:
            if key not in lists:
                yield from _tables(part, below(key), reading, depth + 1)


def _is_column(cells: Any) -> bool:
    return isinstance(cells, list) and any(
        not isinstance(cell, dict | list | None) for cell in spaced(cells, 1000)
    )


def _say_left_out(node: dict[str, Any], lists: Columns) -> str | None:
    parts = [
        key for key, part in node.items() if key not in lists and isinstance(part, list) and part
    ]
    return (
        f"The lists at the top were read; --sheet {parts[0]!r} reads that one." if parts else None
    )


def _from_list(items: list[Any]) -> _Found:
    """Of records, of rows, whose first may be the names, or of values."""
    if all(isinstance(item, list) for item in spaced(items, 50)) and len(items) > 1:
        is_header = all(isinstance(cell, str) and kind_of(cell) is Kind.WORD for cell in items[0])
        if is_header and any(kind_of(cell) in VALUES for cell in items[-1] or ()):
            return _from_rows(items[0], items[1:])
    if len(items) == 1 and _is_column(items[0]):
        return _from_list(items[0])
    are_records = any(isinstance(item, dict) for item in items)
    rows = [item if isinstance(item, dict) else _numbered(item) for item in items]
    columns = _by_column(rows)
    return _Found(columns, _inner_fields(columns, 0), rows if are_records else [])


def _numbered(item: Any) -> dict[str, Any]:
    cells = item if isinstance(item, list) else [] if item is None else [item]
    return {f"column {number}": cell for number, cell in enumerate(cells, 1)}


def _by_column(rows: list[dict[str, Any]]) -> Columns:
    names = dict.fromkeys(name for row in rows for name in row)
    check_limit(len(names), MOST_COLUMNS, "columns")
    check_limit(8 * len(names) * len(rows), MOST_BYTES, "unpacked bytes")
    return {name: [row.get(name) for row in rows] for name in names}


def _inner_fields(columns: Columns, depth: int) -> Columns:
    inner: Columns = {}
    for name, cells in columns.items():
        if depth < DEEPEST and any(isinstance(cell, dict) for cell in cells):
            fields = _by_column([cell if isinstance(cell, dict) else {} for cell in cells])
            fields |= _inner_fields(fields, depth + 1)
            inner |= {f"{name}.{key}": cells for key, cells in fields.items()}
    return {name: cells for name, cells in inner.items() if name not in columns}


def _from_rows(names: list[Any], rows: list[Any]) -> _Found:
    names = [" ".join(map(str, name)) if isinstance(name, list) else str(name) for name in names]
    if len(set(names)) < len(names):
        names = [f"{name} (column {number})" for number, name in enumerate(names, 1)]
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) > len(names):
            raise InputError(f"row {number} of the JSON does not match its names", "correct it")
    return _from_list([dict(zip(names, row, strict=False)) for row in rows])


def _from_split(node: dict[str, Any]) -> _Found | None:
    """Names and rows apart, as pandas and many services write them."""
    rows = next((node[key] for key in ("data", "rows", "values") if key in node), None)
    if not isinstance(rows, list) or not rows:
        return None
    names = node.get("columns")
    if isinstance(names, list) and isinstance(rows[0], list):
        found = _from_rows([n.get("name", n) if isinstance(n, dict) else n for n in names], rows)
    elif "name" in node and set(node) <= {"name", "index", "data"}:
        found = _Found({"value" if node["name"] is None else str(node["name"]): rows})
    else:
        return None
    index = node.get("index")
    if isinstance(index, list) and len(index) == len(rows):
        return _with_index(found, index)
    return found


def _from_keyed(node: dict[str, Any], orient: str | None) -> _Found | None:
    """Objects within an object: columns of rows, or rows of columns."""
    parts = list(node.values())
    if not all(isinstance(part, dict) and part for part in parts):
        return None
    keys = list(dict.fromkeys(key for part in parts for key in part))
    nested = sum(isinstance(cell, dict | list) for cell in parts[0].values())
    if nested == len(parts[0]) or 2 * sum(map(len, parts)) <= len(keys) * len(parts) > len(keys):
        return None
    # Rows are numbered or dated, or else outnumber the columns.
    odds = _are_row_keys(node) - _are_row_keys(keys)
    guess = "index" if (odds or len(node) - len(keys)) > 0 else "columns"
    guessed = f"The JSON's outer keys were taken for its {guess}; --orient changes that."
    note = None if orient or odds else guessed
    if (orient or guess) == "index":
        found = _with_index(_from_list(parts), list(node))
    else:
        columns = {name: [part.get(key) for key in keys] for name, part in node.items()}
        found = _with_index(_Found(columns), keys)
    return _Found(found.columns, found.inner, note=note)


def _are_row_keys(keys: Any) -> bool:
    """A few numbers may as well name columns."""
    return len(keys) >= 10 and all(kind_of(key) in VALUES for key in spaced(list(keys), 50))


def _with_index(found: _Found, index: list[Any]) -> _Found:
    """An index that only numbers the rows from 0 is no column."""
    if "index" in found.columns or all(str(key) == str(row) for row, key in enumerate(index)):
        return _Found(found.columns, found.inner)
    return _Found(found.columns | {"index": index}, found.inner)
