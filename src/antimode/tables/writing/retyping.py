"""A text file's column as numbers, for a format with types, where that changes nothing."""

import re
from typing import Any

import pandas as pd

from ..cells.numbers import means_missing
from ..table import Table

MOST_DIGITS = 15  # that a spreadsheet keeps
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(?:\.([0-9]+))?([eE][-+]?[0-9]{1,2})?")


class Padded(float):
    """A number that was written with last zeros, to so many `decimals`."""

    decimals: int


def typed_column(table: Table, column: int, *, is_tested: bool) -> pd.Series:
    """A column such as 3.9, 3.10 or 1E5 may hold names, so it stays text unless it was tested."""
    cells = table.originals[column]
    marks = str.maketrans(",.", ".,") if table.origin.decimal == "," else {}
    texts = [cell for cell in cells.iloc[table.used].unique() if isinstance(cell, str)]
    present = [text for text in texts if not means_missing(text, table.reading.missing)]
    forms = [_PLAIN_NUMBER.fullmatch(text.strip().translate(marks)) for text in present]
    is_numeric = is_tested or (all(forms) and _are_as_printed([form for form in forms if form]))

    def typed(cell: Any) -> Any:
        if not isinstance(cell, str) or not cell:
            return cell or None
        form = is_numeric and _PLAIN_NUMBER.fullmatch(cell.strip().translate(marks))
        if not form:
            return cell
        if not form[2] and not form[3]:
            return int(form[0]) if len(form[1]) <= MOST_DIGITS else cell
        if form[3] or not form[2].endswith("0"):
            return float(form[0])
        padded = Padded(form[0])
        padded.decimals = len(form[2])
        return padded

    return pd.Series([typed(cell) for cell in cells], dtype=object)


def _are_as_printed(forms: list[re.Match[str]]) -> bool:
    """As a program prints numbers: each in its shortest form, or all to the same decimals."""
    if any(len(form[1]) > MOST_DIGITS for form in forms):
        return False
    shapes = {(len(form[2] or ""), bool(form[3])) for form in forms}
    if len(shapes) == 1 and min(shapes)[0]:
        return True
    is_padded = any(re.fullmatch(r"\d+0", form[2] or "") for form in forms)
    return not is_padded and all(form[3][1] in "-+" for form in forms if form[3])
