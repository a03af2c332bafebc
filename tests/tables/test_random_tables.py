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
SETTINGS = [
    ["Instrument", "X1"], ["Operator", "Lee"], ["Gain", "2"], ["Integration time (ms)", "100"],
    ["Serial number:", "123456"], ["Date", "2024-01-05"], ["Time:", "14:05:33"], ["[Setup]"],
    ["Temperature: 21.5 C"], ["Scans to average = 10"], ["Range", "200", "800"], [], ["Lamp", "on"],
]  # fmt: skip
OPENERS = [[], [], [""], ["[Data]"], ["", "Results"], [">>>>>Begin Data<<<<<"]]
HEADINGS = ["# Region: {}", "Sample {}", "# run {}"]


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


def random_block(rng, kinds, names, mark, style):
    """Its lines, and the numbers of some columns by their place."""
    n = pick(rng, [12, 40, 40, 150, 1300])
    numbers, columns = {}, []
    for place, kind in enumerate(kinds):
        if kind == "number":
            numbers[place], cells = number_column(rng, n, style)
        elif kind == "axis":
            numbers[place] = pick(rng, [0, 1, 400]) + pick(rng, [1, 2, 0.25]) * np.arange(n)
            cells = [f"{value:g}".replace(".", style["decimal"]) for value in numbers[place]]
        elif kind == "word":
            cells = [pick(rng, WORDS) for _ in range(n)]
        else:
            cells = [*pd.date_range("2024-01-01", periods=n).strftime("%Y-%m-%d")]
        columns.append(cells)
    top = [names] if names else []
    top += [[pick(rng, ["s", "mV", "kg"]) for _ in names]] if names and rng.random() < 0.2 else []
    rows = [*top, *map(list, zip(*columns, strict=True))]
    if mark == "aligned":
        sizes = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
        pad = pick(rng, [str.rjust, str.ljust])
        return ["  ".join(map(pad, row, sizes)) for row in rows], numbers
    if len(kinds) == 1 and rng.random() < 0.7:
        return [row[0] for row in rows], numbers
    stream = io.StringIO()
    quoting = pick(rng, [csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
    csv.writer(stream, delimiter=mark, quoting=quoting).writerows(rows)
    return stream.getvalue().splitlines(), numbers


def random_columns(rng):
    width = pick(rng, [1, 1, 2, 2, 3, 5])
    kinds = [pick(rng, ["number"] * 3 + ["word", "date"]) for _ in range(width - 1)] + ["number"]
    kinds[0] = "axis" if width > 1 and rng.random() < 0.3 else kinds[0]
    return kinds, rng.choice(NAMES, width, replace=False).tolist() if rng.random() < 0.7 else None


def random_settings(rng, mark, kinds, names):
    """Nothing tells a label and a number from a row of such a table, if no names come between."""
    rows = [SETTINGS[at] for at in rng.permutation(len(SETTINGS))[: pick(rng, [1, 3, 13])]]
    rows += [[f"Option_{i}", f"{rng.integers(999)}"] for i in range(pick(rng, [0, 0, 0, 60]))]
    if not names and kinds[0] == "word":
        rows = [row for row in rows if len(row) < 2]
    return [*(("  " if mark == "aligned" else mark).join(row) for row in rows), *pick(rng, OPENERS)]


def random_file(rng):
    """The text, and for each of its blocks the names, if it has any, and the numbers."""
    kinds, names = random_columns(rng)
    mark = pick(rng, [",", ",", ";", "\t", "|", " ", "aligned"])
    decimal = pick(rng, [".", ".", ","])
    groups = pick(rng, ["", "", "", " ", "." if decimal == "," else ","])
    missing = pick(rng, ["NA", "ND", "", "NaN"] if len(kinds) > 1 else ["NA", "ND"])
    style = {"decimal": decimal, "groups": "" if mark == "aligned" else groups, "missing": missing}
    lines, numbers = random_block(rng, kinds, names, mark, style)
    blocks = [(names, numbers)]
    above = pick(rng, [[], [], TITLES, COMMENTS])
    above = [pick(rng, above) for _ in range(pick(rng, [1, 2, 60]) if above else 0)]
    above = above[: len(lines) // 2]
    above = random_settings(rng, mark, kinds, names) if rng.random() < 0.35 else above
    if rng.random() < 0.25:
        heading, parting = pick(rng, HEADINGS), pick(rng, [[], [""], ["", ""]])
        if parting and rng.random() < 0.4:
            kinds, names = random_columns(rng)
        second, numbers = random_block(rng, kinds, names, mark, style)
        lines = [heading.format("A"), *lines, *parting, heading.format("B"), *second]
        blocks.append((names, numbers))
    below = pick(rng, [[], [], [pick(rng, FOOTS)], ["", pick(rng, FOOTS)]])
    return pick(rng, ["\n", "\r\n"]).join([*above, *lines, *below, ""]), blocks


def is_read(read, seed, content, names, numbers, **settings):
    """Nothing tells 1.307 from a thousand times it, if all are such."""
    try:
        table = read(content, missing=("ND",), **settings)
        found = {
            place: numbers_of(table, table.find(names[place]) if names else place)
            for place in numbers
        }
    except am.InputError:
        return False
    except (IndexError, KeyError):
        pytest.fail(f"seed {seed}: other columns")
    for place, values in numbers.items():
        got, wanted = (x[~np.isnan(x)] for x in (found[place].astype(float), values.astype(float)))
        is_grouped = (np.abs(wanted) >= 1000).all() and (wanted % 1 == 0).all()
        if not (is_grouped and len(got) == len(wanted) and np.allclose(got * 1000, wanted)):
            np.testing.assert_array_equal(got, wanted, f"seed {seed}")
    return True


def outcome(read, seed):
    """Whether the file was read; or for several blocks, whether each was when it was asked for."""
    content, blocks = random_file(np.random.default_rng(seed))
    is_whole = is_read(read, seed, content, *blocks[0])
    if len(blocks) == 1:
        return is_whole
    assert not is_whole, f"seed {seed}: one block was taken for the whole"
    return all(
        is_read(read, seed, content, *block, sheet=str(number))
        for number, block in enumerate(blocks, 1)
    )


@pytest.mark.parametrize("batch", range(6))
def test_the_same_numbers_or_a_refusal(batch, read):
    were_read = [outcome(read, seed) for seed in range(150 * batch, 150 * batch + 150)]
    assert np.mean(were_read) > 0.85
