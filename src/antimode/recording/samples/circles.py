"""Values on a circle, and the line that it becomes when it is opened."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.errors import bad_setting
from ...base.wording import counted, number
from .tally import Tally


@dataclass(frozen=True)
class Circle:
    """One turn from `start`. If `ends_high`, its seam has the high name, as December is 12."""

    period: float
    start: float = 0.0
    ends_high: bool = False

    @classmethod
    def of(cls, values: Floats, period: float) -> "Circle":
        """The turn in which sorted values seem to be written."""
        low, high = values[0], values[-1]
        if max(-low, high) > 1e11 * period:
            fault = f"is lost in the last digits of values as large as {max(-low, high):g}"
            raise bad_setting("period", period, fault, "give it in their units")
        start = -period / 2 if low < 0 and max(-low, high) <= period * (0.5 + 1e-6) else 0.0
        return cls(period, start, bool(low > start and high == start + period))

    def wrap(self, values: Any) -> Any:
        turns = (np.asarray(values) - self.start) / self.period
        with np.errstate(invalid="ignore"):
            return values - self.period * (np.ceil(turns) - 1 if self.ends_high else turns // 1)

    def fold(self, tally: Tally) -> Tally:
        values = self.wrap(tally.values)
        if (values == tally.values).all():
            return tally
        # A value from another turn keeps that turn's rounding error, which would part equal ones.
        error = max(4 * tally.epsilon, 1e-13) * max(-tally.values[0], tally.values[-1], self.period)
        digits = math.floor(-math.log10(error))
        seam = self.start + self.period * self.ends_high
        is_seam = self.period / 2 - np.abs(values - self.start - self.period / 2) < 10.0**-digits
        return tally.moved(np.where(is_seam, seam, values.round(digits)))

    def notes(self, tally: Tally) -> list[str]:
        """Of a tally that is not yet folded."""
        if np.ptp(tally.values) <= self.period * (1 + 1e-6):
            return []
        end = self.start + self.period
        beyond = int(tally.counts @ ((tally.values < self.start) | (tally.values > end)))
        return [
            f"{counted(beyond, 'value')} outside {number(self.start)} to {number(end)} "
            f"{'was' if beyond == 1 else 'were'} wrapped round the circle."
        ]

    def unroll(self, values: Any, first: float) -> Any:
        """Folded values on the line that starts at `first`."""
        return np.where(values < first, values + self.period, values)

    def opened(self, tally: Tally, first: int) -> Tally:
        """A folded tally as a line that starts with its value number `first`."""
        return tally.moved(self.unroll(tally.values, tally.values[first]))

    def sparsest(self, tally: Tally) -> int:
        """The value after the step where the circle is emptiest, wherever it starts.

        That is the sparsest quarter of the steps, then the sparsest half of those, and so on.
        """
        size, masses = len(tally.values), np.tile(tally.masses, 2)
        places = np.concatenate([tally.values, tally.values + self.period])
        totals = np.cumsum(masses) - masses / 2

        def sparseness(firsts: Any, steps: int) -> Floats:
            lengths = (places[firsts + steps] - places[firsts]) / self.period
            return np.log(lengths / (totals[firsts + steps] - totals[firsts] + 1e-300) + 1e-300)

        def best(firsts: Any, steps: int) -> Any:
            found = sparseness(firsts, steps)
            return firsts[found >= found.max() - 1e-7]

        steps = max(1, size // 4)
        firsts = best(np.arange(size), steps)
        for others in range(1, min(size, 50)):  # equals are told apart by what follows them
            firsts = best(firsts, others)
        first = int(firsts[0])
        while steps > 1:
            first = int(best(first + np.arange(steps - steps // 2 + 1), steps // 2)[0])
            steps //= 2
        return (first + 1) % size
