"""`screen_runs`: the verdict on many sequences."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.columns import Column
from ..base.seeds import Seed
from ..screening.engine import Effort, Progress
from ..screening.jobs import Question
from ..screening.results import Record, ScreenedRow
from ..screening.series import SeriesScreening, analyzing, plan_series
from .results import RunsAnalysis
from .symbols import SPLIT_NOTE


@dataclass(frozen=True)
class RunsScreening(SeriesScreening[RunsAnalysis]):
    """A row for each sequence. It can be indexed and iterated as its `rows` can.

    Attributes
    ----------
    alpha : float
        The false discovery rate that `findings` holds.
    rows : tuple
        By evidence. Each has `column`, `group`, `by`, `qvalue`, `analysis` and `error`. The
        q-value corrects its analysis's `overall_pvalue`.
    findings : tuple
        The rows whose `qvalue` is at most `alpha`.
    summary : str
        The answer in a sentence or two.
    notes : list of str
        What bears on several rows.
    """

    _FINDING, _NOTHING = "an order that is not random", "No evidence against a random order"
    _PER_TASK = 4
    _TABLE = ("kind", "symbol", "start", "stop", "length", "low", "high", "adjusted_pvalue")

    def _own_features(self, found: RunsAnalysis) -> Iterable[Record]:
        return map(vars, sorted(found.streaks, key=lambda streak: streak.start))

    def _notes_of(self, row: ScreenedRow[RunsAnalysis]) -> Iterable[str]:
        """Each has a median of its own, which is no reason for a note of its own."""
        notes = super()._notes_of(row)
        return [f"{SPLIT_NOTE}." if note.startswith(SPLIT_NOTE) else note for note in notes]

    def _facts(self, found: RunsAnalysis | None) -> Record:
        rarest = found.streaks[0] if found and found.streaks else None
        return {
            "n_runs": found.run_count.statistic if found else np.nan,
            "expected_runs": found.run_count.expected if found else np.nan,
            "n_streaks": len(found.streaks) if found else np.nan,
            **{name: getattr(rarest, name, None) for name in ("symbol", "length", "low", "high")},
            "summary": found and found.summary,
        }


def screen_runs(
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
) -> RunsScreening:
    """Say of many columns, or groups of rows, whether their order looks random.

    A sequence that fails gets the reason in its row's `error`, and stops nothing. Each ends at its
    last value, so they may differ in length.

    Parameters
    ----------
    table : DataFrame, mapping or two-dimensional array
        The columns. A DataFrame may be of pandas or of polars.
    columns : name or list of names, optional
        The columns to test; by default all but those of dates.
    x : name or array-like, optional
        A name for each place, such as a date or a build. A pandas time index is used by default.
    by : name or list of names, optional
        The columns whose values define the groups.
    sort : bool
        Put each sequence in the order of `x` first, which must then hold numbers or dates.
    alpha : float
        The false discovery rate, and the level of each row's own analysis.
    rng, workers, scheduler, progress : optional
        As in `screen`.
    **options
        Any other option of `analyze_runs`, for every sequence.

    Returns
    -------
    RunsScreening
        A row for each column and group, with its analysis and q-value. `to_table()` has a row for
        each of their streaks.

    References
    ----------
    .. [1] Y. Benjamini and Y. Hochberg, "Controlling the False Discovery Rate", Journal of the
           Royal Statistical Society B 57, 289-300, 1995.

    Examples
    --------
    >>> tests = {"login": list("PPFPPPPFPPPFPPPPPPFP" * 2), "upload": list("P" * 25 + "F" * 15)}
    >>> [row.column for row in screen_runs(tests, rng=0)][0]
    'upload'
    """
    from .analysis import analyze_runs  # not at the top, since every view loads this module

    analyze = analyzing(analyze_runs, rng, options | {"alpha": alpha})
    plan = plan_series(table, Question("analyze_runs", _is_no_date), columns, x, by, sort)
    effort = Effort.without_replicates(workers, scheduler, progress)
    return RunsScreening._of(plan, analyze, alpha, effort, [*options, "alpha"])


def _is_no_date(column: Column) -> bool:
    return column.values.dtype.kind != "M"
