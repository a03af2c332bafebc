"""Workbooks with several sheets, merged cells, times and errors."""

import io
import zipfile
from datetime import time, timedelta

import numpy as np
import openpyxl
import pytest
from odf import opendocument, table, text

import antimode as am
from antimode.tables.columns.numeric import numbers_of
from antimode.tables.columns.text import keys_of

RNG = np.random.default_rng(0)
A, B = (RNG.normal(mean, 3, 40).round(2).tolist() for mean in (20, 50))
ROWS = [["a", "b"], *zip(A, B, strict=True)]


def xlsx(*, merge=(), hide=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hide else "visible"
        for row in rows:
            sheet.append(row)
    for cells in merge:
        sheet.merge_cells(cells)
    book.active = sheet
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def values(found, name):
    return numbers_of(found, found.find(name)).tolist()


@pytest.mark.parametrize(
    ("first", "hide"),
    [
        ([[f"Remark number {i} on how the data were taken."] for i in range(30)], ()),
        ([["No.", "Note"], *([i, f"Remark {i} on the method"] for i in range(1, 30))], ()),
        ([["a", "b"], *([7.5, i * i] for i in range(99))], ("first",)),
        ([["Version", 2], ["Year", 2024]], ()),
        ([], ()),
    ],
)
def test_notes_and_hidden_sheets_are_not_chosen_over_the_data(first, hide, read):
    found = read(xlsx(first=first, data=ROWS, hide=hide))
    assert values(found, "b") == B
    assert found.notes == ["Sheet 'data' was read; --sheet picks another: 'first'."]


def test_merged_groups_above_the_names(read):
    rows = [["Site", "Before", None, "After", None], [None, "low", "high", "low", "high"]]
    rows += [[f"s{i}", 1.5, a, b, 2.5] for i, (a, b) in enumerate(ROWS[1:])]
    found = read(xlsx(data=rows, merge=["A1:A2", "B1:C1", "D1:E1"]))
    assert found.names == ["Site", "Before low", "Before high", "After low", "After high"]
    assert values(found, "After low") == B


def test_a_merged_title_and_units(read):
    found = read(xlsx(data=[["Trial 5"], ROWS[0], ["mV", "kPa"], *ROWS[1:]], merge=["A1:B1"]))
    assert values(found, "b") == B


def test_merged_group_cells_fill_down(read):
    rows = [["group", "b"], *([{0: "x", 25: "y"}.get(i), b] for i, b in enumerate(B))]
    groups = ["x"] * 25 + ["y"] * 15
    assert keys_of(read(xlsx(data=rows, merge=["A2:A26", "A27:A41"])), 0) == groups
    # Cells that are only blank may be missing, so there it takes a flag.
    plain = read(xlsx(data=rows))
    assert keys_of(plain, 0).count("") == 38
    assert "--fill-down" in plain.notes[0]
    assert keys_of(read(xlsx(data=rows), fill_down=True), 0) == groups


def test_merged_group_cells_of_ods(read):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="data")
    for index, b in enumerate(B):
        row = table.TableRow()
        if index % 20:
            row.addElement(table.CoveredTableCell())
        else:
            row.addElement(cell := table.TableCell(valuetype="string", numberrowsspanned=20))
            cell.addElement(text.P(text=f"g{index}"))
        row.addElement(table.TableCell(valuetype="float", value=b))
        sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    book.write(stream := io.BytesIO())
    assert keys_of(read(stream.getvalue()), 0) == ["g0"] * 20 + ["g20"] * 20


def test_time_cells(read):
    rows = [["lap", "long", "woke"]]
    rows += [[time(0, 8, i, 400_000), timedelta(hours=i, seconds=3), time(6, i)] for i in range(40)]
    found = read(xlsx(data=rows))
    assert values(found, "lap") == pytest.approx([480.4 + i for i in range(40)])
    assert values(found, "long") == pytest.approx([3600 * i + 3 for i in range(40)])
    assert values(found, "woke") == pytest.approx([6 + i / 60 for i in range(40)])


def test_error_cells_count_as_missing_and_are_said(read):
    found = read(xlsx(data=[ROWS[0], [1.5, "#DIV/0!"], *ROWS[1:]]))
    assert values(found, "b")[1:] == B
    assert found.notes == ["1 error cell of 'b' counted as missing."]


def test_a_sheet_whose_link_is_spoilt(read):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(xlsx(one=ROWS))) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            xml = old.read(name)
            new.writestr(name, xml.replace(b" r:id=", b" id=") if "workbook" in name else xml)
    with pytest.raises(am.InputError, match="workbook"):
        read(stream.getvalue())
