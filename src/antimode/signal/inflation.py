"""The variance inflation of the noise at each width, learnt with the known tops left out."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.special import ndtri, stdtr

from ..base.arrays import Bools, Floats
from .boxes import Boxes, quantile, robust_size
from .contrasts import Contrasts
from .peeling import Peeling

# With fewer independent boxes than this, broad peaks cannot be told from noise by their rarity.
MANY_BOXES = 35
CALMEST = 0.2


@dataclass(frozen=True)
class Inflation:
    """How many times more contrasts of one width vary than in independent noise."""

    ratio: float
    freedom: float  # the degrees behind that estimate
    width: int = 1
    growth: float = 2.5  # the power of the width with which it may go on growing

    def normal_score(self, score: float, local_freedom: float = np.inf) -> float:
        """What a score is worth, given that the deviation behind it is only an estimate."""
        freedom = 1 / (1 / self.freedom + 1 / local_freedom + 1e-9)
        return float(-ndtri(max(stdtr(freedom, -score), 1e-300)))

    def at_most(self, width: int) -> "Inflation":
        """The most that this could have grown to at a greater width."""
        # White noise does not grow, but what looks white may hide a wandering part.
        white = 0.6
        grown = (self.ratio**2 - white) * (width / self.width) ** (2 * self.growth)
        return replace(self, ratio=(white + grown) ** 0.5, width=width)

    def after(self, finer: "Inflation") -> "Inflation":
        """No whiter than at the finer width, and free to grow as it did or as a random walk's."""
        ratio = max(self.ratio, finer.ratio)
        seen = np.log(ratio / finer.ratio) / np.log(max(self.width / finer.width, 1.1))
        return replace(self, ratio=ratio, growth=float(np.clip(1.2 * seen, 1, finer.growth)))


class Inflations:
    """The inflation at each width so far, from narrow to wide."""

    def __init__(self, peeling: Peeling) -> None:
        self._peeling, self._noise, self._n = peeling, peeling.noise, peeling.n
        self._silent = self._noise.scale.sizes < self._noise.typical / 10
        self.found = [Inflation(1.0, np.inf if self._noise.is_counts else self._n / 2)]
        self.sure = self.found[0]  # the widest that many boxes stand behind

    def near(self, contrasts: Contrasts) -> list[Inflation]:
        """What the noise may be at the next width. A top that passes against either is real."""
        width = contrasts.stencil.width
        if self._noise.is_independent:
            return self.found
        measured = _measure(contrasts, self._usable(contrasts), self._n)
        bound = self.sure.at_most(width)
        if measured is None and self._noise.is_counts and self._n >= MANY_BOXES * width:
            measured = Inflation(1.0, np.inf, width)  # too sparse to show more than Poisson's law
        if measured is None:
            return [bound]
        measured = measured.after(self.found[-1])
        if measured.freedom < MANY_BOXES and width > 1:
            self.found.append(min(measured, bound, key=lambda inflation: inflation.ratio))
            return [measured, bound]
        self.sure = measured
        self.found.append(measured)
        return [measured]

    def far(self, contrasts: Contrasts) -> Inflation | None:
        if self._noise.is_independent:
            return self.found[0]
        measured = _measure(contrasts, self._usable(contrasts), self._n)
        return measured and replace(measured, ratio=max(measured.ratio, self.found[-1].ratio))

    def local(self, inflation: Inflation, variance: Any) -> Any:
        """The ratio at a mean variance. Where points are quiet, the baseline may wander no less."""
        louder = np.maximum(self._noise.typical**2 / variance, 1)
        return np.sqrt(1 + (inflation.ratio**2 - 1) * louder)

    def _usable(self, contrasts: Contrasts) -> Bools:
        """The contrasts that known tops and silent stretches touch least."""
        stencil, starts, peeling = contrasts.stencil, contrasts.starts, self._peeling
        reach = stencil.gap + stencil.flank
        marks = np.where(peeling.standing, 1.5, np.where(peeling.claimed | self._silent, 0.5, 0))
        touched = stencil.around(Boxes(marks), reach)
        usable = touched <= (max(0.05, quantile(touched, 0.3)) if len(starts) else 0)
        if self._noise.is_counts:  # the root of a few counts varies less
            usable &= stencil.around(peeling.boxes, reach) * stencil.width >= 3
            usable &= np.count_nonzero(usable) >= 0.15 * len(usable)
        return usable


def _measure(contrasts: Contrasts, usable: Bools, n: int) -> Inflation | None:
    """From the `usable` contrasts, less those around anything that might be a peak or a dip."""
    stencil, ratios = contrasts.stencil, contrasts.rises / contrasts.white
    per_box = stencil.width / stencil.stride
    if np.count_nonzero(usable) < 3 * per_box:
        return None
    reach = (stencil.width + stencil.gap + stencil.flank) // stencil.stride
    # Starting from the calmest contrasts finds the noise even where tops touch most of them.
    calm = quantile(np.abs(ratios[usable]), CALMEST)
    kept, ratio = usable, calm / ndtri(0.5 + CALMEST / 2)
    guess = 0.0
    for _ in range(6):
        if guess == (guess := max(ratio, 1.0)):
            break
        scores = np.maximum(contrasts.scores(1, guess), contrasts.scores(-1, guess))
        left = usable & ~maximum_filter1d(scores > stencil.suspect(n), 2 * reach + 1)
        if np.count_nonzero(left) < max(3 * per_box, 0.1 * np.count_nonzero(usable)):
            left = kept
        is_settled, kept = np.array_equal(left, kept), left
        ratio = robust_size(ratios[kept])
        if is_settled:
            break
    boxes = np.count_nonzero(kept) / per_box
    return Inflation(
        ratio, 0.8 * boxes / _boxes_per_swing(ratios, kept, round(per_box)), stencil.width
    )


def _boxes_per_swing(ratios: Floats, kept: Bools, lag: int) -> float:
    """In noise that is smooth at this width, neighbouring boxes say much the same."""
    pairs = kept[lag:] & kept[:-lag]
    if not pairs.any():
        return 1.0
    agreeing = np.mean((ratios[lag:] * ratios[:-lag] > 0)[pairs])
    correlation = np.clip(-np.cos(np.pi * agreeing), 0.01, 0.99)
    return max(1.0, 1.25 / float(np.sqrt(-np.log(correlation))))
