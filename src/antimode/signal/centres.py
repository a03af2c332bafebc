"""The centre of a peak between its samples: the place about which its top is symmetric."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import chdtri, stdtrit

from ..base.arrays import Floats

WIDTH_OF_BELL = 2.355  # at half of its height, in deviations
MOST_STEPS = 12
MOST_TERMS = 12  # of a polynomial, which then follows any smooth top to about a thousandth
RARE = 0.01  # the chance at which a top's own scatter overrules the noise beside it


class Centre(NamedTuple):
    place: float
    error: float


@dataclass(frozen=True, kw_only=True)
class Crown:
    """A peak's `heights` above the baseline, with its `width` at half of its rise.

    Its `noise` is given for each point, and its correlation falls by `memory` with each step.
    """

    places: Floats
    heights: Floats
    width: float
    noise: Floats
    memory: float

    def centre(self, guess: float, reach: float) -> Centre | None:
        """From the points within `reach` of it. None if they form no rounded top."""
        centre, scale = guess, self.width / WIDTH_OF_BELL
        for _ in range(MOST_STEPS):
            near = np.abs(self.places - centre) < reach
            influence = _influence(self.places[near] - centre, self.heights[near], scale, reach)
            if influence is None:
                return None
            step = float(influence @ self.heights[near])
            error = self._error(influence * self.noise[near])
            centre += float(np.clip(step, -scale, scale))
            if abs(step) < error / 20:
                break
        if abs(centre - guess) > reach:
            return None
        return Centre(centre, error * self._excess(centre, min(reach, self.width)))

    def _error(self, weights: Floats) -> float:
        """The deviation of a weighted sum of the noise."""
        echoes = weights
        if self.memory:
            lags = np.arange(min(len(weights), int(10 / (1 - self.memory))))
            echoes = np.convolve(weights, self.memory**lags)[: len(weights)]
        return float(np.sqrt(np.maximum(weights @ (2 * echoes - weights), 0)))

    def _excess(self, centre: float, reach: float) -> float:
        """How many times noisier the top is than was thought, as where light is counted."""
        near = np.abs(self.places - centre) < reach
        count = int(np.count_nonzero(near))
        n_terms = min(MOST_TERMS, 3 + count // 3)
        if (freedom := count - n_terms) < 3:
            return 1.0
        offsets, noise = self.places[near] - centre, self.noise[near]
        bell = np.exp(-((offsets * WIDTH_OF_BELL / self.width) ** 2) / 2)
        terms = legvander(offsets / reach, n_terms - 1) * (bell / noise)[:, None]
        scores = self.heights[near] / noise
        rest = scores - terms @ np.linalg.lstsq(terms, scores)[0]
        if rest @ rest < chdtri(freedom, RARE):
            return 1.0
        # Widened as Student's interval is, since few points stand behind it.
        return float(np.sqrt(rest @ rest / freedom) * stdtrit(freedom, 0.975) / 1.96)


def _influence(offsets: Floats, heights: Floats, scale: float, reach: float) -> Floats | None:
    """The weights whose sum over the heights is a Newton step towards the centre.

    A bell, its even distortions and its slope are fitted. At the centre the slope gets no part,
    whatever the symmetric shape and however the points are spaced.
    """
    if len(offsets) < 3:
        return None
    u, taper = offsets[:, None] / scale, np.sqrt(1 - (offsets / reach) ** 2)
    powers, bell = np.arange(0, min(5, 2 * len(offsets) - 3), 2), np.exp(-(u**2) / 2)
    terms = np.vander(u[:, 0], 6, increasing=True) * bell
    fit = np.linalg.pinv(terms[:, [*powers, 1]] * taper[:, None]) * taper
    slopes = (powers * terms[:, np.maximum(powers - 1, 0)] - terms[:, powers + 1]) / scale
    pull = -fit[-1] @ slopes @ (fit[:-1] @ heights)
    return fit[-1] / pull if pull > 0 else None
