"""A sample that has been tested, cut into a given number of groups."""

from ..base.arrays import Floats
from ..base.errors import bad_setting
from ..base.options import whole_number
from ..recording.spreading import spread_ties
from .circular import Openings
from .cutting.division import Division
from .cutting.gaps import Gap, Mode
from .cutting.line import Line
from .cutting.splits import split_line
from .observations import Observations
from .settings import MOST_GROUPS, Settings
from .testing.null import critical_value
from .testing.scan import Scan


def split_sample(
    rows: Observations, found: Division, null: Floats, settings: Settings, k: int
) -> tuple[tuple[Gap, ...], tuple[Mode, ...]]:
    """The scan is made again, since a screening could not keep one for each of its columns."""
    k, distinct = whole_number("k", k, 1, MOST_GROUPS), len(rows.tally.values)
    if k > distinct:
        things = "buckets that hold values" if rows.tally.buckets else "different values"
        raise bad_setting("k", k, f"is more than the {distinct} {things}", "ask for fewer groups")
    threshold = critical_value(null, settings.alpha)
    if rows.circle:
        return Openings(rows, rows.circle, settings).split(found, null, threshold, k)
    scan = Scan.of(spread_ties(rows.tally, settings.resolution, rows.transform))
    line = Line(rows, scan, null, threshold, settings)
    gaps = split_line(line, found.ranked, k)
    return gaps, line.modes(gaps)
