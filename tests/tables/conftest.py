"""Checks that every format with rules of its own must pass."""

import csv
import gzip
import io
import re

import pytest

import antimode as am


@pytest.fixture
def cut_off(frame):
    """Cut at any byte, a file is refused by its name and format, or has lost no value."""

    def check(content, name, *, least=60):
        whole = frame(content)
        refused = 0
        for size in (sizes := range(least, len(content), 1 + len(content) // 400)):
            try:
                part = frame(content[:size])
            except am.InputError as error:
                assert re.search(f"^file: .*{name}", str(error)), (size, error)
                refused += 1
            else:
                assert len(part) == len(whole), size
                assert part.equals(whole[part.columns]), size
        assert refused > 0.5 * len(sizes)

    return check


def through_a_spreadsheet(text, mark):
    rows = [*csv.reader(text.splitlines(), delimiter=mark)]
    width = max(map(len, rows))
    csv.writer(stream := io.StringIO(), delimiter=mark).writerows(
        row + [""] * (width - len(row)) for row in rows
    )
    return stream.getvalue()


KEEPING = {
    "Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "Notepad's Unicode": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "old Mac": lambda text: text.replace("\n", "\r"),
    "packed": lambda text: gzip.compress(text.encode()),
    "spaced out": lambda text: "\n" + text.replace("\n", " \n\n"),
    "pasted from Markdown": lambda text: f"```\n{text}```\n",
}
RISKY = {
    "trimmed": str.strip,
    "titled": lambda text: f"Run 5, second try\n\n{text}",
    "twice": lambda text: text + text,
    "as CSV": lambda text: through_a_spreadsheet(text, ","),
    "with tabs": lambda text: through_a_spreadsheet(re.sub(" +", "\t", text), "\t"),
    "with decimal commas": lambda text: re.sub(r"(?<=\d)\.(?=\d)", ",", text),
    "sorted": lambda text: "".join(sorted(text.splitlines(keepends=True))),
}


@pytest.fixture
def saved_again(frame):
    """The same numbers, or for the risky ways a refusal."""

    def check(text, *, unless=()):
        whole = frame(text).select_dtypes("number").to_numpy().tolist()
        for way, save in (KEEPING | RISKY).items():
            try:
                again = frame(save(text)).select_dtypes("number").to_numpy().tolist()
            except am.InputError:
                assert way in RISKY, way
            else:
                has_none = way in RISKY and not any(again)
                assert str(again) == str(whole) or has_none or way in unless, way

    return check
