"""The streaks, the lags and the verdict of `analyze_runs`."""

import datetime
import itertools
import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import antimode as am
from antimode.runs.streaks import _rise_chances

NANOSECONDS = 1_700_000_000_000_000_000
LOG = ["pass"] * 30 + ["fail"] + ["pass"] * 70 + ["fail"] * 9 + (["pass"] * 18 + ["fail"]) * 10


def spans(found):
    return [(s.kind, s.symbol, s.start, s.stop) for s in found.streaks]


def runs_of(sequence):
    return [(symbol, len(list(run))) for symbol, run in itertools.groupby(sequence)]


def rolls(seed=0):
    x = np.random.default_rng(seed).integers(1, 21, 100)
    x[39:47] = [1, *[20] * 6, 1]
    return x


def test_a_short_streak_of_a_rare_symbol_beats_a_long_one_of_the_usual():
    found = am.analyze_runs(LOG)
    assert found.longest_run.statistic == 70
    assert spans(found)[0] == ("same", "fail", 101, 110)
    assert "the streak at positions 101 to 109, 9 of 'fail', is surprising" in found.summary


def test_the_public_log(shared, command):
    [result] = command("runs", shared("data/files/streak.csv"), "--json").results
    assert [(s["symbol"], s["start"], s["stop"]) for s in result["streaks"]] == [("fail", 180, 189)]


@pytest.mark.parametrize("sequence", ["aabcccccb", "bbbbbbacc", "acaaaaaaa", "cccbbbbbb"])
def test_a_streaks_pvalue_is_exact(sequence):
    """Against all 3 ** 9 sequences, with rarity as the expected number of such runs."""
    odds, n = {"a": 0.5, "b": 0.3, "c": 0.2}, len(sequence)

    def rarest(letters):
        return min(odds[s] ** k * (1 + (n - k) * (1 - odds[s])) for s, k in runs_of(letters))

    exact = sum(
        math.prod(map(odds.get, other))
        for other in itertools.product(odds, repeat=n)
        if rarest(other) <= rarest(sequence) * (1 + 1e-9)
    )
    first = am.analyze_runs(sequence, probabilities=odds, alpha=0.5).streaks[0]
    assert first.adjusted_pvalue == pytest.approx(exact, rel=1e-9)


@pytest.mark.parametrize("lengths", [(1, 4), (3, 2), (5, 3), (11, 4), (2, 11)])
def test_a_chain_of_order_2_gives_each_symbol_its_own_length(lengths):
    chain = am.MarkovChain([[0.7, 0.3], [0.2, 0.8], [0.5, 0.5], [0.4, 0.6]])

    def chance(bits):
        steps = (chain.transitions[2 * a + b, c] for a, b, c in zip(bits, bits[1:], bits[2:]))  # noqa: B905
        return chain.stationary[2 * bits[0] + bits[1]] * math.prod(steps)

    exact = sum(
        chance(bits)
        for bits in itertools.product((0, 1), repeat=10)
        if any(length >= lengths[bit] for bit, length in runs_of(bits))
    )
    assert chain._started(None).tails(10, np.array(lengths))[1] == pytest.approx(exact)


@pytest.mark.parametrize("counts", [(1, 1, 1, 1, 1, 1), (3, 1, 2, 1), (2, 2, 2)])
def test_the_chance_of_a_rise_allows_for_ties(counts):
    values = np.repeat(np.arange(len(counts)), counts)
    for length in (2, 3):
        draws = np.array(list(itertools.permutations(values, length)))
        exact = (np.diff(draws) > 0).all(axis=1).mean()
        assert np.exp(_rise_chances(np.array(counts), 4)[length]) == pytest.approx(exact)


def test_whole_numbers_are_symbols_too():
    assert spans(am.analyze_runs(rolls()))[0] == ("same", 20, 40, 46)
    assert spans(am.analyze_runs(rolls().astype(str)))[0] == ("same", "20", 40, 46)
    watched = am.analyze_runs(rolls(), symbol=20)
    assert spans(watched) == [("same", 20, 40, 46)]
    assert watched.streaks[0].adjusted_pvalue == pytest.approx(watched.longest_run.pvalue)


def test_measurements_have_sides_rises_falls_and_stuck_values():
    x = np.random.default_rng(0).normal(size=300)
    x[19:41] = [-9, *x[20:40] + 5, -9]
    x[99:112] = [9, *np.linspace(-2, 2, 11), -9]
    x[199:214] = [-9, *np.linspace(2, -2, 13), 9]
    x[250:255] = x[250]
    assert set(spans(am.analyze_runs(x))) == {
        ("same", "above", 20, 40),
        ("rise", None, 100, 111),
        ("fall", None, 200, 213),
        ("same", x[250], 250, 255),
    }


@pytest.mark.parametrize("period", [3, 4, 7, 24, 50])
def test_a_pattern_repeats_at_its_own_period(period):
    pattern = [0] * (period // 2) + [1] * (period - period // 2)
    found = am.analyze_runs(pattern * 12)
    assert found.summary.startswith(f"The order does not look random: it repeats every {period} ")
    assert (found.tests["lag"].lag, found.tests["lag"].repeats) == (period, True)


def test_the_verdict_is_not_the_run_counts_alone():
    found = am.analyze_runs(np.tile([0, 0, 1, 1], 250))
    assert found.pvalue > 0.9 and found.overall_pvalue < 1e-100


def test_values_that_oppose_each_other_at_a_lag_are_named():
    draws = np.random.default_rng(0).normal(size=505)
    assert (
        "random: values that lie 5 apart tend to differ"
        in am.analyze_runs(draws[5:] - draws[:-5]).summary
    )


def test_a_named_number_is_a_symbol_however_few_repeat():
    assert spans(am.analyze_runs([*range(30), *[7] * 9], symbol=7)) == [("same", 7, 30, 39)]


def test_a_drift_is_no_repeat():
    assert (
        "repeat" not in am.analyze_runs(np.random.default_rng(0).normal(size=300).cumsum()).summary
    )


def test_known_odds():
    moves = list("C" * 10 + "LR")
    assert am.analyze_runs(moves).streaks == ()
    found = am.analyze_runs(moves, probabilities="equal")
    assert spans(found) == [("same", "C", 0, 10)]
    assert found.streaks[0].adjusted_pvalue == pytest.approx(3 * 3.0**-10 * (1 + 2 * 2 / 3))
    assert "'C' comes 10 times, where they give about 4" in found.notes[0]
    assert am.analyze_runs(LOG, probabilities={"fail": 0.25}).probabilities["pass"] == 0.75
    heads = am.analyze_runs("H" * 20, probabilities={"H": 0.5, "T": 0.5})
    assert heads.streaks[0].adjusted_pvalue == pytest.approx(2 * 0.5**20)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"probabilities": "fair"}, "equal"),
        ({"probabilities": [0.5, 0.5]}, "is a list"),
        ({"probabilities": {"pass": 0.5, "fail": 0.2}}, "sum to 0.7"),
        ({"probabilities": {"fail": 2}}, "sum to 2"),
        ({"probabilities": {"fail": -0.1}}, "probabilities"),
        ({"probabilities": {"pass": 1, "fail": 0}}, "no chance to 'fail'"),
        ({"probabilities": {"pas": 0.9, "fail": 0.1}}, "no chance to 'pass'"),
        ({"probabilities": "equal", "order": 1}, "independent"),
        ({"x": [1, 2]}, "has 2 entries"),
        ({"x": [None, *range(len(LOG) - 1)]}, "is missing"),
    ],
)
def test_bad_odds_and_places(options, cause):
    with pytest.raises(am.InputError, match=cause):
        am.analyze_runs(LOG, **options)


@pytest.mark.parametrize(
    "times",
    [
        pd.to_timedelta(np.arange(200), unit="s"),
        pd.date_range("2025-10-26 01:00", periods=200, freq="min", tz="Europe/Paris"),
        pd.period_range("2000", periods=200, freq="M"),
        [datetime.time(i // 60, i % 60) for i in range(200)],
        NANOSECONDS + np.arange(200),
        [NANOSECONDS + i for i in range(200)],
    ],
    ids=["durations", "times", "months", "clock", "nanoseconds", "a list of them"],
)
def test_times_are_measurements(times):
    found = am.analyze_runs(times)
    assert spans(found)[0] == ("rise", None, 0, 200) and "it rises throughout" in found.summary
    assert found.cutoff == times[100]
    assert am.run_count_test(times).statistic == 2
    json.dumps(found.to_dict(), allow_nan=False)


def test_places_are_named_and_missing_values_keep_them():
    days = pd.date_range("2025-01-01", periods=len(LOG))
    log = pd.Series(LOG, index=days, dtype=object)
    log.iloc[[5, 104]] = None
    first = am.analyze_runs(log, nan_policy="omit").streaks[0]
    assert (first.start, first.stop, first.length) == (101, 110, 8)
    assert (first.low, first.high) == (days[101], days[109])
    assert "from b101 to b109" in am.analyze_runs(LOG, x=[f"b{i}" for i in range(300)]).summary


def test_a_result_can_be_pickled():
    found = am.analyze_runs(LOG)
    copy = pickle.loads(pickle.dumps(found))
    assert copy == found and copy.longest_run.law.sf(50) == found.longest_run.law.sf(50)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(1, 9)), min_size=2, max_size=25))
def test_the_sentence_follows_the_verdict(runs):
    codes = np.repeat(*np.transpose(runs))
    found = am.analyze_runs(codes, rng=0)
    assert ("does not look random" in found.summary) == (found.overall_pvalue <= 0.05)
    if found.overall_pvalue > 0.05:
        assert not found.streaks and "surprising" not in found.summary
    pvalues = [streak.adjusted_pvalue for streak in found.streaks]
    assert pvalues == sorted(pvalues)
    for streak in (s for s in found.streaks if isinstance(s.symbol, int)):
        assert set(codes[streak.start : streak.stop]) == {streak.symbol}
