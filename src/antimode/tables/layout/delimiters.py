"""Which mark parts the cells of a text file: the one whose cells explain its lines best."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...base.errors import InputError
from ..cells.clocks import UNIT_SPELLINGS, read_clock
from ..cells.identifiers import Numbering, first_numbers, numbering_of
from ..cells.kinds import VALUES, Kind, is_stand_in, is_unit, kind_of
from ..cells.numbers import read_number
from ..cells.rows import (
    COMMENT_MARK,
    Rows,
    has_value,
    is_comment,
    is_remark,
    is_rule,
    later_part,
    spaced,
)
from ..reading import Reading

SPACES = " "
NO_DELIMITER = "\x1f"
# How much a mark is believed where the lines do not tell; the rarer in text, the more.
PRIORS = {"\t": 1, ";": 0.99, "|": 0.98, ",": 0.97, NO_DELIMITER: 0.9, SPACES: 0.8}
DECISIVE = 3  # natural logarithm of the odds
_QUOTED_PART = re.compile(r'\s*"[^"]*"[, ]+\S')


def row_reader(lines: Iterable[str], delimiter: str, *, trim: bool = True) -> Any:
    csv.field_size_limit(2**31 - 1)
    if delimiter == SPACES:
        lines = (line.replace("\t", " ").strip(" \r\n") + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=trim or delimiter == SPACES)


def split_each(lines: Iterable[str], delimiter: str) -> Rows:
    """A row for each line, whatever its quotes leave open."""
    return [next(row_reader([line.rstrip("\r\n")], delimiter), []) for line in lines]


def guess_delimiter(lines: list[str], comments: int, reading: Reading, notes: list[str]) -> str:
    """`lines` are the file's first, and start with so many comments."""
    lines = [line[:5000].rstrip("\r\n") + "\n" for line in lines]
    remarks = [COMMENT_MARK.sub("", line, 1) for line in lines[:comments] if line.strip()]
    lines = [line for line in lines[comments:] if line.strip() and not is_rule([line])]
    body = later_part([line for line in lines if not is_remark(line)] or lines)
    body = spaced(body, 150)
    whole = [line for line in body if kind_of(line) is Kind.NUMBER and not _QUOTED_PART.match(line)]
    digit_led = sum(bool(re.match(r"\W*\d", line)) for line in body)
    if whole and 2 * len(whole) >= digit_led and 5 * len(whole) >= len(set(body)):
        return _one_number_or_cells(lines, remarks, reading, notes)
    top = [line for line in lines[:200] if not is_comment(line) and not is_remark(line)]
    top = top[: max(1, len(top) - 2)] + remarks[-1:]  # the last may be notes
    fits = {mark: _fit(body, top, mark) for mark in PRIORS}
    best = max(PRIORS, key=lambda mark: fits[mark] * PRIORS[mark])
    if best == "," and fits[SPACES] >= fits[","] > 0.5 and ":" not in body[0]:
        raise InputError(
            f"a row holds {body[0].strip()!r:.40}, whose cells may be parted by commas or by "
            "spaces",
            "say which with --delimiter , or --delimiter space",
        )
    if best == SPACES and _n_widths(body, "\t") == 1 < _n_widths(body, SPACES) and fits["\t"] > 0.5:
        return "\t"  # the spaces lie within labels
    if len(lines) == 1 and best == NO_DELIMITER and SPACES in lines[0].strip():
        return SPACES  # a list of symbols
    # A header with several names still counts where the rows below leave their ends out.
    named = [mark for mark in "\t;" if lines and mark in lines[0]]
    return named[0] if named and best == NO_DELIMITER else best


def _fit(body: Sequence[str], top: list[str], mark: str) -> float:
    """From 0 to 1: are the rows of one width, with values and no lumps, below as many names?"""
    if mark != NO_DELIMITER and not any(mark in line for line in body):
        return 0
    if mark == NO_DELIMITER and body and all(map(_QUOTED_PART.match, body)):
        return 0
    rows = spaced(list(row_reader(body, mark)), 60)
    valued = [has_value(row) for row in rows]
    widths: Counter[int] = Counter()
    for row, is_valued in zip(rows, valued, strict=True):
        widths[len(row)] += 10 if is_valued else 1
    width = widths.most_common(1)[0][0] if rows else 0
    if width < (1 if mark == NO_DELIMITER else 2):
        return 0
    total = 0.0
    for row, is_valued in zip(rows, valued, strict=True):
        shape = 1 if len(row) == width else 0.6 if len(row) < width or mark == SPACES else 0.1
        content = 1 if is_valued else 0 if mark == SPACES else 0.2
        total += shape * content * (0.3 if any(map(_is_lump, row[:20])) else 1)
    named = (row for row in split_each(top, mark) if len(row) == width and not has_value(row))
    is_named = any(not any(map(_is_lump, row[:20])) for row in named)
    return total / len(rows) * (1 if is_named else 0.7)


def _n_widths(body: Sequence[str], mark: str) -> int:
    return len({*map(len, split_each(body, mark))})


def _is_lump(cell: str) -> bool:
    """Whether a cell looks like several, which another mark would part."""
    if kind_of(cell) in VALUES or not re.search(r"[\t;|, ]", cell.strip()):
        return False
    numbers = [kind_of(piece) in VALUES for piece in cell.split()[:20]]
    parts = re.split(r"[\t;|]|,(?! )|  +", cell.strip())[:20]
    return all(numbers) or (len(parts) > 1 and has_value(parts))


def _one_number_or_cells(
    lines: list[str], remarks: list[str], reading: Reading, notes: list[str]
) -> str:
    """For lines such as 8,75 or 17 500, which are one number and also several cells."""
    start = next(i for i, line in enumerate(lines) if kind_of(line) is Kind.NUMBER)
    words = [line for line in lines[:start] if _may_be_names(line, reading)]
    header = next(iter(words[-1:] or remarks[-1:]), None)
    body = [line.strip() for line in lines if line not in words]
    for mark, flag in ((",", ","), (SPACES, "space")):
        example = next((line for line in body if mark in line and kind_of(line) is Kind.NUMBER), "")
        if not example or (mark == "," and reading.decimal == ","):
            continue
        odds = _odds_of_one_number(body, header, mark, is_remark=not words)
        if odds <= -DECISIVE or (odds < DECISIVE and mark == "," and reading.decimal):
            if mark == SPACES and read_number(example.replace(" ", "x", 1)) is None and odds > -6:
                notes.append(f"{example!r} was read as two cells; --delimiter none joins them.")
            return mark
        if odds < DECISIVE:
            one = "--decimal ," if mark == "," else "--delimiter none"
            raise InputError(
                f"a row holds {example!r:.40}, which is one number with {one} but "
                f"{len(example.split(mark))} cells with --delimiter {flag}",
                "say which",
            )
        if (header is None or mark in header.strip()) and re.search(rf"\d{mark}\d", example):
            notes.append(f"{example!r} was read as one number; --delimiter {flag} splits it.")
    return NO_DELIMITER


def _may_be_names(line: str, reading: Reading) -> bool:
    has_words = not all(is_stand_in(p) or read_number(p) for p in re.split(r"[, ]", line.strip()))
    return has_words and kind_of(line, reading.missing) is Kind.WORD


def _odds_of_one_number(body: list[str], header: str | None, mark: str, *, is_remark: bool) -> int:
    """The natural logarithm of the odds, roughly, that `mark` lies within numbers."""
    is_whole = [kind_of(line) is Kind.NUMBER for line in body]
    rows = split_each(body, mark)
    numbers = [row for row, whole in zip(rows, is_whole, strict=True) if whole]
    split = [row for row in numbers if len(row) > 1]
    firsts = [row[0] for row in split if row[0]]
    if not firsts or not all(read_number(cell) or read_clock(cell) for cell in firsts):
        return 9
    width = Counter(map(len, split)).most_common(1)[0][0]
    names = split_each([header], mark)[0] if header else []
    if not any(row[1][:1].isdigit() for row in split):  # a unit, or a column of words
        is_varied = len(words := {row[1] for row in split}) > 1
        if any(read_clock(mark.join(row)) for row in split):
            return 9
        if (
            is_varied
            and mark == SPACES
            and words <= UNIT_SPELLINGS.keys()
            and words - {"m", "h", "s"}
        ):
            return 9
        return -9 if len(names) == width or (is_varied and not names) else 9
    others = (row for row, whole in zip(rows, is_whole, strict=True) if not whole)
    # A column of row numbers, or a row such as "17 50" or "3,NA", can only mean two cells.
    is_varied = len(split) >= 10 and len({row[1] for row in split}) > 2
    is_numbered = is_varied and _is_axis(first_numbers(split))
    if is_numbered or any(len(row) == width and _is_data(row) for row in others):
        return -9
    odds = _odds_from_digits(numbers, mark, is_unnamed=len(names) != width)
    if len(names) != width:
        is_silent = not names or is_remark
        return odds + (0 if is_silent else -3 if len(names) > width and mark == "," else 6)
    if mark == SPACES:
        return odds - 3 * (is_remark or "  " in str(header).strip())
    is_spaced = ", " in str(header)
    has_unit = is_unit(names[-1]) and not is_unit(names[0]) and len(names[-1]) + is_spaced > 1
    return odds + 2 * has_unit + (2 if is_spaced else -4 if has_unit else -7)


def _is_axis(numbers: list[float]) -> bool:
    return numbering_of(numbers) >= Numbering.REGULAR and len(set(np.diff(numbers))) == 1


def _is_data(row: Sequence[str]) -> bool:
    cells = (cell for cell in row if not is_stand_in(cell))
    return any(map(read_number, row)) and all(kind_of(cell) is not Kind.WORD for cell in cells)


def _odds_from_digits(numbers: Rows, mark: str, *, is_unnamed: bool) -> int:
    """Columns have one cell in each row, and no leading zeros. Groups of digits have neither."""
    groups = [re.split(r"\D", cell)[0] for row in numbers for cell in row[1:]]
    long = [group for group in groups if len(group) > 1]
    has_zeros = any(group.startswith("0") for group in long) or any(r[0] == "-0" for r in numbers)
    # Groups of one length with no names to part them are more likely to lack a zero by chance.
    enough = 70 if is_unnamed and len(set(map(len, groups))) == 1 else 25
    odds = 4 * (len(set(map(len, numbers))) > 1)
    odds += 4 if has_zeros else -3 * (len(set(long)) >= enough)
    # Decimals are either padded to one length or trimmed of their last zeros.
    is_untidy = len(set(map(len, groups))) > 1 and any(group.endswith("0") for group in groups)
    return odds - 2 * (mark == "," and is_untidy)
