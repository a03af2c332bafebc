"""A scikit-learn transformer that cuts each column at its modes. It needs the `sklearn` extra."""

from typing import Any

import numpy as np

try:
    from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "antimode.sklearn needs scikit-learn 1.6 or later; install antimode's sklearn extra."
    ) from error

from .base.arrays import Floats, Ints
from .base.errors import InputError
from .base.options import level, whole_number
from .base.pvalues import Resampling
from .modes.answers import analysis_of
from .modes.labelling import Labeller
from .modes.observations import Observations
from .modes.settings import MOST_GROUPS, RESAMPLES, Settings, given_resolution
from .recording.samples.sorted import LEAST_VALUES

__all__ = ["ModeSplitter"]
_AS_NUMBERS = {"dtype": [np.float64, np.float32], "ensure_all_finite": "allow-nan"}


class ModeSplitter(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Learn where to cut each column, and turn values into the numbers of their modes.

    Each column is tested on its own, as `antimode.find_modes` would. One that is constant, or has
    under 10 values, gets no cut. A missing value gets the label -1.

    Parameters
    ----------
    n_groups : int, optional
        Cut each column into so many groups, or one for each different value if it has fewer. By
        default the cuts are those between its main modes.
    scale : {"linear", "log", "log1p", "asinh"}, optional
        The scale to test on.
    alpha, cofactor, period, resolution, min_depth, min_share, n_resamples : optional
        As in `antimode.find_modes`.
    random_state : int, Generator, RandomState or None
        The seed or source of the random numbers.
    workers : int, optional
        Threads; all cores by default. The result does not depend on it.

    Attributes
    ----------
    cuts_ : list of ndarray
        Each column's cuts, rising. A value on a cut goes up.
    n_modes_ : ndarray
        Each column's number of labels.
    n_features_in_, feature_names_in_ : int, ndarray
        As in any scikit-learn estimator.

    Examples
    --------
    >>> import antimode as am
    >>> table = am.load_example("faithful")
    >>> ModeSplitter().fit(table).transform(table[:2]).tolist()
    [[1, 1], [0, 0]]
    """

    def __init__(
        self,
        n_groups: int | None = None,
        scale: str | None = None,
        *,
        alpha: float = 0.05,
        cofactor: float | None = None,
        period: float | None = None,
        resolution: float | str = "auto",
        min_depth: float | None = None,
        min_share: float | None = None,
        n_resamples: int = RESAMPLES,
        random_state: Any = 0,
        workers: int | None = None,
    ) -> None:
        self.n_groups = n_groups
        self.scale = scale
        self.alpha = alpha
        self.cofactor = cofactor
        self.period = period
        self.resolution = resolution
        self.min_depth = min_depth
        self.min_share = min_share
        self.n_resamples = n_resamples
        self.random_state = random_state
        self.workers = workers

    def fit(self, X: Any, y: Any = None) -> "ModeSplitter":
        """Find each column's cuts. `y` is ignored."""
        settings = Settings(
            alpha=self.alpha,
            scale=self.scale,
            cofactor=self.cofactor,
            period=self.period,
            resolution=given_resolution(self.resolution),
            min_depth=self.min_depth,
            min_share=self.min_share,
        )
        settings.refuse_clashes(counts=None, subjects=None, weights=None)
        if self.n_groups is not None:
            whole_number("n_groups", self.n_groups, 1, MOST_GROUPS)
        draws = Resampling.of(self.n_resamples, self.random_state, self.workers)
        level(settings.alpha, draws.n_resamples)
        columns = validate_data(self, X, **_AS_NUMBERS).T
        # A frame's columns each keep their own precision, by which their rounding is judged.
        narrow = [str(kind).lower() == "float32" for kind in getattr(X, "dtypes", [])]
        self._labellers = []
        for at, values in enumerate(columns):
            try:
                own = values.astype(np.float32) if narrow and narrow[at] else values
                self._labellers.append(self._learn(own, settings, draws))
            except InputError as error:
                name = getattr(self, "feature_names_in_", range(len(columns)))[at]
                raise InputError(f"in column {name!r}, {error.cause}", error.remedy) from None
        self.cuts_ = [np.array(labeller.cuts, float) for labeller in self._labellers]
        self.n_modes_ = np.array([labeller.n_modes for labeller in self._labellers])
        return self

    def _learn(self, values: Floats, settings: Settings, draws: Resampling) -> Labeller:
        known = values[~np.isnan(values)]
        if len(known) < LEAST_VALUES or np.ptp(known) <= 4 * np.spacing(np.abs(known).max()):
            return Labeller(())
        found = analysis_of(Observations.of(values, None, settings, {}), settings, draws)
        if self.n_groups is None:
            return found.main._labeller
        return found.split(min(self.n_groups, len(found.tally.values)))._labeller

    def transform(self, X: Any) -> Ints:
        """Each value's mode, counted from 0."""
        check_is_fitted(self, "cuts_")
        columns = validate_data(self, X, reset=False, **_AS_NUMBERS).T
        pairs = zip(self._labellers, columns, strict=True)
        return np.column_stack([labeller.label(values) for labeller, values in pairs])

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.transformer_tags.preserves_dtype = []
        return tags
