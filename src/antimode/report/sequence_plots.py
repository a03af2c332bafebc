"""Pictures of ordered data: a signal, a sequence, and the laws behind their tests."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import ConciseDateFormatter
from matplotlib.ticker import MaxNLocator

from ..base.wording import number, pvalue_phrase
from ..features.heights import HeightResult
from ..runs.analysis import RunsAnalysis
from ..signal.analysis import SignalAnalysis
from .drawing import BLUE, GREEN, GREY, INK, ORANGE, VERMILION, finish, literal, outline


def draw_signal(ax: Axes, result: SignalAnalysis, name: str | None, x_name: str | None) -> None:
    x, signal = result.x, np.where(result.searched, result.signal, np.nan)
    if x.dtype.kind == "m":
        x, x_name = x / np.timedelta64(1, "s"), f"{x_name or 'time'} (seconds)"
    if result.smooth and not result.cumulative:
        shown = outline(result.y)
        ax.plot(x[shown], result.y[shown], color="#CCCCCC", linewidth=0.7, label="as given")
    shown = outline(signal)
    ax.plot(
        x[shown],
        signal[shown],
        color=BLUE,
        linewidth=1,
        label="smoothed" if result.smooth else None,
    )
    for kind, marker, peaks in (("peak", "^", result.peaks), ("dip", "v", result.dips)):
        ranked = sorted(peaks, key=lambda peak: -peak.prominence)
        if weak := [peak.index for peak in ranked if not peak.significant][:10]:
            ax.plot(
                x[weak],
                signal[weak],
                marker,
                color=GREY,
                markerfacecolor="none",
                label=f"{kind} within noise",
            )
        for rank, peak in enumerate(peak for peak in ranked if peak.significant):
            place = x[peak.index], signal[peak.index]
            ax.axvspan(x[peak.start], x[peak.stop - 1], color=ORANGE, alpha=0.15, linewidth=0)
            ax.plot(*place, marker, color=VERMILION, markersize=9, label=f"significant {kind}")
            if rank < 5:
                evidence = pvalue_phrase(peak.adjusted_pvalue or 1, result.n_surrogates)
                ax.annotate(evidence, place, (8, -3), textcoords="offset points", fontsize="small")
    for flat in result.flats:
        level = np.median(result.signal[flat.start : flat.stop])
        ax.plot(
            x[[flat.start, flat.stop - 1]],
            [level, level],
            solid_capstyle="butt",
            alpha=0.6,
            color=GREEN if flat.significant else GREY,
            linewidth=8 if flat.significant else 4,
            label="significant flat" if flat.significant else "flat within noise",
        )
    if x.dtype.kind == "M":
        ax.xaxis.set_major_formatter(ConciseDateFormatter(ax.xaxis.get_major_locator()))
    finish(ax, x_name or "position", "rises less falls" if result.cumulative else name or "value")


def draw_sequence(ax: Axes, result: RunsAnalysis, name: str | None) -> None:
    codes, streak = result.codes, result.longest_run
    first, length = result.streak_start, int(streak.statistic)
    # A long sequence is shown around its longest run; whole, it would be a solid block.
    size = max(400, 4 * length)
    start = max(0, min(first + length // 2 - size // 2, len(codes) - size))
    shown = start + outline(codes[start : start + size])
    ax.plot(shown, codes[shown], color=GREY, linewidth=0.6, drawstyle="steps-mid")
    ax.plot(shown, codes[shown], "o", color=BLUE, markersize=4 if len(shown) < 150 else 2)
    if length:
        label = f"longest run: {length:,}"
        ax.axvspan(
            first - 0.5, first + length - 0.5, color=ORANGE, alpha=0.35, linewidth=0, label=label
        )
    cutoff = "" if result.cutoff is None else f" {number(result.cutoff)}"
    if len(result.counts) <= 20:
        ax.set_yticks(
            range(len(result.counts)), [literal(f"{s}{cutoff}", 20) for s in result.counts]
        )
    ax.set_ylim(-0.5, len(result.counts) - 0.5)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.ticklabel_format(axis="x", useOffset=False, style="plain")
    part = f" (the part around the longest run, of {len(codes):,})" if size < len(codes) else ""
    finish(ax, f"position{part}", name)


def draw_longest_run(ax: Axes, result: RunsAnalysis) -> None:
    streak = result.longest_run
    low, high = streak.law.ppf([0.0005, 0.9995]).astype(int)
    step = 1 + (high - low) // 80
    edges = np.arange(max(0, low - step), high + 2 * step, step)
    chances = np.diff(streak.law.cdf(edges - 1))
    ax.bar(edges[:-1] + (step - 1) / 2, chances, 0.85 * step, color=BLUE, label="by chance")
    label = f"observed: {streak.statistic:,} ({pvalue_phrase(streak.pvalue)})"
    ax.axvline(streak.statistic, color=VERMILION, linewidth=2, label=label)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    finish(ax, "length of the longest run", "probability")


def draw_null(ax: Axes, result: HeightResult) -> None:
    heights = result.null_distribution
    weights = (
        np.full(len(heights), 1 / len(heights))
        if result.null_weights is None
        else result.null_weights
    )
    levels, where = np.unique(np.round(heights / (heights[-1] or 1), 9), return_inverse=True)
    levels *= heights[-1] or 1
    if len(levels) <= 80:
        width = 0.85 * (np.median(np.diff(levels)) if len(levels) > 1 else 1)
        ax.bar(levels, np.bincount(where, weights), width, color=BLUE, label="by chance")
    else:
        ax.hist(heights, 50, weights=weights, color=BLUE, label="by chance")
    ax.axvline(result.critical_values[0.05], color=INK, linestyle=":", label="level 0.05")
    label = (
        f"observed: {number(result.statistic)} ({pvalue_phrase(result.pvalue, result.n_resamples)})"
    )
    ax.axvline(result.statistic, color=VERMILION, linewidth=2, label=label)
    finish(ax, "height" if result.method == "bootstrap" else "height in steps", "probability")
