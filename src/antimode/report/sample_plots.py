"""Pictures of a sample: its spacing and its feature track."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import StrMethodFormatter

from ..spacing.analysis import SpacingAnalysis
from ..spacing.tracking import FeatureTrack
from .drawing import GREEN, GREY, INK, VERMILION, finish, outline
from .histogram import shown_range
from .scaled_axes import scale_axis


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
            style: dict[str, Any] = {"linewidth": 6, "alpha": 0.5, "solid_capstyle": "butt"}
            span, label = [flat.low, flat.high], "flat: even density"
            ax.plot(span, [level, level], color=GREEN, label=label, **style)
        tops.append(min(found.signal.max(), 4 * np.quantile(found.signal, 0.97) or np.inf) / per)
        tops += heights
    ax.set_ylim(0, 1.1 * max(tops) or 1)
    ax.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    sample = interval.sample
    scale_axis(ax, sample.transform)
    if ax.get_autoscalex_on():
        size = len(sample.values)
        ends = shown_range(sample.values, sample.values[size // 25], sample.values[-1 - size // 25])
        ax.set_xlim(*sample.transform.back(ends))
    scale = sample.transform
    height = "distance between values" if scale.is_linear else f"spacing of {scale.name}"
    finish(ax, name or "value", height)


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
