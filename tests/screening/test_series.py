"""`screen_signals` and `screen_runs`."""

import json

import numpy as np
import pandas as pd
import polars as pl
import pytest
from distributed import LocalCluster
from scipy.stats import norm
from signals import QUICK as ONE_THREAD
from statsmodels.stats.multitest import multipletests

import antimode as am
from antimode.screening import backends

QUICK = {name: value for name, value in ONE_THREAD.items() if name != "workers"} | {"rng": 0}
T = np.arange(300) / 10
E = np.random.default_rng(0).normal(size=(6, 300))
WIDE = pd.DataFrame(
    {
        "t": T,
        "blank": E[0],
        "twins": E[1] + 100 * norm.pdf(T, 8, 0.4) + 300 * norm.pdf(T, 20, 0.4),
        "step": E[2] + 8 * (T >= 15),
        "stuck": np.where((T > 10) & (T < 20), 0, E[3]),
        "dead": 0.0,
    }
)
BUILDS = pd.DataFrame(
    {
        "build": np.arange(1000, 1300),
        "flaky": np.where(E[4] > 1.3, "fail", "pass"),
        "broken": np.where((E[5] > 1.3) | (abs(np.arange(300) - 100) < 8), "fail", "pass"),
    }
)


@pytest.fixture(scope="module")
def wide():
    return am.screen_signals(WIDE, x="t", **QUICK)


def test_each_kind_of_feature_makes_a_finding(wide):
    assert {row.column for row in wide.findings} == {"twins", "step", "stuck"}
    assert [row.column for row in wide[3:]] == ["blank", "dead"] and "constant" in wide[4].error
    assert str(wide).startswith("3 of 4 series have more than noise (q ≤ 0.05): twins, step and")
    frame = wide.to_frame().set_index("column")
    expected = multipletests(frame["pvalue"][:4], method="fdr_bh")[1]
    assert frame["qvalue"][:4].tolist() == pytest.approx(expected)
    assert frame.loc["twins", ["n_peaks", "centre", "area"]].tolist() == pytest.approx(
        [2, 20, 300], rel=0.01
    )
    assert json.dumps(wide.to_dict(), allow_nan=False) and "twins" in wide._repr_html_()


def test_the_table_has_a_row_for_each_feature(wide):
    table = wide.to_table()
    assert table[["column", "kind"]].to_numpy().tolist() == [
        ["twins", "peak"], ["twins", "peak"], ["step", "shift"], ["stuck", "flat"],
    ]  # fmt: skip
    assert table["area_share"][:2].tolist() == pytest.approx([0.25, 0.75], abs=0.01)
    assert table.loc[2, ["location", "before", "after"]].tolist() == pytest.approx(
        [15, 0, 8], abs=0.3
    )
    empty = am.screen_signals(WIDE, columns="blank", **QUICK).to_table()
    assert empty.empty and list(empty) == list(table)


def test_a_series_gets_the_answer_that_it_gets_alone(wide):
    assert wide[0].analysis.to_dict() == am.analyze_signal(WIDE["twins"], x=T, **QUICK).to_dict()


@pytest.mark.parametrize("kind", [pd.DataFrame, lambda long: pl.DataFrame(long.to_dict("list"))])
def test_groups_in_any_order(kind, wide):
    long = WIDE.melt("t", var_name="well").sample(frac=1, random_state=0)
    assert all("turns back" in row.error or "constant" in row.error for row in _by_well(kind(long)))
    table = _by_well(kind(long), sort=True).to_table().sort_values(["group", "index"])
    expected = wide.to_table().sort_values(["column", "index"])
    assert table["group"].tolist() == expected["column"].tolist()
    np.testing.assert_array_equal(table["centre"], expected["centre"])


def _by_well(long, **options):
    return am.screen_signals(long, x="t", by="well", **QUICK, **options)


def test_a_time_index_an_array_and_unequal_lengths():
    days = pd.date_range("2025-01-01", periods=300)
    [row] = am.screen_signals(WIDE[["twins"]].set_index(days), **QUICK)
    assert row.analysis._tallest.location == days[200]
    ragged = {"short": WIDE["twins"][:150].tolist(), "holed": WIDE["twins"].mask(T == 3)}
    short, holed = am.screen_signals(ragged, x=T, **QUICK)
    assert (short.analysis.n, short.analysis._tallest.location) == (150, 8)
    assert "position 30" in holed.error


def test_a_lone_clear_peak_survives_any_correction():
    found = am.analyze_signal(WIDE["twins"], **QUICK)
    assert found._tallest.adjusted_pvalue == 0.001 and found.overall_pvalue < 0.05 / 20_000
    assert am.analyze_signal(WIDE["twins"], min_rise=1000, **QUICK).overall_pvalue > 0.05


def test_a_narrow_peak_has_the_pvalue_of_its_best_box():
    """Enough to be one of 50 findings among 550, though a poorer box already passes."""
    rng, bell = np.random.default_rng(0), 10 * np.exp(-((np.arange(200) - 90) ** 2) / 2)
    screening = am.screen_signals(rng.normal(bell, size=(12, 200)).T, rng=0)
    assert sum(row.analysis.overall_pvalue < 0.05 * 50 / 550 for row in screening) >= 11


def test_what_passes_only_alone_is_named_and_left_out():
    sequences = {"lucky": "P" * 40 + "FPPFPPPFP" * 3 + "F" * 6, "even": "PFPPFFPFFP" * 2}
    sequences = {name: list(symbols) for name, symbols in sequences.items()}
    alpha = 1.5 * am.analyze_runs(sequences["lucky"], rng=0).overall_pvalue
    found = am.screen_runs(sequences, alpha=alpha, rng=0)
    assert found[0].analysis.streaks and not found.findings and found.to_table().empty
    assert "lucky would pass alone" in found.notes[-1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"noise": "pink"}, "noise='pink'"),
        ({"smoothing": 5}, "smoothing is no option"),
        ({"alpha": 2}, "alpha=2"),
        ({"sort": True}, "nothing to sort by"),
        ({"x": "time"}, "no column 'time'"),
        ({"x": [1, 2]}, "has 2 entries and the table has 300"),
    ],
)
def test_a_bad_setting_is_the_callers_error(options, cause):
    with pytest.raises(am.InputError, match=cause):
        am.screen_signals(WIDE, **options)


def test_runs():
    found = am.screen_runs(BUILDS.sample(frac=1, random_state=0), x="build", sort=True, rng=0)
    assert [row.column for row in found.findings] == ["broken"]
    alone = am.analyze_runs(BUILDS["broken"], x=BUILDS["build"], rng=0)
    assert found[0].analysis.to_dict() == alone.to_dict()
    [streak] = found.to_table().itertuples()
    assert streak.symbol == "fail" and streak.low <= 1093 and streak.high >= 1107
    assert found["qvalue"][0] == pytest.approx(2 * alone.overall_pvalue)


def test_threads_and_dask_give_the_same_tables(wide, command):
    def both(**where):
        found = am.screen_signals(WIDE, x="t", **QUICK, **where)
        return found.to_dict(), am.screen_runs(BUILDS, x="build", rng=0, **where).to_dict()

    expected, steps = both(workers=1), []
    assert both(workers=2, progress=lambda *step: steps.append(step)) == expected
    assert steps[:5] == [(done, 5) for done in range(1, 6)]
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert both(scheduler=cluster.scheduler_address) == expected
        for verb in ("signal", "runs"):
            line = verb, "--example", "faithful", "--json"
            remote = command(*line, "--scheduler", cluster.scheduler_address)
            assert remote.results == command(*line).results


@pytest.mark.parametrize("screen", [am.screen, am.screen_signals, am.screen_runs])
def test_a_scheduler_with_no_worker_gets_a_message(screen, monkeypatch):
    monkeypatch.setattr(backends, "WORKER_PATIENCE", 0.2)
    with (
        LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster,
        pytest.raises(am.InputError, match=r"no worker.*dask worker tcp://127"),
    ):
        screen(WIDE, scheduler=cluster.scheduler_address)
