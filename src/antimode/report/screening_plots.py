"""Pictures of a screening: its strongest rows by their q-values, or as stacked traces."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import ConciseDateFormatter
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from ..screening.results import ScreenedRows
from ..signal.screening import SignalScreening
from .drawing import BLUE, GREY, INK, ORANGE, VERMILION, finish, in_lines, inches_wide, outline

MOST_RANKED = 25  # rows of a screening


def _ranked(result: ScreenedRows[Any]) -> list[Any]:
    return [row for row in result.rows if row.analysis][:MOST_RANKED]


def titles_to_rank(result: ScreenedRows[Any], inches: float) -> list[str]:
    return [in_lines(result._title(row), int(4.5 * inches), 4) for row in _ranked(result)]


def draw_ranking(ax: Axes, result: ScreenedRows[Any], finding: str) -> None:
    """`finding` says what one has."""
    rows = _ranked(result)
    for place, row in enumerate(rows):
        is_found = result._is_finding(row)
        is_main = is_found and getattr(row, "has_main_gaps", True)
        label = "only finer gaps" if is_found else "no evidence"
        colour, label = (BLUE, finding) if is_main else (GREY, label)
        ax.plot(max(row.qvalue, 1e-12), place, "o" if is_found else "x", color=colour, label=label)
    ax.axvline(result.alpha, color=INK, linestyle="--", linewidth=1, label=f"q = {result.alpha:g}")
    ax.set_yticks(range(len(rows)), titles_to_rank(result, inches_wide(ax)))
    ax.set(xscale="log", ylim=(len(rows) - 0.4, -0.6))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.grid(axis="y", color="#EEEEEE")
    finish(ax, "q-value (smaller is stronger)", None)


def draw_traces(ax: Axes, result: SignalScreening, x_name: str | None) -> None:
    """Each fills its own line, so their heights do not compare."""
    rows = _ranked(result)
    kinds = {row.analysis.x.dtype.kind for row in rows}
    for place, row in enumerate(rows):
        found, is_found = row.analysis, result._is_finding(row)
        x = found.x / np.timedelta64(1, "s") if found.x.dtype.kind == "m" else found.x
        y = place + 0.4 - 0.8 * (found.signal - found.signal.min()) / (np.ptp(found.signal) or 1)
        shown = outline(y, 1200)
        colour, label = (BLUE, "more than noise") if is_found else (GREY, "no evidence")
        ax.plot(x[shown], y[shown], color=colour, linewidth=0.6, label=label)
        for label, marker, colour, features in (
            ("peak", "v", VERMILION, [f for f in found.main.peaks if f.significant]),
            ("dip", "^", VERMILION, [f for f in found.main.dips if f.significant]),
            ("level shift", "D", ORANGE, found.shifts),
        ):
            if is_found and (at := [feature.index for feature in features]):
                ax.plot(x[at], y[at], marker, color=colour, markersize=3, label=label)
    ax.set_yticks(range(len(rows)), titles_to_rank(result, inches_wide(ax)))
    ax.set_ylim(len(rows) - 0.4, -0.6)
    if "M" in kinds:
        ax.xaxis.set_major_formatter(ConciseDateFormatter(ax.xaxis.get_major_locator()))
    name = f"{x_name or 'time'} (seconds)" if "m" in kinds else x_name or "position"
    of = sum(row.analysis is not None for row in result.rows)
    finish(ax, name + f" ({len(rows)} of {of:,} series)" * (len(rows) < of), None)
