"""Pictures of a sample: its modes, its spacing, its feature track, and a screening."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogFormatter, MaxNLocator, StrMethodFormatter

from ..base.wording import counted
from ..modes.analysis import ModeAnalysis
from ..modes.screening import Screening
from ..spacing.analysis import SpacingAnalysis
from ..spacing.tracking import FeatureTrack
from .drawing import BLUE, GREEN, GREY, INK, PALETTE, VERMILION, finish, literal, outline
from .histogram import histogram_of, shown_range


def draw_histogram(ax: Axes, result: ModeAnalysis, name: str | None) -> None:
    result = result.main
    histogram = histogram_of(result, int(np.clip(2.2 * result.n**0.5, 10, 140)))
    edges, counts = histogram.edges, histogram.counts
    bounds = [edges[0], *(gap.location for gap in result.gaps), edges[-1]]
    for index, mode in enumerate(result.modes):
        colour, (low, high) = PALETTE[index % len(PALETTE)], bounds[index : index + 2]
        # A bin that a cut crosses takes both colours.
        own = np.unique(edges.clip(low, high))
        heights = counts[(edges.searchsorted(own[:-1], "right") - 1).clip(0, len(counts) - 1)]
        label = f"mode {index}: {mode.share:.0%} near {result.format(mode.location)}"
        if len(own) > 1:
            ax.stairs(
                heights, own, fill=True, color=colour, label=label if result.n_modes < 4 else None
            )
        ax.axvspan(low, high, color=colour, alpha=0.08, linewidth=0)
    crowded = len(result.gaps) > 3
    for gap in result.gaps:
        ax.axvline(gap.location, color=INK, linestyle="--", linewidth=1.2)
        ax.annotate(
            ("" if crowded else "cut at ") + result.format(gap.location),
            (gap.location, 0.98),
            xycoords=("data", "axes fraction"),
            xytext=(3, 0),
            textcoords="offset points",
            va="top",
            rotation=90 if crowded else 0,
            fontsize="small",
        )
    for gap in result.finer_gaps:
        ax.axvline(gap.location, ymax=0.06, color=INK, linewidth=1, label="finer gap")
    if result.candidate_gap and not result.gaps and not result.finer_gaps:
        place = result.candidate_gap.location
        ax.axvline(place, color=GREY, linestyle=":", label="best candidate gap (not significant)")
    for pile in result.piles[:10]:
        if edges[0] <= pile.value < edges[-1]:
            top = counts[edges.searchsorted(pile.value, "right") - 1]
            ax.plot(pile.value, top + 0.04 * counts.max(), "v", color=INK, label="pile")
    if result.log:
        _log_axis(ax)
    ax.set(xlim=(edges[0], edges[-1]), ylim=(0, 1.15 * counts.max()))
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    hidden = f" ({counted(histogram.hidden, 'far value')} not drawn)" if histogram.hidden else ""
    finish(ax, f"{name or 'value'}{hidden}", "count")


def draw_spacing(ax: Axes, result: SpacingAnalysis, name: str | None) -> None:
    interval, lowpass = result.interval, result.lowpass
    tops = []
    for found, per, colour, label in (
        (interval, interval.width, GREY, "interval spacing"),
        (lowpass, 1, INK, "low-pass spacing"),
    ):
        shown = outline(found.signal)
        ax.plot(
            found.locate(shown), found.signal[shown] / per, color=colour, linewidth=1.1, label=label
        )
        heights = [found.signal[peak.index] / per for peak in found.peaks]
        if heights:
            places = [peak.location for peak in found.peaks]
            ax.plot(
                places, heights, "^", color=VERMILION, markersize=6, label="peak: candidate gap"
            )
        for flat in found.flats:
            level = np.median(found.signal[flat.start : flat.stop]) / per
            ax.plot(
                [flat.low, flat.high],
                [level, level],
                color=GREEN,
                linewidth=6,
                alpha=0.5,
                solid_capstyle="butt",
                label="flat: even density",
            )
        tops.append(min(found.signal.max(), 4 * np.quantile(found.signal, 0.97) or np.inf) / per)
        tops += heights
    ax.set_ylim(0, 1.1 * max(tops) or 1)
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    sample = interval.sample
    if sample.log:
        _log_axis(ax)
    if ax.get_autoscalex_on():
        size = len(sample.values)
        ends = shown_range(sample.values, sample.values[size // 25], sample.values[-1 - size // 25])
        ax.set_xlim(*(np.exp(ends) if sample.log else ends))
    finish(
        ax, name or "value", "spacing of logarithms" if sample.log else "distance between values"
    )


def draw_track(ax: Axes, result: FeatureTrack, name: str | None) -> None:
    for track in result.tracks[::-1]:
        shares = [100 * seen.width / result.n for seen in track.sightings]
        colour = GREY if not track.persistent else VERMILION if track.kind == "peak" else GREEN
        label = f"{'persistent' if track.persistent else 'passing'} {track.kind}"
        if track.kind == "peak":
            places = [seen.location for seen in track.sightings]
            ax.plot(places, shares, "^-", color=colour, markersize=4, linewidth=1, label=label)
        else:
            lows, highs = zip(*((seen.low, seen.high) for seen in track.sightings), strict=True)
            ax.hlines(shares, lows, highs, color=colour, linewidth=4, alpha=0.5, label=label)
    ax.set_yscale("log")
    ax.set_yticks([1, 2, 5, 10, 20, 40])
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.minorticks_off()
    ax.set_ylim(85 * result.widths[0] / result.n, 115 * result.widths[-1] / result.n)
    finish(ax, name or "value", "window width, % of the sample")


def draw_screening(ax: Axes, result: Screening, name: str | None) -> None:
    rows = [row for row in result.rows if row.qvalue][:25]
    for place, row in enumerate(rows):
        is_found = row in result.findings
        is_main = is_found and row.has_main_gaps
        ax.plot(
            row.qvalue or 1,
            place,
            "o" if is_found else "x",
            color=BLUE if is_main else GREY,
            label="more than one mode"
            if is_main
            else "only finer gaps"
            if is_found
            else "no evidence",
        )
    ax.axvline(result.alpha, color=INK, linestyle="--", linewidth=1, label=f"q = {result.alpha:g}")
    ax.set_yticks(range(len(rows)), [literal(row.name, 30) for row in rows])
    ax.set(xscale="log", ylim=(len(rows) - 0.4, -0.6))
    ax.grid(axis="y", color="#EEEEEE")
    finish(ax, "q-value (smaller is stronger evidence)", None)


def _log_axis(ax: Axes) -> None:
    ax.set_xscale("log")
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(1.5, 0.5)))
