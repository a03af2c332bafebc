"""A known number of groups."""

import json
import pickle
from itertools import combinations

import inputs
import numpy as np
import pandas as pd
import pytest
import samples
import shapes
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import antimode as am
from antimode.modes.cutting.partition import least_variance

R = np.random.default_rng
SHAPES = shapes.ONE_MODE | shapes.HARD_ONE_MODE | shapes.SEVERAL_MODES | shapes.RECORDED_TWINS


def kinds(found):
    return [gap.kind for gap in found.gaps]


def check(found, k, x):
    split = found.split(k)
    assert (split.n_modes, len(split.gaps)) == (k, k if found.period and k > 1 else k - 1)
    assert set(split.label(x)) == set(range(k))
    assert sum(mode.count for mode in split.modes) == found.n
    for gap in split.gaps:
        assert (gap.kind == "gap") == (gap.pvalue <= found.alpha) == (gap in found.gaps)
    if k >= found.main.n_modes:
        assert set(found.main.gaps) <= set(split.gaps)
    assert (split.main, split.pvalue, split.best_cut) == (split, found.pvalue, found.best_cut)
    assert split.summary.count("not significant") == len(set(kinds(split)) - {"gap"})
    json.dumps(split.to_dict(), allow_nan=False)
    return split


@settings(max_examples=120)
@given(st.sampled_from(list(SHAPES)), st.sampled_from([10, 40, 600, 4000]), st.integers(1, 9))
def test_there_are_always_k_groups_and_each_cut_says_what_it_is(name, n, k):
    x = SHAPES[name](R(n + k), n)
    found = am.find_modes(x, n_resamples=99, rng=0)
    split = check(found, min(k, len(found.tally.values)), x)
    assert np.bincount(split.label(x)).tolist() == [mode.count for mode in split.modes]


@pytest.mark.parametrize("planted", [0, inputs.PLANTED])
@pytest.mark.parametrize("name", inputs.DESIGNS)
def test_every_kind_of_sample_splits(name, planted):
    given = inputs.DESIGNS[name](R(1), 1500, planted)
    found = am.find_modes(**given, n_resamples=99, rng=0)
    for k in (1, 2, 4):
        split = check(found, k, found.tally.values)
    assert split.plot(Figure().subplots()).lines
    assert pickle.loads(pickle.dumps(found)).split(4) == split == found.split(2).split(4)


@given(st.integers(0, 9999), st.integers(2, 4), st.booleans())
def test_the_partition_is_the_best_of_all(seed, k, has_wall):
    rng = R(seed)
    points, masses = np.sort(rng.standard_cauchy(9)), rng.integers(1, 9, 9).astype(float)
    fixed = rng.integers(1, 9, int(has_wall))

    def within(firsts):
        parts = zip(np.split(points, firsts), np.split(masses, firsts), strict=True)
        return sum(w @ (x - np.average(x, weights=w)) ** 2 for x, w in parts)

    allowed = [c for c in combinations(range(1, 9), k - 1) if set(fixed) <= set(c)]
    assert tuple(least_variance(points, masses, k, fixed)) == min(allowed, key=within)


def test_a_large_normal_sample_is_parted_as_the_tables_say():
    """Max (1960) gives the thresholds of the best quantiser with four levels."""
    split = am.find_modes(R(2).normal(size=300_000), n_resamples=99, rng=0).split(4)
    assert kinds(split) == ["partition"] * 3
    assert [gap.location for gap in split.gaps] == pytest.approx([-0.9816, 0, 0.9816], abs=0.03)


def test_a_wild_value_does_not_spoil_the_other_cuts():
    x = np.r_[np.linspace(0, 1, 200), 1e30]
    assert [m.count for m in am.find_modes(x, rng=0).split(3).modes] == [100, 100, 1]


def test_gaps_come_first_then_shoulders_then_a_partition():
    x = R(3).normal(np.repeat([0, 2.6, 12], [42_000, 6000, 12_000]))
    found = am.find_modes(x, n_resamples=99, rng=0)
    assert kinds(found.split(2)) == ["gap"] and kinds(found.split(3)) == ["shoulder", "gap"]
    assert found.split(3).gaps[0].location == pytest.approx(1.3 + np.log(7) / 2.6, abs=0.25)
    assert sorted(kinds(found.split(4))) == ["gap", "partition", "shoulder"]


def test_a_dip_that_is_not_significant_can_be_the_cut():
    found = am.find_modes(am.load_example("faithful")["waiting"][:120], alpha=0.002, rng=0)
    (cut,) = found.split(2).gaps
    assert (found.n_modes, cut.kind) == (1, "candidate") and 60 < cut.location < 73


def test_the_rows_are_safe_from_their_owner():
    x = R(4).normal(np.repeat([0, 2], 200))
    found = am.find_modes(x, subjects=np.arange(400) // 4, n_resamples=99, rng=0)
    before = found.split(2).to_dict()
    x[:] = 0
    assert found.split(2).to_dict() == before


@pytest.mark.parametrize(
    ("k", "message"),
    [(0, "k=0 is out of range"), (2.5, "whole number"), (True, "whole"), (5, "the 4 different")],
)
def test_a_number_that_cannot_be_is_refused(k, message):
    with pytest.raises(am.InputError, match=message):
        am.find_modes([1, 2, 3, 4] * 5, rng=0).split(k)


def test_the_command_prints_labels_and_stores_the_groups(command, tmp_path):
    x = R(5).normal(np.repeat([0, 2, 20], 100))
    pd.DataFrame({"x": x, "y": x[::-1]}).to_csv(tmp_path / "t.csv", index=False)
    expected = am.find_modes(x, rng=0).split(3)
    done = command("modes", "t.csv", "-c", "x", "--groups", 3, "--labels", "out.csv")
    assert "there are 3 groups" in done.text and "not significant" in done.text
    assert pd.read_csv(tmp_path / "out.csv")["x_mode"].tolist() == expected.label(x).tolist()
    for result in command("modes", "t.csv", "--groups", 3, "--json", "--no-spacing").results:
        assert [gap["kind"] for gap in result["gaps"]] == kinds(expected) and result["is_split"]
    both = command("modes", "t.csv", "--groups", 3, "--report", "out.html").text
    assert f"{expected.format(expected.gaps[0].location)}? and" in both
    assert "--groups 301 is more than" in command("modes", "t.csv", "--groups", 301).error


def test_the_labelled_samples(shared):
    read = list(samples.read_samples(shared("data/samples")))
    main, split = (samples.results(read, samples.ours, is_told=told) for told in (False, True))
    assert sum(main.values()) >= 33 and sum(split.values()) >= 35
