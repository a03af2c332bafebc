"""How the user asked for a file to be read, and the limits on its size."""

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
TIME_UNITS = {"s": 1, "min": 60, "h": 3600}


@dataclass(frozen=True)
class Reading:
    """Each field settles one ambiguity, and has the command-line flag of the same name."""

    sheet: str | None = None  # or a file in a zip, an array in an .npz, a path in JSON
    header: int | None = None  # the row of column names, counted from 1; 0 for none
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    dates: str | None = None  # "dmy", "mdy" or "serial"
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

    def __post_init__(self) -> None:
        if self.header is not None:
            whole_number("header", self.header, 0)
        for name, choices in {
            "decimal": (".", ","),
            "dates": ("dmy", "mdy", "serial"),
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


def say_part(names: Sequence[str], chosen: str, kind: str) -> list[str]:
    """The note on a part that was chosen from several."""
    others = listed([repr(name) for name in names if name != chosen])
    return [f"{kind} {chosen!r} was read; --sheet picks another: {others}."] if others else []


def check_limit(size: int, most: int, what: str) -> None:
    if size > most:
        remedy = "save only the columns you need, or load it in Python and use the library"
        raise InputError(f"the file has more than the limit of {most:,} {what}", remedy)


@contextmanager
def damage(kind: str) -> Iterator[None]:
    """Readers of binary formats raise all sorts of errors on a damaged file."""
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        reason = " ".join(str(error).split())[:80]
        raise InputError(f"the file is not a sound {kind} ({reason})", "save it again") from None
