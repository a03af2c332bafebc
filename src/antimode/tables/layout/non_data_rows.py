"""Rows among or below the data that are no data: comments, rules, notes and totals."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..cells.kinds import VALUES, Kind, cell_text, is_stand_in, kind_of
from ..cells.numbers import read_number
from ..cells.rows import LONE_MARK, is_comment, is_remark, is_rule
from ..columns.contents import is_numeric
from ..reading import say_rows
from ..table import Table
from .summaries import FOOT, end_of_data, summary_word
from .totals import find_totals

OPENING = 20_000  # rows that show whether a long table has remarks among its data
_SOURCE = re.compile(r"(?i)\W*(data )?(sources?|notes?|quelle|fuente|copyright|©|\d+ rows?)\b")
_MARKED = re.compile(rf"\s*(?:{LONE_MARK}|#[^\W\d]+ |[-=+_*~]{{3}})")


def without_non_data(table: Table) -> Table:
    """Leave out what is no data, and say so."""

    def tell(rows: list[int], kind: str, flag: str) -> None:
        said = say_rows([table.first_row + row for row in rows]).capitalize()
        table.notes.append(f"{said} taken for {kind}, not data; {flag} changes that.")

    if table.origin.preamble is not None and not table.reading.keep_notes:
        notes = sorted({*_marked_rows(table), *_footnotes(table)})
        if 0 < len(notes) < table.n_rows:
            table = table.without_notes(notes)
            tell(notes, "notes", "--keep-notes")
    if table.reading.keep_totals:
        return table
    totals, doubt = find_totals(table)
    if totals:
        tell(totals, "totals or other summaries", "--keep-totals")
    return replace(table, non_data=replace(table.non_data, totals=totals, doubtful_total=doubt))


def _row(table: Table, row: int) -> list[Any]:
    return [None if pd.isna(cell) else cell for cell in table.cells.iloc[row].tolist()]


def _marked_rows(table: Table) -> Iterator[int]:
    """Comments, rules and copies of the header, anywhere."""
    header = [name.strip() for name in table.layout.names]
    column, names = next((c for c, name in enumerate(header) if name), 0), header[:2]
    for c in {0, column}:
        cells = table.cells[c]
        if cells.dtype.kind != "O":
            continue

        def suspects(part: pd.Series) -> list[str]:
            words = (cell for cell in part.unique().tolist() if isinstance(cell, str))
            return [word for word in words if word.strip() in names or _has_mark(word)]

        if not is_numeric(table, c) and not suspects(cells.iloc[:OPENING]):
            continue
        rows = table.in_use(np.flatnonzero(cells.isin(suspects(cells))))
        for row in rows.tolist() if 2 * len(rows) < table.n_rows else []:
            found = _row(table, row)
            is_header = len(header) > 1 and [*map(cell_text, found[: len(header)])] == header
            if is_header or is_rule(found) or (is_comment(found[0]) and _MARKED.match(found[0])):
                yield row


def _has_mark(word: str) -> bool:
    """The first letter rules out most words more quickly than the pattern does."""
    return not word[:1].isalnum() and bool(_MARKED.match(word))


def _footnotes(table: Table) -> list[int]:
    """The last rows, for as long as each starts with words unlike those of its column."""
    rows = table.in_use(np.arange(max(0, len(table.cells) - FOOT), len(table.cells))).tolist()
    # An empty row parts the foot from the table, unless they are strewn throughout.
    breaks = [
        row for row in table.non_data.empty[-FOOT:].tolist() if rows and rows[0] < row < rows[-1]
    ]
    parted = min(breaks) if breaks and len(table.inner_empty_rows()) == len(breaks) <= 4 else np.inf

    def is_summary(row: int) -> bool:
        return bool(summary_word(_row(table, row)[0])) and any(map(read_number, _row(table, row)))

    end = end_of_data(rows, lambda r: is_summary(r) or _is_note(table, r, is_parted=r > parted))
    return [row for row in rows[end:] if not is_summary(row)]


def _is_note(table: Table, row: int, *, is_parted: bool) -> bool:
    cells = _row(table, row)
    column = next((c for c, cell in enumerate(cells) if cell_text(cell)), 0)
    if is_rule(cells) or not isinstance(cells[column], str):
        return is_rule(cells)
    text = (
        " ".join(map(cell_text, cells)).strip() if table.origin.delimiter == " " else cells[column]
    )
    is_marked = is_remark(text) or is_comment(text)
    if not is_marked and kind_of(cells[column], table.reading.missing) is not Kind.WORD:
        return False
    words = len(text.split())
    is_alone = len(table.names) > 1 and not any(map(cell_text, cells[column + 1 :]))
    if not (is_marked or is_parted or words > 2 or is_alone):
        return False
    above = table.cells[column].iloc[table.rows_of(slice(max(1, min(200, table.n_rows // 2))))]
    usual = [text for text in map(cell_text, above.dropna()) if text]
    if is_marked and any(is_remark(f"{text} ") or is_comment(text) for text in usual):
        return False
    is_typed = sum(kind_of(text) in VALUES for text in usual) > len(usual) / 2
    width = len(table.names)
    has_value = any(kind_of(cell) in VALUES for cell in cells[:width])
    # A row of data may have a long label, but it has the shape of the other rows.
    is_shaped = has_value and all(map(cell_text, cells[:width])) and not any(cells[width:])
    is_long = len(text) > 1.5 * max(map(len, usual), default=0)
    if is_alone and is_typed and column == 0 and not is_stand_in(text.strip()):
        return True  # such as END below a spectrum
    if not (is_marked or is_parted or words > 2):
        return False
    if is_parted:
        return is_marked or (is_typed and width > 1) or (words > 1 and (is_typed or is_long))
    if not is_marked and not (is_long and (is_typed or is_shaped or not has_value)):
        return False
    kinds = (kind_of(text, table.reading.missing) for text in usual)
    is_misfit = is_typed and Kind.WORD not in kinds
    return not is_shaped or is_misfit or bool(_SOURCE.match(text)) or _is_prose(table, row)


def _is_prose(table: Table, row: int) -> bool:
    """Whether a space follows each separator, as in a sentence, and not in the first row."""
    first, last = (table.originals.iloc[r, 1 : len(table.names)] for r in (table.rows_of(0), row))
    is_spaced = [all(str(cell).startswith(" ") for cell in cells) for cells in (first, last)]
    return is_spaced == [False, True]
