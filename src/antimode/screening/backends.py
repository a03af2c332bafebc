"""Where the tasks of a screening run: on threads with helpers, on joblib's back end, or on Dask."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from multiprocessing import parent_process
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from .helpers import Sharing

WORKER_PATIENCE = 10  # seconds


def run_tasks(
    function: Callable[..., Any], tasks: list[tuple[Any, ...]], workers: int, scheduler: str | None
) -> Any:
    """The function's outcome for each task's arguments, in order."""
    from joblib import Parallel, cpu_count, delayed

    jobs = -1 if scheduler else workers
    try:
        parallel = Parallel(jobs, prefer="threads", return_as="generator", batch_size=1)
    except ValueError:  # this back end cannot hand results over as they come
        parallel = Parallel(jobs, batch_size=1)
    if len(tasks) > workers > 1 and _may_have_helpers() and (cores := cpu_count()) > 1:
        function = partial(Sharing(len(tasks), min(workers, cores)).run, function)
    return parallel(delayed(function)(*task) for task in tasks)


def _may_have_helpers() -> bool:
    """Not if the user has chosen a back end, or runs us in processes, or Python is embedded."""
    from joblib.parallel import get_active_backend

    default, preferred = (get_active_backend(prefer=way)[0] for way in (None, "threads"))
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return type(default) is not type(preferred) and is_python and parent_process() is None


@contextmanager
def dask_backend(scheduler: str | None) -> Iterator[None]:
    """Make a scheduler, if there is one, the back end of joblib."""
    with ExitStack() as stack:
        if scheduler is not None:
            try:
                from distributed import Client
            except ImportError:
                raise InputError(
                    "a scheduler needs Dask", "install antimode's dask extra"
                ) from None
            try:
                client = stack.enter_context(Client(scheduler, timeout=10))
            except (OSError, ValueError):
                raise InputError(
                    f"no Dask scheduler answers at {scheduler!r}", "check the address"
                ) from None
            _await_worker(client, scheduler)
            from joblib import parallel_config

            stack.enter_context(parallel_config(backend="dask"))
        yield


def _await_worker(client: Any, scheduler: str) -> None:
    """By a task, since a cluster that adapts starts its workers only when it has one."""
    if client.nthreads():
        return
    try:
        client.submit(int).result(timeout=WORKER_PATIENCE)
    except TimeoutError:
        raise InputError(
            f"the Dask scheduler at {scheduler!r} has had no worker for {WORKER_PATIENCE:g} s",
            f"start one with `dask worker {scheduler}`, or leave the scheduler out",
        ) from None
