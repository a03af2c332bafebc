"""Screenings in which the order of the rows matters: of signals and of sequences."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from inspect import signature
from numbers import Integral
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ..base.arrays import as_floats
from ..base.columns import Column, as_column, as_times, is_time_index
from ..base.errors import InputError, InputTypeError, bad_data
from ..base.messages import Option
from ..base.options import switch
from ..base.pvalues import Resampling
from ..base.roles import Roles
from ..base.seeds import Seed, draw_key
from ..base.wording import listed
from .engine import Effort, screen_jobs
from .jobs import Job, Plan, Question, plan_of, reason_for
from .results import Found, Record, ScreenedRow, ScreenedRows

Analyze = Callable[[Job], Any]  # its result has an `overall_pvalue`
MOST_NOTES = 3  # of single series, beside those that several share


class _Judged(NamedTuple):
    """No number of replicates bounds such a p-value, so the engine never asks for more."""

    analysis: Any
    pvalue: float
    n_resamples: None = None


@dataclass(frozen=True)
class SeriesScreening(ScreenedRows[ScreenedRow[Found]]):
    _FINDING: ClassVar[str]  # what a finding has, in words
    _NOTHING: ClassVar[str]
    _PER_TASK: ClassVar[int]

    @classmethod
    def _of(
        cls, plan: Plan, analyze: Analyze, alpha: float, effort: Effort, settings: Collection[str]
    ) -> Self:
        """A fault of one of the `settings` that leaves nothing to test is the caller's own."""
        outcomes = screen_jobs(plan.jobs, partial(_judge, analyze), alpha, effort, cls._PER_TASK)
        if all(outcome.argument in settings for outcome in outcomes):
            raise InputError(outcomes[0].error)
        rows = [
            ScreenedRow(
                job.column,
                job.group,
                own.qvalue,
                own.result and own.result[0],
                own.error,
                plan.by,
                at,
            )
            for at, (job, own) in enumerate(zip(plan.jobs, outcomes, strict=True))
        ]
        return cls(alpha, tuple(sorted(rows, key=lambda row: _pvalue(row.analysis, np.inf))))

    @property
    def summary(self) -> str:
        tested = sum(row.analysis is not None for row in self.rows)
        if not (found := [self._title(row) for row in self.findings]):
            return f"{self._NOTHING} in any of {tested:,} series.{self._untested}"
        return (
            f"{len(found):,} of {tested:,} series {'has' if len(found) == 1 else 'have'} "
            f"{self._FINDING} (q ≤ {self.alpha:g}): {listed(found, 5)}.{self._untested}"
        )

    @property
    def notes(self) -> list[str]:
        """What bears on several series, said once. Each has its own notes too."""
        tested = [row for row in self.rows if row.analysis]
        owners = defaultdict(list)
        for row in tested:
            for note in self._notes_of(row):
                owners[note].append(self._title(row))
        widest = sorted(owners.items(), key=lambda item: -len(item[1]))
        notes = [
            note if len(names) == len(tested) else f"{listed(names, 3)}: {note}"
            for note, names in widest[:MOST_NOTES]
        ]
        if others := dict.fromkeys(name for _, names in widest[MOST_NOTES:] for name in names):
            notes.append(f"There are more notes on {listed([*others], 3)}.")
        alone = [
            self._title(row)
            for row in tested
            if not self._is_finding(row) and self._passes_alone(row)
        ]
        if alone:
            notes.append(
                f"Not counted: {listed(alone, 3)} would pass alone, but among {len(tested):,} "
                "series chance may do as much."
            )
        return notes

    def _notes_of(self, row: ScreenedRow[Found]) -> Iterable[str]:
        return getattr(row.analysis, "notes", ())

    def _passes_alone(self, row: ScreenedRow[Found]) -> bool:
        return any(True for _ in self._own_features(row.analysis)) or (
            _pvalue(row.analysis, 1) <= self.alpha
        )

    def _own_features(self, found: Any) -> Iterable[Record]:
        raise NotImplementedError

    def _features(self, row: ScreenedRow[Found]) -> Iterable[Record]:
        """A lone series has no q-value to pass."""
        is_shown = row.qvalue is None or self._is_finding(row)
        return self._own_features(row.analysis) if is_shown else ()

    def _facts(self, found: Any) -> Record:
        """What `to_frame` says of a series, or with None of one that failed."""
        raise NotImplementedError

    def records(self) -> list[dict[str, Any]]:
        return [
            row._with_keys(
                {
                    "column": row.column,
                    "group": row.group,
                    "n": getattr(row.analysis, "n", np.nan),
                    "pvalue": _pvalue(row.analysis, np.nan),
                    "qvalue": np.nan if row.qvalue is None else row.qvalue,
                    **self._facts(row.analysis),
                    "error": row.error,
                }
            )
            for row in self.rows
        ]


def _pvalue(analysis: Any, otherwise: float) -> float:
    return getattr(analysis, "overall_pvalue", otherwise)


def _judge(analyze: Analyze, job: Job, resampling: Resampling) -> _Judged:
    found = analyze(job)
    return _Judged(found, found.overall_pvalue)


def analyzing(function: Callable[..., Any], rng: Seed, settings: Mapping[str, Any]) -> Analyze:
    """With a whole number as the seed, each series gets the answer that it would get alone."""
    if unknown := [name for name in settings if name not in signature(function).parameters]:
        raise InputTypeError(f"{unknown[0]} is no option of {function.__name__}", "check its name")
    key = draw_key(rng)
    return partial(
        _analyze, function, {**settings, "rng": rng if isinstance(rng, Integral) else key}
    )


def _analyze(function: Callable[..., Any], settings: Mapping[str, Any], job: Job) -> Any:
    return function(job.values, **settings, **job.beside)


def plan_series(table: Any, question: Question, columns: Any, x: Any, by: Any, sort: bool) -> Plan:
    """`x` is a column's name, or an array with a place for each row, or else any time index."""
    told = Roles.of(table)
    x = told.x if x is None else x
    if x is None and is_time_index(index := getattr(table, "index", None)):
        x = index
    if switch("sort", sort) and x is None:
        raise InputError(Option("sort") + " has nothing to sort by", "name a column as x")
    is_named = isinstance(x, Hashable) and not isinstance(x, range)
    plan = plan_of(table, question, columns, by, x=x if is_named else None)
    jobs = plan.jobs
    for job in jobs:
        told.refuse_unordered(job.column)
    if not is_named:
        places = as_column(x, "x")
        n_rows = sum(len(job.values) for job in jobs if job.column is jobs[0].column)
        if len(places) != n_rows:
            fault = f"has {len(places)} entries and the table has {n_rows} rows"
            raise bad_data("x", fault, "give one for each row, or a column's name")
        jobs = [replace(job, beside={"x": places.take(job.rows)}) for job in jobs]
    return plan._replace(jobs=[_in_order(job, sort) for job in jobs])


def _in_order(job: Job, sort: bool) -> Job:
    """Sorted if asked, and ending at its last value, since series may differ in length."""
    try:
        rows = _sorted_rows(job.beside["x"]) if sort else slice(None)
        values = job.values.take(rows)
        kept = slice(filled_length(values.missing))
    except Exception as problem:
        return replace(job, error=job.error or reason_for(problem))
    beside = {role: cells.take(rows).take(kept) for role, cells in job.beside.items()}
    return replace(job, values=values.take(kept), beside=beside)


def _sorted_rows(x: Column) -> Any:
    """Rows with equal places keep their order, and those with none go last."""
    return np.argsort((as_times(x) or as_floats(x, "x"))[0], kind="stable")


def filled_length(missing: Any) -> int:
    """Up to the last value that is not missing; all, if there is none."""
    return len(missing) - int(missing[::-1].argmin())
