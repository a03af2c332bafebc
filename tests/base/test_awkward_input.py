"""One table of awkward inputs, run through every public function."""

import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import antimode as am
from antimode.base.results import plain

SAMPLES = [
    am.find_modes,
    am.modality_test,
    am.analyze_spacing,
    am.track_features,
    am.interval_spacing,
    am.lowpass_spacing,
]
SPANS = [am.run_height_test, am.peak_bootstrap_test, am.flat_bootstrap_test]
SIGNALS = [
    am.analyze_signal, am.find_peaks, am.find_flats, am.signed_differences, am.cumulative_signs,
    am.up_down_test, am.wallis_moore_test, *SPANS,
]  # fmt: skip
SYMBOLS = [am.run_count_test, am.longest_run_test, am.analyze_runs]
EVERY = [*SAMPLES, *SIGNALS, *SYMBOLS, am.wald_wolfowitz_test]
WAVE = np.round(10 * np.sin(np.arange(60) ** 1.3))


def call(function, data):
    options = {"rng": 0} if "rng" in function.__code__.co_varnames else {}
    if function in SYMBOLS:
        options["cutoff"] = "mean"
    extra = (2, 9) if function in SPANS else (WAVE,) if function is am.wald_wolfowitz_test else ()
    return function(data, *extra, **options)


@pytest.mark.parametrize("function", EVERY)
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([], "is empty"),
        ([1.5], "too short"),
        ([np.nan] * 20, "missing"),
        ([None] * 20, "missing"),
        ([*WAVE, np.inf], "infinite value at position 60"),
        ([*WAVE, "7"], "text .'7' at position 60"),
        (np.ones((20, 2)), "one-dimensional"),
        (3.0, "single item"),
        (WAVE * 1j, "real numbers"),
        (WAVE.astype(np.int64) + 2**62, "subtract"),
    ],
)
def test_bad_data_names_its_cause(function, data, cause):
    with pytest.raises(am.InputError, match=cause):
        call(function, data)


@pytest.mark.parametrize("function", [*SAMPLES, am.analyze_signal])
def test_constant_data(function):
    with pytest.raises(ValueError, match="constant"):
        function([0.3, 0.1 + 0.2] * 20)


@pytest.mark.parametrize("function", SIGNALS + SYMBOLS)
def test_a_hole_in_ordered_data(function):
    with pytest.raises(ValueError, match=r"position 60.*omit"):
        call(function, [*WAVE, np.nan, 1])


@pytest.mark.parametrize("function", EVERY)
@pytest.mark.parametrize(
    "data",
    [WAVE + 1e15, WAVE * 1e-200, WAVE * 1e140, WAVE > 0, [0] * 59 + [1], np.arange(10),
     WAVE.astype("f2"), np.append(WAVE, 1e100), (WAVE + 10).astype("u1")],
)  # fmt: skip
def test_odd_data_gives_finite_answers(function, data):
    result = call(function, data)
    text = json.dumps(plain(result), allow_nan=False)
    assert '"pvalue": null' not in text and '"location": null' not in text
    assert "nan" not in str(result)
    assert plain(pickle.loads(pickle.dumps(result))) == plain(result)


@pytest.mark.parametrize("function", EVERY)
def test_containers_agree_and_stay_untouched(function):
    array = WAVE.copy()
    expected = plain(call(function, array))
    assert np.array_equal(array, WAVE)
    for form in (list, pd.Series, pl.Series, lambda x: pd.Series(x, range(60, 0, -1), "Int64")):
        assert plain(call(function, form(WAVE))) == expected


def test_masked_and_missing_values_are_counted():
    masked = np.ma.masked_array([*WAVE, 999], [False] * 60 + [True])
    for data in (masked, pd.Series([*WAVE, None], dtype="Float64"), pl.Series([*WAVE, None])):
        found = am.find_modes(data, rng=0)
        assert (found.n, found.n_missing, found.modes[-1].high) == (60, 1, 10)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: am.run_height_test(WAVE, 50, 61), "outside the 60 points"),
        (lambda: am.flat_bootstrap_test(WAVE, 5), "found feature"),
        (lambda: am.analyze_spacing(WAVE, interval_width=61), "above the 60 points"),
        (lambda: am.analyze_spacing(WAVE, lowpass_width=59), "at most 57"),
        (lambda: am.analyze_spacing(WAVE, kernel="box"), "choose from kaiser"),
        (lambda: am.find_peaks(WAVE, min_height=5), "from 0 to 1"),
        (lambda: am.find_modes(WAVE, alpha=1e-4), "raise n_resamples to 10000"),
        (lambda: am.find_modes(WAVE, log=True), "positive"),
        (lambda: am.find_modes(WAVE, rng="seven"), "no seed"),
        (lambda: am.find_modes([1, 2, 3], counts=[0.2, 0.3, 0.5]), "whole numbers"),
        (lambda: am.find_modes([1, 2, 3], counts=[9]), "one count for each"),
        (lambda: am.analyze_signal(WAVE, x=WAVE), "turns back"),
        (lambda: am.load_example("iris"), "faithful, meuse"),
    ],
)
def test_bad_settings_name_the_remedy(attempt, message):
    with pytest.raises(am.InputError, match=message):
        attempt()
