"""Writing files whole or not at all, and never over the input."""

import os
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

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
        for source in sources:
            with suppress(OSError, ValueError):
                read = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
                if os.path.samestat(read, path.stat()):
                    taken[path.resolve()] = "the input"
        if path.resolve() in taken:
            raise InputError(
                f"{flag} {path} would overwrite {taken[path.resolve()]}", "pick another name"
            )
        if path.suffix.lower() not in endings:
            raise InputError(
                f"{flag} {path} has an unknown ending", f"use one of {listed(list(endings))}"
            )
        if not path.parent.is_dir() or (path.exists() and not path.is_file()):
            raise InputError(f"{flag} {path} is no file in an existing folder", "check the path")
        taken[path.resolve()] = f"the file of {flag}"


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
    target = path.resolve()
    draft = target.with_name(f".{os.urandom(6).hex()}{path.suffix.lower()}")
    try:
        yield draft
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {error.strerror or error}", "check the path"
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
