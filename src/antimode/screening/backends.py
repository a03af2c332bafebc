"""Where the tasks of a screening run: on threads, on joblib's back end, or on Dask."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from ..base.errors import InputError

WORKER_PATIENCE = 10  # seconds


def run_tasks(tasks: Any, workers: int, scheduler: str | None) -> Any:
    from joblib import Parallel

    jobs = -1 if scheduler else workers
    try:
        parallel = Parallel(jobs, prefer="threads", return_as="generator", batch_size=1)
    except ValueError:  # this back end cannot hand results over as they come
        parallel = Parallel(jobs, batch_size=1)
    return parallel(tasks)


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
