"""The panel below a histogram: how far apart the values lie, with the same cuts."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator, StrMethodFormatter

from ..base.arrays import Floats
from ..modes.cutting.gaps import cuts_of
from ..modes.results import ModeAnalysis
from ..spacing.analysis import SpacingAnalysis
from .drawing import BLUE, SKY, finish
from .mode_plots import draw_cut_lines, histogram_for, marked_cuts
from .sample_plots import draw_spacing
from .scaled_axes import scale_axis

POINTS = 1000


def draw_spacing_with_cuts(
    ax: Axes, result: ModeAnalysis, details: SpacingAnalysis | None, name: str | None
) -> None:
    """The `details` add the paper's curves, whose wide windows blur a gap that few values span."""
    result, transform = result.main, result.transform
    values, ends = result.expanded().values, histogram_for(result).edges[[0, -1]]
    cuts = transform.forward(np.array(cuts_of(marked_cuts(result))))
    least = np.diff([0, *values.searchsorted(cuts), len(values)]).min()
    width = int(max(2, min(0.6 * len(values) ** 0.55, least / 2)))
    points = np.linspace(transform.forward(ends[0]), transform.forward(ends[1]), POINTS)
    spacings = _nearby_spacing(values, points, width)
    label = f"among the nearest {width + 1:,} values; high in a gap"
    ax.plot(transform.back(points), spacings, color=SKY if details else BLUE, zorder=1, label=label)
    draw_cut_lines(ax, result, is_labelled=False)
    scale_axis(ax, transform)
    ax.set_xlim(*ends)
    if details:
        draw_spacing(ax, details, name)
    else:
        height = (
            "distance between values" if transform.is_linear else f"spacing of {transform.name}"
        )
        finish(ax, name or "value", height)
    ax.set_ylim(spacings[spacings > 0].min() / 2, 2 * spacings.max())
    ax.set_yscale("log")
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.yaxis.set_minor_locator(NullLocator())


def _nearby_spacing(values: Floats, points: Floats, width: int) -> Floats:
    """The shortest window around each point that holds `width` spacings, over their number."""
    lows, highs = values[:-width], values[width:]
    after = (lows / 2 + highs / 2).searchsorted(points)
    nearest = np.array([after - 1, after]).clip(0, len(lows) - 1)
    return 2 * np.maximum(points - lows[nearest], highs[nearest] - points).min(axis=0) / width
