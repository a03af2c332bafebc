"""Low-pass filtering that keeps track of rounding error."""

import numpy as np

from ..base.arrays import Floats
from ..base.rounding import ARITHMETIC_ERROR, Trace
from ..base.threads import chunks, run_all, worker_count
from .detectors import kernel_name

KAISER_BETA = 3.3953  # 40 dB of side-lobe suppression
DIRECT_PRODUCTS = 2_000_000
# The FFT spreads the rounding error of a value over the whole output, so values this many
# times the usual size are filtered directly.
OUTSIZED = 1e6
EPSILON = float(np.finfo(float).eps)


def window(kernel: str, width: int) -> Floats:
    """Weights that sum to 1, with no zero end points."""
    kernel = kernel_name(kernel)
    if kernel == "kaiser":
        from scipy.special import i0

        weights = i0(KAISER_BETA * np.sqrt(1 - np.linspace(-1, 1, width) ** 2))
    elif kernel == "gaussian":
        weights = np.exp(-0.5 * np.linspace(-3, 3, width) ** 2)
    elif kernel == "hamming":
        weights = np.hamming(width)
    else:
        shape = {"bartlett": np.bartlett, "hann": np.hanning, "blackman": np.blackman}[kernel]
        weights = shape(width + 2)[1:-1]
    return weights / weights.sum()


def low_pass(values: Floats, weights: Floats, workers: int | None = 1) -> Trace:
    """`values` filtered wherever the window fits whole, with the filter's own error."""
    n, width = len(values), len(weights)
    if width <= 64 or (n - width + 1) * width <= DIRECT_PRODUCTS:
        filtered, noise = np.convolve(values, weights, mode="valid"), 0.0
    else:
        filtered, noise = _by_fft(values, weights, workers)
    errors = np.abs(filtered)
    np.minimum(errors, np.ptp(filtered), out=errors)
    errors *= ARITHMETIC_ERROR
    errors += noise
    return Trace(filtered, errors)


def smooth(trace: Trace, weights: Floats) -> Trace:
    """`low_pass` of a signal, carrying its error along."""
    filtered = low_pass(trace.values, weights)
    inherited = low_pass(trace.errors + 8 * EPSILON * np.abs(trace.values), weights)
    return Trace(filtered.values, filtered.errors + np.abs(inherited.values))


def _by_fft(values: Floats, weights: Floats, workers: int | None) -> tuple[Floats, float]:
    from scipy import fft

    n, width = len(values), len(weights)
    sizes = np.abs(values[values != 0] if n < 100_000 else values[:: n // 50_000])
    usual = float(np.median(sizes[sizes > 0])) if sizes.any() else np.inf
    outsized = np.flatnonzero((values > OUTSIZED * usual) | (values < -OUTSIZED * usual))
    outsized = outsized[np.argsort(-np.abs(values[outsized]))[:256]]
    # Overlap-save in blocks of a few windows, which keeps the transforms in cache.
    size = fft.next_fast_len(min(n, max(2 * width, 2**14)), real=True)
    response = fft.rfft(weights, size)
    filtered = np.empty(n - width + 1)

    def convolve(part: slice) -> float:
        block = np.zeros(size)
        given = values[part.start : part.start + size]
        block[: len(given)] = given
        block[outsized[(outsized >= part.start) & (outsized < part.start + size)] - part.start] = 0
        largest = max(block.max(), -block.min())
        spectrum = fft.rfft(block, overwrite_x=True)
        del block
        spectrum *= response
        filtered[part] = fft.irfft(spectrum, size, overwrite_x=True)[width - 1 : len(given)]
        return float(largest)

    # More than two blocks at once would take too much memory.
    threads = min(2, worker_count(workers))
    largest = max(run_all(convolve, chunks(len(filtered), size - width + 1), threads, 20 * n))
    for index in outsized.tolist():
        first, stop = max(0, index - width + 1), min(index + 1, len(filtered))
        filtered[first:stop] += values[index] * weights[index - stop + 1 : index - first + 1][::-1]
    return filtered, 16 * EPSILON * largest / width**0.5
