"""A scanned sample, divided into its modes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.laziness import cached_property
from ..testing.bound import CLEAR
from .apart import find_apart
from .gaps import Gap, Mode, in_order
from .line import Line
from .main_modes import LEAST_SHARE
from .shoulders import NAMED_PVALUE, best_shoulder
from .valleys import next_valley

CLEAR_SHOULDER = 0.005  # the chance below which a shoulder is named
NEARLY_EMPTY = 0.9  # the depth from which a significant gap beats any shoulder


@dataclass(frozen=True, kw_only=True)
class Division:
    """A sample's gaps and modes, and the main ones. Without those, `fallback` is the best cut."""

    gaps: tuple[Gap, ...]
    modes: tuple[Mode, ...]
    main: tuple[Gap, ...]
    main_modes: tuple[Mode, ...]
    ranked: tuple[Gap, ...]  # the gaps as a split takes them, after a shoulder that beats them
    candidate: Gap | None = None
    fallback: Gap | None = None
    is_clear_shoulder: bool = False  # the fallback is one
    is_apart: bool = False  # the fallback sets a few values apart

    @cached_property
    def finer(self) -> tuple[Gap, ...]:
        return tuple(gap for gap in self.gaps if gap not in self.main)

    @property
    def tentative(self) -> Gap | None:
        """The fallback, if it is not significant and yet stands out enough to be named."""
        cut = None if self.main else self.fallback
        is_likely = cut and cut.kind == "candidate" and cut.pvalue < NAMED_PVALUE
        return cut if is_likely or self.is_clear_shoulder or self.is_apart else None


def divide_line(line: Line) -> Division:
    """By the significant gaps alone."""
    gaps = line.gaps(line.valleys)
    modes = line.modes(gaps)
    main, finer = line.ranked(gaps, modes)
    return Division(
        gaps=gaps,
        modes=modes,
        main=in_order(main),
        main_modes=line.modes(in_order(main)) if finer else modes,
        ranked=(*main, *finer),
    )


def with_lesser_cuts(found: Division, line: Line) -> Division:
    """With the best gap that did not pass, and any fallback."""
    has_room = len(line.rows.tally.values) > 2
    runner_up = next_valley(line.scan, line.valleys, line.threshold) if has_room else None
    found = replace(found, candidate=line.candidate(runner_up, found.gaps))
    return found if found.main else _with_fallback(found, line)


def deepest(gaps: Sequence[Gap], period: float | None = None) -> Gap | None:
    """Of equally deep gaps, such as empty ones, the more significant, wider and lonelier."""

    def rank(gap: Gap) -> tuple[float, ...]:
        width = (gap.high - gap.low) % (period or np.inf)
        around = float(gap.floor.counts.sum()) if gap.floor else 0
        evidence = -max(gap.pvalue, CLEAR)
        return round(gap.depth, 6), evidence, float(f"{width:.6g}"), -round(around, 3)

    return max(gaps, key=rank, default=None)


def _with_fallback(found: Division, line: Line) -> Division:
    """The better supported of a dip and a shoulder. Where they are one feature, it is the dip."""
    dip = deepest(found.gaps) or found.candidate
    if dip and dip.kind == "gap" and dip.depth >= NEARLY_EMPTY:
        return replace(found, fallback=dip)
    shoulder = best_shoulder(line.rows, line.scan)
    bend, tally = shoulder.gap, line.rows.tally
    below = tally.masses[: tally.values.searchsorted(bend.location)].sum() / tally.n
    is_clear = bool(shoulder.chance < CLEAR_SHOULDER and min(below, 1 - below) >= LEAST_SHARE)
    if len(tally.values) < 4:  # too few for a bend between two humps
        return replace(found, fallback=dip or replace(bend, kind="candidate"))
    if not (found.gaps or is_clear) and (apart := find_apart(line)):
        return replace(found, candidate=apart, fallback=apart, is_apart=True)
    is_better = dip and dip.pvalue <= shoulder.chance
    if dip and (shoulder.holds(dip) or (is_better and (found.gaps or not shoulder.dwarfs(dip)))):
        return replace(found, fallback=dip)
    ranked = (bend, *found.ranked) if is_clear and found.gaps else found.ranked
    return replace(found, ranked=ranked, fallback=bend, is_clear_shoulder=is_clear)
