"""Dates and times as people write them, in one format for a whole column."""

import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta, timezone
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ..reading import Reading
from .clocks import Clock, in_seconds, read_clock, short_form
from .short_dates import Doubt, spelt_out

_OFFSET = re.compile(
    r"(?i)(\d:\d\d(?:\.\d+)?(?: ?[ap]m)?|T\d+)\s*(?:(?:UTC|GMT)?([-+]\d\d?(?::?\d\d)?)|Z|UTC|GMT)"
    r"(?![\w:])(?: \(.*\))?"
)
_YEAR = re.compile(r"(?<![\d:])(?<!:\d\d\.)\d{4}(?![\d:])|^\d{8}")
_COMMA = re.compile(r"(?<=:\d\d:\d\d),(?=\d)")
_SERVER_LOG = re.compile(r"^\[?(\d\d)/([A-Za-z]{3})/(\d{4}):(.*?)\]?$")


@dataclass(frozen=True)
class DateReader:
    """`where` names the cell at an index, and `tell` takes a note on what was assumed."""

    name: str
    reading: Reading
    where: Callable[[int], str]
    tell: Callable[[str], None]

    def read(self, texts: list[str]) -> Any:
        """Times, or durations if no cell has a date. Where offsets differ, each keeps its own."""
        if read_clock(texts[0]) and all(clocks := [*map(read_clock, texts)]):
            return self._durations([clock for clock in clocks if clock])
        times = _parse(texts, "ISO8601") if re.fullmatch(r"\d{4}-\d\d[^,]*", texts[0]) else None
        if times is not None and not times.hasnans:  # the usual case, with no look at each cell
            return times.tz_localize(None).to_numpy()
        tidy = (_COMMA.sub(".", _SERVER_LOG.sub(r"\1 \2 \3 \4", text)) for text in texts)
        bare, offsets = zip(*map(_split_offset, tidy), strict=True)
        clock = self._clock([*bare], texts)
        return clock if len({*offsets}) == 1 else self._with_offsets(clock, offsets, texts)

    def _clock(self, bare: list[str], texts: list[str]) -> Any:
        try:
            spelt = spelt_out(bare, self.reading, self.tell)
        except Doubt as doubt:
            cause = f"{self.where(doubt.index)} holds {texts[doubt.index]!r:.40}, {doubt.cause}"
            raise InputError(cause, doubt.remedy) from None
        # Left to itself the parser would fill in what is missing from today's date.
        spelt = [text if _YEAR.search(text) else "" for text in spelt]
        index = 0
        for form in ("ISO8601", "mixed"):
            if (times := _parse(spelt, form)) is not None:
                if not times.hasnans:
                    return times.tz_localize(None).to_numpy()
                index = int(times.isna().argmax())
        raise InputError(
            f"{self.where(index)} holds {texts[index]!r:.40}, which is neither a number nor a "
            "whole date",
            "correct it, or leave the row out with --skip-row",
        )

    def _with_offsets(
        self, clock: Any, offsets: Sequence[timezone | None], texts: list[str]
    ) -> Any:
        if None in offsets:
            index = offsets.index(None)
            cause = f"{self.where(index)} holds {texts[index]!r:.40}, with no offset from UTC"
            raise InputError(f"{cause}, though other rows have one", "add it")
        pairs = zip(clock.astype("M8[us]").tolist(), offsets, strict=True)
        return np.array([time.replace(tzinfo=offset) for time, offset in pairs], object)

    def _durations(self, clocks: list[Clock]) -> Any:
        short = sum(clock.is_short for clock in clocks)
        named = "m:s" if re.search(r"(?i)\bm+(in)?:s", self.name) else "h:m"
        form = self.reading.clock or (
            named if short == len(clocks) else short_form(clocks, self.name)
        )
        if short and not self.reading.clock:
            hours = "hours and minutes" if form == "h:m" else "minutes and seconds"
            self.tell(f"{self.name!r} was read as {hours}; --clock changes that.")
        return np.rint(np.array(in_seconds(clocks, form)) * 1e6).astype("m8[us]")


def _parse(texts: list[str], form: str) -> Any:
    """None where offsets differ. Pandas 2 then gives objects, or guesses for a time with none."""
    with suppress(ValueError), warnings.catch_warnings(action="ignore"):
        times = pd.to_datetime(texts, format=form, errors="coerce")
        if isinstance(times, pd.DatetimeIndex) and (
            times.tz is None or len({*map(len, texts)}) == 1
        ):
            return times
    return None


def _split_offset(text: str) -> tuple[str, timezone | None]:
    found = _OFFSET.search(text)
    zone = found and _zone(found[2] or "+00")
    return (text[: found.end(1)] + text[found.end() :], zone) if found and zone else (text, None)


@cache
def _zone(offset: str) -> timezone | None:
    hours, minutes = divmod(int(digits := offset[1:].replace(":", "")), 100)
    size = timedelta(hours=minutes) if len(digits) < 3 else timedelta(hours=hours, minutes=minutes)
    return timezone(-size if offset[0] == "-" else size) if not size.days else None
