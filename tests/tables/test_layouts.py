"""Text files as instruments, scripts, surveys and people lay them out."""

import io

import numpy as np
import pandas as pd
import pytest

import antimode as am
from antimode.tables.columns.numeric import numbers_of

RNG = np.random.default_rng(0)
A, B, C = (RNG.normal(mean, 3, 40).round(2) for mean in (20, 50, 1200))
FRAME = pd.DataFrame({"a": A, "b": B, "c": C})
CSV = FRAME.to_csv(index=False)
BODY = CSV.partition("\n")[2]
SPACED = BODY.replace(",", " ")


def saved(header, **options):
    stream = io.StringIO()
    np.savetxt(stream, FRAME, header=header, **options)
    return stream.getvalue()


def numbered(form, first=1):
    return "".join(form.format(i, *row) for i, row in enumerate(FRAME.to_numpy(), first))


def column(table, name):
    return numbers_of(table, table.find(name))


# Each holds FRAME, and the note that must say what was skipped or guessed.
LAYOUTS = {
    "savetxt": (saved("a b c"), "Row 1 was taken for the column names"),
    "savetxt with commas": (saved("a,b,c", delimiter=","), "--header"),
    "savetxt, commas in the header only": (saved("a, b, c"), "--header"),
    "savetxt, commas in the body only": (saved("a b c", delimiter=","), "--header"),
    "savetxt with tabs": (saved("a\tb\tc", delimiter="\t"), "--header"),
    "savetxt with a title and units": (saved("Run 5\na b c\ns mV kPa"), "rows 1 and 3 were"),
    "a comment of three words": ("# made by hand\n" + CSV, "row 1 was taken for titles"),
    "56 comments": ('# Free to use, "as is, with, credit\n#\n' * 28 + CSV, "rows 1 to 56"),
    "3,000 comments": ("# 1, 2, 3, 4\n" * 3000 + CSV, "rows 1 to 3000"),
    "percent comments": ("% one, two\n% three\n" + CSV, "rows 1 and 2"),
    "comments among the rows": (CSV + "# paused, 5, 6, 7\n", "Row 42 was taken for notes"),
    "a long preamble": ("".join(f"Key {i}: {i}\n" for i in range(90)) + CSV, "rows 1 to 90"),
    "settings above": ("[Header]\nRate,1000\nGain,2\n[Data]\n" + CSV, "rows 1 to 4"),
    "units": ("a,b,c\ns,mV,kPa\n" + BODY, "row 2 was taken for titles"),
    "unknown units": ("a,b,c\nticks,blips,knots\n" + BODY, "row 2 was"),
    "some units": ("a,b,c\n,1,m/s\n" + BODY, "row 2 was"),
    "a survey's three rows": (
        'a,b,c\nAge,"How far, in all?",What did you pay?\n'
        + ",".join(f'"{{""ImportId"":""QID{i}""}}"' for i in range(3))
        + f"\n{BODY}",
        "rows 2 and 3",
    ),
    "a logger's four rows": (
        '"TOA5","Hill","CR1000","1234","CR1000.Std.32","CPU:met.CR1","5678","Hourly"\n'
        '"TIMESTAMP","RECORD","a","b","c"\n"TS","RN","Volts","Deg C","hPa"\n'
        '"","","Min","Avg","Smp"\n' + numbered('"2024-01-01 00:{0:02}:00",{0},{1},{2},{3}\n'),
        "rows 1, 3 and 4",
    ),
    "groups above": ("Left,,Right\n" + CSV, "row 1 was"),
    "markdown": ("| a | b | c |\n|--:|:-:|---|\n" + numbered("| {1} | {2} | {3} |\n"), "row 2"),
    "bare markdown": ("a | b | c\n--|--|--\n" + BODY.replace(",", " | "), "row 2"),
    "a database's": (
        " a | b | c\n---+---+---\n" + numbered(" {1} | {2} | {3}\n") + "(40 rows)\n",
        "Row 43 was taken for notes",
    ),
    "boxed": (
        "+---+---+---+\n| a | b | c |\n+---+---+---+\n"
        + numbered("| {1} | {2} | {3} |\n")
        + "+---+---+---+\n",
        "Row 44",
    ),
    "write.table": ('"a" "b" "c"\n' + numbered('"{}" {} {} {}\n'), "--no-row-names"),
    "write.table with tabs": ("a\tb\tc\n" + numbered("g{}\t{}\t{}\t{}\n"), "--no-row-names"),
    "write.table with commas": ("a,b,c\n" + numbered("{},{},{},{}\n"), "--no-row-names"),
    "write.table unquoted": ("a b c\n" + numbered("{} {} {} {}\n"), "--no-row-names"),
    "to_string": (FRAME.to_string(), "position"),
    "to_string with a named index": (FRAME.rename_axis("trial").to_string(), "position"),
    "to_string with its size": (FRAME.to_string(show_dimensions=True), "Row 43"),
    "words with spaces": (
        FRAME.assign(town=["New York", "Rome"] * 20)[["town", *"abc"]].to_string(index=False),
        "position",
    ),
    "a source": (CSV + "Source: X, 2024\n", "Row 42 was taken for notes"),
    "long footnotes": (CSV + "\nNote: a, b, c, d and e\n* not final\nMade by us\n", "43 to 45"),
    "a source after spaces": ("a b c\n" + SPACED + "Source: X 2024\n", "Row 42"),
    "a source below names": (
        "site,a,b,c\n" + numbered("s{},{},{},{}\n") + "Source: X, 2024\n",
        "Row 42",
    ),
    "statistics": (
        "site,a,b,c\n"
        + numbered("s{},{},{},{}\n")
        + "".join(f"{word},1,2,3\n" for word in ("Mean", "SD", "Min", "Max", "N")),
        "Rows 42 to 46 were taken for totals",
    ),
    "statistics below numbers": (
        "id,a,b,c\n" + numbered("{},{},{},{}\n") + "\nStd. Dev.,1,2,3\nSource: us\n",
        "Row 43 was taken for totals",
    ),
    "two files joined": ("a,b,c\n" + BODY.replace("\n", "\na,b,c\n", 1), "Row 3 was taken"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_reads_as_the_clean_file_and_says_what_it_did(layout, read):
    content, said = LAYOUTS[layout]
    table = read(content)
    assert [name for name in table.names if name in FRAME] == ["a", "b", "c"]
    for name in FRAME:
        np.testing.assert_array_equal(column(table, name), FRAME[name])
    assert said in " ".join(table.notes) and all("\n" not in note for note in table.notes)


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("hole", [(0, 0), (5, 1), (39, 2), (1500, 0), (1500, 1)])
def test_a_blank_cell_of_aligned_text_stays_in_its_column(hole, index, read):
    frame = pd.concat([FRAME] * 40, ignore_index=True).rename(columns={"b": "Body mass"})
    frame = frame if hole[0] > 39 else frame[:40]
    frame.iloc[hole] = np.nan
    table = read(frame.to_string(index=index, na_rep=""))
    for name in frame:
        np.testing.assert_array_equal(column(table, name), frame[name])


@pytest.mark.parametrize("before", ["", "2024-01-01 "])
def test_single_spaces_place_a_blank_cell_though_the_rows_line_up(before, read):
    rows = [f"{before}{450.25 + i} {20.5 + i}\n" for i in range(20)]
    rows[8] = f"{before} 28.5\n"
    table = read("".join(rows))
    assert numbers_of(table, len(table.names) - 1).tolist() == [20.5 + i for i in range(20)]


def test_labels_that_are_mostly_numbers_make_no_notes_of_the_others(read):
    labels = [*["3a", "3a", "b7"] * 7, *["control", "New York"] * 9, "b7"]
    table = read(FRAME.assign(label=labels)[["label", *FRAME]].to_string(index=False))
    np.testing.assert_array_equal(column(table, "b"), B)


def test_a_blank_cell_between_single_spaces(read):
    np.testing.assert_array_equal(numbers_of(read("a b c\n1 2.5 3\n40  6\n7 8 9\n"), 2), [3, 6, 9])
    ragged = "a b c\n1 2.5 3\n40.5 6\n7 80 9\n"
    with pytest.raises(am.InputError, match=r"row 3 has 2 cells .* --delimiter space"):
        read(ragged)
    assert numbers_of(read(ragged, delimiter="space"), 1).tolist() == [2.5, 6, 80]


@pytest.mark.parametrize(
    ("content", "name", "expected"),
    [
        ("Gewicht, kg\n8,75\n9,25\n", "Gewicht, kg", [8.75, 9.25]),
        ("Gewicht, netto\n8,75\n9,05\n", "Gewicht, netto", [8.75, 9.05]),
        ("Annual income\n17 500\n23 050\n", "Annual income", [17500, 23050]),
        ("Annual income\n17 500\n950\n1 200 300\n", "Annual income", [17500, 950, 1200300]),
        ("Start time\n2:30 PM\n9:15 AM\n", "Start time", [14.5, 9.25]),
        ("Unit price\n$ 5\n$ 6\n", "Unit price", [5, 6]),
        ("age height\n17 175\n18 99\n19 180\n", "height", [175, 99, 180]),
        ("# a b\n17 175\n19 180\n", "b", [175, 180]),
        ("hour,minute\n8,05\n9,30\n", "minute", [5, 30]),
        ("a,b\n1,5\n,7\n3,6\n", "b", [5, 7, 6]),
        ("Wert\n1,5\n,7\n3,6\n", "Wert", [1.5, 0.7, 3.6]),
        ("# a b\n1 7.5 175\n2 9.5 180\n3 8.5 170\n", "a", [7.5, 9.5, 8.5]),
        ("#YY WDIR WSPD\n#yr degT m/s\n2024 158 7.1\n2024 169 3.9\n", "WSPD", [7.1, 3.9]),
        ("t,v,note\ns,mV,ok\n0.5,2,ok\n1.5,3,ok\n", "v", [2, 3]),
        ("Source,WDI,\n\nland,1960,1961,1962,\n" + "A,1.5,2.5,,\n" * 9, "1961", [2.5] * 9),
        ("x,,,\n1.5,,,\n2.5,,Mean,3\n3.5,,,\n4.5,,,\n3,,,\n", "x", [1.5, 2.5, 3.5, 4.5, 3]),
        ("x\n1.5\n2.5\n3.5\nMean: 2.5\nn = 3\n", "x", [1.5, 2.5, 3.5]),
        (" 5.276D+01 7.1D+00\n 5.657D-01 3.8D+00\n", "1", [52.76, 0.5657]),
        ("750,84  1\n447,37  1\n500,5  2\n", "1", [750.84, 447.37, 500.5]),
        ("1 703,7\t458\n2 141,6\t511\n\n* provisional data\n", "1", [1703.7, 2141.6]),
        ("-1,1379\n-0,7534\n", "1", [-1.1379, -0.7534]),
        ("who,x\nAl,3\nBo,9\nCy,4\nDi,8\nN,5\nMax,6\n", "x", [3, 9, 4, 8, 5, 6]),
        ('"x"\n"1" 864\n"2" 672\n', "x", [864, 672]),
        ('"x"\n"1",1290\n"2",216\n', "x", [1290, 216]),
        (
            "x\n" + "".join(f"{i} {99 + i * i}\n" for i in range(1, 13)),
            "x",
            99 + np.arange(1, 13) ** 2,
        ),
        ("   Body mass  age\n0        864   31\n1        672   45\n", "Body mass", [864, 672]),
        ("        city   x\n0   New York  31\n1  Salt Lake  45\n", "x", [31, 45]),
        ("a, b\n1,5\n2,NA\n3,6\n", "b", [5, np.nan, 6]),
        ("name value\nA 1,5\nB 2,5\n", "value", [1.5, 2.5]),
        ("a b\n1,5 2,5\n3,5 4,5\n", "b", [2.5, 4.5]),
        ("x\n1.307\n2.500\n3.125\n", "x", [1.307, 2.5, 3.125]),
        ("x\n1.333\n2\n3.667\n-999\n", "x", [1.333, 2, 3.667, -999]),
        ("x\n612.000\n1.307\n988.000\n", "x", [612, 1.307, 988]),
        ("x\n612\n1.307\n0.5\n", "x", [612, 1.307, 0.5]),
        ("x\n612\n1.307\n1.200.500\n", "x", [612, 1307, 1200500]),
        ("#,x\n1,2.5\n2,3.5\n", "#", [1, 2]),
        ("# of legs,x\n4,2.5\n2,3.5\n", "# of legs", [4, 2]),
        ("% fat,x\n4,2.5\n2,3.5\n", "% fat", [4, 2]),
        ("tag,x\n#1,2.5\n#2,3.5\n", "x", [2.5, 3.5]),
        ("error\n1.5\n2.5\n", "error", [1.5, 2.5]),
        ("Title\nt,V\n1.5,2\n2.5,3\n", "V", [2, 3]),
        ("Operator,Bob\ntime,force\n1.5,2\n2.5,3\n", "force", [2, 3]),
        (",Left,,Right,\nid,pre,post,pre,post\n1,2,3,4,5.5\n", "Right pre", [4]),
        ("land,1990,2000,2010\nA,1.5,2,3\nB,2.5,3,4\n", "2000", [2, 3]),
        (
            "x\n$(875.00)\n$-\n $ 1,200.50 \n$ -  \n($5.00)\n-$2\n",
            "x",
            [-875, 0, 1200.5, 0, -5, -2],
        ),
        ("x\n875.00-\n3.50\n2.5-\n", "x", [-875, 3.5, -2.5]),
        ("x\n8:46.4\n1:02:03\n58.3\n", "x", [526.4, 3723, 58.3]),
        ("x\n58:30\n1:02:03\n", "x", [3510, 3723]),
        ("x\n8:46,4\n9:02,0\n", "x", [526.4, 542]),
        ("x\n08:30\n17:45\n", "x", [8.5, 17.75]),
        ("pace\n8:30\n9:45\n", "pace", [510, 585]),
        ("x\n08:30\n17:45:00\n", "x", [8.5, 17.75]),
        ("x\n12:30 am\n12:30 pm\n", "x", [0.5, 12.5]),
        ("x,y\n0 days 00:08:46.400000,1\n1 days 00:00:01,2\n", "x", [526.4, 86401]),
        ("x,y\n1h 2m 3s,1\n0m1.5s,2\nPT2M,3\n46s,4\n", "x", [3723, 1.5, 120, 46]),
    ],
)
def test_cells_and_names_that_have_another_reading(content, name, expected, read):
    np.testing.assert_array_equal(column(read(content), name), expected)


@pytest.mark.parametrize(
    ("content", "message", "settings", "expected"),
    [
        ("x\n612\n1.307\n988\n", "row 3 .* --decimal", {"decimal": ","}, [612, 1307, 988]),
        ("x\n612\n1.307\n988\n", "row 3 .* --decimal", {"decimal": "."}, [612, 1.307, 988]),
        ("x y\n17 500\n23 250\n", "--delimiter none", {"delimiter": "none"}, [17500, 23250]),
        ("x, y\n1,5\n2,5\n", "--delimiter ,", {"delimiter": ","}, [5, 5]),
        ("A 1,5\nB 2,5\n", "--delimiter space", {"delimiter": "space"}, [1.5, 2.5]),
        ("x\nND\nND\n1\n2\n", "row 2 .* 'ND'", {"missing": ("ND",)}, [np.nan, np.nan, 1, 2]),
        ("y,x\nND,ND\n1,2.5\n", "row 2 .* 'ND'", {"missing": ("nd",)}, [np.nan, 2.5]),
        ("y,x\nA,gone\nA,2.5\n", "row 2 .* 'gone'", {"missing": ("gone",)}, [np.nan, 2.5]),
        (
            "y,x\nS1,dry\nS2,1\nS3,2\nS4,4\n",
            "row 2 .* 'dry'",
            {"missing": ("dry",)},
            [np.nan, 1, 2, 4],
        ),
        ("y,x\n?!,?!\n1,2.5\n", "row 2 .* --skip-row 2", {"skip_rows": (2,)}, [2.5]),
        ("x\n1.5\n12:30\n2\n3\n", "row 3 .* not a number", {"skip_rows": (3,)}, [1.5, 2, 3]),
        ("id,x\n1,72,5\n2,80,1\n", "--row-names", {"row_names": True}, [5, 1]),
        ("a,b\n1.5,2,3\n2.5,3,4\n", "--no-row-names", {"row_names": False}, [3, 4]),
    ],
)
def test_a_doubt_names_the_flag_that_settles_it(content, message, settings, expected, read):
    with pytest.raises(am.InputError, match=message):
        table = read(content)
        numbers_of(table, len(table.names) - 1)
    table = read(content, **settings)
    np.testing.assert_array_equal(numbers_of(table, len(table.names) - 1), expected)


@pytest.mark.parametrize(
    ("content", "settings", "expected"),
    [
        ("x\n08:30\n17:45\n", {"clock": "m:s"}, [510, 1065]),
        ("x\n37:30\n40:00\n", {"clock": "h:m", "time_unit": "h"}, [37.5, 40]),
        ("x\n1:30:00\n0:00:30\n", {"time_unit": "min"}, [90, 0.5]),
        ("y,x\nA,1\nB,2\nC,3\nSource: X, 2024\n", {"keep_notes": True}, [1, 2, 3, 2024]),
        ("y,x\nA,11\nB,2\nC,3\nTotal,16\n", {"keep_totals": True}, [11, 2, 3, 16]),
        ("y,x\ns,mV\n1,2.5\n", {"header": 1}, [2.5]),
        ("y,x\ns,mV\n1,2.5\n", {"header": 1, "skip_rows": (2,)}, [2.5]),
        ("# y x\n1 2.5\n", {"header": 1}, [2.5]),
    ],
)
def test_a_flag_overrides_a_guess(content, settings, expected, read):
    assert column(read(content, **settings), "x").tolist() == expected


def test_a_comment_with_a_word_too_few_names_nothing(read):
    table = read("# date average\n" + "".join(f"1958 {a} {b}\n" for a, b in zip(A, B, strict=True)))
    assert table.names == ["column 1", "column 2", "column 3"]


@pytest.mark.parametrize(
    "footer",
    [
        f"Mean,{A.mean():.2f}\nSD,{A.std():.2f}\n95% CI,0.9\nN,40\n",
        f"Samples used,40\nAverage,{A.mean():.3f}\nRel. error,0.3\n",
        f"\n,{A.mean():.4f}\n,{A.std():.4f}\n",
        f"All,{A.mean():.4f}\n",
        f"Total,{A.sum():.2f}\nPer head,1.2\nChange,4.5\nTarget,900\n",
    ],
)
def test_a_footer_with_labels_of_its_own(footer, read):
    table = read("sample,a\n" + "".join(f"s{i},{a}\n" for i, a in enumerate(A)) + footer)
    assert column(table, "a").tolist() == A.tolist()


def test_counts_after_a_missing_one_are_no_footer(read):
    for counts in np.random.default_rng(0).poisson(3, (40, 60)).astype(str).tolist():
        assert read("\n".join(["x", *counts[:50], "", *counts[50:]])).n_rows == 60


def test_a_first_row_that_is_the_sum_of_the_others(read):
    body = "".join(f"s{i},{a}\n" for i, a in enumerate(A))
    assert column(read(f"region,a\nNation,{A.sum():.2f}\n{body}"), "a").tolist() == A.tolist()


@pytest.mark.parametrize("word", ["ND", "<LOD", "gone"])
@pytest.mark.parametrize("header", ["s,Pb", "sample,lead"])
def test_labelled_rows_with_no_value_do_not_replace_the_header(word, header, read):
    body = "".join(f"s{i},{word if i < 25 else a}\n" for i, a in enumerate(A))
    table = read(f"{header}\n{body}")
    assert (table.names, table.n_rows) == (header.split(","), 40)


@pytest.mark.parametrize("label", ["SD", "Media"])
def test_a_name_whose_row_fits_a_statistic_by_chance_is_data(label, read):
    frame = FRAME.round().assign(name=[f"s{i}" for i in range(40)])
    frame.loc[33, ["name", "a"]] = label, round(frame.a[:33].std() if label == "SD" else A.mean())
    frame.loc[33, ["b", "c"]] = 58, 1190
    assert read(frame.to_csv(index=False)).n_rows == 40


def test_a_footer_that_does_not_fit_its_rows_is_asked_about(read):
    body = "".join(f"s{i},{a}\n" for i, a in enumerate(A))
    with pytest.raises(am.InputError, match=r"row 42 .* --keep-totals"):
        column(read(f"sample,a\n{body}Mean,3\nSD,9\nLow,1\nHigh,2\n"), "a")


def with_summaries(label, statistic, *, above=False):
    parts = []
    for group, rows in FRAME.groupby(np.arange(40) // 8):
        summary = pd.DataFrame([rows.agg(statistic).round(2)]).assign(site=label.format(group))
        pair = [rows.assign(site=f"Site {group}"), summary]
        parts += pair[::-1] if above else pair
    return pd.concat(parts)[["site", *"abc"]].to_csv(index=False)


@pytest.mark.parametrize(
    "content",
    [
        with_summaries("Subtotal", "sum"),
        with_summaries("Site {} Total", "sum") + f"Grand Total,{A.sum()},{B.sum()},{C.sum()}\n",
        with_summaries("Total for {}", "sum", above=True),
        with_summaries("Average", "mean"),
        with_summaries("", "sum"),
        with_summaries("Yhteensä", "sum") + f",{A.sum():.2f},{B.sum():.2f},{C.sum():.2f}\n",
    ],
    ids=range(6),
)
def test_subtotals_are_left_out(content, read):
    table = read(content)
    np.testing.assert_array_equal(column(table, "b"), B)
    assert "--keep-totals" in table.notes[-1]


@pytest.mark.parametrize("cycle", [[10, 20, 30, 10, 30, 40], [10, 20, 30], [None, None, 50]])
def test_a_design_that_happens_to_add_up_is_data(cycle, read):
    frame = FRAME[:36].assign(dose=cycle * (36 // len(cycle)))
    np.testing.assert_array_equal(column(read(frame.to_csv(index=False)), "b"), B[:36])


@pytest.mark.parametrize(
    "labels",
    [
        ["Y", "Y", "Y", "N"] * 10,
        ["Poor", "Good", "Fine", "Average"] * 10,
        ["Normal", "Normal", "Min", "Max"] * 10,
        ["HDL", "LDL", "Total cholesterol", "VLDL"] * 10,
        [*(f"Name {i}" for i in range(39)), "Max"],
        ["Shell", "Total", *(f"Firm {i}" for i in range(38))],
        [f"Part {i}: the sequel" for i in range(40)],
        [*(f"Film {i}" for i in range(39)), "The Good, the Bad and the Ugly"],
        [*(f"Film {i}" for i in range(39)), "Alien: Covenant"],
    ],
    ids=lambda labels: labels[-1],
)
def test_labels_that_only_sound_like_summaries_or_notes_are_data(labels, read):
    table = read(FRAME.set_axis(labels).rename_axis("label").to_csv())
    np.testing.assert_array_equal(column(table, "b"), B)
    assert table.notes == []


@pytest.mark.parametrize("labels", [["Y", "N"], ["min", "max", "mean"], ["a, b", "c"], range(9000)])
def test_a_clean_table_is_parsed_once_and_kept_whole(labels, read):
    rng = np.random.default_rng(0)
    names = [f"{label}" if isinstance(label, str) else f"u{label}" for label in labels]
    frame = pd.DataFrame({"g": rng.choice(names, 9000), "x": rng.normal(size=9000).round(4)})
    table = read(frame.to_csv(index=False))
    assert column(table, "x").tolist() == frame.x.tolist()
    assert "originals" not in vars(table)


@pytest.mark.parametrize(("word", "statistic"), [("Subtotal", np.sum), ("Mean", np.mean)])
def test_summaries_throughout_a_long_table(word, statistic, read):
    groups = np.random.default_rng(0).normal(50, 9, (400, 20)).round(2)
    blocks = ("".join(f"a,{x}\n" for x in xs) + f"{word},{statistic(xs):.3f}\n" for xs in groups)
    assert column(read("g,x\n" + "".join(blocks)), "x").tolist() == groups.ravel().tolist()
