"""A scanned sample with its null, from which gaps of any strength are described."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...base.laziness import cached_property
from ..observations import Observations
from ..settings import Settings
from ..testing.dependence import design_effect
from ..testing.replicates import Reference
from ..testing.scan import Scan
from .cuts import describe_gaps
from .gaps import Gap, Mode
from .main_modes import rank_gaps
from .populations import describe_modes
from .valleys import Valley, find_valleys


@dataclass(frozen=True)
class Line:
    """The `rows` are on the scan's line, if they lie on a circle."""

    rows: Observations
    scan: Scan
    null: Reference
    threshold: float  # the score that a significant gap exceeds
    settings: Settings

    @cached_property
    def valleys(self) -> list[Valley]:
        return find_valleys(self.scan, self.threshold)

    def gaps(self, valleys: list[Valley], others: Sequence[Gap] = ()) -> tuple[Gap, ...]:
        return tuple(map(self.deflated, describe_gaps(self.scan, valleys, self.null, others)))

    def candidate(self, valley: Valley | None, others: Sequence[Gap]) -> Gap | None:
        """A valley that did not pass, unless its cut is one of the `others`."""
        found = self.gaps([valley], others) if valley else ()
        return replace(found[0], kind="candidate") if found else None

    def deflated(self, gap: Gap) -> Gap:
        """With its interval widened for dependent rows."""
        if gap.floor is None or not self.rows.are_dependent:
            return gap
        effect = design_effect(self.rows, *gap.floor.edges[[0, -1]])
        return replace(gap, floor=gap.floor.deflated(effect))

    def modes(self, gaps: Sequence[Gap]) -> tuple[Mode, ...]:
        return describe_modes(self.rows, self.scan, gaps)

    def ranked(self, gaps: Sequence[Gap], modes: Sequence[Mode]) -> tuple[list[Gap], list[Gap]]:
        return rank_gaps(gaps, modes, self.scan.spread, self.settings)
