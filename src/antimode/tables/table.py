"""A table that was read from a file, and its columns as numbers, symbols or an axis."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import LARGEST, Floats, Ints, as_floats
from ..base.columns import EXACT_INTEGERS
from ..base.errors import InputError
from ..base.wording import counted, listed
from .dates import read_dates
from .layout import Layout, Rows, cell_text
from .numbers import Written, decimal_mark, exact_integer, is_blank, means_missing, read_number
from .reading import Reading

_TOTAL = re.compile(
    r"(grand |sub-?)?(totals?|totaal|totale|sum|summe|gesamt|mean|average)\b.{0,20}", re.I
)


@dataclass
class Table:
    """`cells` has one row for each row of the file from `first_row` on, and numbered columns.

    Where a parser has already turned text into numbers, `read_originals` gives the text.
    """

    cells: pd.DataFrame
    names: list[str]
    reading: Reading
    notes: list[str]
    first_row: int = 1
    aliases: list[str] = field(default_factory=list)
    preamble: Rows | None = None  # the rows above the data, header included
    header_index: int | None = None
    delimiter: str | None = None
    decimal: str | None = None  # what the file as a whole suggests
    read_originals: Callable[[], pd.DataFrame] | None = None
    empty: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))

    @classmethod
    def laid_out(
        cls,
        cells: pd.DataFrame,
        rows: Rows,
        layout: Layout,
        reading: Reading,
        notes: list[str],
        **rest: Any,
    ) -> "Table":
        """A table whose `cells` lie below the header that was found among its first `rows`."""
        return cls(
            cells=cells,
            names=layout.names,
            reading=reading,
            notes=notes,
            first_row=layout.first + 1,
            aliases=layout.aliases,
            preamble=rows[: layout.first],
            header_index=layout.header,
            **rest,
        )

    def __post_init__(self) -> None:
        self.names = [name or f"column {index + 1}" for index, name in enumerate(self.names)]
        last_row = self.first_row + len(self.cells) - 1
        for row in self.reading.skip_rows:
            if not self.first_row <= row <= last_row:
                raise InputError(
                    f"--skip-row {row} is no row of data; give one from {self.first_row} to "
                    f"{last_row}."
                )
        skipped = np.array(self.reading.skip_rows, dtype=np.int64) - self.first_row
        left_out = np.union1d(self.empty, skipped)
        self.used: Any = (
            np.delete(np.arange(len(self.cells)), left_out) if left_out.size else slice(None)
        )
        self.n_rows = len(self.cells) - len(left_out)
        if not self.n_rows:
            raise InputError("the file has a header but no rows of data; give one with values.")
        if inner := self.inner_empty_rows():
            self.notes.append(f"{counted(len(inner), 'empty row')} skipped, from row {inner[0]}.")

    @cached_property
    def originals(self) -> pd.DataFrame:
        return self.cells if self.read_originals is None else self.read_originals()

    def row_number(self, index: int) -> int:
        """The number that a spreadsheet shows for the `index`-th row in use."""
        return self.first_row + int(index if isinstance(self.used, slice) else self.used[index])

    def inner_empty_rows(self) -> list[int]:
        rows = (self.empty + self.first_row).tolist()
        first, last = self.row_number(0), self.row_number(self.n_rows - 1)
        return [row for row in rows if first < row < last and row not in self.reading.skip_rows]

    def where(self, column: int, index: int) -> str:
        return f"row {self.row_number(index)} of {self.names[column]!r}"

    def find(self, name: str) -> int:
        """A column by its name, in any case or padding, or else by its number from 1."""

        def loose(text: str) -> str:
            return " ".join(unicodedata.normalize("NFKC", text).casefold().split())

        for names, form in ((self.names, str), (self.names, loose), (self.aliases, loose)):
            found = [index for index, known in enumerate(names) if form(known) == form(name)]
            if len(found) == 1:
                return found[0]
            if found:
                places = listed([str(index + 1) for index in found])
                raise InputError(f"columns {places} are all named {name!r}; give one's number.")
        if name.isdecimal() and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        known = listed([repr(known) for known in self.names], 40)
        raise InputError(f"there is no column {name!r}; the columns are {known}.")

    def filled_columns(self) -> list[int]:
        return [c for c in range(len(self.names)) if any(not is_blank(v) for v in self.cells[c])]

    def is_numeric(self, column: int) -> bool:
        """Whether most of what a column holds is numbers."""
        cells = self.cells[column]
        if cells.dtype.kind != "O":
            return cells.dtype.kind in "iuf" and bool(cells.notna().any())
        sample = cells.dropna().iloc[:500].tolist()
        sample = [cell for cell in sample if not means_missing(cell, self.reading.missing)]
        return sum(read_number(cell) is not None for cell in sample) > len(sample) / 2

    def numbers(self, column: int) -> Any:
        """A column's values, NaN where missing. Any other cell is an error that names its row."""
        values = self.exact_numbers(column)
        return as_floats(values, repr(self.names[column]))[0] if values.dtype == object else values

    def exact_numbers(self, column: int) -> Any:
        """`numbers`, but as Python objects if some are integers too long for floating point."""
        cells = self.cells[column]
        if cells.dtype.kind in "iuf":
            values = cells.to_numpy()[self.used]
            for code in filter(None, map(read_number, self.reading.missing)):
                values = np.where(values == code.value(self.decimal or "."), np.nan, values)
        else:
            values = self._parse(column, self._objects(cells))
        largest = max(float(np.fmax.reduce(values)), -float(np.fmin.reduce(values)))
        if largest > LARGEST:
            index = int(np.nanargmax(np.abs(values)))
            raise InputError(
                f"{self.where(column, index)} is infinite or too large ({values[index]:g}); "
                f"correct it, or leave it out with --skip-row {self.row_number(index)}."
            )
        self._refuse_totals(column, values)
        if largest >= EXACT_INTEGERS and values.dtype.kind == "f":
            pairs = zip(self.texts(column), values.tolist(), strict=True)
            exact = [
                value if value != value else exact_integer(text, value) for text, value in pairs
            ]
            if any(isinstance(value, int) for value in exact):
                return np.array(exact, dtype=object)
        return values

    def texts(self, column: int) -> list[str]:
        """A column's cells as trimmed text; "" where empty."""
        codes, distinct = pd.factorize(self._objects(self.originals[column]))
        texts = np.array(
            [*(unicodedata.normalize("NFC", cell_text(cell)) for cell in distinct), ""],
            dtype=object,
        )
        return texts[codes].tolist()

    def axis(self, column: int) -> Any:
        """A column of numbers or dates, with none missing."""
        cells = self.cells[column]
        if cells.dtype.kind in "Mm" or self.is_numeric(column):
            if cells.dtype.kind == "M":
                values = cells.dt.tz_localize(None).to_numpy()[self.used]
            else:
                values = (
                    cells.to_numpy()[self.used] if cells.dtype.kind == "m" else self.numbers(column)
                )
            missing = pd.isna(values)
            if self.reading.dates == "serial" and values.dtype.kind in "iuf":
                values = np.datetime64("1899-12-30") + np.rint(values * 86400.0).astype("m8[s]")
            if values.dtype.kind in "iuf" and np.all((values > 15e6) & (values < 22e6)):
                compact = pd.to_datetime(self.texts(column), format="%Y%m%d", errors="coerce")
                values = values if compact.isna().any() else compact.to_numpy()
        else:
            texts = self.texts(column)
            missing = np.array([means_missing(text, self.reading.missing) for text in texts])
            if not missing.any():
                values = read_dates(texts, self.reading.dates, lambda i: self.where(column, i))
        if missing.any():
            index = int(missing.argmax())
            raise InputError(
                f"{self.where(column, index)} is missing; fill it, or leave it out with "
                f"--skip-row {self.row_number(index)}."
            )
        return values

    def _objects(self, cells: pd.Series) -> Any:
        return cells.to_numpy(dtype=object, na_value=None)[self.used]

    def _parse(self, column: int, cells: Any) -> Floats:
        codes, distinct = pd.factorize(cells)
        present = [
            c for c, cell in enumerate(distinct) if not means_missing(cell, self.reading.missing)
        ]
        written = {code: read_number(distinct[code]) for code in present}

        def refuse(code: int, problem: str) -> InputError:
            index = int((codes == code).argmax())
            text = f"{self.where(column, index)} holds {distinct[code]!r:.40}, {problem}."
            return InputError(text.replace("{row}", str(self.row_number(index))))

        units = Counter(number.unit for number in written.values() if number)
        unit = units.most_common(1)[0][0] if units else ""
        decimal = self.reading.decimal or decimal_mark(written.values()) or self.decimal
        values = np.full(len(distinct) + 1, np.nan)
        for code, number in written.items():
            if number is None and not units:
                raise refuse(code, "and the column has no number at all; choose another with -c")
            if number is None:
                raise refuse(
                    code,
                    "which is not a number; leave the row out with --skip-row {row}, or count "
                    f"such cells as missing with --missing {cell_text(distinct[code])!r:.40}",
                )
            if problem := self._problem(number, unit, decimal, str(distinct[code])):
                raise refuse(code, problem)
            values[code] = number.value(decimal or ".")
        return values[codes]

    def _problem(self, number: Written, unit: str, decimal: str | None, text: str) -> str | None:
        if number.is_limit and not self.reading.at_limit:
            return (
                "which is a limit, not a number; --at-limit reads it as the limit itself, and "
                f"--missing {text.strip()!r} leaves it out"
            )
        if number.unit != unit:
            usual = f"are in {unit!r}" if unit else "have no unit"
            return f"but most cells {usual}; convert it, or leave it out with --skip-row {{row}}"
        # A lone point is a decimal point, except among semicolons, where commas usually are.
        doubtful = "," in text or self.delimiter == ";"
        if decimal is None and number.with_point != number.with_comma and doubtful:
            return (
                f"which is {number.with_point:g} with --decimal . but {number.with_comma:g} with "
                "--decimal , (say which)"
            )
        if number.value(decimal or ".") is None:
            return f"but the decimal mark is {decimal!r}; correct the cell, or set --decimal"
        return None

    def _refuse_totals(self, column: int, values: Floats) -> None:
        if self.reading.keep_totals or len(values) < 10:
            return
        suspect = self._labelled_total
        last, others = abs(float(values[-1])), values[:-1]
        opening = np.abs(np.nan_to_num(others[:1000]))
        if suspect is None and last > 3 * opening.max() and np.count_nonzero(opening) > 5:
            total = np.nansum(others, dtype=float)
            suspect = len(others) if abs(total - values[-1]) <= 1e-6 * last else None
        if suspect is not None and not np.isnan(values[suspect]):
            raise InputError(
                f"{self.where(column, suspect)} looks like a total; leave it out with --skip-row "
                f"{self.row_number(suspect)}, or keep it with --keep-totals."
            )

    @cached_property
    def _labelled_total(self) -> int | None:
        """One of the last rows, if a word such as "Total" marks it and no earlier row."""
        for _, cells in self.cells.items():
            if cells.dtype.kind == "O":
                for index in range(self.n_rows - 3, self.n_rows):
                    place = self.row_number(index) - self.first_row
                    cell = cells.iloc[place]
                    is_label = isinstance(cell, str) and _TOTAL.fullmatch(cell.strip())
                    if is_label and (cells == cell).sum() == 1:
                        return index
        return None
