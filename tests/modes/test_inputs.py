"""Log-like scales, buckets, weights and circles."""

import json
import pickle

import inputs
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats

import antimode as am

R = np.random.default_rng
UPPER = np.append(inputs.BOUNDS, np.inf)
LOWER = np.append(0, inputs.BOUNDS)


def places(parts):
    return [part.location for part in parts]


def expected_counts(law, n):
    return np.rint(n * np.diff(law.cdf(np.append(0, UPPER))))


TWO_LATENCIES = expected_counts(stats.lognorm(0.6, 0, 0.02), 8000) + expected_counts(
    stats.lognorm(0.7, 0, 1.5), 2000
)


@pytest.mark.parametrize("name", inputs.DESIGNS)
def test_each_input_works_through_every_door(name):
    given = inputs.DESIGNS[name](R(0), 5000, inputs.PLANTED)
    found = am.find_modes(**given, rng=0)
    assert found.main.n_modes == 2
    assert am.modality_test(**given, rng=0).pvalue == found.pvalue
    table = {key: value for key, value in given.items() if np.ndim(value)}
    options = {key: key if key in table else value for key, value in given.items() if key != "x"}
    (row,) = am.screen(table, **options, rng=0)
    assert places(row.analysis.main.gaps) == places(found.main.gaps)
    assert json.dumps(found.to_dict(), allow_nan=False)
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()
    ax = found.plot(Figure().subplots())
    assert {*places(found.main.gaps)} <= {line.get_xdata()[0] for line in ax.lines}
    shaded = [p.get_x() for p in ax.patches if p.get_label() == "95% interval"]
    assert found.best_cut.confidence_interval().low in shaded


@pytest.mark.parametrize(
    ("options", "forward"),
    [
        ({"scale": "log1p"}, np.log1p),
        ({"scale": "asinh", "cofactor": 5}, lambda x: np.arcsinh(x / 5)),
    ],
)
def test_a_scale_gives_the_transformed_values_answer_in_the_users_units(options, forward):
    x = np.expm1(R(1).normal(np.repeat([1.5, 6], 400)))
    found, by_hand = am.find_modes(x, **options, rng=0), am.find_modes(forward(x), rng=0)
    assert found.statistic == pytest.approx(by_hand.statistic, abs=1e-3)
    for parts in ("gaps", "modes"):
        ours = forward(np.array(places(getattr(found, parts))))
        assert ours == pytest.approx(places(getattr(by_hand, parts)), abs=1e-6)


def test_the_chosen_cofactor_is_reported_and_follows_the_units():
    x = inputs.intensities(R(2), 3000, 0.3)["x"]
    found, larger = (am.find_modes(x * unit, scale="asinh", rng=0) for unit in (1, 1000))
    assert 80 < found.cofactor < 400 and larger.cofactor == pytest.approx(1000 * found.cofactor)
    assert found.to_dict()["cofactor"] == found.cofactor


@pytest.mark.parametrize("scale", ["log1p", "asinh"])
def test_the_wide_cell_of_zero_is_no_gap(scale):
    counts = np.rint(2e5 * 0.5 ** np.arange(15)) + np.eye(15)[0] * 3000
    assert am.find_modes(np.arange(15), counts=counts, scale=scale, rng=0).n_modes == 1


def test_a_note_names_the_scale_that_shows_modes():
    rng = R(3)
    x = np.r_[rng.lognormal(np.log(100), 0.5, 3000), rng.lognormal(np.log(3000), 1, 2000)]
    found = am.find_modes(x, rng=0)
    assert found.n_modes == 1 and found.notes[0].startswith("The log scale shows two modes")
    assert am.modality_test(x, rng=0).notes == (found.notes[0],)
    assert "log scale shows more modes in x" in am.screen({"x": x}, rng=0).notes[0]
    assert am.find_modes(x, scale="linear", rng=0).notes == []
    assert am.find_modes(rng.lognormal(0, 2, 5000), rng=0).notes == []


@pytest.mark.parametrize("n", [1000, 10**6, 10**9])
@pytest.mark.parametrize("scale", [None, "linear", "log1p"])
def test_monitoring_buckets_of_one_lognormal(n, scale):
    counts = expected_counts(stats.lognorm(1.5, 0, np.exp(-1.6)), n)
    found = am.find_modes(UPPER, counts=counts, edges="upper", scale=scale, rng=0)
    assert found.summary.endswith(").") and found.n_modes == 1 and found.n == counts.sum()


@pytest.mark.parametrize(
    "given",
    [
        {"x": LOWER, "counts": TWO_LATENCIES, "edges": "lower"},
        {"x": UPPER, "counts": TWO_LATENCIES.cumsum(), "edges": "upper", "cumulative": True},
        {"x": UPPER[::-1], "counts": TWO_LATENCIES[::-1], "edges": "upper"},
        {"x": [*map(str, inputs.BOUNDS), "+Inf"], "counts": TWO_LATENCIES, "edges": "upper"},
        {"x": pd.Series(UPPER, name="le"), "counts": TWO_LATENCIES.cumsum()},
        {"x": pd.Series(UPPER, name="le"), "counts": TWO_LATENCIES},
    ],
)
def test_each_way_of_writing_buckets_gives_one_answer(given):
    plain = am.find_modes(UPPER, counts=TWO_LATENCIES, edges="upper", rng=0)
    found = am.find_modes(**given, rng=0)
    assert (found.modes, places(found.gaps)) == (plain.modes, places(plain.gaps))
    assert found.gaps[0].location in (0.1, 0.25)
    assert [mode.share for mode in found.modes] == pytest.approx([0.8, 0.2], abs=0.01)
    assert any("'le' is taken" in note for note in found.notes) == ("edges" not in given)
    labels = found.label(given["x"])
    assert labels.sum() == (found.gaps[0].location < UPPER).sum()


def test_a_gap_of_empty_buckets_runs_from_edge_to_edge():
    counts = [5, 90, 40, 0, 0, 0, 50, 80, 9]
    (gap,) = am.find_modes(2.0 ** np.arange(9), counts=counts, edges="upper", rng=0).gaps
    assert gap.low <= 4 < gap.location < 32 <= gap.high


def test_weights_give_the_populations_shares_at_the_rows_evidence():
    x = R(4).normal(np.repeat([0, 6], 1000))
    weights = np.where(x > 3, 1, 4)
    found = am.find_modes(x, weights=weights, rng=0)
    assert [mode.share for mode in found.modes] == pytest.approx([0.8, 0.2], abs=0.01)
    assert sum(mode.count for mode in found.modes) == found.n == 2000 >= found.n_effective
    larger = am.find_modes(x, weights=1e6 * weights, rng=0)
    assert (larger.statistic, larger.n_effective) == (found.statistic, found.n_effective)


def test_weights_undo_a_dip_that_the_sampling_made():
    given = inputs.DESIGNS["weights 8 times as large in the middle, normal"](R(5), 3000, 0)
    assert am.find_modes(given["x"], rng=0).n_modes > 1 == am.find_modes(**given, rng=0).n_modes


@pytest.mark.parametrize("column", ["eruptions", "waiting"])
def test_equal_weights_give_the_unweighted_answer(faithful, column):
    x = faithful[column].to_numpy()
    plain = am.find_modes(x, rng=0).to_dict()
    assert am.find_modes(x, weights=np.full(len(x), 0.37), rng=0).to_dict() == plain
    weights = np.append(np.full(len(x), 3), 0)
    assert am.find_modes(np.append(x, 1e6), weights=weights, rng=0).to_dict() == plain


@settings(max_examples=40)
@given(st.integers(0, 999), st.integers(1, 3), st.sampled_from([0, 1, 15]), st.integers(1, 23))
def test_a_circle_gives_one_answer_wherever_it_starts(seed, modes, step, hours):
    rng, turn = R(seed), 15 * hours
    x = np.degrees(rng.vonmises(rng.uniform(0, 7, modes), 10, (200, modes))).ravel()
    x = np.rint(x / step) * step if step else x
    found, turned = (
        am.find_modes((x + shift) % 360, period=360, n_resamples=99, rng=0) for shift in (0, turn)
    )
    assert turned.pvalue == found.pvalue
    assert len(found.gaps) == (found.n_modes if found.n_modes > 1 else 0)
    for parts in (lambda f: f.gaps, lambda f: f.modes, lambda f: [f.best_cut]):
        ours, theirs = (np.exp(1j * np.radians(places(parts(f)))) for f in (found, turned))
        apart = np.abs(ours[:, None] * np.exp(1j * np.radians(turn)) - theirs)
        assert len(ours) == len(theirs) and (apart.min(axis=1, initial=1) < 1e-5).all()
    assert np.bincount(found.label(x)).tolist() == [mode.count for mode in found.modes]


def test_the_seam_makes_no_mode():
    north = np.degrees(R(6).vonmises(0, 3, 3000)) % 360
    assert am.find_modes(north, rng=0).n_modes == 2
    (mode,) = am.find_modes(north, period=360, rng=0).modes
    assert min(mode.location, 360 - mode.location) < 10


X = np.arange(1.0, 41)
REFUSED = [
    ({"weights": X, "counts": X}, "weights needs a row .* counts"),
    ({"weights": X, "series": True}, "series cannot go with weights"),
    ({"weights": X, "subjects": X // 4}, "subjects cannot go with weights"),
    ({"weights": -X}, "weights has -1 at position 0"),
    ({"weights": np.where(X == 3, np.nan, 1)}, "weights has a missing value at position 2"),
    ({"weights": X[1:]}, "weights has 39"),
    ({"weights": 0 * X}, "weights above 0"),
    ({"period": 24, "scale": "log1p"}, "period needs the linear scale"),
    ({"period": 0}, "period=0"),
    ({"period": 24, "counts": X, "edges": "lower"}, "period=24 has no room"),
    ({"scale": "asinh", "log": True}, "contradicts log"),
    ({"scale": "root"}, "scale='root'"),
    ({"cofactor": 5}, "cofactor=5 is for the asinh scale"),
    ({"x": X - 1, "log": True}, 'use scale="log1p"'),
    ({"x": X - 9, "scale": "log1p"}, 'use scale="asinh"'),
    ({"edges": "upper"}, "edges needs counts"),
    ({"cumulative": True, "counts": X}, "cumulative needs edges"),
    ({"cumulative": True, "counts": X[::-1], "edges": "upper"}, "turn back at the edge 2"),
    ({"counts": X, "edges": "upper", "resolution": 1}, "resolution is already set by the edges"),
    ({"x": UPPER, "counts": TWO_LATENCIES}, 'add edges="upper"'),
    ({"x": UPPER, "counts": TWO_LATENCIES, "edges": "lower"}, "must be upper ones"),
    ({"x": pd.Series(UPPER, name="le")}, "give their counts"),
]


@pytest.mark.parametrize(("options", "message"), REFUSED)
def test_what_cannot_work_is_refused_by_name(options, message):
    for ask in (am.find_modes, am.modality_test):
        with pytest.raises(ValueError, match=message):
            ask(**{"x": X} | options)
