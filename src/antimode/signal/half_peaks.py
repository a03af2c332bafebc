"""Whether a series starts on a peak, which has no valley there to show it."""

import numpy as np

from ..base.arrays import Floats
from .boxes import running_mean

HALF_HEIGHT = 2 * np.log(2) ** 0.5  # the width there of exp(-t^2)
LEAD = 6  # in chi-square, by which a bell must fit best


def half_peak(values: Floats, sizes: Floats, width: int) -> tuple[int, int] | None:
    """The place and width of a bell near the start, if that fits better than a cusp or a step."""
    block = max(1, width // 16)
    count = len(values) // block
    means = values[: count * block].reshape(count, block).mean(axis=1)
    summit = int(running_mean(means, width // block // 2)[: 2 * width // block + 3].argmax())
    means, weights = means[summit:], (block**0.5 / sizes[: count * block : block])[summit:]
    places = np.arange(len(means))
    if len(places) < 6:
        return None
    scales = np.geomspace(max(0.7, width / block / 8), count / 3, 24)[:, None]
    bells = np.exp(-((places / scales) ** 2))
    steps = places / np.geomspace(0.3, 2 * count, 40)[:, None]
    plateaus = places < places[2:, None]
    others = np.vstack([np.exp(-steps), 1 / (1 + steps), np.log1p(steps), plateaus, places**2])
    line = np.linalg.qr(np.column_stack([weights, weights * places]))[0]
    rows = np.vstack([bells, others, means]) * weights
    rows -= rows @ line @ line.T
    leans = rows[:-1] @ rows[-1] / (np.linalg.norm(rows[:-1], axis=1) + 1e-300)
    best = int(leans[: len(bells)].argmax())
    rival = np.square(leans[len(bells) :]).max()
    misfit = max((rows[-1] @ rows[-1] - leans[best] ** 2) / len(places), 1)
    if leans[best] <= 0 or leans[best] ** 2 < rival + LEAD * misfit:
        return None
    return summit * block, max(1, round(HALF_HEIGHT * scales[best, 0] * block))
