"""Columns of numbers that label rows and measure nothing, and columns that count rows."""

import re

import numpy as np

from ...base.arrays import Floats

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


def is_running_number(values: Floats) -> bool:
    """Whether whole numbers step evenly, or take nearly every number of their range once."""
    if len(values) < 5 or not are_whole(values):
        return False
    steps = np.diff(np.sort(values))
    is_dense = len(values) >= 10 and np.mean(steps == 1) >= 0.9
    return bool(steps.min() > 0 and (is_dense or np.ptp(np.diff(values)) == 0))
