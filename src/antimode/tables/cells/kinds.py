"""What a cell is at a glance: a number, a date, a word or a unit."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from enum import Enum, auto
from typing import Any

from .clocks import read_clock
from .numbers import is_blank, means_missing, read_number, tidy


class Kind(Enum):
    BLANK = auto()
    MISSING = auto()
    SPOILT = auto()  # meant for a number, such as "ca. 5" or "#DIV/0!"
    NUMBER = auto()  # or a duration, or a time of day
    DATE = auto()
    WORD = auto()


VALUES = (Kind.NUMBER, Kind.DATE)
ERROR = re.compile(r"#[A-Z/0_]+[!?]|#N/A|#GETTING_DATA|Err:\d+")
_ALMOST_NUMBER = re.compile(
    r"(\W+|(about|approx|ca|circa|under|over|below|above|less than|more than|up to)\.? ?)?"
    r"-?[0-9][0-9.,_]*\W*|[-+]?inf(inity)?",
    re.I,
)
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_DATE = re.compile(
    rf"(\d{{1,4}}([-/.])\d\d?\2\d{{1,4}}|\d{{4}}-\d\d|(\d\d?[ -])?{_MONTH}[ -](\d\d?,? )?\d{{2,4}})"
    r"(,?[ T]\d\d?:\d\d[\d:.]*( ?[ap]m)?( ?(z|utc|[-+]\d\d:?\d\d))?)?",
    re.I,
)
_STAND_IN = re.compile(
    r"<? ?(n[./]? ?[dmrt]\.?|b[dq]l|blq|l?lo[dq]|[mr]?dl)|err(or)?|fail(ed)?|time ?out|dn[fs]|ds?q"
    r"|tr(ace)?|unknown|undetermined|undetected|pending|(not|no|below|above) \w+( \w+)?",
    re.I,
)
_PREFIXED = (
    r"[pnuµμmcdhkMG]?(?:[gmsAVWJNLlFHTKCSMB]|Pa|Hz|mol|eV|Wh|Ah|Ω|[oO]hms?|bar|rad|cal|Gy|Sv|Bq)"
)
_SPELT = (
    r"(?i:h|hrs?|d|yrs?|min|m?secs?|in|ft|mi|lbs?|oz|psi|atm|torr|mmhg|pp[mbt]v?|[rb]pm|[mk]ph"
    r"|dbm?|a\.?u\.?|cps|px|lu?x|ntu|psu|pct|percent|usd|eur|gbp|utc|[%‰$€£]|° ?[cfk]?|deg ?[cfk]?"
    r"|(?:milli|micro|centi|kilo)?(?:second|minute|hour|day|year|volt|amp|watt|gram|met(?:er|re)"
    r"|degree|newton|unit)s?|celsius|kelvin)"
)
_FACTOR = rf"(?:{_PREFIXED}|{_SPELT})(?:\^?-?[1-3]|[²³]|⁻[¹²³])?"
# Loggers and survey tools also head a column with its type, its statistic or an internal key.
_UNIT = re.compile(
    rf"[(\[{{].*[)\]}}]|<[a-z]+>|(?:1/)?{_FACTOR}(?:(?:[/·*. ]| / ){_FACTOR}){{0,3}}"
    r"|TS|RN|Smp|Avg|Tot|(?i:(?:float|u?int)\d*|double|string|numeric|(?:open-ended )?response"
    r"|[ymdhs]{2,4}(?:[-/.: ][ymdhs]{2,4})+)"
)


def kind_of(cell: Any, missing: Sequence[str] = ()) -> Kind:
    if is_blank(cell):
        return Kind.BLANK
    if read_number(cell) or read_clock(cell):
        return Kind.NUMBER
    if not isinstance(cell, str):
        return Kind.DATE if isinstance(cell, date) else Kind.WORD
    if means_missing(cell, missing):
        return Kind.MISSING
    text = tidy(cell[:200])
    if _DATE.fullmatch(text):
        return Kind.DATE
    return Kind.SPOILT if _ALMOST_NUMBER.fullmatch(text) or ERROR.fullmatch(text) else Kind.WORD


def is_stand_in(text: str) -> bool:
    """Whether a word is one that people write where they have no number, such as ND."""
    return bool(_STAND_IN.fullmatch(text))


def is_unit(text: str) -> bool:
    return len(text) < 200 and bool(_UNIT.fullmatch(text))


def cell_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    if isinstance(cell, timedelta) and cell < timedelta(0):
        return f"-{-cell}" if -cell < timedelta(days=1) else str(cell)
    return "" if is_blank(cell) else str(cell).strip()
