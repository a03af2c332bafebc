"""Whether a series repeats, at a pace that may drift, and where its crests are."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d
from scipy.special import bdtrc, ndtr

from ..base.arrays import Floats, Ints
from .boxes import robust_size, running_mean
from .noise import resolution

LEAST_CRESTS = 5
# The autocorrelation one period on: what the filter alone can give to noise, and what is seen.
BY_FILTER, PLAIN = 0.1, 0.3
VISIBLE = 0.01  # of the series' spread; a ripple that is smaller is no rhythm
STEADY = 1.25  # the ratio within which an interval counts as like the one before it
MOST = 0.75  # of the intervals must keep the pace
PAUSE = 1.5  # periods; a longer interval does not
SPAN = 1 / 3  # of the series, at least, that the rhythm lasts
DETAIL = 16  # parts of a period that are told apart
BLURRIEST = 1 / 6  # of a period: the widest smoothing under which crests are sought
NEAREST = 0.6  # periods between two crests
FAINTEST = 0.2  # of the usual crest's prominence


@dataclass(frozen=True)
class Echo:
    """A lag at which a band of the series agrees with itself again."""

    lag: float
    correlation: float
    covariance: float
    pvalue: float


def find_rhythm(
    values: Floats, peaks: Ints, spans: Ints, leading: Ints, alpha: float
) -> tuple[Ints, float] | None:
    """One crest a cycle, and a p-value.

    `peaks` are the significant ones, with their lengths from foot to foot in `spans`. `leading`
    are the main ones among them.
    """
    # Where every interval is like the last, the peaks are the crests however far the pace drifts.
    exact, step = steady_pace(leading, len(values), alpha, 1), resolution(values)
    least = (VISIBLE * np.ptp(np.quantile(values, [0.05, 0.95]))) ** 2
    echoes = [e for e in _echoes(values, step) if e.pvalue <= alpha and e.covariance > least]
    # A hum can be exact and still too faint to see, and a rhythm echoes at twice its period too.
    echoes = [e for e in echoes if 4 * e.covariance >= max(o.covariance for o in echoes)]
    for echo in (e for e in echoes if e.correlation >= 0.7 * max(o.correlation for o in echoes)):
        crests = _crests(values, echo.lag, peaks)
        if exact and len(exact[0]) > len(crests) + 1:
            return exact
        # Peaks that come at random on a grid echo too, but skip most of its steps.
        cycles = np.count_nonzero(np.diff(crests) < PAUSE * echo.lag) + 1
        if cycles >= max(LEAST_CRESTS, MOST * len(crests), SPAN * len(values) / echo.lag):
            return _on_peaks(crests, peaks[spans < echo.lag / 2], echo.lag), echo.pvalue
    return steady_pace(leading, len(values), alpha, MOST)


def _on_peaks(crests: Ints, peaks: Ints, period: float) -> Ints:
    """Smoothing may have put a crest beside its sharp peak."""
    if not len(peaks):
        return crests
    nearest = peaks[np.searchsorted((peaks[1:] + peaks[:-1]) / 2, crests)]
    return np.where(np.abs(nearest - crests) <= BLURRIEST * period, nearest, crests)


def steady_pace(peaks: Ints, n: int, alpha: float, share: float) -> tuple[Ints, float] | None:
    """The `peaks` and a p-value, if this `share` of the intervals are like the last.

    Sharp beats whose pace drifts do not line up at any one lag. Among peaks that come at random,
    an interval's share of its sum with the next is uniform.
    """
    if len(peaks) <= LEAST_CRESTS or np.ptp(peaks) < SPAN * n:
        return None
    is_like = np.abs(np.diff(np.log(np.diff(peaks)))) < np.log(STEADY)
    pvalue = float(bdtrc(is_like.sum() - 1, len(is_like), (STEADY - 1) / (STEADY + 1)))
    return (peaks, 10 * pvalue) if is_like.mean() >= share and 10 * pvalue <= alpha else None


def _echoes(values: Floats, step: float) -> Iterator[Echo]:
    """The best lag of each half octave, from short to long."""
    longest = len(values) / (LEAST_CRESTS - 0.5)
    periods = 2 ** np.arange(1, np.log2(longest), 0.5)
    stride = 1
    for period in periods.tolist():
        if period >= DETAIL * stride * 2:
            values, stride = _smoothed(values, 1)[::2], 2 * stride
        lag = period / stride
        band = _smoothed(values, lag / DETAIL) - _smoothed(values, lag)
        # Clipped, so that a few tall peaks cannot outvote the rest of the series.
        limit = 2 * robust_size(band) + step / stride
        scores = band.clip(-limit, limit)
        scores -= scores.mean()
        likeness = _autocorrelation(scores, int(np.ceil(lag * 2**0.5)) + 1)
        first = round(lag)
        best = first + int(likeness[first:-1].argmax())
        # What has not faded within the period is no echo.
        correlation = min(float(likeness[best] - max(likeness[:best].min(), 0)), 0.999)
        if correlation >= PLAIN and likeness[best] >= likeness[[best - 1, best + 1]].max():
            # Bartlett's count of independent pairs, were the agreement to end at half a period.
            pairs = (len(band) - best) / (1 + 2 * np.square(likeness[1 : best // 2 + 1]).sum())
            score = (np.arctanh(correlation) - BY_FILTER) * max(pairs - 3, 0) ** 0.5
            pvalue = min(1.0, 2 * len(periods) * float(ndtr(-score)))
            yield Echo(best * stride, correlation, correlation * float(band.var()), pvalue)


def _autocorrelation(scores: Floats, last: int) -> Floats:
    """At lags 0 to `last`, each over the points that overlap."""
    pairs = ((scores[lag:], scores[: len(scores) - lag]) for lag in range(last + 1))
    return np.array([a @ b / (np.sqrt((a @ a) * (b @ b)) + 1e-300) for a, b in pairs])


def _crests(values: Floats, period: float, peaks: Ints) -> Ints:
    """Under the least smoothing that gives them about as steady a pace as any does."""
    from scipy.signal import find_peaks

    swings, tried = values - _smoothed(values, period), []
    for blur in [0, *2 ** np.arange(np.log2(BLURRIEST * period))]:
        tops, found = find_peaks(
            _smoothed_to_the_ends(swings, blur),
            distance=max(1, NEAREST * period),
            prominence=0,
            plateau_size=(None, period),
            wlen=2 * period + 1,
        )
        if len(tops) >= LEAST_CRESTS:
            rises = found["prominences"]
            # A crest far under the usual one may still be a significant peak like its neighbours.
            is_fading = np.isin(_on_peaks(tops, peaks, period), peaks)
            is_fading &= 2 * rises > maximum_filter1d(rises, 3)
            tops = tops[is_fading | (rises > FAINTEST * np.quantile(rises, 0.75))]
            tried.append((tops, np.abs(np.diff(tops, 2)).sum() / len(tops)))
    if not tried:
        return np.arange(0)
    steadiest = min(wobble for _, wobble in tried)
    crests = next(tops for tops, wobble in tried if wobble <= 1.2 * steadiest)
    # More smoothing places them more surely, as long as it does not pull them to one side.
    alike = [t for t, _ in tried if len(t) == len(crests) and np.abs(t - crests).max() <= 2]
    return [tops for tops in alike if abs(np.mean(tops - crests)) < 0.25][-1]


def _smoothed(values: Floats, deviation: float) -> Floats:
    """Three running means, which are nearly a Gaussian and take no longer when wide."""
    for _ in range(3):
        values = running_mean(values, int(2 * deviation + 0.5) | 1)
    return values


def _smoothed_to_the_ends(values: Floats, deviation: float) -> Floats:
    """A slope is carried on past each end, since a mean that is cut short levels a crest there."""
    reach, calmed = int(3 * deviation), running_mean(values, int(deviation / 2) | 1)
    padded = np.pad(calmed, reach, mode="reflect", reflect_type="odd")
    return _smoothed(padded, deviation)[reach : reach + len(values)]
