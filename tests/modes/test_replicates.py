"""Replicates are drawn only where they can change the answer, and details only when read."""

import copy
import dataclasses
import pickle
import subprocess
import sys
from types import SimpleNamespace

import bound
import numpy as np
import pytest
from scipy import stats
from shapes import ONE_MODE, SEVERAL_MODES, normals
from study import most

import antimode as am
from antimode.base.pvalues import Resampling
from antimode.modes import pipeline, screening
from antimode.modes.cutting import division
from antimode.modes.cutting.valleys import count_valleys
from antimode.modes.testing.bound import clear_score, tail_bound
from antimode.modes.testing.intervals import intervals_for
from antimode.modes.testing.replicates import Simulation
from antimode.modes.testing.scan import best_scores, gap_scores, interval_roots

R = np.random.default_rng
BELL = stats.norm.ppf(np.linspace(0.005, 0.995, 150))
CLEAR = np.r_[BELL, BELL + 6]


@pytest.mark.parametrize("n", [10, 23, 67, 300, 2101, 263_665])
def test_the_bound_lies_above_the_sum_that_proves_it(n):
    shares = bound.share_of_bound(n, np.array([-1.5, -0.7, 0.5, 4]))
    assert shares.max() <= 1 and (n < 50 or shares.max() > 0.2)


def test_that_sum_lies_a_little_above_the_simulated_tail():
    intervals, scores = intervals_for(50), np.array([-2.5, -2.0])
    roots = interval_roots(intervals, np.sort(R(0).random((50, 40_000)), axis=0))
    either = np.max([gap_scores(intervals, roots, sides=(side,)) for side in (0, 1)], axis=(0, 1))
    ratios = bound.summed_tails(50, scores) / (either[:, None] >= scores).mean(axis=0)
    assert (ratios > 1).all() and (ratios < 10).all()


@pytest.mark.parametrize("n_resamples", [19, 999, 12_345, 10**7])
def test_a_clear_score_beats_any_that_replicates_could_show(n_resamples):
    least = min(0.001, 1 / (n_resamples + 1))
    assert 0.85 * least < tail_bound(clear_score(n_resamples)) <= least


@pytest.mark.parametrize("top", [0, 40, 199])
def test_the_shortcut_to_a_replicates_best_score_is_exact(top):
    intervals = intervals_for(200)
    roots = interval_roots(intervals, np.sort(R(top).standard_t(3, (200, 37)), axis=0))
    expected = gap_scores(intervals, roots).max(axis=0)
    assert best_scores(intervals, roots, top) == pytest.approx(expected, abs=1e-5)


def test_a_clear_sample_draws_nothing_until_its_null_is_read(monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr(Simulation, "_simulate")
        found = am.modality_test(CLEAR, rng=0)
        assert (found.n_resamples, found.pvalue) == (0, tail_bound(found.statistic))
        assert found.pvalue < 1e-9 and str(found).endswith("p ≤ 0.001")
    null = found.null_distribution
    assert len(null) == 999 and -6 < np.median(null) < -4
    assert np.array_equal(null, am.modality_test(CLEAR, rng=0, workers=1).null_distribution)


@pytest.mark.parametrize("option", [{"series": True}, {"subjects": np.arange(300) // 3}])
def test_dependent_rows_have_no_bound(option):
    found = am.modality_test(R(0).permutation(CLEAR), rng=0, **option)
    assert (found.n_resamples, found.pvalue) == (999, 0.001)


def test_only_a_score_near_the_verdict_gets_many_replicates():
    shapes = [ONE_MODE["normal"], SEVERAL_MODES["twins"]] * 40
    sizes = []
    for seed, shape in enumerate(shapes):
        found = am.modality_test(shape(R(seed), 300), rng=seed)
        null = found.null_distribution
        in_full = (1 + np.count_nonzero(null >= found.statistic)) / (1 + len(null))
        if 0.001 < in_full < 0.12:
            assert (found.pvalue, found.n_resamples) == (in_full, len(null))
        elif in_full >= 0.12:
            assert found.pvalue >= 0.12
        sizes.append(found.n_resamples)
    assert np.median(sizes[::2]) == 16 and max(sizes) == 999


class Uniform(Simulation):
    def _simulate(self, rng, size):
        return rng.random(size) - 9


def test_stopping_early_keeps_every_level():
    """Of a score that is just like its replicates."""
    scan, rows = am.find_modes(BELL)._workings.scan, SimpleNamespace(are_dependent=False)
    rows.tally, count = scan.spread.tally, 6000
    scores = (np.arange(count) + 0.5) / count - 9
    simulations = (Uniform(scan, rows, Resampling(199, key, 1)) for key in range(count))
    pvalues = [s.reference_for(x).pvalue(x) for s, x in zip(simulations, scores, strict=True)]
    for level in (0.01, 0.05, 0.2, 0.33, 0.45, 0.6, 0.8):
        assert 0.75 * level < np.mean(np.less_equal(pvalues, level)) <= most(level, count)


def test_a_lesser_gap_beside_a_clear_one_is_judged_by_all_the_replicates():
    shape, counts = normals([2, 1, 1], [0, 9, 12.6], [1, 1, 1]), []
    for seed in range(30):
        found = am.find_modes(shape(R(seed), 400), rng=seed)
        steps = found._workings
        threshold = steps.simulation.in_full(found.statistic).threshold(0.05)
        assert found.pvalue < 0.001 and len(found.gaps) == count_valleys(steps.scan, threshold)
        counts.append((found.n_modes, found.n_resamples))
    assert (3, 999) in counts and {size for modes, size in counts if modes == 2} > {999}


def test_a_note_warns_where_the_seed_decides():
    x = np.r_[BELL, BELL + 3.35]
    results = [am.find_modes(x, rng=seed) for seed in range(40)]
    assert {found.n_modes for found in results} == {1, 2}
    for found in [*results, am.modality_test(x, rng=0)]:
        assert "Another seed could change the verdict" in str(found)
        assert "raise n_resamples" in str(found) and "to 9999" in str(found)
    for plain in (BELL, CLEAR, np.r_[BELL, BELL + 3.9]):
        assert "seed" not in str(am.find_modes(plain, rng=0))
    assert "change the verdict on near" in str(am.screen({"near": x, "clear": CLEAR}, rng=0))


def test_so_does_one_on_a_lesser_gap():
    noted = []
    for apart in np.linspace(3.2, 4, 17):
        found = am.find_modes(np.r_[BELL, BELL + apart, BELL[::3] + 30], rng=0)
        lesser = max(gap.pvalue for gap in found.gaps)
        lesser = found.candidate_gap.pvalue if found.n_modes == 2 else lesser
        noted.append("could change the number of modes" in str(found))
        assert noted[-1] == (0.029 < lesser < 0.071)
    assert any(noted)


def test_details_wait_until_they_are_read(monkeypatch):
    x = R(0).lognormal(size=300)
    with monkeypatch.context() as patch:
        patch.delattr(division, "best_shoulder")
        patch.delattr(pipeline, "log_like_scale")
        found = am.find_modes(x, rng=0)
        assert (found.n_modes, found.gaps, found.main.modes[0].count) == (1, (), 300)
    assert x.min() < found.best_cut.location < x.max()


SAMPLES = {
    "a hint": (np.exp(1.2 * np.r_[BELL, BELL + 4.5]), {}),
    "a shoulder": (normals([4, 1], [0, 2.8], [1, 1])(R(0), 3000), {}),
    "heaps": (np.r_[(9 * BELL).round(), (1.8 * BELL).round() * 5], {}),
    "a circle": (CLEAR, {"period": 12}),
    "a series": (R(1).permutation(CLEAR), {"series": True}),
}
READINGS = [
    "notes",
    "best_cut",
    "better_scale",
    "candidate_gap",
    "recording",
    "modes",
    "summary",
    "leans",
]


@pytest.mark.parametrize("name", SAMPLES)
def test_neither_the_order_of_reading_nor_a_change_to_the_data_matters(name):
    x, options = SAMPLES[name]
    expected = am.find_modes(x, rng=R(5), **options)
    whole, split = expected.to_dict(), expected.split(3)
    for first in READINGS:
        own, rng = x.copy(), R(5)
        found = am.find_modes(own, rng=rng, **options)
        own[:], _ = 0, rng.random()
        found = copy.deepcopy(found) if len(first) % 2 else found
        assert getattr(found, first) == getattr(expected, first)
        assert found.split(3) == split and found.to_dict() == whole
    row = am.screen({"x": x}, rng=R(5), **options)[0]
    assert row.analysis.to_dict() == whole and dataclasses.replace(row.analysis) == expected


def test_another_process_reads_the_same():
    y = R(0).normal(size=300) + 9 * np.exp(-((np.arange(300) - 99) ** 2) / 40)
    results = [am.find_modes(x, **options) for x, options in SAMPLES.values()]
    results += [am.modality_test(SAMPLES["a hint"][0]), am.analyze_signal(y)]
    unread, y[:] = pickle.dumps(results), 0
    code = (
        "import pickle, sys; results = pickle.load(sys.stdin.buffer); "
        "pickle.dump([own.to_dict() for own in results], sys.stdout.buffer)"
    )
    done = subprocess.run([sys.executable, "-c", code], input=unread, capture_output=True)
    assert pickle.loads(done.stdout) == [own.to_dict() for own in results]


def test_a_clear_finding_survives_a_wide_screening_without_replicates():
    table = R(0).normal(size=(300, 500))
    table[:, 7] = CLEAR
    (found,) = am.screen(table, rng=0).findings
    assert found.column == 7 and found.analysis.n_resamples <= 64
    assert found.qvalue == pytest.approx(500 * found.analysis.pvalue)


@pytest.mark.parametrize(("options", "drawn"), [({}, 159), ({"series": True}, 639)])
def test_a_screening_simulates_only_as_far_as_the_fitted_null_is_trusted(
    monkeypatch, options, drawn
):
    """Dependent rows have no bound to take over."""
    monkeypatch.setattr(screening, "MOST_TRUSTED", 159)
    table = R(0).normal(size=(300, 12))
    table[:, 0] = R(0).permutation(np.r_[BELL, BELL + 4])
    found = am.screen(table, n_resamples=39, rng=0, **options)[0]
    assert (found.column, found.analysis.n_resamples) == (0, drawn)
