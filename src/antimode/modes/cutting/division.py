"""A scanned sample, divided into its modes."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats
from ...base.laziness import cached_property
from ..observations import Observations
from ..settings import Settings
from ..testing.dependence import design_effect
from ..testing.scan import Scan
from .cuts import describe_gaps, describe_modes, gap_across
from .gaps import Gap, Mode
from .main_modes import main_gaps
from .shoulders import find_shoulder
from .valleys import find_valleys, next_valley

# A candidate gap that chance outdoes more often than this is not worth naming.
NAMED_PVALUE = 0.5
# A shoulder is named if chance seldom shows as much, and so many values lie beyond it.
CLEAR_SHOULDER = 0.005
SHOULDER_SHARE = 0.04
# A dip this much narrower than a shoulder does not part populations, and must be significant.
CRACK = 0.05


@dataclass(frozen=True, kw_only=True)
class Division:
    """A sample's gaps and modes, and the main ones. Without those, `fallback` is the best cut."""

    gaps: tuple[Gap, ...]
    modes: tuple[Mode, ...]
    main: tuple[Gap, ...]
    main_modes: tuple[Mode, ...]
    candidate: Gap | None
    fallback: Gap | None
    is_clear_shoulder: bool  # the fallback is one

    @cached_property
    def finer(self) -> tuple[Gap, ...]:
        return tuple(gap for gap in self.gaps if gap not in self.main)

    @property
    def tentative(self) -> Gap | None:
        """The fallback, if it is not significant and yet stands out enough to be named."""
        cut = None if self.main else self.fallback
        is_likely = cut and cut.kind == "candidate" and cut.pvalue < NAMED_PVALUE
        return cut if is_likely or self.is_clear_shoulder else None


def divide_line(
    rows: Observations, scan: Scan, null: Floats, threshold: float, settings: Settings
) -> Division:
    valleys = find_valleys(scan, threshold)
    gaps = tuple(_with_design_effect(gap, rows) for gap in describe_gaps(scan, valleys, null))
    modes = describe_modes(scan, cuts_of(gaps))
    main = tuple(main_gaps(gaps, modes, scan.spread, settings))
    runner_up = next_valley(scan, valleys, threshold) if len(rows.tally.values) > 2 else None
    candidate = None
    for gap in describe_gaps(scan, [runner_up], null, gaps) if runner_up else ():
        candidate = replace(_with_design_effect(gap, rows), kind="candidate")
    fallback, is_clear_shoulder = (
        (None, False) if main else _fallback(rows, scan, deepest(gaps) or candidate)
    )
    return Division(
        gaps=gaps,
        modes=modes,
        main=main,
        main_modes=modes if main == gaps else describe_modes(scan, cuts_of(main)),
        candidate=candidate,
        fallback=fallback,
        is_clear_shoulder=is_clear_shoulder,
    )


def cuts_of(gaps: tuple[Gap, ...]) -> list[float]:
    return [gap.location for gap in gaps]


def deepest(gaps: tuple[Gap, ...], period: float | None = None) -> Gap | None:
    """Of equally deep gaps, such as empty ones, the more significant, wider and lonelier."""

    def rank(gap: Gap) -> tuple[float, ...]:
        width = (gap.high - gap.low) % (period or np.inf)
        around = float(gap.floor.counts.sum()) if gap.floor else 0
        return round(gap.depth, 6), -gap.pvalue, float(f"{width:.6g}"), -round(around, 3)

    return max(gaps, key=rank, default=None)


def _with_design_effect(gap: Gap, rows: Observations) -> Gap:
    if gap.floor is None or not rows.are_dependent:
        return gap
    return replace(gap, floor=gap.floor.deflated(design_effect(rows, *gap.floor.edges[[0, -1]])))


def _fallback(rows: Observations, scan: Scan, dip: Gap | None) -> tuple[Gap, bool]:
    """The better supported of a dip and a shoulder. Where they are one feature, it is the dip."""
    found = find_shoulder(scan.spread, scan.points, is_circle=rows.circle is not None)
    shoulder = replace(gap_across(found.stretch, scan.spread, 1.0), depth=0.0, floor=None)
    if len(rows.tally.values) < 4:  # too few for a bend between two humps
        return dip or replace(shoulder, kind="candidate"), False
    chance = found.chance(design_effect(rows, shoulder.low, shoulder.high))
    if dip:
        is_crack = dip.high - dip.low < CRACK * (shoulder.high - shoulder.low)
        is_same = dip.pvalue < NAMED_PVALUE and shoulder.low <= dip.location <= shoulder.high
        if (is_same and not is_crack) or (
            dip.pvalue <= chance and (dip.kind == "gap" or not is_crack)
        ):
            return dip, False
    tally = scan.spread.tally
    below = tally.masses[: tally.values.searchsorted(shoulder.location)].sum() / tally.n
    is_clear = chance < CLEAR_SHOULDER and min(below, 1 - below) >= SHOULDER_SHARE
    return replace(shoulder, kind="shoulder"), bool(is_clear)
