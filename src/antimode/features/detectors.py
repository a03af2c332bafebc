"""The settings of the peak and flat detectors. `--help` imports them, so they need no NumPy."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from ..base.options import one_of, real_number, whole_number

KERNELS = ("kaiser", "bartlett", "hann", "hamming", "gaussian", "blackman")
_DIMODAL_KERNELS = {"hanning": "hann", "triangular": "bartlett", "normal": "gaussian"}


def kernel_name(kernel: str) -> str:
    return one_of("kernel", _DIMODAL_KERNELS.get(str(kernel), kernel), KERNELS)


@dataclass(frozen=True, kw_only=True)
class Detectors:
    """Each field is an argument and a flag of that name; see `find_peaks` and `find_flats`."""

    kernel: str = "kaiser"
    min_height: float = 0.05
    min_relative_height: float = 0.0
    tie_tolerance: float = 0.0
    support: float = 0.9
    ripple: float = 0.05
    outliers: int = 1
    min_length: int = 30
    min_fraction: float = 0.05

    def __post_init__(self) -> None:
        # Plain types, so that no kernel is compiled again for an int or a NumPy scalar.
        checked: dict[str, object] = {"kernel": kernel_name(self.kernel)}
        for name in ("min_height", "support", "ripple", "min_fraction"):
            checked[name] = real_number(name, getattr(self, name), 0, 1)
        for name in ("min_relative_height", "tie_tolerance"):
            checked[name] = real_number(name, getattr(self, name), 0, 2)
        for name, least in (("outliers", 0), ("min_length", 2)):
            checked[name] = whole_number(name, getattr(self, name), least)
        vars(self).update(checked)

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Detectors":
        """From a function's arguments, so that none of the same name can be left behind."""
        return cls(**{f.name: arguments[f.name] for f in fields(cls) if f.name in arguments})

    def shortest_flat(self, n: int) -> int:
        return max(self.min_length, round(self.min_fraction * n))


# A spacing has a true zero, so its peaks can be judged by their relative size too.
FOR_SPACING = Detectors(min_relative_height=0.15, tie_tolerance=0.001)
