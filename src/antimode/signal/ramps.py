"""A series' level as a line plus a few ramps, chosen together with the memory of its noise.

A ramp goes from one level to another over 1, 2, 4 … points, so a step is its narrowest case.
Bends and slow changes take wide ramps, and wandering is left to the noise. Each must earn its
place in likelihood, which leaves narrow ramps only where nothing else explains the series.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.compiling import kernel
from ..base.laziness import cached_property
from .boxes import robust_size
from .memory import Memory
from .ramp_sums import Ramps

MOST_RAMPS, CELLS_A_RAMP = 100, 8  # with more, a short series would be fitted to its noise
LINE = 2  # terms that come before the ramps
ROUNDS = 4  # of choosing the ramps and the memory in turn; more seldom change a shift
HOPELESS = 5  # steps' charges behind the best fit, from where a search does not catch up
REBATE = 6.0  # of the charge for a first ramp, which has no others to lean on
WIDTH_CHARGE = 2.0  # in deviance, times the log of how often a ramp's width fits the series


@dataclass(frozen=True)
class Fit:
    """Generalised least squares. `least` is a misfit that is too small to see, and always added."""

    values: Floats
    ramps: Ramps
    chosen: list[int]
    memory: Memory
    least: float

    @cached_property
    def shapes(self) -> Floats:
        return np.vstack([_line(self.ramps.n), self.ramps.shapes(self.chosen)])

    @cached_property
    def _factors(self) -> tuple[Floats, Floats, Floats]:
        """Orthonormal rows, how they give each term's height, and the whitened values."""
        whitened, *line = self.memory.whiten(np.vstack([self.values, _line(self.ramps.n)]))
        terms = np.vstack([*line, self.ramps.whitened(self.chosen, self.memory)])
        basis, triangle = np.linalg.qr(terms.T)
        return np.ascontiguousarray(basis.T), np.linalg.inv(triangle), whitened

    @cached_property
    def heights(self) -> Floats:
        basis, inverse, whitened = self._factors
        return inverse @ (basis @ whitened)

    @cached_property
    def covariances(self) -> Floats:
        """Of the heights, for innovations of unit size."""
        return self._factors[1] @ self._factors[1].T

    @cached_property
    def innovations(self) -> Floats:
        basis, _, whitened = self._factors
        return whitened - (basis @ whitened) @ basis

    @cached_property
    def misfit(self) -> float:
        return float(self.innovations @ self.innovations) + self.least

    def deviance(self, more: float = 0.0) -> float:
        """Minus twice the restricted log-likelihood, were the misfit so much larger."""
        line = -2 * np.log(np.abs(np.diag(self._factors[1])[:LINE])).sum()
        own = (self.ramps.n - LINE) * np.log(self.misfit + more)
        return float(own + line)

    @cached_property
    def unweighted(self) -> "Fit":
        """Beside noise that wanders far, only a fit with no memory stays on the series."""
        return self.but(memory=Memory(0, self.memory.sizes)) if self.memory.row else self

    def part(self, terms: list[int]) -> Floats:
        return self.heights[terms] @ self.shapes[terms]

    def without(self, terms: list[int]) -> Floats:
        return self.heights @ self.shapes - self.part(terms)

    def cost(self, charges: Floats) -> float:
        return self.deviance() + float(charges[self.chosen].sum()) - REBATE * bool(self.chosen)

    def held(self, terms: list[int]) -> tuple[Floats, float]:
        """The heights if those of `terms` must sum to 0, and what that adds to the misfit."""
        pulls, total = self.covariances[terms].sum(axis=0), self.heights[terms].sum()
        variance = pulls[terms].sum()
        return self.heights - pulls * total / variance, float(total**2 / variance)

    def savings(self, sign: int) -> Floats:
        """Of misfit, by adding any one ramp that rises or falls. The steps come first, in order."""
        leans, norms, _ = self._prospects
        return _saving(np.maximum(sign * leans, 0), norms, self._norms)

    @cached_property
    def _norms(self) -> Floats:
        return self.ramps.norms(self.memory)

    def _products(self, whitened: Floats) -> Floats:
        return self.ramps.products(self.memory.unwhiten_weights(whitened))

    @cached_property
    def _prospects(self) -> tuple[Floats, Floats, Floats]:
        """Each ramp's product with the innovations, its norm beyond the basis, and within it."""
        within = self._products(self._factors[0])
        leans = self._products(self.innovations[None])[0]
        return leans, self._norms - np.einsum("ij,ij->j", within, within), within

    def _scale(self, innovations: Floats) -> float:
        """A robust variance, since steps that are still to be found swell the plain one."""
        plain = float(innovations @ innovations) / self.ramps.n
        return max(robust_size(innovations) ** 2, plain / 4) + self.least / self.ramps.n

    def grown(self, charges: Floats) -> "Fit":
        """With a better ramp beside each chosen one that has it, and then all that pay."""
        basis, inverse, whitened = self._factors
        (leans, norms, within), innovations = self._prospects, self.innovations
        own = inverse[LINE:] / np.linalg.norm(inverse[LINE:], axis=1, keepdims=True)
        freed, scale = own @ within, self._scale(innovations)
        along = (own @ (basis @ whitened))[:, None]
        swaps = _saving(leans + freed * along, norms + freed**2, self._norms) - scale * charges
        rivals, chosen = swaps.argmax(axis=1).tolist(), list(self.chosen)
        while len(chosen) < min(MOST_RAMPS, self.ramps.n // CELLS_A_RAMP):
            if rivals:
                ramp = rivals.pop()
                if not norms[ramp] > _APART * self._norms[ramp]:
                    continue
            else:
                profits = _saving(leans, norms, self._norms) - self._scale(innovations) * charges
                if profits[ramp := int(profits.argmax())] <= 0:
                    break
            row = self.ramps.whitened([ramp], self.memory)[0]
            row -= (basis @ row) @ basis
            row /= np.linalg.norm(row)
            products, share = self._products(row[None])[0], row @ innovations
            leans, norms = leans - share * products, norms - products**2
            innovations, basis = innovations - share * row, np.vstack([basis, row])
            chosen.append(ramp)
        return self.but(chosen=chosen)

    def with_slope(self, centre: int, width: float) -> "Fit":
        """With the ramp that is most like this one, and no sum of the chosen ones."""
        ramps, norms = self.ramps, self._prospects[1]
        misses = np.abs(ramps.starts + ramps.widths / 2 - centre) + np.abs(ramps.widths - width)
        misses[norms <= _APART * self._norms] = np.inf
        return self.but(chosen=[*self.chosen, int(misses.argmin())])

    def pruned(self, charges: Floats) -> "Fit":
        """Without the ramps that do not pay, the worst first."""
        heights, covariances = self.heights[LINE:].copy(), self.covariances[LINE:, LINE:].copy()
        turns, chosen = np.full(len(heights), len(heights)), np.array(self.chosen, dtype=np.int64)
        freedom = self.ramps.n - LINE
        dropped = _drop_in_turn(heights, covariances, charges[chosen], self.misfit, freedom, turns)
        return self.but(chosen=sorted(chosen[turns >= dropped].tolist()))

    def but(self, *, chosen: list[int] | None = None, memory: Memory | None = None) -> "Fit":
        if chosen == self.chosen:
            return self
        chosen = self.chosen if chosen is None else chosen
        return Fit(self.values, self.ramps, chosen, memory or self.memory, self.least)


@dataclass(frozen=True)
class Levels:
    """The search for the best fit. Noise that `is_independent` has no memory."""

    values: Floats
    sizes: Floats
    is_independent: bool
    least: float

    @cached_property
    def _white(self) -> Fit:
        ramps = Ramps.of(len(self.values), len(self.values))
        return Fit(self.values, ramps, [], Memory(0, self.sizes), self.least)

    @cached_property
    def plain(self) -> Fit:
        """A line and noise, with no ramp."""
        return self.refitted(self._white, self._white.heights)

    def best(self, charge: float) -> Fit:
        """Each step costs `charge` in deviance.

        Steps can pass for wandering noise, and wandering for steps. So the search starts from
        both readings, and the likelier one stands.
        """
        ramps, white, plain = self._white.ramps, self._white, self.plain
        charges = charge + WIDTH_CHARGE * np.log(ramps.n / ramps.widths) * (ramps.widths > 1)
        best = self._settled(plain, charges, plain)
        return best if plain is white else self._settled(white, charges, best)

    def evidence(self, fit: Fit, terms: list[int]) -> float:
        """The deviance that is lost if `terms` change no level, and the noise must do it."""
        other = self.refitted(fit, fit.held(terms)[0])
        return min(f.deviance(f.held(terms)[1]) for f in (fit, other)) - fit.deviance()

    def refitted(self, fit: Fit, heights: Floats) -> Fit:
        if self.is_independent:
            return fit
        memory = Memory.fitted(self.values - heights @ fit.shapes, self.sizes, self.least)
        return fit if memory.row == fit.memory.row else fit.but(memory=memory)

    def _settled(self, fit: Fit, charges: Floats, best: Fit) -> Fit:
        """The ramps and the memory in turn, from `fit` on, if that comes to beat `best`."""
        for turn in range(ROUNDS):
            # At first the memory may still hold the steps, which then seem to be worth less.
            grown = fit.grown(charges if turn else charges / 2)
            if grown is fit:
                break
            grown = grown.pruned(charges if turn else charges / 2)
            last, fit = fit, self.refitted(grown, grown.heights).pruned(charges)
            is_settled = fit.chosen == last.chosen and fit.memory is last.memory
            if is_settled or fit.cost(charges) - best.cost(charges) > HOPELESS * charges[0]:
                break
        return min(best, fit, key=lambda fit: fit.cost(charges))


_APART = 1e-7  # of a ramp's squared norm; with less beyond the chosen ones, it is their sum


@kernel
def _drop_in_turn(
    heights: Floats, covariances: Floats, charges: Floats, misfit: float, freedom: int, turns: Ints
) -> int:
    """Drop all the ramps, noting each one's turn. Returns after how many the cost was least."""
    count, total, least, dropped = len(heights), 0.0, 0.0, 0
    for turn in range(count):
        worst, worth, loss = -1, 0.0, 0.0
        for ramp in range(count):
            if turns[ramp] > turn:
                own_loss = heights[ramp] ** 2 / max(covariances[ramp, ramp], 1e-300)
                own = freedom * math.log1p(own_loss / misfit) - charges[ramp]
                if worst < 0 or own < worth:
                    worst, worth, loss = ramp, own, own_loss
        turns[worst], misfit = turn, misfit + loss
        total += worth + REBATE * (turn == count - 1)
        if total < least:
            least, dropped = total, turn + 1
        for ramp in range(count):
            if turns[ramp] > turn:
                pull = covariances[worst, ramp] / covariances[worst, worst]
                heights[ramp] -= pull * heights[worst]
                for other in range(count):
                    covariances[ramp, other] -= pull * covariances[worst, other]
    return dropped


@lru_cache(maxsize=8)
def _line(n: int) -> Floats:
    return np.array([np.ones(n), np.linspace(-0.5, 0.5, n)])


def _saving(leans: Floats, norms: Floats, whole: Floats) -> Floats:
    return leans**2 / np.where(norms > _APART * whole, norms, np.inf)
