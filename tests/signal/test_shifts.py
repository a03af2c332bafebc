"""Shifts of level, and the fit behind them."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import shifts as study
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.linalg import toeplitz
from scipy.signal import lfilter
from series import g
from shifts import T, stairs
from signals import significant, verdict

import antimode as am
from antimode.signal.memory import MEMORIES, Memory
from antimode.signal.ramp_sums import Ramps
from antimode.signal.ramps import Fit


def found_in(level, seed=0, size=1, **options):
    rng = np.random.default_rng(seed)
    return verdict(level + size * rng.normal(size=len(level)), rng, **options)


def places(found):
    return [shift.index for shift in found.shifts]


def row_of(*memory):
    return int(np.abs(MEMORIES - memory).sum(axis=1).argmin())


def test_memories_whiten_as_their_recursions_do():
    y, ones = np.random.default_rng(0).normal(size=50), np.ones(50)
    for memory, expected in {
        (0.5, 0, 1): lfilter([1, -0.5], [1], y),
        (1, 0.5, 1): lfilter([1, -1], [1, -0.5], y),
        (1, 0.5, 2): lfilter([1, -2, 1], [1, -1, 0.25], y),
    }.items():
        assert Memory(row_of(*memory), ones).whiten(y) == pytest.approx(expected)


@pytest.mark.parametrize("memory", [(0, 0, 1), (0.75, 0.5, 1), (1, 0, 0.45), (1, 0.75, 2)])
def test_what_each_ramp_saves_is_what_least_squares_gives(memory):
    rng, ramps = np.random.default_rng(0), Ramps.of(30, 16)
    y, noise = rng.normal(size=30), Memory(row_of(*memory), rng.uniform(1, 3, 30))
    matrix = np.tril(toeplitz(np.diff(noise.step, prepend=0))) / noise.sizes[:, None]

    def misfit(chosen):
        columns = matrix @ np.vstack([np.ones(30), T[:30], ramps.shapes(chosen)]).T
        return np.square(matrix @ y - columns @ np.linalg.lstsq(columns, matrix @ y)[0]).sum()

    fit = Fit(y, ramps, [11], noise, 0.0)
    direct = [misfit([11]) - misfit([11, ramp]) for ramp in range(len(ramps.starts))]
    assert fit.misfit == pytest.approx(misfit([11]))
    assert fit.savings(1) + fit.savings(-1) == pytest.approx(direct, abs=1e-6)
    assert fit.held([2])[1] == pytest.approx(misfit([]) - misfit([11]))


@pytest.mark.parametrize("length", [2, 3, 10, 50, 250])
def test_an_outage_of_any_length_is_a_shift_and_no_peak(length):
    found = found_in(stairs((500 - length, 20)))
    [shift] = found.shifts
    assert shift.index == shift.location == shift.low == shift.high == 500 - length
    assert (shift.before, shift.after) == pytest.approx((0, 20), abs=3 / length**0.5)
    assert significant(found.peaks) == []


def test_the_sentence_the_frame_and_the_baseline():
    days = pd.date_range("2025-01-01", periods=500)
    found = found_in(6 + stairs((300, 8.5)), size=0.1, x=days)
    assert found.summary == "The level rises from 6 to 14.5 at 2025-10-28 (p ≤ 0.001)."
    assert found.baseline[[299, 300]] == pytest.approx([6, 14.5], abs=0.1)
    assert found.to_frame().query("kind == 'shift'")["index"].tolist() == [300]
    assert found.to_dict()["shifts"][0]["location"].startswith("2025-10-28")


@pytest.mark.parametrize(
    "level",
    [
        T / 10,
        10 * np.sin(T / 15),
        8.0 * (T // 25 % 2),
        50.0 * (T == 250),
        50.0 * (abs(T - 250) < 2),
        g(250, 30, 20, 500),
        30 * np.exp(-abs(T - 250) / 10) * (T >= 250),
        np.maximum(T - 250, 0) / 5,
    ],
    ids=["trend", "cycle", "square wave", "spike", "burst", "bell", "flare", "bend"],
)
def test_what_is_no_shift(level):
    assert found_in(level).shifts == ()


def test_a_corner_is_no_peak_but_a_peak_near_it_is():
    overshoot = stairs((250, 10)) + 10.0 * (T == 250)
    found = found_in(overshoot + g(290, 12, 3, 500))
    assert places(found) == [250]
    assert significant(found.peaks) == [pytest.approx(290, abs=2)]


@pytest.mark.parametrize(
    ("steps", "dips", "shifts", "tops"),
    [
        ([(200, 10), (220, -10)], False, [], 1),
        ([(200, 10), (320, -10)], False, [200, 320], 0),
        ([(200, -10), (220, 10)], False, [200, 220], 0),
        ([(200, -10), (220, 10)], True, [], 1),
        ([(200, -10), (320, 10)], True, [200, 320], 0),
        ([(80, 10), (250, 10), (280, -10)], False, [80, 250, 280], 0),
    ],
)
def test_a_plateau_is_told_once(steps, dips, shifts, tops):
    found = found_in(stairs(*steps), dips=dips)
    assert (places(found), len(significant(found.peaks + found.dips))) == (shifts, tops)


@pytest.mark.parametrize("period", [None, 24])
def test_a_shift_under_a_cycle(period):
    [shift] = found_in(20 * np.sin(T * np.pi / 12) + stairs((300, 8)), period=period).shifts
    assert (shift.index, shift.after - shift.before) == (300, pytest.approx(8, abs=0.5))


@pytest.mark.parametrize("jitter", [0, 8])
@pytest.mark.parametrize("jump", [0, 20])
def test_a_ladder_of_unequal_peaks_has_only_the_shifts_of_its_baseline(jitter, jump):
    rng = np.random.default_rng(0)
    rungs = np.arange(50, 2000, 100) + rng.uniform(-jitter, jitter, 20)
    ladder = sum(g(rung, rng.uniform(50, 200), 4, 2000) for rung in rungs)
    found = found_in(ladder + stairs((1000, jump), n=2000))
    assert places(found) == [1000] * bool(jump) and len(significant(found.peaks)) == 20


def test_a_stuck_sensor_does_not_skew_the_noise_and_hide_a_shift():
    rng = np.random.default_rng(0)
    peaks = sum(g(centre, 100, 3, 2000) for centre in np.cumsum(rng.integers(25, 70, 20)))
    y = rng.normal(peaks + stairs((1300, 30), n=2000))
    y[1700:1850] = 30
    found = verdict(y, rng)
    assert places(found) == [1300] and "skewed" not in found.noise


def test_the_sides_of_faint_peaks_on_a_curved_slope_are_seldom_shifts():
    bells = sum(g(centre, 5, 6, 2000) for centre in (130, 340, 620, 850, 1090, 1380, 1590, 1840))
    level = bells + 30 * np.geomspace(1, 4, 2000)
    assert sum(bool(found_in(level, seed).shifts) for seed in range(12)) <= 2


def test_places_refer_to_the_input():
    level = stairs((300, -20)).astype(float)
    level[[10, 20, 299]] = np.nan
    [shift] = found_in(level, x=-0.5 * T, nan_policy="omit", smooth=9).shifts
    assert (shift.index, shift.location) == (300, -150)


def test_a_long_series_has_its_shift_to_the_point():
    assert places(found_in(stairs((12_345, 10), (29_990, -20), n=30_000))) == [12_345, 29_990]


@pytest.mark.parametrize(
    ("n", "place"), [(1500, 3), (1500, 1497), (4032, 4025), (5000, 4990), (20_000, 19_990)]
)
def test_a_brief_level_at_an_end_of_a_long_series_is_a_shift(n, place):
    found = found_in(stairs((place, 20), n=n))
    assert (places(found), significant(found.peaks)) == ([place], [])


@settings(max_examples=20)
@given(st.integers(10, 190), st.sampled_from([-1e6, -1e-6, 3]), st.sampled_from([0, 1e3]))
def test_an_exact_step_in_any_units(place, jump, offset):
    [shift] = found_in(jump * (offset + stairs((place, 1), n=200)), size=0).shifts
    assert shift.index == place
    assert (shift.before / jump, shift.after / jump) == pytest.approx(
        (offset, offset + 1), abs=1e-3
    )


def test_the_public_series(shared):
    for name, label in json.loads(shared("data/shifts/labels.json").read_text()).items():
        y = pd.read_csv(shared(f"data/shifts/{name}.csv"))["y"]
        found = verdict(y, np.random.default_rng(0))
        assert study.is_right(places(found), label), name
        assert not {*places(found)} & {*significant(found.peaks)}, name


def test_the_picture_marks_a_shift_with_its_levels():
    found = am.analyze_signal(am.load_example("server").set_index("time")["load"], rng=0)
    ax = found.plot(Figure().subplots())
    [line] = [line for line in ax.lines if line.get_label() == "level shift"]
    assert line.get_xdata()[0] == np.datetime64("2025-03-15T09")
    ax.figure.savefig(io.BytesIO())
    [label] = [text for text in ax.texts if "→" in text.get_text()]
    box = label.get_window_extent()
    assert box.x0 < line.get_window_extent().x0 < box.x1
