"""Logs of key=value pairs, as logfmt has them: a row for each line, and a column for each key."""

import json
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from ..cells.numbers import read_number
from ..cells.rows import is_comment
from ..layout.assembly import decimal_of
from ..reading import (
    MOST_COLUMNS,
    MOST_LINES,
    MOST_SHEET_CELLS,
    check_limit,
    cut_short,
    say_rows,
)
from ..sources import Source
from ..table import Layout, NonData, Origin, Table

KIND = "log"
_KEY = r"[^\W\d][\w./-]*"
_PAIR = re.compile(
    rf'(?<![^\s,;])({_KEY})=("(?:[^"\\]|\\.)*"|\'[^\']*\'|\S*?)(?=[,;]?(?:\s|$)|[,;]{_KEY}=)'
)
_STAMP = re.compile(
    r"\s*\[?((?:\d{4}[-/]\d\d[-/]\d\d[ T]|[A-Z][a-z]{2} +\d\d? )?\d\d:\d\d:\d\d(?:[.,]\d+)?"
    r"(?:Z| ?[-+]\d\d:?\d\d)?)\]?(?=\s|$)"
)


def matches(source: Source) -> bool:
    """Most lines have pairs, also at the end, since settings above a table look the same."""
    if source.reading.delimiter or source.reading.header is not None or b"=" not in source.opening:
        return False
    ends = source.opening.splitlines()[:200], source.text[-20_000:].splitlines()[-50:]
    for raw in ends:
        lines = [line[:2000].decode(errors="ignore") for line in raw if line.strip()]
        lines = [line for line in lines if not is_comment(line)]
        if 2 * sum(map(_is_entry, lines)) <= len(lines):
            return False
    return True


def _is_entry(line: str) -> bool:
    """In a table whose cells hold pairs, separators or numbers come before them."""
    before, *pairs = _PAIR.split(line[stamp.end() :] if (stamp := _STAMP.match(line)) else line)
    are_numbers = [bool(read_number(word)) for word in before.split()]
    is_sentence = are_numbers[1:3] == [False, False] and len(pairs) > 3  # "64 bytes from …"
    is_table = re.search(r"[;\t|]|,(?! )", before) or (any(are_numbers[:1]) and not is_sentence)
    return bool(pairs) and not is_table and sum(are_numbers) <= len(pairs) // 3


def read(source: Source) -> Table:
    source.refuse_sheet()
    *lines, last = source.lines(MOST_LINES, "a log")
    lines += [last] if last.strip() else []
    entries = [{} if is_comment(line) else _entry(line) for line in lines]
    keys = Counter(key for entry in entries for key in entry)
    filled = [entry for entry in entries if entry]
    usual = {key for key, count in keys.items() if count >= len(filled) - 1}
    is_footer = not any(entries[-2:])
    if last.strip() and not is_footer and (not usual <= entries[-1].keys() or last.count('"') % 2):
        raise cut_short(KIND, f"line {len(lines)} is unfinished")
    check_limit(len(keys), MOST_COLUMNS, "keys in a log")
    check_limit(len(keys) * len(lines), MOST_SHEET_CELLS, "cells in a log")
    rows = [[entry.get(key) for key in keys] for entry in entries]
    others = [at for at, entry in enumerate(entries) if not entry and lines[at].strip()]
    for at in others:
        rows[at][0] = lines[at]
    if others:
        said = say_rows([at + 1 for at in others]).capitalize()
        source.notes.append(f"{said} skipped, for lack of any key=value.")
    non_data = NonData(np.flatnonzero([not line.strip() for line in lines]), others)
    origin = Origin(delimiter=" ", decimal=decimal_of(rows, source.reading))
    reading = replace(source.reading, keep_totals=True)
    cells = pd.DataFrame(rows, dtype=object)
    return Table(cells, Layout(0, None, [*keys]), non_data, origin, reading, source.notes)


def _entry(line: str) -> dict[str, str]:
    """Any time at the start, and the words that are in no pair, get columns of their own."""
    stamp = _STAMP.match(line)
    *parts, rest = _PAIR.split(line[stamp.end() if stamp else 0 :])
    if not parts:
        return {}
    words = " ".join([*parts[::3], rest]).replace(" , ", " ").strip(" \t,;").split()
    pairs = [("timestamp", stamp[1])] if stamp else []
    pairs += [("text", " ".join(words))] if words else []
    entry: dict[str, str] = {}
    for key, value in [*pairs, *zip(parts[1::3], map(_unquoted, parts[2::3]), strict=True)]:
        while key in entry:
            key += "_"
        entry[key] = value
    return entry


def _unquoted(value: str) -> str:
    if len(value) < 2 or value[0] != value[-1] or value[0] not in "\"'":
        return value
    with suppress(ValueError):
        return json.loads(value).encode(errors="backslashreplace").decode()
    return value[1:-1]
