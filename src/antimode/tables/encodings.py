"""From a text file's bytes, in any encoding, to UTF-8."""

import codecs
import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from ..base.errors import InputError

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN, CENTRAL = "cp1252", "cp1250"
# Of code pages that fit a few words equally well, the first here is taken.
CODE_PAGES = (
    "gb18030", "cp949", "cp950", "cp932", "cp1251", WESTERN, CENTRAL, "cp1253", "cp1254", "cp1255",
    "cp1256", "cp1257", "cp874", "euc_jp", "koi8_r", "cp866", "iso8859_5", "mac_cyrillic", "cp850",
    "mac_roman",
)  # fmt: skip
# Western text has its accented letters singly, and these five bytes not at all.
_OTHER_SCRIPT = re.compile(
    rb"[\x80-\xff]{4}|(?<!\w)[\xb6-\xff][\xa1-\xff]+(?!\w)|[\x81\x8d\x8f\x90\x9d]"
)
_POLISH_LETTER = re.compile(rb"[A-Za-z][\xb3\xb9\xbf][a-z\xe0-\xff]")  # a sign in Western text
_FOREIGN_WORD = re.compile(rb"[A-Za-z ]{0,30}[\x80-\xff][\x40-\xff ]{0,200}")
_ASCII = bytes(range(128))
_CONTROLS = bytes([*range(1, 9), *range(14, 26), *range(28, 32)])
SPOILT = "\ufffd".encode()


class Decoded(NamedTuple):
    """`doubtful` is the encoding, where it is a guess that may have changed letters."""

    text: bytes
    doubtful: str | None = None


def decode(data: bytes, encoding: str | None, names: Sequence[str], notes: list[str]) -> Decoded:
    """`names` are columns that the user asked for, which show how the file spells them."""
    encoding, doubtful = encoding or _unicode_form(data), None
    if encoding is None and not data.isascii() and not _is_utf8(data):
        encoding = _code_page(data, names)
        notes.append(f"The file is not UTF-8 and was read as {encoding}; --encoding changes that.")
        doubtful = None if encoding == WESTERN and not _may_be_central(data) else encoding
    if encoding is not None:
        try:
            data = data.decode(encoding).removeprefix("\ufeff").encode()
        except (LookupError, UnicodeError):
            raise InputError(
                f"the file cannot be read as {encoding}", "name its encoding with --encoding"
            ) from None
    return Decoded(_without_nuls(data) if b"\0" in data else data, doubtful)


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    opening = data[:2000]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if opening[offset::2].count(0) > 0.35 * len(opening) and 0 not in opening[1 - offset :: 2]:
            return encoding
    if b"\0" in opening:
        _refuse_binary(data)
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        # One word of a legacy code page may be valid UTF-8 by chance, but hardly a whole line.
        if not data[: data.rfind(b"\n", 0, error.start) + 1].isascii():
            row = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"row {row} is not UTF-8, though earlier rows are", "correct it, or set --encoding"
            ) from None
        return False
    return True


def _code_page(data: bytes, names: Sequence[str]) -> str:
    """Judged by the words that are not ASCII, wherever they are, since digits tell nothing."""
    from charset_normalizer import from_bytes

    lines = (line for line in data.splitlines() if not line.isascii())
    words = b"\n".join(
        word for line in islice(lines, 500) for word in _FOREIGN_WORD.findall(line[:20_000])
    )
    if _OTHER_SCRIPT.search(words):
        # Repeated, since a very short text is judged more leniently.
        sample = (words + b"\n") * (1 + 200 // len(words))
        fits = from_bytes(sample, cp_isolation=list(CODE_PAGES))
        scores = {
            page: (fit.chaos, -fit.coherence) for fit in fits for page in fit.could_be_from_charset
        }
        likely = sorted((page for page in CODE_PAGES if page in scores), key=scores.__getitem__)
    else:
        likely = [CENTRAL] if _POLISH_LETTER.search(words) else [WESTERN]
    pages = [*likely, WESTERN, *CODE_PAGES]
    if spelt := [name for name in names if not name.isascii()]:
        pages.sort(key=lambda page: -sum(name in words.decode(page, "replace") for name in spelt))
    return next((page for page in pages if _decodes(data, page)), "latin-1")


def _may_be_central(data: bytes) -> bool:
    """Whether a byte is another letter in Central Europe, as è is č there. In m³ it is none."""
    used = bytes(set(re.sub(rb"(?<![a-z]{2})m\xb3(?![a-z])", b"", data).translate(None, _ASCII)))
    pairs = zip(used.decode(WESTERN), used.decode(CENTRAL, "replace"), strict=True)
    return any(western != central and central.isalpha() for western, central in pairs)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _refuse_binary(data: bytes) -> None:
    opening = data[: 2**16].replace(b"\0", b"")
    controls = len(opening) - len(opening.translate(None, _CONTROLS))
    if 100 * controls > len(opening) or len(opening.splitlines()) < 3:
        cause = "the file is not text, nor a format that antimode knows"
        raise InputError(cause, "save it as CSV, xlsx, ods, Parquet, JSON or .npy")


def _without_nuls(text: bytes) -> bytes:
    """Instruments pad their text with NULs. Among numbers they mark digits that were lost."""
    _refuse_binary(text)
    text = re.sub(rb"(?<=[\r\n])\0+\Z", b"", text)

    def mended(run: re.Match[bytes]) -> bytes:
        start, stop = run.span()
        before = re.split(rb"[\r\n]", text[max(0, start - 200) : start])[-1]
        is_end = text[stop : stop + 1] in b'\r\n,;\t|" '
        is_padding = not before[-1:].isdigit() or re.search(rb"[A-DF-Za-df-z]", before)
        return b"" if is_end and is_padding else SPOILT

    return re.sub(rb"\0+", mended, text)
