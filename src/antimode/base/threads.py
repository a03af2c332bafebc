"""The one place where work is split over threads."""

import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from .options import whole_number

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Below about a millisecond of work, starting threads costs more than it saves.
WORTH_THREADS = 1_500_000


def worker_count(workers: int | None) -> int:
    """The number of threads to use. -1 means one per core, and so does None by default."""
    if workers is not None and workers != -1:
        return whole_number("workers", workers, 1)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    jobs = (_configured_jobs() if workers is None else None) or -1
    return jobs if jobs > 0 else max(1, (cores or 1) + 1 + jobs)


def _configured_jobs() -> int | None:
    """The `n_jobs` of an enclosing `joblib.parallel_config`, without importing joblib."""
    active = getattr(sys.modules.get("joblib.parallel"), "get_active_backend", None)
    return active(prefer=None, require=None)[1] if active else None


def chunks(total: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, total)) for start in range(0, total, size)]


def in_order(
    task: Callable[[Item], Outcome], items: Sequence[Item], workers: int | None, cost: float
) -> Generator[Outcome, None, None]:
    """`task` of each item. `cost` is the whole job's, roughly in nanoseconds.

    Closing the generator drops the work not yet begun. The pool lives for this call only, so
    a forked process inherits no dead threads.
    """
    count = min(worker_count(workers), len(items))
    if count < 2 or cost < WORTH_THREADS:
        yield from map(task, items)
        return
    pool = ThreadPoolExecutor(count)
    try:
        # A short queue, since a caller may stop long before the last of very many items.
        begun: deque[Future[Outcome]] = deque()
        for item in items:
            begun.append(pool.submit(task, item))
            if len(begun) > 8 * count:
                yield begun.popleft().result()
        while begun:
            yield begun.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def run_all(
    task: Callable[[Item], Outcome], items: Iterable[Item], workers: int | None, cost: float
) -> list[Outcome]:
    return list(in_order(task, list(items), workers, cost))
