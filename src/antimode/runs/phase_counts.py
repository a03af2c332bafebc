"""Counts of rises and falls: in a sequence, in its shuffles, and their law in a long tied one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..base.compiling import kernel
from ..base.seeds import generator
from ..base.threads import chunks
from .shuffled import shuffle_batch

LONG = 20_000  # runs, from which the law's error of a run or two is under a fiftieth of a deviation
FEWEST = 200  # phases of any length that can occur, for their count to be normal
MODEL_RUNS, MODEL_SHUFFLES = 300, 5000  # which give a deviation to about 1 %
LONGEST_MODEL = 20_000


@dataclass(frozen=True)
class TiedLaw:
    """The normal law of `tally_phases` in random order."""

    means: Floats
    covariances: Floats

    @classmethod
    def of(cls, ranks: NDArray[np.int64], key: int) -> "TiedLaw | None":
        """None unless there are very many runs.

        The means are worked out. The covariances grow with the length, and so can be learnt from
        the shuffles of a short model, whose levels have the same shares.
        """
        copies, stream = np.bincount(ranks), generator(key)
        rates = _phase_rates(copies / len(ranks))
        means = len(ranks) * rates
        if means[0] < LONG or ((means > 1e-6) & (means < FEWEST)).any():
            return None
        if (model := _model_of(copies, rates)) is None:
            return None
        size = len(model)
        batches = chunks(MODEL_SHUFFLES, shuffle_batch(size))
        tallies = np.vstack([tally_shuffles(model, stream, b.stop - b.start) for b in batches])
        return cls(means, np.cov(tallies.T) * (len(ranks) / size))

    def draw(self, stream: np.random.Generator, size: int) -> Floats:
        return stream.multivariate_normal(self.means, self.covariances, size, check_valid="ignore")


def _model_of(copies: NDArray[np.int64], rates: Floats) -> NDArray[np.int64] | None:
    """A short one may lack the rare level that the longer phases depend on."""
    totals, size = np.cumsum(copies), round(MODEL_RUNS / rates[0])
    while size <= LONGEST_MODEL:
        model = totals.searchsorted((np.arange(size) + 0.5) * (totals[-1] / size))
        if np.allclose(_phase_rates(np.bincount(model) / size), rates, rtol=0.03, atol=1e-12):
            return model
        size *= 2
    return None


def _phase_rates(shares: Floats) -> Floats:
    """The tally for each value of a sequence of independent levels with these shares.

    Without its level steps that is a Markov chain, which leaves a level for each of the others in
    proportion to their shares.
    """
    rates = np.zeros(4)
    for own in (shares, shares[::-1]):  # for rises, and for falls
        # Where a fall ends, and then where it has been followed by one, two and three rises.
        ends, rises = own * (1 - np.cumsum(own)).clip(0), []
        for _ in range(3):
            leaving = ends / (1 - own)
            ends = own * (np.cumsum(leaving) - leaving)
            rises.append(ends.sum())
        rates += rises[0], rises[0] - rises[1], rises[1] - rises[2], rises[2]
    return rates


def tally_shuffles(ranks: NDArray[np.int64], stream: np.random.Generator, size: int) -> Floats:
    rows = np.tile(ranks, (size, 1))
    return tally_phases(stream.permuted(rows, axis=1, out=rows))


@kernel
def tally_phases(rows: NDArray[np.int64]) -> Floats:
    """Per row: all runs, then the completed ones of length 1, 2, and 3 or more."""
    tally = np.zeros((len(rows), 4))
    for row in range(len(rows)):
        direction = length = runs = 0
        for i in range(1, rows.shape[1]):
            sign = np.sign(rows[row, i] - rows[row, i - 1])
            if sign == 0:
                continue
            if sign != direction:
                if runs > 1:
                    tally[row, min(length, 3)] += 1
                direction, length, runs = sign, 0, runs + 1
            length += 1
        tally[row, 0] = runs
    return tally
