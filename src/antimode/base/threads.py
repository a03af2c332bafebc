"""The one place where work is split over threads."""

import os
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from .options import whole_number

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Below about a millisecond of work, starting threads costs more than it saves.
WORTH_THREADS = 1_500_000


def worker_count(workers: int | None) -> int:
    """The number of threads to use; None and -1 mean one per available core."""
    if workers is not None and workers != -1:
        return whole_number("workers", workers, 1)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def chunks(total: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, total)) for start in range(0, total, size)]


def in_order(
    task: Callable[[Item], Outcome], items: Iterable[Item], workers: int | None, cost: float
) -> Generator[Outcome, None, None]:
    """`task` of each item. `cost` is the whole job's, roughly in nanoseconds.

    Closing the generator drops the work not yet begun. The pool lives for this call only, so
    a forked process inherits no dead threads.
    """
    items = list(items)
    count = min(worker_count(workers), len(items))
    if count < 2 or cost < WORTH_THREADS:
        yield from map(task, items)
        return
    pool = ThreadPoolExecutor(count)
    try:
        yield from pool.map(task, items)
    finally:
        pool.shutdown(cancel_futures=True)


def run_all(
    task: Callable[[Item], Outcome], items: Iterable[Item], workers: int | None, cost: float
) -> list[Outcome]:
    return list(in_order(task, items, workers, cost))
