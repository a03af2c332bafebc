"""`screen_signals`: the verdict on many series."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.seeds import Seed
from ..screening.engine import Effort, Progress
from ..screening.jobs import Question, is_mostly_numbers
from ..screening.results import Record
from ..screening.series import SeriesScreening, analyzing, plan_series
from .results import SignalAnalysis


@dataclass(frozen=True)
class SignalScreening(SeriesScreening[SignalAnalysis]):
    """A row for each series. It can be indexed and iterated as its `rows` can.

    Attributes
    ----------
    alpha : float
        The false discovery rate that `findings` holds.
    rows : tuple
        By evidence, and equals in the table's order. Each has `column`, `group`, `by`, `qvalue`,
        `analysis` and `error`. The q-value corrects its analysis's `overall_pvalue`.
    findings : tuple
        The rows whose `qvalue` is at most `alpha`.
    summary : str
        The answer in a sentence or two.
    notes : list of str
        What bears on several rows.
    """

    _FINDING, _NOTHING, _PER_TASK = "more than noise", "Nothing is more than noise", 1
    _TABLE = (
        "kind", "index", "location", "centre", "centre_error", "rise", "width", "area",
        "area_share", "low", "high", "snr", "main", "before", "after", "adjusted_pvalue",
    )  # fmt: skip

    def _own_features(self, found: SignalAnalysis) -> Iterator[Record]:
        """From left to right."""
        records = [{"kind": "shift", **vars(shift)} for shift in found.shifts]
        for kind, features in found.features.items():
            main = {feature.start for feature in found.main.features[kind]}
            for feature in (feature for feature in features if feature.significant):
                own = {"kind": kind, "index": feature.start, **vars(feature)}
                if kind != "flat":
                    own |= {"low": own["area_low"], "high": own["area_high"]}
                    own["main"] = feature.start in main
                records.append(own)
        return iter(sorted(records, key=lambda record: record["index"]))

    def _facts(self, found: SignalAnalysis | None) -> Record:
        counts = found._counts if found else {}
        tallest = found._tallest if found else None
        return {
            **{f"n_{kind}s": counts.get(kind, np.nan) for kind in ("peak", "dip", "shift", "flat")},
            "rhythm_period": found and found.rhythm and found.rhythm.period,
            **{
                name: getattr(tallest, name, None)
                for name in ("location", "centre", "rise", "area")
            },
        }


def screen_signals(
    table: Any,
    *,
    columns: Sequence[Hashable] | str | None = None,
    x: Any = None,
    by: Sequence[Hashable] | str | None = None,
    sort: bool = False,
    alpha: float = 0.05,
    rng: Seed = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> SignalScreening:
    """Search many columns, or groups of rows, for peaks, shifts, rhythms and flats.

    A series that fails gets the reason in its row's `error`, and stops nothing. Each ends at its
    last value, so they may differ in length.

    Parameters
    ----------
    table : DataFrame, mapping or two-dimensional array
        The columns. A DataFrame may be of pandas or of polars.
    columns : name or list of names, optional
        The columns to search; by default every numeric one.
    x : name or array-like, optional
        The numbers or dates at which features are located. A pandas time index is used by default.
    by : name or list of names, optional
        The columns whose values define the groups.
    sort : bool
        Put each series in the order of `x` first. Indices then count the sorted points.
    alpha : float
        The false discovery rate, and the level of each row's own analysis.
    rng, workers, scheduler, progress : optional
        As in `screen`.
    **options
        Any other option of `analyze_signal`, for every series.

    Returns
    -------
    SignalScreening
        A row for each column and group, with its analysis and q-value. `to_table()` has a row for
        each of their peaks.

    References
    ----------
    .. [1] Y. Benjamini and Y. Hochberg, "Controlling the False Discovery Rate", Journal of the
           Royal Statistical Society B 57, 289-300, 1995.

    Examples
    --------
    >>> t, noise = np.arange(400), np.random.default_rng(0).normal(size=(2, 400))
    >>> plate = {"blank": noise[0], "sample": noise[1] + 20 * np.exp(-((t - 250) ** 2) / 50)}
    >>> found = screen_signals(plate, rng=0)
    >>> [(row.column, round(row.centre)) for row in found.to_table().itertuples()]
    [('sample', 250)]
    """
    from .analysis import analyze_signal  # not at the top, since every view loads this module

    analyze = analyzing(analyze_signal, rng, options | {"alpha": alpha, "workers": 1})
    plan = plan_series(table, Question("analyze_signal", is_mostly_numbers), columns, x, by, sort)
    effort = Effort.without_replicates(workers, scheduler, progress)
    return SignalScreening._of(plan, analyze, alpha, effort, [*options, "alpha"])
