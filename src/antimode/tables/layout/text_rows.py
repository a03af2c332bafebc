"""The rows of a long text, each split into cells only when it is looked at."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ...base.arrays import Ints
from ..cells.rows import is_comment
from .delimiters import row_reader, split_each


@dataclass(frozen=True)
class TextRows(Sequence[list[str]]):
    data: bytes
    bounds: Ints  # where each row starts, and where the last ends
    delimiter: str

    @classmethod
    def of(cls, data: bytes, delimiter: str) -> "TextRows":
        letters = np.frombuffer(data, np.uint8)
        is_end = letters == ord("\n")
        if data.count(b"\r") > data.count(b"\r\n"):
            is_end |= (letters == ord("\r")) & ~np.append(is_end[1:], False)
        is_end[-1:] = True
        bounds = np.append(0, np.flatnonzero(is_end) + 1)
        if b'"' in data and (np.flatnonzero(letters == ord('"')).searchsorted(bounds) % 2).any():
            # A quoted cell may run over several lines. A comment's quotes mean nothing.
            lines = (data[start:stop].decode() for start, stop in pairwise(bounds.tolist()))
            reader = row_reader(("\n" if is_comment(line) else line for line in lines), delimiter)
            bounds = bounds[[0, *(reader.line_num for _ in reader)]]
        return cls(data, bounds, delimiter)

    def between(self, start: int, stop: int | None) -> bytes:
        return self.data[self.bounds[start] : self.bounds[-1 if stop is None else stop]]

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def __getitem__(self, at: Any) -> Any:
        return split_each([self.between(at, at + 1).decode()], self.delimiter)[0]
