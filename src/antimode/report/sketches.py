"""Pictures in text: a sample's histogram with its cuts, and a series with its features."""

import numpy as np

from ..base.arrays import Floats
from ..base.columns import python_items
from ..base.wording import counted
from ..modes.cutting.gaps import Gap
from ..modes.results import ModeAnalysis
from ..signal.results import SignalAnalysis
from .histogram import histogram_with_gaps
from .signal_views import trace_of

BARS = " ▁▂▃▄▅▆▇█"
HEIGHT = 4  # lines


class _Sketch:
    """Bars of `heights` from 0 to 1, over an axis and a line of labels."""

    def __init__(self, heights: Floats, n_lines: int = HEIGHT) -> None:
        eighths, self.width = np.ceil(heights * 8 * n_lines).astype(int), len(heights)
        self.rows = [[BARS[h] for h in np.clip(eighths - 8 * row, 0, 8)] for row in range(n_lines)]
        self.axis, self.labels = ["─"] * self.width, [" "] * (self.width + 24)

    def label(self, place: int, text: str) -> None:
        """Unless an earlier one is in its way."""
        place = max(0, min(place, self.width + 4 - len(text)))
        if not "".join(self.labels[max(0, place - 1) : place + len(text) + 1]).strip():
            self.labels[place : place + len(text)] = text

    def mark(self, place: int, sign: str, text: str) -> None:
        self.axis[place] = sign
        self.label(place - len(text) // 2, text)

    def rule(self, place: int) -> None:
        for row in self.rows:
            row[place] = "┊" if row[place] == " " else row[place]

    def lines(self, first: str, last: str) -> list[str]:
        """With those labels at its ends."""
        self.label(0, first)
        self.label(self.width - len(last), last)
        return ["".join(line) for line in (*self.rows[::-1], self.axis, self.labels)]


def sketch_modes(result: ModeAnalysis, width: int) -> list[str]:
    histogram = histogram_with_gaps(result, min(width, max(12, int(3 * result.n**0.5))), width)
    counts = np.repeat(histogram.counts, min(6, width // len(histogram.counts)) or 1)
    sketch, edges, scale = _Sketch(counts / counts.max()), histogram.edges, result.transform.forward

    def place_of(gap: Gap) -> int:
        return int(np.interp(scale(gap.location), scale(edges[[0, -1]]), [0, len(counts) - 0.01]))

    for gap in result.finer_gaps:
        if edges[0] < gap.location < edges[-1]:
            sketch.axis[place_of(gap)] = "'"
    for gap in result.gaps:
        sketch.mark(place_of(gap), "^" if gap.kind == "gap" else "?", result.format(gap.location))
        sketch.rule(place_of(gap))
    if (cut := result.tentative_cut) and edges[0] < cut.location < edges[-1]:
        sketch.mark(place_of(cut), "?", result.format(cut.location))
    inside = result.tally.values.searchsorted(
        edges[[0, -1]] if histogram.hidden else [-np.inf, np.inf]
    )
    first, last = result.tally.extent(inside[0], inside[1] - 1)
    if result.circle:
        first, last = result.circle.start, result.circle.start + result.circle.period
    lines = sketch.lines(result.format(first), result.format(last))
    if histogram.hidden:
        lines.append(f"({counted(histogram.hidden, 'far value')} not drawn)")
    return lines


def sketch_signal(result: SignalAnalysis, width: int) -> list[str]:
    """^ marks a main peak, v a dip, | a shift and = a flat."""
    levels, n = trace_of(result, width), len(result.x)
    repeat = min(6, width // len(levels))
    sketch = _Sketch(np.repeat(np.maximum(levels, 1e-9), repeat), HEIGHT - 1)

    def place_of(index: int) -> int:
        return index * len(levels) // n * repeat + repeat // 2

    for flat in (flat for flat in result.flats if flat.significant):
        for place in range(place_of(flat.start), place_of(flat.stop - 1) + 1):
            sketch.axis[place] = "="
    marks = [("|", shift) for shift in result._largest_shifts()]
    for kind, sign in (("peak", "^"), ("dip", "v")):
        marks += [(sign, bump) for bump in result.main.ranked(kind) if bump.significant]
    for sign, feature in marks:
        if sketch.axis[place := place_of(feature.index)] in "─=":
            sketch.mark(place, sign, result.format(feature.location))
    return sketch.lines(*map(result.format, python_items(result.x[[0, -1]])))
