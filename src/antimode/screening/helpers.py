"""Helper processes for a long screening, since threads take turns at all but compiled code.

A thread that finds a helper idle hands it its task and waits. Otherwise, or if anything goes wrong,
it does the task itself. So nothing waits for a helper to start, and none needs to exist.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, cast

MOST_HELPERS = 7  # each takes about 200 MB
# Seconds of work that must remain for the first helper, and for each further one.
WORTH_ONE, WORTH_MORE = 0.5, 2.0
MOST_TRAFFIC = 2e7  # bytes for each second of work; larger samples are mostly compiled work anyway
PATIENCE = 30  # seconds for which an idle helper waits for another screening
_PROGRAM = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import serve; serve()"
)


class Helper:
    """One process, which answers each pickled task with its pickled outcome."""

    def __init__(self) -> None:
        # In a session of its own, so that Ctrl-C reaches only its owner.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
        )
        self._send(pickle.dumps(sys.path))

    def ask(self, task: bytes) -> Any:
        self._send(task)
        return pickle.loads(pickle.load(cast(IO[bytes], self._process.stdout)))

    def _send(self, message: bytes) -> None:
        pipe = cast(IO[bytes], self._process.stdin)
        pipe.write(message)
        pipe.flush()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def stop(self) -> None:
        self._process.kill()
        with suppress(OSError, ValueError), self._process:
            pass


class Crew:
    """The helpers of this process. They outlast a screening, so that the next finds them warm."""

    def __init__(self) -> None:
        self.helpers: set[Helper] = set()
        self.idle: deque[Helper] = deque()
        self._hiring = threading.Lock()

    def hire(self, wanted: int, trial: bytes) -> None:
        """Up to so many in all. Each first does the `trial` task, to load what it needs."""
        with self._hiring, suppress(OSError):
            for helper in [helper for helper in self.helpers.copy() if not helper.is_alive]:
                self.dismiss(helper)
            while len(self.helpers) < wanted:
                self.helpers.add(helper := Helper())
                threading.Thread(target=self.ask, args=(helper, trial), daemon=True).start()

    def ask(self, helper: Helper, task: bytes) -> Any:
        """None if the helper fails."""
        try:
            outcome = helper.ask(task)
        except Exception:
            return self.dismiss(helper)
        self.idle.append(helper)
        return outcome

    def dismiss(self, helper: Helper) -> None:
        self.helpers.discard(helper)
        helper.stop()

    def dismiss_all(self) -> None:
        for helper in self.helpers.copy():
            self.dismiss(helper)


CREW = Crew()
atexit.register(CREW.dismiss_all)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=CREW.__init__)  # type: ignore[misc]


class Sharing:
    """So many tasks of about one length, for so many threads. No task may give None."""

    def __init__(self, n_tasks: int, workers: int) -> None:
        self._left, self._most = n_tasks, min(workers - 1, MOST_HELPERS)
        # The first tasks of a process take longer, since they load or compile the kernels.
        self._judged_from = n_tasks - (0 if CREW.idle else workers)
        self._seats, self._is_judged = threading.Semaphore(0), threading.Lock()

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        is_typical = self._left <= self._judged_from
        self._left -= 1
        if (outcome := self._from_helper(function, arguments)) is not None:
            return outcome
        start = time.perf_counter()
        outcome = function(*arguments)
        seconds = time.perf_counter() - start
        is_worth = is_typical and seconds * self._left > WORTH_ONE
        if is_worth and self._is_judged.acquire(blocking=False):
            task = _packed(function, arguments)
            if task and len(task) < MOST_TRAFFIC * seconds:
                wanted = min(self._most, 1 + int(seconds * self._left / WORTH_MORE))
                CREW.hire(wanted, task)
                self._seats.release(wanted)
        return outcome

    def _from_helper(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        if not (CREW.idle and self._seats.acquire(blocking=False)):
            return None
        try:
            task = _packed(function, arguments)
            return task and CREW.ask(CREW.idle.pop(), task)
        except IndexError:  # another thread was quicker
            return None
        finally:
            self._seats.release()


def _packed(function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes | None:
    try:
        return pickle.dumps((function, arguments))
    except Exception:  # such as a column that is named by a local class
        return None


def serve() -> None:
    """What a helper does, until its owner ends or has nothing for it."""
    tasks, outcomes, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    while True:
        leaving = threading.Timer(PATIENCE, os._exit, [0])
        leaving.daemon = True
        leaving.start()
        function, arguments = pickle.load(tasks)
        leaving.cancel()
        # Packed twice, so that the owner reads it whole and does not wait on the pipe bit by bit.
        pickle.dump(pickle.dumps(function(*arguments)), outcomes)
        outcomes.flush()
