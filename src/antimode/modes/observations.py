"""The input of a test for modes: its values as a tally, and what is known of its rows."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats, Ints, Numbers, as_numbers
from ..base.columns import Column, as_column
from ..base.errors import InputError, bad_data, bad_setting
from ..base.labels import factorize
from ..base.laziness import deferring, later
from ..base.messages import Option, Phrase
from ..recording.samples.buckets import edges_as_floats
from ..recording.samples.circles import Circle
from ..recording.samples.histograms import GivenHistogram
from ..recording.samples.sorted import LEAST_VALUES
from ..recording.samples.tally import Tally, read_counts
from ..recording.samples.transforms import LINEAR, Transform
from ..recording.samples.underflow import underflow_limit
from ..recording.samples.weights import weighted_rows
from .entries import Entries
from .settings import Settings

MOST_SORTED_AGAIN = 100_000


@deferring("tally")
@dataclass(frozen=True)
class Observations:
    """On a `circle`, the values are folded into one turn. `notes` say what was assumed."""

    tally: Tally
    entries: Entries
    values: Floats | None = None  # in the order of the rows, which a frequency table lacks
    series: bool = False
    subjects: Ints | None = None
    transform: Transform = LINEAR
    circle: Circle | None = None
    edges: str | None = None
    cumulative: bool = False
    notes: tuple[Phrase, ...] = ()

    @classmethod
    def of(cls, x: Any, name: Any, settings: Settings, beside: Mapping[str, Any]) -> "Observations":
        """`beside` has any columns of counts, subjects and weights."""
        counts, subjects, weights = map(beside.get, ("counts", "subjects", "weights"))
        if counts is None:
            if names_upper_edges(name) and settings.edges is None and _has_infinity(x):
                cause = f"{name!r} holds bucket edges"
                raise InputError(cause, "give their counts with " + Option("counts", ...))
            rows = _observations(x, settings.series, subjects, weights)
        else:
            rows = _table(as_column(x, "x"), name, counts, settings)
        names = [name, *(getattr(cells, "name", None) for cells in beside.values())]
        rows = replace(rows, entries=replace(rows.entries, names=tuple(names)))
        if settings.scale != "log" and (limit := underflow_limit(rows.tally)):
            rows = _flushed(rows, limit)
        if settings.period is not None:
            return _on_circle(rows, settings.period)
        chosen = Transform(settings.scale, settings.cofactor) if settings.scale else rows.transform
        return replace(rows, transform=chosen.fitted(rows.tally.values, rows.tally.masses))

    @property
    def n_subjects(self) -> int | None:
        return None if self.subjects is None else int(self.subjects.max()) + 1

    @property
    def are_dependent(self) -> bool:
        return self.series or self.subjects is not None

    def kept(self) -> "Observations":
        """What a result holds on to. It is safe from a caller who changes the data."""
        values = np.array(self.values) if self.values is not None and self.are_dependent else None
        return replace(self, entries=self.entries.kept(), values=values)

    def compact(self) -> "Observations":
        """A plain sample's tally is made again from its entries, if it is needed."""
        tally, entries = self.tally, self.entries
        if entries.masses is not None or self.circle or self.notes or tally.n > MOST_SORTED_AGAIN:
            return self
        return replace(self, tally=later(_tally_of, entries.values, tally.epsilon, tally.n_missing))

    def above_least(self) -> "Observations":
        """Without the copies of the least value."""
        tally = self.tally.without_least()
        if self.values is None or not self.are_dependent:
            return replace(self, tally=tally, values=None)
        stays = self.values >= tally.values[0]
        codes = None if self.subjects is None else _renumbered(self.subjects[stays])
        return replace(self, tally=tally, values=self.values[stays], subjects=codes)

    def along(self, line: Tally) -> "Observations":
        """The rows of a circle, on a line that was opened from it."""
        if self.circle is None or self.values is None:
            return replace(self, tally=line)
        first = line.values[0] - 1e-9 * self.circle.period
        return replace(self, tally=line, values=self.circle.unroll(self.values, first))


def _tally_of(values: Floats, epsilon: float, n_missing: int) -> Tally:
    return replace(Tally.of(Numbers(values, epsilon)), n_missing=n_missing)


def names_upper_edges(name: Any) -> bool:
    """Monitoring systems call a bucket's upper edge "le", for "less or equal"."""
    return isinstance(name, str) and name.strip().lower() == "le"


def _has_infinity(x: Any) -> bool:
    return bool(np.isinf(edges_as_floats(x, "x")).any())


def _observations(x: Any, series: bool, subjects: Any, weights: Any) -> Observations:
    numbers = given = as_numbers(x, "x", minimum=LEAST_VALUES, nan_policy="omit")
    codes = None if subjects is None else _subject_codes(subjects, numbers)
    uneven = None
    if weights is not None:
        weights = as_column(weights, "weights")
        numbers, uneven = weighted_rows(numbers, weights, LEAST_VALUES)
    tally = Tally.of(numbers) if uneven is None else Tally.weighted(numbers, uneven)
    return Observations(tally, Entries.of(given, weights=weights), numbers.values, series, codes)


def _table(x: Column, name: Any, counts: Any, settings: Settings) -> Observations:
    counts, side, cumulative = read_counts(counts), settings.edges, settings.cumulative
    is_named = names_upper_edges(name) and len(x) == len(counts) and settings.resolution is None
    if side in ("upper", "lower") or (side is None and is_named):
        given = GivenHistogram.beside(
            x, counts, name=name, side=side, cumulative=cumulative, period=settings.period
        )
    elif len(x) == len(counts) + 1:
        given = GivenHistogram.between(x, counts, cumulative=cumulative)
    else:
        return _frequencies(x, counts, cumulative=cumulative)
    notes, transform = given.notes, given.buckets.natural_scale
    if settings.scale is None and not transform.is_linear:
        why = f"The buckets widen by factors, so they are tested on the {transform.name} scale"
        notes = [*notes, f"{why}; " + Option("scale", "linear") + " overrides that."]
    return Observations(
        Tally.in_buckets(given.buckets),
        Entries.of_buckets(x, counts, given),
        transform=transform,
        edges=given.side,
        cumulative=given.cumulative,
        notes=(*notes, *given.buckets.notes),
    )


def _frequencies(x: Column, counts: Floats, *, cumulative: bool) -> Observations:
    if cumulative:
        cause = Option("cumulative") + " needs " + Option("edges")
        raise InputError(cause, "say whether they are upper or lower ones")
    if len(x) == len(counts) and _has_infinity(x):
        remedy = "if it is an open bucket's edge, add " + Option("edges", "upper") + ", or lower"
        raise bad_data("x", "has an infinite value", remedy)
    tally, numbers = Tally.of(x, counts), as_numbers(x, "x", minimum=1, nan_policy="omit")
    return Observations(tally, Entries.of(numbers, counts=counts))


def _flushed(rows: Observations, limit: float) -> Observations:
    def flush(values: Floats) -> Floats:
        return np.where(np.abs(values) < limit, 0.0, values)

    note = f"Values nearer to 0 than {limit:.0e} count as 0, since they are too small to work with."
    values = None if rows.values is None else flush(rows.values)
    tally = rows.tally.moved(flush(rows.tally.values))
    return replace(rows, tally=tally, values=values, notes=(*rows.notes, note))


def _on_circle(rows: Observations, period: float) -> Observations:
    if rows.tally.buckets and (rows.tally.step is None or rows.tally.buckets.open_shares.any()):
        raise bad_setting(
            "period", period, "needs buckets of one width that fit the circle", "check the edges"
        )
    circle = Circle.of(rows.tally.values, period)
    folded = replace(circle.fold(rows.tally), buckets=None)
    values = None if rows.values is None else circle.wrap(rows.values)
    notes = *rows.notes, *circle.notes(rows.tally)
    return replace(rows, tally=folded, values=values, circle=circle, notes=notes)


def _subject_codes(subjects: Any, numbers: Numbers) -> Ints:
    """A number from 0 for each value's subject. Rows without a label share one."""
    codes = factorize(as_column(subjects, "subjects"), "subjects")[0]
    size = len(numbers.values) + numbers.n_missing
    if len(codes) != size:
        fault = f"has {size:,} entries and subjects has {len(codes):,}"
        raise bad_data("x", fault, "give one label for each row")
    return _renumbered((codes if numbers.present is None else codes[numbers.present]) + 1)


def _renumbered(codes: Ints) -> Ints:
    return (np.cumsum(np.bincount(codes) > 0) - 1)[codes]
