"""The cut to act on, and how well it is known."""

import cuts
import numpy as np
import pytest
import shapes
from hypothesis import given, settings
from hypothesis import strategies as st

import antimode as am

R = np.random.default_rng
SHAPES = shapes.ONE_MODE | shapes.HARD_ONE_MODE | shapes.SEVERAL_MODES | shapes.RECORDED_TWINS


@settings(max_examples=60)
@given(st.sampled_from(list(SHAPES)), st.sampled_from([12, 60, 2000]), st.integers(0, 999))
def test_there_is_always_a_best_cut_and_it_says_what_it_is(name, n, seed):
    x = SHAPES[name](R(seed), n)
    found = am.find_modes(x, n_resamples=99, rng=0)
    cut = found.best_cut
    assert x.min() < cut.location < x.max() and cut.location not in x
    assert (cut.kind == "gap") == (cut.pvalue <= 0.05) == (cut in found.gaps)
    assert cut.kind != "shoulder" or (cut.pvalue, cut.depth) == (1, 0)
    inner, outer = cut.confidence_interval(0.5), cut.confidence_interval(confidence_level=0.99)
    assert outer.low <= inner.low <= cut.location <= inner.high <= outer.high
    assert found.to_dict()["best_cut"]["confidence_interval"] == list(cut.confidence_interval())


def test_the_deepest_main_gap_is_best():
    found = am.find_modes(R(0).normal(np.repeat([0, 3.5, 12], 2000)), rng=0)
    assert len(found.main.gaps) == 2 and found.best_cut == found.gaps[1]


def test_the_interval_shrinks_and_follows_the_units():
    mixture, *valley = cuts.VALLEYS["0.8 N(0, 1) + 0.2 N(4.5, 1)"]
    x = cuts.draw(mixture, 200_000, R(1))
    few, many, moved = (
        np.array(am.find_modes(y, rng=0).best_cut.confidence_interval())
        for y in (x[:2000], x, 1000 * x + 5)
    )
    assert np.ptp(many) < np.ptp(few) / 2
    assert many.mean() == pytest.approx(cuts.lowest_point(mixture, *valley), abs=0.15)
    assert moved == pytest.approx(1000 * many + 5, rel=1e-4)


def test_an_empty_gap_is_known_no_better_than_its_edges():
    cut = am.find_modes(np.r_[R(2).random(300), 3 + R(3).random(300)], rng=0).best_cut
    assert cut.confidence_interval() == pytest.approx((1, 3), abs=0.05)


def test_the_interval_stops_at_a_small_mode(public):
    found = am.find_modes(public("kirkwood", "axis_au"), rng=0).main
    assert found.gaps[-1].confidence_interval().high < found.modes[-1].location


def test_dependent_rows_widen_the_interval():
    rng = R(4)
    x = np.repeat(rng.normal(np.tile([0, 5], 150)), 20) + rng.normal(0, 0.1, 6000)
    naive, honest = (
        am.find_modes(x, subjects=subjects, rng=0).best_cut.confidence_interval(0.99)
        for subjects in (None, np.arange(6000) // 20)
    )
    assert np.ptp(honest) > 1.5 * np.ptp(naive)


@pytest.mark.parametrize("level", [0, 1, 95, "high"])
def test_a_wrong_level_is_refused(faithful, level):
    with pytest.raises((ValueError, TypeError), match="confidence_level"):
        am.find_modes(faithful["waiting"], rng=0).best_cut.confidence_interval(level)


@pytest.mark.parametrize("way", [1, -1])
def test_a_shoulder_is_where_either_population_is_as_likely(way):
    x = way * cuts.draw(cuts.SHOULDERS["0.85 N(0, 1) + 0.15 N(2.5, 1)"][0], 100_000, R(5))
    found = am.find_modes(x, rng=0)
    assert (found.main.n_modes, found.best_cut.kind) == (1, "shoulder")
    assert way * found.best_cut.location == pytest.approx(1.25 + np.log(85 / 15) / 2.5, abs=0.2)
    assert f"shoulder at {found.format(found.best_cut.location)}, with no dip" in found.summary


ONE_POPULATION = {
    "a long tail": lambda rng, n: {"x": rng.pareto(2, n)},
    "a pole at the start": lambda rng, n: {"x": rng.gamma(0.5, size=n)},
    "a pole at the end": lambda rng, n: {"x": -rng.weibull(0.7, n)},
    "two long tails": lambda rng, n: {"x": rng.standard_t(4, n)},
    "detection limits": lambda rng, n: {"x": rng.normal(size=n).clip(-1, 1.5)},
    "coarse counts": lambda rng, n: {"x": rng.geometric(0.3, n)},
    "a circle": lambda rng, n: {"x": rng.vonmises(0, 2, n), "period": 2 * np.pi},
}


@pytest.mark.parametrize("name", ONE_POPULATION)
def test_no_shoulder_is_named_in_one_population(name):
    assert "shoulder" not in am.find_modes(**ONE_POPULATION[name](R(6), 100_000), rng=0).summary


def test_a_candidate_is_named_only_if_chance_seldom_outdoes_it():
    results = [am.find_modes(R(seed).random(40), rng=0) for seed in range(30)]
    named = [found for found in results if "candidate" in found.summary]
    assert 0 < len(named) < 25
    for found in named:
        assert found.best_cut.pvalue < 0.5
        assert found.format(found.best_cut.location) in found.summary
