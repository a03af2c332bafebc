"""Small seeded versions of the studies in benchmarks/.

Each bound is what a correct test stays within 999 times in 1,000, so no seed had to be picked.
"""

from functools import partial

import cuts
import dependent
import inputs
import levels
import main_modes
import numpy as np
import plain_peaks
import pytest
import recordings
import series
import shapes
import signals
import validity
from scipy.stats import binom
from study import repeat

ONE_MODE = shapes.ONE_MODE | shapes.HARD_ONE_MODE


def most(rate, samples):
    return binom.ppf(0.999, samples, rate) / samples


def least(rate, samples):
    return binom.ppf(0.001, samples, rate) / samples


@pytest.mark.parametrize("name", ONE_MODE)
@pytest.mark.parametrize(("n", "samples"), [(50, 100), (300, 100), (3000, 12)])
def test_false_alarms_on_one_mode(name, n, samples):
    assert validity.rejection_rate(name, ONE_MODE[name], n, samples, jobs=1) <= most(0.06, samples)


def test_power():
    rates = [
        validity.rejection_rate(*row, 300, 150, jobs=1) for row in shapes.SEVERAL_MODES.items()
    ]
    assert np.mean(rates) >= least(0.37, 1200)


@pytest.mark.parametrize("name", shapes.RECORDED_TWINS)
def test_power_on_recorded_data(name):
    assert validity.rejection_rate(name, shapes.RECORDED_TWINS[name], 300, 30, jobs=1) >= least(
        0.93, 30
    )


@pytest.mark.parametrize("modes", range(1, 7))
def test_the_count(modes):
    assert validity.count_rates(modes, 30, jobs=1)[0] >= least(0.95, 30)


@pytest.mark.parametrize("name", recordings.RECORDERS)
@pytest.mark.parametrize("n", [3000, 30_000])
def test_false_alarms_on_recorded_data(name, n):
    record, smooth = recordings.RECORDERS[name], recordings.ONE_MODE
    assert recordings.called_multimodal(name, record, smooth, n, 16, jobs=1) <= most(0.06, 16)


@pytest.mark.parametrize("name", main_modes.PLAIN_TO_SEE)
def test_main_keeps_plain_gaps(name):
    assert main_modes.kept_share(name, 600, 60, jobs=1) >= 0.9


@pytest.mark.parametrize("name", dependent.ONE_MODE)
def test_false_alarms_on_dependent_rows(name):
    rates = dependent.rates(name, dependent.ONE_MODE[name], 300, 60, jobs=1)
    assert max(rates[2:]) <= most(0.06, 60)
    assert rates[1] >= 0.9 or name not in ("AR(1) with 0.99", "random walk")


@pytest.mark.parametrize("name", dependent.TWO_MODES)
def test_power_on_dependent_rows(name):
    rates = dependent.rates(name, dependent.TWO_MODES[name], 300, 25, jobs=1)
    assert min(rates[2:]) >= least(0.95, 25)


def test_independent_rows_seldom_get_the_note():
    assert dependent.needless_notes(30, jobs=1) <= 0.07


def test_the_bootstrap_on_uniform_samples():
    bootstrap, *own_steps = levels.uniform_peaks(300, 200, jobs=1)
    assert 0.03 < bootstrap < 0.06
    assert max(own_steps) > 2 * bootstrap


@pytest.mark.parametrize("name", levels.DATA)
def test_runs_tests_hold_their_level(name):
    assert max(levels.runs_levels(name, 100, 400, jobs=1)) <= most(0.055, 400)


def test_the_verdict_on_numeric_codes_holds_its_level():
    assert levels.verdict_level(8, 2000, 400, jobs=1) <= most(0.05, 400)


@pytest.mark.parametrize("name", series.NO_PEAK)
def test_false_alarms_on_noise(name):
    assert max(signals.rates(name, series.NO_PEAK[name], 30, jobs=1)) <= most(0.08, 30)


@pytest.mark.parametrize("name", series.PLANTED)
def test_planted_peaks_are_found(name):
    found, strays, *_ = signals.rates(name, series.PLANTED[name], 20, jobs=1)
    expected = 0.6 if "Hann" in name else 0.75 if name in series.NEAR_THE_LIMIT else 0.9
    assert found >= least(expected, 20)
    assert strays <= most(0.08, 20)


@pytest.mark.parametrize("name", plain_peaks.PLAIN | plain_peaks.WAVES)
def test_plain_peaks_are_found_exactly(name):
    assert signals.plain_rate(name, 20, jobs=1) >= least(0.95, 20)


@pytest.mark.parametrize("name", series.STUCK)
def test_stuck_stretches_are_found(name):
    assert signals.rates(name, series.STUCK[name], 20, jobs=1)[2] >= least(0.95, 20)


@pytest.mark.parametrize("name", list(cuts.VALLEYS)[:2])
@pytest.mark.parametrize(("n", "samples"), [(1000, 200), (100_000, 20)])
def test_the_interval_of_a_cut(name, n, samples):
    covers, _, of_the_gap = repeat(partial(cuts.interval, name, n), name, samples, jobs=1)
    assert covers >= least(0.95, samples) and of_the_gap <= 0.5


def test_the_place_of_a_shoulder():
    name = "0.85 N(0, 1) + 0.15 N(2.5, 1)"
    assert repeat(partial(cuts.shoulder, name, 10_000), name, 60, jobs=1)[0] >= least(0.95, 60)


@pytest.mark.parametrize("name", inputs.DESIGNS)
@pytest.mark.parametrize(("n", "samples"), [(300, 60), (30_000, 20)])
def test_false_alarms_with_weights_circles_buckets_and_scales(name, n, samples):
    rate = repeat(partial(inputs.has_modes, name, n, 0), name, samples, jobs=1)
    assert rate <= most(0.06, samples)
