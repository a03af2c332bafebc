from fractions import Fraction

import naive
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import antimode as am

levels = st.lists(st.integers(0, 12), min_size=3, max_size=60)
units = st.sampled_from([(1, 0), (0.1, 0), (0.1, 1000), (1e-16, 0), (3e7, -5e7)])


def corners(peaks):
    return [(p.index, p.start, p.stop, p.support_start, p.support_stop) for p in peaks]


@given(levels, st.integers(0, 50), units)
def test_peaks_follow_the_rules_in_any_units(y, percent, unit):
    found = am.find_peaks(np.array(y) * unit[0] + unit[1], min_height=percent / 100)
    assert corners(found) == naive.peaks(y, Fraction(percent, 100))


@given(levels, st.integers(0, 80), st.integers(0, 30))
def test_peaks_follow_the_relative_rules(y, relative, tolerance):
    found = am.find_peaks(
        np.array(y) / 10, min_relative_height=relative / 100, tie_tolerance=tolerance / 100
    )
    rules = Fraction(1, 20), Fraction(relative, 100), Fraction(tolerance, 100)
    assert corners(found) == naive.peaks(y, *rules)


@given(st.integers(0, 10**6), st.integers(0, 60), st.integers(0, 3), st.integers(2, 40), units)
def test_flats_follow_the_rules_in_any_units(seed, percent, outliers, shortest, unit):
    rng = np.random.default_rng(seed)
    n = rng.integers(3, 400)
    y = np.cumsum(rng.integers(-1, 2, n) * (rng.random(n) < 0.4)) + 9 * (rng.random(n) < 0.02)
    settings = {"outliers": outliers, "min_length": shortest, "min_fraction": 0}
    found = am.find_flats(y * unit[0] + unit[1], ripple=percent / 100, **settings)
    expected = naive.flats(y.tolist(), Fraction(percent, 100), outliers, shortest)
    assert [(flat.start, flat.stop) for flat in found] == expected


def test_a_flat_top_is_one_peak():
    assert [p.index for p in am.find_peaks([0, 1, 5, 5, 5, 5, 1, 0])] == [4]


def test_two_equal_maxima_with_a_tiny_dip_are_one_peak():
    assert corners(am.find_peaks([0, 5, 10, 9.99, 10, 5, 0])) == [(2, 0, 7, 1, 6)]


def test_a_hole_beside_a_peak_is_an_error_unless_omitted():
    y = [0, 1, 5, np.nan, 1, 0]
    with pytest.raises(am.InputError, match="position 3"):
        am.find_peaks(y)
    assert corners(am.find_peaks(y, nan_policy="omit")) == [(2, 0, 6, 1, 5)]


def test_one_huge_value_does_not_blur_the_rest():
    assert am.signed_differences([1e-9, 2e-9, 1e18, 3e-9, 2e-9]).tolist() == [1, 1, -1, -1]


def test_a_million_points_of_plateau_and_ramp():
    y = np.concatenate([np.zeros(400_000), np.ones(400_000), np.zeros(200_000)])
    assert [p.index for p in am.find_peaks(y)] == [600_000]
    assert [f.stop for f in am.find_flats(y)] == [400_000, 800_000, 1_000_000]
    ramp = am.find_flats(np.arange(1_000_001), ripple=0.2)
    assert [f.start for f in ramp[:3]] == [0, 50_000, 100_000]
