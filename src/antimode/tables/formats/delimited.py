"""CSV, TSV, Markdown, aligned text and plain lists."""

import re
from contextlib import suppress
from functools import cache

import numpy as np

from ...base.errors import InputError
from ..cells.rows import later_part
from ..layout.choice import read_block
from ..layout.delimiters import NO_DELIMITER, SPACES, guess_delimiter
from ..layout.grids import Grid
from ..layout.text_rows import TextRows
from ..reading import Reading
from ..sources import Source
from ..table import Table
from .delimited_cells import ALIGNED, first_lines, read_text

NAMED = {"tab": "\t", "\\t": "\t", "space": SPACES, ALIGNED: SPACES, "none": NO_DELIMITER}
_SEP_LINE = re.compile(rb'\A"?sep=(.)"?(?=[\r\n])')
_NUMBER = re.compile(r"(?<![\w.:/-])[-+]?\d[\d.]*(?:[eE][-+]?\d+)?(?![\w:/-])")


def matches(source: Source) -> bool:
    """Any text may be a table, so this format is tried last."""
    return True


def read(source: Source) -> Table:
    data, reading = source.text, source.reading
    path = source.path if data is source.data else None
    given = NAMED.get(reading.delimiter or "", reading.delimiter)
    if given is not None and (len(given.encode()) != 1 or given in '"\r\n'):
        raise InputError(
            f"--delimiter {given!r} won't do", "give one character, tab, space, aligned or none"
        )
    if hint := _SEP_LINE.match(data):
        data, given, path = data[hint.end() :], given or hint[1].decode(), None
    lines, comments = first_lines(data)
    said: list[str] = []
    delimiter = given or _delimiter_of_numbers(lines, comments, reading, said)
    rows = cache(lambda: TextRows.of(data, delimiter))

    def read_rows(start: int, stop: int | None, reading: Reading, notes: list[str]) -> Table:
        if not start and stop is None:
            return read_text(data, path, delimiter, reading, notes + said)
        part = b"\n" * start + rows().between(start, stop)
        own = given or guess_delimiter(*first_lines(part), reading, notes)
        return read_text(part, None, own, reading, notes)

    opening = TextRows.of("".join(lines).encode(), delimiter)
    grid = Grid(opening, rows, read_rows, delimiter)
    return read_block(grid, reading, source.notes, source.asked)


def _delimiter_of_numbers(
    lines: list[str], comments: int, reading: Reading, notes: list[str]
) -> str:
    """Settings may outnumber the lines of data, but they hold fewer of the file's numbers."""
    counts = np.array([len(_NUMBER.findall(line[:500])) for line in lines[comments:]], int)
    if counts.any():
        rich = np.flatnonzero(counts > 0.6 * np.median(np.repeat(counts, counts)))
        later = later_part(range(len(counts)))
        is_block = len(rich) > 3 and rich[-1] - rich[0] < 2 * len(rich)
        if is_block and np.isin(later, rich).mean() < 0.7:
            with suppress(InputError):
                own = lines[comments + max(0, rich[0] - 1) : comments + rich[-1] + 1]
                return guess_delimiter(own, 0, reading, notes)
    return guess_delimiter(lines, comments, reading, notes)
