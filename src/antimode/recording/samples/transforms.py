"""The scales on which a sample can be tested."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.messages import Option, Phrase

FURTHEST = 700  # about the logarithm of the largest float


@dataclass(frozen=True)
class Transform:
    """`asinh` is of the values over the `cofactor`: linear well within it, and log beyond."""

    name: str = "linear"
    cofactor: float | None = None

    @property
    def is_linear(self) -> bool:
        return self.name == "linear"

    def fitted(self, values: Floats, counts: Floats) -> "Transform":
        """Checked against a tally, and with a cofactor if it needs one."""
        self.check(float(values[0]), partial(Option, "scale"))
        if self.name != "asinh" or self.cofactor:
            return self
        return replace(self, cofactor=_cofactor(values, counts))

    def check(self, least: float, asking_for: Callable[[str], Phrase]) -> None:
        """`asking_for` says how the user would get another scale."""
        if self.name == "log" and least <= 0:
            other = asking_for("asinh" if least < 0 else "log1p")
            cause = f"the log scale needs positive values, but the least is {least:g}"
            raise InputError(cause, "use " + other + ", which is like it and keeps them all")
        if self.name == "log1p" and least <= -1:
            cause = f"the log1p scale needs values above -1, but the least is {least:g}"
            raise InputError(cause, "use " + asking_for("asinh") + ", which takes any")

    def forward(self, values: Any) -> Any:
        if self.name == "asinh":
            return np.arcsinh(np.divide(values, self.cofactor or 1))
        return {"log": np.log, "log1p": np.log1p}.get(self.name, np.asarray)(values)

    def back(self, points: Any) -> Any:
        if self.is_linear:
            return np.asarray(points)
        # The tail that stands in for an open bucket may reach beyond the largest float.
        if self.name == "asinh":
            reach = FURTHEST - max(0.0, np.log(self.cofactor or 1))
            return np.sinh(np.clip(points, -reach, reach)) * (self.cofactor or 1)
        return (np.exp if self.name == "log" else np.expm1)(np.minimum(points, FURTHEST))


LINEAR, LOG = Transform(), Transform("log")


def _cofactor(values: Floats, counts: Floats) -> float:
    """Wide enough to hold the noise around 0, which a narrower one would split in two.

    The side of 0 with the smaller values is taken for that noise; three times its median is two
    deviations.
    """

    def quantile(kept: Any, share: float) -> float:
        sizes = np.abs(values[kept])
        order = np.argsort(sizes, kind="stable")
        totals = np.cumsum(counts[kept][order])
        return float(sizes[order[totals.searchsorted(share * totals[-1])]])

    cofactor = quantile(values != 0, 0.05)
    if values[0] < 0 < values[-1]:
        cofactor = max(cofactor, 3 * min(quantile(values < 0, 0.5), quantile(values > 0, 0.5)))
    return float(f"{cofactor:.2g}")
