"""What is said of each peak, and of the baseline, the noise and the flats around it."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, stats
from series import DECAY, NO_PEAK, PLANTED, RATE, T, g
from signals import QUICK, is_right, match, readings

import antimode as am
from antimode.signal.boxes import Boxes, robust_size, running_median
from antimode.signal.contrasts import Contrasts, Stencil
from antimode.signal.noise import Noise
from antimode.signal.scale import NoiseScale
from antimode.signal.tails import Tails

E = np.random.default_rng(0).normal(size=2000)
FWHM = 2 * np.sqrt(2 * np.log(2))


def analyze(y, **options):
    # Far below the usual level, so that no test rests on a lucky draw.
    return am.analyze_signal(y, **{"alpha": 0.002, "rng": 0, **QUICK, **options})


def real(features):
    return [feature for feature in features if feature.significant]


@pytest.mark.parametrize("name", ["gauss1", "gauss3", "pottery", "ecg", "latency", "taxi"])
def test_public_series(name, shared, public):
    label = json.loads(shared("data/series/labels.json").read_text())[name]
    found = analyze(public(f"series/{name}", "value"), alpha=0.05, **label["options"])
    places = [feature.index for feature in real(found.peaks + found.dips)]
    assert match(places, label["places"], label["slack"])[0] >= label["least"]
    assert len(places) <= label["most"]


def test_series_from_the_field(shared, public):
    wrong = set()
    for name, label in json.loads(shared("data/peaks/labels.json").read_text()).items():
        y = public(f"peaks/{name}", "y")
        found = analyze(y, alpha=0.05, **label["options"])
        if not any(is_right(places, label) for places in readings(found, label).values()):
            wrong.add(name.split("-")[1])
        assert np.abs(found.band - y.mean()).max() < 1.3 * np.ptp(y)
    assert wrong <= {"H3K36me3_McGill0022", "spikefinder6_cell0", "sanger_310_T"}  # see validity.md


@pytest.mark.parametrize(("height", "deviation"), [(20, 2), (12, 5), (50, 50), (1e5, 8), (4, 30)])
@pytest.mark.parametrize("trend", [0, DECAY])
def test_place_rise_width_and_baseline(height, deviation, trend):
    found = analyze(3 * (E + trend + g(900, height, deviation)), x=T / 4)
    [peak] = real(found.peaks)
    assert peak.location == pytest.approx(225, abs=deviation / 8 + 0.3)
    assert (peak.rise / 3, peak.snr) == pytest.approx((height, height), rel=0.15, abs=0.8)
    assert peak.width == pytest.approx(FWHM * deviation / 4, rel=0.15)
    assert np.abs(found.baseline / 3 - trend).mean() < 0.3
    low, high = found.band / 3 - trend
    assert np.mean((low < E) & (high > E)) > 0.98 and np.median(high - low) < 7.5


def test_released_fields_keep_their_meaning():
    y = E + DECAY + g(500, 30) + g(1500, 9)
    for peak in analyze(y).peaks:
        assert peak.start < peak.index < peak.stop - 1
        assert peak.height == pytest.approx(y[peak.index] - min(y[peak.start], y[peak.stop - 1]))
        assert peak.prominence == pytest.approx(signal.peak_prominences(y, [peak.index])[0][0])
        assert list(peak.tests) == ["run_count", "longest_run", "permutation", "bootstrap"]


def test_a_given_least_height_still_filters():
    y = E + g(600, 1000) + g(1400, 10)
    assert [len(real(analyze(y, min_height=h).peaks)) for h in (None, 0.005, 0.05)] == [2, 2, 1]


def test_dips_mirror_peaks():
    y = E + g(0, 30) + g(500, 12) - g(900, 20, 30) + g(1500, 50, 2)
    up, down = analyze(y, dips=True), analyze(-y, dips=True)
    assert [p.index for p in real(up.peaks)] == [p.index for p in real(down.dips)]
    assert [p.rise for p in real(up.dips)] == pytest.approx([20], rel=0.1)
    assert len(real(up.peaks)) == 3


@pytest.mark.parametrize("height", [20, 1e3, 1e6])
@pytest.mark.parametrize("index", [0, 1, 1998, 1999])
def test_a_spike_at_an_end(index, height):
    assert [peak.index for peak in real(analyze(E + height * (index == T)).peaks)] == [index]


def test_a_few_small_counts_are_no_clean_data():
    assert real(analyze([0, 1, 0, 0, 0, 3, 0, 0, 1, 0, 0, 0]).peaks) == []


def test_clean_data_needs_no_noise():
    found = analyze(g(500, 1) + g(1400, 0.01, 20))
    assert [(p.index, round(p.rise, 3)) for p in real(found.peaks)] == [(500, 1), (1400, 0.01)]
    assert [p.index for p in real(analyze(2.5 * (T == 77)).peaks)] == [77]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("white", "white noise"),
        ("AR(1), 0.9", "correlated noise"),
        ("Poisson decay", "Poisson counts"),
        ("a burst of noise", "white noise that changes in size"),
        ("Student 3", "white noise that has heavy tails"),
        ("a Welch spectrum", "grows with the level"),
    ],
)
def test_the_result_says_what_noise_was_assumed(name, words):
    assert words in analyze(NO_PEAK[name].draw(np.random.default_rng(1))).noise


def test_a_user_who_knows_the_noise_is_believed():
    swings = 20 * NO_PEAK["smoothed"].draw(np.random.default_rng(2))
    assert real(analyze(E + swings).peaks) == []
    found = analyze(E + swings, noise="white")
    assert len(real(found.peaks)) > 0.7 * len(signal.find_peaks(swings, prominence=20)[0])
    assert "white" in found.noise
    counts = np.random.default_rng(2).poisson(RATE + g(1500, 20))
    assert [p.index for p in real(analyze(counts, noise="counts").peaks)] == pytest.approx(
        [1500], abs=5
    )
    with pytest.raises(am.InputError, match="before any background"):
        analyze(E, noise="counts")
    with pytest.raises(am.InputError, match="auto, white, counts"):
        analyze(E, noise="pink")


def test_the_sentence_gives_the_count_and_the_strongest():
    y = E + sum(g(c, 100 + c / 20, 2) for c in (90, 200, 620, 700, 1150, 1700, 1900))
    assert analyze(y).summary == (
        "More than noise: 7 peaks, the strongest at 1900, at 1700 and at 1150 (each p ≤ 0.001)."
    )


def test_a_stuck_sensor_is_a_flat_and_the_tail_of_a_decay_is_not():
    y = E + DECAY
    assert analyze(y).flats and not real(analyze(y).flats)
    y[400:450] = y[400]
    assert [(flat.start, flat.stop) for flat in real(analyze(y).flats)] == [(400, 450)]
    assert real(analyze(y, min_length=60).flats) == real(analyze(y, min_fraction=0.05).flats) == []


def test_a_long_series_lists_only_its_most_prominent_noise():
    y = np.random.default_rng(3).normal(size=6000)
    best = sorted(am.find_peaks(y), key=lambda peak: -peak.prominence)[:1000]
    assert {peak.index for peak in analyze(y).peaks} == {peak.index for peak in best}


@settings(max_examples=40)
@given(st.sampled_from(list(NO_PEAK | PLANTED)), st.integers(10, 700), st.integers(0, 1300))
def test_the_answer_never_contradicts_itself(name, n, start):
    y = (NO_PEAK | PLANTED)[name].draw(np.random.default_rng(n))
    y = y[min(start, max(0, len(y) - n)) :][:n]
    if np.ptp(y) == 0:
        return
    found = analyze(y, alpha=0.2, dips=True)
    json.dumps(found.to_dict(), allow_nan=False)
    assert (found.band[0] <= found.band[1]).all() and np.isfinite(found.baseline).all()
    for features in (found.peaks, found.dips):
        assert len({feature.index for feature in features}) == len(features)
        for feature in features:
            assert feature.significant == (feature.adjusted_pvalue <= 0.2)
            assert feature.start <= feature.index < feature.stop and feature.width >= 1
            assert feature.rise > 0 or not feature.significant


def test_units_change_nothing():
    y = E + g(300, 8) + g(1000, 3, 40)
    plain, moved = (real(analyze(values).peaks) for values in (y, y * 1e-9 + 1e-3))
    assert [p.index for p in plain] == [p.index for p in moved] != []
    assert [p.rise * 1e-9 for p in plain] == pytest.approx([p.rise for p in moved])


def test_the_pieces_agree_with_known_laws():
    rng = np.random.default_rng(4)
    assert robust_size(np.append(rng.normal(0, 3, 50_000), 1e9)) == pytest.approx(3, rel=0.02)
    assert running_median(T / 7, 300) == pytest.approx(T / 7, abs=1)
    sizes = np.where(abs(T - 1000) < 100, 4.0, 1.0)
    inner = abs(abs(T - 1000) - 100) > 24
    assert NoiseScale.of(E * sizes, 1e-9).sizes[inner] == pytest.approx(sizes[inner], rel=0.35)
    heavy = rng.standard_t(3, 100_000)
    scores = Tails.of(heavy, np.ones(len(heavy))).normal_scores(np.array([-30.0, 10, 30]))
    assert scores == pytest.approx(stats.norm.ppf(stats.t.cdf([-30, 10, 30], 3)), abs=0.3)


@pytest.mark.parametrize("stencil", [Stencil.near(1), Stencil.near(6), Stencil.far(3, 150)])
def test_contrasts_match_their_plain_twin(stencil):
    y = E[:150] + T[:150] / 3
    noise = Noise.of(E[:150], E[:150], np.ones(150, dtype=bool), 1.0, is_independent=False)
    found = Contrasts.of(Boxes(y), noise, stencil, stencil.starts(150))
    for start, rise, white in zip(found.starts, found.rises, found.white, strict=True):
        box, (left, right) = T[start : start + stencil.width], stencil.flanks(start)
        left, right = T[:150][left], T[:150][right]
        share = (right.mean() - box.mean()) / (right.mean() - left.mean())
        weights = np.zeros(150)
        weights[box], weights[left] = 1 / len(box), -share / len(left)
        weights[right] = (share - 1) / len(right)
        assert rise == pytest.approx(weights @ E[:150])
        assert white == pytest.approx(np.linalg.norm(weights * noise.scale.sizes))


def test_gaps_and_uneven_steps_are_named():
    days = pd.date_range("2020-01-01", periods=330).delete(range(100, 130))
    assert "1 gap; the widest, after 2020-04-09, is 31 steps" in analyze(E[:300], x=days).notes[0]
    assert "uneven" in analyze(E, x=np.sort(E)).notes[0]
    assert analyze(E[:300], x=pd.date_range("2000-01", periods=300, freq="MS")).notes == []
