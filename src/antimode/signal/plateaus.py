"""Which of a step and a top to tell, where both are readings of the same points.

Tops that touch form a hill. The steps on a hill are only its sides if the series comes back to
its old level beyond it, unless the hill is itself one more level.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..base.arrays import Floats
from .cells import LASTING
from .changes import ABRUPT
from .rhythm import MOST, steady_pace
from .shifts import Step
from .tops import CLEAR, SURROUNDINGS, Top

# A lone plateau that lasts this share of the series, and so many points, is a level of its own.
LONG_SHARE, LONG_POINTS = 1 / 10, 30
BLUR = 1 / 5  # of a plateau, which the intervals of its sides may take up; a bell's take more
OVERSHOOT = 2  # times a step; a corner that stands further above the new level is a peak too


@dataclass
class Hill:
    start: int
    stop: int
    tops: list[Top]
    steps: list[Step]


def told_once(
    steps: list[Step], bases: dict[Top, float], values: Floats, alpha: float
) -> tuple[list[Step], list[Top]]:
    """The steps that are shifts, and the tops that are only their plateaus and corners.

    `bases` has the level that each top was taken to stand on.
    """
    if not steps or _are_a_cycle(steps, len(values), alpha):
        return [], []
    broad = [top for top in bases if top.width >= LASTING]
    flat = [top for top in broad if _is_flat(top, bases[top], steps, values)]
    hills = [hill for hill in _hills(list(bases), steps) if hill.steps]
    pulses = [hill for hill in hills if _comes_back(hill, bases, flat, values)]
    plateaus = [hill for hill in pulses if max(hill.tops, key=lambda top: top.width) in flat]
    others = [step for step in steps if not any(step in hill.steps for hill in pulses)]
    sides = [step for hill in plateaus for step in hill.steps]
    if len(sides) > 2:  # a train of pulses may begin or end within one
        others = [step for step in others if step not in (steps[0], steps[-1])]
    has_more_levels = len(others) + len(sides) / 2 > len(broad) - len(flat)
    is_long = len(sides) == 2 and sides[1].index - sides[0].index > max(
        LONG_SHARE * len(values), LONG_POINTS
    )
    as_levels = plateaus if is_long or (others and has_more_levels) else []
    peaks = [hill for hill in pulses if hill not in as_levels]
    peaks += [hill for hill in hills if len(hill.steps) > 1 and not (has_more_levels or is_long)]
    shifts = [step for step in steps if not any(step in hill.steps for hill in peaks)]
    standing = {top for hill in peaks for top in hill.tops}
    # Among many bells, a step beside one is as likely to be a part of that bell.
    standing |= set() if has_more_levels or len(broad) == 1 or is_long else set(broad)
    doubtful = [top for top in bases if shifts and top not in standing]
    return shifts, [
        t for t in doubtful if t in flat or any(_is_corner(t, s, values) for s in shifts)
    ]


def _are_a_cycle(steps: list[Step], n: int, alpha: float) -> bool:
    """Whether the rises, and the falls too, come at a steady pace."""
    ways = (np.array([s.index for s in steps if sign * s.jump > 0]) for sign in (1, -1))
    return all(steady_pace(places, n, alpha, MOST) for places in ways)


def _hills(tops: list[Top], steps: list[Step]) -> list[Hill]:
    hills: list[Hill] = []
    spans = {top: _span(top, steps) for top in tops if top.is_peeled}
    for top, (start, stop) in sorted(spans.items(), key=lambda pair: pair[1]):
        if hills and start <= hills[-1].stop + LASTING:
            hills[-1].stop = max(hills[-1].stop, stop)
            hills[-1].tops.append(top)
        else:
            hills.append(Hill(start, stop, [top], []))
    for hill in hills:
        hill.steps = [s for s in steps if hill.start - 1 <= s.last and s.first <= hill.stop + 1]
    return hills


def _span(top: Top, steps: list[Step]) -> tuple[int, int]:
    """From foot to foot, and over the whole of a brief level that the top is on."""
    for into, out_of in pairwise(steps):
        is_its = (
            into.index <= top.centre < out_of.index
            and top.sign * into.jump > 0 > top.sign * out_of.jump
        )
        if is_its and out_of.index - into.index <= 2 * max(top.width, LASTING):
            return min(top.start, into.index), max(top.stop, out_of.index)
    return top.start, top.stop


def _comes_back(hill: Hill, bases: dict[Top, float], flat: list[Top], values: Floats) -> bool:
    """Whether the levels beyond its two feet show little of its steps, apart from any slope."""
    step, widest = max(hill.steps, key=lambda s: abs(s.jump)), max(hill.tops, key=lambda t: t.width)
    total = sum(step.jump for step in hill.steps)
    if abs(total) < CLEAR * abs(step.jump):
        return True
    # A step against a slope makes a summit, whose feet lie far along that slope.
    is_summit = len(hill.tops) == 1 and abs(step.index - widest.centre) < widest.width / 4
    is_summit &= 2 * abs(step.jump) > abs(_height(widest, values) - bases[widest])
    if is_summit and widest.width > ABRUPT * len(values):
        return False
    reach = max(widest.width, LASTING)
    before, after = values[: hill.start][-reach:], values[hill.stop :][:reach]
    if min(len(before), len(after)) <= widest.width / 2:  # an end cuts the hill off
        return widest.width >= LASTING and widest not in flat
    far = SURROUNDINGS * reach
    slopes = _slope(values[: hill.start][-far:]), _slope(values[hill.stop :][:far])
    drift = np.mean(slopes) * (hill.stop - hill.start + reach)
    return not CLEAR < (np.median(after) - np.median(before) - drift) / total < 1 / CLEAR


def _slope(values: Floats) -> float:
    """The median among points that lie half of the stretch apart, which a peak hardly moves."""
    half = len(values) // 2
    return float(np.median(values[half:] - values[:-half])) / half if half else 0.0


def _is_flat(top: Top, base: float, steps: list[Step], values: Floats) -> bool:
    """Whether it stands little above the ends of the level that it is on, unlike a bell."""
    start = max((step.index for step in steps if step.index <= top.centre), default=0)
    stop = min((step.index for step in steps if step.index > top.centre), default=len(values))
    if sum(s.last - s.first for s in steps if s.index in (start, stop)) > BLUR * (stop - start):
        return False
    third, tip = -(-(stop - start) // 3), top.around(0.25, stop)
    height = values[max(tip.start, start) : tip.stop].mean()
    ends = (np.median(values[start:][:third]) + np.median(values[:stop][-third:])) / 2
    return bool(abs(height - ends) < CLEAR * top.sign * (height - base))


def _is_corner(top: Top, step: Step, values: Floats) -> bool:
    if not step.first - top.width - 1 <= top.centre <= step.last + top.width:
        return False
    higher = max(top.sign * step.before, top.sign * step.after)
    return top.sign * _height(top, values) - higher < OVERSHOOT * abs(step.jump)


def _height(top: Top, values: Floats) -> float:
    return float(values[top.around(0.25, len(values))].mean())
