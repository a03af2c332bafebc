"""The one place where a null sample becomes a p-value."""

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import chain

import numpy as np

from .arrays import Floats
from .messages import Option, Phrase
from .options import MOST_RESAMPLES, resample_count
from .seeds import Seed, draw_key
from .threads import WORTH_THREADS, in_order, worker_count

TIE_WEIGHTS = {"half": 0.5, "full": 1.0}
TAILS = ("two-sided", "less", "greater")
SEED_DOUBT = 3  # standard errors, beyond which 1 other seed in 50 or fewer gives another verdict


def tail_pvalue(beyond: float, tied: float, total: float, *, ties: str, exact: bool) -> float:
    """A sampled p-value counts the observation too, and so is never 0."""
    observed = 0 if exact else 1
    return float(min(1.0, (observed + beyond + TIE_WEIGHTS[ties] * tied) / (observed + total)))


def choose_tail(lower: float, upper: float, alternative: str) -> float:
    """The p-value from P(T <= t) and P(T >= t). Two-sided is twice the smaller."""
    both = {"less": lower, "greater": upper, "two-sided": 2 * min(lower, upper)}
    return float(min(1.0, both[alternative]))


def sampled_pvalue(null: Floats, statistic: float) -> float:
    """The upper tail of `statistic` among simulated values, ties counted whole."""
    reached = int(np.count_nonzero(null >= statistic))
    return tail_pvalue(reached, 0, len(null), ties="full", exact=False)


def could_cross(pvalue: float, level: float, n_resamples: float) -> bool:
    """Whether other replicates could well put a sampled p-value on the other side of a level."""
    error = math.sqrt(level * (1 - level) / n_resamples) if n_resamples else 0
    return abs(pvalue - level) < SEED_DOUBT * error


def more_replicates(n_resamples: int, name: str = "n_resamples") -> Phrase:
    """The remedy where a p-value `could_cross` its level."""
    if n_resamples >= MOST_RESAMPLES:
        return "Only more data can settle it."
    more = min(max(10 * n_resamples + 9, 999), MOST_RESAMPLES)
    return "To settle it, raise " + Option(name) + f" to {more}."


def qvalues_of(pvalues: Sequence[float]) -> list[float]:
    """Benjamini and Hochberg's. SciPy's function would take a second to import."""
    order, n = np.argsort(pvalues), len(pvalues)
    scaled = np.asarray(pvalues, float)[order] * (n / np.arange(1, n + 1))
    return np.minimum.accumulate(scaled[::-1])[::-1].clip(max=1)[order.argsort()].tolist()


@dataclass(frozen=True)
class Resampling:
    """How many replicates to draw, from which key, and on how many threads."""

    n_resamples: int
    key: int
    workers: int | None
    enough: int | None = None  # replicates beyond the statistic, at which drawing stops

    @classmethod
    def of(
        cls, n_resamples: int, rng: Seed, workers: int | None = None, *, least: int = 19
    ) -> "Resampling":
        count = resample_count("n_resamples", n_resamples, least)
        return cls(n_resamples=count, key=draw_key(rng), workers=worker_count(workers))

    def stream(self, first: int) -> np.random.Generator:
        """Of the batch that begins with this replicate."""
        return np.random.default_rng([self.key, first])

    def until_decided(
        self,
        simulate: Callable[[np.random.Generator, int], Floats],
        observed: Floats,
        *,
        batch: int,
        cost: float,
        first: Floats | None = None,
    ) -> Floats:
        """Replicates (rows) of some statistics (columns), stopping once all are plainly ordinary.

        Besag and Clifford's rule: stop when `enough` replicates have reached each observed
        value. By default that happens only for p-values above 0.05. `cost` is a replicate's,
        in nanoseconds. Each batch has its own stream, so threads change nothing. The `first` one
        may be known already.
        """
        enough = self.enough or max(50, (self.n_resamples + 1) // 20 + 1)
        batches = range(0, self.n_resamples, batch)

        def run(start: int) -> Floats:
            if start == 0 and first is not None:
                return first
            return simulate(self.stream(start), min(batch, self.n_resamples - start))

        drawn: list[Floats] = []
        reached = np.zeros(len(observed), dtype=np.int64)
        # The first batch often decides, so a quick one is drawn before any thread starts.
        alone = int(first is not None or cost * batch < 2 * WORTH_THREADS)
        rest = in_order(run, batches[alone:], self.workers, cost * self.n_resamples)
        with closing(rest):
            for rows in chain(map(run, batches[:alone]), rest):
                totals = reached + np.cumsum(rows >= observed, axis=0)
                decided = np.flatnonzero((totals >= enough).all(axis=1))
                if decided.size:
                    return np.concatenate([*drawn, rows[: decided[0] + 1]])
                drawn.append(rows)
                reached = totals[-1]
        return np.concatenate(drawn)
