"""When a log-like scale is suggested."""

import numpy as np
import populations
import pytest

import antimode as am

R = np.random.default_rng
SKEWED = populations.CASES["skewed, with a long valley: a hint"][0](R(0))


def test_the_hint_says_where_the_other_scale_cuts():
    found, on_log = (am.find_modes(SKEWED, scale=scale, rng=0) for scale in (None, "log"))
    moved = np.mean(found.main.label(SKEWED) != on_log.main.label(SKEWED))
    assert found.better_scale == "log" and moved > 0.03
    assert f"cut at {on_log.best_cut.location:.4g}, which moves {moved:.0%}" in found.notes[0]
    assert "log scale would cut x elsewhere" in am.screen({"x": SKEWED}, rng=0).notes[0]


def test_a_scale_that_cuts_in_the_same_place_is_not_named(faithful):
    parted = R(1).lognormal(np.repeat([0, 4], [700, 300]), 0.2)
    for x in (parted, faithful["eruptions"], R(2).normal(np.repeat([3, 6], 3000)).clip(0.1)):
        found = am.find_modes(x, rng=0)
        assert (found.main.n_modes, found.better_scale) == (2, None)


WITH_A_FLOOR = {
    "zeros below a normal": (populations.floored(R(3)), None),
    "zeros below a skewed rest": (np.maximum(R(4).normal(0.2, 1, 5000), 0), None),
    "a detection limit": (np.maximum(R(5).normal(0.5, 1, 5000), 0.02), None),
    "counts of two kinds": (R(6).poisson(R(7).lognormal(np.repeat([1, 5], 2500), 1)), "asinh"),
}


@pytest.mark.parametrize("name", WITH_A_FLOOR)
@pytest.mark.parametrize("unit", [0.001, 1, 100])
def test_the_hint_does_not_depend_on_the_units(name, unit):
    x, scale = WITH_A_FLOOR[name]
    assert am.find_modes(unit * x, rng=0).better_scale == scale
    if scale:
        assert am.find_modes(unit * x, scale=scale, rng=0).main.n_modes > 1


@pytest.mark.parametrize("beside", ["weights", "subjects"])
def test_a_pile_is_left_out_with_what_goes_with_it(beside):
    x = np.r_[np.zeros(400), R(8).lognormal(np.repeat([1, 5], 1000), 0.8)]
    given = {"weights": R(9).uniform(1, 2, 2400), "subjects": np.arange(2400) // 3}[beside]
    assert am.find_modes(x, **{beside: given}, n_resamples=99, rng=0).better_scale == "asinh"
