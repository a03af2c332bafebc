"""What is one cell wide is recording, and what has shoulders is shape."""

import numpy as np
import pytest
import recordings
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import antimode as am
from antimode.recording.rounding.residuals import Residuals
from antimode.recording.rounding.taut_string import pull_taut

R = np.random.default_rng


def modes(x, **options):
    return am.find_modes(x, n_resamples=199, rng=0, **options)


def cuts(found):
    return [gap.location for gap in found.gaps]


@pytest.mark.parametrize("mean", [0.2, 1, 5, 400])
def test_independent_counts_have_a_roughness_of_one(mean):
    counts = R(0).poisson(mean, 200_000).astype(float)
    assert Residuals.of(counts).dispersion == pytest.approx(1, abs=0.08)
    assert Residuals.of(3 * counts).dispersion > 2.3


@pytest.mark.parametrize(
    ("counts", "excess"),
    [
        ([1, 20, 400, 8000, 8001], 0),
        ([50, 50, 0, 0, 50, 50], 0),
        ([2, 10, 300, 900, 300, 10, 2], 0),
        ([50, 50, 50, 200, 50, 50, 50], 150),
        ([50, 50, 50, 20, 50, 50, 50], -30),
    ],
    ids=["slope", "wide hole", "top with shoulders", "spike", "thin cell"],
)
def test_only_single_cells_depart(counts, excess):
    assert Residuals.of(np.array(counts, float)).excess.sum() == excess


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_the_taut_string_is_the_shortest_path_within_its_slack(seed):
    rng = R(seed)
    positions, totals = rng.uniform(0.2, 2, (2, 12)).cumsum(axis=1)
    slack = np.pad(rng.uniform(0, 0.6, 10), 1)
    shortest = optimize.minimize(
        lambda moved: np.hypot(np.diff(moved), np.diff(totals)).sum(),
        positions,
        bounds=list(zip(positions - slack, positions + slack, strict=True)),
        tol=1e-14,
    )
    moved, levels = pull_taut((positions, totals), slack)
    assert np.interp(totals, levels, moved) == pytest.approx(shortest.x, abs=1e-3)


@pytest.mark.parametrize(("factor", "period"), [(0.75, 3), (0.9, 9), (1.25, 5)])
def test_a_conversion_shows_as_a_comb(factor, period):
    found = modes(np.floor(R(1).normal(50, 12, 30_000).round() * factor))
    recording = found.recording
    assert (found.n_modes, recording.resolution) == (1, pytest.approx(1))
    assert {recording.comb, *recording.favoured} - {0} == {period}
    assert recording.hides_modes and "give a resolution of 1" in found.notes[-1]


@pytest.mark.parametrize("factor", [0.51, 0.98, 1.05, 1.5, 1.97, 2.03, 3.04, 7.5])
@pytest.mark.parametrize("shape", recordings.ONE_MODE[:2])
def test_a_factor_near_a_round_one_leaves_few_marks_and_no_mode(factor, shape):
    assert modes((shape(R(8), 100_000).round() * factor).round()).n_modes == 1


def test_heaps_are_named_and_a_given_resolution_keeps_them():
    x = recordings.RECORDERS["30 % to 7"](R(2), R(3).gamma(4, 6, 30_000))
    found, as_given = modes(x), modes(x, resolution=1)
    assert (found.n_modes, found.recording.favoured) == (1, (7,))
    assert "steps of 7 are favoured" in str(found.recording)
    assert found.to_dict()["recording"]["hides_modes"]
    assert as_given.n_modes > 3 and as_given.recording.is_given
    assert am.modality_test(x, rng=0).recording.favoured == (7,)


@pytest.mark.parametrize("seed", range(20))
def test_heaps_among_exact_values_are_found_and_move_nothing(seed):
    x = recordings.RECORDERS["a fifth to 10, the rest exact"](R(seed), R(seed).normal(50, 12, 9000))
    recording = am.modality_test(x, n_resamples=19).recording
    assert (recording.favoured, recording.piles, recording.moved < 1) == ((10,), (), True)


def test_a_few_heaps_among_exact_values_keep_their_own_step():
    def favoured(seed):
        x = R(seed).normal(size=300)
        x[:60] = x[:60].round()
        return am.modality_test(x, n_resamples=19).recording.favoured

    assert {step for seed in range(40) for step in favoured(seed)} == {1}


def test_plain_values_need_no_guess():
    for x in (R(4).normal(size=2000), R(4).normal(50, 10, 2000).round()):
        found = modes(x)
        assert not found.recording.is_guessed and found.notes == []


def test_steep_counts_are_cut_where_they_turn():
    k = np.arange(1, 101)
    counts = R(0).poisson(1e6 * (5 * stats.geom.pmf(k, 0.75) + stats.poisson.pmf(k, 30)))
    assert cuts(modes(k, counts=counts)) == pytest.approx([k[counts[:30].argmin()]], abs=1.5)


@pytest.mark.parametrize("seed", [73, *range(12)])
def test_small_counts_beside_a_wide_hump(seed):
    rng = R(seed)
    found = modes(np.append(rng.poisson(0.5, 4000), rng.negative_binomial(3, 0.01, 1000)))
    assert found.main.n_modes == 2 and 3 < cuts(found.main)[0] < 100


def test_a_few_far_values_ask_for_the_resolution():
    x = np.repeat([10, 50, 90], 500)
    assert "give the resolution" in modes(x).notes[0]
    assert cuts(modes(x, resolution=1)) == [30, 70]


def test_the_stamps_have_modes(public):
    assert am.find_modes(public("stamps", "thickness_mm"), rng=0).n_modes >= 2


@pytest.mark.parametrize("places", [[10, 20, 30], range(0, 32, 4), [3, 10, 21, 27, 40, 49]])
def test_narrow_modes_have_shoulders(places):
    found = modes(R(5).normal(np.repeat(places, 100), 0.3).round())
    assert [mode.location for mode in found.modes] == list(places)


def test_a_sharp_top_hides_no_valley():
    counts = [130, 320, 210, 120, 85, 100, 120, 160, 140, 135, 90, 80, 55, 50, 35, 20, 10, 5]
    assert cuts(modes(range(18), counts=counts)) == pytest.approx([4], abs=1)


def test_repeated_rows_count_once_and_keep_a_plain_gap():
    found = modes(np.repeat(R(6).normal(np.repeat([0, 8], 150)), 4))
    assert found.n_effective == pytest.approx(300, rel=0.1)
    assert cuts(found) == pytest.approx([4], abs=1.5)


def test_an_uneven_comb_is_judged_on_a_coarser_grid():
    rng = R(7)
    levels = np.cumsum(rng.uniform(1, 4, 400))
    x = rng.normal(rng.choice([400, 580], 30_000), 50)
    found = modes(levels[np.searchsorted(levels[1:] / 2 + levels[:-1] / 2, x)].round())
    assert cuts(found.main) == pytest.approx([490], abs=30)


@settings(max_examples=120)
@given(st.sampled_from(list(recordings.RECORDERS)), st.integers(300, 30_000))
def test_no_guess_wipes_out_an_obvious_gap(name, n):
    rng = R(n)
    x = recordings.RECORDERS[name](rng, rng.normal(rng.choice([40, 130], n), 8))
    labels, from_middle = modes(x).main.label(x), x - (x.min() / 2 + x.max() / 2)
    is_plain = np.abs(from_middle) > np.ptp(x) / 10  # a stray deep in the gap may go either way
    assert np.array_equal(labels[is_plain], from_middle[is_plain] > 0)


@pytest.mark.parametrize("seed", range(4))
def test_counts_with_a_tail_past_the_precision_of_floats(seed):
    assert modes(R(seed).zipf(1.25, 20_000)).main.n_modes == 1


def test_the_sharp_bottom_of_a_gap_is_no_mark_of_the_recording():
    counts = [1, 7, 14, 39, 106, 187, 249, 302, 293, 232, 181, 246, 268, 290, 239, 182, 108, 44, 10]
    found = modes(np.repeat(np.arange(len(counts)), counts))
    assert (found.n_modes, found.recording.moved) == (2, 0)


@pytest.mark.parametrize(("apart", "step"), [(3, 0.75), (3, 1), (3.5, 1)])
def test_twins_on_a_coarse_grid_stay_two(apart, step):
    for rng in map(R, range(6)):
        x = rng.normal(rng.random() + apart * rng.integers(2, size=30_000))
        assert modes((x / step).round()).n_modes == 2


@pytest.mark.parametrize("sign", [1, -1])
def test_the_wider_cells_of_two_figures_from_ten_on(sign):
    counts = [2, 2, 4, 2, 3, 9, 4, 8, 14, 11, 19, 10, 18, 11, 29, 20, 9, 20, 12, 19, 9, 46, 17, 1]
    values = np.append(np.arange(79, 101) / 10, [11, 12])
    assert modes(sign * np.repeat(values, counts)).pvalue > 0.2


@pytest.mark.parametrize("seed", range(3))
def test_two_figures_that_favour_fives_across_a_hundred(seed):
    rng = R(seed)
    x = rng.lognormal(3.8, 0.7, 3000).round()
    x = np.where(rng.random(3000) < 0.4, (x / 5).round() * 5, x)
    assert modes([float(f"{value:.2g}") for value in x]).n_modes == 1
