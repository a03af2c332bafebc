"""A sample as its distinct values and their counts, from raw values or a frequency table."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.arrays import Floats, Numbers, as_numbers, check_size, check_varies
from ...base.columns import Column, as_column
from ...base.errors import bad_data
from ...base.laziness import cached_property
from ...base.messages import Option
from ...base.threads import chunks
from ...runs.symbols import run_edges
from .buckets import Buckets
from .sorted import LEAST_VALUES, PIECE, Sample, merge_near_ties
from .weights import Weights

RATING_SCALE = 11  # with up to this many values, a tall one is an answer rather than an artefact


@dataclass(frozen=True)
class Tally:
    values: Floats
    counts: Floats
    epsilon: float
    n_missing: int = 0
    step: float | None = None  # of an even grid that the table spelled out, empty cells included
    buckets: Buckets | None = None  # whose middles the values are
    weights: Weights | None = None
    is_binned: bool = False  # which stays so when a circle has moved the buckets

    @cached_property
    def n(self) -> int:
        return int(self.counts.sum())

    @property
    def masses(self) -> Floats:
        """How much of the population each value stands for. They add up to `n`."""
        return self.counts if self.weights is None else self.weights.sums

    @classmethod
    def of(cls, x: Any, counts: Any = None) -> "Tally":
        if counts is not None:
            return _from_table(as_column(x, "x"), read_counts(counts))
        sample = Sample.of(x)
        values, counts = sample.values, np.broadcast_to(1.0, len(sample.values))
        if (values[1:] == values[:-1]).any():
            values, counts = _distinct(values.copy() if sample is x else values)
        return cls(values, counts, sample.epsilon, sample.n_missing)

    @classmethod
    def weighted(cls, numbers: Numbers, weights: Floats) -> "Tally":
        tally = cls.of(numbers)
        starts = (np.cumsum(tally.counts) - tally.counts).astype(np.int64)
        ordered = weights[np.argsort(numbers.values, kind="stable")]
        return replace(tally, weights=Weights.of(ordered, starts))

    @classmethod
    def in_buckets(cls, buckets: Buckets) -> "Tally":
        """Even buckets are a grid, on which a full open one is a pile if there are enough."""
        counts, widths = buckets.counts, np.diff(buckets.edges)
        check_size(int(counts.sum()), LEAST_VALUES, "the sample in counts")
        if np.count_nonzero(counts) == 1:
            raise bad_data("x", "is constant (one bucket holds every value)", "give finer buckets")
        is_grid = _are_even(widths) and (len(counts) > RATING_SCALE or not any(buckets.open_shares))
        step, filled = float(widths.mean()) if is_grid else None, counts > 0
        epsilon = float(np.finfo(float).eps)
        return cls(
            buckets.middles[filled], counts[filled], epsilon, 0, step, buckets, is_binned=True
        )

    def moved(self, values: Floats) -> "Tally":
        """With each value in a new place, which it may share."""
        order = np.argsort(values, kind="stable")
        starts = run_edges(values[order])[:-1]
        check_varies(values[order[0]], values[order[-1]], self.epsilon, "x")
        values, counts = values[order[starts]], np.add.reduceat(self.counts[order], starts)
        weights = self.weights and self.weights.merged(order, starts)
        return replace(self, values=values, counts=counts, buckets=None, weights=weights)

    def without_least(self) -> "Tally":
        weights, counts = self.weights, self.counts[1:]
        if weights:
            mean = weights.sums[1:].sum() / counts.sum()
            weights = Weights(weights.sums[1:] / mean, weights.squares[1:] / mean**2)
        return replace(self, values=self.values[1:], counts=counts, buckets=None, weights=weights)

    def extent(self, first: int, last: int) -> tuple[float, float]:
        """From where to where some of the values reach, with their buckets if they have any."""
        if self.buckets is None:
            return float(self.values[first]), float(self.values[last])
        return float(self.buckets.filled[first, 0]), float(self.buckets.filled[last, 1])

    def midway(self, low: float, high: float) -> float:
        """Between two values; if they are the middles of even bins, at the nearest edge."""
        if not (self.is_binned and self.step):
            return low / 2 + high / 2
        return low + self.step * (round((high - low) / self.step) // 2 + 0.5)

    def quantiles(self, shares: Any) -> Floats:
        """To within a two-thousandth of the distinct values."""
        starts = np.arange(0, len(self.values), len(self.values) // 2000 + 1)
        totals = np.cumsum(np.add.reduceat(self.masses, starts))
        return self.values[starts[totals.searchsorted(np.multiply(shares, totals[-1]))]]

    def sample(self) -> Sample:
        values = self.values
        if self.n > len(values):
            values = np.repeat(values, self.counts.astype(np.int64))
        return Sample(values, self.epsilon, self.n_missing)


def _distinct(ordered: Floats) -> tuple[Floats, Floats]:
    """Values and counts. They overwrite `ordered` and its run edges, since fresh memory is slow."""
    edges = run_edges(ordered)
    values, counts = ordered[: len(edges) - 1], edges[:-1].view(float)
    for piece in chunks(len(values), PIECE):
        own = edges[piece.start : piece.stop + 1]
        values[piece], counts[piece] = ordered[own[:-1]], np.diff(own)
    # A view would keep the whole sample alive.
    return values.copy() if 2 * len(values) < len(ordered) else values, counts


def read_counts(counts: Any) -> Floats:
    given = as_numbers(counts, "counts", minimum=1, nan_policy="omit")
    if given.present is not None:
        raise bad_data(
            "counts", "has a missing value", "write 0 for none", at=given.present.argmin()
        )
    wrong = (given.values < 0) | (given.values != np.rint(given.values))
    if wrong.any():
        raise bad_data(
            "counts",
            f"has {given.values[wrong][0]:g}",
            "give whole numbers of observations, not shares. Sampling weights go in "
            + Option("weights", ...),
            at=wrong.argmax(),
        )
    return given.values


def _are_even(steps: Floats) -> bool:
    return bool(np.ptp(steps) < 0.01 * steps.mean())


def _from_table(x: Column, counts: Floats) -> Tally:
    size = len(x)
    numbers, n_missing = as_numbers(x, "x", minimum=2, nan_policy="omit"), 0
    if size != len(counts):
        remedy = "give one count for each value, or one more bin edge than counts"
        raise bad_data("x", f"has {size} entries and counts has {len(counts)}", remedy)
    if numbers.present is not None:
        n_missing, counts = int(counts[~numbers.present].sum()), counts[numbers.present]
    check_size(int(counts.sum()), LEAST_VALUES, "the sample in counts")
    order = np.argsort(numbers.values, kind="stable")
    values = merge_near_ties(numbers.values[order], numbers.epsilon)
    starts = run_edges(values)[:-1]
    values, counts = values[starts], np.add.reduceat(counts[order], starts)
    filled, steps = counts > 0, np.diff(values)
    check_varies(values[filled][0], values[filled][-1], numbers.epsilon, "x")
    step = float(steps.mean()) if _are_even(steps) and not filled.all() else None
    return Tally(values[filled], counts[filled], numbers.epsilon, n_missing, step)
