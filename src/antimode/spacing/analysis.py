"""The paper's analysis: peaks and flats of both spacings, each tested alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.options import switch
from ..base.results import Analysis, Result, bulky
from ..base.seeds import Seed
from ..base.wording import counted
from ..features.bootstrap import BOOTSTRAPS
from ..features.detectors import FOR_SPACING, Detectors
from ..features.flats import detect_flats
from ..features.peaks import detect_peaks
from ..features.permutation import PERMUTATIONS
from ..features.tested import Search, TestedFlat, TestedPeak
from ..features.walks import mean_and_deviation
from ..recording.samples.sorted import Sample
from ..recording.samples.transforms import LINEAR, LOG
from .signals import interval_trace, lowpass_trace, spacing_width

TAIL = 0.025


@dataclass(frozen=True)
class SpacingFeatures(Result):
    """One spacing signal, with its features.

    Attributes
    ----------
    width : int
        The window, in values.
    signal : ndarray
        The spacing. It is low at a mode and high at a gap.
    peaks, flats : tuple of TestedPeak, tuple of TestedFlat
        The candidate gaps, and the candidate modes.
    pool : ndarray
        The steps that the bootstrap drew from.
    sample, trimmed : object
        The sorted values behind `locate`, and which steps `pool` leaves out.
    """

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
        """Say where points of `signal` lie.

        Parameters
        ----------
        indices : array-like
            Places in `signal`, whole or not.

        Returns
        -------
        ndarray
            The same places in the data's units.
        """
        return self.sample.at_ranks(np.asarray(indices, dtype=float) + self.width / 2)


@dataclass(frozen=True)
class SpacingAnalysis(Analysis):
    """The paper's analysis of a sample. Its p-values are no verdict on modes.

    Attributes
    ----------
    summary : str
        The answer in a sentence or two.
    interval, lowpass : SpacingFeatures
        The two spacing signals.
    kernel : str
        The shape of the low-pass window.
    n, n_missing : int
        The numbers of values that were used, and that were missing.
    """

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
    min_relative_height: float = FOR_SPACING.min_relative_height,
    tie_tolerance: float = FOR_SPACING.tie_tolerance,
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

    Each p-value treats its feature as if nobody had picked it for being large. To learn how many
    modes the sample has, use `find_modes`.

    Parameters
    ----------
    x : array-like
        At least 10 numbers in any order. Missing values are left out and counted.
    interval_width, lowpass_width : float
        A fraction of the sample if under 1, otherwise a count.
    kernel : {"kaiser", "bartlett", "hann", "hamming", "gaussian", "blackman"}
        The low-pass window. Dimodal's "triangular", "hanning" and "normal" are accepted too.
    min_height, min_relative_height, tie_tolerance, support : float
        As in `find_peaks`.
    ripple, outliers, min_length, min_fraction : optional
        As in `find_flats`.
    log : bool
        Take the spacing of the logarithms. Locations stay in the original units.
    n_resamples, n_permutations : int
        Walks for the bootstrap, and orders for the run permutation.
    ties : {"half", "full"}
        How much a simulated height that equals the observed one counts.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random numbers.
    workers : int, optional
        Threads; all cores by default. The result does not depend on it.

    Returns
    -------
    SpacingAnalysis
        Both signals, each with its tested peaks and flats.

    References
    ----------
    .. [1] G. Kreider, "Runs and Bootstrap Tests For Signal Feature Significance".

    Examples
    --------
    >>> import antimode as am
    >>> found = am.analyze_spacing(am.load_example("meuse")["om"], min_height=0.06, rng=0)
    >>> [round(peak.location, 1) for peak in found.interval.peaks]
    [5.0, 12.9]
    """
    detectors = Detectors(
        kernel=kernel,
        min_height=min_height,
        min_relative_height=min_relative_height,
        tie_tolerance=tie_tolerance,
        support=support,
        ripple=ripple,
        outliers=outliers,
        min_length=min_length,
        min_fraction=min_fraction,
    )
    search = Search.of(detectors, rng, workers, n_resamples, n_permutations, ties)
    sample = Sample.of(x).on_scale(LOG if switch("log", log) else LINEAR)
    return search_spacing(sample, search, interval_width, lowpass_width)


def search_spacing(
    sample: Sample, search: Search, interval_width: float, lowpass_width: float
) -> SpacingAnalysis:
    across = spacing_width(sample, "interval_width", interval_width, lowpass=False)
    window = spacing_width(sample, "lowpass_width", lowpass_width, lowpass=True)
    return SpacingAnalysis(
        n=len(sample.values),
        n_missing=sample.n_missing,
        kernel=search.detectors.kernel,
        lowpass=spacing_features(sample, window, search, lowpass=True, runs=False),
        interval=spacing_features(sample, across, search, lowpass=False, runs=True),
    )


def spacing_features(
    sample: Sample, width: int, search: Search, *, lowpass: bool, runs: bool
) -> SpacingFeatures:
    if lowpass:
        trace = lowpass_trace(sample, width, search.detectors.kernel, search.bootstraps.workers)
    else:
        trace = interval_trace(sample, width)
    steps = np.diff(trace.values)
    trimmed = _tail_jumps(steps)
    steps = np.delete(steps, trimmed) if trimmed.size else steps
    tops = detect_peaks(trace, search.detectors)
    levels = detect_flats(trace, search.detectors, search.bootstraps.workers)
    peaks, flats = search.test(
        trace, steps, tops, levels, lambda at: sample.at_ranks(at + width / 2).tolist(), runs=runs
    )
    return SpacingFeatures(
        width=width, peaks=peaks, flats=flats, signal=trace.values, sample=sample, trimmed=trimmed
    )


def _tail_jumps(steps: Floats) -> Any:
    """Outsized steps near either end. They come from the sample's tails, not its features."""
    outer = max(1, round(TAIL * len(steps)))
    ends = np.unique(np.r_[:outer, len(steps) - outer : len(steps)])
    mean, deviation = mean_and_deviation(steps)
    limit = 3 * deviation * (len(steps) / (len(steps) - 1)) ** 0.5
    return ends[np.abs(steps[ends] - mean) > limit * (1 + 1e-9) + 1e-12 * abs(mean)]
