import math
from fractions import Fraction

import naive
import numpy as np
import pytest
from scipy import stats

import antimode as am

COIN = am.MarkovChain([[0.5, 0.5], [0.5, 0.5]])


@pytest.mark.parametrize(("m", "n"), [(2, 1), (2, 2), (2, 11), (3, 7), (4, 6)])
@pytest.mark.parametrize("order", [1, 2, 3])
def test_laws_equal_enumeration(m, n, order):
    rng = np.random.default_rng([m, n, order])
    matrix, start = rng.dirichlet(np.ones(m), m**order), rng.dirichlet(np.ones(m**order))
    chain, lengths = am.MarkovChain(matrix), np.arange(n + 1)
    for law, statistic in [
        (chain.longest_run(n, initial=start), naive.longest),
        (chain.longest_run(n, initial=start, symbol=1), lambda s: naive.longest(s, 1)),
        (chain.run_lengths(n, initial=start), lambda s: naive.runs_of(s)[-1][1]),
    ]:
        expected = naive.chain_law(matrix, order, start, n, statistic)
        assert law.pmf(lengths) == pytest.approx(expected, rel=1e-9, abs=1e-15)
        assert law.cdf(lengths) == pytest.approx(np.cumsum(expected), abs=1e-13)
        assert law.mean() == pytest.approx(expected @ lengths)
        assert law.var() == pytest.approx(expected @ (lengths - law.mean()) ** 2, abs=1e-9)
        assert law.ppf(0.6) == np.searchsorted(np.cumsum(expected), 0.6)


@pytest.mark.parametrize("length", [1, 2, 5, 12, 40])
@pytest.mark.parametrize(
    "matrix",
    [
        [[0.3, 0.1, 0.6], [0.45, 0.1, 0.45], [0.2, 0.05, 0.75]],
        [[0.9, 0.1, 0], [0, 0.5, 0.5], [0, 0.7, 0.3]],
        [[0, 1, 0], [0, 0, 1], [1, 0, 0]],
        [[0.99, 0.01, 0], [0, 1, 0], [0.3, 0.3, 0.4]],
    ],
    ids=["mixing", "reducible", "periodic", "absorbing"],
)
def test_both_recursions_of_the_paper_agree_with_ours(matrix, length):
    matrix, weights = np.array(matrix, dtype=float), np.array([0.5, 0.2, 0.3])
    ours = am.MarkovChain(matrix).longest_run(401, initial=weights).sf(length)
    assert ours == pytest.approx(naive.absorbed_by_column(matrix, weights, 400, length), rel=1e-9)
    assert ours == pytest.approx(naive.absorbed_by_corner(matrix, weights, 400, length), rel=1e-9)


def test_a_hundred_coin_flips():
    assert COIN.longest_run(100, symbol=1).sf(4) == pytest.approx(0.8101, abs=5e-5)


def test_a_million_symbols():
    n = 1_000_000
    law = COIN.longest_run(n, symbol=1)
    assert law.pmf(np.arange(n + 1)).sum() == pytest.approx(1, abs=1e-12)
    # So far out, the tail is the expected number of such runs, to a hundred digits.
    exact = float(Fraction(n - 351 + 2, 2**352))
    assert 1e-101 < exact < 1e-99
    assert law.sf(350) == pytest.approx(exact, rel=1e-9, abs=0)
    assert law.mean() == pytest.approx(math.log2(n) + np.euler_gamma / math.log(2) - 1.5, abs=1e-3)


def test_a_small_lower_tail_keeps_its_digits():
    fibonacci = [1, 2]
    while len(fibonacci) <= 900:
        fibonacci.append(fibonacci[-1] + fibonacci[-2])
    exact = float(Fraction(fibonacci[900], 2**900))
    assert COIN.longest_run(900, symbol=0).cdf(1) == pytest.approx(exact, rel=1e-9, abs=0)


def test_starts():
    chain = am.MarkovChain([[0.9, 0.1], [0.4, 0.6]], symbols=["dry", "wet"])
    assert chain.stationary == pytest.approx([0.8, 0.2])
    assert chain.longest_run(3).pmf(3) == pytest.approx(0.8 * 0.81 + 0.2 * 0.36)
    assert chain.longest_run(3, initial="wet").pmf(3) == pytest.approx(0.36)
    assert chain.longest_run(3, initial={"dry": 1, "wet": 1}).pmf(3) == pytest.approx(0.585)
    second = am.MarkovChain.fit("aab" * 9, order=2)
    assert "".join(second.sample(7, initial=("b", "a"))) == "baabaab"


def test_awkward_chains_get_an_answer_or_a_reason():
    assert am.MarkovChain.fit("aabbc").transitions[2] == pytest.approx([0.4, 0.4, 0.2])
    assert am.MarkovChain.fit("abababab").longest_run(50).pmf(1) == 1
    with pytest.raises(am.InputError, match="initial="):
        am.MarkovChain(np.eye(2)).longest_run(5)
    with pytest.raises(am.InputError, match="4,096 states"):
        am.MarkovChain.fit("ACGT" * 100, order=30)
    with pytest.raises(am.InputError, match="row 1"):
        am.MarkovChain([[1, 0], [0.5, 0.6]])


@pytest.mark.parametrize("criterion", ["aic", "bic", "edc"])
@pytest.mark.parametrize("order", [0, 1, 2, 3])
def test_sampling_and_fitting_undo_each_other(criterion, order):
    matrix = np.random.default_rng(order).dirichlet([3, 3, 3], 3**order)
    symbols = [("x", 1), "y", 3]
    sample = am.MarkovChain(matrix, symbols).sample(60_000, rng=1)
    chosen = am.MarkovChain.fit(sample, order=criterion).order
    # AIC is not consistent: however long the sequence, it sometimes picks too high an order.
    assert chosen >= order if criterion == "aic" else chosen == order
    fitted = am.MarkovChain.fit([*symbols, *sample], order=order)
    assert fitted.symbols == tuple(symbols)
    assert fitted.transitions == pytest.approx(matrix, abs=0.08)


def test_the_law_matches_simulation():
    rng = np.random.default_rng(0)
    chain = am.MarkovChain.fit(am.signed_differences(np.round(rng.random(400) * 50) / 50))
    drawn = np.bincount([naive.longest(chain.sample(100, rng=rng)) for _ in range(2500)])
    law = chain.longest_run(100)
    expected = 2500 * np.array([law.cdf(3), *law.pmf([4, 5, 6]), law.sf(6)])
    assert stats.chisquare([drawn[:4].sum(), *drawn[4:7], drawn[7:].sum()], expected).pvalue > 0.001


def test_longest_run_of_a_span_uses_the_whole_sequence_for_its_chain():
    result = am.longest_run_test(list("abbbbaabab"), 1, 7, order=1)
    law = am.MarkovChain.fit("abbbbaabab").longest_run(6)
    assert (result.statistic, result.symbol, result.start) == (4, "b", 1)
    assert result.pvalue == law.sf(3)
    assert am.longest_run_test("abbbbaabab", symbol="a").start == 5
    assert am.longest_run_test([1, None, 0, 0, None, 0], nan_policy="omit").start == 2
