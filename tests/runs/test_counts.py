from collections import Counter
from itertools import permutations

import naive
import numpy as np
import pandas as pd
import pytest
from statsmodels.sandbox.stats import runs as theirs

import antimode as am
from antimode.runs import phases
from antimode.runs.counts import run_count_law, run_count_moments

TEXTBOOK = [int(digit) for digit in "1011011010011000101010000111"]


@pytest.mark.parametrize(
    "counts", [[4, 4], [7, 1], [3, 3, 2], [5, 2, 1], [2, 2, 2, 2], [4, 2, 1, 1]]
)
def test_the_exact_law_and_its_moments_equal_enumeration(counts):
    orders = set(permutations(np.repeat(range(len(counts)), counts).tolist()))
    runs = np.array([len(naive.runs_of(order)) for order in orders])
    assert np.trim_zeros(run_count_law(counts), "b") == pytest.approx(np.bincount(runs) / len(runs))
    assert run_count_moments(counts) == pytest.approx((runs.mean(), runs.var()))
    order = min(orders, key=hash)
    observed = len(naive.runs_of(order))
    assert am.run_count_test(order, alternative="less").pvalue == pytest.approx(
        (runs <= observed).mean()
    )
    assert am.run_count_test(order, alternative="greater").pvalue == pytest.approx(
        (runs >= observed).mean()
    )


def test_the_textbook_sequence():
    result = am.run_count_test(TEXTBOOK, method="normal")
    assert (result.z, result.pvalue) == pytest.approx((0.770, 0.441), abs=5e-4)


@pytest.mark.parametrize("cutoff", ["mean", "median", 0.3])
@pytest.mark.parametrize("correction", [False, True])
def test_agreement_with_statsmodels(cutoff, correction):
    x = np.cumsum(np.random.default_rng(3).normal(size=45)).round(1) % 2 - 0.7
    ours = am.run_count_test(x.tolist(), cutoff=cutoff, method="normal", correction=correction)
    assert abs(ours.statistic - ours.expected) > 0.5
    if correction and ours.z < 0:  # statsmodels corrects the lower tail by the same half run
        assert ours.z == pytest.approx((ours.statistic - ours.expected + 0.5) / ours.variance**0.5)
    assert (ours.z, ours.pvalue) == pytest.approx(theirs.runstest_1samp(x, cutoff, correction))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_cutoff_at_the_minimum_still_splits_unlike_in_statsmodels():
    x = np.array([0, 0, 0, 1, 0, 2, 0, 0])
    ours = am.run_count_test(x, cutoff="median", method="normal")
    assert ours.pvalue == pytest.approx(theirs.runstest_1samp(x, 0.5, correction=False)[1])
    assert theirs.runstest_1samp(x, "median", correction=False)[1] != pytest.approx(ours.pvalue)


def test_two_samples_and_exact_laws_agree_with_statsmodels():
    a, b = np.random.default_rng(4).normal([[0], [1]], size=(2, 40))
    ours = am.wald_wolfowitz_test(a, b, method="normal", alternative="two-sided")
    assert (ours.z, ours.pvalue) == pytest.approx(theirs.runstest_2samp(a, b, correction=False))
    exact = am.run_count_test(TEXTBOOK, alternative="less")
    assert exact.pvalue == pytest.approx(theirs.TotalRunsProb(14, 14).cdf(17))


def test_tied_samples_use_the_mean_over_tie_orders():
    a, b = [1, 2, 2, 3], [2, 3, 4]
    orders = [
        (0, *two, *three, 1) for two in set(permutations([0, 0, 1])) for three in ((0, 1), (1, 0))
    ]
    result = am.wald_wolfowitz_test(a, b, rng=0)
    assert result.statistic == pytest.approx(np.mean([len(naive.runs_of(o)) for o in orders]))
    assert am.wald_wolfowitz_test([1, 2] * 30, [2, 3] * 30, rng=0).pvalue == 1e-4


def test_runs_up_and_down_equal_enumeration():
    tally = Counter(len(naive.runs_of(np.diff(p) > 0)) for p in permutations(range(7)))
    result = am.up_down_test([1, 2, 3, 7, 6, 4, 5], alternative="less")
    assert result.pvalue == pytest.approx((tally[1] + tally[2] + tally[3]) / 5040)
    runs = list(tally.elements())
    assert (result.expected, result.variance) == pytest.approx((np.mean(runs), np.var(runs)))


def test_phase_counts_equal_enumeration():
    totals = np.zeros(3)
    for order in permutations(range(7)):
        for _, length in naive.runs_of(np.diff(order) > 0)[1:-1]:
            totals[min(length, 3) - 1] += 1
    # The published expectations leave out the 2 orders that never turn.
    result = am.wallis_moore_test([1, 5, 2, 3, 7, 4, 6], method="chi2")
    assert result.expected == pytest.approx(totals / 5040, abs=2.01 / 5040)
    assert result.observed == (2, 1, 0)
    assert result.pvalue == pytest.approx(np.exp(-result.statistic * 3 / 7))


def test_values_equal_to_the_cutoff():
    x = [1, 2, 1, 2, 3, 2, 3]
    runs = {
        e: am.run_count_test(x, cutoff=2, equal=e).statistic for e in ("above", "below", "drop")
    }
    assert runs == {"above": 4, "below": 4, "drop": 2}
    assert am.longest_run_test(x, cutoff=2).symbol == "above"
    assert am.longest_run_test(x, cutoff=2, equal="below").symbol == "below"
    assert am.run_count_test([0, 0, 0, 1, 0], cutoff="median").statistic == 3
    assert am.run_count_test([0.7 - 0.4, 0.1, 0.5], cutoff=0.3).statistic == 3


def test_bins():
    assert am.run_count_test([1, 2, 5, 6, 9, 1], bins=[5, 9]).statistic == 4
    assert am.analyze_runs(np.arange(30), bins=3).counts == {
        "under 9.667": 10,
        "9.667 to 19.33": 10,
        "19.33 or more": 10,
    }


@pytest.mark.parametrize(
    "form", [list, tuple, np.array, pd.Series, pd.Categorical, "".join, iter, np.flip]
)
def test_symbols_in_any_container(form):
    assert am.run_count_test(form(list("AACGGGTA"))).statistic == 5
    assert am.analyze_runs(form(list("AACGGGTA"))).longest_run.statistic == 3


def test_fifty_ones_get_a_statement():
    for test in (am.run_count_test, am.longest_run_test, am.up_down_test, am.wallis_moore_test):
        result = test([1] * 50)
        assert result.pvalue == 1
        assert "are the same" in str(result)
    assert am.analyze_runs([1] * 50).summary.startswith("All 50 values are the same")


def test_four_blocks_are_a_surprising_streak():
    summary = am.analyze_runs(np.repeat([0, 1, 0, 1], 25)).summary
    assert "does not look random: it clumps" in summary
    assert "25 of the value 0, is surprising" in summary


@pytest.mark.parametrize(
    "x",
    [
        np.random.default_rng(0).normal(size=200),
        np.random.default_rng(0).normal(size=200).round(1),
        np.random.default_rng(0).permutation(200) * 7,
        np.arange(10),
        [0.5, 0.7, 0.7, 1.9, 0.2, 2.4],
    ],
)
def test_measurements_are_split_at_their_median(x):
    for test in (am.run_count_test, am.longest_run_test):
        plain, split = test(iter(x)), test(x, cutoff="median")
        assert (plain.statistic, plain.pvalue) == (split.statistic, split.pvalue)
        assert "split at their median" in str(plain) and split.note is None
    found = am.analyze_runs(x)
    assert found.cutoff == np.median(x) and "split at their median" in str(found)


def test_a_rising_sequence_clumps():
    assert am.analyze_runs(np.arange(10)).pvalue == pytest.approx(2 * 2 / 252)


@pytest.mark.parametrize("levels", [3, 10, 25])
def test_repeated_codes_keep_their_tests(levels):
    codes = np.random.default_rng(levels).integers(levels, size=300)
    words = [f"{code:02}" for code in codes]
    assert am.run_count_test(codes) == am.run_count_test(words)
    assert am.longest_run_test(codes).pvalue == am.longest_run_test(words).pvalue
    if levels <= 10:
        found = am.analyze_runs(codes)
        assert found.run_count == am.run_count_test(words)
        assert found.tests["median_run_count"] == am.run_count_test(codes, cutoff="median")


def test_a_shift_between_alternating_codes_clumps():
    found = am.analyze_runs([1, 2] * 15 + [8, 9] * 15)
    assert "it clumps, with 2 runs about the median, 5," in found.summary
    assert found.run_count.statistic == 60
    assert found.pvalue == 2 * found.tests["median_run_count"].pvalue


def test_the_worst_level_of_the_normal_law_up_and_down():
    def level(n):
        law = phases._up_down_law(n)
        z = (np.arange(len(law)) - (2 * n - 1) / 3) / np.sqrt((16 * n - 29) / 90)
        return law[np.abs(z) >= 1.959964].sum()

    assert max((round(level(n), 3), n) for n in range(26, 400)) == (0.074, 38)
