"""Parquet, .npy and .npz."""

import io
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.wording import listed
from ..layout.assembly import table_from_frame
from ..reading import MOST_BYTES, Reading, check_limit, damage, find_part
from ..table import Table


def read_parquet(data: bytes, reading: Reading, notes: list[str]) -> Table:
    try:
        from pyarrow import parquet
    except ImportError:
        raise InputError("reading Parquet needs pyarrow", "run pip install pyarrow") from None
    with damage("Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        stored = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        check_limit(
            max(stored, 8 * about.num_rows * about.num_columns), MOST_BYTES, "unpacked bytes"
        )
        frame = file.read().to_pandas(ignore_metadata=True, integer_object_nulls=True)
    frame = frame.drop(columns=[name for name in frame if name.startswith("__index_level_")])
    return table_from_frame(frame, reading, notes)


def read_npy(data: bytes, reading: Reading, notes: list[str]) -> Table:
    with damage(".npy array of numbers or text"):
        array = np.load(io.BytesIO(data), allow_pickle=False)
    return table_from_frame(_as_frame(array), reading, notes)


def read_npz(data: bytes, reading: Reading, notes: list[str]) -> Table:
    """The columns of all its arrays side by side, each as long as it is."""
    frames, others = {}, []
    with damage(".npz file"), np.load(io.BytesIO(data), allow_pickle=False) as file:
        names = file.files
        for name in names if reading.sheet is None else [find_part(names, reading.sheet, "array")]:
            try:
                frames[name] = _as_frame(file[name])
            except ValueError:  # also an array of objects, which only unpickling could read
                others.append(repr(name))
    if not frames:
        raise InputError("the file has no array of numbers in 1 or 2 dimensions", "save one")
    if others:
        notes.append(f"Left out, as no lists or tables of numbers: {listed(others)}.")
    for name, frame in frames.items():
        own = [column or str(index) for index, column in enumerate(frame.columns, 1)]
        if [*frame.columns] == [""]:
            frame.columns = [name]
        elif len(frames) > 1:
            frame.columns = [f"{name}.{column}" for column in own]
    heights = [len(frame) for frame in frames.values() for _ in frame.columns]
    check_limit(8 * max(heights, default=0) * len(heights), MOST_BYTES, "unpacked bytes")
    return table_from_frame(pd.concat(frames.values(), axis=1), reading, notes, heights=heights)


def _as_frame(array: Any) -> pd.DataFrame:
    if array.ndim not in (1, 2):
        raise InputError(f"the array has shape {array.shape}", "save one of 1 or 2 dimensions")
    array = array.astype(array.dtype.newbyteorder("="), copy=False)
    if array.dtype.names:
        return pd.DataFrame({name: array[name].ravel() for name in array.dtype.names})
    frame = pd.DataFrame(array.reshape(-1, 1) if 1 in array.shape else array)
    return frame.set_axis([""] * frame.shape[1], axis=1)
