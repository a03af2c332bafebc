"""`find_modes` and `modality_test`: the two questions about one sample."""

from typing import Any

from ..base.options import level
from ..base.pvalues import Resampling
from ..base.seeds import Seed
from .observations import Observations
from .pipeline import Pipeline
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

    Parameters
    ----------
    x : array-like
        At least 10 numbers in any order, unless `series`. Missing values are left out and counted.
    counts : array-like, optional
        How often each of `x` occurs. If `x` is one longer, it holds bin edges.
    edges : {"upper", "lower", "none"}, optional
        With `counts`: `x` holds one edge of each bucket, which may be infinite. A column named
        "le" is taken for upper edges, unless this is "none".
    cumulative : bool
        With `edges`: the counts are running totals.
    weights : array-like, optional
        Sampling weights. They shape the density, and add no evidence.
    alpha : float
        The chance of reporting more modes than there are.
    scale : {"linear", "log", "log1p", "asinh"}, optional
        The scale to test on. Results stay in the original units.
    log : bool
        The same as `scale="log"`.
    cofactor : float, optional
        The asinh scale is linear within about this distance of 0; chosen from the data by default.
    period : float, optional
        The values lie on a circle of this length, such as 360 or 24.
    resolution : "auto" or float
        The step to which the values were rounded; 0 means that they are exact.
    series : bool
        The rows are in time order, and may depend on their neighbours.
    subjects : array-like, optional
        A label for each row. Observations of one subject may resemble each other.
    min_depth : float, optional
        The least `depth` of a gap in `main`. By default a gap must show in a histogram.
    min_share : float, optional
        The least share of the values in a mode of `main`; 0.015 by default.
    n_resamples : int
        Replicates of the null. Drawing stops early once p is plainly above 0.05.
    rng : seed or numpy.random.Generator, optional
    workers : int, optional
        Threads; all cores by default. The result does not depend on it.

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
    return _pipeline(x, beside, settings, resampling).analysis()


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
    """Test whether a sample has more than one mode. Arguments are as in `find_modes`.

    Examples
    --------
    >>> import antimode as am
    >>> am.modality_test(am.load_example("faithful")["eruptions"], rng=0).pvalue
    0.001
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
    return _pipeline(x, beside, settings, resampling).modality()


def _pipeline(x: Any, beside: dict[str, Any], settings: Settings, draws: Resampling) -> Pipeline:
    level(settings.alpha, draws.n_resamples)
    settings.refuse_clashes(**beside)
    rows = Observations.of(x, settings, name=getattr(x, "name", None), **beside)
    return Pipeline(rows, settings, draws)
