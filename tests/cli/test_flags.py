"""Every flag reaches its code: adding it to a command line changes what comes out."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
import surface

import antimode as am
from antimode.base import threads

DETECTORS = [
    "--kernel hann",
    "--min-height 0.5",
    "--support 0.3",
    "--ripple 0.6",
    "--outliers 40",
    "--min-length 250",
    "--min-fraction 0.9",
]
OF_SPACING = [*DETECTORS, "--min-relative-height 1.9", "--tie-tolerance 0.3"]
OF_DATA = ["--weights times", "--scale log1p", "--period 6"]
SHARED = [
    "--example faithful",
    "--column z",
    "-c z",
    "--alpha 0.3",
    "--seed 1",
    "--json",
    "--table out.xlsx",
    "--by group",
    "--plot out.svg",
    "--report out.html",
    "--sheet 2",
    "--header 0",
    "--delimiter ;",
    "--decimal ,",
    "--encoding utf-16",
    "--missing 1.5",
    "--skip-row 5",
]
VERBS = ("modes", "signal", "runs")
# A file, and flags that change how it is read.
READINGS = {
    "t.csv -c total": ["--keep-totals"],
    "t.csv -c limited": ["--at-limit"],
    "noted.csv -c y": ["--keep-notes"],
    "short.csv -c y": ["--row-names", "--no-row-names"],
    "t.json -c y": ["--orient index"],
    "wide.csv -c 2": ["--transpose", "--stack"],
}
# A command line, and flags to add to it one at a time.
CASES = {
    "modes t.csv -c y --no-spacing": [
        *SHARED,
        "--resamples 39",
        "--workers 7",
        "--counts times",
        "--log",
        "--resolution 2",
        "--labels out.csv",
        "--groups 4",
        "--explain",
        "--compare group",
        "--track",
        "--series",
        "--subjects group",
        "--min-depth 0.999",
        "--min-share 0.6",
        *OF_DATA,
    ],
    **{
        f"modes t.csv {columns} --no-spacing {flags}": [added]
        for columns in ("-c times_up", "-c times_up -c day")
        for flags, added in [
            ("--scale asinh", "--cofactor 3"),
            ("--counts times", "--edges upper"),
            ("--counts day --edges upper", "--cumulative"),
        ]
    },
    "modes t.csv -c y --no-spacing --min-share 0.6 --labels labels.csv": ["--main"],
    "modes t.csv -c y -c day --no-spacing --labels labels.csv": ["--findings-only"],
    "modes t.csv -c y --labels labels.csv": ["--cuts cuts.json"],
    "modes t.csv -c y": [*OF_SPACING, "--no-spacing", "--interval-width 9", "--lowpass-width 9"],
    "modes t.csv -c z": ["--details"],
    "modes t.csv -c y --no-spacing --track": OF_SPACING,
    "modes t.csv -c y -c z --no-spacing": [
        "--scheduler no:where://",
        "--alpha 0.3",
        "--log",
        "--series",
        "--subjects group",
        "--min-depth 0.999",
        "--min-share 0.6",
        *OF_DATA,
    ],
    "modes t.csv -c z --no-spacing --track": ["--all"],
    "signal t.csv -c y --smooth 5 --ripple 0.3": [
        *SHARED,
        "--workers 7",
        *DETECTORS,
        "--x times_up",
        "--smooth 9",
        "--min-rise 1",
        "--min-distance 30",
        "--dips",
        "--period 20",
        "--noise white",
        "--cumulative",
        "--all",
    ],
    "signal t.csv -c total --keep-totals": ["--resamples 39"],
    "signal t.csv -c y --x day": ["--dates serial"],
    "runs t.csv -c y": [*SHARED, "--cutoff 2", "--bins 3", "--symbol below", "--order 2"],
    **{f"{verb} t.csv -c y --x when": ["--year 2024"] for verb in ("signal", "runs")},
    "runs t.csv -c times": ["--probabilities 1=0.8,2=0.1"],
    "runs t.csv -c y --x day": ["--dates serial"],
    "runs t.csv -c blocks --probabilities 0=0.99": ["--all", "--x times_up"],
    "runs t.csv -c times --cutoff 2": ["--equal drop"],
    **{f"{verb} {file}": flags for verb in VERBS for file, flags in READINGS.items()},
    **{f"{verb} t.csv -c lap": ["--clock h:m", "--time-unit min"] for verb in VERBS},
    **{f"{verb} t.csv -c y --by block": ["--fill-down"] for verb in VERBS},
    **{f"{verb} t.csv -c y --table book.xlsx": ["--force"] for verb in VERBS},
    **{
        f"{verb} t.csv -c y -c z": ["--scheduler no:where://", "--details", "--workers 7"]
        for verb in ("signal", "runs")
    },
    **{f"{verb} t.csv -c y --x z": ["--sort"] for verb in ("signal", "runs")},
    "modes t.csv -c y --no-spacing --labels book.xlsx": ["--force"],
    **{f"{verb} t.csv -c holed": ["--skip-missing"] for verb in ("signal", "runs")},
}


@pytest.fixture
def outcome(command, tmp_path, monkeypatch):
    rng = np.random.default_rng(0)
    y, z = rng.normal(np.repeat([5, 9], 100), 1, (2, 200)).round(1)
    y[3] = 1.5
    table = {"y": y, "z": z, "group": np.arange(200) % 2, "times": rng.integers(1, 4, 200)}
    table |= {"times_up": np.arange(200) * 2, "day": np.arange(45_000, 45_200)}
    table |= {"total": [*z[1:], z[1:].sum()], "limited": ["<1", *z[1:]], "holed": [None, *z[1:]]}
    table |= {"lap": [f"8:{value * 4:02.0f}" for value in y], "block": ["a", *[None] * 199]}
    table |= {"blocks": np.arange(200) % 5 // 2 % 2 ^ 1}
    table |= {"when": pd.date_range("2024-01-01", periods=200).strftime("%b %d 19:00")}
    frame = pd.DataFrame(table)
    frame.to_csv(tmp_path / "t.csv", index=False)
    pd.DataFrame(y[:196].reshape(14, 14)).add_prefix("c").to_csv(tmp_path / "wide.csv", index=False)
    frame.to_json(tmp_path / "t.json")
    frame[["y", "times"]].set_axis(z).to_csv(tmp_path / "short.csv", index_label=False)
    (tmp_path / "noted.csv").write_text(frame[["y", "z"]].to_csv() + "Source: Office,24,5\n")
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for name in ("one", "two"):
            frame[:1].to_excel(book, sheet_name=name)
    (tmp_path / "cuts.json").write_text(json.dumps(am.find_modes(z, rng=0).split(3).to_dict()))
    asked, check = set(), threads.whole_number
    monkeypatch.setattr(
        threads, "whole_number", lambda *given: asked.add(given[1]) or check(*given)
    )

    def run(line):
        asked.clear()
        words = shlex.split(line)
        # Text hides most numbers, and JSON is not shortened.
        done = command(*words, *([] if {"--all", "--json"} & set(line.split()) else ["--json"]))
        labels = [path.read_text() for path in tmp_path.glob("labels.csv")]
        # JSON also records the flags, and so would differ even if they did nothing.
        out = done.results if done.out.startswith("{") else done.out
        return done.code, out, done.err.partition("Error")[2], 7 in asked, labels

    return run


@pytest.mark.parametrize("line", CASES)
def test_each_flag_changes_the_outcome(line, outcome, command, tmp_path):
    plain = outcome(line)
    for added in CASES[line]:
        if added in ("--all", "--json", "--details"):
            assert command(*line.split(), added).text != command(*line.split()).text
        elif " out." in added:
            assert outcome(f"{line} {added}")[0] == 0
            assert (tmp_path / added.split()[1]).stat().st_size > 1000
        else:
            changed = outcome(f"{line} {added}")
            assert changed != plain, added
            assert changed[0] == 0 or added.split()[0] in REFUSED, changed


# These reach code that finds them wrong for the file.
REFUSED = [
    "--example",
    "--sheet",
    "--header",
    "--delimiter",
    "--decimal",
    "--encoding",
    "--missing",
    "--scheduler",
    "--orient",
]


def test_the_cases_cover_every_flag():
    tried = {f"{line.split()[0]} {flag.split()[0]}" for line in CASES for flag in CASES[line]}
    assert {name for name in surface.flags() if " -" in name} - tried == {"antimode --version"}
