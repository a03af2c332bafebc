"""One file for each format, with `matches(source)`, its signature, and `read(source)`, its reader.

A new one joins a list below. The first that matches reads the file.
"""

from ...base.errors import InputError
from ...base.wording import counted
from ..reading import Reading
from ..sources import Source
from ..table import Table
from . import delimited, json_documents, numpy_arrays, parquet, workbooks

BINARY_FORMATS = (workbooks, numpy_arrays, parquet)
TEXT_FORMATS = (json_documents, delimited)


def read_table(path: str, reading: Reading) -> Table:
    """Read any supported file, or standard input for "-"."""
    table = _read(Source.at(path, reading))
    if inner := table.inner_empty_rows():
        table.notes.append(f"{counted(len(inner), 'empty row')} skipped, from row {inner[0]}.")
    return table


def _read(source: Source, *, is_unzipped: bool = False) -> Table:
    for kind in BINARY_FORMATS if source.archive else BINARY_FORMATS + TEXT_FORMATS:
        if kind.matches(source):
            return kind.read(source)
    if is_unzipped:
        raise InputError("the zip file holds another zip file", "unpack it first")
    return _read(source.unzipped(), is_unzipped=True)
