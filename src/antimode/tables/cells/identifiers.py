"""Columns of numbers that label rows and measure nothing, and columns that count rows."""

import re
from enum import IntEnum
from typing import Any

import numpy as np

from ...base.arrays import Floats
from .kinds import cell_text
from .rows import Rows

_KEYS = (
    r"u?u?ids?|guid|key|code|zip|zipcode|postcode|postal|plz|postleitzahl|tel|phone|telephone"
    r"|sku|isbn|ssn|fips|geoid|serial|rownames?|identifier"
    r"|(?:user|cust|customer|subj|subject|patient|sample|row)id"
)
_OWNERS = (
    r"row|record|case|subject|participant|patient|respondent|customer|employee|student|sample"
    r"|account|order|invoice|ticket|serial|phone|id"
)
_IDENTIFIER = re.compile(
    rf"(?:.* )?(?:{_KEYS})|(?:id|zip|postal) .*|(?:{_OWNERS})(?: (?:no|nr|num|number))?"
    r"|index|idx|no|nr|unnamed \d+"
)
_COUNT = re.compile(r"n|(?:.* )?(?:counts?|freq|frequency|tally|occurrences)|times|anzahl")


def _words(name: str) -> str:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", parted)).lower()


def names_identifier(name: str) -> bool:
    return bool(_IDENTIFIER.fullmatch(_words(name)))


def names_count(name: str) -> bool:
    return bool(_COUNT.fullmatch(_words(name)))


def are_whole(values: Floats) -> bool:
    return bool((values == np.floor(values)).all())


class Numbering(IntEnum):
    """How surely a column of whole numbers, all different, numbers the rows."""

    NONE = 0
    RISING = 1
    REGULAR = 2  # they step evenly, or take nearly every number of their range
    COUNTING = 3  # they rise by 1


def numbering_of(numbers: Any) -> Numbering:
    values = np.asarray(numbers, dtype=float)
    if len(values) < 2 or not are_whole(values) or not (gaps := np.diff(np.sort(values))).all():
        return Numbering.NONE
    steps, is_dense = np.diff(values), len(values) >= 10 and np.mean(gaps == 1) >= 0.9
    if (steps == 1).all():
        return Numbering.COUNTING
    if is_dense or (len(values) >= 5 and np.ptp(steps) == 0):
        return Numbering.REGULAR
    return Numbering.RISING if steps.min() > 0 else Numbering.NONE


def first_numbers(rows: Rows) -> list[float]:
    """Each row's first cell as a number, or NaN unless it is plain digits."""
    return [float(t[:18]) if (t := cell_text(row[0])).isdecimal() else np.nan for row in rows]
