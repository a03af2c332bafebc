"""NumPy's .npy and .npz."""

import io
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.wording import listed
from ..layout.assembly import table_from_frame
from ..reading import MOST_BYTES, check_limit, damage, find_part
from ..sources import Source, zipped_files
from ..table import Table


def matches(source: Source) -> bool:
    names = zipped_files(source.archive) if source.archive else []
    is_npz = bool(names) and all(name.endswith(".npy") for name in names)
    return is_npz or source.data.startswith(b"\x93NUMPY")


def read(source: Source) -> Table:
    if source.archive:
        return _read_npz(source)
    source.refuse_sheet()
    with damage(".npy array of numbers or text"):
        array = np.load(io.BytesIO(source.data), allow_pickle=False)
    return table_from_frame(_as_frame(array), source)


def _read_npz(source: Source) -> Table:
    """The columns of all its arrays side by side, each as long as it is."""
    frames, others, wanted = {}, [], source.reading.sheet
    with damage(".npz file"), np.load(io.BytesIO(source.data), allow_pickle=False) as file:
        names = file.files
        for name in names if wanted is None else [find_part(names, wanted, "array")]:
            try:
                frames[name] = _as_frame(file[name])
            except ValueError:  # also an array of objects, which only unpickling could read
                others.append(repr(name))
    if not frames:
        raise InputError("the file has no array of numbers in 1 or 2 dimensions", "save one")
    if others:
        source.notes.append(f"Left out, as no lists or tables of numbers: {listed(others)}.")
    for name, frame in frames.items():
        own = [column or str(index) for index, column in enumerate(frame.columns, 1)]
        if [*frame.columns] == [""]:
            frame.columns = [name]
        elif len(frames) > 1:
            frame.columns = [f"{name}.{column}" for column in own]
    heights = [len(frame) for frame in frames.values() for _ in frame.columns]
    check_limit(8 * max(heights, default=0) * len(heights), MOST_BYTES, "unpacked bytes")
    return table_from_frame(pd.concat(frames.values(), axis=1), source, heights=heights)


def _as_frame(array: Any) -> pd.DataFrame:
    if array.ndim not in (1, 2):
        raise InputError(f"the array has shape {array.shape}", "save one of 1 or 2 dimensions")
    array = array.astype(array.dtype.newbyteorder("="), copy=False)
    if array.dtype.names:
        return pd.DataFrame({name: array[name].ravel() for name in array.dtype.names})
    frame = pd.DataFrame(array.reshape(-1, 1) if 1 in array.shape else array)
    return frame.set_axis([""] * frame.shape[1], axis=1)
