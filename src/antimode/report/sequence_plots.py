"""Pictures of ordered data: a sequence, and the laws behind the tests."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..base.wording import number, pvalue_phrase
from ..features.heights import HeightResult
from ..runs.results import RunsAnalysis
from .drawing import BLUE, GREY, INK, ORANGE, VERMILION, finish, literal, outline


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
    equal = np.full(len(heights), 1 / len(heights))
    weights = equal if result.null_weights is None else result.null_weights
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
