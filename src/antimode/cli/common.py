"""What the three commands share: opening the table, and delivering results."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..base.errors import InputError
from ..base.messages import COMMAND, Terms
from ..base.options import level
from ..base.results import JSON_FORMAT, notes_in
from ..examples import example_path
from ..screening.results import ScreenedRows
from ..tables.formats import read_table
from ..tables.table import Table
from ..tables.writing.outputs import ENDINGS, check_outputs, refuse_other_sheets, whole_file
from .messages import tell
from .options import CommonOptions
from .progress import progress_bar
from .provenance import command_line, record_of

if TYPE_CHECKING:
    from ..report.plots import Subject

PICTURES, PAGES = (".png", ".svg", ".pdf"), (".html", ".htm")
REPORTED = 20  # findings of a long screening that get a picture in its report


@contextmanager
def open_table(
    options: CommonOptions, labels: Path | None = None, also_read: Path | None = None
) -> Iterator[Table]:
    """The table, for reading its columns. What was assumed meanwhile is told at the end."""
    if (options.file is None) == (options.example is None):
        raise InputError(
            "one input is needed", "give either a FILE (- for standard input) or --example faithful"
        )
    source = str(options.file if options.example is None else example_path(options.example))
    level(options.alpha)
    if options.prints_table and options.as_json:
        raise InputError("--table - and --json would both print", "give --table a file's name")
    tables = {"--labels": labels, "--table": None if options.prints_table else options.table}
    outputs: dict[str, Any] = {flag: (path, ENDINGS) for flag, path in tables.items()}
    outputs |= {"--plot": (options.plot, PICTURES), "--report": (options.report, PAGES)}
    check_outputs([source, str(also_read or source)], outputs)
    for flag, path in tables.items():
        if path and not options.force:
            refuse_other_sheets(flag, path)
    # Standard input may well be waiting for another program, or for the user.
    with nullcontext() if source == "-" else progress_bar("Reading"):
        table = read_table(source, options.reading, options.named_columns, options.tested_columns)
    try:
        yield table
    finally:
        for note in table.notes:
            tell(f"Note: {note}")


@contextmanager
def told_in(terms: Terms) -> Iterator[None]:
    """Word any error with the names of the file's columns and the numbers of its rows."""
    try:
        yield
    except InputError as error:
        raise InputError(error.message.worded(terms)) from None


def print_json(results: list[dict[str, Any]], options: CommonOptions, **more: Any) -> None:
    document = {"format": JSON_FORMAT, **record_of(options), "results": results, **more}
    print(json.dumps(document, allow_nan=False, indent=1))


def deliver_table(options: CommonOptions, screening: ScreenedRows[Any]) -> None:
    """To a file, or to standard output. The answer and its notes then go to standard error."""
    from ..tables.writing.findings import print_findings, write_findings

    findings = screening.to_table()
    if options.table and not options.prints_table:
        write_findings(findings, options.table)
        tell(f"Saved {options.table}")
        return
    first, is_alone = screening[0], screening[0].qvalue is None
    answer = first.analysis if is_alone else screening
    tell(f"{first.name}: {answer.summary}" if is_alone else answer.summary)
    for note in notes_in(answer, COMMAND):
        tell(f"Note: {note}")
    for row in (row for row in screening if row.error):
        tell(f"Not tested: {row.name}: {row.error}")
    print_findings(findings)


def save_pictures(
    options: CommonOptions, table: Table, subjects: "list[Subject]", pictured: int = 0
) -> None:
    """One subject goes into the picture, and all of them into the report."""
    if options.plot:
        with progress_bar("Drawing"), whole_file(options.plot) as draft:
            subjects[pictured].save(draft, draft.suffix[1:])
        tell(f"Saved {options.plot}")
    if options.report:
        from ..report.page import page

        source = "Standard input" if options.file == "-" else Path(str(options.file)).name
        with progress_bar("Drawing") as advance:
            title, command = options.example or source, command_line(options)
            text = page(title, subjects, table.notes, command, advance)
        with whole_file(options.report) as draft:
            draft.write_text(text, encoding="utf-8")
        tell(f"Saved {options.report}")
    if undrawable := [text for subject in subjects for text in subject.undrawable]:
        from ..report.lettering import warning_about

        tell(f"Warning: {warning_about(undrawable)}")
