"""What each row of the caller's table gave to a sample, so that other columns can be set beside."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats, Ints, Numbers, as_floats
from ..recording.samples.buckets import read_edges
from ..recording.samples.histograms import GivenHistogram


@dataclass(frozen=True)
class Entries:
    """Values in the order of their rows, with any counts or sampling weights.

    A running total is two entries: it adds to its own bucket, and takes from the next one.
    """

    values: Floats
    n_rows: int
    rows: Ints | None = None  # each value's row, unless they are simply in step
    counts: Floats | None = None
    weights: Floats | None = None
    names: tuple[Hashable, ...] = ()  # of the columns from which the sample was made
    is_private: bool = False  # no caller can change the arrays

    @classmethod
    def of(cls, x: Numbers, *, counts: Floats | None = None, weights: Any = None) -> "Entries":
        """From input that has been checked. Rows with no value, or no mass, give none."""
        weights = None if weights is None else as_floats(weights, "weights")[0]
        if x.present is not None:
            counts, weights = (own if own is None else own[x.present] for own in (counts, weights))
        return cls(x.values, len(x.values) + x.n_missing, x.positions, counts, weights)._filled()

    @classmethod
    def of_buckets(cls, x: Any, counts: Floats, given: GivenHistogram) -> "Entries":
        """Each bucket's rows lie at its middle."""
        middles, rows = given.buckets.middles, np.arange(len(counts))
        owners = np.unique(read_edges(x), return_inverse=True)[1] if given.side else rows
        if not given.cumulative:
            return cls(middles[owners], len(counts), None, counts)._filled()
        totals = np.bincount(owners, counts)
        nexts = owners + (-1 if given.side == "lower" and totals[0] > totals[-1] else 1)
        has_next = (nexts >= 0) & (nexts < len(middles))
        return cls(
            middles[np.append(owners, nexts[has_next])],
            len(counts),
            np.append(rows, rows[has_next]),
            np.append(counts, -counts[has_next]),
        )._filled()

    @property
    def masses(self) -> Floats | None:
        return self.weights if self.counts is None else self.counts

    def _filled(self) -> "Entries":
        if self.masses is None or self.masses.all():
            return self
        at = np.flatnonzero(self.masses)
        return replace(self._each(lambda own: own[at]), rows=self.row_numbers[at])

    def _each(self, change: Any) -> "Entries":
        arrays = {name: getattr(self, name) for name in ("values", "counts", "weights")}
        return replace(self, **{k: change(own) for k, own in arrays.items() if own is not None})

    def kept(self) -> "Entries":
        """Safe from a caller who goes on to change the data."""
        return self if self.is_private or self.rows is not None else self._each(np.array)

    @property
    def row_numbers(self) -> Ints:
        return np.arange(self.n_rows) if self.rows is None else self.rows

    def pick(self, cells: Any) -> Any:
        """Each entry's cell, from an array with one for each row."""
        return cells if self.rows is None else cells[self.rows]
