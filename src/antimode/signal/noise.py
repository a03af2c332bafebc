"""A series on a scale that evens out its noise, with what is known of that noise."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.errors import InputError
from ..base.laziness import cached_property
from ..base.messages import Option
from .boxes import Boxes, median, running_mean
from .scale import NoiseScale, third_differences
from .tails import Tails

KINDS = ("auto", "white", "counts")
ROUNDING = 0.4  # the noise that one step of a grid stands for
_BLOCK = 16


@dataclass(frozen=True, kw_only=True)
class Noise:
    """`values` are stabilised, unless they are counts, whose law is known."""

    values: Floats
    mended: Floats  # the same without wild points
    scale: NoiseScale
    tails: Tails | None  # None for counts
    is_independent: bool  # on the user's word

    @classmethod
    def of(
        cls, values: Floats, mended: Floats, free: Bools, pattern: Any, *, is_independent: bool
    ) -> "Noise":
        """Learnt from the `free` points. `pattern` is how its size varies around a cycle."""
        free = free | (free.mean() < 0.2)  # too few say nothing
        scale = NoiseScale.of(values, ROUNDING * resolution(mended), free, pattern)
        tails = Tails.of(values, scale.sizes, free)
        return cls(
            values=values, mended=mended, scale=scale, tails=tails, is_independent=is_independent
        )

    @classmethod
    def of_counts(cls, values: Floats, mended: Floats, *, is_independent: bool) -> "Noise":
        scale = NoiseScale(np.ones(len(values)), [0, len(values)])
        return cls(
            values=values, mended=mended, scale=scale, tails=None, is_independent=is_independent
        )

    @cached_property
    def is_wild(self) -> Bools:
        return self.values != self.mended

    @property
    def is_counts(self) -> bool:
        return self.tails is None

    @cached_property
    def variances(self) -> Boxes:
        squares = self.scale.sizes**2
        return Boxes(np.maximum(squares, 1e-13 * squares.sum()))  # or sums would lose them

    @cached_property
    def typical(self) -> float:
        return median(self.scale.sizes)

    def level(self, means: Any, width: int) -> Any:
        """Means of so many values, on the scale of `scale`: for counts, Anscombe's root."""
        return 2 * np.sqrt(np.maximum(means, 0) + 3 / (8 * width)) if self.is_counts else means

    def from_level(self, levels: Floats) -> Floats:
        """The values that `level` turns into these, point by point."""
        return np.maximum(np.maximum(levels / 2, 0) ** 2 - 3 / 8, 0) if self.is_counts else levels


def grid_step(values: Floats) -> float:
    """The step to which the values were rounded, or 0 if they show none."""
    step = np.diff(np.unique(values[:: 1 + len(values) // 200_000])).min(initial=np.inf)
    changes = np.abs(np.diff(values))
    # A few different values among very many equal ones say nothing of a grid.
    single = np.count_nonzero((changes > 0) & (changes < 1.5 * step))
    return float(step) if single >= np.clip(len(values) / 8, 4, 20) and step < np.inf else 0.0


def resolution(values: Floats) -> float:
    """The least difference that means anything: the grid's step, or what arithmetic blurs."""
    extent, usual = float(np.ptp(values)), median(np.abs(np.diff(values)))
    return max(grid_step(values), float(np.clip(usual / 10, 2e-10 * extent, 2e-7 * extent)), 1e-12)


def are_counts(values: Floats, kind: str) -> bool:
    """Whether the values are whole numbers that scatter as Poisson's do, at every level."""
    if kind == "counts" and values.min() < 0:
        raise InputError(
            Option("noise", "counts") + f" does not fit the value {values.min():g}",
            "give the counts before any background was subtracted, or leave the setting out",
        )
    if kind != "auto":
        return kind == "counts"
    if values.min() < 0 or values.max() > 1e12 or (values % 1).any():
        return False
    levels, squares = _blocks(running_mean(values, 4)), _blocks(third_differences(values) ** 2)
    order = np.argsort(levels.mean(axis=1))
    ratios = (squares.sum(axis=1) / np.maximum(levels.sum(axis=1), 1e-9))[order]
    ratios = ratios[levels.sum(axis=1)[order] > 0.5]
    # Thirds by level. A block's ratio is skewed, with its median near 0.87.
    parts = np.array_split(ratios, 3 if len(ratios) >= 30 else 1)
    return all(
        len(part) and abs(np.log(median(part) / 0.87 + 1e-9)) < 0.15 + 1.2 / len(part) ** 0.5
        for part in parts
    )


def _blocks(values: Floats) -> Floats:
    size = min(_BLOCK, len(values))
    return values[: len(values) // size * size].reshape(-1, size)
