"""How the user asked for a file to be read, and the limits on its size."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from ..base.errors import InputError
from ..base.options import one_of, whole_number
from ..base.wording import listed

MOST_BYTES = 2 * 2**30  # packed or unpacked
MOST_LINE_BYTES = 2**27
MOST_COLUMNS = 100_000
MOST_SHEET_CELLS = 50_000_000
# Of formats that are read a line or a point at a time, which takes some seconds at these limits.
MOST_LINES = 5_000_000
MOST_POINTS = 2**24
TIME_UNITS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9, "min": 60 * 10**9, "h": 3600 * 10**9}


@dataclass(frozen=True)
class Reading:
    """Each field settles one ambiguity, and has the command-line flag of the same name."""

    sheet: str | None = None  # or a block, a file in a zip, an array in an .npz, a path in JSON
    header: int | None = None  # the row of column names, counted from 1; 0 for none
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    dates: str | None = None  # the order of day, month and year, or "serial"
    missing: tuple[str, ...] = ()
    skip_rows: tuple[int, ...] = ()
    keep_totals: bool = False
    at_limit: bool = False
    keep_notes: bool = False
    row_names: bool | None = None
    fill_down: bool = False
    clock: str | None = None  # "h:m" or "m:s"
    time_unit: str | None = None
    orient: str | None = None  # what the outer keys of a JSON table are: "columns" or "index"
    year: int | None = None  # of the first of dates that have none
    transpose: bool = False
    stack: bool = False

    def __post_init__(self) -> None:
        if self.header is not None:
            whole_number("header", self.header, 0)
        if self.year is not None:
            whole_number("year", self.year, 1000, 9998)
        for name, choices in {
            "decimal": (".", ","),
            "dates": ("dmy", "mdy", "ymd", "my", "serial"),
            "clock": ("h:m", "m:s"),
            "time_unit": tuple(TIME_UNITS),
            "orient": ("columns", "index"),
        }.items():
            if getattr(self, name) is not None:
                one_of(name, getattr(self, name), choices)


def say_rows(rows: Sequence[int]) -> str:
    """Such as "row 3 was", "rows 1 to 56 were" or "rows 9, 18 and 27 were"."""
    if len(rows) == 1:
        return f"row {rows[0]} was"
    if len(rows) > 2 and rows[-1] - rows[0] == len(rows) - 1:
        return f"rows {rows[0]} to {rows[-1]} were"
    return f"rows {listed([str(row) for row in rows], 5)} were"


def find_part(names: Sequence[str], wanted: str, kind: str) -> str:
    """The sheet, or other part of a file, that --sheet gives by name or by number."""
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    known = listed([repr(name) for name in names], 40)
    raise InputError(f"there is no {kind} {wanted!r}", f"the {kind}s are {known}")


def choose_part(
    titles: Sequence[str], wanted: str | None, kind: str, *, example: str = "--sheet 1"
) -> int:
    """The place of the only part, or of the one that --sheet gives by number or by its title.

    Such titles are the file's own words, so their end will do: "B" for "Region: B".
    """
    if wanted is None and len(titles) == 1:
        return 0
    text = (wanted or "").strip().casefold()
    if text.isdecimal() and 1 <= int(text) <= len(titles):
        return int(text) - 1
    for form in (re.escape(text), rf".*\W{re.escape(text)}"):
        found = [at for at, title in enumerate(titles) if re.fullmatch(form, title.casefold())]
        if text and len(found) == 1:
            return found[0]
    known = listed([f"{number} {title!r:.50}" for number, title in enumerate(titles, 1)], 12)
    if wanted is None:
        cause = f"the file holds {len(titles):,} {kind}s: {known}"
        raise InputError(cause, f"choose one by its number or title, as in {example}")
    raise InputError(f"--sheet {wanted!r} names no single {kind}", f"the {kind}s are {known}")


def part_and_rest(names: Sequence[str], wanted: str | None) -> tuple[str | None, str | None]:
    """--sheet Results:2 is the second block of that sheet, and book.xlsx:Results a zipped sheet."""
    if wanted is None or wanted in names or ":" not in wanted:
        return wanted, None
    part, _, rest = wanted.partition(":")
    return part, rest


def say_part(names: Sequence[str], chosen: str, kind: str) -> list[str]:
    """The note on a part that was chosen from several."""
    others = listed([repr(name) for name in names if name != chosen])
    return [f"{kind} {chosen!r} was read; --sheet picks another: {others}."] if others else []


def check_limit(size: int, most: int, what: str) -> None:
    if size > most:
        remedy = "save only the columns you need, or load it in Python and use the library"
        raise InputError(f"the file has more than the limit of {most:,} {what}", remedy)


def cut_short(kind: str, sign: str) -> InputError:
    return InputError(f"the {kind} is cut short or damaged: {sign}", "fetch or export it again")


@contextmanager
def damage(kind: str, *errors: type[BaseException]) -> Iterator[None]:
    """Blame the file for the `errors` by which a library reports damage, and for no others."""
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A library in Rust may panic instead, with a class that cannot be imported.
        if not isinstance(error, errors) and type(error).__name__ != "PanicException":
            raise
        reason = " ".join(str(error).split())[:80]
        raise InputError(f"the file is not a sound {kind} ({reason})", "save it again") from None
