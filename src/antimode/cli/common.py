"""What the three commands share: opening the table, and delivering results."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from ..base.errors import InputError
from ..base.options import level, one_of
from ..examples import example_path
from ..tables.formats import read_table
from ..tables.labelled import ENDINGS
from ..tables.outputs import check_outputs, whole_file
from ..tables.reading import Reading
from ..tables.table import Table
from .messages import about, tell

if TYPE_CHECKING:
    from ..report.plots import Subject

JSON_FORMAT = 1
DETECTORS = ("kernel", "min_height", "support", "ripple", "outliers", "min_length", "min_fraction")


def pick(given: SimpleNamespace, *names: str) -> dict[str, Any]:
    return {name: getattr(given, name) for name in names}


def open_table(given: SimpleNamespace) -> Table:
    if (given.file is None) == (given.example is None):
        raise InputError("give either a FILE (- for standard input) or --example faithful.")
    source = given.file if given.example is None else str(example_path(given.example))
    level(given.alpha)
    check_outputs(
        source,
        {
            "--labels": (getattr(given, "labels", None), ENDINGS),
            "--plot": (given.plot, (".png", ".svg", ".pdf")),
            "--report": (given.report, (".html", ".htm")),
        },
    )
    settings = {item.name: getattr(given, item.name, None) for item in fields(Reading)}
    for name, choices in (("decimal", (".", ",")), ("dates", ("dmy", "mdy", "serial"))):
        if settings[name] is not None:
            one_of(name, settings[name], choices)
    repeated = {name: tuple(settings[name] or ()) for name in ("missing", "skip_rows")}
    table = read_table(source, Reading(**(settings | repeated)))  # type: ignore[arg-type]
    for note in table.notes:
        tell(f"Note: {note}")
    return table


@contextmanager
def naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(about(str(error), name)) from None


def print_json(results: list[dict[str, Any]]) -> None:
    print(json.dumps({"format": JSON_FORMAT, "results": results}, allow_nan=False, indent=1))


def save_pictures(given: SimpleNamespace, table: Table, subjects: "list[Subject]") -> None:
    """The first subject goes into the picture, and all of them into the report."""
    if given.plot:
        with whole_file(given.plot) as draft:
            subjects[0].save(draft, draft.suffix[1:])
        tell(f"Saved {given.plot}")
    if given.report:
        from ..report.page import page

        title = given.example or ("Standard input" if given.file == "-" else Path(given.file).name)
        with whole_file(given.report) as draft:
            draft.write_text(page(title, subjects, table.notes), encoding="utf-8")
        tell(f"Saved {given.report}")
