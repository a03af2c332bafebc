"""Every cell that --labels did not add comes back as it was."""

import csv
import json
from datetime import datetime, time

import numpy as np
import openpyxl
import pandas as pd
import pytest

X = np.random.default_rng(0).normal(np.repeat([5, 25], 20)).round(2).tolist()
MODES = [0] * 20 + [1] * 20
TEXTS = {
    "version": ["3.10", "3.9"],
    "well": ["1E5", "2E3"],
    "zip": ["01234", "98765"],
    "padded": ["  left", "right  "],
    "error": ["#DIV/0!", "7"],
    "word": ["NA", "None"],
    "flag": ["TRUE", "false"],
    "long": ["12345678901234567890", "1"],
}
ROWS = [[x, *(cells[i % 2] for cells in TEXTS.values())] for i, x in enumerate(X)]


@pytest.fixture
def label(command, tmp_path):
    def run(source, target, *flags):
        done = command("modes", source, "-c", "x", "--no-spacing", "--labels", target, *flags)
        assert done.code == 0, done.err
        return tmp_path / target

    return run


def rows_of(path):
    if path.suffix == ".xlsx":
        return [list(row) for row in openpyxl.load_workbook(path).active.values]
    if path.suffix == ".csv":
        return list(csv.reader(path.read_text("utf-8-sig").splitlines()))
    if path.suffix == ".jsonl":
        frame = pd.DataFrame(map(json.loads, path.read_text().splitlines()), dtype=object)
    else:
        frame = pd.read_parquet(path)
    return [list(frame), *frame.to_numpy().tolist()]


def save_xlsx(path, *sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)


@pytest.mark.parametrize("source", ["in.csv", "in.xlsx", "in.jsonl"])
@pytest.mark.parametrize("target", ["out.csv", "out.xlsx", "out.jsonl", "out.parquet"])
def test_text_stays_as_written(source, target, label, tmp_path):
    frame = pd.DataFrame(ROWS, columns=["x", *TEXTS])
    frame.to_csv(tmp_path / "in.csv", index=False)
    frame.to_json(tmp_path / "in.jsonl", orient="records", lines=True)
    save_xlsx(tmp_path / "in.xlsx", [list(frame), *ROWS])
    names, *rows = rows_of(label(source, target))
    assert names == [*frame, "x_mode"]
    assert [row[1:-1] for row in rows] == [row[1:] for row in ROWS]
    assert [(float(row[0]), int(row[-1])) for row in rows] == [*zip(X, MODES, strict=True)]


def test_a_workbook_keeps_its_types(label, tmp_path):
    cells = ["#DIV/0!", True, datetime(2024, 1, 2, 3, 4), time(0, 8, 46, 400_000), 7, None, 0.1]
    save_xlsx(tmp_path / "in.xlsx", [["Trial"], ["x", *"abcdefg"], *([x, *cells] for x in X)])
    out = label("in.xlsx", "out.xlsx")
    assert [row[:-1] for row in rows_of(out)] == rows_of(tmp_path / "in.xlsx")
    assert openpyxl.load_workbook(out).active["B3"].data_type == "e"


def test_nested_json(label, tmp_path):
    others = [{"a": {"b": [1, 2.0, None]}}, {"a": {"c": "é"}, "d": []}, {"d": None}, {"e": 2**70}]
    records = [{"x": x} | others[i % 4] for i, x in enumerate(X)]
    (tmp_path / "in.json").write_text(json.dumps({"data": records}))
    lines = label("in.json", "out.jsonl").read_text().splitlines()
    assert lines == [json.dumps(r | {"x_mode": m}) for r, m in zip(records, MODES, strict=True)]
    assert json.loads(rows_of(label("in.json", "out.csv"))[1][1]) == others[0]["a"]


def test_rows_that_are_no_data_come_back_unlabelled(label, tmp_path):
    lines = ["# by a logger, v2", "site,x", ",mV", *(f"s,{x:.3f}" for x in X), "s,-999.00"]
    lines += ["", "Source: Office, 2024, table 3"]
    (tmp_path / "in.csv").write_text("\n".join(lines))
    out = label("in.csv", "out.csv", "--missing", "-999").read_text().splitlines()
    added = ["", ",x_mode", "", *(f",{mode}" for mode in MODES), ",", ",,", ""]
    assert out == [line + end for line, end in zip(lines, added, strict=True)]


def test_other_sheets_are_not_lost_without_force(command, label, tmp_path):
    pd.DataFrame({"x": X}).to_csv(tmp_path / "in.csv", index=False)
    save_xlsx(tmp_path / "out.xlsx", [["one"]], [["two"]])
    before = (tmp_path / "out.xlsx").read_bytes()
    assert "--force" in command("modes", "in.csv", "--labels", "out.xlsx").error
    assert (tmp_path / "out.xlsx").read_bytes() == before
    assert rows_of(label("in.csv", "out.xlsx", "--force"))[0] == ["x", "x_mode"]


@pytest.mark.parametrize("target", ["out.parquet", "out.csv"])
@pytest.mark.parametrize(
    "ids", [[f"id{i}" for i in range(40)], [7 * i % 40 for i in range(40)], range(500, 540)]
)
def test_an_unnamed_index_is_kept_and_not_tested(ids, target, command, tmp_path):
    pd.DataFrame({"x": X}, index=ids).to_parquet(tmp_path / "in.parquet")
    done = command("modes", "in.parquet", "--labels", target, "--json")
    assert [row["column"] for row in done.results] == ["x"]
    if target == "out.csv":
        back = pd.read_csv(tmp_path / target, index_col="index")
    else:
        back = pd.read_parquet(tmp_path / target)
        assert back.index.name is None
    assert (back.index.tolist(), back["x_mode"].tolist()) == ([*ids], MODES)


def test_floats_keep_their_last_digit_in_xlsx(label, tmp_path):
    exact = np.random.default_rng(0).normal(np.repeat([5, 25], 20)).tolist()
    pd.DataFrame({"x": exact}).to_parquet(tmp_path / "in.parquet")
    assert [row[0] for row in rows_of(label("in.parquet", "out.xlsx"))[1:]] == exact


@pytest.mark.parametrize(
    ("word", "encoding"), [("Płeć", "cp1250"), ("Počet", "cp1250"), ("时间", "gbk")]
)
def test_a_guessed_encoding_changes_no_letter(word, encoding, label, command, tmp_path):
    (tmp_path / "in.csv").write_text(f"x,{word}\n" + "".join(f"{x},a\n" for x in X), encoding)
    assert label("in.csv", "out.csv").read_text(encoding).startswith(f"x,{word},x_mode\n")
    assert "--encoding" in command("modes", "in.csv", "--labels", "out.xlsx").error
    assert rows_of(label("in.csv", "out.xlsx", "--encoding", encoding))[0][1] == word


def test_letters_that_are_sure_need_no_encoding(label, tmp_path):
    (tmp_path / "in.csv").write_text("x,Größe m²/m³\n" + "".join(f"{x},é\n" for x in X), "cp1252")
    assert [rows_of(label("in.csv", out))[0][1] for out in ("o.csv", "o.xlsx")] == [
        "Größe m²/m³"
    ] * 2


@pytest.mark.parametrize("target", ["out.csv", "out.xlsx", "out.parquet", "out.jsonl"])
@pytest.mark.parametrize(
    ("cell", "spelt"), [("\ud800", r"\ud800"), ({}, "{}"), ([{}], "[{}]")], ids=range(3)
)
def test_odd_cells_of_json(cell, spelt, target, label, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps([{"x": x, "odd": cell} for x in X]))
    assert rows_of(label("in.json", target))[1][1] == (cell if "jsonl" in target else spelt)
