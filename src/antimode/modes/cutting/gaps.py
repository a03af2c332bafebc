"""`Gap` and `Mode`: the parts of an answer."""

from dataclasses import dataclass
from typing import Any

from ...base.errors import bad_setting
from ...base.options import real_number
from ...base.results import Result, bulky, plain
from .confidence import ConfidenceInterval, GapCounts


@dataclass(frozen=True)
class Gap(Result):
    """A sparse stretch between two modes, or a lesser place to cut.

    Attributes
    ----------
    location : float
        The cut.
    low, high : float
        The ends of the stretch. On a circle, `low` is above `high` across the seam.
    pvalue : float
        It allows for the search, and is 1 for a shoulder.
    depth : float
        One less the density in the gap over that at the lower of the modes beside it.
    kind : {"gap", "candidate", "shoulder"}
        A significant gap, one that is not, or a bend in the density with no dip.
    floor : object
        The counts across the gap, from which `confidence_interval` works.
    """

    location: float
    low: float
    high: float
    pvalue: float
    depth: float = 1.0
    kind: str = "gap"
    floor: GapCounts | None = bulky(default=None)

    def confidence_interval(self, confidence_level: float = 0.95) -> ConfidenceInterval:
        """Say where the density is lowest, if it dips here.

        Parameters
        ----------
        confidence_level : float
            The chance that the interval holds the lowest point.

        Returns
        -------
        ConfidenceInterval
            Its `low` and `high`. For a shoulder, the stretch that bends.
        """
        if not 0 < real_number("confidence_level", confidence_level, 0, 1) < 1:
            raise bad_setting(
                "confidence_level", confidence_level, "makes no interval", "give one such as 0.95"
            )
        if self.floor is None:
            return ConfidenceInterval(self.low, self.high)
        return self.floor.lowest_point(confidence_level)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"confidence_interval": plain(self.confidence_interval())}


@dataclass(frozen=True)
class Mode(Result):
    """The values between two cuts.

    Attributes
    ----------
    location : float
        Where they are densest.
    low, high : float
        The least and the greatest of them.
    share : float
        Their part of the sample, by weight if it has weights.
    count : int
        Their number.
    """

    location: float
    low: float
    high: float
    share: float
    count: int
