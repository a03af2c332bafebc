"""The input of a verdict: its values as a tally, and what is known of its rows."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats, Ints, as_numbers
from ..base.columns import Column, as_column
from ..base.errors import InputError
from ..recording.samples.buckets import Buckets, by_edge, edges_as_floats, read_edges
from ..recording.samples.circles import Circle
from ..recording.samples.sorted import LEAST_VALUES
from ..recording.samples.tally import Tally, read_counts
from ..recording.samples.transforms import LINEAR, Transform
from ..recording.samples.weights import weighted_rows
from .settings import Question
from .testing.dependence import Dependence, normal_scores, subject_codes


@dataclass(frozen=True)
class Rows:
    """On a `circle`, the values are folded into one turn. `notes` say what was assumed."""

    tally: Tally
    values: Floats | None = None  # in the order of the rows, which a frequency table lacks
    series: bool = False
    subjects: Ints | None = None
    transform: Transform = LINEAR
    circle: Circle | None = None
    edges: str | None = None
    cumulative: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        x: Any,
        question: Question,
        *,
        name: Any,
        counts: Any = None,
        subjects: Any = None,
        weights: Any = None,
    ) -> "Rows":
        if counts is None:
            if names_upper_edges(name) and question.edges is None and _has_infinity(x):
                raise InputError(f"{name!r} holds bucket edges; give their counts with counts=.")
            rows = _observations(x, question.series, subjects, weights)
        else:
            rows = _table(as_column(x, "x"), name, counts, question)
        if question.period is not None:
            return _on_circle(rows, question.period)
        tally, transform = rows.tally, question.transform or rows.transform
        return replace(rows, transform=transform.fitted(tally.values, tally.masses))

    @property
    def n_subjects(self) -> int | None:
        return None if self.subjects is None else int(self.subjects.max()) + 1

    @property
    def are_dependent(self) -> bool:
        return self.series or self.subjects is not None

    def along(self, line: Tally) -> "Rows":
        """The rows of a circle, on a line that was opened from it."""
        if self.circle is None or self.values is None:
            return replace(self, tally=line)
        first = line.values[0] - 1e-9 * self.circle.period
        return replace(self, tally=line, values=self.circle.unroll(self.values, first))

    def dependence(self, key: int) -> Dependence | None:
        if self.values is None or not self.are_dependent:
            return None
        rng = np.random.default_rng([key, 0, 1])
        readings = [self.values]
        if self.circle and self.series:
            # A step across the opening looks like a leap, and hides how slowly the series moves.
            turned = self.values * (2 * np.pi / self.circle.period)
            readings += [np.sin(turned), np.cos(turned)]
        fits = [
            Dependence.fit(normal_scores(values, rng), self.subjects, series=self.series)
            for values in readings
        ]
        return min(fits, key=lambda fit: fit.innovation)

    def design_effect(self, low: float, high: float) -> float:
        """How many times more the balance of a stretch's halves varies than if rows were free."""
        if self.values is None or not self.are_dependent:
            return 1.0
        n, inside = len(self.values), (self.values >= low) & (self.values <= high)
        if not inside.any():
            return 1.0
        sides = np.where(inside, np.sign(self.values - np.median(self.values[inside])), 0.0)
        sides -= sides.mean()
        groups = np.arange(n) // int(n**0.6) if self.subjects is None else self.subjects
        return max(1.0, float(np.square(np.bincount(groups, sides)).sum() / (sides @ sides or 1)))


def names_upper_edges(name: Any) -> bool:
    """Monitoring systems call a bucket's upper edge "le", for "less or equal"."""
    return isinstance(name, str) and name.strip().lower() == "le"


def _has_infinity(x: Any) -> bool:
    return bool(np.isinf(edges_as_floats(x, "x")).any())


def _observations(x: Any, series: bool, subjects: Any, weights: Any) -> Rows:
    numbers = as_numbers(x, "x", minimum=LEAST_VALUES, nan_policy="omit")
    codes = None if subjects is None else subject_codes(subjects, numbers)
    if weights is not None:
        numbers, weights = weighted_rows(numbers, weights, LEAST_VALUES)
    tally = Tally.of(numbers) if weights is None else Tally.weighted(numbers, weights)
    return Rows(tally, numbers.values, series, codes)


def _table(x: Column, name: Any, counts: Any, question: Question) -> Rows:
    counts, side = read_counts(counts), question.edges
    is_named = names_upper_edges(name) and len(x) == len(counts) and question.resolution is None
    if side == "none" or (side is None and not is_named):
        if question.cumulative:
            raise InputError('cumulative needs edges; say whether x holds "upper" or "lower" ones.')
        if len(x) == len(counts) and _has_infinity(x):
            raise InputError(
                "x has an infinite value; if that is the edge of an open bucket, add "
                'edges="upper" (--edges upper), or "lower".'
            )
        tally = Tally.of(x, counts)
        return Rows(tally, notes=tuple(tally.buckets.notes) if tally.buckets else ())
    if len(x) != len(counts):
        raise InputError(
            f"edges={side!r} needs one edge for each count, but there are {len(x):,} for "
            f"{len(counts):,}. With one more edge than counts, leave it out."
        )
    edges = read_edges(x)
    totals = by_edge(edges, counts)[1]
    look_cumulative = len(totals) > 3 and bool((np.diff(totals) >= 0).all())
    cumulative, notes = question.cumulative or (side is None and look_cumulative), []
    if side is None:
        notes.append(
            f"{name!r} is taken for the upper edges of buckets, with "
            f"{'running totals' if cumulative else 'their own counts'}; if it holds values, "
            'give edges="none" (--edges none).'
        )
    elif look_cumulative and not cumulative:
        notes.append(
            "The counts never fall; if they are running totals, add cumulative=True (--cumulative)."
        )
    side = side or "upper"
    buckets = Buckets.of(edges, counts, side, cumulative=cumulative, period=question.period)
    tally, transform = Tally.in_buckets(buckets), question.transform or buckets.natural_scale
    if question.transform is None and not transform.is_linear:
        notes.append(
            f"The buckets widen by factors, so they are tested on the {transform.name} scale; "
            'scale="linear" (--scale linear) overrides that.'
        )
    notes += buckets.notes
    return Rows(tally, transform=transform, edges=side, cumulative=cumulative, notes=(*notes,))


def _on_circle(rows: Rows, period: float) -> Rows:
    if rows.tally.buckets and (rows.tally.step is None or rows.tally.buckets.open_shares.any()):
        raise InputError(
            f"period={period:g} needs buckets of one width that fit the circle; check the edges."
        )
    circle = Circle.of(rows.tally.values, period)
    return replace(
        rows,
        tally=replace(circle.fold(rows.tally), buckets=None),
        values=None if rows.values is None else circle.wrap(rows.values),
        circle=circle,
        notes=(*rows.notes, *circle.notes(rows.tally)),
    )
