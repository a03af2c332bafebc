"""The cells that rounding made: how wide a stretch each recorded value stands for.

Only distances between values and their counts are used, so units and offsets change nothing.
Significant figures are the one exception. Thresholds avoid round ratios, which grids hit exactly.
"""

import numpy as np

from ...base.arrays import Floats

FILLED = 3  # copies at which a cell counts as well filled


def grid_step(values: Floats, counts: Floats) -> float:
    """The step of the finest grid that a good part of the values lies on, or 0.

    The smallest distance will not do: a grid that was converted and rounded again has a few
    values that differ by far less than its step.
    """
    middle = slice(max(0, len(values) // 2 - 50_000), len(values) // 2 + 50_000)
    distances, counts = np.diff(values[middle]), counts[middle]
    tied = np.minimum(counts[1:], counts[:-1]) > 1
    ordered = np.sort(distances)
    guesses = [ordered[len(ordered) // 10], ordered[0]]
    if tied.sum() >= 3:
        guesses.insert(0, np.sort(distances[tied])[tied.sum() // 5])
    for guess in guesses:
        single = distances[(distances > 0.61 * guess) & (distances < 1.55 * guess)]
        step = single.mean()
        multiples = distances[(distances > 0.61 * guess) & (distances < 30.5 * step)] / step
        misfit = np.abs(multiples - np.rint(multiples))
        if len(multiples) >= min(8, len(distances) / 2) and (
            np.mean(misfit < 0.01) > 0.9 or (tied.sum() >= 3 and np.mean(misfit < 0.237) > 0.9)
        ):
            return float(f"{step:.10g}")
    return 0.0


def written_step(values: Floats) -> float:
    """The last decimal place that any of a few values needs: 1 for whole numbers."""
    for places in range(7):
        if np.allclose(values, values.round(places), rtol=1e-7, atol=0):
            return 10.0**-places
    return 0.0


def is_grid(values: Floats, counts: Floats) -> bool:
    """Whether the ties are those of a grid, even or not. Among scattered values, a third are."""
    distances, copies = np.diff(values), np.maximum(counts[1:-1] - 1, 0)
    is_regular = (distances[1:] > 0.49 * distances[:-1]) & (distances[1:] < 2.05 * distances[:-1])
    # A few heaps among scattered values may have regular neighbours by luck.
    weights = np.sqrt(counts[1:-1])
    is_general = weights @ is_regular >= 0.43 * weights.sum()
    return bool(is_general and copies @ is_regular >= 0.62 * copies.sum())


def reaches(
    values: Floats, counts: Floats, epsilon: float, step: float | None
) -> tuple[Floats, Floats]:
    """How far each value's cell reaches down and up. Cells never overlap."""
    distances = np.diff(values)
    if not len(distances):
        return np.zeros(1), np.zeros(1)
    steps = _local_steps(distances)
    if step is not None and len(values) < 6:
        steps = np.minimum(steps, step)
    reach = np.minimum(distances, steps) / 2
    down, up = np.append(reach[0], reach), np.append(reach, reach[-1])
    figures = _last_figure(values, epsilon)
    if figures is not None:
        # At a power of ten the cell is ten times shorter on the side towards zero.
        inner = np.minimum(np.minimum(figures[1:], figures[:-1]), distances) / 2
        down = np.maximum(down, np.append(0, inner))
        up = np.maximum(up, np.append(inner, 0))
        down[0] = max(down[0], figures[0] / 2 if values[0] < 0 else 0)
        up[-1] = max(up[-1], figures[-1] / 2 if values[-1] > 0 else 0)
    lone = counts == 1
    down[lone] = up[lone] = np.minimum(down, up)[lone]
    return down, up


def _local_steps(distances: Floats) -> Floats:
    """For each distance, the longest that would still be one step of the grid around it.

    A distance is a hole only if the steps on both sides of it are finer. So a grid may coarsen
    along the axis, as with logarithms of counts or a series of dilutions.
    """

    def beyond(inward: Floats) -> Floats:
        first, second, third = inward[np.minimum([0, 1, 2], len(inward) - 1)]
        return np.full(5, min(first, second * np.clip(second / third, 1, 2.55)))

    padded = np.concatenate([beyond(distances), distances, beyond(distances[::-1])])
    medians = _medians_of_five(padded)
    steps = np.maximum(medians[:-6], medians[6:])
    return np.where(distances < 1.55 * steps, distances, steps)


def _medians_of_five(values: Floats) -> Floats:
    """SciPy's `median_filter` would take longer to import than a small sample takes to test."""
    lower, upper = np.minimum(values[:-2], values[1:-1]), np.maximum(values[:-2], values[1:-1])
    # Of the first four, the least and the greatest cannot be the median.
    left, right = np.maximum(lower[:-2], lower[2:]), np.minimum(upper[:-2], upper[2:])
    return values[4:].clip(np.minimum(left, right), np.maximum(left, right))


def _last_figure(values: Floats, epsilon: float) -> Floats | None:
    """The size of each value's last digit, if all were rounded to so many significant figures."""
    sizes = np.abs(values)
    if len(values) > 20_000 or sizes[sizes > 0].min() < 1e-290:
        return None
    tolerance = max(4 * epsilon, 1e-12)
    decades = np.floor(
        np.log10(np.where(sizes > 0, sizes, sizes[sizes > 0].min()) * (1 + tolerance))
    )
    for figures in range(1, 5):
        unit = 10.0 ** (decades - figures + 1)
        digits = sizes / unit
        if (np.abs(digits - np.rint(digits)) <= tolerance * digits).all():
            # A scale that just ends at 10 or 100 shows nothing.
            needing_all = decades[(np.rint(digits) % 10 != 0) & (digits > 1.5)]
            return unit if len(np.unique(needing_all)) > 1 else None
    return None
