"""Where the data starts among the first rows of a sheet or a text file, and its header."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from ...base.errors import InputError
from ..cells.kinds import Kind, cell_text, is_stand_in, kind_of
from ..cells.numbers import read_number
from ..cells.rows import Rows, filled_width, is_comment, is_rule, marks_section
from ..reading import Reading, say_rows
from ..table import Layout
from .names import (
    are_numeric_names,
    are_units,
    is_axis,
    is_setting_in_comment,
    is_title,
    name_score,
    names_in_comment,
    unit_share,
    with_groups,
)
from .profile import Profile

LOOKED_AT = 1000  # rows, after any comments
MOST_DETAILS = 12  # rows of labelled numbers that a title may have


def leading_comments(rows: Rows) -> int:
    """How many rows at the top are comments or empty. If all are, the mark means no comment."""
    is_plain = (filled_width(row) and not is_comment(row[0]) for row in rows)
    return next((index for index, plain in enumerate(is_plain) if plain), 0)


def find_layout(
    rows: Rows,
    reading: Reading,
    notes: list[str],
    delimiter: str | None,
    *,
    is_spaced: bool = False,
) -> Layout:
    """`delimiter` is None where cells have their places. `is_spaced` text is split at any word."""
    comments = leading_comments(rows)
    rows = rows[: comments + LOOKED_AT]
    filled = [i for i in range(comments, len(rows)) if filled_width(rows[i])]
    filled = [index for index in filled if not is_rule(rows[index])] or filled
    if not filled:
        raise InputError("the file is empty", "give one with a column of values")
    profile = Profile.of([rows[index] for index in filled], reading.missing)
    top = _Top(rows, filled, comments, profile, delimiter, is_spaced or delimiter == " ")
    if reading.header is None:
        layout = top.guess()
        notes += _guesses(top, layout)
    elif reading.header > len(rows):
        raise InputError(
            f"--header {reading.header} is past the rows searched", f"give at most {len(rows)}"
        )
    else:
        layout = top.below(reading.header - 1 if reading.header else None, is_given=True)
    return layout


def _guesses(top: "_Top", layout: Layout) -> list[str]:
    said, rows = [], top.rows
    skipped = [i + 1 for i in range(layout.first) if i != layout.header and filled_width(rows[i])]
    if layout.header is None:
        said.append(f"no header was found, so row {layout.first + 1} is data")
    elif skipped or layout.header < top.comments or not top.profile.misfits(top.at(layout.header)):
        is_plain = not skipped and not top.profile.typed
        said += [] if is_plain else [f"row {layout.header + 1} was taken for the column names"]
    if skipped:
        said.append(f"{say_rows(skipped)} taken for titles, comments or units")
    text = ", and ".join(said)
    return [f"{text[0].upper()}{text[1:]}; --header changes that."] if said else []


@dataclass(frozen=True)
class _Top:
    """The first rows. `filled` indexes those after the comments that are not empty or rules."""

    rows: Rows
    filled: list[int]
    comments: int
    profile: Profile
    delimiter: str | None
    is_spaced: bool

    def is_short(self, index: int) -> bool:
        row = self.rows[index]
        is_one_short = len(row) == filled_width(row) == self.profile.width - 1
        # An empty first cell is the one above the rows' labels, so the last column lacks a name.
        is_one_short = is_one_short and bool(row and cell_text(row[0]))
        is_one_short = is_one_short and not (index and len(row) == 1 and marks_section(str(row[0])))
        return is_one_short and self.delimiter is not None and index >= self.comments

    def at(self, index: int) -> list[Any]:
        """A row, with its cells above the columns that they would name."""
        if index < self.comments:
            names = names_in_comment(self.rows[index], self.profile, self.delimiter)
            return names or self.rows[index]
        return [""] * self.is_short(index) + self.rows[index]

    @cached_property
    def first_clean(self) -> int | None:
        """The first row that is plainly data, past any such as "Samples, 272" above the names."""
        profile, first, details, is_named = self.profile, None, 0, False
        for place, index in enumerate(self.filled):
            row = self.rows[index]
            if profile.is_clean(row):
                first, details = index if first is None else first, details + 1
                is_labelled = kind_of(row[0]) is Kind.WORD or filled_width(row) < profile.width
                if not is_labelled or details > MOST_DETAILS * (1 if is_named else 8):
                    break
            elif len(profile.misfits(row)) >= max(1, len(profile.typed) - (not cell_text(row[0]))):
                is_full = name_score(row, profile, ()) > 0.6
                is_apart = place > 0 and not filled_width(self.rows[index - 1])
                is_new = row not in (self.rows[i] for i in self.filled[:place])
                is_sure = is_apart or (len(profile.typed) > 1 and not is_named)
                if is_full and is_new and is_sure and details < len(self.filled) - place - 1:
                    first, details = None, 0
                is_named |= is_full
        return first

    @cached_property
    def recurring(self) -> set[tuple[int, str]]:
        """A header that is repeated, as in joined files, does not count."""
        above = [self.rows[i] for i in self.filled if i < (self.first_clean or 0)]
        below = [row for row in self.rows[self.first_clean :] if len(row) < 2 or row not in above]
        copies = Counter(cell for row in above for cell in self.profile.texts(row).items())
        often = {cell for cell, count in copies.items() if count > 3}
        return often | {cell for row in below[:300] for cell in self.profile.texts(row).items()}

    def guess(self) -> Layout:
        if self.first_clean is None:
            return self.below(self._names_of_words())
        above = [index for index in self.filled if index < self.first_clean]
        # Years that reach past the filled columns are too wide for a clean row.
        if above and are_numeric_names(self.rows[above[-1]], self.profile):
            return self.below(above[-1])
        header = self._best_names(above)
        if header is None and are_numeric_names(self.rows[self.first_clean], self.profile):
            header = None if self._opens_axis(self.first_clean) else self.first_clean
        return self.below(header)

    def _opens_axis(self, index: int) -> bool:
        """Whether a row such as 0,1 has the first of evenly rising numbers, and so is no names."""
        firsts = (read_number(row[0]) for row in self.rows[index : index + 6] if row)
        places = [own.likely for own in firsts if own]
        steps = {round(later - earlier, 9) for earlier, later in pairwise(places)}
        return len(places) == 6 and len(steps) == 1 and min(steps) > 0

    def _names_of_words(self) -> int | None:
        """In a table with no clean row. Symbols repeat, and a name does not."""
        filled = [i for i in self.filled if not is_title(self.rows[i], self.profile)] or self.filled
        row, below = self.rows[filled[0]], [self.rows[index] for index in filled[1:]]
        recurs = all([cell] in (other[c : c + 1] for other in below) for c, cell in enumerate(row))
        is_word = kind_of(row[filled_width(row) - 1]) is Kind.WORD
        if is_word and not recurs and (below or len(row) > 1):
            return filled[0]
        return next(iter(self._naming_comments()), None)

    def _naming_comments(self) -> list[int]:
        last = [index for index in range(self.comments) if filled_width(self.rows[index])][-3:]
        return [
            i for i in last[::-1] if names_in_comment(self.rows[i], self.profile, self.delimiter)
        ]

    def _best_names(self, above: list[int]) -> int | None:
        profile = self.profile
        scores = {index: name_score(self.at(index), profile, self.recurring) for index in above}
        has_settings = any(is_setting_in_comment(self.rows[index], profile) for index in above)
        if has_settings:
            # So "#Unit;nm" is one too, unless it lies just above the data.
            scores |= {index: 0 for index in above[:-1] if is_comment(self.rows[index][0])}
        for index, below in pairwise(above):
            if self.is_short(index) and len(self.rows[below]) == profile.width:
                scores[index] *= 0.5 * (profile.width > 2)  # a title, one word short by chance
        # Of the blocks that empty rows part, only the last with anything like names counts.
        for index in reversed(above):
            is_block_start = index > 0 and not filled_width(self.rows[index - 1])
            if is_block_start and max(s for i, s in scores.items() if i >= index) > 0.3:
                scores = {i: score for i, score in scores.items() if i >= index}
                break
        is_unnamed = max(scores.values(), default=0) <= 0.1 and not has_settings
        for index in self._naming_comments():
            is_row = not self.is_spaced and filled_width(self.rows[index]) == profile.width > 1
            if is_row or is_unnamed:
                score = name_score(self.at(index), profile, self.recurring)
                scores[index] = 0.45 * (1 - 0.6 * unit_share(self.at(index))) * score
        best = max(scores.values(), default=0)
        good = sorted(index for index, score in scores.items() if score >= 0.94 * best > 0)
        if not good or (best <= 0.1 and self._is_spoilt(good[0])):
            return None
        if best <= 0.1:
            return good[0]
        # A title fills two columns, or any number between spaces; a second header row fills all.
        is_wide = len(profile.used) > 2 and not self.is_spaced and good[-1] >= self.comments
        while is_wide and len(good) > 1 and good[-2] == good[-1] - 1:
            good.pop()
        return good[-1]

    def _is_spoilt(self, index: int) -> bool:
        """Whether a row of poor names, such as ND, is more like the rows below."""
        row = self.rows[index]
        return bool(self.profile.fitting(row)) or row in self.rows[index + 1 :]

    def _is_data(self, row: list[Any]) -> bool:
        """Whether a row below the names is data, though it may be spoilt, and no more header."""
        texts, misfits = self.profile.texts(row), self.profile.misfits(row)
        words = {texts[column] for column in misfits}
        is_known = self.profile.is_labelled(row) or not self.recurring.isdisjoint(texts.items())
        if are_units(row) and (not is_known or (len(words) > 1 and not self.profile.fitting(row))):
            return False
        if self.profile.fitting(row) or not misfits or any(map(read_number, row[:60])):
            return True
        is_one_word = len(misfits) > 1 and len(words) == 1
        return is_one_word or is_known or all(is_stand_in(texts[column]) for column in misfits)

    def _is_setting(self, index: int) -> bool:
        """Whether a row above data with no names is a title, or words in too few cells."""
        row, profile = self.rows[index], self.profile
        if is_comment(row[0]) and profile.misfits(row):
            return True
        is_narrow = filled_width(row) < profile.width and bool(profile.misfits(row))
        return (is_title(row, profile) or (profile.is_wide and is_narrow)) and not profile.fitting(
            row
        )

    def below(self, header: int | None, *, is_given: bool = False) -> Layout:
        """The layout in which a row has the names. Below the user's row, only units may follow."""
        rows, profile = self.rows, self.profile
        later = [index for index in self.filled if header is None or index > header]
        first = later[0] if later else len(rows)
        for index in later:
            row = rows[index]
            if header is None:
                is_extra = self._is_setting(index) and (not is_given or bool(profile.misfits(row)))
            elif not cell_text(row[0]) and is_axis(row, profile):  # such as each column's time
                is_extra = not is_given
            elif index == self.first_clean or not profile.typed:
                is_extra = False
            elif is_given:
                is_extra = are_units(row) and not self._is_data(row)
            else:
                has_corner = not cell_text(self.at(header)[0])
                is_index_name = self.is_spaced and has_corner and is_title(row, profile)
                is_extra = is_index_name or is_comment(row[0]) or not self._is_data(row)
            if not is_extra:
                first = index
                break
        if header is None:
            return Layout(first, None, [""] * profile.width)
        width = max(profile.width, filled_width(self.at(header)))

        def labels(row: list[Any]) -> list[str]:
            return ([cell_text(cell) for cell in row] + [""] * width)[:width]

        near = [i for i in self.filled if header - 1 <= i < first and i != header]
        others = {i: labels(rows[i]) for i in near if not is_title(rows[i], profile)}
        names = labels(self.at(header))
        for index, other in others.items():
            if abs(index - header) == 1:
                joined = with_groups(*((other, names) if index < header else (names, other)))
                names = max(names, joined, key=lambda names: len(set(names) - {""}))
        # In a lone column the lower word may be a spoilt value, so the upper must not stand for it.
        aliases = [*others.values()] if width > 1 else []
        aliases += [labels(rows[header])] if not self.is_short(header) else []
        return Layout(first, header, names, aliases, self.is_short(header))
