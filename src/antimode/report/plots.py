"""Which panels each result gets, and figures that need no display."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..base.errors import InputTypeError
from ..base.messages import Given
from ..explaining.comparison import BestColumns, Comparison
from ..explaining.results import Explanation
from ..modes.results import ModeAnalysis
from ..modes.screening import Screened, Screening
from ..runs.results import RunsAnalysis
from ..screening.jobs import group_title
from ..screening.results import ScreenedRows
from ..signal.results import SignalAnalysis
from ..signal.screening import SignalScreening
from ..spacing.analysis import SpacingAnalysis
from ..spacing.tracking import FeatureTrack
from . import sample_plots as samples
from . import screening_plots as screenings
from . import sequence_plots as sequences
from .drawing import entitle, in_lines
from .explanation_plots import comparison_panels, draw_explained, draw_explanation
from .lettering import find_fonts, warning_about
from .mode_plots import draw_histogram
from .signal_plots import draw_signal
from .spacing_panel import draw_spacing_with_cuts

Panel = Callable[[Axes], None]
WIDTH = 8.5  # inches
PREVIEWED = 3  # rows of a screening that get their histogram


@dataclass(frozen=True)
class Subject:
    """A result, with what the command knows about it and the library does not."""

    result: Any
    name: str | None = None
    x_name: str | None = None
    spacing: Callable[[], SpacingAnalysis | None] | None = None
    has_spacing: bool = True
    detailed: bool = False  # whether the spacing's panel shows the paper's features too
    width: float = WIDTH
    most_panels: int = 99
    title: str | None = None  # of its part of a report, if not its name
    remark: str | None = None  # a note on that part
    undrawable: list[str] = field(default_factory=list)  # texts for which saving found no font

    def spacing_analysis(self) -> SpacingAnalysis | None:
        return self.spacing() if self.spacing else None

    def panels(self) -> list[tuple[Panel, float]]:
        """Each panel with its height in inches, the main one first."""
        return self._panels()[: self.most_panels]

    @cached_property
    def _panels_by_axis(self) -> list[list[Panel]]:
        """Of a comparison."""
        return comparison_panels(self.result)

    def _panels(self) -> list[tuple[Panel, float]]:
        result, name = self.result, self.name
        if isinstance(result, ModeAnalysis):
            histogram = (lambda ax: draw_histogram(ax, result, name), 3.2)
            if self.most_panels == 1 or not (self.has_spacing and result.can_expand):
                return [histogram]
            details = self.spacing_analysis() if self.detailed else None
            return [histogram, (lambda ax: draw_spacing_with_cuts(ax, result, details, name), 2.2)]
        if isinstance(result, ScreenedRows):
            return self._of_screening(result)
        if isinstance(result, Explanation):
            return [(lambda ax: draw_explanation(ax, result, name), 3.6)]
        if isinstance(result, BestColumns):
            shown = result.samples[: PREVIEWED + 1]
            return [(partial(draw_explained, sample=sample), 2.4) for sample in shown]
        if isinstance(result, Comparison):
            return [(panel, 1.7) for own in self._panels_by_axis for panel in own]
        if isinstance(result, RunsAnalysis):
            return [
                (lambda ax: sequences.draw_sequence(ax, result, name, self.x_name), 2.2),
                (lambda ax: sequences.draw_longest_run(ax, result), 2.6),
            ]
        if isinstance(result, SignalAnalysis):
            series = partial(draw_signal, result=result, name=name, x_name=self.x_name)
            if result.period is None:
                return [(series, 4.0)]
            return [(series, 2.6), (partial(series, departures=True), 2.8)]
        if isinstance(result, SpacingAnalysis):
            return [(lambda ax: samples.draw_spacing(ax, result, name), 3.6)]
        if isinstance(result, FeatureTrack):
            return [(lambda ax: samples.draw_track(ax, result, name), 4.0)]
        return [(lambda ax: sequences.draw_null(ax, result), 3.2)]

    def _of_screening(self, result: ScreenedRows[Any]) -> list[tuple[Panel, float]]:
        titles = screenings.titles_to_rank(result, self.width)
        height = 0.2 * len(titles) * (1 + max((title.count("\n") for title in titles), default=0))
        if isinstance(result, SignalScreening):
            traces = partial(screenings.draw_traces, result=result, x_name=self.x_name)
            return [(traces, 1 + max(height, min(0.6 * len(titles), 7)))]
        ranking = partial(screenings.draw_ranking, result=result)
        if not isinstance(result, Screening):
            return [(partial(ranking, finding="not random"), 1 + height)]
        tested = [row for row in result.rows if row.analysis][:PREVIEWED]
        previews = [(partial(_preview, screening=result, row=row), 2.0) for row in tested]
        return [(partial(ranking, finding="more than one mode"), 1 + height), *previews]

    def draw(self, figure: Figure, *, titled: bool = True) -> Axes:
        panels = self.panels()
        heights = [height for _, height in panels]
        figure.set_size_inches(self.width, sum(heights) + 0.6 * titled)
        figure.set_layout_engine("constrained")
        shared = isinstance(self.result, ModeAnalysis | SignalAnalysis)
        axes = figure.subplots(len(panels), squeeze=False, height_ratios=heights, sharex=shared)[
            :, 0
        ]
        for (panel, _), ax in zip(panels, axes, strict=True):
            panel(ax)
        if shared and len(axes) > 1:
            axes[1].set_xlabel(axes[0].get_xlabel())
            axes[0].set_xlabel("")
        if isinstance(self.result, Comparison):
            _share_axes(axes, [len(own) for own in self._panels_by_axis])
        if titled:
            title = getattr(self.result, "summary", None) or str(self.result)
            lines = in_lines(f"{self.name}: {title}" if self.name else title, 92, most_lines=4)
            figure.suptitle(lines, x=0.01, ha="left", fontsize=11)
        return axes[0]

    def save(self, target: Any, form: str, *, titled: bool = True) -> None:
        figure = Figure(dpi=130 if self.width == WIDTH else 170)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            self.draw(figure, titled=titled)
            self.undrawable.extend(find_fonts(figure))
            figure.savefig(target, format=form)


def _preview(ax: Axes, screening: Screening, row: Screened) -> None:
    draw_histogram(ax, screening._as_shown(row), str(row.column))
    if row.group is not None:
        entitle(ax, group_title(row.group))


def _share_axes(axes: Any, sizes: list[int]) -> None:
    """Each run of so many panels gets one axis, which its last panel names."""
    for own in np.split(axes, np.cumsum(sizes)[:-1]):
        for ax in own[:-1]:
            ax.sharex(own[-1])
            ax.set_xlabel("")


def plot(result: Any, ax: Any = None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        drawn: list[Any] = [pyplot.figure()]
        main = Subject(result).draw(drawn[0])
    else:
        drawn = np.ravel(ax).tolist()
        if not drawn or not all(isinstance(item, Axes) for item in drawn):
            raise InputTypeError(
                Given("ax", ax) + " is no matplotlib Axes", "give one, a list, or None"
            )
        main, panels = drawn[0], Subject(result, most_panels=len(drawn)).panels()
        for (panel, _), item in zip(panels, drawn, strict=False):
            panel(item)
    if undrawable := [text for item in drawn for text in find_fonts(item)]:
        warnings.warn(warning_about(undrawable), stacklevel=3)
    return main
