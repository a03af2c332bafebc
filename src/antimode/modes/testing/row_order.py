"""Whether the order of the rows shows that they are not independent."""

import numpy as np

from ...base.arrays import Floats
from ...runs.counts import run_count_moments

MOST_ROWS = 20_000
STRETCHES = 10  # from which the rows of a longer column are taken
EVIDENCE = 2.326  # the normal score of p = 0.01
# With more than this share of the expected runs, the dependence is too slight to matter.
FEW_RUNS = 0.9
SORTED = 0.95  # of the steps in one direction


def rows_clump(values: Floats, cuts: list[float]) -> bool:
    """Whether rows stay on one side of their own mode's median for longer than chance allows.

    Each mode is taken alone, since a file that lists one kind after another is no worse for it.
    """
    if len(values) > MOST_ROWS:
        size = MOST_ROWS // STRETCHES
        starts = np.linspace(0, len(values) - size, STRETCHES).astype(np.int64)
        values = values[(starts[:, None] + np.arange(size)).ravel()]
    steps = np.diff(values)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if max(rises, falls) >= SORTED * (rises + falls):
        return False
    modes = np.searchsorted(cuts, values, side="right")
    runs = expected = variance = 0.0
    for mode in np.unique(modes):
        own = values[modes == mode]
        middle = np.median(own)
        above = own > middle if (own > middle).any() else own >= middle
        if 0 < (count := int(above.sum())) < len(own):
            mean, spread = run_count_moments([count, len(own) - count])
            runs += 1 + np.count_nonzero(above[1:] != above[:-1])
            expected, variance = expected + mean, variance + spread
    return bool(runs < min(FEW_RUNS * expected, expected - EVIDENCE * np.sqrt(variance)))
