"""Random tables in random dialects and layouts give their own numbers or a refusal."""

import csv
import io

import numpy as np
import pandas as pd
import pytest

import antimode as am
from antimode.tables.columns.numeric import numbers_of

NAMES = ["x", "y", "t", "mass", "Body mass", "Gewicht, kg", "Größe", "temp_C", "Q1", "p (kPa)", "n"]
WORDS = ["A", "control", "New York", "Smith, J", "b7", "Y", "N", "Max", "Week 1", "=1+1", "3a"]
TITLES = ["Results", "Field survey, second round", "Exported: 2024-01-05", "Run 5 of 12", ""]
COMMENTS = ["# made by a logger", "# site: Hill, 3, 4", "#", '# "open quote, here', "# 1 2 3"]
FOOTS = ["Source: Office, 2024", "# end of file", "Note: values are rounded", "* provisional data"]


def pick(rng, items):
    return items[rng.integers(len(items))]


def number_column(rng, n, style):
    """Its values, and their cells."""
    digits = pick(rng, [0, 0, 1, 2, 2, 3, 4])
    size = pick(rng, [1, 30, 500, 40_000])
    values = pick(rng, [rng.normal(size, size / 4, n), rng.lognormal(0, 1, n) * size])
    values = (values * pick(rng, [1, 1, 1, -1])).round(digits) + 0.0
    cells = [f"{value:{',' * bool(style['groups'])}.{digits}f}" for value in values]
    if digits and rng.random() < 0.5:
        cells = [cell.rstrip("0").rstrip(".") for cell in cells]
    marks = str.maketrans({",": style["groups"], ".": style["decimal"]})
    cells = [cell.translate(marks) for cell in cells]
    for row in rng.integers(n, size=pick(rng, [0, 0, 1, 3])):
        values[row], cells[row] = np.nan, style["missing"]
    return values, cells


def random_file(rng):
    """The text, the names if it has a header, and the numbers of some columns by their place."""
    n, width = pick(rng, [12, 40, 40, 150, 1300]), pick(rng, [1, 1, 2, 2, 3, 5])
    mark = pick(rng, [",", ",", ";", "\t", "|", " ", "aligned"])
    decimal = pick(rng, [".", ".", ","])
    groups = pick(rng, ["", "", "", " ", "." if decimal == "," else ","])
    missing = pick(rng, ["NA", "ND", "", "NaN"] if width > 1 else ["NA", "ND"])
    style = {"decimal": decimal, "groups": "" if mark == "aligned" else groups, "missing": missing}
    numbers, columns = {}, []
    for place in range(width):
        kind = "number" if place == width - 1 else pick(rng, ["number"] * 3 + ["word", "date"])
        if kind == "number":
            numbers[place], cells = number_column(rng, n, style)
        elif kind == "word":
            cells = [pick(rng, WORDS) for _ in range(n)]
        else:
            cells = [*pd.date_range("2024-01-01", periods=n).strftime("%Y-%m-%d")]
        columns.append(cells)
    names = rng.choice(NAMES, width, replace=False).tolist() if rng.random() < 0.85 else None
    top = [names] if names else []
    top += [[pick(rng, ["s", "mV", "kg"]) for _ in names]] if names and rng.random() < 0.2 else []
    rows = [*top, *map(list, zip(*columns, strict=True))]
    if mark == "aligned":
        sizes = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        pad = pick(rng, [str.rjust, str.ljust])
        lines = ["  ".join(map(pad, row, sizes)) for row in rows]
    elif width == 1 and rng.random() < 0.7:
        lines = [row[0] for row in rows]
    else:
        stream = io.StringIO()
        quoting = pick(rng, [csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
        csv.writer(stream, delimiter=mark, quoting=quoting).writerows(rows)
        lines = stream.getvalue().splitlines()
    above = pick(rng, [[], [], TITLES, COMMENTS]) if names else pick(rng, [[], COMMENTS])
    above = [pick(rng, above) for _ in range(pick(rng, [1, 2, 60]) if above else 0)][: n // 2]
    below = pick(rng, [[], [], [pick(rng, FOOTS)], ["", pick(rng, FOOTS)]])
    return pick(rng, ["\n", "\r\n"]).join([*above, *lines, *below, ""]), names, numbers


def outcome(read, seed):
    """Whether the table was read. Nothing tells 1.307 from a thousand times it, if all are such."""
    content, names, numbers = random_file(np.random.default_rng(seed))
    try:
        table = read(content, missing=("ND",))
        found = {
            place: numbers_of(table, table.find(names[place]) if names else place)
            for place in numbers
        }
    except am.InputError:
        return False
    except (IndexError, KeyError):
        pytest.fail(f"seed {seed}: other columns")
    for place, values in numbers.items():
        got, wanted = (x[~np.isnan(x)] for x in (found[place].astype(float), values))
        is_grouped = (np.abs(wanted) >= 1000).all() and (wanted % 1 == 0).all()
        if not (is_grouped and len(got) == len(wanted) and np.allclose(got * 1000, wanted)):
            np.testing.assert_array_equal(got, wanted, f"seed {seed}")
    return True


@pytest.mark.parametrize("batch", range(4))
def test_the_same_numbers_or_a_refusal(batch, read):
    were_read = [outcome(read, seed) for seed in range(150 * batch, 150 * batch + 150)]
    assert np.mean(were_read) > 0.85
