"""A sample as its distinct values and their counts, from raw values or a frequency table."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats, as_numbers, check_size, check_varies
from ..base.errors import InputError
from ..runs.symbols import run_edges
from .sample import LEAST_VALUES, Sample, merge_near_ties


@dataclass(frozen=True)
class Tally:
    values: Floats
    counts: Floats
    epsilon: float
    n_missing: int = 0
    step: float | None = None  # of an even grid that the table spelled out, empty cells included
    bins: tuple[Floats, Floats] | None = None  # edges and counts, if the bins are uneven

    @property
    def n(self) -> int:
        return int(self.counts.sum())

    @classmethod
    def of(cls, x: Any, counts: Any = None) -> "Tally":
        if counts is not None:
            return _from_table(x, counts)
        sample = Sample.of(x)
        edges = run_edges(sample.values)
        distinct = sample.values if len(edges) > len(sample.values) else sample.values[edges[:-1]]
        return cls(distinct, np.diff(edges).astype(float), sample.epsilon, sample.n_missing)

    def sample(self) -> Sample:
        values = self.values
        if self.n > len(values):
            values = np.repeat(values, self.counts.astype(np.int64))
        return Sample(values, self.epsilon, self.n_missing)


def _from_table(x: Any, counts: Any) -> Tally:
    numbers = as_numbers(x, "x", minimum=2, nan_policy="omit")
    given = as_numbers(counts, "counts", minimum=1, nan_policy="omit")
    weights, values = given.values, numbers.values
    if given.present is not None:
        raise InputError(
            f"counts has a missing value at position {given.present.argmin()}; write 0 for none."
        )
    wrong = (weights < 0) | (weights != np.rint(weights))
    if wrong.any():
        raise InputError(
            f"counts has {weights[wrong][0]:g} at position {wrong.argmax()}; give whole numbers "
            "of observations, not shares or weights."
        )
    size, n_missing, edges = len(values) + numbers.n_missing, 0, None
    if size == len(weights) + 1:
        if numbers.n_missing or (np.diff(values) <= 0).any():
            raise InputError("x is one longer than counts, so it holds bin edges; they must rise.")
        edges, values = values, (values[1:] + values[:-1]) / 2
    elif size != len(weights):
        raise InputError(
            f"x has {size} entries and counts has {len(weights)}; give one count for each value, "
            "or one more bin edge than counts."
        )
    elif numbers.present is not None:
        n_missing, weights = int(weights[~numbers.present].sum()), weights[numbers.present]
    check_size(int(weights.sum()), LEAST_VALUES, "the sample in counts")
    order = np.argsort(values, kind="stable")
    values = merge_near_ties(values[order], numbers.epsilon)
    starts = run_edges(values)[:-1]
    values, weights = values[starts], np.add.reduceat(weights[order], starts)
    filled = weights > 0
    check_varies(values[filled][0], values[filled][-1], numbers.epsilon, "x")
    steps = np.diff(values if edges is None else edges)
    even = bool(np.ptp(steps) < 0.01 * steps.mean())
    step = float(steps.mean()) if even and (edges is not None or not filled.all()) else None
    bins = None if edges is None or even else (edges, weights)
    return Tally(values[filled], weights[filled], numbers.epsilon, n_missing, step, bins)
