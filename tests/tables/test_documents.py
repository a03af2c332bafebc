"""JSON with the numbers inside, and tables in archives."""

import bz2
import gzip
import io
import json
import lzma
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pytest

import antimode as am
from antimode.tables import sources
from antimode.tables.columns.numeric import numbers_of

RNG = np.random.default_rng(0)
A, B = (RNG.normal(mean, 3, 40).round(2).tolist() for mean in (20, 50))
FRAME = pd.DataFrame({"a": A, "b": B})
CSV = FRAME.to_csv(index=False).encode()
RECORDS = FRAME.to_dict("records")
INDEXES = {
    "numbered": FRAME.index,
    "shuffled": RNG.permutation(400)[:40],
    "named": [f"site {i}" for i in range(40)],
    "dated": pd.date_range("2024-01-01", periods=40),
}


def values(table, name):
    numbers = numbers_of(table, table.find(name))
    return numbers[~np.isnan(numbers)].tolist()


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def npz(*unnamed, **arrays):
    stream = io.BytesIO()
    np.savez_compressed(stream, *unnamed, **arrays)
    return stream.getvalue()


def hyperfine(name, times):
    return {"command": name, "mean": 1.5, "times": times, "exit_codes": [0] * len(times)}


def jmh(name, key, data, **rest):
    metric = {"score": 2.5, "scoreConfidence": [2, 3], "scoreUnit": "ms/op", key: data}
    return {"benchmark": name, "mode": "avgt", "forks": 2, "primaryMetric": metric, **rest}


def pytest_benchmark(name, data):
    return {"group": None, "name": name, "params": None, "stats": {"rounds": 40, "data": data}}


HOLD_A_AND_B = {
    "hyperfine": {"results": [hyperfine("a", A), hyperfine("b", B)]},
    "JMH": [jmh(name, "rawData", [x[:20], x[20:]]) for name, x in (("a", A), ("b", B))],
    "JMH's histograms": [
        jmh(name, "rawDataHistogram", [[[[v, 1] for v in x]]]) for name, x in (("a", A), ("b", B))
    ],
    "pytest-benchmark": {
        "machine_info": {"cpu": {"flags": ["sse"] * 90, "hz_actual": [3e9, 0]}},
        "benchmarks": [pytest_benchmark("a", A), pytest_benchmark("b", B)],
    },
    "records under a key": {"count": 40, "data": RECORDS, "errors": []},
    "records further down": {"meta": {"tags": ["x"]}, "response": {"result": {"rows": RECORDS}}},
    "a wrapped document": [{"status": "ok", "data": RECORDS}],
    "lists beside details": {"title": "Run 5", "a": A, "b": B},
    "records after a null": [None, *RECORDS],
    "rows below their names": [["a", "b"], *FRAME.to_numpy().tolist()],
    "rows of text": {"values": [["a", "b"], *FRAME.astype(str).to_numpy().tolist()]},
}


@pytest.mark.parametrize("kind", HOLD_A_AND_B)
@pytest.mark.parametrize("indent", [None, 2])
def test_json_with_the_table_inside(kind, indent, read):
    table = read(json.dumps(HOLD_A_AND_B[kind], indent=indent))
    assert (values(table, "a"), values(table, "b")) == (A, B)


@pytest.mark.parametrize("orient", ["columns", "index", "records", "split", "table", "values"])
@pytest.mark.parametrize("index", INDEXES)
def test_each_orientation_of_pandas(orient, index, read):
    table = read(FRAME.set_axis(INDEXES[index]).to_json(orient=orient, date_format="iso"))
    assert values(table, "2" if orient == "values" else "b") == B


@pytest.mark.parametrize("orient", ["index", "records", "split", "table"])
@pytest.mark.parametrize("index", INDEXES)
def test_a_series_of_pandas(orient, index, read, command):
    content = FRAME["b"].set_axis(INDEXES[index]).to_json(orient=orient, date_format="iso")
    (found,) = command("modes", "-", "--no-spacing", "--json", stdin=content.encode()).results
    assert found["modes"][0]["low"] == min(B)


@pytest.mark.parametrize(
    ("document", "name"),
    [
        ([None, None, *A], "1"),
        ({"data": [None, *A]}, "data"),
        ({"data": [None] * 3000 + A}, "data"),
        ([{"id": i, "time": {"wall": a}} for i, a in enumerate(A)], "time.wall"),
        ({"results": [hyperfine("a", A), hyperfine("b", B[:15])]}, "a"),
        ([jmh("m", "rawData", [x], params={"n": n}) for n, x in enumerate((B, A))], "m (n=1)"),
    ],
)
def test_one_column_of_json(document, name, read):
    assert values(read(json.dumps(document)), name) == A


def test_a_histogram_repeats_its_values(read):
    document = [jmh("a", "rawDataHistogram", [[[[1.5, 2], [2.5, 1]], [[1.5, 1]]]])]
    assert values(read(json.dumps(document)), "a") == [1.5, 1.5, 2.5, 1.5]


def test_the_guesses_about_json_are_said_and_have_flags(read):
    two = json.dumps({"before": RECORDS[:20], "after": RECORDS})
    assert read(two).notes == ["Path 'after' was read; --sheet picks another: 'before'."]
    assert values(read(two, sheet="before"), "a") == A[:20]
    keyed = FRAME.set_axis(INDEXES["named"]).to_json()
    assert "--orient" in read(keyed).notes[0]
    assert values(read(keyed, orient="index"), "site 3") == [A[3], B[3]]


@pytest.mark.parametrize(
    "content",
    [
        zipped({"t.csv": CSV}),
        zipped({"run/t.csv": CSV, "__MACOSX/run/._t.csv": "x", "README.txt": "Hello"}),
        zipped({"t.csv.gz": gzip.compress(CSV)}),
        zipped({"t.json": json.dumps(RECORDS)}),
        bz2.compress(CSV),
        lzma.compress(CSV),
        npz(a=A, b=B, rate=5, image=np.zeros((2, 2, 2))),
        npz(a=A[:9], b=B, objects=np.array([{}])),
        npz(FRAME.to_records(index=False)),
    ],
    ids=range(9),
)
def test_a_table_in_an_archive(content, read):
    assert values(read(content), "b") == B


@pytest.mark.parametrize("lines", [False, True])
def test_comments_above_json(lines, read):
    content = pd.DataFrame({"b": B}).to_json(orient="records", lines=lines)
    table = read("// exported, 2024\n# by a script\n" + content)
    assert values(table, "b") == B
    assert "comments" in table.notes[0]


def test_an_archive_of_several_tables_asks_which(read):
    content = zipped({"one.csv": "b\n1\n2\n", "two.csv": CSV})
    with pytest.raises(am.InputError, match=r"'one.csv' and 'two.csv'.*--sheet"):
        read(content)
    assert values(read(content, sheet="two.csv"), "b") == B


@pytest.mark.parametrize(
    "pack",
    [gzip.compress, bz2.compress, lzma.compress, lambda x: zipped({"t": x}), lambda x: npz([x])],
)
def test_an_archive_past_the_limit(pack, read, monkeypatch):
    monkeypatch.setattr(sources, "MOST_BYTES", 10_000)
    with pytest.raises(am.InputError, match="limit of 10,000 unpacked bytes"):
        read(pack(b"1.5\n" * 5000))


def test_an_archive_past_the_limit_is_not_kept_in_memory(read, monkeypatch):
    monkeypatch.setattr(sources, "MOST_BYTES", 2**26)
    content = gzip.compress(b"1.5\n" * 2**18) * 100
    tracemalloc.start()
    with pytest.raises(am.InputError, match="unpacked bytes"):
        read(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**24


def test_a_line_past_the_limit(read, monkeypatch):
    monkeypatch.setattr(sources, "MOST_LINE_BYTES", 100)
    assert values(read(CSV), "b") == B
    with pytest.raises(am.InputError, match="limit of 100 bytes in a line"):
        read(CSV + b"1," * 60 + b"\n")
