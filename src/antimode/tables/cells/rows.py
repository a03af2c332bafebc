"""What a row is at a glance: values, a comment, a remark or a rule; and samples of rows."""

import re
from collections.abc import Sequence
from typing import Any, TypeVar

from .kinds import ERROR, VALUES, kind_of
from .numbers import is_blank, means_missing

Rows = list[list[Any]]
Item = TypeVar("Item")
LEAST_ROWS = 10  # of a sample
COMMENT_MARK = re.compile(r"\s*(#+|%+|//|!)")
LONE_MARK = r"(?:#|%|//|!)(?:[#%!\s]|$)"  # not that of a label such as #3
_REMARK = re.compile(
    r"\s*(?:[^\W\d][\w.]*(?: [\w.]+){0,2}(?::| =)(?:\s|$)|(?:\*+|©|†|\[\d\]|\(\w\))\s*\w+ "
    r"|[(\[]\d+ rows?\b|\d+ rows? in set|(?i:sources?|notes?|copyright|end of \w+)\b.{0,2}(?: |$))"
)
_RULE = re.compile(r"[-=:+_*#|~\s]*")


def has_value(row: Sequence[Any]) -> bool:
    return any(kind_of(cell) in VALUES for cell in row[:60])


def marks_section(text: str) -> bool:
    """As "[Data]" and "<<END>>" do."""
    return bool(re.match(r"<<|>>|[\[*~$][A-Za-z]", text))


def is_rule(row: Sequence[Any]) -> bool:
    """Whether a row is a line drawn across the table. Dashes for missing values are shorter."""
    if row and isinstance(row[0], str) and row[0][:1].isalnum():
        return False
    texts = [cell for cell in row if not is_blank(cell)]
    if not all(isinstance(text, str) and _RULE.fullmatch(text) for text in texts):
        return False
    return any(re.search(r"[-=_*#~]{3}|:-|-:", text) for text in texts)


def is_comment(first_cell: Any) -> bool:
    if not isinstance(first_cell, str) or not COMMENT_MARK.match(first_cell):
        return False
    return not ERROR.match(first_cell.strip()) and not means_missing(first_cell)


def is_remark(text: str) -> bool:
    """Whether text opens as a note does: "Source: …", "* estimated" or "(272 rows)"."""
    return bool(_REMARK.match(text))


def filled_width(row: Sequence[Any]) -> int:
    width = len(row)
    while width and is_blank(row[width - 1]):
        width -= 1
    return width


def spaced(items: Sequence[Item], most: int) -> Sequence[Item]:
    """About `most` items, from end to end."""
    return items[:: max(1, len(items) // most)]


def later_part(rows: Sequence[Item]) -> Sequence[Item]:
    """The rows that are most surely data: not the first, nor the first half of many."""
    return rows[len(rows) // 2 if len(rows) > 60 else max(len(rows) // 4, len(rows) > 1) :]
