"""Dates and times as people write them."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from ...base.errors import InputError

_NUMERIC = re.compile(r"(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d),?(.*)")
_CLOCK = re.compile(r"\d{1,3}:\d{2}(:\d{2}(\.\d+)?)?")
_MONTH_AND_YEAR = re.compile(r"([A-Za-z]{3,9})[ -](\d{2})")
_DAY_AND_MONTH = re.compile(r"\d{1,2}[ -][A-Za-z]{3,9}\.?|\d{1,2}[./-]\d{1,2}\.?|\D*")


def read_dates(texts: list[str], order: str | None, where: Callable[[int], str]) -> Any:
    """Times, or durations if only clock times are given. `where` names the cell at an index."""
    if all(_CLOCK.fullmatch(text) for text in texts):
        return pd.to_timedelta([text + ":00" * (2 - text.count(":")) for text in texts]).to_numpy()
    spelt = _year_first(texts, order, where)
    for form in ("ISO8601", "mixed"):
        try:
            times = pd.to_datetime(spelt, format=form, errors="coerce")
        except ValueError:  # several offsets, as across a change to summer time
            times = pd.to_datetime(spelt, format=form, errors="coerce", utc=True)
        if not times.isna().any():
            return times.tz_localize(None).to_numpy()
    index = int(times.isna().argmax())
    cause = f"{where(index)} holds {texts[index]!r:.40}, which is neither a number nor a whole date"
    raise InputError(cause, "correct it, or leave the row out with --skip-row")


def _year_first(texts: list[str], order: str | None, where: Callable[[int], str]) -> list[str]:
    matches = [_NUMERIC.fullmatch(text) for text in texts]
    found = [match for match in matches if match]
    if found and order not in ("dmy", "mdy"):
        if any(int(match[1]) > 12 or match[2] == "." for match in found):
            order = "dmy"
        elif any(int(match[3]) > 12 for match in found):
            order = "mdy"
        else:
            for index, match in enumerate(matches):
                if match and int(match[1]) != int(match[3]):
                    raise InputError(
                        f"{where(index)} holds {texts[index]!r}, in which either the day or the "
                        "month comes first",
                        "say which with --dates dmy or --dates mdy",
                    )

    def full(year: str) -> str:
        return year if len(year) == 4 else ("20" if int(year) < 69 else "19") + year

    def respell(text: str, match: re.Match[str] | None) -> str:
        if match:
            day, month = (match[1], match[3]) if order == "dmy" else (match[3], match[1])
            # Left to itself the parser would swap an impossible month with the day.
            return f"{full(match[4])}-{month:0>2}-{day:0>2}{match[5]}" if int(month) <= 12 else ""
        if short := _MONTH_AND_YEAR.fullmatch(text):
            return f"1 {short[1]} {full(short[2])}"
        return "" if _DAY_AND_MONTH.fullmatch(text) else text

    return [respell(text, match) for text, match in zip(texts, matches, strict=True)]
