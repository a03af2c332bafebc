"""Numbers as people write them."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple, cast

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "nil", "missing", "<na>", "\\n"}
    | {".", "..", "...", "-", "--", "?", "–", "—", "#n/a", "#na", "#nv", "#null!"}
)
_PLAIN = str.maketrans(
    {"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"}
    | dict.fromkeys("\u200b\u200e\u200f\ufeff")
    | {chr(0xFF01 + code): chr(0x21 + code) for code in range(94)}  # full-width forms
)
_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪¢]|(?:USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|kr\.?))"
_NUMBER = re.compile(
    rf"""(?P<limit>[<>≤≥]=?\ ?)?(?P<open>\()?(?P<sign>[-+])?(?:(?P<currency>{_CURRENCY})\ *)?
    (?P<late_sign>[-+])?(?P<digits>[0-9](?:[0-9.,]|[ '](?=[0-9]{{3}}))*|[.,][0-9]+)
    (?P<exponent>[eE][-+]?[0-9]+|D[-+][0-9]{{2}})?\ ?
    (?P<unit>(?![eE]$)(?:[^\W\d²³]|[%‰°$€£¥₹])(?:[^\W\d]|[/·°.²³]|(?<=m)[23]){{0,11}})?
    (?(open)\))""",
    re.VERBOSE,
)
# Accountants put the currency outside the brackets of a loss, its sign last, and a dash for zero.
_ACCOUNTING = (
    (re.compile(rf"({_CURRENCY}) *\((.*)\)"), r"(\1\2)"),
    (re.compile(rf"\((.*)\) *({_CURRENCY}|%)"), r"(\1\2)"),
    (re.compile(rf"({_CURRENCY}) *[-—]|[-—] +({_CURRENCY})"), r"\1\g<2>0"),
    (re.compile(rf"((?:{_CURRENCY} *)?[0-9][0-9.,]*[.,][0-9]+)-"), r"-\1"),
)
LONGEST_NUMBER = 400  # letters
_MONTH = re.compile(r"(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.?")
_GROUPED = (
    r"(?:[0-9]*|[1-9][0-9]{0,2}([%s '])[0-9]{3}(?:\1[0-9]{3})*"
    r"|[1-9][0-9]?(?:%s[0-9]{2})+%s[0-9]{3})"
)
_DIGITS = {
    point: re.compile(_GROUPED % ((re.escape(other),) * 3) + rf"(?:{re.escape(point)}[0-9]+|\.)?")
    for point, other in (".,", ",.")
}


class SheetError(str):
    """A workbook's cell such as #DIV/0!. It has no value, and is written back as an error."""


class Written(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma; None if it can't be."""

    with_point: float | None
    with_comma: float | None
    unit: str
    is_limit: bool

    def value(self, decimal: str) -> float | None:
        return self.with_point if decimal == "." else self.with_comma

    @property
    def likely(self) -> float:
        """Where no mark is known: with a point, unless only a comma will do."""
        return cast(float, self.with_comma if self.with_point is None else self.with_point)


def tidy(text: str) -> str:
    return text.strip() if text.isascii() else text.translate(_PLAIN).strip()


def is_blank(cell: Any) -> bool:
    if isinstance(cell, str):
        return not tidy(cell)
    return cell is None or (getattr(cell, "ndim", 0) == 0 and bool(cell != cell))


def means_missing(cell: Any, extra: Iterable[str] = ()) -> bool:
    if not isinstance(cell, str):
        return is_blank(cell)
    text = tidy(cell).lower()
    is_extra = any(text == tidy(code).lower() for code in extra)
    return text in MISSING or is_extra or isinstance(cell, SheetError)


def read_number(cell: Any) -> Written | None:
    if isinstance(cell, bool) or cell is None:
        return None
    if not isinstance(cell, str):
        try:
            return Written(float(cell), float(cell), "", False)
        except (TypeError, ValueError, OverflowError):
            return None
    # Spreadsheets mark a cell as text with a leading apostrophe.
    match = _match_number(tidy(cell).removeprefix("'"))
    if match is None or (match["sign"] and match["late_sign"]):
        return None
    if match["unit"] and (not match["digits"][-1].isdigit() or _MONTH.fullmatch(match["unit"])):
        return None
    sign = "-" if match["open"] else match["sign"] or match["late_sign"] or ""
    digits, exponent = match["digits"], (match["exponent"] or "").replace("D", "E")
    values = [
        float(sign + re.sub(f"[^0-9{point}]", "", digits).replace(",", ".") + exponent)
        if _DIGITS[point].fullmatch(digits)
        else None
        for point in ".,"
    ]
    if values == [None, None]:
        return None
    unit = (match["currency"] or "") + (match["unit"] or "")
    return Written(values[0], values[1], unit, bool(match["limit"]))


def _match_number(text: str) -> re.Match[str] | None:
    if len(text) > LONGEST_NUMBER:
        return None
    if (match := _NUMBER.fullmatch(text)) or not ("-" in text or "(" in text or "—" in text):
        return match
    forms = (found.expand(plain) for form, plain in _ACCOUNTING if (found := form.fullmatch(text)))
    return _NUMBER.fullmatch(next(forms, ""))


def decimal_mark(numbers: Iterable[Written | None]) -> str | None:
    """The mark that more of the numbers need, if any needs one."""
    lead = sum(
        (number.with_comma is None) - (number.with_point is None) for number in numbers if number
    )
    return "." if lead > 0 else "," if lead < 0 else None


def number_or_word(text: str | None) -> Any:
    """A flag's value as the number that it spells, if it does. Whole numbers stay exact."""
    number = read_number(text)
    if text is None or number is None:
        return text
    return exact_integer(text, number.likely)


def exact_integer(text: str, value: Any) -> Any:
    """`value`, or the whole number in `text` if floating point has dropped its last digits."""
    digits = re.fullmatch(r"[-+]?[0-9]{16,150}", tidy(text).removeprefix("'"))
    return int(digits[0]) if digits else value
