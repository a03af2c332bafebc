"""The level that the peaks stand on, and the band around it that noise stays within."""

import numpy as np

from ..base.arrays import Bools, Floats
from .boxes import robust_size, running_mean, running_median
from .noise import Noise
from .peeling import Peeling

BAND_TAIL, BAND_DEVIATIONS = 0.001, 3.09


def fit_baseline(peeling: Peeling, stairs: Floats) -> Floats:
    """Running medians of the peeled series: wide where that fits as well, and narrow elsewhere.

    `stairs` are the shifts of level, which a median would round off.
    """
    rest, n, widths = peeling.rest - stairs, peeling.n, [top.width for top in peeling.tops]
    width = int(min(max(25, n // 200, 4 * np.median(widths or 0)), max(n // 8, min(25, n // 2))))
    reach, fits = width, [running_median(rest, width)]
    while 8 * width <= n:
        width *= 2
        fits.append(running_median(rest, width))
    misfits = [robust_size(rest - fit) for fit in fits]
    while len(fits) > 1 and misfits[-1] > min(1.15 * misfits[-2], 1.8 * misfits[0]):
        del fits[-1], misfits[-1]
    fits = [fit + stairs for fit in fits]
    baseline, sizes = fits[0], peeling.noise.scale.sizes
    for fit in fits[1:]:
        change = (peeling.noise.level(fit, width) - peeling.noise.level(baseline, width)) / sizes
        change = running_mean(np.abs(change), reach) / (3 * robust_size(change) + 1e-100)
        trust = running_mean(np.clip(2 - change, 0, 1), reach)
        baseline = baseline + trust * (fit - baseline)
    return np.maximum(baseline, 0) if peeling.noise.is_counts else baseline


def noise_band(noise: Noise, baseline: Floats, free: Bools) -> Floats:
    """Rows: the band that holds all but about one in 500 points of noise, then one deviation."""
    level, sizes = noise.level(baseline, 1), noise.scale.sizes
    distances = ((noise.level(noise.values, 1) - level) / sizes)[free]
    if len(distances) < 10:  # peaks fill the series, which leaves only the noise's own scale
        distances = np.array([-1.0, 1.0])
    deviation = 1 if noise.is_counts else max(robust_size(distances), 0.5)
    usual = BAND_DEVIATIONS * deviation
    low, high = np.quantile(distances, [BAND_TAIL, 1 - BAND_TAIL])
    # Noise with a lower limit, such as a waiting time, reaches less far down than up.
    low = min(low, -usual) if high < 1.5 * usual else low
    lines = level + np.array([[low], [max(high, usual)], [deviation]]) * sizes
    if noise.is_counts:
        lines = noise.from_level(lines)
        lines[2] = baseline + np.sqrt(np.maximum(baseline, 0.1))
    return lines
