import csv
import os
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

import antimode as am

FAITHFUL = "modes", "--example", "faithful"


def test_the_answer_comes_first_and_fits_80_columns(command):
    done = command(*FAITHFUL, "-c", "ERUPTIONS")
    assert done.text.startswith("eruptions: There are 2 modes, near ")
    assert "(p ≤ 0.001)" in done.text and "95% interval" in done.text and "^" in done.out
    assert max(map(len, done.out.splitlines())) <= 80 and "\x1b" not in done.out
    assert command(*FAITHFUL, "-c", "eruptions").out == done.out


def test_json_is_the_librarys_result(command, om):
    paper = "--min-height", 0.06, "--ripple", 0.1, "--min-length", 20
    [result] = command(
        "modes", "--example", "meuse", "-c", "om", "--json", "--seed", 4, *paper
    ).results
    assert result.items() >= am.find_modes(om, rng=4).to_dict().items()
    assert (result["column"], result["group"], result["n"], result["n_missing"]) == (
        "om",
        None,
        153,
        2,
    )
    expected = am.analyze_spacing(om, min_height=0.06, ripple=0.1, min_length=20, rng=4)
    assert result["spacing"] == expected.to_dict()


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        ((*FAITHFUL, "-c", "wait"), b"", "the columns are 'eruptions' and 'waiting'"),
        ((*FAITHFUL, "--interval-width", 999), b"", "--interval-width 999 is above the 272"),
        ((*FAITHFUL, "--alpha", 2), b"", "--alpha 2 is out of range"),
        ((*FAITHFUL, "--resamples", 10**9), b"", "--resamples 1000000000 is out of range"),
        ((*FAITHFUL, "--plot", "out.gif"), b"", ".png, .svg"),
        ((*FAITHFUL, "--report", "no/out.html"), b"", "existing folder"),
        (("modes",), b"", "give either a FILE"),
        (("modes", "absent.csv"), b"", "No such file"),
        (("modes", "-"), b"x\n1\n2\n", "'x' is too short"),
        (("modes", "-"), b"x\n" + b"4\n" * 20, "'x' is constant"),
        (("modes", "-"), b"x\n" + b"NA\n" * 20, "are missing"),
        (("modes", "-"), b"x\n" + b"red\n" * 20, "no number at all"),
        (("signal", "--example", "meuse", "--sort"), b"", "nothing to sort by"),
        (("signal", "--example", "meuse", "-c", "om"), b"", "row 43 of 'om' is missing"),
        (("signal", "--example", "meuse", "-c", "zinc", "--x", "copper"), b"", "row 5 of 'copper'"),
        (("runs", "-"), b"W\nL\n\nW\nL\n", "row 3"),
        (("runs", "-", "--symbol", "D"), b"WLWL", "the symbols are 'L' and 'W'"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(command, arguments, stdin, message):
    done = command(*arguments, stdin=stdin)
    assert message in done.error and not done.out
    assert all(line.startswith(("Note", "Compiling")) for line in done.err.splitlines()[:-1])


@pytest.mark.parametrize(
    "content",
    ["WWLWLLLW", "W W L W L L L W", "W,W,L,W,L,L,L,W", "result\n" + "\n".join("WWLWLLLW"),
     "\n".join("WWLWLLLW"), "\n".join("++-+---+"), "00101110", "\n".join("11010001")],
)  # fmt: skip
def test_runs_takes_symbols_as_people_write_them(command, content):
    [result] = command("runs", "-", "--json", stdin=content.encode()).results
    tests = result["tests"]
    assert (result["n"], tests["run_count"]["statistic"], tests["longest_run"]["statistic"]) == (
        8,
        5,
        3,
    )


def test_runs_on_wrapped_letters_and_on_numbers(command):
    fasta = (">chromosome 1\n" + ("ACGT" * 15 + "\n") * 3 + "TTTTTTTTTTTT\n").encode()
    assert "13 of 'T', is surprising" in command("runs", "-", stdin=fasta).text
    done = command("runs", "--example", "faithful", "-c", "waiting", "--cutoff", 70)
    assert "does not look random: it alternates" in done.text and "Wallis–Moore" in done.text


def test_signal_on_dates(command):
    y = np.random.default_rng(0).normal(size=300)
    y[100:105] += [3, 6, 12, 6, 3]
    days = pd.date_range("2023-01-01", periods=300).strftime("%d/%m/%Y")
    content = pd.DataFrame({"day": days, "load": y}).to_csv(index=False).encode()
    assert "1 peak, at 2023-04-13 (p " in command("signal", "-", "--x", "day", stdin=content).text
    [result] = command("signal", "-", "--x", "day", "--json", stdin=content).results
    assert [p["location"] for p in result["peaks"] if p["significant"]] == ["2023-04-13T00:00:00"]


def test_a_bad_column_stops_nothing(command, faithful):
    content = faithful.assign(dirty=[*range(271), "lost"], site=["NA", "EU"] * 136).to_csv(
        index=False
    )
    results = command("modes", "-", "--by", "site", "--json", stdin=content.encode()).results
    assert {(r["column"], r["group"]) for r in results[:4]} == {
        (c, g) for c in faithful for g in ("NA", "EU")
    }
    assert "row 273 of 'dirty'" in results[4]["error"]


def test_columns_that_share_a_name(command, faithful):
    content = faithful.to_csv(index=False, header=["t", "t"]).encode()
    results = command("modes", "-", "--json", stdin=content).results
    assert [result["column"] for result in results] == ["t (column 1)", "t (column 2)"]
    assert "give one's number" in command("modes", "-", "-c", "t", stdin=content).error


def test_counts(command, faithful):
    content = faithful.groupby("waiting").size().to_csv(header=["times"]).encode()
    tallied = command("modes", "-", "--counts", "times", "--json", stdin=content).results
    assert tallied == command(*FAITHFUL, "-c", "waiting", "--json").results


@pytest.fixture
def risky(tmp_path, faithful):
    words = ["=1+1", "@SUM(A1)", "-2+3", "007", "NA", "-5", "12345678901234567890", 'a "b", ü'] * 34
    frame = faithful.assign(note=words).astype(str)
    frame.loc[3, "waiting"] = ""
    frame.to_csv(tmp_path / "in.csv", index=False)
    return frame


def test_labels_keep_every_cell_and_run_no_formula(command, tmp_path, risky):
    [result] = command("modes", "in.csv", "-c", "waiting", "--labels", "out.csv", "--json").results
    header, *rows = csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert header == ["eruptions", "waiting", "note", "waiting_mode"]
    assert [row[2] for row in rows[:3]] == ["'=1+1", "'@SUM(A1)", "'-2+3"]
    assert [
        [cell.removeprefix("'") for cell in row[:3]] for row in rows
    ] == risky.to_numpy().tolist()
    cut = result["gaps"][0]["location"]
    assert [row[3] for row in rows] == [v and str(int(float(v) > cut)) for v in risky["waiting"]]

    assert command("modes", "in.csv", "-c", "waiting", "--labels", "out.xlsx").code == 0
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [cell.value for cell in sheet[2]] == [3.6, 79, "=1+1", 1]
    assert [str(cell.value) for cell in sheet["C"][1:]] == risky["note"].tolist()
    assert "f" not in {cell.data_type for cell in sheet["C"]}


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx", "jsonl", "parquet"])
def test_labelled_tables_read_back_the_same(command, tmp_path, ending):
    content = "Title\n\n" + am.load_example("meuse").to_csv(index=False, sep=";", decimal=",")
    arguments = "-c", "om", "-c", "zinc", "--json"
    first = command("modes", "-", *arguments, "--labels", f"out.{ending}", stdin=content.encode())
    assert command("modes", f"out.{ending}", *arguments).results == first.results


def test_outputs_never_replace_the_input_or_end_half_written(command, tmp_path, risky, monkeypatch):
    before = (tmp_path / "in.csv").read_bytes()
    (tmp_path / "link.csv").symlink_to("in.csv")
    for target in ("in.csv", "./link.csv"):
        assert "overwrite the input" in command("modes", "in.csv", "--labels", target).error

    def full_disk(cell):
        if cell == "007":
            raise OSError(28, "No space left on device")
        return cell

    (tmp_path / "old.csv").write_text("old")
    monkeypatch.setattr("antimode.tables.writing.grids._as_text", full_disk)
    assert "No space" in command("modes", "in.csv", "-c", "waiting", "--labels", "old.csv").error
    assert ((tmp_path / "in.csv").read_bytes(), (tmp_path / "old.csv").read_text()) == (
        before,
        "old",
    )
    assert sorted(os.listdir(tmp_path)) == ["in.csv", "link.csv", "old.csv"]


def test_a_plain_terminal_gets_ascii():
    arguments = [sys.executable, "-m", "antimode", *FAITHFUL, "--details"]
    done = subprocess.run(
        arguments, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert b"(p <= 0.001)" in done.stdout and done.stdout.isascii()


@pytest.mark.parametrize(("delay", "lines"), [(0, 5), (np.inf, 0)])
def test_only_long_work_reports_progress(command, monkeypatch, delay, lines):
    monkeypatch.setattr("antimode.cli.progress.LINE_DELAY", delay)
    done = command("modes", "--example", "meuse", "--no-spacing", "--json")
    told = [line for line in done.err.splitlines() if line.startswith("Screening")]
    assert told == [f"Screening: {count} of 5" for count in range(1, lines + 1)]
    assert len(done.results) == 5


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ctrl_c_does_not_wait_for_the_threads():
    code = """
import signal, threading
from antimode.cli.app import main
from antimode.modes import screening
def never_ending(*_):
    if first.acquire(blocking=False):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
    threading.Event().wait()
first, screening.analyze_job = threading.Lock(), never_ending
signal.signal(signal.SIGINT, signal.default_int_handler)
main()"""
    arguments = [sys.executable, "-c", code, *FAITHFUL, "--workers", "2"]
    done = subprocess.run(arguments, capture_output=True, text=True)
    assert done.returncode == 130 and "Traceback" not in done.stderr


@pytest.mark.parametrize("verb", ["modes", "signal", "runs"])
def test_one_long_analysis_shows_its_time(command, monkeypatch, verb):
    monkeypatch.setattr("antimode.cli.progress.LINE_DELAY", 0)
    monkeypatch.setattr("antimode.cli.progress.TICK", 1e-4)
    done = command(verb, "--example", "faithful", "-c", "waiting", "--json")
    assert "Testing: 0 s so far" in done.err and len(done.results) == 1
