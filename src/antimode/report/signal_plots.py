"""Pictures of a series: its baseline, the band of its noise, and its features."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import ConciseDateFormatter
from matplotlib.transforms import ScaledTranslation

from ..base.arrays import Floats
from ..signal.results import SignalAnalysis
from .drawing import BLUE, GREEN, GREY, INK, ORANGE, VERMILION, finish, literal, outline
from .lettering import Labels

LABELLED, SHADED = 5, 60  # of the peaks
SHADES = ("#C7E0EF", "#9CC8E1", "#F5D9A0")


def draw_signal(
    ax: Axes,
    result: SignalAnalysis,
    name: str | None,
    x_name: str | None,
    *,
    departures: bool = False,
) -> None:
    """With `departures`, the baseline is subtracted from all that is drawn."""
    x, zero = result.x, result.baseline if departures else np.zeros(len(result.x))
    signal = np.where(result.searched, result.signal, np.nan) - zero
    if x.dtype.kind == "m":
        x, x_name = x / np.timedelta64(1, "s"), f"{x_name or 'time'} (seconds)"

    def line(values: Floats, **style: Any) -> None:
        shown = outline(values)
        ax.plot(x[shown], values[shown], **style)

    # Over many cycles the band and the baseline would only hide the series.
    if departures or result.period is None or result.n < 12 * result.period:
        low, high = result.band - zero
        shown = np.union1d(outline(low), outline(high))
        ax.fill_between(
            x[shown], low[shown], high[shown], color="#DDDDDD", linewidth=0, label="noise band"
        )
        line(result.baseline - zero, color=INK, linewidth=1, zorder=3, label="baseline")
    if result.smooth and not result.cumulative:
        line(result.y - zero, color=GREY, linewidth=0.5, label="as given")
    width = 1.1 if result.smooth or result.n < 1000 else 0.6
    line(signal, color=BLUE, linewidth=width, label="smoothed" if result.smooth else None)
    labels = Labels(ax)
    if not departures:
        _mark_shifts(ax, result, x, labels)
    _mark_bumps(ax, result, x, signal, labels if departures or result.period is None else None)
    if departures or result.period is None:
        _shade_areas(ax, result, x, zero)
    if result.rhythm:
        at = list(result.rhythm.indices)
        heights = np.where(np.isnan(signal[at]), result.y[at], signal[at])
        size = 4 if len(at) < 150 else 1.5
        ax.plot(x[at], heights, "o", color=INK, ms=size, zorder=4, label="crest")
    for flat in (flat for flat in result.flats if flat.significant):
        ends = x[flat.start], x[flat.stop - 1]
        ax.axvspan(*ends, color=GREEN, alpha=0.25, linewidth=0, label="significant flat")
    if x.dtype.kind == "M":
        ax.xaxis.set_major_formatter(ConciseDateFormatter(ax.xaxis.get_major_locator()))
    ax.margins(x=0.015, y=0.16)
    if not departures and _spans_decades(result):
        ax.set_yscale("log" if np.nanmin(result.y) > 0 else "symlog")
        ax.set_ylim(max(0, np.nanmin(result.y) / 2), 3 * np.nanmax(result.y))
    y_name = "rises less falls" if result.cumulative else name or "value"
    has_legend = not departures or result.n >= 12 * (result.period or 0)
    finish(ax, x_name or "position", "less the cycle" if departures else y_name, legend=has_legend)


def _shade_areas(ax: Axes, result: SignalAnalysis, x: Any, zero: Floats) -> None:
    """Neighbours differ in shade, which shows where they were parted. Riders lie on top."""
    order = np.argsort(result.x, kind="stable")
    for kind in ("peak", "dip"):
        real = [bump for bump in result.ranked(kind)[:SHADED] if bump.significant]
        real.sort(key=lambda bump: bump.index)
        ends = np.array([sorted([bump.area_low, bump.area_high]) for bump in real]).reshape(-1, 2)
        ends = ends.astype(f"{result.x.dtype.kind}8[us]" if result.x.dtype.kind in "Mm" else float)
        spans = result.x[order].searchsorted(ends)
        for place, (first, last) in enumerate(spans):
            rows = order[first : last + 1]
            rows = rows[outline(result.y[rows], 300)]
            floor = result.baseline[rows]
            if rides := bool(((spans[:, 0] < first) & (last < spans[:, 1])).any()):
                floor = np.interp(
                    rows, *np.transpose([(r, result.y[r]) for r in sorted(rows[[0, -1]])])
                )
            style: dict[str, Any] = {
                "color": SHADES[2 if rides else place % 2],
                "zorder": 1.1 + rides / 10,
            }
            ax.fill_between(x[rows], floor - zero[rows], result.y[rows] - zero[rows], lw=0, **style)


def _mark_shifts(ax: Axes, result: SignalAnalysis, x: Any, labels: Labels) -> None:
    for rank, shift in enumerate(result._largest_shifts()):
        ends = [shift.low, shift.high]
        if result.x.dtype.kind == "m":
            ends = [end.total_seconds() for end in ends]
        ax.axvspan(*ends, color=ORANGE, alpha=0.3, linewidth=0)
        ax.axvline(x[shift.index], color=ORANGE, linewidth=1.4, zorder=1, label="level shift")
        if rank < LABELLED:
            text = " → ".join(result.format_levels(shift))
            style = {"xycoords": ("data", "axes fraction"), "ha": "center", "va": "top"}
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            labels.add(text, (x[shift.index], 1), [(0, -2), (0, -15)], bbox=box, **style)


def _mark_bumps(
    ax: Axes, result: SignalAnalysis, x: Any, signal: Floats, labels: Labels | None
) -> None:
    for kind, marker, way in (("peak", "v", 1), ("dip", "^", -1)):
        ranked = result.ranked(kind)
        real = [bump for bump in ranked if bump.significant]
        main = real[: sum(bool(bump.significant) for bump in result.main.features[kind])]
        doubtful = [bump for bump in ranked[len(real) :] if bump.adjusted_pvalue < 0.5][:3]
        # Each marker points at its feature from outside, and so covers none of it.
        outside = ax.transData + ScaledTranslation(0, 5 * way / 72, ax.figure.dpi_scale_trans)
        for bumps, label, edge, face, size in (
            (main, f"{'significant' if main == real else 'main'} {kind}", VERMILION, VERMILION, 6),
            (real[len(main) :], f"smaller {kind}", VERMILION, VERMILION, 2.5),
            (doubtful if labels else [], f"{kind} within noise", GREY, "none", 6),
        ):
            if at := [bump.index for bump in bumps]:
                style: dict[str, Any] = {"color": edge, "mfc": face, "ms": size, "label": label}
                ax.plot(x[at], signal[at], marker, transform=outside, **style)
        if labels:
            for bump in main[:LABELLED]:
                place, side = (x[bump.index], signal[bump.index]), "bottom" if way > 0 else "top"
                text = literal(result.format(bump.location))
                labels.add(text, place, [(0, 10 * way)], ha="center", va=side)


def _spans_decades(result: SignalAnalysis) -> bool:
    """Whether noise that follows the level would be invisible on most of a linear axis."""
    if "counts" not in result.noise and "with the level" not in result.noise:
        return False
    usual = max(np.median(result.baseline), np.nanmin(result.y, initial=np.inf, where=result.y > 0))
    return bool(np.nanmax(result.y) > 50 * usual)
