"""Flow cytometry's .fcs, through FlowIO: a row for each event, and a column for each channel."""

import io
import re
import struct
import warnings
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.roles import Roles
from ...base.wording import counted, listed
from ..layout.assembly import table_of_format
from ..reading import MOST_BYTES, check_limit, choose_part, cut_short, damage
from ..sources import Source
from ..table import Table

KIND = "FCS file"
BYTE_ORDERS = ("1,2,3,4", "4,3,2,1", "1,2", "2,1")


def matches(source: Source) -> bool:
    return bool(re.match(rb"FCS\d\.\d {4}", source.data))


def read(source: Source) -> Table:
    offsets = _data_sets(source.data)
    titles = [counted(own.event_count, "event") for own in offsets.values()]
    offset = [*offsets][choose_part(titles, source.reading.sheet, "data set")]
    _check_storage(offsets[offset])
    found = _open(source.data, offset, only_text=False)
    size = found.event_count * found.channel_count
    if len(found.events) < size:
        held = len(found.events) // found.channel_count
        raise cut_short(KIND, f"it announces {found.event_count:,} events and holds {held:,}")
    found.events = found.events[:size]
    with damage(KIND, ValueError, IndexError), np.errstate(all="ignore"):
        frame = pd.DataFrame(found.as_array(preprocess=True), columns=found.pnn_labels)
    if found.data_type.upper() == "F":  # so that its rounding is not taken for a finer one
        frame = frame.astype(np.float32)
    source.notes.append(
        "The events have their gain and any log amplifier undone, but no compensation, and no "
        "gate. For intensities, try --scale asinh."
    )
    pairs = zip(found.pnn_labels, found.pns_labels, strict=True)
    if markers := [
        f"{marker} is {name}" for name, marker in pairs if marker.strip() not in ("", name)
    ]:
        source.notes.append(f"-c also takes the markers' names: {listed(markers, 30)}.")
    times = tuple(name.strip() for name in found.pnn_labels if name.strip().lower() == "time")
    return table_of_format(frame, source, Roles(aside=times), aliases=found.pns_labels)


def _data_sets(data: bytes) -> dict[int, Any]:
    """What the text of each says, by its offset."""
    found, offset = {}, 0
    while offset not in found:
        found[offset] = own = _open(data, offset, only_text=True)
        step = own.text.get("nextdata", "0").strip()
        offset += int(step) if step.isdecimal() else 0
    return found


def _open(data: bytes, offset: int, *, only_text: bool) -> Any:
    try:
        from flowio import FlowData
        from flowio.exceptions import FlowIOException
    except ImportError:
        raise InputError("reading FCS needs FlowIO", "run pip install flowio") from None
    ends = re.findall(rb"\d+", data[offset + 10 : offset + 42])
    if len(data) < offset + 58 or (len(ends) == 4 and offset + max(map(int, ends)) > len(data)):
        raise cut_short(KIND, "it ends before the place that its header gives")
    faults = (
        FlowIOException,
        ValueError,
        LookupError,
        EOFError,
        OverflowError,
        struct.error,
        re.error,
    )
    with damage(KIND, *faults), warnings.catch_warnings(action="ignore"):
        # Many instruments give an end that is one byte too far. The count of events is checked.
        return FlowData(
            io.BytesIO(data), ignore_offset_error=True, only_text=only_text, nextdata_offset=offset
        )


def _check_storage(about: Any) -> None:
    """Refuse what FlowIO would read as other numbers, or not at all."""
    text, kind = about.text, about.data_type.upper()
    check_limit(8 * about.event_count * about.channel_count, MOST_BYTES, "bytes of FCS events")
    channels = range(1, len(about.pnn_labels) + 1)
    if about.event_count < 0 or not 0 < about.channel_count == len(channels):
        raise cut_short(KIND, "its text does not name every channel")
    sizes = {"I": ("8", "16", "32"), "F": ("32",), "D": ("64",)}.get(kind, ())
    is_plain = all(
        text.get(f"p{n}b", "").strip() in sizes and text.get(f"p{n}datatype", kind).upper() == kind
        for n in channels
    )
    if (
        not is_plain
        or text.get("mode", "").upper() != "L"
        or text.get("byteord") not in BYTE_ORDERS
    ):
        cause = f"the {KIND} stores its events in a way that FlowIO cannot read"
        raise InputError(cause, "export it as FCS 3.1 or as CSV")
