"""The progress of long work, on standard error."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from .messages import tell

# Seconds of work before progress shows: as a bar, and off a terminal as a line.
BAR_DELAY, LINE_DELAY = 1, 5
TICK = 0.5


class _Display:
    def __init__(self, task: str, stack: ExitStack) -> None:
        self._task, self._stack, self._lock = task, stack, threading.Lock()
        self._is_terminal, self._start = sys.stderr.isatty(), time.monotonic()
        self._due = self._start + (BAR_DELAY if self._is_terminal else LINE_DELAY)
        self._done, self._planned = 0, 0
        self._bar: Any = None

    def advance(self, done: int, planned: int) -> None:
        self._done, self._planned = done, planned
        self.show()

    def show(self) -> None:
        with self._lock:
            if (now := time.monotonic()) < self._due:
                return
            if self._is_terminal:
                bar = self._bar = self._bar or self._stack.enter_context(_bar_for(self._task))
                bar.update(bar.task_ids[0], completed=self._done, total=self._planned or None)
                return
            count = f"{self._done:,} of {self._planned:,}"
            tell(f"{self._task}: {count if self._planned else f'{now - self._start:.0f} s so far'}")
            self._due = now + 2 * LINE_DELAY


def _bar_for(task: str) -> Any:
    from rich.console import Console
    from rich.progress import Progress, TimeElapsedColumn

    columns = *Progress.get_default_columns(), TimeElapsedColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task(task, total=None)
    return bar


@contextmanager
def progress_bar(task: str) -> Iterator[Callable[[int, int], None]]:
    """A bar that appears once work has lasted a second; off a terminal, a line now and then.

    Work that cannot count its steps shows its time.
    """
    with ExitStack() as stack:
        display, is_over = _Display(task, stack), threading.Event()

        def tick() -> None:
            while not is_over.wait(TICK):
                with suppress(OSError):  # standard error is closed, which must not stop the work
                    display.show()

        (ticker := threading.Thread(target=tick, daemon=True)).start()
        try:
            yield display.advance
        finally:
            is_over.set()
            ticker.join()
