"""A distribution of run lengths with the methods of a frozen `scipy.stats` one."""

from bisect import bisect_left
from collections.abc import Callable
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError, bad_setting


class RunLaw:
    """The law of a run's length, with the methods of a frozen `scipy.stats` distribution.

    Attributes
    ----------
    n : int
        The length of the sequence, and so the longest possible run.
    """

    def __init__(self, n: int, tails: Callable[[int], tuple[float, float]], reach: int) -> None:
        """`tails(k)` is P(length < k) and P(length >= k), the latter 0 for k above `reach`."""
        self.n = n
        self._tails = tails
        self._known: dict[int, tuple[float, float]] = {}
        self._reach = min(n, reach)

    def __repr__(self) -> str:
        return f"RunLaw(n={self.n})"

    def _split_at(self, lengths: Floats) -> tuple[Floats, Floats]:
        if np.isnan(lengths).any():
            raise InputError("a run length is missing (NaN)", "give whole numbers")
        clipped = np.clip(lengths, 0, self._reach + 1).astype(np.int64)
        distinct, where = np.unique(clipped, return_inverse=True)
        table = np.array([self._tails_of(k) for k in distinct.tolist()]).reshape(-1, 2)
        return table[where, 0].reshape(clipped.shape), table[where, 1].reshape(clipped.shape)

    def _tails_of(self, k: int) -> tuple[float, float]:
        if not 0 < k <= self._reach:
            return (0.0, 1.0) if k <= 0 else (1.0, 0.0)
        if k not in self._known:
            self._known[k] = self._tails(k)
        below, reached = self._known[k]
        # Each tail is summed on its own; the small one has the digits.
        return (below, 1 - below) if below < reached else (1 - reached, reached)

    def pmf(self, k: Any) -> Any:
        """P(length = k).

        Parameters
        ----------
        k : int or array-like
            Lengths.

        Returns
        -------
        float or ndarray
            The chance of each.
        """
        k = np.asarray(k, dtype=float)
        (below, reached), (up_to, passed) = self._split_at(k), self._split_at(k + 1)
        mass = np.where(up_to < 0.5, up_to - below, reached - passed)
        return np.where(k == np.floor(k), np.maximum(mass, 0), 0.0)[()]

    def cdf(self, k: Any) -> Any:
        """P(length <= k).

        Parameters
        ----------
        k : int or array-like
            Lengths.

        Returns
        -------
        float or ndarray
            The chance of each or less.
        """
        return self._split_at(np.floor(np.asarray(k, dtype=float)) + 1)[0][()]

    def sf(self, k: Any) -> Any:
        """P(length > k). The chance of `k` or more is `sf(k - 1)`.

        Parameters
        ----------
        k : int or array-like
            Lengths.

        Returns
        -------
        float or ndarray
            The chance of more than each.
        """
        return self._split_at(np.floor(np.asarray(k, dtype=float)) + 1)[1][()]

    def ppf(self, q: Any) -> Any:
        """The inverse of `cdf`.

        Parameters
        ----------
        q : float or array-like
            Probabilities.

        Returns
        -------
        float or ndarray
            The least k with cdf(k) >= q.
        """
        return self._first(q, lambda k, p: self._tails_of(k + 1)[0] >= max(p * (1 - 1e-14), 5e-324))

    def isf(self, q: Any) -> Any:
        """The inverse of `sf`.

        Parameters
        ----------
        q : float or array-like
            Probabilities.

        Returns
        -------
        float or ndarray
            The least k with sf(k) <= q.
        """
        return self._first(q, lambda k, p: self._tails_of(k + 1)[1] <= p * (1 + 1e-14))

    def _first(self, q: Any, passes: Callable[[int, float], bool]) -> Any:
        q = np.asarray(q, dtype=float)
        if not ((q >= 0) & (q <= 1)).all():
            raise bad_setting("q", q, "is no probability", "give numbers from 0 to 1")

        def search(p: float) -> int:
            return bisect_left(range(self._reach + 1), True, key=lambda k: passes(k, p))

        return np.array([search(p) for p in q.ravel()], dtype=float).reshape(q.shape)[()]

    def _exceedances(self) -> Floats:
        return self.sf(np.arange(self.isf(1e-17 * self.sf(0)) + 1))

    def mean(self) -> float:
        return float(self._exceedances().sum())

    def var(self) -> float:
        tails = self._exceedances()
        return max(0.0, float(tails @ (2 * np.arange(len(tails)) + 1) - tails.sum() ** 2))

    def std(self) -> float:
        return self.var() ** 0.5

    def median(self) -> float:
        return float(self.ppf(0.5))
