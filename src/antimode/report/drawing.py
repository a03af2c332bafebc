"""What all pictures share: colours, safe labels, and thinning of long lines."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..base.arrays import Ints
from ..base.wording import printable

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PALETTE = (BLUE, ORANGE, GREEN, "#CC79A7", "#56B4E9", VERMILION)
GREY, INK = "#9A9A9A", "#222222"


def literal(text: Any, most: int = 400) -> str:
    """Text that matplotlib will not read as mathematics."""
    text = printable(str(text))
    return (text if len(text) <= most else f"{text[: most - 1]}…").replace("$", r"\$")


def finish(ax: Axes, xlabel: str | None, ylabel: str | None, *, legend: bool = True) -> None:
    ax.set(xlabel=literal(xlabel or "", 80), ylabel=literal(ylabel or "", 40))
    ax.spines[["top", "right"]].set_visible(False)
    handles, labels = ax.get_legend_handles_labels()
    if legend and handles:
        distinct = dict(zip(labels, handles, strict=True))
        ax.legend(
            distinct.values(),
            distinct.keys(),
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=5,
            frameon=False,
            fontsize="small",
            borderaxespad=0.1,
            columnspacing=1.2,
        )


def outline(values: Any, most: int = 3000) -> Ints:
    """Indices that draw the same line as all of `values`: each stretch's lowest and highest."""
    size = len(values) // (most // 2)
    if size < 3:
        return np.arange(len(values))
    stretches = np.nan_to_num(values[: len(values) // size * size]).reshape(-1, size)
    starts = np.arange(len(stretches)) * size
    ends = [starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1)]
    return np.unique(np.concatenate([*ends, [0, len(values) - 1]]))
