from collections import Counter
from itertools import product

import naive
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

import antimode as am
from antimode.base.pvalues import Resampling
from antimode.features.permutation import SignedRuns
from antimode.features.walks import walk


@given(st.sampled_from([(-1, 1), (-1, 0, 1)]), st.data(), st.sampled_from(["half", "full"]))
def test_permutation_pvalue_equals_enumeration(alphabet, data, ties):
    signs = data.draw(st.lists(st.sampled_from(alphabet), min_size=2, max_size=13))
    assume(len(naive.runs_of(signs)) <= 8)
    tally, observed = naive.run_order_heights(signs), naive.height(signs)
    beyond = sum(count for height, count in tally.items() if height > observed)
    expected = (beyond + tally[observed] / (2 if ties == "half" else 1)) / tally.total()
    result = am.run_height_test(np.cumsum([0, *signs]), 0, len(signs) + 1, ties=ties)
    assert (result.statistic, result.n_resamples) == (observed, None)
    assert result.pvalue == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    "runs",
    [
        [(1, 1), (-1, 2), (1, 4), (-1, 8), (1, 16), (-1, 32), (1, 64), (-1, 128)],
        [(1, 1), (0, 1), (1, 4), (-1, 8), (0, 1), (-1, 32), (1, 64), (0, 1), (1, 17)],
        [(0, 1), (1, 3), (0, 2), (-1, 9), (0, 1), (1, 27), (-1, 14), (0, 1), (1, 5)],
    ],
)
def test_the_sampler_draws_allowed_orders_uniformly(runs):
    signs = np.repeat(*np.array(runs).T).astype(np.int8)
    tally = naive.run_order_heights(signs.tolist())
    drawn = Counter(SignedRuns.of(signs).sample_heights(Resampling(200_000, 7, None)).tolist())
    assert set(drawn) == set(tally)
    expected = [200_000 * count / tally.total() for count in tally.values()]
    assert stats.chisquare([drawn[height] for height in tally], expected).pvalue > 0.001


@pytest.mark.parametrize(
    "chances", [(0.5, 0, 0.5), (0.495, 0, 0.505), (0.3, 0.4, 0.3), (0.053, 0.895, 0.052)]
)
def test_the_bridge_matches_shuffling(chances, monkeypatch):
    size = round(21_000 / (1 - chances[1]))
    signs = np.repeat(np.int8([-1, 0, 1]), np.round(np.multiply(chances, size)).astype(int))
    runs = SignedRuns.of(np.random.default_rng(0).permutation(signs))
    quick = runs.sample_heights(Resampling(200_000, 1, None))
    monkeypatch.setattr("antimode.features.permutation.MANY_RUNS", np.inf)
    shuffled = runs.sample_heights(Resampling(20_000, 1, None))
    assert len(runs.rises) + len(runs.falls) > 10_000
    for level, error in ((0.5, 0.015), (0.05, 0.006), (0.01, 0.003)):
        height = np.quantile(quick, 1 - level)
        assert (quick > height).mean() == pytest.approx((shuffled > height).mean(), abs=error)


@pytest.mark.parametrize("pool", [[-2, 0, 1, 3], [-1, 1]])
def test_bootstrap_matches_the_enumerated_walks(pool):
    y = [0, 3, 4, 2, 3, 1]
    paths = [np.cumsum([0, *steps]) for steps in product(pool, repeat=5)]
    peaks = np.array([path.max() - min(0, path[-1]) for path in paths])
    ranges = np.array([np.ptp(path) for path in paths])
    settings = {"pool": pool, "n_resamples": 400_000, "rng": 1}
    peak = am.peak_bootstrap_test(y, 0, 6, **settings)
    flat = am.flat_bootstrap_test(y, 0, 6, **settings)
    assert peak.pvalue == pytest.approx((peaks > 4).mean() + (peaks == 4).mean() / 2, abs=0.003)
    assert flat.pvalue == pytest.approx((ranges < 4).mean() + (ranges == 4).mean() / 2, abs=0.003)
    assert (peak.statistic, peak.net_height) == (4, 1)


@pytest.mark.parametrize(
    ("size", "steps"), [(5000, 300), (20_000, 300), (3000, 1100), (20_000, 9001), (300_000, 5000)]
)
@pytest.mark.parametrize("degrees", [2, 30])
def test_walks_match_their_plain_twin(size, steps, degrees):
    rng = np.random.default_rng(size + steps)
    pool = np.sort(rng.standard_t(degrees, size))  # sorted, so that neighbours are alike
    *_, (_, walks) = walk(pool, [steps // 3, steps], Resampling(15_000, 3, None), lows=True)
    peaks, ranges = naive.walk_heights(pool, steps, 5000, rng)
    assert stats.ks_2samp(walks.peak_heights(), peaks).pvalue > 0.001
    assert stats.ks_2samp(walks.ranges(), ranges).pvalue > 0.001


def test_blocks_of_blocks_follow_the_reflection_principle():
    steps = 1_000_000
    [(_, walks)] = walk(np.array([-1.0, 1.0]), [steps], Resampling(15_000, 5, None), lows=False)
    assert stats.kstest(walks.state[1] / steps**0.5, stats.halfnorm.cdf).pvalue > 0.001


def test_a_rare_giant_step_comes_as_often_as_it_should():
    pool = np.append(np.zeros(999_999), 1.0)
    [(_, walks)] = walk(pool, [400_000], Resampling(60_000, 6, None), lows=False)
    shares = np.bincount(np.rint(walks.state[0]).astype(int))[:3] / 60_000
    assert shares == pytest.approx(stats.poisson.pmf([0, 1, 2], 0.4), abs=0.015)


def test_a_sampled_pvalue_is_never_zero():
    y = [0, 1] * 50 + list(range(2, 30)) + [0]
    assert am.peak_bootstrap_test(y, 99, 129, pool=[-1, 0], n_resamples=99).pvalue == 0.01


@pytest.mark.parametrize("test", [am.run_height_test, am.peak_bootstrap_test])
@pytest.mark.parametrize("n", [2000, 6000])
def test_threads_change_nothing(test, n):
    y = np.random.default_rng(0).normal(size=n).round(1)
    one, *others = (test(y, 5, n, rng=4, workers=workers) for workers in (1, 2, 5))
    for other in others:
        assert other == one
        assert np.array_equal(other.null_distribution, one.null_distribution)
