"""An axis on the tested scale, with round numbers in the user's units."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator, MultipleLocator, NullLocator

from ..recording.samples.transforms import Transform


def scale_axis(ax: Axes, transform: Transform) -> None:
    if transform.is_linear:
        return
    if transform.name == "log":
        ax.set_xscale("log")
    else:
        ax.set_xscale("function", functions=(_Safely(transform), transform.back))
    ax.xaxis.set_major_locator(_RoundNumbers(transform))
    ax.xaxis.set_major_formatter(FuncFormatter(_plainly))
    ax.xaxis.set_minor_locator(NullLocator())


def circle_axis(ax: Axes, period: float) -> None:
    parts = next((k for k in (8, 6, 7, 5, 4) if period % k == 0), 4)
    ax.xaxis.set_major_locator(MultipleLocator(period / parts))


def _plainly(value: float, _: Any = None) -> str:
    if 1e-4 <= abs(value) < 1e7:
        return f"{value:,.12g}"
    return f"{value:.12g}" if abs(value) < 1 else f"{value:g}"


class _Safely:
    """matplotlib also asks for points beyond the axis, where a logarithm has none."""

    def __init__(self, transform: Transform) -> None:
        self.transform = transform

    def __call__(self, values: Any) -> Any:
        least = -1 + 1e-9 if self.transform.name == "log1p" else -np.inf
        return self.transform.forward(np.maximum(values, least))


class _RoundNumbers(Locator):
    """0, then powers of ten, then their doubles and halves, as far as their labels have room."""

    def __init__(self, transform: Transform) -> None:
        self.transform = transform

    def __call__(self) -> Any:
        assert self.axis is not None
        low, high = self.axis.get_view_interval()
        forward = _Safely(self.transform)
        largest, span = max(-low, high), forward(high) - forward(low)
        smallest = low if self.transform.name == "log" else (self.transform.cofactor or 1) / 2
        powers = 10.0 ** np.arange(np.floor(np.log10(largest)), np.log10(smallest) - 1, -1)
        wanted = [0.0] + [s * k * p for k in (1, 5, 2) for p in powers for s in (1, -1)]
        wanted = [tick for tick in wanted if low <= tick <= high]
        if span < 2.5:
            even = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(low, high)
            wanted = [tick for tick in even if low <= tick <= high]
        letter = span / (3.6 * self.axis.get_tick_space())  # its width on the scale
        ticks: list[float] = []
        for tick in wanted:
            rooms = (abs(forward(tick) - forward(other)) / letter for other in ticks)
            needs = ((len(_plainly(tick)) + len(_plainly(other))) / 2 + 2 for other in ticks)
            if all(room > need for room, need in zip(rooms, needs, strict=True)):
                ticks.append(tick)
        return sorted(ticks)
