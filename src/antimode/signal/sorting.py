"""What a significant box is: a new bump, one seen before, a bump's tails, or the baseline."""

from dataclasses import replace

import numpy as np

from .bumps import Bump, Peeling
from .contrasts import Contrasts, Stencil, ladder

ALIKE = 3.5  # bumps whose widths differ by less than this factor are on one scale
MARGINAL = 6.0  # a score that only just passes


def sort_out(seen: Bump, peeling: Peeling, wanted: tuple[int, ...]) -> None:
    for other in peeling.around(seen.centre, seen.centre + 1):
        is_at_top = abs(other.centre - seen.centre) <= max(seen.width, other.width / 3)
        if other.sign == seen.sign and not other.is_peeled and is_at_top:
            _confirm(other, seen)
            return
    bump = _whole(seen, peeling)
    if not _leaves_the_baseline(bump, peeling) or _is_a_bend(bump, peeling):
        return
    # A peak's flank can be the bottom of a dip only if the dip's flank is the top of the peak.
    rivals = [other for other in peeling.around(bump.start, bump.stop) if _face(other, bump)]
    if any(_claim(other, wanted) >= _claim(bump, wanted) for other in rivals):
        return
    for other in rivals:
        peeling.withdraw(other)
    bump = _whole(seen, peeling) if rivals else bump
    near = [other for other in peeling.around(bump.start, bump.stop) if other.sign == bump.sign]
    if (
        sum(2 <= other.width < bump.width / 20 and other.rise > bump.rise / 2 for other in near)
        >= 3
    ):
        return  # the background of a spectrum's lines
    owners = [other for other in near if _may_own(other, bump, peeling)]
    # The noise on top of a bump can pass at a narrower width first.
    lucky = len(owners) == 1 and owners[0].snr < min(MARGINAL, bump.snr)
    if lucky and 2 * owners[0].width < bump.width <= 16 * owners[0].width:
        peeling.withdraw(owners.pop())
    area, owned = bump.rise * bump.width, sum(other.rise * other.width for other in owners)
    if standing := [other for other in owners if not other.is_peeled]:
        _confirm(standing[0], bump)
    elif area > owned and (area > 20 * owned or all(_carries(bump, o, peeling) for o in owners)):
        peeling.add(bump)
    else:
        peeling.add_tails(max(owners, key=lambda other: other.rise), bump)


def _confirm(bump: Bump, seen: Bump) -> None:
    bump.pvalue, bump.snr = min(bump.pvalue, seen.pvalue), max(bump.snr, seen.snr)


def _whole(seen: Bump, peeling: Peeling) -> Bump:
    """A strong bump shows at its very top. Widen the box while that makes it rise further."""
    if seen.stop:
        return seen
    bump, best, misses = seen, -1e300, 0
    for width in (width for width in ladder(peeling.n) if width >= seen.width):
        stencil = Stencil.near(width)
        starts = bump.centre - width // 2 + np.arange(-(width // 3), width // 3 + 1, stencil.stride)
        starts = starts[(starts > stencil.gap) & (starts + width + stencil.gap < peeling.n)]
        if not len(starts) or misses == 2:
            break
        contrasts = Contrasts.of(peeling.boxes, peeling.noise, stencil, starts)
        rises = np.minimum(seen.sign * contrasts.rises, 1.3 * contrasts.weaker_side(seen.sign))
        sure = rises - 2 * contrasts.white  # less what luck adds to a narrow box
        misses += 1
        if sure[top := int(sure.argmax())] > best + 0.05 * abs(best):
            best, misses = sure[top], 0
            bump = replace(
                seen,
                centre=int(starts[top]) + width // 2,
                width=width,
                rise=max(rises[top], min(seen.rise, seen.snr * seen.deviation)),
                slope=contrasts.slopes[top],
            )
    return replace(bump, start=_foot(bump, -1, peeling), stop=_foot(bump, 1, peeling) + 1)


def _foot(bump: Bump, way: int, peeling: Peeling) -> int:
    """Where a bump ends: well down its side, or in the valley before the next one."""
    end = int(np.clip(bump.centre + way * 5 * bump.width, 0, peeling.n - 1))
    first, last = sorted((bump.centre, end))
    step = max(1, bump.width // 3)
    side = bump.sign * peeling.smoothed(first, last + 1, step, peeled=True)[::way]
    side = side - bump.sign * way * bump.slope * np.arange(len(side))
    blur = peeling.noise.loudness.sizes[bump.centre] * (2 / step) ** 0.5
    foot = min(round(1.7 * bump.width - 0.8), len(side) - 1)
    # A tall bump's tail goes on for as long as it falls, and ever more gently.
    while step <= foot < len(side) - step:
        last_fall, fall = -np.diff(side[[foot - step, foot, foot + step]])
        if not blur < fall < 0.85 * last_fall:
            break
        foot += step
    side = side[min(step, foot) : foot + 1]
    climbs = side - np.minimum.accumulate(side) > max(
        min(5 * bump.deviation, bump.rise / 5), 3 * blur
    )
    if climbs.any():
        foot -= len(side) - 1 - int(side[: climbs.argmax()].argmin())
    return bump.centre + way * foot


def _leaves_the_baseline(bump: Bump, peeling: Peeling) -> bool:
    """The stretch between two dips stands above both, but not above its wider surroundings."""
    reach = min(8 * bump.width + 4, bump.centre, peeling.n - 1 - bump.centre)
    if reach < 2 * bump.width:
        return True
    around = peeling.smoothed(bump.centre - reach, bump.centre + reach + 1, bump.width, peeled=True)
    # Points as far to the left as to the right are paired, which cancels a trend.
    return bump.sign * (around[reach] - np.median(around + around[::-1]) / 2) > bump.rise / 3


def _is_a_bend(bump: Bump, peeling: Peeling) -> bool:
    """Whether it is only the crown of a baseline that goes on falling steeply to both sides."""
    if bump.width < peeling.n / 12:
        return False
    for way in (-1, 1):
        reach = min(
            round(1.7 * bump.width), bump.centre if way < 0 else peeling.n - 1 - bump.centre
        )
        places = bump.centre + way * np.array([0, 2 * reach // 3, reach])
        levels = peeling.boxes.mean(places - bump.width // 8, places + bump.width // 8 + 1)
        top, side, foot = bump.sign * (
            peeling.noise.level(levels, bump.width) - bump.slope * places
        )
        if side - foot < 0.25 * (top - foot):
            return False
    return True


def _face(earlier: Bump, bump: Bump) -> bool:
    """Whether a peak and a dip lie on each other's flanks, so that they are one swing."""
    narrow, wide = sorted((earlier.width, bump.width))
    is_near = abs(earlier.centre - bump.centre) <= (2 if earlier.is_peeled else 4) * wide
    return earlier.sign != bump.sign and narrow > 1 and wide < ALIKE * narrow and is_near


def _claim(bump: Bump, wanted: tuple[int, ...]) -> float:
    """Of the two readings of one swing, the larger stands. What was asked for has the doubt."""
    return bump.rise * (1.5 if bump.sign in wanted else 1)


def _may_own(other: Bump, bump: Bump, peeling: Peeling) -> bool:
    """Whether no valley parts `bump` from an earlier one, of which it may then be a part."""
    apart = abs(other.centre - bump.centre)
    if other.width > ALIKE * bump.width:
        return False
    if not other.is_peeled or apart < bump.width / 2:
        return apart <= max(bump.width, other.width) / 2
    first, last = sorted((other.centre, bump.centre))
    between = bump.sign * peeling.smoothed(first, last + 1, max(1, bump.width // 3), peeled=False)
    top = between[0 if first == bump.centre else -1]
    return bool(top - between.min() < max(3 * bump.deviation, 0.1 * bump.rise))


def _carries(hump: Bump, narrow: Bump, peeling: Peeling) -> bool:
    """Unlike a tail, a hump is far wider than the peak on it, and lies under both of its feet."""
    reach = max(3, hump.width // 5)
    starts = np.array([hump.start - reach, narrow.start - reach, narrow.stop, hump.stop])
    levels = hump.sign * peeling.noise.level(peeling.boxes.mean(starts, starts + reach), reach)
    lower, higher = sorted(levels[1:3] - np.interp(starts[1:3], starts[::3], levels[::3]))
    return hump.width > 8 * narrow.width and bool(lower > 0.4 * higher)
