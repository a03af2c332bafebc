"""What each mode says of itself."""

import numpy as np
import pytest
from scipy import stats

import antimode as am

R = np.random.default_rng
X = np.r_[R(0).normal(10, 2, 701), R(1).lognormal(4, 0.2, 300)]


@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.parametrize("x", [X, X.round()], ids=["exact", "rounded"])
def test_the_median_and_spread_are_those_of_its_values(x, scale):
    found = am.find_modes(x, scale=scale, rng=0).main
    for index, mode in enumerate(found.modes):
        own = x[found.label(x) == index]
        assert mode.median == np.median(own)
        assert mode.spread == pytest.approx(stats.iqr(own, scale="normal"), rel=0.03)
    assert found.to_frame()["median"].tolist() == [mode.median for mode in found.modes]


@pytest.mark.parametrize("distinct", [400_000, 333_333])
def test_a_large_tied_sample_has_its_exact_quartiles(distinct):
    x = np.sort(R(0).normal(size=distinct))
    x = np.r_[x, x[50::100]]
    (mode,) = am.find_modes(x, rng=0).modes
    lower, median, upper = np.quantile(x, [0.25, 0.5, 0.75], method="averaged_inverted_cdf")
    assert mode.median == pytest.approx(median, abs=1e-12)
    assert mode.spread == pytest.approx((upper - lower) / (2 * stats.norm.ppf(0.75)), rel=1e-7)


def test_weights_and_counts_move_the_median_as_copies_would():
    copies = 1 + 3 * (X > 10) * (X < 20)
    expected = np.median(np.repeat(X, copies)[np.repeat(X, copies) < 20])
    for beside in ({"weights": copies}, {"counts": copies}):
        mode = am.find_modes(X, **beside, rng=0).split(2).modes[0]
        assert mode.median == pytest.approx(expected, abs=0.01)


def test_a_median_lies_within_its_bucket_and_round_its_circle():
    edges = np.arange(-4.3, 15, 0.8)
    counts = np.rint(1e6 * np.diff(stats.norm.cdf(edges) + stats.norm.cdf(edges, 10)))
    modes = am.find_modes(edges, counts=counts, rng=0).modes
    assert [mode.median for mode in modes] == pytest.approx([0, 10], abs=0.02)
    assert [mode.spread for mode in modes] == pytest.approx([1, 1], abs=0.1)
    (north,) = am.find_modes(R(2).normal(-5, 20, 4000) % 360, period=360, rng=0).split(1).modes
    assert (north.median, north.spread) == pytest.approx((355, 20), abs=1.5)


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_beside_an_empty_gap_the_share_has_wilsons_interval(level):
    mode = am.find_modes(np.r_[R(3).random(30), 5 + R(4).random(170)], rng=0).main.modes[0]
    expected = stats.binomtest(30, 200).proportion_ci(level, "wilson")
    assert mode.share_interval(level) == pytest.approx(tuple(expected), abs=1e-3)
    by_hand = am.Mode(0.5, 0, 1, 0.15, 30)
    assert by_hand.share_interval(confidence_level=level) == pytest.approx(tuple(expected))


def test_a_doubtful_cut_and_dependent_rows_widen_the_share():
    def width(apart, **options):
        x = R(5).normal(np.repeat(np.tile([0, apart], 20), 100))
        return np.ptp(am.find_modes(x, **options, rng=0).split(2).modes[0].share_interval())

    assert width(3) > 1.5 * width(12) < width(12, subjects=np.arange(4000) // 100) / 5


def test_one_mode_holds_everything_and_a_wrong_level_is_refused():
    (mode,) = am.find_modes(R(6).normal(size=200), rng=0).modes
    assert mode.to_dict()["share_interval"] == [1, 1]
    with pytest.raises(am.InputError, match="confidence_level=95"):
        mode.share_interval(95)
