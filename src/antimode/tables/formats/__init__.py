"""One file for each format, with `matches(source)`, its signature, and `read(source)`, its reader.

A new one joins a list below. The first that matches reads the file.
"""

from dataclasses import replace
from pathlib import Path

from ...base.errors import InputError
from ...base.wording import counted
from ..layout.reshaping import reshaped
from ..reading import Reading
from ..sources import Source
from ..table import Table
from . import (
    criterion,
    cytometry,
    delimited,
    gamma_spectra,
    go_benchmarks,
    google_text,
    hdr_histograms,
    jcamp,
    json_documents,
    logs,
    numpy_arrays,
    parquet,
    prometheus,
    tracer_histograms,
    workbooks,
)
from .long_tables import with_samples_apart

BINARY_FORMATS = (workbooks, numpy_arrays, parquet, cytometry)
HISTOGRAMS = (prometheus, hdr_histograms, tracer_histograms)
TOOL_FORMATS = (*HISTOGRAMS, google_text, go_benchmarks, criterion, logs)
TEXT_FORMATS = (json_documents, jcamp, gamma_spectra, *TOOL_FORMATS, delimited)


def read_table(
    path: str, reading: Reading, asked: tuple[str, ...] = (), tested: tuple[str, ...] = ()
) -> Table:
    """Read any supported file, or standard input for "-".

    `asked` has all columns that the user named, and `tested` those of them that are to be tested.
    """
    try:
        table = _read(Source.at(path, reading, asked))
    except InputError as error:
        if path == "-" or path in error.cause:
            raise
        raise InputError(f"{Path(path).name}: {error.cause}", error.remedy) from None
    if inner := table.inner_empty_rows():
        table.notes.append(f"{counted(len(inner), 'empty row')} skipped, from row {inner[0]}.")
    return reshaped(with_samples_apart(table, asked, tested))


def _read(source: Source, *, is_unzipped: bool = False) -> Table:
    for kind in BINARY_FORMATS if source.archive else BINARY_FORMATS + TEXT_FORMATS:
        if kind.matches(source):
            table = kind.read(source)
            if kind in BINARY_FORMATS or not source.decoded.doubtful:
                return table
            return replace(table, origin=replace(table.origin, encoding=source.decoded.doubtful))
    if is_unzipped:
        raise InputError("the zip file holds another zip file", "unpack it first")
    return _read(source.unzipped(), is_unzipped=True)
