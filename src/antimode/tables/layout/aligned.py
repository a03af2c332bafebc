"""Text whose columns are told by their position, so that a cell may be blank or hold spaces."""

import csv
import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...base.arrays import Bools
from ...base.errors import InputError
from ..cells.kinds import VALUES, Kind, kind_of
from ..cells.rows import COMMENT_MARK, Rows, has_value, is_comment, is_remark, is_rule, spaced
from ..reading import Reading
from ..table import Layout
from .delimiters import SPACES, split_each
from .header import LOOKED_AT, find_layout
from .row_names import are_labels
from .summaries import end_of_data, summary_word


@dataclass
class _Field:
    start: int
    stop: int
    is_named: bool
    is_filled: bool
    has_values: bool  # in most rows

    def distance(self, other: "_Field") -> int:
        return max(other.start - self.stop, self.start - other.stop)


def words_are_cells(lines: list[str], layout: Layout) -> bool:
    """Whether each row, and the line above them, has a word for each column."""
    above = [line for line in lines[: layout.first] if line.strip() and not is_comment(line)]
    body = _body(lines, layout.first)
    if layout.is_short or (above and body and _skips_labels(above[-1], body)):
        return False
    return all(len(row) == len(layout.names) for row in split_each([*above[-1:], *body], SPACES))


def _skips_labels(header: str, body: list[str]) -> bool:
    """Whether a header starts past the rows' labels, and may have a name of two words."""
    labels = [line.split()[0] for line in body]
    end = max(line.index(label) + len(label) for line, label in zip(body, labels, strict=True))
    return not header[:end].strip() and bool(re.search(r"\S \S", header)) and are_labels(labels)


def read_aligned(
    lines: list[str], reading: Reading, notes: list[str]
) -> tuple[Rows, Layout] | None:
    """A row for each line, or None if the columns do not line up. A title or note is one cell."""
    lines = [line.rstrip().expandtabs() for line in lines]
    later = _body(lines, 0)
    later = later[len(later) // 2 :]
    is_quoted = any(re.search(r'(^| )"', line) for line in later[:100])
    if not later or is_quoted or max(map(len, lines)) * len(lines) > 2**32:
        return None
    said: list[str] = []
    rough = _fields("", later)
    top = [_to_nearest(line, rough) for line in lines[: 2 * LOOKED_AT]]
    layout = find_layout(top, reading, said, None, is_spaced=True)
    body = _body(lines, layout.first)
    header = "" if layout.header is None else lines[layout.header]
    if is_comment(header):
        header = COMMENT_MARK.sub(lambda mark: " " * len(mark[0]), header, 1)
    fields = _fields(header, body or [""])
    if len(fields) < 2 or (header and not all(field.is_named for field in fields[1:])):
        return None
    cuts = [field.start for field in fields[1:]]
    if any(_is_lump(cell) for line in body for cell in _cut(line, cuts) if " " in cell):
        return None
    rows = [_cut(line, cuts) for line in lines]
    names = _cut(header, cuts)
    if layout.header is not None:
        rows[layout.header] = names
    notes += said
    return rows, replace(layout, names=names, aliases=[])


def _to_nearest(line: str, fields: list[_Field]) -> list[str]:
    """Each phrase in the field that it lies over or next to; each word, if it lies over several."""
    if is_comment(line):
        return [line]

    def gaps(start: int, stop: int) -> list[int]:
        return [max(field.start - stop, start - field.stop) for field in fields]

    cells: list[list[str]] = [[] for _ in fields]
    for phrase in re.finditer(r"\S+( \S+)*", line):
        is_split = sum(gap < 0 for gap in gaps(*phrase.span())) > 1
        for part in re.compile(r"\S+").finditer(line, *phrase.span()) if is_split else [phrase]:
            distances = gaps(*part.span())
            cells[distances.index(min(distances))].append(part[0])
    return [" ".join(words) for words in cells]


def _cut(line: str, cuts: list[int]) -> list[str]:
    if is_comment(line) or any(line[cut - 1 : cut].strip() for cut in cuts):
        return [line]
    return [line[start:stop].strip() for start, stop in pairwise([0, *cuts, None])]


def _is_lump(cell: str) -> bool:
    return kind_of(cell) not in VALUES and all(kind_of(word) in VALUES for word in cell.split())


def split_at_each_space(lines: list[str], layout: Layout) -> Rows | None:
    """For a writer that puts one space between cells, and so two around an empty one."""

    def split(line: str) -> list[str]:
        cells = next(csv.reader([line.rstrip("\r\n")], delimiter=SPACES), [])
        return cells if len(cells) == len(layout.names) else [line.strip()]

    if layout.is_short or any(len(split(line)) == 1 for line in _body(lines, layout.first)):
        return None
    rows = [split(line) for line in lines]
    if layout.header is not None:
        rows[layout.header] = layout.names
    return rows


def ragged_row(lines: list[str], layout: Layout) -> InputError | None:
    """The refusal of the first row with too many or too few cells. The last may be cut off."""
    body, width = _body(lines, layout.first)[:-1], len(layout.names)
    for line, row in zip(body, split_each(body, SPACES), strict=True):
        if len(row) != width:
            return InputError(
                f"row {lines.index(line, layout.first) + 1} has {len(row)} cells where {width} "
                "belong, and the columns do not line up",
                "write NA in blank cells and quote those "
                "with spaces, or fill rows from the left with --delimiter space",
            )
    return None


def _body(lines: list[str], first: int) -> list[str]:
    body = [
        line for line in lines[first:] if line.strip() and not (is_comment(line) or is_rule([line]))
    ]
    return body[: end_of_data(body, _is_footnote)]


def _is_footnote(line: str) -> bool:
    words = line.replace('"', " ").split() or [""]
    return not has_value(words) or is_remark(line) or bool(summary_word(words[0]))


def _inked(lines: list[str]) -> Bools:
    """The positions at which any line has a letter."""
    inked = np.zeros(max(1, *map(len, lines)), bool)
    for start in range(0, len(lines), 20_000):
        letters = np.array(lines[start : start + 20_000], f"U{len(inked)}").view(np.uint32)
        inked |= (letters.reshape(-1, len(inked)) > ord(" ")).any(axis=0)
    return inked


def _fields(header: str, body: list[str]) -> list[_Field]:
    """Stretches of ink, with the words of a name, or of a cell such as "New York", joined."""
    named, filled = _inked([header]), _inked(body)
    size = max(len(named), len(filled))
    sample = spaced(body, 30) if header else []  # only joining needs to know the kinds
    named, filled = (np.pad(inked, (0, size - len(inked))) for inked in (named, filled))

    def stretch(start: int, stop: int) -> _Field:
        kinds = [kind_of(line[start:stop]) for line in sample]
        has_values = sum(kind in VALUES for kind in kinds) > kinds.count(Kind.WORD)
        return _Field(start, stop, any(named[start:stop]), any(filled[start:stop]), has_values)

    edges = np.flatnonzero(np.diff(named | filled, prepend=False, append=False)).reshape(-1, 2)
    fields, index = [stretch(*ends) for ends in edges.tolist()], 0
    while header and index < len(fields):
        field = fields[index]
        if (other := _owner(fields, index)) is None:
            index += 1
            continue
        other.start, other.stop = min(other.start, field.start), max(other.stop, field.stop)
        other.is_named |= field.is_named
        other.is_filled |= field.is_filled
        del fields[index]
    return fields


def _owner(fields: list[_Field], index: int) -> _Field | None:
    """The neighbour that a name without cells, or cells without a name, belong to."""
    field = fields[index]
    if field.is_named and field.is_filled:
        return None
    # A stray word of a name joins the right first, since numbers are aligned there.
    sides = (index + 1, index - 1) if field.is_named else (index - 1, index + 1)
    beside = [fields[side] for side in sides if 0 <= side < len(fields)]
    near = [other for other in beside if field.distance(other) == 1]
    if not field.is_named and index == 0:  # the rows' labels
        return next((other for other in near if not other.is_named), None)
    if not field.is_named and not field.has_values:  # words belong with words
        near = (
            sorted((other for other in beside if not other.has_values), key=field.distance) + near
        )
    return near[0] if near else None
