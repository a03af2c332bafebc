"""What always holds of the peaks, and the gap test that finds the prominent ones."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage, signal, stats
from series import NO_PEAK, PLANTED, g
from signals import significant, verdict

from antimode.signal.gaps import LOOKS, gap_pvalues
from antimode.signal.transform import Transform
from antimode.signal.wild import mend_wild_points

SEEDS = st.integers(0, 10**6)
CASES = NO_PEAK | PLANTED
NOT_COUNTS = [
    name for name, case in CASES.items() if (case.draw(np.random.default_rng(0)) % 1).any()
]


def analyze(y, **options):
    return verdict(y, 0, **{"alpha": 0.01, **options})


def crowd(seed):
    """Noise under up to 60 bells, 50 to 100,000 tall, that may touch and may fill the series."""
    rng = np.random.default_rng(seed)
    count = rng.choice([1, 2, 5, 15, 60])
    room = 1800 / count
    deviation = np.exp(rng.uniform(0, np.log(room / 9)))
    centres = 100 + room * (np.arange(count) + rng.uniform(0.3, 0.7, count))
    heights = 50 * rng.choice([2, 2000]) ** rng.random(count)
    curve = sum(g(c, h, deviation) for c, h in zip(centres, heights, strict=True))
    return rng.normal(curve), curve, deviation


@settings(max_examples=30)
@given(SEEDS)
def test_a_prominent_top_is_never_lost(seed):
    y, curve, deviation = crowd(seed)
    found = np.array(significant(analyze(y).peaks))
    for top in signal.find_peaks(curve, prominence=40)[0]:
        assert np.count_nonzero(np.abs(found - top) <= max(1, deviation / 2)) == 1


@settings(max_examples=40)
@given(SEEDS, st.sampled_from([None, *PLANTED]))
def test_each_peak_is_a_top_with_a_valley_before_the_next(seed, name):
    y = PLANTED[name].draw(np.random.default_rng(seed)) if name else crowd(seed)[0]
    found = analyze(y)
    above, peaks = y - found.baseline, [peak for peak in found.peaks if peak.significant]
    for peak in peaks:
        curve = ndimage.gaussian_filter1d(above, peak.width / 8)
        tops = signal.find_peaks(np.pad(curve, 1, constant_values=-np.inf))[0] - 1
        assert np.abs(tops - peak.index).min() <= max(1, peak.width / 3)
    for left, right in pairwise(peaks):
        assert above[left.index : right.index].min() < min(above[[left.index, right.index]])


@settings(max_examples=40)
@given(
    SEEDS,
    st.sampled_from([3, 10, 40]),
    st.sampled_from([20, 1e4]),
    st.floats(-3, 3),
    st.sampled_from([0, -(2.0**31), 2.0**31, -9999, 1e30]),
)
def test_a_wild_point_neither_hides_a_peak_nor_splits_it(seed, deviation, height, side, wild):
    y = np.random.default_rng(seed).normal(g(400, height, deviation, 800))
    y[at := round(400 + side * deviation)] = wild
    near = [i for i in significant(analyze(y).peaks) if abs(i - 400) < 4 * deviation]
    assert (at in near) == (wild > 0)
    # A spike on the very top takes the peak's place.
    others = [index for index in near if index != at] or [at]
    assert others == pytest.approx([400], abs=max(2, deviation / 2))


@settings(max_examples=30)
@given(SEEDS, st.sampled_from(NOT_COUNTS), st.sampled_from([1e-9, 7.3, 1e12]), st.floats(-1e3, 1e3))
def test_units_and_offset_change_nothing(seed, name, unit, offset):
    y, options = CASES[name].draw(np.random.default_rng(seed)), CASES[name].options
    offset *= y.std()
    plain, moved = (analyze(v, alpha=0.2, **options) for v in (y, unit * (y + offset)))
    assert significant(plain.peaks) == significant(moved.peaks) and plain.noise == moved.noise
    assert moved.baseline / unit - offset == pytest.approx(plain.baseline, abs=1e-4 * y.std())


@settings(max_examples=30)
@given(SEEDS, st.sampled_from(list(CASES)), st.sampled_from([1, 3, 6]))
def test_the_band_and_the_baseline_stay_near_the_data(seed, name, power):
    y = CASES[name].draw(np.random.default_rng(seed))
    y = (y - y.min()) ** power
    found = analyze(y)
    assert found.baseline.min() >= 0 and found.baseline.max() <= y.max()
    assert np.abs(found.band - y.max() / 2).max() <= 0.751 * y.max()
    assert np.mean((found.band[0] <= y) & (y <= found.band[1])) > 0.3


def test_noise_beside_an_idle_stretch_is_no_group_of_peaks():
    y = np.random.default_rng(0).normal(0, np.where(np.arange(2000) < 500, 1e-3, 1))
    assert significant(analyze(y).peaks) == []


def test_the_corner_of_a_step_and_the_tip_of_a_line_are_not_wild():
    noise = np.random.default_rng(0).normal(size=300)
    y = noise + 50 * (np.arange(300) > 100) + g(200, 1000, 0.7, 300)
    assert np.array_equal(mend_wild_points(y, 0), y)
    y[50] = -100
    assert np.flatnonzero(mend_wild_points(y, 0) != y).tolist() == [50]


@pytest.mark.parametrize("index", [2, 3, 5])
def test_the_gap_test_keeps_its_level_on_pareto_tails(index):
    draws = -np.sort(-stats.pareto.rvs(index, size=(500, 200), random_state=0))
    assert np.mean([gap_pvalues(falling, 1, 0).min() <= 0.05 for falling in draws]) <= 0.05


def test_the_gap_test_has_the_binomial_chance():
    """Three values over a steep tail, which is credited with the index 2 and no more."""
    falling = np.append([30, 20, 10], np.linspace(1, 0.9, 200))
    assert gap_pvalues(falling, 0.9, 0)[2:4] == pytest.approx([LOOKS * 3 * 0.01**3, 1])


@pytest.mark.parametrize(("draw", "power"), [("lognormal", 0), ("exponential", 1 / 3)])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_transform_makes_skewed_noise_normal(draw, power, sign):
    rng, free = np.random.default_rng(0), np.ones(4000, dtype=bool)
    y = sign * getattr(rng, draw)(size=4000) - 77
    transform = Transform.fitted(y, free, 0, None)
    assert transform.power == power and abs(stats.skew(transform.forward(y))) < 0.3
    assert transform.back(transform.forward(y)) == pytest.approx(y)
    assert Transform.fitted(rng.normal(size=4000), free, 0, None) is None
