"""The lines of a JCAMP-DX table of the form (X++(Y..Y)), plain or compressed.

McDonald and Wilks (1988), Applied Spectroscopy 42, 151, section 5. A letter stands for the sign
and first digit of a value (SQZ), of a difference from the last value (DIF), or of a count of
repeats (DUP).
"""

import re
from collections.abc import Iterator

import numpy as np

from ...base.arrays import Floats

PLAIN = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[Ee][-+]?\d+)?"
_PLAIN_ITEM = re.compile(rf"{PLAIN}(?![^-+\s,;])|\?")
# Among compressed digits, E is a 5 unless a signed exponent follows.
_PACKED_ITEM = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[Ee][-+]\d\d\d?)?|[@%A-Za-s][\d.]*|\?")
_LETTERS = {
    letter: (form, sign + str(digit))
    for form, sign, first, letters in (
        ("value", "", 0, "@ABCDEFGHI"),
        ("value", "-", 1, "abcdefghi"),
        ("difference", "", 0, "%JKLMNOPQR"),
        ("difference", "-", 1, "jklmnopqr"),
        ("repeats", "", 1, "STUVWXYZs"),
    )
    for digit, letter in enumerate(letters, first)
}


class BadTable(ValueError):
    """Its text says what is wrong."""


def ordinates(lines: dict[int, str], expected: int) -> Floats:
    """The Y of `lines`, which are keyed by their numbers. Each opens with an X."""
    text = "\n".join(lines.values())
    if re.search(r"[@%A-DF-Za-df-s]", text):
        return _decode(lines, _PACKED_ITEM, expected)
    try:
        return _decode(lines, _PLAIN_ITEM, expected)
    except BadTable:
        if "E" in text.upper():
            return _decode(lines, _PACKED_ITEM, expected)
        if not re.search(r"\d,\d", text) or "." in text:
            raise
    # An instrument may write decimal commas. The count of points tells them from separators.
    return _decode({n: line.replace(",", ".") for n, line in lines.items()}, _PLAIN_ITEM, expected)


def _items(number: int, line: str, item: re.Pattern[str]) -> Iterator[tuple[str, float]]:
    if stray := item.sub("", line).strip(" \t,;"):
        raise BadTable(f"line {number} holds {stray!r:.20}, which is no number")
    for text in item.findall(line):
        form, first = _LETTERS.get(text[0], ("value", text[0]))
        try:
            yield form, np.nan if text == "?" else float(first + text[1:])
        except ValueError:
            raise BadTable(f"line {number} holds {text!r:.20}, which is no number") from None


def _decode(lines: dict[int, str], item: re.Pattern[str], expected: int) -> Floats:
    values: list[float] = []
    starts, step = [], None  # the last difference, while the last item was one
    for number, line in lines.items():
        (_, start), *items = _items(number, line, item)
        starts.append(start)
        for place, (form, amount) in enumerate(items):
            if form != "value" and not place:
                raise BadTable(f"line {number} opens without a value")
            if form == "repeats":
                if len(values) + amount - 1 > expected:
                    raise BadTable(f"line {number} goes past the {expected:,} points announced")
                values += (values[-1] + (step or 0) * np.arange(1, amount)).tolist()
            elif form == "difference":
                values.append(values[-1] + amount)
                step = amount
            else:
                # A line that ends in a difference has its last value again on the next, as a check.
                if place or step is None:
                    values.append(amount)
                elif abs(amount - values[-1]) > 1e-6 and not (
                    amount == 0 and len(values) == expected  # some writers end on a bare zero
                ):
                    raise BadTable(f"line {number} fails its check of the line before")
                step = None
    if len(values) != expected:
        raise BadTable(f"it announces {expected:,} points and holds {len(values):,}")
    if (np.diff(starts) > 0).any() and (np.diff(starts) < 0).any():
        raise BadTable("its lines are out of order")
    return np.array(values)
