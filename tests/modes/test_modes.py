import naive
import numpy as np
import pytest
import shapes
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import antimode as am
from antimode.modes.testing.grenander import unimodal_grenander
from antimode.modes.testing.intervals import intervals_for
from antimode.modes.testing.scan import gap_scores, interval_roots, paulson

ALL_SHAPES = shapes.HARD_ONE_MODE | shapes.SEVERAL_MODES | shapes.RECORDED_TWINS


def cuts(found):
    return [gap.location for gap in found.gaps]


@pytest.mark.parametrize("n", [10, 33, 70, 160])
def test_the_scan_matches_its_naive_twin(n):
    rng, intervals = np.random.default_rng(n), intervals_for(n)
    points = np.sort(rng.lognormal(3 * rng.integers(2, size=(n, 19)), 0.5), axis=0)
    scores = gap_scores(intervals, interval_roots(intervals, points))
    spans = [*zip(intervals.starts, intervals.stops - intervals.starts, strict=True)]
    for column in (0, 18):  # the last is past the vector instructions' last full set
        expected = naive.scan_scores(points[:, column].tolist())
        assert sorted(spans) == list(expected)
        twin = np.maximum([expected[span] for span in spans], -1e30)
        assert scores[:, column] == pytest.approx(twin, rel=1e-4, abs=1e-4)
        test = am.modality_test(points[:, column], n_resamples=19, rng=0)
        assert test.statistic == pytest.approx(twin.max(), abs=1e-4)


def test_paulsons_score_is_close_to_the_f_law():
    exact = stats.norm.isf(stats.f.sf(2.5, 2 * 8, 2 * 24))
    assert paulson(2.5 ** (1 / 3), 1, 1 / 72, 1 / 216) == pytest.approx(exact, abs=0.01)


def test_the_null_is_the_best_falling_then_rising_fit():
    lengths = np.random.default_rng(1).uniform(1, 3, 30) * 1e6 + np.abs(np.arange(30) - 12) * 1e5
    fits = [
        np.append(
            optimize.isotonic_regression(lengths[:turn], increasing=False).x,
            optimize.isotonic_regression(lengths[turn:]).x,
        )
        for turn in range(1, 30)
    ]
    best = min(fits, key=lambda fit: np.log(fit).sum())
    assert unimodal_grenander(lengths, np.full(30, 1e9)) == pytest.approx(best / 1e9)
    assert unimodal_grenander(lengths, np.ones(30)) == pytest.approx(np.full(30, lengths.mean()))


def test_old_faithful(faithful):
    eruptions, waiting = (am.find_modes(faithful[name], rng=0) for name in faithful)
    assert eruptions.n_modes == waiting.n_modes == 2
    assert 2.5 < cuts(eruptions)[0] < 3.4 and 60 < cuts(waiting)[0] < 72
    assert (eruptions.resolution, waiting.resolution) == pytest.approx((1 / 60, 1), rel=0.01)
    assert "(p ≤ 0.001)" in eruptions.summary


def test_public_data(public):
    def found(name, column):
        return cuts(am.find_modes(public(name, column), rng=0))

    assert [1.9 < cut < 3.0 for cut in found("iris", "Petal.Length")] == [True]
    assert found("iris", "Sepal.Width") == []
    assert found("enzyme", "activity") == pytest.approx([0.55], abs=0.06)
    gaps = np.array(found("kirkwood", "axis_au"))
    assert all(np.abs(gaps - resonance).min() < 0.05 for resonance in (2.50, 2.82, 2.96, 3.28))


@settings(max_examples=250)
@given(
    st.sampled_from(list(ALL_SHAPES)),
    st.integers(10, 900),
    st.sampled_from([0.01, 0.05, 0.4]),
    st.booleans(),
)
def test_the_answer_never_contradicts_itself(name, n, alpha, log):
    x = ALL_SHAPES[name](np.random.default_rng(n), n)
    x = x - x.min() + 1 if log else x
    found = am.find_modes(x, alpha=alpha, log=log, n_resamples=99, rng=n)
    assert found.pvalue == am.modality_test(x, log=log, n_resamples=99, rng=n, workers=1).pvalue
    assert (found.pvalue <= alpha) == (found.n_modes > 1)
    assert all(found.pvalue <= gap.pvalue <= alpha for gap in found.gaps)
    assert all(gap.low < gap.location < gap.high for gap in found.gaps)
    assert found.candidate_gap is None or found.candidate_gap.pvalue > alpha
    for index, mode in enumerate(found.modes):
        own = x[found.label(x) == index]
        assert (mode.low, mode.high, mode.share) == pytest.approx(
            (own.min(), own.max(), len(own) / n)
        )
        assert mode.low <= mode.location <= mode.high


@pytest.mark.parametrize("name", [name for name in ALL_SHAPES if "figure" not in name])
def test_units_change_no_conclusion(name):
    x = ALL_SHAPES[name](np.random.default_rng(3), 250)
    plain = am.find_modes(x, n_resamples=99, rng=0)
    for scale, offset in ((2.54, 0), (1e-16, 0), (1.8, 32), (1, 1000)):
        moved = am.find_modes(x * scale + offset, n_resamples=99, rng=0)
        assert moved.pvalue == pytest.approx(plain.pvalue, abs=0.011)
        assert (np.array(cuts(moved)) - offset) / scale == pytest.approx(cuts(plain))


@pytest.mark.parametrize("wild", [1e9, -1e9, 1e100])
@pytest.mark.parametrize("digits", [2, 12])
def test_a_wild_value_neither_hides_a_gap_nor_makes_a_mode(wild, digits):
    one = np.random.default_rng(4).normal(1, 0.05, 300).round(digits)
    two = (one + np.repeat([0, 0.3], 150)).round(digits)
    assert am.find_modes([*one, wild], rng=0).n_modes == 1
    assert cuts(am.find_modes([*two, wild], rng=0)) == pytest.approx([1.15], abs=0.05)


@pytest.mark.parametrize(
    ("name", "step", "favoured"),
    [
        ("exact", 0, ()),
        ("to 5", 5, ()),
        ("half favouring 5", 1, (5,)),
        ("seconds as minutes", 1 / 60, ()),
        ("inches as whole cm", 2.54, ()),
    ],
)
def test_resolution_is_inferred(name, step, favoured):
    found = am.find_modes(ALL_SHAPES[name](np.random.default_rng(5), 1000), rng=0)
    assert found.resolution == pytest.approx(step, rel=0.03)
    assert found.favoured == favoured


def test_resolution_can_be_given():
    x = np.repeat([0, 10], 50)
    assert "only two different values" in str(am.find_modes(x, rng=0))
    assert cuts(am.find_modes(x, resolution=1, rng=0)) == [5]
    grid = np.random.default_rng(6).poisson(3, 500)
    assert am.find_modes(grid, resolution=1, rng=0).n_modes == 1
    assert am.find_modes(grid, resolution=0, rng=0).n_modes > 4


def test_a_pile_is_named_and_is_a_mode_only_when_apart():
    x = np.random.default_rng(7).normal(size=500)
    floor = am.find_modes(np.maximum(x, -1), rng=0)
    assert (floor.n_modes, floor.piles) == (1, (am.Pile(-1, (x < -1).sum(), (x < -1).mean()),))
    zeros = am.find_modes(np.append(x + 6, np.zeros(100)), rng=0)
    assert [(mode.location, mode.count) for mode in zeros.modes][:1] == [(0, 100)]
    assert (zeros.n_modes, zeros.piles[0].value) == (2, 0)


def test_narrow_modes_are_not_taken_for_heaps_or_piles():
    x = np.random.default_rng(13).normal(np.repeat([10, 20, 30], 200), 0.5).round()
    assert cuts(am.find_modes(x, rng=0)) == pytest.approx([15, 25], abs=1)
    ratings = am.find_modes(range(1, 8), counts=[60, 20, 12, 10, 12, 20, 60], rng=0)
    assert cuts(ratings) == pytest.approx([4], abs=0.5)
    counts = [50, 10, 12, 15, 14, 13, 14, 15, 12, 10, 50]
    assert am.find_modes(range(11), counts=counts, rng=0).n_modes == 2


def test_modes_of_very_different_widths():
    rng = np.random.default_rng(14)
    assert am.find_modes([*rng.normal(0, 1e-9, 100), *rng.normal(1e6, 1, 101)], rng=0).n_modes == 2


def test_counts_equal_the_expanded_sample(faithful):
    values, counts = np.unique(faithful["waiting"], return_counts=True)
    expected = am.find_modes(faithful["waiting"], rng=2)
    assert am.find_modes(values[::-1], counts=counts[::-1], rng=2) == expected
    edges = np.arange(39.5, 100)
    binned = am.find_modes(edges, counts=np.histogram(faithful["waiting"], edges)[0], rng=2)
    assert (cuts(binned), binned.pvalue) == (cuts(expected), expected.pvalue)
    for ours, theirs in zip(binned.modes, expected.modes, strict=True):
        assert (ours.location, ours.count) == (theirs.location, theirs.count)
        assert (ours.low, ours.high) == (theirs.low - 0.5, theirs.high + 0.5)


@pytest.mark.parametrize("edges", [np.linspace(-4, 7, 45), np.sinh(np.linspace(-2, 2.6, 45))])
@pytest.mark.parametrize(("apart", "modes"), [(1.9, 1), (2.2, 2)])
def test_a_histogram_of_billions(edges, apart, modes):
    chances = np.diff(stats.norm.cdf(edges) + stats.norm.cdf(edges, apart))
    counts = np.random.default_rng(8).multinomial(4 * 10**9, chances / chances.sum())
    found = am.find_modes(edges, counts=counts, rng=0)
    assert (found.n, found.spacing) == (4 * 10**9, None)
    assert cuts(found) == pytest.approx([apart / 2] * (modes - 1), abs=0.2)


def test_the_log_scale_reports_in_the_original_units():
    logs = np.random.default_rng(9).normal(np.repeat([0, 5], 150))
    plain, logged = am.find_modes(logs, rng=0), am.find_modes(np.exp(logs), log=True, rng=0)
    assert np.log(cuts(logged)) == pytest.approx(cuts(plain))
    assert np.log(logged.spacing.lowpass.peaks[0].location) == pytest.approx(
        plain.spacing.lowpass.peaks[0].location
    )


def test_one_mode_is_worded_with_care():
    found = am.find_modes(np.random.default_rng(10).normal(size=25), rng=0)
    assert "no evidence of more than one" in found.summary
    assert "too small to tell" in found.notes[0]


def test_a_million_values_show_a_narrow_notch_and_a_small_far_group():
    rng = np.random.default_rng(11)
    x = rng.normal(size=10**6)
    x = np.append(x[np.abs(x - 0.5) > 0.002], rng.normal(12, 0.1, 12))
    notch, far = cuts(am.find_modes(x, n_resamples=99, rng=0))
    assert notch == pytest.approx(0.5, abs=0.005) and 5 < far < 12


def test_tracking_finds_what_persists():
    x = np.random.default_rng(12).normal(np.repeat([0, 6, 12], 400))
    track = am.track_features(x, rng=0)
    assert (track.widths[0], track.widths[-1]) == (12, 480)
    lasting = sorted(peak.location for peak in track.peaks if peak.persistent)
    assert lasting == pytest.approx([3, 9], abs=1.3)
    assert am.track_features(x, widths=[0.1, 60], spacing="interval").widths == (60, 120)
