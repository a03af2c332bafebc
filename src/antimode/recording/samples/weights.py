"""Sampling weights: the weighted population's density, at the evidence of the rows there are."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.arrays import Floats, Ints, Numbers, as_floats, check_size
from ...base.errors import bad_data
from .curves import Curve

# Weights cost the most that any of three neighbourhoods shows: so many rows to either side, twice
# the root of all rows, and as many as make up so many typical weights. Light rows that lie
# together by chance then gain no evidence.
NEARBY_ROWS = 8
NEARBY_WEIGHTS = 5


@dataclass(frozen=True)
class Weights:
    """For each distinct value, its rows' weights and their squares. A mean row weighs 1."""

    sums: Floats
    squares: Floats

    @classmethod
    def of(cls, ordered: Floats, starts: Ints) -> "Weights":
        ordered = ordered / ordered.max()
        ordered /= ordered.mean()
        return cls(ordered, ordered**2).merged(slice(None), starts)

    def merged(self, order: Any, starts: Ints) -> "Weights":
        return Weights(*(np.add.reduceat(own[order], starts) for own in (self.sums, self.squares)))

    def effects(self, counts: Floats, at: Ints) -> Floats:
        """Around some values, the weight that carries the evidence of one row."""
        rows, sums, squares = (
            np.append(0, np.cumsum(own)) for own in (counts, self.sums, self.squares)
        )
        before, after = np.append(at[0], at[:-1]), np.append(at[1:], at[-1])
        effects = []
        weight = NEARBY_WEIGHTS * squares[-1] / sums[-1]
        for totals, reach in ((rows, NEARBY_ROWS), (rows, np.sqrt(rows[-1]) * 2), (sums, weight)):
            first = np.minimum(totals.searchsorted(totals[at] - reach, "right") - 1, before)
            stop = np.maximum(totals.searchsorted(totals[at + 1] + reach), after + 1)
            first, stop = first.clip(min=0), stop.clip(max=len(counts))
            effects.append((squares[stop] - squares[first]) / (sums[stop] - sums[first] + 1e-12))
        return np.max(effects, axis=0).clip(min=1e-6)

    def applied(self, curve: Curve, rows: Curve, counts: Floats) -> Curve:
        """A curve whose every stretch weighs as the rows do that the curve `rows` puts there.

        A tail beyond them stands in for an end pile, and so weighs as the pile's neighbours do.
        """
        knots = np.interp(np.cumsum(counts[:-1]) * (rows[1][-1] / counts.sum()), rows[1], rows[0])
        knots = np.concatenate([rows[0][:1], knots, rows[0][-1:]])
        near = 2 * NEARBY_ROWS
        ends = slice(1, 1 + near), slice(-1 - near, -1)
        below, above = (self.sums[inner].sum() / counts[inner].sum() for inner in ends)
        rates = np.concatenate([[below], self.sums / counts, [above]])
        positions = np.sort(np.concatenate([curve[0], knots]), kind="stable")
        positions = positions.clip(curve[0][0], curve[0][-1])
        parts = np.diff(np.interp(positions, *curve))
        parts *= rates[knots.searchsorted(positions[:-1], "right")]
        return positions, np.append(0, np.cumsum(parts))


def weighted_rows(numbers: Numbers, weights: Any, least: int) -> tuple[Numbers, Floats | None]:
    """The values that weigh anything, and their weights unless those are all equal."""
    given, size = as_floats(weights, "weights")[0], len(numbers.values) + numbers.n_missing
    if len(given) != size:
        fault = f"has {size:,} entries and weights has {len(given):,}"
        raise bad_data("x", fault, "give one weight for each row")
    present = np.ones(size, bool) if numbers.present is None else numbers.present
    wrong = present & ~(np.isfinite(given) & (given >= 0))
    if wrong.any():
        value = given[wrong][0]
        fault = f"has {'a missing value' if np.isnan(value) else f'{value:g}'}"
        remedy = "give a weight of 0 or more for each value"
        raise bad_data("weights", fault, remedy, at=wrong.argmax())
    given = given[present]
    if not given.all():
        values, given = numbers.values[given > 0], given[given > 0]
        check_size(len(values), least, "the sample with weights above 0")
        marks = np.arange(len(values) + numbers.n_missing) < len(values)
        numbers = Numbers(values, numbers.epsilon, marks)
    return numbers, None if np.ptp(given) <= 1e-12 * given.max() else given
