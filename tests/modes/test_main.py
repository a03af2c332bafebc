"""Significant is not the same as important."""

import main_modes
import numpy as np
import pandas as pd
import pytest
import shapes
from hypothesis import given, settings
from hypothesis import strategies as st

import antimode as am

R = np.random.default_rng
SHAPES = shapes.HARD_ONE_MODE | shapes.SEVERAL_MODES | shapes.RECORDED_TWINS


def cuts(found):
    return [gap.location for gap in found.gaps]


def notched(n=40_000):
    x = R(0).normal(size=n)
    return x[np.abs(x - 0.5) > 0.01]


@pytest.fixture(scope="module")
def mixed():
    """Two humps, a slit in the first, and a few strays."""
    return np.concatenate([notched(), R(1).normal(6, 1, 10_000), R(2).normal(20, 0.1, 40)])


@pytest.mark.parametrize("name", ["equal, 3 apart", "equal, 4 apart", "a fifth, 5 apart"])
@pytest.mark.parametrize("n", [20_000, 2_000_000])
def test_depth_is_that_of_the_density_at_any_size(name, n):
    x = shapes.normals(*main_modes.PAIRS[name])(R(n), n)
    (gap,) = am.find_modes(x, n_resamples=99, rng=0).gaps
    assert gap.depth == pytest.approx(main_modes.true_depth(name), abs=0.07)


def test_slits_and_strays_are_finer_gaps(mixed):
    found = am.find_modes(mixed, n_resamples=99, rng=0)
    slit, valley, far = cuts(found)
    assert (slit, valley) == pytest.approx((0.5, 3.2), abs=0.4) and far > 9
    assert cuts(found.main) == [valley] and found.main.pvalue == found.pvalue
    assert (found.label([0, 1, 6, 20]).tolist(), found.n_modes) == ([0, 1, 2, 3], 4)
    assert found.main.label([0, 1, 6, 20]).tolist() == [0, 0, 1, 1]
    assert found.summary.startswith("There are 2 main modes") and "2 finer gaps" in found.summary
    assert found.to_dict()["main"]["n_modes"] == len(found.main.to_frame()) == 2
    drawn = [line for line in found.plot().lines if line.get_linestyle() == "--"]
    assert [line.get_xdata()[0] for line in drawn] == [valley]


def test_users_set_their_own_bar(mixed):
    def main(**bar):
        return np.round(cuts(am.find_modes(mixed, n_resamples=99, rng=0, **bar).main)).tolist()

    assert len(main(min_depth=0, min_share=0)) == 3
    assert main(min_share=0.3) == []
    assert main(min_depth=0.99) == pytest.approx([0.5], abs=0.5)
    with pytest.raises(am.InputError, match="min_depth=2"):
        main(min_depth=2)


def test_narrow_modes_stay_main_beside_a_far_one():
    x = R(3).normal(np.repeat([0, 1, 100], 200), 0.03)
    assert am.find_modes(x, rng=0).main.n_modes == 3


def test_a_screening_leads_with_main_modes():
    table = {"slit": notched(), "twins": shapes.TWINS(R(4), 3000), "plain": R(5).normal(size=99)}
    screening = am.screen({k: pd.Series(x) for k, x in table.items()}, n_resamples=99, rng=0)
    frame = screening.to_frame()
    assert frame["column"].tolist() == ["twins", "slit", "plain"]
    assert (frame["n_modes"].tolist(), frame["n_main_modes"].tolist()) == ([2, 2, 1], [2, 1, 1])
    assert screening.summary.endswith("twins; slit has only finer gaps.")


def test_the_command_labels_by_main_modes_on_request(command, mixed, tmp_path):
    pd.DataFrame({"x": mixed}).to_csv(tmp_path / "t.csv", index=False)
    line = ["modes", "t.csv", "--no-spacing", "--resamples", 99, "--labels"]
    whole, main = command(*line, "all.csv"), command(*line, "main.csv", "--main")
    assert "add --main" in whole.err and "add --main" not in main.err
    assert "Main modes" in main.text and "Finer gaps" in main.text
    labels = [pd.read_csv(tmp_path / name).iloc[:, -1] for name in ("all.csv", "main.csv")]
    assert [column.nunique() for column in labels] == [4, 2]


def test_the_labelled_columns(shared):
    results = list(main_modes.column_results(shared("data/columns")))
    assert sum(is_right for _, _, is_right in results) >= 46


@settings(max_examples=100)
@given(st.sampled_from(list(SHAPES)), st.integers(50, 5000), st.sampled_from([None, 0, 0.2]))
def test_main_is_a_coarser_view_of_the_same_answer(name, n, min_share):
    x = SHAPES[name](R(n), n)
    found = am.find_modes(x, alpha=0.4, min_share=min_share, n_resamples=49, rng=n)
    main = found.main
    assert main.main == main
    assert sorted([*main.gaps, *found.finer_gaps], key=lambda gap: gap.location) == [*found.gaps]
    assert np.bincount(main.label(x)).tolist() == [mode.count for mode in main.modes]
    assert min(mode.share for mode in main.modes) >= (min_share or 0)
    assert all(0 <= gap.depth <= 1 for gap in found.gaps)
