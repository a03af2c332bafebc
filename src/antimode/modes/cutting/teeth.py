"""Rows of modes that a person takes for the texture of one hump, as a jittered grid leaves."""

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Floats
from ...recording.samples.scales import Scale
from .gaps import Gap, Mode

FEWEST_STEPS = 4
# The longer a row, the less even it need be: its log steps may scatter by this much for each.
UNEVENNESS = 0.04
LEAST_DEPTH = 0.5  # on average; the harmonics of one population overlap more


def tooth_steps(
    gaps: Sequence[Gap], modes: Sequence[Mode], scale: Scale, least_share: float
) -> Floats:
    """For each mode, the step on the tested scale of the row that it is a tooth of, or 0.

    A row is evenly spaced in the user's units, and fades: some tooth has under `least_share`.
    Evenly spaced modes that are all large, as in a ladder of standards, are no teeth.
    """
    places, found = np.array([mode.location for mode in modes]), np.zeros(len(modes))
    logs, steps = np.log(np.diff(places)), np.diff(scale.forward(places))
    depths = np.array([gap.depth for gap in gaps])
    is_faint = np.array([mode.share < least_share for mode in modes])
    for first in range(len(gaps) - FEWEST_STEPS + 1):
        sizes, own = np.arange(1, len(gaps) - first + 1), logs[first:] - logs[first]
        variances = np.cumsum(own**2) / sizes - (np.cumsum(own) / sizes) ** 2
        is_row = (sizes >= FEWEST_STEPS) & (variances <= (UNEVENNESS * sizes) ** 2)
        is_row &= np.cumsum(depths[first:]) > LEAST_DEPTH * sizes
        is_row &= np.logical_or.accumulate(is_faint[first:])[1:]
        if is_row.any():
            stop = first + sizes[is_row][-1]
            row = found[first : stop + 1]
            np.maximum(row, np.median(steps[first:stop]), out=row)
    return found
