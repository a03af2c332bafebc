"""Whether what lies between two stretches of values parts them, or only interrupts one table."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import product

import numpy as np

from ..cells.clocks import read_clock
from ..cells.kinds import cell_text
from ..cells.numbers import read_number
from ..cells.rows import COMMENT_MARK, LEAST_ROWS, later_part
from .outline import Line, Role
from .plates import LETTERS

LEAST_VALUES = 20  # a 24-well plate has so many, in fewer rows than a sample
NEAR, LEAST_NEAR = 8, 5  # rows on each side that show an axis; fewer are in order by chance


@dataclass(eq=False)
class Block:
    """The `lines` of values that were looked at, and the other lines `above` and `among` them."""

    lines: list[Line]
    above: list[Line]
    among: list[Line] = field(default_factory=list)
    is_peer: bool = False  # it is headed as another is, so it counts however small it is

    @property
    def start(self) -> int:
        return self.lines[0].at

    @property
    def stop(self) -> int:
        return self.lines[-1].at + 1

    @property
    def usual(self) -> list[Line]:
        return [*later_part(self.lines[-200:])]

    @property
    def widths(self) -> set[int]:
        return {line.width for line in self.usual}

    @property
    def typed(self) -> set[int]:
        """The columns that have values more often than words."""
        usual = self.usual
        values = Counter(column for line in usual for column in line.values)
        words = Counter(column for line in usual for column in line.words)
        return set(values - words)

    @property
    def is_title(self) -> bool:
        """Whether it is only a line or two such as "Run 5 of 12", however often they recur."""
        ends = self.lines[:NEAR] + self.lines[-NEAR:]
        return len({line.text for line in ends}) < 3 and all(len(own.words) > 1 for own in ends)

    @property
    def n_rows(self) -> int:
        """With those that were not looked at."""
        return 1 if self.is_title and self.among else self.stop - self.start - len(self.among)

    @property
    def n_values(self) -> int:
        return self.n_rows * max(len(line.values) for line in self.usual)

    @property
    def is_small(self) -> bool:
        return self.n_rows < 3 or (self.n_rows < LEAST_ROWS and self.n_values < LEAST_VALUES)

    @property
    def is_plate(self) -> bool:
        """Of 96 wells or more. A wavelength may stand beside each row."""
        width = min(len(line.values) for line in self.usual)
        rows = LETTERS.get(width) or LETTERS.get(width - 1)
        return not self.among and self.n_rows == rows and width >= 12

    @property
    def names(self) -> Line | None:
        """The last line above that has a word over most columns of values."""
        typed, roles = self.typed, {line.role for line in self.above}
        for line in reversed(self.above):
            different = {cell_text(line.cells[column]) for column in line.words & typed}
            is_full = line.role is Role.WORDS and 2 * len(different) > len(typed)
            # A plate's row A may open with the names of its samples.
            is_full &= not (line.text.startswith("A ") and Role.COLUMN_NUMBERS in roles)
            if is_full or line.role is Role.COLUMN_NUMBERS:
                return line
        return None


class Axis(Enum):
    """What a sorted first column does across a break."""

    NONE = auto()
    RUNS_ON = auto()
    JUMPS = auto()
    STARTS_AGAIN = auto()


class Break(Enum):
    NONE = auto()
    BETWEEN_OTHERS = auto()
    BETWEEN_PEERS = auto()


def break_between(upper: Block, lower: Block, *, is_marked: bool) -> Break:
    """`is_marked` text has a separator between cells, and so a row's true number of them."""
    gap = _Gap(upper, lower, is_marked)
    if gap.has_sibling(is_numbered=True) or (gap.n_empty and upper.is_plate and lower.is_plate):
        return Break.BETWEEN_PEERS
    if gap.holds_only_data or (gap.is_like and not gap.titles and _are_told_apart(upper, lower)):
        return Break.NONE
    if gap.is_like and gap.has_sibling(is_numbered=False):
        return Break.BETWEEN_PEERS
    if gap.renames:
        return Break.BETWEEN_OTHERS
    if (axis := _axis_across(upper, lower)) is Axis.RUNS_ON and not gap.titles[1:]:
        return Break.NONE
    if not gap.is_like:
        return Break.BETWEEN_OTHERS
    if axis is Axis.STARTS_AGAIN or gap.heads_again:
        return Break.BETWEEN_PEERS
    if upper.is_small or lower.is_small:
        return Break.BETWEEN_OTHERS if gap.ends_lead_in else Break.NONE
    is_parted = gap.has_heading or (gap.n_empty > 1 and axis is Axis.JUMPS)
    return Break.BETWEEN_PEERS if is_parted else Break.NONE


class _Gap:
    """The lines between two stretches. `titles` are those that are new, and no rows of data."""

    def __init__(self, upper: Block, lower: Block, is_marked: bool) -> None:
        self.upper, self.lower, self.is_marked = upper, lower, is_marked
        self.is_like = are_alike(upper, lower, is_marked)
        self.n_empty = sum(line.role is Role.EMPTY for line in lower.above)
        self.comments = [line for line in lower.above if line.role is Role.COMMENT]
        self.known = {line.text for line in upper.above}
        others = [line for line in lower.above if line.role not in (Role.EMPTY, Role.COMMENT)]
        self.foreign = [line for line in others if not is_row_of(upper, line, is_marked)]
        # Between spaces, "Sample B" looks like a row with a label and a spoilt value.
        self.unsure = [] if is_marked else [line for line in others if line.width > 1]
        self.titles = [
            line
            for line in (others if self.n_empty else self.foreign)
            if line.text not in self.known
        ]

    @property
    def holds_only_data(self) -> bool:
        """Rows whose values are missing, or symbols such as K and Q among a deck's 7 and 8."""
        upper, lower = self.upper, self.lower
        if self.n_empty or self.comments:
            return False
        is_headed = any(own.is_marker for own in self.foreign)
        widths = {line.width for line in (upper.lines[-1], *lower.above, *lower.lines)}
        if is_headed or widths == {1}:
            return not is_headed
        if self.foreign:
            return self.is_like and (upper.is_small or lower.is_small)
        is_shaped = self.is_marked or upper.lines[-1].is_labelled
        return self.is_like or not is_shaped or len(lower.lines) < LEAST_NEAR

    def has_sibling(self, *, is_numbered: bool) -> bool:
        # Settings that look like data may have been joined to the upper stretch, heading and all.
        joined = self.upper.among[-20:] if self.lower.names else []
        earlier = self.upper.above[-20:] + [own for own in joined if own.role is Role.COMMENT]
        later = self.comments + self.titles + (self.unsure if is_numbered else [])
        pairs = product(earlier, later[-20:])
        return any(are_siblings(old, new, is_numbered=is_numbered) for old, new in pairs)

    @property
    def renames(self) -> bool:
        """A lone word in a lone column is more likely a spoilt value."""
        is_more = len(self.lower.typed) > 1 or self.n_empty > 0 or len(self.titles) > 1
        return is_more and self.lower.names in self.titles

    @property
    def heads_again(self) -> bool:
        """The header alone may come on every page."""
        names, is_more = self.lower.names, self.n_empty or self.comments or self.titles
        return bool(names and names.text in self.known and is_more)

    @property
    def ends_lead_in(self) -> bool:
        """Whether a title follows a few values that have no names."""
        upper, lower = self.upper, self.lower
        has_title = (
            not all(is_row_of(lower, line, self.is_marked) for line in self.titles)
            or any(line.is_marker for line in lower.above)
            or (self.n_empty > 0 and upper.is_title and not upper.widths & lower.widths)
        )
        return has_title and upper.is_small and upper.names is None

    @property
    def has_heading(self) -> bool:
        is_titled = any(line.role is not Role.SETTING for line in self.titles)
        is_spaced = self.n_empty and (self.comments or self.titles)
        return bool(is_spaced or (is_titled and self.upper.lines[-1].width > 1))


def is_row_of(block: Block, line: Line, is_marked: bool) -> bool:
    """Whether a line with no values has the block's labels, or one word for all that it lacks."""
    if line.role is not Role.WORDS or (is_marked and line.width == 1 < block.lines[-1].width):
        return False
    misfits = line.words & block.typed
    is_one_word = len({cell_text(line.cells[column]) for column in misfits}) <= 1
    is_title = len(line.words) == 1 and 0 in misfits
    return (
        is_one_word
        and not is_title
        and all(line.text != old.text for old in block.above if old is not line)
    )


def are_alike(upper: Block, lower: Block, is_marked: bool) -> bool:
    for one, other in ((upper, lower), (lower, upper)):
        if len(other.lines) >= LEAST_NEAR and all(own.displaces(other.usual) for own in one.usual):
            return False
    if upper.widths & lower.widths:
        return True
    narrow, wide = sorted(max(own.widths) for own in (upper, lower))
    return not is_marked and wide < 2 * narrow


def are_siblings(one: Line, other: Line, *, is_numbered: bool) -> bool:
    """Whether they open with one word; or if `is_numbered`, differ as "Scan 1" and "Scan 2"."""
    texts = {COMMENT_MARK.sub("", line.text, 1).strip() for line in (one, other)}
    if is_numbered:
        stems = {re.sub(r"(\d+|\b\w)\W*$", "", text) for text in texts}
    else:
        stems = {re.split(r"[\W\d_]", text)[0] for text in texts}
    return one.role is other.role and len(texts) == 2 and len(stems) == 1 and stems != {""}


def _are_told_apart(upper: Block, lower: Block) -> bool:
    """Whether a column says which stretch each row is in, as a group's name does."""
    sides = upper.lines[-NEAR:], lower.lines[:NEAR]
    for column in range(min(len(line.cells) for side in sides for line in side)):
        before, after = ({cell_text(line.cells[column]) for line in side} - {""} for side in sides)
        if len(before) <= 1 == len(after) and before != after and min(map(len, sides)) > 1:
            return True
    return False


def _axis_across(upper: Block, lower: Block) -> Axis:
    sides = upper.lines[-NEAR:], lower.lines[:NEAR]
    column = Counter(min(line.values) for line in sides[0]).most_common(1)[0][0]
    places = [_place(line, column) for side in sides for line in side]
    steps = np.diff(places)
    across, within = steps[len(sides[0]) - 1], np.delete(steps, len(sides[0]) - 1)
    if len(within) < 2 * LEAST_NEAR - 2 or not ((within > 0).all() or (within < 0).all()):
        return Axis.NONE
    ratio = across / np.median(within)
    if not ratio > 0:
        return Axis.STARTS_AGAIN if ratio < 0 else Axis.NONE
    # Each line between them may stand for a row that was lost.
    return Axis.RUNS_ON if ratio < lower.start - upper.stop + 2 else Axis.JUMPS


def _place(line: Line, column: int) -> float:
    cell = line.cells[column] if column in line.values else None
    if number := read_number(cell):
        return number.likely
    if clock := read_clock(cell):
        return clock.seconds
    with suppress(ValueError):
        if iso := re.match(r"\d{4}-\d\d-\d\d([ T][\d:.]+)?", cell_text(cell)):
            return float(np.datetime64(iso[0], "ms").astype(float))
    return np.nan
