"""Which columns and cells of a file the command tests, and what it says of the others."""

import io

import numpy as np
import pandas as pd
import pytest

RNG = np.random.default_rng(0)
X = RNG.normal(47, 5, 200).round(1)


def saved(frame, ending):
    stream = io.BytesIO()
    if ending == "jsonl":
        frame.to_json(stream, orient="records", lines=True)
    elif ending == "npy":
        np.save(stream, frame["x"].to_numpy(np.float32))
    elif ending == "eu":
        frame.to_csv(stream, index=False, sep=";", decimal=",", float_format="%.2f")
    else:
        {"csv": frame.to_csv, "xlsx": frame.to_excel, "parquet": frame.to_parquet}[ending](
            stream, index=False
        )
    return stream.getvalue()


@pytest.fixture
def modes(command):
    def run(content, *flags):
        content = saved(pd.DataFrame(content), "csv") if isinstance(content, dict) else content
        return command("modes", "-", "--no-spacing", "--json", *flags, stdin=content)

    return run


@pytest.mark.parametrize("ending", ["csv", "eu", "xlsx", "jsonl", "parquet", "npy"])
@pytest.mark.parametrize("code", [-999, -99.99, 9999])
def test_a_code_for_missing_is_suspected_and_can_be_declared(ending, code, modes):
    content = saved(pd.DataFrame({"site": "a", "x": [code] * 20 + [*X]}), ending)
    assert f"add --missing {code}." in modes(content).err
    done = modes(content, "--missing", code)
    assert [(found["n"], found["n_missing"]) for found in done.results] == [(200, 20)]
    assert "--missing" not in done.err


@pytest.mark.parametrize("ending", ["csv", "xlsx", "jsonl"])
def test_a_code_among_text_and_in_other_spellings(ending, modes):
    content = saved(pd.DataFrame({"x": ["ND", -999, "-999.00", " -999", "-9.99e2", *X]}), ending)
    (found,) = modes(content, "--missing", "-999", "--missing", "ND").results
    assert (found["n"], found["n_missing"]) == (200, 5)


@pytest.mark.parametrize("values", [np.r_[X * 17, 999], np.r_[X.round() + 38, 99].clip(max=99)])
def test_nines_among_their_like_are_no_code(values, modes):
    assert "--missing" not in modes({"x": values}).err


def test_durations_are_tested_unasked(modes):
    done = modes({"x": X, "time": [f"8:{value:04.1f}" for value in X - 10]})
    assert [found["column"] for found in done.results] == ["x", "time"]
    assert "'time' was read in seconds" in done.err


def test_a_column_that_is_mostly_a_word_is_not_dropped_in_silence(modes):
    table = {"x": X, "lead": ["ND"] * 140 + [*X[:60]]}
    done = modes(table)
    assert "'lead'" in done.err + done.out
    assert "--missing 'ND'" in done.err + done.out
    assert {found["n"] for found in modes(table, "--missing", "ND").results} == {200, 60}


def test_identifiers_are_no_findings(modes):
    two = RNG.choice([10_000, 90_000], 200) + RNG.integers(999, size=200)
    table = {"x": X, "CustomerID": two, "postcode": two, "nth": RNG.permutation(200) + 1000}
    done = modes(table | {"area": [f"0{v // 10}" for v in two], "paid": two})
    assert {found["column"] for found in done.results} == {"x", "paid"}
    assert "'CustomerID', 'postcode', 'nth' and 'area' (taken for identifiers)" in done.err
    assert modes(table, "-c", "postcode").results[0]["n_modes"] == 2


def test_a_table_of_counts_gets_a_hint(modes):
    value, count = np.unique(X.round(), return_counts=True)
    assert "use -c value --counts count." in modes({"value": value, "count": count}).err
    assert "--counts" not in modes({"value": X, "count": np.arange(200) % 7}).err
