"""Many tests, with more replicates where they could matter, and Benjamini–Hochberg q-values."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..base.messages import PYTHON, Terms, worded
from ..base.options import MOST_RESAMPLES, level
from ..base.pvalues import Resampling, qvalues_of
from ..base.threads import chunks, worker_count
from .backends import dask_backend, run_tasks
from .jobs import Job, reason_for

# Replicates that must reach a sample's score before its p-value is settled, to about a fifth.
ENOUGH = 25
Progress = Callable[[int, int], None]
Test = Callable[[Job, Resampling], Any]  # its result has a `pvalue` and its `n_resamples`


class Effort(NamedTuple):
    """How a screening is run, and in which terms each job's failure is told."""

    resampling: Resampling
    scheduler: str | None
    progress: Progress | None
    terms_of: Callable[[Job], Terms] = lambda job: PYTHON

    @classmethod
    def without_replicates(cls, workers: int | None, *rest: Any) -> "Effort":
        """For a test that draws its own, if it needs any."""
        return cls(Resampling(1, 0, workers), *rest)


@dataclass
class Outcome:
    """A job's `result` and its q-value, or else the reason why it has none."""

    result: Any = None
    error: Any = None
    qvalue: float | None = None
    argument: str | None = None  # that was at fault


def screen_jobs(
    jobs: list[Job],
    test: Test,
    alpha: float,
    effort: Effort,
    most_per_task: int = 16,
    most_resamples: int = MOST_RESAMPLES,
) -> list[Outcome]:
    """Quick jobs go several to a task. Slow ones should not, or their progress would stall.

    No job gets over `most_resamples` replicates, unless the `effort` asks for more.
    """
    resampling, scheduler, progress, terms_of = effort
    workers, alpha = worker_count(resampling.workers), level(alpha, MOST_RESAMPLES)
    size, enough = max(resampling.n_resamples, math.ceil(1 / alpha)), None
    outcomes, pending, done = [Outcome() for _ in jobs], list(range(len(jobs))), 0
    with dask_backend(scheduler):
        while pending:
            # One key for all jobs: a result then depends on neither its place nor its company.
            threads = max(1, workers // len(pending)) if enough else 1
            draws = Resampling(size, resampling.key, threads, enough)
            per_task = max(1, min(most_per_task, len(pending) // (4 * workers), 16_000 // size))
            parts = [pending[part] for part in chunks(len(pending), per_task)]
            tasks = [([jobs[i] for i in part], test, draws) for part in parts]
            planned = done + len(pending)
            for part, found in zip(
                parts, run_tasks(_attempt, tasks, workers, scheduler), strict=True
            ):
                for index, outcome in zip(part, found, strict=True):
                    outcome.error = outcome.error and worded(outcome.error, terms_of(jobs[index]))
                    outcomes[index] = outcome
                done += len(part)
                if progress:
                    progress(done, planned)
            tested = {i: o.result for i, o in enumerate(outcomes) if o.error is None}
            qvalues = qvalues_of([result.pvalue for result in tested.values()])
            # With so many, a lone finding passes even if a replicate or two reach its score.
            needed, pending = min(math.ceil(3 * len(tested) / alpha), most_resamples), []
            for (index, result), qvalue in zip(tested.items(), qvalues, strict=True):
                outcomes[index].qvalue = qvalue
                # A p-value near the least possible may be far smaller, so it gets more replicates.
                is_coarse = result.n_resamples is not None and result.pvalue * (size + 1) < 3.5
                pending += [index] if size < needed and is_coarse and qvalue > alpha / 2 else []
            size, enough = min(4 * size + 3, needed), ENOUGH
    return outcomes


def _attempt(jobs: list[Job], test: Test, resampling: Resampling) -> list[Outcome]:
    outcomes = []
    for job in jobs:
        try:
            outcomes.append(Outcome(None if job.error else test(job, resampling), job.error))
        except Exception as problem:
            outcomes.append(
                Outcome(error=reason_for(problem), argument=getattr(problem, "argument", None))
            )
    return outcomes
