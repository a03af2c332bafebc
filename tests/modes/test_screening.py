from threading import Barrier

import numpy as np
import pandas as pd
import polars as pl
import pytest
from distributed import LocalCluster
from joblib import parallel_config
from matplotlib.figure import Figure
from scipy import stats
from shapes import screening_table
from statsmodels.stats.multitest import multipletests

import antimode as am
from antimode.modes.testing import replicates

TABLE = screening_table()[:, 15:40]


def test_dask_gives_the_same_table(command):
    table, threaded = TABLE, am.screen(TABLE, rng=0)
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = am.screen(table, rng=0, scheduler=cluster.scheduler_address)
        arguments = "modes", "--example", "meuse", "--json"
        assert (
            command(*arguments, "--scheduler", cluster.scheduler_address).results
            == command(*arguments).results
        )
    assert remote.to_dict() == threaded.to_dict()


def test_workers_and_processes_change_nothing():
    table = TABLE
    expected = am.screen(table, rng=1, workers=1).to_dict()
    assert am.screen(table, rng=1, workers=3).to_dict() == expected
    with parallel_config(backend="loky"):
        assert am.screen(table, rng=1).to_dict() == expected


def test_the_least_possible_pvalue_is_refined():
    bell = stats.norm.ppf(np.linspace(0.005, 0.995, 150))
    table = np.column_stack([np.r_[bell, bell + 3.9], TABLE[:, 5:]])  # short of the bound
    screening = am.screen(table, n_resamples=39, rng=0)
    assert [row.column for row in screening.findings] == [0]
    assert screening[0].analysis.n_resamples > 21 / 0.05
    pvalues = screening["pvalue"]
    assert screening["qvalue"].to_numpy() == pytest.approx(
        multipletests(pvalues, method="fdr_bh")[1]
    )


def test_groups_and_bad_columns(faithful):
    frame = faithful.assign(
        flat=1.0, half=["a", None] * 136, dirty=[*faithful["waiting"][1:], "<1"]
    )
    rows = {(row.column, row.group): row for row in am.screen(frame, by="half", rng=0)}
    assert len(rows) == 8
    assert rows["eruptions", "(missing)"].analysis == am.find_modes(
        faithful["eruptions"][1::2], rng=0
    )
    assert "constant" in rows["flat", "a"].error
    assert "'<1'" in rows["dirty", "(missing)"].error
    with pytest.raises(am.InputError, match="'eruptions', 'waiting'"):
        am.screen(frame, columns=["wait"])


def test_tables_of_any_kind(faithful):
    columns = faithful.to_dict("list")
    expected = am.screen(faithful, rng=0).to_frame()
    for table in (columns, pl.DataFrame(columns)):
        pd.testing.assert_frame_equal(am.screen(table, rng=0).to_frame(), expected)
    tallied = faithful.groupby("waiting").size().reset_index(name="times")
    assert am.screen(tallied, counts="times", rng=0)["cuts"][0] == expected["cuts"][1]
    assert np.array_equal(expected["n_modes"], [2, 2])


def test_two_columns_draw_their_replicates_at_once(monkeypatch):
    both, simulate = Barrier(2), replicates.Simulation.reference_for

    def together(*arguments):
        both.wait(60)
        return simulate(*arguments)

    monkeypatch.setattr(replicates.Simulation, "reference_for", together)
    assert not any(row.error for row in am.screen(TABLE[:, -2:], rng=0, workers=2))


def test_printed_rows_follow_the_qvalue(command, tmp_path):
    bell = stats.norm.ppf(np.linspace(0.01, 0.99, 40))
    table = {f"c{i}": bell + i for i in range(30)}
    table["near"] = np.r_[bell[::2], bell[1::2] + 5.2]
    screening = am.screen(table, rng=0)
    row = screening[0]
    assert row.analysis.pvalue <= 0.05 < row.qvalue and screening.summary.startswith("No evidence")
    assert row.to_dict()["n_modes"] == screening["n_modes"][0] == 2
    assert "chance could have made its modes" in row.analysis.notes[0]
    pd.DataFrame(table).to_csv(tmp_path / "t.csv", index=False)
    done = command("modes", "t.csv", "--labels", "out.csv")
    line = next(line for line in done.out.splitlines() if line.startswith("  near"))
    assert line.split()[-4:-2] == ["1", "40"] and "cuts near too" in done.err
    preview = screening.plot(Figure().subplots(2)).figure.axes[1]
    assert not preview.lines
