"""How the user asked for a file to be read, and the limits on its size."""

from dataclasses import dataclass

from ..base.errors import InputError
from ..base.options import one_of, whole_number

MOST_BYTES = 2 * 2**30  # packed or unpacked
MOST_COLUMNS = 100_000
MOST_SHEET_CELLS = 50_000_000


@dataclass(frozen=True)
class Reading:
    """Each field settles one ambiguity, and has the command-line flag of the same name."""

    sheet: str | None = None
    header: int | None = None  # the row of column names, counted from 1; 0 for none
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    dates: str | None = None  # "dmy", "mdy" or "serial"
    missing: tuple[str, ...] = ()
    skip_rows: tuple[int, ...] = ()
    keep_totals: bool = False
    at_limit: bool = False

    def __post_init__(self) -> None:
        if self.header is not None:
            whole_number("header", self.header, 0)
        if self.decimal is not None:
            one_of("decimal", self.decimal, (".", ","))
        if self.dates is not None:
            one_of("dates", self.dates, ("dmy", "mdy", "serial"))


def check_limit(size: int, most: int, what: str) -> None:
    if size > most:
        raise InputError(
            f"the file has more than the limit of {most:,} {what}; save only the columns you "
            "need, or load it in Python and use the library."
        )
