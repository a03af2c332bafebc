"""A series on a scale that evens out its noise, with what is known of that noise."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.errors import InputError
from ..base.laziness import cached_property
from .boxes import Boxes, running_mean
from .loudness import Loudness, roughness
from .tails import Tails

KINDS = ("auto", "white", "counts")
_BLOCK = 16


@dataclass(frozen=True)
class Steadying:
    """A power that makes noise as large at high levels as at low ones; 0 is the logarithm."""

    power: float
    centre: float = 0.0
    unit: float = 1.0

    @classmethod
    def of(cls, values: Floats, power: float | None = None) -> "Steadying":
        power = _steadying_power(values) if power is None else power
        bent = cls(power).forward(values)
        return cls(power, float(np.median(bent)), float(np.ptp(bent)) or 1.0)

    def forward(self, values: Floats) -> Floats:
        return ((values**self.power if self.power else np.log(values)) - self.centre) / self.unit

    def back(self, steadied: Floats) -> Floats:
        bent = steadied * self.unit + self.centre
        return bent if self.power == 1 else np.maximum(bent, 0) ** 2 if self.power else np.exp(bent)


@dataclass(frozen=True, kw_only=True)
class Noise:
    """`values` are steadied, unless they are counts, whose law is known."""

    values: Floats
    loudness: Loudness
    tails: Tails | None  # None for counts
    is_independent: bool  # on the user's word
    least: float = 0.0  # the size of the rounding error
    pattern: Any = 1.0  # of the size, around a cycle

    @classmethod
    def of(
        cls, values: Floats, least: float, pattern: Any = 1.0, *, is_independent: bool
    ) -> "Noise":
        loudness = Loudness.of(values, least, pattern=pattern)
        tails = Tails.of(values, loudness.sizes)
        return cls(
            values=values,
            loudness=loudness,
            tails=tails,
            is_independent=is_independent,
            least=least,
            pattern=pattern,
        )

    def learnt_from(self, free: Bools) -> "Noise":
        loudness = Loudness.of(self.values, self.least, free, self.pattern)
        return replace(self, loudness=loudness, tails=Tails.of(self.values, loudness.sizes, free))

    def is_like(self, other: "Noise") -> bool:
        if self.tails is None or other.tails is None:
            return True
        far = np.array([-10.0, 10.0])
        change = np.abs(self.tails.normal_scores(far) - other.tails.normal_scores(far)).max()
        return bool(change < 0.1 and (other.loudness.sizes > self.loudness.sizes / 2.5).all())

    @classmethod
    def of_counts(cls, values: Floats, *, is_independent: bool) -> "Noise":
        loudness = Loudness(np.ones(len(values)), [0, len(values)])
        return cls(values=values, loudness=loudness, tails=None, is_independent=is_independent)

    @property
    def is_counts(self) -> bool:
        return self.tails is None

    @cached_property
    def variances(self) -> Boxes:
        return Boxes(self.loudness.sizes**2)

    @cached_property
    def typical(self) -> float:
        return float(np.median(self.loudness.sizes))

    def level(self, means: Any, width: int) -> Any:
        """Means of so many values, on the scale of `loudness`: for counts, Anscombe's root."""
        return 2 * np.sqrt(np.maximum(means, 0) + 3 / (8 * width)) if self.is_counts else means


def rounding_noise(values: Floats) -> float:
    """The noise that the smallest step between the values stands for."""
    steps = np.diff(np.unique(values[:: 1 + len(values) // 200_000]))
    # A few different values among very many equal ones say nothing of a grid.
    is_grid = (
        len(steps)
        and np.count_nonzero(np.abs(np.diff(values)) < 1.5 * steps.min())
        - (np.count_nonzero(np.diff(values) == 0))
        >= 5
    )
    return max(0.4 * float(steps.min()) if is_grid else 0.0, 1e-7 * float(np.ptp(values)), 1e-12)


def are_counts(values: Floats, kind: str) -> bool:
    """Whether the values are whole numbers that scatter as Poisson's do, at every level."""
    if kind == "counts" and values.min() < 0:
        raise InputError(
            f'noise="counts" does not fit the value {values.min():g}; give the counts before any '
            "background was subtracted, or leave the setting out."
        )
    if kind != "auto":
        return kind == "counts"
    if values.min() < 0 or values.max() > 1e12 or (values % 1).any():
        return False
    levels, squares = _blocks(running_mean(values, 4)), _blocks(roughness(values) ** 2)
    order = np.argsort(levels.mean(axis=1))
    ratios = (squares.sum(axis=1) / np.maximum(levels.sum(axis=1), 1e-9))[order]
    ratios = ratios[levels.sum(axis=1)[order] > 0.5]
    # Thirds by level. A block's ratio is skewed, with its median near 0.87.
    parts = np.array_split(ratios, 3 if len(ratios) >= 30 else 1)
    return all(
        len(part) and abs(np.log(np.median(part) / 0.87 + 1e-9)) < 0.15 + 1.2 / len(part) ** 0.5
        for part in parts
    )


def _steadying_power(values: Floats) -> float:
    """From how the noise grows with the level, where the level varies enough to show that."""
    medians = np.median(_blocks(values), axis=1)
    # From the blocks on either side, since skewed noise lifts its own block's level and size alike.
    levels = (medians[2:] + medians[:-2]) / 2
    sizes = np.abs(_blocks(roughness(values))).mean(axis=1)[1:-1]
    kept = (levels > 0) & (sizes > 0)
    if values.min() < 0 or np.count_nonzero(kept) < max(4, 0.75 * len(kept)):
        return 1.0
    levels, sizes = np.log(levels[kept]), np.log(sizes[kept])
    low, high = np.quantile(levels, [0.3, 0.7])
    lows, highs = levels <= low, levels >= high
    span = np.median(levels[highs]) - np.median(levels[lows])
    if span < max(0.25, 2 / len(levels) ** 0.5):
        return 1.0
    growth = (np.median(sizes[highs]) - np.median(sizes[lows])) / span
    return 0.0 if growth > 0.7 and values.min() > 0 else 0.5 if growth > 0.3 else 1.0


def _blocks(values: Floats) -> Floats:
    size = min(_BLOCK, len(values))
    return values[: len(values) // size * size].reshape(-1, size)
