"""Parquet."""

import io
from contextlib import suppress
from typing import Any

import pandas as pd

from ...base.errors import InputError
from ...base.roles import Roles
from ..layout.assembly import table_from_frame
from ..reading import MOST_BYTES, check_limit, damage
from ..sources import Source
from ..table import Table

UNNAMED = "__index_level_"  # as pandas stores an index with no name


def matches(source: Source) -> bool:
    return source.data.startswith(b"PAR1") and b"\0" in source.data


def read(source: Source) -> Table:
    source.refuse_sheet()
    try:
        from pyarrow import ArrowException, parquet
    except ImportError:
        raise InputError("reading Parquet needs pyarrow", "run pip install pyarrow") from None
    with damage("Parquet file", ArrowException, OSError, ValueError):
        file = parquet.ParquetFile(io.BytesIO(source.data))
        about = file.metadata
        size = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        check_limit(max(size, 8 * about.num_rows * about.num_columns), MOST_BYTES, "unpacked bytes")
        stored = file.read()
    names, columns = stored.column_names, [*map(_as_series, stored.columns)]
    span = _range_index(stored)
    if span is not None:
        names, columns = [*names, str(span.name or UNNAMED)], [*columns, pd.Series(span)]
    index = [place for place, name in enumerate(names) if name.startswith(UNNAMED)]
    for place in index:
        names[place] = "index"
        while names.count(names[place]) > 1:
            names[place] += "_"
    frame = pd.DataFrame(dict(enumerate(columns)), copy=False).set_axis(names, axis=1)
    ids = {*index, len(names) - 1} if span is not None else index
    roles = Roles(aside=tuple(names[place] for place in ids))
    return table_from_frame(frame, source, index=index, roles=roles)


def _range_index(stored: Any) -> pd.RangeIndex | None:
    """Pandas keeps ids such as 500 to 999 in its metadata only. Plain row numbers are no ids."""
    with suppress(ValueError, LookupError, TypeError):  # other writers have none
        (own,) = stored.schema.pandas_metadata["index_columns"]
        span = pd.RangeIndex(own["start"], own["stop"], own["step"], name=own["name"])
        if len(span) == len(stored) and (span.name or span.start or span.step != 1):
            return span
    return None


def _as_series(cells: Any) -> pd.Series:
    """A type that Python lacks must not stop the other columns from being read."""
    import pyarrow as pa

    if pa.types.is_time64(cells.type):
        cells = cells.cast(pa.time64("us"), safe=False)
    try:
        return cells.to_pandas(integer_object_nulls=True).rename(None)
    except (pa.ArrowException, ValueError, OverflowError):
        return pd.Series(pd.arrays.ArrowExtensionArray(cells))
