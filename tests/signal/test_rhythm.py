from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from plain_peaks import WAVES, wave
from series import T, g
from signals import match, verdict

E = np.random.default_rng(0).normal(size=2000)
SINE = np.sin(T * np.pi / 25) + 0.1 * E


def analyze(y, **options):
    return verdict(y, 0, alpha=0.002, **options)


@pytest.mark.parametrize("name", WAVES)
def test_one_crest_a_cycle(name):
    y, crests = wave(WAVES[name], np.random.default_rng(0))
    rhythm = analyze(y).rhythm
    hits, strays = match(rhythm.indices, crests, 2)
    assert hits >= len(crests) - 1 and strays == 0
    assert rhythm.period == pytest.approx(np.diff(crests).mean(), rel=0.02)
    assert rhythm.intervals == tuple(np.diff(rhythm.indices))


@pytest.mark.parametrize("seed", range(4))
def test_a_crest_a_quarter_of_a_cycle_from_an_end(seed):
    y = np.random.default_rng(seed).normal(np.sin(T[:1901] * np.pi / 100), 0.3)
    assert analyze(y).rhythm.indices == pytest.approx(range(50, 1900, 200), abs=8)


def test_sharp_beats_whose_pace_wanders():
    beats = np.cumsum(np.round(70 + 25 * np.sin(np.arange(26) / 3))).astype(int)
    y = E + sum(g(beat, 40, 1.5) + g(beat + 15, 5, 4) for beat in beats)
    assert analyze(y).rhythm.indices == tuple(beats)


def test_a_rhythm_in_time():
    times = pd.date_range("2024-01-01", periods=2000, freq="min")
    found = analyze(SINE, x=times)
    assert found.summary.startswith(
        "More than noise: a rhythm of 40 crests, about one every 50 min"
    )
    assert list(found.rhythm.locations) == list(times[list(found.rhythm.indices)])
    assert abs(found.rhythm.intervals[0] - timedelta(minutes=50)) <= timedelta(minutes=2)
    assert found.to_dict()["rhythm"]["indices"] == list(found.rhythm.indices)


def test_crests_line_up_with_an_input_that_has_holes():
    found = analyze(np.where(T < 130, np.nan, SINE), nan_policy="omit", smooth=9)
    assert found.rhythm.indices == pytest.approx(np.arange(162.5, 2000, 50), abs=2)


@pytest.mark.parametrize("wild", [-(2.0**31), 1e30])
def test_a_wild_point_leaves_the_rhythm(wild):
    rhythm = analyze(np.where(T == 730, wild, SINE)).rhythm
    assert len(rhythm.indices) == 40 and rhythm.period == pytest.approx(50, abs=0.5)


def test_a_period_asks_for_departures():
    found = analyze(SINE + 2 * (T == 1040), period=50)
    assert found.rhythm is None and "1 peak, at 1040" in found.summary


def test_a_ripple_too_faint_to_see_is_no_rhythm():
    assert analyze(g(1000, 1000, 200) + SINE).rhythm is None


@pytest.mark.parametrize(
    ("centres", "period"),
    [(range(100, 2000, 200), 200), ((50, 90, 400, 470, 1000, 1030, 1300, 1800, 1850, 1970), None)],
)
def test_rows_that_repeat_are_a_rhythm_only_if_x_does(centres, period):
    y = E + sum(g(centre, 1000, 2.5) for centre in centres)
    rhythm = analyze(y[y > 20], x=T[y > 20]).rhythm
    assert (rhythm and rhythm.period) == period


def test_the_picture_marks_the_crests():
    found = analyze(SINE)
    [marks] = [line for line in found.plot().lines if line.get_label() == "crest"]
    assert tuple(marks.get_xdata()) == found.rhythm.indices
