"""An answer with its notes and tables, which the terminal and the page both lay out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.wording import pvalue_digits

STRONGEST = 8
SMALL_BINS = 16
MOST_FEATURES = 30  # of each kind in a series
TESTS = {n: n.replace("_", " ") for n in ("run_count", "longest_run", "permutation", "bootstrap")}


@dataclass(frozen=True)
class Bars:
    """A histogram that fits in a line."""

    counts: Floats
    label = "histogram"

    def in_text(self) -> "Bars":
        return self

    @property
    def repeats(self) -> int:
        """Of each bar, in text."""
        return max(1, SMALL_BINS // len(self.counts))

    def levels(self, most: int) -> list[int]:
        return np.ceil(self.counts / self.counts.max() * most - 1e-9).astype(int).tolist()


class Sparkline(Bars):
    """A series that fits in a line, as shares of its range."""

    label = "trace"

    def in_text(self) -> Bars:
        parts = np.array_split(self.counts, min(SMALL_BINS, len(self.counts)))
        usual = np.median(self.counts)
        return Sparkline(np.array([part[np.abs(part - usual).argmax()] for part in parts]))

    def levels(self, most: int) -> list[int]:
        return np.ceil(self.counts * most - 1e-9).clip(1, most).astype(int).tolist()


Cell = str | Bars


@dataclass(frozen=True)
class Listing:
    caption: str
    header: list[str]
    rows: Sequence[Sequence[Cell]]
    words: tuple[int, ...] = (0,)  # columns that are set flush left
    minor: tuple[int, ...] = ()  # columns that a narrow screen can drop, the least needed first
    is_index: bool = False  # whether each row stands for a sample
    has_names: bool = False  # of users' own, which give way on a narrow screen

    def shown_in(self, width: int) -> list[int]:
        """The columns to show in so many letters, so that no number is broken over two lines."""
        if self.is_index:  # its names give way instead
            return [*range(len(self.header))]
        columns = zip(self.header, *self.rows, strict=True)
        sizes = dict(enumerate(2 + max(map(self._width_of, own)) for own in columns))
        for index in self.minor:
            if sum(sizes.values()) > width:
                sizes.pop(index, None)
        return [*sizes]

    def _width_of(self, cell: Cell) -> int:
        if isinstance(cell, Bars):
            return cell.in_text().repeats * len(cell.in_text().counts)
        return min(len(cell), SMALL_BINS) if self.has_names else len(cell)


@dataclass(frozen=True)
class View:
    answer: str
    notes: list[str] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)


def pvalue_of(test: Any) -> str:
    return "" if test is None else pvalue_digits(test.pvalue, getattr(test, "n_resamples", None))


def shortened(caption: str, shown: int, total: int) -> str:
    return caption if shown == total else f"{caption} ({shown:,} of {total:,} shown)"
