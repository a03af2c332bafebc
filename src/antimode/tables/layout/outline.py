"""What each row is when seen alone, for telling a file's blocks apart."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache, cached_property, partial
from typing import Any

from ..cells.kinds import VALUES, Kind, cell_text, is_stand_in, is_unit, kind_of
from ..cells.numbers import tidy
from ..cells.rows import LONE_MARK, filled_width, is_comment, is_rule, marks_section
from .lone_cells import with_own_separators
from .profile import MOST_JUDGED

LEAST_PLATE_WIDTH = 6  # a 24-well plate has so many columns; fewer may count up by chance
_ROW_LETTER = re.compile("[A-P]")
_NINES = str.maketrans("012345678", "9" * 9)
_MARK_AND_WORD = re.compile(rf"\s*(?:{LONE_MARK}|#[^\W\d]+(?:[ :=;]|$))")


class Role(Enum):
    EMPTY = auto()
    COMMENT = auto()
    WORDS = auto()  # a title, names, or a row of data whose values are missing
    COLUMN_NUMBERS = auto()  # as above a plate
    SETTING = auto()  # has a value, but is not laid out like the rows beside it
    VALUES = auto()


@dataclass(frozen=True)
class Line:
    """`values` and `words` are the columns that hold such, and `width` counts its cells."""

    at: int
    role: Role
    cells: list[Any]
    width: int = 0
    values: frozenset[int] = frozenset()
    words: frozenset[int] = frozenset()

    @property
    def is_labelled(self) -> bool:
        return min(self.words, default=self.width) < min(self.values, default=self.width)

    @cached_property
    def text(self) -> str:
        return " ".join(filter(None, map(cell_text, self.cells[:MOST_JUDGED])))

    @property
    def is_keyed(self) -> bool:
        """Whether its label ends as that of "Gain: 2" does."""
        label = [c for c in self.words if c < min(self.values, default=0)]
        return bool(label) and cell_text(self.cells[max(label)]).endswith((":", "="))

    @property
    def is_marker(self) -> bool:
        return self.role is Role.WORDS and marks_section(self.text)

    def displaces(self, others: Sequence["Line"]) -> bool:
        """Whether it has a label where all the others have their first value."""
        return self.is_labelled and all(
            not other.is_labelled and min(other.values) in self.words for other in others
        )

    def as_setting(self) -> "Line":
        return replace(self, role=Role.SETTING)


def outline(
    rows: Mapping[int, list[Any]], missing: Sequence[str], *, is_padded: bool
) -> list[Line]:
    """Rules and wholly missing rows tell nothing, and are left out.

    In a sheet all rows are `is_padded` to one length, so only their filled cells count.
    """
    rows = rows if is_padded else with_own_separators(rows, missing)
    lines = _lines(rows, missing, is_padded)
    symbols = _symbols(lines)
    return _lines(rows, [*missing, *symbols], is_padded) if symbols else lines


def _lines(rows: Mapping[int, list[Any]], missing: Sequence[str], is_padded: bool) -> list[Line]:
    by_form = cache(partial(_kind, missing=missing))

    def kind(cell: Any) -> Kind:
        if type(cell) is float and cell == cell:
            return Kind.NUMBER
        # Numbers that differ only in their digits are of one kind. Clocks and errors may not be.
        is_plain = isinstance(cell, str) and ":" not in cell and "#" not in cell
        return by_form(cell.translate(_NINES) if is_plain and cell not in missing else cell)

    lines = []
    for at, cells in rows.items():
        kinds = [*map(kind, cells[:MOST_JUDGED])]
        values = frozenset(c for c, own in enumerate(kinds) if own in VALUES)
        words = frozenset(c for c, own in enumerate(kinds) if own is Kind.WORD)
        if role := _role(cells, values, words, rows.get(at + 1, [])):
            width = filled_width(cells) if is_padded else len(cells)
            line = Line(at, role, cells, width, values, words)
            lines.append(line.as_setting() if role is Role.VALUES and line.is_keyed else line)
    return lines


def _symbols(lines: list[Line]) -> set[str]:
    """Words that stand for a value, as K and Q do among a deck's 7 and 8, and label none."""
    counts = Counter(column for line in lines for column in line.values)
    typed = {column for column, count in counts.items() if 2 * count > len(lines)}
    return {
        cell_text(line.cells[column])
        for line in lines
        if len(typed - line.values) == 1 < len(typed)
        for column in line.words & typed - {min(typed)}
    }


def _kind(cell: Any, missing: Sequence[str]) -> Kind:
    kind = kind_of(cell, missing)
    is_absent = kind is Kind.WORD and is_stand_in(cell_text(cell)) and not is_unit(cell_text(cell))
    return Kind.MISSING if is_absent else kind


def _role(
    cells: list[Any], values: frozenset[int], words: frozenset[int], below: list[Any]
) -> Role | None:
    if not filled_width(cells):
        return Role.EMPTY
    if (
        is_comment(cells[0])
        and not is_rule(cells)
        and (not values or _MARK_AND_WORD.match(cells[0]))
    ):
        return Role.COMMENT
    if not values:
        return Role.WORDS if words and not is_rule(cells) else None
    if len(values) >= LEAST_PLATE_WIDTH and _numbers_columns(cells, values, below):
        return Role.COLUMN_NUMBERS
    return Role.VALUES


def _numbers_columns(cells: list[Any], values: frozenset[int], below: list[Any]) -> bool:
    columns = sorted(values)
    numbers = [tidy(cell_text(cells[column])).lstrip("0") for column in columns]
    letter = next(filter(None, map(cell_text, below)), "")
    if _ROW_LETTER.fullmatch(letter) and not cell_text(cells[0])[:1].isalnum():
        # Only a part of the plate may have been read.
        pairs = zip(numbers, columns, strict=True)
        if all(map(str.isdecimal, numbers)) and len({int(n) - column for n, column in pairs}) == 1:
            return True
    width = len(numbers) // max(1, numbers.count("1"))  # plates may lie side by side
    counted = (own == str(at % width + 1) for at, own in enumerate(numbers))
    if width < LEAST_PLATE_WIDTH or not all(counted):
        return False
    has_corner = min(values) > 0 and not cell_text(cells[min(values) - 1])
    return has_corner or len(values) >= 2 * LEAST_PLATE_WIDTH or letter == "A"
