"""The settings of a verdict, checked once for all the samples of a screening."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..base.errors import InputError
from ..base.options import level, one_of, positive_number, real_number, switch
from ..recording.samples.transforms import Transform
from ..recording.spreading import given_resolution

MIN_SHARE = 0.015
_NEEDS_ROWS = "needs a row for each observation, and counts merges them"
_UNKNOWN_WORTH = "cannot go with weights, since the worth of rows that are both is not known"
# Pairs of arguments that cannot work together, and why the first cannot.
CLASHES = {
    ("series", "counts"): _NEEDS_ROWS,
    ("subjects", "counts"): _NEEDS_ROWS,
    ("weights", "counts"): _NEEDS_ROWS,
    ("series", "weights"): _UNKNOWN_WORTH,
    ("subjects", "weights"): _UNKNOWN_WORTH,
    ("period", "scale"): "needs the linear scale, since a circle has no end to stretch with a log",
    ("resolution", "edges"): "is already set by the edges",
}


@dataclass(frozen=True)
class Bar:
    """What main modes must reach. Without `min_depth`, their gaps must show in the histogram."""

    min_depth: float | None = None
    min_share: float = MIN_SHARE

    @classmethod
    def of(cls, min_depth: float | None, min_share: float | None) -> "Bar":
        return cls(
            None if min_depth is None else real_number("min_depth", min_depth, 0, 1),
            MIN_SHARE if min_share is None else real_number("min_share", min_share, 0, 1),
        )


@dataclass(frozen=True, kw_only=True)
class Question:
    """`transform` and `edges` are None where the user left the choice open."""

    alpha: float
    transform: Transform | None
    resolution: float | None
    series: bool
    period: float | None
    edges: str | None
    cumulative: bool
    bar: Bar

    @classmethod
    def among(cls, given: Mapping[str, Any], n_resamples: float) -> "Question":
        """From the arguments of a public function, by their names."""
        period, edges = given["period"], given["edges"]
        question = cls(
            alpha=level(given.get("alpha", 0.05), n_resamples),
            transform=Transform.asked(given["log"], given["scale"], given["cofactor"]),
            resolution=given_resolution(given["resolution"]),
            series=switch("series", given["series"]),
            period=None if period is None else positive_number("period", period),
            edges=None if edges is None else one_of("edges", edges, ("upper", "lower", "none")),
            cumulative=switch("cumulative", given["cumulative"]),
            bar=Bar.of(given.get("min_depth"), given.get("min_share")),
        )
        columns = [name for name in ("counts", "subjects", "weights") if given[name] is not None]
        question._refuse_clashes(columns)
        return question

    def _refuse_clashes(self, columns: list[str]) -> None:
        in_use = dict.fromkeys(columns, True) | {
            "series": self.series,
            "period": self.period is not None,
            "scale": self.transform is not None and not self.transform.is_linear,
            "resolution": self.resolution is not None,
            "edges": self.edges in ("upper", "lower"),
        }
        for (one, other), reason in CLASHES.items():
            if in_use.get(one) and in_use.get(other):
                raise InputError(f"{one} {reason}; leave one out.")
        if "counts" not in columns and (in_use["edges"] or self.cumulative):
            option = "edges" if in_use["edges"] else "cumulative"
            raise InputError(f"{option} needs counts, the number of values in each bucket.")
