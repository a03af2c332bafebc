"""Every form of histogram, read as buckets on the scale that their maker meant."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.errors import bad_data, bad_setting
from ...base.messages import Option, Phrase
from .buckets import Buckets, by_edge, read_edges
from .running_totals import are_running_totals, own_counts


@dataclass(frozen=True)
class GivenHistogram:
    """`side` is None where both edges of every bucket were given."""

    buckets: Buckets
    side: str | None
    cumulative: bool
    notes: list[Phrase]

    @classmethod
    def between(cls, x: Any, counts: Floats, *, cumulative: bool) -> "GivenHistogram":
        """From one more edge than counts, as `numpy.histogram` gives them."""
        edges = read_edges(x)
        if (edges[1:] <= edges[:-1]).any() or np.isfinite(edges).sum() < 2:
            fault = "is one longer than counts, so it holds bin edges"
            raise bad_data("x", fault, "they must rise")
        counts, notes = own_counts(edges[1:], counts, is_upper=True) if cumulative else (counts, [])
        return cls(Buckets(edges, counts), None, cumulative, [*notes])

    @classmethod
    def beside(
        cls,
        x: Any,
        counts: Floats,
        *,
        name: Any,
        side: str | None,
        cumulative: bool,
        period: float | None,
    ) -> "GivenHistogram":
        """From an edge for each count, in any order. With no `side`, their `name` means upper."""
        if len(x) != len(counts):
            fault = f"has {len(x):,} edges for {len(counts):,} counts"
            remedy = "give one edge for each count, or leave it out if there is one more"
            raise bad_setting("edges", side, fault, remedy)
        edges, counts = by_edge(read_edges(x), counts)
        notes: list[Phrase] = []
        if side is None:
            side, cumulative = "upper", cumulative or are_running_totals(counts)
            kind = "running totals" if cumulative else "their own counts"
            taken = f"{name!r} is taken for the upper edges of buckets, with {kind}"
            notes.append(f"{taken}; if it holds values, give " + Option("edges", "none") + ".")
        elif not cumulative and are_running_totals(counts):
            how = "hardly" if (np.diff(counts) < 0).any() else "never"
            flag = Option("cumulative", True)
            notes.append(f"The counts {how} fall; if they are running totals, add " + flag + ".")
        bounds = Buckets.bounds_of(edges, side, period)
        if cumulative:
            counts, mended = own_counts(edges, counts, is_upper=side == "upper")
            notes += mended
        return cls(Buckets(bounds, counts), side, cumulative, notes)
