"""What `antimode runs` reads, and the examples that need no flag."""

import numpy as np
import pandas as pd
import pytest


def lines_of(letters, width, count=30):
    draws = np.random.default_rng(0).choice(list(letters), (count, width))
    return ["".join(row) for row in draws]


def judged(command, lines, *flags):
    [result] = command("runs", "-", "--json", *flags, stdin="\n".join(lines).encode()).results
    return result


@pytest.mark.parametrize(("letters", "width"), [("01", 8), ("01", 4), ("HT", 8), ("ACGT", 10)])
def test_short_lines_of_a_few_letters_are_one_sequence(command, letters, width):
    lines = [*lines_of(letters, width), letters[:2]]
    result, whole = judged(command, lines), judged(command, ["".join(lines)])
    assert result["n"] == 30 * width + 2 and result["column"] == "column 1"
    assert result["tests"] == whole["tests"]


@pytest.mark.parametrize(
    "lines",
    [["pass", "fail"], ["1000", "1100", "1010"], ["10000", "11000"], ["0", "1"], ["on", "no"]],
)
def test_words_and_numbers_stay_one_to_a_line(command, lines):
    assert judged(command, ["state", *lines * 20])["n"] == 20 * len(lines)


def test_the_lines_can_be_kept_apart(command):
    assert judged(command, lines_of("01", 8), "--delimiter", "none")["n"] == 30


@pytest.mark.parametrize(
    "column",
    [pd.date_range("2025", periods=60, freq="s"), 1_700_000_000_000_000_000 + np.arange(60)],
    ids=["times", "nanoseconds"],
)
def test_a_column_of_times_rises(command, column):
    assert "rises throughout" in judged(command, ["t", *map(str, column)])["summary"]


@pytest.mark.parametrize(
    ("places", "low"),
    [
        (range(1000, 1100), 1040),
        ([f"{i:04}" for i in range(100)], "0040"),
        ([f"v1.{i}.0" for i in range(100)], "v1.40.0"),
        (pd.date_range("2025", periods=100).date, "2025-02-10T00:00:00"),
    ],
)
def test_x_names_the_places_and_a_number_is_a_symbol(command, places, low):
    rolls = np.random.default_rng(0).integers(1, 20, 100)
    rolls[40:46] = 20
    lines = ["at,roll", *(f"{place},{roll}" for place, roll in zip(places, rolls, strict=True))]
    [streak] = judged(command, lines, "--x", "at", "--symbol", "20")["streaks"]
    assert (streak["symbol"], streak["low"], streak["length"]) == (20, low, 6)


def test_odds_on_the_command_line(command):
    result = judged(command, ["CCCCCCCCCCLR"], "--probabilities", "C=1/3, L=1/3")
    assert result["probabilities"] == pytest.approx(dict.fromkeys("CLR", 1 / 3))
    for text in ("fair", "C=x", "=1", "C=0.5,C=0.5", "C=1/0"):
        done = command("runs", "-", "--probabilities", text, stdin=b"CCLR")
        assert done.code == 2 and "cannot be read" in done.err


def test_the_examples_need_no_other_flag(command):
    [server] = command("signal", "--example", "server", "--json").results
    assert [shift["location"] for shift in server["shifts"]] == ["2025-03-15T09:00:00"]
    assert len(server["main"]["peaks"]) == 1
    [builds] = command("runs", "--example", "builds", "--json").results
    assert [(s["symbol"], s["low"], s["high"]) for s in builds["streaks"]] == [("fail", 1151, 1158)]
