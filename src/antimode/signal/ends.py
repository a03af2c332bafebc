"""Telling half a peak at an end of a series from a decay, a ramp or a step."""

import numpy as np

from ..base.arrays import Floats


def half_peak(values: Floats, sizes: Floats, width: int) -> tuple[int, int] | None:
    """The summit and the foot of a peak at the start of `values`, if one fits best there.

    From its summit on, a peak is rounded and then comes down to the baseline.
    """
    block = max(1, width // 16)
    count = min(len(values), 8 * width + 8) // block
    means = values[: count * block].reshape(count, block).mean(axis=1)
    weights = block**0.5 / sizes[: count * block : block]
    span = max(1, width // block)
    smooth = np.convolve(
        np.pad(means, span // 4, mode="reflect"), np.ones(span // 4 * 2 + 1), "valid"
    )
    top = int(smooth[: 2 * span + 3].argmax())
    top += int(means[top : top + 3].argmax())
    places = np.arange(count - top, dtype=float)
    if len(places) < 6:
        return None
    scales = np.geomspace(max(0.3, span / 8), max(1, min(2 * span, len(places) / 4)), 30)[:, None]
    steps = places / scales
    peaks = np.concatenate([np.exp(-(steps**2) / 2), 1 / (1 + steps**2) ** 1.5])
    offsets = np.geomspace(0.3, 4 * span, 25)[:, None] + places
    others = [
        np.exp(-steps),
        np.exp(-steps / 3),
        np.log(offsets),
        *(offsets**-p for p in (0.5, 1, 2)),
    ]
    ramps = np.concatenate([np.maximum(1 - steps / 3, 0), np.maximum(1 - steps / 6, 0) ** 2])
    others += [places < np.arange(3 if block == 1 else 1, len(places))[:, None]]
    as_peak = _gains(peaks, means[top:], weights[top:])
    as_other = _gains(np.concatenate(others), means[top:], weights[top:])
    scale = float(scales[as_peak.argmax() % len(scales), 0])
    # A spike on the last point or two has no shape to judge.
    lead = -4 - 0.01 * as_peak.max() if scale * block < 0.55 else 4 + 0.003 * as_peak.max()
    as_bend = _gains(places[None] ** 2, means[top:], weights[top:])[0]
    as_ramp = _gains(ramps, means[top:], weights[top:]).max()
    # A decay must fit clearly worse. A short ramp is much like half a peak, and need not.
    if as_peak.max() <= max(as_other.max() + lead, as_ramp + min(lead, -3), as_bend + 12):
        return None
    design = np.column_stack([peaks[as_peak.argmax()], places, np.ones(len(places))])
    height, slope, _ = np.linalg.lstsq(design * weights[top:, None], (means * weights)[top:])[0]
    if height <= max(0, -slope * (10 * scale + 10 / block)):  # it never levels off
        return None
    outer = means[: max(0, top - round(1.2 * scale))]
    if len(outer) * block > 2 and np.median(outer) > smooth[top] / (span // 4 * 2 + 1) - height / 3:
        return None  # the end of a plateau
    return top * block, int(np.ceil((top + 3.5 * scale) * block))


def _gains(shapes: Floats, values: Floats, weights: Floats) -> Floats:
    """How much each shape adds to the fit of a straight line."""
    line = np.linalg.qr(np.column_stack([weights, weights * np.arange(len(values))]))[0]
    rows = np.vstack([shapes, values]) * weights
    rows -= rows @ line @ line.T
    return (rows[:-1] @ rows[-1]) ** 2 / (np.square(rows[:-1]).sum(axis=1) + 1e-300)
