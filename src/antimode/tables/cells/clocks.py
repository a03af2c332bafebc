"""Durations and times of day, as numbers."""

import re
from collections.abc import Sequence
from datetime import time, timedelta
from decimal import Decimal
from statistics import median
from typing import Any, NamedTuple

from ..reading import TIME_UNITS, Reading
from .numbers import tidy

_CLOCK = re.compile(
    r"(?P<sign>[-+])?(?:(?P<days>\d{1,6}) days?,? \+?)?(?P<fields>\d{1,6}(?::[0-5]\d){1,2})"
    r"(?P<fraction>[.,]\d+)?(?: ?(?P<half>[ap])\.? ?m\.?)?",
    re.I,
)
_AMOUNT = r"(\d{1,9}(?:[.,]\d+)?) ?"
_SPELT = re.compile(
    rf"([-+]?)(?:P)?(?:{_AMOUNT}d(?:ays?)? ?)?T?(?:{_AMOUNT}h(?:rs?|ours?)? ?)?"
    rf"(?:{_AMOUNT}m(?:ins?|inutes?)? ?)?(?:{_AMOUNT}s(?:ecs?|econds?)? ?)?(?:{_AMOUNT}ms)?",
    re.I,
)
_SHORT_TIMES = re.compile(r"pace|lap|split|mile|\dk|min|sec|m:ss", re.I)
_LONG_TIMES = re.compile(r"hour|\bh(rs?)?\b|h:mm", re.I)
# How a number's own unit spells each of TIME_UNITS. Beside other times, m is no metre.
UNIT_SPELLINGS = {unit: unit for unit in TIME_UNITS} | {
    "µs": "us", "μs": "us", "usec": "us", "nsec": "ns", "msec": "ms", "sec": "s", "secs": "s",
    "m": "min", "mins": "min", "hr": "h", "hrs": "h",
}  # fmt: skip
HOUR, DAY = 3600, 86400
DAWN = 5 * HOUR  # times of day mostly come later, and durations are mostly shorter


class Clock(NamedTuple):
    """`is_short` marks a form such as 8:46. Its `seconds` take it for minutes and seconds."""

    seconds: float
    is_short: bool = False
    is_of_day: bool | None = None  # None where the form does not tell


def read_clock(cell: Any) -> Clock | None:
    if isinstance(cell, timedelta):
        return Clock(cell.total_seconds(), is_of_day=False)
    if isinstance(cell, time):
        whole = HOUR * cell.hour + 60 * cell.minute + cell.second
        return Clock(whole + cell.microsecond / 1e6)
    if not isinstance(cell, str) or len(cell) > 40:
        return None
    text = tidy(cell).removeprefix("'")
    if match := _CLOCK.fullmatch(text):
        return _from_fields(match)
    if match := _SPELT.fullmatch(text):
        sizes = zip(match.groups()[1:], (DAY, HOUR, 60, 1, 1e-3), strict=True)
        parts = [float(amount.replace(",", ".")) * size for amount, size in sizes if amount]
        if len(parts) > (0 if text.lstrip("-+").startswith("PT") else 1):
            return Clock(-sum(parts) if match[1] == "-" else sum(parts), is_of_day=False)
    return None


def _from_fields(match: re.Match[str]) -> Clock | None:
    fields = [int(field) for field in match["fields"].split(":")]
    if half := match["half"]:
        if fields[0] > 12:
            return None
        fields = [fields[0] % 12 + 12 * (half in "pP"), *fields[1:], 0][:3]
    whole = sum(field * 60**place for place, field in enumerate(reversed(fields)))
    days, sign = DAY * int(match["days"] or 0), -1 if match["sign"] == "-" else 1
    amount = Decimal(f"{whole}.{(match['fraction'] or '')[1:]}")
    # Python and pandas write minus a minute as "-1 day, 23:59:00".
    seconds = float(sign * days + amount if days else sign * amount)
    is_short = len(fields) == 2 and not match["fraction"]
    is_length = match["sign"] or match["days"] or (len(fields) == 2 and not is_short)
    return Clock(seconds, is_short, True if half else False if is_length else None)


def in_one_unit(clocks: Sequence[Clock], name: str, reading: Reading) -> tuple[list[float], str]:
    """Times of day in hours and durations in seconds, with the name of the unit."""
    seconds = in_seconds(clocks, reading.clock or short_form(clocks, name))
    told = {clock.is_of_day for clock in clocks}
    is_of_day = True in told or (
        False not in told and DAWN <= median(seconds) <= max(seconds) <= DAY
    )
    unit = reading.time_unit or ("h" if is_of_day else "s")
    return [converted(value, "s", unit) for value in seconds], unit


def in_seconds(clocks: Sequence[Clock], form: str) -> list[float]:
    return [own.seconds * (60 if own.is_short and form == "h:m" else 1) for own in clocks]


def converted(value: float, unit: str, wanted: str) -> float:
    """By a whole factor, so that 850 ms is the float 0.85."""
    given, asked = TIME_UNITS[unit], TIME_UNITS[wanted]
    return value * (given // asked) if given >= asked else value / (asked // given)


def short_form(clocks: Sequence[Clock], name: str) -> str:
    """Whichever reading of 8:46 brings it nearer to the full forms, or else fits in a day."""
    short = [abs(clock.seconds) for clock in clocks if clock.is_short]
    full = [abs(clock.seconds) for clock in clocks if not clock.is_short]
    if short and full:
        return "h:m" if median(full) > 8 * median(short) and max(short) <= DAY / 60 else "m:s"
    is_daily = short and median(short) * 60 >= DAWN and max(short) * 60 <= DAY
    is_long = is_daily or _LONG_TIMES.search(name)
    return "h:m" if is_long and not _SHORT_TIMES.search(name) else "m:s"
