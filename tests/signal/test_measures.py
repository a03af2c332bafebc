"""The areas and centres of peaks, against curves whose own are known."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import exponnorm, norm
from series import PLANTED
from signals import QUICK

import antimode as am
from antimode.signal.centres import Crown

T = np.arange(600.0)
E = np.random.default_rng(0).normal(size=600)


def found_in(y, **options):
    return am.analyze_signal(y, **{"alpha": 0.002, "rng": 0, **QUICK, **options})


def real(y, kind="peaks", **options):
    return [peak for peak in getattr(found_in(y, **options), kind) if peak.significant]


def bell(centre, area, deviation=5, x=T):
    return area * norm.pdf(x, centre, deviation)


def test_areas_shares_and_centres_over_a_slope():
    y = E + T / 10 + bell(150.3, 3000) + 9000 * exponnorm.pdf(T, 3, 350, 5)
    found = found_in(y)
    first, second = (peak for peak in found.peaks if peak.significant)
    assert (first.area, second.area) == pytest.approx((3000, 9000), rel=0.01)
    assert (first.area_share, second.area_share) == pytest.approx((0.25, 0.75), rel=0.01)
    assert sum(peak.area_share for peak in found.peaks) == pytest.approx(1)
    assert first.location == 150 and abs(first.centre - 150.3) < 4 * first.centre_error < 0.08
    # The area is that above the result's own baseline, between its own limits.
    span = slice(round(second.area_low), round(second.area_high) + 1)
    assert np.trapezoid((y - found.baseline)[span]) == pytest.approx(second.area)


def test_peaks_that_touch_are_dropped_at_their_valley():
    def curve(x):
        return bell(280, 20_000, 8, x) + bell(308, 8000, 8, x)

    fine = np.arange(0, 600, 0.001)
    valley = 280_000 + curve(fine)[280_000:308_000].argmin()
    left, right = real(E + curve(T))
    assert left.area_high == right.area_low == pytest.approx(fine[valley], abs=0.3)
    expected = np.add.reduceat(curve(fine), [0, valley]) / 1000
    assert [left.area, right.area] == pytest.approx(expected, rel=0.01)


def test_the_baseline_passes_under_the_valleys_of_peaks_that_run_to_the_end():
    tails = [3000 * exponnorm.pdf(T, 3, centre, 7) for centre in (150, 255, 360, 465)]
    found = found_in(E + sum(tails))
    assert np.abs(found.baseline).max() < 1 < sum(tails)[235]
    assert sum(peak.area for peak in found.peaks if peak.significant) == pytest.approx(
        12_000, rel=0.02
    )


@pytest.mark.parametrize("rider", [300, 30_000])
def test_a_narrow_peak_is_skimmed_off_a_broad_one(rider):
    x = np.arange(2000.0)
    y = np.random.default_rng(0).normal(bell(1000, 40_000, 80, x) + bell(1070, rider, 2, x), 0.5)
    assert [peak.area for peak in real(y)] == pytest.approx([40_000, rider], rel=0.03)


@pytest.mark.parametrize("way", [1, -1])
def test_uneven_and_falling_x(way):
    x = (np.geomspace(1, 5, 600) * 100)[::way]
    [peak] = real(E + x / 20 + bell(300.2, 5000, 4, x), x=x)
    assert peak.area == pytest.approx(5000, rel=0.01)
    assert abs(peak.centre - 300.2) < 4 * peak.centre_error < 0.05
    assert way * peak.area_low < way * peak.centre < way * peak.area_high


def test_missing_points_are_bridged_and_a_dropout_takes_nothing():
    y = E + bell(300, 9000, 10)
    y[[280, 281, 303]], y[310] = np.nan, -500
    assert real(y, nan_policy="omit")[0].area == pytest.approx(9000, rel=0.01)


def test_a_dip_a_spike_and_a_plateau():
    y = E - bell(100, 2000) + 200 * (T == 300) + 100 * (abs(T - 450.5) < 10)
    [dip], (spike, plateau) = real(y, "dips", dips=True), real(y, dips=True)
    assert (dip.area, spike.area, plateau.area) == pytest.approx((2000, 200, 2000), rel=0.02)
    assert (dip.area_share, spike.centre, spike.centre_error) == pytest.approx((1, 300, 12**-0.5))
    assert abs(plateau.centre - 450.5) < plateau.centre_error < 1


def test_a_cycle_a_shift_and_smoothing_add_nothing():
    y = E + bell(300, 1500)
    for series, options in [
        (y + 20 * np.sin(T * np.pi / 12), {"period": 24}),
        (y + 30 * (T > 360), {}),
        (y, {"smooth": 15}),
    ]:
        tallest = max(real(series, **options), key=lambda peak: peak.rise)
        assert tallest.area == pytest.approx(1500, rel=0.03), options
        assert tallest.centre == pytest.approx(300, abs=0.15), options


def test_shares_are_of_the_peaks_that_are_kept():
    y = E + bell(150, 3000) + bell(300, 500) + bell(450, 1000)
    assert [p.area_share for p in real(y, min_rise=60)] == pytest.approx([0.75, 0.25], rel=0.02)


@pytest.mark.parametrize("unit", ["D", "s", "ns"])
def test_times(unit):
    y, start = E + bell(300.25, 5000), np.datetime64("2025-01-01")
    [plain], [peak] = real(y), real(y, x=(start + np.arange(600)).astype(f"M8[{unit}]"))
    assert peak.area == pytest.approx(86_400 * plain.area)
    assert (peak.centre - datetime(2025, 1, 1)) / timedelta(1) == pytest.approx(plain.centre)
    assert peak.centre_error / timedelta(1) == pytest.approx(plain.centre_error)


def test_an_hour_that_the_clock_repeats_counts_once():
    times = pd.date_range("2025-10-25 20:00", periods=600, freq="min", tz="Europe/Berlin")
    [peak] = real(E + bell(425.5, 9000, 10), x=times)
    assert peak.area == pytest.approx(60 * 9000, rel=0.01)
    assert abs(peak.centre - datetime(2025, 10, 26, 2, 5, 30)) < timedelta(seconds=5)


def test_the_centres_that_nist_certifies(public):
    """Gauss1: b4 and b7, with their standard deviations, and b3 b5 and b6 b8 times root pi."""
    peaks = real(public("series/gauss1", "value"), x=np.arange(1, 251))
    assert [peak.centre for peak in peaks] == pytest.approx([67.481, 178.998], abs=0.15)
    assert [peak.centre_error for peak in peaks] == pytest.approx([0.105, 0.124], rel=0.3)
    assert [peak.area for peak in peaks] == pytest.approx([4119.7, 2346.5], rel=0.07)


@pytest.mark.parametrize("memory", [0, 0.7])
def test_the_standard_error_is_the_scatter_of_the_centres(memory):
    rng, x = np.random.default_rng(0), np.arange(-30.0, 31)
    lower = np.linalg.cholesky(memory ** np.abs(x[:, None] - x))
    fits = [
        Crown(
            places=x,
            heights=bell(0.3, 400, x=x) + lower @ rng.normal(size=61),
            width=11.8,
            noise=np.ones(61),
            memory=memory,
        ).centre(0, 15)
        for _ in range(400)
    ]
    centres, errors = np.transpose(fits)
    assert np.median(errors) == pytest.approx(np.sqrt(np.mean((centres - 0.3) ** 2)), rel=0.12)


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.sampled_from(list(PLANTED)), st.sampled_from([1e-9, 3, 1e12]))
def test_measures_are_finite_and_follow_the_unit_of_x(seed, name, step):
    y = PLANTED[name].draw(np.random.default_rng(seed))[:2000]
    plain, scaled = (found_in(y, x=np.arange(len(y)) * unit, dips=True) for unit in (1.0, step))
    for own, other in zip(plain.peaks + plain.dips, scaled.peaks + scaled.dips, strict=True):
        assert own.area_low <= own.location <= own.area_high and 0 <= own.area_share <= 1
        assert own.area_low <= own.centre <= own.area_high and own.centre_error > 0
        assert other.area / step == pytest.approx(own.area, rel=1e-3, abs=1e-9 * np.ptp(y))
        assert other.centre / step == pytest.approx(own.centre, abs=own.centre_error / 5)


def test_no_area_is_negative_on_a_wandering_series(public):
    found = found_in(
        public("peaks/monitor-machine_temperature_system_failure", "y"), alpha=0.05, dips=True
    )
    assert min(peak.area for peak in found.peaks + found.dips if peak.significant) >= 0


def test_an_axis_with_only_two_places():
    [peak] = real(E + bell(299.5, 3000), x=T // 300)
    assert peak.index in (299, 300) and 0 <= peak.centre <= 1 and peak.area > 0
