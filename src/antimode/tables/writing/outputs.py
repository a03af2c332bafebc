"""Writing files whole or not at all, and never over the input."""

import os
import signal
import stat
import sys
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from errno import EDQUOT, EFBIG, ENOSPC
from pathlib import Path
from typing import Any

from ...base.errors import InputError
from ...base.wording import listed

ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".jsonl", ".parquet")  # of a table


def check_outputs(
    sources: Collection[str], outputs: dict[str, tuple[Path | None, Collection[str]]]
) -> None:
    """Refuse, before any work, each flag's path if its ending is unknown or it is unsafe."""
    taken: dict[Path, str] = {}
    for flag, (path, endings) in outputs.items():
        if path is None:
            continue
        with _naming_failures(path):
            target = _check_output(flag, path)
        for source in sources:
            with suppress(OSError, ValueError, AttributeError):  # standard input may be closed
                read = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
                if os.path.samestat(read, path.stat()):
                    taken[target] = "the input"
        if target in taken:
            raise InputError(f"{flag} {path} would overwrite {taken[target]}", "pick another name")
        if path.suffix.lower() not in endings:
            raise InputError(
                f"{flag} {path} has an unknown ending", f"use one of {listed(list(endings))}"
            )
        taken[target] = f"the file of {flag}"


def _check_output(flag: str, path: Path) -> Path:
    """The file that `path` leads to. A draft could replace one that is protected, so ask first."""
    target = Path(os.path.realpath(path))
    try:
        mode = target.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        mode = None
    if not target.parent.is_dir() or (mode is not None and not stat.S_ISREG(mode)):
        raise InputError(f"{flag} {path} is no file in an existing folder", "check the path")
    if mode is not None and not (mode & 0o222 and os.access(target, os.W_OK)):
        raise InputError(f"{flag} {path} is write-protected", "pick another name")
    if not os.access(target.parent, os.W_OK | os.X_OK):
        raise InputError(f"{flag} {path} is in a folder that is closed to you", "pick another")
    return target


def refuse_other_sheets(flag: str, path: Path) -> None:
    """A table replaces a whole file, so a workbook would lose all its sheets."""
    from python_calamine import CalamineError, CalamineWorkbook

    if path.suffix.lower() != ".xlsx" or not path.is_file():
        return
    with suppress(CalamineError, OSError), path.open("rb") as file:
        if len(names := CalamineWorkbook.from_filelike(file).sheet_names) > 1:
            raise InputError(
                f"{flag} {path} would replace a workbook, with its sheets "
                f"{listed([repr(name) for name in names])}",
                "pick another name, or add --force",
            )


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A draft beside `path` that takes its place only once it is complete."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{os.urandom(6).hex()}{path.suffix.lower()}")
    with _removed_at_end(draft), _naming_failures(path):
        yield draft
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)


@contextmanager
def _naming_failures(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        remedy = "make room" if error.errno in (ENOSPC, EDQUOT, EFBIG) else "check the path"
        raise InputError(f"cannot write {path!s:.300}: {reason}", remedy) from None


@contextmanager
def _removed_at_end(draft: Path) -> Iterator[None]:
    """Also when the process is told to end, which by default runs no `finally`."""

    def remove() -> None:
        with suppress(OSError):
            draft.unlink()

    def end(number: int, _: Any) -> None:
        remove()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    is_main = threading.current_thread() is threading.main_thread()
    endings = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    endings = [own for own in endings if is_main and signal.getsignal(own) == signal.SIG_DFL]
    try:
        for number in endings:
            signal.signal(number, end)
        yield
    finally:
        remove()
        for number in endings:
            signal.signal(number, signal.SIG_DFL)
