"""Series and repeated measures. Their error rates are in tests/studies."""

import dependent
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from statsmodels.regression.linear_model import burg

import antimode as am
from antimode.modes.testing.dependence import Dependence, fit_autoregression

R = np.random.default_rng


@pytest.fixture(scope="module")
def visits():
    """Twelve subjects whose rows are so alike that each is a mode."""
    who = np.repeat(list("abcdefghijkl"), 25)
    return pd.DataFrame({"who": who, "x": R(0).normal(np.repeat(R(1).normal(size=12), 25), 0.02)})


def test_the_autoregression_is_burgs():
    y = lfilter([1], [1, -0.6, 0.3, -0.4], R(2).normal(size=5000))
    weights, innovation = fit_autoregression(y)
    assert weights == pytest.approx(burg(y, len(weights), demean=False)[0])
    assert (*weights[:3], innovation) == pytest.approx((0.6, -0.3, 0.4, 1), abs=0.05)


def test_replicates_depend_as_the_rows_do():
    y = dependent.autoregression(R(3), 5000, 0.8)
    drawn = Dependence.fit(y, None, series=True).draw(R(4), 20)
    assert np.mean(drawn[:, 1:] * drawn[:, :-1]) == pytest.approx(0.8, abs=0.03)
    subjects = np.arange(6000) // 3
    y = R(5).normal(R(6).normal(0, 0.8, 2000)[subjects], 0.6)
    drawn = Dependence.fit(y, subjects, series=False).draw(R(7), 20)
    assert np.mean(drawn[:, ::3] * drawn[:, 1::3]) == pytest.approx(0.64, abs=0.04)


def test_subjects_work_everywhere(visits, command, tmp_path):
    plain = am.find_modes(visits["x"], rng=0)
    assert plain.pvalue < 0.001 and plain.rows_clump and "subjects=" in plain.notes[0]
    found = am.find_modes(visits["x"], subjects=visits["who"], rng=0)
    assert (found.n_modes, found.n_subjects, found.rows_clump) == (1, 12, False)
    assert am.modality_test(visits["x"], subjects=visits["who"], rng=0).pvalue == found.pvalue
    assert am.screen(visits, subjects="who", rng=0)[0].analysis == found
    visits.to_csv(tmp_path / "t.csv", index=False)
    (result,) = command("modes", "t.csv", "--subjects", "who", "--no-spacing", "--json").results
    assert (result["pvalue"], result["n_subjects"]) == (found.pvalue, 12)


def test_series_work_everywhere(command, tmp_path):
    table = pd.DataFrame(R(8).normal(size=(2000, 8)).cumsum(axis=0))
    plain, allowed = am.screen(table, rng=0), am.screen(table, series=True, rng=0)
    assert len(plain.findings) >= 6 and "--series" in plain.notes[0]
    assert len(allowed.findings) == 0
    found = am.find_modes(table[0], series=True, rng=0, workers=1)
    assert am.modality_test(table[0], series=True, rng=0, workers=3).pvalue == found.pvalue
    table[0].rename("y").to_csv(tmp_path / "t.csv", index=False)
    assert "as a series" in command("modes", "t.csv", "--series", "--no-spacing").text


def test_missing_values_leave_the_subjects_in_step(visits):
    holed = visits["x"].where(visits.index % 7 > 0)
    found = am.find_modes(holed, subjects=visits["who"], rng=0)
    whole = am.find_modes(holed.dropna(), subjects=visits["who"][holed.notna()], rng=0)
    assert (found.pvalue, found.n_missing) == (whole.pvalue, 43)


def test_order_changes_only_the_note():
    x = dependent.autoregression(R(9), 600, 0.9) + np.repeat([0, 8], 300)
    orders = x, R(10).permutation(x), np.sort(x), np.sort(x)[::-1]
    found = [am.find_modes(order, rng=0) for order in orders]
    assert len({(each.pvalue, each.gaps) for each in found}) == 1
    assert [each.rows_clump for each in found] == [True, False, False, False]


def test_kinds_listed_one_after_the_other_get_no_note():
    assert am.find_modes(R(11).normal(np.repeat([0, 6], 300)), rng=0).notes == []


@pytest.mark.parametrize("subjects", [[0] * 40, range(40), [None] * 20 + ["a"] * 20])
@pytest.mark.parametrize("series", [False, True])
@pytest.mark.parametrize("x", [range(40), [0, 1] * 20, [0] * 39 + [1]])
def test_degenerate_designs_get_an_answer(x, subjects, series):
    assert 0 < am.find_modes(x, subjects=subjects, series=series, rng=0).pvalue <= 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"subjects": [1, 2]}, "one label for each row"),
        ({"series": np.arange(20)}, "True or False"),
        ({"series": True, "counts": [2] * 20}, "series needs a row for each"),
        ({"subjects": range(20), "counts": [2] * 20}, "subjects needs a row for each"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(am.InputError, match=message):
        am.find_modes(range(20), **options)


def test_a_screening_wants_the_subjects_column_by_name(visits):
    with pytest.raises(am.InputError, match="its column's name"):
        am.screen(visits, subjects=visits["who"])
