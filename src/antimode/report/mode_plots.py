"""Pictures of a verdict on modes: the histogram with its cuts, and the spacing below it."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator, StrMethodFormatter

from ..base.wording import counted
from ..modes.cutting.gaps import Gap
from ..modes.results import ModeAnalysis
from ..spacing.analysis import SpacingAnalysis
from .drawing import GREY, INK, PALETTE, SKY, finish, inches_wide
from .histogram import Histogram, histogram_of, histogram_of_buckets
from .lettering import Labels
from .sample_plots import draw_spacing
from .scaled_axes import circle_axis, scale_axis

TENTATIVE = {"candidate": "candidate gap (not significant)", "shoulder": "shoulder (no dip)"}


def draw_histogram(ax: Axes, result: ModeAnalysis, name: str | None) -> None:
    result, buckets = result.main, None if result.tally.step else result.tally.buckets
    if buckets:
        histogram = histogram_of_buckets(buckets, result)
    else:
        histogram = histogram_of(result, int(np.clip(2.2 * result.n**0.5, 10, 140)))
    edges, counts = histogram.edges, histogram.counts
    scale_axis(ax, result.transform)
    if result.period:
        circle_axis(ax, result.period)
    ax.set(xlim=(edges[0], edges[-1]), ylim=(0, 1.2 * counts.max()))
    _draw_modes(ax, result, histogram)
    _draw_cuts(ax, result, (edges[0], edges[-1]))
    for pile in result.piles[:10]:
        if edges[0] <= pile.value < edges[-1]:
            top = counts[edges.searchsorted(pile.value, "right") - 1]
            ax.plot(pile.value, top + 0.04 * counts.max(), "v", color=INK, label="pile")
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    remarks = [] if result.transform.is_linear else [f"{result.transform.name} scale"]
    remarks += [f"{counted(histogram.hidden, 'far value')} not drawn"] if histogram.hidden else []
    height = (
        "count per equal width" if buckets else "weighted count" if result.weighted else "count"
    )
    finish(ax, (name or "value") + (f" ({'; '.join(remarks)})" if remarks else ""), height)


def _draw_modes(ax: Axes, result: ModeAnalysis, histogram: Histogram) -> None:
    edges, counts = histogram.edges, histogram.counts
    bounds = [edges[0], *(gap.location for gap in result.gaps), edges[-1]]
    for place in range(len(bounds) - 1):
        index, (low, high) = place % result.n_modes, bounds[place : place + 2]
        mode, colour = result.modes[index], PALETTE[index % len(PALETTE)]
        # A bin that a cut crosses takes both colours.
        own = np.unique(edges.clip(low, high))
        heights = counts[(edges.searchsorted(own[:-1], "right") - 1).clip(0, len(counts) - 1)]
        label = f"mode {index}: {mode.share:.0%} near {result.format(mode.location)}"
        if len(own) > 1:
            ax.stairs(
                heights, own, fill=True, color=colour, label=label if result.n_modes < 4 else None
            )


def _draw_cuts(ax: Axes, result: ModeAnalysis, ends: tuple[float, float]) -> None:
    labels, cuts = Labels(ax), [*result.gaps]
    for gap in result.gaps:
        ax.axvline(gap.location, color=INK, linestyle="--", linewidth=1.2)
    if cut := result.tentative_cut:
        ax.axvline(cut.location, color=INK, linestyle=":", label=TENTATIVE[cut.kind])
        cuts.append(cut)
    for gap in sorted(cuts, key=lambda gap: -gap.depth):
        for low, high in _interval(gap, ends):
            label = "95% interval" if gap.kind != "shoulder" else None
            ax.axvspan(low, high, color=GREY, alpha=0.3, linewidth=0, zorder=0, label=label)
        labels.add(
            "cut at " * (len(cuts) < inches_wide(ax) / 3 and gap.kind == "gap")
            + result.format(gap.location),
            (gap.location, 0.99),
            [(3, 0), (3, -12), (3, -24)],
            xycoords=("data", "axes fraction"),
            va="top",
        )
    for gap in result.finer_gaps:
        ax.axvline(gap.location, ymax=0.06, color=INK, linewidth=1, label="finer gap")


def _interval(gap: Gap, ends: tuple[float, float]) -> Iterator[tuple[float, float]]:
    """In two parts if it crosses a circle's seam."""
    low, high = gap.confidence_interval()
    for part in [(low, high)] if low <= high else [(low, np.inf), (-np.inf, high)]:
        yield max(part[0], ends[0]), min(part[1], ends[1])


def draw_spacing_with_gaps(
    ax: Axes, result: ModeAnalysis, spacing: SpacingAnalysis, name: str | None
) -> None:
    """The paper's windows hold a tenth of the sample, and so blur a gap that few values span.

    A narrower one shows it, on a log axis that has room for the tails too.
    """
    values = spacing.interval.sample.values
    width = max(3, round(0.25 * len(values) ** 0.55))
    firsts = np.arange(0, len(values) - width, max(1, width // 4))
    lows, highs = values[firsts], values[firsts + width]
    places, spacings = result.transform.back(lows / 2 + highs / 2), (highs - lows) / width
    ax.plot(
        places, spacings, color=SKY, linewidth=0.8, zorder=1, label=f"spacing over {width:,} values"
    )
    marked = []
    for gap in result.gaps:
        is_inside = (places >= gap.low) & (places <= gap.high)
        nearest = np.abs(places - gap.location).argmin()
        marked.append((spacings * is_inside).argmax() if is_inside.any() else nearest)
    if marked:
        ax.plot(
            places[marked], spacings[marked], "o", color=INK, mfc="none", label="significant gap"
        )
    draw_spacing(ax, spacing, name)
    low, high = np.quantile(spacings[spacings > 0], [0.02, 0.97])
    ax.set_ylim(low / 2, 2 * max(high, ax.get_ylim()[1], *spacings[marked]))
    ax.set_yscale("log")
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.yaxis.set_minor_locator(NullLocator())
