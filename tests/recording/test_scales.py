import numpy as np
import pytest
from scipy.ndimage import median_filter

import antimode as am
from antimode.recording.rounding.resolution import _medians_of_five

ONE = np.random.default_rng(0).normal(0, 20, 20_000).round()
TWO = ONE + np.repeat([0, 90], 10_000)


@pytest.mark.parametrize("offset", [1e12, 1e15, -1e15, 2.0**52])
@pytest.mark.parametrize("x", [ONE, TWO, np.maximum(TWO, -20)])
def test_a_huge_offset_changes_nothing(x, offset):
    plain, moved = (am.find_modes(x + shift, n_resamples=99, rng=0) for shift in (0, offset))
    assert moved.statistic == pytest.approx(plain.statistic, abs=0.01)
    assert [mode.count for mode in moved.modes] == [mode.count for mode in plain.modes]
    assert [pile.value - offset for pile in moved.piles] == [pile.value for pile in plain.piles]


@pytest.mark.parametrize(
    ("change", "settings"),
    [
        (lambda x: 1e15 + x, {"log": True}),
        (lambda x: np.append(1e15 + x, [0.1, -999]), {}),
        (lambda x: np.append(1e15 + x / 8, 0), {}),
        (lambda x: np.append(1e15 + (x / 20).round(), 0), {}),
        (lambda x: 1.7e18 + 256 * x, {}),
        (lambda x: 1e15 + x + np.random.default_rng(1).random(len(x)), {}),
    ],
)
def test_other_values_with_few_digits_to_spare(change, settings):
    found = [am.find_modes(change(x), n_resamples=99, rng=0, **settings) for x in (ONE, TWO)]
    assert [result.n_modes for result in found] == [1, 2]


def test_where_no_origin_serves_the_loss_is_named():
    with pytest.raises(am.InputError, match="precision is lost"):
        am.find_modes(np.append(ONE, ONE + 1e15))


def test_medians_of_five_are_scipys():
    assert np.array_equal(_medians_of_five(ONE), median_filter(ONE, 5)[2:-2])


BELL = np.exp(-(np.linspace(-40, 40, 2000) ** 2))


@pytest.mark.parametrize("options", [{}, {"scale": "asinh"}, {"series": True}, {"resolution": 0}])
@pytest.mark.parametrize("x", [BELL, -BELL, np.r_[BELL, -BELL], BELL[::20]])
def test_subnormal_values_count_as_zero(x, options):
    found = am.find_modes(x, **options, n_resamples=49, rng=0)
    flushed = am.find_modes(np.where(abs(x) < 1e-290, 0, x), **options, n_resamples=49, rng=0)
    assert (found.statistic, found.modes) == (flushed.statistic, flushed.modes)
    assert any("count as 0" in note for note in found.notes)


def test_only_the_log_scale_takes_a_wholly_subnormal_sample():
    x = np.random.default_rng(0).lognormal(np.repeat([0, 6], 100)) * 1e-315
    assert am.find_modes(x, log=True, rng=0).n_modes == 2
    with pytest.raises(am.InputError, match="multiply it"):
        am.find_modes(x)
