"""NumPy's .npy and .npz."""

import io
from collections.abc import Iterator
from tokenize import TokenError
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.wording import listed
from ..layout.assembly import table_from_frame
from ..reading import MOST_BYTES, MOST_COLUMNS, check_limit, damage, find_part
from ..sources import ZIP_ERRORS, Source, refuse_password, zipped_files
from ..table import Table

# NumPy reads an array's header as Python, and passes on whatever that raises.
_ERRORS = (ValueError, TypeError, SyntaxError, TokenError, MemoryError, OverflowError, *ZIP_ERRORS)


def matches(source: Source) -> bool:
    names = zipped_files(source.archive) if source.archive else []
    is_npz = bool(names) and all(name.endswith(".npy") for name in names)
    return is_npz or source.data.startswith(b"\x93NUMPY")


def read(source: Source) -> Table:
    if source.archive:
        refuse_password(source.archive.infolist())
        return _read_npz(source)
    source.refuse_sheet()
    with damage(".npy array of numbers or text", *_ERRORS):
        array = np.load(io.BytesIO(source.data), allow_pickle=False)
    return table_from_frame(_as_frame(array), source)


def _read_npz(source: Source) -> Table:
    """The columns of all its arrays side by side, each as long as it is."""
    frames, others, wanted = {}, [], source.reading.sheet
    with (
        damage(".npz file", *_ERRORS),
        np.load(io.BytesIO(source.data), allow_pickle=False) as file,
    ):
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
        return pd.DataFrame(dict(_fields(array.ravel(), "")))
    if array.dtype.kind in "SV":
        array = _as_text(array)
    frame = pd.DataFrame(array.reshape(-1, 1) if 1 in array.shape else array)
    return frame.set_axis([""] * frame.shape[1], axis=1)


def _fields(array: Any, name: str) -> Iterator[tuple[str, Any]]:
    """A field that is a record or an array has a column for each of its parts, such as xyz.2."""
    if array.ndim > 1:
        check_limit(size := int(np.prod(array.shape[1:])), MOST_COLUMNS, "columns")
        for place, part in enumerate(array.reshape(len(array), size).T, 1):
            yield from _fields(part, f"{name}.{place}")
    elif array.dtype.names:
        for field in array.dtype.names:
            yield from _fields(array[field], f"{name}.{field}" if name else field)
    else:
        yield name, _as_text(array) if array.dtype.kind in "SV" else array


def _as_text(array: Any) -> Any:
    return np.char.decode(array.view(f"S{array.itemsize}"), errors="backslashreplace")
