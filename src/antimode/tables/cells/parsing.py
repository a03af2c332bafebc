"""From a column's cells to its numbers, with one unit and one decimal mark throughout."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ..reading import Reading
from .clocks import UNIT_SPELLINGS, Clock, converted, in_one_unit, read_clock
from .kinds import cell_text
from .missing_codes import coded_values, looks_like_code
from .numbers import Written, decimal_mark, means_missing, read_number

Read = dict[int, Written | None]  # by each cell's index
_UNIT_NAMES = {"s": "seconds", "min": "minutes", "h": "hours"}


class BadCell(Exception):
    """The cell at `index` can't be read. In `remedy`, {row} stands for its row."""

    def __init__(self, index: int, cause: str, remedy: str) -> None:
        self.index, self.cause, self.remedy = index, cause, remedy


def distinct_cells(cells: Any) -> tuple[Any, Any]:
    """Each cell's code, -1 for an empty one, and the cell that each code stands for."""
    try:
        codes, distinct = pd.factorize(cells)
    except TypeError:  # lists and the like
        return pd.factorize(np.array([cell_text(cell) or None for cell in cells], object))
    # Python holds True equal to 1.
    if any(type(cell) is bool or cell in (0, 1) for cell in distinct[:2000]):
        flags = np.fromiter((type(cell) is bool for cell in cells), bool, len(cells))
        if flags.any():
            return pd.factorize(np.where(flags, cells.astype(str), cells))
    return codes, distinct


def numbers_among(cells: pd.Series, decimal: str | None) -> Floats:
    """The cells that are numbers, and NaN for all others."""
    if cells.dtype.kind in "iuf":
        return cells.to_numpy(float, na_value=np.nan)
    codes, distinct = distinct_cells(cells.to_numpy(object, na_value=None))

    def value(cell: Any) -> float | None:
        if type(cell) is float:
            return cell
        return number.value(decimal or ".") if (number := read_number(cell)) else None

    return np.array([*map(value, distinct), None], float)[codes]


@dataclass(frozen=True)
class Parser:
    """`decimal` is the mark that the file as a whole suggests."""

    name: str
    reading: Reading
    decimal: str | None
    delimiter: str | None
    notes: list[str]

    def parse(self, cells: Any) -> Floats:
        codes, distinct = distinct_cells(cells)
        try:
            return np.append(self._values(distinct), np.nan)[codes]
        except BadCell as bad:
            bad.index = int((codes == bad.index).argmax())
            raise

    def _values(self, cells: Any) -> Floats:
        values = np.full(len(cells), np.nan)
        is_plain = np.fromiter((type(cell) is float for cell in cells), bool, len(cells))
        values[is_plain] = cells[is_plain]
        coded = coded_values(self.reading.missing, self.decimal)
        is_plain &= ~np.isin(values, coded)
        values[~is_plain] = np.nan
        # One number that is already read stands for them all, and a million words need no look.
        read = [*np.flatnonzero(~is_plain).tolist(), *np.flatnonzero(is_plain)[:100].tolist()]
        present = [i for i in sorted(read) if not means_missing(cells[i], self.reading.missing)]
        written = {index: read_number(cells[index]) for index in present}
        decimal = self.reading.decimal or decimal_mark(written.values()) or self.decimal
        written = {i: n for i, n in written.items() if not (n and n.value(decimal or ".") in coded)}
        clocks = {i: c for i, n in written.items() if not n and (c := read_clock(cells[i]))}
        units = Counter(number.unit for number in written.values() if number)
        are_clocks = clocks and (
            2 * len(clocks) >= len(written) or not any(clock.is_short for clock in clocks.values())
        )
        if are_clocks or self._needs_one_unit(units.keys() - {""}):
            written |= {i: read_number(cells[i]) for i in np.flatnonzero(is_plain).tolist()}
            values[list(written)] = self._times(cells, written, clocks, decimal)
            return values
        unit = units.most_common(1)[0][0] if units else ""
        for index, number in written.items():
            if number is None and not units:
                raise BadCell(
                    index, "and the column has no number at all", "choose another with -c"
                )
            if number is None:
                raise _no_number(cells, index, "a number")
            self._check(index, number, unit, decimal, str(cells[index]))
            values[index] = number.value(decimal or ".")
        return values

    def _needs_one_unit(self, units: set[str]) -> bool:
        """As 850ms does beside 1.2s. A column in one unit stays in it, unless another is asked."""
        is_asked = self.reading.time_unit and units - {"m"}
        return units <= UNIT_SPELLINGS.keys() and bool(len(units) > 1 or is_asked)

    def _check(self, at: int, number: Written, unit: str, decimal: str | None, text: str) -> None:
        if number.is_limit and not self.reading.at_limit:
            remedy = f"--at-limit reads it as the limit itself, and --missing {text.strip()!r}"
            raise BadCell(at, "which is a limit, not a number", f"{remedy} leaves it out")
        if number.unit != unit:
            cause = "but most cells " + (f"are in {unit!r}" if unit else "have no unit")
            raise BadCell(at, cause, "convert it, or leave it out with --skip-row {row}")
        # A lone point is a decimal point, except among semicolons, where commas usually are.
        doubtful = "," in text or self.delimiter == ";"
        if decimal is None and number.with_point != number.with_comma and doubtful:
            raise _either(at, number)
        if number.value(decimal or ".") is None:
            cause = f"but the decimal mark is {decimal!r}"
            raise BadCell(at, cause, "correct the cell, or set --decimal")

    def _times(
        self, cells: Any, written: Read, clocks: dict[int, Clock], decimal: str | None
    ) -> Any:
        """Among durations, one under a minute is often a bare number, or has a single unit."""
        times = []
        are_exact = not any(clock.is_short or clock.is_of_day for clock in clocks.values())
        for index, number in written.items():
            value = number.value(decimal or ".") if number else None
            is_bare = number and not number.unit and not number.is_limit
            if index in clocks:
                times.append(clocks[index])
            elif number and number.unit in UNIT_SPELLINGS:
                self._check(index, number, number.unit, decimal, str(cells[index]))
                seconds = converted(value or 0, UNIT_SPELLINGS[number.unit], "s")
                times.append(Clock(seconds, is_of_day=False))
            elif (
                value is not None
                and is_bare
                and are_exact
                and (value < 100 if clocks else not value)
            ):
                times.append(Clock(value, is_of_day=False))
            elif 0 < 2 * len(clocks) < len(written) and number and not number.unit:
                raise _no_number(cells, next(iter(clocks)), "a number")
            else:
                raise _no_number(cells, index, "a time like the others")
        values, unit = in_one_unit(times, self.name, self.reading)
        first = next(iter(clocks or written))
        example = next((i for i, clock in clocks.items() if clock.is_short), first)
        is_short = example in clocks and clocks[example].is_short
        self.notes.append(
            f"{self.name!r} was read in {_UNIT_NAMES.get(unit, unit)}, so "
            f"{cell_text(cells[example])} is {values[list(written).index(example)]:g}; "
            f"{'--clock and --time-unit change' if is_short else '--time-unit changes'} that."
        )
        return values


def _no_number(cells: Any, index: int, wanted: str) -> BadCell:
    flag = f"--missing {cell_text(cells[index])!r:.40}"
    remedy = "leave the row out with --skip-row {row}, or count such cells as missing with"
    return BadCell(index, f"which is not {wanted}", f"{remedy} {flag}")


def _either(index: int, number: Written) -> BadCell:
    both = f"{number.with_point:g} with --decimal . but {number.with_comma:g} with --decimal ,"
    return BadCell(index, f"which is {both}", "say which")


def may_have_thousands(values: Floats) -> bool:
    """Whether whole hundreds stand beside small fractions, as 612 and 988 do beside 1.307."""
    sizes = np.abs(values[:: max(1, len(values) // 20_000)].astype(float))
    is_whole = sizes == np.floor(sizes)
    fractions = sizes[~is_whole & ~np.isnan(sizes)]
    if not fractions.size or fractions.min() < 1 or np.nanmax(sizes) >= 1000:
        return False
    large = sizes >= max(100, 2 * np.median(fractions))
    return bool((large & is_whole).sum() > 0.02 * large.sum())


def refuse_thousands(cells: Sequence[Any]) -> None:
    """Ask, if each point could part thousands and some hundreds are written without one."""
    dotted, has_hundreds = None, False
    for index, cell in enumerate(cells):
        if number := read_number(cell):
            if number.with_comma is None or (not isinstance(cell, str) and number.with_comma % 1):
                return
            if number.with_comma != number.with_point:
                dotted = dotted or _either(index, number)
            elif abs(number.with_comma) >= 100 and "." not in cell_text(cell):
                has_hundreds |= not looks_like_code(number.with_comma)
    if dotted and has_hundreds:
        raise dotted
