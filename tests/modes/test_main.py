"""Significant is not the same as important."""

import main_modes
import numpy as np
import pandas as pd
import populations
import pytest
import shapes
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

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
    assert sum(is_right for _, _, is_right in results) >= 48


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


def test_a_rare_mode_is_main_if_it_lies_far_enough():
    def main(place, count):
        x = R(6).normal(
            np.repeat([0, place], [10_000, count]), np.repeat([1, 0.2], [10_000, count])
        )
        found = am.find_modes(x, n_resamples=99, rng=0)
        assert found.n_modes == 2 and found.best_cut == found.gaps[0]
        return found.main.n_modes

    assert [main(5, 40), main(30, 40), main(3000, 6)] == [1, 2, 1]


def test_a_rare_code_for_missing_is_no_population():
    found = am.find_modes(np.r_[R(7).normal(size=5000).round(2), [999] * 30], rng=0)
    assert (found.n_modes, found.main.n_modes, found.piles[0].value) == (2, 1, 999)


def test_a_given_share_holds_however_far_a_mode_lies():
    x = R(8).normal(np.repeat([0, 100], [5000, 40]))
    found = [am.find_modes(x, min_share=bar, n_resamples=99, rng=0) for bar in (None, 0.015, 0.005)]
    assert [own.main.n_modes for own in found] == [2, 1, 2]


def test_a_nearly_empty_gap_beats_a_shoulder():
    x = populations.CASES["40 far from 9,960: two"][0](R(9))
    found = am.find_modes(x, min_share=0.1, n_resamples=99, rng=0)
    assert (found.main.n_modes, found.best_cut) == (1, found.gaps[-1])
    assert "shoulder" not in found.summary


def test_the_teeth_of_a_jittered_grid_are_finer_gaps(public):
    found = am.find_modes(public("shifts/rds_cpu_utilization_cc0c53", "y"), rng=0)
    assert found.n_modes > 8 and cuts(found.main) == pytest.approx([9.5], abs=1.5)
    assert sum("pile" in note for note in found.notes) == 1


@pytest.mark.parametrize("unit", [1e-9, 7.3, -1])
def test_main_modes_follow_the_units(unit):
    x = populations.jittered_grid(R(10))
    ours, moved = (am.find_modes(y, n_resamples=99, rng=0).main for y in (x, unit * x))
    assert ours.n_modes == 2 and np.divide(cuts(moved), unit) == pytest.approx(cuts(ours), abs=1)


def test_three_values_make_a_mode_and_two_do_not():
    found = [am.find_modes(R(11).normal([160] * 9 + [60] * k), rng=0) for k in (2, 3)]
    assert [own.main.n_modes for own in found] == [1, 2]


@pytest.mark.parametrize(("way", "side"), [(1, "above"), (-1, "below")])
def test_values_that_lie_apart_are_named(way, side):
    bell = stats.norm.ppf(np.linspace(0.003, 0.997, 190))
    found = am.find_modes(way * np.r_[bell, np.linspace(5, 8, 10)], rng=0)
    cut = found.best_cut
    assert (found.n_modes, cut.kind, cut) == (1, "candidate", found.candidate_gap)
    assert found.summary.endswith(f"10 values lie apart, {side} {found.format(cut.location)}.")
    assert way * cut.location == pytest.approx((bell[-1] + 5) / 2)
    assert found.split(2).gaps == (cut,)
