"""Several series in one command, `--sort`, `--table`, and `signal` on one screen."""

import io
import json
from functools import partial

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.stats import norm

import antimode as am

T = np.arange(300) / 10
E = np.random.default_rng(0).normal(size=(3, 300))
WIDE = pd.DataFrame(
    {"t": T, "a": E[0] + 100 * norm.pdf(T, 8, 0.4), "b": E[1] + 300 * norm.pdf(T, 20, 0.4)}
).assign(blank=E[2])
LONG = WIDE.melt("t", var_name="well")
FORMULA = "=1+1"


def csv(frame):
    return frame.to_csv(index=False).encode()


def printed(done):
    assert done.code == 0, done.err
    return pd.read_csv(io.StringIO(done.out))


@pytest.mark.parametrize("verb", ["signal", "runs"])
def test_every_column_that_is_named_is_tested(verb, command):
    results = command(verb, "-", "-c", "a", "-c", "b", "-c", "A", "--json", stdin=csv(WIDE)).results
    assert sorted(result["column"] for result in results) == ["a", "b"]
    for result in results:
        [alone] = command(verb, "-", "-c", result["column"], "--json", stdin=csv(WIDE)).results
        assert alone == result | {"qvalue": None} and result["qvalue"] >= result["overall_pvalue"]


@pytest.mark.parametrize("verb", ["signal", "runs"])
def test_with_no_column_all_but_the_places_are_tested(verb, command):
    table = WIDE.assign(id=np.arange(300), day=pd.date_range("2025-01-01", periods=300))
    done = command(verb, "-", "--json", stdin=csv(table))
    assert sorted(result["column"] for result in done.results) == ["a", "b", "blank"]
    assert "Not tested: 't'" in done.err and "--x t " in done.err
    [alone] = command(verb, "-", "--json", stdin=csv(WIDE[["t", "a"]])).results
    assert (alone["column"], alone["qvalue"]) == ("a", None)


def test_wide_long_and_shuffled_files_give_one_table(command):
    line = "signal", "-", "--x", "t", "--table", "-"
    wide = printed(command(*line, stdin=csv(WIDE)))
    assert wide["column"].tolist() == ["a", "b"]
    assert wide[["centre", "area"]].to_numpy() == pytest.approx(
        np.array([[8, 100], [20, 300]]), rel=0.02
    )
    shuffled = csv(LONG.sample(frac=1, random_state=0))
    assert "add --sort" in command(*line, "--by", "well", stdin=shuffled).error
    for file, flags in [(csv(LONG), ()), (shuffled, ("--sort",))]:
        long = printed(command(*line, "--by", "well", *flags, stdin=file))
        long = long.sort_values("group", ignore_index=True)
        assert long["group"].tolist() == ["a", "b"] and long.iloc[:, 2:].equals(wide.iloc[:, 2:])


def test_a_log_is_sorted_by_its_dates_and_errors_name_the_files_rows(command):
    log = pd.DataFrame({"day": pd.date_range("2025-01-01", periods=60), "ok": [0] * 20 + [1] * 40})
    log = log.sample(frac=1, random_state=0, ignore_index=True)
    line = "runs", "-", "--x", "day", "--sort", "--table", "-"
    streak = printed(command(*line, stdin=csv(log))).iloc[0]
    assert (streak["symbol"], streak["low"][:10], streak["high"][:10]) == (
        0, "2025-01-01", "2025-01-20",
    )  # fmt: skip
    log["ok"] = log["ok"].mask(log.index == 7)
    assert "row 9 of 'ok' is missing" in command(*line, stdin=csv(log)).error


@pytest.mark.parametrize("flags", [(), ("--sort",)])
@pytest.mark.parametrize(
    ("column", "cell", "reason"),
    [
        ("value", "OVRFLW", "row 312 of 'value' holds 'OVRFLW'"),
        ("value", "", "row 312 of 'value' is missing"),
        ("t", "", "row 312 of 't' is missing"),
    ],
)
def test_a_bad_cell_fails_only_its_own_group(column, cell, reason, flags, command):
    table = LONG.astype(object)
    table.loc[310, column] = cell
    line = "signal", "-", "--x", "t", "--by", "well", "--json", *flags
    found, blank, failed = command(*line, stdin=csv(table)).results
    assert [own["group"] for own in (found, blank, failed)] == ["a", "blank", "b"]
    assert reason in failed["error"] and found["qvalue"] < 0.001 and blank["error"] is None


def test_columns_may_end_early(command):
    ragged = WIDE.assign(a=WIDE["a"][:200])
    results = command("signal", "-", "--x", "t", "--json", stdin=csv(ragged)).results
    assert {result["column"]: result["n"] for result in results} == {
        "a": 200, "b": 300, "blank": 300,
    }  # fmt: skip


@pytest.mark.parametrize("ending", ["csv", "tsv", "txt", "xlsx", "jsonl", "parquet"])
def test_each_format_keeps_numbers_as_numbers_and_text_as_text(ending, command, tmp_path):
    table = LONG.assign(t=LONG["t"] - 50).replace({"well": {"a": FORMULA, "b": "007"}})
    line = "signal", "-", "--x", "t", "--by", "well", "--table", f"out.{ending}"
    assert "2 of 3 series" in command(*line, stdin=csv(table)).text
    path, as_text = tmp_path / f"out.{ending}", {"dtype": {"group": str}}
    saved = {
        "xlsx": lambda: pd.read_excel(path, engine="openpyxl", **as_text),
        "jsonl": lambda: pd.read_json(path, lines=True, **as_text),
        "parquet": lambda: pd.read_parquet(path),
        "tsv": lambda: pd.read_csv(path, sep="\t", **as_text),
    }.get(ending, lambda: pd.read_csv(path, **as_text))()
    marked = "'" * (ending in ("csv", "tsv", "txt")) + FORMULA
    assert saved["group"].tolist() == [marked, "007"]
    assert saved["centre"].tolist() == pytest.approx([-42, -30], abs=0.02)
    if ending == "xlsx":
        assert openpyxl.load_workbook(path).active["B2"].data_type == "s"


@pytest.mark.parametrize("ending", ["csv", "xlsx", "jsonl", "parquet"])
def test_dates_stay_dates_and_durations_are_seconds(ending, command, tmp_path):
    assert command("signal", "--example", "server", "--table", f"out.{ending}").code == 0
    read = {
        "csv": pd.read_csv,
        "xlsx": partial(pd.read_excel, engine="openpyxl"),
        "parquet": pd.read_parquet,
        "jsonl": partial(pd.read_json, lines=True),
    }
    saved = read[ending](tmp_path / f"out.{ending}")
    assert saved["kind"].tolist() == ["peak", "shift"] and 6 < saved["width"][0] / 3600 < 8
    assert pd.Timestamp(saved["location"][1]) == pd.Timestamp("2025-03-15 09:00")


def test_the_table_of_modes_agrees_with_the_labels(command, tmp_path):
    done = command("modes", "--example", "faithful", "--table", "-", "--labels", "out.csv")
    labels = pd.read_csv(tmp_path / "out.csv")
    assert "2 of 2 columns" in done.err and len(printed(done)) == 4
    for mode in printed(done).itertuples():
        own = labels[mode.column][labels[f"{mode.column}_mode"] == mode.mode]
        assert (mode.count, mode.median) == (len(own), own.median())
        assert mode.cut_below < own.min() if mode.mode else own.max() < mode.cut_above
    split = command(
        "modes", "--example", "faithful", "-c", "waiting", "--groups", 3, "--table", "-"
    )
    assert printed(split)["mode"].tolist() == [0, 1, 2]


def test_several_keys_get_columns_of_their_own(command):
    table = csv(LONG.assign(kind="x"))
    line = "signal", "-", "--x", "t", "--by", "well", "--by", "kind", "--table", "-"
    first = printed(command(*line, stdin=table)).iloc[0]
    assert first[["group", "well", "kind_", "kind"]].tolist() == ["a, x", "a", "x", "peak"]


@pytest.mark.parametrize("verb", ["modes", "signal", "runs"])
def test_a_table_is_refused_where_it_would_do_harm(verb, command, tmp_path):
    WIDE.to_csv(tmp_path / "in.csv")
    assert "overwrite the input" in command(verb, "in.csv", "--table", "in.csv").error
    assert "unknown ending" in command(verb, "in.csv", "--table", "out.doc").error
    assert "both print" in command(verb, "in.csv", "--table", "-", "--json").error


def test_signal_fits_one_screen_and_keeps_the_papers_tests_for_details(command):
    x = np.arange(2000)
    rng = np.random.default_rng(0)
    centres = np.cumsum(rng.integers(25, 70, 20))
    peaks = sum(rng.uniform(60, 140) * np.exp(-((x - c) ** 2) / 18) for c in centres)
    y = rng.normal(peaks + 30 * (x > 1300))
    y[1700:1850] = 30
    file = csv(pd.DataFrame({"y": y}))
    done = command("signal", "-", stdin=file)
    assert len(done.out.splitlines()) <= 24 and max(map(len, done.out.splitlines())) <= 80
    assert all(word in done.text for word in ("█", "^", "Shifts", "Flats", "more are significant"))
    assert "bootstrap" not in done.text
    assert "bootstrap" in command("signal", "-", "--details", stdin=file).text
    found = am.analyze_signal(y, rng=0)
    assert len(printed(command("signal", "-", "--table", "-", stdin=file))) == sum(
        found._counts.values()
    )


@pytest.mark.parametrize("name", ["signal", "runs"])
@pytest.mark.parametrize(
    ("columns", "recorded"),
    [([], None), (["waiting"], "waiting"), (["waiting", "eruptions"], ["waiting", "eruptions"])],
)
def test_the_settings_give_one_column_as_format_1_does(command, name, columns, recorded):
    flags = [word for column in columns for word in ("-c", column)]
    document = json.loads(command(name, "--example", "faithful", *flags, "--json").out)
    assert document["settings"]["column"] == recorded


def test_a_column_of_dates_is_offered_as_the_axis_and_areas_then_count_seconds(command):
    file = csv(WIDE.assign(t=pd.date_range("2025-01-01", periods=300, freq="min")))
    assert "--x t gives dates" in command("signal", "-", stdin=file).err
    done = command("signal", "-", "--x", "t", stdin=file)
    assert "area (× s)" in done.text and "gives dates" not in done.err
