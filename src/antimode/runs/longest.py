"""The test of the longest run."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import as_span
from ..base.errors import InputTypeError
from ..base.messages import Option
from ..base.results import HypothesisTest, bulky
from .laws import RunLaw
from .markov import MarkovChain, fit_chain
from .symbols import Bins, Cutoff, Symbols, encode, encode_or_split, run_edges


@dataclass(frozen=True)
class LongestRunResult(HypothesisTest):
    """The longest run of a sequence, against a Markov chain.

    Attributes
    ----------
    statistic, pvalue : int, float
        Its length, and the chance of one as long or longer.
    symbol : object
        What it is a run of.
    start : int or None
        Where it begins; None if the watched symbol never occurs.
    n, order : int
        The length of the sequence, and the order of the chain.
    law : RunLaw
        The whole law of the longest run.
    note : str or None
        What to know about how the input was taken.
    """

    symbol: Hashable
    start: int | None
    n: int
    order: int
    law: RunLaw = bulky()
    note: str | None = None

    title = "Longest run"
    statistic_name = "length"


def longest_run_test(
    symbols: Any,
    start: int = 0,
    stop: int | None = None,
    *,
    chain: MarkovChain | None = None,
    order: int | str = 0,
    symbol: Hashable = None,
    initial: Any = None,
    cutoff: Cutoff = None,
    bins: Bins = None,
    equal: str = "above",
    nan_policy: str = "raise",
) -> LongestRunResult:
    """Test whether the longest run is longer than chance allows.

    Parameters
    ----------
    symbols : array-like or str
        Any hashable symbols, or numbers, in order.
    start, stop : int, optional
        Look only in `symbols[start:stop]`.
    chain : MarkovChain, optional
        The model of chance. By default it is fitted to the whole of `symbols`.
    order : int, "aic", "bic" or "edc"
        The order of that fit. The default, 0, means independent symbols: a chain of higher order,
        fitted to a streaky sequence, explains its streaks away.
    symbol : optional
        Watch the runs of this symbol only.
    initial : optional
        How the chain starts; see the notes of `MarkovChain`.
    cutoff, bins, equal, nan_policy : optional
        As in `run_count_test`.

    Returns
    -------
    LongestRunResult
        The run, its p-value and its law.

    References
    ----------
    .. [1] G. Kreider, "Runs and Bootstrap Tests For Signal Feature Significance", equations 2 to 4.

    Examples
    --------
    >>> print(longest_run_test("HT" * 20 + "H" * 15 + "T" * 5))
    Longest run: length = 15, p = 0.0061
    """
    symbols = list(symbols) if isinstance(symbols, Iterator) else symbols
    if chain is None and isinstance(symbol, str | None) and isinstance(initial, str | None):
        encoded, note = encode_or_split(symbols, cutoff, bins, equal, nan_policy)
    else:  # the caller has named the symbols
        encoded = encode(symbols, cutoff=cutoff, bins=bins, equal=equal, nan_policy=nan_policy)
        note = None
    if chain is not None and not isinstance(chain, MarkovChain):
        raise InputTypeError(
            Option("chain") + f" is a {type(chain).__name__}", "give a MarkovChain"
        )
    size = len(encoded.codes) if encoded.positions is None else len(symbols)
    stop = size if stop is None else stop
    start, stop = as_span(start, stop, size, minimum=1, positions=encoded.positions)
    positions = np.arange(start, stop) if start else None
    if encoded.positions is not None:
        positions = encoded.positions[start:stop]
    span = Symbols(encoded.codes[start:stop], encoded.alphabet, encoded.cutoff, positions)
    result = judge_longest_run(span, chain or fit_chain(encoded, order), symbol, initial)
    return replace(result, note=result.note or note)


def judge_longest_run(
    symbols: Symbols, chain: MarkovChain, symbol: Hashable = None, initial: Any = None
) -> LongestRunResult:
    n, edges = len(symbols.codes), run_edges(symbols.codes)
    lengths = np.diff(edges)
    law = chain.longest_run(n, initial=initial, symbol=symbol)
    if chain.symbols != symbols.alphabet:
        for code in np.flatnonzero(symbols.counts()):
            chain.code(symbols.alphabet[code])
    if symbol is not None:
        watched = np.array([known == symbol for known in symbols.alphabet])
        lengths *= watched[symbols.codes[edges[:-1]]]
    longest, first = int(lengths.max()), int(edges[lengths.argmax()])
    pvalue, note = float(law.sf(longest - 1)), None
    if longest == n and pvalue == 1:
        note = f"All {n} symbols are the same, so there is no streak to judge."
    return LongestRunResult(
        statistic=longest,
        pvalue=pvalue,
        symbol=symbols.alphabet[symbols.codes[first]] if longest else symbol,
        start=symbols.position(first) if longest else None,
        n=n,
        order=chain.order,
        law=law,
        note=note,
    )
