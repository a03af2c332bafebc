"""Dates that leave something open: the order of their fields, their century, or their year."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from itertools import accumulate, pairwise
from typing import NamedTuple

from ..reading import Reading

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
LAST_YEAR = 2068  # that two digits can mean, as in POSIX
OLDEST_START = 1940  # of a column that ends before then; 39 opens one in 2039
_NAME = rf"(?:{'|'.join(MONTHS)})[a-z]{{0,6}}"
_FIELD = rf"(\d\d?|{_NAME})(?:st|nd|rd|th)?"
_TIME = r"(?P<time>,?[ T]+\d\d?:\d\d.*|,? \d\d? ?[ap]m)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?,? )?"
_THREE = re.compile(
    rf"{_WEEKDAY}{_FIELD}(?P<mark>[./-] ?|\.? +|(?=[a-z])){_FIELD}(?:[./-] ?|,? +|(?<=[a-z]))"
    rf"'?(\d{{4}}|\d\d){_TIME}",
    re.I,
)
_TWO = re.compile(rf"{_WEEKDAY}{_FIELD}(?P<mark>[./-] ?|\.? +)'?{_FIELD}\.?{_TIME}", re.I)
Tell = Callable[[str], None]


class Doubt(Exception):
    def __init__(self, index: int, cause: str, remedy: str) -> None:
        self.index, self.cause, self.remedy = index, cause, remedy


class _Cell(NamedTuple):
    at: int
    fields: tuple[str, ...]
    mark: str
    time: str


def spelt_out(texts: list[str], reading: Reading, tell: Tell) -> list[str]:
    """Each such date with its year first and in full, or "" if it is impossible."""
    spelt = list(texts)
    for form, read in ((_THREE, _with_years), (_TWO, _without_day_or_year)):
        matches = ((at, form.fullmatch(text)) for at, text in enumerate(spelt))
        cells = [_cell(at, match) for at, match in matches if match]
        cells = [cell for cell in cells if not re.search(r"(?<![-+\d.,])\d{4}\b", cell.time)]
        for cell, day in zip(cells, read(cells, reading, tell) if cells else [], strict=True):
            spelt[cell.at] = f"{day} {cell.time}".strip() if day else ""
    return spelt


def _cell(index: int, match: re.Match[str]) -> _Cell:
    first, mark, *others, time = match.groups()
    return _Cell(index, (first, *others), mark.strip(), (time or "").lstrip(", T"))


def _day(year: int, month: str, day: str) -> date | None:
    try:
        return date(
            year, int(month) if month.isdecimal() else MONTHS.index(month[:3].lower()) + 1, int(day)
        )
    except ValueError:
        return None


def _in_order(cells: list[_Cell], order: str) -> list[date | None]:
    """A month's name overrides `order` for the day and the month."""
    parts = [dict(zip(order, cell.fields, strict=True)) for cell in cells]
    for own in parts:
        if not own["d"].isdecimal():
            own["d"], own["m"] = own["m"], own["d"]
    years = _full_years({own["y"] for own in parts})
    return [_day(years.get(own["y"], 0), own["m"], own["d"]) for own in parts]


def _full_years(written: set[str]) -> dict[str, int]:
    """Years of two digits lie as close together as they can, so 68 and 69 share a century."""
    years = {text: int(text) for text in written if len(text) == 4 and text.isdecimal()}
    short = sorted(int(text) for text in written if len(text) == 2 and text.isdecimal())
    if short:
        gaps = [
            (later - earlier, later % 100) for earlier, later in pairwise([*short, short[0] + 100])
        ]
        widest, first = max(gaps)
        start = OLDEST_START + (first - OLDEST_START) % 100
        start -= 100 * (start + 100 - widest > LAST_YEAR)
        years |= {f"{own:02}": start + (own - first) % 100 for own in short}
    return years


def _with_years(cells: list[_Cell], reading: Reading, tell: Tell) -> list[date | None]:
    is_short = all(len(cell.fields[2]) == 2 for cell in cells)
    if reading.dates in ("dmy", "mdy", "ymd"):
        days = _in_order(cells, reading.dates)
    elif is_short and _opens_with_year(cells):
        days = _in_order(cells, "ymd")
    else:
        days = _in_order(cells, _day_or_month_first(cells))
    if is_short and days[0] and days[-1]:
        tell(f"The dates were read as {days[0]} to {days[-1]}; --dates changes their order.")
    return days


def _day_or_month_first(cells: list[_Cell]) -> str:
    numeric = [cell for cell in cells if (cell.fields[0] + cell.fields[1]).isdecimal()]
    if any(int(cell.fields[0]) > 12 or cell.mark == "." for cell in numeric):
        return "dmy"
    if any(int(cell.fields[1]) > 12 for cell in numeric):
        return "mdy"
    for cell in numeric:
        if int(cell.fields[0]) != int(cell.fields[1]):
            cause = "in which either the day or the month comes first"
            raise Doubt(cell.at, cause, "say which with --dates dmy or --dates mdy")
    return "dmy"


def _opens_with_year(cells: list[_Cell]) -> bool:
    """Is 24-01-02 a day of 2024? Only if no other reading is possible, or no other is in order."""
    early = _in_order(cells, "ymd")
    if not all(early) or not all(cell.fields[0].isdecimal() for cell in cells):
        return False
    late = next((own for order in ("dmy", "mdy") if all(own := _in_order(cells, order))), None)
    if late is None or _is_sorted(early) != _is_sorted(late):
        return late is None or _is_sorted(early)
    # A date moves more quickly than its year. With dashes, the year comes first as often as last.
    ratio = (_span(early) + 1) / (_span(late) + 1)
    if early == late or ratio > (
        2 if cells[0].mark == "-" and cells[0].fields[1].isdecimal() else 0.5
    ):
        return False
    cause = "in which the year may come first or last"
    raise Doubt(cells[0].at, cause, "say which with --dates ymd, dmy or mdy")


def _is_sorted(days: Sequence[date | None]) -> bool:
    ordered = sorted(filter(None, days))
    return days in (ordered, ordered[::-1])


def _span(days: Sequence[date | None]) -> int:
    return (max(filter(None, days)) - min(filter(None, days))).days


def _without_day_or_year(cells: list[_Cell], reading: Reading, tell: Tell) -> list[date | None]:
    """Mar-01 is March of 2001 among other months, and the first of March among other days."""
    if reading.dates == "my" or (reading.year is None and _are_months(cells)):
        firsts = [cell._replace(fields=(*cell.fields, "1")) for cell in cells]
        days = _in_order(firsts, "myd")
        tell(f"The dates were read as months, from {days[0]}; with --year they are days.")
        return days
    if reading.year is None:
        is_month = not cells[0].time and not cells[0].fields[0].isdecimal()
        other = ", or --dates my if it is a month and a year" * is_month
        raise Doubt(cells[0].at, "which has no year", f"give the first row's with --year{other}")
    order = reading.dates if reading.dates in ("dmy", "mdy") else _day_or_month_first(cells)
    leap = _in_order([cell._replace(fields=(*cell.fields, "2000")) for cell in cells], order)
    months = [day.month if day else 6 for day in leap]
    # A log runs on into the next year, or back into the last.
    turns = (round((earlier - later) / 20) for earlier, later in pairwise(months))
    years = accumulate(turns, initial=reading.year)
    return [
        day and _day(y, str(day.month), str(day.day)) for day, y in zip(leap, years, strict=True)
    ]


def _are_months(cells: list[_Cell]) -> bool:
    if any(cell.time or cell.fields[0].isdecimal() or len(cell.fields[1]) != 2 for cell in cells):
        return False
    if not all(_day(2000, *cell.fields) for cell in cells):
        return True
    # From month to month the name changes and the number stays.
    pairs = [(a.fields, b.fields) for a, b in pairwise(cells) if a.fields != b.fields]
    return 2 * sum(a[1] == b[1] for a, b in pairs) >= len(pairs) > 0
