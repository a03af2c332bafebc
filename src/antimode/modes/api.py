"""`find_modes` and `modality_test`: the two questions about one sample."""

from typing import Any

from ..base.options import level
from ..base.pvalues import Resampling
from ..base.seeds import Seed
from .answers import analysis_of, modality_of
from .observations import Observations
from .results import ModalityResult, ModeAnalysis
from .settings import RESAMPLES, Settings, given_resolution


def find_modes(
    x: Any,
    *,
    counts: Any = None,
    alpha: float = 0.05,
    log: bool = False,
    resolution: float | str = "auto",
    series: bool = False,
    subjects: Any = None,
    weights: Any = None,
    scale: str | None = None,
    cofactor: float | None = None,
    period: float | None = None,
    edges: str | None = None,
    cumulative: bool = False,
    min_depth: float | None = None,
    min_share: float | None = None,
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    workers: int | None = None,
) -> ModeAnalysis:
    """Say how many modes a sample has, and where to cut it.

    A multiscale scan of the spacings looks for stretches that are sparser than some stretch on each
    side. Its null is simulated from the one-mode density that fits the sample best.

    Parameters
    ----------
    x : array-like
        At least 10 numbers, in any order unless `series`. Missing values are left out and counted.
    counts : array-like, optional
        How often each of `x` occurs. If `x` is one longer, it holds bin edges.
    alpha : float
        The chance of reporting more modes than there are.
    log : bool
        The same as `scale="log"`.
    resolution : "auto" or float
        The step to which the values were rounded; 0 means that they are exact.
    series : bool
        The rows are in time order, and may depend on their neighbours.
    subjects : array-like, optional
        A label for each row. Rows of one subject may resemble each other.
    weights : array-like, optional
        Sampling weights. They shape the density, and add no evidence.
    scale : {"linear", "log", "log1p", "asinh"}, optional
        The scale to test on. Results stay in the original units.
    cofactor : float, optional
        The asinh scale is linear within about this distance of 0; chosen from the data by default.
    period : float, optional
        The values lie on a circle of this length, such as 360 or 24.
    edges : {"upper", "lower", "none"}, optional
        With `counts`: `x` holds one edge of each bucket, which may be infinite. A column named "le"
        is taken for upper edges, unless this is "none".
    cumulative : bool
        With `edges`: the counts are running totals.
    min_depth : float, optional
        The least `depth` of a gap in `main`. By default a gap must be wide and deep for the modes
        beside it.
    min_share : float, optional
        The least share of the values in a mode of `main`. By default it is 0.03 for a mode beside
        the others, and less the further it lies from them.
    n_resamples : int
        The most replicates of the null. A plain sample needs few, and a clear one none.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random numbers.
    workers : int, optional
        Threads; all cores by default. The result does not depend on it.

    Returns
    -------
    ModeAnalysis
        The modes, the gaps between them, and the p-value against one mode.

    References
    ----------
    .. [1] antimode's docs/method.md, "The verdict on modes", which defines this test.
    .. [2] L. Dümbgen and G. Walther, "Multiscale Inference about a Density", Annals of Statistics
           36, 1758-1785, 2008.
    .. [3] U. Grenander, "On the Theory of Mortality Measurement, Part II", Skandinavisk
           Aktuarietidskrift 39, 125-153, 1956.

    Examples
    --------
    >>> import antimode as am
    >>> found = am.find_modes(am.load_example("faithful")["eruptions"], rng=0)
    >>> found.label([1.8, 4.4, None]).tolist()
    [0, 1, -1]
    """
    settings = Settings(
        alpha=alpha,
        log=log,
        resolution=given_resolution(resolution),
        series=series,
        scale=scale,
        cofactor=cofactor,
        period=period,
        edges=edges,
        cumulative=cumulative,
        min_depth=min_depth,
        min_share=min_share,
    )
    resampling = Resampling.of(n_resamples, rng, workers)
    beside = {"counts": counts, "subjects": subjects, "weights": weights}
    return analysis_of(_rows(x, beside, settings, resampling), settings, resampling)


def modality_test(
    x: Any,
    *,
    counts: Any = None,
    log: bool = False,
    resolution: float | str = "auto",
    series: bool = False,
    subjects: Any = None,
    weights: Any = None,
    scale: str | None = None,
    cofactor: float | None = None,
    period: float | None = None,
    edges: str | None = None,
    cumulative: bool = False,
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    workers: int | None = None,
) -> ModalityResult:
    """Test whether a sample has more than one mode.

    This is the test behind `find_modes`, without the search for cuts.

    Parameters
    ----------
    x : array-like
        At least 10 numbers. Missing values are left out and counted.
    counts, log, resolution, series, subjects, weights : optional
        As in `find_modes`.
    scale, cofactor, period, edges, cumulative : optional
        As in `find_modes`.
    n_resamples : int
        The most replicates of the null. A plain sample needs few, and a clear one none.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random numbers.
    workers : int, optional
        Threads; all cores by default. The result does not depend on it.

    Returns
    -------
    ModalityResult
        The scan's statistic, its p-value and its simulated null distribution.

    References
    ----------
    .. [1] antimode's docs/method.md, "The verdict on modes", which defines this test.
    .. [2] L. Dümbgen and G. Walther, "Multiscale Inference about a Density", Annals of Statistics
           36, 1758-1785, 2008.
    .. [3] U. Grenander, "On the Theory of Mortality Measurement, Part II", Skandinavisk
           Aktuarietidskrift 39, 125-153, 1956.
    .. [4] J. Besag and P. Clifford, "Sequential Monte Carlo p-values", Biometrika 78, 301-304,
           1991.

    Examples
    --------
    >>> import antimode as am
    >>> am.modality_test(am.load_example("faithful")["eruptions"], rng=0).pvalue < 0.001
    True
    """
    settings = Settings(
        log=log,
        resolution=given_resolution(resolution),
        series=series,
        scale=scale,
        cofactor=cofactor,
        period=period,
        edges=edges,
        cumulative=cumulative,
    )
    resampling = Resampling.of(n_resamples, rng, workers)
    beside = {"counts": counts, "subjects": subjects, "weights": weights}
    return modality_of(_rows(x, beside, settings, resampling), settings, resampling)


def _rows(x: Any, beside: dict[str, Any], settings: Settings, draws: Resampling) -> Observations:
    level(settings.alpha, draws.n_resamples)
    settings.refuse_clashes(**beside)
    return Observations.of(x, getattr(x, "name", None), settings, beside)
