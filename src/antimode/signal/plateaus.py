"""Which of a step and a top to tell, where both are readings of the same points."""

import numpy as np

from ..base.arrays import Floats
from .shifts import LASTING, Step
from .tops import BROADER, CLEAR, FOOT, Top

BRIEF = 1 / 10  # of the series; a lone plateau that lasts longer is a level of its own
FLANK = 0.8  # of a step; a step's own corner stands half as high over that line
OVERSHOOT = 2  # times a step; a corner that stands further above the new level is a peak too


def told_once(steps: list[Step], tops: list[Top], values: Floats) -> tuple[list[Step], list[Top]]:
    """The steps that are shifts, and the tops that are only their plateaus and corners."""
    if not steps:
        return [], []
    edges = np.array([0, *(step.index for step in steps), len(values)])
    plateaus = {top: level for top in tops if (level := _level_of(top, steps, edges)) is not None}
    if _are_pulses(set(plateaus.values()), steps, edges):
        taken = {at for level in plateaus.values() for at in (level - 1, level)}
        steps, plateaus = [step for at, step in enumerate(steps) if at not in taken], {}
    others = [top for top in tops if top not in plateaus]
    steps = [step for step in steps if not any(_is_flank(step, top, values) for top in others)]
    corners = [top for top in tops if any(_is_corner(top, step, values) for step in steps)]
    return steps, list(dict.fromkeys([*plateaus, *corners]))


def _level_of(top: Top, steps: list[Step], edges: Floats) -> int | None:
    """The level between two steps that a top is, if it is one."""
    level = int(edges.searchsorted(top.centre, "right")) - 1
    if not 0 < level < len(steps) or BROADER * top.width < edges[level + 1] - edges[level]:
        return None
    into, out_of = (top.sign * step.jump for step in steps[level - 1 : level + 1])
    return level if into > 0 > out_of else None


def _are_pulses(levels: set[int], steps: list[Step], edges: Floats) -> bool:
    """Whether the series only leaves one baseline, briefly or again and again, and comes back."""
    if not levels:
        return False
    first, last = min(levels), max(levels)
    if first == last and edges[first + 1] - edges[first] > BRIEF * edges[-1]:
        return False
    # A train of pulses may begin or end within one.
    cut_off = {0, len(steps) - 1} if first < last else set()
    sides = {at for level in levels for at in (level - 1, level)}
    jumps = np.array([(steps[level - 1].jump, steps[level].jump) for level in levels])
    come_back = np.abs(jumps.sum(axis=1)) < CLEAR * np.abs(jumps).max(axis=1)
    return bool(come_back.all()) and len(sides | cut_off) == len(steps)


def _is_flank(step: Step, top: Top, values: Floats) -> bool:
    """A side of a broad top is no higher than the top stands over the line between its feet."""
    span = top.around(FOOT, len(values))
    if top.width < LASTING or not span.start <= step.index <= span.stop:
        return False
    feet = values[max(0, span.start - top.width) : span.start], values[span.stop :][: top.width]
    levels = [np.median(foot) for foot in feet if len(foot)] or [np.median(values)]
    return bool(top.sign * (_height(top, values) - np.mean(levels)) > FLANK * abs(step.jump))


def _is_corner(top: Top, step: Step, values: Floats) -> bool:
    if not step.first - top.width - 1 <= top.centre <= step.last + top.width:
        return False
    higher = max(top.sign * step.before, top.sign * step.after)
    return top.sign * _height(top, values) - higher < OVERSHOOT * abs(step.jump)


def _height(top: Top, values: Floats) -> float:
    return float(values[top.around(0.25, len(values))].mean())
