"""The paper's analysis: peaks and flats of both spacings, each tested alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.options import Seed, one_of
from ..base.results import Analysis, Result, bulky
from ..base.rounding import Trace
from ..base.wording import counted
from ..features.bootstrap import BOOTSTRAPS
from ..features.flats import FlatRules
from ..features.peaks import PeakRules
from ..features.permutation import PERMUTATIONS
from ..features.smoothing import KERNELS
from ..features.tested import Search, TestedFlat, TestedPeak
from ..features.walks import mean_and_deviation
from .signals import Sample

TAIL = 0.025
# A spacing has a true zero, so its peaks can be judged by their relative size too.
MIN_RELATIVE_HEIGHT = 0.15
TIE_TOLERANCE = 0.001


@dataclass(frozen=True)
class SpacingFeatures(Result):
    """One spacing signal. Its peaks are candidate gaps, and its flats candidate modes."""

    width: int
    peaks: tuple[TestedPeak, ...]
    flats: tuple[TestedFlat, ...]
    signal: Floats = bulky()
    sample: Sample = bulky()
    trimmed: Any = bulky()

    @property
    def pool(self) -> Floats:
        """The steps that the bootstrap drew from."""
        return np.delete(np.diff(self.signal), self.trimmed)

    def locate(self, indices: Any) -> Floats:
        """Where points of `signal` lie, in the data's units."""
        return self.sample.at_ranks(np.asarray(indices, dtype=float) + self.width / 2)


@dataclass(frozen=True)
class SpacingAnalysis(Analysis):
    n: int
    n_missing: int
    kernel: str
    interval: SpacingFeatures
    lowpass: SpacingFeatures

    @property
    def signals(self) -> dict[str, SpacingFeatures]:
        return {"interval": self.interval, "lowpass": self.lowpass}

    @property
    def summary(self) -> str:
        interval, lowpass = (
            f"{counted(len(found.peaks), 'peak')} and {counted(len(found.flats), 'flat')}"
            for found in self.signals.values()
        )
        return (
            f"The interval spacing of {self.n:,} values has {interval}; the low-pass spacing has "
            f"{lowpass}. Each is tested alone, so none of them proves a mode."
        )

    def records(self) -> list[dict[str, Any]]:
        return [
            {"spacing": name, **feature.record(kind)}
            for name, found in self.signals.items()
            for kind, features in (("peak", found.peaks), ("flat", found.flats))
            for feature in features
        ]


def analyze_spacing(
    x: Any,
    *,
    interval_width: float = 0.10,
    lowpass_width: float = 0.15,
    kernel: str = "kaiser",
    min_height: float = 0.05,
    min_relative_height: float = MIN_RELATIVE_HEIGHT,
    tie_tolerance: float = TIE_TOLERANCE,
    support: float = 0.9,
    ripple: float = 0.05,
    outliers: int = 1,
    min_length: int = 30,
    min_fraction: float = 0.05,
    log: bool = False,
    n_resamples: int = BOOTSTRAPS,
    n_permutations: int = PERMUTATIONS,
    ties: str = "half",
    rng: Seed = None,
    workers: int | None = None,
) -> SpacingAnalysis:
    """Find and test the peaks and flats of a sample's interval and low-pass spacing.

    Each p-value treats its feature as if nobody had picked it for being large. To learn how
    many modes the sample has, use `find_modes`.

    Parameters
    ----------
    x : array-like
        At least 10 numbers in any order. Missing values are left out and counted.
    interval_width, lowpass_width : float
        A fraction of the sample if under 1, otherwise a count.
    kernel : {"kaiser", "bartlett", "hann", "hamming", "gaussian", "blackman"}
    min_height, min_relative_height, tie_tolerance, support
        As in `find_peaks`.
    ripple, outliers, min_length, min_fraction
        As in `find_flats`.
    log : bool
        Take the spacing of the logarithms. Locations stay in the original units.
    n_resamples, n_permutations : int
        Walks for the bootstrap, and orders for the run permutation.
    ties, rng, workers
        As in `run_height_test`.

    Examples
    --------
    >>> import antimode as am
    >>> found = am.analyze_spacing(am.load_example("meuse")["om"], min_height=0.06, rng=0)
    >>> [round(peak.location, 1) for peak in found.interval.peaks]
    [5.0, 12.9]
    """
    search = Search.of(
        PeakRules(min_height, min_relative_height, tie_tolerance, support),
        FlatRules(ripple, outliers, min_length, min_fraction),
        n_resamples, n_permutations, ties, rng, workers,
    )  # fmt: skip
    sample = Sample.of(x).on_log_scale() if log else Sample.of(x)
    one_of("kernel", kernel, KERNELS)
    across, window = sample.interval_width(interval_width), sample.lowpass_width(lowpass_width)
    lowpass = spacing_features(
        sample, sample.lowpass(window, kernel, workers), window, search, runs=False
    )
    interval = spacing_features(sample, sample.interval(across), across, search, runs=True)
    return SpacingAnalysis(len(sample.values), sample.n_missing, kernel, interval, lowpass)


def spacing_features(
    sample: Sample, trace: Trace, width: int, search: Search, *, runs: bool
) -> SpacingFeatures:
    steps = np.diff(trace.values)
    trimmed = _tail_jumps(steps)
    steps = np.delete(steps, trimmed) if trimmed.size else steps
    peaks, flats = search.run(
        trace, steps, lambda indices: sample.at_ranks(indices + width / 2).tolist(), runs=runs
    )
    return SpacingFeatures(width, peaks, flats, trace.values, sample, trimmed)


def _tail_jumps(steps: Floats) -> Any:
    """Outsized steps near either end. They come from the sample's tails, not its features."""
    outer = max(1, round(TAIL * len(steps)))
    ends = np.unique(np.r_[:outer, len(steps) - outer : len(steps)])
    mean, deviation = mean_and_deviation(steps)
    limit = 3 * deviation * (len(steps) / (len(steps) - 1)) ** 0.5
    return ends[np.abs(steps[ends] - mean) > limit * (1 + 1e-9) + 1e-12 * abs(mean)]
