"""Parquet."""

import io

from ...base.errors import InputError
from ..layout.assembly import table_from_frame
from ..reading import MOST_BYTES, check_limit, damage
from ..sources import Source
from ..table import Table


def matches(source: Source) -> bool:
    return source.data.startswith(b"PAR1") and b"\0" in source.data


def read(source: Source) -> Table:
    source.refuse_sheet()
    try:
        from pyarrow import parquet
    except ImportError:
        raise InputError("reading Parquet needs pyarrow", "run pip install pyarrow") from None
    with damage("Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(source.data))
        about = file.metadata
        stored = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        check_limit(
            max(stored, 8 * about.num_rows * about.num_columns), MOST_BYTES, "unpacked bytes"
        )
        frame = file.read().to_pandas(ignore_metadata=True, integer_object_nulls=True)
    frame = frame.drop(columns=[name for name in frame if name.startswith("__index_level_")])
    return table_from_frame(frame, source)
