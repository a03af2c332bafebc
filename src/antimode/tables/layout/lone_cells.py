"""Rows that the file's separator leaves whole, though a block may have a separator of its own."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby

from ..cells.kinds import Kind, kind_of
from ..cells.rows import LEAST_ROWS, Rows, has_value, is_comment
from .delimiters import SPACES, split_each

_SEPARATORS = (r"\t", ";", r"\|", ",(?! )", "  +", r" (?=[-\d][\d.,]* [-\d])|(?<=\d) (?=[-\d])")


def with_own_separators(
    rows: Mapping[int, list[str]], missing: Sequence[str]
) -> dict[int, list[str]]:
    lone = {at for at, cells in rows.items() if _is_lone_text(cells, missing)}
    # With no values elsewhere, lines such as "Stage 2" are the file's symbols.
    has_values = any(has_value(cells) for at, cells in rows.items() if at not in lone)
    split = dict(rows)
    for is_lone, group in groupby(rows, lone.__contains__):
        if is_lone:
            places = [*group]
            texts = [rows[at][0] for at in places]
            own = _by_spaces(texts) if has_values else None
            split.update(zip(places, own or map(_by_first_mark, texts), strict=True))
    return split


def _is_lone_text(cells: list[str], missing: Sequence[str]) -> bool:
    is_lone = len(cells) == 1 and not is_comment(cells[0])
    return is_lone and kind_of(cells[0], missing) in (Kind.WORD, Kind.SPOILT)


def _by_spaces(texts: list[str]) -> Rows | None:
    """One space may lie within a title, so it parts only many like rows with no better mark."""
    n_marked = sum(bool(re.search(r"[\t;|]", text)) for text in texts)
    if len(texts) < max(LEAST_ROWS, 2 * n_marked):
        return None
    rows = split_each(texts, SPACES)
    labels = Counter(row[0] for row in rows if row)

    def is_setting(row: list[str]) -> bool:
        is_pair = len(row) == 2 and labels[row[0]] == 1 and kind_of(row[0]) is Kind.WORD
        return is_pair or any(cell.endswith((":", "=")) for cell in row)

    widths = Counter(len(row) for row in rows if has_value(row) and not is_setting(row))
    return rows if 2 * max(widths.values(), default=0) > len(rows) else None


def _by_first_mark(text: str) -> list[str]:
    splits = (re.split(mark, text.replace('"', "").strip()) for mark in _SEPARATORS)
    return next((cells for cells in splits if cells[1:] and has_value(cells)), [text])
