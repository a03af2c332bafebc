"""Buckets whose counts include all those before them, as monitoring systems keep them."""

import numpy as np

from ...base.arrays import Bools, Floats
from ...base.errors import InputError
from ...base.messages import Option
from ...base.wording import listed, number

# Counters that are read one after another, or averaged, may fall by up to this share.
SLIGHT_FALL = 0.02


def are_running_totals(counts: Floats) -> bool:
    """Whether counts, in the order of their edges, never fall more than slightly."""
    return not _steep_falls(counts).any()


def own_counts(edges: Floats, totals: Floats, *, is_upper: bool) -> tuple[Floats, list[str]]:
    """Each bucket's count, and a note on any slight fall that was mended.

    Totals beside lower edges may also count the values at or above each.
    """
    way = -1 if not is_upper and totals[0] > totals[-1] else 1
    edges, totals = edges[::way], totals[::way]
    if (steep := _steep_falls(totals)).any():
        raise InputError(
            Option("cumulative") + " needs running totals, but the counts turn back at the edge "
            f"{edges[steep.argmax()]:g}",
            "leave it out if each is one bucket's own",
        )
    mended, notes = np.maximum.accumulate(totals), []
    if (falls := mended - totals).any():
        places = listed([number(edge) for edge in edges[falls > 0]], 3)
        notes.append(
            f"The running totals fall by up to {falls.max():,.0f} at {places}; they are raised to "
            "the total before the fall."
        )
    return np.diff(mended, prepend=0)[::way], notes


def _steep_falls(totals: Floats) -> Bools:
    """A fall is measured against the total so far. One of 1 is slight if the whole is large."""
    highest = np.maximum.accumulate(totals)
    allowed = np.minimum(np.maximum(SLIGHT_FALL * highest, 1), SLIGHT_FALL * highest[-1])
    return highest - totals > allowed
