from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import antimode as am

NOISE = np.random.default_rng(0).normal(size=500)
BUMP = 8 * np.exp(-((np.arange(500) - 200) ** 2) / 50)


def significant(features):
    return [feature.location for feature in features if feature.significant]


def test_prominence_is_scipys():
    peaks = am.find_peaks(NOISE)
    expected = signal.peak_prominences(NOISE, [peak.index for peak in peaks])[0]
    assert [peak.prominence for peak in peaks] == pytest.approx(expected)
    assert [peak.prominence for peak in am.find_peaks([0, 5, 3, 5, 0])] == [5, 2]


@pytest.mark.parametrize("smooth", [None, 8, 15, 0.05])
def test_indices_and_locations_line_up_with_the_input(smooth):
    found = am.analyze_signal(NOISE + BUMP, x=1000 + np.arange(500) / 2, smooth=smooth, rng=0)
    [peak] = [peak for peak in found.peaks if peak.significant]
    assert abs(peak.index - 200) <= 3 and peak.location == 1000 + peak.index / 2
    assert found.signal[peak.index] == found.signal.max()
    assert list(peak.tests) == ["run_count", "longest_run", "permutation", "bootstrap"]
    assert peak.adjusted_pvalue == 0.001


def test_dates_and_holes():
    y = pd.Series(NOISE + BUMP, pd.date_range("2024-01-01", periods=500, tz="Europe/Paris"))
    y.iloc[:50:2] = np.nan
    found = am.analyze_signal(y, nan_policy="omit", rng=0)
    assert significant(found.peaks) == [y.idxmax().replace(tzinfo=None)]
    assert isinstance(found.peaks[0].location, datetime) and found.n_missing == 25
    assert f"at {y.idxmax():%Y-%m-%d} (" in found.summary


def test_dips_spikes_and_flats():
    found = am.analyze_signal(NOISE - BUMP, dips=True, rng=0)
    assert (significant(found.peaks), significant(found.dips)) == ([], [np.argmin(NOISE - BUMP)])
    y = NOISE.copy()
    y[77] = 30
    assert significant(am.analyze_signal(y, rng=0).peaks) == [77]
    y[77], y[300:360] = 0, 0.25
    [flat] = am.analyze_signal(y, rng=0).flats
    assert flat.significant and abs(flat.start - 300) <= 3 and abs(flat.stop - 360) <= 3


def test_features_of_the_cumulative_signs():
    found = am.analyze_signal(NOISE, cumulative=True, rng=0)
    expected = am.find_peaks(am.cumulative_signs(NOISE))
    assert [peak.index for peak in found.peaks] == [peak.index for peak in expected]


def test_units_and_threads_change_nothing():
    def pvalues(y, workers):
        found = am.analyze_signal(y, smooth=200, n_surrogates=99, rng=3, workers=workers)
        return [(f.start, f.adjusted_pvalue) for f in found.peaks + found.flats]

    y = np.random.default_rng(4).normal(size=8000)
    assert pvalues(y, 1) == pvalues(y * 1e-9, 2) == pvalues(y + 1000, 3) != []
