"""Which of the rows above the data names the columns, and what the names are."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise
from typing import Any

import numpy as np

from ..cells.clocks import read_clock
from ..cells.identifiers import first_numbers, numbering_of
from ..cells.kinds import Kind, cell_text, is_stand_in, is_unit, kind_of
from ..cells.numbers import read_number
from ..cells.rows import COMMENT_MARK, filled_width, is_comment, is_remark
from .profile import Profile

LEAST_STEPS = 7  # of an axis; fewer are even by chance in one row of small counts
_SETTING = re.compile(
    r"[\w ]+(:| =) [^:,;\t|]*|[^,;\t|=]+=(?![^(]*\))[^=]*"
)  # "Region: A", "T=4, dry"
_NUMBERS_OF_KEY = re.compile(r"[^:]+:[-+\d.,;\s]+")  # "Elements: 26,8"
Recurring = Collection[tuple[int, str]]  # words that the data holds, each with its column


def name_score(row: list[Any], profile: Profile, recurring: Recurring) -> float:
    """From 0 to 1, how well a row would name the columns: fully, briefly and each differently."""
    texts = profile.texts(row)
    if not (misfits := profile.misfits(row)) or is_title(row, profile):
        return 0
    if is_setting_in_comment(row, profile):
        return 0
    copies = Counter(texts.values())

    def is_entry(column: int) -> bool:
        return (column, texts[column]) in recurring or is_stand_in(texts[column])

    def score(column: int, text: str) -> float:
        if kind_of(row[column], profile.missing) not in (Kind.WORD, Kind.DATE):
            return 0
        if is_entry(column):
            return 0.1
        is_sentence = len(text) > 40 or text.endswith("?") or text.count(" ") > 3
        return (0.75 if is_sentence else 1) * (0.6 if copies[text] > 1 else 1)

    total = sum(score(*cell) for cell in texts.items()) / len(profile.used)
    total *= 0.7 if filled_width(row) > profile.width or is_remark(cell_text(row[0])) else 1
    total *= 0.25 if all(map(is_entry, misfits)) or profile.is_labelled(row) else 1
    return total * (0.3 if are_units(row) else 1)


def is_setting_in_comment(row: list[Any], profile: Profile) -> bool:
    """Such as "#Gain;2"."""
    return is_comment(row[0]) and len(profile.texts(row)) == 2 and bool(profile.fitting(row))


def is_title(row: list[Any], profile: Profile) -> bool:
    """Whether a row of a wider table has nothing past its first column."""
    return profile.is_wide and filled_width(row) <= profile.used[0] + 1


def unit_share(row: list[Any]) -> float:
    """How much of a row is units, from 0 to 1. A dash often stands for no unit."""
    texts = [text for text in map(cell_text, row[:60]) if text]
    words = [text for text in texts if text not in ("-", "--")]
    return sum(map(is_unit, words)) / len(words) if words else float(bool(texts) and len(row) > 1)


def are_units(row: list[Any]) -> bool:
    return unit_share(row) >= 0.5


def are_numeric_names(row: list[Any], profile: Profile) -> bool:
    """Names such as "5 mg" above plain numbers, or numbers that count up, as years do."""
    columns = [c for c, kind in profile.typed.items() if kind is Kind.NUMBER]
    named = [c for c in columns if c in profile.fitting(row)]
    has_corner = bool(profile.used) and profile.used[0] not in named
    if is_axis(row, profile):
        return True
    if not named or set(columns) - set(named) - {profile.used[0]}:
        return False
    below = next(
        (r for r in reversed(profile.sample) if set(named) <= set(profile.fitting(r))), row
    )
    if all(_form(row[c]) and not _form(below[c]) for c in named):
        return True
    numbers = (read_number(row[c]) for c in named)
    values = [number.likely if number else 0 for number in numbers]
    steps = {b - a for a, b in pairwise(values)}
    if len(values) > 2 and min(steps) > 0 and all(v in range(1800, 2101) for v in values):
        return True
    # Two columns that count up may be luck, unless they start at 0 or follow a label.
    is_labelled = has_corner and not profile.shares_words(row)
    return steps == {1} and (len(values) > 2 or values[0] == 0 or is_labelled)


def is_axis(row: list[Any], profile: Profile) -> bool:
    """Whether a row has evenly spaced numbers, such as wavelengths, and the rows of data do not."""

    def is_even(cells: list[Any]) -> bool:
        numbers = (read_number(cells[column]) for column in profile.fitting(cells))
        steps = np.diff([number.likely for number in numbers if number])
        ratios = steps / (np.median(steps) or np.inf) if len(steps) >= LEAST_STEPS else np.zeros(1)
        return bool((abs(ratios - 1) < 0.25).all())

    others = (other for other in profile.sample if other is not row)
    return is_even(row) and not any(map(is_even, others))


def _form(cell: Any) -> str:
    return number.unit if (number := read_number(cell)) else ":" * bool(read_clock(cell))


def names_in_comment(row: list[Any], profile: Profile, delimiter: str | None) -> list[str] | None:
    """The names in a comment such as "# a b", if it has one for each column."""
    cells, width = [cell_text(cell) for cell in row[: filled_width(row)]], profile.width
    if len(cells) == width > 1 and delimiter != " " and re.match(r"(#|%)$|# of |% ?\w", cells[0]):
        return cells  # the mark is a part of the first name
    line = "\t".join(cells) if delimiter is None else delimiter.join(map(str, row))
    text = re.sub(r"(?i)^\s*(columns?|fields|names):", "", COMMENT_MARK.sub("", line, 1)).strip()
    if _SETTING.fullmatch(text) or _NUMBERS_OF_KEY.fullmatch(text):
        return None
    if width == 1:
        return [text] if 0 < len(text) <= 30 and ":" not in text else None
    if len(cells) == width and delimiter != " ":
        return [COMMENT_MARK.sub("", cells[0], 1).strip(), *cells[1:]]
    # A unit in brackets belongs to the name before it.
    for separator in (r"[,;\t|]", r"\s{2,}", r"\s+", r"\s+(?![(\[])"):
        names = [name.strip(' "') for name in re.split(separator, text.rstrip(",;|"))]
        if len(names) == width:
            return names
    is_numbered = numbering_of(first_numbers(profile.sample))  # below a lone "#"
    return cells if len(cells) == width and is_numbered else None


def with_groups(upper: list[str], lower: list[str]) -> list[str]:
    """Names from a row of groups, each written once or over all its columns, and the row below."""
    copies, names, group = Counter(lower), [], ""
    for above, below in zip(upper, lower, strict=True):
        group = above or (group if below else "")
        is_enough = below and copies[below] == 1 and not is_unit(below)
        names.append(below if is_enough else f"{group} {below}".strip())
    return names
