"""What the rows of a table have in common, against which its first rows are judged."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..cells.kinds import VALUES, Kind, cell_text, kind_of
from ..cells.rows import Rows, filled_width, has_value, later_part, spaced

MOST_JUDGED = 60  # columns


@dataclass(frozen=True)
class Profile:
    """`typed` gives the columns that hold numbers or dates, and `used` those that hold anything."""

    sample: Rows
    width: int
    used: list[int]
    typed: dict[int, Kind]
    missing: Sequence[str]

    @classmethod
    def of(cls, rows: Rows, missing: Sequence[str]) -> "Profile":
        """From rows that are neither empty nor comments, the first of which may be no data."""
        later = spaced(later_part(rows), 80)
        valued = [row for row in later if has_value(row)]
        others = {str(row) for row in later} - {str(row) for row in valued}
        sample = list(valued if valued and 4 * len(valued) >= len(others) else later)
        length = Counter(map(len, sample)).most_common(1)[0][0]
        width = max(filled_width(row) for row in sample if len(row) <= length)
        used, typed = [], {}
        for column in range(min(width, MOST_JUDGED)):
            cells = [row[column] for row in sample if column < len(row)]
            kinds = [kind_of(cell, missing) for cell in cells]
            used += [column] if set(kinds) != {Kind.BLANK} else []
            words = [str(c) for c, kind in zip(cells, kinds, strict=True) if kind is Kind.WORD]
            values = kinds.count(kind := max(VALUES, key=kinds.count))
            # A word or two, such as ND, may stand for most of the values.
            if values >= max(1, len(words) if len(set(words)) > 2 else len(set(words))):
                typed[column] = kind
        return cls(sample, width, used, typed, missing)

    @cached_property
    def is_wide(self) -> bool:
        """Whether more than one column is well filled, not only by remarks beside the data."""
        filled = Counter(column for row in self.sample for column in self.texts(row))
        return sum(3 * count > len(self.sample) for count in filled.values()) > 1

    @cached_property
    def _label_forms(self) -> set[tuple[int, str]]:
        forms = Counter(form for row in self.sample for form in self._forms(row))
        return {form for form, count in forms.items() if count > max(2, len(self.sample) / 2)}

    def _forms(self, row: list[Any]) -> set[tuple[int, str]]:
        words = ((c, text) for c, text in self.texts(row).items() if c not in self.typed)
        return {(c, form) for c, text in words if (form := re.sub(r"\d+", "#", text)) != text}

    def is_labelled(self, row: list[Any]) -> bool:
        """Whether a row has a label of the form that most have, as S1 does above S2 and S3."""
        return bool(self._forms(row) & self._label_forms)

    def shares_words(self, row: list[Any]) -> bool:
        """Whether a row has a date where the others do, or a label that one of them has too."""
        words = {cell for cell in self.texts(row).items() if cell[0] not in self.typed}
        others = (self.texts(other).items() for other in self.sample if other is not row)
        is_dated = Kind.DATE in map(self.typed.get, self.fitting(row))
        return is_dated or not all(map(words.isdisjoint, others))

    def texts(self, row: list[Any]) -> dict[int, str]:
        """The row's filled cells in the columns that are used."""
        return {c: text for c in self.used if c < len(row) and (text := cell_text(row[c]))}

    def fitting(self, row: list[Any]) -> list[int]:
        """The typed columns in which the row has a value."""
        return [c for c, kind in self._kinds(row).items() if kind is self.typed[c]]

    def misfits(self, row: list[Any]) -> list[int]:
        """The typed columns in which the row has something that could be a name."""
        odd = (Kind.WORD, Kind.DATE)
        return [c for c, kind in self._kinds(row).items() if kind in odd and kind != self.typed[c]]

    def is_clean(self, row: list[Any]) -> bool:
        return bool(self.fitting(row)) and not self.misfits(row) and filled_width(row) <= self.width

    def _kinds(self, row: list[Any]) -> dict[int, Kind]:
        return {c: kind_of(row[c], self.missing) for c in self.typed if c < len(row)}
