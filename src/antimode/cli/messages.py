"""What the command says on standard error."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from errno import EBADF, EDQUOT, EFBIG, ENOSPC, EPIPE
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.messages import COMMAND, worded
from ..base.wording import for_stream, printable

PACKAGE = Path(__file__).parents[1]


def tell(text: str) -> None:
    print(for_stream(printable(text), sys.stderr), file=sys.stderr, flush=True)


def report_failure(error: Exception) -> int:
    """Returns the exit code: 2 for what the user can mend, and 1 for a fault of our own."""
    if isinstance(error, InputError):
        code, text = 2, worded(error.message, COMMAND)
    elif isinstance(error, MemoryError):
        code, text = 2, "out of memory; use less data."
    elif isinstance(error, OSError) and error.errno in (EPIPE, ENOSPC, EDQUOT, EFBIG, EBADF):
        # Python would try once more at its exit, and print that failure.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno == EPIPE:  # a reader such as `head` has had enough
            return 1
        code, text = 2, f"cannot write the answer: {error.strerror}; send it elsewhere."
    else:
        frames = traceback.extract_tb(error.__traceback__)
        own = [frame for frame in frames if Path(frame.filename).is_relative_to(PACKAGE)][-1]
        place = f"{Path(own.filename).relative_to(PACKAGE)}, line {own.lineno}"
        code, text = (
            1,
            f"antimode failed, through no fault of your data: {error!r:.200} in {place}.",
        )
    with suppress(OSError):
        tell(f"Error: {text}")
    return code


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
