"""`Gap` and `Mode`: the parts of an answer."""

from dataclasses import dataclass
from typing import Any

from ...base.errors import InputError
from ...base.messages import Given
from ...base.options import real_number
from ...base.results import Result, bulky, plain
from .confidence import ConfidenceInterval, GapCounts


@dataclass(frozen=True)
class Gap(Result):
    """A sparse stretch from `low` to `high`, cut at `location`. `pvalue` allows for the search.

    `depth` is 1 less the density in the gap over that at the lower of the modes beside it.
    `kind` is "gap" if it is significant, "candidate" if not, and "shoulder" for a bend in the
    density with no dip, whose `pvalue` is 1. On a circle, `low` is above `high` across the seam.
    """

    location: float
    low: float
    high: float
    pvalue: float
    depth: float = 1.0
    kind: str = "gap"
    floor: GapCounts | None = bulky(default=None)

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval:
        """Where the density is lowest, if it dips here. For a shoulder, the stretch that bends."""
        if not 0 < real_number("confidence_level", confidence_level, 0, 1) < 1:
            raise InputError(
                Given("confidence_level", confidence_level) + " makes no interval",
                "give one such as 0.95",
            )
        if self.floor is None:
            return ConfidenceInterval(self.low, self.high)
        return self.floor.lowest_point(confidence_level)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"confidence_interval": plain(self.confidence_interval())}


@dataclass(frozen=True)
class Mode(Result):
    """The `count` values from `low` to `high`, densest at `location`. `share` is by weight."""

    location: float
    low: float
    high: float
    share: float
    count: int
