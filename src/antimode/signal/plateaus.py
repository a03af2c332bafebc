"""Which of a step and a top to tell, where both are readings of the same points."""

import numpy as np

from ..base.arrays import Floats, Ints
from .cells import LASTING
from .changes import ABRUPT
from .rhythm import MOST, steady_pace
from .shifts import Step
from .tops import BROADER, CLEAR, FOOT, Top

BRIEF = 1 / 10  # of the series; a lone plateau that lasts longer is a level of its own
OVERSHOOT = 2  # times a step; a corner that stands further above the new level is a peak too


def told_once(
    steps: list[Step], bases: dict[Top, float], values: Floats, alpha: float
) -> tuple[list[Step], list[Top]]:
    """The steps that are shifts, and the tops that are only their plateaus and corners.

    `bases` has the level that each top was taken to stand on.
    """
    if not steps or _are_a_cycle(steps, len(values), alpha):
        return [], []
    edges = np.array([0, *(step.index for step in steps), len(values)])
    between = {top: sides for top in bases if (sides := _sides_of(top, steps, edges))}
    plateaus = {top: sides for top, sides in between.items() if _is_plateau(top, *sides, values)}
    level = [top for top in bases if top in plateaus or _is_level(top, bases[top], edges, values)]
    bells = [top for top in bases if top not in level]
    taken = {side for sides in between.values() for side in sides}
    free = [s for s in steps if s not in taken and not any(_is_flank(s, b, values) for b in bells)]
    if _are_levels(set(plateaus.values()), free, bells, steps, len(values)):
        # A narrow top on a level does not stand for it, as a bell between its own flanks does.
        for top, sides in between.items():
            free += sides if top in level or not _fills(top, *sides) else []
    else:
        level = [top for top in level if top not in between and free]
    shifts = [step for step in steps if step in free]
    return shifts, level + [top for top in bells if any(_is_corner(top, s, values) for s in shifts)]


def _are_a_cycle(steps: list[Step], n: int, alpha: float) -> bool:
    """Whether the rises, and the falls too, come at a steady pace."""
    ways = (np.array([s.index for s in steps if sign * s.jump > 0]) for sign in (1, -1))
    return all(steady_pace(places, n, alpha, MOST) for places in ways)


def _sides_of(top: Top, steps: list[Step], edges: Ints) -> tuple[Step, Step] | None:
    """The steps up to a top and down again, if it fills the level between or that is brief."""
    level = int(edges.searchsorted(top.centre, "right")) - 1
    if not 0 < level < len(steps):
        return None
    into, out_of = steps[level - 1 : level + 1]
    is_brief = top.width >= LASTING and not _is_long(into, out_of, edges[-1])
    is_its = top.sign * into.jump > 0 > top.sign * out_of.jump
    return (into, out_of) if is_its and (is_brief or _fills(top, into, out_of)) else None


def _fills(top: Top, into: Step, out_of: Step) -> bool:
    return out_of.index - into.index <= BROADER * top.width


def _is_long(into: Step, out_of: Step, n: int) -> bool:
    return out_of.index - into.index > BRIEF * n


def _is_plateau(top: Top, into: Step, out_of: Step, values: Floats) -> bool:
    """Whether the top is no more than that level, with no crown as a bell has."""
    if not _fills(top, into, out_of) or out_of.index - into.index < 3:
        return False
    first, middle, last = map(np.median, np.array_split(values[into.index : out_of.index], 3))
    return bool(
        top.sign * (middle - (first + last) / 2) < CLEAR * min(abs(into.jump), abs(out_of.jump))
    )


def _is_level(top: Top, base: float, edges: Ints, values: Floats) -> bool:
    """Whether a broad top stands little above the level that it is on, and so is a part of it."""
    at, height = int(edges.searchsorted(top.centre, "right")), _height(top, values)
    own = values[edges[at - 1] : edges[at]]
    above = top.sign * (height - np.median(own))
    is_part = top.width >= LASTING and BROADER * top.width < len(own)
    return bool(is_part and above < CLEAR * top.sign * (height - base))


def _are_levels(
    plateaus: set[tuple[Step, Step]], free: list[Step], bells: list[Top], steps: list[Step], n: int
) -> bool:
    """Whether plateaus are told as two shifts each.

    They stay peaks if the series only leaves its baseline and comes back, briefly or again and
    again, or if it is more a series of peaks than of levels.
    """
    if len(plateaus) == 1 and all(_is_long(*sides, n) for sides in plateaus):
        return True
    # A train of pulses may begin or end within one.
    others = [step for step in free if len(plateaus) < 2 or step not in (steps[0], steps[-1])]
    stay_away = sum(
        abs(a.jump + b.jump) > CLEAR * max(abs(a.jump), abs(b.jump)) for a, b in plateaus
    )
    shifts = len(others) + stay_away
    return shifts > 0 and shifts + len(plateaus) > sum(bell.width >= LASTING for bell in bells)


def _is_flank(step: Step, top: Top, values: Floats) -> bool:
    """Whether it lies on the side of a top whose two feet show no such step."""
    span, reach = top.around(FOOT, len(values)), max(top.width, LASTING)
    # A step against a slope makes a summit, whose feet lie far along that slope.
    is_summit = top.width > ABRUPT * len(values) and abs(step.index - top.centre) < top.width / 4
    if is_summit or not span.start <= step.index <= span.stop:
        return False
    before, after = values[: span.start][-reach:], values[span.stop :][:reach]
    if min(len(before), len(after)) < top.width:  # a foot is cut off by an end
        return top.width >= LASTING
    return not CLEAR < (np.median(after) - np.median(before)) / step.jump < 1 / CLEAR


def _is_corner(top: Top, step: Step, values: Floats) -> bool:
    if not step.first - top.width - 1 <= top.centre <= step.last + top.width:
        return False
    height = top.sign * _height(top, values)
    return height - max(top.sign * step.before, top.sign * step.after) < OVERSHOOT * abs(step.jump)


def _height(top: Top, values: Floats) -> float:
    return float(values[top.around(0.25, len(values))].mean())
