"""The settings of a test for modes. `--help` imports them, so they need no NumPy."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..base.errors import InputError, bad_setting
from ..base.messages import Given, Option, Phrase
from ..base.options import level, one_of, positive_number, real_number, switch

SCALES = ("linear", "log", "log1p", "asinh")
RESAMPLES = 999
MOST_GROUPS = 1000
_NEEDS_ROWS = " needs a row for each observation, and " + Option("counts") + " merges them"
_WEIGHTED = " cannot go with " + Option("weights") + ", since their joint design effect is unknown"
# Pairs of arguments that cannot work together, and why the first cannot.
CLASHES: dict[tuple[str, str], Phrase] = {
    ("series", "counts"): _NEEDS_ROWS,
    ("subjects", "counts"): _NEEDS_ROWS,
    ("weights", "counts"): _NEEDS_ROWS,
    ("series", "weights"): _WEIGHTED,
    ("subjects", "weights"): _WEIGHTED,
    ("period", "scale"): " needs the linear scale, since a circle has no end to stretch with a log",
    ("resolution", "edges"): " is already set by the edges",
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Each field is an argument of `find_modes` and a flag. None leaves the choice open."""

    alpha: float = 0.05
    edges: str | None = None
    cumulative: bool = False
    scale: str | None = None
    log: bool = False
    cofactor: float | None = None
    period: float | None = None
    resolution: float | None = None
    series: bool = False
    min_depth: float | None = None
    min_share: float | None = None

    def __post_init__(self) -> None:
        checked: dict[str, Any] = {"alpha": level(self.alpha)}
        for name in ("log", "series", "cumulative"):
            checked[name] = switch(name, getattr(self, name))
        checks: dict[str, Callable[[str, Any], Any]] = {
            "scale": partial(one_of, choices=SCALES),
            "edges": partial(one_of, choices=("upper", "lower", "none")),
            "cofactor": positive_number,
            "period": positive_number,
            "resolution": real_number,
            "min_depth": partial(real_number, high=1),
            "min_share": partial(real_number, high=1),
        }
        for name, check in checks.items():
            if getattr(self, name) is not None:
                checked[name] = check(name, getattr(self, name))
        if self.log and checked.setdefault("scale", "log") != "log":
            cause = Given("scale", self.scale) + " contradicts " + Option("log")
            raise InputError(cause, "leave one out")
        if self.cofactor is not None and self.scale != "asinh":
            cause = Given("cofactor", self.cofactor) + " is for the asinh scale"
            raise InputError(cause, "add " + Option("scale", "asinh"))
        vars(self).update(checked)

    def refuse_clashes(self, *, counts: Any, subjects: Any, weights: Any) -> None:
        in_use = {
            "counts": counts is not None,
            "subjects": subjects is not None,
            "weights": weights is not None,
            "series": self.series,
            "period": self.period is not None,
            "scale": self.scale not in (None, "linear"),
            "resolution": self.resolution is not None,
            "edges": self.edges in ("upper", "lower"),
        }
        for (one, other), reason in CLASHES.items():
            if in_use[one] and in_use[other]:
                raise InputError(Option(one) + reason, "leave one out")
        if counts is None and (in_use["edges"] or self.cumulative):
            cause = Option("edges" if in_use["edges"] else "cumulative") + " needs "
            raise InputError(cause + Option("counts"), "give the number of values in each bucket")


def given_resolution(resolution: float | str) -> float | None:
    """None for "auto"."""
    if isinstance(resolution, str) and resolution != "auto":
        raise bad_setting("resolution", resolution, "is unknown", 'give "auto" or a number')
    return None if isinstance(resolution, str) else resolution
