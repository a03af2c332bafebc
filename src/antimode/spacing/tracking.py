"""Following the spacing's features through many window widths."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import as_numbers
from ..base.options import one_of, switch
from ..base.results import Analysis, Result
from ..base.seeds import Seed
from ..base.wording import counted, listed, number
from ..features.detectors import FOR_SPACING, Detectors
from ..features.tested import Search, TestedFlat, TestedPeak
from ..recording.samples.sorted import Sample
from ..recording.samples.transforms import LINEAR, LOG
from .analysis import spacing_features
from .signals import spacing_width

WIDTHS = np.geomspace(0.01, 0.40, 16)
WALKS = 2000


@dataclass(frozen=True)
class Sighting(Result):
    """A feature at one width.

    Attributes
    ----------
    width : int
        The window, in values.
    location, low, high : float
        The feature's centre and its two ends.
    pvalue : float
        Its bootstrap's, with no allowance for the search.
    """

    width: int
    location: float
    low: float
    high: float
    pvalue: float


@dataclass(frozen=True)
class Track(Result):
    """One peak or flat across neighbouring widths.

    Attributes
    ----------
    kind : {"peak", "flat"}
        A candidate gap, or a candidate mode.
    location : float
        The median of its places.
    persistence, persistent : float, bool
        The share of the widths at which it is seen, and whether that is half or more.
    sightings : tuple
        The feature at each of those widths, with `width`, `location`, `low`, `high` and `pvalue`.
    """

    kind: str
    location: float
    persistence: float
    persistent: bool
    sightings: tuple[Sighting, ...]


@dataclass(frozen=True)
class FeatureTrack(Analysis):
    """The spacing's features, followed through many widths.

    Attributes
    ----------
    summary : str
        The answer in a sentence or two.
    tracks : tuple
        The most persistent first. Each has `kind`, `location`, `persistence`, `persistent` and
        `sightings`.
    peaks, flats, persistent : tuple
        Those tracks of each kind, and those seen at half of the widths or more.
    widths : tuple of int
        The windows, in values.
    n, spacing : int, str
        The number of values, and the kind of spacing.
    """

    n: int
    spacing: str
    widths: tuple[int, ...]
    tracks: tuple[Track, ...]

    @property
    def peaks(self) -> tuple[Track, ...]:
        return tuple(track for track in self.tracks if track.kind == "peak")

    @property
    def flats(self) -> tuple[Track, ...]:
        return tuple(track for track in self.tracks if track.kind == "flat")

    @property
    def persistent(self) -> tuple[Track, ...]:
        return tuple(track for track in self.tracks if track.persistent)

    @property
    def summary(self) -> str:
        places = [track.location for track in self.tracks]
        scale = (max(places) - min(places)) if places else None
        lasting = [f"a {t.kind} at {number(t.location, scale)}" for t in self.persistent]
        return (
            f"Through at least half of {counted(len(self.widths), 'width')}, the spacing keeps "
            f"{listed(lasting) or 'no feature'}. Persistence describes; it is not a test."
        )

    def records(self) -> list[dict[str, Any]]:
        return [
            {"track": index, "kind": track.kind, "persistence": track.persistence, **vars(seen)}
            for index, track in enumerate(self.tracks)
            for seen in track.sightings
        ]


def track_features(
    x: Any,
    *,
    widths: Sequence[float] | None = None,
    spacing: str = "lowpass",
    kernel: str = "kaiser",
    min_height: float = 0.05,
    ripple: float = 0.05,
    min_length: int = 30,
    outliers: int = 1,
    min_fraction: float = 0.05,
    support: float = 0.9,
    min_relative_height: float = FOR_SPACING.min_relative_height,
    tie_tolerance: float = FOR_SPACING.tie_tolerance,
    log: bool = False,
    n_resamples: int = WALKS,
    rng: Seed = None,
    workers: int | None = None,
) -> FeatureTrack:
    """Find the spacing's peaks and flats at many widths, and say which persist.

    Parameters
    ----------
    x : array-like
        At least 10 numbers in any order. Missing values are left out.
    widths : sequence of float, optional
        Fractions or counts; by default 16 from 1 % to 40 % of the sample.
    spacing : {"lowpass", "interval"}
        The signal to follow.
    kernel, min_height, ripple, min_length, outliers, min_fraction : optional
        As in `analyze_spacing`.
    support, min_relative_height, tie_tolerance, log : optional
        As in `analyze_spacing`.
    n_resamples : int
        Walks for the bootstrap at each width.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random numbers.
    workers : int, optional
        Threads; all cores by default. The result does not depend on it.

    Returns
    -------
    FeatureTrack
        Each feature with the widths at which it is seen. That describes, and is no test.

    References
    ----------
    .. [1] G. Kreider, "Runs and Bootstrap Tests For Signal Feature Significance".

    Examples
    --------
    >>> import antimode as am
    >>> track = am.track_features(am.load_example("faithful")["eruptions"], rng=0)
    >>> [2.5 < peak.location < 3.4 for peak in track.peaks if peak.persistent]
    [True]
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
    search = Search.of(detectors, rng, workers, n_resamples)
    sample = Sample.of(x).on_scale(LOG if switch("log", log) else LINEAR)
    return follow_features(sample, search, widths, spacing)


def follow_features(
    sample: Sample, search: Search, widths: Sequence[float] | None = None, spacing: str = "lowpass"
) -> FeatureTrack:
    lowpass = one_of("spacing", spacing, ("lowpass", "interval")) == "lowpass"
    asked = WIDTHS if widths is None else as_numbers(widths, "widths", minimum=1).values
    counts = sorted({spacing_width(sample, "widths", float(w), lowpass=lowpass) for w in asked})
    chains: list[list[tuple[int, TestedPeak | TestedFlat]]] = []
    # From wide to narrow, so that each broad feature keeps the closest of its fragments.
    for width, wider in zip(counts[::-1], [0, *counts[:0:-1]], strict=True):
        found = spacing_features(sample, width, search, lowpass=lowpass, runs=False)
        free: list[TestedPeak | TestedFlat] = [*found.peaks, *found.flats]
        for chain in [chain for chain in chains if chain[-1][0] == wider]:
            matches = [_likeness(chain[-1], (width, feature)) for feature in free]
            if matches and max(matches) > 0:
                chain.append((width, free.pop(matches.index(max(matches)))))
        chains += [[(width, feature)] for feature in free]
    tracks = sorted((_track(chain, len(counts)) for chain in chains), key=lambda t: -t.persistence)
    return FeatureTrack(
        n=len(sample.values), spacing=spacing, widths=tuple(counts), tracks=tuple(tracks)
    )


def _likeness(wide: tuple[int, Any], narrow: tuple[int, Any]) -> float:
    """Positive if two sightings can be one feature; the larger, the better the match."""
    (width, old), (new_width, new) = wide, narrow
    shift = (width - new_width) / 2  # turns the wide signal's indices into the narrow one's
    if type(old) is not type(new):
        return 0
    if isinstance(old, TestedFlat):
        return min(old.stop + shift, new.stop) - max(old.start + shift, new.start)
    return new.prominence if abs(old.index + shift - new.index) <= width / 2 + 1 else 0


def _track(chain: list[tuple[int, TestedPeak | TestedFlat]], n_widths: int) -> Track:
    sightings = tuple(
        Sighting(width, f.location, f.low, f.high, f.tests["bootstrap"].pvalue)
        for width, f in reversed(chain)
    )
    kind = "flat" if isinstance(chain[0][1], TestedFlat) else "peak"
    location, share = float(np.median([s.location for s in sightings])), len(chain) / n_widths
    return Track(
        kind=kind,
        location=location,
        persistence=share,
        persistent=share >= 0.5,
        sightings=sightings,
    )
