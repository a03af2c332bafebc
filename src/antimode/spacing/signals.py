"""The two signals that a sample's spacing gives."""

from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.messages import Option
from ..base.options import window_width
from ..base.rounding import Trace
from ..features.smoothing import low_pass, window
from ..recording.samples.sorted import Sample


def interval_spacing(x: Any, *, width: float = 0.10) -> Floats:
    """Give the distance across each window of the sorted sample.

    Parameters
    ----------
    x : array-like
        Numbers in any order. Missing values are left out.
    width : float
        The window: a fraction of the sample if under 1, otherwise a count of steps.

    Returns
    -------
    ndarray
        For sorted values `s`, each `s[j + width] - s[j]`.

    Examples
    --------
    >>> interval_spacing([4, 1, 2, 8, 16], width=2).tolist()
    [3.0, 6.0, 12.0]
    """
    sample = Sample.of(x, minimum=4)
    return interval_trace(sample, spacing_width(sample, "width", width, lowpass=False)).values


def lowpass_spacing(x: Any, *, width: float = 0.15, kernel: str = "kaiser") -> Floats:
    """Give the steps of the sorted sample, smoothed.

    Parameters
    ----------
    x : array-like
        Numbers in any order. Missing values are left out.
    width : float
        The window: a fraction of the steps if under 1, otherwise a count.
    kernel : {"kaiser", "bartlett", "hann", "hamming", "gaussian", "blackman"}
        Its shape.

    Returns
    -------
    ndarray
        The weighted mean step, wherever the window fits whole.

    Examples
    --------
    >>> lowpass_spacing([0, 4, 8, 16, 32, 64], width=3, kernel="bartlett").tolist()
    [5.0, 9.0, 18.0]
    """
    sample = Sample.of(x, minimum=4)
    return lowpass_trace(sample, spacing_width(sample, "width", width, lowpass=True), kernel).values


def spacing_width(sample: Sample, name: str, width: Any, *, lowpass: bool) -> int:
    """A width as a count. A low-pass window's fraction is of the steps, not of the values."""
    n = len(sample.values)
    count = window_width(name, width, n - lowpass)
    if count > n - 3:
        raise InputError(
            Option(name)
            + f" comes to {count} of {n} values, which leaves under 3 points to analyse",
            f"give at most {n - 3}",
        )
    return count


def interval_trace(sample: Sample, width: int) -> Trace:
    values, errors = sample.values, sample.errors()
    return Trace(values[width:] - values[:-width], errors[width:] + errors[:-width])


def lowpass_trace(sample: Sample, width: int, kernel: str, workers: int | None = None) -> Trace:
    weights = window(kernel, width)
    trace = low_pass(np.diff(sample.values), weights, workers)
    # Filtered differences weigh each value by a step of the window; those sum to 2 * max.
    errors = sample.errors()
    inherited = np.maximum(errors[width:], errors[:-width])
    inherited *= 2 * weights.max()
    np.add(trace.errors, inherited, out=trace.errors)
    return trace
