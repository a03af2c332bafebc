"""Every entrance reads an array-like in the same way, and loses nothing."""

from datetime import datetime, timedelta, timezone

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import antimode as am

X = np.append(np.random.default_rng(0).normal(50, 5, 300), [-999] * 60)
IDS = [2**60] * 20 + [None] + [2**60 + 1] * 20
HOLDERS = {
    "list": list,
    "list with NaN": lambda items: [np.nan if item is None else item for item in items],
    "objects": lambda items: np.array(items, dtype=object),
    "masked": lambda items: np.ma.masked_equal([item or 0 for item in items], 0),
    "pandas": lambda items: pd.Series(items, dtype="Int64"),
    "pandas on Arrow": lambda items: pd.Series(items, dtype="int64[pyarrow]"),
    "categories": lambda items: pd.Series(items, dtype="Int64").astype("category"),
    "polars": pl.Series,
    "arrow": pa.array,
}
SPIKE = np.where(np.arange(200) == 100, 40, np.random.default_rng(1).normal(size=200))


def spike_at(x):
    peaks = am.analyze_signal(SPIKE, x=x, n_resamples=9, rng=0).peaks
    return max(peaks, key=lambda peak: peak.height).location


@pytest.mark.parametrize(
    "table",
    [
        {"a": np.ma.masked_equal(X, -999)},
        {"a": np.ma.masked_equal(X, -999), "shorter": X[:20]},
        np.ma.masked_equal(X[:, None], -999),
        np.ma.masked_array(X.view([("a", float)]), mask=X == -999),
        {"a": list(np.ma.masked_equal(X, -999))},
    ],
)
@pytest.mark.filterwarnings("ignore:.*converting a masked element")
def test_a_screening_keeps_the_mask(table):
    [found] = [row.analysis for row in am.screen(table, rng=0) if row.column != "shorter"]
    assert found == am.find_modes(np.ma.masked_equal(X, -999), rng=0)
    assert (found.n, found.n_missing, found.n_modes) == (300, 60, 1)


def test_tables_that_only_pandas_made_sense_of(faithful):
    expected = am.screen(faithful, rng=0).to_dict()
    assert am.screen(faithful.to_dict(), rng=0).to_dict() == expected
    odd = {**faithful, "lists": [[1, 2]] * 272, "title": "geyser"}
    assert am.screen(odd, rng=0).to_dict() == expected


@pytest.mark.parametrize("holder", HOLDERS)
def test_long_ids_stay_apart(holder):
    ids = HOLDERS[holder](IDS)
    assert am.analyze_runs(ids, nan_policy="omit").counts == {2**60: 20, 2**60 + 1: 20}
    rows = am.screen({"id": ids, "x": X[:41]}, by="id", n_resamples=19)
    assert {row.group for row in rows} == {2**60, 2**60 + 1, "(missing)"}


def test_long_ids_in_a_file_stay_apart(command):
    content = "".join(f"{item or ''},1\n" for item in ["id", *IDS]).replace("id,1", "id,x").encode()
    arguments = "runs", "-", "-c", "id", "--skip-missing", "--symbol", 2**60 + 1, "--json"
    [result] = command(*arguments, stdin=content).results
    assert result["counts"] == {str(2**60): 20, str(2**60 + 1): 20}
    assert result["tests"]["longest_run"]["start"] == 21
    assert "precision is lost" in command("modes", "-", "-c", "id", stdin=content).error


@pytest.mark.parametrize("holder", HOLDERS)
@pytest.mark.parametrize("stray", [None, 7])
def test_integers_that_floats_would_blur_are_refused(holder, stray):
    items = [1_700_000_000_000_000_000 + int(300 * value) for value in X[:300]]
    with pytest.raises(am.InputError, match="precision is lost"):
        am.find_modes(HOLDERS[holder]([*items, None, stray]))


PARIS = pd.date_range("2024-10-26 12:00", periods=200, freq="10min", tz="Europe/Paris")


@pytest.mark.parametrize(
    "holder",
    [
        pd.Series,
        list,
        pl.Series,
        pa.array,
        lambda times: pd.Series(times).convert_dtypes(dtype_backend="pyarrow"),
        lambda times: [t.astimezone(timezone(t.utcoffset())) for t in times.to_pydatetime()],
    ],
)
def test_zoned_times_keep_their_clock_across_its_change(holder):
    assert spike_at(holder(PARIS)) == datetime(2024, 10, 27, 3, 40)


@pytest.mark.parametrize("holder", [np.array, np.ma.masked_array, pd.Series, pl.Series, list])
@pytest.mark.parametrize("start", [np.datetime64("2024-01-01", "ns"), np.timedelta64(1, "s")])
def test_nanoseconds_are_kept(holder, start):
    times = start + np.arange(200).astype("m8[ns]")
    assert spike_at(holder(times)).to_numpy() == times[100]
    assert spike_at(list(pd.Series(times))).to_numpy() == times[100]


def test_masked_times():
    days = np.datetime64("2024-01-01", "ns") + np.arange(200).astype("m8[D]")
    assert spike_at(np.ma.masked_array(days)) == datetime(2024, 1, 1) + timedelta(100)
    masked = np.ma.masked_array(days, np.arange(200) == 7)
    with pytest.raises(am.InputError, match="x is missing or infinite at position 7"):
        spike_at(masked)
    counts = am.analyze_runs(masked[[0, 0, 7, 1]], nan_policy="omit").counts
    assert counts == {datetime(2024, 1, 1): 2, datetime(2024, 1, 2): 1}


def test_groups_of_zoned_times():
    table = pl.DataFrame({"when": PARIS[:2].repeat(20), "x": X[:40]})
    assert {row.group for row in am.screen(table, by="when", n_resamples=19)} == set(PARIS[:2])
