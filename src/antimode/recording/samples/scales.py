"""The axis on which a sample is tested, and the way back to the user's units."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.arrays import Bools, Floats
from ...base.errors import bad_data
from ...base.threads import chunks
from .sorted import PIECE, steps_in_pieces
from .tally import Tally
from .transforms import Transform

# Values this many times further from 0 than from each other are measured from their middle.
FAR = 1e8


@dataclass(frozen=True)
class Scale:
    """Far from 0, floating point has too few digits to spread a tied value over its cell."""

    transform: Transform
    origin: float = 0.0
    least: float = 0.0  # of the values

    @classmethod
    def of(cls, tally: Tally, transform: Transform) -> "Scale":
        values = tally.values
        low, middle, high = (float(values[len(values) * k // 4]) for k in (1, 2, 3))
        scales = [cls(transform, least=float(values[0]))]
        can_shift = transform.is_linear or (scales[0].is_logarithm and values[0] > 1e-9 * middle)
        if abs(middle) > FAR * (high - low) > 0 and can_shift:
            scales.insert(0, cls(transform, origin=middle, least=float(values[0])))
        elif len(values) > 0.99 * tally.n or _are_well_apart(values):
            return scales[0]
        blurred, scale = min(((s._blurred(tally), s) for s in scales), key=lambda x: x[0].sum())
        if blurred.sum() >= 5 and tally.counts[1:][blurred].sum() > 0.02 * tally.n:
            raise bad_data(
                "x",
                f"has values near {values[blurred.argmax()]:g} that differ only in their last "
                "digits, so precision is lost",
                "test them apart, or subtract their minimum first",
            )
        return scale

    def _blurred(self, tally: Tally) -> Bools:
        """Which neighbours have fewer floats between them than they have copies to spread."""
        blurred = np.empty(len(tally.values) - 1, dtype=bool)
        for piece in chunks(len(blurred), PIECE):
            own = slice(piece.start, piece.stop + 1)
            points, counts = self.forward(tally.values[own]), tally.counts[own]
            copies = np.minimum(counts[1:], counts[:-1]).clip(max=1000)
            blurred[piece] = np.diff(points) < np.spacing(np.abs(points[1:])) * copies
        return blurred

    def shift(self, values: Floats) -> Floats:
        return values - self.origin if self.origin else values

    @property
    def is_logarithm(self) -> bool:
        return self.transform.name in ("log", "log1p")

    @property
    def _above_pole(self) -> float:
        """How far the origin lies above the value whose logarithm is minus infinity."""
        return self.origin + (self.transform.name == "log1p")

    def warp(self, shifted: Floats) -> Floats:
        """Shifted values on the axis. Cells that reach a logarithm's pole are cut short."""
        if not self.is_logarithm:
            return self.transform.forward(shifted)
        base = self._above_pole
        own = np.asarray(np.maximum(shifted, (self.least - self.origin - base) / 2))
        return np.log1p(np.divide(own, base, out=own), out=own) if base else np.log(own, out=own)

    def forward(self, values: Floats) -> Floats:
        return self.warp(self.shift(values))

    def back(self, points: Any) -> Any:
        if self.is_logarithm and self.origin:
            return self.origin + self._above_pole * np.expm1(points)
        return self.transform.back(points) + self.origin


def _are_well_apart(values: Floats) -> bool:
    least = 1e-9 * max(-values[0], values[-1], 1)
    return all(steps.min(initial=np.inf) > least for steps in steps_in_pieces(values))
