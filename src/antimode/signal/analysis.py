"""The peaks and flats of any signal, with p-values that allow for the search."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, as_numbers, check_varies
from ..base.columns import as_column, python_items
from ..base.errors import InputError
from ..base.options import level, resample_count, window_width
from ..base.pvalues import Resampling, tail_pvalue
from ..base.results import Analysis, bulky
from ..base.rounding import Trace, trace_of
from ..base.seeds import Seed
from ..base.wording import counted, listed, number, pvalue_phrase
from ..features.bootstrap import BOOTSTRAPS
from ..features.detectors import Detectors
from ..features.flats import greatest_length
from ..features.permutation import PERMUTATIONS
from ..features.smoothing import smooth as smoothed
from ..features.smoothing import window
from ..features.tested import Search, TestedFlat, TestedPeak
from .axis import as_axis
from .surrogates import Noise

Tested = TypeVar("Tested", TestedPeak, TestedFlat)


@dataclass(frozen=True)
class SignalAnalysis(Analysis):
    """Features of `signal`, which is `y` after any smoothing.

    `signal`, `x` and every index line up with `y`. `searched` is False at missing points and
    at the ends, where the smoothing window does not fit; `signal` is only filled in there.
    `noise` names the model behind the adjusted p-values.
    """

    n: int
    n_missing: int
    alpha: float
    smooth: int | None
    noise: str
    n_surrogates: int
    peaks: tuple[TestedPeak, ...]
    dips: tuple[TestedPeak, ...]
    flats: tuple[TestedFlat, ...]
    cumulative: bool
    signal: Floats = bulky()
    searched: NDArray[np.bool_] = bulky()
    x: NDArray[Any] = bulky()
    y: Floats = bulky()

    @property
    def features(self) -> dict[str, tuple[TestedPeak | TestedFlat, ...]]:
        return {"peak": self.peaks, "dip": self.dips, "flat": self.flats}

    def format(self, place: Any) -> str:
        """A place on the axis, with enough digits to tell neighbours apart."""
        is_number = self.x.dtype.kind == "f"
        return number(place, 100 * abs(self.x[-1] - self.x[0]) / len(self.x) if is_number else None)

    @property
    def summary(self) -> str:
        clauses = []
        for kind, features in self.features.items():
            places = [
                (
                    f"from {self.format(f.low)} to {self.format(f.high)}"
                    if kind == "flat"
                    else f"at {self.format(f.location)}"
                )
                + f" ({pvalue_phrase(f.adjusted_pvalue or 1, self.n_surrogates)})"
                for f in features
                if f.significant
            ]
            if places:
                clauses.append(f"{counted(len(places), kind)}, {listed(places, 4)}")
        if clauses:
            return f"More than noise: {'; '.join(clauses)}."
        if not (self.peaks or self.dips or self.flats):
            return "The signal has no peak and no flat."
        text = "No peak or flat is more than noise"
        if self.peaks:
            best = max(self.peaks, key=lambda peak: (-(peak.adjusted_pvalue or 1), peak.prominence))
            evidence = pvalue_phrase(best.adjusted_pvalue or 1, self.n_surrogates)
            text += f"; the strongest peak is at {self.format(best.location)} ({evidence})"
        return f"{text}."

    def records(self) -> list[dict[str, Any]]:
        return [f.record(kind) for kind, features in self.features.items() for f in features]


def analyze_signal(
    y: Any,
    *,
    x: Any = None,
    smooth: float | None = None,
    kernel: str = "kaiser",
    alpha: float = 0.05,
    dips: bool = False,
    cumulative: bool = False,
    min_height: float = 0.05,
    support: float = 0.9,
    ripple: float = 0.05,
    outliers: int = 1,
    min_length: int = 30,
    min_fraction: float = 0.05,
    n_surrogates: int = 999,
    n_resamples: int = BOOTSTRAPS,
    n_permutations: int = PERMUTATIONS,
    ties: str = "half",
    rng: Seed = None,
    workers: int | None = None,
    nan_policy: str = "raise",
) -> SignalAnalysis:
    """Find a signal's peaks and flats, and say which are more than its noise would make.

    A feature's `adjusted_pvalue` is the chance that noise like the signal's has a peak as
    prominent, or a flat as long, anywhere. Only that decides `significant`. The paper's tests
    of each feature alone are in its `tests`.

    Parameters
    ----------
    y : array-like
        At least 10 points, taken as evenly spaced.
    x : array-like, optional
        Numbers or dates at which features are located. A pandas time index is used by default.
    smooth : float, optional
        Filter first, with a `kernel` window of so many points (under 1, a fraction of them).
    dips : bool
        Look for dips too. Peaks and dips then share one allowance for false alarms.
    cumulative : bool
        Find the features on the cumulative signed difference.
    n_surrogates : int
        Simulated signals behind the adjusted p-values.
    min_height, support, ripple, outliers, min_length, min_fraction, n_resamples, ...
        As in `analyze_spacing`.

    Examples
    --------
    >>> t = np.arange(400)
    >>> y = np.random.default_rng(0).normal(size=400) + 8 * np.exp(-((t - 250) ** 2) / 50)
    >>> [abs(p.location - 250) < 5 for p in analyze_signal(y, rng=0).peaks if p.significant]
    [True]
    """
    search = Search.of(Detectors.among(locals()), rng, workers, n_resamples, n_permutations, ties)
    surrogates = replace(
        search.bootstraps, n_resamples=resample_count("n_surrogates", n_surrogates, 19)
    )
    alpha = level(alpha, n_surrogates, "n_surrogates")
    y = as_column(y, "y")
    numbers = as_numbers(y, "y", minimum=10, nan_policy=nan_policy)
    values, n = numbers.values, len(numbers.values)
    check_varies(values.min(), values.max(), numbers.epsilon, "y")
    axis = as_axis(x, y)
    width = 1 if smooth is None else window_width("smooth", smooth, n)
    if width > n - 4:
        raise InputError(f"smooth={smooth:g} leaves under 5 of the {n} points; give less.")
    view = _View(window(search.detectors.kernel, width), bool(cumulative), bool(dips))
    trace = view.prepare(trace_of(numbers))
    offset = (width - 1) // 2
    kept = np.arange(n) if numbers.positions is None else numbers.positions
    centres = kept[offset : offset + len(trace.values)]

    def locate(indices: Floats) -> list[Any]:
        return python_items(axis[centres[indices.astype(np.int64)]])

    steps = np.diff(trace.values)
    peaks, flats = search.run(trace, steps, locate)
    lows = (
        search.run(Trace(-trace.values, trace.errors), -steps, locate, flats=False)[0]
        if dips
        else ()
    )
    noise = Noise.fit(values)
    has_level = not (noise.integrated or cumulative)
    rises = np.append(
        _rises(trace.values, peaks, has_level), _rises(-trace.values, lows, has_level)
    )
    rises /= 1 if cumulative else np.ptp(values)
    lengths = np.array([flat.stop - flat.start for flat in flats], dtype=float)
    null = view.simulate(noise, search, surrogates, rises, lengths, has_level)

    def judge(features: tuple[Tested, ...], column: int, sizes: Any) -> tuple[Tested, ...]:
        reached = len(null) - np.searchsorted(np.sort(null[:, column]), sizes * (1 - 1e-9))
        pvalues = (tail_pvalue(count, 0, len(null), ties="full", exact=False) for count in reached)
        return tuple(
            replace(numbers.restore(feature, offset), adjusted_pvalue=p, significant=p <= alpha)
            for feature, p in zip(features, pvalues, strict=True)
        )

    searched = np.zeros(len(axis), dtype=bool)
    searched[centres] = True
    places = np.arange(len(axis))
    raw = np.full(len(axis), np.nan)
    raw[kept] = values
    return SignalAnalysis(
        n=n,
        n_missing=numbers.n_missing,
        alpha=alpha,
        smooth=None if smooth is None else width,
        noise=noise.description,
        n_surrogates=len(null),
        peaks=judge(peaks, 0, rises[: len(peaks)]),
        dips=judge(lows, 0, rises[len(peaks) :]),
        flats=judge(flats, 1, lengths),
        cumulative=bool(cumulative),
        signal=np.interp(places, centres, trace.values),
        searched=searched,
        x=axis,
        y=raw,
    )


def _rises(values: Floats, peaks: tuple[TestedPeak, ...], has_level: bool) -> Floats:
    """Each peak's prominence. If the noise keeps a level, only the part above the median counts.

    The lowest point of the noise would otherwise add its own luck to the statistic.
    """
    rises = np.array([peak.prominence for peak in peaks])
    if has_level and peaks:
        rises = np.minimum(rises, values[[peak.index for peak in peaks]] - np.median(values))
    return rises


def _greatest_rise(values: Floats, has_level: bool) -> float:
    """The largest of `_rises`, which needs no list of peaks."""
    base = np.maximum(np.minimum.accumulate(values), np.minimum.accumulate(values[::-1])[::-1])
    if has_level:
        middle = np.partition(values, [(len(values) - 1) // 2, len(values) // 2])
        np.maximum(base, (middle[(len(values) - 1) // 2] + middle[len(values) // 2]) / 2, out=base)
    return float((values - base).max())


@dataclass(frozen=True)
class _View:
    """How a signal is prepared and searched. Surrogates get the very same treatment."""

    weights: Floats
    cumulative: bool
    dips: bool

    def prepare(self, trace: Trace) -> Trace:
        if len(self.weights) > 1:
            trace = smoothed(trace, self.weights)
        if self.cumulative:
            path = np.cumsum(np.append(0.0, trace.signs()))
            trace = Trace(path, np.zeros(len(path)))
        return trace

    def simulate(
        self,
        noise: Noise,
        search: Search,
        resampling: Resampling,
        rises: Floats,
        lengths: Floats,
        has_level: bool,
    ) -> Floats:
        """Each surrogate's greatest rise and longest flat."""
        if not (rises.size or lengths.size):
            return np.zeros((0, 2))

        def extremes(stream: np.random.Generator) -> tuple[float, float]:
            values = noise.draw(stream)
            trace = self.prepare(Trace(values, np.full(len(values), 1e-13)))
            rise = _greatest_rise(trace.values, has_level)
            if self.dips:
                rise = max(rise, _greatest_rise(-trace.values, has_level))
            return rise, greatest_length(trace, search.detectors) if lengths.size else 0

        n = len(noise.centred)
        return resampling.until_decided(
            lambda stream, size: np.array([extremes(stream) for _ in range(size)], dtype=float),
            np.array([rises.max(initial=0) * (1 - 1e-9), lengths.max(initial=0)]),
            batch=max(1, min(32, 2**18 // n)),
            # Short surrogates spend their time in Python, where threads only get in the way.
            cost=50 * n if n > 5000 else 0,
        )
