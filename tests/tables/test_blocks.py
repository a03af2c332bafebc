"""Settings around the data, plates, and files of several blocks."""

import csv
import io
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

import antimode as am

RNG = np.random.default_rng(0)
X = np.arange(400.0, 440)
A, B = (RNG.normal(mean, 3, 40).round(2) for mean in (20, 50))
WELLS = RNG.integers(20_000, 23_000, (8, 12))


def lines(*columns, mark=","):
    return "".join(mark.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def plate(wells=WELLS, mark="\t", corner="", end=""):
    rows = lines("ABCDEFGH", *wells.T, mark=mark).replace("\n", f"{end}\n")
    return mark.join([corner, *map(str, range(1, 13))]) + "\n" + rows


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row in csv.reader(text.replace("\t", ",").splitlines()):
            sheet.append([float(c) if c.replace(".", "").isdecimal() else c or None for c in row])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


SETTINGS = {
    "a title": "My spectrum\n",
    "a long title": "Emission of the lamp at rest\n",
    "a marker": "Spectrometer: X1\n>>>>>Begin Spectral Data<<<<<\n",
    "words": "Instrument|X1\nOperator|Lee\n",
    "numbers": "Gain|2\nScans|10\n",
    "words and numbers": "Instrument|X1\nLamp|on\nGain|2\n",
    "colons": "Serial number:|123456\n",
    "a count of points": "Lamp\n40\n",
    "a range": "Range|400|439|1\n\n",
    "more than the data": "".join(f"Option_{i}|{i * i}\n" for i in range(150)) + "[Data]\n",
    "a plotting program's": '@  title  "A"\n@  xaxis  label "t"\n@TYPE xy\n@ s0 legend "a"\n',
    "NULs": "Spectrometer: X1\0\0\0\0\nSerial|12345\0\0\0\n\n",
}


@pytest.mark.parametrize("mark", [",", "\t", ";", " "])
@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("above", SETTINGS)
def test_settings_above_columns_with_no_names(above, width, mark, frame):
    columns = [X, A, B][:width]
    found = frame(SETTINGS[above].replace("|", mark) + lines(*columns, mark=mark))
    np.testing.assert_array_equal(found, np.transpose(columns))


@pytest.mark.parametrize(
    "below",
    ["END\n", ">>>>>End Spectral Data<<<<<\n", "\n[Details]\nGain,2\nScans,10\n", "Ended:,17\n"],
)
def test_settings_below_the_data(below, frame):
    np.testing.assert_array_equal(frame("x,y\n" + lines(X, A) + below), np.c_[X, A])


def test_a_lone_column_between_markers(frame):
    found = frame(f"GAIN - 2\n<<DATA>>\n{lines(A)}<<END>>\nMODE=fast; Set\n")
    assert found.iloc[:, 0].tolist() == [*A]


def test_a_plate_with_no_letters_under_a_wide_line_of_settings(frame):
    top = "Plate:\tP1\t1.3\tRaw" + "\t1" * 15 + "\n"
    rows = re.sub("(?m)^[A-H]", "", plate(corner="Temperature"))
    np.testing.assert_array_equal(frame(top + rows).iloc[:, 1:], WELLS)


def test_numbers_in_a_description_make_no_block(frame):
    prose = "".join(f"Fit {i}{' of it' * i} gave {' 1.5' * (i % 4 + 1)}\n\n" for i in range(12))
    assert frame(prose + "x y\n" + lines(X, A, mark=" "))["y"].tolist() == [*A]


def test_a_first_row_with_a_blank_first_cell_in_aligned_text(frame):
    rows = (
        f"{i or '':>4} best guess {a:8} {b:8}\n" for i, (a, b) in enumerate(zip(A, B, strict=True))
    )
    assert frame("Made 2024-01-05\n\nstep kind              a        b\n" + "".join(rows))[
        "a"
    ].tolist() == [*A]


def test_a_first_row_with_an_error_is_data(frame):
    assert frame(lines(["#DIV/0!", *X[1:]], A)).iloc[:, 1].tolist() == [*A]


@pytest.mark.parametrize("name", ["dose", "mg"])
def test_a_row_that_may_be_a_setting_or_data(name, frame):
    content = f"{name},y\nblank,2\n" + lines(X, A)
    with pytest.raises(am.InputError, match=r"row 2 .* header=0 .* header=1"):
        frame(content)
    assert frame(content, header=1)["y"].tolist() == [2, *A]
    assert frame(content, header=0).iloc[:, 1].tolist() == [*A]


def test_a_blank_that_is_written_like_the_other_rows_is_data(frame):
    assert frame("dose,y\nblank,0.02\n" + lines(X, A))["y"].tolist() == [0.02, *A]


LABELS = ["New York", "A", "control", "Week 1"] * 10


def aligned(labels, values):
    return "".join(f"{label:9} {value:6}\n" for label, value in zip(labels, values, strict=True))


def test_a_title_with_numbers_above_labelled_rows_with_no_names(frame):
    rows = lines([f"{label:>8} " for label in LABELS], A, mark=" ")
    assert frame("Run 5 of 12\n\n" + rows).iloc[:, 1].tolist() == [*A]


def test_spaces_in_labels_do_not_outvote_tabs(frame):
    found = frame("Sample B\n" + lines(["Week 1", *"ABCDEFGHIJ", "New York"], A[:12], mark="\t"))
    assert found.iloc[:, 1].tolist() == [*A[:12]]


@pytest.mark.parametrize("first", [["2024-01-01"] * 40, LABELS])
def test_a_first_row_that_counts_up_by_chance_is_data(first, frame):
    found = frame(lines(first, [27, *A[1:]], [28, *B[1:]]))
    assert found.iloc[:, 2].tolist() == [28, *B[1:]]


def test_headings_in_aligned_text_with_labels(frame):
    content = f"Sample A\n{aligned(LABELS, A)}Sample B\n{aligned(LABELS, B)}"
    with pytest.raises(am.InputError, match="2 blocks"):
        frame(content)
    assert frame(content, sheet=2).iloc[:, 1].tolist() == [*B]


def test_a_block_parted_by_spaces_below_a_lone_column(frame):
    content = f"y\n{lines(np.resize(A, 900))}\nwho z\n" + lines("ab" * 20, B, mark=" ")
    with pytest.raises(am.InputError, match="2 blocks"):
        frame(content)
    assert frame(content, sheet=2)["z"].tolist() == [*B]


@pytest.mark.parametrize("mark", ";|\t")
def test_spaces_within_a_blocks_numbers_do_not_outvote_its_separator(mark, frame):
    grouped = [f"{7000 + 311 * i:,}".replace(",", " ") for i in range(38)]
    block = lines([*grouped[:20], "NA", *grouped[20:], "NA"], B, mark=mark)
    content = f"Sample A\n{lines(np.resize(A, 160))}\nSample B\nmass{mark}z\n{block}"
    assert frame(content, sheet=2)["z"].tolist() == [*B]


def test_settings_do_not_turn_the_first_row_into_names(frame):
    settings = "Range  200  800\nOperator  Lee\nIntegration time (ms)  100\n" * 4
    values = [1162.71, *(A[:11] + 200).round(2)]
    rows = "".join(f"{i:2}  {value:7.2f}\n" for i, value in enumerate(values))
    found = frame(f"{settings}\nGain  2\n\nResults\n{rows}")
    assert found.iloc[:, 1].tolist() == values


def test_many_settings_parted_by_spaces_above_a_lone_column(frame):
    settings = lines([f"Option_{i}" for i in range(30)], range(30), mark=" ")
    assert frame(f"{settings}[Data]\ny\n{lines(A, mark=';')}")["y"].tolist() == [*A]


def test_symbols_with_numbers_in_them_make_no_blocks(read):
    night = "Stage 1\n" * 12 + "Wake\n" + "Stage 2\n" * 15 + "Wake\n" * 2
    assert read("sleep\n" + night * 4).n_rows == 120


def test_two_symbols_in_a_row_are_no_names(read):
    rows = lines([*"23456789" * 5, "A", *"23456789" * 5], [*"3A4Q5" * 8, "Q", *"34567" * 8])
    assert read("first,other\n" + rows).n_rows == 81


def test_numbers_as_names_below_settings(frame):
    found = frame("Gain,2\n\nnm,10,20\n" + lines(X, A, B))
    assert found.to_dict("list") == {"nm": [*X], "10": [*A], "20": [*B]}


def test_a_spectrum_that_opens_with_0_and_1_has_no_header(frame):
    assert frame(lines(range(40), [1, *A[1:]])).iloc[:, 1].tolist() == [1, *A[1:]]


READER = "Plate Number\tPlate 1\nReader Type:\tX\nReader Serial Number:\t123456\n"


@pytest.mark.parametrize(
    "content",
    [
        f"{READER}\nResults\n{plate()}",
        READER + plate(),
        "Serial\t123456\n" + plate(),
        READER * 30 + plate(corner="<>") + "\n\nEnd Time:\t2024-01-05 10:00\nTemperature\t25.1\n",
        f"{READER}\n" + plate(end="\t450"),
        READER.replace("\t", " ") + plate(mark=" "),
        workbook(one=f"{READER}\nResults\n{plate()}\nEnd temperature\t25.1\n"),
    ],
    ids=range(7),
)
def test_a_plate_under_its_own_header(content, frame):
    np.testing.assert_array_equal(frame(content)[[*map(str, range(1, 13))]], WELLS)
    assert frame(content, stack=True)["value"].tolist() == WELLS.ravel().tolist()


def test_a_plate_is_pooled_when_asked(command):
    content = (READER + plate()).encode()
    assert "--stack" in command("modes", "-", stdin=content).err
    assert command("modes", "-", "--stack", "--json", stdin=content).results[0]["n"] == 96


def test_a_lone_number_above_a_plate_with_no_names(frame):
    np.testing.assert_array_equal(frame("Absorbance\n0.000\n" + lines(*WELLS.T)), WELLS)


@pytest.mark.parametrize("letters", [[""] * 8, "ABCDEFGH"])
def test_two_readings_of_each_well_are_not_pooled(letters, frame):
    def content(*ends):
        upper = lines("ABCDEFGH", *WELLS.T, [ends[0]] * 8).splitlines()
        lower = lines(letters, *WELLS.T // 9, [ends[1]] * 8).splitlines()
        return plate(mark=",").splitlines()[0] + "\n" + lines(upper, lower, mark="\n")

    found = frame(content(450, 570), stack=True)
    (key,) = found.attrs["groups"]
    assert found.groupby(key)["value"].apply(list).to_dict() == {
        450: WELLS.ravel().tolist(),
        570: (WELLS // 9).ravel().tolist(),
    }
    with pytest.raises(am.InputError, match="2 readings"):
        frame(content("", ""))


def test_groups_named_a_and_b_are_no_plate(frame):
    assert len(frame("arm,1,2,3,4,5,6\n" + lines("A" * 20 + "B" * 20, *[A, B] * 3))) == 40


def test_names_of_samples_among_a_plates_readings(frame):
    ids = lines("ABCDEFGH", *np.char.add("S", WELLS.T.astype(str)), ["Well ID"] * 8).splitlines()
    read = lines([""] * 8, *WELLS.T, [450] * 8).splitlines()
    content = plate(mark=",").splitlines()[0] + "\n" + lines(ids, read, mark="\n")
    found = frame(content, stack=True)
    assert found["value"].tolist() == WELLS.ravel().tolist()
    assert {*found[found.attrs["groups"][0]]} == {450}


def test_plates_side_by_side_keep_their_column_numbers_out_of_the_data(frame):
    content = lines(plate().splitlines(), plate(WELLS + 1).splitlines(), mark="\t\t")
    found = frame("Plate 1\n" + content).select_dtypes("number").dropna(axis=1)
    np.testing.assert_array_equal(found, np.c_[WELLS, WELLS + 1])


def test_plates_below_each_other_with_one_header(frame):
    content = plate() + "\n" + plate(WELLS + 1).partition("\n")[2]
    with pytest.raises(am.InputError, match="2 blocks"):
        frame(content)
    assert frame(content, sheet=2)["12"].tolist() == [*WELLS[:, 11] + 1]
    assert len(frame(content, sheet="all")) == 16


@pytest.mark.parametrize("above", ["", "well,arm," + ",".join(f"r{i}" for i in range(12)) + "\n"])
def test_a_row_of_wavelengths_or_times_is_no_data(above, frame):
    axis = lines([""], [""], *[[round(350.2 + 0.37 * i + 0.002 * i * i, 2)] for i in range(12)])
    found = frame(above + axis + lines("ABCDEFGH", "ab" * 4, *WELLS.T))
    np.testing.assert_array_equal(found.iloc[:, 2:], WELLS)
    assert found.columns[2] == ("r0" if above else "350.2")


def test_rows_that_all_rise_evenly_are_data(frame):
    ramps = np.outer(A, np.arange(1, 13)).round(2)
    np.testing.assert_array_equal(frame(lines(*ramps.T)), ramps)


def test_a_lone_number_above_three_columns(frame):
    np.testing.assert_array_equal(frame("1.5406\n" + lines(X, A, B, mark=" ")), np.c_[X, A, B])


def test_a_block_is_titled_from_above_its_settings(frame):
    content = "".join(
        f"Region,{name}\nSweeps,{len(name)}\nx,y\n{lines(X, A)}\n" for name in ("C1s", "Ti2p")
    )
    with pytest.raises(am.InputError, match="1 'Region C1s' and 2 'Region Ti2p'"):
        frame(content)


def test_padded_numbers_are_numbers_where_there_are_no_others(frame):
    assert frame("".join(f"{i:06} {i * i:06}\n" for i in range(20))).iloc[-1].tolist() == [19, 361]


def test_times_above_rows_of_wells_are_no_wells(frame):
    rows = [["Cycle", *range(1, 41)], ["Time [s]", *X], ["Temp.", *[37] * 40]]
    rows += [[f"A{number}", *A] for number in range(1, 13)]
    content = lines(*zip(*rows, strict=True))
    with pytest.raises(am.InputError, match=r"row 2 holds 'Time.*transpose"):
        frame(content)
    found = frame(content, transpose=True)
    assert (found["Time [s]"].tolist(), found["A12"].tolist()) == ([*X], [*A])
    assert len(frame(content, skip_row=[2, 3])) == 12


def test_many_rows_that_lack_the_last_cell_are_no_settings(frame):
    assert frame(lines(X, A) + lines(X + 40, B, A)).iloc[:, 1].tolist() == [*A, *B]


@pytest.mark.parametrize("comment", ["#Date=,29.01.2024", "##LOCALITY=Hill, 12 km north"])
def test_a_setting_in_a_comment_names_no_columns(comment, frame):
    assert [*frame(f"{comment}\n{lines(X, A)}")] == ["column 1", "column 2"]
    assert [*frame(f"# dose (n=3),y\n{lines(X, A)}")] == ["dose (n=3)", "y"]


SEVERAL = {
    "headings": "# Region: A\n{}\n# Region: B\n{}",
    "headings in step": "# Region: A\n{}# Region: B\n{}",
    "titles": "Sample one\nx,y\n{}Sample two\nx,y\n{}",
    "numbered titles": "Scan,1\n{}Scan,2\n{}",
    "the header again": "x,y\n{}\nx,y\n{}",
    "other names": "x,y\n{}t,z\n{}",
    "a title between": "x,y\n{}Afternoon\n{}",
    "a comment between": "x,y\n{}\n# afternoon\n{}",
    "two empty rows": "{}\n\n{}",
}


@pytest.mark.parametrize("save", [str, lambda text: workbook(one=text)])
@pytest.mark.parametrize("layout", SEVERAL)
def test_blocks_are_never_joined_unasked(layout, save, frame):
    later = X + (40 if layout == "headings in step" else 500)
    content = save(SEVERAL[layout].format(lines(X, A), lines(later, B)))
    with pytest.raises(am.InputError, match=r"holds 2 blocks: 1 .* and 2 .* sheet=1"):
        frame(content)
    np.testing.assert_array_equal(frame(content, sheet=1), np.c_[X, A])
    np.testing.assert_array_equal(frame(content, sheet=2), np.c_[later, B])
    assert frame(content, sheet="all").iloc[:, 1].tolist() == [*A, *B]


@pytest.mark.parametrize("between", ["\n", "x,y\n", "# again\n"])
@pytest.mark.parametrize("n", [40, 300_000])
def test_an_axis_that_starts_again_parts_blocks(between, n, frame):
    x, y = np.arange(n), np.resize(A, n)
    content = "x,y\n" + lines(x, y) + between + lines(X - 400, B)
    with pytest.raises(am.InputError, match="2 blocks"):
        frame(content)
    assert frame(content, sheet=2)["y"].tolist() == [*B]


@pytest.mark.parametrize(
    "content",
    [
        "x,y\n" + lines(X, A) + "\n# paused\nx,y\n" + lines(X + 40, B),
        "x,y\n" + lines(X, A) + "# paused\n" + lines(X + 500, B),
        "x,y,g\n" + lines(X, A, "a" * 40) + "\n" + lines(X, B, "b" * 40),
        "y\n" + lines(A) + "\n\n" + lines(B),
        "id,y\n" + lines(range(78), [*A, *B][:78]) + lines("XY", B[-2:]),
    ],
    ids=range(5),
)
def test_what_only_interrupts_a_table(content, frame):
    assert frame(content)["y"].tolist() == [*A, *B]


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize("seed", range(10))
def test_letters_among_digits_are_symbols_and_no_headings(seed, width, read):
    cards = np.random.default_rng(seed).choice([*"23456789" * (1 + seed), *"AKQ"], (width, 400))
    cards[:, 0] = "7"  # letters alone in the first row could be its units
    assert (
        read(";".join(["first", "second"][:width]) + "\n" + lines(*cards, mark=";")).n_rows == 400
    )


def test_blocks_below_a_marker_of_two_words(frame):
    content = "Gain 2\n>>>>>Begin Data<<<<<\n# Region: A\n{}# Region: B\n{}"
    with pytest.raises(am.InputError, match="2 blocks"):
        frame(content.format(lines(A, B, mark=" "), lines(B, A, mark=" ")))


def test_blocks_of_few_different_values(frame):
    with pytest.raises(am.InputError, match="2 blocks"):
        frame("# run A\n" + "1\n" * 20 + "# run B\n" + "0\n" * 10 + "\n" + "0\n" * 10)


def test_many_labelled_rows_below_an_empty_one_are_asked_about(frame):
    with pytest.raises(am.InputError, match="2 blocks"):
        frame("id,y\n" + lines(range(40), A) + "\n" + lines([f"QC{i}" for i in range(40)], B))


def test_blocks_by_title_and_in_one_of_several_sheets(frame):
    plates = f"Plate 1\n{plate()}\nPlate 2\n{plate(WELLS + 1)}"
    assert frame(plates, sheet="plate 2")["12"].tolist() == [*WELLS[:, 11] + 1]
    book = workbook(Notes="Hello", Results=plates)
    with pytest.raises(am.InputError, match=r"'Plate 1' and 2 'Plate 2'.*Results:1"):
        frame(book)
    assert frame(book, sheet="Results:2")["12"].tolist() == [*WELLS[:, 11] + 1]
    with pytest.raises(am.InputError, match="names no single block"):
        frame(plates, sheet=3)
    with pytest.raises(am.InputError, match="block 2 has other columns"):
        frame(f"x,y\n{lines(X, A)}\nt,u,v\n{lines(X, A, B)}", sheet="all")


def test_labels_give_the_other_blocks_back(command, tmp_path):
    content = f"Gain,2\n# Region: A\n{lines(X, A)}\n# Region: B\n{lines(X, [*A[:20], *B[:20]])}"
    content += f"\n# Region: C\n{lines(X, B)}"
    done = command(
        "modes", "-", "-c", 2, "--sheet", "B", "--labels", "o.csv", stdin=content.encode()
    )
    written = (tmp_path / "o.csv").read_text().splitlines()
    assert done.code == 0 and [line.split(",")[:2] for line in written] == [
        line.split(",") for line in content.splitlines()
    ]
    assert [line.split(",")[2] for line in written if line.count(",") == 2] == [
        *"0" * 20,
        *"1" * 20,
    ]


@pytest.mark.parametrize("content", ["t,y,z\n,,-\n", "t,y,z\n,-,-\n"])
def test_a_row_of_dashes_for_units(content, command):
    done = command("signal", "-", "-c", "z", "--json", stdin=(content + lines(X, A, B)).encode())
    assert done.results[0]["n"] == 40


def test_nuls_pad_text_but_spoil_numbers(frame):
    padded = frame("who,y\n" + lines(["Al\0\0"] * 40, A) + "\0" * 500)
    assert padded.to_dict("list") == {"who": ["Al"] * 40, "y": [*A]}
    for spoilt in ("12\0\0", "1\0\0" + "2", "\0\0.5"):
        with pytest.raises(am.InputError, match="row 42 "):
            frame(f"y\n{lines(A)}{spoilt}\n{lines(B)}")


GENES = pd.DataFrame([A, [*A[:20], *B[:20]], B], columns=[f"s{i}" for i in range(40)])


@pytest.mark.parametrize("names", [["TP53", "MAX", "ESR1"], [7157, 4149, 2099]])
@pytest.mark.parametrize("corner", ["gene", None])
def test_genes_in_rows(names, corner, command, frame):
    content = GENES.set_axis(names).to_csv(index_label=corner or False, sep="\t")
    found = frame(content, transpose=True)
    assert found.to_dict("list") == {
        "column": [*GENES],
        **dict(zip(map(str, names), GENES.to_numpy().tolist(), strict=True)),
    }
    rows = command("modes", "-", "--transpose", "--json", stdin=content.encode()).results
    assert {row["column"]: row["n_modes"] for row in rows} == dict(
        zip(map(str, names), (1, 2, 1), strict=True)
    )


def test_transposed_rows_of_words_and_no_header(frame):
    groups = "arm," + ",".join("ab" * 20) + "\n"
    head, *rows = GENES.set_axis(["x", "y", "z"]).to_csv().splitlines(keepends=True)
    assert frame("".join([head, groups, *rows]), transpose=True)["arm"].tolist() == [*"ab" * 20]
    assert frame("".join(rows), transpose=True)["z"].tolist() == [*B]
    assert frame(rows[0], transpose=True)["x"].tolist() == [*A]


@pytest.mark.parametrize("n", [200, 203])
@pytest.mark.parametrize("above", ["#NPOINTS : {}.\n#SPECTRUM :", "Sample A\nBANK 1 {} CONST STD"])
def test_a_series_with_several_values_to_a_line_is_asked_about(above, n, frame, command):
    y = np.random.default_rng(n).normal(100, 1, n).round(2)
    y[123] += 50
    lines = (" ".join(map(str, y[at : at + 5])) for at in range(0, n, 5))
    content = "\n".join([above.format(n), *lines, ""])
    with pytest.raises(am.InputError, match=r"may count the values of all columns.*stack=True"):
        frame(content)
    assert frame(content, stack=True)["value"].dropna().tolist() == y.tolist()
    (result,) = command("signal", "-", "--stack", "--json", stdin=content.encode()).results
    assert [peak["location"] for peak in result["peaks"] if peak["significant"]] == [123]
    assert frame(content, header=2 * above.startswith("Sample")).shape[1] == 5


@pytest.mark.parametrize(("names", "first"), [("a,b,c\n", 1), ("", 0)])
def test_a_count_above_named_columns_or_an_axis_asks_nothing(names, first, frame):
    values = np.random.default_rng(0).normal(size=(200, 3)).round(3)
    values[:, 0] = values[:, 0] if first else np.arange(200)
    rows = "".join(",".join(map(str, row)) + "\n" for row in values)
    assert frame(f"# Grating: 600\n{names}{rows}").to_numpy().tolist() == values.tolist()


@pytest.mark.parametrize(
    ("above", "mark"),
    [
        (
            "#Some maker\n[Header]\n#Date;20240305\n#XUnit;nm\n#YUnit;counts\n#Average;1\n[Data]",
            ";",
        ),
        ("#FORMAT : text\n##ELEMENTS: 26,8\n#SPECTRUM : starts here", ","),
    ],
)
def test_settings_in_comments_lend_no_names(above, mark, frame):
    y = np.random.default_rng(0).normal(size=50).round(3)
    found = frame(above + "".join(f"\n{400 + at}{mark}{own}" for at, own in enumerate(y)))
    assert found.to_dict("list") == {"column 1": [*range(400, 450)], "column 2": y.tolist()}


def test_many_settings_below_an_empty_first_line(frame):
    settings = "".join(f"Option_{at},{7 * at % 11}\n" for at in range(60))
    found = frame(f"\n{settings}[Data]\n" + "".join(f"{at % 7}\n" for at in range(200)))
    assert found.iloc[:, 0].tolist() == [at % 7 for at in range(200)]


def test_a_name_that_only_one_block_has_picks_it(command):
    def block(names, n):
        return f"{names}\n" + "".join(f"{at},{at * at % 17}.5\n" for at in range(n))

    content = f"{block('t,area', 20)}\n{block('t,height', 30)}".encode()
    for name, n in (("area", 20), ("Height", 30)):
        assert command("modes", "-", "-c", name, "--json", stdin=content).results[0]["n"] == n
    for name in ("t", "2"):
        assert "2 blocks" in command("modes", "-", "-c", name, stdin=content).error


@pytest.mark.parametrize("corner", ["", "<>"])
@pytest.mark.parametrize("numbers", [range(2, 12), [1, 2, "", *range(4, 13)], "12３456"])
def test_the_column_numbers_of_a_part_of_a_plate_are_no_data(numbers, corner, frame):
    wells = np.random.default_rng(0).gamma(4, 0.2, (6, len(numbers))).round(3)
    rows = [[corner, *numbers], *([own, *row] for own, row in zip("BCDEFG", wells, strict=True))]
    grid = "".join("\t".join(map(str, row)) + "\n" for row in rows)
    found = frame(f"Mode\tAbsorbance\nWavelength\t450\tnm\n{grid}", stack=True)
    assert found["value"].tolist() == wells.ravel().tolist()
