"""The settings of the peak and flat detectors. `--help` imports them, so they need no NumPy."""

from dataclasses import dataclass

from ..base.options import one_of, real_number, whole_number

KERNELS = ("kaiser", "bartlett", "hann", "hamming", "gaussian", "blackman")
LEAST_SHARE = 0.05  # of the range for a peak, and of the points for a flat
_DIMODAL_KERNELS = {"hanning": "hann", "triangular": "bartlett", "normal": "gaussian"}


def kernel_name(kernel: str) -> str:
    return one_of("kernel", _DIMODAL_KERNELS.get(str(kernel), kernel), KERNELS)


@dataclass(frozen=True, kw_only=True)
class Detectors:
    """Each field is an argument and a flag of that name; see `find_peaks` and `find_flats`.

    None leaves a least size at the paper's, and puts no bar on what `analyze_signal` proves.
    """

    kernel: str = "kaiser"
    min_height: float | None = LEAST_SHARE
    min_relative_height: float = 0.0
    tie_tolerance: float = 0.0
    support: float = 0.9
    ripple: float = 0.05
    outliers: int = 1
    min_length: int = 30
    min_fraction: float | None = LEAST_SHARE

    def __post_init__(self) -> None:
        # Plain types, so that no kernel is compiled again for an int or a NumPy scalar.
        checked: dict[str, object] = {"kernel": kernel_name(self.kernel)}
        for name in ("min_height", "support", "ripple", "min_fraction"):
            if getattr(self, name) is not None or name in ("support", "ripple"):
                checked[name] = real_number(name, getattr(self, name), 0, 1)
        for name in ("min_relative_height", "tie_tolerance"):
            checked[name] = real_number(name, getattr(self, name), 0, 2)
        for name, least in (("outliers", 0), ("min_length", 2)):
            checked[name] = whole_number(name, getattr(self, name), least)
        vars(self).update(checked)

    def shortest_flat(self, n: int) -> int:
        share = LEAST_SHARE if self.min_fraction is None else self.min_fraction
        return max(self.min_length, round(share * n))

    @property
    def least_depth(self) -> float:
        return LEAST_SHARE if self.min_height is None else self.min_height


# A spacing has a true zero, so its peaks can be judged by their relative size too.
FOR_SPACING = Detectors(min_relative_height=0.15, tie_tolerance=0.001)
FOR_SERIES = Detectors(min_height=None, min_fraction=None)
