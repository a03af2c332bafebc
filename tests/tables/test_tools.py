"""What monitoring and benchmark tools write, and logs."""

import json

import numpy as np
import prometheus_client
import pyperf
import pytest
from prometheus_client.openmetrics import exposition

import antimode as am
from antimode.tables.formats import logs, prometheus

RNG = np.random.default_rng(0)
EDGES = np.arange(1, 21) / 20
ONE, TWO = RNG.normal(0.5, 0.1, 500), RNG.normal(np.tile([0.25, 0.75], 400), 0.06)
A, B = (RNG.normal(mean, 0.03, 30).round(4).tolist() for mean in (2, 5))


def scrape(write=prometheus_client.generate_latest, *, more=True):
    registry = prometheus_client.CollectorRegistry()
    kept = {"registry": registry, "buckets": EDGES.tolist()}
    histogram = prometheus_client.Histogram("wait", "Seconds.", ["path", "code"], **kept)
    for path, values in (("/a", ONE), ('/b, "x" # {y}', TWO))[: 1 + more]:
        for value in values:
            histogram.labels(path, "200").observe(value, {"trace": "7"})
    if more:
        prometheus_client.Summary("size", "Bytes.", registry=registry).observe(5)
        gauge = prometheus_client.Gauge("load", "Of each host.", ["host"], registry=registry)
        for host, value in enumerate(A):
            gauge.labels(host).set(value)
        other = prometheus_client.Histogram("pause", "Seconds.", **kept)
        for value in ONE[:100]:
            other.observe(value)
    return write(registry)


@pytest.mark.parametrize("write", [prometheus_client.generate_latest, exposition.generate_latest])
def test_each_histogram_and_set_of_labels_is_a_sample(write, command, frame):
    found = frame(content := scrape(write))
    own = found[found["path"] == "/a"]
    assert own["le"].tolist() == [*EDGES, np.inf]
    assert own["count"].tolist() == [(edge >= ONE).sum() for edge in own["le"]]
    assert [found.attrs[role] for role in ("edges", "counts", "groups")] == [
        "le",
        "count",
        ["series"],
    ]
    rows = command("modes", "-", "--json", stdin=content).results
    expected = {
        'wait{code="200",path="/a"}': (500, 1),
        'wait{code="200",path="/b, "x" # {y}"}': (800, 2),
        "pause": (100, 1),
    }
    assert {row["group"]: (row["n"], row["n_modes"]) for row in rows} == expected
    screened = am.screen(found, rng=0)
    assert {row.group: (row.analysis.n, row.analysis.n_modes) for row in screened} == expected


def test_a_label_pools_the_histograms_of_one_metric_only(command):
    rows = command("modes", "-", "--by", "code", "--json", stdin=scrape()).results
    assert {row["group"][0]: row["n"] for row in rows} == {"wait": 1300, "pause": 100}


def test_a_lone_histogram_and_its_saved_cuts(command, tmp_path):
    done = command("modes", "-", "--sheet", "wait", "--json", stdin=scrape())
    (tmp_path / "cuts.json").write_text(done.out)
    again = command(
        "modes", "-", "--cuts", "cuts.json", "--sheet", "wait", "--json", stdin=scrape()
    )
    assert sorted(row["n"] for row in again.results) == [500, 800]
    (lone,) = command("modes", "-", "--json", stdin=scrape(more=False)).results
    assert (lone["n"], lone["group"]) == (500, None)


def test_other_metrics(command, frame):
    assert frame(scrape(), sheet="load")["load"].tolist() == A
    with pytest.raises(am.InputError, match="no histogram"):
        frame('# TYPE s summary\ns{quantile="0.5"} 1\ns{quantile="0.9"} 2\ns_sum 9\ns_count 5\n')
    assert "no order" in command("signal", "-", stdin=scrape(more=False)).error


def test_a_scrape_that_is_cut_off_oversized_or_saved_again(
    cut_off, saved_again, frame, monkeypatch
):
    cut_off(scrape(more=False), "Prometheus text")
    saved_again(scrape(more=False).decode())
    saved_again(scrape(exposition.generate_latest, more=False).decode())
    monkeypatch.setattr(prometheus, "MOST_LINES", 50)
    with pytest.raises(am.InputError, match="limit of 50 lines of Prometheus text"):
        frame(scrape())


def by_pyperf(path, **samples):
    def benchmark(name, values):
        about = {"name": name, "loops": 8}
        runs = [pyperf.Run([], [(1, 90.0), (8, 9.0)], about, collect_metadata=False)]
        for at in range(0, len(values), 3):
            own = about | {"duration": 1.0 + at, "cpu_temp": f"{at} C"}
            runs.append(pyperf.Run(values[at : at + 3], [(8, 70.0)], own, collect_metadata=False))
        return pyperf.Benchmark(runs)

    pyperf.BenchmarkSuite([benchmark(*item) for item in samples.items()]).dump(str(path))
    return path.read_text()


def columns(found):
    return {name: cells.dropna().tolist() for name, cells in found.items()}


@pytest.mark.parametrize("samples", [{"a": A}, {"a": A, "b": B[:21]}])
def test_pyperf_without_warm_ups_and_metadata(samples, frame, tmp_path):
    content = by_pyperf(tmp_path / "result.json", **samples)
    assert columns(frame(content)) == samples
    assert frame(content, time_unit="ms")["a"].tolist() == pytest.approx(1000 * np.array(A))


def google(name, times, unit):
    """As its reporter writes repetitions, and then their aggregates."""
    about = {"run_name": name, "repetitions": len(times), "threads": 1, "time_unit": unit}
    runs = [
        {
            "name": name,
            "run_type": "iteration",
            "iterations": 345,
            "real_time": t,
            "cpu_time": t / 2,
        }
        for t in times
    ]
    for word in ("mean", "median", "stddev", "cv"):
        runs.append({"name": f"{name}_{word}", "run_type": "aggregate", "real_time": 0.5})
    return [own | about for own in runs]


FAILED = {"name": "c", "run_type": "iteration", "error_occurred": True, "time_unit": "ns"}
RECORDS = [*google("a", [1000 * t for t in A], "us"), *google("b", B, "ms"), FAILED]


def document(records):
    return json.dumps(
        {"context": {"caches": [{"size": 32768}], "load_avg": [1, 2]}, "benchmarks": records},
        indent=1,
    )


def as_csv(records):
    keys = ["name", "iterations", "real_time", "cpu_time", "time_unit", "error_occurred"]
    rows = [keys, *([str(own.get(key, "")) for key in keys] for own in records)]
    return "Run on (2 X 2400 MHz CPU s)\n" + "".join(",".join(row) + "\n" for row in rows)


def as_printed(records):
    form = "{name:20} {real_time:10.6g} {time_unit} {cpu_time:10.6g} {time_unit} {0:9} k=3\n"
    lines = "".join(
        form.format(345, **{"cpu_time": 1} | own) for own in records if "real_time" in own
    )
    return f"{'-' * 60}\nBenchmark      Time     CPU   Iterations UserCounters...\n{lines}"


@pytest.mark.parametrize("write", [document, as_csv, as_printed])
def test_google_benchmark_in_one_unit(write, frame):
    found = frame(write(RECORDS), time_unit="ms")
    assert columns(found) == {"a": pytest.approx(A), "b": B}
    assert frame(write(RECORDS))["b"].tolist() == pytest.approx(np.array(B) / 1000)
    assert columns(frame(write(google("b", B, "ms")))) == {"b": B}
    assert frame(write(google("b", B, "ms")), sheet="cpu_time")["b"].tolist() == [t / 2 for t in B]


@pytest.mark.parametrize("flags", [["-c", "real_time", "--by", "name"], ["-c", "real_time"]])
def test_google_benchmarks_fields_can_still_be_named(flags, command):
    rows = command("modes", "-", *flags, "--json", stdin=document(RECORDS).encode()).results
    lows = {row["group"]: row["modes"][0]["low"] for row in rows}
    assert lows == pytest.approx({"a": min(A) / 1000, "b": min(B) / 1000})


STATS = [
    {"name": f"t{i}", "params": {"n": i}, "stats": {"rounds": 9, "mean": t}}
    for i, t in enumerate(A)
]


@pytest.mark.parametrize(
    ("records", "message"),
    [
        (google("a", [], "ns"), "only aggregates"),
        ([*google("a", [1.5], "ns"), *google("b", [2], "ns")], "--benchmark_repetitions"),
        (google("a", A, "weeks"), "known time_unit"),
        (STATS, "no timings of 't0'.*--benchmark-save-data"),
    ],
)
def test_benchmarks_without_timings(records, message, frame):
    with pytest.raises(am.InputError, match=message):
        frame(document(records))


def test_times_as_text_are_converted_too(frame):
    records = [own | {"real_time": str(own.get("real_time"))} for own in RECORDS]
    assert frame(document(records), time_unit="ms")["a"].tolist() == pytest.approx(A)


def test_statistics_of_benchmarks_can_still_be_named(command):
    done = command("modes", "-", "-c", "stats.mean", "--json", stdin=document(STATS).encode())
    assert done.results[0]["modes"][0]["low"] == min(A)


def test_benchmarks_that_are_cut_off_or_saved_again(cut_off, saved_again, tmp_path):
    for content in (by_pyperf(tmp_path / "result.json", a=A), document(RECORDS) + "\n"):
        cut_off(content.encode(), "JSON is cut short")
        saved_again(content)
    saved_again(as_csv(RECORDS[:30]), unless=("twice", "sorted"))


GO = "goos: linux\npkg: example\n" + "".join(
    f"{name:22}\t{3000 + i:8}\t{time:10} ns/op\t{more}{i % 3:8} B/op\n"
    for name, times, more in (("BenchmarkSort/n=10-2", A, ""), ("BenchmarkItoa-2", B, "9.5 MB/s\t"))
    for i, time in enumerate(times)
)


def test_go_benchmarks(frame, command):
    content = f"{GO}PASS\nok  \texample\t2.757s\n"
    assert columns(frame(content)) == {"BenchmarkSort/n=10-2": A, "BenchmarkItoa-2": B}
    assert columns(frame(content, sheet="MB/s")) == {"BenchmarkItoa-2": [9.5] * 30}
    assert frame(GO, time_unit="us").iloc[:, 0].tolist() == pytest.approx(np.array(A) / 1000)
    (pooled,) = command("modes", "-", "-c", 3, "--json", stdin=GO.encode()).results
    assert (pooled["n"], pooled["n_modes"]) == (60, 2)


def test_a_go_benchmark_with_a_no_break_space_in_its_name(frame):
    assert columns(frame(GO.replace("Itoa", "It\xa0oa")))["BenchmarkIt\xa0oa-2"] == B


def test_go_benchmarks_that_are_cut_off_run_once_or_saved_again(frame, saved_again):
    for size in (-1, -9, -30):
        with pytest.raises(am.InputError, match=r"Go benchmark result is cut short.*line 62"):
            frame(GO[:size])
    with pytest.raises(am.InputError, match="-count 30"):
        frame("".join(GO.splitlines(keepends=True)[31:33]))
    saved_again(GO, unless=("twice", "sorted"))


ITERATIONS = [1000 * step for step in range(1, 31)]
TOTALS = [count * time for count, time in zip(ITERATIONS, A, strict=True)]
MESSAGE = {"id": "time", "iteration_count": ITERATIONS, "measured_values": TOTALS, "unit": "ns"}
CRITERION = {
    "sample.json": json.dumps({"sampling_mode": "Linear", "iters": ITERATIONS, "times": TOTALS})
    + "\n",
    "messages": json.dumps({"reason": "benchmark-complete"} | MESSAGE)
    + '\n{"reason": "group-complete"}\n',
    "raw.csv": "group,function,value,throughput_num,throughput_type,sample_measured_value,unit,"
    "iteration_count\n" + "".join(map("time,,,,,{},ns,{}\n".format, TOTALS, ITERATIONS)),
    "from a spreadsheet": "Iteration Count;Sample Measured Value\n"
    + "".join(map("{:,};{:,.1f}\n".format, ITERATIONS, TOTALS)).translate({44: ".", 46: ","}),
    "older raw.csv": "group,function,value,sample_time_nanos,iteration_count\n"
    + "".join(map("time,,,{},{}\n".format, TOTALS, ITERATIONS)),
}


@pytest.mark.parametrize("form", CRITERION)
def test_criterions_totals_are_divided_by_their_iterations(form, frame, saved_again):
    assert columns(frame(CRITERION[form])) == {"time": pytest.approx(A)}
    assert frame(CRITERION[form], time_unit="us")["time"][0] == pytest.approx(A[0] / 1000)
    with pytest.raises(am.InputError, match="cut short"):
        frame(CRITERION[form][:-3])
    # A line of JSON that a spreadsheet has cut up and quoted is a table of one or two rows.
    saved_again(CRITERION[form], unless=("twice", "sorted", *["with tabs"] * ("csv" not in form)))


def test_criterions_totals_can_still_be_named(command):
    done = command("modes", "-", "-c", "times", "--json", stdin=CRITERION["sample.json"].encode())
    assert done.results[0]["modes"][0]["low"] == min(TOTALS)


def percentiles(values):
    """Five steps to each halving of what is left, and a last row of three cells."""
    shares = np.cumsum([0, *np.repeat(0.2 * 0.5 ** np.arange(1, 11), 5), 0.5**10])
    values = np.sort(values.round(3))
    edges = values[np.maximum(np.ceil(shares * len(values) - 1e-6).astype(int) - 1, 0)]
    rows = zip(edges, shares, values.searchsorted(edges, "right"), strict=True)
    lines = (
        f"{e:12.3f} {s:2.12f} {n:10}" + f" {1 / max(1 - s, 1e-9):14.2f}" * int(s < 0.9999) + "\n"
        for e, s, n in rows
    )
    return "       Value     Percentile TotalCount 1/(1-Percentile)\n\n" + "".join(lines)


def test_hdrhistograms_percentiles_are_buckets(command, frame, cut_off, saved_again):
    for values, n_modes in ((ONE, 1), (TWO, 2)):
        content = f"Running 30s test\n{percentiles(values)}#[Mean = 0.5, StdDeviation = 0.1]\n"
        found = frame(content)
        below = [(values.round(3) <= edge).sum() for edge in found["Value"]]
        assert found["TotalCount"].tolist() == [0, *below[1:]]
        (result,) = command("modes", "-", "--json", stdin=content.encode()).results
        assert (result["n"], result["n_modes"]) == (len(values), n_modes)
    cut_off(percentiles(ONE).encode(), "HdrHistogram")
    saved_again(percentiles(ONE))
    with pytest.raises(am.InputError, match="2 histograms"):
        frame(percentiles(ONE) + percentiles(TWO))


def test_the_keys_of_bins_are_values(command):
    values, counts = np.unique((40 * TWO).round().astype(int), return_counts=True)
    bins = dict(zip(map(str, values), counts.tolist(), strict=True))
    content = json.dumps(
        {"jobs": [{"jobname": "a", "read": {"iops": 9, "clat_ns": {"N": 800, "bins": bins}}}]}
    ).encode()
    (result,) = command("modes", "-", "--json", stdin=content).results
    assert (result["n"], result["n_modes"], result["modes"][0]["low"]) == (800, 2, values[0])


def test_a_scrape_with_nothing_to_test_names_a_histogram(command):
    content = "".join(
        f'{name}_bucket{{le="{edge}"}} {count}\n'
        for name, count in (("busy", 50), ("idle", 0))
        for edge in (0.1, 0.2, "+Inf")
    )
    assert (
        "no group can be tested. In the group busy"
        in command("modes", "-", stdin=content.encode()).error
    )


@pytest.mark.parametrize("flags", [["runs"], ["signal"], ["modes", "--series"]])
def test_a_histogram_of_jmh_has_no_order(flags, command, frame):
    metric = {"scoreUnit": "ms/op", "rawDataHistogram": [[[[value, 9] for value in sorted(A)]]]}
    content = json.dumps([{"benchmark": "a", "mode": "sample", "primaryMetric": metric}]).encode()
    assert "keeps no order" in command(flags[0], "-", *flags[1:], stdin=content).error
    assert command("modes", "-", "--json", stdin=content).results[0]["n"] == 270
    with pytest.raises(am.InputError, match="keeps no order"):
        am.screen_runs(frame(content))


LOG = "".join(
    f'2024-03-01 10:00:{i:02},250 INFO path=/a?x={i} msg="said \\"hi\\", n=3" took={took} n={i}\n'
    for i, took in enumerate(["850ms", "1.2s", "1m3.5s", "75µs", "0s"] * 6)
)


def test_a_log_of_pairs(frame):
    found = frame(f"starting up\n{LOG}  at line 7\n")
    assert found["took"].tolist() == [0.85, 1.2, 63.5, 75e-6, 0] * 6
    assert found.iloc[2].tolist() == [
        np.datetime64("2024-03-01T10:00:02.250"), "INFO", "/a?x=2", 'said "hi", n=3', 63.5, 2,
    ]  # fmt: skip


@pytest.mark.parametrize("form", ["a={} b=x", "a={}, b=x", "b=x;a={}", "b='x y'\ta={}", "a={}"])
def test_pairs_with_other_separators(form, frame):
    assert frame("".join(form.format(a) + "\n" for a in A))["a"].tolist() == A


def test_a_log_whose_lines_open_with_a_number(frame):
    rows = (f"64 bytes from host: icmp_seq={i} ttl=64 time={a} ms\n" for i, a in enumerate(A))
    assert frame("PING host\n" + "".join(rows))["time"].tolist() == A


def test_pairs_within_a_table_or_above_it_make_no_log(frame):
    for form in ("1,{},k=v\n", "1 {} k=v\n"):
        assert frame("".join(map(form.format, A))).iloc[:, 1].tolist() == A
    settings = "".join(f"key{i}={i}\n" for i in range(40))
    assert frame(settings + "x,y\n" + "".join(f"{a},1\n" for a in A))["x"].tolist() == A


def test_a_log_that_is_cut_off_oversized_or_saved_again(frame, saved_again, monkeypatch):
    for size in (-8, -25):
        with pytest.raises(am.InputError, match=r"log is cut short.*line 30"):
            frame(LOG[:size])
    saved_again(
        "".join(f"a={a} b={b}ms\n" for a, b in zip(A, B, strict=True)), unless=("twice", "sorted")
    )
    monkeypatch.setattr(logs, "MOST_LINES", 20)
    with pytest.raises(am.InputError, match="limit of 20 lines of a log"):
        frame(LOG)


COUNTS = [3, 40, 900, 500, 30, 5, 2, 60, 400, 220, 10, 1]


def bpftrace(name="usecs"):
    def edge(power):
        return f"{2 ** (power - 10)}K" if power > 9 else 2**power

    ranges = ["[1]", *(f"[{edge(power)}, {edge(power + 1)})" for power in range(1, 12))]
    rows = (
        f"{own:20}{n:5} |{'@' * (n // 20):52}|\n" for own, n in zip(ranges, COUNTS, strict=True)
    )
    return f"Attaching 2 probes...\n\n@{name}:\n{''.join(rows)}\n"


def bcc(disk="sda"):
    rows = (
        f"{2**power:10} -> {2 ** (power + 1) - 1:<10} : {n:<8} |{'*' * (n // 30):40}|\n"
        for power, n in enumerate(COUNTS)
    )
    return f"^C\ndisk = {disk}\n     usecs     : count     distribution\n{''.join(rows)}"


@pytest.mark.parametrize("write", [bpftrace, bcc])
def test_a_tracers_ranges_are_buckets(write, command, frame, saved_again):
    assert frame(write()).to_dict("list") == {
        "usecs": [2**power for power in range(13)],
        "count": np.cumsum([0, *COUNTS]).tolist(),
    }
    (result,) = command("modes", "-", "--json", stdin=write().encode()).results
    assert (result["n"], result["n_modes"]) == (sum(COUNTS), 2)
    assert "keeps no order" in command("signal", "-", stdin=write().encode()).error
    saved_again(write())
    with pytest.raises(am.InputError, match="2 histograms"):
        frame(write() + write("other"))
    assert len(frame(write() + write("other"), sheet="other")) == 13
    last = write().rstrip().rpartition("\n")[2]
    for lost in range(1, len(last.strip()) - 1):
        with pytest.raises(am.InputError, match="tracer's histogram is cut short"):
            frame(write().rstrip()[:-lost])


def test_a_tracers_open_and_unprinted_ranges(frame, command):
    content = "@:\n(..., 0)  2 |@  |\n[0, 10)  9 |@@@|\n[30, ...)  4 |@  |\n"
    assert frame(content).to_dict("list") == {
        "value": [0, 10, 30, np.inf],
        "count": [2, 11, 11, 15],
    }
    assert command("modes", "-", "--json", stdin=content.encode()).results[0]["n"] == 15


def k6_csv():
    rows = (f"wait,{at},{A[at]},200\nsent,{at},{B[at]},500\n" for at in range(30))
    return "metric_name,timestamp,metric_value,status\n" + "".join(rows)


def k6_json():
    records = [{"type": "Metric", "data": {"type": "trend"}, "metric": "wait"}] + [
        {"type": "Point", "data": {"value": value, "tags": {"status": "200"}}, "metric": name}
        for pair in zip(A, B, strict=True)
        for name, value in zip(("wait", "sent"), pair, strict=True)
    ]
    return "\n".join(map(json.dumps, records))


def dotnet_csv():
    rows = (
        f"Run;N={size};{stage};{1000 * value * factor};{value * factor}\n"
        for size, values in ((1, A), (2, B))
        for stage, factor in (("Warmup", 9), ("Result", 1))
        for value in values
    )
    names = "Target_Method;Params;Measurement_IterationStage;Measurement_Nanoseconds;"
    return f"{names}Measurement_Value\n{''.join(rows)}"


def dotnet_json(n=3):
    def benchmark(name, values):
        steps = [{"IterationStage": "Warmup", "Nanoseconds": at} for at in range(99)]
        return {"FullName": name, "Statistics": {"OriginalValues": values}, "Measurements": steps}

    failed = {"FullName": "c", "Statistics": None}
    records = [benchmark("a", A), benchmark("b", B), failed][:n]
    return json.dumps({"HostEnvironmentInfo": {"Cores": 8}, "Benchmarks": records}, indent=1) + "\n"


@pytest.mark.parametrize("write", [k6_csv, k6_json, dotnet_csv, dotnet_json])
def test_metrics_and_benchmarks_are_never_pooled(write, command, frame):
    results = command("modes", "-", "--json", stdin=write().encode()).results
    spans = sorted((own["n"], own["modes"][0]["low"], own["modes"][-1]["high"]) for own in results)
    assert spans == [(30, min(values), max(values)) for values in (A, B)]
    assert [row.analysis.n for row in am.screen(frame(write()), rng=0)] == [30, 30]


@pytest.mark.parametrize(
    ("write", "flags", "sizes"),
    [
        (k6_csv, "-c timestamp", [60]),
        (k6_csv, "--by status", [30, 30]),
        (dotnet_csv, "--keep-notes", [60, 60]),
        (dotnet_csv, "-c 5 --by Measurement_IterationStage", [30] * 4),
        (lambda: dotnet_json(1), "-c Nanoseconds", [99]),
    ],
)
def test_their_other_columns_and_rows_can_still_be_named(write, flags, sizes, command):
    results = command("modes", "-", "--json", *flags.split(), stdin=write().encode()).results
    assert [own["n"] for own in results] == sizes


def test_benchmarkdotnet_that_is_cut_off_bare_or_saved_again(frame, cut_off, saved_again):
    cut_off(dotnet_json().encode(), "JSON")
    saved_again(dotnet_json())
    with pytest.raises(am.InputError, match="has no OriginalValues"):
        frame(dotnet_json().replace("OriginalValues", "Other"))


def test_such_tables_are_known_in_any_spelling(frame):
    respelt = dotnet_csv().replace("_", " ").upper()
    assert frame(respelt)["MEASUREMENT VALUE"].tolist() == A + B


def test_google_benchmarks_csv_with_decimal_commas(frame):
    def saved(*times):
        rows = "".join(f"a;9;{time};{time};us\n" for time in times)
        return f"name;iterations;real_time;cpu_time;time_unit\n{rows}"

    assert frame(saved("2,0073", "1,989"))["a"].tolist() == [2.0073, 1.989]
    with pytest.raises(am.InputError, match="decimal mark of the timing '2,007' is in doubt"):
        frame(saved("2,007", "1,989"))
    assert frame(saved("2,007", "1,989"), decimal=",")["a"].tolist() == [2.007, 1.989]


def test_a_logs_footer_needs_no_line_feed(frame):
    replies = "".join(f"64 bytes from here: seq={at} time={A[at]} ms\n" for at in range(30))
    assert frame(f"{replies}\n--- statistics ---\n30 packets received")["time"].tolist() == A
