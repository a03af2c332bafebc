"""`read_table`, and the encodings that it and the command make out."""

import inspect
import io
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import antimode as am
from antimode.tables.formats import workbooks
from antimode.tables.reading import Reading

Y = np.random.default_rng(0).normal(20, 3, 40).round(2).tolist()


def test_the_frame_that_the_command_analyses_with_its_notes(tmp_path):
    rows = "".join(f"0123{i};{13 + i}.01.2024;{'ab'[i % 2]};1.234,{i};{i - 1}\n" for i in range(4))
    (path := tmp_path / "a.csv").write_text(f"Survey\nzip;day;arm;mass;n\n{rows}\nSource: us\n")
    with pytest.warns(UserWarning) as told:
        found = am.read_table(path, missing=-1, skip_row=6)
    assert found.drop(columns="n").to_dict("list") == {
        "zip": ["01230", "01231", "01232"],
        "day": [*pd.date_range("2024-01-13", periods=3)],
        "arm": [*"aba"],
        "mass": [1234, 1234.1, 1234.2],
    }
    np.testing.assert_array_equal(found["n"], [np.nan, 0, 1])
    assert [str(note.message).rpartition("; ")[2] for note in told] == [
        "header= changes that.",
        "keep_notes=True changes that.",
    ]
    assert told[0].filename == __file__


def test_every_flag_is_an_argument():
    flags = {own.name.replace("skip_rows", "skip_row") for own in fields(Reading)}
    assert set(inspect.signature(am.read_table).parameters) == {"path", *flags}


def test_a_column_in_doubt_stays_text_unless_it_is_the_only_one(tmp_path, frame):
    (path := tmp_path / "a.csv").write_text("x,y\n1,2.5\n<2,3\n3,4\n4,5\n")
    with pytest.warns(UserWarning, match="'x' was left as text, since row 3 .* at_limit=True"):
        assert am.read_table(path).to_dict("list") == {
            "x": ["1", "<2", "3", "4"],
            "y": [2.5, 3, 4, 5],
        }
    with pytest.raises(am.InputError, match=r'1234 with decimal="." but 1.234 with decimal=","'):
        frame('x\n"1,234"\n"2,500"\n')


@pytest.mark.parametrize(
    "arguments",
    [{"path": 3}, {"path": "no such file"}, {"header": "1"}, {"skip_row": [0]}, {"delimiter": 1},
     {"stack": "yes"}, {"dates": "dym"}, {"year": 24}],
)  # fmt: skip
def test_bad_arguments(arguments, tmp_path):
    (path := tmp_path / "a.csv").write_text("x\n1\n2\n")
    with pytest.raises(am.InputError, match=r"no such file|" + next(iter(arguments))):
        am.read_table(**{"path": path} | arguments)


def test_attrs_of_other_programs_change_no_screening():
    table = pd.DataFrame({"a": Y, "b": Y})
    table.attrs = {"x": "a", "counts": "b", "groups": ["a"]}
    assert sorted(row.column for row in am.screen(table, rng=0)) == ["a", "b"]


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("时间,温度", "gbk"),
        ("波长(nm),吸光度", "gbk"),
        ("時間,溫度", "big5"),
        ("時間,温度", "cp932"),
        ("시간,온도", "cp949"),
        ("Вес,Рост", "cp1251"),
        ("Płeć,Wiek", "cp1250"),
        ("Größe (µm),Durée °C", "cp1252"),
    ],
)
def test_a_short_header_in_a_legacy_code_page(header, encoding, frame):
    found = frame(f"{header}\n{''.join(f'1,{y}{chr(10)}' for y in Y)}".encode(encoding))
    assert [*found] == header.split(",") and found.iloc[:, 1].tolist() == Y


@pytest.mark.parametrize(
    ("word", "encoding"), [("Москва", "cp1251"), ("北京市", "gbk"), ("Köln", "cp1252")]
)
def test_a_first_letter_that_comes_late(word, encoding, frame):
    found = frame(("town,y\n" + "Rome,1.5\n" * 30_000 + f"{word},2\n").encode(encoding))
    assert found.iloc[-1].tolist() == [word, 2]


@pytest.mark.parametrize(("name", "encoding"), [("Počet", "cp1250"), ("温", "gbk")])
def test_the_name_that_is_asked_for_shows_the_code_page(name, encoding, command):
    content = (f"t,{name}\n" + "".join(f"1,{y}\n" for y in Y)).encode(encoding)
    assert command("modes", "-", "-c", name, "--json", stdin=content).results[0]["n"] == 40


def test_a_far_cell_with_only_a_format(frame):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["y", *Y])
        sheet.write_blank("BZ1048576", None, book.add_format({"bold": True}))
    assert frame(stream.getvalue())["y"].tolist() == Y


def test_fields_that_are_arrays_or_records(frame):
    array = np.zeros(40, [("y", "f8"), ("at", "i4", (2,)), ("who", [("name", "S2"), ("n", ">i2")])])
    array["y"], array["at"], array["who"] = Y, [7, 8], (b"Al", 3)
    np.save(stream := io.BytesIO(), array)
    found = frame(stream.getvalue())
    assert found["y"].tolist() == Y
    assert found.iloc[0, 1:].to_dict() == {"at.1": 7, "at.2": 8, "who.name": "Al", "who.n": 3}


def test_a_fault_of_our_own_is_not_blamed_on_the_file(command, monkeypatch):
    monkeypatch.setattr(workbooks, "errors_and_merges", lambda *_: None.missing)
    pd.DataFrame({"y": Y}).to_excel(stream := io.BytesIO())
    done = command("modes", "-", stdin=stream.getvalue())
    assert done.code == 1 and "no fault of your data: AttributeError" in done.err
    assert "Traceback" not in done.err and "workbooks.py, line" in done.err
