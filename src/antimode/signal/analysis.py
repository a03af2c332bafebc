"""The peaks, shifts and flats of any series, with p-values that allow for the search."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from ..base.arrays import Floats, as_numbers, check_varies
from ..base.columns import as_column, python_items
from ..base.errors import InputError, bad_setting
from ..base.messages import PYTHON, STORED, Given, Message, Option, worded
from ..base.options import level, one_of, resample_count, switch, window_width
from ..base.pvalues import more_replicates
from ..base.rounding import Trace, trace_of
from ..base.seeds import Seed
from ..base.wording import extent, number
from ..features.bootstrap import BOOTSTRAPS
from ..features.detectors import Detectors
from ..features.flats import reindex_flat
from ..features.peaks import reindex_peak
from ..features.permutation import PERMUTATIONS
from ..features.smoothing import smooth as smoothed
from ..features.smoothing import window
from ..features.tested import Search
from .axis import Pace, Ruler, as_axis
from .boxes import without_units
from .cycles import find_period
from .findings import Findings
from .measures import Surveyor
from .model import Model
from .noise import KINDS
from .quiet import Quietness
from .results import SignalAnalysis, SignalPeak
from .selection import Limits, towering, with_shares
from .shifted import with_shifts
from .summits import summits_of
from .verdict import floored, overall_pvalue


def analyze_signal(
    y: Any,
    *,
    x: Any = None,
    period: Any = None,
    noise: str = "auto",
    smooth: float | None = None,
    kernel: str = "kaiser",
    alpha: float = 0.05,
    dips: bool = False,
    cumulative: bool = False,
    min_height: float | None = None,
    support: float = 0.9,
    ripple: float = 0.05,
    outliers: int = 1,
    min_length: int = 30,
    min_fraction: float | None = None,
    n_surrogates: int = 999,
    n_resamples: int = BOOTSTRAPS,
    n_permutations: int = PERMUTATIONS,
    ties: str = "half",
    rng: Seed = None,
    workers: int | None = None,
    nan_policy: str = "raise",
    min_rise: float | None = None,
    min_distance: Any = None,
) -> SignalAnalysis:
    """Find a series' peaks, shifts of level and flats that are more than its noise would make.

    A peak is a top whose prominence stands apart from the noise's own tops, or that rises far
    enough above the local noise at its own width. A series that repeats also gets a `rhythm`. A
    feature's `adjusted_pvalue` is the chance that noise alone gives one as clear anywhere, and only
    that decides `significant`. The paper's tests of each feature alone are in its `tests`.

    Parameters
    ----------
    y : array-like
        At least 10 points, in order.
    x : array-like, optional
        Numbers or dates at which features are located. A pandas time index is used by default.
    period : number of points, duration or "auto", optional
        Take out a cycle, and judge the departures from it. A duration needs times as `x`.
    noise : {"auto", "white", "counts"}
        "white" says that the points' errors are independent, and "counts" that they are Poisson's
        too. By default the noise is learnt from the series.
    smooth : float, optional
        Describe and draw the features under a window of so many points (under 1, a fraction of
        them). The verdict needs none, since it tries every width.
    kernel : str
        That window's shape, as in `analyze_spacing`.
    alpha : float
        The chance of any false peak, of any false shift, and of any false flat.
    dips : bool
        Report dips too. Peaks and dips then share one allowance for false alarms.
    cumulative : bool
        Find the features on the cumulative signed difference.
    min_height : float, optional
        Leave out peaks whose prominence is under this fraction of the range.
    support, ripple, outliers : optional
        As in `find_peaks` and `find_flats`.
    min_length, min_fraction : int, float
        The least number, and share, of the points in a flat.
    n_surrogates : int
        Simulated series behind a flat's p-value. No p-value is below 1 / (n_surrogates + 1).
    n_resamples, n_permutations, ties : optional
        For the paper's tests, as in `analyze_spacing`.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random numbers.
    workers : int, optional
        Threads; all cores by default. The result does not depend on it.
    nan_policy : {"raise", "omit"}
        Whether a missing value is an error, or is left out. Indices still refer to the input.
    min_rise : float, optional
        Leave out peaks that rise less than this above the baseline, in the units of `y`.
    min_distance : number or duration, optional
        Of two peaks that are nearer than this along `x`, keep the taller.

    Returns
    -------
    SignalAnalysis
        The peaks, dips, shifts and flats, any rhythm, and the baseline.

    References
    ----------
    .. [1] antimode's docs/method.md, "The verdict on a signal", which defines these p-values.
    .. [2] G. Kreider, "Runs and Bootstrap Tests For Signal Feature Significance".

    Examples
    --------
    >>> t = np.arange(400)
    >>> y = np.random.default_rng(0).normal(size=400) + 8 * np.exp(-((t - 250) ** 2) / 50)
    >>> [abs(p.location - 250) < 5 for p in analyze_signal(y, rng=0).peaks if p.significant]
    [True]
    """
    detectors = Detectors(
        kernel=kernel,
        min_height=min_height,
        support=support,
        ripple=ripple,
        outliers=outliers,
        min_length=min_length,
        min_fraction=min_fraction,
    )
    search = Search.of(detectors, rng, workers, n_resamples, n_permutations, ties)
    dips, cumulative = switch("dips", dips), switch("cumulative", cumulative)
    n_surrogates = resample_count("n_surrogates", n_surrogates, 19)
    alpha = level(alpha, n_surrogates, "n_surrogates")
    if one_of("noise", noise, KINDS) != "auto" and cumulative:
        cause = Given("noise", noise) + " does not hold for a " + Option("cumulative") + " path"
        raise InputError(cause, "leave one out")
    column = as_column(y, "y")
    numbers = as_numbers(column, "y", minimum=10, nan_policy=nan_policy)
    values, n = numbers.values, len(numbers.values)
    check_varies(values.min(), values.max(), numbers.epsilon, "y")
    axis, instants = as_axis(x, column)
    width = 1 if smooth is None else window_width("smooth", smooth, n)
    if width > n - 4:
        raise bad_setting("smooth", smooth, f"leaves under 5 of the {n} points", "give less")

    weights, dropped = window(detectors.kernel, width), (width - 1) // 2
    trace = _filtered(trace_of(numbers), weights)
    rows = np.arange(n) if numbers.positions is None else numbers.positions
    centres = rows[dropped : dropped + len(trace.values)]
    given = np.full(len(axis), np.nan)
    given[rows] = values
    if cumulative:
        values, rows, weights = np.cumsum(np.append(0.0, trace.signs())), centres, np.ones(1)
        trace = Trace(values, np.zeros(len(values)))

    pace = Pace(axis[rows], rows)
    limits = Limits.of(min_rise, min_distance, pace)
    cycle = _cycle(values, pace, period)
    model = Model.of(values, noise, cycle, alpha, dips)
    own_cycle = None if period is not None else _cycle(values, pace, "auto")
    model = model if cumulative else with_shifts(model, own_cycle)
    departures = trace
    if cycle is not None:
        swing = model.baseline - model.transform.back(model.trend)
        departures = Trace(
            trace.values - _filtered(Trace(swing, 0 * swing), weights).values, trace.errors
        )
    ruler, summits, lift = Ruler(axis[rows], Pace(instants[rows], rows)), {}, np.zeros(len(values))
    for sign in model.scan.wanted:
        summits[sign], change = Surveyor(model, ruler.places, sign).survey(summits_of(model, sign))
        lift += change
    baseline, band = model.lifted(lift)
    findings = Findings(
        model=model,
        trace=trace,
        offset=0 if cumulative else dropped,
        search=search,
        alpha=alpha,
        locate=lambda indices: python_items(axis[centres[indices.astype(np.int64)]]),
        pace=pace,
        ruler=ruler,
        summits=summits,
    )
    quietness = Quietness(
        values=model.scan.noise.level(model.scan.noise.values + model.cycle, 1),
        busy=model.busy,
        resampling=replace(search.bootstraps, n_resamples=n_surrogates),
        alpha=alpha,
    )

    def in_input(index: int) -> int:
        return numbers.position(index + dropped)

    def tops(sign: int) -> tuple[SignalPeak, ...]:
        return tuple(reindex_peak(top, in_input) for top in findings.peaks(sign, departures, flats))

    flats = findings.flats(quietness)
    peaks = tops(1)
    rhythm = None if cycle else findings.rhythm(peaks)
    peaks = with_shares(limits.keep(peaks))
    troughs = with_shares(limits.keep(tops(-1))) if dips else ()
    shifts, least = findings.shifts(), 1 / (n_surrogates + 1)
    overall = overall_pvalue(peaks + troughs, shifts, rhythm, flats)
    peaks, troughs = floored(peaks, least), floored(troughs, least)
    notes = [_cycle_note(pace, period, own_cycle if rhythm else cycle), pace.note()]
    notes += [] if rhythm else [_smoothness_note(model)]
    if quietness.doubtful:
        remedy = more_replicates(n_surrogates, "n_surrogates")
        notes.append(worded("Another seed could change the verdict on a flat. " + remedy, STORED))
    told = "" if noise == "auto" else ", as " + Given("noise", noise) + " says"
    assumed = Message(model.describe_noise(), told)
    everywhere = np.arange(len(axis))
    return SignalAnalysis(
        n=n,
        n_missing=numbers.n_missing,
        alpha=alpha,
        smooth=None if smooth is None else width,
        noise=worded(assumed, PYTHON),
        _noise=assumed,
        n_surrogates=quietness.n_drawn,
        peaks=peaks,
        dips=troughs,
        flats=tuple(reindex_flat(flat, in_input) for flat in floored(flats, least)),
        cumulative=cumulative,
        signal=np.interp(everywhere, centres, trace.values),
        searched=np.isin(everywhere, centres, kind="table"),
        x=axis,
        y=given,
        period=None if cycle is None else cycle[1],
        notes=[note for note in notes if note],
        baseline=np.interp(everywhere, rows, baseline),
        band=np.stack([np.interp(everywhere, rows, end) for end in band]),
        most_surrogates=n_surrogates,
        rhythm=rhythm and replace(rhythm, pvalue=max(rhythm.pvalue, least)),
        main_peaks=towering(peaks),
        main_dips=towering(troughs),
        shifts=floored(shifts, least),
        overall_pvalue=overall,
    )


def _filtered(trace: Trace, weights: Floats) -> Trace:
    return smoothed(trace, weights) if len(weights) > 1 else trace


def _is_auto(period: Any) -> bool:
    return isinstance(period, str) and period == "auto"


def _cycle(values: Floats, pace: Pace, period: Any) -> tuple[Floats, float] | None:
    """The places and period of the cycle to take out."""
    if not _is_auto(period):
        return None if period is None else pace.cycle(period)
    places = pace.places()
    found = find_period(without_units(values), places)
    return None if found is None else (places, found)


def _cycle_note(pace: Pace, period: Any, cycle: tuple[Floats, float] | None) -> str | None:
    """What was taken out, or what could be. Across a gap in x, a number of rows is no period."""
    if period is not None and not _is_auto(period):
        if pace.skips_steps and isinstance(period, Real) and not isinstance(period, np.timedelta64):
            return (
                "The period counts rows, which fall out of step with the cycle at each gap in x. "
                'To follow x, set it to "auto"' + (" or to a duration." if pace.is_time else ".")
            )
        return None
    if cycle is None:
        return period and "No strong cycle was found, so none was taken out."
    length = f"{number(cycle[1])} {'steps of x' if pace.skips_steps else 'points'}"
    if pace.is_time or pace.step != 1:
        length += f" ({extent(pace.length(cycle[1]))})"
    if period:
        return f"A cycle of {length} was found and taken out."
    advice = 'give that as the period, or "auto".'
    if pace.skips_steps:
        advice = 'set the period to "auto"; a number would count rows, and so slip at each gap.'
    return f"The series has a strong cycle of {length}. To judge the departures from it, {advice}"


def _smoothness_note(model: Model) -> str | None:
    scan = model.scan
    if scan.peeling.tops or scan.inflations.found[:4][-1].ratio < 10:
        return None
    return (
        "The series is smooth and swings all along, so its swings were taken for its noise. If "
        'the errors of its points are independent, set the noise to "white".'
    )
