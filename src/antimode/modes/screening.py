"""Many columns and groups at once, with the false discovery rate held."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from joblib import Parallel, delayed, parallel_config

from ..base.arrays import Floats, is_missing
from ..base.errors import InputError, InputTypeError
from ..base.options import Seed, draw_key, level, whole_number
from ..base.pvalues import Resampling
from ..base.results import Analysis, Result, plain
from ..base.threads import chunks, worker_count
from ..base.wording import counted, listed
from ..spacing.spreading import given_resolution
from .analysis import ModeAnalysis, judge_sample
from .verdict import RESAMPLES

if TYPE_CHECKING:
    import pandas as pd

# Replicates that must reach a column's score before its p-value is settled, to about a fifth.
ENOUGH = 25
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Job:
    """One column of one group: its values and their counts, or why they could not be read."""

    column: Hashable
    group: Any
    values: Any
    counts: Any = None
    error: str | None = None


@dataclass(frozen=True)
class Screened(Result):
    """One row of a screening: an `analysis` and its q-value, or else an `error`."""

    column: Hashable
    group: Any
    qvalue: float | None
    analysis: ModeAnalysis | None
    error: str | None

    @property
    def name(self) -> str:
        return str(self.column) if self.group is None else f"{self.column} [{self.group}]"

    def to_dict(self) -> dict[str, Any]:
        own = plain({name: getattr(self, name) for name in ("column", "group", "qvalue", "error")})
        return own | (self.analysis.to_dict() if self.analysis else {})


@dataclass(frozen=True)
class Screening(Analysis):
    """A row per column and group, strongest evidence first.

    Each row's modes are those of its own analysis at level `alpha`. Its `qvalue` allows for
    the other rows, and decides whether it is among the `findings`.
    """

    alpha: float
    rows: tuple[Screened, ...]

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Screened]:
        return iter(self.rows)

    def __getitem__(self, key: Any) -> Any:
        """A row by its number; anything else indexes `to_frame()`."""
        return self.rows[key] if isinstance(key, int | slice) else self.to_frame()[key]

    @property
    def findings(self) -> tuple[Screened, ...]:
        return tuple(row for row in self.rows if row.qvalue and row.qvalue <= self.alpha)

    @property
    def summary(self) -> str:
        found, tested = self.findings, sum(row.analysis is not None for row in self.rows)
        unit = "column" if all(row.group is None for row in self.rows) else "sample"
        text = f"No evidence of more than one mode in any of {counted(tested, unit)}"
        if found:
            text = (
                f"{len(found):,} of {counted(tested, unit)} {'has' if len(found) == 1 else 'have'} "
                f"more than one mode (q ≤ {self.alpha:g}): {listed([row.name for row in found], 5)}"
            )
        failed = len(self.rows) - tested
        return f"{text}." + (f" {failed:,} more could not be tested." if failed else "")

    def records(self) -> list[dict[str, Any]]:
        return [
            {
                "column": row.column,
                "group": row.group,
                **{
                    name: getattr(row.analysis, name, np.nan)
                    for name in ("n", "n_missing", "statistic", "pvalue")
                },
                "qvalue": np.nan if row.qvalue is None else row.qvalue,
                "n_modes": getattr(row.analysis, "n_modes", np.nan),
                "cuts": tuple(gap.location for gap in row.analysis.gaps) if row.analysis else (),
                "error": row.error,
            }
            for row in self.rows
        ]


def screen(
    table: Any,
    *,
    columns: Sequence[Hashable] | str | None = None,
    by: Sequence[Hashable] | str | None = None,
    counts: Hashable = None,
    alpha: float = 0.05,
    log: bool = False,
    resolution: float | str = "auto",
    n_resamples: int = RESAMPLES,
    rng: Seed = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Screening:
    """Test many columns, or groups of rows, for more than one mode.

    Parameters
    ----------
    table : DataFrame (pandas or polars), mapping of columns, or two-dimensional array
    columns : optional
        The columns to test; by default every numeric one.
    by : optional
        One or more columns whose values define the groups.
    counts : optional
        A column that says how often each row occurs.
    n_resamples : int
        Replicates at first. A row that few of them reach gets more, until its p-value could
        survive the Benjamini–Hochberg correction.
    scheduler : str, optional
        The address of a Dask scheduler. Otherwise the work runs on threads, or on the back end
        of an enclosing `joblib.parallel_config`. The result is the same on all of them.
    progress : callable, optional
        Called with the number of analyses done and the number planned.
    alpha, log, resolution, rng, workers
        As in `find_modes`.

    Examples
    --------
    >>> import antimode as am
    >>> print(am.screen(am.load_example("faithful"), rng=0))
    2 of 2 columns have more than one mode (q ≤ 0.05): eruptions and waiting.
    """
    return screen_jobs(
        _jobs(_as_frame(table), columns, by, counts), alpha=alpha, log=log, resolution=resolution,
        n_resamples=n_resamples, rng=rng, workers=workers, scheduler=scheduler, progress=progress,
    )  # fmt: skip


def screen_jobs(
    jobs: list[Job],
    *,
    alpha: float,
    log: bool,
    resolution: float | str,
    n_resamples: int,
    rng: Seed,
    workers: int | None,
    scheduler: str | None,
    progress: Progress | None,
) -> Screening:
    from scipy.stats import false_discovery_control

    alpha, workers = level(alpha), worker_count(workers)
    given_resolution(resolution)
    size = max(whole_number("n_resamples", n_resamples, 19), math.ceil(1 / alpha))
    # One key for all rows: a row's result then depends on neither its place nor its company.
    key, enough = draw_key(rng), None
    rows: dict[int, Screened] = {}
    pending, done = list(range(len(jobs))), 0
    with _backend(scheduler):
        while pending:
            per_task = max(1, min(16, len(pending) // (4 * workers), 16_000 // size))
            parts = [pending[part] for part in chunks(len(pending), per_task)]
            tasks = (
                delayed(_analyze)(
                    [jobs[i] for i in part],
                    alpha,
                    log,
                    resolution,
                    Resampling(size, key, 1),
                    enough,
                )
                for part in parts
            )
            planned = done + len(pending)
            for part, outcomes in zip(parts, _run(tasks, workers, scheduler), strict=True):
                rows.update(zip(part, outcomes, strict=True))
                done += len(part)
                if progress:
                    progress(done, planned)
            tested = {index: row.analysis for index, row in rows.items() if row.analysis}
            pvalues = np.array([analysis.pvalue for analysis in tested.values()])
            qvalues: Floats = false_discovery_control(pvalues) if tested else pvalues
            for index, qvalue in zip(tested, qvalues.tolist(), strict=True):
                rows[index] = replace(rows[index], qvalue=qvalue)
            # A p-value near its floor may be far smaller. Refine it while that could matter.
            pending = [
                index
                for (index, analysis), qvalue in zip(tested.items(), qvalues, strict=True)
                if analysis.n_resamples == size
                and analysis.pvalue * (size + 1) < 3.5
                and qvalue > alpha / 2
                and size < 4 * len(tested) / alpha
            ]
            size, enough = 4 * size + 3, ENOUGH
    return Screening(alpha, tuple(sorted(rows.values(), key=_strength)))


def _strength(row: Screened) -> tuple[float, float]:
    if row.analysis is None:
        return np.inf, 0
    return row.analysis.pvalue, -row.analysis.statistic


def _analyze(
    jobs: list[Job],
    alpha: float,
    log: bool,
    resolution: float | str,
    resampling: Resampling,
    enough: int | None,
) -> list[Screened]:
    rows = []
    for job in jobs:
        analysis, error = None, job.error
        if error is None:
            try:
                analysis = judge_sample(
                    job.values, job.counts, alpha, log, resolution, resampling, enough
                )
            except InputError as problem:
                error = str(problem)
        rows.append(Screened(job.column, job.group, None, analysis, error))
    return rows


def _run(tasks: Any, workers: int, scheduler: str | None) -> Any:
    jobs = -1 if scheduler else workers
    try:
        parallel = Parallel(jobs, prefer="threads", return_as="generator", batch_size=1)
    except ValueError:  # this back end cannot hand results over as they come
        parallel = Parallel(jobs, batch_size=1)
    return parallel(tasks)


@contextmanager
def _backend(scheduler: str | None) -> Iterator[None]:
    with ExitStack() as stack:
        if scheduler is not None:
            try:
                from distributed import Client
            except ImportError:
                raise InputError("a scheduler needs Dask; install antimode's dask extra.") from None
            try:
                stack.enter_context(Client(scheduler, timeout=10))
            except (OSError, ValueError):
                raise InputError(
                    f"no Dask scheduler answers at {scheduler!r}; check the address."
                ) from None
            stack.enter_context(parallel_config(backend="dask"))
        yield


def _as_frame(table: Any) -> pd.DataFrame:
    import pandas as pd

    if isinstance(table, pd.DataFrame):
        return table
    if hasattr(table, "get_columns"):  # polars
        return pd.DataFrame({column.name: column.to_numpy() for column in table.get_columns()})
    if isinstance(table, Mapping):
        return pd.DataFrame(
            {
                name: pd.Series(np.asarray(v) if hasattr(v, "shape") else v)
                for name, v in table.items()
            }
        )
    if isinstance(table, np.ndarray) and (table.ndim == 2 or table.dtype.names):
        return pd.DataFrame(table)
    raise InputTypeError(
        f"table is a {type(table).__name__} without columns; give a DataFrame, a mapping of "
        "columns or a two-dimensional array, or use find_modes for one column."
    )


def _jobs(frame: pd.DataFrame, columns: Any, by: Any, counts: Hashable) -> list[Job]:
    def known(names: Any) -> list[Hashable]:
        many = isinstance(names, list | tuple | range) or np.ndim(names) == 1
        names = list(names) if many else [] if names is None else [names]
        for name in names:
            if name not in frame.columns:
                there = listed([repr(column) for column in frame.columns], 20)
                raise InputError(f"there is no column {name!r}; the columns are {there}.")
        return names

    if not frame.columns.is_unique:
        repeated = frame.columns[frame.columns.duplicated()][0]
        raise InputError(f"two columns are named {repeated!r}; rename one.")
    keys, weights = known(by), known(counts)
    names = known(columns) or [
        name
        for name, column in frame.items()
        if name not in [*keys, *weights] and _is_mostly_numbers(column)
    ]
    if not names or not len(frame):
        raise InputError("the table has no rows or no numeric column; give some numbers.")
    groups = group_rows([frame[key] for key in keys])
    tallies = frame[counts].to_numpy() if weights else None
    return [
        Job(name, group, frame[name].to_numpy()[rows], None if tallies is None else tallies[rows])
        for name in names
        for group, rows in groups.items()
    ]


def _is_mostly_numbers(column: pd.Series) -> bool:
    """Numbers with a stray word among them get a row, which names the word."""
    import pandas as pd

    if column.dtype.kind != "O":
        return column.dtype.kind in "iuf"
    cells = column.dropna().iloc[:1000].astype(object)
    return bool(len(cells) and pd.to_numeric(cells, errors="coerce").notna().mean() > 0.5)


def group_rows(keys: list[pd.Series]) -> dict[Any, Any]:
    """The rows of each group, in order of appearance. Rows with a missing key form one too."""
    import pandas as pd

    if not keys:
        return {None: slice(None)}
    frame = pd.DataFrame({index: key.to_numpy() for index, key in enumerate(keys)})
    codes = frame.groupby(list(frame.columns), sort=False, dropna=False).ngroup().to_numpy()
    groups = {}
    for rows in np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1]):
        cells = [key.iloc[rows[:1]].tolist()[0] for key in keys]
        label = tuple("(missing)" if is_missing(cell) else cell for cell in cells)
        groups[label if len(keys) > 1 else label[0]] = rows
    return groups
