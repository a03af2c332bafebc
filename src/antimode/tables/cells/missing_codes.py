"""Numbers that stand for a missing value, such as -999."""

import re
from collections.abc import Sequence

import numpy as np

from ...base.arrays import Floats
from .numbers import read_number

_CODE = re.compile(
    r"-?9{2,}(\.9+)?|-?9{2,}[678]|-9(\.9+)?|-?[678]{3,}(?<=666|777|888)|-?32767|-32768|65535"
    r"|-?214748364[78]|4294967295|-?(1|9\.9+\d*|3\.40\d*)e\+[23]\d"
)


def coded_values(missing: Sequence[str], decimal: str | None) -> list[float]:
    """The numbers among the user's codes, whichever decimal mark they were typed with."""
    numbers = [number for code in missing if (number := read_number(code))]
    both = (
        (n.value(decimal or "."), n.with_point, n.with_comma) for n in numbers if not n.is_limit
    )
    return [next(value for value in values if value is not None) for values in both]


def looks_like_code(value: float) -> bool:
    """Single precision stores -99.99 as a little less, so seven digits count."""
    return bool(
        _CODE.fullmatch(str(int(value)) if value % 1 == 0 and abs(value) < 1e15 else f"{value:.7g}")
    )


def suspected_codes(values: Floats, low: float, high: float) -> list[float]:
    """Values at either end that look like codes, and are far from the rest or of another sign."""
    suspects: list[float] = []
    rest = values
    while len(suspects) < 6 and (ends := {end for end in (low, high) if looks_like_code(end)}):
        suspects += ends
        rest = rest[~np.isin(rest, np.array([*ends], rest.dtype)) & ~np.isnan(rest)]
        if not rest.size:
            return []
        low, high = float(rest.min()), float(rest.max())
    reach = (high - low) / 2
    return sorted(
        float(f"{code:.7g}") if code % 1 else code
        for code in suspects
        if not low - reach <= code <= high + reach
        or code < 0 <= low
        or (abs(code) > 900 and np.count_nonzero(values == code) > max(2, len(values) / 200))
    )
