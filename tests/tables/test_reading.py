import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

import antimode as am
from antimode.tables.cells.numbers import read_number
from antimode.tables.columns.numeric import numbers_of
from antimode.tables.columns.ordered import axis_of
from antimode.tables.columns.text import texts_of
from antimode.tables.formats import read_table
from antimode.tables.reading import Reading


def cells(frame, change):
    return frame.map(lambda value: "" if pd.isna(value) else change(value))


def text(frame, encoding="utf-8", **options):
    return frame.to_csv(index=False, **options).encode(encoding)


def binary(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def xls(frame):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for row, values in enumerate([frame.columns, *frame.to_numpy().tolist()]):
        for column, value in enumerate(values):
            sheet.write(row, column, None if pd.isna(value) else value)
    return binary(book.save)


def german(value):
    return f"{value:,.4f}".translate(str.maketrans(",.", ".,"))


SAVED = {
    "bom": lambda f: text(f, "utf-8-sig"),
    "utf-16": lambda f: text(f, "utf-16", sep="\t"),
    "utf-16 without a mark": lambda f: text(f, "utf-16-be"),
    "windows-1252": lambda f: text(f.assign(Größe="é"), "cp1252", lineterminator="\r\n"),
    "old mac": lambda f: text(f, lineterminator="\r"),
    "decimal commas": lambda f: text(f, sep=";", decimal=","),
    "quoted decimal commas": lambda f: text(f, decimal=","),
    "german thousands": lambda f: text(cells(f, german), sep=";"),
    "thousands": lambda f: text(cells(f, lambda v: f"{v:,g}")),
    "spaced thousands": lambda f: text(cells(f, lambda v: f"{v:,g}".replace(",", "\u202f"))),
    "title": lambda f: b"Survey, second round\nExported 2024-01-01\n\n" + text(f),
    "separator line": lambda f: b"sep=|\n" + text(f, sep="|"),
    "units row": lambda f: text(f).replace(
        b"\n", b"\n" + b",".join([b"(mm)"] * f.shape[1]) + b"\n", 1
    ),
    "dashes for units": lambda f: text(f).replace(b"\n", b"\n-,-\n", 1),
    "fenced json": lambda f: (
        b"```json\n" + f.to_json(orient="records", lines=True).encode() + b"```"
    ),
    "empty rows": lambda f: text(f).replace(b"\n", b"\n\n \n,\n", 3) + b"\n\n",
    "padded names": lambda f: text(f.rename(columns=lambda name: f" {name.upper()} ")),
    "spaces": lambda f: f.to_string(index=False).encode(),
    "missing spelt out": lambda f: text(f, na_rep="#N/A"),
    "units": lambda f: text(cells(f, lambda v: f"{v} µg/m³")),
    "currency": lambda f: text(cells(f, lambda v: f"${v:,}")),
    "gzip": lambda f: gzip.compress(text(f)),
    "xlsx": lambda f: binary(lambda s: f.to_excel(s, index=False, startrow=2, startcol=1)),
    "ods": lambda f: binary(lambda s: f.to_excel(s, index=False, engine="odf")),
    "xls": xls,
    "parquet": lambda f: f.to_parquet(),
    "json lines": lambda f: f.to_json(orient="records", lines=True).encode(),
    "npy": lambda f: binary(lambda s: np.save(s, np.array(f.to_records(index=False)))),
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("example", ["faithful", "meuse"])
def test_a_saved_copy_reads_as_the_clean_file(example, form, read):
    frame = am.load_example(example)
    table = read(SAVED[form](frame))
    for name in frame:
        np.testing.assert_array_equal(numbers_of(table, table.find(name)), frame[name])


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1.5\n2\n3\n", [1.5, 2, 3]),
        ("1.5, 2, 3", [1.5, 2, 3]),
        ("1.5 2 3\n", [1.5, 2, 3]),
        ("size\n1,5\n2\n3,25\n", [1.5, 2, 3.25]),
        ("size\n1,5\n2,5\n3,25\n", [1.5, 2.5, 3.25]),
        ("1,5\n2\n3,25\n", [1.5, 2, 3.25]),
        ("a,b\n1,5\n2,6\n", [1, 2]),
        ("1.5,5\n2,6\n3,1\n", [1.5, 2, 3]),
        ("0,1,2\n1.5,5,1\n2,6,1\n", [1.5, 2]),
        ("2020,2021,2022\n1.5,5,1\n2,6,1\n", [1.5, 2]),
        ("0.30000000000000004\n1.2345678901234567e-5\n", [0.1 + 0.2, 1.2345678901234567e-5]),
        ("size in mm\n1 200\n3 400\n", [1200, 3400]),
        ("size,arm\n5,control\n6,control\n", [5, 6]),
        ("5,control\n6,control\n", [5, 6]),
        ("5 control\n6 treated\n", [5, 6]),
        ("Week 1,Week 2\n5,1\n6,1\n", [5, 6]),
        ("5 mg,10 mg\n5,1\n6,1\n", [5, 6]),
        ("size\n5 kg\n6 kg\n", [5, 6]),
        ("size\n−1.5\n(2)\n+3e2\n１２\n", [-1.5, -2, 300, 12]),
        ('size\n1\n""\nn/a\n-\n', [1, np.nan, np.nan, np.nan]),
        ("a,b\n1,2\nNA,NA\n\n3,4\n", [1, np.nan, 3]),
        ('a,b\n1,"two\nlines"\n3,x\n', [1, 3]),
        ("[1.5, 2, null]", [1.5, 2, np.nan]),
        ("a,b,c\n1,2\n3,4\n", [1, 3]),
    ],
)
def test_small_files(content, expected, read):
    np.testing.assert_array_equal(numbers_of(read(content), 0), expected)


TEN = "".join(f"{value}\n" for value in range(11, 23))
SMALL_NPY = binary(lambda stream: np.save(stream, np.ones(3)))


def with_password(archive):
    """The flag in the directory's first entry is enough."""
    flags = archive.index(b"PK\1\2") + 8
    return archive[:flags] + bytes([archive[flags] | 1]) + archive[flags + 1 :]


@pytest.mark.parametrize(
    ("content", "message", "settings", "last"),
    [
        ('x\n"1,234"\n"2,500"\n', "row 2 .* --decimal", {"decimal": "."}, 2500),
        ("x;y\n1.234;1\n2.500;1\n", "row 2 .* --decimal", {"decimal": ","}, 2500),
        ("1,5\n2,5\n", "--decimal , .* --delimiter ,", {"decimal": ","}, 2.5),
        ("x\n1\n\n2\n<0.5\n", "row 5 .* --at-limit", {"at_limit": True}, 0.5),
        ("x\nabout 3\n2\n4\n", "row 2 .* --skip-row 2", {"skip_rows": (2,)}, 4),
        ("x\n1_000\n2\n4\n", "row 2 .* --skip-row 2", {"skip_rows": (2,)}, 4),
        ("x\n1\n2\nlost\n3\n", "row 4 .* --missing 'lost'", {"missing": ("lost",)}, 3),
        ("x\n1 kg\n2 kg\n3 g\n", "row 4 .* in 'kg'", {"skip_rows": (4,)}, 2),
        ("x;y\n1,5;1\n2,5;1\n3.5;1\n", "row 4 .* decimal mark", {"skip_rows": (4,)}, 2.5),
        ("x\n1\ninf\n2\n", "row 3 .* infinite", {"skip_rows": (3,)}, 2),
        (f"x\n{TEN}198\n", "row 14 .* total", {"keep_totals": True}, 198),
        (
            "x,y\n" + TEN.replace("\n", ",a\n") + "19.5,Mean\n",
            "--skip-row 14",
            {"skip_rows": (14,)},
            22,
        ),
        ("x,y\n1,2\n3,4\n5,6,7\n8,9\n", "row 4 has 3 cells", None, None),
        ("x,y\n" + "1,2\n" * 300 + "5,6,7\n", "row 302 has 3 cells", None, None),
        ('x,y\n1,2\n3,"4\n5,6\n', "row 3 opens a quote", None, None),
        ("x,y\n", "no rows", None, None),
        ("", "empty", None, None),
        ("é,x\n1,2\n".encode() + b"\xe9,3\n", "row 3 is not UTF-8", None, None),
        ('{"x": 1}\n{"x": \n', "line 2", None, None),
        (b"\x89PNG\0\0\0\r\xff\xfe", "not text", None, None),
        (b"PK\x03\x04 cut short", "not a sound", None, None),
        (gzip.compress(TEN.encode(), mtime=0)[:-9], "cut short", None, None),
        (binary(lambda s: np.save(s, np.array([{}], dtype=object))), "not a sound", None, None),
        (SMALL_NPY.replace(b" 'shape'", b"b'shape'"), "not a sound", None, None),
        (with_password(binary(lambda s: np.savez(s, a=np.ones(3)))), "password", None, None),
        (",".join(["a"] * 100_001) + "\n" + "1," * 100_000 + "1\n", "limit of 100,000", None, None),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_doubts_name_their_row_and_flag(content, message, settings, last, read):
    with pytest.raises(am.InputError, match=message):
        numbers_of(read(content), 0)
    if settings:
        assert numbers_of(read(content, **settings), 0)[-1] == last


def test_limits(read, monkeypatch):
    def far_cell(stream):
        with pd.ExcelWriter(stream, engine="xlsxwriter") as writer:
            sheet = writer.book.add_worksheet()
            sheet.write(0, 0, 1)
            sheet.write(1_000_000, 16_000, 1)

    def bomb(stream):
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("content.xml", " " * 200_000)

    with pytest.raises(am.InputError, match="cells in a sheet"):
        read(binary(far_cell))
    monkeypatch.setattr("antimode.tables.sources.MOST_BYTES", 100_000)
    for content in (b"1\n" * 60_000, gzip.compress(b"1\n" * 60_000), binary(bomb)):
        with pytest.raises(am.InputError, match="limit of 100,000"):
            read(content)


def test_a_large_file_takes_the_quick_path_with_the_same_rules(read):
    values = np.random.default_rng(0).normal(size=400_000).round(6)
    content = "Title\n\n" + pd.DataFrame({"x": values, "y": 1}).to_csv(
        index=False, sep=";", decimal=","
    )
    np.testing.assert_allclose(numbers_of(read(content + "\n"), 0), values, rtol=1e-15)
    with pytest.raises(am.InputError, match="row 400004 of 'x' holds 'lost'"):
        numbers_of(read(content + "lost;1\n"), 0)
    with pytest.raises(am.InputError, match="row 400004 has 3 cells"):
        read(content + "1;1;1\n")


def test_sheets(read):
    def write(stream):
        with pd.ExcelWriter(stream) as writer:
            for name, first in (("One", 1), ("Two", 2)):
                pd.DataFrame({"x": [first, 5]}).to_excel(writer, sheet_name=name, index=False)

    assert "--sheet" in read(binary(write)).notes[0]
    assert numbers_of(read(binary(write), sheet="two"), 0).tolist() == [2, 5]
    with pytest.raises(am.InputError, match="'One' and 'Two'"):
        read(binary(write), sheet="Three")


@pytest.mark.parametrize(
    "form",
    ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%y", "%d %b %Y", "%B %d, %Y",
     "%d-%b-%y", "%Y%m%d", "%Y-%m-%dT%H:%M:%S+02:00", "%m/%d/%Y %I:%M %p"],
)  # fmt: skip
def test_date_spellings(form, read):
    days = pd.date_range("2024-01-05", periods=40)
    table = read(text(pd.DataFrame({"day": days.strftime(form), "y": 1.5})))
    np.testing.assert_array_equal(axis_of(table, 0), days.to_numpy())


def test_doubtful_dates(read):
    content = "day,y\n01/02/2024,1\n01/03/2024,2\n"
    with pytest.raises(am.InputError, match=r"row 2 .* --dates dmy"):
        axis_of(read(content), 0)
    assert axis_of(read(content, dates="dmy"), 0)[1] == np.datetime64("2024-03-01")
    assert axis_of(read(content, dates="mdy"), 0)[1] == np.datetime64("2024-01-03")
    assert axis_of(read("day\n45332.5\n", dates="serial"), 0)[0] == np.datetime64("2024-02-10T12")
    with pytest.raises(am.InputError, match="row 4"):
        axis_of(read(content + "31/02/2024,3\n"), 0)


@given(st.integers(-(10**12), 10**12), st.sampled_from(["", " kg", "%", " €"]))
def test_written_numbers_round_trip(thousandths, unit):
    value = thousandths / 1000
    assert read_number(f"{value:,.3f}{unit}").with_point == value
    assert read_number(german(value) + unit).with_comma == value


@pytest.mark.parametrize(
    "cell",
    ["10²", "1.2.3", "1,2,3", "3-5", "12:30", "A12", "2024-01-05", "1e", "1 Jan", "5,a", "1/2"],
)
def test_what_is_not_a_number(cell):
    assert read_number(cell) is None


@given(st.text(alphabet='0123.,;\t "\n\r-ex[{}]:', max_size=60))
def test_any_text_is_read_or_refused(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "fuzz"
    path.write_bytes(content.encode())
    try:
        table = read_table(str(path), Reading())
        values = numbers_of(table, 0)
    except am.InputError as error:
        assert str(error).endswith(".")
    else:
        assert len(values) == table.n_rows == len(texts_of(table, 0))
