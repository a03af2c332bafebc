from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from plain_peaks import quartet
from series import NO_PEAK, T
from signals import QUICK, significant

import antimode as am

E = np.random.default_rng(0).normal(size=2000)
HOURS = pd.date_range("2024-01-01", periods=2000, freq="h")
DAILY = 10 * np.sin(T * np.pi / 12) + 6 * (T % 24 == 3)
SPIKE = 14 * (T == 1074)


def analyze(y, **options):
    return am.analyze_signal(y, alpha=0.002, rng=0, **QUICK, **options)


@pytest.mark.parametrize(
    "period", [24, "24h", "1d", "1 day", timedelta(1), np.timedelta64(1, "D"), "auto"]
)
def test_a_spike_in_the_trough_of_a_cycle(period):
    found = analyze(E + DAILY + SPIKE + T / 100, x=HOURS, period=period)
    [peak] = [peak for peak in found.peaks if peak.significant]
    assert (peak.index, found.period) == (1074, 24)
    assert peak.rise == pytest.approx(14 + E[1074], abs=0.6)
    assert np.abs(found.baseline - DAILY - T / 100).mean() < 0.2


@pytest.mark.parametrize("period", [2, 7.3, 52.18, 100, 401.5])
def test_any_period_is_found_and_taken_out(period):
    found = analyze(E + 10 * np.cos(2 * np.pi * T / period) + SPIKE, period="auto")
    assert found.period == pytest.approx(period, rel=0.005)
    assert significant(found.peaks) == [1074]


def test_a_week_is_preferred_to_its_day():
    weekly = DAILY * np.where(T // 24 % 7 < 5, 1, 0.5)
    assert analyze(E + weekly, period="auto").period == 168


@pytest.mark.parametrize("period", ["1D", "auto"])
def test_a_cycle_keeps_its_phase_across_a_gap(period):
    kept = np.delete(T, range(500, 613))
    found = analyze((E + DAILY + SPIKE)[kept], x=HOURS[kept], period=period)
    assert [peak.location for peak in found.peaks if peak.significant] == [HOURS[1074]]


@pytest.mark.parametrize("axis", [T, HOURS])
def test_the_advice_works_across_a_gap(axis):
    kept = np.delete(T[:720], range(600, 610))
    y, x = (E + 20 * np.sin(T * np.pi / 12))[kept], axis[kept]
    note = analyze(y, x=x).notes[0]
    assert "a strong cycle of 24 steps of x" in note and 'set the period to "auto"' in note
    assert significant(analyze(y, x=x, period="auto").peaks) == []
    by_rows = analyze(y, x=x, period=24)
    assert by_rows.period == 24 and "The period counts rows" in by_rows.notes[0]


def test_a_cluster_of_lines_is_no_cycle():
    found = analyze(quartet(np.random.default_rng(0)).y)
    assert found.rhythm is None and found.notes == []


def test_missing_points_keep_their_place_in_the_cycle():
    y = np.where(T % 97 == 5, np.nan, E + DAILY + SPIKE)
    assert significant(analyze(y, period=24, nan_policy="omit").peaks) == [1074]


def test_a_strong_cycle_is_named_and_noise_is_not():
    assert "a strong cycle of 24 points (24 h)" in analyze(E + DAILY, x=HOURS).notes[0]
    for name in ("white", "random walk", "smoothed", "1/f noise", "a late shift"):
        found = analyze(NO_PEAK[name].draw(np.random.default_rng(1)), period="auto")
        assert found.period is None and "No strong cycle" in found.notes[0]


def test_the_sunspots_cycle_is_named(public):
    note = analyze(public("sunspots", "sunspots")).notes[0]
    assert float(note.split("cycle of ")[1].split()[0]) == pytest.approx(11, abs=0.5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"period": 1}, "from 2 to 667"),
        ({"period": 900}, "at least 3 times"),
        ({"period": "1D"}, "no times"),
        ({"period": "monthly", "x": HOURS}, "is unknown"),
        ({"period": [24]}, "not a number"),
    ],
)
def test_a_wrong_period_names_the_remedy(options, message):
    with pytest.raises(am.InputError, match=message):
        analyze(E, **options)
