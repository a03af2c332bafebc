"""What stands below the data: where it starts, its statistics, and the words that label them."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ..cells.rows import Item

FOOT = 100  # rows at the end that may be no data
_WORDS = {
    "sum": r"(?:grand |sub[- ]?)?totals?|totaal|totale|sum|(?:zwischen)?summe|(?:ins)?gesamt"
    r"|[合小总総][計计]|итого",
    "mean": r"mean|average|avg|mittelwert|durchschnitt|moyenne|media|promedio",
    "median": r"median|50%",
    "deviation": r"s\.?d\.?|std?\.? ?(?:dev(?:iation)?\.?)?(?<!st)|standard deviation"
    r"|standardabweichung|écart.type",
    "min": r"min(?:imum)?",
    "max": r"max(?:imum)?",
    "count": r"n|count|anzahl",
    "margin": r"all|overall",
    "other": r"sem?|(?:std?\.? ?|standard )err(?:or)?|var(?:iance)?|range|cv|rsd|iqr|q[13]|[27]5%"
    r"|mode|skew(?:ness)?|kurtosis",
}
SELDOM_NAMES = {"sum", "mean", "median", "deviation", "margin"}
# A total may say whose it is. The other words stand alone, or with a remark in brackets.
_LABEL = re.compile(
    rf"(?:.{{0,40}}\W)?(?P<sum>{_WORDS['sum']})(?:\W.{{0,40}})?|"
    + "|".join(rf"(?P<{k}>{v})\.?(?: ?\(.*\))?" for k, v in _WORDS.items() if k != "sum")
    + r"|(?:\w+ )?(?P<mean_of>mean|average)(?: .{0,20})?",
    re.I,
)
_STATISTICS: dict[str, Callable[[Floats], list[Any]]] = {
    "sum": lambda x: [x.sum()],
    "mean": lambda x: [x.mean()],
    "median": lambda x: [np.median(x)],
    "deviation": lambda x: [x.std(ddof=1), x.std()],
    "min": lambda x: [x.min()],
    "max": lambda x: [x.max()],
    "count": lambda x: [len(x)],
    "margin": lambda x: [x.sum(), x.mean()],
    "other": lambda x: [],
}


def summary_word(cell: Any) -> str | None:
    """The statistic that a label names, if any."""
    found = isinstance(cell, str) and len(cell) < 100 and _LABEL.fullmatch(cell.strip(" \t*_:="))
    return str(found.lastgroup).removesuffix("_of") if found else None


def is_statistic(value: float, word: str, group: Floats) -> bool:
    """Whether a value is a group's statistic, rounded. A sum may be of unrounded numbers."""
    # The value that most rows have proves nothing.
    if not np.isfinite(value) or value == 0 or len(group) <= max(1, 1.5 * (group == value).sum()):
        return False
    decimals = len(np.format_float_positional(value, 12, fractional=False).partition(".")[2])
    tolerance = 0.501 * 10.0**-decimals + abs(value) * (1e-3 if word == "sum" else 1e-9)
    return any(abs(value - result) <= tolerance for result in _STATISTICS[word](group))


def end_of_data(rows: Sequence[Item], is_no_data: Callable[[Item], Any]) -> int:
    """How many rows remain once those at the end that are no data are gone; at least one."""
    end = len(rows)
    while end > max(1, len(rows) - FOOT) and is_no_data(rows[end - 1]):
        end -= 1
    return end
