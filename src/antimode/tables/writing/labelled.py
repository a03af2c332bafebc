"""Writing a table back with extra columns, and every cell that it had as it was."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...base.arrays import Ints
from ...base.errors import InputError
from ..cells.rows import filled_width
from ..table import Table
from .grids import cells_of, flat, records_of, write_delimited, write_json_lines, write_parquet
from .outputs import whole_file
from .retyping import typed_column
from .xlsx import write_xlsx


@dataclass(frozen=True)
class _Labelled:
    """`added` has the new columns by name, and `tested` the columns that they label."""

    table: Table
    added: dict[str, pd.Series]
    tested: list[int]

    @property
    def width(self) -> int:
        return len(self.table.names) - self.table.origin.n_inner

    @property
    def names(self) -> list[str]:
        table = self.table
        pairs = zip(table.layout.names[: self.width], table.names, strict=False)
        return [*(written or name for written, name in pairs), *self.added]

    def frame(self, *, typed: bool, filled: bool = True) -> pd.DataFrame:
        """`typed` turns a text file's numbers into numbers, and `filled` spreads merged cells."""
        table = self.table
        frame = table.originals.iloc[:, : self.width].copy()
        for top, left, bottom, _ in table.origin.merged if filled else ():
            first, last = (row + 1 - table.first_row for row in (top, bottom))
            if 0 <= first < len(frame) and left < self.width and left not in self.tested:
                frame.iloc[first : last + 1, left] = frame.iloc[first, left]
        for column in range(self.width) if typed and table.origin.delimiter else ():
            frame[column] = typed_column(table, column, is_tested=column in self.tested)
        added = dict(enumerate(self.added.values(), self.width))
        return pd.concat([frame, pd.DataFrame(added)], axis=1)

    @cached_property
    def long_notes(self) -> dict[int, list[Any]]:
        """Rows that are not in use and have more cells than the table has columns."""
        table = self.table
        if table.originals.shape[1] == len(table.names):
            return {}
        rows = cells_of(table.originals.iloc[table.left_out])
        rows = [row[: filled_width(row)] for row in rows]
        pairs = zip(table.left_out.tolist(), rows, strict=True)
        return {index: row for index, row in pairs if len(row) > self.width}

    def rows(self, frame: pd.DataFrame) -> Iterator[list[Any]]:
        """The whole file, from its titles on."""
        table, width = self.table, self.width
        if table.origin.preamble is None:
            yield self.names
        for index, row in enumerate(table.origin.preamble or []):
            is_header = index == table.layout.header
            row = [] if row == [""] else row  # which would be written as a quoted empty cell
            yield [*(row + [""] * width)[:width], *self.added] if is_header else row
        for start in range(0, len(frame), 50_000):
            for index, row in enumerate(cells_of(frame.iloc[start : start + 50_000]), start):
                yield self.long_notes.get(index, row)
        yield from table.origin.postamble

    def named(self) -> pd.DataFrame:
        """For formats with named, typed columns and no room for titles, notes or empty rows."""
        if len(set(self.names)) < len(self.names):
            raise InputError(
                "two columns share a name, which this format forbids", "write .csv or .xlsx"
            )
        frame = self.frame(typed=True).drop(
            index=[*self.table.non_data.empty, *self.table.non_data.notes]
        )
        return frame.reset_index(drop=True).set_axis(self.names, axis=1)


def write_labelled(table: Table, labels: dict[int, Ints], path: Path) -> list[str]:
    """`labels` gives, for some columns, each used row's mode, or -1. Returns notes for the user."""
    origin = table.origin
    if origin.encoding and path.suffix.lower() in _WRITERS:
        raise InputError(
            f"the file's encoding was guessed, so {path.suffix} might get other letters",
            f"confirm it with --encoding {origin.encoding} or name another, or write .csv, which "
            "keeps its bytes",
        )
    added: dict[str, pd.Series] = {}
    for column, modes in labels.items():
        name = f"{table.names[column]}_mode"
        while name in table.names or name in added:
            name += "_"
        cells = np.full(len(table.cells), -1)
        cells[table.used] = modes
        added[name] = pd.Series(cells, dtype="Int64").mask(cells < 0)
    with whole_file(path) as draft:
        _WRITERS.get(draft.suffix, _write_text)(_Labelled(table, added, list(labels)), draft)
    others = [*(origin.preamble or []), *origin.postamble]
    titles = sum(map(bool, map(filled_width, others))) - (table.layout.header is not None)
    if draft.suffix in (".jsonl", ".parquet") and (titles or table.non_data.notes):
        return [
            f"{draft.suffix} has no room for titles, units and notes; .csv and .xlsx keep them."
        ]
    if table.reading.transpose or table.reading.stack:
        return ["the labels are beside the table as it was tested, not as the file lays it out."]
    return []


def _write_text(labelled: _Labelled, path: Path) -> None:
    table = labelled.table
    own = ";" if table.origin.decimal == "," else ","
    own = table.origin.delimiter if table.origin.delimiter in (",", ";") else own
    write_delimited(labelled.rows(labelled.frame(typed=False)), path, own, table.origin.encoding)


def _write_xlsx(labelled: _Labelled, path: Path) -> None:
    rows = labelled.rows(labelled.frame(typed=True, filled=False))
    merged = [merge for merge in labelled.table.origin.merged if merge[3] < labelled.width]
    write_xlsx((map(flat, row) for row in rows), merged, path)


def _write_json_lines(labelled: _Labelled, path: Path) -> None:
    if records := labelled.table.origin.records:
        labels = cells_of(pd.DataFrame(labelled.added, index=range(len(records))))
        pairs = zip(records, labels, strict=True)
        rows = (record | dict(zip(labelled.added, modes, strict=True)) for record, modes in pairs)
        write_json_lines(rows, path)
    else:
        write_json_lines(records_of(labelled.named()), path)


def _write_parquet(labelled: _Labelled, path: Path) -> None:
    origin = labelled.table.origin
    index = [labelled.names[column] for column in origin.index]
    write_parquet(labelled.named(), path, is_from_records=bool(origin.records), index=index)


_WRITERS = {".xlsx": _write_xlsx, ".jsonl": _write_json_lines, ".parquet": _write_parquet}
