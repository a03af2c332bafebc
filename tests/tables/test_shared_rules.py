"""The rules that several readers share, and what a new format needs."""

from types import SimpleNamespace

import pandas as pd
import pytest

from antimode.tables import formats
from antimode.tables.cells.identifiers import Numbering, numbering_of
from antimode.tables.columns.numeric import numbers_of
from antimode.tables.layout.assembly import table_from_frame
from antimode.tables.layout.names import unit_share
from antimode.tables.layout.summaries import FOOT, end_of_data


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([7, 8, 9], Numbering.COUNTING),
        ([50, 40, 30, 20, 10], Numbering.REGULAR),
        ([3, 9, 0, 4, 1, 8, 2, 7, 5, 6], Numbering.REGULAR),
        ([1, 2, 4, 9], Numbering.RISING),
        ([1, 2, 2, 3], Numbering.NONE),
        ([0.5, 1.5, 2.5], Numbering.NONE),
        ([1, float("nan"), 3], Numbering.NONE),
        ([], Numbering.NONE),
    ],
)
def test_row_numbers(values, expected):
    assert numbering_of(values) is expected


@pytest.mark.parametrize(
    ("row", "share"), [(["s", "-", "kg"], 1), (["-", "-"], 1), (["-"], 0), (["mV", "raw", ""], 0.5)]
)
def test_units(row, share):
    assert unit_share(row) == share


def test_a_row_of_units_is_known_though_one_of_them_recurs_as_a_label(read):
    table = read("time,size,mass\nms,m,raw\n" + "".join(f"{i}.5,m,{i * i}\n" for i in range(12)))
    assert numbers_of(table, 2).tolist() == [i * i for i in range(12)]


def test_the_end_of_the_data():
    assert end_of_data([1, "a", 2, "b", "c"], lambda row: isinstance(row, str)) == 3
    assert [end_of_data(range(n), lambda row: True) for n in (0, 5, 500)] == [0, 1, 500 - FOOT]


def test_a_new_format_needs_a_signature_and_a_reader(command, monkeypatch):
    levels = SimpleNamespace(
        matches=lambda source: source.data.startswith(b"\0LEVELS"),
        read=lambda source: table_from_frame(pd.DataFrame({"level": [*source.data[7:]]}), source),
    )
    monkeypatch.setattr(formats, "BINARY_FORMATS", (levels, *formats.BINARY_FORMATS))
    content = b"\0LEVELS" + bytes([*range(40), *range(200, 240)])
    [found] = command("modes", "-", "--json", stdin=content).results
    assert (found["column"], found["best_cut"]["location"]) == ("level", 119.5)
