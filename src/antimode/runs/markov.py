"""Markov chains of any order over any symbols."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints, as_numbers
from ..base.compiling import kernel
from ..base.errors import InputError, InputTypeError, bad_data, bad_setting
from ..base.laziness import cached_property
from ..base.messages import Data, Option
from ..base.options import one_of, real_number, whole_number
from ..base.results import plain
from ..base.seeds import Seed, generator
from ..base.wording import listed
from .absorption import StartedChain
from .laws import RunLaw
from .symbols import Symbols, encode

MAX_STATES = 4096


class MarkovChain:
    """A chain in which each symbol depends on the `order` symbols before it.

    Parameters
    ----------
    transitions : array-like of shape (m ** order, m)
        Row s is the law of the next symbol after state s. States run through the symbols like
        the digits of a number, newest last. A single row means independent symbols.
    symbols : sequence, optional
        The m symbols; 0 to m - 1 by default.

    Attributes
    ----------
    transitions : ndarray
        As given, with each row summing to exactly 1.
    symbols : tuple
        In the order of its columns.
    order : int
        How many symbols a state has.
    stationary : ndarray
        The long-run share of each state; at order 0, of each symbol.

    Notes
    -----
    Methods take `initial`, the law of the first symbol (at order r, of the first r): None for
    the stationary law, a symbol, a tuple of r symbols, or weights as a list or a mapping. A
    chain may have at most 4,096 states.

    Examples
    --------
    >>> coin = MarkovChain([[0.5, 0.5], [0.5, 0.5]], symbols="HT")
    >>> print(f"{coin.longest_run(100, symbol='H').sf(4):.4f}")
    0.8101
    """

    def __init__(self, transitions: Any, symbols: Sequence[Hashable] | None = None) -> None:
        try:
            matrix = np.array(transitions, dtype=float, ndmin=2, order="C")
        except (TypeError, ValueError):
            raise InputTypeError(
                Data("transitions") + " is not a matrix of numbers",
                "give one row of chances per state, or use MarkovChain.fit for a sequence",
            ) from None
        states, m = matrix.shape[0], matrix.shape[-1]
        self.order = round(math.log(states, m)) if m > 1 else 0
        if matrix.ndim != 2 or m == 0 or m**self.order != states:
            raise bad_data(
                "transitions", f"has shape {matrix.shape}", "give m ** order rows of m chances"
            )
        _check_states(m, self.order)
        sums = matrix.sum(axis=1)
        wrong = ~((matrix >= 0).all(axis=1) & (np.abs(sums - 1) <= 1e-6))
        if wrong.any():
            cause = f"row {wrong.argmax()} of transitions is no probability law"
            raise InputError(cause, "give chances of 0 or more that sum to 1")
        self.transitions: Floats = matrix / sums[:, None]
        self.transitions.flags.writeable = False
        self.symbols = tuple(range(m) if symbols is None else symbols)
        self._codes = {symbol: code for code, symbol in enumerate(self.symbols)}
        if not len(self._codes) == len(self.symbols) == m:
            raise bad_setting("symbols", symbols, "does not fit", f"give {m} different ones")

    @classmethod
    def fit(
        cls,
        symbols: Any,
        *,
        order: int | str = 1,
        max_order: int | None = None,
        nan_policy: str = "raise",
    ) -> MarkovChain:
        """Estimate a chain by counting transitions.

        A state that nothing follows in the data gets the symbols' overall frequencies.

        Parameters
        ----------
        symbols : array-like or str
            Any hashable symbols, or numbers, in order.
        order : int, "aic", "bic" or "edc"
            The order, or a criterion that chooses it.
        max_order : int, optional
            The highest order that a criterion tries.
        nan_policy : {"raise", "omit"}
            Whether a missing value is an error, or is left out. Indices still refer to the input.

        Returns
        -------
        MarkovChain
            The fitted chain.

        Examples
        --------
        >>> MarkovChain.fit("aab" * 50, order="bic").order
        2
        """
        return fit_chain(encode(symbols, nan_policy=nan_policy), order, max_order)

    def __repr__(self) -> str:
        return f"MarkovChain(order={self.order}, symbols={self.symbols!r})"

    def to_dict(self) -> dict[str, Any]:
        return plain(
            {"order": self.order, "symbols": self.symbols, "transitions": self.transitions}
        )

    def code(self, symbol: Hashable) -> int:
        """The column of `transitions` that belongs to `symbol`."""
        if not isinstance(symbol, Hashable) or symbol not in self._codes:
            known = listed([repr(known) for known in self.symbols])
            raise InputError(f"the symbol {symbol!r} is unknown", f"the symbols are {known}")
        return self._codes[symbol]

    @cached_property
    def stationary(self) -> Floats:
        """The long-run share of each state (at order 0, of each symbol)."""
        if self.order == 0:
            return self.transitions[0].copy()
        states, m = self.transitions.shape
        rows = np.arange(states)[:, None]
        matrix = np.zeros((states, states))
        matrix[rows, rows * m % states + np.arange(m)] = self.transitions
        closed = _closed_class(matrix)
        balance = matrix[np.ix_(closed, closed)].T
        # The diagonal is minus the outflow: subtracting 1 would cost a sticky chain its digits.
        np.fill_diagonal(balance, 0)
        np.fill_diagonal(balance, -balance.sum(axis=0))
        balance[-1] = 1
        law = np.zeros(states)
        law[closed] = np.linalg.solve(balance, np.append(np.zeros(len(closed) - 1), 1)).clip(0)
        return law / law.sum()

    def longest_run(self, n: int, *, initial: Any = None, symbol: Hashable = None) -> RunLaw:
        """Give the law of the longest run.

        Parameters
        ----------
        n : int
            The length of the sequence.
        initial : optional
            How the chain starts; see the notes of `MarkovChain`.
        symbol : optional
            Watch the runs of this symbol only.

        Returns
        -------
        RunLaw
            The exact law.
        """
        code = None if symbol is None else self.code(symbol)
        return self._started(initial).longest_run(whole_number("n", n, 1), code)

    def run_lengths(self, n: int, *, initial: Any = None) -> RunLaw:
        """Give the law of the length of the run that is in progress.

        Parameters
        ----------
        n : int
            The place in the sequence, counted from 1.
        initial : optional
            How the chain starts; see the notes of `MarkovChain`.

        Returns
        -------
        RunLaw
            The exact law.
        """
        return self._started(initial).current_run(whole_number("n", n, 1))

    def sample(self, n: int, *, initial: Any = None, rng: Seed = None) -> NDArray[Any]:
        """Draw a sequence.

        Parameters
        ----------
        n : int
            Its length.
        initial : optional
            How the chain starts; see the notes of `MarkovChain`.
        rng : int or numpy.random.Generator, optional
            The seed or source of the random numbers.

        Returns
        -------
        ndarray
            The symbols.
        """
        n, stream, chain = whole_number("n", n, 1), generator(rng), self._started(initial)
        state = int(stream.choice(len(chain.start), p=chain.start))
        draws = stream.random(max(0, n - chain.order))
        ladders = np.cumsum(chain.transitions, axis=1)
        codes = np.append(chain.digits[state], _walk(ladders / ladders[:, -1:], state, draws))
        kinds = {type(symbol) for symbol in self.symbols}
        if len(kinds) == 1 and kinds <= {int, float, bool, str}:
            return np.array(self.symbols)[codes[:n]]
        return np.fromiter(self.symbols, dtype=object)[codes[:n]]

    def _started(self, initial: Any) -> StartedChain:
        m, order = len(self.symbols), max(self.order, 1)
        transitions = np.array(np.broadcast_to(self.transitions, (m**order, m)), order="C")
        if initial is None:
            return StartedChain(transitions, order, self.stationary)
        is_known = isinstance(initial, Hashable) and (
            initial in self._codes or order > 1 or not isinstance(initial, tuple)
        )
        if is_known or isinstance(initial, Mapping):
            chances = {initial: 1} if is_known else initial
            weights = as_numbers(list(chances.values()), "initial", minimum=1).values
            start = weights @ np.array([self._opening(first, order) for first in chances])
        else:
            start = weights = as_numbers(initial, "initial", minimum=1).values
        if len(start) != m**order or weights.min() < 0 or weights.sum() <= 0:
            remedy = f"give a symbol, or {m**order} weights of 0 or more, one per state"
            raise bad_setting("initial", initial, "is no law", remedy)
        return StartedChain(transitions, order, start / start.sum())

    def _opening(self, first: Any, order: int) -> Floats:
        """The law of the first state, given all of its symbols or only the first."""
        m = len(self.symbols)
        whole = first not in self._codes and isinstance(first, tuple | str) and len(first) == order
        codes = [self.code(symbol) for symbol in (first if whole else [first])]
        law = np.zeros((m,) * order)
        shares = 1 if len(codes) == order else self.stationary.reshape(law.shape)[codes[0]]
        law[tuple(codes)] = shares if np.sum(shares) > 0 else 1
        return law.ravel() / law.sum()


def fit_chain(symbols: Symbols, order: int | str, max_order: int | None = None) -> MarkovChain:
    n, m = len(symbols.codes), len(symbols.alphabet)
    if isinstance(order, str):
        order = _choose_order(symbols, one_of("order", order, ("aic", "bic", "edc")), max_order)
    order = whole_number("order", order, 0)
    _check_states(m, order)
    if order >= n:
        raise bad_setting("order", order, f"needs more than {n} symbols", "give a lower order")
    counts = _count_transitions(symbols.codes, m, order).astype(float)
    counts[counts.sum(axis=1) == 0] = symbols.counts() if order else 1
    return MarkovChain(counts / counts.sum(axis=1, keepdims=True), symbols.alphabet)


def known_chain(symbols: Symbols, probabilities: Any) -> MarkovChain:
    """Independent symbols with the user's odds. One symbol may be left out, and gets the rest."""
    if isinstance(probabilities, str):
        one_of("probabilities", probabilities, ("equal",))
        return MarkovChain([1 / len(symbols.alphabet)] * len(symbols.alphabet), symbols.alphabet)
    if not hasattr(probabilities, "items"):
        raise InputTypeError(
            Option("probabilities") + f" is a {type(probabilities).__name__}",
            'give "equal", or a mapping from each symbol to its chance',
        )
    chances = {
        symbol: real_number("probabilities", chance) for symbol, chance in probabilities.items()
    }
    seen = [s for s, count in zip(symbols.alphabet, symbols.counts(), strict=True) if count]
    absent, total = [s for s in seen if s not in chances], sum(chances.values())
    if len(absent) == 1 and chances.keys() <= set(symbols.alphabet) and total < 1:
        chances[absent[0]], total = 1 - total, 1
    if total > 1.02 or (total < 0.98 and not absent):  # thirds may be written as 0.33
        raise InputError(Option("probabilities") + f" sum to {total:g}", "make them sum to 1")
    if unlikely := [repr(symbol) for symbol in seen if not chances.get(symbol)]:
        cause = Option("probabilities") + f" gives no chance to {listed(unlikely)}"
        raise InputError(cause, "give one for each symbol that occurs")
    every = tuple(dict.fromkeys([*symbols.alphabet, *chances]))
    return MarkovChain([chances.get(symbol, 0) / total for symbol in every], every)


def _check_states(m: int, order: int) -> None:
    if m ** min(max(order, 1), 64) > MAX_STATES:
        cause = f"{m:,} symbols at order {order} make more than the limit of {MAX_STATES:,} states"
        raise InputError(cause, "use a lower " + Option("order") + " or fewer symbols")


def _count_transitions(codes: NDArray[Any], m: int, order: int) -> Ints:
    words = codes[: len(codes) - order].astype(np.int64, copy=False)
    for lag in range(1, order + 1):
        words = words * m + codes[lag : len(codes) - order + lag]
    return np.bincount(words, minlength=m ** (order + 1)).reshape(-1, m)


def _choose_order(symbols: Symbols, criterion: str, max_order: int | None) -> int:
    n, m = len(symbols.codes), len(symbols.alphabet)
    if m == 1:
        return 0
    if max_order is None:
        max_order = max(0, int(math.log(min(n / m, MAX_STATES), m) + 1e-9))
    _check_states(m, whole_number("max_order", max_order, 0, n - 1))
    # Every order predicts the same symbols, so that the likelihoods compare.
    longest, used = _count_transitions(symbols.codes, m, max_order), n - max_order
    per_state = {
        "aic": 2 * (m - 1),
        "bic": (m - 1) * math.log(used),
        "edc": 2 * m * math.log(math.log(max(used, 3))),
    }[criterion]

    def score(order: int) -> float:
        counts = longest.reshape(-1, m**order, m).sum(axis=0)
        totals = counts.sum(axis=1)
        return per_state * m**order - 2 * (
            scipy.special.xlogy(counts, counts).sum() - scipy.special.xlogy(totals, totals).sum()
        )

    return min(range(max_order + 1), key=score)


def _closed_class(matrix: Floats) -> Ints:
    """The states that the chain ends up among, if there is just one such set."""
    if matrix.all():
        return np.arange(len(matrix))
    from scipy.sparse.csgraph import connected_components

    count, classes = connected_components(matrix > 0, connection="strong")
    sources, targets = (classes[ends] for ends in np.nonzero(matrix))
    closed = np.setdiff1d(np.arange(count), sources[sources != targets])
    if len(closed) > 1:
        raise InputError(
            f"the chain splits into {len(closed)} parts that never meet, so it has no single "
            "stationary law",
            "say where it starts with initial=",
        )
    return np.flatnonzero(classes == closed[0])


@kernel
def _walk(ladders: Floats, state: int, draws: Floats) -> Ints:
    states, m = ladders.shape
    codes = np.empty(len(draws), dtype=np.int64)
    for i in range(len(draws)):
        code = 0
        while draws[i] >= ladders[state, code]:
            code += 1
        codes[i] = code
        state = (state * m + code) % states
    return codes
