"""What the command says on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from ..base.wording import for_stream, printable

# Seconds of work before progress shows: as a bar, and off a terminal as a line.
BAR_DELAY, LINE_DELAY = 1, 5


def tell(text: str) -> None:
    print(for_stream(printable(text), sys.stderr), file=sys.stderr, flush=True)


@contextmanager
def compilation_notice() -> Iterator[None]:
    """Explain the wait, once, if a kernel has to be compiled."""
    from numba.core import event

    class Notice(event.Listener):
        told = False

        def on_start(self, _: Any) -> None:
            if not self.told:
                self.told = True
                tell("Compiling for this machine. This takes a few seconds on the first run.")

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Notice()):
        yield


@contextmanager
def progress_bar(task: str) -> Iterator[Callable[[int, int], None]]:
    """A bar that appears once work has lasted a second; off a terminal, a line now and then."""
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True)
    row = bar.add_task(task)
    due = time.monotonic() + (BAR_DELAY if bar.console.is_terminal else LINE_DELAY)
    with ExitStack() as stack:

        def advance(done: int, planned: int) -> None:
            nonlocal due
            bar.update(row, completed=done, total=planned)
            if time.monotonic() < due:
                return
            if bar.console.is_terminal:
                stack.enter_context(bar)
                due = float("inf")
            else:
                tell(f"{task}: {done:,} of {planned:,}")
                due = time.monotonic() + 2 * LINE_DELAY

        yield advance
